"""The lab of lesson 03."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, ScalarFormatter
from scipy import fft, signal

from ecgteach import filters, metrics, noise
from ecgteach._inputs import Signal
from ecgteach.labs.controls import menu, offer_steps, slider, stepped_slider
from ecgteach.labs.engine import Lab, Numbers, Update
from ecgteach.labs.painter import moving
from ecgteach.labs.ruler import rescalable
from ecgteach.labs.strip import Strip, st_change
from ecgteach.labs.view import View
from ecgteach.plots import style
from ecgteach.record import Record

_KINDS = {
    "low-pass": "lowpass",
    "high-pass": "highpass",
    "band-pass": "bandpass",
    "band-stop": "bandstop",
}
_TAPS = (11, 21, 31, 41, 51, 75, 101, 151, 201, 301, 501, 751, 1001, 1501, 2001, 2613, 3001, 4001)
_LOWER_HZ = (0.1, 0.2, 0.3, 0.5, 0.67, 1, 1.5, 2, 3, 5, 10, 20, 30, 45, 55)
_UPPER_HZ = (5, 10, 15, 20, 25, 30, 35, 40, 45, 55, 65, 80, 100, 120, 150)
_WANDER_SNR_DB, _WHITE_SNR_DB = -6, 6
_HUM_HZ = 50
_FFT_LENGTH = 2**15  # eight points to a ripple of the longest filter
_POINTS_DRAWN = 300
_MOST_STEMS = 101  # more would merge into a block of colour
_FLOOR_DB = -125


def kaiser(record: Record | None = None, *, lead: str | None = None, **settings: Any) -> Lab:
    """Design a Kaiser FIR filter (lesson 03).

    A high-pass uses the lower cut-off, a low-pass the upper one, and a band both. Each type gets
    the simulated noise that it is meant for: wander, white noise, both, or hum. Choosing the
    band-stop moves the cut-offs to either side of the hum.

    Parameters
    ----------
    record : Record, optional
        The recording. Without it, the sample "mitdb-101".
    lead : str, optional
        The lead to show. Without it, the recording's best lead.
    **settings : keyword arguments
        The controls' first values. For those that choose the view, see `Lab`.

        - `kind`: "lowpass", "highpass", "bandpass" or "bandstop".
        - `beta`: the Kaiser window's shape, 0 to 12.
        - `taps`: the filter's length, 11 to 4001 in listed steps.
        - `lower_hz`: the lower cut-off, 0.1 to 55 Hz in listed steps.
        - `upper_hz`: the upper cut-off, 5 to 150 Hz in listed steps, below the Nyquist frequency.

    Returns
    -------
    Lab
        Show it as the last line of a cell, or move its controls with `set`.
    """
    view = View(record, lead, length_s=16, zoom=3)

    @lru_cache(maxsize=4)
    def truth(strip: Strip) -> Signal:
        """The recording's own wander is no part of what the output is held against."""
        return filters.clean_in_stages(strip.x, strip.fs).stages["highpass"]

    @lru_cache(maxsize=8)
    def spoiled(strip: Strip, kind: str) -> Signal:
        x, fs = truth(strip), strip.fs
        if kind == "bandstop":
            return x + x.std() * noise.hum(len(x), fs, _hum_hz(fs))
        wander = noise.add(x, fs, "baseline", _WANDER_SNR_DB, seed=1) - x
        hiss = noise.add(x, fs, "white", _WHITE_SNR_DB) - x
        return x + (kind != "lowpass") * wander + (kind != "highpass") * hiss

    @lru_cache(maxsize=4)
    def filtered(
        strip: Strip, kind: str, edges_hz: tuple[float, ...], taps: int, beta: float
    ) -> tuple[Signal, Signal, Signal, Numbers]:
        x, noisy, fs = truth(strip), spoiled(strip, kind), strip.fs
        h = filters.kaiser_fir(kind, edges_hz, fs, taps=taps, beta=beta)
        y, gain = filters.apply_fir(noisy, h), np.abs(fft.rfft(h, _FFT_LENGTH))
        width_hz = _transition_hz(beta, taps, fs)
        numbers = {
            "Stop band": _stop_band(_frequencies(fs), gain, kind, edges_hz, width_hz),
            "Transition": f"{width_hz:.3g} Hz",
            "Delay removed": f"{taps // 2 / fs:.3f} s",
            "SNR improvement": f"{metrics.snr_improvement_db(x, noisy, y):z.1f} dB",
            # Without the noise, so that this is the filter's own doing.
            "ST moved by": st_change(strip, x, filters.apply_fir(x, h)),
        }
        return h, gain, y, numbers

    def draw(figure: Figure) -> Update:
        columns = figure.add_gridspec(1, 2, width_ratios=[1, 1.75])
        left = columns[0].subgridspec(2, 1)
        right = columns[1].subgridspec(2, 1, height_ratios=[1, 3.4])
        taps_ax, gain_ax = figure.add_subplot(left[0]), figure.add_subplot(left[1])
        upper, lower = figure.add_subplot(right[0]), figure.add_subplot(right[1])
        style.dress(taps_ax, "Time from the centre (s)", "h (factor)")
        style.dress(gain_ax, style.FREQUENCY, "Gain (dB)")
        taps_ax.locator_params(nbins=4)
        gain_ax.set(ylim=(_FLOOR_DB, 10), yticks=[-120, -80, -40, 0])
        ideal_line, window_line = (
            moving(rescalable(ax, titled=True).plot([], [], **style.THRESHOLD)[0])
            for ax in (gain_ax, taps_ax)
        )
        taps_line, gain_line = view.line(taps_ax, "clean"), view.line(gain_ax, "clean")
        gain_ax.set_label("Response (dashed: ideal)")
        view.frame(
            upper, "Input, with the simulated noise that suits the type", time=False, holds=None
        )
        view.frame(lower, "{strip}", holds=truth, room=0.08)
        noisy_line = view.line(upper, "raw")
        original = view.line(lower, "reference", "original")
        output = view.line(lower, "clean", "output")
        style.legend(lower)

        def update(kind: str, beta: float, taps: int, lower_hz: float, upper_hz: float) -> Numbers:
            strip, edges_hz = view.strip, _edges_hz(kind, lower_hz, upper_hz)
            h, gain, y, numbers = filtered(strip, kind, edges_hz, taps, beta)
            _show_taps(taps_ax, taps_line, window_line, h, beta, strip.fs)
            _show_gain(gain_ax, gain_line, gain, kind, edges_hz, strip.fs)
            ideal_line.set_data(*_ideal_db(kind, edges_hz, strip.fs))
            noisy_line.set_data(strip.t, spoiled(strip, kind))
            original.set_data(strip.t, truth(strip))
            output.set_data(strip.t, y)
            return numbers

        return update

    def code(kind: str, beta: float, taps: int, lower_hz: float, upper_hz: float) -> list[str]:
        strip, edges_hz = view.strip, _edges_hz(kind, lower_hz, upper_hz)
        h = filtered(strip, kind, edges_hz, taps, beta)[0]
        return [
            *view.loading(),
            'x = ecgteach.filters.clean_in_stages(x, fs).stages["highpass"]  # less its own wander',
            *_noise_code(kind, strip.fs),
            *_design_code(h, kind, edges_hz, beta, strip.fs),
            'y = np.convolve(np.pad(noisy, taps // 2, "reflect"), h, "valid")  # with no delay',
        ]

    # The type comes first, so that cut-offs given along with it are set after it has moved them.
    controls = {
        "kind": menu("Type", _KINDS, "bandpass"),
        "beta": slider("Kaiser beta", 0, 12, 0.1, 5.7),
        "taps": stepped_slider("Taps", _TAPS, 101),
        "lower_hz": stepped_slider("Lower cut-off (Hz)", _LOWER_HZ, 0.5),
        "upper_hz": stepped_slider("Upper cut-off (Hz)", _UPPER_HZ, 100),
    }
    before_band_stop: list[float] = []

    def adapt() -> None:
        kind, lower, upper = controls["kind"].value, controls["lower_hz"], controls["upper_hz"]
        wanted_hz, fs = [lower.value, upper.value], view.record.fs
        if kind == "bandstop" and not before_band_stop:
            before_band_stop[:] = wanted_hz
            below = [hz for hz in _LOWER_HZ if hz < _hum_hz(fs)]
            wanted_hz = [max(below), min(hz for hz in _UPPER_HZ if hz > _hum_hz(fs))]
        elif kind != "bandstop" and before_band_stop:
            wanted_hz, before_band_stop[:] = before_band_stop[:], []
        for control, steps_hz, near_hz in zip(
            (lower, upper), (_LOWER_HZ, _UPPER_HZ), wanted_hz, strict=True
        ):
            offer_steps(control, [hz for hz in steps_hz if hz < fs / 2] or [fs / 4], near_hz)
        lower.disabled, upper.disabled = kind == "lowpass", kind == "highpass"

    return Lab("Kaiser FIR filter", controls, draw, settings, adapt, view=view, code=code)


