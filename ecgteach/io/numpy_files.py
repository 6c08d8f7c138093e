"""NumPy's .npy and .npz files. Unpickling can run any code, so objects are never read."""

import zipfile
from math import prod
from pathlib import Path
from typing import IO, Any

import numpy as np

from ecgteach.errors import EcgError
from ecgteach.io.choices import Choices
from ecgteach.io.damage import refusing_damage
from ecgteach.io.limits import check_values
from ecgteach.io.tables.table import Table, many_recordings
from ecgteach.io.variables import Variables, columns_of, is_wanted_text, table_of

_LONGEST_TEXT_BYTES = 100_000  # a list of leads or units is far shorter


def read_npy(path: Path) -> Table:
    """Read an array of numbers, or a table with named fields."""
    with refusing_damage(path, "NumPy"), path.open("rb") as file:
        values, dtype = _size_and_type(file, path.stat().st_size, path.name)
        if dtype.hasobject:
            raise _pickled(path.name)
        check_values(values, path.name)
        parts = _fields("", np.lib.format.read_array(file, allow_pickle=False))
    columns = [c for name, part in parts.items() for c in columns_of(part, path.name, name)]
    if len({len(column.values) for column in columns}) != 1:
        raise many_recordings(path.name)
    return Table(path.name, columns, row_word="sample")


def read_npz(path: Path, choices: Choices) -> Table:
    """Read the numbers in an archive of arrays, once all their sizes have passed the limit."""
    variables: Variables = {}
    with refusing_damage(path, "NumPy"), zipfile.ZipFile(path) as archive:
        wanted, total, has_objects = {}, 0, False
        for member in archive.infolist():
            name = member.filename.removesuffix(".npy")
            with archive.open(member) as file:
                values, dtype = _size_and_type(file, member.file_size, path.name)
            has_objects |= dtype.hasobject
            is_list = is_wanted_text(name) and member.file_size < _LONGEST_TEXT_BYTES
            if not dtype.hasobject and (dtype.kind in "iufV" or is_list):
                wanted[name] = member
                total += max(values, member.file_size // 8)
        check_values(total, path.name)
        for name, member in wanted.items():
            with archive.open(member) as file:
                variables |= _fields(name, np.lib.format.read_array(file, allow_pickle=False))
    if has_objects and all(array.size < 2 for array in variables.values()):
        raise _pickled(path.name)
    return table_of(variables, path.name, choices)


def _size_and_type(file: IO[bytes], size: int, name: str) -> tuple[int, np.dtype[Any]]:
    """Return how many values the header describes, and of what type. Then rewind."""
    if np.lib.format.read_magic(file) == (1, 0):
        shape, _, dtype = np.lib.format.read_array_header_1_0(file)
    else:
        shape, _, dtype = np.lib.format.read_array_header_2_0(file)
    check_values(prod(shape), name)
    if not dtype.hasobject and size - file.tell() < prod(shape) * dtype.itemsize:
        raise EOFError
    file.seek(0)
    return prod(shape) * len(dtype.names or "1"), dtype


def _fields(name: str, array: Any) -> Variables:
    return {field: array[field] for field in array.dtype.names or ()} or {name: array}


def _pickled(file: str) -> EcgError:
    return EcgError(
        f"{file} holds pickled Python objects, which are not safe to open. "
        "Save the samples alone: numpy.save(path, numpy.asarray(x, float))."
    )
