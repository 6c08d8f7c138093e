"""Wavelet denoising and de-trending: our default, and papers B and D as published (lesson 06).

Paper B is Madhukar, Megha and Sithara (2017). Paper D is Yadu and Verma.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ecgteach._gaps import bridge, restore_gaps
from ecgteach._inputs import (
    Signal,
    as_count,
    as_number,
    as_rate,
    as_signal,
    one_of,
    require_ecg_rate,
    require_length,
)
from ecgteach._resampling import resample
from ecgteach.errors import EcgError
from ecgteach.wavelets import wiener
from ecgteach.wavelets.noise_level import white_noise_sd
from ecgteach.wavelets.thresholds import RULES, estimate_noise_sd, noise_gain, shrink, threshold
from ecgteach.wavelets.transform import as_wavelet, check_depth, decompose

METHODS = ("wiener", *RULES, "fixed-form")

_PAPER_B_WAVELET, _PAPER_B_LEVEL = "sym8", 5
_PAPER_D_WAVELET, _PAPER_D_LEVEL, _PAPER_D_NOISY_LEVELS = "db6", 8, 2
_PAPER_D_RATE_HZ = 360
_PAPER_D_SHORTEST = 11 * 2**_PAPER_D_LEVEL  # samples at 360 Hz that db6 spans at level 8


def denoise(
    x: ArrayLike,
    fs: float,
    *,
    method: str = "wiener",
    mode: str | None = None,
    wavelet: str | None = None,
    level: int | None = None,
    noise_sd: float | None = None,
) -> Signal:
    """Reduce broad-band noise. Baseline wander and hum are work for `filters.clean`.

    Parameters
    ----------
    x : array
        One lead, in mV. Gaps (NaN) stay gaps.
    fs : float
        The sampling rate in Hz.
    method : str
        "wiener", the default: two-stage Wiener shrinkage on the stationary transform, with sym4
        and a level that follows `fs`.

        "universal", "minimax", "sure" or "heursure": Madhukar et al. (2017), with sym8 and five
        levels. Each level gets its own threshold. They name SURE only as a part of heuristic SURE.

        "fixed-form": Yadu and Verma. The signal is resampled to 360 Hz, where D1 and D2 of db6
        share one universal threshold, and `noise_sd` is the SD at that rate. The paper's
        "un-scaled" noise would fix the SD at 1 in a unit that it does not name, so we estimate
        the SD; `noise_sd=1` gives the literal reading. Its text speaks of removing what exceeds
        the threshold, and we read that as ordinary thresholding.
    mode : str, optional
        "soft", the default, or "hard". Not for "wiener", which has no threshold.
    wavelet, level : str and int, optional
        In place of the method's own.
    noise_sd : float, optional
        The noise's standard deviation in mV, if known. Otherwise it is estimated from the finest
        level, which assumes that the noise is white and equally strong throughout. Where a
        low-pass has emptied that level, "wiener" reads the noise below the cut-off, so it may
        follow `filters.clean`. The papers' methods do not: use them before any low-pass.

    Returns
    -------
    array
        The denoised lead, in mV, as long as `x` and not shifted.

    Examples
    --------
    >>> from ecgteach import metrics, noise, sample, wavelets
    >>> x = sample("mitdb-100").excerpt(0, 60).lead()
    >>> noisy = noise.add(x, 360, "white", snr_db=6)
    >>> metrics.snr_improvement_db(x, noisy, wavelets.denoise(noisy, 360)) > 9
    True
    """
    x, fs = as_signal(x), as_rate(fs)
    method = one_of(method, "The denoising method", METHODS)
    if method == "wiener" and mode is not None:
        raise EcgError("Wiener shrinkage has no hard or soft mode. Pass method='heursure', say.")
    own_wavelet, own_level = {
        "wiener": (wiener.WAVELET, wiener.level_for(fs)),
        "fixed-form": (_PAPER_D_WAVELET, _PAPER_D_NOISY_LEVELS),
    }.get(method, (_PAPER_B_WAVELET, _PAPER_B_LEVEL))
    name = as_wavelet(own_wavelet if wavelet is None else wavelet)
    depth = as_count(own_level if level is None else level, "The level", 1, 40)
    check_depth(len(x), fs, name, depth)
    if noise_sd is not None:
        sd = as_number(noise_sd, "noise_sd", low=0)
    else:
        sd = white_noise_sd(x, fs, name) if method == "wiener" else estimate_noise_sd(x, name)
    mode = "soft" if mode is None else mode

    x, missing = bridge(x)
    if method == "wiener":
        y = wiener.wiener_shrinkage(x, sd, name, depth)
    elif method == "fixed-form":
        sd_at_360 = None if noise_sd is None and fs != _PAPER_D_RATE_HZ else sd
        y = _at_360_hz(x, fs, lambda z: _fixed_form(z, name, depth, mode, sd_at_360))
    else:
        y = _threshold_levels(
            x, fs, name, depth, mode, lambda d, gain: threshold(d, method, sd * gain)
        )
    return restore_gaps(y, missing)


def detrend(x: ArrayLike, fs: float) -> Signal:
    """Remove baseline wander as Yadu and Verma do: at 360 Hz, drop A8 and D8 of db6.

    That removes 0 to 1.4 Hz, which includes the fundamental of a resting heart rate and so bends
    the ST segment and the T wave. `filters.clean` does not. The result is at the rate of `x`.

    Parameters
    ----------
    x : array
        One lead, in mV. NaN marks a gap.
    fs : float
        The sampling rate in Hz.

    Returns
    -------
    array
        In mV, as long as `x`.

    Examples
    --------
    >>> from ecgteach import sample, wavelets
    >>> x = sample("mitdb-101").excerpt(0, 20).lead()
    >>> round(abs(float(wavelets.detrend(x + 5, 360).mean())), 1)
    0.0
    """
    x, missing = bridge(as_signal(x))
    fs = as_rate(fs)
    needed = int(np.ceil(_PAPER_D_SHORTEST * fs / _PAPER_D_RATE_HZ))
    require_length(x, needed, fs, "Paper D's de-trending")

    def trend(z: Signal) -> Signal:
        parts = decompose(z, _PAPER_D_RATE_HZ, _PAPER_D_WAVELET, _PAPER_D_LEVEL)
        return parts.approximation(_PAPER_D_LEVEL) + parts.detail(_PAPER_D_LEVEL)

    return restore_gaps(x - _at_360_hz(x, fs, trend), missing)


def _fixed_form(x: Signal, wavelet: str, level: int, mode: str, noise_sd: float | None) -> Signal:
    sd = estimate_noise_sd(x, wavelet) if noise_sd is None else noise_sd
    limit = threshold(x, "universal", sd)
    return _threshold_levels(
        x, _PAPER_D_RATE_HZ, wavelet, level, mode, lambda _, gain: limit * gain
    )


def _threshold_levels(
    x: Signal,
    fs: float,
    wavelet: str,
    level: int,
    mode: str,
    limit_for: Callable[[Signal, float], float],
) -> Signal:
    """Shrink every detail. `limit_for` gets a level's coefficients and its noise gain."""
    parts = decompose(x - x.mean(), fs, wavelet, level)
    removed = {
        j: d - shrink(d, limit_for(d, noise_gain(wavelet, j)), mode)
        for j, d in parts.detail_coefficients.items()
    }
    # Rebuilding what was removed, and subtracting it, gives the same as rebuilding what was kept.
    # It also spares the signal the Meyer filter's reconstruction error.
    nothing = np.zeros_like(parts.approximation_coefficients)
    noise = replace(parts, approximation_coefficients=nothing, detail_coefficients=removed)
    return x - noise.reconstruct()


def _at_360_hz(x: Signal, fs: float, process: Callable[[Signal], Signal]) -> Signal:
    """Resample to paper D's rate, process, and resample back."""
    require_ecg_rate(fs)
    z, rate_hz = resample(x, fs, _PAPER_D_RATE_HZ)
    return resample(process(z), rate_hz, fs)[0][: len(x)]
