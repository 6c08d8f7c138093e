"""The two halves of MIT-BIH, and the reference class of each detection."""

import numpy as np

from benchmarks.common import MITDB, in_flutter
from ecgteach import Record, peaks

DS1 = [101, 106, 108, 109, 112, 114, 115, 116, 118, 119, 122, 124]
DS1 += [201, 203, 205, 207, 208, 209, 215, 220, 223, 230]
PACED = [102, 104, 107, 217]
DS2 = [number for number in MITDB if number not in DS1 + PACED]

V_SYMBOLS, S_SYMBOLS, UNSCORED_SYMBOLS = list("VE"), list("AaJS"), list("FfQ?")


def reference_classes(record: Record) -> np.ndarray:
    """Return "V", "S" or "N" for each reference beat, or "" for a fusion or unknown beat."""
    labels = record.beat_labels or []
    groups = [np.isin(labels, s) for s in (V_SYMBOLS, S_SYMBOLS, UNSCORED_SYMBOLS)]
    return np.select(groups, ["V", "S", ""], "N")


def true_classes(record: Record, r: np.ndarray) -> np.ndarray:
    """Return the reference class of each detection: "x" if it is false, and "" in flutter."""
    assert record.beats is not None
    match = peaks.match(record.beats, r, record.fs)
    truth = np.full(len(r), "x")
    truth[np.isin(r, match.true)] = reference_classes(record)[~np.isin(record.beats, match.missed)]
    truth[in_flutter(record.name, r) & (truth == "x")] = ""
    return truth


def count(letter: str, given: np.ndarray, truth: np.ndarray, reference: np.ndarray) -> peaks.Score:
    """Score one class. A beat that was not detected is missed."""
    hits = int(np.sum((given == letter) & (truth == letter)))
    false = int(np.sum((given == letter) & (truth != letter) & (truth != "")))
    return peaks.Score(hits, int(np.sum(reference == letter)) - hits, false)


def as_text(score: peaks.Score) -> str:
    return f"{100 * score.sensitivity:.1f} / {100 * score.positive_predictivity:.1f}"
