"""Fit the weights of `af_probability`, and score each record with weights fitted to the others."""

import time
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.stats import skew
from sklearn.linear_model import LogisticRegression

import ecgteach
from benchmarks.common import MITDB, publish
from ecgteach import simulate
from ecgteach.diagnosis import fibrillation

AFDB = "00735 04015 04048 04746 04936 05121 06426 06995 07859 07910 08219 08405 08455"
RECORDS = [
    *(f"afdb/{name}" for name in AFDB.split()),
    *(f"nsrdb/{name}" for name in (16265, 16272, 16273)),
    *(f"mitdb/{name}" for name in MITDB),
]
HARD = {
    106: "Bigeminy",
    119: "Bigeminy and trigeminy",
    200: "Bigeminy, frequent ventricular beats",
    208: "Frequent ventricular and fusion beats",
    231: "2:1 block",
    232: "Atrial premature beats and pauses",
    201: "Fibrillation, trigeminy",
    202: "Fibrillation, flutter",
    210: "Fibrillation, ventricular beats",
    221: "Fibrillation, ventricular beats",
    222: "Fibrillation, flutter, atrial bigeminy",
}
# The windows that one record gives to the fit. mitdb is short, but holds the look-alikes.
WINDOWS = {"afdb": 1200, "nsrdb": 600, "mitdb": 600}
WINDOWS_PER_STRIP = 20  # of each length
STRIP_BEATS = (6, 8, 12, 20, 35, 60)
STRIP_RATE_HZ = 100  # strips are rounded to the coarsest rate that is promised
STRIP_WEIGHT = 0.5  # so that the strips, which are harder, do not bend the full window's weights
AF_WEIGHT = 2  # fibrillation is the rarer; this brings the two kinds of error nearer level
MODEL = LogisticRegression(
    C=10,
    fit_intercept=False,
    class_weight={True: AF_WEIGHT},
    solver="newton-cholesky",
    tol=1e-6,
    warm_start=True,  # only quicker: the loss has one minimum
)
STRETCH = 200  # intervals, over which the rate of fibrillation is about steady

Weights = dict[str, tuple[float, float]]


@dataclass
class Case:
    """One record: its intervals, its truth, and the rows that it gives to a fit."""

    database: str
    rr_s: np.ndarray
    rr_without_v_s: np.ndarray
    af: np.ndarray
    rows: np.ndarray
    row_af: np.ndarray
    row_beats: np.ndarray  # the length of the strip, or 0 for a window


def terms(values: list[np.ndarray], intervals: int) -> np.ndarray:
    """Return what multiplies each weight, in the order of `WEIGHTS`."""
    short = fibrillation.shortness(intervals)
    return np.kron(np.column_stack([np.ones(len(values[0])), *values]), [1 - short, short])


def prepare(name: str, rng: np.random.Generator) -> Case:
    marks, database = ecgteach.physionet_annotations(name), name.split("/")[0]
    af = marks.beat_rhythms == "AFIB"
    rr_s = fibrillation.usable_intervals_s(marks.beats, marks.fs)
    at = rng.integers(len(af) - 1, size=WINDOWS[database])
    rows = [terms([values[at] for values in fibrillation.measures(rr_s[1:]).values()], len(af))]
    truth, lengths = [af[1:][at]], [np.zeros(len(at))]

    coarse_s = np.round(marks.beats / marks.fs * STRIP_RATE_HZ) / STRIP_RATE_HZ
    for beats in STRIP_BEATS:
        count = WINDOWS[database] // WINDOWS_PER_STRIP
        strips = rng.integers(len(af) - beats, size=(count, 1)) + np.arange(beats)
        measured = fibrillation.measures(np.diff(coarse_s[strips]))
        rows.append(terms([values[:, 0] for values in measured.values()], beats - 1))
        truth.append(af[strips].mean(axis=1) > 0.5)
        lengths.append(np.full(count, beats))
    without_v_s = fibrillation.usable_intervals_s(marks.beats, marks.fs, marks.beat_labels)
    return Case(database, rr_s, without_v_s, af, *map(np.concatenate, (rows, truth, lengths)))


def fit(cases: list[Case]) -> Weights:
    rows = np.concatenate([case.rows for case in cases])
    af = np.concatenate([case.row_af for case in cases])
    in_strip = np.concatenate([case.row_beats > 0 for case in cases])
    MODEL.fit(rows, af, sample_weight=np.where(in_strip, STRIP_WEIGHT, 1))
    pairs = MODEL.coef_.reshape(-1, 2).round(1).tolist()
    return dict(zip(fibrillation.WEIGHTS, map(tuple, pairs), strict=True))


