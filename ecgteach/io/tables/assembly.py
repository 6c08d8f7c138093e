"""From a Table to a Record: choose the ECG columns, put them in mV, and open the gaps."""

import re
from pathlib import Path

import numpy as np

from ecgteach._inputs import Signal
from ecgteach.errors import EcgError
from ecgteach.io.channels import mv_per_unit, spaced, with_leads_spelled_out
from ecgteach.io.choices import Choices, places_of
from ecgteach.io.finishing import LARGEST_VALUE, finished_record
from ecgteach.io.limits import check_rate, check_values
from ecgteach.io.tables.rate_and_gaps import rate_and_positions
from ecgteach.io.tables.roles import Role, is_spiky, looks_like_heart_rate, role_of
from ecgteach.io.tables.table import MOST_LEADS, Table, many_recordings
from ecgteach.record import Record

_MOST_GARBLED_SHARE = 0.01  # a serial line garbles the odd value; more is a way of writing
_FEWEST_FOR_A_RANGE = 200  # about a heartbeat
_WHOSE_ROW = re.compile(r"\b(id|subject|patient|record|recording|lead)\b", re.IGNORECASE)
_MAY_BE_LEADS = (Role.ECG, Role.SIGNAL, Role.CONSTANT, Role.HELD, Role.SPARSE)


def as_record(table: Table, path: Path, choices: Choices) -> Record:
    """Decide what the table's columns are, and say in the notes what was decided."""
    if len(table.columns[0].values) < 2:
        raise EcgError(f"{table.file} holds one row at most. Export or copy it again.")
    roles, kept = _roles_and_chosen(table, choices)
    for number, role in enumerate(roles):
        if table.is_text and role in (Role.ECG, Role.SIGNAL, Role.TIME, Role.COUNTER):
            _check_thousands(table, number)
    signals = [n for n, role in enumerate(roles) if role in _MAY_BE_LEADS]
    if not kept and choices.leads:  # a name for each says that even a flat one is a lead
        kept = signals if len(signals) == len(choices.leads) else sorted(_guess_leads(table, roles))
    kept = kept or _guess_leads(table, roles)
    for number in kept:
        _check_cells(table, number)
    fs, rows, positions = rate_and_positions(table, roles, choices)
    check_rate(fs, table.file)

    length = rows.stop - rows.start if positions is None else positions[-1] + 1
    check_values(length * len(kept), table.file)
    signal = np.full((length, len(kept)), np.nan)
    for x, number in zip(signal.T, kept, strict=True):
        x[slice(None) if positions is None else positions] = table.columns[number].values[rows]
    is_named = choices.leads or roles[kept[0]] is Role.ECG
    first = 0 if is_named or len(kept) == 1 else _likeliest(table, kept, fs)
    _note_oddities(table, roles, signal[:, first])
    notes = table.notes + ([] if choices.columns else _column_notes(roles, kept, choices))
    headings = [(table.columns[number].name, table.columns[number].unit) for number in kept]
    return finished_record(signal, fs, headings, path, choices, notes, first=first)


def _roles_and_chosen(table: Table, choices: Choices) -> tuple[list[Role], list[int]]:
    """Guess each column's role, and let the user's `columns` and `time` overrule the guesses."""
    names = [column.name for column in table.columns]
    times = [] if choices.time is None else places_of([choices.time], names, table.file)[:1]
    chosen = places_of([*choices.columns, *(n + 1 for n in times)], names, table.file)
    for column, name in zip(table.columns, with_leads_spelled_out(names), strict=True):
        column.name = name
        column.values[np.abs(column.values) > LARGEST_VALUE] = np.nan
    roles = [role_of(column) for column in table.columns]
    for number, role in enumerate(roles):
        if number in chosen and role in (Role.TEXT, Role.EMPTY):
            raise EcgError(f"Column {number + 1} of {table.file} holds no numbers. Choose another.")
        if number in chosen:
            roles[number] = Role.TIME if number in times else Role.ECG
        elif role in (Role.TIME, Role.COUNTER) and (times or choices.ignores_time):
            roles[number] = Role.UNUSED
    return roles, [number for number in chosen if number not in times]


