"""A table as the file has it, before anything is decided about its columns."""

from dataclasses import dataclass, field

import numpy as np

from ecgteach._inputs import Positions, Signal
from ecgteach.errors import EcgError

MOST_LEADS = 32  # a table with more signals than this has a recording or a beat in each row
MOST_COLUMNS = 4 * MOST_LEADS  # with room for other sensors


@dataclass
class Column:
    """Numbers, with NaN for a missing cell. Clock times are held in seconds.

    `name` and `unit` are the file's own text. They may be personal, so no message quotes them.
    """

    values: Signal
    name: str = ""
    unit: str = ""
    is_clock: bool = False
    # The rows whose cell was neither a number nor a usual mark for a missing one.
    unreadable: Positions = field(default_factory=lambda: np.array([], dtype=np.int64))
    garbled: int = 0  # how many of those cells had digits in them


@dataclass
class Table:
    """Columns of one length, and what the rest of the file says about them."""

    file: str
    columns: list[Column] = field(default_factory=list)
    rates_hz: list[float] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    row_word: str = "line"
    lines: Positions | range | None = None  # where each row stands in the file
    is_text: bool = False

    def place(self, row: int | np.integer) -> str:
        """Say where a row is, as the user would count: "line 12"."""
        return f"{self.row_word} {row + 1 if self.lines is None else self.lines[int(row)]}"


def many_recordings(file: str) -> EcgError:
    """The refusal for a data set that was cut into pieces for machine learning."""
    return EcgError(
        f"{file} seems to hold many recordings or single beats, one in each row, and load reads "
        "one recording. Pass one row to ecgteach.Record(x, fs) or, if the columns are channels, "
        "choose the ECG's with columns."
    )
