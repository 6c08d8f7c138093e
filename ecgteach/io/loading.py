"""Reading a user's file: tell what kind it is, and hand it to the reader for that kind."""

from __future__ import annotations

import re
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from ecgteach._files import expand_home
from ecgteach.errors import EcgError
from ecgteach.io.acq import read_acq
from ecgteach.io.choices import Choices, as_choices
from ecgteach.io.decoding import SNIFFED_BYTES, as_text, decode
from ecgteach.io.dicom import read_dicom
from ecgteach.io.edf import is_edf, read_edf
from ecgteach.io.limits import check_bytes
from ecgteach.io.matlab import read_matlab
from ecgteach.io.numpy_files import read_npy, read_npz
from ecgteach.io.tables.assembly import as_record
from ecgteach.io.tables.table import Table
from ecgteach.io.tables.text import read_text
from ecgteach.io.wav import read_wav
from ecgteach.io.wfdb_header import companion, find_header
from ecgteach.io.wfdb_record import read_wfdb
from ecgteach.io.workbook import read_workbook
from ecgteach.io.xml_files import read_xml
from ecgteach.record import Record

# These files stand alone, even if a WFDB header of the same name lies beside them.
_NEVER_WFDB = {".csv", ".tsv", ".txt", ".log", ".lvm", ".xlsx", ".npy", ".npz", ".wav"}
_NEVER_WFDB |= {".edf", ".bdf", ".acq", ".dcm", ".xml"}
# A BIOPAC file has no signature, and the Student Lab gives it no suffix. Its revision, from 30
# up, follows the first two bytes in either byte order.
_ACQ_START = re.compile(rb"..(\0\0\0[\x1e-\xff]\0\0|[\x1e-\xff]\0\0\0..\0\0)", re.DOTALL)
_NPZ_START = re.compile(rb"PK\x03\x04.{26}[^\0]{1,255}?\.npy", re.DOTALL)
_EXPORT = "Export the recording from its app or device as CSV, text or EDF."
_BIOSIG = "Export it as DICOM or EDF, or convert it with BioSig: save2gdf -f=EDF IN OUT.edf"
# How a file starts, what it then is, and what to do with it.
_NOT_READ = (
    (
        rb"ALIVE\0",
        "an AliveCor Kardia .atc file, which is not read",
        "Convert it to CSV or EDF, for example with AliveCor's ATCpy.",
    ),
    (rb".{16}SCPECG", "an SCP-ECG file, which is not read", _BIOSIG),
    (rb"ISHNE1\.0", "an ISHNE Holter file, which is not read", _EXPORT),
    (rb"@ MFR ", "an MFER file, which is not read", _EXPORT),
    (rb"%PDF", "a PDF, which holds a drawing of the ECG and not its samples", _EXPORT),
    (rb"\x89PNG|\xff\xd8\xff|GIF8|II\*\0|MM\0\*|BM....\0{4}", "a picture", _EXPORT),
    (rb"....ftyp|RIFF....(WEBP|AVI )", "a picture, a video or packed sound", _EXPORT),
    (rb"RIF[FX]|ID3|OggS|fLaC", "a sound file", "Save it as 16-bit PCM WAV."),
    (rb"\x1f\x8b|BZh\d|\xfd7zXZ|7z\xbc\xaf|Rar!", "a compressed archive", "Unpack it first."),
    (rb"\xd0\xcf\x11\xe0", "an old or locked Office file", "Save it as plain .xlsx or as CSV."),
    (rb"\x80[\x02-\x05]", "a Python pickle, which is not safe to open", "Save it as .npy or CSV."),
    (rb"\x89HDF", "an HDF5 file", _EXPORT),
    (rb"\{\\rtf", "a rich-text document", "Save it as plain text."),
    (rb"version https://git-lfs", "a pointer to a file", "Download the file itself."),
)
_NOT_READ_BY_SUFFIX = {
    ".scp": ("an SCP-ECG file", _BIOSIG),  # its oldest versions have no signature
    ".adicht": ("a LabChart document", "Export it from LabChart as text."),
}
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_MOST_CONTROL_SHARE = 0.02  # a serial log may open with a few stray bytes; binary data has 10%


