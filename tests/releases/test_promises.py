"""Programs, notebooks and stored files from a release keep working.

Each folder here was written by that release, with tests/release_snapshot.py. Never edit one.
"""

import hashlib
import json
import re
import shutil
from pathlib import Path

import nbformat
import pytest
import release_snapshot
from nbclient import NotebookClient

import ecgteach
from ecgteach import cli
from ecgteach.course.working_copy import LEDGER, copy_course

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.json"))
BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def stored(release, name):
    return json.loads((release / f"{name}.json").read_bytes())


def every_notebook(folder):
    cases = [
        pytest.param(cells, id=f"{release.name}-{name}")
        for release in RELEASES
        for name, cells in stored(release, folder).items()
    ]
    return pytest.mark.parametrize("cells", cases)


def breaks(then, now):
    """List the calls that worked with the parameters `then`, and would not with those of `now`."""
    kinds, optional = {name: kind for name, kind, _ in now}, {name for name, _, o in now if o}
    placed_then, placed_now = ([p[0] for p in ps if p[1] in BY_POSITION] for ps in (then, now))
    required_then = {name for name, _, has_default in then if not has_default}
    return [
        *(f"{name} is gone" for name, _, _ in then if name not in kinds),
        *(["the order has changed"] if placed_now[: len(placed_then)] != placed_then else []),
        *(
            f"{name} is now required"
            for name, kind in kinds.items()
            if name not in optional | required_then and not kind.startswith("VAR_")
        ),
    ]


@pytest.mark.parametrize(
    ("now", "complaint"),
    [
        (lambda x, fs, level=3, extra=0: 0, []),
        (lambda x, fs: 0, ["level is gone", "the order has changed"]),
        (lambda fs, x, level=3: 0, ["the order has changed"]),
        (lambda x, fs, *, level=3: 0, ["the order has changed"]),
        (lambda x, fs, level: 0, ["level is now required"]),
        (lambda x, fs, level=3, *, unit: 0, ["unit is now required"]),
    ],
)
def test_a_broken_signature_is_noticed(now, complaint):
    then = release_snapshot.describe(lambda x, fs, level=3: 0)
    assert breaks(then["parameters"], release_snapshot.describe(now)["parameters"]) == complaint


@every_release
def test_public_names_keep_their_arguments_and_choices(release):
    today, problems = release_snapshot.public_names(), []
    for name, then in stored(release, "names").items():
        if name not in today:
            problems.append(f"{name} is gone")
        elif then is not None:
            ((aspect, promised),) = then.items()
            now = release_snapshot.describe(today[name])[aspect]
            lost = breaks(promised, now) if aspect == "parameters" else set(promised) - set(now)
            problems += [f"{name}: {each}" for each in lost]
    assert not problems


@every_release
def test_commands_keep_their_flags(release):
    today = release_snapshot.commands()
    for name, then in stored(release, "commands").items():
        assert set(then["flags"]) <= set(today[name]["flags"]), name
        assert today[name]["words"][: len(then["words"])] == then["words"], name


@every_release
def test_json_keeps_its_keys_and_the_table_of_beats_its_columns(release):
    then, now = stored(release, "outputs"), release_snapshot.outputs()
    assert then["json"].items() <= now["json"].items()
    for part in ("finding", "intervals", "checks", "settings"):
        assert set(then[part]) <= set(now[part]), part
    assert now["beats"][: len(then["beats"])] == then["beats"]


def printed_by(cells, folder):
    """Run the cells in a kernel. One that raises fails the test."""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": folder}}).execute()
    return "".join(output.get("text", "") for cell in notebook.cells for output in cell.outputs)


class TestLessons:  # a class of its own runs beside the sheets, on another core
    @every_notebook("notebooks")
    def test_a_released_lesson_runs_and_its_comparisons_hold(self, cells, tmp_path):
        assert not re.search(r"(?i)(match|same|exactly).*: False", printed_by(cells, tmp_path))


class TestSheets:
    @every_notebook("solutions")
    def test_a_released_worked_sheet_is_still_all_right(self, cells, tmp_path):
        printed = printed_by(cells, tmp_path)
        tasks = sum("sheet.check(" in cell for cell in cells)
        assert f"{tasks} of {tasks} coding tasks are right." in printed
        assert "✗" not in printed and "○" not in printed


@every_release
def test_a_working_copy_is_brought_up_to_date_and_the_students_work_is_kept(
    release, root, tmp_path
):
    copy = Path(shutil.copytree(release / "working_copy", tmp_path / "copy"))
    edited, *untouched = sorted(json.loads((copy / LEDGER).read_bytes())["files"], reverse=True)
    work = (copy / edited).read_bytes().replace(b"raise NotImplementedError()", b"return 1")
    assert work != (copy / edited).read_bytes()
    (copy / edited).write_bytes(work)
    (copy / "my notes.md").write_text("mine")

    copy_course(copy)
    assert (copy / edited).read_bytes() == work and (copy / "my notes.md").read_text() == "mine"
    for name in (*untouched, "notebooks/00_start_here.ipynb"):
        assert (copy / name).read_bytes() == (root / name).read_bytes()


@every_release
@pytest.mark.parametrize("used_as", ["the cache", "a class's offline copy"])
def test_a_cache_opens_with_no_internet(release, used_as, tmp_path, monkeypatch):
    old = str(shutil.copytree(release / "cache", tmp_path / "old"))
    cache, source = (old, "off") if used_as == "the cache" else (str(tmp_path / "new"), old)
    monkeypatch.setenv("ECGTEACH_CACHE", cache)
    monkeypatch.setenv("ECGTEACH_PHYSIONET", source)
    for name, then in stored(release, "outputs")["cache"].items():
        record = ecgteach.physionet(name)
        assert record.signal.sum() == pytest.approx(then["sum_mv"], abs=1e-3)
        assert record.beats.tolist() == then["beats"]


@every_release
def test_an_assignments_secret_gives_the_same_recording_and_answers(release, tmp_path):
    shutil.copytree(release / "assignment", tmp_path / "private")
    (tmp_path / "ids.txt").write_text("s1\nlate\n")
    assert cli.main(["assignment", str(tmp_path / "ids.txt"), str(tmp_path)]) == 0
    for name, digest in stored(release, "outputs")["hand-out"].items():
        assert hashlib.sha256((tmp_path / "hand-out/s1" / name).read_bytes()).hexdigest() == digest
    then, now = (
        set((folder / "key.csv").read_text().splitlines())
        for folder in (release / "assignment", tmp_path / "private")
    )
    assert then < now
