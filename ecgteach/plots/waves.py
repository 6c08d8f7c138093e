"""The marks of a delineator, on a strip and on the median beat."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation
from numpy.typing import ArrayLike

from ecgteach._inputs import Signal, as_rate, as_signal
from ecgteach.errors import EcgError
from ecgteach.plots import style
from ecgteach.record import Record
from ecgteach.waves import MARKS, MedianBeat
from ecgteach.waves.marks import from_table

_PEAKS = ("p", "q", "r", "s", "t")
# Each letter, and the side of its peak on which it stands. P and T may point either way.
_LETTERS = (("p", 1), ("p", -1), ("q", -1), ("r", 1), ("s", -1), ("t", 1), ("t", -1))
_LIFT_PT = 10
_ASIDE_PT = {"p": -4, "t": 4}  # so that both can be read when a method marks one wave as both
_SPANS = (("p_on", "p_off"), ("qrs_on", "qrs_off"), ("t_on", "t_off"))
_BOUNDARIES = {
    "p_on": "P onset",
    "p_off": "P offset",
    "qrs_on": "QRS onset",
    "qrs_off": "J point",
    "t_off": "T offset",
}
# Each interval, the marks at its ends, and the height of its bar as a share of the axes.
_INTERVALS = (
    ("PR", "p_on", "qrs_on", 0.1),
    ("QRS", "qrs_on", "qrs_off", 0.1),
    ("ST", "qrs_off", "t_on", 0.1),
    ("QT", "qrs_on", "t_off", 0.025),
)
ROOM = 0.4  # above and below the trace, for the letters and the bars


class MarkArtists:
    """A letter at each peak, and a bar from each onset to its offset. A lab moves them about."""

    def __init__(self, ax: Axes, reference: str = "") -> None:
        self._letters = {(peak, side): _letter(ax, peak, side) for peak, side in _LETTERS}
        (self._dots,) = ax.plot([], [], "o", ms=4, color=style.DETECTED)
        (self._ticks,) = ax.plot([], [], "|", ms=11, mew=1.3, color=style.DETECTED)
        bar: dict[str, Any] = {
            "marker": "|",
            "ms": 6,
            "linewidth": 2,
            "transform": ax.get_xaxis_transform(),
        }
        (self._found,) = ax.plot([], [], color=style.DETECTED, label="found", **bar)
        (self._true,) = ax.plot([], [], color=style.REFERENCE, label=reference, **bar)

    @property
    def lines(self) -> list[Line2D]:
        return [*self._letters.values(), self._dots, self._ticks, self._found, self._true]

    def place(self, t: Signal, x: Signal, found: Signal, true: Signal | None = None) -> None:
        """`found` and `true` have the columns of `waves.MARKS`, as positions in `t` and `x`."""

        def at(table: Signal, *names: str) -> Signal:
            positions = table[:, [MARKS.index(name) for name in names]].ravel()
            return np.array([np.interp(positions, index, v, np.nan, np.nan) for v in (t, x)])

        index = np.arange(len(x))
        for (peak, side), letter in self._letters.items():
            times, levels = at(found, peak)
            shown = np.isfinite(levels)
            if peak in "pt":
                inverted = 2 * levels < at(found, f"{peak}_on")[1] + at(found, f"{peak}_off")[1]
                shown &= inverted == (side < 0)
            elif peak == "r" and shown.any():  # an apex that points down is no R wave
                shown &= levels >= np.nanmedian(x)
            letter.set_data(times[shown], levels[shown])
        self._dots.set_data(*at(found, *_PEAKS))
        self._ticks.set_data(*at(found, *np.ravel(_SPANS)))
        for line, table, height in ((self._found, found, 0.085), (self._true, true, 0.035)):
            ends = np.empty((0, 2)) if table is None else at(table, *np.ravel(_SPANS))[0]
            times = np.pad(ends.reshape(-1, 2), ((0, 0), (0, 1)), constant_values=np.nan).ravel()
            line.set_data(times, np.full(len(times), height))


def _letter(ax: Axes, peak: str, side: int) -> Line2D:
    """Return a line whose marker is a letter. It keeps its distance from the peak at any zoom."""
    shift_in = _ASIDE_PT.get(peak, 0) / 72, side * _LIFT_PT / 72
    beside = ax.transData + ScaledTranslation(*shift_in, ax.figure.dpi_scale_trans)
    marker = rf"$\mathrm{{{peak.upper()}}}$"
    (line,) = ax.plot([], [], ls="", marker=marker, ms=7, mew=0, transform=beside)
    line.set_color(style.REFERENCE)
    return line


def marks(
    x: ArrayLike,
    fs: float,
    found: pd.DataFrame,
    title: str = "",
    *,
    reference: pd.DataFrame | None = None,
    span_s: tuple[float, float] | None = None,
    ax: Axes | None = None,
) -> None:
    """Draw a lead with the table of `waves.delineate`, and the bars of a `reference` below it.

    See lesson 08.

    Parameters
    ----------
    x : array
        One lead in mV.
    fs : float
        The sampling rate in Hz.
    found : DataFrame
        A row for each beat, with the columns of `waves.MARKS` as sample positions.
    title : str, optional
        Stands above the trace.
    reference : DataFrame, optional
        A table of the same form with the true marks.
    span_s : pair of floats, optional
        The first and the last time to show, in seconds. Without it, all is shown.
    ax : matplotlib Axes, optional
        Where to draw. Without it, a new figure is made.

    Examples
    --------
    >>> from ecgteach import plots, simulate
    >>> made = simulate.ecg(3, 500)
    >>> plots.marks(made.lead(), 500, made.waves)
    """
    x, fs = as_signal(x), as_rate(fs)
    t, part = style.stretch(len(x), fs, span_s)
    own = from_table(found, len(x)) - part.start
    true = None if reference is None else from_table(reference, len(x)) - part.start
    (ax,) = style.new_axes(ax, 2.9)
    ax.plot(t, x[part], color=style.RAW_ALONE, linewidth=0.9)
    ax.set(xlim=(t[0], t[-1]), ylim=style.limits(x[part], margin=ROOM))
    MarkArtists(ax, "" if true is None else "reference").place(t, x[part], own, true)
    style.dress(ax, style.TIME, style.AMPLITUDE, title)
    if true is not None:
        style.legend(ax)


def median_beat(
    beat: MedianBeat,
    leads: Sequence[str] | None = None,
    title: str = "",
    *,
    intervals: bool = False,
    ax: Axes | None = None,
) -> None:
    """Draw the leads of a median beat on top of each other, with the boundaries that they share.

    Parameters
    ----------
    beat : MedianBeat
        From `waves.median_beat`.
    leads : sequence of str, optional
        Up to five names, to pick out in colour. The others are grey.
    title : str, optional
        Stands above the beat.
    intervals : bool, optional
        True adds a bar for PR, QRS, the ST segment and QT.
    ax : matplotlib Axes, optional
        Where to draw. Without it, a new figure is made.

    Examples
    --------
    >>> from ecgteach import plots, simulate, waves
    >>> made = simulate.ecg(10, 500)
    >>> plots.median_beat(waves.median_beat(made, made.beats), intervals=True)
    """
    if not isinstance(beat, MedianBeat):
        raise EcgError("This plot takes a MedianBeat. Make one with waves.median_beat.")
    names = [None] if leads is None else [leads] if isinstance(leads, str) else list(leads)
    if not 1 <= len(names) <= len(style.SERIES):
        raise EcgError(f"Pick out 1 to {len(style.SERIES)} leads. The others are drawn in grey.")
    record = Record(beat.signal, beat.fs, beat.leads)
    (ax,) = style.new_axes(ax, 4.4 if intervals else 3.6)
    t = time_from_r(beat)
    ax.plot(t, beat.signal, color=style.RAW, linewidth=0.5, alpha=0.6)
    for name, look in zip(names, style.SERIES, strict=False):
        ax.plot(t, record.lead(name), label=record.lead_name(name), linewidth=1.6, **look)
    ax.set(xlim=(t[0], t[-1]), ylim=style.limits(beat.signal))
    _draw_boundaries(ax, beat)
    if intervals:
        _draw_intervals(ax, beat)
    unit = style.AMPLITUDE if beat.calibrated else "Amplitude (raw units)"
    style.dress(ax, "Time from R (s)", unit, title or f"The median of {len(beat.beats)} beats")
    style.legend(ax, beside=True)


def time_from_r(beat: MedianBeat) -> Signal:
    """Return the time of each sample of a median beat, in seconds from its R peak."""
    return (np.arange(len(beat.signal), dtype=float) - (beat.marks["r"] or 0)) / beat.fs


def _draw_intervals(ax: Axes, beat: MedianBeat) -> None:
    """Make room under the leads, and draw a named bar for each interval that was marked."""
    t, (low, high) = time_from_r(beat), ax.get_ylim()
    ax.set_ylim(low - 0.16 * (high - low), high)
    look: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "color": style.REFERENCE}
    for name, first, last, height in _INTERVALS:
        start, stop = beat.marks[first], beat.marks[last]
        if start is not None and stop is not None:
            ends_s = t[[start, stop]]
            ax.plot(ends_s, [height] * 2, marker="|", linewidth=1.2, **look)
            ax.text(ends_s.mean(), height + 0.012, name, ha="center", size=style.FONT_PT, **look)


def _draw_boundaries(ax: Axes, beat: MedianBeat) -> None:
    """Draw a named vertical line at each boundary of a median beat."""
    t = time_from_r(beat)
    for mark, name in _BOUNDARIES.items():
        if (at := beat.marks[mark]) is not None:
            ax.axvline(t[at], color=style.DETECTED, linewidth=0.9)
            ax.annotate(
                name,
                (t[at], 0.99),
                (2 if mark == "qrs_off" else -1, 0),
                xycoords=ax.get_xaxis_transform(),
                textcoords="offset points",
                rotation=90,
                ha="left" if mark == "qrs_off" else "right",
                va="top",
                fontsize=style.FONT_PT - 1,
            )
