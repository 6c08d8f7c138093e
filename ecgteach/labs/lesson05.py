"""The labs of lesson 05."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from scipy import signal

from ecgteach import wavelets
from ecgteach._inputs import Signal
from ecgteach.diagrams.wavelet_ideas import mexican_hat, real_morlet
from ecgteach.labs.controls import menu, slider, stepped_slider
from ecgteach.labs.engine import Lab, Numbers, Update
from ecgteach.labs.painter import moving
from ecgteach.labs.strip import Strip
from ecgteach.labs.view import View
from ecgteach.labs.wavelet_menus import wavelet_menus
from ecgteach.plots import style
from ecgteach.plots.wavelet_levels import mother_wavelet
from ecgteach.record import Record


class _Shape(NamedTuple):
    psi: Callable[[Signal], Signal]
    formula: str
    cycles: float  # in one unit of u, at the peak of its spectrum


_SHAPES = {
    "Mexican hat": _Shape(mexican_hat, "(1 - u**2) * np.exp(-u**2 / 2)", np.sqrt(2) / (2 * np.pi)),
    "slope": _Shape(lambda u: u * np.exp(-(u**2) / 2), "u * np.exp(-u**2 / 2)", 1 / (2 * np.pi)),
    "Morlet": _Shape(real_morlet, "np.cos(2 * np.pi * u) * np.exp(-u**2)", 1),
}
_SCALES_MS = (4, 5, 7, 10, 14, 20, 28, 40, 56, 80)
_REACH = 5  # scales from its middle, beyond which a wavelet is as good as zero
_DEEPEST = 9
_LONGEST_DELAY = 15  # samples. One more is a whole step of level 4, where the lab opens
_mother_wavelet = cache(mother_wavelet)


def sliding_wavelet(
    record: Record | None = None, *, lead: str | None = None, **settings: Any
) -> Lab:
    """Stretch a wavelet and slide it along a beat (lesson 05).

    Parameters
    ----------
    record : Record, optional
        The recording. Without it, the sample "mitdb-101".
    lead : str, optional
        The lead to show. Without it, the recording's best lead.
    **settings : keyword arguments
        The controls' first values. For those that choose the view, see `Lab`.

        - `shift_ms`: the shift b, -250 to 500 ms from the R peak.
        - `scale_ms`: the scale a, 4 to 80 ms in listed steps.
        - `shape`: "Mexican hat", "slope" or "Morlet".

    Returns
    -------
    Lab
        Show it as the last line of a cell, or move its controls with `set`.
    """
    view = View(record, lead, length_s=6, zoom="beat")

    @lru_cache(maxsize=4)
    def transform(strip: Strip, scale_ms: float, shape: str) -> Signal:
        a = scale_ms / 1000
        reach = int(_REACH * a * strip.fs)
        psi = _SHAPES[shape].psi(np.arange(-reach, reach + 1) / strip.fs / a)
        return np.asarray(signal.correlate(strip.x, psi, "same") / strip.fs / np.sqrt(a))

    def draw(figure: Figure) -> Update:
        upper, lower = figure.subplots(2, height_ratios=[1.4, 1])
        view.frame(upper, "{strip}", time=False, room=0.3)
        unit = "mV" if view.record.calibrated else "raw"
        view.frame(
            lower,
            "W(a, b) for every b: the area under the product, over √a",
            ylabel=f"W ({unit} √s)",
            holds=lambda strip: np.resize([-0.07, 0.1], len(strip.x)) * strip.swing,
        )
        ecg = view.line(upper, "raw", "signal")
        product = view.line(upper, "noise", "product")
        wavelet = view.line(upper, "clean", "wavelet")
        for line in (ecg, product, wavelet):
            line.set_linewidth(1.5)
        style.legend(upper)
        row = view.line(lower, "reference")
        dot = moving(lower.plot([], [], "o", color=style.CLEAN, markersize=8)[0])

        def update(shift_ms: int, scale_ms: float, shape: str) -> Numbers:
            strip, beat = view.strip, view.beat
            t, w = strip.t, transform(strip, scale_ms, shape)
            r_s = np.mean(view.shown_s) if beat is None else t[strip.r_peaks[beat]]
            b = r_s + shift_ms / 1000
            u = (t - b) / (scale_ms / 1000)
            psi = np.where(np.abs(u) <= _REACH, _SHAPES[shape].psi(u), np.nan)
            ecg.set_data(t, strip.x)
            wavelet.set_data(t, 0.6 * strip.swing * psi)
            product.set_data(t, strip.x * psi)
            row.set_data(t, w)
            here = float(np.interp(b, t, w))
            dot.set_data([b], [here])
            in_beat = np.abs(t - r_s) <= 0.5
            return {
                "W(a, b)": f"{here:z.3f} {unit} √s",
                "Largest |W| in this beat": f"{np.abs(w[in_beat]).max():.3f} {unit} √s",
                "Tuned to": f"{1000 * _SHAPES[shape].cycles / scale_ms:.1f} Hz",
            }

        return update

    def code(shift_ms: int, scale_ms: float, shape: str) -> list[str]:
        reach = int(_REACH * (scale_ms / 1000) * view.strip.fs)
        return [
            *view.loading(),
            f"a = {scale_ms / 1000:g}  # the scale, in seconds",
            f"u = np.arange({-reach}, {reach + 1}) / fs / a",
            f"psi = {_SHAPES[shape].formula}",
            'y = signal.correlate(x, psi, "same") / fs / np.sqrt(a)  # W(a, b) at every b',
        ]

    controls = {
        "shift_ms": slider("Slide b (ms from R)", -250, 500, 5, 0),
        "scale_ms": stepped_slider("Stretch a (ms)", _SCALES_MS, 14),
        "shape": menu("Wavelet", list(_SHAPES), "Mexican hat"),
    }
    return Lab("a sliding wavelet", controls, draw, settings, view=view, code=code)


def wavelet_levels(
    record: Record | None = None, *, lead: str | None = None, **settings: Any
) -> Lab:
    """Take an ECG apart, level by level (lesson 05).

    Parameters
    ----------
    record : Record, optional
        The recording. Without it, the sample "mitdb-101".
    lead : str, optional
        The lead to show. Without it, the recording's best lead.
    **settings : keyword arguments
        The controls' first values. For those that choose the view, see `Lab`.

        - `family`: a key of `wavelets.FAMILIES`.
        - `wavelet`: a member of that family, such as "db4" of "Daubechies".
        - `level`: the level to show, 1 to 9.
        - `delay`: how far the signal is delayed first, 0 to 15 samples.

    Returns
    -------
    Lab
        Show it as the last line of a cell, or move its controls with `set`.
    """
    view = View(record, lead, length_s=24, zoom=3)

    @lru_cache(maxsize=4)
    def parts_of(
        strip: Strip, wavelet: str, level: int, delay: int
    ) -> tuple[Signal, Signal, float]:
        """Return the approximation and the detail, moved back by the delay, and the worst error."""
        delayed = np.pad(strip.x, (delay, 0), "edge")
        parts = wavelets.decompose(delayed, strip.fs, wavelet, level)
        error = float(np.abs(parts.reconstruct() - delayed).max())
        return parts.approximation()[delay:], parts.detail(level)[delay:], error

    @lru_cache(maxsize=4)
    def shares_percent(strip: Strip, wavelet: str, delay: int) -> Signal:
        """From the rebuilt details, because the coefficients also hold the mirrored ends."""
        delayed = np.pad(strip.x, (delay, 0), "edge")
        deepest = min(_DEEPEST, wavelets.max_level(len(delayed), wavelet))
        parts = wavelets.decompose(delayed, strip.fs, wavelet, deepest)
        energies = [np.sum(parts.detail(j) ** 2) for j in range(1, deepest + 1)]
        return 100 * np.array(energies) / np.sum((delayed - delayed.mean()) ** 2)

    def draw(figure: Figure) -> Update:
        (upper, shape_ax), (lower, energy_ax) = figure.subplots(2, 2, width_ratios=[2.6, 1])
        shape_ax.set(xlim=(0, 1), ylim=(-1.1, 1.1), xticks=[], yticks=[0])
        style.dress(shape_ax, "Time (its whole length)", "ψ (no unit)", "The wavelet")
        shape_line = moving(shape_ax.plot([], [], color=style.NOISE, linewidth=1.2)[0])
        energy_ax.set(xlim=(0.4, _DEEPEST + 0.6), ylim=(0, 60), xticks=range(1, _DEEPEST + 1))
        style.dress(energy_ax, "Level", "Energy (%)", "Share of each detail")
        bars, chosen_bar = (
            moving(energy_ax.plot([], [], color=colour, linewidth=9, solid_capstyle="butt")[0])
            for colour in (style.RAW, style.NOISE)
        )
        view.frame(upper, "{strip}", time=False, room=0.08)
        ecg = view.line(upper, "raw", "signal")
        approximation_line = view.line(upper, "clean", "approximation")
        style.legend(upper)
        view.frame(
            lower,
            "Detail at this level",
            holds=lambda strip: np.resize([-0.3, 0.3], len(strip.x)) * strip.swing,
        )
        detail_line = view.line(lower, "noise")

        def update(family: str, wavelet: str, level: int, delay: int) -> Numbers:
            strip = view.strip
            approximation, detail, error = parts_of(strip, wavelet, level, delay)
            ecg.set_data(strip.t, strip.x)
            approximation_line.set_data(strip.t, approximation)
            detail_line.set_data(strip.t, detail)
            t, psi = _mother_wavelet(wavelet)
            shape_line.set_data((t - t[0]) / np.ptp(t), psi / np.abs(psi).max())
            shares = shares_percent(strip, wavelet, delay)
            # One broken line draws all the bars: up from zero, then a gap, for each level.
            heights = np.column_stack([0 * shares, shares, np.nan * shares])
            bars.set_data(np.repeat(np.arange(len(shares)) + 1, 3), heights.ravel())
            chosen_bar.set_data([level, level], [0, shares[level - 1]])
            low_hz, high_hz = wavelets.band_hz(level, strip.fs)
            return {
                f"D{level}": f"{low_hz:.3g}–{high_hz:.3g} Hz",
                "Its share of the energy": f"{shares[level - 1]:.1f}%",
                f"A{level}": f"0–{low_hz:.3g} Hz",
                "Largest error when rebuilt": strip.amount(error, 4),
            }

        return update

    def code(family: str, wavelet: str, level: int, delay: int) -> list[str]:
        signal_in = f'np.pad(x, ({delay}, 0), "edge")' if delay else "x"
        return [
            *view.loading(),
            f'c, *details = pywt.wavedec({signal_in}, "{wavelet}", level={level})',
            f'rebuilt = pywt.waverec([c, *(0 * d for d in details)], "{wavelet}")',
            f"y = rebuilt[{delay} : {delay} + len(x)]  # A{level}",
        ]

    menus, adapt = wavelet_menus("Daubechies")
    controls = menus | {
        "level": slider("Decomposition level", 1, _DEEPEST, 1, 4),
        "delay": slider("Delay (samples)", 0, _LONGEST_DELAY, 1, 0),
    }
    return Lab("wavelet levels", controls, draw, settings, adapt, view=view, code=code)
