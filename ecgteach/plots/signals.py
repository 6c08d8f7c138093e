"""Signals against time."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ecgteach._inputs import Signal, as_count, as_rate, as_signal, one_of
from ecgteach.errors import EcgError
from ecgteach.plots import style
from ecgteach.plots.named import require_names

Roles = Mapping[str, ArrayLike]

_LEGEND = {"raw": "input", "noise": "noise", "reference": "original", "clean": "output"}


def trace(
    x: ArrayLike | Roles,
    fs: float,
    title: str = "",
    *,
    span_s: tuple[float, float] | None = None,
    ax: Axes | None = None,
) -> None:
    """Draw one signal, or several on top of each other.

    Several are given by role, which sets the colour: {"raw": ..., "clean": ..., "reference": ...,
    "noise": ...}. The legend calls the first three input, output and original.

    Parameters
    ----------
    x : array, or dict of arrays
        One signal in mV, or several by their roles.
    fs : float
        The sampling rate in Hz.
    title : str, optional
        Stands above the picture.
    span_s : pair of floats, optional
        The first and the last time to show, in seconds. Without it, all is shown.
    ax : matplotlib Axes, optional
        Where to draw. Without it, a new figure is made.
    """
    (ax,) = style.new_axes(ax, 2.7)
    times = _draw_roles(ax, x, fs, span_s)
    ax.set_xlim(_first_and_last(times))
    if len(times) > 1:
        style.legend(ax)
    style.dress(ax, style.TIME, style.AMPLITUDE, title)


def panels(
    signals: Mapping[str, ArrayLike | Roles],
    fs: float | Sequence[float],
    *,
    span_s: tuple[float, float] | None = None,
    same_scale: bool = True,
    axes: Sequence[Axes] | None = None,
) -> None:
    """Draw one panel for each title in `signals`, as `trace` would. Each may have its own `fs`.

    Parameters
    ----------
    signals : dict of arrays, or dict of dicts of arrays
        By the title of each panel: a signal in mV, or several by their roles, as for `trace`.
    fs : float, or sequence of floats
        The sampling rate in Hz, or one for each panel.
    span_s : pair of floats, optional
        The first and the last time to show, in seconds. Without it, all is shown.
    same_scale : bool, optional
        Whether the panels share one voltage axis.
    axes : sequence of matplotlib Axes, optional
        One for each panel, in place of a new figure.
    """
    require_names(signals, "title: signal")
    count = len(signals)
    rates = np.ravel(fs).tolist() * (1 if np.ndim(fs) else count)
    if len(rates) != count:
        raise EcgError("Pass {title: signal, ...}, and one sampling rate, or one for each signal.")
    height_in = 0.5 + count * (1.6 if count <= 3 else 1.15)
    rows = style.new_axes(axes, height_in, count, sharex=True, sharey=same_scale)
    explained, times = None, []
    for ax, (title, x), rate in zip(rows, signals.items(), rates, strict=True):
        times += _draw_roles(ax, x, rate, span_s)
        if isinstance(x, Mapping) and len(x) > 1 and set(x) != explained:
            style.legend(ax)
            explained = set(x)
        style.dress(ax, style.TIME if ax is rows[-1] else "", "mV", title)
    for ax in rows:
        ax.set_xlim(_first_and_last(times))


def samples(
    x: ArrayLike,
    fs: float,
    every: int,
    *,
    span_s: tuple[float, float] | None = None,
    ax: Axes | None = None,
) -> None:
    """Draw a signal, and what is left of it when only one sample in `every` is kept (lesson 01).

    Parameters
    ----------
    x : array
        One lead in mV.
    fs : float
        The sampling rate in Hz.
    every : int
        The step between kept samples, so that the new rate is `fs / every`.
    span_s : pair of floats, optional
        The first and the last time to show, in seconds. Without it, all is shown.
    ax : matplotlib Axes, optional
        Where to draw. Without it, a new figure is made.
    """
    x, fs, every = as_signal(x), as_rate(fs), as_count(every, "every")
    (ax,) = style.new_axes(ax, 2.9)
    t, part = style.stretch(len(x), fs, span_s)
    kept = slice(-part.start % every, None, every)
    ax.plot(t, x[part], label=f"sampled at {fs:g} Hz", **style.LINES["reference"])
    ax.plot(
        t[kept], x[part][kept], "o-", ms=4, label=f"at {fs / every:g} Hz", **style.LINES["clean"]
    )
    ax.set_xlim(t[0], t[-1])
    style.dress(ax, style.TIME, style.AMPLITUDE)
    style.legend(ax)


def curves(
    x: ArrayLike,
    ys: Mapping[str, ArrayLike],
    xlabel: str,
    ylabel: str,
    title: str = "",
    *,
    ax: Axes | None = None,
) -> None:
    """Draw named curves over one x axis. Put the units in the labels.

    Parameters
    ----------
    x : array
        The values along the horizontal axis, in the unit that `xlabel` names.
    ys : dict of arrays
        Each curve's values, as many as `x` has, by its name in the legend.
    xlabel : str
        What the horizontal axis shows, with its unit.
    ylabel : str
        What the vertical axis shows, with its unit.
    title : str, optional
        Stands above the picture.
    ax : matplotlib Axes, optional
        Where to draw. Without it, a new figure is made.
    """
    require_names(ys, "name: values")
    x = as_signal(x, "x")
    (ax,) = style.new_axes(ax, 3.0)
    for (label, values), look in zip(ys.items(), cycle(style.SERIES)):
        y = as_signal(values, label)
        if len(y) != len(x):
            raise EcgError(f"{label} has {len(y)} values and x has {len(x)}. Make them alike.")
        ax.plot(x, y, label=label, marker="o" if len(x) <= 20 else "", markersize=4, **look)
    if np.all(x % 1 == 0):  # a count has no ticks at halves
        ax.locator_params("x", integer=True)
    style.dress(ax, xlabel, ylabel, title)
    if len(ys) > 1:
        style.legend(ax, beside=True)


def _draw_roles(
    ax: Axes, x: ArrayLike | Roles, fs: float, span_s: tuple[float, float] | None
) -> list[Signal]:
    """Draw each signal in the colour of its role, and return the times of each."""
    given = x if isinstance(x, Mapping) else {"raw": x}
    require_names(given, "role: signal")
    times = []
    roles = {one_of(role, "A signal's role", style.LINES): given[role] for role in given}
    for role in (role for role in style.LINES if role in roles):
        signal = as_signal(roles[role])
        t, part = style.stretch(len(signal), as_rate(fs), span_s)
        (line,) = ax.plot(t, signal[part], label=_LEGEND[role], **style.LINES[role])
        if list(roles) == ["raw"]:
            line.set_color(style.RAW_ALONE)
        times.append(t)
    return times


def _first_and_last(times: list[Signal]) -> tuple[float, float]:
    """Signals may differ in length, and a short one must not crop a long one."""
    return min(t[0] for t in times), max(t[-1] for t in times)
