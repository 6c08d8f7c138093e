"""From the name of a PhysioNet record to its files in the cache."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import partial
from pathlib import Path, PurePosixPath

from ecgteach.errors import EcgError
from ecgteach.io.cache import CachedDatabase
from ecgteach.io.databases import DATABASES, database_at
from ecgteach.io.download import NotOnServerError, Progress
from ecgteach.io.sources import Source, from_first_source
from ecgteach.io.wfdb_checksums import is_header, is_signal_of
from ecgteach.io.wfdb_header import content_lines, read_header
from ecgteach.io.wfdb_samples import BYTES_PER_SAMPLE

_NAME = re.compile(
    r"(?P<database>\w[\w-]*)/(?:(?P<version>\d+(?:\.\d+){1,2})/)?(?P<record>[\w-]+(?:/[\w-]+)*)"
    r"(?:\.(?:hea|dat|mat|atr|qrs))?"
)
_FIRST_VERSION = "1.0.0"


class RecordFiles:
    """The files of one record. Its header is fetched at once, and the others when asked for."""

    def __init__(self, name: str, progress: Progress | None = None) -> None:
        folder, record = _split(name)
        self.name, self.database = name, database_at(folder)
        self._cache, self._progress = CachedDatabase(folder), progress
        self._header_name = PurePosixPath(self._find_header(record))
        self.header = self._cache.file(str(self._header_name), progress)

    def annotations(self, suffix: str) -> Path | None:
        """Return the annotation file with this ending, such as "atr", if the record has one."""
        name = str(self._header_name.with_suffix(f".{suffix}"))
        return self._cache.file(name, self._progress) if name in self._cache.checksums() else None

    def signal_bytes(self) -> dict[str, int]:
        """Return the name of each signal file, with the size that the header gives it."""
        if [line.split()[1:2] for _, line in content_lines(self.header)[:1]] == [["0"]]:
            raise EcgError(f"{self.name} has no signals. Use ecgteach.physionet_annotations.")
        headers = [read_header(self.header)]
        for segment, _ in headers[0].segments:
            if segment != "~":  # a gap
                name = str(self._header_name.with_name(f"{segment}.hea"))
                headers.append(read_header(self._cache.file(name, self._progress)))
        sizes: Counter[str] = Counter()
        for header in headers:
            for channel in (channel for channel in header.channels if channel.file != "~"):
                samples = (header.frames or 0) * channel.per_frame
                size = round(samples * BYTES_PER_SAMPLE.get(channel.format, 2))
                sizes[str(self._header_name.parent / channel.file)] += size
        return sizes

    def bytes_to_fetch(self) -> int:
        """Return the size of the signal files that are not in the cache yet."""
        sizes = self.signal_bytes()
        return sum(sizes[name] for name in sizes if not (self._cache.path / name).is_file())

    def fetch_signals(self, progress: Progress) -> None:
        own_check = partial(is_signal_of, self.header) if self.database.places else None
        for name in self.signal_bytes():
            self._cache.file(name, progress, own_check)
        # If the signals failed the header's check, the list has come, and now judges the header.
        self._cache.file(str(self._header_name), progress)

    def _find_header(self, record: str) -> str:
        folder = self._cache.folder
        found = (
            self._listed(record)
            or self._at_its_usual_place(record)
            or from_first_source(f"{folder}/{record}", partial(self._look_up, record))
        )
        if len(found) > 1:
            raise EcgError(
                f"{folder} has {len(found)} records called {record}. "
                f"Give its folders too, as in '{folder}/{found[0].removesuffix('.hea')}'."
            )
        return found[0]

    def _listed(self, record: str) -> list[str]:
        listed, wanted = self._cache.checksums(), f"{record}.hea"
        return [wanted] if wanted in listed else [n for n in listed if n.endswith(f"/{wanted}")]

    def _at_its_usual_place(self, record: str) -> list[str]:
        """Fetch a large database's header from where it should be, without the list."""
        places = self.database.places(record) if self.database.places else []
        for place in places:
            try:
                self._cache.file(f"{place}.hea", self._progress, is_header)
                return [f"{place}.hea"]
            except NotOnServerError:
                if place == places[-1] and not self._listed(record):
                    raise
        return []

    def _look_up(self, record: str, source: Source) -> list[str]:
        folder = self._cache.folder
        try:
            self._cache.add_checksums_of(source, self._progress)
        except NotOnServerError as error:
            raise NotOnServerError(
                f"No database {folder} was found (it has no SHA256SUMS.txt at the source). "
                "Check the name, and give its version as in 'mitdb/1.0.0/208'."
            ) from error
        if found := self._listed(record):
            return found
        examples = [n.removesuffix(".hea") for n in self._cache.checksums() if n.endswith(".hea")]
        raise NotOnServerError(
            f"{folder} has no WFDB record {record}. Check the name"
            + (f"; it has {', '.join(examples[:3])} and others." if examples else ".")
        )


def fetch_records(names: Iterable[str]) -> list[RecordFiles]:
    """Bring whole records into the cache. The headers come first, since they give the size."""
    with Progress("Headers and annotations") as progress:
        records = [RecordFiles(name, progress) for name in names]
        for record in records:
            record.annotations("atr")
        total = sum(record.bytes_to_fetch() for record in records)
    what = records[0].name if len(records) == 1 else f"{len(records)} records"
    with Progress(f"{what}, {total / 1e6:.2f} MB" if total else what, total or None) as progress:
        for record in records:
            record.fetch_signals(progress)
    return records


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
    if database == "ptb-xl" and (ecg_id := re.fullmatch(r"([0-9]+)(_[hl]r)?", record)):
        record = f"{int(ecg_id[1]):05}{ecg_id[2] or '_hr'}"  # the high rate is 500 Hz, the low 100
    return f"{database}/{parts['version'] or version}", record
