"""The default cleaning: paper A's three filters, arranged to keep R height and ST level.

Paper A is Chandramouleeswaran, Haidar and Samsuri (2012).
"""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from numpy.typing import ArrayLike

from ecgteach._gaps import bridge, restore_gaps
from ecgteach._inputs import (
    Signal,
    as_positive,
    as_rate,
    as_signal,
    require_ecg_rate,
    require_length,
)
from ecgteach.errors import EcgWarning
from ecgteach.filters.kaiser import apply_fir, kaiser_fir
from ecgteach.filters.mains import MAINS_HZ, can_search, hum_lines, notch

HIGHPASS_HZ = 0.5
_HIGHPASS_TRANSITION_HZ = 0.4  # ends at 0.7 Hz, the fundamental of a heart at 42 bpm
_HIGHPASS_ATTENUATION_DB = 45
_SHARE_OF_HEART_RATE = 0.65  # the transition ends at 1.4 times the cut-off: just below that rate
_LONGEST_RR_S = 3.0  # longer than this is a pause or a gap, and not a rate
_LOWPASS_HZ = 100.0
_LOWPASS_TRANSITION_HZ = 30.0
_LOWPASS_ATTENUATION_DB = 60
# The transition must fit below the Nyquist frequency, and the narrower it is the longer the filter.
# A rate that was worked out from time stamps, such as 200.000001 Hz, would need hours of taps.
_LEAST_NYQUIST_FOR_LOWPASS_HZ = _LOWPASS_HZ + 0.1
_NOTCH_BANDWIDTH_HZ = 1.0
_SHORTEST_S = 1.0  # below one beat, wander cannot be told from the ECG's own waves


@dataclass(frozen=True, eq=False)
class Cleaning:
    """What `clean_in_stages` did.

    Attributes
    ----------
    signal : array
        The result, as `clean` returns it.
    stages : dict
        The signal after each stage that ran, in order: "notch", "highpass", "lowpass".
    mains_hz : float or None
        The strongest hum that was removed, or None if there was none.
    notes : tuple of str
        One sentence for each stage that the sampling rate ruled out.
    """

    signal: Signal
    stages: dict[str, Signal]
    mains_hz: float | None
    notes: tuple[str, ...]


def clean(x: ArrayLike, fs: float, *, mains_hz: float | None = None) -> Signal:
    """Remove mains hum, baseline wander and noise above 100 Hz, without moving any wave in time.

    The hum is found near 50 or 60 Hz unless `mains_hz` names it; with no hum there is no notch.
    A stage that the sampling rate rules out is left out, with an `EcgWarning`. Gaps stay gaps.
    Wander is removed less well within about 2 s of either end.

    Parameters
    ----------
    x : array
        One lead, in mV. NaN marks a gap.
    fs : float
        The sampling rate in Hz.
    mains_hz : float, optional
        The frequency of the hum in Hz, if you know it.

    Returns
    -------
    array
        In mV, as long as `x`.

    Examples
    --------
    >>> from ecgteach import filters, sample
    >>> x = sample("mitdb-101").excerpt(0, 20).lead()
    >>> round(abs(float(filters.clean(x + 5, 360).mean())), 1)
    0.0
    """
    cleaning = clean_in_stages(x, fs, mains_hz=mains_hz)
    for note in cleaning.notes:
        warnings.warn(note, EcgWarning, stacklevel=2)
    return cleaning.signal


def clean_in_stages(x: ArrayLike, fs: float, *, mains_hz: float | None = None) -> Cleaning:
    """Do what `clean` does, and hand back every stage (lesson 04).

    Parameters
    ----------
    x : array
        One lead, in mV. NaN marks a gap.
    fs : float
        The sampling rate in Hz.
    mains_hz : float, optional
        The frequency of the hum in Hz, if you know it.

    Returns
    -------
    Cleaning
        The result, the signal after each stage, and the hum that was found.

    Examples
    --------
    >>> from ecgteach import filters, noise, sample
    >>> x = sample("mitdb-101").excerpt(0, 20).lead()
    >>> humming = x + 0.3 * noise.hum(len(x), 360, 50)
    >>> list(filters.clean_in_stages(humming, 360).stages)
    ['notch', 'highpass', 'lowpass']
    """
    x, fs = as_signal(x), as_rate(fs)
    require_ecg_rate(fs)
    require_length(x, round(_SHORTEST_S * fs), fs, "Cleaning")
    if mains_hz is None:
        hums_hz = hum_lines(bridge(x)[0], fs)
    else:
        mains_hz = as_positive(mains_hz, "mains_hz")
        hums_hz = [mains_hz] if mains_hz < fs / 2 else []
    stages = run_stages(x, fs, hums_hz)
    result = list(stages.values())[-1]
    return Cleaning(result, stages, hums_hz[0] if hums_hz else None, stages_left_out(fs, mains_hz))


