"""Which stretches of a recording can be read (lesson 11).

A detector returns its best guess even where there is no rhythm to find. So before any beat is
believed, each few seconds must show that its beats stand clear of what lies between them, and that
they repeat a few shapes. The limits were chosen on MIT-BIH, the noise records and the CU database.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage, signal

from ecgteach._blocks import BLOCK_S
from ecgteach._gaps import Mask, bridge, runs, without_dead_stretches
from ecgteach._inputs import (
    Positions,
    Signal,
    as_leads,
    as_number,
    as_positions,
    as_rate,
    one_of,
    require_length,
)
from ecgteach._windows import around, running_median
from ecgteach.beats.comparison import likeness
from ecgteach.limits import LIMITS

VERDICTS = (
    "readable",
    "oscillating",
    "noisy",
    "no beats",
    "missing",
)  # of two leads, the first wins
READABLE, OSCILLATING, NOISY, NO_BEATS, MISSING = VERDICTS

WINDOW_S = 5.0
WORKING_RATE_HZ = 120
QRS_HALF_S = 0.1
OSCILLATION_HZ = (2.5, 9)  # ventricular fibrillation and flutter
LEAST_KURTOSIS = 3.3  # of a signal that rests between beats; a sine has 1.5, and noise 3
CLUTTER = 0.45  # of a beat's height
ALIKE = 0.8
NEIGHBOURS = 8
REPEATED = 0.6  # of the beats
LITTLE_CLUTTER, SOME_REPEATED = 0.2, 0.3  # a quiet lead may show beats of many shapes
NEARLY_ALL_REPEATED = 0.8  # then they are beats, whatever lies between them
FASTEST_RUN_HZ = 3.8  # about 230 bpm; ventricular flutter is faster still
LONG_INTERVAL = 1.6  # times the usual: room for a beat that noise has hidden
T_OVER_S = 0.45  # after a beat; its own T wave is no clutter
LONGEST_PAUSE_S = 60  # after a longer silence, it is the signal that has come back
MOST_LEADS = 3  # are asked, for a window that the first cannot read


@dataclass(frozen=True, eq=False)
class Quality:
    """A verdict for each window of about five seconds.

    Attributes
    ----------
    edges_s : array
        Where the windows begin, and where the last one ends.
    verdicts : array of str
        "readable", "missing", "noisy", "oscillating" (as in ventricular fibrillation, or some
        artefacts), or "no beats".
    """

    edges_s: Signal
    verdicts: np.ndarray

    def share(self, verdict: str = READABLE) -> float:
        """Return the share of the recording, 0 to 1, that has this verdict."""
        return float(np.mean(self._has(verdict)))

    def spans_s(self, verdict: str) -> list[tuple[float, float]]:
        """Return the start and the end of each stretch with this verdict."""
        starts, stops = runs(self._has(verdict))
        return list(zip(self.edges_s[starts].tolist(), self.edges_s[stops].tolist(), strict=True))

    def _has(self, verdict: str) -> Mask:
        return np.asarray(self.verdicts == one_of(verdict, "The verdict", VERDICTS))


def quality(x: ArrayLike, fs: float, r: ArrayLike) -> Quality:
    """Judge each five seconds of a recording, given the beats that a detector found in it.

    Parameters
    ----------
    x
        One lead, raw or cleaned; or (samples, leads), the best first. A window is readable if it
        is so in one of the first three leads.
    fs
        The sampling rate in Hz.
    r
        The sample position of each beat.

    Returns
    -------
    Quality

    Examples
    --------
    >>> import ecgteach
    >>> record = ecgteach.sample("mitdb-100")
    >>> ecgteach.diagnosis.quality(record.lead(), record.fs, record.beats).share("readable")
    1.0
    """
    x, fs = as_leads(x), as_number(as_rate(fs), "The sampling rate fs, in Hz,", low=50)
    require_length(x, round(2 * fs), fs, "Judging a signal's quality")
    r = np.unique(as_positions(r, "r", len(x)))
    count = max(1, round(len(x) / fs / WINDOW_S))
    edges = np.arange(count + 1) * len(x) // count

    ranks, in_a_block = np.full(count, VERDICTS.index(MISSING)), round(BLOCK_S / WINDOW_S)
    for first in range(0, count, in_a_block):
        own = ranks[first : first + in_a_block]
        # The margin holds the neighbours of a beat, and the far end of a pause.
        before = min(first, round(LONGEST_PAUSE_S / WINDOW_S))
        some = edges[first - before : first + len(own) + round(LONGEST_PAUSE_S / WINDOW_S) + 1]
        near = r[(r >= some[0]) & (r < some[-1])] - some[0]
        for lead in x[some[0] : some[-1], :MOST_LEADS].T:
            found = _judge_lead(lead.astype(float), fs, near, some - some[0])
            np.minimum(own, found[before : before + len(own)], out=own)
            if not own.any():
                break
    return Quality(edges / fs, _outvoted(np.array(VERDICTS, dtype=object)[ranks]))


def verdicts_at(judged: Quality, times_s: Signal) -> np.ndarray:
    """Return the verdict of the window that each time lies in."""
    return judged.verdicts[np.searchsorted(judged.edges_s, times_s, side="right") - 1]


def _judge_lead(x: Signal, fs: float, r: Positions, edges: Positions) -> Positions:
    """Return the place in VERDICTS of each window."""
    count = len(edges) - 1
    if not np.fmax.reduce(x) > np.fmin.reduce(x):
        return np.full(count, VERDICTS.index(MISSING))
    x, missing = bridge(without_dead_stretches(x, fs))
    step = max(1, round(fs / WORKING_RATE_HZ))
    z = x[: len(x) // step * step].reshape(-1, step) @ np.full(step, 1 / step)
    rate_hz, at = fs / step, np.minimum(r // step, len(z) - 1)
    wide, qrs, slow = (_band(z, rate_hz, band) for band in ((1.5, 24), (8, 24), OSCILLATION_HZ))
    envelope = np.sqrt(np.abs(ndimage.uniform_filter1d(qrs**2, round(QRS_HALF_S * rate_hz))))
    between = envelope.copy()
    between[around(np.arange(len(z)), at, round(1.5 * QRS_HALF_S * rate_hz))] = 0

    # One row for each window.
    rows = edges[:-1, np.newaxis] // step + np.arange(np.diff(edges).min() // step)
    window_of = np.searchsorted(edges, r, side="right") - 1
    beats = np.bincount(window_of, minlength=count)
    repeated = np.bincount(window_of, _repeats(wide, rate_hz, at), count) / beats.clip(1)
    height = np.bincount(window_of, envelope[at], count) / beats.clip(1)
    clutter = _clutter(between[rows]) / np.where(height > 0, height, 1)
    plain = (repeated >= NEARLY_ALL_REPEATED) & (beats >= 3)
    run_of_beats = plain & _slower_than_flutter(slow[rows], rate_hz)

    verdicts = {
        MISSING: np.logical_and.reduceat(missing, edges[:-1]) | (np.ptp(z[rows], axis=1) == 0),
        OSCILLATING: _oscillates(wide[rows], slow[rows]) & ~run_of_beats,
        NO_BEATS: beats == 0,
        READABLE: plain
        | ((clutter < CLUTTER) & (repeated >= REPEATED))
        | ((clutter < LITTLE_CLUTTER) & (repeated >= SOME_REPEATED)),
    }
    ranks = np.select([*verdicts.values()], [*map(VERDICTS.index, verdicts)], VERDICTS.index(NOISY))
    _judge_long_intervals(ranks, window_of, at, envelope, between, rate_hz)
    return ranks


def _band(z: Signal, rate_hz: float, band_hz: tuple[float, float]) -> Signal:
    return signal.sosfiltfilt(_butterworth(band_hz, rate_hz), z - z[0], padtype="even")


@lru_cache(maxsize=8)
def _butterworth(band_hz: tuple[float, float], rate_hz: float) -> Signal:
    return signal.butter(2, band_hz, "bandpass", fs=rate_hz, output="sos")


def _clutter(between: Signal) -> Signal:
    """Return the 95th percentile of each row, without the zeros that stand for its beats."""
    counted = np.count_nonzero(between, axis=1)
    return np.sort(between, axis=1)[np.arange(len(between)), -1 - counted // 20]


def _oscillates(wide: Signal, slow: Signal) -> Mask:
    squares = wide**2
    power = squares.mean(axis=1)
    never_rests = np.mean(squares**2, axis=1) < LEAST_KURTOSIS * power**2
    return never_rests & (np.mean(slow**2, axis=1) > LIMITS["no_organised_beats"].value * power)


def _slower_than_flutter(slow: Signal, rate_hz: float) -> Mask:
    """A run of wide beats never rests either, but it swings more slowly."""
    f = np.fft.rfftfreq(slow.shape[1], 1 / rate_hz)
    return f[np.abs(np.fft.rfft(slow)).argmax(axis=1)] < FASTEST_RUN_HZ


def _repeats(y: Signal, rate_hz: float, at: Positions) -> Mask:
    """Tell for each beat whether two of those around it have its shape and its size.

    Jolts come upside down as often as not, and beats never do, so a mirror image counts against.
    """
    shapes = around(y, at, round(2 * QRS_HALF_S * rate_hz))
    twins = np.zeros(len(at))
    for lag in range(1, min(NEIGHBOURS + 1, len(at))):
        alike = likeness(shapes[lag:], shapes[:-lag])
        vote = np.sign(alike) * (np.abs(alike) > ALIKE)
        twins[lag:] += vote
        twins[:-lag] += vote
    return twins >= (2 if len(at) > 4 else 1)


def _judge_long_intervals(
    ranks: Positions,
    window_of: Positions,
    at: Positions,
    envelope: Signal,
    between: Signal,
    rate_hz: float,
) -> None:
    """A long RR interval is a pause of the heart if it is quiet. If not, it may hide a beat."""
    if len(at) < 3:
        return
    rr = np.diff(at)
    long = (rr > LONG_INTERVAL * running_median(rr, 11)) | (rr > WINDOW_S * rate_hz)
    height = running_median(envelope[at], 11)
    readable, no_beats = VERDICTS.index(READABLE), VERDICTS.index(NO_BEATS)
    for beat in np.flatnonzero(long & (rr <= LONGEST_PAUSE_S * rate_hz)):
        windows = ranks[window_of[beat] : window_of[beat + 1] + 1]
        after_t = between[at[beat] + round(T_OVER_S * rate_hz) : at[beat + 1]]
        if after_t.max(initial=0) > CLUTTER * height[beat]:
            windows[windows == readable] = VERDICTS.index(NOISY)
        elif windows[0] == windows[-1] == readable:
            windows[windows == no_beats] = readable


def _outvoted(verdicts: np.ndarray) -> np.ndarray:
    """In a long stretch of noise or fibrillation, a window or two will pass by chance."""
    spoiled = ((verdicts == NOISY) | (verdicts == OSCILLATING)).astype(float)
    outvoted = ndimage.uniform_filter1d(spoiled, 9, mode="reflect") > 0.6
    return np.where(outvoted & (verdicts == READABLE), NOISY, verdicts)
