"""The default delineator: QRS at a fine scale of the wavelet transform, then T and P at coarser.

It follows the idea of Martínez et al. (2004), with other rules. It works in three steps.

1. `qrs.py` finds each complex, where the signal never comes to rest.
2. `humps.py` finds T after it, and then P between that T and the next complex.
3. `neighbours.py` steadies all three with like beats, and tells a P wave from a ripple.

Every limit is a share of the beat's own size, so the unit and the sign of the lead do not matter.
The shares were fitted to cardiologists' marks: docs/benchmarks.md says to which.
"""

from math import ceil

import numpy as np
from scipy import signal

from ecgteach._gaps import bridge, runs
from ecgteach._inputs import Positions, Signal
from ecgteach.waves import qrs
from ecgteach.waves.humps import P_SHAPE, T_SHAPE, find
from ecgteach.waves.levelling import blocks, level_before, steady
from ecgteach.waves.marks import P_WAVE, QRS_OFF, QRS_ON, T_WAVE, Q, R, S, unmarked
from ecgteach.waves.neighbours import Neighbours
from ecgteach.waves.slopes import slope

_LONGEST_BRIDGE_S = 0.012  # a longer gap could hide a wave
_SLOWEST_RATE_HZ = 350  # a slower signal is interpolated, or the finest wavelet would not fit

_ST_S = 0.04  # T is sought from this long after the QRS complex
_LATEST_T_PEAK_S = 0.42  # after R at 60 bpm; it goes with the square root of RR, as QT does
_LATEST_T_PEAK_SHARE = 0.62  # of the time to the next beat, which leaves room for its P wave
_T_TAIL_S = 0.2
_LONGEST_PR_S = 0.36
_SHORTEST_VIEW_S = 0.16  # with less of the recording before a QRS, its P wave is cut off
_ALONE = 8  # times steeper than the rest of its stretch, which no ripple of fibrillation is
_QUIET_S = 0.08  # the least of that rest to judge by
_BESIDE_P_S = 0.04  # the quiet on either side of a P wave has to repeat as well


def delineate(x: Signal, fs: float, r: Positions, cleaned: bool = False) -> Signal:
    """Return the marks of a lead of any length."""
    marks = unmarked(r)
    for start, stop, own in blocks(r, fs):
        first, last = np.searchsorted(r, [start, stop])
        found = _between_gaps(x[start:stop], fs, r[first:last] - start, cleaned)
        marks[own] = start + found[own - first]
    return marks


def _between_gaps(x: Signal, fs: float, r: Positions, cleaned: bool) -> Signal:
    """Treat each unbroken stretch as a recording of its own."""
    marks = unmarked(r)
    if np.isnan(x).all() or np.nanmax(x) == np.nanmin(x):
        return marks
    y, missing = bridge(x if cleaned else steady(x, fs, r))
    for start, stop in zip(*runs(missing), strict=True):
        missing[start:stop] = stop - start > _LONGEST_BRIDGE_S * fs
    for start, stop in zip(*runs(~missing), strict=True):
        first, last = np.searchsorted(r, [start, stop])
        if last > first and stop - start > 1:
            stretch, up = interpolated(y[start:stop], fs)
            found = mark_beats(stretch, fs * up, (r[first:last] - start) * up)
            marks[first:last] = start + np.minimum(found / up, stop - start - 1)
    return marks


def interpolated(y: Signal, fs: float) -> tuple[Signal, int]:
    """Return `y` at a rate that suits the finest wavelet, and how many times faster that is."""
    up = ceil(_SLOWEST_RATE_HZ / fs)
    return (signal.resample_poly(y, up, 1, padtype="edge") if up > 1 else y), up


