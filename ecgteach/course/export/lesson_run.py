"""Running one lesson for the sake of its labs. rendering.py starts this as a process of its own.

Its arguments are the notebook and a folder for the pictures. Each line that it prints is JSON:
how far it has come, a finished lab, or a failure.
"""

import ast
import json
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from IPython.core.interactiveshell import InteractiveShell
from matplotlib import pyplot as plt
from traitlets.config import Config

from ecgteach.course.export.cells import lab_places
from ecgteach.course.export.frames import sweep
from ecgteach.course.export.plotting_code import draws_a_figure
from ecgteach.course.notebook_files import COLAB_TAG, read_notebook
from ecgteach.course.offline import PHYSIONET_TAG
from ecgteach.labs import Lab, suggestions


def run(path: Path, folder: Path) -> None:
    notebook = read_notebook(path)
    labs = lab_places(notebook)
    shell = InteractiveShell.instance(config=Config({"HistoryManager": {"enabled": False}}))
    for place, cell in enumerate(notebook.cells[: labs[-1] + 1]):
        tags = cell.metadata.get("tags", [])
        if cell.cell_type != "code" or PHYSIONET_TAG in tags or COLAB_TAG in tags:
            continue
        try:
            value = _last_value(cell.source, shell)
            if place in labs and isinstance(value, Lab):
                tries = suggestions.below(notebook.cells, place)
                _tell(place=place, lab=sweep(value, tries, folder, lambda s: _tell(progress=s)))
        except Exception as error:  # a lesson's code may raise anything
            _tell(failure=f"cell {place + 1} raised {type(error).__name__}: {error}")
            if place not in labs:
                return  # the later cells would compute on the wrong values


def _last_value(source: str, shell: InteractiveShell) -> Any:
    """Run a cell. Its figures are not drawn, since the notebook has them stored."""
    body = [s for s in ast.parse(shell.transform_cell(source)).body if not draws_a_figure(s)]
    last = body[-1].value if body and isinstance(body[-1], ast.Expr) else None
    rest = ast.Module(body[:-1] if last else body, [])
    exec(compile(rest, "cell", "exec"), shell.user_ns)
    plt.close("all")
    return last and eval(compile(ast.Expression(last), "cell", "eval"), shell.user_ns)


def _tell(**news: Any) -> None:
    print(json.dumps(news), file=sys.__stdout__, flush=True)


if __name__ == "__main__":
    with redirect_stdout(sys.stderr):  # what the lesson prints is no part of the news
        run(Path(sys.argv[1]), Path(sys.argv[2]))
