"""Amplitudes and intervals, of every beat in one lead or of a median beat."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ecgteach._inputs import Signal, as_signal
from ecgteach.errors import EcgError
from ecgteach.waves.delineation import as_wave_rate
from ecgteach.waves.levelling import level_before, steady
from ecgteach.waves.marks import (
    MARKS,
    P_OFF,
    P_ON,
    QRS_OFF,
    QRS_ON,
    T_OFF,
    T_ON,
    P,
    R,
    S,
    T,
    as_beats,
    from_table,
)
from ecgteach.waves.median import MedianBeat, rr_intervals_s
from ecgteach.waves.qrs import name_waves, noise_peaks

_AMPLITUDES = ["p_mv", "q_mv", "r_mv", "s_mv", "j_mv", "t_mv", "q_duration_s"]
_ABOVE_NOISE = 3  # standard errors, for a deflection of a median beat to count as a wave


def amplitudes(
    x: ArrayLike | MedianBeat,
    fs: float | None = None,
    marks: pd.DataFrame | None = None,
    *,
    cleaned: bool = False,
) -> pd.DataFrame:
    """Return the height of each wave above the level just before the QRS onset (lesson 08).

    `amplitudes(x, fs, marks)` has one row for each beat, and `amplitudes(median_beat)` one for each
    lead. A signal that is not in mV gives heights in its own unit. Hum and wander are removed
    from `x` first, unless `cleaned` says that this is done.

    The columns are p_mv, q_mv, r_mv, s_mv, j_mv (the J point), t_mv and q_duration_s, with NaN for
    a wave that is not there. Q, R and S have their clinical meanings: R is above the baseline, Q a
    dip before any R, and S a dip after one. A QS complex has a Q alone.
    """
    if isinstance(x, MedianBeat):
        row = _row_of(x, fs, marks)
        rows = [
            _heights(y, x.fs, _with_own_peaks(y, row), _ABOVE_NOISE * noise)
            for y, noise in zip(x.signal.T, x.noise, strict=True)
        ]
        return pd.DataFrame(rows, pd.Index(x.leads, name="lead"), _AMPLITUDES)
    x, fs, table = _checked(x, fs, marks)
    y = steady(x, fs, table[:, R].astype(np.int64)) if len(table) and not cleaned else x
    noise = noise_peaks(y)
    rows = [_heights(y, fs, row, noise) for row in table]
    return pd.DataFrame(rows, getattr(marks, "index", None), _AMPLITUDES, float)


def intervals(
    x: ArrayLike | MedianBeat, fs: float | None = None, marks: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Return the intervals in seconds, with NaN where a mark is missing (lesson 08).

    `intervals(x, fs, marks)` has one row for each beat, and `intervals(median_beat)` a single row.

    ================ ==========================================================
    rr_s             from the previous R peak; never across a gap in `x`
    pr_s             P onset to QRS onset
    qrs_s            QRS onset to QRS offset
    qt_s             QRS onset to T offset
    qtc_bazett_s     QT over the square root of RR
    qtc_fridericia_s QT over the cube root of RR
    st_segment_s     QRS offset to T onset
    st_interval_s    paper D's "onset of S" to T offset
    ================ ==========================================================

    Paper D does not say where S begins. We take the S mark, and the QRS offset if there is no S.
    """
    if isinstance(x, MedianBeat):
        table, fs, rr_s = _row_of(x, fs, marks)[np.newaxis], x.fs, np.array([x.rr_s])
    else:
        x, fs, table = _checked(x, fs, marks)
        rr_s = rr_intervals_s(x, fs, table[:, R])
    t = table.T / fs
    qt_s = t[T_OFF] - t[QRS_ON]
    columns = {
        "rr_s": rr_s,
        "pr_s": t[QRS_ON] - t[P_ON],
        "qrs_s": t[QRS_OFF] - t[QRS_ON],
        "qt_s": qt_s,
        "qtc_bazett_s": qt_s / np.sqrt(rr_s),
        "qtc_fridericia_s": qt_s / np.cbrt(rr_s),
        "st_segment_s": t[T_ON] - t[QRS_OFF],
        "st_interval_s": t[T_OFF] - np.where(np.isnan(t[S]), t[QRS_OFF], t[S]),
    }
    return pd.DataFrame(columns, getattr(marks, "index", None))


def _checked(x: ArrayLike, fs: object, marks: object) -> tuple[Signal, float, Signal]:
    x, fs = as_signal(x), as_wave_rate(fs)
    table = from_table(marks, len(x))
    as_beats(table[:, R], len(x))
    return x, fs, table


def _row_of(beat: MedianBeat, fs: object, marks: object) -> Signal:
    if fs is not None or marks is not None:
        raise EcgError("A MedianBeat has its own fs and marks. Pass it alone.")
    return np.array([beat.marks[name] for name in MARKS], float)


def _with_own_peaks(y: Signal, shared: Signal) -> Signal:
    """Move P and T to where this lead has them, between the boundaries that all leads share."""
    row = shared.copy()
    for onset, peak, offset in ((P_ON, P, P_OFF), (T_ON, T, T_OFF)):
        if not np.isnan(row[peak]) and not np.isnan(y).any():
            wave = y[int(row[onset]) : int(row[offset]) + 1]
            # Measured from the line between its ends, so a shifted ST segment is not taken for T.
            bulge = wave - np.linspace(wave[0], wave[-1], len(wave))
            side = np.sign(bulge[np.abs(bulge).argmax()])
            top = int(np.argmax(side * wave))
            row[peak] = row[onset] + (top if 0 < top < len(wave) - 1 else np.abs(bulge).argmax())
    return row


def _heights(y: Signal, fs: float, row: Signal, noise: float) -> list[float]:
    if np.isnan(row[QRS_ON] + row[QRS_OFF]) or row[QRS_OFF] <= row[QRS_ON]:
        return [np.nan] * len(_AMPLITUDES)
    on, off = int(row[QRS_ON]), int(row[QRS_OFF])
    zero = float(level_before(y, fs, on))
    complex_ = y[on : off + 1] - zero
    if np.isnan(complex_).any():
        return [np.nan] * len(_AMPLITUDES)
    q, r, s = name_waves(complex_, noise)
    q_mv, r_mv, s_mv = (np.nan if at is None else complex_[at] for at in (q, r, s))
    p_mv, t_mv = (np.nan if np.isnan(at) else y[int(at)] - zero for at in row[[P, T]])
    q_duration_s = np.nan if q is None else _width(complex_, q) / fs
    return [p_mv, q_mv, r_mv, s_mv, complex_[-1], t_mv, q_duration_s]


def _width(complex_: Signal, dip: int) -> int:
    """Count the samples that a dip spends clearly below the baseline: by a tenth of its depth."""
    back_up = np.flatnonzero(np.r_[True, complex_ > complex_[dip] / 10, True]) - 1
    return int(back_up[back_up > dip][0] - back_up[back_up < dip][-1] - 1)
