"""Whose file is which, in what the learning platforms hand over."""

import pytest

from benchmarks.marking import zipped
from ecgteach import EcgError
from ecgteach.course.class_list import Student
from ecgteach.course.marking import roll
from ecgteach.course.marking.submissions import Sender, collect

NOTEBOOK = b'{"cells": [{"cell_type": "code", "source": ["1"]}]}'
TIME = "attempt_2026-01-30-15-00-00"


@pytest.mark.parametrize("as_zip", [True, False])
@pytest.mark.parametrize(
    ("names", "ids"),
    [
        (["Ann Lee_71_assignsubmission_file_/a.ipynb", "Bo_72_assignsubmission_file_a"], "71 72"),
        (["leeann_4711_90210_a (1).ipynb", "ngbo_LATE_4712_90211_2024_555_a.ipynb"], "4711 4712"),
        (["LATE_anon_x7Kp2_90210_a.ipynb", "anon_y8Lq3_90211_a.ipynb"], "anon_x7Kp2 anon_y8Lq3"),
        ([f"Sheet_4_a_lee_{TIME}_a.ipynb", f"Sheet_4_b_lee_{TIME}_a.ipynb"], "a_lee b_lee"),
        ([f"Sheet 4_alee_{TIME}_a.ipynb"], "alee"),
        (["all/week 4/s1/04/a.ipynb", "all/week 4/s2/run_100_200_a.ipynb"], "s1 s2"),
        (["s1/a.ipynb"], "s1"),
        (["s.1.ipynb", "sheet_04_2023001_s2.ipynb.json"], "s.1 sheet_04_2023001_s2"),
    ],
)
def test_each_notebook_has_its_sender(tmp_path, names, ids, as_zip):
    clutter = ["__MACOSX/s1/._a.ipynb", "s1/.ipynb_checkpoints/a.ipynb"]
    files, source = dict.fromkeys(names + clutter[: 1 + as_zip], NOTEBOOK), tmp_path / "download"
    if as_zip:
        source.write_bytes(zipped(files))
    for name in [] if as_zip else files:
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        (source / name).write_bytes(NOTEBOOK)
    found = collect(source)
    assert sorted(file.sender.id for file in found) == ids.split()
    assert all(file.notebook.code == "1" for file in found)


def test_a_bad_zip_is_one_students_problem_and_nothing_is_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr("ecgteach.course.marking.submissions._MOST_BYTES", 10_000)
    files = {
        "s1.zip": zipped({"../../a.ipynb": NOTEBOOK}),
        "s2.zip": zipped({"a.ipynb": NOTEBOOK})[:60],
        "s3.zip": zipped({"a.ipynb": b" " * 100_000}),
        "s4.zip": zipped({}),
    }
    (tmp_path / "all.zip").write_bytes(zipped(files))
    good, *bad = collect(tmp_path / "all.zip")
    assert good.path == "s1.zip/a.ipynb" and good.notebook
    assert all(word in f.problem for word, f in zip(("damaged", "much", "empty"), bad, strict=True))
    assert [path.name for path in tmp_path.iterdir()] == ["all.zip"]


def test_a_damaged_download_is_refused_by_name(tmp_path):
    content = zipped({"s1.ipynb": NOTEBOOK, "s2.ipynb": NOTEBOOK})
    before, _, after = content.rpartition(b"PK\x01\x02")  # the last entry of its directory
    (tmp_path / "all.zip").write_bytes(before + b"????" + after)
    with pytest.raises(EcgError, match=r"all\.zip is damaged"):
        collect(tmp_path / "all.zip")


def test_a_sender_is_matched_only_beyond_doubt():
    students = [
        Student("2023/CS/041", "Müller, Zoë", ("zm1@example.org",)),
        Student("71", "Bo Ng"),
        Student("s3", "Ann Lee"),
        Student("s4", "Ann Lee"),
    ]
    expected = {
        Sender("9", "Zoe Müller", "Moodle"): "2023/CS/041",
        Sender("4711", "müllerzoë", "Canvas"): "2023/CS/041",
        Sender("ZM1", "", "Blackboard"): "2023/CS/041",
        Sender("sheet 4 2023_cs_041"): "2023/CS/041",
        Sender("S3"): "s3",
        Sender("71", "Ann Lee", "Moodle"): None,  # neither Bo's ID nor one Ann
        Sender("801", "ngbo", "Canvas"): None,  # namesakes, of whom one is listed
        Sender("802", "ngbo", "Canvas"): None,
    }
    matched = {sender: student.id for sender, student in roll.match(expected, students).items()}
    assert matched == {sender: id for sender, id in expected.items() if id}
