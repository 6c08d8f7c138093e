"""Where each row of a table belongs in time, and at what rate, from all that the file offers."""

from math import isclose

import numpy as np

from ecgteach._inputs import Positions, Signal
from ecgteach.errors import EcgError
from ecgteach.io.choices import Choices
from ecgteach.io.limits import LOWEST_RATE_HZ, check_gaps, check_rate
from ecgteach.io.tables import time_stamps
from ecgteach.io.tables.cells import DAY_S
from ecgteach.io.tables.headings import seconds_per_unit
from ecgteach.io.tables.roles import Role
from ecgteach.io.tables.table import Column, Table

_UNITS_S = {"seconds": 1.0, "milliseconds": 1e-3, "microseconds": 1e-6, "nanoseconds": 1e-9}
# The units lie a factor of 1000 apart, so at most one of them gives a rate in this range.
_USUAL_RATES_HZ = (LOWEST_RATE_HZ, 2500.0)
# Steps of 1000 may be microseconds, or the milliseconds of a slow log, which has few rows.
_DOUBTFUL_RATE_HZ, _SHORTEST_DOUBTFUL_S = 900.0, 2.0
_UNIX_TIMES_S = (1e9, 2.2e9)  # the years 2001 to 2039
_MEASURED_TOLERANCE = 0.01  # a strap that is sold as 130 Hz runs at 130.6
_CLOCK_WRAPS_S = (DAY_S, DAY_S / 2, 3600.0)
_TIMER_WRAPS = (2.0**16, 2.0**24, 2.0**32)
_NOTABLE_JITTER_S = 0.02


def rate_and_positions(
    table: Table, roles: list[Role], choices: Choices
) -> tuple[float, slice, Positions | None]:
    """Return the rate, the rows to use, and each one's position if there are gaps. Note how."""
    stated_hz = None if choices.ignores_time and choices.fs else _stated_rate(table, roles, choices)
    rows = slice(0, len(table.columns[0].values))
    number = _best_time_column(table, roles)
    if number is not None:
        t, rows = _one_recording(table, number)
    positions = _counted_positions(table, roles, rows)
    measured = None if number is None else time_stamps.measure(t, positions)
    if number is None or measured is None:
        if choices.time is not None:
            raise EcgError(f"Column {choices.time} of {table.file} is no time. Choose another.")
        fs = choices.rate(stated_hz, table.file)
        source = "as you passed it" if stated_hz is None else "as the file states"
        table.notes.append(f"The sampling rate is {fs:g} Hz, {source}.")
        return fs, rows, positions

    fs, source = _measured_rate(table, number, measured, stated_hz, choices)
    table.notes.append(f"The sampling rate is {fs:g} Hz, {source}.")
    check_rate(fs, table.file)
    if len(measured.rows):
        longest = table.place(rows.start + measured.rows[np.argmax(measured.lost)])
        check_gaps(len(t), len(t) + measured.lost.sum(), table.file, f"at {longest}")
        lost = np.zeros(len(t), dtype=np.int64)
        lost[measured.rows] = measured.lost
        positions = np.cumsum(lost) + (np.arange(len(t)) if positions is None else positions)
        table.notes.append(f"The time jumps ahead where rows are missing, furthest at {longest}.")
    jitter_s = measured.jitter / measured.step / fs
    if jitter_s > max(_NOTABLE_JITTER_S, 1 / fs):
        table.notes.append(
            f"The time stamps stray by up to {1000 * jitter_s:.0f} ms from an even pace. The "
            "samples were taken to be evenly spaced, so a shorter gap would go unseen."
        )
    return fs, rows, positions


def _stated_rate(table: Table, roles: list[Role], choices: Choices) -> float | None:
    columns = [c for c, role in zip(table.columns, roles, strict=True) if role is Role.RATE]
    rates = table.rates_hz + [float(np.nanmax(column.values)) for column in columns]
    fs = choices.fs
    if fs and len(set(rates)) > 1 and any(_close(rate, fs) for rate in rates):
        return fs
    if all(_close(rate, rates[0]) for rate in rates):
        return rates[0] if rates else None
    raise EcgError(
        f"{table.file} states several sampling rates: {', '.join(f'{r:g}' for r in rates)} Hz. "
        "Pass the ECG's as fs."
    )


def _close(one_hz: float, other_hz: float, error: float = 0.0) -> bool:
    return isclose(one_hz, other_hz, rel_tol=max(_MEASURED_TOLERANCE, 3 * error))


def _best_time_column(table: Table, roles: list[Role]) -> int | None:
    """Prefer a known unit, and then the most even steps: a sensor's clock beats a phone's."""

    def merit(number: int) -> tuple[bool, bool, float, bool]:
        column = table.columns[number]
        steps = np.diff(column.values[:10_000])
        step = time_stamps.rough_step(column.values)
        share_even = np.mean(np.abs(steps - step) < 0.2 * step)
        has_unit = _stated_unit_s(column) is not None
        return step > 0, has_unit, round(float(share_even), 1), not column.is_clock

    times = [n for n, role in enumerate(roles) if role is Role.TIME]
    moving = [n for n in times if time_stamps.rough_step(table.columns[n].values)]
    return max(moving, key=merit, default=None)


def _stated_unit_s(column: Column) -> float | None:
    return 1.0 if column.is_clock else seconds_per_unit(column.unit)


