"""The RR intervals: heart rate, its variability, premature beats and pauses (lesson 09)."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ecgteach._inputs import Signal, as_number, as_positions, as_rate
from ecgteach._windows import running_median

PREMATURE = 0.85  # of the usual interval; breathing alone seldom shortens one as much
PAUSE = 1.7  # a dropped beat doubles the interval, give or take
LONG_PAUSE_S = 3.0  # a pause whatever came before
USUAL_OF_BEATS = 11


@dataclass(frozen=True, eq=False)
class Rhythm:
    """What the beat times show. A measure is None when there are too few intervals for it.

    Attributes
    ----------
    times_s, rr_s : array
        The time of each beat, and the interval that ends there: NaN at first and after a break.
    premature, pause : array of bool
        For each beat: it came early; it ended a pause.
    heart_rate_bpm : float
        60 over the mean interval.
    sdnn_ms, rmssd_ms : float
        The SD of the intervals, and the RMS of their changes, without early beats and pauses.
    irregularity : float
        The median change from one interval to the next, as a share of the median interval.
    """

    times_s: Signal = field(repr=False)
    rr_s: Signal = field(repr=False)
    premature: np.ndarray = field(repr=False)
    pause: np.ndarray = field(repr=False)
    heart_rate_bpm: float | None
    sdnn_ms: float | None
    rmssd_ms: float | None
    irregularity: float | None


def rhythm(
    r: ArrayLike,
    fs: float,
    *,
    breaks_s: Sequence[tuple[float, float]] = (),
    premature_below: float = PREMATURE,
    pause_above: float = PAUSE,
) -> Rhythm:
    """Measure the rhythm of the beats at the sample positions `r`.

    Parameters
    ----------
    breaks_s
        Stretches (start, end) that could not be read. No interval that touches one is used, because
        a beat may be hidden in it. `ecgteach.analyze` passes the gaps and the noisy stretches.
    premature_below, pause_above
        Limits on an interval, as multiples of the usual one near it.
    """
    times_s = np.unique(as_positions(r, "r")) / as_rate(fs)
    rr_s = np.diff(times_s, prepend=np.nan)
    for start_s, stop_s in breaks_s:
        first, last = np.searchsorted(times_s, [start_s, stop_s])
        rr_s[first : last + 1] = np.nan
    ratio = rr_s / _usual_interval_s(rr_s)
    premature = ratio < as_number(premature_below, "premature_below", 0, 1)
    after_premature = np.roll(premature, 1)  # that interval is long only to make up for it
    pause = (ratio > as_number(pause_above, "pause_above", 1)) & ~after_premature
    pause |= rr_s > LONG_PAUSE_S

    nn_s = np.where(premature | after_premature | pause, np.nan, rr_s)
    intervals, changes, nn, nn_changes = (
        values[~np.isnan(values)] for values in (rr_s, np.diff(rr_s), nn_s, np.diff(nn_s))
    )
    return Rhythm(
        times_s,
        rr_s,
        premature,
        pause,
        heart_rate_bpm=float(60 / intervals.mean()) if len(intervals) else None,
        sdnn_ms=float(1000 * nn.std(ddof=1)) if len(nn) >= 3 else None,
        rmssd_ms=float(1000 * np.sqrt(np.mean(nn_changes**2))) if len(nn_changes) >= 2 else None,
        irregularity=(
            float(np.median(np.abs(changes)) / np.median(intervals)) if len(changes) >= 3 else None
        ),
    )


def _usual_interval_s(rr_s: Signal) -> Signal:
    """A running median of the means of pairs, which holds even when every second beat is early."""
    known = np.flatnonzero(~np.isnan(rr_s))
    if len(known) < 3:
        return rr_s
    pairs_s = (rr_s[known][1:] + rr_s[known][:-1]) / 2
    medians_s = running_median(pairs_s, USUAL_OF_BEATS)
    return np.interp(np.arange(len(rr_s)), known[1:], medians_s)
