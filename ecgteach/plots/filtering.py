"""What a filter does besides its gain: its window, its phase, its poles, and a beat's shape."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from scipy import signal

from ecgteach import metrics
from ecgteach._inputs import Positions, Signal, as_positions, as_rate, as_signal
from ecgteach.errors import EcgError
from ecgteach.plots import frequency, style
from ecgteach.plots.named import require_names

POINTER: dict[str, Any] = {"arrowstyle": "->", "color": style.RAW_ALONE, "linewidth": 0.9}
_LOBES_SHOWN = 8  # of a rectangular window, on each side
_LEAST_GAIN = 0.01  # below this so little passes that its phase is of no interest
_BEAT_S = (-0.25, 0.45)
_PR_SEGMENT_S, _ST_S = (-0.08, -0.06), 0.1  # from R, where `metrics.st_level` reads them
_QRS_S = 0.08  # on each side of R


def window_spectra(
    windows: Mapping[str, ArrayLike], fs: float, *, axes: Sequence[Axes] | None = None
) -> None:
    """Draw windows beside their own spectra, and name the lobes of the first (lesson 03).

    Parameters
    ----------
    windows : dict of arrays
        The weights of each window, by its name.
    fs : float
        The sampling rate in Hz.
    axes : sequence of matplotlib Axes, optional
        Two axes to draw on. Without them there is a new figure.

    Examples
    --------
    >>> from ecgteach import filters, plots
    >>> plots.window_spectra({"β = 5.7": filters.kaiser_window(51, 5.7)}, 360)
    """
    require_names(windows, "name: weights")
    fs, weights = as_rate(fs), [as_signal(w, name) for name, w in windows.items()]
    in_time, in_frequency = style.new_axes(axes, 3.3, 1, 2, width_ratios=[1, 2])
    f = np.linspace(-1, 1, 1601) * min(fs / 2, _LOBES_SHOWN * fs / len(weights[0]))
    levels_db = [
        style.decibels(np.abs(frequency.frequency_response(w / w.sum(), f, fs)) ** 2)
        for w in weights
    ]
    for name, w, level_db, look in zip(windows, weights, levels_db, cycle(style.SERIES)):
        n = np.arange(len(w)) - (len(w) - 1) / 2
        in_time.plot([n[0], *n, n[-1]], [0, *w, 0], **look)
        in_frequency.plot(f, level_db, label=name, **look)

    tops = signal.argrelmax(levels_db[0])[0]
    named = [("main lobe", len(f) // 2, -0.55)]
    named += [("side lobes", top, 0.45) for top in tops[f[tops] > 0][1:3]]
    for text, top, across in named:
        at = f[top], levels_db[0][top]
        in_frequency.annotate(text, at, (across * f[-1], 3), arrowprops=POINTER, va="center")
    in_frequency.set(xlim=(f[0], f[-1]), ylim=(-100, 9))
    in_time.locator_params(nbins=3)
    style.dress(in_time, "n (samples from the centre)", "w[n] (factor)", "The window")
    style.dress(in_frequency, style.FREQUENCY, "|W| (dB from its peak)", "Its spectrum")
    style.legend(in_frequency, beside=True)


def phase(
    designs: Mapping[str, ArrayLike],
    fs: float,
    *,
    span_hz: tuple[float, float] | None = None,
    centred: bool = False,
    group_delay: bool = False,
    axes: Sequence[Axes] | None = None,
) -> None:
    """Draw the gain and the unwrapped phase of filters, side by side (lessons 03 and 12).

    The phase is left out where the gain is under 1%.

    Parameters
    ----------
    designs : dict of arrays
        FIR taps or second-order sections, by name.
    fs : float
        The sampling rate in Hz.
    span_hz : pair of floats, optional
        The lowest and highest frequency to draw. The default is 0 Hz to the Nyquist frequency.
    centred : bool, optional
        Take the delay of (taps - 1) / 2 samples out of each FIR filter, as `apply_fir` does.
    group_delay : bool, optional
        Add a panel of the group delay, in ms.
    axes : sequence of matplotlib Axes, optional
        Two axes to draw on, or three with `group_delay`. Without them there is a new figure.

    Examples
    --------
    >>> from ecgteach import filters, plots
    >>> plots.phase({"notch": filters.notch_sections(50, 5, 360)}, 360, group_delay=True)
    """
    require_names(designs, "name: filter")
    fs = as_rate(fs)
    low_hz, high_hz = span_hz or (0, fs / 2)
    f = np.linspace(low_hz, high_hz, 1201)
    labels = [("Gain (factor)", "Gain"), ("Phase (degrees)", "Phase"), ("ms", "Group delay")]
    panels = style.new_axes(axes, 3.0, 1, 3 if group_delay else 2)
    for (name, design), look in zip(designs.items(), cycle(style.SERIES)):
        response = frequency.frequency_response(design, f, fs)
        removed_s = (np.size(design) - 1) / 2 / fs if centred and np.ndim(design) == 1 else 0
        response = response * np.exp(2j * np.pi * f * removed_s)
        passed = np.where(np.abs(response) > _LEAST_GAIN, 1, np.nan)
        delay_ms = 1000 * (frequency.group_delay_s(design, f, fs) - removed_s)
        curves = np.abs(response), passed * _unwrapped_deg(response), passed * delay_ms
        for ax, curve in zip(panels, curves, strict=False):
            ax.plot(f, curve.round(6), label=name, linewidth=1.6, **look)
    for ax, (unit, title) in zip(panels, labels, strict=False):
        ax.set_xlim(f[0], f[-1])
        ax.locator_params(nbins=5)
        style.dress(ax, style.FREQUENCY, unit, title)
    for ax in panels[::2]:  # the gain, and any group delay, are read from zero
        ax.set_ylim(style.limits(np.array([0, *ax.dataLim.intervaly]), margin=0.04))
    style.legend(panels[-1], beside=True)


def poles(named: Mapping[str, ArrayLike], *, axes: Sequence[Axes] | None = None) -> None:
    """Draw sets of poles close up, on one scale, with the unstable region shaded (lesson 12).

    Parameters
    ----------
    named : dict of arrays
        Complex poles, by the title of their panel.
    axes : sequence of matplotlib Axes, optional
        One axes for each set. Without them there is a new figure.

    Examples
    --------
    >>> from ecgteach import plots
    >>> plots.poles({"stable": [0.98 + 0.01j, 0.98 - 0.01j], "unstable": [1.01]})
    """
    require_names(named, "title: poles")
    sets = [np.ravel(np.asarray(points, complex)) for points in named.values()]
    every = np.concatenate(sets)
    if not len(every) or not np.isfinite(every).all():
        raise EcgError("The poles must be finite complex numbers, as np.roots(a) returns them.")
    left, right = every.real.min(), every.real.max()
    reach = 1.25 * max((right - left) / 2, np.abs(every.imag).max(), np.abs(1 - abs(every)).min())
    square = np.array([-1, 1]) * (reach or 1)
    panels = style.new_axes(axes, 3.7, 1, len(sets))
    for ax, title, points in zip(panels, named, sets, strict=True):
        frequency.shade_unstable(ax)
        ax.plot(points.real, points.imag, **frequency.POLES)
        ax.set(xlim=(left + right) / 2 + square, ylim=square, aspect="equal")
        ax.locator_params(nbins=5)
        style.dress(ax, frequency.REAL, frequency.IMAGINARY, title, grid=False)
        ax.text(0.98, 0.97, "unstable", transform=ax.transAxes, ha="right", va="top")


def distortion(
    x: ArrayLike,
    outputs: Mapping[str, ArrayLike],
    fs: float,
    beats: ArrayLike,
    *,
    axes: Sequence[Axes] | None = None,
) -> None:
    """Draw the median beat before and after each filter, with their PR segments level.

    The voltage axis fits the P wave, the ST segment and the T wave, so a tall QRS complex runs off
    it. Each panel gives the change of `metrics.st_level`.

    Parameters
    ----------
    x : array
        The signal before filtering, in mV.
    outputs : dict of arrays
        The filtered signals, by the title of their panel.
    fs : float
        The sampling rate in Hz.
    beats : array
        The sample positions of the R peaks.
    axes : sequence of matplotlib Axes, optional
        One axes for each output. Without them there is a new figure.

    Examples
    --------
    >>> from ecgteach import filters, plots, simulate
    >>> record = simulate.ecg(10, 360)
    >>> x = record.lead()
    >>> plots.distortion(x, {"Cleaned": filters.clean(x, 360)}, 360, record.beats)
    """
    require_names(outputs, "title: signal")
    x, fs = as_signal(x), as_rate(fs)
    beats = as_positions(beats, "beats", len(x))
    st_before = metrics.st_level(x, fs, beats)
    t, before = _median_beat(x, fs, beats)
    slow_waves = [before[np.abs(t) > _QRS_S]]
    panels = style.new_axes(axes, 3.4, 1, len(outputs), sharey=True)
    for ax, (title, output) in zip(panels, outputs.items(), strict=True):
        y = as_signal(output, title)
        after, moved = _median_beat(y, fs, beats)[1], metrics.st_level(y, fs, beats) - st_before
        slow_waves.append(after[np.abs(t) > _QRS_S])
        ax.plot(t, before, label="input", **style.LINES["reference"])
        ax.plot(t, after, label="output", color=style.CLEAN, linewidth=1.6)
        ax.fill_between(t, before, after, color=style.NOISE, alpha=0.25, linewidth=0)
        at, text = (_ST_S, np.interp(_ST_S, t, after)), f"ST moved by\n{moved:+z.3f} mV"
        text = text.replace("-", "−")
        ax.annotate(text, at, (0.56, 0.85), textcoords="axes fraction", arrowprops=POINTER)
        ax.set_xlim(t[0], t[-1])
        ax.locator_params(nbins=4)
        unit = "Above the PR segment (mV)" if ax is panels[0] else ""
        style.dress(ax, "Time from R (s)", unit, title)
    for ax in panels:
        ax.set_ylim(style.limits(*slow_waves, margin=0.6))
    panels[0].legend(loc="lower right", frameon=False, fontsize=style.FONT_PT)


def pr_levels(x: Signal, fs: float, beats: Positions) -> Signal:
    """Return the level of the PR segment of each beat."""
    return _around(x, fs, beats, _PR_SEGMENT_S)[1].mean(axis=1)


def _median_beat(x: Signal, fs: float, beats: Positions) -> tuple[Signal, Signal]:
    t, rows = _around(x, fs, beats, _BEAT_S)
    return t, np.nanmedian(rows - pr_levels(x, fs, beats)[:, np.newaxis], axis=0)


def _around(
    x: Signal, fs: float, beats: Positions, span_s: tuple[float, float]
) -> tuple[Signal, Signal]:
    """Return the times from R, and a row of samples for each beat."""
    offsets = np.arange(round(span_s[0] * fs), round(span_s[1] * fs) + 1)
    return offsets / fs, x.take(beats[:, np.newaxis] + offsets, mode="clip")


def _unwrapped_deg(response: frequency.Points) -> Signal:
    """Count whole turns from the end of the span at which the filter passes more."""
    step = 1 if abs(response[0]) >= abs(response[-1]) else -1
    return np.degrees(np.unwrap(np.angle(response[::step])))[::step]
