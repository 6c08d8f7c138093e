"""The twelve leads behind the assignment's first edition, which must never change.

Its fibrillation has evenly spread intervals and faint waves, unlike a patient's. Nothing else
should use it.
"""

from dataclasses import replace

import numpy as np

from ecgteach.record import STANDARD_LEADS
from ecgteach.simulate import drawing, recording, shapes, timing

_SPREAD = 0.35  # of the mean interval, either way
_F_WAVE_PER_P = 0.25


def twelve_leads(
    duration_s: float,
    fs: float,
    *,
    heart_rate_bpm: float,
    variability: float,
    rhythm: str,
    territory: str,
    st_shift_mv: float,
    seed: int,
) -> recording.SimulatedRecord:
    """Return what `simulate.twelve_leads` gave for these arguments in that edition."""
    heart = timing.Heart(rhythm, 60 / heart_rate_bpm, variability, seed)
    shape = shapes.with_infarct(
        shapes.NORMAL, territory, st_shift_mv, t_inversion=False, q_wave=False
    )
    length, leads = round(duration_s * fs), len(STANDARD_LEADS)
    fibrillating = rhythm == "atrial fibrillation"
    beats = (_evenly_spread if fibrillating else timing.beat_times)(length / fs, heart)
    drawn = drawing.draw(heart, beats, shape, shape, length, fs, leads)
    if fibrillating:
        sizes_mv = _F_WAVE_PER_P * shapes.in_leads(shapes.P_MV[np.newaxis], leads)
        f_waves = np.outer(drawing.fibrillatory_wave(length, fs, drawing.F_WAVE_HZ, seed), sizes_mv)
        drawn = replace(drawn, signal=drawn.signal + f_waves)
    return recording.as_record(drawn, fs, STANDARD_LEADS)


def _evenly_spread(duration_s: float, heart: timing.Heart) -> timing.Beats:
    rng = np.random.default_rng(heart.seed)
    rng.random()  # that edition drew a phase of breathing first
    chance = rng.uniform(-1, 1, int(duration_s / (heart.rr_s * (1 - _SPREAD))) + 3)
    times_s = timing.as_times(heart.rr_s * (1 + _SPREAD * chance), heart.rr_s)
    return timing.Beats(times_s, np.full(len(times_s), "N"))