def share(flags: pd.Series) -> str:
    return f"{100 * flags.mean():.1f}" if len(flags) else ""


def scores(table: pd.DataFrame, found: str = "found", note: str = "") -> dict[str, str]:
    return {
        f"Sensitivity{note} (%)": share(table[found][table.af]),
        f"Specificity{note} (%)": share(~table[found][~table.af]),
    }


def distribution(rr_s: np.ndarray) -> dict[str, str]:
    """Describe stretches of intervals, one in each row."""
    shares = rr_s / rr_s.mean(axis=1, keepdims=True)
    away = shares - 1
    values = {
        **{f"{p}%": np.percentile(shares, p, axis=1) for p in (1, 25, 50, 75, 99)},
        "SD": shares.std(axis=1),
        "Skewness": skew(shares, axis=1),
        "Correlation with the next": (away[:, 1:] * away[:, :-1]).mean(axis=1) / away.var(axis=1),
    }
    return {heading: f"{np.median(each):.2f}" for heading, each in values.items()}


def compare_the_simulator(afdb: list[Case]) -> None:
    def stretches(values: np.ndarray) -> np.ndarray:
        return values[: len(values) // STRETCH * STRETCH].reshape(-1, STRETCH)

    real_s = np.vstack([stretches(c.rr_s[1:])[stretches(c.af[1:]).all(axis=1)] for c in afdb])
    rate_bpm = 60 / real_s.mean()
    made = simulate.ecg(7200, 250, heart_rate_bpm=rate_bpm, rhythm="atrial fibrillation")
    both = {"afdb": real_s, "Simulated": stretches(np.diff(np.asarray(made.beats)) / made.fs)}
    rows = [{"Intervals": name, **distribution(rr_s)} for name, rr_s in both.items()]
    publish("fibrillation-simulated", pd.DataFrame(rows))


def main() -> None:
    rng = np.random.default_rng(0)
    cases = {name: prepare(name, rng) for name in RECORDS}
    beat_tables, strip_tables = {}, {}
    for name, case in cases.items():
        weights = fit([other for other in cases.values() if other is not case])
        beat_tables[case.database, name] = pd.DataFrame(
            {
                "af": case.af,
                "found": fibrillation.log_odds(case.rr_s, weights) > 0,
                "classed": fibrillation.log_odds(case.rr_without_v_s, weights) > 0,
            }
        )
        found = case.rows @ np.ravel(list(weights.values())) > 0
        strip_tables[case.database, name] = pd.DataFrame(
            {"beats": case.row_beats, "af": case.row_af, "found": found}
        )
    beats, strips = pd.concat(beat_tables), pd.concat(strip_tables)

    rows = [
        {"Records": name, "Beats": f"{len(beats.loc[name]):,}", **scores(beats.loc[name])}
        for name in WINDOWS
    ]
    mitdb = beats.loc["mitdb"]
    rows.append({**rows[-1], "Records": "mitdb, with `classes`", **scores(mitdb, "classed")})
    for number, rhythm in HARD.items():
        one = mitdb.loc[f"mitdb/{number}"]
        rows.append({"Records": f"{number}: {rhythm}", "Beats": f"{len(one):,}", **scores(one)})
    publish("fibrillation", pd.DataFrame(rows))

    rows = []
    for length in STRIP_BEATS:
        cut = strips[strips.beats == length]
        rows.append({"Beats in the strip": str(length)})
        for name in WINDOWS:
            rows[-1] |= {
                heading: value
                for heading, value in scores(cut.loc[name], note=f", {name}").items()
                if value
            }
    publish("fibrillation-strips", pd.DataFrame(rows))
    compare_the_simulator([case for case in cases.values() if case.database == "afdb"])

    marks = ecgteach.physionet_annotations("mitdb/202")
    start = time.process_time()
    for _ in range(100):
        fibrillation.af_probability(marks.beats, marks.fs)
    print(f"{10 * (time.process_time() - start):.1f} ms for the 30 minutes of mitdb/202")
    if (weights := fit(list(cases.values()))) != fibrillation.WEIGHTS:
        print(f"Copy these into WEIGHTS in ecgteach/diagnosis/fibrillation.py:\n{weights}")


if __name__ == "__main__":
    main()
