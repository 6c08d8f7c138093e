"""`mi_score`: a logistic model on ten measured features, whose weights can be read (lesson 10).

benchmarks/infarction.py fits the weights on PTB-XL, infarction against normal. Most of those
infarctions are old, and the model has seen no other kind of abnormal ECG: a bundle branch block or
a thick ventricle will score high too. The score is not the probability that a person has anything.
"""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from ecgteach import waves
from ecgteach.diagnosis.features import FEATURES, measure_features, strengths
from ecgteach.diagnosis.leads import completed, usable_amplitudes
from ecgteach.errors import EcgError
from ecgteach.record import STANDARD_LEADS

WEIGHTS_FILE = Path(__file__).with_name("mi_weights.json")
NOISIEST_MV = 0.1  # more than the rules allow: a sum of ten features forgives one rough lead
STARTING_POINTS = "Starting points"


def mi_score(beat: waves.MedianBeat) -> float:
    """Return 0 to 1: how much more this 12-lead median beat resembles infarctions than normals."""
    return float(1 / (1 + np.exp(-mi_score_terms(beat).points.sum())))


def mi_score_terms(beat: waves.MedianBeat) -> pd.DataFrame:
    """Return each feature's value, its strength from 0 to 1, its weight, and their product.

    The score is the logistic function of the sum of the points.
    """
    beat = completed(beat)
    if reason := usable_amplitudes(beat)[1]:
        raise EcgError(f"mi_score cannot be computed. {reason}")
    recorded = set(np.array(beat.leads)[beat.noise <= NOISIEST_MV]) - set(beat.clipped)
    if lacking := [lead for lead in STANDARD_LEADS if lead not in recorded]:
        raise EcgError(f"mi_score needs 12 clear standard leads, and lacks {', '.join(lacking)}.")
    values = measure_features(beat)
    table = pd.DataFrame({"value": values, "strength": strengths(values)}, index=list(FEATURES))
    table.loc[STARTING_POINTS] = [np.nan, 1.0]
    table["weight"] = pd.Series(_weights())
    return table.assign(points=table.strength * table.weight)


@cache
def _weights() -> dict[str, float]:
    return dict(json.loads(WEIGHTS_FILE.read_text("utf-8")))
