"""`mi_score`: a sum of named terms, each a small curve of one measured feature (lesson 10).

It is an additive logistic model. benchmarks/infarction.py fits the curves on PTB-XL folds 1 to 3,
infarction against every other patient. About a quarter of those have the label, and most of their
infarctions are old. The score is calibrated to that hospital. It is no person's chance of anything.
"""

from __future__ import annotations

import json
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit

from ecgteach import waves
from ecgteach.diagnosis.infarction_features import FEATURES, measure_features
from ecgteach.diagnosis.leads import completed, why_not_in_mv
from ecgteach.diagnosis.morphology import morphology
from ecgteach.errors import EcgError
from ecgteach.record import STANDARD_LEADS

WEIGHTS_FILE = Path(__file__).with_name("mi_weights.json")
MI_THRESHOLD = 0.3  # a little over the share of infarctions, so misses and false alarms both count
NOISIEST_MV = 0.1  # more than the rules allow: a sum of many features forgives one rough lead
INTERCEPT = "Starting points"  # the label of its row, which programs may look up


def mi_score(beat: waves.MedianBeat) -> float:
    """Return how much a 12-lead median beat resembles those labelled infarction, from 0 to 1.

    It is an additive logistic model, which lesson 10 takes apart.

    Parameters
    ----------
    beat : MedianBeat
        In mV, as `Analysis.median_beat`. Leads I, II and V1 to V6 are enough.

    Returns
    -------
    float
        The share of PTB-XL's patients with such a beat who have that label. The course draws the
        line at `diagnosis.MI_THRESHOLD`, which is 0.3.

    Examples
    --------
    >>> from ecgteach import analyze, diagnosis, simulate
    >>> beat = analyze(simulate.twelve_leads(10, 500, st_shift_mv=0.3)).median_beat
    >>> diagnosis.mi_score(beat) > diagnosis.MI_THRESHOLD
    True
    """
    require_twelve_clear_leads(beat)
    return score_of(morphology(beat))


def mi_score_terms(beat: waves.MedianBeat, *, territories: bool = False) -> pd.DataFrame:
    """Return the terms of `mi_score`, which is the logistic function of the sum of their points.

    Parameters
    ----------
    beat : MedianBeat
        As for `mi_score`.
    territories : bool
        True adds a column of text, `territory`: the wall that each feature faces, or "mimics" for
        one that counts against.

    Returns
    -------
    DataFrame
        A row for each feature, and a last one for the intercept. `value` is what was measured.
        The feature's curve turns that into a `strength` from 0 to 1, and `points` is that times
        the `weight`. `excess` is the points beyond those of a typical normal beat.

    Examples
    --------
    >>> from ecgteach import analyze, diagnosis, simulate
    >>> beat = analyze(simulate.twelve_leads(10, 500, st_shift_mv=0.3)).median_beat
    >>> diagnosis.mi_score_terms(beat).excess.idxmax()
    'ST elevation, anterior (mV)'
    """
    require_twelve_clear_leads(beat)
    table = terms_of(morphology(beat))
    return table if territories else table.drop(columns="territory")


def require_twelve_clear_leads(beat: waves.MedianBeat) -> None:
    """Raise an EcgError that says why this beat cannot be scored, if it cannot."""
    beat = completed(beat)
    if reason := why_not_in_mv(beat):
        raise EcgError(f"mi_score cannot be computed. {reason}")
    recorded = set(np.array(beat.leads)[beat.noise <= NOISIEST_MV]) - set(beat.clipped)
    if lacking := [lead for lead in STANDARD_LEADS if lead not in recorded]:
        raise EcgError(f"mi_score needs 12 clear standard leads, and lacks {', '.join(lacking)}.")


def score_of(shapes: pd.DataFrame) -> float:
    """Return `mi_score`, given the `morphology` of twelve clear leads."""
    return float(expit(terms_of(shapes).points.sum()))


def terms_of(shapes: pd.DataFrame) -> pd.DataFrame:
    """Return `mi_score_terms` with territories, given the `morphology` of twelve clear leads."""
    model, rows = _model(), {}
    for (name, feature), value in zip(FEATURES.items(), measure_features(shapes), strict=True):
        knots, points, normal = (model[name][part] for part in ("knots", "points", "normal"))
        earned, weight = np.interp(value, knots, points), max(points)
        excess = earned - np.interp(normal, knots, points)
        rows[name] = value, earned / (weight or 1), weight, earned, excess, feature.territory
    rows[INTERCEPT] = np.nan, 1.0, model[INTERCEPT], model[INTERCEPT], 0.0, ""
    columns = ["value", "strength", "weight", "points", "excess", "territory"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns)


@cache
def _model() -> dict[str, Any]:
    return dict(json.loads(WEIGHTS_FILE.read_text("utf-8")))
