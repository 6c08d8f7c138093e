"""Paths as a user types them, and writing a file so that it is there whole, or not at all."""

from os import PathLike
from pathlib import Path

from ecgteach.errors import EcgError


def expand_home(path: str | PathLike[str]) -> Path:
    """Turn a leading ~ into the home folder. In "~$ecg.xlsx" it names no user, and stays."""
    try:
        return Path(path).expanduser()
    except RuntimeError:
        return Path(path)


def write_whole(path: str | PathLike[str], content: bytes) -> None:
    """Write beside `path` first, so that a full disk or a Ctrl+C leaves the old file as it was."""
    path = expand_home(path)
    partial = path.parent / f".{path.name}.partial"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(content)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise EcgError(
            f"Cannot write {path}: {error.strerror}. Name a file in a folder that you may write to."
        ) from error
