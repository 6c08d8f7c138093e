"""The default detector: weigh the evidence for every candidate, then pick the best chain of them.

1. Filter into a low and a high QRS band. Each bump of the low band's envelope is a candidate.
2. Give each candidate points: for its size beside nearby beats, for standing alone, and, where
   the signal is noisy, for looking like the other beats.
3. Choose the sequence of candidates with the most points, less a cost for odd intervals (chain.py).

Every measure is a ratio, so the signal's unit and sign do not matter. The weights were tuned on the
MIT-BIH Arrhythmia and Noise Stress Test databases; docs/benchmarks.md also scores other records.
"""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import linalg, ndimage, signal

from ecgteach._inputs import Positions, Signal
from ecgteach._windows import around, running_median
from ecgteach.peaks.apex import find_apexes
from ecgteach.peaks.chain import best_chain
from ecgteach.peaks.stages import Detection, Stage

WORKING_RATE_HZ = 120  # plenty for these bands, and a third of the work of 360 Hz
LOW_BAND_HZ = (6, 22)  # holds wide, ventricular beats too
HIGH_BAND_HZ = (18, 45)  # holds little of T waves and electrode motion
FILTER_S = 0.2  # longer would ring into the next beat at 250 bpm
QRS_S = 0.09
CLOSEST_CANDIDATES_S = 0.15
BLOCK_S = 2.0  # nearly always holds a beat
NEAR_BLOCKS, FAR_BLOCKS = 5, 31  # a median of five shrugs off two blocks of artefact
FLOOR_IN_A_PAUSE = 0.3  # of the level over a minute, or a long pause would promote its P waves
SMALLEST_CANDIDATE = 0.12  # of a nearby beat
LARGE = 0.6  # of a nearby beat: such candidates set the usual shape
NEIGHBOURHOOD_S = 0.6  # to either side; most of that lies between beats
TEMPLATE_CANDIDATES = 801  # some minutes, so that the shape outlasts a spell of noise

POINTS_TO_START = 4.2
POINTS_FOR_LOW_SIZE = 3.0
POINTS_FOR_HIGH_SIZE = 4.9
POINTS_FOR_STANDING_ALONE = 4.2
POINTS_FOR_LIKENESS = 22.0
LIKENESS_OF_NOISE = 0.53  # less alike than this counts against a candidate

# Noise has bumps too. An ECG's either tower over the rest, or all have one shape.
TOWERING, ONE_SHAPE = 4.5, 0.3
LEVEL_LIKE_HUM = 0.67  # hum has one shape too, but its envelope never dips
FAINT = 0.15  # of the beats that set the usual shape
LEAKAGE = 0.015  # of the swing: about what the band lets through of hum or wander
MOSTLY_A_STEP = 0.8  # of the swing has still not come back
T_OVER_S = 0.4  # by then even a raised ST segment has come down


