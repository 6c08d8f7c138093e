"""How strong the white noise is, even after a low-pass has removed the top of it (lesson 06).

Wavelet denoisers read the noise from the finest level, where the ECG has least. But a low-pass,
such as that of `filters.clean`, empties that level and leaves the noise in all the others. So we
look at the spectrum between the beats, and if it ends in a cliff we read the noise below the cliff.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, signal

from ecgteach._inputs import Signal
from ecgteach.wavelets.thresholds import estimate_noise_sd

_FRAME_S = 0.2  # fits between two QRS complexes, and gives a value every 5 Hz
_MOST_FRAMES = 300  # enough to know the power at each frequency to about 13%
_QUIET_SHARE = 0.2  # so many of the frames miss every QRS complex, even at 180 bpm
_LOWEST_EDGE_HZ = 30  # no ECG is low-passed below this, and lower down P and T pass for noise
# What a low-pass leaves of white noise, as ratios of power: a level octave, then a fall of 10 dB
# within half an octave, and 25 dB by the Nyquist frequency. The ECG's own spectrum falls as fast,
# but is not level first, and ends on the recorder's noise.
_LEVEL_WITHIN = 2
_CLIFF_WIDTH = np.sqrt(2)
_CLIFF_DEPTH = 10
_STOP_BAND_DEPTH = 300


def white_noise_sd(x: Signal, fs: float, wavelet: str) -> float:
    """Return the SD that the white noise in `x` had before any low-pass. Gaps are left out."""
    if fs / 2 > _CLIFF_WIDTH * _LOWEST_EDGE_HZ and len(frames := _live_frames(x, fs)):
        variance = _level_below_cliff(*_quiet_spectrum(frames, fs))
        if variance is not None:
            return float(np.sqrt(variance))
    return estimate_noise_sd(x, wavelet)


def _level_below_cliff(f: Signal, power: Signal) -> float | None:
    """Return the power in the first level octave that ends in a cliff, if there is one."""
    stop_band = power[-2:].max()
    if power[f >= _LOWEST_EDGE_HZ / 2].max() <= _STOP_BAND_DEPTH * stop_band:
        return None
    for edge_hz in f[(f >= _LOWEST_EDGE_HZ) & (_CLIFF_WIDTH * f < f[-1])]:
        # Quartiles pass over a line of hum, and over the notch that removed one.
        low, high = np.quantile(power[(f >= edge_hz / 2) & (f <= edge_hz)], [0.25, 0.75])
        beyond = power[f >= _CLIFF_WIDTH * edge_hz].max()
        if low > max(high / _LEVEL_WITHIN, _CLIFF_DEPTH * beyond, _STOP_BAND_DEPTH * stop_band):
            return float(low)
    return None


def _live_frames(x: Signal, fs: float) -> Signal:
    """Return frames from all along `x`, one to a row, without those that are missing or flat."""
    length = round(_FRAME_S * fs)
    if len(x) < length:
        return np.empty((0, length))
    frames = sliding_window_view(x, length)[:: max(length // 4, len(x) // _MOST_FRAMES)]
    swing = np.nan_to_num(np.ptp(frames, axis=1))
    return frames[swing > 1e-9 * swing.max()]


def _quiet_spectrum(frames: Signal, fs: float) -> tuple[Signal, Signal]:
    """Return frequencies, and at each the variance of white noise as strong as the quiet frames."""
    window = signal.windows.hann(frames.shape[1], sym=False)
    power = np.abs(fft.rfft(frames * window)) ** 2 / np.sum(window**2)
    # The power of Gaussian noise at one frequency is exponentially distributed, so a share q of
    # the frames lies below -ln(1 - q) times the mean.
    quiet = np.sort(power, axis=0)[int(_QUIET_SHARE * len(frames))]
    return fft.rfftfreq(len(window), 1 / fs), quiet / -np.log(1 - _QUIET_SHARE)
