"""`st_episode` against the cardiologists' episodes, on excerpts of the European ST-T Database."""

import re

import numpy as np
import pandas as pd
import wfdb

import ecgteach
from benchmarks.common import publish
from ecgteach.io.physionet import fetch_record

DESIGNED_ON = ["sele0129"]
OTHERS = [f"sele0{n}" for n in (104, 110, 114, 122, 166, 210, 405, 411, 604, 609)]
Span = tuple[float, float]


def labelled(name: str, duration_s: float) -> list[Span]:
    """Return the episodes of either lead, joined where they overlap. An excerpt may cut one."""
    marks = wfdb.rdann(str(fetch_record(name).with_suffix("")), "atr")
    during, opened = np.zeros(round(duration_s) + 1, dtype=int), {}
    for sample, note in zip(marks.sample, marks.aux_note, strict=True):
        if found := re.match(r"(\(?)(ST\d[+-])(\)?)", note):
            at_s = round(sample / marks.fs)
            if found[1]:
                opened[found[2]] = at_s
            else:
                during[opened.pop(found[2], 0) : at_s] = 1
    for start_s in opened.values():
        during[start_s:] = 1
    edges_s = np.flatnonzero(np.diff(during, prepend=0, append=0))
    return list(zip(edges_s[::2], edges_s[1::2], strict=True))


def overlapping(spans: list[Span], others: list[Span]) -> int:
    return sum(any(a < d and c < b for c, d in others) for a, b in spans)


def score(title: str, names: list[str]) -> dict[str, object]:
    counts = np.zeros(4, dtype=int)
    for name in names:
        analysis = ecgteach.analyze(ecgteach.physionet(f"qtdb/{name}"))
        truth = labelled(f"qtdb/{name}", analysis.record.duration_s)
        ours = [s for f in analysis.findings if f.code == "st_episode" for s in f.spans_s]
        counts += len(truth), overlapping(truth, ours), len(ours), overlapping(ours, truth)
    columns = ["Labelled episodes", "Of those, found", "Episodes reported", "Of those, labelled"]
    return {"Records": title, **dict(zip(columns, counts.tolist(), strict=True))}


def main() -> None:
    rows = [score(DESIGNED_ON[0], DESIGNED_ON), score(f"The other {len(OTHERS)}", OTHERS)]
    publish("st_episodes", pd.DataFrame(rows))


if __name__ == "__main__":
    main()
