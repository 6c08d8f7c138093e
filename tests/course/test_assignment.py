"""The assessed assignment: it can be answered, it gives nothing away, and it stays the same."""

import csv
import hashlib
import os

import nbformat
import numpy as np
import pytest
from scipy import signal

import ecgteach
from ecgteach import cli, diagnosis, filters, peaks, spectra, wavelets, waves
from ecgteach.course.assignment.questions import QUESTIONS
from ecgteach.course.assignment.recording import RHYTHMS, TERRITORIES, make_case

SECRET = hashlib.sha256(b"for tests only").digest()
CLASS_SIZE = int(os.environ.get("ECGTEACH_TEST_STUDENTS", 24))
WALLS = {"anterior": ["V2", "V3"], "inferior": ["III", "aVF"], "lateral": ["V5", "V6"]}


def answer(path):
    """Answer from the file alone, with the methods of the lessons."""
    record = ecgteach.load(path)
    x, fs = record.lead("II"), record.fs
    f, power = spectra.power_density(x, fs, window_s=30)
    hum_hz = f[f > 45][np.argmax(power[f > 45])]
    hum = x - filters.notch(x, fs, hum_hz, zero_phase=True)
    r = peaks.detect(filters.clean(x, fs), fs)
    rhythm = diagnosis.rhythm(r, fs)
    rr_s = np.diff(r) / fs
    # Premature beats disturb a quarter of the intervals, and pauses an eighth.
    if np.mean(abs(rr_s / np.median(rr_s) - 1) > 0.08) > 0.35:
        name = "atrial fibrillation"
    elif rhythm.premature.any():
        name = "premature beats"
    else:
        name = "pauses" if rhythm.pause.any() else "sinus"
    j_mv = waves.amplitudes(waves.median_beat(record, r)).j_mv
    return {
        "hum_hz": hum_hz,
        "hum_mv": np.sqrt(2) * hum.std(),
        "noise_sd_mv": wavelets.estimate_noise_sd(x - hum),
        "heart_rate_bpm": rhythm.heart_rate_bpm,
        "longest_rr_s": rr_s.max(),
        "rhythm": name,
        "st_elevation_mv": j_mv.max(),
        "territory": max(WALLS, key=lambda wall: j_mv[WALLS[wall]].mean()),
    }


def run(folder, ids, *flags):
    (folder / "ids.txt").write_text(ids, encoding="utf-8")
    return cli.main(["assignment", str(folder / "ids.txt"), str(folder / "out"), *map(str, flags)])


def key_of(folder):
    with (folder / "out/private/key.csv").open() as file:
        return list(csv.DictReader(file))


def is_right(given, row):
    if row["tolerance"]:
        return abs(given - float(row["answer"])) <= float(row["tolerance"])
    return given == row["answer"]


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    folder, ids = tmp_path_factory.mktemp("class"), [f"s{n:04}" for n in range(CLASS_SIZE)]
    (folder / "secret").write_text(SECRET.hex())
    assert run(folder, "\n".join(ids), "--secret-file", folder / "secret") == 0
    return folder, {id: answer(folder / "out/hand-out" / id / "recording.csv") for id in ids}


def test_the_methods_of_the_course_earn_every_point(marked):
    folder, answers = marked
    key = key_of(folder)
    assert len(key) == CLASS_SIZE * len(QUESTIONS)
    assert {*RHYTHMS, *TERRITORIES} <= {row["answer"] for row in key}
    given = [(answers[row["student"]][row["question"]], row) for row in key]
    assert [pair for pair in given if not is_right(*pair)] == []


def test_the_written_question_has_a_difference_to_explain(marked):
    folder, answers = marked
    changes_mv = []
    for student in answers:
        record = ecgteach.load(folder / "out/hand-out" / student / "recording.csv")
        b, a = signal.butter(1, 0.5, "highpass", fs=record.fs)
        one_way = ecgteach.Record(signal.lfilter(b, a, record.signal, 0), record.fs, record.leads)
        r = peaks.detect(filters.clean(record.lead("II"), record.fs), record.fs)
        j_mv = waves.amplitudes(waves.median_beat(one_way, r)).j_mv
        changes_mv.append(j_mv.max() - answers[student]["st_elevation_mv"])
    assert np.median(np.abs(changes_mv)) > 0.03, changes_mv


