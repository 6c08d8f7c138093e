"""The beat and rhythm annotations of a PhysioNet record, without its signals (lesson 09)."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import wfdb

from ecgteach._inputs import Positions
from ecgteach.errors import EcgError
from ecgteach.io.record_files import RecordFiles
from ecgteach.record import BEAT_SYMBOLS

# The reference annotations, and then a detector's beats, for a database whose reference has none.
_SUFFIXES = ("atr", "qrs")
_RHYTHM_CHANGE = "+"


@dataclass(frozen=True, eq=False)
class Annotations:
    """What was marked on one recording.

    Attributes
    ----------
    fs : float
        The rate, in Hz, at which the positions count.
    beats : array
        The sample position of each beat.
    beat_labels : list of str
        The WFDB symbol of each beat: "N" is normal, "V" ventricular, and so on.
    beat_rhythms : array of str
        The rhythm in which each beat falls, or "" where none is marked.
    rhythms : DataFrame
        One row for each episode: its `start_s`, its `stop_s`, and its `rhythm` by WFDB's name,
        such as "N" for normal, "AFIB" for atrial fibrillation or "B" for ventricular bigeminy.
    name, source : str
        What the record is called, and whom to credit for it.
    notes : tuple of str
        What to know before trusting the marks.
    """

    fs: float
    beats: Positions = field(repr=False)
    beat_labels: list[str] = field(repr=False)
    beat_rhythms: np.ndarray = field(repr=False)
    rhythms: pd.DataFrame = field(repr=False)
    name: str
    source: str = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)


def physionet_annotations(name: str) -> Annotations:
    """Return the beats and rhythms of a PhysioNet record. Its signals are not downloaded.

    Parameters
    ----------
    name : str
        As for `physionet`, such as "afdb/04015", "nsrdb/16265" or "mitdb/202".

    Returns
    -------
    Annotations
        From the record's .atr file. If that marks no beats, they come from its .qrs file.

    Examples
    --------
    >>> import ecgteach
    >>> with ecgteach.needs_physionet():  # doctest: +SKIP
    ...     marks = ecgteach.physionet_annotations("afdb/04015")
    ...     print(len(marks.beats), marks.rhythms.rhythm.unique().tolist())
    44005 ['N', 'AFIB']
    """
    files = RecordFiles(name)
    header = wfdb.rdheader(str(files.header.with_suffix("")))
    fs = float(header.fs)
    tables: list[pd.DataFrame] = []
    for path in filter(None, map(files.annotations, _SUFFIXES)):
        tables.append(_read_marks(path, fs))
        if tables[-1].symbol.isin(BEAT_SYMBOLS).any():
            break
    if not tables:
        raise EcgError(
            f"{name} has no .atr or .qrs annotations. Read its signals with ecgteach.physionet, "
            "and find the beats with peaks.detect."
        )
    beats = tables[-1][tables[-1].symbol.isin(BEAT_SYMBOLS)]
    changes = tables[0][(tables[0].symbol == _RHYTHM_CHANGE) & tables[0].note.str.startswith("(")]
    names = [note.removeprefix("(") for note in changes.note]
    end = max([header.sig_len or 0, *(beats.position[-1:] + 1), *changes.position[-1:]])
    edges_s = np.append(changes.position, end) / fs
    unchecked = "The beats come from the .qrs file, which a detector wrote. Expect some errors."
    return Annotations(
        fs,
        beats.position.to_numpy(np.int64, copy=True),
        beats.symbol.tolist(),
        np.array(["", *names])[np.searchsorted(changes.position, beats.position, side="right")],
        pd.DataFrame({"start_s": edges_s[:-1], "stop_s": edges_s[1:], "rhythm": names}),
        name,
        files.database.credit,
        (unchecked,) if path.suffix == ".qrs" else (),
    )


def _read_marks(path: Path, fs: float) -> pd.DataFrame:
    marks = wfdb.rdann(str(path.with_suffix("")), path.suffix[1:])
    return pd.DataFrame(
        {
            # A file may count by a clock of its own.
            "position": np.round(marks.sample * fs / (marks.fs or fs)).astype(np.int64),
            "symbol": pd.Series(marks.symbol, dtype=object),
            "note": pd.Series([note.strip("\0 ") for note in marks.aux_note], dtype=object),
        }
    )
