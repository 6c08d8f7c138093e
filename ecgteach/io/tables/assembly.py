"""From a Table to a Record: choose the ECG columns, put them in mV, and open the gaps."""

import re

import numpy as np

from ecgteach._inputs import Signal
from ecgteach.errors import EcgError
from ecgteach.io.channels import (
    factor_to_mv,
    lead_name,
    mv_per_unit,
    spaced,
    standard_lead,
    tidy_lead_names,
)
from ecgteach.io.limits import check_rate, check_values
from ecgteach.io.remarks import remarks_on
from ecgteach.io.tables.roles import Role, is_spiky, looks_like_heart_rate, role_of
from ecgteach.io.tables.table import MOST_LEADS, Table, many_recordings
from ecgteach.io.tables.time_axis import time_axis
from ecgteach.record import Record

_MOST_GARBLED_SHARE = 0.01  # a serial line garbles the odd value; more is a way of writing
_FEWEST_FOR_A_RANGE = 200  # about a heartbeat
_WHOSE_ROW = re.compile(r"\b(id|subject|patient|record|recording|lead)\b", re.IGNORECASE)
_LARGEST_VALUE = 1e30  # beyond any sample or time stamp; sums of squares would overflow


def as_record(table: Table, name: str, fs: float | None, units: str | None) -> Record:
    """Decide what the table's columns are, and say in the notes what was decided."""
    for column in table.columns:
        column.values[np.abs(column.values) > _LARGEST_VALUE] = np.nan
    if len(table.columns[0].values) < 2:
        raise EcgError(f"{table.file} holds one row at most. Export or copy it again.")
    roles = [role_of(column) for column in table.columns]
    for number, role in enumerate(roles):
        if table.is_text and role in (Role.ECG, Role.SIGNAL, Role.TIME, Role.COUNTER):
            _check_thousands(table, number)
    kept = _ecg_columns(table, roles)
    for number in kept:
        _check_cells(table, number)
    axis = time_axis(table, roles, fs)
    check_rate(axis.fs, table.file)

    names = tidy_lead_names([lead_name(table.columns[number].name) for number in kept])
    lead_of = dict(zip(kept, names, strict=True))
    kept = _likeliest_first(table, roles, kept, axis.fs)
    factors = [factor_to_mv(table.columns[number].unit, units, table.file) for number in kept]
    rows = slice(None) if axis.positions is None else axis.positions
    length = axis.rows.stop - axis.rows.start if axis.positions is None else axis.positions[-1] + 1
    check_values(length * len(kept), table.file)
    signal = np.full((length, len(kept)), np.nan)
    for lead, (number, factor) in enumerate(zip(kept, factors, strict=True)):
        signal[rows, lead] = table.columns[number].values[axis.rows]
        signal[:, lead] *= factor or 1.0

    _note_oddities(table, roles, signal[:, 0])
    leads = [lead_of[number] for number in kept]
    notes = (
        table.notes + _column_notes(roles, kept) + remarks_on(signal, axis.fs, leads, factors[0])
    )
    return Record(
        signal,
        axis.fs,
        leads,
        calibrated=factors[0] is not None,
        name=name,
        notes=notes,
        copy=False,
    )


def _ecg_columns(table: Table, roles: list[Role]) -> list[int]:
    """Take the columns named as an ECG, with any others in the same unit, or else all signals."""
    factors = [mv_per_unit(column.unit) for column in table.columns]
    named = [n for n, role in enumerate(roles) if role is Role.ECG]
    kept = [n for n, role in enumerate(roles) if role is Role.SIGNAL]
    if named:
        kept = named + [n for n in kept if factors[n] and factors[n] in {factors[m] for m in named}]
    if not kept and Role.TEXT in roles:  # perhaps the ECG, written in a way that we do not read
        number = max(range(len(roles)), key=lambda n: (table.columns[n].garbled, n))
        if table.columns[number].garbled:
            _check_cells(table, number)
    if not kept:  # a flat line is still a recording, if nothing else is
        flat = [n for n, role in enumerate(roles) if role in (Role.STEADY, Role.SPARSE)]
        held = [n for n, role in enumerate(roles) if role is Role.HELD]
        kept = flat + [n for n in held if not looks_like_heart_rate(table.columns[n].values)]
        if len(flat + held) > 1 or Role.OTHER in roles or Role.TEXT in roles:
            kept = []
    if not kept:
        raise EcgError(
            f"{table.file} has no column that could be an ECG: {_described(roles, [])}. Export "
            "the raw waveform or, if one of these is the ECG, write ECG as its heading."
        )
    if len(kept) > MOST_LEADS:
        raise many_recordings(table.file)
    return [n for n in kept if factors[n]] or kept  # a Record has one unit


