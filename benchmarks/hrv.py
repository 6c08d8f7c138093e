"""Heart rate variability beside NeuroKit2: on nsrdb, and on series whose spectrum is known."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

import neurokit2 as nk
import numpy as np
import pandas as pd

import ecgteach
from benchmarks.common import publish
from ecgteach import Annotations, hrv

RECORDS = ("16265", "16272", "16273")
STRETCH_S, STRETCHES_EACH = 300, 8
THEIR_NAMES = {
    "mean_nn_ms": "MeanNN",
    "sdnn_ms": "SDNN",
    "rmssd_ms": "RMSSD",
    "pnn50_percent": "pNN50",
    "sd1_ms": "SD1",
    "sd2_ms": "SD2",
}
Beats = tuple[np.ndarray, float, np.ndarray]  # positions, their rate, and their classes


def normal_stretches(marks: Annotations) -> Iterator[np.ndarray]:
    times_s, nn_ms = hrv.nn_intervals(marks.beats, marks.fs, classes=marks.beat_labels)
    for start_s in np.arange(0, times_s[-1] - STRETCH_S, 3600):
        inside = (times_s >= start_s) & (times_s < start_s + STRETCH_S)
        if inside.any() and not np.isnan(nn_ms[inside][1:]).any():
            yield marks.beats[inside]


def side_by_side(r: np.ndarray, fs: float) -> dict[str, tuple[float, float]]:
    parts = (nk.hrv_time, nk.hrv_nonlinear, partial(nk.hrv_frequency, normalize=False))
    theirs = pd.concat([part(r - r[0], sampling_rate=fs) for part in parts], axis=1).iloc[0]
    measures = hrv.time_domain(r, fs)
    pairs = {f"`{a}`": (getattr(measures, a), theirs[f"HRV_{b}"]) for a, b in THEIR_NAMES.items()}
    for method in hrv.METHODS:
        spectrum = hrv.spectrum(r, fs, method=method)
        pairs[f"`lf_ms2`, {method.title()}"] = (spectrum.lf_ms2, theirs.HRV_LF)
        pairs[f"`hf_ms2`, {method.title()}"] = (spectrum.hf_ms2, theirs.HRV_HF)
    return pairs


def agreement(records: list[Annotations]) -> pd.DataFrame:
    results = [
        side_by_side(r, marks.fs)
        for marks in records
        for r in islice(normal_stretches(marks), STRETCHES_EACH)
    ]
    rows = []
    for measure in results[0]:
        ours, theirs = np.array([result[measure] for result in results]).T
        apart = np.abs(ours - theirs) / np.maximum(theirs, 1e-9)  # a pNN50 may be 0
        rows.append(
            {
                f"Measure, in {len(results)} stretches": measure,
                "ecgteach": f"{np.median(ours):.1f}",
                "NeuroKit2": f"{np.median(theirs):.1f}",
                "Median difference": f"{np.median(apart):.1%}",
                "Largest": f"{apart.max():.1%}",
            }
        )
    return pd.DataFrame(rows)


def known_series(ectopic_every: int | None) -> Beats:
    t = [0.0]
    while t[-1] < STRETCH_S:
        phase = 2 * np.pi * t[-1]
        t.append(t[-1] + 0.8 + 0.04 * np.sin(0.1 * phase) + 0.02 * np.sin(0.25 * phase))
    classes = np.full(len(t), "N")
    if ectopic_every:
        classes[ectopic_every::ectopic_every] = "V"
    return np.round(1000 * np.array(t)) - 300 * (classes == "V"), 1000, classes


def our_bands(method: str, r: np.ndarray, fs: float, classes: np.ndarray) -> list[float | None]:
    hrv.time_domain(r, fs, classes=classes)
    spectrum = hrv.spectrum(r, fs, method=method, classes=classes)
    return [spectrum.lf_ms2, spectrum.hf_ms2]


def their_bands(r: np.ndarray, fs: float, classes: np.ndarray) -> list[float | None]:
    times_s, nn_ms = hrv.nn_intervals(r, fs, classes=classes)
    series = {"RRI": nn_ms[~np.isnan(nn_ms)], "RRI_Time": times_s[~np.isnan(nn_ms)]}
    nk.hrv_time(series, sampling_rate=fs)
    bands = nk.hrv_frequency(series, sampling_rate=fs, normalize=False).iloc[0]
    return [bands.HRV_LF, bands.HRV_HF]


def accuracy(day: Annotations) -> pd.DataFrame:
    methods: dict[str, Callable[..., list[float | None]]] = {
        "`hrv`, Welch": partial(our_bands, "welch"),
        "`hrv`, Lomb": partial(our_bands, "lomb"),
        "NeuroKit2, Welch": their_bands,
    }
    cases = {"LF, HF (ms²)": None, "Every 37th beat ectopic": 37, "Every 11th": 11}
    rows = []
    for name, bands in methods.items():
        row = {"Method": name}
        for heading, every in cases.items():
            row[heading] = ", ".join(f"{power:.0f}" for power in bands(*known_series(every)))
        start = time.process_time()
        bands(day.beats, day.fs, np.array(day.beat_labels))
        rows.append(row | {"Processor time for a day (s)": f"{time.process_time() - start:.1f}"})
    return pd.DataFrame(rows)


def main() -> None:
    records = [ecgteach.physionet_annotations(f"nsrdb/{name}") for name in RECORDS]
    publish("hrv-nsrdb", agreement(records))
    publish("hrv-known", accuracy(records[0]))


if __name__ == "__main__":
    main()
