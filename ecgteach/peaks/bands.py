"""The default detector's first step: one lead in two QRS bands, and how large its beats are there.

Noise seldom spoils both bands. Electrode motion fills the low one, and white noise drowns the
little that a wide complex has in the high one. So each band counts by its signal-to-noise ratio.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import linalg, signal

from ecgteach._gaps import Mask
from ecgteach._inputs import Positions, Signal
from ecgteach._windows import running_median

WORKING_RATE_HZ = 120  # plenty for these bands, and a third of the work of 360 Hz
LOW_BAND_HZ = (6, 22)  # holds wide, ventricular beats too
HIGH_BAND_HZ = (18, 45)  # holds little of T waves and electrode motion
FILTER_S = 0.2  # longer would ring into the next beat at 250 bpm
QRS_S = 0.09
FRAME_S = 0.25  # levels and weights change slowly, so each has one value for a frame
WINDOW_S = 2.0  # nearly always holds a beat
NEAR_WINDOWS, FAR_WINDOWS = 5, 31  # a median of five shrugs off two windows of artefact
FLOOR_IN_A_PAUSE = 0.3  # of the level over a minute, or a pause would promote its P waves
NOISE_RATIO_LIMITS = (0.001, 0.6)  # a band of noise alone comes near the upper one
BEAT_VARIATION = 0.06  # beats differ even without noise, so a clean band never gets all the weight
LOW_BAND_BONUS = 1.4  # on its weight, for the sake of wide complexes


@dataclass(frozen=True, eq=False)
class Band:
    """A band-passed signal and its envelope, and for each frame two levels of that envelope."""

    signal: np.ndarray
    envelope: np.ndarray
    beat_level: Signal
    noise_ratio: Signal  # the level between the beats, as a share of the level on them


@dataclass(frozen=True, eq=False)
class Lead:
    """One lead at the working rate."""

    samples: np.ndarray
    missing: Mask
    has_gaps: bool  # also any too short to be seen at this rate
    rate_hz: float
    low: Band
    high: Band
    high_share: Signal  # the high band's weight in each frame; the low band has the rest
    noise_ratio: Signal  # of the two bands together
    envelope: np.ndarray  # of the two bands together: about 1 on a usual beat


def decimation(fs: float) -> int:
    """Return how many samples make one at the working rate."""
    return max(1, round(fs / WORKING_RATE_HZ))


def frame_length(rate_hz: float) -> int:
    """Return the number of samples in a frame."""
    return round(FRAME_S * rate_hz)


def split_into_bands(bridged: Signal, missing: Mask, fs: float) -> Lead:
    """Filter a lead whose gaps have been bridged, and weigh its two bands."""
    step = decimation(fs)
    z, rate_hz = _average_down(bridged, step), fs / step
    low, high = _band(z, rate_hz, LOW_BAND_HZ), _band(z, rate_hz, HIGH_BAND_HZ)
    # Inverse-variance weights, as for any two measurements of one thing.
    low_weight = LOW_BAND_BONUS / (low.noise_ratio**2 + BEAT_VARIATION**2)
    high_weight = 1 / (high.noise_ratio**2 + BEAT_VARIATION**2)
    high_share = high_weight / (low_weight + high_weight)
    noise_ratio = (1 - high_share) * low.noise_ratio + high_share * high.noise_ratio
    envelope = scale_frames(low.envelope, (1 - high_share) / low.beat_level, rate_hz)
    envelope += scale_frames(high.envelope, high_share / high.beat_level, rate_hz)
    has_gaps = bool(missing.any())
    missing = missing[step // 2 :: step][: len(z)].copy() if has_gaps else np.zeros(len(z), bool)
    return Lead(z, missing, has_gaps, rate_hz, low, high, high_share, noise_ratio, envelope)


def scale_frames(y: np.ndarray, gains: Signal, rate_hz: float) -> np.ndarray:
    """Multiply each frame of `y` by its own gain."""
    scaled = np.repeat(gains.astype(y.dtype), frame_length(rate_hz))[: len(y)]
    scaled *= y
    return scaled


def _band(z: np.ndarray, rate_hz: float, band_hz: tuple[float, float]) -> Band:
    y = _convolve(z, _band_pass_taps(rate_hz, band_hz))
    envelope = _rms(y, round(QRS_S * rate_hz) | 1)
    count = max(1, round(len(z) / (WINDOW_S * rate_hz)))
    edges = np.arange(count + 1) * len(z) // count
    frames = np.arange(0, len(z), frame_length(rate_hz)) + frame_length(rate_hz) / 2
    beat_level = _beat_level(envelope, edges, frames)
    noise_ratio = _noise_level(envelope, edges, frames) / beat_level
    return Band(y, envelope, beat_level, noise_ratio.clip(*NOISE_RATIO_LIMITS))


@lru_cache(maxsize=8)
def _band_pass_taps(rate_hz: float, band_hz: tuple[float, float]) -> tuple[float, ...]:
    edges_hz = [band_hz[0], min(band_hz[1], 0.45 * rate_hz)]
    h = signal.firwin(round(FILTER_S * rate_hz) | 1, edges_hz, pass_zero=False, fs=rate_hz)
    return tuple(h - h.mean())  # so short a filter would let some of the baseline through


def _rms(y: np.ndarray, width: int) -> np.ndarray:
    """Return the running RMS: one smooth hump for the several swings of a QRS complex."""
    power = _convolve(y * y, (1 / width,) * width)
    return np.sqrt(power, out=power)


def _beat_level(envelope: np.ndarray, edges: Positions, at: np.ndarray) -> Signal:
    """Return the envelope's usual height on the beats: a running median of the windows' maxima."""
    maxima = np.maximum.reduceat(envelope, edges[:-1]).astype(float)
    live = maxima > 1e-4 * maxima.mean()  # gaps have no say
    if not live.any():
        return np.full(len(at), np.inf)
    near, far = (running_median(maxima[live], count) for count in (NEAR_WINDOWS, FAR_WINDOWS))
    centres = (edges[:-1] + edges[1:]) / 2
    return np.interp(at, centres[live], np.maximum(near, FLOOR_IN_A_PAUSE * far))


def _noise_level(envelope: np.ndarray, edges: Positions, at: np.ndarray) -> Signal:
    """Return its usual height between them: a running median of the windows' medians."""
    probes = envelope[edges[:-1, np.newaxis] + np.arange(31) * edges[1] // 31]
    medians = running_median(median_of_rows(probes), NEAR_WINDOWS)
    return np.interp(at, (edges[:-1] + edges[1:]) / 2, medians)


# What follows is only there for speed. Each docstring gives the plain call that it stands for.


def median_of_rows(rows: np.ndarray) -> np.ndarray:
    """`np.median(rows, axis=1)`, or the lower of two middle values. Short rows sort quicker."""
    return np.sort(rows, axis=1)[:, (rows.shape[1] - 1) // 2]


def _average_down(x: Signal, step: int) -> np.ndarray:
    """`x.reshape(-1, step).mean(axis=1)`, less its offset, so that single precision will do."""
    means = x[: len(x) // step * step].reshape(-1, step) @ np.full(step, 1 / step)
    return np.subtract(means, means[0], out=np.empty(len(means), np.float32), casting="same_kind")


def _convolve(z: np.ndarray, taps: tuple[float, ...]) -> np.ndarray:
    """`scipy.ndimage.convolve1d(z, taps)`, five times quicker as a product of matrices."""
    matrix = _convolution_matrix(taps)
    width, stride = matrix.shape
    delay = len(taps) // 2
    padded = np.concatenate([z[:delay][::-1], z, z[::-1][: delay + stride]])
    return (sliding_window_view(padded, width)[::stride].copy() @ matrix).ravel()[: len(z)]


@lru_cache(maxsize=16)
def _convolution_matrix(taps: tuple[float, ...]) -> np.ndarray:
    """Each column holds the taps, one sample further down than in the column before."""
    return linalg.convolution_matrix(taps, 32).astype(np.float32)
