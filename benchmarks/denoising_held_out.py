"""The two denoisers beside their peers on QT Database records, which none was tuned on."""

import numpy as np
import pandas as pd
from scipy import signal

import ecgteach
from benchmarks.beat_denoising import FS, METHODS, high_pass, noises_for
from benchmarks.common import publish
from benchmarks.r_peaks import DATABASES
from ecgteach import metrics


def main() -> None:
    recorded = [ecgteach.physionet(f"nstdb/{name}").signal[:, 0] for name in ("ma", "em")]
    gains_db: dict[str, list[list[float]]] = {name: [] for name in METHODS}
    for minute, number in enumerate(DATABASES["qtdb"]):
        record = ecgteach.physionet(f"qtdb/{number}").excerpt(0, 60)
        x = signal.resample_poly(record.signal[:, 0], FS, round(record.fs), padtype="line")
        x = high_pass(x)
        noises = noises_for(x, minute, recorded)
        for name, method in METHODS.items():
            noisy = (x + noises["White"], x + noises["Muscle"])
            gains_db[name].append([metrics.snr_improvement_db(x, y, method(y)) for y in noisy])
    rows = [
        [name.strip("*"), *(f"{gain:z.1f}" for gain in np.mean(each, axis=0))]
        for name, each in gains_db.items()
    ]
    publish(
        "denoising-held-out", pd.DataFrame(rows, columns=["Method", "White (dB)", "Muscle (dB)"])
    )


if __name__ == "__main__":
    main()
