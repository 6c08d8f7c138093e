"""The labs of lesson 02."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import signal

from ecgteach import metrics, spectra
from ecgteach._inputs import Signal
from ecgteach.labs.controls import NOISE_KINDS, menu, slider, stepped_slider
from ecgteach.labs.engine import Lab, Numbers, Update
from ecgteach.labs.painter import moving
from ecgteach.labs.strip import Strip, noise_code, noise_sd
from ecgteach.labs.view import View
from ecgteach.noise import make
from ecgteach.plots import portraits, style
from ecgteach.plots.frequency import POWER_DENSITY
from ecgteach.record import Record

ECG_BAND_HZ = (0.5, 40)
_WINDOW_S = 6  # long enough to part wander from the heart rate

# The signal of `welch`: white noise, and two tones that only a long segment can part.
_FS, _DURATION_S, _NOISE_MV = 50, 64, 0.1
_TONES_HZ, _TONE_MV = (10, 10.5), 0.06
_NO_TONES_HZ = (14, 24)  # where the scatter is measured


def noise(record: Record | None = None, *, lead: str | None = None, **settings: Any) -> Lab:
    """See each noise on an ECG, with its histogram, autocorrelation and spectrum (lesson 02).

    Parameters
    ----------
    record : Record, optional
        The recording. Without it, the sample "mitdb-101".
    lead : str, optional
        The lead to show. Without it, the recording's best lead.
    **settings : keyword arguments
        The controls' first values. For those that choose the view, see `Lab`.

        - `kind`: the noise: "baseline", "mains", "muscle", "motion", "white" or "pink".
        - `snr_db`: the signal-to-noise ratio, -12 to 30 dB.

    Returns
    -------
    Lab
        Show it as the last line of a cell, or move its controls with `set`.
    """
    view = View(record, lead, length_s=30, zoom=5)

    @lru_cache(maxsize=8)  # another SNR or another strip only scales the noise
    def unit_noise(kind: str, length: int, fs: float) -> tuple[Signal, list[Any], float]:
        v = make(kind, length, fs)
        curves = [portraits.histogram(v), portraits.autocorrelation(v, fs), _spectrum_db(v, fs)]
        return v, curves, spectra.band_share(v, fs, *ECG_BAND_HZ)

    @lru_cache(maxsize=4)
    def ecg_spectrum(strip: Strip) -> tuple[Signal, Signal]:
        return _spectrum_db(strip.x, strip.fs)

    def draw(figure: Figure) -> Update:
        mosaic = figure.subplot_mosaic("TTT;HAS", width_ratios=[1, 1, 1.4])
        trace, values, lags, power = mosaic.values()
        view.frame(trace, "{strip}, plus simulated noise", room=0.3)
        noisy_line = view.line(trace, "raw")
        portraits.frame_histogram(values)
        portraits.frame_autocorrelation(lags)
        f, ecg_db = ecg_spectrum(view.strip)
        portraits.frame_spectrum(power, np.append(0, f), ecg_db.max() + 25, 80)
        ecg_line = view.line(power, "reference", "ECG")
        lines = [view.line(ax, "noise", "noise") for ax in (values, lags, power)]
        for line in lines[:2]:
            line.set_linewidth(1.3)
        style.legend(power)

        def update(kind: str, snr_db: int) -> Numbers:
            strip = view.strip
            v, (histogram, correlation, (f, v_db)), in_band = unit_noise(
                kind, len(strip.x), strip.fs
            )
            sd = noise_sd(strip, snr_db)
            noisy = strip.x + sd * v
            noisy_line.set_data(strip.t, noisy)
            ecg_line.set_data(*ecg_spectrum(strip))
            curves = histogram, correlation, (f, v_db + 20 * np.log10(sd))
            for line, curve in zip(lines, curves, strict=True):
                line.set_data(*curve)
            return {
                "RMSE": strip.amount(metrics.rmse(strip.x, noisy)),
                "PRD": f"{metrics.prd_percent(strip.x, noisy):.0f}%",
                "Noise power inside 0.5–40 Hz": f"{in_band:.0%}",
                "Largest value": f"{np.abs(v).max():.1f} SDs",
            }

        return update

    def code(kind: str, snr_db: int) -> list[str]:
        segment = min(len(view.strip.x), round(_WINDOW_S * view.strip.fs))
        return [
            *view.loading(),
            noise_code(kind, snr_db),
            "counts, edges = np.histogram(v / v.std(), 27, (-4.5, 4.5))",
            f"f, S = signal.welch(v, fs, nperseg={segment}, detrend=False)",
            "R = signal.correlate(v, v)[len(v) - 1 :] / len(v)",
            f"y = R[:{round(portraits.LONGEST_LAG_S * view.strip.fs) + 1}] / R[0]",
        ]

    controls = {
        "kind": menu("Kind of noise", NOISE_KINDS, "muscle"),
        "snr_db": slider("SNR (dB)", -12, 30, 1, 6),
    }
    return Lab("kinds of noise", controls, draw, settings, view=view, code=code)


def welch(**settings: Any) -> Lab:
    """Trade the scatter of a spectrum against its resolution (lesson 02).

    Parameters
    ----------
    **settings : keyword arguments
        The controls' first values.

        - `segment_s`: a segment's length: 1, 2, 4, 8, 16, 32 or 64 s.

    Returns
    -------
    Lab
        Show it as the last line of a cell, or move its controls with `set`.
    """
    t = np.arange(_DURATION_S * _FS) / _FS
    v = _NOISE_MV * np.random.default_rng(0).standard_normal(len(t))
    v += _TONE_MV * np.sin(2 * np.pi * np.outer(_TONES_HZ, t)).sum(axis=0)

    def draw(figure: Figure) -> Update:
        upper, lower = figure.subplots(2, height_ratios=[1, 2.2])
        upper.plot(t, v, color=style.RAW, linewidth=0.4)
        upper.set(xlim=(0, _DURATION_S), ylim=(-0.45, 0.9), yticks=[-0.3, 0, 0.3])
        title = "Simulated noise with two faint tones. Each arch is one segment's window"
        style.dress(upper, style.TIME, "mV", title, grid=False)
        windows = moving(upper.plot([], [], color=style.CLEAN, linewidth=0.6)[0])
        first = moving(upper.plot([], [], color=style.CLEAN, linewidth=2.5)[0])
        estimate = moving(lower.plot([], [], color=style.CLEAN, lw=1, label="estimate")[0])
        level_db = 10 * np.log10(2 * _NOISE_MV**2 / _FS)
        moving(lower.axhline(level_db, label="the noise's true level", **style.THRESHOLD))
        lower.set(xlim=(0, _FS / 2), ylim=(level_db - 22, level_db + 26))
        style.dress(lower, style.FREQUENCY, POWER_DENSITY, "Welch's estimate")
        style.legend(lower)

        def update(segment_s: int) -> Numbers:
            f, density = signal.welch(v, _FS, nperseg=segment_s * _FS, detrend=False)
            estimate.set_data(f[1:-1], style.decibels(density[1:-1]))
            starts_s = np.arange(0, _DURATION_S - segment_s + 0.1, segment_s / 2)
            along = np.append(np.linspace(0, 1, min(41, 7 * segment_s)), np.nan)
            arches = np.tile(0.45 + 0.4 * np.sin(np.pi * along) ** 2, len(starts_s))
            windows.set_data(np.add.outer(starts_s, segment_s * along).ravel(), arches)
            first.set_data(segment_s * along, arches[: len(along)])
            floor = density[(f >= _NO_TONES_HZ[0]) & (f <= _NO_TONES_HZ[1])]
            return {
                "Segments K": f"{len(starts_s)}",
                "Scatter (SD / mean)": f"{floor.std() / floor.mean():.2f}",
                "1/√K": f"{len(starts_s) ** -0.5:.2f}",
                "A value every": f"{f[1]:.3g} Hz",
            }

        return update

    def code(segment_s: int) -> list[str]:
        return [
            f"fs, t = {_FS}, np.arange({len(t)}) / {_FS}",
            f"v = {_NOISE_MV} * np.random.default_rng(0).standard_normal(len(t))",
            *(f"v += {_TONE_MV} * np.sin(2 * np.pi * {hz} * t)" for hz in _TONES_HZ),
            f"f, S = signal.welch(v, fs, nperseg={segment_s} * fs, detrend=False)",
            "y = 10 * np.log10(S[1:-1])",
        ]

    controls = {"segment_s": stepped_slider("Segment (s)", (1, 2, 4, 8, 16, 32, 64), 8)}
    return Lab("Welch's method", controls, draw, settings, code=code)


def _spectrum_db(x: Signal, fs: float) -> tuple[Signal, Signal]:
    f, density = spectra.power_density(x, fs, window_s=_WINDOW_S)
    return f[1:], style.decibels(density[1:])
