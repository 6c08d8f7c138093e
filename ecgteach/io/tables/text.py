"""From a text file to a Table: find its layout, read its rows, and name its columns."""

import re
from dataclasses import replace
from typing import TextIO

import numpy as np

from ecgteach.errors import EcgError
from ecgteach.io.channels import is_named_ecg
from ecgteach.io.choices import Choices
from ecgteach.io.tables import cells, devices, headings, sideways
from ecgteach.io.tables.layout import Layout, find_layout, sample_of, split
from ecgteach.io.tables.rows import read_rows, rewritten
from ecgteach.io.tables.table import MOST_COLUMNS, MOST_LEADS, Table, many_recordings

_TOP_CHARACTERS = 200_000  # the layout is worked out from this much of the file
_HEADING_LINES = 4  # names, short names, a remark and units
_LABEL_COLUMN = r"(lead|channel|ch|sensor|signal|variable|type)[ _]?(id|name|no)?"


def read_text(stream: TextIO, file: str, choices: Choices, row_word: str = "line") -> Table:
    """Read the table in a text, whatever stands above it."""
    table = Table(file, row_word=row_word, is_text=True)
    lines = (stream.read(_TOP_CHARACTERS) + stream.readline(_TOP_CHARACTERS)).split("\n")
    stream.seek(0)
    if sideways.runs_sideways(lines):
        return sideways.read_sideways(stream, table, choices.fs)

    lines = [line[: headings.LONGEST_LINE].rstrip("\0\x1a") for line in lines]
    rewrites, labels = devices.rewrites_for(lines, sample_of(lines))
    plain = rewritten("\n".join(lines), rewrites).split("\n")
    layout = find_layout(plain, file, has_columns=2 in (*choices.columns, choices.time))
    if layout.width > MOST_COLUMNS:
        raise many_recordings(file)
    if _is_not_a_sample(plain, layout):
        table.notes.append(
            f"{row_word.capitalize()} {layout.start + 1} numbers the columns or counts their "
            "samples, and was left out."
        )
        layout = replace(layout, start=layout.start + 1)
    preamble = lines[: layout.start]
    if not any(preamble[1::2]):  # a doubled line end, which Python's csv module leaves on Windows
        preamble = preamble[::2]
    names, units = _headings(preamble, layout)
    _check_split_numbers(plain, layout, names, table)
    if layout.is_one_column and layout.decimal == ",":
        table.notes.append("The commas were taken as decimal marks. If not, pass columns='1,2'.")
    _check_one_row_a_sample(plain, layout, names, table)
    if preamble and not any(names + units) and "".join(preamble).strip():
        table.notes.append(f"The samples were read from {row_word} {layout.start + 1} on.")
    layout = replace(layout, width=min(max(layout.width, len(names)), MOST_COLUMNS))

    read_rows(stream, layout, rewrites, table)
    _name_columns(table, preamble, names, units, labels)
    table.rates_hz = headings.stated_rates_hz(preamble, layout.decimal, choices.fs)
    return table


def _is_not_a_sample(lines: list[str], layout: Layout) -> bool:
    """Find the 0, 1, 2 that pandas writes for names, and the lengths that BIOPAC writes."""
    first, *rest = (split(line, layout.separator) for line in lines[layout.start :][:5])
    written = [cell for cell in first if cell]
    if any("sec/sample" in line for line in lines[: layout.start]):
        return len(set(written)) == 1 and bool(re.fullmatch(r"[1-9]\d{2,}", written[0]))
    if written != [str(number) for number in range(len(written))]:
        return False
    if len(written) == 1 and first[0]:  # a lone 0 is a sample, unless all others have decimals
        return all("." in line for line in lines[layout.start + 1 : -1]) and "0.0" in lines
    starts = [cells.as_number(row[0], layout.decimal) for row in (first, *rest) if row[0]]
    return not first[0] or len(written) > 2 or not np.all(np.diff(starts) > 0)


def _headings(preamble: list[str], layout: Layout) -> devices.Headings:
    above = [line.lstrip("#%/ ") for line in reversed(preamble) if line.strip(" \t,;")]
    above = [line for line in above[:_HEADING_LINES] if not line.startswith(("{", "sep="))]
    rows = [_heading_cells(line, layout) for line in above if not headings.unit_setting(line)]
    if layout.is_one_column:
        # Only a short line that is no setting can be its name, and only a unit may follow that.
        has_unit = bool(rows) and headings.is_unit("".join(rows[0]).strip("()[]"))
        rows = [row for row in rows[: 1 + has_unit] if _is_lone_heading(row)]
        return headings.names_and_units(rows, width=1)
    # The nearest row may name columns that are too sparse to have shown themselves.
    rows = [row for n, row in enumerate(rows) if len(row) <= layout.width or n == 0]
    return headings.names_and_units(rows, layout.width)


