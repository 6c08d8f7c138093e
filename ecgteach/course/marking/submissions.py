"""Finding the notebooks in what a learning platform hands over, and who sent each.

A zip is read in memory and never unpacked, so no name inside it can reach the disk.
"""

import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from io import BytesIO
from itertools import takewhile
from pathlib import Path, PurePosixPath
from typing import IO
from unicodedata import normalize

from ecgteach.course.marking.notebooks import Notebook, parse
from ecgteach.errors import EcgError

_MOST_BYTES = 100_000_000  # of one student's file; a sheet full of figures has a few MB
_MOST_FILES = 5000  # in one student's zip
_DEEPEST_ZIP = 3  # the platform's, the student's, and one to spare
_CLUTTER = re.compile(
    r"\..*|__MACOSX|__pycache__|site-packages|Thumbs\.db|desktop\.ini|timestamp\.txt"
)
_OFFICE = (".docx", ".xlsx", ".pptx", ".odt", ".ods", ".npz", ".whl")  # these are zips too

# Ada Lovelace_4711_assignsubmission_file_sheet.ipynb, or a folder named like its start
_MOODLE = re.compile(r"(?P<name>.*)_(?P<id>\d+)_assignsubmission_")
# Sheet 4_alovelace_attempt_2026-01-30-15-00-00_sheet.ipynb
_BLACKBOARD = re.compile(r"(?P<title_and_id>.+_.+?)_attempt_(?P<time>\d{4}(-\d\d){5})")
# lovelaceada_LATE_4711_90210_sheet.ipynb, with "anon_x7Kp2" for both under anonymous marking
_CANVAS = re.compile(
    r"(?:(?P<name>[^\W\d_][\w-]*?)_)??(?P<late>(?i:late)_)?(?P<id>\d{3,}|anon_\w{5})"
    r"_(?:\d{3,}_|(?:text|link)\.html)"
)


@dataclass(frozen=True)
class Sender:
    """A student as the `platform` knows them. Without one, `id` is a folder's or a file's name."""

    id: str
    name: str = ""
    platform: str = ""


@dataclass
class File:
    """A file that was handed in: a notebook, one with a `problem`, or something else."""

    parts: tuple[str, ...]
    notebook: Notebook | None = None
    problem: str = ""
    sender: Sender = field(default_factory=lambda: Sender(""))
    attempt: str = ""  # sorts by time
    is_late: bool = False

    @property
    def path(self) -> str:
        return "/".join(self.parts)


def collect(source: Path, *, folder_each: bool = False) -> list[File]:
    """Return the files in a folder or a zip. `folder_each` says that each folder is a student's."""
    if source.is_dir():
        files = list(_in_folder(source, ()))
    elif not source.is_file():
        raise EcgError(f"There is no {source}. Name the folder or the zip of submissions.")
    elif zipfile.is_zipfile(source) and not _names_a_student(source.name):
        try:
            files = list(_in_zip(source, (), depth=1))
        except zipfile.BadZipFile as error:
            raise EcgError(f"{source} is damaged ({error}). Download it again.") from error
    else:
        files = list(_open((source.name,), partial(_reader, source), depth=0))
    wrappers = 0 if folder_each else _count_wrappers(files)
    titled = [m["title_and_id"] for f in files for p in f.parts if (m := _BLACKBOARD.match(p))]
    title = _shared_title(set(titled))
    for file in files:
        _name_sender(file, wrappers, title)
    return files


def _in_folder(folder: Path, parts: tuple[str, ...]) -> Iterator[File]:
    try:
        paths = [path for path in sorted(folder.iterdir()) if not _CLUTTER.fullmatch(path.name)]
    except OSError as error:
        yield File(parts or (folder.name,), problem=f"cannot be read: {error.strerror}")
        return
    if parts and not paths:
        yield File(parts, problem="is an empty folder")
    for path in paths:
        inner = (*parts, normalize("NFC", path.name))
        if path.is_symlink() or not (path.is_dir() or path.is_file()):
            yield File(inner, problem="is a link, and not a file")
        elif path.is_dir():
            yield from _in_folder(path, inner)
        else:
            yield from _open(inner, partial(_reader, path), depth=0)


