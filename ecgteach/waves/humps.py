"""The P and the T wave: two slow flanks of opposite sign, or three if the wave is biphasic."""

from dataclasses import dataclass

import numpy as np

from ecgteach._gaps import Mask
from ecgteach._inputs import Positions, Signal
from ecgteach.waves import rows


@dataclass(frozen=True)
class Shape:
    """What to expect of one kind of wave."""

    scale_s: float  # the scale of the transform that shows it best
    half_width_s: float  # its flanks lie within this time of its peak
    flank_s: float  # and level out within this time of their steepest point
    onset_share: float  # it ends where the slope has fallen to these shares of the steepest
    offset_share: float
    second_phase: float  # the least height of a second phase, as a share of the whole swing
    smallest: float  # its least height, as a share of the QRS complex
    atrial: bool  # T is simply the tallest hump, but P is often lower than a U wave before it


P_SHAPE = Shape(0.013, 0.10, 0.05, 0.4, 0.6, 0.4, 0.007, atrial=True)
T_SHAPE = Shape(0.018, 0.12, 0.08, 0.3, 0.4, 0.3, 0.015, atrial=False)
_STEEPNESS = 0.6  # its weight in the score of a P wave; the height has the rest
_TAIL = 0.4  # of its score is left to a hump that may be the end of the T wave
# P usually peaks this long before the QRS complex. The score falls off as a log-normal curve, and
# so gently that a P wave at a PR of 0.3 s still beats a well-placed hump of half its size.
_USUAL_P_S, _P_SPREAD = 0.10, 0.6


@dataclass(frozen=True)
class Humps:
    """Every peak and trough of the signal in a search window. All arrays are (rows, humps)."""

    exists: Mask  # the rows with fewer humps than the others are filled up
    first: Positions  # the flank that leads to the peak starts here
    peak: Positions
    last: Positions  # and the flank that leads back ends here
    out: Signal  # how far the signal moves along each of the two flanks
    back: Signal


def find(
    w: Signal,
    fs: float,
    shape: Shape,
    window: tuple[Positions, Positions],
    latest_peak: Positions,
    qrs_height: Signal,
) -> Signal:
    """Return the onset, peak and offset of the largest wave in each row of the transform `w`.

    The wave lies inside the `window`, a start and a stop for each row. NaN says that there is none.
    """
    start, stop = window
    humps = _humps(w, fs, shape, start, stop, latest_peak)
    # A wave goes out and comes back, so the flanks on both sides of a peak count.
    heights = np.sqrt(humps.out * humps.back)
    scores = _likely_p(w, fs, humps, start, stop) if shape.atrial else heights
    best = rows.argmax(scores, humps.exists)

    ends_later = _is_second_phase(humps, best, +1, fs, shape)
    starts_sooner = _is_second_phase(humps, best, -1, fs, shape) & ~ends_later
    opening, closing = best - starts_sooner, best + ends_later
    rise = _steepest(w, rows.at(humps.first, opening), rows.at(humps.peak, opening))
    fall = _steepest(w, rows.at(humps.peak, closing), rows.at(humps.last, closing))

    flank = round(shape.flank_s * fs)
    onset = _level_out(w, rise, np.maximum(rise - flank, start - 1), -1, shape.onset_share)
    offset = _level_out(w, fall, np.minimum(fall + flank, stop), +1, shape.offset_share)
    found = humps.exists[:, 0] & (rows.at(heights, best) > shape.smallest * qrs_height)
    return np.where(found, [onset, rows.at(humps.peak, best), offset], np.nan).T


def _humps(
    w: Signal, fs: float, shape: Shape, start: Positions, stop: Positions, latest_peak: Positions
) -> Humps:
    """The signal has a peak or a trough wherever its transform crosses zero."""
    start, stop = start[:, np.newaxis], stop[:, np.newaxis]
    columns = np.arange(w.shape[1])
    crosses = np.diff(w > 0, prepend=False) & (columns > start) & (columns < stop)
    peak = np.sort(np.where(crosses, columns, stop))[:, : max(1, crosses.sum(axis=1).max())]
    half_width = round(shape.half_width_s * fs)
    first = np.maximum(np.hstack([start, peak[:, :-1]]), peak - half_width)
    last = np.minimum(np.hstack([peak[:, 1:], stop]), peak + half_width)
    exists = (peak < stop) & (peak <= latest_peak[:, np.newaxis])
    steps = np.abs(w) / fs
    return Humps(
        exists, first, peak, last, rows.sums(steps, first, peak), rows.sums(steps, peak, last)
    )


def _likely_p(w: Signal, fs: float, humps: Humps, start: Positions, stop: Positions) -> Signal:
    """Score each hump before a QRS complex, which starts at `stop`: steep, tall and well placed."""
    size = np.abs(w)
    out = rows.maxima(size, humps.first, humps.peak)
    back = rows.maxima(size, humps.peak, humps.last)
    score = (out * back) ** _STEEPNESS * (humps.out * humps.back) ** (1 - _STEEPNESS)
    # A flank that is already dying away when the window opens may be the tail of the wave before.
    score[(humps.first[:, 0] == start) & (out[:, 0] == rows.at(size, start)), 0] *= _TAIL
    before_qrs_s = np.maximum(stop[:, np.newaxis] - humps.peak, 1) / fs
    return score * np.exp(-0.5 * (np.log(before_qrs_s / _USUAL_P_S) / _P_SPREAD) ** 2)


def _is_second_phase(humps: Humps, best: Positions, side: int, fs: float, shape: Shape) -> Mask:
    """Does the wave swing through its baseline to the next hump on this side, and come back?"""
    other = best + side
    apart = np.abs(rows.at(humps.peak, other) - rows.at(humps.peak, best))
    near = rows.at(humps.exists, other) & (apart > 0) & (apart <= round(shape.half_width_s * fs))
    this_side, far_side = (humps.back, humps.out) if side > 0 else (humps.out, humps.back)
    swing = rows.at(this_side, best)
    height = np.minimum(swing - rows.at(far_side, best), rows.at(this_side, other))
    return near & (height > shape.second_phase * swing)


def _steepest(w: Signal, start: Positions, stop: Positions) -> Positions:
    flank, inside = rows.walk(w, start, stop, +1)
    return start + rows.argmax(np.abs(flank), inside)


def _level_out(
    w: Signal, steepest: Positions, stop: Positions, step: int, share: float
) -> Positions:
    """Follow each flank from its steepest point until its slope has fallen to `share` of that.

    The running sum carries on over a ripple if the flank steepens again beyond it.
    """
    flank, inside = rows.walk(w, steepest, stop, step)
    flank *= np.sign(flank[:, :1])
    return steepest + step * rows.argmax(np.cumsum(flank - share * flank[:, :1], axis=1), inside)
