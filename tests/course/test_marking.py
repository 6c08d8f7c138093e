"""`mark` and `totals` on a small class, and the nbgrader course. Most need the real nbgrader."""

import csv
import os
import shutil
import subprocess
import sys
import sysconfig
from importlib.util import find_spec

import nbformat
import pytest
import small_sheet
from bs4 import BeautifulSoup
from small_sheet import NAME

from benchmarks.marking import HOSTILE_TEXT, MISHAPS, Student, surprises, write_class
from ecgteach import cli

needs_nbgrader = pytest.mark.skipif(
    find_spec("nbgrader") is None, reason='needs nbgrader: pip install -e ".[marking]"'
)
RIGHT, WRONG = "2026/EE/000", "2026/EE/004"  # 7 and 3 points, before 3 for the written answer


def run(*words):
    return cli.main([str(word) for word in words])


def nbgrader(folder, *arguments):
    # As in an activated environment: nbgrader looks for `alembic` on the PATH.
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    command = [sys.executable, "-m", "nbgrader", *arguments]
    result = subprocess.run(
        command, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True
    )
    assert result.returncode == 0, result.stderr


def table(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def totals(folder):
    return {row["student"]: row["total"] for row in table(folder / "gradebook.csv")}


def enter(folder, student, question, **cells):
    """Edit marks.csv, and save it as a German Excel does."""
    rows = table(folder / "marks.csv")
    next(r for r in rows if (r["student"], r["question"]) == (student, question)).update(cells)
    with (folder / "marks.csv").open("w", encoding="cp1252", newline="") as file:
        csv.writer(file, delimiter=";").writerows([rows[0], *(row.values() for row in rows)])


@pytest.fixture(scope="module")
def whole_class(tmp_path_factory):
    folder = small_sheet.write_course(tmp_path_factory.mktemp("class"))
    expected = write_class(small_sheet.worked(), len(MISHAPS), folder)
    flags = ["--course", folder, "--class-list", folder / "class.csv", "--seconds", 5]
    assert run("mark", folder / "download.zip", folder / "marks", *flags) == 0
    return folder / "marks", expected


@pytest.fixture
def marks(whole_class, tmp_path):
    return shutil.copytree(whole_class[0], tmp_path / "marks")


@needs_nbgrader
def test_every_mishap_costs_only_what_is_wrong_and_none_is_a_silent_zero(whole_class):
    folder, expected = whole_class
    assert surprises(expected, folder / "gradebook.csv") == []
    unmarked = [row for row in table(folder / "gradebook.csv") if not row["automatic"]]
    assert [(row["total"], row["status"][:10]) for row in unmarked] == [("", "not marked")] * 3
    assert len(list(folder.glob("feedback/2026_EE_*.html"))) == len(expected)


@needs_nbgrader
def test_what_students_wrote_stays_text(marks):
    for name in ("gradebook.csv", "marks.csv"):
        rows = table(marks / name)
        assert rows[0]["name"] == "'=Zoë <b>right 0"
        assert not [cell for row in rows for cell in row.values() if cell[:1] in tuple("=+-@")]
    for name, scripts in (("written.html", 1), ("feedback/2026_EE_000.html", 0)):
        page = BeautifulSoup((marks / name).read_bytes(), "html.parser")
        assert HOSTILE_TEXT in page.get_text() and "=Zoë <b>right 0" in page.get_text()
        assert len(page("script")) == scripts and not page("b")
        assert (small_sheet.MODEL_ANSWER in page.get_text()) == (name == "written.html")


@needs_nbgrader
def test_hand_marks_give_totals_that_nbgrader_exports_too(marks, tmp_path, capsys):
    assert totals(marks)[RIGHT] == ""
    enter(marks, RIGHT, "answer-1", mark="4")
    assert run("totals", marks) == 1 and "from 0 to 3" in capsys.readouterr().err
    (marks / "marks.csv").unlink()
    assert run("totals", marks) == 0
    label = next(row["label"] for row in table(marks / "marks.csv") if row["student"] == WRONG)
    (tmp_path / "saved.csv").write_text(f'Marks of sheet 1\nlabel,mark,comment\n{label},0,"No"')
    enter(marks, RIGHT, "answer-1", mark="2,5", comment="Très <i>bien")
    assert run("totals", marks, tmp_path / "saved.csv") == 0
    enter(marks, WRONG, "run_filter", mark="1")
    assert run("totals", marks) == 0

    assert (totals(marks)[RIGHT], totals(marks)[WRONG]) == ("9.5", "4")
    feedback = (marks / "feedback/2026_EE_000.html").read_text(encoding="utf-8")
    assert "9.5 of 10" in feedback and "Très &lt;i&gt;bien" in feedback
    nbgrader(marks, "export")
    exported = {row["student_id"]: float(row["score"]) for row in table(marks / "grades.csv")}
    assert (exported[RIGHT], exported[WRONG]) == (9.5, 4)


@needs_nbgrader
def test_marking_again_keeps_a_hand_mark_unless_the_answer_has_changed(tmp_path, capsys):
    course, out = small_sheet.write_course(tmp_path / "course"), tmp_path / "out"
    student = Student(small_sheet.worked())
    (tmp_path / "in").mkdir()
    for answer, total in (("First.", ""), ("First.", "9"), ("Second.", "")):
        student.cells["answer-1"].source = answer
        nbformat.write(student.sheet, tmp_path / "in/s1.ipynb")
        assert run("mark", tmp_path / "in", out, "--course", course) == 0
        assert totals(out) == {"s1": total}
        enter(out, "s1", "answer-1", mark="2")
    assert "the answer has changed or gone: 1" in capsys.readouterr().out
    assert run("mark", tmp_path / "in", tmp_path / "in/out") == 1 == run("mark", out, course)


@pytest.fixture
def nbgrader_course(tmp_path, monkeypatch):
    monkeypatch.chdir(small_sheet.write_course(tmp_path))
    assert run("nbgrader", "my class") == 0
    return tmp_path / "my class"


@pytest.mark.parametrize("is_released", [True, False])
def test_a_changed_or_released_sheet_and_the_settings_are_kept(
    nbgrader_course, capsys, is_released
):
    source = nbgrader_course / "source" / NAME / f"{NAME}.ipynb"
    assert "Why." not in source.read_text(encoding="utf-8")
    changed = f"solutions/{NAME}.ipynb" if is_released else source
    sheet = nbformat.read(changed, 4)
    sheet.cells[0].source = "# A new title"
    nbformat.write(sheet, changed)
    if is_released:
        (nbgrader_course / "release" / NAME).mkdir(parents=True)
    (nbgrader_course / "nbgrader_config.py").write_text("# mine")
    before = {path: path.read_bytes() for path in nbgrader_course.rglob("*.*")}

    assert run("nbgrader", nbgrader_course) == 0
    assert before == {path: path.read_bytes() for path in nbgrader_course.rglob("*.*")}
    printed = capsys.readouterr().out
    assert f"Kept your source/{NAME}" in printed and "Add the settings" in printed


def test_a_file_is_no_folder(nbgrader_course, capsys):
    assert run("nbgrader", nbgrader_course / "nbgrader_config.py") == 1
    assert "a folder that you may write to" in capsys.readouterr().err


def test_without_nbgrader_marking_says_how_to_get_it(monkeypatch, capsys):
    monkeypatch.setattr("ecgteach.course.marking.gradebook.find_spec", lambda _: None)
    assert run("mark", "in", "out") == 1 and "pip install" in capsys.readouterr().err


@needs_nbgrader
def test_our_blank_sheets_are_those_that_nbgrader_would_release(root):
    from nbgrader.preprocessors import ClearSolutions

    for path in root.glob("solutions/*.ipynb"):
        released, _ = ClearSolutions().preprocess(nbformat.read(path, 4), {})
        ours = nbformat.read(root / "exercises" / path.name, 4)
        theirs = [c for c in released.cells if "explanation" not in c.metadata.get("tags", [])]
        assert [cell.source for cell in theirs] == [cell.source for cell in ours.cells]


@needs_nbgrader
def test_an_nbgrader_course_is_marked_with_the_hand_marks_that_it_has(nbgrader_course, tmp_path):
    from nbgrader.api import Gradebook

    nbgrader(nbgrader_course, "generate_assignment", NAME)
    student = Student(small_sheet.worked())
    student.wrong_answer()
    (nbgrader_course / "submitted/s1" / NAME).mkdir(parents=True)
    nbformat.write(student.sheet, nbgrader_course / "submitted/s1" / NAME / f"{NAME}.ipynb")
    nbgrader(nbgrader_course, "autograde", NAME)
    with Gradebook(f"sqlite:///{nbgrader_course / 'gradebook.db'}") as gradebook:
        gradebook.find_grade("answer-1", NAME, NAME, "s1").manual_score = 1.5
        gradebook.db.commit()
        assert gradebook.find_submission(NAME, "s1").score == 3 + 1.5

    assert run("mark", nbgrader_course, tmp_path / "out") == 0
    assert totals(tmp_path / "out") == {"s1": "4.5"}