def _reader(path: Path) -> IO[bytes]:
    return path.open("rb")


def _in_zip(source: Path | IO[bytes], parts: tuple[str, ...], depth: int) -> Iterator[File]:
    with zipfile.ZipFile(source) as archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
        unpacked_bytes = sum(member.file_size for member in members)
        if parts and (len(members) > _MOST_FILES or unpacked_bytes > 2 * _MOST_BYTES):
            yield File(parts, problem="is a zip that holds too much. Take the notebook out of it")
            return
        for member in sorted(members, key=lambda member: member.filename):
            names = [n for n in re.split(r"[/\\]", _name_of(member)) if n not in ("", ".", "..")]
            if names and not any(map(_CLUTTER.fullmatch, names)):
                yield from _open((*parts, *names), partial(archive.open, member), depth)


def _name_of(member: zipfile.ZipInfo) -> str:
    """Many programs write UTF-8 names and do not say so. Python then reads them as cp437."""
    try:
        return normalize("NFC", member.filename.encode("cp437").decode())
    except UnicodeError:
        return normalize("NFC", member.filename)


def _open(parts: tuple[str, ...], opener: Callable[[], IO[bytes]], depth: int) -> list[File]:
    """Go by the content, since students and platforms rename files."""
    ending = PurePosixPath(parts[-1]).suffix.lower()
    try:
        with opener() as file:
            content = file.read(_MOST_BYTES + 1)
        if len(content) > _MOST_BYTES:
            return [File(parts, problem=f"is larger than {_MOST_BYTES / 1e6:g} MB")]
        if content.startswith(b"PK") and ending not in _OFFICE and depth < _DEEPEST_ZIP:
            inside = list(_in_zip(BytesIO(content), parts, depth + 1))
            return inside or [File(parts, problem="is an empty zip")]
    except Exception as error:  # each kind of compression has errors of its own
        return [File(parts, problem=f"is damaged, or locked with a password ({error})")]
    if notebook := parse(content):
        return [File(parts, notebook)]
    problem = "is empty, cut off or not really a notebook" if ending == ".ipynb" else ""
    return [File(parts, problem=problem)]


def _count_wrappers(files: list[File]) -> int:
    """Count the folders that wrap the whole class, as "submissions/" does inside a zip."""
    folders = [file.parts[:-1] for file in files if file.notebook]
    return len(_shared_start(folders)) if len(folders) > 1 else 0


def _shared_title(titles_and_ids: set[str]) -> str:
    """Blackboard joins a title and a user name with "_", and either may hold more of those."""
    shared = _shared_start([both.split("_")[:-1] for both in titles_and_ids])
    return "".join(f"{word}_" for word in shared)


def _shared_start(sequences: Sequence[Sequence[str]]) -> list[str]:
    columns = zip(*sequences, strict=False)
    return [column[0] for column in takewhile(lambda column: len(set(column)) == 1, columns)]


def _names_a_student(name: str) -> bool:
    return any(pattern.match(name) for pattern in (_MOODLE, _BLACKBOARD, _CANVAS))


def _name_sender(file: File, wrappers: int, title: str) -> None:
    place = min(wrappers, len(file.parts) - 1)
    for number, part in enumerate(file.parts):
        if found := _MOODLE.match(part):
            file.sender = Sender(found["id"], found["name"], "Moodle")
        elif found := _BLACKBOARD.match(part):
            both = found["title_and_id"]
            id = both.removeprefix(title) if title else both.rpartition("_")[2]
            file.sender, file.attempt = Sender(id, "", "Blackboard"), found["time"]
        elif number <= place and (found := _CANVAS.match(part)):  # too loose for a deeper name
            file.sender = Sender(found["id"], found["name"] or "", "Canvas")
            file.is_late = bool(found["late"])
        if found:
            return
    file.sender = Sender(
        re.sub(r"(?i)(\.(ipynb|zip|json|txt|pdf|html|py))+$", "", file.parts[place])
    )
