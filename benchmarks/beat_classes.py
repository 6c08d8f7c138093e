"""`analyze(record).beat_classes` on whole records, and what `beats.classify` costs."""

import time
import tracemalloc
from collections.abc import Callable

import numpy as np
import pandas as pd
from tqdm import tqdm

import ecgteach
from benchmarks.beat_labels import DS2, as_text, count, reference_classes, true_classes
from benchmarks.common import publish, store
from ecgteach import Record, beats, filters, peaks

SVDB = [800, 820, 843, 856, 869, 882]
RECORDS = {"DS2": [f"mitdb/{n}" for n in DS2], "svdb": [f"svdb/{n}" for n in SVDB]}


def score_record(group: str, name: str) -> list[list[object]]:
    record, rows = ecgteach.physionet(name), []
    first = Record(record.signal[:, :1], record.fs, record.leads[:1])
    for leads, given in (("both", record), ("first", first)):
        analysis = ecgteach.analyze(given)
        truth, classes = true_classes(record, analysis.r_peaks), np.asarray(analysis.beat_classes)
        for letter in "VSN":
            score = count(letter, classes, truth, reference_classes(record))
            rows.append([group, name.split("/")[1], leads, letter, score.tp, score.fn, score.fp])
    return rows


def summary(table: pd.DataFrame) -> pd.DataFrame:
    lines = []
    for (group, leads), rows in table.groupby(["records", "leads"], sort=False):
        line = {"Records": group, "Leads": leads}
        for letter, counts in rows.groupby("beat_class", sort=False):
            score = peaks.Score(*counts[["tp", "fn", "fp"]].sum().tolist())
            line[f"{letter} (%)"] = f"{as_text(score)} of {score.tp + score.fn:,}"
        lines.append(line)
    return pd.DataFrame(lines)


def processor_ms(action: Callable[..., object], *arguments: object) -> float:
    start = time.process_time()
    action(*arguments)
    return 1000 * (time.process_time() - start)


def costs() -> pd.DataFrame:
    x = filters.clean(ecgteach.physionet("mitdb/208").signal[:648_000, 0], 360)
    r, rows = peaks.detect(x, 360), []
    for name, copies, runs in (("30 min", 1, 7), ("24 h", 48, 1)):
        long_x, long_r = np.tile(x, copies), np.add.outer(len(x) * np.arange(copies), r).ravel()
        times = [
            [
                processor_ms(beats.classify, long_x, 360, long_r),
                processor_ms(peaks.detect, long_x, 360),
            ]
            for _ in range(runs)
        ]
        tracemalloc.start()
        beats.classify(long_x, 360, long_r)
        megabytes = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        rows.append([name, *(f"{value:,.0f}" for value in (*np.median(times, axis=0), megabytes))])
    columns = ["One lead", "`classify` (ms)", "`peaks.detect` (ms)", "`classify`, memory (MB)"]
    return pd.DataFrame(rows, columns=columns)


def main() -> None:
    records = [(group, name) for group, names in RECORDS.items() for name in names]
    rows = [row for record in tqdm(records, unit="record") for row in score_record(*record)]
    table = pd.DataFrame(
        rows, columns=["records", "record", "leads", "beat_class", "tp", "fn", "fp"]
    )
    store("beat_classes", table)
    publish("beat-classes", summary(table))
    publish("beat-class-costs", costs())


if __name__ == "__main__":
    main()
