"""MATLAB .mat files: PhysioNet's, with their one matrix `val`, and those that students save."""

from math import prod
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ecgteach._inputs import Signal
from ecgteach.errors import EcgError
from ecgteach.io.choices import Choices
from ecgteach.io.damage import GuardedFile, refusing_damage
from ecgteach.io.limits import check_values
from ecgteach.io.matlab_variables import read_variables
from ecgteach.io.tables.table import Table
from ecgteach.io.variables import Variables, is_wanted_text, table_of

_INVALID = -32768  # how PhysioNet marks a missing sample
_VERSION_4, _VERSION_7_3 = 0, 2  # as SciPy numbers them; 1 is versions 5 to 7


def read_val(path: Path) -> Signal:
    """Return PhysioNet's matrix, one row for each signal, with NaN for invalid samples."""
    val = _variables(path).get("val")
    if val is None or val.ndim != 2 or val.dtype.kind not in "iuf":
        raise EcgError(
            f"{path.name} has no matrix called val, which the header beside it describes. "
            "Copy both files again, or move the header away."
        )
    return _with_gaps(val)


def read_matlab(path: Path, choices: Choices) -> Table:
    """Read the file's matrices, also those inside structs and cells."""
    variables = _variables(path)
    if "val" in variables and variables["val"].dtype.kind == "i":
        variables["val"] = _with_gaps(variables["val"])
    return table_of(variables, path.name, choices)


def _with_gaps(stored: Any) -> Signal:
    values = stored.astype(float)
    values[stored == _INVALID] = np.nan
    return values


def _variables(path: Path) -> Variables:
    from scipy.io.matlab import matfile_version

    with refusing_damage(path, "MATLAB"), GuardedFile(path) as file:
        version = matfile_version(file)[0]
        if version == _VERSION_7_3:
            raise EcgError(
                f"{path.name} is in MATLAB's version 7.3 format, which is not read. "
                "Save it again with save('ecg.mat', 'ecg', 'fs', '-v7')."
            )
        return _version_4(file, path.name) if version == _VERSION_4 else read_variables(file, path)


def _version_4(file: BinaryIO, name: str) -> Variables:
    """This oldest format has only plain matrices, whose sizes SciPy can list."""
    from scipy.io import loadmat, whosmat

    sizes = {
        variable: prod(map(int, shape))
        for variable, shape, kind in whosmat(file, chars_as_strings=False)
        if kind != "sparse" and (kind != "char" or is_wanted_text(variable))
    }
    check_values(sum(sizes.values()), name)
    file.seek(0)
    loaded = loadmat(file, variable_names=list(sizes)) if sizes else {}
    return {variable: loaded[variable] for variable in sizes}