def load(
    path: str | PathLike[str],
    fs: float | None = None,
    units: str | None = None,
    *,
    columns: int | str | Sequence[int | str] | None = None,
    time: int | str | None = None,
    leads: str | Sequence[str] | None = None,
) -> Record:
    """Read a recording from a file (lesson 11).

    It reads text tables, .xlsx, EDF, WFDB, BIOPAC .acq, DICOM, HL7 aECG, GE MUSE XML, .wav,
    .mat, .npy and .npz. docs/own-recordings.md has the rules.

    Parameters
    ----------
    path : str or Path
        The file. A WFDB record goes by any of its file names.
    fs : float, optional
        The sampling rate in Hz, for a file that states none or several. If it states one, the
        two must agree, unless `time` is "none".
    units : str, optional
        "V", "mV" or "uV": what the stored numbers are, for a file that is not calibrated.
    columns : int, str or list, optional
        The columns, channels or variables that hold the ECG, by heading or by number: 2,
        ["I", "II"] or "2-13". Numbers count from 1, as in the notes.
    time : int or str, optional
        The column of times, by heading or by number. With "none" or False, the file's times and
        counter are not used, and `fs` overrules its stated rate.
    leads : str or list of str, optional
        A name for each lead, in the order of `columns` or else of the file: ["I", "II"] or
        "I,II". "standard" is I, II, III, aVR, aVL, aVF, V1 to V6. A lead named "-aVR" is
        turned over.

    Returns
    -------
    Record
        In mV, if the unit is known. Read its `notes`: they say what was worked out, converted,
        left out or missing.

    Examples
    --------
    >>> import ecgteach
    >>> record = ecgteach.load(ecgteach.sample_path("mitdb-100"), columns=2, leads="chest")
    >>> record.fs, record.leads
    (360.0, ['chest'])
    """
    if not isinstance(path, str | PathLike):
        raise EcgError("load takes the path of a file. For an array, use ecgteach.Record(x, fs).")
    return read_file(Path(path), as_choices(fs, units, columns, time, leads))


def read_file(path: Path, choices: Choices) -> Record:
    """Do the work of `load`, once its arguments have been checked."""
    try:
        return _read(expand_home(path), choices)
    except OSError as error:
        raise EcgError(
            f"Cannot read {error.filename or path}: {error.strerror}. "
            "Check the path, and that you may read the file."
        ) from error
    except MemoryError:
        raise EcgError(
            f"{path.name} does not fit in this computer's memory. Export a shorter stretch."
        ) from None


def _read(path: Path, choices: Choices) -> Record:
    """Go by the content where it tells, since files get renamed."""
    if path.is_dir():
        raise EcgError(f"{path} is a folder. Name a file in it, such as a .csv or .hea file.")
    suffix = path.suffix.lower()
    if suffix not in _NEVER_WFDB:
        header = find_header(path)
        if header is None and suffix in ("", ".mat", ".info"):
            header = companion(path, f"{path.stem}.info")
        if header:
            return read_wfdb(header, choices)
    if not path.is_file():
        raise EcgError(f"There is no file {path}, and no header {path.stem}.hea. Check the path.")

    check_bytes(path.stat().st_size, path.name)
    with path.open("rb") as file:
        start = file.read(SNIFFED_BYTES)
    text = decode(start).rstrip("\0").strip()
    if not text:
        raise EcgError(f"{path.name} is empty. Export or copy it again.")
    is_binary = len(_CONTROL_CHARACTER.findall(text)) > _MOST_CONTROL_SHARE * len(text)
    if start[128:132] == b"DICM" or (suffix == ".dcm" and is_binary):
        return read_dicom(path, choices)
    if is_edf(start, suffix):
        return read_edf(path, choices)
    if table := _binary_table(path, start, choices):
        return as_record(table, path, choices)
    for signature, kind, remedy in _NOT_READ:
        if re.match(signature, start, re.DOTALL):
            raise EcgError(f"{path.name} is {kind}. {remedy}")
    if suffix != ".dat" and (_ACQ_START.match(start) or (suffix == ".acq" and is_binary)):
        return read_acq(path, choices)
    if is_binary or (suffix == ".dat" and not re.search(r"\d\s", text)):
        raise _unknown_binary(path)
    if re.match(r"<[?!a-zA-Z]", text):
        return read_xml(path, text, choices)
    if re.match(r'\[?\s*\{\s*"', text):
        raise EcgError(f"{path.name} is JSON, and not a table of samples. {_EXPORT}")
    with path.open("rb") as file, as_text(file) as stream:
        return as_record(read_text(stream, path.name, choices), path, choices)


def _binary_table(path: Path, start: bytes, choices: Choices) -> Table | None:
    """Read the binary formats that are just columns of numbers, or return None."""
    suffix = path.suffix.lower()
    if start.startswith(b"\x93NUMPY"):
        return read_npy(path)
    if _NPZ_START.match(start):
        return read_npz(path, choices)
    if start.startswith(b"PK\x03\x04"):
        return read_workbook(path, choices)
    if start[:4] in (b"RIFF", b"RF64") and start[8:12] == b"WAVE":
        return read_wav(path)
    # The oldest kind of .mat file has no signature.
    if re.match(rb"MATLAB \d\.\d[^\n]{100}", start) or (suffix == ".mat" and b"\0" in start[:4]):
        return read_matlab(path, choices)
    return None


def _unknown_binary(path: Path) -> EcgError:
    if known := _NOT_READ_BY_SUFFIX.get(path.suffix.lower()):
        return EcgError(f"{path.name} is {known[0]}, which is not read. {known[1]}")
    return EcgError(
        f"{path.name} is a binary file of a kind that is not read. If it is part of a WFDB "
        f"record, put its header {path.stem}.hea in the same folder. Otherwise, export the "
        "recording as CSV, text or EDF."
    )
