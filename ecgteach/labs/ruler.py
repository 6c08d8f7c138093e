"""Ticks, grid and title for axes whose limits change as the controls move.

Matplotlib's own ticks take longer to draw than all the rest of a lab's picture. A ruler puts the
same ticks in the same places, with much less work.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform, ScaledTranslation
from numpy.typing import NDArray

from ecgteach.plots import style

_RESCALABLE = "rescalable"
_TICK_PT, _LABEL_PAD_PT, _TITLE_PAD_PT = 3.5, 7, 6
_WIDEST_LABEL_PT = 36  # from the axis to the far side of a label such as −0.025
_GRID = "#e8e8e8"

_Label = tuple[int, int, NDArray[np.uint8]]  # its left edge, its lower edge, and its pixels
_Plan = tuple[Path, Path, list[_Label]]  # the grid, the ticks, and the lettering


def rescalable(ax: Axes, *, titled: bool = False) -> Axes:
    """Let `update` change the limits of `ax`. Everything drawn inside it then counts as moving.

    Call this after `style.dress`. With `titled`, `update` can also name it, by `ax.set_label`.
    """
    ax.set_gid(_RESCALABLE)
    if titled:
        ax.set_title(" ", loc="left", y=1, fontsize=style.FONT_PT + 1)  # keeps the place free
    ax.set_ylabel(ax.get_ylabel() or " ")
    beside = ScaledTranslation(-_WIDEST_LABEL_PT / 72, 0, ax.figure.dpi_scale_trans)
    ax.yaxis.set_label_coords(0, 0.5, ax.transAxes + beside)
    below = ScaledTranslation(0, -(_LABEL_PAD_PT + 12) / 72, ax.figure.dpi_scale_trans)
    ax.xaxis.set_label_coords(0.5, 0, ax.transAxes + below)
    for axis in (ax.xaxis, ax.yaxis):
        formatter: Any = axis.get_major_formatter()
        if hasattr(formatter, "set_useOffset"):
            formatter.set_useOffset(False)
            formatter.set_scientific(False)
    return ax


def is_rescalable(ax: Axes) -> bool:
    return ax.get_gid() == _RESCALABLE


class Ruler(Artist):
    """Takes over the ticks and the grid of `ax`, which from then on draws none of its own."""

    def __init__(self, ax: Axes) -> None:
        super().__init__()
        self._ax = ax
        self._ticks = lru_cache(maxsize=32)(_ticks)  # in most moves, most limits stay as they were
        self._plan: _Plan
        self._planned_for: tuple[Any, ...] = ()
        x_tick, y_tick = ax.xaxis.majorTicks[0], ax.yaxis.majorTicks[0]
        self._has_numbers = x_tick.label1.get_visible(), y_tick.label1.get_visible()
        self._has_grid = x_tick.gridline.get_visible(), y_tick.gridline.get_visible()
        ax.grid(False)
        ax.tick_params(which="both", left=False, bottom=False, labelleft=False, labelbottom=False)

    @property
    def state(self) -> tuple[Any, ...]:
        """While this stays the same, so does what the ruler draws."""
        return self._ax.get_xlim(), self._ax.get_ylim(), self._ax.get_label()

    def draw(self, renderer: Any) -> None:
        if self._planned_for != self.state:  # often it is only another ruler that has changed
            self._plan, self._planned_for = self._laid_out(renderer), self.state
        grid, ticks, labels = self._plan
        pen = renderer.new_gc()
        for path, colour, width_pt in ((grid, _GRID, 0.6), (ticks, "black", 0.8)):
            pen.set_foreground(colour)
            pen.set_linewidth(width_pt)
            renderer.draw_path(pen, path, IdentityTransform())
        for label in labels:
            renderer.draw_image(pen, *label)

    def _laid_out(self, renderer: Any) -> _Plan:
        ax, px = self._ax, renderer.points_to_pixels(1)
        left, bottom, right, top = ax.bbox.extents
        xs, x_names = self._ticks(ax.xaxis, ax.get_xlim())
        ys, y_names = self._ticks(ax.yaxis, ax.get_ylim())
        xs = ax.get_xaxis_transform().transform(np.column_stack([xs, 0 * xs]))[:, 0]
        ys = ax.get_yaxis_transform().transform(np.column_stack([0 * ys, ys]))[:, 1]

        grid = [((x, bottom + px), (x, top)) for x in xs if self._has_grid[0] and x > left + px]
        grid += [((left + px, y), (right, y)) for y in ys if self._has_grid[1] and y > bottom + px]
        ticks = [((x, bottom), (x, bottom - _TICK_PT * px)) for x in xs]
        ticks += [((left, y), (left - _TICK_PT * px, y)) for y in ys]

        size_pt, pad, dpi = style.FONT_PT - 0.5, _LABEL_PAD_PT * px, renderer.dpi
        labels = []
        if self._has_numbers[0]:
            for x, name in zip(xs, x_names, strict=True):
                baseline = bottom - pad - 0.75 * size_pt * px
                labels.append(_placed(_number(name, size_pt, dpi), x, baseline, 0.5))
        if self._has_numbers[1]:
            for y, name in zip(ys, y_names, strict=True):
                baseline = y - 0.37 * size_pt * px
                labels.append(_placed(_number(name, size_pt, dpi), left - pad, baseline, 1))
        # Half a number would mislead.
        labels = [
            (x, y, pixels) for x, y, pixels in labels if x + pixels.shape[1] <= renderer.width
        ]
        if title := str(ax.get_label()):
            pixels = _lettering(title, style.FONT_PT + 1, dpi)
            labels.append(_placed(pixels, left, top + _TITLE_PAD_PT * px, 0))
        return _strokes(grid), _strokes(ticks), labels


def _ticks(axis: Axis, limits: tuple[float, float]) -> tuple[NDArray[np.float64], list[str]]:
    """Return the ticks that lie inside the limits, and their labels."""
    places = np.asarray(axis.get_majorticklocs(), float)
    names = np.array(axis.get_major_formatter().format_ticks(list(places)), dtype=str)
    low, high = sorted(limits)
    slack = 1e-9 * (high - low)
    inside = (places >= low - slack) & (places <= high + slack)
    return places[inside], names[inside].tolist()


def _strokes(ends: list[Any]) -> Path:
    return Path(np.reshape(ends, (-1, 2)), np.tile([Path.MOVETO, Path.LINETO], len(ends)))


def _placed(pixels: NDArray[np.uint8], x: float, y: float, align: float) -> _Label:
    """Put lettering on the baseline `y`. `align` is the share of it that lies left of `x`."""
    return round(x - align * pixels.shape[1]), round(y) - len(pixels) // 4, pixels


@lru_cache(maxsize=512)
def _number(text: str, size_pt: float, dpi: float) -> NDArray[np.uint8]:
    """A move along the recording needs new numbers all the time, but they share ten digits."""
    return np.hstack([_lettering(character, size_pt, dpi) for character in text or " "])


@lru_cache(maxsize=512)
def _lettering(text: str, size_pt: float, dpi: float) -> NDArray[np.uint8]:
    """Return the text as pixels, bottom row first. Its baseline is a quarter of the way up."""
    font = FontProperties(size=size_pt)
    measure = RendererAgg(1, 1, dpi).get_text_width_height_descent
    width = measure(f"|{text}|", font, False)[0] - measure("||", font, False)[0]  # with its margins
    height = round(1.4 * size_pt * dpi / 72)
    sheet: Any = RendererAgg(round(width), height, dpi)
    sheet.draw_text(sheet.new_gc(), 0, height - height // 4, text, font, 0)
    return np.array(sheet.buffer_rgba())[::-1]
