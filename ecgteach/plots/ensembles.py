"""Beats laid on top of one another."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ecgteach import peaks
from ecgteach._inputs import Signal, as_rate, as_samples, as_signal
from ecgteach._windows import around
from ecgteach.errors import EcgError
from ecgteach.plots import style
from ecgteach.plots.named import require_names, whole_signals

FROM_R = "Time from R (s)"
_MOST_DRAWN = 20  # more would merge into a grey band
_AROUND_R_S = 0.2  # the part that `diagnosis.quality` compares


def ensembles(
    stacks: Mapping[str, ArrayLike],
    t: ArrayLike,
    reference: ArrayLike,
    *,
    axes: Sequence[Axes] | None = None,
) -> None:
    """Draw each stack of beats with its mean, beside the beat that it should give (lesson 13).

    Parameters
    ----------
    stacks : dict of arrays
        Arrays of shape (beats, samples) in mV, each under its title. The first 20 beats are
        drawn, and all go into the mean.
    t : array
        The time of each sample from the R peak, in seconds.
    reference : array
        The true beat, in mV.
    axes : sequence of matplotlib Axes, optional
        One axes for each stack, in place of a new figure.

    Examples
    --------
    >>> from ecgteach import plots
    >>> plots.ensembles({"Two beats": [[0, 1, 0], [0, 3, 0]]}, [-0.01, 0, 0.01], [0, 2, 0])
    """
    require_names(stacks, "title: beats")
    t, reference = as_signal(t, "t"), as_signal(reference, "The reference")
    checked = {title: as_samples(beats, title) for title, beats in stacks.items()}
    if {beats.shape[1:] for beats in checked.values()} != {t.shape} or len(reference) != len(t):
        raise EcgError(f"Pass {{title: beats, ...}}, with {len(t)} samples in every beat, as in t.")
    panels = style.new_axes(axes, 3.1, 1, len(checked), sharey=True)
    for ax, (title, beats) in zip(panels, checked.items(), strict=True):
        ax.plot(*one_line(t, beats[:_MOST_DRAWN]), color="#bbbbbb", lw=0.6, label="single beats")
        ax.plot(t, beats.mean(axis=0), color=style.CLEAN, linewidth=2.2, label="their mean")
        ax.plot(t, reference, "--", color=style.REFERENCE, linewidth=1, label="true beat")
        ax.set_xlim(t[0], t[-1])
        style.dress(ax, FROM_R, style.AMPLITUDE if ax is panels[0] else "", title)
    style.legend(panels[-1], beside=True)


def quality_cues(
    windows: Mapping[str, ArrayLike], fs: float, *, axes: Sequence[Axes] | None = None
) -> None:
    """Draw a row for each window: its detections, and those laid over one another.

    These are what the measures of `diagnosis.quality` put into numbers (lesson 11). The detector
    is Pan–Tompkins, which guesses where the default one would find nothing.

    Parameters
    ----------
    windows : dict of arrays
        A few seconds of one lead each, in mV and without gaps, under their titles.
    fs : float
        The sampling rate in Hz.
    axes : sequence of matplotlib Axes, optional
        Two axes for each window, in place of a new figure.

    Examples
    --------
    >>> from ecgteach import plots, sample
    >>> plots.quality_cues({"Record 101": sample("mitdb-101").lead()[:1800]}, 360)
    """
    fs, signals = as_rate(fs), whole_signals(windows)
    rows, reach = len(signals), round(_AROUND_R_S * fs)
    panels = style.new_axes(axes, 0.6 + 1.35 * rows, rows, 2, width_ratios=[3, 1])
    for row, (title, x) in enumerate(signals.items()):
        trace, shapes = panels[2 * row : 2 * row + 2]
        r = peaks.detect(x, fs, "pan-tompkins")
        trace.plot(np.arange(len(x)) / fs, x, color=style.RAW_ALONE, linewidth=0.8)
        trace.plot(r / fs, x[r], **style.MARKS["detected"])
        trace.set_xlim(0, len(x) / fs)
        style.dress(trace, style.TIME, "mV", title)
        t = np.arange(-reach, reach + 1, dtype=float) / fs
        shapes.plot(*one_line(t, around(x, r, reach)), color=style.CLEAN, linewidth=0.7)
        shapes.set(xlim=(t[0], t[-1]), ylim=trace.get_ylim(), xticks=[-0.2, 0, 0.2], yticks=[])
        trace.locator_params(axis="y", nbins=3)
        heading = "" if row else "Detections overlaid"
        style.dress(shapes, "Time from the mark (s)", "mV, as left", heading)
        if row < rows - 1:
            trace.set_xlabel("")
            shapes.set(xlabel="", xticks=[])


def one_line(t: Signal, beats: Signal) -> tuple[Signal, Signal]:
    """Join the rows into one line with a break after each, which draws faster than many lines."""
    broken = np.column_stack([beats, np.full(len(beats), np.nan)])
    return np.tile(np.append(t, np.nan), len(beats)), broken.ravel()
