"""The user's copy of PhysioNet files. A file enters it only whole and verified.

The cache is laid out like PhysioNet's files/ tree, each database with its SHA256SUMS.txt, so a
filled cache can itself serve as a classroom's offline copy. A file that was verified by its own
content is added to our copy of that list.
"""

import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from functools import lru_cache, partial
from pathlib import Path

from filelock import FileLock
from platformdirs import user_cache_path

from ecgteach._files import expand_home
from ecgteach.errors import DownloadError
from ecgteach.io.download import Check, DamagedError, NotOnServerError, Progress
from ecgteach.io.sources import Folder, Source, from_first_source

CHECKSUMS = "SHA256SUMS.txt"
_READ_TWICE_BYTES = 4096  # a header has no checksum of its own, so two copies of it must agree
_CHECKSUM_LINE = re.compile(r"([0-9a-f]{64}) [ *]?(?:\./)?(.+)")


def cache_folder() -> Path:
    """Return the folder of the cache: ECGTEACH_CACHE, or the system's usual place."""
    chosen = os.environ.get("ECGTEACH_CACHE")
    return expand_home(chosen) if chosen else user_cache_path("ecgteach", appauthor=False)


class CachedDatabase:
    """The files of one database, such as "mitdb/1.0.0", fetched when first asked for."""

    def __init__(self, folder: str) -> None:
        self.folder = folder
        self.path = cache_folder() / folder
        self._arriving = self.path / ".arriving"
        self._lock: FileLock | None = None

    def checksums(self) -> dict[str, str]:
        """Return the SHA-256 of every file known so far, by its path in the database."""
        listing = self.path / CHECKSUMS
        if not listing.is_file():
            return {}
        status = listing.stat()
        return _read_checksums(listing, (status.st_ino, status.st_size, status.st_mtime_ns))

    def update_checksums(self) -> None:
        """Add the list of the first source that has one to ours."""
        from_first_source(self.folder, self.add_checksums_of)

    def add_checksums_of(self, source: Source, progress: Progress | None = None) -> None:
        """Add a source's list to ours. A classroom's copy may list only a part of the site."""
        with self._writing():
            arrived = self._get(source, CHECKSUMS, _is_list_of_checksums, progress)
            self._add_checksums(_parse_checksums(arrived.read_bytes()))

    def file(
        self, name: str, progress: Progress | None = None, own_check: Check | None = None
    ) -> Path:
        """Return the path of a verified copy of the file `name`.

        `own_check` tells a sound file by its content, which spares the download of a large list.
        """
        if ".." in Path(name).parts or Path(name).anchor or "\\" in name:
            raise DownloadError(
                f"{name} lies outside {self.folder}. "
                "Download the record yourself, and open it with ecgteach.load."
            )
        if not self._holds(name):
            with self._writing():
                if not self._holds(name):  # another kernel may have fetched it meanwhile
                    fetch = partial(self._fetch, name, progress, own_check)
                    from_first_source(f"{self.folder}/{name}", fetch)
        return self.path / name

    def _holds(self, name: str) -> bool:
        digest = self.checksums().get(name)
        return digest is not None and _sha256(self.path / name) == digest

    def _fetch(
        self, name: str, progress: Progress | None, own_check: Check | None, source: Source
    ) -> None:
        """Try the checksum that we know, or the file's own check, and then the source's list."""
        known, damage = self.checksums().get(name), None
        list_at_hand = isinstance(source, Folder) and source.has(f"{self.folder}/{CHECKSUMS}")
        try:
            if known is not None:
                return self._fetch_listed(source, name, known, progress)
            if own_check is not None and not list_at_hand:
                return self._fetch_unlisted(source, name, own_check, progress)
        except DamagedError as error:
            damage = error  # unless our checksum is another source's, or the header's is wrong
        with suppress(NotOnServerError) if damage else nullcontext():
            self.add_checksums_of(source, progress)
        listed = self.checksums().get(name)
        if listed is None or listed == known:
            raise damage or NotOnServerError(
                f"{self.folder} lists no checksum for {name}, so it cannot be verified. "
                "Download the record yourself, and open it with ecgteach.load."
            )
        return self._fetch_listed(source, name, listed, progress)

    def _fetch_listed(
        self, source: Source, name: str, digest: str, progress: Progress | None
    ) -> None:
        self._admit(self._get(source, name, lambda path: _sha256(path) == digest, progress), name)

    def _fetch_unlisted(
        self, source: Source, name: str, own_check: Check, progress: Progress | None
    ) -> None:
        seen: list[str] = []
        for _ in range(3):  # two copies, and a third to decide between them
            arrived = self._get(source, name, own_check, progress)
            digest = hashlib.sha256(arrived.read_bytes()).hexdigest()
            if digest in seen or arrived.stat().st_size > _READ_TWICE_BYTES:
                self._admit(arrived, name)
                return self._add_checksums({name: digest})
            seen.append(digest)
        raise DamagedError(f"{name} arrived differently each time. Check the connection.")

    def _get(self, source: Source, name: str, is_sound: Check, progress: Progress | None) -> Path:
        """Fetch a file to a waiting place outside the cache's own names."""
        with Progress(name) as own_bar:
            source.get(f"{self.folder}/{name}", self._arriving, is_sound, progress or own_bar)
        return self._arriving

    def _admit(self, arrived: Path, name: str) -> None:
        (self.path / name).parent.mkdir(parents=True, exist_ok=True)
        arrived.replace(self.path / name)

    def _add_checksums(self, more: dict[str, str]) -> None:
        lines = (f"{digest} {name}\n" for name, digest in (self.checksums() | more).items())
        self._arriving.write_bytes("".join(lines).encode())
        self._admit(self._arriving, CHECKSUMS)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        """Keep other kernels out, leave nothing half written, and explain a full disk."""
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            self._lock = self._lock or FileLock(self.path / ".lock")
            with self._lock:
                try:
                    yield
                finally:
                    self._arriving.unlink(missing_ok=True)
        except OSError as error:
            raise DownloadError(
                f"Cannot store {self.folder} in {cache_folder()}: {error.strerror}. "
                "Free some space, or set ECGTEACH_CACHE to a folder that you may write to."
            ) from error


def _is_list_of_checksums(path: Path) -> bool:
    return bool(_parse_checksums(path.read_bytes()))


@lru_cache(maxsize=4)
def _read_checksums(path: Path, version: tuple[int, ...]) -> dict[str, str]:
    """A list can be megabytes long, so each version of it is read once."""
    return _parse_checksums(path.read_bytes())


@lru_cache(maxsize=1)
def _parse_checksums(content: bytes) -> dict[str, str]:
    """Return nothing unless all of it is a list of checksums: a login page is not."""
    lines = content.decode("utf-8-sig", errors="replace").splitlines()
    matches = [_CHECKSUM_LINE.fullmatch(line) for line in lines if line]
    if not all(matches) or not content.endswith(b"\n"):
        return {}
    return {match[2]: match[1] for match in matches if match}


def _sha256(path: Path) -> str | None:
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
