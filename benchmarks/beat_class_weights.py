"""Fit the weights of `beats.classify` on DS1, cross-validated by record. DS2 is never read here.

Copy the printed weights into ecgteach/beats/classes.py.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression
from tqdm import tqdm

import ecgteach
from benchmarks.beat_labels import DS1, as_text, count, reference_classes, true_classes
from benchmarks.common import publish
from ecgteach import Record, filters, peaks
from ecgteach.beats.classes import V_WEIGHTS, decide, features_of

FS, FOLDS = 360, 6
BURSTS, BURST_S, BURST_SNR_DB = 25, (1, 20), (-2, 10)  # of each noise, in each record
MANY_V = 150  # beyond this, more V beats of one patient teach less and less
V_WORTH = 2  # a missed V beat costs this many false ones, which about evens the two scores


def cleaned(record: Record) -> np.ndarray:
    return np.column_stack([filters.clean(lead, FS) for lead in record.signal.T])


def views(x: np.ndarray, noises: list[np.ndarray], seed: int) -> Iterator[tuple]:
    """Yield a name, the leads and the beats: each record as users may have it."""
    r = peaks.detect(x, FS)
    yield "Both leads", x, r
    yield "First lead", x[:, :1], peaks.detect(x[:, 0], FS)
    yield "Second lead, with the beats of both", x[:, 1:], r
    rng, noisy = np.random.default_rng(seed), x.copy()
    for noise in noises:
        for start in rng.integers(len(x), size=BURSTS):
            burst = slice(start, start + round(rng.uniform(*BURST_S) * FS))
            noisy[burst] += noise[burst] * x[::50].std(0) / 10 ** (rng.uniform(*BURST_SNR_DB) / 20)
    yield "Both, with bursts of noise", noisy, peaks.detect(noisy, FS)


def fit(beats: pd.DataFrame) -> LogisticRegression:
    beats = beats[beats.truth != ""]
    is_v = beats.truth == "V"
    v_in_view = is_v.groupby([beats.record, beats.view]).transform("sum")
    worth = np.where(is_v, V_WORTH * np.sqrt(MANY_V / np.maximum(v_in_view, MANY_V)), 1)
    model = LogisticRegression(C=0.3, solver="newton-cholesky")
    return model.fit(beats[list(V_WEIGHTS)].astype(float), is_v, sample_weight=worth)


def main() -> None:
    noises = [cleaned(ecgteach.physionet(f"nstdb/{name}")) for name in ("em", "ma")]
    noises = [noise / noise.std(axis=0) for noise in noises]
    tables, references = [], []
    for number in tqdm(DS1, unit="record"):
        record = ecgteach.physionet(f"mitdb/{number}")
        references.append(reference_classes(record))
        for view, x, r in views(cleaned(record), noises, number):
            table = pd.DataFrame(features_of(x, FS, r))
            tables.append(table.assign(record=number, view=view, truth=true_classes(record, r)))
    beats = pd.concat(tables, ignore_index=True)

    fold, log_odds = beats.record.map(DS1.index) % FOLDS, np.zeros(len(beats))
    for k in range(FOLDS):
        held_out = beats.loc[fold == k, list(V_WEIGHTS)].astype(float)
        log_odds[fold == k] = fit(beats[fold != k]).decision_function(held_out)
    beats["given"] = decide({name: beats[name].to_numpy() for name in beats}, log_odds)
    rows = [
        [view, as_text(count("V", part.given, part.truth, np.concatenate(references)))]
        for view, part in beats.groupby("view", sort=False)
    ]
    publish("beat-class-weights", pd.DataFrame(rows, columns=["DS1, cross-validated", "V (%)"]))
    model = fit(beats)
    print(f"V_INTERCEPT = {model.intercept_[0]:.2f}")
    print("V_WEIGHTS =", dict(zip(V_WEIGHTS, model.coef_[0].round(2).tolist(), strict=True)))


if __name__ == "__main__":
    main()
