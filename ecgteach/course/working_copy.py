"""The student's own copy of the course. A file that the student changed is never overwritten.

The copy keeps a list of what each file looked like when we wrote it. A file that still matches is
ours to update. Any other file is the student's.
"""

import hashlib
import json
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ecgteach._files import write_whole
from ecgteach.errors import EcgError

SOLUTIONS = "solutions"
FOLDERS = ("notebooks", "exercises", SOLUTIONS, "projects", "docs")
LEDGER = ".ecgteach-course.json"
_LEDGER_FORMAT = 1
_KINDS_OF_FILE = (".ipynb", ".md", ".png")  # not the reports and recordings that lie beside them


@dataclass(frozen=True)
class Changes:
    """Paths in the copy: those that were written, and the student's that are out of date."""

    written: list[str] = field(default_factory=list)
    kept_though_outdated: list[str] = field(default_factory=list)


def course_source() -> Path:
    """Return the folder that holds the lessons: inside an installed package, or the checkout."""
    installed = Path(__file__).parent / "files"
    return installed if installed.is_dir() else Path(__file__).resolve().parents[2]


def course_with(folder: str) -> Path:
    """Return the present folder if it has `folder`, such as "notebooks", or else the source."""
    return Path() if Path(folder).is_dir() else course_source()


def holds_files(folder: Path) -> bool:
    """Hidden files do not count, so that a new clone with only .git passes for empty."""
    return folder.is_dir() and any(path.name[0] != "." for path in folder.iterdir())


def copy_course(
    target: Path, source: Path | None = None, *, solutions: bool | None = None
) -> Changes:
    """Bring the copy in `target` up to date. It remembers whether it is to have `solutions`."""
    source = source or course_source()
    if target.resolve() == source.resolve():
        if solutions is False and (source / SOLUTIONS).exists():
            raise EcgError(
                f"{source} is the course itself, and keeps its solutions. Name another folder, "
                "or make one for a class with `hand-out`."
            )
        return Changes()
    if solutions is None:
        solutions = _read_ledger(target).get(SOLUTIONS) is not False
    contents = {name: (source / name).read_bytes() for name in course_files(source, solutions)}
    return update_copy(target, contents, solutions)


def course_files(source: Path, solutions: bool) -> list[str]:
    folders = [folder for folder in FOLDERS if solutions or folder != SOLUTIONS]
    paths = [path.relative_to(source) for name in folders for path in (source / name).rglob("*")]
    return sorted(
        path.as_posix()
        for path in paths
        if path.suffix in _KINDS_OF_FILE and not any(part[0] in "._" for part in path.parts)
    )


def update_copy(target: Path, contents: dict[str, bytes], solutions: bool) -> Changes:
    """Write the files that are new or still ours. Without `solutions`, take back ours of those."""
    if not any(name.startswith(f"{SOLUTIONS}/") for name in contents):
        from ecgteach.course.dead_links import without_dead_links  # nbformat is slow to import

        contents = {name: without_dead_links(name, c, contents) for name, c in contents.items()}
    changes, listed = Changes(), _read_ledger(target).get("files")
    ledger = listed if isinstance(listed, dict) else {}
    try:
        target.mkdir(parents=True, exist_ok=True)
        for name, newest in contents.items():
            copy = target / name
            present = _digest(copy.read_bytes()) if copy.exists() else None
            if present == _digest(newest):
                ledger[name] = _digest(newest)
            elif present is None or present == ledger.get(name):
                write_whole(copy, newest)
                ledger[name] = _digest(newest)
                changes.written.append(name)
            elif ledger.get(name) != _digest(newest):
                changes.kept_though_outdated.append(name)
        if not solutions:
            _take_back_solutions(target, ledger)
        content = {"format": _LEDGER_FORMAT, SOLUTIONS: solutions, "files": ledger}
        write_whole(target / LEDGER, json.dumps(content, indent=1).encode())
    except OSError as error:
        raise EcgError(
            f"Cannot copy the course to {target}: {error.strerror}. "
            "Name a folder that you may write to."
        ) from error
    return changes


def _take_back_solutions(target: Path, ledger: dict[str, str]) -> None:
    for path in (target / SOLUTIONS).glob("*.*"):
        name = path.relative_to(target).as_posix()
        if name in ledger and _digest(path.read_bytes()) == ledger[name]:
            path.unlink()
            del ledger[name]
    with suppress(OSError):  # it stays if anything of the student's is in it
        (target / SOLUTIONS).rmdir()


def _read_ledger(target: Path) -> dict[str, Any]:
    """Without a readable list, every file that differs counts as the student's: nothing is lost."""
    try:
        return dict(json.loads((target / LEDGER).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
