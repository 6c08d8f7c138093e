"""The RR intervals: heart rate, its variability, premature beats and pauses (lesson 09)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ecgteach import hrv
from ecgteach._inputs import Positions, Signal, as_number, as_positions, as_rate
from ecgteach._windows import running_median
from ecgteach.errors import EcgError
from ecgteach.hrv.intervals import rr_intervals_s
from ecgteach.limits import LIMITS

PREMATURE, PAUSE = LIMITS["premature_beats"].value, LIMITS["pause"].value
ABRUPT = 0.82  # of the intervals on both sides, for an early beat of the usual shape
LONG_PAUSE_S = 3.0  # a pause whatever came before
USUAL_OF_BEATS = 11
IRREGULAR_OF_BEATS = 31  # about half a minute
TOO_FEW = "There are too few trustworthy RR intervals."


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
        The SD of the normal-to-normal intervals, and the RMS of their changes. See `hrv` for more.
    irregularity : float
        The median change from one interval to the next, as a share of the median interval.
        Those on either side of a ventricular beat do not count.
    ventricular : array of bool, or None
        For each beat, if the classes were given.
    fibrillating : array of bool, or None
        For each beat, if that was given.
    """

    times_s: Signal = field(repr=False)
    rr_s: Signal = field(repr=False)
    premature: np.ndarray = field(repr=False)
    pause: np.ndarray = field(repr=False)
    heart_rate_bpm: float | None
    sdnn_ms: float | None
    rmssd_ms: float | None
    irregularity: float | None
    ventricular: np.ndarray | None = field(default=None, repr=False)
    fibrillating: np.ndarray | None = field(default=None, repr=False)


def rhythm(
    r: ArrayLike,
    fs: float,
    *,
    breaks_s: Sequence[tuple[float, float]] = (),
    premature_below: float = PREMATURE,
    pause_above: float = PAUSE,
    classes: ArrayLike | None = None,
    fibrillating: ArrayLike | None = None,
) -> Rhythm:
    """Measure the rhythm of the beats at the sample positions `r` (lesson 09).

    Parameters
    ----------
    r : array of int
        The sample position of each beat.
    fs : float
        The sampling rate in Hz.
    breaks_s : list of (float, float)
        Stretches (start, end), in seconds, that could not be read. No interval that touches one is
        used, because a beat may be hidden in it. `analyze` passes the gaps and the noisy stretches.
    premature_below, pause_above : float
        Limits on an interval, as multiples of the usual one near it.
    classes : array of str, optional
        "N", "S", "V" or "Q" for each beat, from `beats.classify`. Without them a beat counts as
        normal unless it is early: a ventricular beat that comes on time slips through, and where
        every fourth beat drops out, the others pass for premature and no pause is found.
    fibrillating : array of bool, optional
        True for each beat in atrial fibrillation. No beat is due there, so none is premature, only
        an interval over 3 s is a pause, and no interval is normal-to-normal.

    Returns
    -------
    Rhythm
        The intervals, the heart rate, its variability, and which beats are early or end a pause.

    Examples
    --------
    >>> from ecgteach import diagnosis
    >>> found = diagnosis.rhythm([0, 80, 160, 240, 290, 400, 480, 560], fs=100)
    >>> found.heart_rate_bpm, found.times_s[found.premature].tolist()
    (75.0, [2.9])
    """
    given, fs = as_positions(r, "r"), as_rate(fs)
    r, order = np.unique(given, return_index=True)
    labels = _for_each_beat(classes, "classes", "N", order, len(given)).astype("U1")
    in_af = _for_each_beat(fibrillating, "fibrillating", False, order, len(given)).astype(bool)
    rr_s, ventricular = rr_intervals_s(r, fs, breaks_s), np.isin(labels, ["V", "E"])

    ratio = np.where(in_af, np.nan, rr_s / usual_interval_s(rr_s))
    premature = ratio < as_number(premature_below, "premature_below", 0, 1)
    if classes is not None:
        # Breathing shortens intervals as much, but by degrees. An ectopic beat breaks in.
        breaks_in = rr_s < ABRUPT * np.roll(rr_s, 1)
        alone = breaks_in & (rr_s < ABRUPT * np.roll(rr_s, -1))
        is_s = (labels == "S") & ~np.isnan(ratio)
        premature = (premature & (ventricular | alone)) | (is_s & (breaks_in | np.roll(is_s, 1)))
        ratio = np.fmax(ratio, np.where(in_af, np.nan, rr_s / _regular_neighbours_s(rr_s)))
    after_ectopic = np.roll(premature | ventricular, 1)  # that interval is long to make up for it
    pause = (ratio > as_number(pause_above, "pause_above", 1)) & ~after_ectopic
    pause |= rr_s > LONG_PAUSE_S

    _, nn_ms = hrv.nn_intervals(r, fs, classes=np.where(premature, "S", labels), breaks_s=breaks_s)
    nn_ms[pause | in_af] = np.nan
    intervals, changes, nn, nn_changes = (
        values[~np.isnan(values)]
        for values in (rr_s, _changes_s(rr_s, ventricular), nn_ms, np.diff(nn_ms))
    )
    return Rhythm(
        r / fs,
        rr_s,
        premature,
        pause,
        heart_rate_bpm=float(60 / intervals.mean()) if len(intervals) else None,
        sdnn_ms=float(nn.std(ddof=1)) if len(nn) >= 3 else None,
        rmssd_ms=float(np.sqrt(np.mean(nn_changes**2))) if len(nn_changes) >= 2 else None,
        irregularity=float(np.median(changes) / np.median(intervals))
        if len(changes) >= 3
        else None,
        ventricular=None if classes is None else ventricular,
        fibrillating=None if fibrillating is None else in_af,
    )


