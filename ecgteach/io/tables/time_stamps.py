"""From a column of times to a sampling rate and gaps.

A device samples evenly, but its time stamps are rounded, repeated through a packet, or taken when
the packet reached the phone. So the usual step misleads: at 360 Hz, times rounded to 1 ms mostly
step by 3 ms, which is 333 Hz. We find where time was lost for good, and fit one straight line
through all the rest.
"""

from dataclasses import dataclass
from math import isclose, log10

import numpy as np

from ecgteach._inputs import Positions, Signal

_SETTLING_STAMPS = 256  # jitter averages out over this many stamps on each side of a gap
_LONGEST_PACKET_ROWS = 256
_RAREST_JITTER = 0.0002  # a step that comes early more seldom than this is a fault, not jitter
_FEWEST_CHANGES = 0.99  # if fewer stamps differ from the one before, rows share their stamps
_FEWEST_FOR_A_HABIT = 5
_RAREST_ROUNDING = 0.01  # a double step that is rarer than this counts as a lost sample
_COMMONEST_LOSS = 0.2  # long steps that are commoner than this are uneven stamps, not gaps
_FITTED_STAMPS = 200_000  # more would cost memory and add no precision


@dataclass(frozen=True)
class Timing:
    """Times are in the column's own unit. `lost[k]` samples are missing before row `rows[k]`."""

    step: float
    error: float  # the uncertainty of the step, as a share of it
    jitter: float  # how far the stamps lie from the straight line
    rows: Positions
    lost: Signal


def unwrapped(t: Signal, periods: tuple[float, ...]) -> Signal:
    """Undo the returns to zero of a clock that only counts up to one of these periods."""
    if _never_falls(t):
        return t
    present = np.flatnonzero(~np.isnan(t))
    steps = np.diff(t[present])
    for period in periods:
        wraps = present[1:][np.abs(steps + period) < 0.01 * period]
        if len(wraps) and t[present].max() < period * (1 + 1 / 12):  # a 12-hour clock shows 12:59
            turns = np.zeros(len(t))
            turns[wraps] = period
            return t + np.cumsum(turns)
    return t


