"""The lab of lesson 11: the course's controls, all on one recording."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ecgteach import diagnosis, filters, peaks, wavelets
from ecgteach._inputs import Signal
from ecgteach._windows import around
from ecgteach.labs.controls import menu, offer_steps, slider, stepped_slider
from ecgteach.labs.detector_stage import show_stage, stage_heights
from ecgteach.labs.engine import Lab, Numbers, Update
from ecgteach.labs.lesson04 import BANDWIDTHS_HZ
from ecgteach.labs.lesson06 import RULES
from ecgteach.labs.lesson07 import DETECTORS, SCALES
from ecgteach.labs.painter import moving
from ecgteach.labs.ruler import rescalable
from ecgteach.labs.strip import Strip
from ecgteach.labs.view import View
from ecgteach.labs.wavelet_menus import wavelet_menus
from ecgteach.plots import style
from ecgteach.record import Record

_HIGHPASS_HZ = (0.3, 0.5, 0.67, 1, 1.5, 2, 3, 5)
_LOWPASS_HZ = (10, 15, 20, 30, 40, 60, 100, 150)
_FILTER_S, _BEAT_S = 6, 0.45
_PR_S, _ST_S = 0.07, 0.1  # before and after R: the median beat's zero, and where ST is read


@dataclass(frozen=True, eq=False)
class _Default:
    """What the default cleaning makes of a strip."""

    mains_hz: float | None
    signal: Signal
    beat: Signal


def pipeline(record: Record | None = None, *, lead: str | None = None, **settings: Any) -> Lab:
    """Filter, denoise and detect with your own choices, beside the default cleaning (lesson 11).

    There is a notch only if the recording has hum.

    Parameters
    ----------
    record : Record, optional
        The recording. Without it, the sample "mitdb-208".
    lead : str, optional
        The lead to show. Without it, the recording's best lead.
    **settings : keyword arguments
        The controls' first values. For those that choose the view, see `Lab`.

        - `highpass_hz`: the lower cut-off, 0.3 to 5 Hz in listed steps.
        - `lowpass_hz`: the upper cut-off, 10 to 150 Hz in listed steps, below the Nyquist
          frequency.
        - `beta`: the Kaiser window's shape, 0 to 12.
        - `bandwidth_hz`: the notch's width, 0.1 to 20 Hz in listed steps.
        - `family`: a key of `wavelets.FAMILIES`.
        - `wavelet`: a member of that family, such as "db4" of "Daubechies".
        - `level`: the number of levels, 1 to 7.
        - `rule`: the threshold rule: "universal", "minimax", "sure", "heursure" or "wiener".
        - `method`: the detector: "atv", "ppt", "db4-approximation", "db6-energy", "pan-tompkins" or
          "default".
        - `threshold_scale`: a factor on its usual threshold, 0.1 to 10 in listed steps.

    Returns
    -------
    Lab
        Show it as the last line of a cell, or move its controls with `set`.
    """
    view = View(record, lead, length_s=14, zoom=5, default="mitdb-208")

    @lru_cache(maxsize=4)
    def default(strip: Strip) -> _Default:
        cleaning = filters.clean_in_stages(strip.x, strip.fs)
        return _Default(cleaning.mains_hz, cleaning.signal, _median_beat(cleaning.signal, strip))

    @lru_cache(maxsize=2)
    def filtered(
        strip: Strip, highpass_hz: float, lowpass_hz: float, beta: float, bandwidth_hz: float
    ) -> Signal:
        y, fs = strip.x, strip.fs
        if mains_hz := default(strip).mains_hz:
            y = filters.notch(y, fs, mains_hz, bandwidth_hz=bandwidth_hz)
        band_hz = (highpass_hz, lowpass_hz)
        h = filters.kaiser_fir("bandpass", band_hz, fs, taps=_taps(fs), beta=beta)
        return filters.apply_fir(y, h)

    @lru_cache(maxsize=2)
    def denoised(strip: Strip, wavelet: str, level: int, rule: str, **bands: float) -> Signal:
        y = filtered(strip, **bands)
        return wavelets.denoise(y, strip.fs, method=rule, wavelet=wavelet, level=level)

    @lru_cache(maxsize=2)
    def detected(
        strip: Strip, method: str, threshold_scale: float, **cleaning: Any
    ) -> tuple[Signal, Signal, peaks.Detection, float | None]:
        y = denoised(strip, **cleaning)
        found = peaks.detect_in_stages(y, strip.fs, method, threshold_scale=threshold_scale)
        rate_bpm = diagnosis.rhythm(found.peaks, strip.fs).heart_rate_bpm
        return y, _median_beat(y, strip), found, rate_bpm

    def draw(figure: Figure) -> Update:
        grid = figure.add_gridspec(2, 2, width_ratios=[2.3, 1], height_ratios=[2.8, 1])
        trace, deciding, close = map(figure.add_subplot, (grid[0, 0], grid[1, 0], grid[:, 1]))
        view.frame(trace, "{strip}", time=False, holds=lambda strip: default(strip).signal)
        raw, output = view.line(trace, "raw", "input"), view.line(trace, "clean", "yours")
        dots = moving(trace.plot([], [], label="detected", **style.MARKS["detected"])[0])
        style.legend(trace)
        title = "The detector's last stage, and its threshold"
        view.frame(deciding, title, ylabel="Scaled", holds=(-0.1, 1.1))
        deciding.set_yticks([])
        stage = moving(deciding.plot([], [], color=style.CLEAN, linewidth=0.8, markersize=3)[0])
        limit = moving(deciding.plot([], [], **style.THRESHOLD)[0])
        close.set_xlim(-0.25, _BEAT_S)
        style.dress(close, "Median beat: time from R (s)", view.strip.unit)
        rescalable(close)
        standard = view.line(close, "reference", "default")
        yours = view.line(close, "clean", "yours")
        style.legend(close)

        def update(family: str, **values: Any) -> Numbers:
            strip = view.strip
            usual = default(strip)
            controls["bandwidth_hz"].disabled = usual.mains_hz is None
            y, beat, found, rate_bpm = detected(strip, **values)
            raw.set_data(strip.t, strip.x)
            output.set_data(strip.t, y)
            dots.set_data(strip.t[found.peaks], y[found.peaks])
            show_stage(_scaled(found.stages[-1], strip), strip, stage, limit)
            t = (np.arange(len(beat)) - len(beat) // 2) / strip.fs
            standard.set_data(t, usual.beat)
            yours.set_data(t, beat)
            close.set_ylim(style.limits(usual.beat, margin=0.2))
            st = len(beat) // 2 + round(_ST_S * strip.fs)
            return {
                "Beats": f"{len(found.peaks)} (default {len(strip.r_peaks)})",
                "Rate": "none" if rate_bpm is None else f"{rate_bpm:.0f} bpm",
                "QRS height kept": f"{np.ptp(beat) / (np.ptp(usual.beat) or 1):.0%}",
                "ST moved by": strip.amount(beat[st] - usual.beat[st]),
                "Hum": f"{usual.mains_hz:.0f} Hz" if usual.mains_hz else "none, so no notch",
            }

        return update

    def code(**v: Any) -> list[str]:
        mains_hz, taps = default(view.strip).mains_hz, _taps(view.strip.fs)
        notch = f"x = ecgteach.filters.notch(x, fs, {mains_hz}, bandwidth_hz={v['bandwidth_hz']})"
        band_hz = v["highpass_hz"], v["lowpass_hz"]
        return [
            *view.loading(),
            *([notch] if mains_hz else []),
            f'window = ("kaiser", {v["beta"]:g})',
            f"h = signal.firwin({taps}, {band_hz}, window=window, pass_zero=False, fs=fs)",
            'x = signal.oaconvolve(np.pad(x, len(h) // 2, "reflect"), h, mode="valid")',
            f'shrinkage = dict(method="{v["rule"]}", wavelet="{v["wavelet"]}", level={v["level"]})',
            "y = ecgteach.wavelets.denoise(x, fs, **shrinkage)",
            f'r = ecgteach.peaks.detect(y, fs, "{v["method"]}", '
            f"threshold_scale={v['threshold_scale']})",
        ]

    def adapt() -> None:
        keep_in_step()
        lowpass = controls["lowpass_hz"]
        below_nyquist = [hz for hz in _LOWPASS_HZ if hz < view.record.fs / 2] or [_LOWPASS_HZ[0]]
        offer_steps(lowpass, below_nyquist, lowpass.value)

    menus, keep_in_step = wavelet_menus("Symlet")
    controls = {
        "highpass_hz": stepped_slider("High-pass (Hz)", _HIGHPASS_HZ, 0.5),
        "lowpass_hz": stepped_slider("Low-pass (Hz)", _LOWPASS_HZ, 100),
        "beta": slider("Kaiser beta", 0, 12, 0.1, 4),
        "bandwidth_hz": stepped_slider("Notch bandwidth (Hz)", BANDWIDTHS_HZ, 1),
        **menus,
        "level": slider("Decomposition level", 1, 7, 1, 4),
        "rule": menu("Threshold rule", RULES, "heursure"),
        "method": menu("Detector", DETECTORS, "default"),
        "threshold_scale": stepped_slider("Threshold (×)", SCALES, 1),
    }
    return Lab("the whole pipeline", controls, draw, settings, adapt, view=view, code=code)


def _taps(fs: float) -> int:
    return round(_FILTER_S * fs) | 1


def _scaled(stage: peaks.Stage, strip: Strip) -> peaks.Stage:
    """Bring a stage and its threshold to between 0 and 1, so that one axis serves all detectors."""
    low, high = style.limits(*stage_heights(stage, strip, (strip.t[0], strip.t[-1])), margin=1e-9)
    threshold = None if stage.threshold is None else (stage.threshold - low) / (high - low)
    return replace(stage, values=(stage.values - low) / (high - low), threshold=threshold)


def _median_beat(y: Signal, strip: Strip) -> Signal:
    """Return the median of `y` around the default detector's beats, with its PR segment at zero."""
    r, reach = strip.r_peaks, round(_BEAT_S * strip.fs)
    beat = np.median(around(y, r, reach), axis=0) if len(r) else np.zeros(2 * reach + 1)
    return beat - beat[reach - round(_PR_S * strip.fs)]
