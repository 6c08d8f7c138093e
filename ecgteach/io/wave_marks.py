"""The onsets, peaks and offsets that cardiologists marked in LUDB and the QT Database."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd
import wfdb

from ecgteach._inputs import one_of
from ecgteach.errors import EcgError
from ecgteach.io.download import NotOnServerError
from ecgteach.io.record_files import RecordFiles
from ecgteach.record import BEAT_SYMBOLS, MARKS, STANDARD_LEADS

_LUDB_LEADS = tuple(lead.lower() for lead in STANDARD_LEADS)  # each is the suffix of a file
_P, _QRS, _T = ("p_on", "p", "p_off"), ("qrs_on", "r", "qrs_off"), ("t_on", "t", "t_off")


def physionet_marks(name: str, lead: str | None = None) -> pd.DataFrame:
    """Return the cardiologists' marks of "ludb/1" or "qtdb/sel30", laid out as `waves.delineate`'s.

    LUDB has marks for each `lead`, by default II. The QT Database has one set for both its leads,
    on some of the beats. Neither marks Q or S. A wave without a marked QRS has a row of its own.
    A boundary that the file puts on the wrong side of its peak is left out.

    Parameters
    ----------
    name : str
        A record of LUDB or of the QT Database.
    lead : str, optional
        For LUDB, the lead whose marks to read.

    Returns
    -------
    DataFrame
        One row for each beat, of sample positions or <NA>.

    Examples
    --------
    >>> import ecgteach
    >>> marks = ecgteach.physionet_marks("ludb/1", "V5")  # doctest: +SKIP
    """
    path = fetch_marks(name, lead)
    marks = wfdb.rdann(str(path.with_suffix("")), path.suffix[1:])
    symbols, rows, previous = ["", *marks.symbol, ""], [], len(MARKS)
    for at, symbol in enumerate(marks.symbol):
        wave = _QRS if symbol in BEAT_SYMBOLS else {"p": _P, "t": _T}.get(symbol)
        if wave is None:
            continue  # a bracket, or a U wave
        onset, peak, offset = wave
        if MARKS.index(peak) <= previous:  # the order P, QRS, T has started again
            rows.append(dict.fromkeys(MARKS, np.nan))
        previous = MARKS.index(peak)
        rows[-1][peak] = marks.sample[at]
        if symbols[at] == "(":
            rows[-1][onset] = marks.sample[at - 1]
        if symbols[at + 2] == ")":
            rows[-1][offset] = marks.sample[at + 1]
    return pd.DataFrame(rows, columns=list(MARKS)).astype("Int64")


def fetch_marks(name: str, lead: str | None = None) -> Path:
    """Bring a record's file of wave marks into the cache, and return its path."""
    database = str(name).strip().lower().split("/")[0]
    if database == "ludb":
        suffix = one_of("ii" if lead is None else lead, "The lead", _LUDB_LEADS)
    elif database != "qtdb":
        raise EcgError(f"{name!r} has no wave marks. Name a record of 'ludb' or of 'qtdb'.")
    elif lead is not None:
        raise EcgError("The QT Database has one set of marks for both leads. Leave lead out.")
    else:
        suffix = "q1c"  # the first cardiologist's, after the second pass
    path = RecordFiles(name).annotations(suffix)
    if path is None:
        raise NotOnServerError(
            f"{name} has no .{suffix} file of wave marks. Choose another record."
        )
    return path
