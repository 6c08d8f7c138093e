"""Reading a student's notebook, however it has been edited. Nothing here runs its code."""

import ast
import hashlib
import json
import re
import warnings
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from IPython.core.inputtransformer2 import TransformerManager

from ecgteach.course.blank_sheets import EXPLANATION_TAG, NAVIGATION_TAG, TEXT_STUB
from ecgteach.io.decoding import decode

_MAGIC_ROUND_CODE = re.compile(r"^( *)%%(?:time|capture|prun)\b.*|^( *)%time +", re.MULTILINE)
_NO_ANSWER = {EXPLANATION_TAG, NAVIGATION_TAG}  # tags of the sheet's own cells
_BASE64 = re.compile(r"[A-Za-z0-9+/=]+")


@dataclass(frozen=True)
class Cell:
    """`role` is its nbgrader metadata. In a student's notebook that proves nothing."""

    is_code: bool
    source: str
    role: dict[str, Any]
    tags: tuple[str, ...]
    pictures: tuple[str, ...]  # PNG, in base64

    @property
    def first_line(self) -> str:
        return self.source.strip().partition("\n")[0].strip()


@dataclass(frozen=True)
class Notebook:
    cells: tuple[Cell, ...]
    metadata: dict[str, Any]

    @property
    def code(self) -> str:
        return "\n".join(cell.source for cell in self.cells if cell.is_code)


def parse(content: bytes) -> Notebook | None:
    """Return None unless this is a notebook. nbformat would refuse some that Jupyter opens."""
    try:
        stored = json.loads(decode(content))
        return Notebook(tuple(map(_cell, stored["cells"])), dict(stored.get("metadata") or {}))
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None


def _cell(stored: dict[str, Any]) -> Cell:
    metadata = stored.get("metadata") or {}
    shown = [output.get("data", {}) for output in stored.get("outputs") or []]
    shown += (stored.get("attachments") or {}).values()
    pictures = ("".join("".join(data.get("image/png", "")).split()) for data in shown)
    return Cell(
        stored["cell_type"] == "code",
        "".join(stored.get("source") or "").replace("\r\n", "\n"),
        dict(metadata.get("nbgrader") or {}),
        tuple(map(str, metadata.get("tags") or ())),
        tuple(filter(_BASE64.fullmatch, pictures)),
    )


def as_python(source: str) -> tuple[str, list[ast.stmt]]:
    """Return a cell as plain Python, and its statements. Raise SyntaxError if it has none.

    Magics and shell commands become calls of `get_ipython`, which fail harmlessly when marked.
    """
    try:
        with warnings.catch_warnings(action="ignore"):
            python = TransformerManager().transform_cell(_MAGIC_ROUND_CODE.sub(r"\1\2", source))
            return python, ast.parse(python).body
    except (ValueError, RuntimeError, MemoryError) as error:
        raise SyntaxError(str(error)) from error


def functions(notebook: Notebook) -> Iterator[ast.FunctionDef]:
    for cell in notebook.cells:
        with suppress(SyntaxError):
            statements = as_python(cell.source)[1] if cell.is_code and "def " in cell.source else []
            yield from (each for each in statements if isinstance(each, ast.FunctionDef))


def fingerprint(content: str | ast.FunctionDef) -> str:
    """Return a short digest that spacing does not change, nor a function's comments."""
    if isinstance(content, ast.FunctionDef):
        body = content.body[ast.get_docstring(content) is not None :]
        content = re.sub(r"[()]", "", " ".join(map(ast.unparse, body)))  # these vary with Python
    return hashlib.sha256("".join(content.split()).encode(errors="replace")).hexdigest()[:10]


def section(notebook: Notebook, question: str, name: str, landmarks: Collection[str]) -> list[Cell]:
    """Return the cells that answer a written question: its own, and those added after the question.

    `landmarks` are fingerprints of the first lines of the sheet's own text.
    """
    heading, cells, is_inside = question.strip().partition("\n")[0].strip(), [], False
    for cell in notebook.cells:
        is_ours = not cell.is_code and fingerprint(cell.first_line) in landmarks
        if cell.role.get("grade_id") == name:
            cells.append(cell)
            is_inside = True
        elif not cell.is_code and cell.first_line == heading:
            cells.append(cell)  # some students answer in the question's cell
            is_inside = True
        elif is_ours:
            is_inside = is_inside and not cell.first_line.startswith("#")
        elif is_inside and not cell.role.get("grade_id") and _NO_ANSWER.isdisjoint(cell.tags):
            cells.append(cell)
    return cells


def own_words(cells: list[Cell], question: str) -> str:
    """Return what the student wrote in these cells. A code cell counts if it is all comment."""
    given = {line.strip() for line in question.splitlines()} - {""}
    texts = []
    for cell in cells:
        lines = [line for line in cell.source.splitlines() if line.strip() not in given]
        is_comment = all(line.lstrip().startswith("#") for line in lines if line.strip())
        if not cell.is_code or is_comment or cell.role.get("grade_id"):
            texts.append("\n".join(lines).replace(TEXT_STUB, "").strip())
    return "\n\n".join(filter(None, dict.fromkeys(texts)))
