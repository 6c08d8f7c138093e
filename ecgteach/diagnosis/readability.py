"""Which stretches of a lead can be read (lesson 11).

A detector returns its best guess even where there is no rhythm to find. So before any beat is
believed, each few seconds must show that its beats stand clear of what lies between them, and that
they repeat a few shapes. The limits were chosen on MIT-BIH, the noise records and the CU database.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage, signal

from ecgteach._gaps import bridge, runs, without_dead_stretches
from ecgteach._inputs import (
    Positions,
    Signal,
    as_number,
    as_positions,
    as_rate,
    as_signal,
    require_length,
)
from ecgteach._windows import around

READABLE, MISSING, NOISY, OSCILLATING, NO_BEATS = (
    "readable",
    "missing",
    "noisy",
    "oscillating",
    "no beats",
)

WINDOW_S = 5.0
WORKING_RATE_HZ = 120
QRS_HALF_S = 0.1
OSCILLATION_HZ = (2.5, 9)  # ventricular fibrillation and flutter
MOSTLY_OSCILLATION = 0.6  # of the power
LEAST_KURTOSIS = 3.3  # of a signal that rests between beats; a sine has 1.5, and noise 3
CLUTTER = 0.45  # of a beat's height
ALIKE = 0.8
NEIGHBOURS = 6
REPEATED = 0.6  # of the beats
LONGEST_PAUSE_WINDOWS = 2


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
        return float(np.mean(self.verdicts == verdict))

    def spans_s(self, verdict: str) -> list[tuple[float, float]]:
        """Return the start and the end of each stretch with this verdict."""
        starts, stops = runs(self.verdicts == verdict)
        return list(zip(self.edges_s[starts].tolist(), self.edges_s[stops].tolist(), strict=True))


def quality(x: ArrayLike, fs: float, r: ArrayLike) -> Quality:
    """Judge a lead as it was recorded, given the beats that a detector found in it."""
    x, fs = as_signal(x), as_number(as_rate(fs), "The sampling rate fs, in Hz,", low=50)
    require_length(x, round(2 * fs), fs, "Judging a signal's quality")
    r = np.unique(as_positions(r, "r", len(x)))
    bridged, missing = bridge(without_dead_stretches(x, fs))
    step = max(1, round(fs / WORKING_RATE_HZ))
    z = bridged[: len(x) // step * step].reshape(-1, step).mean(axis=1)
    rate_hz, at = fs / step, np.minimum(r // step, len(z) - 1)
    wide, qrs, slow = (_band(z, rate_hz, band) for band in ((1.5, 24), (8, 24), OSCILLATION_HZ))
    repeats = _repeats_a_neighbour(wide, rate_hz, at)
    envelope = np.sqrt(np.abs(ndimage.uniform_filter1d(qrs**2, round(QRS_HALF_S * rate_hz))))
    on_beat = np.zeros(len(z), dtype=bool)
    on_beat[around(np.arange(len(z)), at, round(1.5 * QRS_HALF_S * rate_hz))] = True

    count = max(1, round(len(x) / fs / WINDOW_S))
    edges = np.arange(count + 1) * len(z) // count
    verdicts = []
    for start, stop in pairwise(edges):
        part, beats = slice(start, stop), slice(*np.searchsorted(at, [start, stop]))
        if missing[start * step : stop * step].all() or np.ptp(z[part]) == 0:
            verdicts.append(MISSING)
        elif _oscillates(wide[part], slow[part]):
            verdicts.append(OSCILLATING)
        elif len(at[beats]) == 0:
            verdicts.append(NO_BEATS)
        else:
            between = envelope[part][~on_beat[part]]
            clutter = np.quantile(between, 0.95) if len(between) else 0
            clear = clutter < CLUTTER * np.median(envelope[at[beats]])
            verdicts.append(READABLE if clear and repeats[beats].mean() >= REPEATED else NOISY)
    edges_s = np.append(edges[:-1] / rate_hz, len(x) / fs)
    return Quality(edges_s, _settled(np.array(verdicts, dtype=object), envelope, edges))


def verdicts_at(judged: Quality, times_s: Signal) -> np.ndarray:
    """Return the verdict of the window that each time lies in."""
    return judged.verdicts[np.searchsorted(judged.edges_s, times_s, side="right") - 1]


def _band(z: Signal, rate_hz: float, band_hz: tuple[float, float]) -> Signal:
    sections = signal.butter(2, band_hz, "bandpass", fs=rate_hz, output="sos")
    return signal.sosfiltfilt(sections, z - z[0], padtype="even")


def _oscillates(wide: Signal, slow: Signal) -> bool:
    power = np.mean(wide**2)
    never_rests = np.mean(wide**4) < LEAST_KURTOSIS * power**2
    return bool(never_rests and np.mean(slow**2) > MOSTLY_OSCILLATION * power)


def _repeats_a_neighbour(y: Signal, rate_hz: float, at: Positions) -> np.ndarray:
    """Tell for each beat whether two of those around it have its shape and its size.

    Jolts come upside down as often as not, and beats never do, so a mirror image counts against.
    """
    shapes = around(y, at, round(2 * QRS_HALF_S * rate_hz))
    energy = np.sum(shapes**2, axis=1) + 1e-300
    twins = np.zeros(len(at))
    for lag in range(1, min(NEIGHBOURS + 1, len(at))):
        overlap = np.sum(shapes[lag:] * shapes[:-lag], axis=1)
        likeness = 2 * overlap / (energy[lag:] + energy[:-lag])
        alike = np.sign(likeness) * (np.abs(likeness) > ALIKE)
        twins[lag:] += alike
        twins[:-lag] += alike
    return twins >= (2 if len(at) > 4 else 1)


def _settled(verdicts: np.ndarray, envelope: Signal, edges: Positions) -> np.ndarray:
    """Let each window's neighbours have a say."""
    tops = np.maximum.reduceat(envelope, edges[:-1])
    for start, stop in zip(*runs(verdicts == NO_BEATS), strict=True):
        # A short, quiet stretch between readable ones is a pause of the heart, not of the signal.
        inside = start > 0 and stop < len(verdicts) and stop - start <= LONGEST_PAUSE_WINDOWS
        if inside and verdicts[start - 1] == verdicts[stop] == READABLE:
            quiet = tops[start:stop].max() < CLUTTER * min(tops[start - 1], tops[stop])
            verdicts[start:stop] = READABLE if quiet else NO_BEATS
    # In a long stretch of noise or fibrillation, a window or two will pass by chance.
    spoiled = np.isin(verdicts, [NOISY, OSCILLATING]).astype(float)
    outvoted = ndimage.uniform_filter1d(spoiled, 9, mode="reflect") > 0.6
    return np.where(outvoted & (verdicts == READABLE), NOISY, verdicts)
