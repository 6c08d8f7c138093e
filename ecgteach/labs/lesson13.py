"""The labs of lesson 13."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ecgteach import filters, metrics, noise, spectra
from ecgteach._inputs import Positions, Signal
from ecgteach.errors import EcgError
from ecgteach.labs.controls import NOISE_KINDS, menu, slider, stepped_slider
from ecgteach.labs.engine import Lab, Numbers, Update
from ecgteach.labs.lesson02 import ECG_BAND_HZ
from ecgteach.labs.painter import moving
from ecgteach.labs.ruler import rescalable
from ecgteach.labs.strip import Strip, noise_code
from ecgteach.labs.view import View
from ecgteach.plots import portraits, style
from ecgteach.plots.ensembles import FROM_R, one_line
from ecgteach.record import Record

_WINDOW_S = 4  # of Welch's segments, as in the lesson
_COUNTS = (1, 2, 4, 8, 16, 32, 64, 128, 256)
_BEFORE_S, _AFTER_S = 0.25, 0.45
_RR_S = (0.7, 0.9)  # the copies lie unevenly in the noise, or hum would keep step with them
_MOST_DRAWN = 3
_AVERAGES = {"mean": "mean", "median": "median", "weighted mean": "weighted"}
_AVERAGE_CODE = {
    "mean": ["y = beats.mean(axis=0)"],
    "median": ["y = np.median(beats, axis=0)"],
    "weighted": [
        "power = np.mean((beats - np.median(beats, axis=0)) ** 2, axis=1)",
        "y = np.average(beats, axis=0, weights=1 / (power + 1e-30))",
    ],
}


def wiener(record: Record | None = None, *, lead: str | None = None, **settings: Any) -> Lab:
    """See the Wiener gain follow the two spectra (lesson 13).

    Parameters
    ----------
    record : Record, optional
        The recording. Without it, the sample "mitdb-101".
    lead : str, optional
        The lead to show. Without it, the recording's best lead.
    **settings : keyword arguments
        The controls' first values. For those that choose the view, see `Lab`.

        - `kind`: the noise: "baseline", "mains", "muscle", "motion", "white" or "pink".
        - `snr_db`: the signal-to-noise ratio, -12 to 24 dB.
        - `misjudged_db`: how far the filter overrates the noise's power, -20 to 20 dB.

    Returns
    -------
    Lab
        Show it as the last line of a cell, or move its controls with `set`.
    """
    view = View(record, lead, length_s=20, zoom=3)

    @lru_cache(maxsize=8)
    def unit_noise(kind: str, length: int, fs: float) -> tuple[Signal, np.ndarray, Signal]:
        v = noise.make(kind, length, fs)
        return v, np.fft.rfft(v), spectra.power_density(v, fs, window_s=_WINDOW_S)[1]

    @lru_cache(maxsize=4)
    def ecg(strip: Strip) -> tuple[Signal, np.ndarray, Signal, Signal]:
        # The recording's own wander and hum must not count as signal, or a band-pass that
        # removes them would be marked down for it.
        x = filters.clean_in_stages(strip.x, strip.fs).signal
        x = x - x.mean()
        return x, np.fft.rfft(x), *spectra.power_density(x, strip.fs, window_s=_WINDOW_S)

    def draw(figure: Figure) -> Update:
        mosaic = figure.subplot_mosaic("NS;OG", width_ratios=[1.8, 1])
        upper, power, lower, gain = mosaic.values()
        scale: dict[str, Any] = {"room": 0.3, "holds": lambda strip: ecg(strip)[0]}
        view.frame(upper, "{strip}, cleaned, plus simulated noise", time=False, **scale)
        view.frame(lower, "After the Wiener filter", **scale)
        noisy_line = view.line(upper, "raw")
        original = view.line(lower, "reference", "original")
        output = view.line(lower, "clean", "output")
        style.legend(lower)
        *_, f, ecg_power = ecg(view.strip)
        portraits.frame_spectrum(power, f, style.decibels(ecg_power).max() + 20, 70)
        power.set_xlabel("")
        ecg_line = view.line(power, "reference", "ECG")
        noise_line = view.line(power, "noise", "noise")
        style.legend(power)
        style.log_frequency(gain)
        gain.minorticks_off()
        gain.set(xlim=(f[1], f[-1]), ylim=(-0.04, 1.04))
        style.dress(gain, style.FREQUENCY, "H (factor)", "Gain")
        gain_line = view.line(gain, "clean")

        def update(kind: str, snr_db: int, misjudged_db: int) -> Numbers:
            strip = view.strip
            x, x_fft, f, s_x = ecg(strip)
            v, v_fft, unit_power = unit_noise(kind, len(x), strip.fs)
            sd = x.std() / 10 ** (snr_db / 20)
            s_v = sd**2 * unit_power * 10 ** (misjudged_db / 10)
            h = s_x / (s_x + s_v)
            y, y_fft = x + sd * v, x_fft + sd * v_fft
            bins_hz = np.fft.rfftfreq(len(x), 1 / strip.fs)
            h_at_bins = np.interp(bins_hz, f, h)
            in_band = (bins_hz >= ECG_BAND_HZ[0]) & (bins_hz <= ECG_BAND_HZ[1])
            outputs = [y_fft * h_at_bins, y_fft * in_band, x_fft * h_at_bins]
            filtered, band_passed, kept = np.fft.irfft(outputs, len(x))
            for line, values in ((noisy_line, y), (original, x), (output, filtered)):
                line.set_data(strip.t, values)
            ecg_line.set_data(f[1:], style.decibels(s_x[1:]))
            noise_line.set_data(f[1:], style.decibels(s_v[1:]))
            gain_line.set_data(f[1:], h[1:])
            return {
                "SNR improvement": f"{metrics.snr_improvement_db(x, y, filtered):z.1f} dB",
                "By keeping 0.5–40 Hz": f"{metrics.snr_improvement_db(x, y, band_passed):z.1f} dB",
                "QRS height kept": f"{np.ptp(kept) / np.ptp(x):.0%}",
            }

        return update

    def code(kind: str, snr_db: int, misjudged_db: int) -> list[str]:
        segment = min(len(view.strip.x), round(_WINDOW_S * view.strip.fs))
        return [
            *view.loading(),
            "x = ecgteach.filters.clean(x, fs)",
            "x = x - x.mean()",
            noise_code(kind, snr_db),
            f"f, (S_x, S_v) = signal.welch(np.array([x, v]), fs, nperseg={segment}, detrend=False)",
            f"H = S_x / (S_x + S_v * 10 ** ({misjudged_db} / 10))",
            "H = np.interp(np.fft.rfftfreq(len(x), 1 / fs), f, H)",
            "y = np.fft.irfft(H * np.fft.rfft(x + v), len(x))",
        ]

    controls = {
        "kind": menu("Kind of noise", NOISE_KINDS, "muscle"),
        "snr_db": slider("SNR (dB)", -12, 24, 1, 0),
        "misjudged_db": slider("Noise misjudged (dB)", -20, 20, 1, 0),
    }
    return Lab("the Wiener filter", controls, draw, settings, view=view, code=code)


def averaging(record: Record | None = None, *, lead: str | None = None, **settings: Any) -> Lab:
    """Average noisy copies of a recording's median beat, in line or out of it (lesson 13).

    Parameters
    ----------
    record : Record, optional
        The recording. Without it, the sample "mitdb-101".
    lead : str, optional
        The lead to show. Without it, the recording's best lead.
    **settings : keyword arguments
        The controls' first values. For those that choose the view, see `Lab`.

        - `count`: the beats averaged, a power of two from 1 to 256.
        - `jitter_ms`: the standard deviation of their misalignment, 0 to 30 ms.
        - `kind`: the noise: "baseline", "mains", "muscle", "motion", "white" or "pink".
        - `snr_db`: the signal-to-noise ratio, -12 to 18 dB.
        - `method`: "mean", "median" or "weighted".

    Returns
    -------
    Lab
        Show it as the last line of a cell, or move its controls with `set`.
    """
    view = View(record, lead, length_s=10, zoom=None)
    true_beat = lru_cache(maxsize=4)(_median_beat)
    noise_rows = lru_cache(maxsize=6)(_noise_rows)

    @lru_cache(maxsize=2)
    def shifted(strip: Strip, jitter_ms: int) -> Signal:
        n = _offsets(strip.fs)
        shifts = jitter_ms / 1000 * strip.fs * np.random.default_rng(1).standard_normal(_COUNTS[-1])
        return np.interp(n - shifts[:, np.newaxis], n, true_beat(strip))

    @lru_cache(maxsize=2)
    def averaged(
        strip: Strip, jitter_ms: int, kind: str, snr_db: int, method: str
    ) -> tuple[Signal, Signal]:
        """Return the copies, and their average for each of the counts."""
        sd = true_beat(strip).std() / 10 ** (snr_db / 20)
        beats = shifted(strip, jitter_ms) + sd * noise_rows(kind, strip.fs)
        return beats, np.array([_average(beats[:count], method) for count in _COUNTS])

    def draw(figure: Figure) -> Update:
        single, result, law = figure.subplots(1, 3, width_ratios=[1, 1.35, 1])
        for ax in (single, result):
            ax.set_xlim(-_BEFORE_S, _AFTER_S)
            style.dress(ax, FROM_R, view.strip.unit)
            rescalable(ax)
        single.set_title("Copies in simulated noise", loc="left", fontsize=style.FONT_PT + 1)
        copies = view.line(single, "raw")
        copies.set_linewidth(0.5)
        truth = view.line(result, "reference", "true beat")
        output = view.line(result, "clean", "average")
        style.legend(result)
        style.log_frequency(law)
        style.log_frequency(law, "y")
        law.plot(_COUNTS, np.power(_COUNTS, -0.5), label="1/√N", **style.THRESHOLD)
        law.set(xlim=(0.85, 300), ylim=(0.02, 8), xticks=_COUNTS[::2])
        law.set_yticks([0.03, 0.1, 0.3, 1, 3])
        law.minorticks_off()
        style.dress(law, "Beats averaged, N", "RMS error / the noise's SD", "Error")
        style.legend(law)
        curve = view.line(law, "clean")
        dot = moving(law.plot([], [], "o", color=style.CLEAN)[0])

        def update(count: int, jitter_ms: int, kind: str, snr_db: int, method: str) -> Numbers:
            strip, chosen = view.strip, _COUNTS.index(count)
            s, t = true_beat(strip), _offsets(strip.fs) / strip.fs
            beats, averages = averaged(strip, jitter_ms, kind, snr_db, method)
            sd = s.std() / 10 ** (snr_db / 20)
            errors = np.sqrt(np.mean((averages - s) ** 2, axis=1))
            copies.set_data(*one_line(t, beats[: min(count, _MOST_DRAWN)]))
            truth.set_data(t, s)
            output.set_data(t, averages[chosen])
            curve.set_data(_COUNTS, errors / sd)
            dot.set_data([count], [errors[chosen] / sd])
            single.set_ylim(style.limits(s, margin=0.6))
            result.set_ylim(style.limits(s, margin=0.2))
            level = np.median(s)
            apex = np.abs(s - level).argmax()
            return {
                "Noise in one beat": strip.amount(sd),
                "Error of the average": strip.amount(errors[chosen]),
                "By 1/√N": strip.amount(sd / np.sqrt(count)),
                "R height kept": f"{(averages[chosen, apex] - level) / (s[apex] - level):.0%}",
            }

        return update

    def code(count: int, jitter_ms: int, kind: str, snr_db: int, method: str) -> list[str]:
        n, most = _offsets(view.strip.fs), _COUNTS[-1]
        return [
            *view.loading(),
            f"r, n = ecgteach.peaks.detect(x, fs), np.arange({n[0]}, {n[-1] + 1})",
            "r = r[(r + n[0] >= 0) & (r + n[-1] < len(x))]",
            "s = np.median(x[r[:, None] + n], axis=0)  # the true beat",
            f"tau = np.random.default_rng(1).normal(0, {jitter_ms / 1000} * fs, ({most}, 1))",
            f"at = (fs * np.random.default_rng(2).uniform(*{_RR_S}, {most}).cumsum()).astype(int)",
            f'v = ecgteach.noise.make("{kind}", round({_noise_s()} * fs), fs)[at[:, None] + n]',
            f"beats = (np.interp(n - tau, n, s) + s.std() / 10 ** ({snr_db} / 20) * v)[:{count}]",
            *_AVERAGE_CODE[method],
        ]

    controls = {
        "count": stepped_slider("Beats averaged", _COUNTS, 16),
        "jitter_ms": slider("Jitter, SD (ms)", 0, 30, 1, 0),
        "kind": menu("Kind of noise", NOISE_KINDS, "white"),
        "snr_db": slider("SNR (dB)", -12, 18, 1, 0),
        "method": menu("Average", _AVERAGES, "mean"),
    }
    return Lab("averaging beats", controls, draw, settings, view=view, code=code)


def _offsets(fs: float) -> Positions:
    return np.arange(-round(_BEFORE_S * fs), round(_AFTER_S * fs))


def _median_beat(strip: Strip) -> Signal:
    r, n = strip.r_peaks, _offsets(strip.fs)
    r = r[(r + n[0] >= 0) & (r + n[-1] < len(strip.x))]
    if not len(r):
        raise EcgError("This lab needs a whole beat. Move along the recording, or change the lead.")
    return np.median(strip.x[r[:, np.newaxis] + n], axis=0)


def _noise_s() -> int:
    return round(_RR_S[1] * _COUNTS[-1])


def _noise_rows(kind: str, fs: float) -> Signal:
    """Return the windows that the copies cut out of one long noise."""
    times_s = np.random.default_rng(2).uniform(*_RR_S, _COUNTS[-1]).cumsum()
    v = noise.make(kind, round(_noise_s() * fs), fs)
    return v[(fs * times_s).astype(int)[:, np.newaxis] + _offsets(fs)]


def _average(beats: Signal, method: str) -> Signal:
    if method == "mean":
        return beats.mean(axis=0)
    median = np.median(beats, axis=0)
    if method == "median":
        return median
    power = np.mean((beats - median) ** 2, axis=1)
    return np.average(beats, axis=0, weights=1 / (power + 1e-30))  # one beat is its own median
