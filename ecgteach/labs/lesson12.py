"""The labs of lesson 12."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import signal

from ecgteach._inputs import Signal, as_frequency
from ecgteach.labs.controls import menu, slider, stepped_slider
from ecgteach.labs.engine import Lab, Numbers, Update
from ecgteach.labs.painter import moving
from ecgteach.labs.strip import Strip, beats_of, st_change
from ecgteach.labs.view import View
from ecgteach.plots import frequency, style
from ecgteach.plots.filtering import pr_levels
from ecgteach.record import Record

_FS = 500
_SAMPLES_SHOWN = 61
_CUTOFFS_HZ = (0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 0.67, 1, 1.5, 2)
_BREATHING_HZ, _HEART_HZ = 0.25, 1.0  # 15 breaths and 60 beats a minute
_SHOWN_HZ = np.geomspace(0.02, 10, 160)


def stability(**settings: Any) -> Lab:
    """Move a pair of poles across the unit circle (lesson 12).

    Parameters
    ----------
    **settings : keyword arguments
        The controls' first values.

        - `radius`: the poles' distance from the origin, 0.5 to 1.1.
        - `frequency_hz`: their frequency, 10 to 240 Hz, at a sampling rate of 500 Hz.

    Returns
    -------
    Lab
        Show it as the last line of a cell, or move its controls with `set`.
    """
    n, f = np.arange(_SAMPLES_SHOWN), np.linspace(0, _FS / 2, 501)[1:] - 0.1  # never on a pole
    t_ms = 1000 * n / _FS

    def draw(figure: Figure) -> Update:
        axes = figure.subplot_mosaic("zh;zg", width_ratios=[1, 1.45], height_ratios=[1.7, 1])
        plane, in_time, gain_ax = axes["z"], axes["h"], axes["g"]
        frequency.shade_unstable(plane)
        plane.set(xlim=(-1.25, 1.25), ylim=(-1.25, 1.25), aspect="equal")
        plane.set(xticks=[-1, 0, 1], yticks=[-1, 0, 1])
        plane.text(-1.2, 1.1, "unstable")
        plane.text(-0.5, 0.05, "stable")
        style.dress(plane, frequency.REAL, frequency.IMAGINARY, "The poles", grid=False)
        poles = moving(plane.plot([], [], **frequency.POLES)[0])

        in_time.set(xlim=(-2, t_ms[-1] + 2), ylim=(-3, 3))
        style.dress(in_time, "Time (ms)", "h (factor)", "Impulse response")
        envelope = moving(in_time.plot([], [], label="±rⁿ", **style.THRESHOLD)[0])
        response = moving(in_time.plot([], [], "o-", markersize=3, **style.LINES["clean"])[0])
        style.legend(in_time)
        gain_ax.set(xlim=(0, _FS / 2), ylim=(-30, 45))
        style.dress(gain_ax, style.FREQUENCY, "|H| (dB)", "Gain, from freqz")
        gain_line = moving(gain_ax.plot([], [], **style.LINES["clean"])[0])

        def update(radius: float, frequency_hz: int) -> Numbers:
            r, theta = round(radius, 6), 2 * np.pi * frequency_hz / _FS
            b, a = [np.sin(theta)], [1, -2 * r * np.cos(theta), r**2]
            poles.set_data([r * np.cos(theta)] * 2, [r * np.sin(theta), -r * np.sin(theta)])
            response.set_data(t_ms, signal.lfilter(b, a, signal.unit_impulse(len(n))))
            envelope.set_data([*t_ms, np.nan, *t_ms], [*r**n, np.nan, *-(r**n)])
            gain_line.set_data(f, style.decibels(np.abs(signal.freqz(b, a, f, fs=_FS)[1]) ** 2))
            twofold = "never" if r == 1 else f"{1000 * np.log(2) / abs(np.log(r)) / _FS:.0f} ms"
            return {
                "The filter is": "stable" if r < 1 else "unstable" if r > 1 else "on the edge",
                "Doubles in" if r > 1 else "Halves in": twofold,
                "Size after 0.1 s": f"× {r ** (_FS / 10):.3g}",
            }

        return update

    def code(radius: float, frequency_hz: int) -> list[str]:
        return [
            f"r, theta = {radius:g}, 2 * np.pi * {frequency_hz} / {_FS}",
            "b, a = [np.sin(theta)], [1, -2 * r * np.cos(theta), r**2]",
            "is_stable = max(abs(np.roots(a))) < 1",
            f"y = signal.lfilter(b, a, signal.unit_impulse({_SAMPLES_SHOWN}))",
        ]

    controls = {
        "radius": slider("Pole radius r", 0.5, 1.1, 0.01, 0.95),
        "frequency_hz": slider("Pole frequency (Hz)", 10, 240, 5, 50),
    }
    return Lab("a pole crosses the circle", controls, draw, settings, code=code)


def butterworth(record: Record | None = None, *, lead: str | None = None, **settings: Any) -> Lab:
    """See what a Butterworth high-pass does to ST (lesson 12).

    Parameters
    ----------
    record : Record, optional
        The recording. Without it, the sample "cpsc-A0002".
    lead : str, optional
        The lead to show. Without it, V2 of the sample, or your recording's best lead.
    **settings : keyword arguments
        The controls' first values. For those that choose the view, see `Lab`.

        - `order`: the number of poles, 1 to 8.
        - `cutoff_hz`: the cut-off, 0.05 to 2 Hz in listed steps.
        - `direction`: "one way" or "both ways".

    Returns
    -------
    Lab
        Show it as the last line of a cell, or move its controls with `set`.
    """
    lead = "V2" if record is None and lead is None else lead  # its deep S wave shows the effect
    view = View(record, lead, length_s=20, zoom=2, default="cpsc-A0002")

    @lru_cache(maxsize=4)
    def filtered(
        strip: Strip, order: int, cutoff_hz: float, direction: str
    ) -> tuple[Signal, float, Signal, Signal, Numbers]:
        x, fs = strip.x, strip.fs
        sos = signal.butter(
            order, as_frequency(cutoff_hz, "The cut-off", fs), "highpass", fs=fs, output="sos"
        )
        f = np.append(_SHOWN_HZ, [_BREATHING_HZ, _HEART_HZ])
        gain = np.abs(frequency.frequency_response(sos, f, fs))
        if direction == "one way":
            y, delay_s = signal.sosfilt(sos, x), frequency.group_delay_s(sos, f, fs)
        else:
            y = signal.sosfiltfilt(sos, x, padtype="even", padlen=len(x) - 1)
            gain, delay_s = gain**2, 0 * f
        offsets = pr_levels(x - y, fs, beats_of(strip))
        numbers = {
            "ST moved by": st_change(strip, x, y),
            f"Breathing left ({_BREATHING_HZ:g} Hz)": f"{gain[-2]:.0%}",
            f"Gain at {_HEART_HZ:g} Hz": f"{gain[-1]:.2f}",
            f"Group delay at {_HEART_HZ:g} Hz": f"{1000 * delay_s[-1]:.0f} ms",
        }
        return y, float(np.median(offsets)) if len(offsets) else 0, gain[:-2], delay_s[:-2], numbers

    def draw(figure: Figure) -> Update:
        axes = figure.subplot_mosaic("gx;dx", width_ratios=[1, 2.1])
        gain_ax, delay_ax, ax = axes["g"], axes["d"], axes["x"]
        for small, unit, title in ((gain_ax, "Factor", "Gain"), (delay_ax, "s", "Group delay")):
            style.log_frequency(small)
            small.minorticks_off()
            small.set_xlim(_SHOWN_HZ[0], _SHOWN_HZ[-1])
            style.dress(small, style.FREQUENCY if small is delay_ax else "", unit, title)
            small.axvspan(_HEART_HZ, _SHOWN_HZ[-1], color=style.DETECTED, alpha=0.12, linewidth=0)
        gain_ax.set_ylim(-0.05, 1.1)
        delay_ax.set_ylim(-0.1, 2)
        gain_ax.text(3.2, 0.08, "the beats", ha="center", fontsize=style.FONT_PT)
        gain_line, delay_line = view.line(gain_ax, "clean"), view.line(delay_ax, "clean")
        view.frame(ax, "{strip}, aligned on PR", room=0.06)
        original, output = view.line(ax, "reference", "input"), view.line(ax, "clean", "output")
        style.legend(ax)

        def update(order: int, cutoff_hz: float, direction: str, lead: str) -> Numbers:
            strip = view.strip
            y, offset, gain, delay_s, numbers = filtered(strip, order, cutoff_hz, direction)
            gain_line.set_data(_SHOWN_HZ, gain)
            delay_line.set_data(_SHOWN_HZ, delay_s)
            original.set_data(strip.t, strip.x)
            output.set_data(strip.t, y + offset)
            return numbers

        return update

    def code(order: int, cutoff_hz: float, direction: str, lead: str) -> list[str]:
        both_ways = 'signal.sosfiltfilt(sos, x, padtype="even", padlen=len(x) - 1)'
        offset = filtered(view.strip, order, cutoff_hz, direction)[1]
        return [
            *view.loading(),
            f'sos = signal.butter({order}, {cutoff_hz:g}, "highpass", fs=fs, output="sos")',
            f"y = {'signal.sosfilt(sos, x)' if direction == 'one way' else both_ways}",
            f"y += {offset:.6g}  # levels the PR segments, only for the picture",
        ]

    controls = {
        "order": slider("Order", 1, 8, 1, 2),
        "cutoff_hz": stepped_slider("Cut-off (Hz)", _CUTOFFS_HZ, 0.5),
        "direction": menu("Direction", ["one way", "both ways"], "one way"),
        "lead": view.controls["lead"],
    }
    return Lab("Butterworth high-pass", controls, draw, settings, view=view, code=code)
