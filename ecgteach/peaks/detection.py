"""The one entry to all six detectors."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ecgteach._gaps import bridge, describe_gaps, without_dead_stretches
from ecgteach._inputs import (
    Positions,
    Signal,
    as_number,
    as_rate,
    as_samples,
    as_signal,
    one_of,
    require_length,
)
from ecgteach.errors import EcgError
from ecgteach.peaks import approximation, atv, default, energy, pan_tompkins, ppt
from ecgteach.peaks.apex import find_apexes
from ecgteach.peaks.stages import Detection

_DETECTORS: dict[str, Callable[[Signal, float, float], Detection]] = {
    "default": default.detect,
    "atv": atv.detect,
    "ppt": ppt.detect,
    "db4-approximation": approximation.detect,
    "db6-energy": energy.detect,
    "pan-tompkins": pan_tompkins.detect,
}
METHODS = tuple(_DETECTORS)
NO_BEATS = "No heartbeats were found. Check the electrodes, the lead and the sampling rate."
_SHORTEST_S = 2.0  # any heart above 30 bpm beats at least once in this time
_SLOWEST_RATE_HZ = 50  # below this, a QRS complex can fall between two samples


def detect(
    x: ArrayLike, fs: float, method: str = "default", *, threshold_scale: float = 1.0
) -> Positions:
    """Return the sample positions of the R peaks in one lead, as recorded: no cleaning is needed.

    Parameters
    ----------
    method
        "default" is ours. It does not mind the signal's unit or sign, and marks the apex of each
        QRS complex's main deflection, which may point down. It finds no beats in a flat signal, in
        hum or in steady noise.

        The others are as published: "atv" and "ppt" (paper A), "db4-approximation" (paper C),
        "db6-energy" (paper D) and "pan-tompkins". Their modules state how we read each paper.
    threshold_scale
        Multiplies the method's threshold. Above 1 there are fewer false beats, and more missed.
    """
    return detect_in_stages(x, fs, method, threshold_scale=threshold_scale).peaks


def detect_in_stages(
    x: ArrayLike, fs: float, method: str = "default", *, threshold_scale: float = 1.0
) -> Detection:
    """Do what `detect` does, and hand back the detector's stages as well."""
    x, fs = as_samples(x), as_rate(fs)
    method = one_of(method, "The detector", METHODS)
    if x.ndim == 2 and min(x.shape) > 1:
        return _in_several_leads(x, fs, method, threshold_scale)
    x, detector = as_signal(x), _DETECTORS[method]
    threshold_scale = as_number(threshold_scale, "threshold_scale", 0.01, 100)
    as_number(fs, "To find beats, the sampling rate fs, in Hz,", low=_SLOWEST_RATE_HZ)
    require_length(x, round(_SHORTEST_S * fs), fs, "Finding beats")

    bridged, missing = bridge(without_dead_stretches(x, fs))
    notes = [describe_gaps(missing, fs)] if bridged is not x else []
    found = detector(bridged, fs, threshold_scale)
    r = np.sort(found.peaks).astype(np.int64)
    r = r[(np.diff(r, prepend=-1) > 0) & ~missing[r]]
    # What a filter leaves of a constant is rounding error. (The first test is the quick one.)
    if np.all(bridged[r] == bridged[0]) and np.ptp(bridged) == 0:
        r = r[:0]
    return Detection(r, found.stages, tuple(notes if len(r) else [*notes, NO_BEATS]))


def _in_several_leads(x: Signal, fs: float, method: str, threshold_scale: float) -> Detection:
    """Take the beats of the clearest lead, and those of the next where it has none."""
    if method != "default":
        raise EcgError(
            f"The detector '{method}' takes one lead. Pass one, such as x[:, 0], "
            "or use the default detector, which takes several."
        )
    leads = [lead for lead in x.T if not np.isnan(lead).all()] or [x[:, 0]]
    found = [detect_in_stages(lead, fs, threshold_scale=threshold_scale) for lead in leads]
    clearest, *others = sorted(found, key=lambda f: -f.stages[-1].values.clip(0).sum())
    r = clearest.peaks
    for other in others:
        r = np.union1d(r, other.peaks[~_near(other.peaks, r, 1.5 * fs)])
    shown = _near(r, found[0].peaks, 0.1 * fs)
    r[shown] = find_apexes(bridge(leads[0])[0], fs, r[shown] / fs)
    return Detection(np.unique(r), clearest.stages, () if len(r) else (NO_BEATS,))


def _near(r: Positions, others: Positions, reach: float) -> np.ndarray:
    return np.searchsorted(others, r + reach) > np.searchsorted(others, r - reach)
