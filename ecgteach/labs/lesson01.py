"""The labs of lesson 01 on heart rate, leads and sampling."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import interpolate, signal

from ecgteach import simulate
from ecgteach._inputs import Positions, Signal
from ecgteach.diagrams.lead_axes import LIMB_ANGLES, draw_lead_axes, on_page
from ecgteach.diagrams.outlines import canvas
from ecgteach.labs.controls import menu, offer_steps, slider, stepped_slider
from ecgteach.labs.engine import Lab, Numbers, Update
from ecgteach.labs.painter import moving
from ecgteach.labs.ruler import rescalable
from ecgteach.labs.strip import Strip
from ecgteach.labs.view import View
from ecgteach.plots import style
from ecgteach.record import Record, standard_name

_SIMULATED_S, _SIMULATED_RATE_HZ = 14, 1000  # it covers the strip from any beat in it
_RATES_HZ = (20, 25, 30, 40, 50, 60, 80, 100, 128, 180, 250, 360, 500, 1000)
_ANTI_ALIAS_ORDER, _ANTI_ALIAS_CUTOFF = 4, 0.4  # of the new rate: a little under its Nyquist
_NEAR_R_S = 0.025


def heart_rate(record: Record | None = None, *, lead: str | None = None, **settings: Any) -> Lab:
    """Match a simulated heart to a real one (lesson 01).

    Parameters
    ----------
    record : Record, optional
        The recording. Without it, the sample "mitdb-101".
    lead : str, optional
        The lead to show. Without it, the recording's best lead.
    **settings : keyword arguments
        The controls' first values. For those that choose the view, see `Lab`.

        - `heart_rate_bpm`: the simulated rate, 30 to 200 bpm.

    Returns
    -------
    Lab
        Show it as the last line of a cell, or move its controls with `set`.
    """
    view = View(record, lead, length_s=6, zoom=5)

    @lru_cache(maxsize=2)
    def simulated(heart_rate_bpm: int) -> tuple[Signal, Signal, Numbers]:
        """Return the times from a beat in the middle, the samples, and that beat's intervals."""
        fs, rr_ms = _SIMULATED_RATE_HZ, 60_000 / heart_rate_bpm
        made = simulate.ecg(_SIMULATED_S, fs, heart_rate_bpm=heart_rate_bpm, variability=0)
        at_ms = made.waves.iloc[len(made.waves) // 2] * 1000 / fs
        intervals = {
            "RR": rr_ms,
            "PR": at_ms.qrs_on - at_ms.p_on,
            "QRS": at_ms.qrs_off - at_ms.qrs_on,
            "QT": at_ms.t_off - at_ms.qrs_on,
            "Rest between T and P": rr_ms - (at_ms.t_off - at_ms.p_on),
        }
        t = np.arange(len(made.signal)) / fs - at_ms.r / 1000
        return t, made.lead(), {name: f"{ms:.0f} ms" for name, ms in intervals.items()}

    def draw(figure: Figure) -> Update:
        upper, lower = figure.subplots(2)
        view.frame(upper, "Recorded: {strip}", time=False)
        view.frame(lower, "Simulated", ylabel="mV", holds=(-0.5, 1.4))
        recorded, model = view.line(upper, "reference"), view.line(lower, "clean")

        def update(heart_rate_bpm: int) -> Numbers:
            strip, (t, x, numbers) = view.strip, simulated(heart_rate_bpm)
            shared_beat = len(strip.t) // 2 if view.beat is None else strip.r_peaks[view.beat]
            recorded.set_data(strip.t, strip.x)
            model.set_data(strip.t[shared_beat] + t, x)
            return numbers

        return update

    def code(heart_rate_bpm: int) -> list[str]:
        arguments = f"{_SIMULATED_S}, {_SIMULATED_RATE_HZ}, heart_rate_bpm={heart_rate_bpm}"
        return [f"y = ecgteach.simulate.ecg({arguments}, variability=0).lead()"]

    controls = {"heart_rate_bpm": slider("Heart rate (bpm)", 30, 200, 1, 60)}
    return Lab("heart rate", controls, draw, settings, view=view, code=code)


def leads(record: Record | None = None, **settings: Any) -> Lab:
    """See the same beats from each lead (lesson 01).

    Parameters
    ----------
    record : Record, optional
        The recording. Without it, the sample "cpsc-A0002".
    **settings : keyword arguments
        The controls' first values. For those that choose the view, see `Lab`.

        - `lead`: the name of one of the recording's leads.

    Returns
    -------
    Lab
        Show it as the last line of a cell, or move its controls with `set`.
    """
    view = View(record, None, length_s=6, zoom=3, default="cpsc-A0002")
    view.controls["lead"].value = "aVR" if "aVR" in view.record.leads else view.record.leads[-1]

    def draw(figure: Figure) -> Update:
        compass, ax = figure.subplots(1, 2, width_ratios=[1, 2.4])
        draw_lead_axes(canvas(compass, (-1.4, 1.4), (-1.4, 1.1)))
        style.dress(compass, title="Limb leads, from the front", grid=False)
        pointer = moving(compass.plot([], [], "o-", markevery=[1], color=style.CLEAN, lw=3)[0])
        best = view.record.lead_name()
        column = view.record.leads.index(best)
        view.frame(ax, "{strip}")
        usual, chosen = view.line(ax, "raw", best), view.line(ax, "clean", "chosen lead")
        style.legend(ax)

        def update(lead: str) -> Numbers:
            strip, angle = view.strip, LIMB_ANGLES.get(standard_name(lead))
            other = strip.excerpt.signal[:, column]
            usual.set_data(strip.t, other - np.median(other))
            chosen.set_data(strip.t, strip.x)
            pointer.set_data(*np.outer(on_page(angle or 0), [0, 1]))
            pointer.set_visible(angle is not None)
            return {
                f"Highest point of {lead}": strip.amount(strip.x.max(), 2),
                "Lowest": strip.amount(strip.x.min(), 2),
            }

        return update

    def code(lead: str) -> list[str]:
        return [*view.loading(), "y = x"]

    controls = {"lead": view.controls["lead"]}
    return Lab("leads", controls, draw, settings, view=view, code=code)


def sampling(record: Record | None = None, *, lead: str | None = None, **settings: Any) -> Lab:
    """Sample a recording more slowly (lesson 01).

    Parameters
    ----------
    record : Record, optional
        The recording. Without it, the sample "mitdb-101".
    lead : str, optional
        The lead to show. Without it, the recording's best lead.
    **settings : keyword arguments
        The controls' first values. For those that choose the view, see `Lab`.

        - `rate_hz`: the new sampling rate, from 20 Hz to the recording's own in listed steps.
        - `anti_alias`: True to low-pass before sampling.

    Returns
    -------
    Lab
        Show it as the last line of a cell, or move its controls with `set`.
    """
    view = View(record, lead, length_s=30, zoom=3)

    @lru_cache(maxsize=4)
    def sampled(strip: Strip, rate_hz: float, anti_alias: bool) -> tuple[Signal, Signal, Signal]:
        """Return the new times and samples, and the share of each R peak that they keep."""
        x = strip.x
        if anti_alias:
            cutoff_hz = _ANTI_ALIAS_CUTOFF * rate_hz
            sections = signal.butter(_ANTI_ALIAS_ORDER, cutoff_hz, fs=strip.fs, output="sos")
            x = signal.sosfiltfilt(sections, x)
        t = np.arange(0, (len(x) - 1) / strip.fs, 1 / rate_hz)
        y = interpolate.CubicSpline(np.arange(len(x)) / strip.fs, x)(t)
        r = _apexes(strip)
        after = np.searchsorted(t, r / strip.fs).clip(1, len(t) - 1)
        kept = np.maximum(y[after - 1] / strip.x[r], y[after] / strip.x[r])
        return strip.t[0] + t, y, 100 * kept.clip(0)

    def draw(figure: Figure) -> Update:
        upper, lower = figure.subplots(2, height_ratios=[1.7, 1])
        view.frame(upper, "{strip}")
        recorded, dots = (
            view.line(upper, "reference", "recorded"),
            view.line(upper, "clean", "sampled"),
        )
        dots.set(marker="o", markersize=3)
        style.legend(upper)
        style.dress(lower, "Beat number", "R kept (%)")
        rescalable(lower).set_ylim(-8, 112)
        kept_dots = moving(lower.plot([], [], "o", ms=4, color=style.CLEAN)[0])

        def update(rate_hz: float, anti_alias: bool) -> Numbers:
            strip = view.strip
            t, y, kept = sampled(strip, rate_hz, anti_alias)
            recorded.set_data(strip.t, strip.x)
            dots.set_data(t, y)
            kept_dots.set_data(np.arange(1, len(kept) + 1), kept)
            lower.set_xlim(0, len(kept) + 1)
            numbers = {
                "Between samples": f"{1000 / rate_hz:.1f} ms",
                "Nyquist": f"{rate_hz / 2:g} Hz",
            }
            if len(kept):
                numbers["R height kept, on average"] = f"{kept.mean():.0f}%"
                numbers["At worst"] = f"{kept.min():.0f}%"
                numbers["At best"] = f"{kept.max():.0f}%"
            return numbers

        return update

    def code(rate_hz: float, anti_alias: bool) -> list[str]:
        cutoff = f"{_ANTI_ALIAS_CUTOFF} * {rate_hz:.10g}"
        low_pass = [
            f'sos = signal.butter({_ANTI_ALIAS_ORDER}, {cutoff}, fs=fs, output="sos")',
            "x = signal.sosfiltfilt(sos, x)",
        ]
        return [
            *view.loading(),
            *(low_pass if anti_alias else []),
            "voltage = interpolate.CubicSpline(np.arange(len(x)) / fs, x)",
            f"y = voltage(np.arange(0, (len(x) - 1) / fs, 1 / {rate_hz:.10g}))",
        ]

    def rates_hz() -> list[float]:
        return [*(rate for rate in _RATES_HZ if rate < view.record.fs), view.record.fs]

    def adapt() -> None:
        offer_steps(rate, rates_hz(), rate.value)

    rate = stepped_slider("Sampling rate (Hz)", rates_hz(), 50)
    low_pass = menu("Anti-aliasing filter", {"none": False, "low-pass first": True}, False)
    controls = {"rate_hz": rate, "anti_alias": low_pass}
    return Lab("sampling rate", controls, draw, settings, adapt, view=view, code=code)


def _apexes(strip: Strip) -> Positions:
    """Return the sample of each beat that lies furthest from the baseline."""
    reach = round(_NEAR_R_S * strip.fs)
    near = (strip.r_peaks[:, np.newaxis] + np.arange(-reach, reach + 1)).clip(0, len(strip.x) - 1)
    return near[np.arange(len(near)), np.abs(strip.x[near]).argmax(axis=1)]
