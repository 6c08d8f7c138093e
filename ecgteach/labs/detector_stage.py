"""A detector's stage and its threshold, as the labs of lessons 07 and 11 show them."""

import numpy as np
from matplotlib.lines import Line2D

from ecgteach._inputs import Signal
from ecgteach.labs.strip import Strip
from ecgteach.peaks import Stage


def show_stage(stage: Stage, strip: Strip, line: Line2D, limit: Line2D) -> None:
    """Put a stage of the strip on `line`, and its threshold on `limit`."""
    t, is_even = strip.t[0] + stage.times_s, stage.at_s is None
    line.set_data(t, stage.values)
    line.set_linestyle("-" if is_even else "")  # one value for each candidate is drawn as dots
    line.set_marker("" if is_even else "o")
    if isinstance(stage.threshold, np.ndarray):
        limit.set_data(t, stage.threshold)
    else:
        limit.set_data(strip.t[[0, -1]], np.array([stage.threshold] * 2, float))


def stage_heights(stage: Stage, strip: Strip, span_s: tuple[float, float]) -> list[Signal]:
    """Return the values and the thresholds that an axis must hold between two times."""
    t = strip.t[0] + stage.times_s
    shown = (t >= span_s[0]) & (t <= span_s[1])
    if isinstance(stage.threshold, np.ndarray):
        return [stage.values[shown], stage.threshold[shown]]
    return [stage.values[shown], np.array([stage.threshold], float)]
