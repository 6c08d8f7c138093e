"""The table of marks: one row for each beat, one column for each onset, peak and offset.

Inside the package it is an array of floats, with NaN for a mark that is not there.
"""

from math import inf

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ecgteach._inputs import Positions, Signal, as_positions
from ecgteach.errors import EcgError
from ecgteach.record import MARKS

P_ON, P, P_OFF, QRS_ON, Q, R, S, QRS_OFF, T_ON, T, T_OFF = range(len(MARKS))
P_WAVE, T_WAVE = slice(P_ON, P_OFF + 1), slice(T_ON, T_OFF + 1)


def unmarked(r: Positions) -> Signal:
    """Return one row for each beat, with only its R peak filled in."""
    marks = np.full((len(r), len(MARKS)), np.nan)
    marks[:, R] = r
    return marks


def to_table(marks: Signal) -> pd.DataFrame:
    """Return whole sample positions, with <NA> in the place of NaN."""
    columns = {
        name: pd.arrays.IntegerArray(np.round(np.nan_to_num(at)).astype(np.int64), np.isnan(at))
        for name, at in zip(MARKS, marks.T, strict=True)
    }
    return pd.DataFrame(columns, copy=False)


def from_table(table: object, length: float = inf) -> Signal:
    """Return the array behind a table of marks for a signal of `length` samples."""
    if not isinstance(table, pd.DataFrame) or not set(MARKS) <= set(table.columns):
        raise EcgError(
            f"marks must be a table with the columns {', '.join(MARKS)}. "
            "Pass what waves.delineate returns."
        )
    marks = table[list(MARKS)].to_numpy(float, na_value=np.nan)
    as_positions(marks[~np.isnan(marks)], "The marks", length)
    return marks


def as_beats(r: ArrayLike, length: int) -> Positions:
    """Return the positions of R peaks, which must be in order."""
    beats = as_positions(r, "The R peaks r", length)
    if np.any(np.diff(beats) <= 0):
        raise EcgError("The R peaks r must be in order, each one once. Pass np.unique(r).")
    return beats
