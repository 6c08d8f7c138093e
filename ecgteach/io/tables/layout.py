"""How a text table is written: its separator, its decimal mark, and where its rows begin."""

import csv
import re
from collections import Counter
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from ecgteach.errors import EcgError
from ecgteach.io.tables import cells
from ecgteach.io.tables.headings import is_known_heading, unit_setting

_SAMPLED_LINES = 200
# Spaces also stand inside dates and labels, so they must do clearly better to be the separator.
_SEPARATOR_HANDICAP = {"\t": 0.0, ";": 0.0, "|": 0.0, ",": 0.0, " ": 0.15}
_OPENING_ROWS = 10  # this many lines tell the table's start from a number in the preamble
_COMMA_PAIR = re.compile(r"([-+]?\d+),(\d+(?:[eE][-+]?\d+)?),*")


@dataclass(frozen=True)
class Layout:
    """`start` counts the lines above the first row. A separator of " " is any run of spaces."""

    separator: str
    decimal: str
    quote: str
    width: int
    start: int
    is_one_column: bool  # perhaps with empty ones beside it
    clocks: frozenset[int]  # the columns that hold clock times
    units: dict[int, str]  # for the columns that repeat their unit in every cell


def split(line: str, separator: str) -> list[str]:
    """Return the tidy cells of one line."""
    if separator == " ":
        line = re.sub(r"[ \t]+", " ", line.strip(" \t"))
    parts = line.split(separator)
    if '"' in line and len(line) < csv.field_size_limit():
        parts = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cells.tidy(part) for part in parts]


