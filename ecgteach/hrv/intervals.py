"""The normal-to-normal (NN) intervals, which every measure of variability starts from.

Variability is a measure of the sinus node and the nerves that steer it. An ectopic beat starts
somewhere else, so the intervals on either side of it say nothing about them. One such pair can
outweigh all the other changes of five minutes.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ecgteach._gaps import Breaks, as_breaks
from ecgteach._inputs import Positions, Signal, as_positions, as_rate
from ecgteach.errors import EcgError
from ecgteach.record import BEAT_SYMBOLS

# L, R and B are beats of the sinus node too: a bundle branch block changes their shape, and not
# their timing.
_NORMAL = ("N", "L", "R", "B")
_LONGEST_NN_MS = 3000  # a longer interval is a pause or a lost signal, and no variability


def nn_intervals(
    r: ArrayLike, fs: float, *, classes: ArrayLike | None = None, breaks_s: Breaks = ()
) -> tuple[Signal, Signal]:
    """Return the time of each beat, and the NN interval that ends there (lesson 14).

    Parameters
    ----------
    r : array of int
        The beats' sample positions, in rising order.
    fs : float
        The sampling rate in Hz.
    classes : sequence of str, optional
        One for each beat: "N", "S", "V" or "Q" as in `Analysis.beat_classes`, or a WFDB label as in
        `Record.beat_labels`. N, L, R and B are normal. Without it, every beat counts as normal.
    breaks_s : sequence of (float, float)
        Stretches (start, end), in seconds, that could not be read. A beat may be hidden in one.

    Returns
    -------
    times_s, nn_ms : array
        For each beat, its time in seconds and the interval in milliseconds. The interval is NaN at
        the first beat, where either of its beats is not normal, where it touches a break, and where
        it is longer than 3 s. So `np.diff(nn_ms)` only ever compares neighbouring intervals.

    Examples
    --------
    >>> from ecgteach import hrv
    >>> _, nn_ms = hrv.nn_intervals([0, 80, 130, 240, 322], 100, classes=["N", "N", "V", "N", "N"])
    >>> nn_ms.tolist()
    [nan, 800.0, nan, nan, 820.0]
    """
    r, fs = as_positions(r, "r"), as_rate(fs)
    if np.any(np.diff(r) <= 0):
        raise EcgError(
            "r must rise from each beat to the next. Pass the beats' sample positions in order, "
            "each once, and not their intervals."
        )
    nn_ms = 1000 * rr_intervals_s(r, fs, breaks_s)
    nn_ms[nn_ms > _LONGEST_NN_MS] = np.nan
    if classes is not None:
        normal = _is_normal(classes, len(r))
        nn_ms[1:][~(normal[:-1] & normal[1:])] = np.nan
    return r / fs, nn_ms


def rr_intervals_s(r: Positions, fs: float, breaks_s: Breaks) -> Signal:
    """Return the interval that ends at each beat: NaN for the first, and where it meets a break."""
    times_s, rr_s = r / fs, np.diff(r, prepend=np.nan) / fs
    for start_s, stop_s in as_breaks(breaks_s):
        first, last = np.searchsorted(times_s, [start_s, stop_s])
        rr_s[first : last + 1] = np.nan
    return rr_s


def _is_normal(classes: ArrayLike, beats: int) -> NDArray[np.bool_]:
    labels = np.ravel(list(classes) if isinstance(classes, str) else classes).astype(str)
    if len(labels) != beats:
        raise EcgError(f"There are {beats} beats and {len(labels)} classes. Give one to each beat.")
    if unknown := sorted(set(labels.tolist()) - BEAT_SYMBOLS):  # they include our four classes
        raise EcgError(
            f"{unknown[0]!r} is not the class of a beat. Use 'N', 'S', 'V' and 'Q', or WFDB's "
            "beat labels, and leave out the marks that are not beats."
        )
    return np.isin(labels, _NORMAL)
