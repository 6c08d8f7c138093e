"""Running a notebook and storing its outputs, in the form that reads well without a kernel."""

import hashlib
from base64 import b64decode, b64encode
from copy import deepcopy
from io import BytesIO
from pathlib import Path

import numpy as np
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from PIL import Image

from ecgteach._files import write_whole
from ecgteach.course.notebook_files import notebook_bytes, read_notebook
from ecgteach.course.offline import NOT_FOUND, PHYSIONET_TAG, SKIPPED
from ecgteach.errors import EcgError

_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
_CELL_TIMEOUT_S = 600
_PALETTE_SIZE = 256
_MOST_FILLS = 32
_SMALLEST_FILL = 0.002  # of a figure's area; a rarer colour is an edge, or a step of a gradient
_OUTPUTS_OF = "outputs_of"  # in a PhysioNet cell's metadata: a digest of the code that last ran
_METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def refresh(path: Path) -> int:
    """Store new outputs in a notebook. Return how many cells kept old ones for want of PhysioNet.

    If a cell fails, or its old outputs come from other code, the file is left as it was.
    """
    if not path.is_file():
        raise EcgError(f"{path} is missing, or is not a notebook. Check the path.")
    stored = read_notebook(path)
    notebook = deepcopy(stored)
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        timeout=_CELL_TIMEOUT_S,
        record_timing=False,
        store_widget_state=False,  # stored widget state can stop GitHub from showing the page
        coalesce_streams=True,
        resources={"metadata": {"path": path.parent}},
    )
    try:
        client.execute()
    except CellExecutionError as error:
        raise EcgError(
            f"A cell of {path.name} raised {error.ename}: {error.evalue}. "
            "Run the notebook in JupyterLab and mend that cell."
        ) from error
    except (CellTimeoutError, DeadKernelError) as error:
        raise EcgError(
            f"A cell of {path.name} crashed Python or ran for over {_CELL_TIMEOUT_S} s. "
            "Run the notebook in JupyterLab and mend that cell."
        ) from error

    skipped = 0
    for cell, old in zip(notebook.cells, stored.cells, strict=True):
        if excuse := _why_skipped(cell):
            if not _may_keep_outputs(old, excuse):
                raise EcgError(
                    f"A PhysioNet cell of {path.name} did not run, and has no outputs from its "
                    f"present code. {excuse} Nothing was stored."
                )
            cell.outputs = old.outputs
            skipped += 1
        elif cell.cell_type == "code":
            cell.outputs = [_for_storage(out) for out in cell.outputs if not _is_progress_bar(out)]
            if PHYSIONET_TAG in cell.metadata.get("tags", []):
                cell.metadata[_OUTPUTS_OF] = _digest(cell)
        _add_alternative_text(cell)
    notebook.metadata.pop("widgets", None)
    notebook.metadata.update(_METADATA)
    write_whole(path, notebook_bytes(notebook))
    return skipped


def _why_skipped(cell: NotebookNode) -> str:
    printed = "".join(output.get("text", "") for output in cell.get("outputs", []))
    return printed.partition(SKIPPED)[2].strip()


def _may_keep_outputs(stored: NotebookNode, excuse: str) -> bool:
    if _OUTPUTS_OF in stored.metadata:
        return bool(stored.outputs) and stored.metadata[_OUTPUTS_OF] == _digest(stored)
    # A notebook from before the digests is trusted, unless the source says that a name is wrong.
    return bool(stored.outputs) and NOT_FOUND not in excuse


def _digest(cell: NotebookNode) -> str:
    return hashlib.sha256(cell.source.encode()).hexdigest()[:16]


def _add_alternative_text(cell: NotebookNode) -> None:
    """Copy it from the cell's metadata to where nbconvert and other tools look for it."""
    pictures = [out for out in cell.get("outputs", []) if "image/png" in out.get("data", {})]
    for picture, figure in zip(pictures, cell.metadata.get("figures", []), strict=False):
        picture.metadata.setdefault("image/png", {})["alt"] = figure.get("alt", "")


def _is_progress_bar(output: NotebookNode) -> bool:
    data = output.get("data", {})
    return _WIDGET_VIEW in data and "B/s]" in data.get("text/plain", "")


def _for_storage(output: NotebookNode) -> NotebookNode:
    data = output.get("data", {})
    # Without its kernel a widget shows "model not found". A lab's still picture takes its place.
    data.pop(_WIDGET_VIEW, None)
    if "image/png" in data:
        data["image/png"] = b64encode(_with_palette(b64decode(data["image/png"]))).decode()
    return output


def _with_palette(png: bytes) -> bytes:
    """A figure has few colours, and a palette makes its file about a third of the size.

    Pillow spreads its palette evenly over the colours, however few pixels each has, and so would
    turn a faint tint grey. The colours that fill an area therefore get entries of their own.
    """
    picture = Image.open(BytesIO(png)).convert("RGBA")
    opaque = Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture).convert("RGB")
    colours = np.asarray(opaque) @ np.array([1 << 16, 1 << 8, 1])  # each pixel as 0xRRGGBB
    distinct, counts = np.unique(colours, return_counts=True)
    commonest = np.argsort(counts)[-_MOST_FILLS:]
    fills = distinct[commonest[counts[commonest] >= _SMALLEST_FILL * colours.size]].tolist()
    indexed = opaque.quantize(_PALETTE_SIZE - len(fills), Image.Quantize.MAXCOVERAGE)
    entries, palette = np.array(indexed), indexed.getpalette() or []
    for fill in fills:
        entries[colours == fill] = len(palette) // 3
        palette.extend(fill.to_bytes(3))
    stored, smaller = Image.fromarray(entries), BytesIO()
    stored.putpalette(palette)
    stored.save(smaller, "png", optimize=True)
    return smaller.getvalue()