def _for_each_beat(
    values: ArrayLike | None, name: str, default: object, order: Positions, count: int
) -> np.ndarray:
    if values is None:
        return np.full(len(order), default)
    if np.size(values) != count:
        raise EcgError(f"There are {count} beats, and {name} has {np.size(values)}. Give one each.")
    return np.ravel(values)[order]


def has_intervals(rhythm: Rhythm) -> bool:
    """Tell whether enough intervals follow one another for one of them to be the usual."""
    return bool(np.sum(~np.isnan(np.diff(rhythm.rr_s))) >= 3)


def usual_interval_s(rr_s: Signal) -> Signal:
    """A running median of the means of pairs, which holds even when every second beat is early."""
    known = np.flatnonzero(~np.isnan(rr_s))
    if len(known) < 3:
        return rr_s
    pairs_s = (rr_s[known][1:] + rr_s[known][:-1]) / 2
    medians_s = running_median(pairs_s, USUAL_OF_BEATS)
    return np.interp(np.arange(len(rr_s)), known[1:], medians_s)


def _regular_neighbours_s(rr_s: Signal) -> Signal:
    """Return the least of the two intervals before each and the one after, if those three agree.

    In a 4:3 block, beats drop out so often that they lengthen the usual interval. This does not.
    """
    padded_s = np.pad(rr_s, (2, 1), constant_values=np.nan)
    near_s = np.array([padded_s[:-3], padded_s[1:-2], padded_s[3:]])
    least_s = near_s.min(axis=0)
    return np.where(least_s > ABRUPT * near_s.max(axis=0), least_s, np.nan)


def local_irregularity(rhythm: Rhythm) -> Signal:
    """Return `irregularity` around each beat, or 0 where too few of those beats can be used."""
    changes_s = pd.Series(_changes_s(rhythm.rr_s, rhythm.ventricular))
    usual_s = changes_s.rolling(IRREGULAR_OF_BEATS, IRREGULAR_OF_BEATS // 3, center=True).median()
    return np.nan_to_num(usual_s.to_numpy() / usual_interval_s(rhythm.rr_s))


def _changes_s(rr_s: Signal, ventricular: np.ndarray | None) -> Signal:
    """Return how far each interval is from the one before."""
    return np.abs(np.diff(without_ventricular(rr_s, ventricular), prepend=np.nan))


def without_ventricular(rr_s: Signal, ventricular: np.ndarray | None) -> Signal:
    """Return the intervals, with NaN for the two on either side of each ventricular beat."""
    if ventricular is None:
        return rr_s
    return np.where(ventricular | np.roll(ventricular, 1), np.nan, rr_s)