def rough_step(t: Signal) -> float:
    """Return the step to within a few tens of per cent, whatever the gaps and the packets."""
    rows = np.flatnonzero(~np.isnan(t[:_FITTED_STAMPS]))
    lag = max(min(len(rows) // 4, 4 * _LONGEST_PACKET_ROWS), 1)
    strides = (t[rows[lag:]] - t[rows[:-lag]]) / (rows[lag:] - rows[:-lag])
    return float(np.median(strides[strides != 0])) if strides.any() else 0.0


def without_glitches(t: Signal, step: float) -> Signal:
    """Blank each lone stamp that lies far from both its neighbours, as a garbled line does."""
    if _never_falls(t):
        return t
    far = _LONGEST_PACKET_ROWS * step
    steps = np.diff(t)
    jumps = np.flatnonzero(np.abs(steps[:-1]) > far)
    lone = jumps[np.abs(steps[jumps] + steps[jumps + 1]) < far] + 1
    if len(lone):
        t = t.copy()
        t[lone] = np.nan
    return t


def restarts(t: Signal, step: float) -> Positions:
    """Return the rows at which time goes back further than jitter can take it."""
    if _never_falls(t):
        return np.array([], dtype=np.int64)
    rows = np.flatnonzero(~np.isnan(t))
    return rows[1:][np.diff(t[rows]) < -step * min(_LONGEST_PACKET_ROWS, len(t) / 4)]


def measure(t: Signal, positions: Positions | None = None) -> Timing | None:
    """Fit the stamps `t`, or return None if too few differ. A counter may give `positions`."""
    rows = np.flatnonzero(~np.isnan(t))
    times = t if len(rows) == len(t) else t[rows]
    changes = times[1:] != times[:-1]
    repeats = bool(np.sum(changes) < _FEWEST_CHANGES * len(changes))
    if repeats:  # only the moment of a change is known, and the first row may not be one
        rows, times = rows[1:][changes], times[1:][changes]
    if len(rows) < 2:
        return None
    index = rows if positions is None else positions[rows]
    some = sampled_rows(len(rows) - 1)
    step, allowance = _pace(index[some + 1] - index[some], times[some + 1] - times[some], repeats)
    if step <= 0:
        return None
    late = np.diff(index) * -step
    late += np.diff(times)
    suspects = np.flatnonzero(late > allowance)
    jumps = late[suspects]
    # A late packet is followed by early ones. Only in a true gap is the time never made up.
    lasting = _time_lost(index, times, step, suspects, jumps) > jumps / 2
    gaps = suspects[lasting]
    step, error, jitter = _fit(index, times, gaps)
    if step <= 0:
        return None
    lost = np.round(_time_lost(index, times, step, gaps, jumps[lasting]) / step)
    return Timing(step, error, jitter, rows[gaps + 1][lost > 0], lost[lost > 0])


def simplest_rate(rate_hz: float, error: float) -> float:
    """Drop the digits that the stamps cannot support: 360.0002 ± 0.001 is 360."""
    for digits in range(12):
        if abs(round(rate_hz, digits) - rate_hz) <= rate_hz * min(max(3 * error, 1e-9), 1e-3):
            return round(rate_hz, digits)
    return rate_hz


def _never_falls(t: Signal) -> bool:
    return bool(np.all(t[1:] >= t[:-1]))


def sampled_rows(count: int) -> Positions:
    """Choose rows to learn a column's habits from: long runs, all through the file."""
    if count <= _FITTED_STAMPS:
        return np.arange(count)
    length = 16 * _LONGEST_PACKET_ROWS
    starts = np.linspace(0, count - length, _FITTED_STAMPS // length).astype(np.int64)
    return (starts[:, None] + np.arange(length)).ravel()


def _pace(samples: Positions, elapsed: Signal, repeats: bool) -> tuple[float, float]:
    """Return the mean step outside gaps, and how late a stamp may be without meaning a gap."""
    step = float(np.median(elapsed / samples))
    if step <= 0:
        return 0.0, 0.0
    late = elapsed - step * samples
    routine = _routine_lateness(late, step, float(np.sum(elapsed)))
    if np.mean(elapsed < step * samples / 4) > _RAREST_ROUNDING:  # stamped as a buffer emptied
        routine = max(routine, 2 * _time_made_up(samples, elapsed))
    for _ in range(2):  # the second round starts from the mean step
        # Lost samples only make stamps late. So the early ones show how large the jitter is.
        early = -float(np.quantile(late, _RAREST_JITTER))
        allowance = max((1.5 if repeats else 0.5) * step, 2 * early, routine)
        ordinary = late <= allowance
        if not ordinary.any():
            return 0.0, 0.0
        step = float(np.sum(elapsed[ordinary]) / np.sum(samples[ordinary]))
        late = elapsed - step * samples
    return step, allowance


def _routine_lateness(late: Signal, step: float, duration: float) -> float:
    """Return how late a stamp may be if long steps are this clock's habit, or else 0."""
    long = late[late > step / 2]
    if len(long) < _FEWEST_FOR_A_HABIT:
        return 0.0
    share, usual = len(long) / len(late), float(np.median(long))
    # At 977 Hz, whole milliseconds step by 1, 1, 1 and now and then 2.
    step_is_one_tick = isclose(step, 10 ** round(log10(step)), rel_tol=1e-3)
    if step_is_one_tick and share > _RAREST_ROUNDING and usual < 1.5 * step:
        return 1.5 * step
    # When samples arrive in bursts, most of the time passes in the waits between them.
    in_bursts = usual * len(long) > duration / 2 and share > 1 / _LONGEST_PACKET_ROWS
    return 2 * usual if in_bursts or share > _COMMONEST_LOSS else 0.0


def _time_made_up(samples: Positions, elapsed: Signal) -> float:
    """Return how far bunched stamps usually catch up, which shows how late they had been."""
    blocks = max(len(samples) // _SETTLING_STAMPS, 1)
    made_up = []
    for n, dt in zip(np.array_split(samples, blocks), np.array_split(elapsed, blocks), strict=True):
        delay = np.cumsum(dt - n * np.sum(dt) / np.sum(n))
        made_up.append(np.max(np.maximum.accumulate(delay) - delay))
    return float(np.median(made_up))


def _time_lost(
    index: Positions, times: Signal, step: float, gaps: Positions, jumps: Signal
) -> Signal:
    """Compare the most punctual stamps on the two sides of each gap."""
    edges = np.concatenate([[0], gaps + 1, [len(times)]])
    lost = np.empty(len(gaps))
    for k, jump in enumerate(jumps):
        catching_up = int(min(max(2 * jump / step, _SETTLING_STAMPS), 16 * _LONGEST_PACKET_ROWS))
        before = slice(max(edges[k], edges[k + 1] - _SETTLING_STAMPS), edges[k + 1])
        after = slice(edges[k + 1], min(edges[k + 2], edges[k + 1] + catching_up))
        delays = [times[side] - step * index[side] for side in (before, after)]
        lost[k] = delays[1].min() - delays[0].min()
    return lost


def _fit(index: Positions, times: Signal, gaps: Positions) -> tuple[float, float, float]:
    """Fit parallel lines to the stretches between gaps: their slope, its error, and the jitter."""
    chosen = np.linspace(0, len(index) - 1, min(len(index), _FITTED_STAMPS)).astype(int)
    stretch = np.searchsorted(gaps, chosen)
    counts = np.maximum(np.bincount(stretch), 1)
    x, y = index[chosen].astype(float), times[chosen] - times[0]
    x, y = (v - (np.bincount(stretch, v) / counts)[stretch] for v in (x, y))
    if not x.any() or np.sum(x * y) <= 0:
        return 0.0, 0.0, 0.0
    step = np.sum(x * y) / np.sum(x * x)
    residuals = y - step * x
    error = np.std(residuals) / np.sqrt(np.sum(x * x)) / step
    return float(step), float(error), float(np.abs(residuals).max())
