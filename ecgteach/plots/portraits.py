"""A noise seen in four ways: its trace, its histogram, its autocorrelation and its spectrum."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from scipy import signal

from ecgteach import spectra
from ecgteach._inputs import Signal, as_rate
from ecgteach.plots import style
from ecgteach.plots.named import whole_signals

LONGEST_LAG_S = 0.2  # ten cycles of hum, and most of one jolt
_EDGES_SD = np.linspace(-4.5, 4.5, 28)
_RANGE_DB = 60


def noise_portraits(
    noises: Mapping[str, ArrayLike],
    fs: float,
    *,
    span_s: tuple[float, float] = (0, 2),
    axes: Sequence[Axes] | None = None,
) -> None:
    """Draw a row for each noise: its trace, histogram, autocorrelation and spectrum (lesson 02).

    Parameters
    ----------
    noises : dict of arrays
        Each in mV and without gaps, under its title.
    fs : float
        The sampling rate in Hz.
    span_s : pair of floats, optional
        The part of the trace to show, in seconds. The other three panels use all of it.
    axes : sequence of matplotlib Axes, optional
        Four axes for each noise, in place of a new figure.

    Examples
    --------
    >>> from ecgteach import noise, plots
    >>> plots.noise_portraits({"Simulated pink": 0.1 * noise.make("pink", 7200, 360)}, 360)
    """
    fs, signals = as_rate(fs), whole_signals(noises)
    panels = style.new_axes(axes, 0.7 + 1.6 * len(signals), len(signals), 4)
    for row, (title, v) in enumerate(signals.items()):
        trace, values, lags, power = panels[4 * row : 4 * row + 4]
        t, part = style.stretch(len(v), fs, span_s)
        trace.plot(t, v[part], **style.LINES["noise"])
        trace.set_xlim(t[0], t[-1])
        trace.locator_params(nbins=3)
        style.dress(trace, style.TIME, "mV", title)
        frame_histogram(values)
        values.plot(*histogram(v), color=style.NOISE)
        frame_autocorrelation(lags)
        lags.plot(*autocorrelation(v, fs), color=style.NOISE)
        f, density = spectra.power_density(v, fs)
        density_db = style.decibels(density[1:])
        frame_spectrum(power, f, density_db.max() + 10, _RANGE_DB)
        power.plot(f[1:], density_db, **style.LINES["noise"])
        for ax in (values, lags, power) if row else ():
            ax.set_title("", loc="left")
    for ax in panels[:-4]:
        ax.set_xlabel("")


def histogram(v: Signal) -> tuple[Signal, Signal]:
    """Return the outline of a histogram in standard deviations. It would enclose an area of 1."""
    counts, edges = np.histogram((v - v.mean()) / v.std(), _EDGES_SD)
    return edges.repeat(2), np.pad((counts / len(v) / np.diff(edges)).repeat(2), 1)


def autocorrelation(v: Signal, fs: float) -> tuple[Signal, Signal]:
    """Return the lags in seconds, and R[k] / R[0]."""
    v = v - v.mean()
    r = signal.correlate(v, v, method="fft")[len(v) - 1 :][: round(LONGEST_LAG_S * fs) + 1]
    return np.arange(len(r)) / fs, r / r[0]


def frame_histogram(ax: Axes) -> None:
    """Prepare axes for `histogram`, with the Gaussian curve to compare it with."""
    z = np.linspace(_EDGES_SD[0], _EDGES_SD[-1], 91)
    ax.fill_between(z, np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi), color="#d9d9d9", linewidth=0)
    ax.set(xlim=(z[0], z[-1]), ylim=(0, 0.9), xticks=[-3, 0, 3])
    ax.locator_params(axis="y", nbins=2)
    style.dress(ax, "Value (SDs from the mean)", "Density (per SD)", "Histogram")


def frame_autocorrelation(ax: Axes) -> None:
    ax.axhline(0, color=style.RAW, linewidth=0.6)
    ax.set(xlim=(-0.005, LONGEST_LAG_S), ylim=(-1.1, 1.1), xticks=[0, 0.1, 0.2], yticks=[-1, 0, 1])
    style.dress(ax, "Lag (s)", "R[k] / R[0]", "Autocorrelation")


def frame_spectrum(ax: Axes, f: Signal, top_db: float, range_db: float) -> None:
    style.log_frequency(ax)
    ax.minorticks_off()
    ax.locator_params(axis="y", nbins=4)
    ax.set(xlim=(f[1], f[-1]), ylim=(top_db - range_db, top_db))
    style.dress(ax, style.FREQUENCY, "Power density (dB)", "Spectrum")
