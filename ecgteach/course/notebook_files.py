"""Reading a notebook, and the bytes that it is stored as."""

from pathlib import Path

import nbformat
from nbformat import NotebookNode

from ecgteach.errors import EcgError

COLAB_TAG = "colab"  # the cell that installs the package on Colab, and is no part of the lesson


def read_notebook(path: Path) -> NotebookNode:
    try:
        return nbformat.read(path, as_version=4)
    except (OSError, ValueError, AttributeError, nbformat.ValidationError) as error:
        raise EcgError(f"{path} cannot be read as a notebook. Mend or remove it.") from error


def notebook_bytes(notebook: NotebookNode) -> bytes:
    """UTF-8 with Unix line ends on every system, so that two copies can be compared."""
    return nbformat.writes(notebook).encode() + b"\n"
