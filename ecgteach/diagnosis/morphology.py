"""The shape of the median beat in each standard lead, as plain numbers.

The beat is first brought to one sampling rate and one bandwidth, so that a recording at 100 Hz
measures as it would at 500 Hz.
"""

from functools import cache

import numpy as np
import pandas as pd
from scipy import signal

from ecgteach import waves
from ecgteach._inputs import Signal
from ecgteach._resampling import resample
from ecgteach.diagnosis.leads import completed
from ecgteach.record import STANDARD_LEADS

RATE_HZ, BANDWIDTH_HZ = 500, 40
_SMALLEST_WAVE_MV = 0.02
_ST_AFTER_J_S = 0.06
_USUAL_ST_T_S = 0.3  # stands in for a T wave whose end was not found
_DISCORDANCE = 0.1  # a deep complex lifts its J point by about this share of its depth


def morphology(beat: waves.MedianBeat) -> pd.DataFrame:
    """Return a row of measures for each standard lead, in mV and s. One that is lacking is NaN.

    `first_30`, `first_40`, `last_40` and `second_half` are mean levels in those parts of the QRS
    complex. A share is of its `swing`. `net` is R less the `depth`, and `notching` is the
    path that the trace takes, in swings. `elevation` is the J point, less what the QRS explains.
    """
    beat = completed(beat)
    whole = set(beat.leads) - set(beat.clipped)
    recorded = [
        beat.signal[:, beat.leads.index(lead)]
        if lead in whole
        else np.full(len(beat.signal), np.nan)
        for lead in STANDARD_LEADS
    ]
    y, fs = resample(np.nan_to_num(np.column_stack(recorded)), beat.fs, RATE_HZ)
    y = signal.sosfiltfilt(_low_pass(), y, axis=0)
    onset, j, t_off = (
        round(((beat.marks[name] or 0) + beat.fractions.get(name, 0)) * fs / beat.fs)
        for name in ("qrs_on", "qrs_off", "t_off")
    )
    t_off = t_off or j + round(_USUAL_ST_T_S * fs)
    y = y - y[max(0, onset - round(0.014 * fs)) : onset - 1].mean(axis=0)
    measures = _qrs(y[onset : j + 1], fs) | _st_t(y[j : max(t_off, j + round(0.12 * fs))], fs)
    measures["elevation"] = measures["j"] + _DISCORDANCE * np.minimum(measures["net"], 0)
    values = np.where(np.isnan(recorded).any(axis=1), np.nan, list(measures.values()))
    return pd.DataFrame(values.T, STANDARD_LEADS, list(measures))


@cache
def _low_pass() -> Signal:
    return signal.butter(4, BANDWIDTH_HZ, fs=RATE_HZ, output="sos")


def _qrs(qrs: Signal, fs: float) -> dict[str, Signal]:
    def mean(start_s: float | None, stop_s: float | None) -> Signal:
        start, stop = (None if t is None else round(t * fs) for t in (start_s, stop_s))
        return qrs[start:stop].mean(axis=0) if len(qrs[start:stop]) else qrs[-1]

    top, bottom, swing = qrs.max(axis=0).clip(0), qrs.min(axis=0).clip(max=0), np.ptp(qrs, axis=0)
    before_r = np.cumsum(qrs > _SMALLEST_WAVE_MV, axis=0) == 0
    q = -np.where(before_r, qrs, 0).min(axis=0).clip(max=0)
    # A tiny r before a deep S is as good as none, so also follow the complex up to its first dip.
    before_dip = np.cumsum(qrs < -2 * _SMALLEST_WAVE_MV, axis=0) == 0
    scale = np.maximum(swing, 0.2)  # a share of a complex smaller than this is mostly noise
    return {
        "first_30": mean(None, 0.03),
        "first_40": mean(None, 0.04),
        "first_40_share": mean(None, 0.04) / scale,
        "last_40": mean(-0.04, None),
        "second_half": qrs[len(qrs) // 2 :].mean(axis=0),
        "area": qrs.sum(axis=0) / fs,
        "q": q,
        "q_share": q / np.maximum(q + top, 0.1),
        "q_width": (before_r & (qrs < -_SMALLEST_WAVE_MV)).sum(axis=0) / fs,
        "first_r": np.where(before_dip, qrs, 0).max(axis=0),
        "r": top,
        "r_time": qrs.argmax(axis=0) / fs,
        "depth": -bottom,
        "net": top + bottom,
        "swing": swing,
        "notching": np.abs(np.diff(qrs, axis=0)).sum(axis=0) / scale,
        "duration": np.full(qrs.shape[1], (len(qrs) - 1) / fs),
    }


def _st_t(st_t: Signal, fs: float) -> dict[str, Signal]:
    st, t_wave = st_t[round(_ST_AFTER_J_S * fs)], st_t[len(st_t) // 3 :]
    top, bottom = t_wave.max(axis=0), t_wave.min(axis=0)
    return {
        "j": st_t[0],
        "st": st,
        "t": np.where(top > -bottom, top, bottom),
        "t_over_st": t_wave[len(t_wave) // 4 : -len(t_wave) // 4].mean(axis=0) - st,
    }
