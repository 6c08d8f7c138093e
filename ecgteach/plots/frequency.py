"""Spectra, and filters seen in time, in frequency and in the z-plane."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike, NDArray
from scipy import signal

from ecgteach import spectra
from ecgteach._inputs import Signal, as_rate, as_samples, as_signal
from ecgteach.errors import EcgError
from ecgteach.plots import style
from ecgteach.plots.named import require_names

Points = NDArray[np.complex128]

POWER_DENSITY = "Power (dB re 1 mV²/Hz)"
REAL, IMAGINARY = "Real part of z", "Imaginary part of z"
UNIT_CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 721))
_ROOT: dict[str, Any] = {"linestyle": "", "markersize": 8, "markeredgewidth": 1.6, "zorder": 3}
ZEROS: dict[str, Any] = _ROOT | {"marker": "o", "color": style.CLEAN, "fillstyle": "none"}
POLES: dict[str, Any] = _ROOT | {"marker": "x", "color": style.NOISE}
_UNSTABLE = "#ededed"
_RANGE_DB = 75
_SLOPE_STEP = 1e-7  # of the sampling rate: far finer than any bend of a filter's phase


def spectrum(
    signals: Mapping[str, ArrayLike],
    fs: float,
    title: str = "",
    *,
    reference: ArrayLike | None = None,
    log_frequency: bool = False,
    window_s: float = 4.0,
    ax: Axes | None = None,
) -> None:
    """Draw the power spectra of named signals. The ECG's, as `reference`, is shaded behind them.

    Parameters
    ----------
    signals : dict of arrays
        Each signal in mV, by its name in the legend.
    fs : float
        The sampling rate in Hz.
    title : str, optional
        Stands above the picture.
    reference : array, optional
        An ECG in mV, at the same sampling rate.
    log_frequency : bool, optional
        Whether the frequency axis is logarithmic, which spreads out the slow waves.
    window_s : float, optional
        The length of Welch's segments in seconds. Longer ones resolve more, and scatter more.
    ax : matplotlib Axes, optional
        Where to draw. Without it, a new figure is made.
    """
    if reference is None or not isinstance(signals, Mapping):  # the reference may stand alone
        require_names(signals, "label: signal")
    (ax,) = style.new_axes(ax, 3.1)
    tops = []
    if reference is not None:
        f, power = spectra.power_density(reference, fs, window_s=window_s)
        tops.append(style.decibels(power).max())
        ax.fill_between(f[1:], -400, style.decibels(power[1:]), color="#d9d9d9", lw=0, label="ECG")
    for (label, x), look in zip(signals.items(), cycle(style.SERIES)):
        f, power = spectra.power_density(x, fs, window_s=window_s)
        tops.append(style.decibels(power).max())
        ax.plot(f[1:], style.decibels(power[1:]), label=label, linewidth=1.1, **look)
    if log_frequency:
        style.log_frequency(ax)
    ax.set(xlim=(f[1] if log_frequency else 0, f[-1]), ylim=(max(tops) - _RANGE_DB, max(tops) + 5))
    style.dress(ax, style.FREQUENCY, POWER_DENSITY, title)
    if len(tops) > 1:
        style.legend(ax, beside=True)


def response(
    designs: Mapping[str, ArrayLike],
    fs: float,
    title: str = "",
    *,
    span_hz: tuple[float, float] | None = None,
    floor_db: float | None = -100,
    ax: Axes | None = None,
) -> None:
    """Draw the gain of named filters, each given as FIR taps or as second-order sections.

    Parameters
    ----------
    designs : dict of arrays
        FIR taps or second-order sections, by their name in the legend.
    fs : float
        The sampling rate in Hz.
    title : str, optional
        Stands above the picture.
    span_hz : pair of floats, optional
        The lowest and highest frequency to draw, in Hz. The default is 0 Hz to the Nyquist
        frequency.
    floor_db : float, optional
        The lowest gain to show, in dB. With None the gain is drawn as a plain factor.
    ax : matplotlib Axes, optional
        Where to draw. Without it, a new figure is made.
    """
    require_names(designs, "name: filter")
    fs = as_rate(fs)
    low_hz, high_hz = span_hz or (0, fs / 2)
    f = np.linspace(low_hz, high_hz, 2401)
    (ax,) = style.new_axes(ax, 3.0)
    for (label, design), look in zip(designs.items(), cycle(style.SERIES)):
        gain = np.abs(frequency_response(design, f, fs))
        ax.plot(
            f, gain if floor_db is None else style.decibels(gain**2), label=label, lw=1.2, **look
        )
    ax.set(xlim=(low_hz, high_hz), ylim=(-0.03, 1.18) if floor_db is None else (floor_db, 5))
    style.dress(ax, style.FREQUENCY, "Gain (factor)" if floor_db is None else "Gain (dB)", title)
    if len(designs) > 1:
        style.legend(ax, beside=True)


def taps(h: ArrayLike, title: str = "", *, ax: Axes | None = None) -> None:
    """Draw the taps of a filter, counted from its centre (lesson 03).

    Parameters
    ----------
    h : array
        The taps of an FIR filter, which have no unit.
    title : str, optional
        Stands above the picture.
    ax : matplotlib Axes, optional
        Where to draw. Without it, a new figure is made.
    """
    h = as_signal(h, "The filter h")
    n = np.arange(len(h)) - (len(h) - 1) / 2
    (ax,) = style.new_axes(ax, 2.5)
    ax.vlines(n, 0, h, colors=style.CLEAN, linewidth=1)
    ax.plot(n, h, "o", color=style.CLEAN, markersize=3)
    style.dress(ax, "n (samples from the centre)", "h[n] (factor)", title)


def pole_zero(sections: ArrayLike, title: str = "", *, ax: Axes | None = None) -> None:
    """Draw the zeros and poles of second-order sections, with the unit circle.

    Parameters
    ----------
    sections : array
        Rows of [b0, b1, b2, 1, a1, a2], as from `filters.notch_sections`.
    title : str, optional
        Stands above the picture.
    ax : matplotlib Axes, optional
        Where to draw. Without it, a new figure is made.
    """
    zeros, poles = roots(sections)
    (ax,) = style.new_axes(ax, 3.6)
    ax.plot(UNIT_CIRCLE.real, UNIT_CIRCLE.imag, **style.LINES["raw"])
    ax.plot(zeros.real, zeros.imag, label="zeros", **ZEROS)
    ax.plot(poles.real, poles.imag, label="poles", **POLES)
    reach = 0.2 + np.abs([1, *zeros, *poles]).max()
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    style.dress(ax, REAL, IMAGINARY, title)
    style.legend(ax, beside=True)


def roots(sections: ArrayLike) -> tuple[Points, Points]:
    """Return the zeros and the poles of second-order sections."""
    rows = _as_sections(sections)
    zeros, poles = ([np.roots(p) for p in half] for half in (rows[:, :3], rows[:, 3:]))
    return np.concatenate(zeros).astype(complex), np.concatenate(poles).astype(complex)


def frequency_response(design: ArrayLike, f: Signal, fs: float) -> Points:
    """Return the complex response at `f`, in Hz, of FIR taps or of second-order sections."""
    values = as_samples(design, "A filter")
    if values.ndim == 1:
        return signal.freqz(values, worN=f, fs=fs)[1]
    return signal.sosfreqz(_as_sections(values), f, fs=fs)[1]


def group_delay_s(design: ArrayLike, f: Signal, fs: float) -> Signal:
    """Return the slope of the phase. SciPy's own routine takes no second-order sections."""
    step_hz = _SLOPE_STEP * fs
    here, above = frequency_response(design, np.concatenate([f, f + step_hz]), fs).reshape(2, -1)
    return -np.angle(above * here.conj()) / (2 * np.pi * step_hz)


def shade_unstable(ax: Axes) -> None:
    """Draw the unit circle, and shade what lies outside it."""
    ax.set_facecolor(_UNSTABLE)
    ax.fill(UNIT_CIRCLE.real, UNIT_CIRCLE.imag, fc="white", ec=style.RAW_ALONE, lw=1, zorder=0.4)


def _as_sections(sections: ArrayLike) -> Signal:
    rows = as_samples(sections, "sections")
    if rows.ndim != 2 or rows.shape[1] != 6:
        raise EcgError("Pass rows of six coefficients, as filters.notch_sections returns them.")
    if len(rows) == 2 and np.any(rows[:, 3] != 1):  # b and a of order 5 have this shape too
        raise EcgError("This looks like (b, a). Turn it into sections with signal.tf2sos(b, a).")
    return rows
