"""Records from PhysioNet, by name."""

import re
from pathlib import Path, PurePosixPath

from ecgteach.errors import DownloadError, EcgError
from ecgteach.io.cache import CachedDatabase, cache_folder
from ecgteach.io.databases import DATABASES, database_at
from ecgteach.io.download import NotOnServerError
from ecgteach.io.wfdb_header import read_header
from ecgteach.io.wfdb_record import read_wfdb
from ecgteach.record import Record, amended

_NAME = re.compile(
    r"(?P<database>\w[\w-]*)/(?:(?P<version>\d+(?:\.\d+){1,2})/)?(?P<record>[\w-]+(?:/[\w-]+)*)"
    r"(?:\.(?:hea|dat|mat|atr))?"
)
_FIRST_VERSION = "1.0.0"


def physionet(name: str) -> Record:
    """Return an open WFDB record of PhysioNet. It is downloaded once, and then read from the cache.

    `name` is "database/record", such as "mitdb/208", or "database/version/record". The folders
    inside a database may be left out where the record's name is unique, as in "ptbdb/s0031lre".
    The environment variable ECGTEACH_PHYSIONET names another source: a URL, a folder, or "off".
    """
    folder, _ = _split(name)
    database = database_at(folder)
    record = read_wfdb(fetch_record(name), gain=database.true_gain)
    notes = (*record.notes, database.note) if database.note else record.notes
    return amended(record, name=name, source=database.credit, notes=notes)


def fetch_record(name: str) -> Path:
    """Bring all the files of a record into the cache, and return the path of its header."""
    folder, record = _split(name)
    files = CachedDatabase(folder)
    try:
        header = _find_header(files, record)
        _fetch_signals(files, header)
        annotations = str(header.with_suffix(".atr"))
        if annotations in files.checksums():
            files.file(annotations)
    except OSError as error:
        raise DownloadError(
            f"Cannot store {name} in {cache_folder()}: {error.strerror}. "
            "Free some space, or set ECGTEACH_CACHE to a folder that you may write to."
        ) from error
    return files.path / header


def _split(name: str) -> tuple[str, str]:
    """Return the database's folder and the record's name in it."""
    parts = _NAME.fullmatch(name.strip()) if isinstance(name, str) else None
    if parts is None:
        raise EcgError(
            f"{name!r} is not the name of a PhysioNet record. Write 'database/record', such as "
            "'mitdb/208', or 'database/version/record'."
        )
    short, record = parts["database"].lower(), parts["record"]
    folders = {known.folder.split("/")[0]: known.folder for known in DATABASES.values()}
    default = DATABASES[short].folder if short in DATABASES else folders.get(short)
    database, version = (default or f"{short}/{_FIRST_VERSION}").split("/")
    if database == "ptb-xl" and record.isdigit():
        record = f"{int(record):05}_hr"  # the ecg_id of its table, at 500 Hz
    return f"{database}/{parts['version'] or version}", record


def _find_header(files: CachedDatabase, record: str) -> PurePosixPath:
    def candidates() -> list[str]:
        listed, wanted = files.checksums(), f"{record}.hea"
        return [wanted] if wanted in listed else [n for n in listed if n.endswith(f"/{wanted}")]

    if not candidates():
        try:
            files.update_checksums()
        except NotOnServerError as error:
            raise DownloadError(
                f"No database {files.folder} was found (it has no SHA256SUMS.txt at the source). "
                "Check the name, and give its version as in 'mitdb/1.0.0/208'."
            ) from error
    found = candidates()
    if not found:
        examples = [n.removesuffix(".hea") for n in files.checksums() if n.endswith(".hea")][:3]
        raise DownloadError(
            f"{files.folder} has no WFDB record {record}. Check the name"
            + (f"; it has {', '.join(examples)} and others." if examples else ".")
        )
    if len(found) > 1:
        raise EcgError(
            f"{files.folder} has {len(found)} records called {record}. "
            f"Give its folders too, as in '{files.folder}/{found[0].removesuffix('.hea')}'."
        )
    return PurePosixPath(found[0])


def _fetch_signals(files: CachedDatabase, header_name: PurePosixPath) -> None:
    header = read_header(files.file(str(header_name)))
    channels = list(header.channels)
    for segment, _ in header.segments:
        if segment != "~":
            channels += read_header(files.file(str(header_name.parent / f"{segment}.hea"))).channels
    for file in dict.fromkeys(channel.file for channel in channels if channel.file != "~"):
        files.file(str(header_name.parent / file))
