"""The real recordings that come with the package. data/README.md credits each one."""

from __future__ import annotations

from pathlib import Path

from ecgteach._inputs import one_of
from ecgteach.io.databases import DATABASES
from ecgteach.io.wfdb_record import read_wfdb
from ecgteach.record import Record, amended

DATA_FOLDER = Path(__file__).parent / "data"
SAMPLES = (
    "mitdb-100",
    "mitdb-101",
    "mitdb-208",
    "cpsc-A0001",
    "cpsc-A0002",
    "cpsc-A0003",
    "cpsc-A0005",
    "cpsc-A0008",
)
TWELVE_LEAD_SAMPLES = tuple(name for name in SAMPLES if name.startswith("cpsc"))


def sample(name: str) -> Record:
    """Return a bundled recording. It needs no internet.

    ========== ======================================================================
    mitdb-100  10 minutes, two leads, reference beats; a steady rhythm
    mitdb-101  10 minutes, two leads, reference beats; some wander and artefacts
    mitdb-208  5 minutes, one lead; many ectopic beats and real artefacts
    cpsc-A0001 12 leads, labelled right bundle branch block
    cpsc-A0002 12 leads, labelled normal
    cpsc-A0003 12 leads, labelled atrial fibrillation
    cpsc-A0005 12 leads, labelled ventricular ectopy
    cpsc-A0008 12 leads, labelled ST depression; V5 has an electrode artefact
    ========== ======================================================================

    Parameters
    ----------
    name : str
        One of the names above.

    Returns
    -------
    Record
        In mV, with its `source` to credit.

    Examples
    --------
    >>> import ecgteach
    >>> ecgteach.sample("mitdb-100").leads
    ['MLII', 'V5']
    """
    record = read_wfdb(sample_path(name))
    return amended(record, source=DATABASES[record.name.split("-")[0]].credit)


def sample_path(name: str) -> Path:
    """Return the path of a bundled recording's WFDB header, to look at the files themselves.

    Parameters
    ----------
    name : str
        As for `sample`.

    Returns
    -------
    Path
        The .hea file. Its companions lie beside it.

    Examples
    --------
    >>> import ecgteach
    >>> ecgteach.sample_path("mitdb-100").name
    'mitdb-100.hea'
    """
    return DATA_FOLDER / f"{one_of(name, 'The name of a sample', SAMPLES)}.hea"
