"""Where a finding was measured, and how often a rule is right."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from math import ceil

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ecgteach import waves
from ecgteach._inputs import Signal
from ecgteach.analysis import Analysis
from ecgteach.diagnosis.leads import completed
from ecgteach.errors import EcgError
from ecgteach.plots import style
from ecgteach.record import STANDARD_LEADS

_MARKERS = {"qrs_off": "o", "t": "v", "q": "s", "p": "D"}


def evidence(analysis: Analysis, title: str = "", *, axes: Sequence[Axes] | None = None) -> None:
    """Draw the median beat in every lead, and mark where each finding was measured.

    Parameters
    ----------
    analysis : Analysis
        From `ecgteach.analyze`. It needs enough clear beats for a median beat.
    title : str, optional
        In place of the record's name.
    axes : sequence of matplotlib Axes, optional
        One for each lead, in place of a new figure. Over four leads fill a grid of three rows.
    """
    if not isinstance(analysis, Analysis):
        raise EcgError("evidence takes an Analysis. Make one with ecgteach.analyze(record).")
    if analysis.median_beat is None:
        raise EcgError("There are too few clear beats for a median beat. See analysis.warnings.")
    beat = completed(analysis.median_beat)
    panels = lead_grid(beat, axes)
    t, part = beat_times(beat)
    handles = {}
    for lead, ax in panels.items():
        x = beat.lead(lead)
        ax.plot(t, x[part], color=style.REFERENCE, linewidth=1)
        ax.plot(*_place(beat, x, "qrs_off", 0), "|", color=style.CLEAN, markersize=11)
        for finding in analysis.findings:
            if finding.measured_at and lead in finding.leads:
                value = finding.values[lead]
                place = _place(beat, x, finding.measured_at, value)
                colour = (
                    style.MISSED if finding.measured_at == "qrs_off" and value < 0 else style.NOISE
                )
                marker = _MARKERS[finding.measured_at]
                (handles[finding.name],) = ax.plot(*place, marker, color=colour, markersize=5.5)
                if finding.code == "reciprocal_change":  # a ring, unlike ST depression
                    handles[finding.name].set(markerfacecolor="none", markersize=9)
                offset = (-6, -3) if finding.measured_at == "q" else (2, -12 if value < 0 else 11)
                ax.annotate(
                    f"{value:+.2f}", place, offset, textcoords="offset points", fontsize=8,
                    ha="right" if offset[0] < 0 else "left", color=colour,
                )  # fmt: skip
    figure = next(iter(panels.values())).figure
    heading = f"{title or analysis.record.name}: the median beat, with the J point ticked in blue"
    figure.suptitle(heading, x=0.01, ha="left", fontsize=style.FONT_PT + 1, parse_math=False)
    if handles:
        figure.legend(
            handles.values(),
            handles,
            loc="outside lower center",
            ncols=5,
            frameon=False,
            fontsize=style.FONT_PT,
        )


def lead_grid(
    beat: waves.MedianBeat, axes: Sequence[Axes] | None, margin: float = 0.12
) -> dict[str, Axes]:
    """Return empty, labelled axes for each lead: the standard ones if there are any."""
    leads = shown_leads(beat)
    rows, columns = grid_shape(len(leads))
    grid = style.new_axes(axes, 1.5 + 1.25 * rows, rows, columns, sharex=True, sharey=True)
    t, part = beat_times(beat)
    span = style.limits(*(beat.lead(lead)[part] for lead in leads), margin=margin)
    panels = {}
    for place, ax in enumerate(grid):
        row, column = divmod(place, columns)
        if column * rows + row >= len(leads):
            ax.set_visible(False)
            continue
        lead = leads[column * rows + row]
        panels[lead] = ax
        ax.set(xlim=(t[0], t[-1]), ylim=span)
        ax.axhline(0, color=style.RAW, linewidth=0.6)
        unit = "mV" if beat.calibrated else "Raw units"
        style.dress(ax, "Time from R (s)" if row == rows - 1 else "", unit if column == 0 else "")
        ax.text(0.03, 0.97, lead, transform=ax.transAxes, va="top", weight="bold", parse_math=False)
    return panels


def shown_leads(beat: waves.MedianBeat) -> list[str]:
    standard = [lead for lead in STANDARD_LEADS if lead in beat.leads]
    return standard if len(standard) >= 6 else beat.leads[:12]


def grid_shape(count: int) -> tuple[int, int]:
    rows = 3 if count > 4 else 1
    return rows, ceil(count / rows)


def beat_times(beat: waves.MedianBeat) -> tuple[Signal, slice]:
    """Return the times from R, and the samples, from a little before P to a little after T."""
    r = beat.marks["r"] or 0
    end = (beat.marks["t_off"] or r + round(0.4 * beat.fs)) + round(0.06 * beat.fs)
    part = slice(max(0, r - round(0.25 * beat.fs)), min(len(beat.signal), end))
    return (np.arange(part.start, part.stop, dtype=float) - r) / beat.fs, part


def _place(beat: waves.MedianBeat, x: Signal, mark: str, value: float) -> tuple[float, float]:
    """The J point is shared. A wave's peak is each lead's own, so look for the measured value."""
    first, last = {
        "p": ("p_on", "p_off"),
        "q": ("qrs_on", "qrs_off"),
        "t": ("qrs_off", "t_off"),
    }.get(mark, (mark, mark))
    start = beat.marks[first] or 0
    errors = np.abs(x[start : (beat.marks[last] or len(x)) + 1] - value)
    at = start + int(np.argmax(errors <= errors.min() + 0.001))
    return (at - (beat.marks["r"] or 0)) / beat.fs, float(x[at])


def confusion(
    counts: pd.DataFrame, *, negatives: str = "normal", axes: Sequence[Axes] | None = None
) -> None:
    """Draw a confusion matrix for each row of a table of method, tp, fn, fp and tn (lesson 10).

    Parameters
    ----------
    counts : DataFrame
        A row for each rule: its name in `method`, and the counts `tp`, `fn`, `fp` and `tn`.
    negatives : str, optional
        What to call the people whom `fp` and `tn` count.
    axes : sequence of matplotlib Axes, optional
        One for each rule, in full rows of up to four, in place of a new figure.
    """
    if not len(counts):
        raise EcgError("There is nothing to draw. Pass a table with a row for each rule.")
    columns = min(4, len(counts))
    rows = ceil(len(counts) / columns)
    grid = style.new_axes(axes, 2.3 * rows, rows, columns)
    for place, (ax, row) in enumerate(zip(grid, counts.itertuples(), strict=False)):
        cells = np.array([[row.tp, row.fn], [row.fp, row.tn]])
        shares = cells / cells.sum(axis=1, keepdims=True).clip(1)
        ax.imshow(shares, cmap=style.SHADES, vmin=0, vmax=2, aspect="auto")
        for (i, j), count in np.ndenumerate(cells):
            colour = "white" if shares[i, j] > 0.7 else "black"
            ax.text(j, i, f"{count}\n{shares[i, j]:.0%}", ha="center", va="center", color=colour)
        first = place % columns == 0
        ax.set_xticks([0, 1], ["positive", "negative"])
        ax.set_yticks([0, 1], ["infarction", negatives] if first else ["", ""])
        style.dress(ax, "The rule says", "Labelled" if first else "", row.method, grid=False)
    for ax in grid[len(counts) :]:
        ax.set_visible(False)


def roc(
    curve: pd.DataFrame,
    rules: pd.DataFrame | None = None,
    title: str = "",
    *,
    negatives: str = "normals",
    ax: Axes | None = None,
) -> None:
    """Draw a ROC curve from counts (tp, fn, fp, tn) at many thresholds, and `rules` as points.

    Parameters
    ----------
    curve : DataFrame
        A row for each threshold, with the counts `tp`, `fn`, `fp` and `tn`.
    rules : DataFrame, optional
        The same counts for fixed rules, each with its name in `method`.
    title : str, optional
        Stands above the picture.
    negatives : str, optional
        What to call the people whom `fp` and `tn` count.
    ax : matplotlib Axes, optional
        Where to draw. Without it, a new figure is made.
    """
    (ax,) = style.new_axes(ax, 3.9)
    ax.plot([0, 100], [0, 100], ":", color=style.RAW, label="guessing")
    ax.plot(*_rates(curve), color=style.CLEAN, label="every threshold of the score")
    looks = zip(
        cycle("osD^vP"),
        cycle([style.NOISE, style.DETECTED, style.LIMIT, style.MISSED, style.REFERENCE]),
    )
    for row, (marker, colour) in zip(
        [] if rules is None else rules.itertuples(), looks, strict=False
    ):
        ax.plot(*_rates(row), marker, color=colour, label=row.method)
    ax.set(xlim=(-2, 102), ylim=(-2, 102), aspect="equal")
    style.dress(ax, f"False alarms among {negatives} (%)", "Infarctions found (%)", title)
    style.legend(ax, beside=True)


def _rates(counts: pd.DataFrame) -> tuple[Signal, Signal]:
    return 100 * counts.fp / (counts.fp + counts.tn), 100 * counts.tp / (counts.tp + counts.fn)
