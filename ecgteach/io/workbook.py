"""Excel .xlsx workbooks. A sheet is turned into text, so that one set of rules reads both."""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np

from ecgteach.errors import EcgError
from ecgteach.io.choices import Choices
from ecgteach.io.limits import check_bytes
from ecgteach.io.tables.table import Table
from ecgteach.io.tables.text import read_text

# Excel stops at 1,048,576 rows. These limits allow a full sheet of 12 leads and their times.
_MOST_UNPACKED_BYTES = 1_000_000_000
_MOST_CELLS = 20_000_000
_BYTES_PER_CELL = 130  # what calamine and its lists hold at their peak
_CHUNK_BYTES = 4_000_000
_LONGEST_TAG_BYTES = 4096
_COLUMN_LETTERS = re.compile(rb"""r=["']([A-Za-z]+)\d""")
_ERROR_ROW = re.compile(rb'r="[A-Z]+(\d+)"[^>]* t="e"')
_PREFIX = re.compile(rb"<(\w+:|)(?:worksheet|sst)\b")
_ROW_NUMBER = re.compile(rb"""r=["'][A-Za-z]*(\d+)""")


def read_workbook(path: Path, choices: Choices) -> Table:
    """Read the sheet that holds the most numbers."""
    from python_calamine import CalamineWorkbook

    try:
        error_rows = _survey(path)
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            sheets = [
                book.get_sheet_by_name(name).to_python(skip_empty_area=False)
                for name in book.sheet_names
            ]
    except (EcgError, PermissionError, MemoryError, KeyboardInterrupt):
        raise
    except BaseException:  # calamine is written in Rust, whose panics are not an Exception
        raise EcgError(
            f"{path.name} is cut off, damaged or locked with a password. "
            "Open it in a spreadsheet, and save it again as .xlsx or CSV."
        ) from None
    texts = [_sheet_text(rows, error_rows) for rows in sheets]
    del sheets
    digits = [sum(map(text.count, "0123456789")) for text in texts]
    if not any(digits):
        raise EcgError(f"The sheets of {path.name} are empty, or hold no numbers. Export it again.")
    fullest = digits.index(max(digits))
    table = read_text(io.StringIO(texts[fullest]), path.name, choices, row_word="row")
    if sum(count > 0 for count in digits) > 1:
        table.notes.append(
            f"Sheet {fullest + 1} of {len(texts)} was read, since it holds the most numbers."
        )
    return table


def _sheet_text(rows: list[list[Any]], error_rows: set[int]) -> str:
    lines = ["\t".join(map(_cell_text, row)) for row in rows]
    for number in error_rows:  # calamine leaves #DIV/0! empty, which would pass for spacing
        if 0 < number <= len(lines) and not lines[number - 1]:
            lines[number - 1] = "#N/A"
    return "\n".join(lines) + "\n"


def _cell_text(cell: object) -> str:
    if isinstance(cell, str):
        return re.sub(r"[\t\r\n]", " ", cell)
    return str(cell).removesuffix(".0")


def _survey(path: Path) -> set[int]:
    """Check the workbook's size, and return the rows that hold an error such as #DIV/0!.

    A sheet takes memory for every cell up to its farthest, however few of them are filled.
    """
    error_rows: set[int] = set()
    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise EcgError(
                f"{path.name} is a zip archive, and not an .xlsx workbook. Unpack it and load "
                "the recording inside, or save the table as .xlsx, CSV or .npy."
            )
        check_bytes(sum(m.file_size for m in archive.infolist()), path.name, _MOST_UNPACKED_BYTES)
        cells = 0
        for name in archive.namelist():
            if "sheets/" not in name and "sharedStrings" not in name:
                continue
            with archive.open(name) as sheet:
                for span in _growing_span(sheet, error_rows):
                    if cells + span > _MOST_CELLS:
                        raise EcgError(
                            f"The sheets of {path.name} span more cells than the limit of "
                            f"{_MOST_CELLS:,}. Delete stray cells far from the table, or save "
                            "it as CSV."
                        )
            cells += span
    # Rust ends the process when memory runs out. Asking for it first gives a MemoryError instead.
    np.empty(cells * _BYTES_PER_CELL, dtype=np.uint8)
    return error_rows


def _growing_span(sheet: IO[bytes], error_rows: set[int]) -> Iterator[int]:
    """Yield rows × columns so far, chunk by chunk. Cells need not say where they are: count too."""
    rows = columns = counted_rows = open_row = strings = 0
    unfinished, prefix = b"", None
    yield 0
    while chunk := sheet.read(_CHUNK_BYTES):
        text, closing, unfinished = (unfinished + chunk).rpartition(b">")  # whole tags only
        text, unfinished = text + closing, unfinished[-_LONGEST_TAG_BYTES:]
        if prefix is None and (root := _PREFIX.search(text)):
            prefix = root[1]
        row_tag, cell_tag, string_tag = (b"<" + (prefix or b"") + t for t in (b"row", b"c", b"si"))
        in_rows = text.partition(b"</" + (prefix or b"") + b"sheetData")[0]
        widths = [row.count(cell_tag) for row in in_rows.split(row_tag)]
        widths[0] = open_row + widths[0] if counted_rows else 0
        open_row, counted_rows = widths[-1], counted_rows + len(widths) - 1
        strings += text.count(string_tag)

        rows = max([rows, counted_rows, *map(int, _ROW_NUMBER.findall(text))])
        letters = set(_COLUMN_LETTERS.findall(text))
        columns = max([columns, *widths, *map(_column_number, letters)])
        if b't="e"' in text:
            error_rows.update(map(int, _ERROR_ROW.findall(text)))
        yield rows * columns + strings


def _column_number(letters: bytes) -> int:
    """A is 1, Z is 26 and AA is 27."""
    number = 0
    for letter in letters.upper():
        number = 26 * number + letter - ord("A") + 1
    return number
