"""The wavelet transform that the default delineator reads.

The wavelet is the derivative of a Gaussian, so the transform at one scale is the slope of the
signal after smoothing at that scale. It crosses zero at every peak, has an extreme on each flank,
and dies away where the wave ends. Martínez et al. (2004) use a spline of much the same shape.
"""

from math import ceil

from scipy import ndimage, signal

from ecgteach._inputs import Signal

_WORKING_RATE_HZ = 350  # the finest wavelet needs this rate, and twice as much only costs time


def slope(x: Signal, fs: float, scale_s: float) -> Signal:
    """Return the transform of a lead, or of each row, at one scale, in its unit per second."""
    return fs * ndimage.gaussian_filter1d(x, scale_s * fs, order=1, mode="nearest")


def at_working_rate(y: Signal, fs: float) -> tuple[Signal, float]:
    """Return a lead, or each row, at a rate that suits the wavelets, and that rate over `fs`."""
    up, down = ceil(_WORKING_RATE_HZ / fs), max(1, int(fs / _WORKING_RATE_HZ))
    if up == down:
        return y, 1
    level = y.mean(axis=-1, keepdims=True)  # the resampling filter would turn it into ripple
    return signal.resample_poly(y - level, up, down, axis=-1, padtype="edge") + level, up / down
