"""`refresh` never stores old outputs under new code. The cells run here, in place of a kernel."""

from base64 import b64decode, b64encode
from contextlib import redirect_stdout
from io import BytesIO, StringIO

import nbformat
import numpy as np
import pytest
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat.v4 import new_code_cell, new_notebook, new_output
from PIL import Image

import ecgteach
from ecgteach import cli

CELL = "with ecgteach.needs_physionet():\n    print(ecgteach.physionet({!r}).fs)"


@pytest.fixture
def lesson(root, tmp_path, monkeypatch):
    """A lesson whose PhysioNet cell has been refreshed from a class's folder."""

    def execute(client):
        for cell in client.nb.cells:
            with redirect_stdout(StringIO()) as printed:
                exec(cell.source, {"ecgteach": ecgteach})
            cell.outputs = [new_output("stream", text=printed.getvalue())]

    monkeypatch.setattr("nbclient.NotebookClient.execute", execute)
    monkeypatch.setenv("ECGTEACH_PHYSIONET", str(root / "tests/releases/1700114/cache"))
    monkeypatch.setenv("ECGTEACH_CACHE", str(tmp_path / "first cache"))
    path = tmp_path / "lesson.ipynb"
    cell = new_code_cell(CELL.format("mitdb/100"), metadata={"tags": ["physionet"]})
    nbformat.write(new_notebook(cells=[cell]), path)
    assert cli.main(["refresh", str(path)]) == 0
    monkeypatch.setenv("ECGTEACH_CACHE", str(tmp_path / "empty cache"))
    return path


@pytest.mark.parametrize(
    ("record", "offline", "has_digest", "status"),
    [
        ("mitdb/100", True, True, 0),
        ("mitdb/100", True, False, 0),
        ("mitdb/999", True, True, 1),
        ("mitdb/999", False, True, 1),
        ("mitdb/999", False, False, 1),
    ],
)
def test_old_outputs_are_kept_only_under_the_code_that_made_them(
    lesson, monkeypatch, capsys, record, offline, has_digest, status
):
    notebook = nbformat.read(lesson, 4)
    notebook.cells[0].source = CELL.format(record)
    if not has_digest:
        del notebook.cells[0].metadata["outputs_of"]
    nbformat.write(notebook, lesson)
    before = lesson.read_bytes()
    if offline:
        monkeypatch.setenv("ECGTEACH_PHYSIONET", "off")

    assert cli.main(["refresh", str(lesson)]) == status
    assert lesson.read_bytes() == before and b"360" in before
    assert ("does not hold mitdb/1.0.0/999" in capsys.readouterr().err) == (not offline)


@pytest.mark.parametrize("error", [DeadKernelError, CellTimeoutError])
def test_a_lost_kernel_is_one_line(lesson, monkeypatch, capsys, error):
    def execute(client):
        raise error("lost")

    monkeypatch.setattr("nbclient.NotebookClient.execute", execute)
    assert cli.main(["refresh", str(lesson)]) == 1
    assert "crashed Python or ran for over" in capsys.readouterr().err


def test_a_faint_tint_keeps_its_colour_in_a_figure_of_many(lesson, monkeypatch):
    pixels = np.random.default_rng(0).integers(0, 256, (60, 60, 3), dtype=np.uint8)
    pixels[:20], pixels[20:40] = (255, 255, 255), (240, 247, 251)
    Image.fromarray(pixels).save(png := BytesIO(), "png")

    def execute(client):
        data = {"image/png": b64encode(png.getvalue()).decode()}
        client.nb.cells[0].outputs = [new_output("display_data", data)]

    monkeypatch.setattr("nbclient.NotebookClient.execute", execute)
    assert cli.main(["refresh", str(lesson)]) == 0
    (output,) = nbformat.read(lesson, 4).cells[0].outputs
    stored = Image.open(BytesIO(b64decode(output.data["image/png"])))
    errors = abs(np.asarray(stored.convert("RGB"), dtype=int) - pixels)
    assert stored.mode == "P" and errors[:40].max() == 0 and errors.max() < 50
