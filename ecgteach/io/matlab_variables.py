"""The variables in a .mat file of versions 5 to 7, with structs and cells taken apart.

SciPy is not used here. It trusts the tag in front of each field: one damaged byte ends the whole
Python process, and a false length sets aside gigabytes. It also reads a struct whole, with any
name in it. The format is a tree of elements, each a type, a length and that many bytes.
"""

import struct
from dataclasses import dataclass, field
from math import prod
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ecgteach.io.damage import Unpacking
from ecgteach.io.limits import check_values
from ecgteach.io.variables import Variables, is_wanted_text

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_CELL_CLASS, _STRUCT_CLASS, _TEXT_CLASS, _NUMBER_CLASSES = 1, 2, 4, range(6, 16)
_OBJECT_CLASS = 17  # a table or a string, which has no shape after its flags
_COMPLEX_FLAG = 0x800
_UTF8 = 16
_STORAGE = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8"}
_STORAGE |= {12: "i8", 13: "u8", _UTF8: "u1", 17: "u2", 18: "u4"}
_LONGEST_LABEL_BYTES = 100_000  # of a shape, a list of fields or a list of leads
_MOST_ITEMS = 256  # a longer cell or array of structs lists events, and not channels
_MOST_MATRICES = 100_000


@dataclass
class _Walk:
    """The state of a walk through the tree: where it reads, and what it has found."""

    stream: Any
    order: str
    file: str
    found: Variables = field(default_factory=dict)
    values: int = 0
    matrices: int = 0


def read_variables(file: BinaryIO, path: Path) -> Variables:
    """Return each real matrix, and each list of leads or units. Damage raises."""
    file.seek(0)
    walk = _Walk(file, "<" if file.read(_HEADER_BYTES).endswith(b"IM") else ">", path.name)
    while tag := file.read(8):
        kind, length = struct.unpack(f"{walk.order}II", tag)
        end = file.tell() + length
        if end > path.stat().st_size:
            raise EOFError
        if kind == _COMPRESSED:
            walk.stream = Unpacking(file)
            _read_matrix(walk, "")
            walk.stream.expect_end()
        else:
            walk.stream = file
            file.seek(-len(tag), 1)
            _read_matrix(walk, "")
        file.seek(end)
    return walk.found


def _read_matrix(walk: _Walk, name: str) -> None:
    """Read the next variable, or the field or item called `name`, and move to its end."""
    kind, length = struct.unpack(f"{walk.order}II", walk.stream.read(8))
    end = walk.stream.tell() + length
    walk.matrices += 1
    if kind != _MATRIX or walk.matrices > _MOST_MATRICES:
        raise ValueError
    flags = int(_element(walk)[0]) if length else _OBJECT_CLASS  # an empty field has no flags
    if flags & 0xFF != _OBJECT_CLASS:
        shape = tuple(map(int, _element(walk)))
        name += _element(walk).tobytes().decode("latin-1")
        if name in walk.found:
            raise ValueError
        if name:  # the variable without one holds the contents of MATLAB's objects
            _read_contents(walk, name, flags, shape)
    if walk.stream.tell() > end:
        raise ValueError
    walk.stream.seek(end)


def _read_contents(walk: _Walk, name: str, flags: int, shape: tuple[int, ...]) -> None:
    kind, size = flags & 0xFF, prod(shape)
    if kind in _NUMBER_CLASSES and not flags & _COMPLEX_FLAG:
        walk.values += size
        check_values(walk.values, walk.file)
        walk.found[name] = _element(walk, 8 * size).reshape(shape, order="F")
    elif kind == _TEXT_CLASS and size and is_wanted_text(listed := name.rstrip("{0123456789}")):
        codes = _element(walk)
        text = "".join(map(chr, codes)) if len(codes) == size else codes.tobytes().decode()
        rows = [text[row :: shape[0]] for row in range(shape[0])]  # it is stored column by column
        walk.found[listed] = np.array([*walk.found.get(listed, []), *rows])  # a cell is one list
    elif kind == _CELL_CLASS and size <= _MOST_ITEMS:
        for item in range(size):
            _read_matrix(walk, f"{name}{{{item + 1}}}")
    elif kind == _STRUCT_CLASS and size <= _MOST_ITEMS:
        width = int(_element(walk)[0])
        fields: Any = np.frombuffer(_element(walk).tobytes(), f"S{width}") if width else []
        for item in range(size):
            owner = name if size == 1 else f"{name}{{{item + 1}}}"
            for one in fields:
                _read_matrix(walk, f"{owner}.{one.decode('latin-1')}")


def _element(walk: _Walk, most_bytes: int = _LONGEST_LABEL_BYTES) -> Any:
    """Return the numbers in the next element. Up to four bytes are packed into its tag."""
    tag = walk.stream.read(8)
    kind, length = struct.unpack(f"{walk.order}II", tag)
    if kind >> 16:
        kind, content = kind & 0xFFFF, tag[4 : 4 + (kind >> 16)]
    elif length <= most_bytes:
        content = walk.stream.read(length)
        walk.stream.read(-length % 8)
    else:
        raise ValueError
    return np.frombuffer(content, walk.order + _STORAGE[kind])
