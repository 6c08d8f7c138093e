"""The ECG as clinicians see it: on squared paper, wave by wave, and lead by lead."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil, floor

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ecgteach import peaks, waves
from ecgteach._inputs import as_rate, as_signal
from ecgteach.errors import EcgError
from ecgteach.plots import style
from ecgteach.record import Record
from ecgteach.simulate import SimulatedRecord

MM_PER_S, MM_PER_MV = 25, 10
_LARGEST_SHEET_MM = 1000
_SEARCHED_S = 30  # for a whole beat; a day-long recording need not be marked to draw one


def paper(
    x: ArrayLike,
    fs: float,
    title: str = "",
    *,
    span_s: tuple[float, float] = (0, 5),
    ax: Axes | None = None,
) -> None:
    """Draw a strip on ECG paper. A small square is 0.04 s wide and 0.1 mV high (lesson 01).

    Parameters
    ----------
    x : array
        One lead in mV.
    fs : float
        The sampling rate in Hz.
    title : str, optional
        Stands above the picture.
    span_s : pair of floats, optional
        The first and the last time to show, in seconds. At most 40 s fit the paper.
    ax : matplotlib Axes, optional
        Where to draw. Without it, a new figure is made.
    """
    x = as_signal(x)
    t, part = style.stretch(len(x), as_rate(fs), span_s)
    low, high = style.limits(x[part])
    (ax,) = style.new_axes(ax, 2.6)
    rule_paper(ax, (t[0], t[-1]), (floor(2 * low) / 2, ceil(2 * high) / 2))
    ax.plot(t, x[part], color=style.REFERENCE, linewidth=1)
    style.dress(ax, style.TIME, style.AMPLITUDE, title, grid=False)


def rule_paper(ax: Axes, span_s: tuple[float, float], span_mv: tuple[float, float]) -> None:
    """Rule the axes in millimetre squares at 25 mm/s and 10 mm/mV, with every fifth line bold."""
    if max(np.ptp(span_s) * MM_PER_S, np.ptp(span_mv) * MM_PER_MV) > _LARGEST_SHEET_MM:
        raise EcgError("That would take over a metre of ECG paper. Draw a shorter strip, in mV.")
    for step_mm, width, strength in ((1, 0.4, 0.35), (5, 0.8, 0.8)):
        for rule, span, across, mm_per_unit in (
            (ax.vlines, span_s, span_mv, MM_PER_S),
            (ax.hlines, span_mv, span_s, MM_PER_MV),
        ):
            step = step_mm / mm_per_unit
            places = step * np.arange(ceil(span[0] / step), floor(span[1] / step + 1e-9) + 1)
            rule(places, *across, colors=style.PAPER, linewidth=width, alpha=strength, zorder=0)
    ax.set(xlim=span_s, ylim=span_mv, aspect=MM_PER_MV / MM_PER_S)


def beat(record: Record, *, ax: Axes | None = None) -> None:
    """Draw the first whole beat of a recording's best lead, and name its waves and intervals.

    See lesson 01.

    Parameters
    ----------
    record : Record
        In mV. A simulated one knows its waves; in any other, `waves.delineate` finds them.
    ax : matplotlib Axes, optional
        Where to draw, or None for a new figure.

    Examples
    --------
    >>> from ecgteach import plots, sample
    >>> plots.beat(sample("cpsc-A0002"))
    """
    if not isinstance(record, Record) or not record.calibrated:
        raise EcgError("This figure needs a Record in mV, such as simulate.ecg(5, 500).")
    x, fs, simulated = record.lead(), record.fs, isinstance(record, SimulatedRecord)
    if isinstance(record, SimulatedRecord):
        table = record.waves
    else:
        x = x[: round(_SEARCHED_S * fs)]
        table = waves.delineate(x, fs, peaks.detect(x, fs))
    whole = table.dropna(subset=[mark for mark in table if mark not in ("q", "s")])
    if whole.empty:
        raise EcgError("This figure needs a beat with P, QRS and T. Pass another excerpt.")
    marks = whole.iloc[0].dropna()
    x, at_s = x - x[marks["qrs_on"]], marks / fs
    t, part = style.stretch(len(x), fs, (at_s["p_on"] - 0.08, at_s["t_off"] + 0.12))
    line = 0.07 * np.ptp(style.limits(x[part], margin=0.02))  # the height of a line of lettering
    low = np.nanmin(x[part]) - 2.5 * line
    (ax,) = style.new_axes(ax, 3.8)
    ax.plot(t, x[part], color=style.REFERENCE, linewidth=1.5)
    for wave in (wave for wave in "pqrst" if wave in marks):
        lift = -line if wave in "qs" else line * np.sign(x[marks[wave]])
        ax.text(
            at_s[wave], x[marks[wave]] + lift, wave.upper(), ha="center", va="center", weight="bold"
        )
    ax.annotate(
        "J point",
        (at_s["qrs_off"], x[marks["qrs_off"]]),
        xytext=(14, 30),
        textcoords="offset points",
        arrowprops={"arrowstyle": "->"},
        fontsize=style.FONT_PT,
    )
    for label, start, stop, height in (
        ("PR interval", "p_on", "qrs_on", low),
        ("QRS", "qrs_on", "qrs_off", low),
        ("ST segment", "qrs_off", "t_on", low),
        ("QT interval", "qrs_on", "t_off", low - 2.8 * line),
    ):
        ends = [at_s[start], at_s[stop]]
        ax.plot(ends, [height, height], "|-", color=style.CLEAN, markersize=9)
        ax.vlines(ends, height, 0, colors=style.RAW, linewidth=0.6, linestyles=":")
        ax.text(
            np.mean(ends), height - line / 2, label, ha="center", va="top", fontsize=style.FONT_PT
        )
    ax.set(xlim=(t[0], t[-1]), ylim=(low - 5 * line, np.nanmax(x[part]) + 2.5 * line))
    title = "One simulated beat" if simulated else f"One beat of {record.name}"
    style.dress(ax, style.TIME, style.AMPLITUDE, f"{title}, lead {record.lead_name()}")


def leads(
    record: Record, *, span_s: tuple[float, float] = (0, 2.5), axes: Sequence[Axes] | None = None
) -> None:
    """Draw every lead on the same scale, three to a column as on a clinical printout.

    Parameters
    ----------
    record : Record
        The recording, with any number of leads.
    span_s : pair of floats, optional
        The first and the last time to show, in seconds.
    axes : sequence of matplotlib Axes, optional
        One for each place in the grid, row by row, in place of a new figure.
    """
    if not isinstance(record, Record):
        raise EcgError("This figure needs a Record. For an array, pass ecgteach.Record(x, fs).")
    rows = min(3, len(record.leads))
    columns = ceil(len(record.leads) / rows)
    grid = style.new_axes(axes, 0.6 + 1.35 * rows, rows, columns, sharex=True, sharey=True)
    t, part = style.stretch(len(record.signal), record.fs, span_s)
    for place, ax in enumerate(grid):
        row, column = divmod(place, columns)
        number = column * rows + row
        if number >= len(record.leads):
            ax.set_visible(False)
            continue
        ax.plot(t, record.signal[part, number], color=style.REFERENCE, linewidth=0.8)
        ax.set_xlim(t[0], t[-1])
        unit = "mV" if record.calibrated else "Raw units"
        xlabel = style.TIME if row == rows - 1 else ""
        style.dress(ax, xlabel, unit if column == 0 else "", record.leads[number])
