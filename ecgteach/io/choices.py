"""What the user says about a file. It fills in what the file leaves out, and overrules a guess."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import isclose
from numbers import Integral

from ecgteach._inputs import as_rate, one_of
from ecgteach.errors import EcgError
from ecgteach.io.channels import MV_PER_UNIT, standard_lead, with_leads_spelled_out
from ecgteach.record import STANDARD_LEADS

ColumnKey = int | str  # a number, counted from 1 as the notes count, or a heading

_STATED_TOLERANCE = 0.001  # 513.6 for 513.625 is the same rate
_NUMBER_OR_RANGE = re.compile(r"(\d{1,3})(?: ?- ?(\d{1,3}))?")


@dataclass(frozen=True)
class Choices:
    """The checked arguments of `load`. What the user left out is None or empty."""

    fs: float | None = None
    units: str | None = None
    columns: tuple[ColumnKey, ...] = ()
    time: ColumnKey | None = None
    ignores_time: bool = False
    leads: tuple[str, ...] = ()

    def matches_rate(self, rate_hz: float | None) -> bool:
        """Tell whether the user passed this rate."""
        return bool(self.fs and rate_hz and isclose(self.fs, rate_hz, rel_tol=_STATED_TOLERANCE))

    def rate(self, stated_hz: float | None, file: str) -> float:
        """Return the file's rate or the user's; there is no default. Both must agree."""
        if self.fs is None:
            if stated_hz is None:
                raise EcgError(f"{file} gives no sampling rate. Pass it as fs, in Hz.")
            return stated_hz
        if stated_hz is None or self.ignores_time:
            return self.fs
        if not self.matches_rate(stated_hz):
            raise EcgError(
                f"You passed fs={self.fs:g}, but {file} says {stated_hz:g} Hz. "
                "Leave fs out or, if the file is wrong, pass time='none' as well."
            )
        return stated_hz


NO_CHOICES = Choices()


def as_choices(
    fs: float | None = None,
    units: str | None = None,
    columns: object = None,
    time: object = None,
    leads: object = None,
) -> Choices:
    """Check the arguments of `load`. Lists may be text, as a command line or a box gives them."""
    if units is not None:
        units = one_of(str(units).replace("µ", "u").replace("μ", "u"), "units", MV_PER_UNIT)
    ignores_time = time is False or (isinstance(time, str) and time.strip().lower() == "none")
    times = () if ignores_time else _column_keys(time, "time")
    if len(times) > 1:
        raise EcgError("time takes one column, by its number or its heading, or 'none'.")
    return Choices(
        fs=None if fs is None else as_rate(fs),
        units=units,
        columns=_column_keys(columns, "columns"),
        time=times[0] if times else None,
        ignores_time=ignores_time,
        leads=_lead_names(leads),
    )


def places_of(keys: Sequence[ColumnKey], headings: list[str], file: str) -> list[int]:
    """Return the place, from 0, of each column that the user named."""
    places = []
    for key in keys:
        if isinstance(key, str):
            found = _places_called(key, headings)
        else:
            found = [key - 1] if key <= len(headings) else []
        if not found:  # the headings could be personal, so they are not listed
            raise EcgError(
                f"{file} has no column {key!r}. Give a heading as the file spells it, or a number "
                f"from 1 to {len(headings)}."
            )
        places += found
    if len(set(places)) < len(places):
        raise EcgError(f"A column of {file} is chosen twice. Name each one once.")
    return places


def _places_called(wanted: str, headings: list[str]) -> list[int]:
    """Find a heading as it stands, or else without its unit or its struct, or else by its lead."""
    for shorten in (str, lambda text: re.sub(r"[(\[].*", "", text), lambda t: t.split(".")[-1]):
        plain = shorten(wanted).strip().casefold()
        found = [n for n, text in enumerate(headings) if shorten(text).strip().casefold() == plain]
        if plain and found:
            return found
    leads = [(standard_lead(text) or "").casefold() for text in with_leads_spelled_out(headings)]
    return [n for n, lead in enumerate(leads) if lead == wanted.casefold()]


def _items(value: object) -> list[object]:
    if isinstance(value, str):
        return [part.strip() for part in value.split(",") if part.strip()]
    if isinstance(value, Iterable):
        return list(value)
    return [] if value is None else [value]


def _column_keys(value: object, argument: str) -> tuple[ColumnKey, ...]:
    keys: list[ColumnKey] = []
    for item in _items(value):
        if isinstance(item, bool) or not isinstance(item, str | Integral):
            raise EcgError(f"{argument} takes the number or the heading of a column; not {item!r}.")
        if not isinstance(item, str):
            keys.append(int(item))
        elif numbers := _NUMBER_OR_RANGE.fullmatch(item):
            first, last = int(numbers[1]), int(numbers[2] or numbers[1])
            keys += range(first, last + 1) if first <= last else range(first, last - 1, -1)
        else:
            keys.append(item)
    if any(isinstance(key, int) and key < 1 for key in keys):
        raise EcgError(f"{argument} counts from 1, as the notes do: the first column is 1.")
    return tuple(keys)


def _lead_names(value: object) -> tuple[str, ...]:
    if isinstance(value, str) and value.strip().lower() == "standard":
        return STANDARD_LEADS
    names = tuple(item.strip() if isinstance(item, str) else "" for item in _items(value))
    if not all(names) or len({name.casefold() for name in names}) < len(names):
        raise EcgError("leads takes a different name for each lead, such as ['I', 'II', 'V1'].")
    return names