def run_stages(
    x: Signal, fs: float, hums_hz: Sequence[float], highpass_hz: float = HIGHPASS_HZ
) -> dict[str, Signal]:
    """Return the signal after each of the stages that the sampling rate allows."""
    stages: dict[str, Signal] = {}
    for hum_hz in hums_hz:
        x = stages["notch"] = remove_hum(x, fs, hum_hz)
    x = stages["highpass"] = remove_wander(x, fs, highpass_hz)
    if fs / 2 > _LEAST_NYQUIST_FOR_LOWPASS_HZ:
        transition_hz = min(_LOWPASS_TRANSITION_HZ, 2 * (fs / 2 - _LOWPASS_HZ))
        lowpass = _lowpass(_LOWPASS_HZ, fs, _LOWPASS_ATTENUATION_DB, transition_hz)
        stages["lowpass"] = apply_fir(x, lowpass)
    return stages


def stages_left_out(fs: float, mains_hz: float | None = None) -> tuple[str, ...]:
    """Return one sentence for each stage that lies above the Nyquist frequency."""
    if mains_hz is None:
        stages = [f"{hz:g} Hz notch" for hz in MAINS_HZ if not can_search(hz, fs)]
    else:
        stages = [f"{mains_hz:g} Hz notch"] if mains_hz >= fs / 2 else []
    if fs / 2 <= _LEAST_NYQUIST_FOR_LOWPASS_HZ:
        stages.append(f"{_LOWPASS_HZ:g} Hz low-pass")
    too_slow = f"At {fs:g} samples a second the Nyquist frequency is {fs / 2:g} Hz"
    return tuple(f"{too_slow}, so the {stage} was left out." for stage in stages)


def highpass_for(rr_s: float) -> float:
    """A high-pass that reaches the heart rate bends the ST segment. A slow heart needs less."""
    return min(HIGHPASS_HZ, _SHARE_OF_HEART_RATE / min(rr_s, _LONGEST_RR_S))


def remove_hum(x: Signal, fs: float, hum_hz: float) -> Signal:
    """Notch the hum and, where the rate holds it, its double. A low-pass takes higher ones."""
    harmonics = 2 if 2 * hum_hz < fs / 2 - 1 else 1
    return notch(
        x, fs, hum_hz, bandwidth_hz=_NOTCH_BANDWIDTH_HZ, harmonics=harmonics, zero_phase=True
    )


def remove_wander(x: Signal, fs: float, cutoff_hz: float = HIGHPASS_HZ) -> Signal:
    """Subtract a low-passed copy. This high-pass lets none of an electrode's offset through."""
    transition_hz = _HIGHPASS_TRANSITION_HZ * cutoff_hz / HIGHPASS_HZ
    lowpass = _lowpass(cutoff_hz, fs, _HIGHPASS_ATTENUATION_DB, transition_hz)
    bridged, missing = bridge(x)
    if missing.any():
        # A gap may start on an R peak. A line from there would look like a jump of the baseline.
        weights = lowpass**2 / sum(lowpass**2)  # squared, so that none is negative
        share_recorded = apply_fir(~missing, weights).clip(1e-9)
        local_mean = apply_fir(bridged * ~missing, weights) / share_recorded
        bridged[missing] = bridge(restore_gaps(local_mean, missing))[0][missing]
    return x - apply_fir(bridged, lowpass)


@lru_cache(maxsize=8)  # every lead of a recording, and every block, needs the same taps
def _lowpass(cutoff_hz: float, fs: float, attenuation_db: float, transition_hz: float) -> Signal:
    return kaiser_fir(
        "lowpass", cutoff_hz, fs, attenuation_db=attenuation_db, transition_hz=transition_hz
    )
