"""Writing the site into a folder that may hold an earlier export, and the lecturer's own files."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from urllib.parse import unquote

from ecgteach._files import write_whole
from ecgteach.course.working_copy import FOLDERS, holds_files
from ecgteach.errors import EcgError

GENERATOR = '<meta name="generator" content="ecgteach export">'
MANIFEST = ".ecgteach-export.json"  # the digest of each file that the last export wrote
_LINKED_PAGE = re.compile(r'href="([^":#]+\.html)[#"]')


def refuse_other_folders(target: Path) -> None:
    """Accept only a new folder, an empty one, or that of an earlier export."""
    if target.is_file():
        raise EcgError(f"{target} is a file. Name a folder.")
    if holds_files(target) and not _is_our_page(target / "index.html"):
        raise EcgError(f"{target} holds files that are not from an export. Name a new folder.")


def write_site(target: Path, files: Mapping[str, bytes]) -> None:
    """Write `files`, and remove what an earlier export wrote that is not among them."""
    target = target.resolve()
    earlier = _read_manifest(target) or dict.fromkeys(_pages_without_a_manifest(target), "")
    for name in files.keys() - earlier.keys():
        path = target / name
        if name.endswith(".html") and path.is_file() and not _is_our_page(path):
            raise EcgError(f"{path} is not from an export, which needs that name. Rename it.")
    for name in earlier.keys() - files.keys():
        _remove(target, name, earlier[name])
    # These two go first, so that a folder that was left half written is still known as ours.
    write_whole(target / "index.html", files["index.html"])
    digests = {name: _digest(files[name]) for name in sorted(files)}
    write_whole(target / MANIFEST, json.dumps({"files": digests}, indent=0).encode())
    for name, content in files.items():
        write_whole(target / name, content)


def _remove(target: Path, name: str, digest: str) -> None:
    """A file that someone has since replaced with their own is theirs."""
    path = target / name
    if not (path.is_file() and path.resolve() == path and path.is_relative_to(target)):
        return
    try:
        if _is_our_page(path) or _digest(path.read_bytes()) == digest:
            path.unlink()
    except OSError as error:
        raise EcgError(f"Cannot remove {path}: {error.strerror}. Delete it yourself.") from error
    with suppress(OSError):  # raised by the first folder that is not empty
        for folder in Path(name).parents[:-1]:
            (target / folder).rmdir()


def _read_manifest(target: Path) -> dict[str, str]:
    try:
        return dict(json.loads((target / MANIFEST).read_bytes())["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def _pages_without_a_manifest(target: Path) -> list[str]:
    """Those with our tag, in the folders that an export fills or linked from a page there.

    So an export that is kept in a folder inside this one, such as last year's, is left alone.
    """
    folders = (*FOLDERS, "slides")
    pages = [page for name in folders for page in target.glob(f"{name}/*.html")]
    pages = list(filter(_is_our_page, pages))
    for page in pages:  # the list grows as links are found
        for link in _LINKED_PAGE.findall(page.read_text("utf-8", "replace")):
            path = (page.parent / unquote(link)).resolve()
            if path not in pages and path.is_relative_to(target) and _is_our_page(path):
                pages.append(path)
    return [page.relative_to(target).as_posix() for page in pages]


def _is_our_page(path: Path) -> bool:
    return path.suffix == ".html" and path.is_file() and GENERATOR.encode() in path.read_bytes()


def _digest(content: bytes) -> str:
    return sha256(content).hexdigest()
