"""The lab of lesson 01 in which one beat sweeps through the heart as its trace is drawn.

This is an illustration, not a model of the body's field: the times at which each piece of muscle
depolarises and recovers are stretched to fit the waves of a simulated beat.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from ecgteach import simulate
from ecgteach._inputs import Signal
from ecgteach.diagrams import heart_shape as shape
from ecgteach.diagrams.conduction import FIBRE, draw_fibres
from ecgteach.diagrams.heart_section import draw_section
from ecgteach.diagrams.outlines import arc, canvas, curve, joined, tint, write
from ecgteach.labs.controls import slider
from ecgteach.labs.engine import Lab, Numbers, Update
from ecgteach.labs.painter import moving
from ecgteach.plots import style

_LAST_MS = 600
_GRID = np.meshgrid(np.arange(5.0, 96), np.arange(2.0, 84))  # it covers the muscle
_POINTS = np.column_stack([axis.ravel() for axis in _GRID])
_HIS_MS, _BRANCHES_MS = 45, 30  # before QRS begins: the impulse enters the bundle, and then forks
_ATRIAL_TAIL_MS = 50  # the atria recover slowly: through the QRS complex, and on into ST
_THROUGH_THE_WALL = 0.035  # share of the QRS complex for each unit of muscle crossed
_OPACITY = {"Atria": 0.45, "Ventricles": 0.8}  # of the atria we mostly see the thin back wall
_WALL_DEPTH = 6  # half of the T wave is over when the recovery has come this far inwards


@dataclass(frozen=True)
class Muscle:
    """A piece of the cut heart, and when each point of the grid depolarises and recovers."""

    outline: Path
    inside: NDArray[np.bool_]
    depolarises_ms: Signal
    recovers_ms: Signal

    def margin_ms(self, time_ms: float) -> Signal:
        """Positive where the muscle is depolarised at that time."""
        return np.minimum(time_ms - self.depolarises_ms, self.recovers_ms - time_ms)


def activation(**settings: Any) -> Lab:
    """Step through one simulated beat, in the heart and on the trace (lesson 01).

    Parameters
    ----------
    **settings : keyword arguments
        The controls' first values.

        - `time_ms`: the time since the SA node fired, 0 to 600 ms.

    Returns
    -------
    Lab
        Show it as the last line of a cell, or move its controls with `set`.

    Examples
    --------
    >>> from ecgteach import labs
    >>> labs.activation(time_ms=300).numbers["Ventricles depolarised"]
    '100%'
    """
    t_ms, x, at_ms = _beat()
    muscles = {"Atria": _atria(), "Ventricles": _ventricles()}
    fibres = _fibres()

    def draw(figure: Figure) -> Update:
        heart, trace = figure.subplots(1, 2, width_ratios=[1, 1.25])
        canvas(heart, (3, 97), (1, 95))
        draw_section(heart, outflow=False, muscle=tint(style.RAW, 0.3), blood=False)
        draw_fibres(heart, style.RAW, 0.7)
        style.dress(heart, title="Orange: depolarised. Green: the impulse", grid=False)
        shades = {name: _shade(heart, muscles[name], _OPACITY[name]) for name in muscles}
        impulse = moving(heart.plot([], [], color=FIBRE, linewidth=2.6)[0])
        node = moving(heart.plot([], [], "o", color=FIBRE, markersize=15)[0])

        trace.plot(t_ms, x, color=tint(style.RAW, 0.5), linewidth=1)
        for wave in "pqrst":
            beside_mv = np.interp(at_ms[wave], t_ms, x) + (-0.09 if wave in "qs" else 0.1)
            write(trace, (at_ms[wave], beside_mv), wave.upper(), weight="bold")
        trace.set(xlim=(t_ms[0], t_ms[-1]), ylim=(-0.45, 1.45))
        style.dress(trace, "Time (ms)", "mV", "A simulated beat, lead II")
        pen = moving(trace.plot([], [], "o-", color=style.CLEAN, lw=2.2, markevery=[-1])[0])

        def update(time_ms: int) -> Numbers:
            pen.set_data(t_ms[t_ms <= time_ms], x[t_ms <= time_ms])
            reached = (fibres[:, 2] <= time_ms) & (time_ms < fibres[:, 3])
            impulse.set_data(*np.where(reached, fibres[:, :2].T, np.nan))
            in_av_node = at_ms.p <= time_ms < at_ms.qrs_on - _BRANCHES_MS
            node.set_data(*np.transpose([shape.AV_NODE if in_av_node else shape.SA_NODE]))
            node.set_visible(bool(in_av_node or time_ms < at_ms.p / 2))
            numbers = {"Now": _stage(time_ms)}
            for name, muscle in muscles.items():
                margin_ms = muscle.margin_ms(time_ms)
                share = np.mean(margin_ms[muscle.inside] > 0)
                shades[name].set_visible(bool(share))
                region = _where_positive(heart, margin_ms) if 0 < share < 1 else muscle.outline
                shades[name].set_path(region)
                numbers[f"{name} depolarised"] = f"{share:.0%}"
            return numbers | {"Lead II": f"{np.interp(time_ms, t_ms, x):+z.2f} mV"}

        return update

    controls = {"time_ms": slider("Time (ms)", 0, _LAST_MS, 5, 200)}
    return Lab("one beat through the heart", controls, draw, settings)


@cache
def _beat() -> tuple[Signal, Signal, pd.Series]:
    """Return the times, samples and marks of one beat. At 1000 Hz a sample is a millisecond."""
    made = simulate.ecg(3, 1000, variability=0)
    marks = made.waves.iloc[1].astype(int)
    t_ms = np.arange(-30, _LAST_MS + 31)
    return t_ms.astype(float), made.lead()[marks.p_on + t_ms], marks - marks.p_on


def _stage(time_ms: float) -> str:
    at_ms = _beat()[2]
    until = {
        "P wave: the atria depolarise": at_ms.p_off,
        "PR segment: through the AV node": at_ms.qrs_on - _HIS_MS,
        "PR segment: down the bundles": at_ms.qrs_on,
        "QRS: the ventricles depolarise": at_ms.qrs_off,
        "ST segment: the ventricles stay depolarised": at_ms.t_on,
        "T wave: the ventricles repolarise": at_ms.t_off,
    }
    return next((stage for stage, end_ms in until.items() if time_ms < end_ms), "Rest")


def _atria() -> Muscle:
    """The wave spreads from the SA node like a ripple, over the back wall as well as the cut."""
    outer = arc(shape.ATRIA, shape.ATRIA[0], shape.LEFT_ATRIAL_FOOT)
    outline = Path(np.vstack([outer, shape.MITRAL[::-1], shape.TRICUSPID[::-1]]))
    inside, at_ms = outline.contains_points(_POINTS), _beat()[2]
    distance = cdist(_POINTS, [shape.SA_NODE])[:, 0]
    return Muscle(
        outline,
        inside,
        _stretched(distance, inside, 0, at_ms.p_off),
        _stretched(distance, inside, at_ms.qrs_on, at_ms.qrs_off + _ATRIAL_TAIL_MS),
    )


def _ventricles() -> Muscle:
    """Each point is reached from the nearest fibre, so from inside. The outside recovers first."""
    outer = arc(shape.VENTRICLES, shape.RIGHT_GROOVE, shape.LEFT_GROOVE)
    left = arc(shape.LEFT_VENTRICLE, *shape.MITRAL)
    right = arc(shape.RIGHT_VENTRICLE, *shape.TRICUSPID)
    outline = Path(np.vstack([outer, left[::-1], right[::-1]]))
    inside, at_ms = outline.contains_points(_POINTS), _beat()[2]

    fibres = _fibres()
    exits = fibres[fibres[:, 2] >= at_ms.qrs_on][::3]  # higher up, the bundles are insulated
    crossing_ms = _THROUGH_THE_WALL * (at_ms.qrs_off - at_ms.qrs_on) * cdist(_POINTS, exits[:, :2])
    arrival_ms = (exits[:, 2] + crossing_ms).min(axis=1)
    depth = cdist(_POINTS, outer).min(axis=1)
    return Muscle(
        outline,
        inside,
        _stretched(arrival_ms, inside, at_ms.qrs_on, at_ms.qrs_off),
        _stretched(depth / (depth + _WALL_DEPTH), inside, at_ms.t_on, at_ms.t_off),
    )


@cache
def _fibres() -> Signal:
    """Return rows of x, y, the time at which the impulse arrives, and that at which it fades."""
    at_ms = _beat()[2]
    onset, fork = at_ms.qrs_on, at_ms.qrs_on - _BRANCHES_MS
    # Each course is timed at its start, its middle and its end. The left side of the septum is
    # the first muscle to be reached, and the base of the left ventricle the last.
    timed = [
        *((path, (0, at_ms.p / 2, at_ms.p), at_ms.p_off) for path in shape.ATRIAL_PATHS),
        (shape.BUNDLE_OF_HIS, (onset - _HIS_MS, fork - 7, fork), onset),
        (shape.LEFT_BUNDLE, (fork, onset, onset + 15), onset + 30),
        (shape.RIGHT_BUNDLE, (fork, onset - 1, onset + 22), onset + 30),
        (shape.LEFT_PURKINJE, (onset + 15, onset + 28, onset + 50), onset + 55),
        (shape.RIGHT_PURKINJE, (onset + 22, onset + 32, onset + 48), onset + 55),
    ]
    rows = []
    for course, times_ms, fades_ms in timed:
        points = curve(course)
        arrives_ms = np.interp(np.linspace(0, 2, len(points)), [0, 1, 2], times_ms)
        rows.append(np.column_stack([points, arrives_ms, np.full(len(points), fades_ms)]))
    return joined(rows)


def _stretched(order: Signal, inside: NDArray[np.bool_], first_ms: float, last_ms: float) -> Signal:
    """Turn the order in which points are reached into times that just fill a wave."""
    share = (order - order[inside].min()) / np.ptp(order[inside])
    return first_ms + share * (last_ms - first_ms)


def _shade(ax: Axes, muscle: Muscle, opacity: float) -> PathPatch:
    patch = PathPatch(muscle.outline, facecolor=style.NOISE, alpha=opacity, linewidth=0)
    ax.add_artist(moving(patch))
    patch.set_clip_path(muscle.outline, ax.transData)
    return patch


def _where_positive(ax: Axes, values: Signal) -> Path:
    contours = ax.contourf(*_GRID, values.reshape(_GRID[0].shape), [0, _LAST_MS], colors="none")
    contours.remove()  # only its outline is wanted
    return contours.get_paths()[0]
