"""From named arrays, as .mat and .npz files hold them, to a Table."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecgteach.errors import EcgError
from ecgteach.io.channels import could_be_ecg, is_named_ecg
from ecgteach.io.choices import Choices
from ecgteach.io.tables.headings import column_called, is_rate_name, is_time_name, seconds_per_unit
from ecgteach.io.tables.roles import Role, role_of
from ecgteach.io.tables.table import MOST_COLUMNS, Column, Table, many_recordings

# A field of a struct is called "struct.field". Text is an array of strings.
Variables = dict[str, NDArray[Any]]

_NAME_LIST = re.compile(r"labels?|desc|(lead|ch|channel|sig|signal)_?(s|names?|labels)", re.I)
_UNIT_LIST = re.compile(r"(sig_?)?units?", re.IGNORECASE)
_GAIN = re.compile(r"(adc_?)?gains?|scale", re.IGNORECASE)
_OTHER_RATE_NAME = re.compile(r"freq|sr|hz|fs_?e[ck]g|e[ck]g_?fs", re.IGNORECASE)


def is_wanted_text(name: str) -> bool:
    """Tell whether a text variable lists leads or units. No other is read: it may be personal."""
    field = _field(name)
    return bool(_NAME_LIST.fullmatch(field) or _UNIT_LIST.fullmatch(field) or field == "isi_units")


def table_of(variables: Variables, file: str, choices: Choices) -> Table:
    """Take the variable named as an ECG, or else the longest, and all others of its length."""
    numeric = {name: array for name, array in variables.items() if array.dtype.kind in "iuf"}
    lengths = {name: max(array.shape) for name, array in numeric.items() if array.size > 1}
    if not lengths or "datastart" in lengths:  # LabChart strings its channels together
        raise EcgError(
            f"{file} holds no plain array of samples; tables, objects and joined channels are "
            "not read. Put the ECG in a variable called ecg and the rate in fs, and save those."
        )
    wanted = {str(key).casefold() for key in choices.columns}

    def merit(name: str) -> tuple[bool, bool, bool, int]:
        heading = _heading(name)
        is_signal = could_be_ecg(heading, "") and not is_time_name(heading)
        is_wanted = not wanted.isdisjoint({name.casefold(), _field(name).casefold()})
        return is_wanted, is_signal, is_named_ecg(heading), lengths[name]

    main = max(lengths, key=merit)
    table = Table(file, row_word="sample", rates_hz=_rates_hz(variables, main))
    for name in (name for name in lengths if lengths[name] == lengths[main]):
        columns = columns_of(numeric[name], file, _heading(name))
        if name == main:
            _describe(columns, variables, main, table)
        table.columns += columns
    if others := sum(MOST_COLUMNS < length != lengths[main] for length in lengths.values()):
        table.notes.append(
            f"Variables of another length were left out: {others}. "
            "To read one, pass its name as columns."
        )
    return table


def columns_of(array: NDArray[Any], file: str, name: str) -> list[Column]:
    """Split an array into columns. Time runs along its longer side."""
    if array.dtype.kind not in "iuf" or array.size < 2:
        raise EcgError(f"{file} holds no run of real numbers. Save the samples as floats.")
    matrix = np.atleast_2d(array.squeeze())
    if matrix.ndim > 2 or min(matrix.shape) > MOST_COLUMNS:
        raise many_recordings(file)
    rows = matrix if matrix.shape[0] < matrix.shape[1] else matrix.T
    with np.errstate(invalid="ignore", over="ignore"):
        columns = [column_called(name, np.require(row, float, "W")) for row in rows]
        for column in columns if name and len(columns) > 1 else []:
            # A matrix that is called ECG often has its times in a column too.
            if role_of(Column(column.values)) in (Role.TIME, Role.COUNTER):
                column.name = column.unit = ""
    return columns


def _describe(columns: list[Column], variables: Variables, main: str, table: Table) -> None:
    """Give the main variable's columns the names and units that other variables list."""
    names, units = (_texts(variables, pattern, main) for pattern in (_NAME_LIST, _UNIT_LIST))
    if len(units) == 1:
        units *= len(columns)
    if any(_GAIN.fullmatch(_field(name)) for name in variables) and units:
        # Some programs divide by the gain, some multiply, and some have already applied it.
        table.notes.append("The file lists gains, which were not applied, so its unit is not used.")
        units = []
    for attribute, texts in (("name", names), ("unit", units)):
        if len(texts) == len(columns):
            for column, text in zip(columns, texts, strict=True):
                setattr(column, attribute, text)


def _rates_hz(variables: Variables, main: str) -> list[float]:
    numbers = {
        name: float(array.item())
        for name, array in variables.items()
        if array.size == 1 and array.dtype.kind in "iuf"
    }
    named = [name for name in numbers if is_rate_name(_field(name))]
    named = named or [name for name in numbers if _OTHER_RATE_NAME.fullmatch(_field(name))]
    rates_hz = [numbers[name] for name in _nearest(named, main)]
    unit_s = seconds_per_unit("".join(_texts(variables, re.compile("isi_units"), main)))
    if numbers.get("isi") and unit_s:  # BIOPAC's inter-sample interval
        rates_hz.append(1 / (numbers["isi"] * unit_s))
    return rates_hz


def _texts(variables: Variables, pattern: re.Pattern[str], main: str) -> list[str]:
    texts = [name for name, array in variables.items() if array.dtype.kind in "US"]
    found = _nearest([name for name in texts if pattern.fullmatch(_field(name))], main)
    return [text.strip() for text in variables[found[0]].astype(str).ravel()] if found else []


def _nearest(names: list[str], main: str) -> list[str]:
    """Keep the names in the innermost struct of `main` that has any: ecg.fs beats resp.fs."""
    for end in reversed([dot.end() for dot in re.finditer(r"\.", main)]):
        if inside := [name for name in names if name.startswith(main[:end])]:
            return inside
    return [name for name in names if "." not in name] or names


def _field(name: str) -> str:
    return name.rpartition(".")[2]


def _heading(name: str) -> str:
    """Of "ecg.time" only the field tells, and of "ecg.data" only the struct."""
    field = _field(name)
    tells = is_time_name(field) or is_named_ecg(field) or not could_be_ecg(field, "")
    return field if tells else name