def test_copying_a_neighbour_earns_little(marked):
    folder, answers = marked
    earned = [
        int(row["points"]) * is_right(theirs[row["question"]], row)
        for row in key_of(folder)
        for neighbour, theirs in answers.items()
        if neighbour != row["student"]
    ]
    assert np.mean(earned) < 0.2 * np.mean([question.points for question in QUESTIONS])


def test_only_the_samples_differ_between_the_files_that_are_handed_out(marked):
    folders = [path for path in (marked[0] / "out/hand-out").iterdir() if path.is_dir()]
    assert {p.name for f in folders for p in f.iterdir()} == {"assignment.ipynb", "recording.csv"}
    assert len({(f / "assignment.ipynb").read_bytes() for f in folders}) == 1
    tables = {(f / "recording.csv").read_bytes() for f in folders}
    assert len(tables) == CLASS_SIZE
    assert len({table.translate(None, b"-0123456789") for table in tables}) == 1


def test_the_blank_notebook_runs_and_asks_every_question(marked, monkeypatch):
    monkeypatch.chdir(marked[0] / "out/hand-out/s0000")
    notebook, names = nbformat.read("assignment.ipynb", 4), {}
    nbformat.validate(notebook)
    exec("\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code"), names)
    assert all(names[question.name] is ... for question in QUESTIONS)
    assert names["record"].signal.shape == (15_000, 12) and names["record"].calibrated


def test_the_same_inputs_give_the_same_recordings_in_every_release():
    """If this fails, restore the old behaviour: a lecturer's secret must keep its meaning."""
    cases = [make_case(SECRET, f"s{n:04}") for n in range(8)]
    assert {case.truth["rhythm"] for case in cases} == set(RHYTHMS)
    digest = hashlib.sha256(b"".join(case.csv for case in cases)).hexdigest()
    assert digest == "db2cbae92bcc9f123086a7d5e1b533d0259ff0cf5c9bf20418671a59e4558633"


def test_one_bit_of_the_secret_changes_every_number():
    ours, other = (make_case(SECRET[:-1] + last, "a").truth for last in (b"\0", b"\1"))
    assert all(ours[q.name] != other[q.name] for q in QUESTIONS if q.tolerance)


def test_a_secret_is_made_once_and_a_late_student_changes_nothing_for_the_rest(tmp_path, capsys):
    assert run(tmp_path, "\ufeffAda\r\n\r\n") == 0
    before, first_key = contents(tmp_path / "out/hand-out"), key_of(tmp_path)
    assert run(tmp_path, "late@example.org") == 0 == run(tmp_path, "ada")
    assert before.items() < contents(tmp_path / "out/hand-out").items()
    assert key_of(tmp_path)[:8] == first_key and len(key_of(tmp_path)) == 16
    secret = tmp_path / "out/private/secret.txt"
    assert secret.read_text().strip() not in capsys.readouterr().out
    assert os.name == "nt" or secret.parent.stat().st_mode & 0o077 == 0

    for name, flags in {"again": ["--secret-file", secret], "next year": []}.items():
        (tmp_path / name).mkdir()
        assert run(tmp_path / name, "Ada", *flags) == 0
        assert (contents(tmp_path / name / "out/hand-out") == before) == (name == "again")


def test_another_secret_or_a_lost_one_never_spoils_the_key(tmp_path, capsys):
    assert run(tmp_path, "ada") == 0
    key = key_of(tmp_path)
    (tmp_path / "other").write_text(SECRET.hex())
    assert run(tmp_path, "bob", "--secret-file", tmp_path / "other") == 1
    (tmp_path / "out/private/secret.txt").unlink()
    assert run(tmp_path, "bob") == 1
    assert key_of(tmp_path) == key and "is missing" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("ids", "secret", "cause"),
    [
        ("ada", "correct horse battery staple", "could be guessed"),
        ("ada", "0123456789abcdef" * 4, "could be guessed"),
        ("ada", None, "Cannot read the secret"),
        ("ada\nADA", SECRET.hex(), "twice"),
        ("ada\n../bob", SECRET.hex(), "Line 2"),
        ("id,name", SECRET.hex(), "Line 1"),
        ("\n", SECRET.hex(), "no IDs"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(tmp_path, capsys, ids, secret, cause):
    if secret:
        (tmp_path / "secret").write_text(secret)
    assert run(tmp_path, ids, "--secret-file", tmp_path / "secret") == 1
    assert cause in capsys.readouterr().err and not (tmp_path / "out").exists()
