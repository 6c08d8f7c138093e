"""Steady tones other than the mains: a railway's 16.7 Hz, or hum that aliasing has folded down.

These lie inside the ECG's own band, where a notch would ring after every QRS complex. So the tone
is measured between the beats, and subtracted.
"""

import numpy as np
from scipy import fft, ndimage

from ecgteach._gaps import bridge
from ecgteach._inputs import Signal

LOWEST_TONE_HZ = 10.0  # below this, flutter and fibrillation have lines of their own
_NEIGHBOURS_HZ = (1.5, 6.5)  # far enough to hold the next harmonic of any heart or flutter
_LEAST_PROMINENCE = 4.0  # times the power of every neighbour
_LIMITER = 3.0  # times the median slope: passes a sine whole, and cuts a QRS complex down
_PADDING = 4  # the spectrum is this many times finer than a strip's own resolution
_FIT_S = 1.0  # the tone's size and phase may change over about this time
_QRS_S = 0.1


def tone_spectrum(strips: Signal, fs: float) -> tuple[Signal, Signal]:
    """Return frequencies, and the amplitude that a steady sine would need to explain each.

    `strips` holds a few seconds in each row. A tone never stops, so it sets the median slope of
    the signal, while the beats stand far above that and can be cut off.
    """
    slope = np.diff(strips)
    limit = _LIMITER * np.median(np.abs(slope), axis=-1, keepdims=True)
    taper = np.hanning(slope.shape[-1])
    length = fft.next_fast_len(_PADDING * len(taper), real=True)
    spectra = np.abs(fft.rfft(slope.clip(-limit, limit) * taper, length))[..., 1:]
    f = fft.rfftfreq(length, 1 / fs)[1:]
    gain_of_slope = 2 * np.sin(np.pi * f / fs)
    return f, np.sqrt(np.mean(spectra**2, axis=-2)) * 2 / taper.sum() / gain_of_slope


def spectral_lines(f: Signal, amplitude: Signal, strips: int) -> list[float]:
    """Return the frequencies at which a `tone_spectrum` stands far above all its neighbours."""
    near, far = (round(hz / (f[1] - f[0])) for hz in _NEIGHBOURS_HZ)
    around = np.abs(np.arange(-far, far + 1)) >= near
    tops = np.flatnonzero(amplitude == ndimage.maximum_filter1d(amplitude, 2 * near + 1))
    tops = tops[f[tops] >= LOWEST_TONE_HZ]
    padded = np.pad(amplitude, far)
    floor = padded[tops[:, np.newaxis] + np.flatnonzero(around)].max(axis=1, initial=0)
    # The fewer the strips, the more a noise spectrum scatters.
    stands_out = amplitude[tops] ** 2 > _LEAST_PROMINENCE * (1 + 2 / strips) * floor**2
    return [round(float(hz), 2) for hz in f[tops[stands_out]]]


def subtract_tone(x: Signal, fs: float, tone_hz: float) -> Signal:
    """Fit a sine of slowly changing size and phase to the quiet parts of `x`, and take it away."""
    bridged, missing = bridge(x)
    # We fit the slope, which has no wander, and little of P and T.
    residual = np.diff(bridged, prepend=bridged[0])
    gain_of_slope = 1 - 1 / np.exp(2j * np.pi * tone_hz / fs)
    carrier = np.exp(2j * np.pi * tone_hz / fs * np.arange(len(x)))
    phasor, weight = np.zeros(len(x), complex), 1.0 * ~missing
    # Each round fits what the last one left, and trusts the beats less. Half steps also settle
    # on a tone at the Nyquist frequency, which a whole step counts twice.
    for share in (1, 0.5, 0.5, 0.5, 0.5):
        demodulated = _smooth(weight * residual / carrier, fs)
        change = 2 * share * demodulated / (_smooth(weight, fs) + 1e-9)
        phasor += change
        residual -= (change * carrier).real
        power = np.abs(ndimage.uniform_filter1d(residual**2, round(_QRS_S * fs)))
        weight = ~missing / (1 + (power / (np.median(power[~missing]) + 1e-30)) ** 2)
    return x - (phasor * carrier / gain_of_slope).real


def _smooth(y: np.ndarray, fs: float) -> np.ndarray:
    """A triangular window: a running mean, taken twice."""
    for _ in range(2):
        y = ndimage.uniform_filter1d(y, round(_FIT_S * fs) | 1, mode="constant")
    return y
