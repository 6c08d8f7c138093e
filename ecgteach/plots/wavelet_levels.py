"""The levels of a discrete wavelet transform, its coefficients and its wavelets."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import ceil
from typing import Any

import numpy as np
import pywt
from matplotlib.axes import Axes

from ecgteach import wavelets
from ecgteach._inputs import Signal, as_number
from ecgteach.errors import EcgError
from ecgteach.plots import style
from ecgteach.plots.named import require_names
from ecgteach.wavelets.transform import as_wavelet

_CASCADE_LEVELS = 7  # 128 points to a step, which draws smoothly
_FADED = 0.005  # a tail below this share of the peak cannot be seen


def levels(
    parts: wavelets.Decomposition,
    title: str = "",
    *,
    span_s: tuple[float, float] | None = None,
    axes: Sequence[Axes] | None = None,
) -> None:
    """Draw the approximations on the left and the details on the right, each on its own scale.

    Parameters
    ----------
    parts : Decomposition
        From `wavelets.decompose`.
    title : str, optional
        Stands above the signal, in the top row.
    span_s : pair of floats, optional
        The first and the last time to show, in seconds. Without it, all is shown.
    axes : sequence of matplotlib Axes, optional
        Two for the signal and two for each level, row by row, in place of a new figure.
    """
    rows = parts.level + 1
    grid = style.new_axes(axes, 0.6 + 0.9 * rows, rows, 2, sharex=True)
    whole = parts.reconstruct()
    t, part = style.stretch(len(whole), parts.fs, span_s)
    panels = [(title or "Signal", whole), (title or "Signal", whole)]
    for j in range(1, rows):
        low_hz, high_hz = wavelets.band_hz(j, parts.fs)
        panels.append((f"A{j}: 0–{low_hz:.3g} Hz", parts.approximation(j)))
        panels.append((f"D{j}: {low_hz:.3g}–{high_hz:.3g} Hz", parts.detail(j)))
    for place, (ax, (label, y)) in enumerate(zip(grid, panels, strict=True)):
        ax.plot(t, y[part], color=style.RAW if place < 2 else style.CLEAN, linewidth=0.9)
        ax.set_xlim(t[0], t[-1])
        style.dress(ax, style.TIME if place >= len(grid) - 2 else "", "mV")
        ax.set_title(label, loc="left", fontsize=style.FONT_PT, pad=2, parse_math=False)


def multiresolution(
    signals: Mapping[str, wavelets.Decomposition],
    *,
    span_s: tuple[float, float] | None = None,
    axes: Sequence[Axes] | None = None,
) -> None:
    """Draw each signal's approximations beside its details, all on one scale (lesson 05).

    Parameters
    ----------
    signals : dict of Decomposition
        What `wavelets.decompose` gave for each signal, by title. They go two to a row.
    span_s : pair of floats, optional
        The start and end of the part to show, in seconds.
    axes : sequence of matplotlib Axes, optional
        Two axes for each signal, in place of a new figure.

    Examples
    --------
    >>> from ecgteach import plots, simulate, wavelets
    >>> x = simulate.ecg(3, 360).lead()
    >>> plots.multiresolution({"Simulated": wavelets.decompose(x, 360, "db4", 5)})
    """
    require_names(signals, "title: wavelets.decompose(...)")
    across = min(2, len(signals))
    rows = ceil(len(signals) / across)
    grid = style.new_axes(axes, 5.2 if rows == 1 else 3.7 * rows, rows, 2 * across)
    for (title, parts), left, right in zip(signals.items(), grid[::2], grid[1::2], strict=False):
        whole, depths = parts.reconstruct(), range(1, parts.level + 1)
        t, part = style.stretch(len(whole), parts.fs, span_s)
        approximations, details = {"x": whole[part]}, {"x": whole[part]}
        for j in depths:
            low_hz, high_hz = wavelets.band_hz(j, parts.fs)
            bands = [f"\n{a:.3g}–{b:.3g} Hz" for a, b in ((0, low_hz), (low_hz, high_hz))]
            approximations[f"A{j}{bands[0] * (across == 1)}"] = parts.approximation(j)[part]
            details[f"D{j}{bands[1] * (across == 1)}"] = parts.detail(j)[part]
        _stack(left, t, approximations, style.CLEAN, title)
        _stack(right, t, details, style.NOISE, "")
    for ax in grid[2 * len(signals) :]:
        ax.set_visible(False)


def _stack(ax: Axes, t: Signal, rows: dict[str, Signal], colour: str, title: str) -> None:
    """Draw the signal, which comes first, and its parts below it. A bar gives the scale."""
    whole = next(iter(rows.values()))
    low, high = style.limits(whole - np.nanmedian(whole), margin=0.03)
    zeros = -(high - low) * np.arange(len(rows))
    for zero, y in zip(zeros, rows.values(), strict=True):
        ink = style.RAW_ALONE if y is whole else colour
        ax.plot(t, zero + y - np.nanmedian(y), color=ink, linewidth=0.9)
    ax.set(xlim=(t[0], t[-1]), ylim=(zeros[-1] - (high - low) / 2, high))
    ax.set_yticks(zeros, list(rows))
    ax.locator_params("x", nbins=3)
    style.dress(ax, style.TIME, "", title)
    if title:
        bar_mv = 10 ** np.floor(np.log10(high - low))
        ax.plot([t[-1], t[-1]], [0, bar_mv], color=style.REFERENCE, linewidth=2, clip_on=False)
        ax.set_ylabel(f"Amplitude (bar: {bar_mv:g} mV)", fontsize=style.FONT_PT)


def wavelet_shapes(
    names: Sequence[str], *, scaling: bool = False, axes: Sequence[Axes] | None = None
) -> None:
    """Draw the wavelets that a signal is rebuilt from (lesson 05).

    Parameters
    ----------
    names : sequence of str
        PyWavelets names, such as "db4".
    scaling : bool, optional
        True adds each one's scaling function.
    axes : sequence of matplotlib Axes, optional
        Axes in rows of three, in place of a new figure.

    Examples
    --------
    >>> from ecgteach import plots
    >>> plots.wavelet_shapes(["haar", "db2"], scaling=True)
    """
    names = [names] if isinstance(names, str) else list(names)
    if not names:
        raise EcgError('There is nothing to draw. Pass some names, such as ["haar", "db4"].')
    columns = min(3, len(names))
    rows = ceil(len(names) / columns)
    grid = style.new_axes(axes, 0.5 + 1.8 * rows, rows, columns)
    for place, (ax, name) in enumerate(zip(grid, names, strict=False)):
        t, psi = mother_wavelet(name)
        if scaling:
            *_, phi, _, all_t = pywt.Wavelet(as_wavelet(name)).wavefun(level=_CASCADE_LEVELS)
            shown = np.abs(phi) > _FADED * np.abs(phi).max()
            part = slice(max(0, shown.argmax() - 1), len(phi) + 1 - shown[::-1].argmax())
            ax.plot(all_t[part], phi[part], label="scaling function φ", color=style.CLEAN, lw=2.4)
        ax.plot(t, psi, color=style.NOISE, linewidth=1.2, label="wavelet ψ")
        ax.locator_params(nbins=3, integer=True)
        xlabel = "Time (in steps of one level)" if place >= len(names) - columns else ""
        style.dress(ax, xlabel, "Height (no unit)" if place % columns == 0 else "", name)
    if scaling:
        look: dict[str, Any] = {"ncols": 2, "frameon": False, "fontsize": style.FONT_PT + 1}
        grid[0].figure.legend(handles=grid[0].lines[:], loc="outside upper center", **look)
    for ax in grid[len(names) :]:
        ax.set_visible(False)


def mother_wavelet(name: str) -> tuple[Signal, Signal]:
    """Return times and values of the wavelet that a signal is rebuilt from, ends trimmed."""
    *_, psi, t = pywt.Wavelet(as_wavelet(name)).wavefun(level=_CASCADE_LEVELS)
    alive = np.flatnonzero(np.abs(psi) > _FADED * np.abs(psi).max())
    part = slice(max(0, alive[0] - 1), alive[-1] + 2)
    return t[part], psi[part]


def coefficients(
    parts: wavelets.Decomposition,
    limit: float,
    *,
    span_s: tuple[float, float] | None = None,
    axes: Sequence[Axes] | None = None,
) -> None:
    """Draw the detail coefficients of each level, and colour those beyond ±`limit` (lesson 06).

    Parameters
    ----------
    parts : Decomposition
        From `wavelets.decompose`.
    limit : float
        The threshold, in mV.
    span_s : pair of floats, optional
        The first and the last time to show, in seconds. Without it, all is shown.
    axes : sequence of matplotlib Axes, optional
        One for each level, in place of a new figure.
    """
    limit = as_number(limit, "The threshold", low=0)
    grid = style.new_axes(axes, 0.6 + 0.85 * parts.level, parts.level, sharex=True, sharey=True)
    t, _ = style.stretch(len(parts.reconstruct()), parts.fs, span_s)
    half_filter = pywt.Wavelet(parts.wavelet).dec_len / 2
    for ax, (j, d) in zip(grid, parts.detail_coefficients.items(), strict=True):
        # Coefficient k sits at the middle of the samples that it was computed from.
        at_s = (2**j * np.arange(len(d)) + (2**j - 1) * (1.5 - half_filter)) / parts.fs
        shown = (at_s >= t[0]) & (at_s <= t[-1])
        for chosen, colour, label in (
            (np.abs(d) <= limit, style.RAW, "set to zero"),
            (np.abs(d) > limit, style.CLEAN, "kept"),
        ):
            ax.vlines(at_s[shown & chosen], 0, d[shown & chosen], colour, lw=1.3, label=label)
        ax.hlines([-limit, limit], t[0], t[-1], style.LIMIT, "--", lw=1, label="threshold")
        ax.set_xlim(t[0], t[-1])
        style.dress(ax, style.TIME if ax is grid[-1] else "", f"d{j} (mV)")
    style.legend(grid[0])
