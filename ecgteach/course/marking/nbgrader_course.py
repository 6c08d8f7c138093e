"""Laying the sheets out as an nbgrader course: one assignment for each sheet."""

from pathlib import Path

from nbformat import NotebookNode

from ecgteach._files import write_whole
from ecgteach.course.blank_sheets import (
    EXPLANATION_TAG,
    NAVIGATION_TAG,
    blank,
    read_solutions,
    without,
    write_unless_edited,
)
from ecgteach.course.notebook_files import read_notebook
from ecgteach.course.working_copy import Changes

CONFIG = "nbgrader_config.py"

_SETTINGS = """\
import secrets

c = get_config()  # noqa: F821
c.CourseDirectory.course_id = "ecgteach"

# A check cell that a student has deleted is put back.
c.OverwriteCells.add_missing_cells = True
# A cell that is skipped raises nothing, and so would get its points. Let no tag skip one.
c.Execute.skip_cells_with_tag = secrets.token_hex()
# Seconds for one cell. The first import of SciPy can be slow on a busy server.
c.Execute.timeout = 120
"""


def lay_out(course: Path, target: Path) -> Changes:
    """Write source/ and the settings into `target`. A changed or released sheet is kept."""
    sources: dict[str, NotebookNode] = {}
    in_use: dict[str, NotebookNode] = {}
    for name, worked in read_solutions(course).items():
        blank(worked, name)  # refuses a sheet whose answers would be handed out
        path = f"source/{name}/{name}.ipynb"
        sheet = without(worked, EXPLANATION_TAG, NAVIGATION_TAG)  # a sheet goes out on its own
        # Students may be working on a sheet that was released, and it must be marked as it was.
        is_released = (target / "release" / name).exists() and (target / path).exists()
        (in_use if is_released else sources)[path] = sheet
    changes = write_unless_edited(target, sources)
    for path, sheet in in_use.items():
        if _text(read_notebook(target / path)) != _text(sheet):
            changes.kept_though_outdated.append(path)
    if not (target / CONFIG).exists():
        write_whole(target / CONFIG, _SETTINGS.encode())
        changes.written.append(CONFIG)
    return changes


def _text(sheet: NotebookNode) -> list[str]:
    return [cell.source for cell in sheet.cells]


def is_guarded(target: Path) -> bool:
    """Return whether the settings, which may be the lecturer's own, stop a skipped check."""
    return b"skip_cells_with_tag" in (target / CONFIG).read_bytes()
