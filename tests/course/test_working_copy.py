import re
import tomllib

import nbformat
import pytest

from ecgteach import EcgError, cli
from ecgteach.course.working_copy import LEDGER, copy_course


@pytest.fixture
def source(tmp_path):
    folder = tmp_path / "source" / "notebooks"
    (folder / ".ipynb_checkpoints").mkdir(parents=True)
    for name in ("a.ipynb", "b.ipynb", ".ipynb_checkpoints/a.ipynb"):
        (folder / name).write_text("first")
    return folder.parent


def test_untouched_files_follow_the_course_and_changed_ones_never_do(source, tmp_path):
    copy = tmp_path / "my cours é"
    assert copy_course(copy, source).written == ["notebooks/a.ipynb", "notebooks/b.ipynb"]
    (copy / "notebooks/a.ipynb").write_text("my work")
    assert copy_course(copy, source).kept_though_outdated == []

    for release in ("second", "third"):
        for path in (source / "notebooks").glob("*.ipynb"):
            path.write_text(release)
        assert copy_course(copy, source).kept_though_outdated == ["notebooks/a.ipynb"]
        assert (copy / "notebooks/a.ipynb").read_text() == "my work"
        assert (copy / "notebooks/b.ipynb").read_text() == release

    (copy / "notebooks/a.ipynb").unlink()
    assert copy_course(copy, source).written == ["notebooks/a.ipynb"]


@pytest.mark.parametrize("ledger", ["", "[1]", '{"files": 3}'])
def test_with_a_damaged_ledger_nothing_is_overwritten(source, tmp_path, ledger):
    copy_course(tmp_path / "copy", source)
    (tmp_path / "copy/notebooks/a.ipynb").write_text("my work")
    (tmp_path / "copy" / LEDGER).write_text(ledger)
    assert copy_course(tmp_path / "copy", source).written == []


def test_the_checkout_itself_is_left_alone_and_a_file_is_no_folder(source):
    copy_course(source, source)
    assert not (source / LEDGER).exists()
    with pytest.raises(EcgError, match="Name a folder"):
        copy_course(source / "notebooks/a.ipynb", source)


def dead_links(folder):
    pages = {path: path.read_text(encoding="utf-8") for path in folder.rglob("*.md")}
    for path in folder.rglob("*.ipynb"):
        cells = nbformat.read(path, 4).cells
        pages[path] = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    links = [(p, link) for p in pages for link in re.findall(r"\]\(([^\s:#)]+)[#)]", pages[p])]
    assert len(links) > 50
    return [(path.name, link) for path, link in links if not (path.parent / link).exists()]


def test_lab_leaves_out_the_solutions_until_it_is_asked_for_them(root, tmp_path, monkeypatch):
    flags = []
    monkeypatch.setattr("ecgteach.course.launch.open_jupyterlab", lambda _, f: flags.extend(f) or 0)
    assert cli.main(["lab", str(tmp_path)]) == 0 and (tmp_path / "solutions").is_dir()
    for words in (["--no-solutions", str(tmp_path)], [str(tmp_path)]):
        assert cli.main(["lab", *words]) == 0 and not (tmp_path / "solutions").exists()
    assert flags == [] == dead_links(tmp_path)

    assert cli.main(["lab", str(tmp_path), "--solutions"]) == 0
    for name in ("solutions/04_the_notch.ipynb", "exercises/04_the_notch.ipynb"):
        assert (tmp_path / name).read_bytes() == (root / name).read_bytes()
    (tmp_path / "solutions/04_the_notch.ipynb").write_text("my notes")
    assert cli.main(["lab", str(tmp_path), "--no-solutions"]) == 0
    assert [path.read_text() for path in tmp_path.glob("solutions/*")] == ["my notes"]
    assert cli.main(["lab", str(root), "--no-solutions"]) == 1


def test_the_folder_for_a_class_can_be_installed_and_holds_no_answer(root, tmp_path, monkeypatch):
    monkeypatch.chdir(root)
    assert cli.main(["hand-out", str(tmp_path)]) == 0 == cli.main(["hand-out", str(tmp_path)])
    assert dead_links(tmp_path) == []
    assert {"solutions", "tests", "benchmarks"}.isdisjoint(path.name for path in tmp_path.iterdir())
    assert not list(tmp_path.rglob("marking_scheme.md"))
    assert not any(b"BEGIN SOLUTION" in path.read_bytes() for path in tmp_path.rglob("*.ipynb"))
    for path in (
        root / "start.py",
        root / "requirements.txt",
        *root.glob("ecgteach/io/data/*.dat"),
    ):
        assert (tmp_path / path.relative_to(root)).read_bytes() == path.read_bytes()
    project = tomllib.loads((tmp_path / "pyproject.toml").read_text(encoding="utf-8"))
    in_a_wheel = project["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    assert "exercises" in in_a_wheel and all((tmp_path / name).exists() for name in in_a_wheel)


def test_a_hand_out_never_goes_into_a_folder_of_other_files(tmp_path):
    (tmp_path / "thesis.tex").write_text("mine")
    assert cli.main(["hand-out", str(tmp_path)]) == 1 and len(list(tmp_path.iterdir())) == 1


def test_a_working_copy_is_not_handed_out_into_itself(source, tmp_path, monkeypatch):
    """That would list the student's edits as ours, and the next `lab` would overwrite them."""
    copy_course(tmp_path / "copy", source)
    monkeypatch.chdir(tmp_path / "copy")
    (tmp_path / "copy/notebooks/a.ipynb").write_text("my work")
    assert cli.main(["hand-out", "."]) == 1
    assert copy_course(tmp_path / "copy", source).written == []
