"""Beat classes: normal, supraventricular, ventricular or unknown."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ecgteach._inputs import Positions, Signal, as_number, as_positions, as_rate, as_samples
from ecgteach.beats.features import Features, measure
from ecgteach.errors import EcgError

STRETCH_BEATS = 400  # some minutes: enough to meet each shape again, yet posture seldom changes
V_WEIGHTS = {
    "difference": 0.81,
    "slowness": 3.81,
    "duration": 3.23,
    "early": 1.48,
    "family early": 3.4,
    "pause": 6.26,
    "p wave": -0.98,
    "isolated": 0.93,
    "unique": -0.95,
    "noise": -1.03,
}
V_INTERCEPT = -17.2


def classify(
    x: ArrayLike, fs: float, r: ArrayLike, *, breaks_s: Sequence[tuple[float, float]] = ()
) -> NDArray[np.str_]:
    """Return the class of each beat, "N", "S", "V" or "Q", from its shape, width and timing."""
    leads, fs = _as_leads(x), as_number(as_rate(fs), "The sampling rate fs, in Hz,", low=50)
    r = as_positions(r, "The beats r", len(leads))
    if len(r) < 3:
        return np.full(len(r), "Q")
    return decide(features_of(leads, fs, r, breaks_s))


def features_of(
    leads: np.ndarray, fs: float, r: Positions, breaks_s: Sequence[tuple[float, float]] = ()
) -> Features:
    """Measure the beats, a stretch at a time."""
    rr_s = _intervals_s(r / fs, breaks_s)
    stretches = np.array_split(np.arange(len(r)), -(-len(r) // STRETCH_BEATS))
    parts = [measure(leads, fs, r[i], rr_s[i], rr_s[i + 1]) for i in stretches]
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def decide(features: Features) -> NDArray[np.str_]:
    f = features
    score = V_INTERCEPT + sum(weight * f[name] for name, weight in V_WEIGHTS.items())
    spoiled = ~f["shown"] | (f["noise"] > np.log(0.2))
    ventricular = (score > 0) & (f["raw"] > 0.04)
    odd = (f["raw"] > 0.2) & (f["isolated"] > np.log(0.1))
    premature = f["_early"] > 0.15 + 4 * f["_irr"]
    return np.select([spoiled, ventricular, odd, premature], ["Q", "V", "Q", "S"], "N")


def _as_leads(x: ArrayLike) -> np.ndarray:
    """Return (samples, leads). An array of floats is not copied: a day's may fill the memory."""
    samples = x if type(x) is np.ndarray and x.dtype.kind == "f" and x.size > 1 else as_samples(x)
    if samples.size == max(samples.shape):
        return samples.reshape(-1, 1)
    if samples.ndim > 2 or samples.shape[1] > len(samples):
        raise EcgError(f"The signal has shape {samples.shape}. Pass one lead, or (samples, leads).")
    return samples


def _intervals_s(times_s: Signal, breaks_s: Sequence[tuple[float, float]]) -> Signal:
    """Return the interval before each beat and one after the last, NaN where it is not known."""
    rr_s = np.diff(times_s, prepend=np.nan, append=np.nan)
    if np.any(rr_s <= 0):
        raise EcgError("The beats r must be in order, each once. Pass np.unique(r).")
    for start_s, stop_s in breaks_s:
        rr_s[np.searchsorted(times_s, start_s, "right") : np.searchsorted(times_s, stop_s) + 1] = (
            np.nan
        )
    return rr_s
