"""Spectrograms, scalograms, and the levels of a wavelet decomposition."""

from collections.abc import Sequence
from math import ceil

import numpy as np
import pywt
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ecgteach import spectra, wavelets
from ecgteach._gaps import bridge
from ecgteach._inputs import Signal, as_number, as_rate, as_signal
from ecgteach.plots import style
from ecgteach.wavelets.transform import as_wavelet

Span = tuple[float, float] | None
_TOP_HZ = 80


def spectrogram(
    x: ArrayLike,
    fs: float,
    window_s: float,
    *,
    span_s: Span = None,
    axes: Sequence[Axes] | None = None,
) -> None:
    """Draw a signal above its short-time Fourier transform, taken about the signal's baseline."""
    x = as_signal(x)
    baseline = np.median(bridge(x)[0])  # an electrode's offset would outshine every wave
    times_s, f, magnitude = spectra.spectrogram(x - baseline, fs, window_s)
    lower = _under_signal(x, fs, span_s, axes)
    shown = f <= _TOP_HZ
    _shade(lower, times_s, f[shown], magnitude[shown], f"STFT with a window of {window_s:g} s")


def scalogram(
    x: ArrayLike, fs: float, *, span_s: Span = None, axes: Sequence[Axes] | None = None
) -> None:
    """Draw a signal above its continuous wavelet transform."""
    x, fs = as_signal(x), as_rate(fs)
    f = np.geomspace(1.5, min(_TOP_HZ, 0.4 * fs), 70)
    t, part = style.stretch(len(x), fs, span_s)
    start = max(0, part.start - round(2 * fs))  # the slowest wavelet reaches about this far
    magnitude = wavelets.scalogram(x[start : part.stop + round(2 * fs)], fs, f)
    lower = _under_signal(x, fs, span_s, axes)
    style.log_frequency(lower, "y")
    _shade(
        lower, t, f, magnitude[:, part.start - start :][:, : len(t)], "CWT with a Morlet wavelet"
    )
    lower.set_yticks([tick for tick in (2, 5, 10, 20, 50) if tick < f[-1]])


def levels(
    parts: wavelets.Decomposition,
    title: str = "",
    *,
    span_s: Span = None,
    axes: Sequence[Axes] | None = None,
) -> None:
    """Draw the approximations on the left and the details on the right, each on its own scale."""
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


def wavelet_shapes(names: Sequence[str], *, axes: Sequence[Axes] | None = None) -> None:
    """Draw the named mother wavelets."""
    columns = min(3, len(names))
    rows = ceil(len(names) / columns)
    grid = style.new_axes(axes, 0.3 + 1.6 * rows, rows, columns)
    for place, (ax, name) in enumerate(zip(grid, names, strict=False)):
        ax.plot(*mother_wavelet(name), color=style.CLEAN, linewidth=1.2)
        xlabel = "Time (in steps of one level)" if place >= len(names) - columns else ""
        style.dress(ax, xlabel, "ψ (no unit)" if place % columns == 0 else "", name)
    for ax in grid[len(names) :]:
        ax.set_visible(False)


def mother_wavelet(name: str) -> tuple[Signal, Signal]:
    """Return times and values of the wavelet that a signal is rebuilt from, ends trimmed."""
    *_, psi, t = pywt.Wavelet(as_wavelet(name)).wavefun(level=7)
    alive = np.flatnonzero(np.abs(psi) > 0.005 * np.abs(psi).max())
    part = slice(max(0, alive[0] - 1), alive[-1] + 2)
    return t[part], psi[part]


def coefficients(
    parts: wavelets.Decomposition,
    limit: float,
    *,
    span_s: Span = None,
    axes: Sequence[Axes] | None = None,
) -> None:
    """Draw the detail coefficients of each level, and colour those beyond ±`limit`."""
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


def _under_signal(x: ArrayLike, fs: float, span_s: Span, axes: Sequence[Axes] | None) -> Axes:
    """Draw the signal on the upper of two axes, and return the lower."""
    x = as_signal(x)
    upper, lower = style.new_axes(axes, 3.9, 2, sharex=True, height_ratios=[1, 2.4])
    t, part = style.stretch(len(x), fs, span_s)
    upper.plot(t, x[part], **style.LINES["raw"])
    style.dress(upper, "", "mV")
    for ax in (upper, lower):
        ax.set_xlim(t[0], t[-1])
    return lower


def _shade(ax: Axes, t: Signal, f: Signal, magnitude: Signal, title: str) -> None:
    mesh = ax.pcolormesh(t, f, magnitude, cmap=style.SHADES, vmin=0, rasterized=True)
    ax.set_ylim(f[0], f[-1])
    bar = ax.figure.colorbar(mesh, ax=ax, pad=0.01)
    bar.set_label("Magnitude (mV)", fontsize=style.FONT_PT)
    bar.ax.tick_params(labelsize=style.FONT_PT - 0.5)
    style.dress(ax, style.TIME, style.FREQUENCY, title, grid=False)
