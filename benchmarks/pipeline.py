"""The processor time and memory of `analyze`: beside NeuroKit2, and up to a day (Linux)."""

import subprocess
import sys
import time
from collections.abc import Callable

import neurokit2
import pandas as pd

import ecgteach
from benchmarks.common import publish

RECORDS = {"100": "sinus rhythm", "208": "a third are ectopic"}
# Record 100, repeated to length, with five seconds missing in every ten minutes.
PROGRAM = """
import time, numpy, ecgteach
x = numpy.resize(ecgteach.physionet("mitdb/100").lead(), round({hours} * 3600 * 360))
x.reshape(-1, 600 * 360)[:, 36_000:37_800] = numpy.nan
ecgteach.analyze(ecgteach.Record(x[:7200], 360))
record = ecgteach.Record(x, 360)
start = time.process_time()
ecgteach.analyze(record)
print(time.process_time() - start, open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def processor_s(action: Callable[..., object], *arguments: object) -> float:
    start = time.process_time()
    action(*arguments)
    return time.process_time() - start


def beside_neurokit() -> pd.DataFrame:
    rows = []
    for number, beats in RECORDS.items():
        x = ecgteach.physionet(f"mitdb/{number}").lead()
        ecgteach.analyze(ecgteach.Record(x[:7200], 360))  # both load what they need first
        neurokit2.ecg_process(x[:7200], 360)
        ours_s = processor_s(ecgteach.analyze, ecgteach.Record(x, 360, ["MLII"]))
        theirs_s = processor_s(neurokit2.ecg_process, x, 360)
        rows.append(
            [f"{number}, {beats}", f"{ours_s:.2f}", f"{theirs_s:.1f}", f"{theirs_s / ours_s:.1f}"]
        )
    return pd.DataFrame(rows, columns=["Record", "`analyze` (s)", "`ecg_process` (s)", "Ratio"])


def up_to_a_day() -> pd.DataFrame:
    rows = []
    for hours in (1, 6, 24):
        command = [sys.executable, "-c", PROGRAM.format(hours=hours)]
        took_s, peak_kb = map(float, subprocess.check_output(command).split())
        rows.append([hours, f"{took_s:.1f}", f"{took_s / hours:.2f}", round(peak_kb * 1.024e-3)])
    return pd.DataFrame(rows, columns=["Hours", "Time (s)", "For each hour (s)", "Memory (MB)"])


def main() -> None:
    publish("pipeline", beside_neurokit())
    publish("pipeline-long", up_to_a_day())


if __name__ == "__main__":
    main()
