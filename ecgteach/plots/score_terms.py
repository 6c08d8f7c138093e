"""Where one patient's `mi_score` comes from: on the beat, and wall by wall."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.special import expit

from ecgteach import waves
from ecgteach.diagnosis import infarction_features as features
from ecgteach.diagnosis.infarction_features import FEATURES
from ecgteach.diagnosis.infarction_score import require_twelve_clear_leads, terms_of
from ecgteach.diagnosis.leads import completed
from ecgteach.diagnosis.morphology import morphology
from ecgteach.plots import style
from ecgteach.plots.findings import beat_times, lead_grid

_WORTH_DRAWING = 0.4  # points beyond those of a typical normal beat
_MOST_BARS = 7
_START_S, _AFTER_J_S = 0.04, 0.06
_WALLS = (features.INFERIOR, features.ANTERIOR, features.LATERAL)
_COLOURS = {
    features.INFERIOR: style.NOISE,
    features.ANTERIOR: style.CLEAN,
    features.LATERAL: style.DETECTED,
    features.ANY_WALL: style.LIMIT,
    features.MIMICS: style.RAW,
}


def score_terms(beat: waves.MedianBeat, title: str = "", *, figure: Figure | None = None) -> None:
    """Draw the terms of `diagnosis.mi_score`: where each was measured, and how many points it adds.

    Parameters
    ----------
    beat : MedianBeat
        A 12-lead median beat in mV, as `Analysis.median_beat`.
    title : str, optional
        Goes before the score.
    figure : matplotlib Figure, optional
        An empty one to draw on, in place of a new one.
    """
    require_twelve_clear_leads(beat)
    beat, shapes = completed(beat), morphology(beat)
    terms = terms_of(shapes)
    value, terms = expit(terms.points.sum()), terms.loc[list(FEATURES)]
    if figure is None:
        figure = style.new_figure(6.9)
    grid = figure.add_gridspec(2, height_ratios=[2.2, 1])
    upper, lower = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
    panels = lead_grid(beat, upper.subplots(3, 4, sharex=True, sharey=True))
    t, part = beat_times(beat)
    for lead, ax in panels.items():
        ax.plot(t, beat.lead(lead)[part], color=style.REFERENCE, linewidth=0.9)
    for name in terms.index[(terms.excess >= _WORTH_DRAWING) & terms.territory.isin(_WALLS)]:
        feature, stretch = FEATURES[name], _stretch(beat, FEATURES[name].measure)
        for lead in _deciding_leads(feature, shapes):
            times = t[stretch.start - part.start : stretch.stop - part.start]
            levels = beat.lead(lead)[stretch][: len(times)]
            panels[lead].plot(times, levels, color=_COLOURS[feature.territory], lw=4, alpha=0.6)
    heading = f"{title}{': ' if title else ''}score {value:.2f}. Coloured waves add points."
    upper.suptitle(heading, x=0.01, ha="left", fontsize=style.FONT_PT + 1, parse_math=False)

    by_wall, by_term = lower.subplots(1, 2, width_ratios=[1, 1.2], sharex=True)
    sums = terms.groupby("territory").excess.sum()[list(_COLOURS)]
    _bars(by_wall, sums, list(sums.index), "By territory")
    largest = terms.loc[terms.excess.abs().nlargest(_MOST_BARS).index].sort_values("excess")[::-1]
    _bars(by_term, largest.excess, list(largest.territory), "The largest terms")


def _stretch(beat: waves.MedianBeat, measure: str) -> slice:
    """Return the samples of the beat on which a column of `morphology` is measured."""
    onset, j = beat.marks["qrs_on"] or 0, beat.marks["qrs_off"] or 0
    later = j + round(_AFTER_J_S * beat.fs)
    if measure.startswith(("first", "q")):
        return slice(onset, onset + round(_START_S * beat.fs) + 1)
    if measure in ("elevation", "st"):
        return slice(j, later + 1)
    if measure.startswith("t"):
        return slice(later, (beat.marks["t_off"] or later) + 1)
    return slice(onset, j + 1)


def _deciding_leads(feature: features.Feature, shapes: pd.DataFrame) -> list[str]:
    """A mean comes from all its leads, and an extreme from those that reach it."""
    values = shapes.loc[feature.leads.split(), feature.measure]
    picked = feature.pick(values.to_numpy())
    if feature.pick is np.mean:
        return list(values.index)
    return list(values.index[values <= picked if feature.pick is min else values >= picked])


def _bars(ax: Axes, points: pd.Series, territories: list[str], title: str) -> None:
    ax.barh(points.index, points, color=[_COLOURS[territory] for territory in territories])
    ax.axvline(0, color=style.REFERENCE, linewidth=0.6)
    ax.invert_yaxis()
    style.dress(ax, "Points beyond a normal beat's", "", title)
