"""Cutting out each beat's shape, on one grid of times whatever the sampling rate."""

from functools import lru_cache

import numpy as np

from ecgteach._inputs import Positions, Signal

STEP_S = 0.01
TIMES_S = np.arange(-28, 17) * STEP_S  # from the P wave to the start of the T wave
_LOWPASS_HZ = 28.0  # most of a QRS complex lies below this, and most muscle noise above
_KERNEL_S = 0.03  # to either side
_FINEST_HZ = 350  # a beat is placed at least this exactly, or its slopes would seem to differ
_QRS_REACH_S = 0.12  # the widest complexes end about this far from their middle
_SEARCH_S = np.arange(-20, 21) * STEP_S  # the detector may have marked either end of a wide one
_NEEDED_S = 0.08  # a lead with a gap nearer than this does not show the beat


def cut_out(x: np.ndarray, fs: float, r: Positions) -> np.ndarray:
    """Return the beats of x (samples, leads) as (leads, beats, TIMES_S), each lead near size 1.

    A beat that a lead does not show is all zeros there.
    """
    middles = r + fs * _middles_s(_sample_leads(x, fs, r, _SEARCH_S))
    return _sample_leads(x, fs, middles, TIMES_S)


def between(shapes: np.ndarray, start_s: float, stop_s: float) -> np.ndarray:
    """Return a part of each shape, less its mean: the baseline's level says nothing."""
    first, last = (round((t - TIMES_S[0]) / STEP_S) for t in (start_s, stop_s))
    part = shapes[..., first : last + 1]
    return part - part.mean(axis=-1, keepdims=True)


def _middles_s(shapes: np.ndarray) -> Signal:
    """Return each complex's centre of steepness, which does not hop from R to S as an apex does."""
    steepness = np.diff(shapes) ** 2
    times_s = ((_SEARCH_S[1:] + _SEARCH_S[:-1]) / 2).astype(np.float32)
    background = np.median(steepness[:, ::4], axis=(1, 2))  # a noisy lead has less say
    steepness = np.tensordot(1 / (background + 1e-3), steepness, 1)
    middles_s = np.zeros(len(steepness), np.float32)
    for _ in range(2):  # look around the mark, and then around the first estimate
        nearness = np.maximum(0, 1 - ((times_s - middles_s[:, np.newaxis]) / _QRS_REACH_S) ** 2)
        weights = steepness * nearness
        middles_s = weights @ times_s / (weights.sum(axis=1) + 1e-30)
    return middles_s.astype(float)


def _sample_leads(x: np.ndarray, fs: float, centres: np.ndarray, times_s: np.ndarray) -> np.ndarray:
    """Low-pass each lead and read it at `times_s` from centres that may lie between samples."""
    offsets, kernels = _kernels(fs, tuple(times_s))
    whole, phase = np.divmod(np.round(centres * len(kernels)).astype(int), len(kernels))
    where = (whole[:, np.newaxis] + offsets).clip(0, len(x) - 1)
    shapes = np.empty((x.shape[1], len(centres), len(times_s)), np.float32)
    for lead, shape in zip(x.T, shapes, strict=True):
        rows = lead[where].astype(np.float32, copy=False)
        missing = ~np.isfinite(rows)
        if missing.any():
            rows[missing] = 0
            rows[missing[:, np.abs(offsets) < _NEEDED_S * fs].any(axis=1)] = 0
        for k, kernel in enumerate(kernels):
            shape[phase == k] = rows[phase == k] @ kernel
        swings = np.ptp(shape.T.copy(), axis=0)
        shape /= np.median(swings[swings > 0]) if swings.any() else 1
    return shapes


@lru_cache(maxsize=8)
def _kernels(fs: float, times_s: tuple[float, ...]) -> tuple[Positions, np.ndarray]:
    """Return the samples needed around a beat, and a windowed sinc for each fraction of a sample.

    One matrix product then filters, delays and resamples only the stretches that hold a beat.
    """
    offsets = np.arange(int((times_s[0] - _KERNEL_S) * fs), int((times_s[-1] + _KERNEL_S) * fs) + 2)
    phases = int(np.ceil(_FINEST_HZ / fs))
    fractions = np.arange(phases)[:, np.newaxis, np.newaxis] / phases
    lag_s = (offsets[:, np.newaxis] - fractions) / fs - np.array(times_s)
    window = np.cos(np.pi / 2 * (lag_s / _KERNEL_S).clip(-1, 1)) ** 2
    kernels = np.sinc(2 * min(_LOWPASS_HZ, fs / 2) * lag_s) * window
    return offsets, (kernels / kernels.sum(axis=1, keepdims=True)).astype(np.float32)
