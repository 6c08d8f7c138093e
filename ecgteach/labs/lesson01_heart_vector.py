"""The lab of lesson 01 in which the heart vector of a real beat turns, and a lead records it."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import ndimage

from ecgteach._inputs import Signal
from ecgteach.diagrams.lead_axes import LIMB_ANGLES, draw_lead_axes, on_page
from ecgteach.diagrams.outlines import canvas
from ecgteach.errors import EcgError
from ecgteach.io.samples import TWELVE_LEAD_SAMPLES
from ecgteach.labs.controls import menu, slider
from ecgteach.labs.engine import Lab, Numbers, Update
from ecgteach.labs.median import median_beat, median_beat_code
from ecgteach.labs.painter import moving
from ecgteach.labs.ruler import rescalable
from ecgteach.labs.strip import Strip
from ecgteach.labs.view import View
from ecgteach.plots import style
from ecgteach.plots.waves import time_from_r
from ecgteach.record import Record

_SPAN_MS = (-200, 400)
_AUGMENTED = np.sqrt(3) / 2  # from a corner of the triangle to the opposite side, over one side
_CALM_S = 0.012  # unsmoothed, the slow loops of P and T are a scribble of noise
_ARROW_HEAD = np.array([0.12 * np.exp(2.75j), 0, 0.12 * np.exp(-2.75j)])


def heart_vector(record: Record | None = None, **settings: Any) -> Lab:
    """Follow the heart vector through a median beat, and project it on a limb lead (lesson 01).

    Parameters
    ----------
    record : Record, optional
        A recording with leads I and II, or None for a bundled one.
    **settings : keyword arguments
        The controls' first values. For those that choose the view, see `Lab`.

        - `time_ms`: the time from the R peak, -200 to 400 ms.
        - `limb_lead`: "I", "II", "III", "aVR", "aVL" or "aVF".
        - `turn_deg`: how far the whole heart is turned clockwise, -150 to 150 degrees.

    Returns
    -------
    Lab
        Show it as the last line of a cell, or move its controls with `set`.

    Examples
    --------
    >>> from ecgteach import labs
    >>> labs.heart_vector(limb_lead="aVR").numbers["Lead aVR"].startswith("-")
    True
    """
    view = View(
        record,
        None,
        length_s=10,
        zoom=None,
        default="cpsc-A0002",
        one_lead=False,
        samples=TWELVE_LEAD_SAMPLES,
    )

    def draw(figure: Figure) -> Update:
        circle, trace = figure.subplots(1, 2, width_ratios=[1, 1.3])
        draw_lead_axes(canvas(circle, (-1.3, 1.3), (-1.3, 1.1)))
        style.dress(circle, title="From the front. Green: the loops of P and T", grid=False)
        axis, slow, path, ray, shadow, arrow = (
            moving(circle.plot([], [], **look)[0])
            for look in (
                {"color": style.CLEAN, "linewidth": 1},
                {"color": style.DETECTED, "linewidth": 1.4},
                {"color": style.NOISE, "linewidth": 0.9},
                {"color": style.REFERENCE, "linewidth": 0.9, "linestyle": "--"},
                {"color": style.CLEAN, "linewidth": 6, "solid_capstyle": "butt"},
                {"color": style.NOISE, "linewidth": 2.8},
            )
        )
        style.dress(trace, "Time from R (ms)", view.strip.unit)
        rescalable(trace, titled=True).set_xlim(_SPAN_MS)
        line = view.line(trace, "clean")
        height = moving(trace.plot([], [], "o-", c=style.CLEAN, lw=4, ms=8, markevery=[1])[0])

        def update(time_ms: int, limb_lead: str, turn_deg: int) -> Numbers:
            strip, angle = view.strip, LIMB_ANGLES[limb_lead]
            t_ms, vectors, qrs = _vectors(strip)
            vectors = vectors * np.exp(1j * np.radians(turn_deg))
            now, radius = np.interp(time_ms, t_ms, vectors), np.nanmax(np.abs(vectors))
            along = np.exp(1j * np.radians(angle))
            y, y_now = (_gain(limb_lead) * (h / along).real for h in (vectors, now))

            tip, foot = now / radius, (now / along).real * along / radius
            head = tip + _ARROW_HEAD * np.exp(1j * np.angle(tip)) * min(1, 3 * abs(tip))
            calm = ndimage.gaussian_filter1d(_without(vectors, qrs), _CALM_S * strip.fs)
            for artist, points in (
                (slow, calm / radius),
                (path, vectors[qrs] / radius),
                (ray, np.array([tip, foot])),
                (shadow, np.array([0, foot])),
                (arrow, np.array([0, tip, np.nan, *head])),
            ):
                artist.set_data(points.real, -points.imag)  # an ECG's angles run clockwise
            axis.set_data(*np.outer(on_page(angle), [-1, 1]))
            line.set_data(t_ms, y)
            height.set_data([time_ms, time_ms], [0, y_now])
            trace.set_ylim(-1.1 * radius, 1.1 * radius)
            turned = f", turned by {turn_deg}°" if turn_deg else ""
            trace.set_label(f"{strip.record.name}{turned}: lead {limb_lead}")
            return {
                "Vector": f"{strip.amount(abs(now), 2)} at {np.angle(now, deg=True):z.0f}°",
                "Angle to the lead": f"{abs(np.angle(now / along, deg=True)):.0f}°",
                f"Lead {limb_lead}": strip.amount(y_now, 2),
                "Mean QRS vector": f"at {np.angle(np.nansum(vectors[qrs]), deg=True):z.0f}°",
            }

        return update

    def code(time_ms: int, limb_lead: str, turn_deg: int) -> list[str]:
        gain = "" if _gain(limb_lead) == 1 else " * np.sqrt(3) / 2  # an augmented lead is shorter"
        return [
            *median_beat_code(view),
            'I, II = beat.lead("I"), beat.lead("II")',
            "H = np.column_stack([I, (2 * II - I) / np.sqrt(3)])  # leftward, downward",
            f"theta = np.radians({LIMB_ANGLES[limb_lead]} - {turn_deg})  # the lead, less the turn",
            f"y = H @ [np.cos(theta), np.sin(theta)]{gain}",
        ]

    controls = {
        "time_ms": slider("Time from R (ms)", *_SPAN_MS, 4, 0),
        "limb_lead": menu("Lead", LIMB_ANGLES.keys(), "I"),
        "turn_deg": slider("Turn the heart (°)", -150, 150, 10, 0),
    }
    return Lab("the heart vector", controls, draw, settings, view=view, code=code)


def _without(vectors: np.ndarray, qrs: slice) -> np.ndarray:
    rest = vectors.copy()
    rest[qrs] = 0
    return rest


def _gain(lead: str) -> float:
    return _AUGMENTED if lead.startswith("a") else 1


@lru_cache(maxsize=4)
def _vectors(strip: Strip) -> tuple[Signal, np.ndarray, slice]:
    """Return the times, the vector at each as leftward + j downward, and the QRS complex."""
    beat = median_beat(strip)
    if not {"I", "II"} <= set(beat.leads) or np.isnan(beat.lead("I") + beat.lead("II")).any():
        raise EcgError("A heart vector needs leads I and II. Choose a 12-lead recording.")
    one, two = beat.lead("I"), beat.lead("II")
    qrs = slice(beat.marks["qrs_on"], beat.marks["qrs_off"])
    return 1000 * time_from_r(beat), one + 1j * (2 * two - one) / np.sqrt(3), qrs
