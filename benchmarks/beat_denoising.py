"""Recorded noise on DS2: `beats.denoise` beside wavelets, a low-pass and NeuroKit2."""

import time
from collections.abc import Callable
from functools import partial

import neurokit2
import numpy as np
import pandas as pd
from scipy import signal

import ecgteach
from benchmarks import peers
from benchmarks.beat_labels import DS2
from benchmarks.common import publish, store
from ecgteach import Record, beats, metrics, noise, wavelets
from ecgteach._windows import around

FS, SNR_DB = 360, 6
MINUTE = 60 * FS
NOISES = ("Muscle", "Electrode motion", "White")
EPISODE_MV, EPISODE_SD_S, PEAK_S = 0.25, 6, 2.5  # the peak is read over this time to either side
PAUSE_BEATS = 4
high_pass = partial(signal.sosfiltfilt, signal.butter(4, 0.5, "highpass", fs=FS, output="sos"))

Method = Callable[[np.ndarray], np.ndarray]
METHODS: dict[str, Method] = {
    "**`beats.denoise`**": partial(beats.denoise, fs=FS),
    "`wavelets.denoise`": partial(wavelets.denoise, fs=FS),
    "Butterworth 40 Hz, order 4, both ways": partial(
        signal.sosfiltfilt, signal.butter(4, 40, fs=FS, output="sos")
    ),
    "scikit-image, best on white noise": lambda x: peers.skimage_denoise(x, *peers.BEST_SHRINKAGE),
    "NeuroKit2, best": partial(peers.neurokit_clean, fs=FS, method=peers.BEST_CLEANING),
    "NeuroKit2, default": partial(neurokit2.ecg_clean, sampling_rate=FS),
}


def noises_for(x: np.ndarray, minute: int, recorded: list[np.ndarray]) -> dict[str, np.ndarray]:
    parts = [whole[minute * MINUTE :][:MINUTE] for whole in recorded]
    parts.append(noise.make("white", MINUTE, FS, seed=minute))
    scaled = [high_pass(part) for part in parts]
    scaled = [part * np.std(x) / np.std(part) / 10 ** (SNR_DB / 20) for part in scaled]
    return dict(zip(NOISES, scaled, strict=True))


def gains(x: np.ndarray, noises: dict[str, np.ndarray], method: Method) -> dict[str, float]:
    row = {name: metrics.snr_improvement_db(x, x + n, method(x + n)) for name, n in noises.items()}
    start = time.process_time()
    untouched = method(x)
    return row | {"ms": 1000 * (time.process_time() - start), "Clean": metrics.snr_db(x, untouched)}


def damage(record: Record, x: np.ndarray, added: np.ndarray) -> dict[str, list[float]]:
    """Return the errors of `beats.denoise` in what does not repeat."""
    assert record.beats is not None
    r, t = record.beats, np.arange(len(x)) / FS
    v = r[np.asarray(record.beat_labels) == "V"]
    old, new = (np.ptp(around(y, v, 22), axis=1) for y in (x, beats.denoise(x + added, FS)))

    sizes = EPISODE_MV * np.exp(-(((r / FS - 30) / EPISODE_SD_S) ** 2) / 2)
    raised = x + sum(
        size * np.interp(t - beat / FS, [0.03, 0.06, 0.2, 0.3], [0, 1, 1, 0])
        for beat, size in zip(r, sizes, strict=True)
    )
    peak = r[np.abs(r / FS - 30) < PEAK_S]
    true_mv, noisy_mv, denoised_mv = (
        metrics.st_level(y, FS, peak)
        for y in (raised, raised + added, beats.denoise(raised + added, FS))
    )

    first, last = ((r[k] + r[k + 1]) // 2 for k in (len(r) // 2, len(r) // 2 + PAUSE_BEATS))
    paused = x.copy()
    paused[first:last] = np.linspace(x[first], x[last], last - first)
    left = (beats.denoise(paused + added, FS) - paused)[first:last]
    height = np.median(np.ptp(around(x, r, 22), axis=1))
    return {
        "v": list(new / old - 1),
        "st": [denoised_mv - true_mv],
        "st_before": [noisy_mv - true_mv],
        "pause": [np.ptp(left) / height],
        "pause_before": [np.ptp(added[first:last]) / height],
    }


def damage_table(errors: dict[str, list[dict[str, list[float]]]]) -> pd.DataFrame:
    lines = []
    for name, records in errors.items():
        v, st, before, pause, swing = (
            np.concatenate([e[key] for e in records]) for key in records[0]
        )
        lines.append(
            {
                "Noise": name,
                f"Height of {len(v)} V beats": f"{v.mean():+.1%} ({np.abs(v).mean():.1%})",
                "ST peak (mV)": f"{st.mean():+.3f} ({np.abs(st).mean():.3f})",
                "ST before denoising": f"{before.mean():+.3f} ({np.abs(before).mean():.3f})",
                "Swing in a pause": f"{np.median(pause):.0%} ({pause.max():.0%})",
                "Swing before": f"{np.median(swing):.0%} ({swing.max():.0%})",
            }
        )
    return pd.DataFrame(lines)


def main() -> None:
    recorded = [ecgteach.physionet(f"nstdb/{name}").signal[:, 0] for name in ("ma", "em")]
    rows = []
    errors: dict[str, list] = {name: [] for name in ("None", *NOISES)}
    for minute, number in enumerate(DS2):
        record = ecgteach.physionet(f"mitdb/{number}").excerpt(0, 60)
        x = high_pass(record.signal[:, 0])
        noises = noises_for(x, minute, recorded)
        for name, method in METHODS.items():
            rows.append({"record": number, "method": name} | gains(x, noises, method))
        for name, added in ({"None": 0 * x} | noises).items():
            errors[name].append(damage(record, x, added))
    table = pd.DataFrame(rows)
    means = (
        table.groupby("method", sort=False)[[*NOISES, "Clean", "ms"]].mean().map("{:.1f}".format)
    )
    means.columns = [*(f"{name} (dB)" for name in NOISES), "No noise (dB)", "ms for 60 s"]
    publish("beat-denoising", means.rename_axis("Method").reset_index())
    publish("beat-denoising-damage", damage_table(errors))
    plain = table.drop(columns="ms").round(2).replace(r"[*`]", "", regex=True)
    store("beat_denoising", plain.rename(columns=lambda name: name.lower().replace(" ", "_")))


if __name__ == "__main__":
    main()
