"""Which column is what. Its values are asked as well as its name, since either may mislead."""

import re
from enum import Enum

import numpy as np

from ecgteach._inputs import Signal
from ecgteach.io.channels import could_be_ecg, is_named_ecg, mv_per_unit, spaced
from ecgteach.io.tables.headings import is_rate_name, is_time_name, seconds_per_unit
from ecgteach.io.tables.table import Column
from ecgteach.io.tables.time_stamps import sampled_rows

_FEWEST_TO_JUDGE = 8  # a shorter run of an ECG may well rise all the way
_FEWEST_LEVELS = 5  # a flag or a label has fewer distinct values
_MOST_CHANGES_IF_HELD = 0.05  # a heart rate changes once a beat; a signal at most samples
_MOST_TURNS_IF_SMOOTHED = 0.005  # an ECG turns up or down many times in each beat
_HEART_RATES_BPM = (20, 300)
_NEARLY_ALWAYS = 0.97
_JITTER_ROWS = 100  # over this many rows, time moves on whatever its jitter
_QRS_SLOPE_S = 0.02
_SPIKY_KURTOSIS = 5.0  # noise has 3 and a sine wave 1.5; the slopes of an ECG have far more


class Role(Enum):
    """The value is how a note describes the column."""

    ECG = "an ECG by its name"
    SIGNAL = "not named as an ECG"
    TIME = "a time"
    COUNTER = "a counter"
    UNUSED = "a time or a counter, which was not used"
    RATE = "the sampling rate"
    OTHER = "another quantity, by its name or unit"
    CONSTANT = "constant, or a flag"
    HELD = "changes slowly, like a heart rate"
    SPARSE = "mostly empty"
    TEXT = "not numbers"
    EMPTY = "empty"


def role_of(column: Column) -> Role:
    """Decide what a column holds."""
    present = ~np.isnan(column.values)
    count = int(present.sum())
    if count == 0 or (count < len(column.unreadable) and not is_named_ecg(column.name)):
        return Role.TEXT if len(column.unreadable) else Role.EMPTY
    x = (column.values if count == len(present) else column.values[present])[sampled_rows(count)]
    steps = np.diff(x)
    if is_rate_name(column.name) and not steps.any():
        return Role.RATE
    in_time_units = seconds_per_unit(column.unit) is not None and could_be_ecg(column.name, "")
    if column.is_clock or in_time_units:
        return Role.TIME
    named_time = is_time_name(column.name) and not mv_per_unit(column.unit)
    if len(x) >= _FEWEST_TO_JUDGE and _counts(x, steps):
        return Role.COUNTER
    if named_time and (_rises(x, steps) or not is_named_ecg(column.name)):
        return Role.TIME
    if not could_be_ecg(column.name, column.unit):
        return Role.OTHER
    if len(x) >= _FEWEST_TO_JUDGE and (_rises(x, steps) or _rises(-x, -steps)):
        is_number = re.search(r"sample|packet|frame|count|^n[or]?\b|#", spaced(column.name), re.I)
        return Role.OTHER if is_number or is_named_ecg(column.name) else Role.TIME
    if is_named_ecg(column.name):
        return Role.ECG
    if len(x) >= _FEWEST_TO_JUDGE and len(np.unique(x[:: len(x) // 20_000 + 1])) < _FEWEST_LEVELS:
        return Role.HELD if steps.any() and looks_like_heart_rate(x) else Role.CONSTANT
    if np.sum(steps != 0) < _MOST_CHANGES_IF_HELD * len(steps):
        return Role.HELD
    turns = np.sum(np.diff(np.sign(steps[steps != 0])) != 0)
    if looks_like_heart_rate(x) and turns < _MOST_TURNS_IF_SMOOTHED * len(x) - 1:
        return Role.HELD
    return Role.SPARSE if count < _MOST_CHANGES_IF_HELD * len(present) else Role.SIGNAL


def looks_like_heart_rate(x: Signal) -> bool:
    """Tell whether the values, leaving aside zeros, could all be beats a minute."""
    rates = x[(x != 0) & ~np.isnan(x)]
    slowest, fastest = _HEART_RATES_BPM
    return bool(len(rates) and rates.min() >= slowest and rates.max() <= fastest)


def is_spiky(x: Signal, fs: float) -> bool:
    """Tell whether a signal has brief steep slopes, as QRS complexes give it."""
    lag = max(round(_QRS_SLOPE_S * fs), 1)
    x = x[sampled_rows(len(x))]
    x = x[~np.isnan(x)]
    slopes = x[lag:] - x[:-lag]
    if not slopes.any():
        return False
    # Clipping keeps one jolt from passing for a run of heartbeats.
    slopes = np.minimum(np.abs(slopes), np.quantile(np.abs(slopes), 0.99))
    slopes /= slopes.max() or 1
    return bool(np.mean(slopes**4) > _SPIKY_KURTOSIS * np.mean(slopes**2) ** 2)


def _counts(x: Signal, steps: Signal) -> bool:
    """A counter goes up by one, except where it wraps round or rows were lost.

    Milliseconds at about 1000 Hz do too, but they often stand still or go up by two.
    """
    like_milliseconds = np.mean((steps == 0) | (steps == 2)) > 0.01 and np.all(steps >= 0)
    return bool(np.mean(steps == 1) > 0.7 and np.all(x % 1 == 0) and not like_milliseconds)


def _rises(x: Signal, steps: Signal) -> bool:
    """A time nearly always moves on, even if it repeats within a packet or jitters."""
    moves = steps[steps != 0]
    if len(moves) < min(max(len(steps), 1), _FEWEST_LEVELS):
        return False
    forwards = np.mean(moves > 0)
    if len(x) < 4 * _JITTER_ROWS or forwards > _NEARLY_ALWAYS:
        return bool(forwards > _NEARLY_ALWAYS)
    # A drifting ECG also rises in the long run, but half of its steps go down.
    return bool(forwards > 0.75 and np.mean(x[_JITTER_ROWS:] > x[:-_JITTER_ROWS]) > _NEARLY_ALWAYS)