def detect(x: Signal, fs: float, threshold_scale: float) -> Detection:
    """Find the beats in a signal without gaps."""
    step = max(1, round(fs / WORKING_RATE_HZ))
    rate_hz, start_s = fs / step, (step - 1) / 2 / fs
    z = _average_down(x, step)
    low = _band_pass(z, rate_hz, LOW_BAND_HZ)
    low_envelope = _envelope(low, rate_hz)
    at = signal.find_peaks(low_envelope, distance=round(CLOSEST_CANDIDATES_S * rate_hz))[0]
    low_size = low_envelope[at] / _beat_level(low_envelope, rate_hz, at)
    kept = np.flatnonzero(low_size > SMALLEST_CANDIDATE)
    kept = kept[_could_be_qrs(z, rate_hz, at[kept], low_envelope[at[kept]])]
    at, low_size = at[kept], low_size[kept]

    high = _band_pass(z, rate_hz, HIGH_BAND_HZ)
    del z  # for a day's recording, each of these signals is 40 MB
    high_envelope = _envelope(high, rate_hz)
    high_level = _beat_level(high_envelope, rate_hz, at)
    noisiness = np.minimum(_noise_level(high_envelope, rate_hz, at) / high_level, 0.5)
    contrast, dip = _contrast_with_neighbourhood(low_envelope, rate_hz, at)
    reach = round(QRS_S * rate_hz / 2)
    swings = at - reach + np.abs(around(low, at, reach)).argmax(axis=1)  # to line the shapes up
    likeness, agreement = _likeness(high, rate_hz, swings, low_size, contrast)

    evidence = (
        POINTS_TO_START
        + POINTS_FOR_LOW_SIZE * np.log(low_size / threshold_scale)
        + POINTS_FOR_HIGH_SIZE * np.log(high_envelope[at] / high_level / threshold_scale + 1e-3)
        + POINTS_FOR_STANDING_ALONE * np.log(contrast)
        + POINTS_FOR_LIKENESS * noisiness * (likeness - LIKENESS_OF_NOISE)
    )
    del high, high_envelope
    times_s = start_s + at / rate_hz
    ecg = _among_heartbeats(low_size, contrast, dip, agreement)
    beats_s = best_chain(times_s[ecg], evidence[ecg], noisiness[ecg])
    stages = (
        Stage("Band-passed, 6–22 Hz", "mV", low, None, rate_hz, start_s),
        Stage("Its envelope", "mV", low_envelope, None, rate_hz, start_s),
        Stage("Evidence for each candidate", "points", evidence, 0.0, at_s=times_s),
    )
    return Detection(find_apexes(x, fs, beats_s), stages)


