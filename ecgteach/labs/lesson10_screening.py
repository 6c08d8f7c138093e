"""The lab of lesson 10 on what a positive result means."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ecgteach import diagnosis
from ecgteach.diagrams.outlines import tint
from ecgteach.errors import EcgError
from ecgteach.io.samples import TWELVE_LEAD_SAMPLES
from ecgteach.labs.controls import slider, stepped_slider
from ecgteach.labs.engine import Lab, Numbers, Update
from ecgteach.labs.median import median_beat
from ecgteach.labs.painter import moving
from ecgteach.labs.strip import Strip
from ecgteach.labs.view import View
from ecgteach.plots import style
from ecgteach.record import Record
from ecgteach.results import benchmark_results

_PREVALENCES = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 50)
_PEOPLE, _IN_A_ROW = 1000, 25


def screening(record: Record | None = None, **settings: Any) -> Lab:
    """See what a positive `mi_score` means (lesson 10).

    The error rates are those on PTB-XL fold 9, against every patient without an infarction. A
    12-lead `record` is scored too.

    Parameters
    ----------
    record : Record, optional
        The recording. Without it, the sample "cpsc-A0002".
    **settings : keyword arguments
        The controls' first values. For those that choose the view, see `Lab`.

        - `threshold`: the score from which a result is positive, 0.02 to 0.99.
        - `prevalence_percent`: the share of people with an infarction, 0.1 to 50% in listed steps.

    Returns
    -------
    Lab
        Show it as the last line of a cell, or move its controls with `set`.
    """
    view = View(
        record,
        None,
        length_s=30,
        zoom=None,
        default="cpsc-A0002",
        one_lead=False,
        samples=TWELVE_LEAD_SAMPLES,
    )
    curve = benchmark_results("infarction_roc").set_index("threshold")
    fp, tn = curve.fp + curve.fp_others, curve.tn + curve.tn_others
    found, false = curve.tp / (curve.tp + curve.fn), fp / (fp + tn)
    down, across = np.divmod(np.arange(_PEOPLE), _IN_A_ROW)
    shares = np.geomspace(0.001, 0.5, 60)

    def draw(figure: Figure) -> Update:
        roc, value, people = figure.subplots(1, 3)
        roc.plot([0, 100], [0, 100], ":", color=style.RAW)
        roc.plot(100 * false, 100 * found, color=style.CLEAN)
        style.dress(roc, "False alarms (%)", "Infarctions found (%)", "ROC curve. Dotted: guessing")
        style.log_frequency(value)
        value.set(xlim=(0.08, 60), ylim=(-5, 105))
        style.dress(value, "Prevalence (%)", "Positives that are true (%)", "Predictive value")
        ppv_line = view.line(value, "clean")
        on_roc, on_ppv = (
            moving(ax.plot([], [], "o", color=style.LIMIT, markersize=9)[0]) for ax in (roc, value)
        )
        people.plot(across, -down, ".", color=tint(style.RAW, 0.35), markersize=5)
        style.dress(people, title="1,000 people", grid=False)
        people.set_axis_off()
        groups = [
            moving(people.plot([], [], label=label, **(style.MARKS[kind] | {"markersize": 4}))[0])
            for kind, label in (("true", "found"), ("missed", "missed"), ("false", "false alarm"))
        ]
        below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0.02), "ncols": 3}
        people.legend(
            fontsize=style.FONT_PT, frameon=False, handletextpad=0, columnspacing=0, **below
        )

        def update(threshold: float, prevalence_percent: float) -> Numbers:
            sensitivity, alarms = found[round(threshold, 2)], false[round(threshold, 2)]
            ill = _PEOPLE * prevalence_percent / 100
            counts = [ill * sensitivity, ill * (1 - sensitivity), (_PEOPLE - ill) * alarms]
            ends = np.round(np.cumsum([0, *counts])).astype(int)
            for group, start, stop in zip(groups, ends[:-1], ends[1:], strict=True):
                group.set_data(across[start:stop], -down[start:stop])
            ppv = _predictive_value(sensitivity, alarms, prevalence_percent / 100)
            ppv_line.set_data(100 * shares, 100 * _predictive_value(sensitivity, alarms, shares))
            on_roc.set_data([100 * alarms], [100 * sensitivity])
            on_ppv.set_data([prevalence_percent], [100 * ppv])
            return {
                "Sensitivity": f"{sensitivity:.0%}",
                "Specificity": f"{1 - alarms:.1%}",
                "Positives that are true": f"{ppv:.0%}",
                f"Score of {view.record.name}": _score(view.strip),
            }

        return update

    def code(threshold: float, prevalence_percent: float) -> list[str]:
        at = round(threshold, 2)
        return [
            f"sensitivity, specificity = {found[at]:.6g}, {1 - false[at]:.9g}  # at {at:g}",
            "p = np.geomspace(0.001, 0.5, 60)  # the prevalence",
            "y = 100 * sensitivity * p / (sensitivity * p + (1 - specificity) * (1 - p))",
        ]

    controls = {
        "threshold": slider("Threshold of score", 0.02, 0.99, 0.01, diagnosis.MI_THRESHOLD),
        "prevalence_percent": stepped_slider("Prevalence (%)", _PREVALENCES, 20),
    }
    return Lab("threshold and prevalence", controls, draw, settings, view=view, code=code)


def _predictive_value(sensitivity: float, false_alarms: float, prevalence: Any) -> Any:
    true = sensitivity * prevalence
    return true / (true + false_alarms * (1 - prevalence))


@lru_cache(maxsize=4)
def _score(strip: Strip) -> str:
    try:
        return f"{diagnosis.mi_score(median_beat(strip)):.2f}"
    except EcgError:
        return "none, for want of 12 clear leads in mV"