def _likeliest_first(table: Table, roles: list[Role], kept: list[int], fs: float) -> list[int]:
    """The first lead is the default one, so where no name tells, it should show heartbeats."""
    first = table.columns[kept[0]]
    if len(kept) == 1 or roles[kept[0]] is Role.ECG or standard_lead(first.name):
        return kept
    best = next((n for n in kept if is_spiky(table.columns[n].values, fs)), kept[0])
    if best != kept[0]:
        table.notes.append(f"Column {best + 1} was put first, as it looks more like an ECG.")
    return [best, *(number for number in kept if number != best)]


def _check_cells(table: Table, number: int) -> None:
    """A few cells that are not numbers become gaps. Many mean that we misread the column."""
    column = table.columns[number]
    if len(column.unreadable) == 0:
        return
    first = table.place(column.unreadable[0])
    if column.garbled > max(1, _MOST_GARBLED_SHARE * len(column.values)):
        raise EcgError(
            f"Column {number + 1} of {table.file} has {len(column.unreadable):,} cells that are "
            f"not plain numbers, the first at {first}. Write each like -1234.5, with one kind "
            "of decimal mark, no unit, and as many cells in every row."
        )
    table.notes.append(
        f"Cells of column {number + 1} that are not numbers count as missing: "
        f"{len(column.unreadable):,}, the first at {first}."
    )


def _check_thousands(table: Table, number: int) -> None:
    """Refuse a column that runs 995, 999, 1.004: its point or comma is not a decimal mark."""
    values = table.columns[number].values
    if not 100 <= max(np.nanmax(values), -np.nanmin(values)) < 1000:
        return
    sizes = np.abs(values)
    broken = sizes % 1 > 0
    if broken.any() and _are_thousands(sizes[broken], np.nanmax(sizes)):
        raise EcgError(
            f"Column {number + 1} of {table.file} seems to have thousands separators, as at "
            f"{table.place(np.argmax(broken))}, which look like decimal marks. "
            "Save it without them."
        )


def _are_thousands(sizes: Signal, largest: float) -> bool:
    three_decimals = np.allclose(1000 * sizes, np.round(1000 * sizes), rtol=0, atol=1e-6)
    return bool(three_decimals and sizes.min() >= 1 and sizes.max() < largest / 2)


def _note_oddities(table: Table, roles: list[Role], x: Signal) -> None:
    """Say what suggests that the rows are not all samples of one recording."""
    rest = x[1:][~np.isnan(x[1:])]
    if len(rest) > _FEWEST_FOR_A_RANGE and abs(x[0] - rest[0]) > 3 * np.ptp(rest) > 0:
        table.notes.append(
            "The first value lies far outside all the others. If it is a count, a rate or the "
            "end of a broken line, delete it."
        )
    for number, column in enumerate(table.columns):
        if roles[number] in (Role.OTHER, Role.STEADY) and _WHOSE_ROW.search(spaced(column.name)):
            changes = np.flatnonzero(np.abs(np.diff(column.values)) > 0)
            if 0 < len(changes) < len(x) / _FEWEST_FOR_A_RANGE:
                table.notes.append(
                    f"Column {number + 1} changes at {table.place(changes[0] + 1)}, so several "
                    "recordings may follow one another. They were read as one."
                )


def _column_notes(roles: list[Role], kept: list[int]) -> list[str]:
    notes = []
    used = [n for n, role in enumerate(roles) if n in kept or role is Role.EMPTY]
    if len(used) < len(roles):
        notes.append(f"Not taken as leads: {_described(roles, used)}.")
    unnamed = [str(number + 1) for number in kept if roles[number] is not Role.ECG]
    if unnamed and len(used) + len(kept) > 2:
        notes.append(f"Taken as ECG, though not named so: column {', '.join(unnamed)}.")
    return notes


def _described(roles: list[Role], skipped: list[int]) -> str:
    """List columns by number and role. Their headings could be personal."""
    groups: dict[str, list[str]] = {}
    for number, role in enumerate(roles):
        if number not in skipped:
            reason = "an ECG with no known unit" if role is Role.ECG else role.value
            groups.setdefault(reason, []).append(str(number + 1))
    return "; ".join(f"column {', '.join(numbers)} ({why})" for why, numbers in groups.items())
