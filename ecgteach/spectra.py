"""Where in frequency a signal has its power (lessons 02 and 05)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal

from ecgteach._gaps import ALL_MISSING, bridge, runs
from ecgteach._inputs import Signal, as_number, as_positive, as_rate, as_signal, require_length
from ecgteach.errors import EcgError

__all__ = ["band_share", "power_density", "spectrogram"]

_FEWEST_SAMPLES = 8
_WINDOW_S = 4.0  # a value every 0.25 Hz, which parts wander from the heart rate
_BRIDGED_S = 0.01  # shorter than any wave of the ECG, so a line across such a gap loses little
_ZERO_PADDING = 4  # times the window: it smooths the picture, and adds no resolution
_FRAMES_PER_WINDOW = 24  # far more than the transform needs, for a smooth picture


def power_density(x: ArrayLike, fs: float, *, window_s: float = _WINDOW_S) -> tuple[Signal, Signal]:
    """Estimate the power spectrum by Welch's method (1967), without the signal's mean.

    Parameters
    ----------
    x : array
        One lead, in mV. With gaps (NaN), the result is that of the stretches between them.
    fs : float
        The sampling rate in Hz.
    window_s : float
        In seconds. A longer window parts closer frequencies. A shorter one gives a smoother curve.

    Returns
    -------
    frequencies_hz, density : array
        The density is in mV²/Hz, and its area is the signal's variance.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgteach import spectra
    >>> f, density = spectra.power_density(np.sin(2 * np.pi * 10 * np.arange(3600) / 360), 360)
    >>> print(f[density.argmax()], round(density.sum() * f[1], 3))
    10.0 0.5
    """
    fs = as_rate(fs)
    window = _window_length(window_s, fs)
    stretches = _recorded_stretches(as_signal(x), fs, window)
    lengths = [len(stretch) for stretch in stretches]
    window = min(window, max(lengths))
    densities = [
        signal.welch(z, fs, nperseg=min(window, len(z)), nfft=window, detrend=False)[1]
        for z in stretches
    ]
    frequencies_hz = np.arange(window // 2 + 1, dtype=float) * fs / window
    return frequencies_hz, np.average(densities, axis=0, weights=lengths)


def band_share(x: ArrayLike, fs: float, low_hz: float, high_hz: float) -> float:
    """Return the share of a signal's power that lies in a band.

    Parameters
    ----------
    x : array
        One lead. Its mean is no part of its power, and neither are its gaps (NaN).
    fs : float
        The sampling rate in Hz.
    low_hz, high_hz : float
        The band, in Hz: from `low_hz` up to but not including `high_hz`.

    Returns
    -------
    float
        From 0 to 1.

    Examples
    --------
    >>> from ecgteach import noise, spectra
    >>> round(spectra.band_share(noise.make("white", 36000, 360), 360, 0, 90), 1)
    0.5
    """
    fs = as_rate(fs)
    stretches = _recorded_stretches(as_signal(x), fs, _window_length(_WINDOW_S, fs))
    low_hz = as_number(low_hz, "low_hz", low=0)
    high_hz = as_number(high_hz, "high_hz", low=low_hz)
    if all(np.ptp(stretch) == 0 for stretch in stretches):
        raise EcgError("The signal is flat, so it has no power. Choose another stretch.")
    inside = total = 0.0
    for stretch in stretches:  # the sum of a periodogram grows with the length, as energy does
        # The gentle taper stops a mismatch between the two ends from leaking into every band.
        f, power = signal.periodogram(stretch, fs, window=("tukey", 0.2))
        inside += power[(f >= low_hz) & (f < high_hz)].sum()
        total += power.sum()
    return float(inside / total)


def spectrogram(x: ArrayLike, fs: float, window_s: float) -> tuple[Signal, Signal, Signal]:
    """Return the magnitude of the short-time Fourier transform (STFT), with a Hann window.

    Each frame is multiplied by the window and transformed, and nothing is taken out of it. So a
    wave slower than the window, or an electrode's offset, shows from 0 Hz to about 2 / `window_s`.

    Parameters
    ----------
    x : array
        One lead, in mV. It is mirrored at both ends.
    fs : float
        The sampling rate in Hz.
    window_s : float
        The length of a frame, in seconds.

    Returns
    -------
    times_s, frequencies_hz : array
        The middle of each frame, and the frequency of each row.
    magnitude : array of shape (frequencies, times)
        Scaled so that a sine of 1 mV reads 1, if the window holds two of its cycles or more.
        A frame that touches a gap is NaN.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgteach import spectra
    >>> _, f, magnitude = spectra.spectrogram(np.cos(2 * np.pi * np.arange(720) / 30), 360, 0.5)
    >>> print(f[magnitude[:, 50].argmax()], magnitude[:, 50].max().round(2))
    12.0 1.0
    """
    x, fs = as_signal(x), as_rate(fs)
    length = _window_length(window_s, fs)
    require_length(x, max(length, _FEWEST_SAMPLES), fs, f"A window of {window_s:g} s")
    if np.isnan(x).all():
        raise EcgError(ALL_MISSING)
    hop = max(1, length // _FRAMES_PER_WINDOW)
    frames = np.lib.stride_tricks.sliding_window_view(np.pad(x, length // 2, "reflect"), length)
    frames = frames[: len(x) : hop]
    window = signal.windows.hann(length, sym=False)
    padded = _ZERO_PADDING * length
    magnitude = 2 * np.abs(np.fft.rfft(frames * window, padded)) / window.sum()
    frequencies_hz = np.arange(padded // 2 + 1, dtype=float) * fs / padded
    return np.arange(len(frames), dtype=float) * hop / fs, frequencies_hz, magnitude.T


def _recorded_stretches(x: Signal, fs: float, window: int) -> list[Signal]:
    """Return the stretches between the gaps, less their common mean.

    A line across a long gap has no power, and would dilute that of the rest. A scrap of under half
    a window would blur the spectrum, and is left out unless there is nothing better.
    """
    require_length(x, _FEWEST_SAMPLES, fs, "A spectrum")
    x, missing = bridge(x)
    for start, stop in zip(*runs(missing), strict=True):
        missing[start:stop] = stop - start > max(1, _BRIDGED_S * fs)
    stretches = [x[start:stop] for start, stop in zip(*runs(~missing), strict=True)]
    longest = max(stretches, key=len)
    require_length(longest, _FEWEST_SAMPLES, fs, "Between its gaps, a spectrum")
    stretches = [z for z in stretches if len(z) >= min(window, len(longest)) / 2]
    mean = sum(z.sum() for z in stretches) / sum(map(len, stretches))
    return [z - mean for z in stretches]


def _window_length(window_s: float, fs: float) -> int:
    return max(2, round(as_positive(window_s, "window_s") * fs))
