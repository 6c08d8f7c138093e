"""A folder for a class: the course and the package that runs it, without any answers."""

import re
from pathlib import Path

from ecgteach.course.working_copy import LEDGER, SOLUTIONS, course_files, holds_files, update_copy
from ecgteach.errors import EcgError

# Not tests/ and benchmarks/, which hold answers to the sheets and to the assignment.
_TO_RUN_IT = ("start.py", "pyproject.toml", "requirements.txt", "runtime.txt", ".gitattributes")
_ABOUT_IT = (
    "README.md",
    "LICENSE",
    "CITATION.cff",
    "CHANGELOG.md",
    ".gitignore",
    ".github/workflows/site.yml",
)
_NOT_OF_THE_PACKAGE = {"__pycache__", "marking_scheme.md"}


def hand_out(source: Path, target: Path) -> list[str]:
    """Write the folder or bring it up to date. Return the files that were changed there, and kept.

    An installed package has no start.py, so from there it writes only the notebooks and the manual.
    """
    if target.resolve() == source.resolve():
        raise EcgError(f"{target} is the course that would be handed out. Name a new folder.")
    if holds_files(target) and not (target / LEDGER).exists():
        raise EcgError(f"{target} holds files that are not from a hand-out. Name a new folder.")
    names = course_files(source, solutions=False)
    if (source / "start.py").exists():
        package = (path.relative_to(source) for path in sorted((source / "ecgteach").rglob("*")))
        names += [path.as_posix() for path in package if _NOT_OF_THE_PACKAGE.isdisjoint(path.parts)]
        names += [*_TO_RUN_IT, *_ABOUT_IT]
    contents = {name: (source / name).read_bytes() for name in names if (source / name).is_file()}
    if "pyproject.toml" in contents:  # a wheel cannot be built if it lists a folder that is gone
        listing = rf'(?m)^"{SOLUTIONS}" = .*\n'.encode()
        contents["pyproject.toml"] = re.sub(listing, b"", contents["pyproject.toml"])
    changes = update_copy(target, contents, solutions=False)
    if (target / SOLUTIONS).exists():
        raise EcgError(f"{target / SOLUTIONS} holds files that someone changed. Move it away.")
    return changes.kept_though_outdated
