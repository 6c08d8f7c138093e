"""`columns`, `time` and `leads` overrule the guesses, in `load`, the command and the chooser."""

import json
import os

import edfio
import numpy as np
import pytest
from scipy.io import savemat

import ecgteach
from ecgteach import EcgError, cli, load
from ecgteach.record import STANDARD_LEADS


@pytest.fixture
def table(save, mv):
    """The ECG hides under a wrong heading, and the clock that looks best is the wrong one."""
    rows = [f"{n / 100},{n * 4},{value},{-value}" for n, value in enumerate(mv)]
    return save(["time (s),ticks,pulse (mV),Lead II (mV)", *rows])


@pytest.mark.parametrize("columns", [3, "3", [3], np.array([3]), "pulse", ["PULSE (mV)"]])
@pytest.mark.parametrize("time", [2, "ticks"])
def test_columns_and_time_by_number_or_heading(table, mv, columns, time):
    record = load(table, columns=columns, time=time)
    assert (record.fs, record.calibrated) == (250, True)
    np.testing.assert_allclose(record.signal, mv[:, None])


@pytest.mark.parametrize("columns", ["4-3", "II, pulse", (4, "pulse")])
def test_leads_follow_the_order_of_columns(table, mv, columns):
    record = load(table, columns=columns, leads="-avr, chest")
    assert record.leads == ["aVR", "chest"]
    np.testing.assert_allclose(record.signal, np.column_stack([mv, mv]))


@pytest.mark.parametrize("time", ["none", False])
def test_with_no_time_fs_overrules_the_times_and_the_header(table, time):
    with pytest.raises(EcgError, match="time='none'"):
        load(table, fs=360)
    assert load(table, fs=360, time=time).fs == 360
    path = ecgteach.sample_path("mitdb-100")
    record = load(path, fs=250, time=time)
    assert record.fs == 250 and record.beats.tolist() == load(path).beats.tolist()


def test_a_column_that_was_taken_for_a_time_can_be_the_lead(save):
    ramp = np.arange(500) / 250
    assert load(save(list(ramp)), fs=100, columns=1).lead().tolist() == ramp.tolist()


def test_a_second_column_overrules_the_decimal_comma(save):
    path = save([f"{n % 3},{n * 7 % 10}" for n in range(500)])
    assert load(path, fs=100).lead()[1] == 1.7
    assert load(path, fs=100, columns="1,2").signal[1].tolist() == [1, 7]


def test_twelve_unnamed_columns_get_a_hint_and_can_be_named(save, mv):
    signal = np.outer(mv[:720], np.arange(12))  # the first lead is flat
    assert "leads='standard'" in str(
        load(save([",".join(map(str, row)) for row in signal + signal[:, 1:2]]), fs=360).notes
    )
    record = load(save([",".join(map(str, row)) for row in signal]), fs=360, leads="standard")
    assert record.leads == list(STANDARD_LEADS)
    np.testing.assert_allclose(record.signal, signal)


def test_the_channels_of_an_edf_file(tmp_path, mv):
    signals = [(mv, 360, "ECG"), (mv[::2], 180, "ECG 2"), (-mv, 360, "EMG")]
    path = tmp_path / "a.edf"
    edfio.Edf([edfio.EdfSignal(x, fs, label=name) for x, fs, name in signals]).write(path)
    assert "columns" in load(path).notes[0]
    np.testing.assert_allclose(load(path, fs=180).lead(), mv[::2], atol=1e-4)
    np.testing.assert_allclose(load(path, columns="emg", leads="I").lead("I"), -mv, atol=1e-4)
    for choice, reason in (({"columns": "1-2"}, "differ in rate"), ({"time": 1}, "no column of")):
        with pytest.raises(EcgError, match=reason):
            load(path, **choice)


def test_a_variable_of_another_length(tmp_path, mv):
    savemat(tmp_path / "a.mat", {"ecg": mv, "rest": {"x": -mv[:999]}, "fs": 360})
    np.testing.assert_allclose(load(tmp_path / "a.mat", columns="rest.x").lead(), -mv[:999])


@pytest.mark.parametrize(
    ("choice", "reason"),
    [
        ({"columns": 0}, "counts from 1"),
        ({"columns": 5}, "from 1 to 4"),
        ({"columns": "V1"}, "no column 'V1'"),
        ({"columns": 2.5}, "number or the heading"),
        ({"columns": 2, "time": 2}, "chosen twice"),
        ({"time": "1,2"}, "one column"),
        ({"time": 3}, "not in order|no time"),
        ({"leads": "I,II,III"}, "3 names.*number 1"),
        ({"leads": "I,i"}, "a different name"),
    ],
)
def test_a_choice_that_cannot_be_followed_is_refused(table, choice, reason):
    with pytest.raises(EcgError, match=reason):
        load(table, **choice)


def test_the_command_takes_the_same_choices(table, capsys):
    flags = ["--columns", "pulse", "--time", "2", "--leads", "V5", "--json"]
    assert cli.main(["analyze", str(table), *flags]) == 0
    summary = json.loads(capsys.readouterr().out)
    assert (summary["fs"], summary["leads"]) == (250, ["V5"])


def test_the_chooser_applies_its_boxes_to_a_sample_too():
    chooser = ecgteach.choose_recording("mitdb-100")
    boxes = {box.description: box for box in chooser.widget.children[0].children}
    boxes["Columns"].value, boxes["Leads"].value = "V5", "chest"
    whole = ecgteach.sample("mitdb-100")
    assert (chooser.record.leads, chooser.record.source) == (["chest"], whole.source)
    np.testing.assert_array_equal(chooser.record.lead(), whole.lead("V5"))


def test_a_tilde_that_names_no_user_is_part_of_the_name(table, mv, monkeypatch):
    monkeypatch.chdir(table.parent)
    with pytest.raises(EcgError, match="There is no file"):
        load("~Downloads/ecg.csv")
    if os.name == "posix":  # Windows takes any word after a tilde for a user
        table.rename("~ecg.csv")
        np.testing.assert_allclose(load("~ecg.csv", columns=3, time=2).lead(), mv)