def mark_beats(y: Signal, fs: float, r: Positions) -> Signal:
    """Return the marks of a clean lead without gaps."""
    marks, neighbours = unmarked(r), Neighbours(y, fs, r)
    w = slope(y, fs, qrs.SCALE_S)
    halfway = [0, *((r[:-1] + r[1:] + 1) // 2), len(y)]
    around = round(qrs.AROUND_S * fs)
    for beat, apex in enumerate(r):
        start = max(0, apex - around)
        busy = qrs.activity(neighbours.mean(w, beat, start, apex + around), fs)
        earliest, latest = max(0, halfway[beat] - start), halfway[beat + 1] - start
        found = qrs.boundaries(busy, fs, apex - start, earliest, latest)
        marks[beat, [QRS_ON, QRS_OFF]] = np.add(start, found)
    _mark_other_waves(marks, y, fs, neighbours)
    return marks


def mark_lone_beat(y: Signal, fs: float, known: Signal, rr: int) -> Signal:
    """Finish the marks of a median beat. Its QRS is `known`, and it repeats every `rr` samples."""
    # Its own T wave tells where the one before it ended, so set it between two copies of itself.
    first = max(0, int(known[QRS_ON]) - min(round(_LONGEST_PR_S * fs), rr // 3))
    cycle = y[first : first + rr]
    three = np.cumsum(np.tile(np.diff(cycle, prepend=cycle[0]), 3))
    marks = known - first + len(cycle) * np.arange(3)[:, np.newaxis]
    _mark_other_waves(marks, three, fs, Neighbours(three, fs, marks[:, R].astype(np.int64)))
    return np.clip(marks[1] - len(cycle) + first, 0, len(y) - 1)


def _mark_other_waves(marks: Signal, y: Signal, fs: float, neighbours: Neighbours) -> None:
    """Fill in Q, S, T and P around each QRS complex."""
    heights, noise = {}, qrs.noise_peaks(y)
    steps = np.diff(y, prepend=y[0])
    for beat in np.flatnonzero(~np.isnan(marks[:, QRS_ON] + marks[:, QRS_OFF])).tolist():
        on, apex, off = marks[beat, [QRS_ON, R, QRS_OFF]].astype(int)
        complex_ = y[on : off + 1] - level_before(y, fs, on)
        heights[beat] = float(np.ptp(complex_))
        marks[beat, [Q, S]] = on + _q_and_s(complex_, apex - on, noise)
        steps[on + 1 : off + 1] = 0
    # Flat inside each complex, which at a coarse scale would spill over P and T.
    slow = np.cumsum(steps)
    _mark_t_waves(marks, slope(slow, fs, T_SHAPE.scale_s), fs, neighbours, heights)
    _mark_p_waves(marks, slope(slow, fs, P_SHAPE.scale_s), fs, neighbours, heights)


def _q_and_s(complex_: Signal, apex: int, noise: float) -> Signal:
    """A dip that is itself the beat's apex is already marked, as r."""
    q, _, s = qrs.name_waves(complex_, noise)

    def apart(dip: int | None, side: int) -> float:
        if dip is None or (dip - apex) * side <= 0:
            return np.nan
        return dip if complex_[min(dip, apex) : max(dip, apex) + 1].max() > 0 else np.nan

    return np.array([apart(q, -1), apart(s, +1)])


def _mark_t_waves(
    marks: Signal, w: Signal, fs: float, neighbours: Neighbours, heights: dict[int, float]
) -> None:
    r = neighbours.r
    rr = np.diff(r)
    usual_rr = np.median(rr) if len(rr) else fs
    for beat, height in heights.items():
        to_next = rr[beat] if beat < len(rr) else usual_rr
        latest = min(_LATEST_T_PEAK_S * np.sqrt(usual_rr * fs), _LATEST_T_PEAK_SHARE * to_next)
        latest = r[beat] + round(latest)
        start, stop = int(marks[beat, QRS_OFF] + _ST_S * fs), latest + round(_T_TAIL_S * fs)
        if beat < len(rr):
            stop = min(stop, int(np.fmin(marks[beat + 1, QRS_ON], r[beat + 1])))
        if start < latest < len(w):
            stretch = neighbours.mean(w, beat, start, stop)
            wave = np.add(start, find(stretch, fs, T_SHAPE, height, latest - start))
            if wave[-1] < len(w) - T_SHAPE.scale_s * fs:  # or the recording ends before T does
                marks[beat, T_WAVE] = wave


def _mark_p_waves(
    marks: Signal, w: Signal, fs: float, neighbours: Neighbours, heights: dict[int, float]
) -> None:
    waves, spans, pad = {}, {}, _BESIDE_P_S * fs
    contrasts = np.zeros(len(marks))
    for beat, height in heights.items():
        stop = int(marks[beat, QRS_ON])
        start = int(max(stop - _LONGEST_PR_S * fs, np.nanmax(marks[beat - 1]) if beat else 0, 0))
        if stop >= _SHORTEST_VIEW_S * fs:
            stretch = neighbours.mean(w, beat, start, stop)
            onset, _, offset = wave = np.add(start, find(stretch, fs, P_SHAPE, height, stop))
            if onset > 0:  # or the recording starts after P does
                waves[beat] = wave
                spans[beat] = int(max(0, onset - pad)), int(min(stop, offset + pad))
                contrasts[beat] = _contrast(w, fs, start, stop, *spans[beat])
    # In some heart blocks PR changes with every beat. Then P does not repeat, but it stands alone.
    alone = [b for b in waves if min(contrasts[b], neighbours.median(contrasts, b)) > _ALONE]
    for beat in {*neighbours.repeats(w, spans), *alone}:
        marks[beat, P_WAVE] = waves[beat]


def _contrast(w: Signal, fs: float, start: int, stop: int, first: int, last: int) -> float:
    """Return how many times steeper w[first:last] is than the rest of w[start:stop]."""
    rest = np.abs(np.concatenate([w[start:first], w[last:stop]]))
    if len(rest) < _QUIET_S * fs:
        return 0.0
    steepest = np.abs(w[first:last]).max()
    return float(steepest / max(rest.mean(), steepest / 100))
