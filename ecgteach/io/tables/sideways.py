"""Text whose samples run along its lines: a lead on each line, or a list of samples in a cell."""

import re
from typing import TextIO

import numpy as np
import pandas as pd

from ecgteach.errors import EcgError
from ecgteach.io.limits import check_values
from ecgteach.io.tables import cells, cut_off, headings
from ecgteach.io.tables.layout import separator_of, split
from ecgteach.io.tables.rows import GARBLED, WORD, as_values
from ecgteach.io.tables.table import Column, Table, many_recordings

_FEWEST_SAMPLES = 300  # fewer numbers on a line are a row of columns, or one beat of a data set
_MOST_LINES = 16  # 12 leads, Frank's 3 and the time
_LONGEST_PACKET = 1000  # a longer list in one cell is a whole recording
_PIECE_CHARACTERS = 1_000_000
# Eight numbers or more in one cell, in brackets or quotes, as Withings and Fitbit write them.
_LIST = re.compile(r'"?\[([-+\d\s.,;eE]{15,})\]"?|"([-+\d\s.,;eE]{15,})"')
_FEWEST_LISTED = 8


def runs_sideways(lines: list[str]) -> bool:
    """Tell from a file's first lines whether `read_sideways` is the reader for it."""
    return any(_is_long(line) or _list_in(line) for line in lines[:100])


def read_sideways(stream: TextIO, table: Table, fs: float | None) -> Table:
    """Fill the table from such a file."""
    preamble: list[str] = []
    numbered = enumerate(stream, start=1)
    for number, line in numbered:
        if _list_in(line):
            _read_lists([(number, line), *numbered], preamble, table)
        elif _is_long(line):
            if len(table.columns) == _MOST_LINES:
                raise many_recordings(table.file)
            table.columns.append(_line_as_column(line, table))
        elif not table.columns:
            preamble.append(line.rstrip("\n")[: headings.LONGEST_LINE])
        elif re.search(r"\d", line):
            table.notes.append(f"The short {table.row_word} {number} was left out.")
    if len({len(column.values) for column in table.columns}) != 1:
        raise many_recordings(table.file)
    table.rates_hz = headings.stated_rates_hz(preamble, ".", fs)
    if table.lines is None:  # the samples were not in lists
        if len(table.columns) > 1:
            table.notes.append(
                f"Each of the {len(table.columns)} long {table.row_word}s was read as a column. "
                "If they are separate recordings, choose one with columns."
            )
        for column in table.columns:
            column.unit = column.unit or headings.stated_unit(preamble)
        table.row_word = "sample"
    return table


def _is_long(line: str) -> bool:
    if len(line) < 2 * _FEWEST_SAMPLES - 1 or "{" in line:
        return False
    words = re.split(r"[\s,;|\"]+", line[: 50 * _FEWEST_SAMPLES])
    return sum(map(cells.is_number, words)) >= _FEWEST_SAMPLES


def _list_in(line: str) -> re.Match[str] | None:
    """Find a list that is one cell among others. A line that is all list is a plain long line."""
    if ("[" not in line and '"' not in line) or "{" in line:
        return None
    for match in _LIST.finditer(line):
        listed = (match[1] or match[2])[:1000].replace(",", " ").replace(";", " ").split()
        if len(listed) >= _FEWEST_LISTED and match[0] != line.strip():
            return match
    return None


def _line_as_column(line: str, table: Table) -> Column:
    stops_short = line[-1].isdigit() and not table.columns
    line = line.strip().strip("[](),;")
    if line.count('"') == 2:
        line = line.replace('"', "")
    opening = line[:2000]
    separator = separator_of([opening])
    decimal = "," if separator != "," and "," in opening and "." not in opening else "."
    name = split(opening, separator)[0]
    if cells.is_value(name) or cells.is_missing(name):
        name = ""
    else:
        line = line.partition(separator)[2]
    check_values(line.count(separator), table.file)
    if stops_short:
        *before, last = split(line[-len(opening) :], separator)
        if note := cut_off.note_on_last_value(before[1:], last, decimal):
            table.notes.append(note)
        if note == cut_off.LEFT_OUT:
            line = line.rpartition(separator)[0]
    pieces, start = [], 0
    while start < len(line):
        stop = line.find(separator, start + _PIECE_CHARACTERS)
        stop = len(line) if stop < 0 else stop
        piece = line[start:stop]
        texts = piece.split() if separator == " " else piece.split(separator)
        pieces.append(as_values(pd.Series(texts, dtype=object), decimal))
        start = stop + 1
    if not pieces:
        raise many_recordings(table.file)
    states = np.concatenate([states for _, states in pieces])
    column = headings.column_called(name, np.concatenate([values for values, _ in pieces]))
    column.unreadable, column.garbled = np.flatnonzero(states >= WORD), np.sum(states == GARBLED)
    return column


def _read_lists(lines: list[tuple[int, str]], preamble: list[str], table: Table) -> None:
    """Each list is a packet of one recording or, if it is long, a recording of its own."""
    found = [(number, match) for number, line in lines if (match := _list_in(line))]
    heading = next((line for line in reversed(preamble) if line.strip()), "")
    separator = max(",;\t", key=(heading or found[0][1].string[: found[0][1].start()]).count)
    rows, packets = [], []
    for number, match in found:
        before, after = match.string[: match.start()], match.string[match.end() :].rstrip("\n")
        rows.append(split(f"{before}list{after}", separator))
        listed = re.split(r"\s*[,;]\s*|\s+", (match[1] or match[2]).strip(" \t,;"))
        packets.append(np.array([cells.as_number(text, ".") for text in listed]))
        if _list_in(after) or len(rows[-1]) != len(rows[0]):
            raise EcgError(
                f"{table.row_word.capitalize()} {number} of {table.file} has several lists of "
                "samples, or another number of cells. Save the ECG alone, one sample on each line."
            )
        if len(packets[0]) > _LONGEST_PACKET:
            break
    if len(packets) < len(found):
        table.notes.append(
            f"The file holds {len(found)} recordings, and only the one on {table.row_word} "
            f"{found[0][0]} was read. To read another, delete those above it in a copy."
        )
    lengths = [len(packet) for packet in packets]
    table.lines = np.repeat([number for number, _ in found[: len(packets)]], lengths)
    names = split(heading, separator)
    names = names if len(names) == len(rows[0]) else [""] * len(rows[0])
    for name, texts in zip(names, zip(*rows, strict=True), strict=True):
        if texts[0] == "list":
            column = headings.column_called(name, np.concatenate(packets))
        else:
            is_clock = cells.is_clock(texts[0])
            values, _ = as_values(pd.Series(texts, dtype=object), ".", is_clock)
            column = headings.column_called(name, np.repeat(values, lengths))
            column.is_clock = is_clock
        table.columns.append(column)
