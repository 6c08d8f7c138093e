"""The labs of lesson 07: making the QRS complex stand out, and six detectors in noise."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from scipy import ndimage, signal

from ecgteach import peaks
from ecgteach._inputs import Positions, Signal
from ecgteach.errors import EcgError
from ecgteach.labs.controls import NOISE_KINDS, menu, slider, stepped_slider
from ecgteach.labs.detector_stage import show_stage, stage_heights
from ecgteach.labs.engine import Lab, Numbers, Update
from ecgteach.labs.painter import moving
from ecgteach.labs.ruler import rescalable
from ecgteach.labs.strip import Strip, noise_for
from ecgteach.labs.view import View, calm_limits
from ecgteach.plots import style
from ecgteach.record import Record

DETECTORS = {
    "fixed threshold": "atv",
    "peak and valley": "ppt",
    "wavelet approximation": "db4-approximation",
    "wavelet energy": "db6-energy",
    "Pan–Tompkins": "pan-tompkins",
    "default": "default",
}
SCALES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 2, 3, 5, 10)
_LOWER_HZ = (0.5, 1, 2, 3, 5, 8, 12, 20)
_UPPER_HZ = (3, 5, 8, 12, 15, 25, 40)
_WINDOWS_MS = (10, 30, 60, 100, 150, 250, 400, 600, 900)
_REFRACTORY_S = 0.2
_EDGE_S = 0.5  # at each end of a strip a filter has not settled, and a beat may be cut in two


def qrs_enhancement(
    record: Record | None = None, *, lead: str | None = None, **settings: Any
) -> Lab:
    """Band-pass, differentiate, square and average, and see how far the beats stand out.

    See lesson 07.

    Parameters
    ----------
    record : Record, optional
        The recording. Without it, the sample "mitdb-101".
    lead : str, optional
        The lead to show. Without it, the recording's best lead.
    **settings : keyword arguments
        The controls' first values. For those that choose the view, see `Lab`.

        - `lower_hz`: the lower cut-off, 0.5 to 20 Hz in listed steps.
        - `upper_hz`: the upper cut-off, 3 to 40 Hz in listed steps.
        - `window_ms`: the length of the moving mean, 10 to 900 ms in listed steps.
        - `kind`: the noise: "baseline", "mains", "muscle", "motion", "white" or "pink".
        - `snr_db`: the signal-to-noise ratio, -12 to 24 dB.

    Returns
    -------
    Lab
        Show it as the last line of a cell, or move its controls with `set`.

    Examples
    --------
    >>> from ecgteach import labs
    >>> lab = labs.qrs_enhancement(window_ms=30)
    """
    view = View(record, lead, length_s=12, zoom=3)

    @lru_cache(maxsize=4)
    def enhanced(
        strip: Strip, lower_hz: float, upper_hz: float, window_ms: int, kind: str, snr_db: int
    ) -> tuple[Signal, Signal]:
        fs = strip.fs
        if not lower_hz < upper_hz < fs / 2:
            raise EcgError(f"The upper cut-off must lie above the lower, and below {fs / 2:g} Hz.")
        band = signal.butter(2, (lower_hz, upper_hz), "bandpass", fs=fs, output="sos")
        b = signal.sosfiltfilt(band, _noisy(strip, kind, snr_db))
        return b, ndimage.uniform_filter1d((fs * np.gradient(b)) ** 2, _samples(window_ms, fs))

    def draw(figure: Figure) -> Update:
        upper, lower = figure.subplots(2)
        view.frame(upper, "{strip}, plus simulated noise", room=0.3, time=False)
        noisy_line = view.line(upper, "raw", "input")
        band_line = view.line(upper, "clean", "band-passed")
        unit = "(mV/s)²" if view.record.calibrated else "(raw units/s)²"
        view.frame(lower, "Slope, squared and averaged", ylabel=unit, holds=None)
        hump_line = view.line(lower, "clean")
        at_beats = _marks(lower, "true", "hump of a beat")
        elsewhere = _marks(lower, "false", "other hump")
        style.legend(upper)
        style.legend(lower)

        def update(
            lower_hz: float, upper_hz: float, window_ms: int, kind: str, snr_db: int
        ) -> Numbers:
            strip = view.strip
            b, m = enhanced(strip, lower_hz, upper_hz, window_ms, kind, snr_db)
            humps = signal.find_peaks(m, distance=max(1, _REFRACTORY_S * strip.fs))[0]
            match = peaks.match(_reference(strip), humps, strip.fs)
            true, other, lost = (
                _inner(at, strip) for at in (match.true, match.false, match.missed)
            )
            noisy_line.set_data(strip.t, _noisy(strip, kind, snr_db))
            band_line.set_data(strip.t, b)
            hump_line.set_data(strip.t, m)
            at_beats.set_data(strip.t[true], m[true])
            elsewhere.set_data(strip.t[other], m[other])
            both = len(true) and len(other)
            return {
                "Lowest hump of a beat": f"{m[true].min():.0f}" if len(true) else "none",
                "Highest other hump": f"{m[other].max():.0f}" if len(other) else "none",
                "Their ratio": f"{m[true].min() / m[other].max():.1f}" if both else "none",
                "Beats with no hump": f"{len(lost)} of {len(true) + len(lost)}",
            }

        return update

    def code(lower_hz: float, upper_hz: float, window_ms: int, kind: str, snr_db: int) -> list[str]:
        return [
            *_loading_with_noise(view, kind, snr_db),
            f'band = signal.butter(2, ({lower_hz}, {upper_hz}), "bandpass", fs=fs, output="sos")',
            "b = signal.sosfiltfilt(band, noisy)",
            "d = fs * np.gradient(b)",
            f"y = ndimage.uniform_filter1d(d**2, {_samples(window_ms, view.strip.fs)})",
        ]

    controls = {
        "lower_hz": stepped_slider("Lower cut-off (Hz)", _LOWER_HZ, 5),
        "upper_hz": stepped_slider("Upper cut-off (Hz)", _UPPER_HZ, 15),
        "window_ms": stepped_slider("Window (ms)", _WINDOWS_MS, 150),
        "kind": menu("Kind of noise", NOISE_KINDS, "motion"),
        "snr_db": slider("SNR (dB)", -12, 24, 1, 6),
    }
    return Lab("QRS enhancement", controls, draw, settings, view=view, code=code)


def detectors(record: Record | None = None, *, lead: str | None = None, **settings: Any) -> Lab:
    """Watch each detector decide, and score it (lesson 07).

    Parameters
    ----------
    record : Record, optional
        The recording. Without it, the sample "mitdb-101". If it has no reference beats, those that
        the default detector finds before the noise is added stand in for them.
    lead : str, optional
        The lead to show. Without it, the recording's best lead.
    **settings : keyword arguments
        The controls' first values. For those that choose the view, see `Lab`.

        - `method`: the detector: "atv", "ppt", "db4-approximation", "db6-energy", "pan-tompkins" or
          "default".
        - `threshold_scale`: a factor on its usual threshold, 0.1 to 10 in listed steps.
        - `kind`: the noise: "baseline", "mains", "muscle", "motion", "white" or "pink".
        - `snr_db`: the signal-to-noise ratio, -12 to 24 dB.

    Returns
    -------
    Lab
        Show it as the last line of a cell, or move its controls with `set`.

    Examples
    --------
    >>> from ecgteach import labs
    >>> lab = labs.detectors(method="pan-tompkins", snr_db=0)
    """
    view = View(record, lead, length_s=20, zoom=10)

    @lru_cache(maxsize=4)
    def detected(
        strip: Strip, method: str, threshold_scale: float, kind: str, snr_db: int
    ) -> peaks.Detection:
        noisy = _noisy(strip, kind, snr_db)
        return peaks.detect_in_stages(noisy, strip.fs, method, threshold_scale=threshold_scale)

    def draw(figure: Figure) -> Update:
        upper, lower = figure.subplots(2, height_ratios=[1.4, 1])
        view.frame(upper, "{strip}, plus simulated noise", room=0.25, time=False)
        noisy_line = view.line(upper, "raw")
        marks = {
            outcome: _marks(upper, outcome, outcome) for outcome in ("true", "missed", "false")
        }
        style.dress(lower, style.TIME, "Last stage")
        rescalable(lower, titled=True)
        stage_line = view.line(lower, "clean")
        stage_line.set(linewidth=0.9, markersize=4)
        limit = moving(lower.plot([], [], label="threshold", **style.THRESHOLD)[0])
        style.legend(upper)
        style.legend(lower)

        def update(method: str, threshold_scale: float, kind: str, snr_db: int) -> Numbers:
            strip = view.strip
            noisy, reference = _noisy(strip, kind, snr_db), _reference(strip)
            found = detected(strip, method, threshold_scale, kind, snr_db)
            match = peaks.match(reference, found.peaks, strip.fs)
            noisy_line.set_data(strip.t, noisy)
            for outcome, line in marks.items():
                line.set_data(strip.t[getattr(match, outcome)], noisy[getattr(match, outcome)])
            stage, shown_s = found.stages[-1], view.shown_s
            show_stage(stage, strip, stage_line, limit)
            lower.set_xlim(shown_s)
            lower.set_ylim(calm_limits(stage_heights(stage, strip, shown_s)))
            # Each detector has another unit, so the title gives it.
            lower.set_label(f"{stage.name}, in {stage.unit.replace('mV', strip.unit)}")
            marked, score = strip.record.beats is not None, match.score
            against = "Reference beats" if marked else "Against the default without noise"
            return {
                against: f"{len(reference)} in {len(noisy) / strip.fs:.0f} s",
                "Missed": str(score.fn),
                "False": str(score.fp),
                "Sensitivity": _percent(score.sensitivity),
                "Positive predictivity": _percent(score.positive_predictivity),
            }

        return update

    def code(method: str, threshold_scale: float, kind: str, snr_db: int) -> list[str]:
        arguments = f'noisy, fs, "{method}", threshold_scale={threshold_scale}'
        return [
            *_loading_with_noise(view, kind, snr_db),
            f"found = ecgteach.peaks.detect_in_stages({arguments})",
            "r, y = found.peaks, found.stages[-1].values",
        ]

    controls = {
        "method": menu("Detector", DETECTORS, "atv"),
        "threshold_scale": stepped_slider("Threshold (× usual)", SCALES, 1),
        "kind": menu("Kind of noise", NOISE_KINDS, "motion"),
        "snr_db": slider("SNR (dB)", -12, 24, 1, 12),
    }
    return Lab("R-peak detectors", controls, draw, settings, view=view, code=code)


def _noisy(strip: Strip, kind: str, snr_db: int) -> Signal:
    return strip.x + noise_for(strip, kind, snr_db)


def _loading_with_noise(view: View, kind: str, snr_db: int) -> list[str]:
    return [*view.loading(), f'noisy = ecgteach.noise.add(x, fs, "{kind}", snr_db={snr_db})']


def _reference(strip: Strip) -> Positions:
    return strip.r_peaks if strip.excerpt.beats is None else strip.excerpt.beats


def _inner(at: Positions, strip: Strip) -> Positions:
    edge = _EDGE_S * strip.fs
    return at[(at >= edge) & (at < len(strip.x) - edge)]


def _samples(window_ms: int, fs: float) -> int:
    return max(1, round(window_ms * fs / 1000))


def _marks(ax: Axes, outcome: str, label: str) -> Line2D:
    return moving(ax.plot([], [], label=label, **style.MARKS[outcome])[0])


def _percent(share: float) -> str:
    return "none" if np.isnan(share) else f"{share:.0%}"