def _hum_hz(fs: float) -> float:
    return min(_HUM_HZ, 0.4 * fs)


def _edges_hz(kind: str, lower_hz: float, upper_hz: float) -> tuple[float, ...]:
    return {"highpass": (lower_hz,), "lowpass": (upper_hz,)}.get(kind, (lower_hz, upper_hz))


def _show_taps(ax: Axes, line: Line2D, window: Line2D, h: Signal, beta: float, fs: float) -> None:
    t, centre = (np.arange(len(h)) - len(h) // 2) / fs, h[len(h) // 2]
    # In a high-pass or a band-stop, the tap of nearly 1 would dwarf all the others.
    others = np.abs(np.delete(h, len(h) // 2)).max()
    top = centre if centre < 3 * others else 1.3 * others
    if len(h) <= _MOST_STEMS:
        line.set_data(np.repeat(t, 3), np.column_stack([0 * h, h, np.nan * h]).ravel())
    else:
        line.set_data(t, h)
    window.set_data(np.linspace(t[0], t[-1], 61), top * filters.kaiser_window(61, beta))
    ax.set(xlim=(1.05 * t[0], 1.05 * t[-1]), ylim=(min(h.min(), 0) - 0.1 * top, 1.1 * top))
    ax.set_label(
        "Taps (dashed: window)" if top == centre else f"Taps (the centre one is {centre:.3f})"
    )


def _show_gain(
    ax: Axes, line: Line2D, gain: Signal, kind: str, edges_hz: tuple[float, ...], fs: float
) -> None:
    """Show the frequencies at which this type does its work. A band-pass needs a log axis."""
    low_hz, high_hz, is_log = edges_hz[0], edges_hz[-1], kind == "bandpass"
    margin_hz = 1.5 * (high_hz - low_hz)
    spans_hz = {"bandpass": (low_hz / 5, fs), "bandstop": (low_hz - margin_hz, high_hz + margin_hz)}
    span_hz = np.clip(spans_hz.get(kind, (0, 4 * high_hz)), 0, fs / 2)
    if is_log and ax.get_xscale() != "log":
        style.log_frequency(ax)
        ax.minorticks_off()
    elif not is_log and ax.get_xscale() == "log":
        ax.set_xscale("linear")
        ax.xaxis.set(major_locator=MaxNLocator(5), major_formatter=ScalarFormatter())
    ax.set_xlim(*span_hz)
    # Ripples finer than the picture can show are drawn by their tops.
    f, spaced = _frequencies(fs), np.geomspace if is_log else np.linspace
    starts = np.unique(np.searchsorted(f, spaced(span_hz[0], span_hz[1], _POINTS_DRAWN)))
    starts = starts.clip(max=len(f) - 1)
    line.set_data(f[starts[:-1]], style.decibels(np.maximum.reduceat(gain, starts)[:-1] ** 2))


def _ideal_db(kind: str, edges_hz: tuple[float, ...], fs: float) -> tuple[Signal, Signal]:
    passes = np.arange(len(edges_hz) + 1) % 2 == (kind in ("highpass", "bandpass"))
    corners_hz = np.repeat([edges_hz[0] / 1000, *edges_hz, fs / 2], 2)[1:-1]
    return corners_hz, np.repeat(np.where(passes, 0.0, _FLOOR_DB - 5), 2)


@lru_cache(maxsize=4)
def _frequencies(fs: float) -> Signal:
    return fft.rfftfreq(_FFT_LENGTH, 1 / fs)


@lru_cache(maxsize=128)
def _attenuation_db(beta: float) -> float:
    """Kaiser's formula for beta, read backwards."""
    attenuations_db = np.linspace(21, 130, 110)
    return float(np.interp(beta, [signal.kaiser_beta(a) for a in attenuations_db], attenuations_db))


def _transition_hz(beta: float, taps: int, fs: float) -> float:
    """Kaiser's formula for the length, read backwards."""
    return (_attenuation_db(beta) - 7.95) * fs / (2.285 * 2 * np.pi * (taps - 1))


def _stop_band(
    f: Signal, gain: Signal, kind: str, edges_hz: tuple[float, ...], width_hz: float
) -> str:
    """Return the highest gain beyond the transitions, in each band that should be stopped."""
    width_hz *= 1.1  # Kaiser's width is an estimate, and the slope itself must not count
    below, above = f <= edges_hz[0] - width_hz / 2, f >= edges_hz[-1] + width_hz / 2
    between = (f >= edges_hz[0] + width_hz / 2) & (f <= edges_hz[-1] - width_hz / 2)
    bands = {"lowpass": [above], "highpass": [below], "bandpass": [below, above]}.get(
        kind, [between]
    )
    levels = [f"{20 * np.log10(gain[b].max()):.0f} dB" if b.any() else "not reached" for b in bands]
    return f"{levels[0]} below, {levels[1]} above" if len(levels) == 2 else levels[0]


def _noise_code(kind: str, fs: float) -> list[str]:
    if kind == "bandstop":
        return [
            f"noisy = x + x.std() * np.sin(2 * np.pi * {_hum_hz(fs):.10g} * np.arange(len(x)) / fs)"
        ]
    wander = f'ecgteach.noise.add(x, fs, "baseline", {_WANDER_SNR_DB}, seed=1)'
    hiss = f'ecgteach.noise.add(x, fs, "white", {_WHITE_SNR_DB})'
    if kind == "bandpass":
        return [f"noisy = {wander}", f"noisy += {hiss} - x"]
    return [f"noisy = {hiss if kind == 'lowpass' else wander}"]


def _design_code(
    h: Signal, kind: str, edges_hz: tuple[float, ...], beta: float, fs: float
) -> list[str]:
    specification = (
        f"{_attenuation_db(beta):.0f}, {_transition_hz(beta, len(h), fs):.3g} / (fs / 2)"
    )
    cutoff = edges_hz[0] if len(edges_hz) == 1 else list(edges_hz)
    lines = [
        f"taps, beta = {len(h)}, {beta:g}  # about what signal.kaiserord({specification}) gives",
        f'h = signal.firwin(taps, {cutoff}, window=("kaiser", beta), pass_zero="{kind}", fs=fs)',
    ]
    if kind == "bandstop" and not np.isclose(h.sum(), 1):
        lines.append("h /= h @ (-1.0) ** (np.arange(taps) - taps // 2)  # a gain of 1 at Nyquist")
    return lines