def sample_of(lines: list[str]) -> list[str]:
    """Return lines that are likely to be rows: a spread of the later ones that hold digits."""
    numeric = [line for line in lines if re.search(r"\d", line)]
    later = numeric[len(numeric) // 2 :]
    return later[:: len(later) // _SAMPLED_LINES + 1]


def separator_of(sample: list[str]) -> str:
    """Choose the separator that leaves the most digits inside whole numbers and times."""

    def score(separator: str) -> float:
        parts = [cell for line in sample for cell in split(line, separator)]
        numbers = [cell for cell in parts if cells.is_number(cell) or cells.unit_of(cell)]
        if not numbers:
            return -1.0
        whole = numbers + list(filter(cells.is_clock, parts))
        # 1,234.5 is one number between semicolons, but two numbers if there are none.
        if any(separator in line.strip() for line in sample):
            whole = list(filter(cells.is_value, parts))
        return _digits(whole) / _digits(parts) - _SEPARATOR_HANDICAP[separator]

    return max(_SEPARATOR_HANDICAP, key=score)


def _digits(texts: list[str]) -> int:
    return sum(map(str.isdigit, "".join(texts)))


def find_layout(lines: list[str], file: str, has_columns: bool) -> Layout:
    """Work out the layout from a file's first lines. With `has_columns`, "27,648" is two cells."""
    sample = sample_of(lines)
    separator = separator_of(sample)
    pairs = [line for line in sample if _COMMA_PAIR.fullmatch(line.strip())]
    if len(pairs) > len(sample) / 2:
        separator = "," if has_columns or _commas_separate(lines, sample) else "\t"
    if separator == "\t" and pairs:
        lines, sample = ([line.rstrip(",") for line in part] for part in (lines, sample))
    rows = [row for line in sample if any(map(cells.is_value, row := split(line, separator)))]
    if not rows:
        raise EcgError(
            f"{file} has no rows of numbers. Export the recording's samples as CSV or text, "
            "with one sample on each line."
        )
    width = Counter(map(len, rows)).most_common(1)[0][0]
    if width == 1 and separator == "," and all("." in row[-1] for row in rows):
        separator = "\t"  # the odd comma marks thousands: 1,234.567
        rows = [split(line, separator) for line in sample]
    columns = [[row[n] for row in rows if n < len(row)] for n in range(width)]
    filled = [n for n, c in enumerate(columns) if sum(map(cells.is_value, c)) > len(c) / 2]
    filled = filled or [n for n, c in enumerate(columns) if any(map(cells.is_value, c))]
    units = [Counter(map(cells.unit_of, filter(None, c))).most_common(1) for c in columns]
    return Layout(
        units={n: usual[0][0] for n, usual in enumerate(units) if usual and usual[0][0]},
        separator=separator,
        decimal=_decimal_mark([cell for row in rows for cell in row], lines, separator),
        quote="'" if any(line.lstrip().startswith("'") for line in sample) else '"',
        width=width,
        is_one_column=sum(map(any, columns)) == 1,
        start=_first_row(lines, separator, filled, file),
        clocks=frozenset(
            n for n, c in enumerate(columns) if sum(map(cells.is_clock, c)) > sum(map(bool, c)) / 2
        ),
    )


def _commas_separate(lines: list[str], sample: list[str]) -> bool:
    """Tell whether "27,648" is two whole numbers, or one number with a decimal comma."""
    matches = [_COMMA_PAIR.fullmatch(line.strip()) for line in lines]
    first = next(number for number, match in enumerate(matches) if match)
    above = next((line for line in reversed(lines[:first]) if re.search(r"\w\w|,\w", line)), "")
    names = split(above.rstrip(", "), ",")
    known = sum(map(is_known_heading, names)) if len(names) == 2 and not unit_setting(above) else 0
    if known == 2:
        return True
    pairs = [(match[1], match[2]) for match in matches if match]
    if any(re.search(r",\s*[-+]|,\d*\.", line) for line in sample[:-1]):
        return True
    if any(whole == "-0" or re.match(r"0\d|\d+[eE]", rest) for whole, rest in pairs):
        return False  # no whole number is written like these
    if sum(cells.is_number(line.strip(), ".") for line in sample[:-1]) > len(sample) / 100:
        return False  # some values are whole, and have no comma
    wholes = [float(whole) for whole, _ in pairs]
    if sum(b > a for a, b in pairwise(wholes)) > 0.9 * (len(wholes) - 1):
        return True  # a counter or a time
    if known and max(len(name.split()) for name in names) <= 2:
        return True  # two headings, not a title with a comma in it
    one_heading = unit_setting(above) or (len(names) == 1 and is_known_heading(names[0]))
    if one_heading and len({len(rest) for _, rest in pairs}) == 1:
        return False
    if len(set(wholes)) <= 4:
        return False  # too few levels for a signal of its own
    # A tenth of all fractions start with a zero, and we met none. That leaves single digits,
    # unless they are only the 0 and 1 of a flag.
    rests = {rest for _, rest in pairs}
    return max(map(len, rests)) > 1 or rests <= {"0", "1"}


def _decimal_mark(sampled: list[str], lines: list[str], separator: str) -> str:
    """Count the numbers that allow only one reading: 0,25 does, and 1,250 does not."""

    def votes(candidates: list[str], mark: str) -> tuple[int, int]:
        other = "," if mark == "." else "."
        marked = [
            cell
            for cell in (text.removesuffix(cells.unit_of(text)).strip() for text in candidates)
            if mark in cell and (cells.is_number(cell, mark) or cells.is_grouped(cell, mark))
        ]
        return sum(not cells.is_grouped(cell, other) for cell in marked), len(marked)

    if votes(sampled, ".") == votes(sampled, ","):  # the sampled stretch may be flat
        sampled = [cell for line in lines[::5] for cell in split(line, separator)]
    return max(".,", key=lambda mark: votes(sampled, mark))


def _first_row(lines: list[str], separator: str, filled: list[int], file: str) -> int:
    """Find the first line that is a row and opens a run of rows, with no heading among them."""

    @cache
    def kind(line: str) -> str:
        row = split(line, separator)
        mine = [row[n] for n in filled if n < len(row) and row[n]]
        values = sum(map(cells.is_value, mine))
        if mine and values + sum(map(cells.is_missing, mine)) == len(mine):
            # Dashes under the names are a rule, or stand for no unit.
            return "text" if not values and re.fullmatch(r"-+|\*", mine[0]) else "row"
        # A row may have a spoilt cell. But "Age,45" is a setting, and "10:00:00 Ready" a message.
        if values and cells.is_number(mine[0]) and len(mine) > 1:
            return "row"
        if values >= 2 and all(re.search(r"\d", cell) for cell in mine):
            return "row"
        return "heading" if any(map(is_known_heading, row)) else "text"

    written = [number for number, line in enumerate(lines) if line.strip(" \t,;")]
    for place, number in enumerate(written):
        if kind(lines[number]) == "row":
            kinds = [kind(lines[n]) for n in written[place : place + _OPENING_ROWS]]
            if "heading" not in kinds[:4] and kinds.count("row") > len(kinds) / 2:
                return number
    raise EcgError(
        f"{file} has no steady run of rows of numbers. Export the samples alone, one on each line."
    )
