"""Boundaries that hold for all the leads of a median beat.

A lead is blind to a current that runs across it, so a wave can seem to start late or end early in
any one of them. The heart's own wave runs from the earliest onset to the latest offset.
"""

import numpy as np

from ecgteach._inputs import Signal
from ecgteach.waves import humps, qrs, wavelet
from ecgteach.waves.humps import P_SHAPE, T_SHAPE
from ecgteach.waves.levelling import level_before
from ecgteach.waves.marks import P_WAVE, QRS_OFF, QRS_ON, T_WAVE, Q, R, S, unmarked
from ecgteach.waves.slopes import at_working_rate, slope

_FINE_SCALE_S = 0.002
_SETTLING_S = 0.02
_SETTLED = 0.02  # of the steepest slope in the complex, on top of the ST segment's own
_NOISY = 3  # times the median noise of the leads: such a lead has no say in the boundaries
_CLEAR = 0.5  # nor has one whose wave is under this share of the tallest
_EARLIEST, _LATEST = 0.25, 0.75  # quantiles, since the very extreme lead is often just wrong


def mark(median: Signal, fs: float, apex: int, rr: float, noise: Signal, main: int) -> Signal:
    """Return one row of marks for a beat of shape (samples, leads). `rr` is in samples."""
    marks = unmarked(np.array([apex]))[0]
    live = np.flatnonzero(~np.isnan(noise))
    if len(live) == 0:
        return marks
    floor = 0.01 * np.ptp(median[:, live], axis=0).max()
    live = live[noise[live] <= max(_NOISY * np.median(noise[live]), floor)]
    y, ratio = at_working_rate(median[:, live].T, fs)  # from here on, one row for each lead
    fs, top, cycle = fs * ratio, round(apex * ratio), round(rr * ratio)

    ends = _qrs_boundaries(y, fs, top, cycle)
    if np.isnan(ends).any():
        return marks
    onset, offset = ends.astype(int).tolist()
    offset = _settled(y, fs, onset, offset)
    y = y - level_before(y.T, fs, onset)[:, np.newaxis]
    main = int(np.argmax(live == main))
    complex_ = y[[main], onset : offset + 1]
    q_and_s = qrs.q_and_s(complex_, np.array([top - onset]), qrs.noise_peaks(y[main]))
    marks[[QRS_ON, Q, S, QRS_OFF]] = onset, *(onset + q_and_s[:, 0]), offset
    p_waves, t_waves = _slow_waves(y, fs, top, cycle, onset, offset)
    marks[P_WAVE], marks[T_WAVE] = _combine(y, p_waves, main), _combine(y, t_waves, main)
    marks = np.minimum(np.round(marks / ratio), len(median) - 1)
    marks[R] = apex
    return marks


def _qrs_boundaries(y: Signal, fs: float, apex: int, rr: int) -> Signal:
    """Find the complex in the envelope of all leads together."""
    envelope = np.linalg.norm(qrs.envelope(slope(y, fs, qrs.SCALE_S), fs), axis=0, keepdims=True)
    near = np.abs(np.arange(y.shape[1]) - apex) <= qrs.AROUND_S * fs
    at, start, stop = np.array([[apex], [max(0, apex - rr // 2)], [min(apex + rr // 2, len(near))]])
    return np.concatenate(qrs.boundaries(envelope, near[np.newaxis], fs, at, start, stop))


def _slow_waves(
    y: Signal, fs: float, apex: int, rr: int, onset: int, offset: int
) -> tuple[Signal, Signal]:
    """Return the onset, peak and offset of P in each lead, and those of T."""
    each = np.ones(len(y), np.int64)
    qrs_height = np.ptp(y[:, onset : offset + 1], axis=1)
    cycles = rr * np.arange(-1, 2)  # at a fast rate, the beats before and after are in sight too
    slow = wavelet.without_complexes(y, onset + cycles, offset + cycles)

    start, latest, stop = wavelet.t_window(fs, apex * each, offset * each, rr * each, rr)
    stop = np.minimum(stop, min(onset + rr, y.shape[1]))
    w = slope(slow, fs, T_SHAPE.scale_s)
    t_waves = humps.find(w, fs, T_SHAPE, (start, stop), latest, qrs_height)

    previous_end = np.fmax(t_waves[:, -1], offset) - rr
    start = np.maximum(previous_end, max(0, onset - wavelet.LONGEST_PR_S * fs)).astype(np.int64)
    w = slope(slow, fs, P_SHAPE.scale_s)
    return humps.find(w, fs, P_SHAPE, (start, onset * each), onset * each, qrs_height), t_waves


def _settled(y: Signal, fs: float, onset: int, offset: int) -> int:
    """Move the J point on to where the last flank has levelled out.

    A few milliseconds early costs a duration little, but a level much. A median beat is quiet
    enough to look for that at a finer scale.
    """
    speed = np.linalg.norm(slope(y, fs, _FINE_SCALE_S), axis=0)
    ahead = speed[offset : offset + round(_SETTLING_S * fs)]
    return offset + int(np.argmax(ahead <= ahead.min() + _SETTLED * speed[onset:offset].max()))


def _combine(y: Signal, waves: Signal, main: int) -> Signal:
    """Make one onset, peak and offset from those of each lead."""
    heights = np.zeros(len(waves))
    for lead in np.flatnonzero(~np.isnan(waves[:, 0])):
        onset, peak, offset = waves[lead].astype(int)
        heights[lead] = abs(y[lead, peak] - (y[lead, onset] + y[lead, offset]) / 2)
    if not heights.any():
        return np.full(3, np.nan)
    clear = waves[heights >= _CLEAR * heights.max()]
    first, last = np.quantile(clear[:, 0], _EARLIEST), np.quantile(clear[:, 2], _LATEST)
    top = waves[main, 1] if first < waves[main, 1] < last else np.median(clear[:, 1])
    return np.array([first, top, last])