def _is_lone_heading(row: list[str]) -> bool:
    written = [cell for cell in row if cell]
    if len(written) > 1:  # the other columns are empty so far
        return all(map(headings.is_known_heading, written)) and not re.search(r"\d\d", str(row))
    words = re.sub(r"[(\[].*", "", "".join(written))
    return len(words.split()) <= 3 and not re.search("[:=,;]", words)


def _heading_cells(line: str, layout: Layout) -> list[str]:
    row = split(line, layout.separator)
    if layout.separator == " " and len(row) != layout.width and '"' not in line:
        for gap in (r"\s{2,}|\t|[,;]", r"\s+(?![(\[])"):  # "Time (s)" is one heading
            row = [cells.tidy(cell) for cell in re.split(gap, line.strip())]
            if len(row) == layout.width:
                return row
        return [""]
    while len(row) > layout.width and not row[-1]:
        row.pop()
    return row


def _check_split_numbers(lines: list[str], layout: Layout, names: list[str], table: Table) -> None:
    """Refuse numbers that were cut in two at their decimal or thousands comma: 26 and 053."""
    if layout.width == 1 or sum(map(headings.is_known_heading, names)) >= max(2, layout.width - 1):
        return
    rows = [split(line, layout.separator) for line in sample_of(lines[layout.start : -1])]
    rows = [row for row in rows if cells.is_number(row[0])]
    all_whole = not any(re.search("[.,]", cell) for row in rows for cell in row)
    padded = any(re.fullmatch(r"0\d+", cell) for row in rows for cell in row[1:])
    # Numbers that were padded to one length on purpose have no short or signed one among them.
    uniform = all(len({len(cell) for cell in row if cell}) == 1 for row in rows)
    ragged = layout.separator == "," and sum(len(row) == 1 for row in rows) > len(rows) / 10
    if (all_whole and padded and not uniform) or (ragged and len(names) < layout.width):
        raise EcgError(
            f"From {table.row_word} {layout.start + 1} of {table.file} on, the numbers seem to be "
            "cut in two at a comma. Load the device's own export, or save the table with decimal "
            "points and no thousands separators."
        )
    firsts = [cells.as_number(row[0], ".") for row in rows]
    could_be_one = all_whole and layout.width == 2 and firsts != sorted(firsts)
    if could_be_one and layout.separator == "," and not any(names):
        table.notes.append("The commas were taken to separate two columns, not as decimal marks.")


def _check_one_row_a_sample(
    lines: list[str], layout: Layout, names: list[str], table: Table
) -> None:
    """Refuse a table in which the leads take turns, with a column to say whose row it is."""
    rows = [split(line, layout.separator) for line in lines[layout.start :][: 2 * MOST_LEADS]]
    for number, labels in enumerate(zip(*rows, strict=False)):
        heading = "".join(names[number : number + 1])
        names_leads = any(map(is_named_ecg, labels)) or re.fullmatch(_LABEL_COLUMN, heading, re.I)
        turn = len(set(labels))
        if names_leads and 1 < turn < len(labels) / 3 and labels[turn:] == labels[:-turn]:
            raise EcgError(
                f"In {table.file} the channels take turns from row to row, as column {number + 1} "
                "shows. Give each channel a column of its own, or keep only the rows of one."
            )


def _name_columns(
    table: Table, preamble: list[str], names: list[str], units: list[str], labels: list[str]
) -> None:
    filled = [n for n, column in enumerate(table.columns) if not np.isnan(column.values).all()]
    columns = table.columns[: max(filled, default=0) + 1]
    opening = columns[0].values[:100]
    if len(names) == len(columns) - 1 and names and np.all(np.diff(opening) > 0):
        first_is_time = headings.is_time_name(names[0]) or headings.seconds_per_unit(units[0])
        second_rises = np.all(np.diff(columns[1].values[:100]) >= 0)
        if second_rises or not first_is_time:  # R leaves its row numbers without a heading
            names, units = ["", *names], ["", *units]
    for column, name, unit in zip(table.columns, names, units, strict=False):
        column.name, column.unit = name, column.unit or unit

    listed, listed_units = devices.listed_channels(preamble)
    if labels:
        listed, listed_units = labels, [headings.unit_in(label) for label in labels]
    if len(listed) > len(columns):  # the last channels are empty
        columns = table.columns[: len(listed)]
    if 0 < len(listed) <= len(columns):
        for column in columns[: -len(listed)]:
            if "=" in column.name:  # a setting, mistaken for a heading
                column.name = column.unit = ""
        listed_units = [*listed_units, *[""] * len(listed)]
        for column, name, unit in zip(columns[-len(listed) :], listed, listed_units, strict=False):
            column.name, column.unit = name, unit

    unit = headings.stated_unit(preamble)
    for column in table.columns:
        if not column.unit and not headings.is_time_name(column.name):
            column.unit = devices.implied_unit(preamble, column.name) or unit
    if len(filled) == 1 and (lead := headings.stated_lead(preamble)):
        table.columns[filled[0]].name = lead
