"""A cohort's beats, a fitted logistic model, and calibration (lesson 16)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from ecgteach._inputs import as_signal, one_of
from ecgteach.errors import EcgError
from ecgteach.plots import style
from ecgteach.plots.named import require_names
from ecgteach.simulate import Cohort

_GROUP_COLOURS = {"healthy": style.CLEAN, "other disease": style.RAW, "infarction": style.NOISE}
_BEATS_OF_A_GROUP = 12  # more would hide each other
_CONTOURS = {0.1: ":", 0.5: "-", 0.9: "--"}


def cohort(
    patients: Cohort,
    lead: str,
    windows_ms: Mapping[str, tuple[float, float]],
    *,
    axes: Sequence[Axes] | None = None,
) -> None:
    """Draw the first dozen beats of each group of simulated patients, and shade named windows.

    See lesson 16.

    Parameters
    ----------
    patients : Cohort
        From `simulate.patients`.
    lead : str
        The lead to show, such as "V5".
    windows_ms : dict of pairs of floats
        The start and end of each window, in milliseconds from R.
    axes : sequence of matplotlib Axes, optional
        Three axes to draw on, in place of a new figure.

    Examples
    --------
    >>> from ecgteach import plots, simulate
    >>> plots.cohort(simulate.patients(40), "V5", {"Q": (-40, -20)})
    """
    column = patients.leads.index(one_of(lead, "The lead", patients.leads))
    grid = style.new_axes(axes, 3.5, 1, len(_GROUP_COLOURS), sharey=True)
    for ax, (group, colour) in zip(grid, _GROUP_COLOURS.items(), strict=True):
        beats = patients.beats[patients.group == group][:_BEATS_OF_A_GROUP, :, column]
        ax.plot(patients.t_ms, beats.T, color=colour, linewidth=0.8, alpha=0.8)
        for name, (start_ms, stop_ms) in windows_ms.items():
            ax.axvspan(start_ms, stop_ms, color=style.LIMIT, alpha=0.18, linewidth=0)
            look: dict[str, Any] = {"ha": "center", "va": "top", "fontsize": style.FONT_PT}
            ax.text(
                (start_ms + stop_ms) / 2, 0.99, name, transform=ax.get_xaxis_transform(), **look
            )
        ax.set(xlim=(-100, 400), xticks=[0, 200, 400])
        ax.locator_params("y", nbins=4)
        ax.margins(y=0.1)
        ylabel = f"Lead {patients.leads[column]} (mV)" if ax is grid[0] else ""
        style.dress(ax, "Time from R (ms)", ylabel, f"Simulated: {group}")


def logistic_model(
    features: pd.DataFrame,
    labels: ArrayLike,
    weights: ArrayLike,
    title: str = "",
    *,
    axes: Sequence[Axes] | None = None,
) -> None:
    """Draw patients by two features with a model's lines of equal probability, and its S curve.

    See lesson 16.

    Parameters
    ----------
    features : DataFrame
        Two columns, standardised, whose names label the axes.
    labels : array
        True for each row with an infarction.
    weights : array
        The intercept, and the weight of each column.
    title : str, optional
        For the left panel.
    axes : sequence of matplotlib Axes, optional
        Two axes to draw on, in place of a new figure.

    Examples
    --------
    >>> import pandas as pd
    >>> from ecgteach import plots
    >>> features = pd.DataFrame({"Q": [-1, 0, 1], "T": [0, 1, -1]})
    >>> plots.logistic_model(features, [True, False, False], [-1, -2, 0.5])
    """
    w, ill = as_signal(weights, "The weights"), np.asarray(labels, bool)
    if features.shape != (len(ill), 2) or len(w) != 3 or not w[1:].any():
        raise EcgError(
            "Pass two columns of features, a label for each row, and an intercept "
            "followed by two weights that are not both zero."
        )
    points = features.to_numpy(float)
    z = w[0] + points @ w[1:]
    plane, curve = style.new_axes(axes, 3.9, 1, 2)
    for rows, name, marker, colour in (
        (~ill, "no infarction", "o", style.CLEAN),
        (ill, "infarction", "^", style.NOISE),
    ):
        look: dict[str, Any] = {"color": colour, "markersize": 5, "alpha": 0.7, "mew": 0}
        plane.plot(*points[rows].T, marker, **look)
        curve.plot(z[rows], ill[rows], marker, label=name, **look)
    plane.set(xlim=plane.get_xlim(), ylim=plane.get_ylim())  # the lines must not widen the view
    for p, dashes in _CONTOURS.items():
        nearest = (logit(p) - w[0]) * w[1:] / (w[1:] @ w[1:])  # the line's point nearest the mean
        along = nearest + np.array([-w[2], w[1]])
        plane.axline(tuple(nearest), tuple(along), color="k", ls=dashes, label=f"p = {p:g}")
    plane.legend(loc="lower left", fontsize=style.FONT_PT, framealpha=1)
    xlabel, ylabel = (f"{name} (SD from the mean)" for name in features)
    style.dress(plane, xlabel, ylabel, title)
    sweep = np.linspace(min(z.min(), -5), max(z.max(), 5), 200)
    curve.plot(sweep, expit(sweep), color=style.REFERENCE, label="model")
    style.dress(curve, "Weighted sum z (log-odds)", "Label, and probability p")
    style.legend(curve)
    for ax in (plane, curve):
        ax.locator_params(nbins=4)


def calibration(
    tables: Mapping[str, pd.DataFrame], title: str = "", *, ax: Axes | None = None
) -> None:
    """Draw how often the label is present against the probability that a model gave (lesson 16).

    Parameters
    ----------
    tables : dict of DataFrames
        For each model, a row for each band of scores: its mean `score` and the share `labelled`,
        as in `benchmark_results("infarction_calibration")`.
    title : str, optional
        Above the axes.
    ax : matplotlib Axes, optional
        Axes to draw on, in place of a new figure.

    Examples
    --------
    >>> from ecgteach import benchmark_results, plots
    >>> plots.calibration({"mi_score": benchmark_results("infarction_calibration")})
    """
    require_names(tables, "name: table")
    if not all({"score", "labelled"} <= set(table) for table in tables.values()):
        raise EcgError("Each table needs the columns score and labelled, both from 0 to 1.")
    (ax,) = style.new_axes(ax, 3.9)
    ax.plot([0, 1], [0, 1], ":", color=style.REFERENCE, label="perfect calibration")
    for (name, table), look in zip(tables.items(), cycle(style.SERIES)):
        ax.plot(table.score, table.labelled, marker="o", markersize=5, label=name, **look)
    ax.set(xlim=(-0.02, 1.02), ylim=(-0.02, 1.02), aspect="equal")
    style.dress(ax, "Probability that the model gave", "Share with the label", title)
    style.legend(ax, beside=True)
