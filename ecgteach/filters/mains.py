"""Finding mains hum, and removing it with the pole-zero notch of paper A (lesson 04).

Our readings of the paper: f_a in its eq. 2 is the sampling rate. The notch is an IIR filter,
although the text speaks of FIR filters; `kaiser_fir("bandstop", ...)` is the FIR counterpart.

Paper A is Chandramouleeswaran, Haidar and Samsuri (2012).
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, signal

from ecgteach._gaps import bridge, restore_gaps, runs
from ecgteach._inputs import (
    Signal,
    as_count,
    as_frequency,
    as_positive,
    as_rate,
    as_signal,
    require_length,
)
from ecgteach.errors import EcgError

MAINS_HZ = (50.0, 60.0)
_SEARCH_HZ = 1.0  # generators, tape speeds and cheap clocks all move the hum a little
_NEIGHBOURS_HZ = (2.5, 8.0)  # far enough to miss the hum's own skirt, near enough to compare
_LEAST_PROMINENCE = 4.0  # times the neighbours' power; random noise stays well below this
_STRIP_S = 2.0
_MOST_STRIPS = 200
_POINTS_PER_HZ = 20  # zero padding, to place the hum well inside the notch
_ABOVE_ECG_HZ = 30  # power up here tells a noisy strip from one that only has more beats
_SETTLING_TIME_CONSTANTS = 7  # e**-7 is a thousandth
_LONGEST_SETTLING_S = 60  # a very narrow notch would ask for a lead-in of hours
_HUM_FIT_S = 0.3  # many cycles of hum, and little of the ECG


def notch_sections(
    mains_hz: float, bandwidth_hz: float, fs: float, *, harmonics: int = 1
) -> Signal:
    """Return the pole–zero notch, as one row [b0, b1, b2, 1, a1, a2] for each harmonic.

    It is eq. 1 and 2 of Chandramouleeswaran et al. (2012).
    `harmonics=3` notches the mains frequency, its double and its triple. The rows are second-order
    sections, as `scipy.signal.sosfilt` takes them.

    Parameters
    ----------
    mains_hz : float
        The frequency to remove, in Hz.
    bandwidth_hz : float
        The width between the half-power points, in Hz.
    fs : float
        The sampling rate in Hz.
    harmonics : int
        How many multiples of `mains_hz` to notch, counting itself.

    Returns
    -------
    array of shape (harmonics, 6)
        The coefficients, with a gain of 1 at 0 Hz.

    Examples
    --------
    >>> from ecgteach import filters
    >>> filters.notch_sections(60, 2, 360).round(3).tolist()
    [[0.983, -0.983, 0.983, 1.0, -0.983, 0.965]]
    """
    fs = as_rate(fs)
    mains_hz = as_frequency(mains_hz, "The notch", fs)
    harmonics = as_count(harmonics, "harmonics")
    as_frequency(harmonics * mains_hz, f"Harmonic {harmonics} of the notch", fs)
    r = 1 - as_positive(bandwidth_hz, "bandwidth_hz") * np.pi / fs
    if r <= 0:
        raise EcgError(
            f"A notch {bandwidth_hz:g} Hz wide has no pole radius left at {fs:g} samples a "
            f"second. Keep the bandwidth well below {fs / np.pi:.3g} Hz."
        )
    sections = []
    for harmonic in range(1, harmonics + 1):
        cosine = np.cos(2 * np.pi * harmonic * mains_hz / fs)
        b0 = abs(1 - 2 * r * cosine + r**2) / (2 * abs(1 - cosine))  # makes the gain 1 at 0 Hz
        sections.append([b0, -2 * b0 * cosine, b0, 1, -2 * r * cosine, r**2])
    return np.array(sections)


def notch(
    x: ArrayLike,
    fs: float,
    mains_hz: float,
    *,
    bandwidth_hz: float = 1.0,
    harmonics: int = 1,
    zero_phase: bool = False,
) -> Signal:
    """Remove hum with the pole–zero notch of Chandramouleeswaran et al. (2012).

    As published it runs forwards only, so it needs about 1 / bandwidth_hz seconds to settle and
    rings after each QRS complex. `zero_phase=True` is our addition: the notch runs forwards and
    then backwards, and is settled from the first sample on.

    Parameters
    ----------
    x : array
        One lead, in mV. NaN marks a gap.
    fs : float
        The sampling rate in Hz.
    mains_hz : float
        The frequency to remove, in Hz.
    bandwidth_hz : float
        The width between the half-power points, in Hz.
    harmonics : int
        How many multiples of `mains_hz` to notch, counting itself.
    zero_phase : bool
        Whether to run it both ways.

    Returns
    -------
    array
        In mV, as long as `x`.

    Examples
    --------
    >>> from ecgteach import filters, noise
    >>> left = filters.notch(noise.hum(3600, 360, 50), 360, 50)
    >>> round(float(abs(left[-360:]).max()), 3)
    0.0
    """
    x, fs = as_signal(x), as_rate(fs)
    sections = notch_sections(mains_hz, bandwidth_hz, fs, harmonics=harmonics)
    bridged, missing = bridge(x)
    if not zero_phase:
        # Start as if the first value had always been there, or an offset would ring like a step.
        y, _ = signal.sosfilt(sections, bridged, zi=signal.sosfilt_zi(sections) * bridged[0])
        return restore_gaps(y, missing)

    settling = round(_SETTLING_TIME_CONSTANTS * fs / (np.pi * bandwidth_hz))
    settling = min(settling, round(_LONGEST_SETTLING_S * fs))
    fit = round(_HUM_FIT_S * fs)
    require_length(x, fit, fs, "A zero-phase notch")
    angles = 2 * np.pi * mains_hz * np.arange(1, harmonics + 1) / fs
    # A gap breaks the hum off, and the notch would ring at the break: treat each stretch alone.
    y = np.full(len(x), np.nan)
    for start, stop in zip(*runs(~missing), strict=True):
        low = max(0, min(start, stop - fit))  # a scrap too short to fit borrows its neighbours
        part = bridged[low : max(stop, low + fit)]
        before = _lead_in(part, angles, fit, settling)
        after = _lead_in(part[::-1], angles, fit, settling)[::-1]
        filtered = signal.sosfiltfilt(sections, np.concatenate([before, part, after]), padlen=0)
        y[start:stop] = filtered[settling + start - low : settling + stop - low]
    return y


def _lead_in(x: Signal, angles: Signal, fit: int, length: int) -> Signal:
    """Invent `length` samples before `x`: its first level, with its hum carried backwards."""
    phases = np.outer(np.arange(-length, fit), angles)
    waves = np.column_stack([np.cos(phases), np.sin(phases)])
    taper = np.hanning(fit + 2)[1:-1]  # keeps the ECG's slow waves out of the fit
    centred = x[:fit] - np.average(x[:fit], weights=taper)
    amplitudes = np.linalg.lstsq(waves[length:] * taper[:, None], centred * taper, rcond=None)[0]
    hum = waves @ amplitudes
    return hum[:length] + x[0] - hum[length]


def find_mains(x: ArrayLike, fs: float) -> float | None:
    """Return the frequency of the strongest hum near 50 or 60 Hz, or None if none stands out.

    Parameters
    ----------
    x : array
        One lead, in mV. NaN marks a gap.
    fs : float
        The sampling rate in Hz.

    Returns
    -------
    float or None
        In Hz.

    Examples
    --------
    >>> from ecgteach import filters, noise, sample
    >>> x = sample("mitdb-101").excerpt(0, 20).lead()
    >>> humming = x + 0.3 * noise.hum(len(x), 360, 50)
    >>> round(filters.find_mains(humming, 360), 1)
    50.0
    """
    x, fs = bridge(as_signal(x))[0], as_rate(fs)
    require_length(x, round(fs), fs, "Finding the mains frequency")
    found = hum_lines(x, fs)
    return found[0] if found else None


def hum_lines(x: Signal, fs: float) -> list[float]:
    """Return the frequencies of the lines near 50 and 60 Hz that stand out, strongest first."""
    return mains_lines(*_quiet_spectrum(x, fs), fs)


def mains_lines(f: Signal, power: Signal, strips: int, fs: float) -> list[float]:
    """Do the same, given a spectrum that is the mean of so many strips."""
    lines = []
    for nominal_hz in MAINS_HZ:
        if not can_search(nominal_hz, fs):
            continue
        distance_hz = np.abs(f - nominal_hz)
        near = np.flatnonzero(distance_hz <= _SEARCH_HZ)
        peak = near[np.argmax(power[near])]
        neighbours = (distance_hz >= _NEIGHBOURS_HZ[0]) & (distance_hz <= _NEIGHBOURS_HZ[1])
        # A high percentile, because a very regular heart has lines of its own all around.
        floor = np.percentile(power[neighbours], 80) + 1e-12 * power.max()
        # The fewer the strips, the more a noise spectrum scatters.
        if power[peak] > _LEAST_PROMINENCE * (1 + 2 / strips) * floor:
            lines.append((power[peak], round(float(f[peak]), 2)))
    return [frequency_hz for _, frequency_hz in sorted(lines, reverse=True)]


def can_search(nominal_hz: float, fs: float) -> bool:
    """Tell whether all the band in which hum is sought lies below the Nyquist frequency."""
    return nominal_hz + _SEARCH_HZ < fs / 2


def _quiet_spectrum(x: Signal, fs: float) -> tuple[Signal, Signal, int]:
    """Average the spectra of short strips, leaving out the tenth that is loudest (artefacts)."""
    length = min(len(x), round(_STRIP_S * fs))
    count = min(_MOST_STRIPS, 2 * len(x) // length - 1)
    starts = np.linspace(0, len(x) - length, count).astype(int)
    strips = x[starts[:, np.newaxis] + np.arange(length)]
    strips = strips - strips[:, :1]  # a flat strip becomes exactly zero
    f, power = _periodograms(strips, fs, round(_POINTS_PER_HZ * fs))
    quietest = np.argsort(power[:, f > _ABOVE_ECG_HZ].sum(axis=1))[: count - count // 10]
    return f, power[quietest].mean(axis=0), count


def _periodograms(strips: Signal, fs: float, nfft: int) -> tuple[Signal, Signal]:
    """Return `signal.periodogram` with a Hann window, whose set-up costs more than its FFT."""
    window = signal.get_window("hann", strips.shape[1])
    spectra = fft.rfft((strips - strips.mean(axis=1, keepdims=True)) * window, nfft)
    power = (spectra.real**2 + spectra.imag**2) / (fs * np.sum(window**2))
    power[:, 1 : (nfft + 1) // 2] *= 2  # these frequencies have a negative twin
    return fft.rfftfreq(nfft, 1 / fs), power