def _guess_leads(table: Table, roles: list[Role]) -> list[int]:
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
        flat = [n for n, role in enumerate(roles) if role in (Role.CONSTANT, Role.SPARSE)]
        held = [n for n, role in enumerate(roles) if role is Role.HELD]
        kept = flat + [n for n in held if not looks_like_heart_rate(table.columns[n].values)]
        if len(flat + held) > 1 or Role.OTHER in roles or Role.TEXT in roles:
            kept = []
    if not kept:
        raise EcgError(
            f"{table.file} has no column that could be an ECG: {_described(roles, [])}. Export "
            "the raw waveform or, if one of these is the ECG, pass its number as columns."
        )
    if len(kept) > MOST_LEADS:
        raise many_recordings(table.file)
    return [n for n in kept if factors[n]] or kept  # a Record has one unit


def _likeliest(table: Table, kept: list[int], fs: float) -> int:
    """The first lead is the default one, so where no name tells, it should show heartbeats."""
    best = next((k for k, n in enumerate(kept) if is_spiky(table.columns[n].values, fs)), 0)
    if best:
        table.notes.append(f"Column {kept[best] + 1} was put first, as it looks more like an ECG.")
    return best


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
    small = sizes[broken]
    if len(small) == 0 or small.min() < 1 or small.max() >= np.nanmax(sizes) / 2:
        return
    if np.allclose(1000 * small, np.round(1000 * small), rtol=0, atol=1e-6):
        raise EcgError(
            f"Column {number + 1} of {table.file} seems to have thousands separators, as at "
            f"{table.place(np.argmax(broken))}, which look like decimal marks. "
            "Save it without them."
        )


def _note_oddities(table: Table, roles: list[Role], x: Signal) -> None:
    """Say what suggests that the rows are not all samples of one recording."""
    rest = x[1:][~np.isnan(x[1:])]
    if len(rest) > _FEWEST_FOR_A_RANGE and abs(x[0] - rest[0]) > 3 * np.ptp(rest) > 0:
        table.notes.append(
            "The first value lies far outside all the others. If it is a count, a rate or the "
            "end of a broken line, delete it."
        )
    for number, column in enumerate(table.columns):
        if roles[number] in (Role.OTHER, Role.CONSTANT) and _WHOSE_ROW.search(spaced(column.name)):
            changes = np.flatnonzero(np.abs(np.diff(column.values)) > 0)
            if 0 < len(changes) < len(x) / _FEWEST_FOR_A_RANGE:
                table.notes.append(
                    f"Column {number + 1} changes at {table.place(changes[0] + 1)}, so several "
                    "recordings may follow one another. They were read as one."
                )


def _column_notes(roles: list[Role], kept: list[int], choices: Choices) -> list[str]:
    notes = []
    used = [n for n, role in enumerate(roles) if n in kept or role is Role.EMPTY]
    if len(used) < len(roles):
        notes.append(f"Not taken as leads: {_described(roles, used)}.")
    unnamed = [str(number + 1) for number in kept if roles[number] is not Role.ECG]
    if unnamed and not choices.leads and len(used) + len(kept) > 2:
        notes.append(f"Taken as ECG, though not named so: column {', '.join(unnamed)}.")
    return [*notes[:-1], f"{notes[-1]} To overrule this, pass columns or time."] if notes else []


def _described(roles: list[Role], skipped: list[int]) -> str:
    """List columns by number and role. Their headings could be personal."""
    groups: dict[str, list[str]] = {}
    for number, role in enumerate(roles):
        if number not in skipped:
            reason = "an ECG with no known unit" if role is Role.ECG else role.value
            groups.setdefault(reason, []).append(str(number + 1))
    return "; ".join(f"column {', '.join(numbers)} ({why})" for why, numbers in groups.items())
