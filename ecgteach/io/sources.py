"""Where PhysioNet's files come from: the sources that ECGTEACH_PHYSIONET lists, in order.

Only what it lists is ever asked. So a folder alone never reaches the internet, and a class that
wants the site behind its folder says so: "/srv/physionet,online".
"""

import os
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from ecgteach._files import expand_home
from ecgteach.errors import DownloadError
from ecgteach.io.download import Check, DamagedError, NotOnServerError, Progress, download

PHYSIONET_URL = "https://physionet.org/files"
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Site:
    """PhysioNet's files/ tree, or a mirror of it, on the web."""

    url: str

    def get(self, name: str, target: Path, is_sound: Check, progress: Progress) -> None:
        download(f"{self.url.rstrip('/')}/{name}", target, is_sound, progress)


@dataclass(frozen=True)
class Folder:
    """A class's copy of some of that tree."""

    tree: Path

    def has(self, name: str) -> bool:
        return (self.tree / name).is_file()

    def get(self, name: str, target: Path, is_sound: Check, progress: Progress) -> None:
        if not self.tree.is_dir():
            raise DownloadError(
                f"ECGTEACH_PHYSIONET names '{self.tree}', and there is no such folder. "
                "Set it to a folder, an http(s) address, 'online' or 'off'."
            )
        if not self.has(name):
            raise NotOnServerError
        try:
            shutil.copyfile(self.tree / name, target)
        except PermissionError as error:
            if error.filename != str(self.tree / name):
                raise
            raise DownloadError(f"You may not read {error.filename}. Ask its owner.") from error
        if not is_sound(target):
            raise DamagedError(f"{self.tree / name} is cut off or damaged. Copy it there again.")


Source = Site | Folder


def sources() -> list[Source]:
    """Return the sources in the order in which to ask them. "off" ends the list."""
    setting = os.environ.get("ECGTEACH_PHYSIONET", "").strip() or "online"
    # A folder's own name may hold a comma.
    entries = [setting] if expand_home(setting).is_dir() else setting.split(",")
    found: list[Source] = []
    for entry in filter(None, map(str.strip, entries)):
        if entry.lower() == "off":
            break
        if entry.lower().startswith(("http://", "https://")):
            found.append(Site(entry))
        elif entry.lower() == "online":
            found.append(Site(PHYSIONET_URL))
        else:
            found.append(Folder(expand_home(entry)))
    return found


def from_first_source(wanted: str, fetch: Callable[[Source], _Result]) -> _Result:
    """Return what `fetch` gets from the first source that serves, or say what each one answered."""
    listed = sources()
    if not listed:
        raise DownloadError(
            "Downloads are off. Unset ECGTEACH_PHYSIONET, or set it to a copy of PhysioNet."
        )
    problems: list[DownloadError] = []
    for source in listed:
        try:
            return fetch(source)
        except DownloadError as problem:
            if isinstance(source, Folder) and isinstance(problem, NotOnServerError):
                problem = NotOnServerError(f"The copy in {source.tree} does not hold {wanted}.")
            problems.append(problem)
    answers, last = [str(problem) for problem in problems], problems[-1]
    folders = [str(source.tree) for source in listed if isinstance(source, Folder)]
    if len(folders) == len(listed) and isinstance(last, NotOnServerError):
        answers.append(
            "To let PhysioNet's site supply what is not there, "
            f"set ECGTEACH_PHYSIONET to '{','.join(folders)},online'."
        )
    raise type(last)(" ".join(answers)) from last.__cause__