def _average_down(x: Signal, step: int) -> np.ndarray:
    """Average each `step` samples. Single precision is quicker, once the offset is gone."""
    groups = x[: len(x) // step * step].reshape(-1, step)
    means = groups @ np.full(step, 1 / step)
    means -= means[0]
    return means.astype(np.float32)


def _band_pass(z: np.ndarray, rate_hz: float, band_hz: tuple[float, float]) -> np.ndarray:
    """An FIR filter, run as a matrix product on blocks of samples: five times quicker."""
    matrix = _filter_matrix(rate_hz, band_hz)
    width, block = matrix.shape
    delay = (width - block) // 2
    padded = np.pad(z, (delay, delay + block), "symmetric")
    return (sliding_window_view(padded, width)[::block].copy() @ matrix).ravel()[: len(z)]


@lru_cache(maxsize=8)
def _filter_matrix(rate_hz: float, band_hz: tuple[float, float]) -> np.ndarray:
    """Each column holds the taps, one sample further down than in the column before."""
    edges_hz = [band_hz[0], min(band_hz[1], 0.45 * rate_hz)]
    h = signal.firwin(round(FILTER_S * rate_hz) | 1, edges_hz, pass_zero=False, fs=rate_hz)
    return linalg.convolution_matrix(h - h.mean(), 64).astype(np.float32)


def _envelope(y: np.ndarray, rate_hz: float) -> np.ndarray:
    """The RMS over the length of a QRS complex: one smooth bump for its several swings."""
    width = round(QRS_S * rate_hz) | 1
    squares = np.pad(y * y / width, width // 2, "symmetric")
    power = squares[: len(y)].copy()
    for shift in range(1, width):
        power += squares[shift : shift + len(y)]
    return np.sqrt(power, out=power)


def _beat_level(envelope: np.ndarray, rate_hz: float, at: Positions) -> Signal:
    """Return the envelope's usual height on the beats near each candidate."""
    edges = _block_edges(len(envelope), rate_hz)
    tops = np.maximum.reduceat(envelope, edges[:-1]).astype(float)
    live = tops > 1e-4 * tops.mean()  # gaps have no say
    if not live.any():
        return np.full(len(at), np.inf)
    near, far = (running_median(tops[live], blocks) for blocks in (NEAR_BLOCKS, FAR_BLOCKS))
    return np.interp(
        at, (edges[:-1] + edges[1:])[live] / 2, np.maximum(near, FLOOR_IN_A_PAUSE * far)
    )


def _noise_level(envelope: np.ndarray, rate_hz: float, at: Positions) -> Signal:
    """Return its usual height between them: the median of 31 probes in each block."""
    edges = _block_edges(len(envelope), rate_hz)
    probes = envelope[edges[:-1, np.newaxis] + np.arange(31) * edges[1] // 31]
    medians = running_median(np.sort(probes, axis=1)[:, 15], NEAR_BLOCKS)
    return np.interp(at, (edges[:-1] + edges[1:]) / 2, medians)


def _block_edges(length: int, rate_hz: float) -> Positions:
    count = max(1, round(length / (BLOCK_S * rate_hz)))
    return np.arange(count + 1) * length // count


def _could_be_qrs(z: np.ndarray, rate_hz: float, at: Positions, height: np.ndarray) -> np.ndarray:
    """Rule out steps, and what leaks into the band from a far larger hum or wander.

    A beat comes back to where it started, after QRS or after T. A loose electrode does not.
    """
    rows = around(z, at, round(QRS_S * rate_hz)).T.copy()
    after_t, swing = z.take(at + round(T_OVER_S * rate_hz), mode="clip"), np.ptp(rows, axis=0)
    jump = np.minimum(np.abs(rows[-1] - rows[0]), np.abs(after_t - rows[0]))
    return (jump < MOSTLY_A_STEP * swing) & (height > LEAKAGE * swing)


def _contrast_with_neighbourhood(
    envelope: np.ndarray, rate_hz: float, at: Positions
) -> tuple[Signal, Signal]:
    """Return how many times taller than the envelope around it each candidate is, up to 20.

    Also return the lowest point there, as a share of the candidate.
    """
    offsets = np.round(np.linspace(-1, 1, 16) * NEIGHBOURHOOD_S * rate_hz).astype(int)
    nearby = np.sort(envelope.take(at[:, np.newaxis] + offsets, mode="clip"), axis=1)
    height = envelope[at]
    return height / np.maximum(nearby[:, 7], height / 20), nearby[:, 0] / height


def _likeness(
    y: np.ndarray, rate_hz: float, at: Positions, size: Signal, contrast: Signal
) -> tuple[Signal, Signal]:
    """Return each candidate's correlation with the usual shape, and how well that shape is agreed.

    The usual shape is a running mean in which large, clear candidates count most. Bumps of noise
    point up as often as down, so their mean shrinks towards nothing.
    """
    shapes = around(y, at, round(QRS_S * rate_hz))
    sizes = np.linalg.norm(shapes, axis=1)
    shapes /= sizes[:, np.newaxis] + 1e-30
    weights = ((size > LARGE) * np.minimum(contrast, 10) ** 2 + 1e-3).astype(np.float32)
    usual = ndimage.uniform_filter1d(shapes.T * weights, TEMPLATE_CANDIDATES).T
    length = np.linalg.norm(usual, axis=1) + 1e-30
    total_weight = ndimage.uniform_filter1d(weights, TEMPLATE_CANDIDATES)
    likeness, agreement = np.einsum("ij,ij->i", shapes, usual) / length, length / total_weight
    usual_size = ndimage.uniform_filter1d(sizes * weights, TEMPLATE_CANDIDATES) / total_weight
    # The faint noise after a lead has come off must not borrow the agreement of the beats before.
    return likeness, np.where(sizes > FAINT * usual_size, agreement, 0)


def _among_heartbeats(size: Signal, contrast: Signal, dip: Signal, agreement: Signal) -> np.ndarray:
    """Tell which candidates lie in a stretch that is an ECG at all."""
    large = np.flatnonzero(size > LARGE)
    if len(large) == 0:
        return np.zeros(len(size), dtype=bool)

    def usual(values: Signal) -> Signal:
        return np.interp(np.arange(len(size)), large, running_median(values[large], 15))

    by_chance = 1.5 / np.sqrt(len(large))  # a few bumps of noise may well agree
    one_shape = (agreement > max(ONE_SHAPE, by_chance)) & (usual(dip) < LEVEL_LIKE_HUM)
    return (usual(contrast) > TOWERING) | one_shape