def _one_recording(table: Table, number: int) -> tuple[Signal, slice]:
    """Return the times and the rows of the longest stretch in which time does not start again."""
    column = table.columns[number]
    t = time_stamps.unwrapped(column.values, _CLOCK_WRAPS_S if column.is_clock else _TIMER_WRAPS)
    step = time_stamps.rough_step(t)
    t = time_stamps.without_glitches(t, abs(step))
    edges = np.concatenate([[0], time_stamps.restarts(t, abs(step)), [len(t)]])
    longest = int(np.argmax(np.diff(edges)))
    start, stop = int(edges[longest]), int(edges[longest + 1])
    backwards = np.diff(t[:10_000]) < 0
    if step < 0 or stop - start < len(t) / 50 or np.mean(backwards) > 0.4:
        raise EcgError(
            f"The times in column {number + 1} of {table.file} are not in order, as at "
            f"{table.place(np.argmax(backwards) + 1)}. Sort the rows, or pass another time."
        )
    timed = ~np.isnan(t[start:stop])
    if np.mean(timed) > 0.5:  # rows with no time at either end are totals or headings
        start, stop = start + int(np.argmax(timed)), stop - int(np.argmax(timed[::-1]))
    if stop - start < len(t):
        reason = (
            f"The time starts again at {table.place(edges[1])}, so the file holds "
            f"{len(edges) - 1} recordings. The longest was read"
            if len(edges) > 2
            else "Rows with no time were left out at the start or the end. The rest was read"
        )
        table.notes.append(f"{reason}: {table.place(start)} to {table.place(stop - 1)}.")
    return t[start:stop], slice(start, stop)


def _counted_positions(table: Table, roles: list[Role], rows: slice) -> Positions | None:
    """Return the positions that a sample counter gives, if it skips any."""
    if Role.COUNTER not in roles:
        return None
    counts = table.columns[roles.index(Role.COUNTER)].values[rows]
    present = np.flatnonzero(~np.isnan(counts))
    if len(present) < 2:
        return None
    steps, span = np.diff(counts[present]), np.ptp(counts[present]) + 1
    if np.any(steps < 0):
        if np.log2(span) % 1:  # a counter of so many bits wraps at a power of two
            first = table.place(rows.start + present[np.argmax(steps < 0) + 1])
            table.notes.append(f"The counter starts again at {first}. The rows were kept in order.")
            return None
        steps %= span
    skipped = np.maximum(steps - np.diff(present), 0)
    if not skipped.any():
        return None
    longest = table.place(rows.start + present[np.argmax(skipped) + 1])
    check_gaps(len(counts), len(counts) + skipped.sum(), table.file, f"at {longest}")
    table.notes.append(f"The counter skips where rows are missing, furthest at {longest}.")
    lost = np.zeros(len(counts), dtype=np.int64)
    lost[present[1:]] = skipped
    return np.arange(len(counts)) + np.cumsum(lost)


def _measured_rate(
    table: Table, number: int, fit: time_stamps.Timing, stated_hz: float | None, choices: Choices
) -> tuple[float, str]:
    """Set the time column's rate against the header's and the user's. Return one, and whose."""
    column, where, fs = table.columns[number], f"the times in column {number + 1}", choices.fs
    unit_s = _stated_unit_s(column)
    if unit_s is None:
        unit = _likely_unit(column, fit.step, stated_hz or fs)
        if unit is None and stated_hz is None and fs is None:
            slow = " If they are seconds, the rate is too low for an ECG."
            raise EcgError(
                f"{table.file} gives no unit for {where}, which step by {fit.step:.4g}."
                f"{slow if fit.step > 1 / LOWEST_RATE_HZ else ''} Pass the rate as fs."
            )
        if unit is None:
            return choices.rate(stated_hz, table.file), f"as given; no unit makes {where} agree"
        unit_s = _UNITS_S[unit]
        where += f" (which state no unit, and were taken to be {unit})"
    rate_hz = time_stamps.simplest_rate(1 / (fit.step * unit_s), fit.error)
    times_give = f"{where} give {rate_hz:g} Hz"
    if stated_hz is not None and _close(stated_hz, rate_hz, fit.error):
        return choices.rate(stated_hz, table.file), "as the file states"
    if fs is not None and (_close(fs, rate_hz, fit.error) or _close(fs, stated_hz or 0)):
        return fs, f"as you passed it; {times_give}"
    if stated_hz is not None:
        raise EcgError(f"{table.file} states {stated_hz:g} Hz, but {times_give}. Pass one as fs.")
    if fs is None:
        return rate_hz, f"from {where}"
    check_rate(rate_hz, table.file)
    raise EcgError(
        f"You passed fs={fs:g}, but in {table.file} {times_give}. "
        "Leave fs out or, if the times are wrong, pass time='none' as well."
    )


def _likely_unit(column: Column, step: float, expected_hz: float | None) -> str | None:
    """Name the unit of a time column that states none, if only one makes sense."""
    start = np.nanmedian(column.values[:1000])
    rates_hz = {unit: 1 / (step * unit_s) for unit, unit_s in _UNITS_S.items()}
    for unit, rate_hz in rates_hz.items():
        if expected_hz and _close(rate_hz, expected_hz):
            return unit
    if _USUAL_RATES_HZ[1] < rates_hz["seconds"] <= 2 * _USUAL_RATES_HZ[1]:
        return "seconds"  # a fast laboratory amplifier; no smaller unit could fit
    for unit, rate_hz in rates_hz.items():
        if _USUAL_RATES_HZ[0] <= rate_hz <= _USUAL_RATES_HZ[1]:
            brief = len(column.values) / rate_hz < _SHORTEST_DOUBTFUL_S
            if unit == "seconds" or rate_hz < _DOUBTFUL_RATE_HZ or not brief:
                return unit
    unix = (u for u, s in _UNITS_S.items() if _UNIX_TIMES_S[0] <= start * s <= _UNIX_TIMES_S[1])
    return next(unix, None)
