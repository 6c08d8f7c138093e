"""Making the students' sheets from the worked ones, by nbgrader's rules but without needing it."""

import hashlib
import json
import re
from collections.abc import Mapping
from copy import deepcopy
from pathlib import Path

from nbformat import NotebookNode

from ecgteach._files import write_whole
from ecgteach.course.notebook_files import notebook_bytes, read_notebook
from ecgteach.course.working_copy import Changes
from ecgteach.errors import EcgError

EXPLANATION_TAG = "explanation"  # a cell that only the worked sheet has
NAVIGATION_TAG = "navigation"  # a cell of links to the lesson and to the other sheets
CODE_STUB = ("# YOUR CODE HERE", "raise NotImplementedError()")
TEXT_STUB = "YOUR ANSWER HERE"

_SOLUTION = re.compile(r"^( *)### BEGIN SOLUTION\n.*?### END SOLUTION$", re.MULTILINE | re.DOTALL)
_ANY_MARKER = re.compile(r"(BEGIN|END)\W*SOLUTION", re.IGNORECASE)
_DIGEST = "ecgteach_generated"  # in a notebook's metadata: what its cells were when we wrote it


def write_exercises(course: Path) -> Changes:
    """Bring exercises/ up to date with solutions/. A sheet that someone has worked on is kept."""
    worked = read_solutions(course)
    return write_unless_edited(
        course, {f"exercises/{name}.ipynb": blank(sheet, name) for name, sheet in worked.items()}
    )


def read_solutions(course: Path) -> dict[str, NotebookNode]:
    """Return each worked sheet by its file name, without the ending."""
    sheets = {path.stem: read_notebook(path) for path in sorted(course.glob("solutions/*.ipynb"))}
    if not sheets:
        raise EcgError("There is no solutions folder with sheets here. Go to the course's folder.")
    return sheets


def without(sheet: NotebookNode, *tags: str) -> NotebookNode:
    """Return a copy that has no outputs, and no cell with one of these tags."""
    copy = deepcopy(sheet)
    copy.cells = [
        cell for cell in copy.cells if set(tags).isdisjoint(cell.metadata.get("tags", []))
    ]
    for cell in copy.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    return copy


def blank(worked: NotebookNode, name: str) -> NotebookNode:
    """Return the sheet as a student gets it. Where an answer might leak, refuse."""
    sheet = without(worked, EXPLANATION_TAG)
    for cell in sheet.cells:
        role = cell.metadata.get("nbgrader", {})
        first_line = cell.source.partition("\n")[0]
        if role.get("solution"):
            cell.metadata["deletable"] = False
            cell.source = _stub(cell.source) if cell.cell_type == "code" else TEXT_STUB
        elif role.get("grade") or role.get("locked"):
            cell.metadata.update(deletable=False, editable=False)
        if _ANY_MARKER.search(cell.source):
            raise EcgError(
                f"In {name}, the cell that starts {first_line!r} would give its answer away. It "
                'needs "solution": true in its nbgrader metadata, and each answer between the '
                "lines ### BEGIN SOLUTION and ### END SOLUTION."
            )
    return sheet


def write_unless_edited(folder: Path, sheets: Mapping[str, NotebookNode]) -> Changes:
    """Write each sheet to its path under `folder`, unless that would lose someone's work."""
    changes = Changes()
    for name, sheet in sheets.items():
        path = folder / name
        sheet.metadata[_DIGEST] = _digest(sheet)
        content = notebook_bytes(sheet)
        if path.exists() and _is_edited(path):
            changes.kept_though_outdated.append(name)
        elif not path.exists() or path.read_bytes() != content:
            write_whole(path, content)
            changes.written.append(name)
    return changes


def _stub(source: str) -> str:
    """As in nbgrader, an answer cell without markers is an answer from top to bottom."""
    if not _ANY_MARKER.search(source):
        return "\n".join(CODE_STUB)
    return _SOLUTION.sub(lambda found: "\n".join(found[1] + line for line in CODE_STUB), source)


def _is_edited(path: Path) -> bool:
    try:
        sheet = read_notebook(path)
    except EcgError:
        return True
    return bool(sheet.metadata.get(_DIGEST) != _digest(sheet))


def _digest(sheet: NotebookNode) -> str:
    """Running a sheet does not change this. Typing in it, or changing its points, does."""
    cells = [(cell.source, cell.metadata.get("nbgrader")) for cell in sheet.cells]
    return hashlib.sha256(json.dumps(cells, sort_keys=True).encode()).hexdigest()
