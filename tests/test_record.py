import tracemalloc

import numpy as np
import pandas as pd
import pytest

import ecgteach
from ecgteach import EcgError, Record, diagnosis, metrics, peaks, waves
from ecgteach._inputs import as_samples
from ecgteach.record import amended


def test_one_lead_may_be_a_list_a_row_or_a_column():
    for signal in ([1, 2, 3], [[1, 2, 3]], [[1], [2], [3]]):
        assert Record(signal, 100).signal.tolist() == [[1.0], [2.0], [3.0]]


def test_leads_are_found_in_any_case_and_come_as_copies():
    record = Record([[1, 2], [3, 5], [0, 0]], 100, leads=["aVR", "MLII"])
    assert record.lead("AVR").tolist() == [1, 3, 0]
    record.lead("ii")[:] = 9
    assert record.lead().tolist() == [2, 5, 0]
    with pytest.raises(EcgError, match="aVR, MLII"):
        record.lead("V1")


@pytest.mark.parametrize("dead", [0.0, np.nan])
def test_the_best_lead_is_not_a_dead_one(dead):
    record = Record([[dead, 1], [dead, 2], [dead, 0]], 100, leads=["II", "V5"])
    assert record.lead_name() == "V5"


def test_an_excerpt_moves_its_beats_and_their_labels(minute):
    part = minute.excerpt(5, 7)
    assert (part.beats + 1800).tolist() == [1809, 2044, 2402]
    assert part.beat_labels == ["N", "A", "N"]
    assert np.array_equal(part.signal, minute.signal[1800:2520])
    with pytest.raises(EcgError, match="between 0 and 60 s"):
        minute.excerpt(61, 70)


@pytest.mark.parametrize(
    ("make", "remedy"),
    [
        (lambda: Record(np.ones((12, 5000)), 500), "signal.T"),
        (lambda: Record(np.ones((50, 2)), 500, ["I"]), "one name for each column"),
        (lambda: Record(np.ones((50, 2)), 500, ["I", "i"]), "its own"),
        (lambda: Record(np.ones(50), 500, beats=[0.2]), "Multiply seconds"),
        (lambda: Record(np.ones(50), 500, beats=[50]), "inside the signal"),
        (lambda: Record(np.ones(50), 500, beats=[5], beat_labels=[]), "one label for each"),
        (lambda: Record(np.ones(50), None), "sampling rate"),
    ],
)
def test_refusals_name_a_remedy(make, remedy):
    with pytest.raises(EcgError, match=remedy):
        make()


@pytest.mark.parametrize(
    "form",
    [
        np.asarray,
        np.ma.asarray,
        memoryview,
        lambda v: v[:, 0],
        lambda v: pd.DataFrame(v, copy=False),
    ],
)
def test_a_record_does_not_change_with_what_it_was_made_from(form):
    values, beats, labels = np.ones((50, 2)), np.array([5, 25]), ["N", "V"]
    record = Record(form(values), 100, beats=beats, beat_labels=labels)
    values *= 1000
    beats += 1
    labels.clear()
    record.excerpt(0).signal[:] = 7
    assert (record.signal == 1).all()
    assert (record.beats.tolist(), record.beat_labels) == ([5, 25], ["N", "V"])


@pytest.mark.parametrize(
    ("copies", "action"),
    [
        (0, as_samples),
        (0, lambda v: as_samples(v.T)),
        (0, lambda v: amended(Record(v, 100, copy=False), name="long")),
        (1, lambda v: Record(v, 100)),
        (1, lambda v: Record(v.view(np.int64), 100)),
        (1, lambda v: Record(v, 100, copy=False).excerpt(0)),
    ],
)
def test_a_long_signal_is_copied_no_more_than_it_must_be(copies, action):
    values = np.zeros((500_000, 2))
    tracemalloc.start()
    action(values)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak / values.nbytes == pytest.approx(copies, abs=0.05)  # a mask would be an eighth


@pytest.mark.parametrize("shape", [(200_000,), (100_000, 2), (2, 100_000)])
def test_an_infinite_last_sample_is_found(shape):
    values = np.full(shape, np.nan)
    values.flat[-1] = -np.inf
    with pytest.raises(EcgError, match="infinite"):
        as_samples(values)


def test_an_excerpt_without_an_end_runs_to_the_end(minute):
    assert np.array_equal(minute.excerpt(10).signal, minute.signal[3600:])
    assert np.array_equal(minute.excerpt(10).beats, minute.excerpt(10, 60).beats)
    with pytest.raises(EcgError, match="between 0 and 60 s"):
        minute.excerpt(60)


@pytest.mark.parametrize("dtype", ["bool", "int64", "float64", "boolean", "object"])
def test_a_mask_is_not_taken_for_beat_positions(minute, x, dtype):
    mask = pd.Series(np.isin(np.arange(len(x)), minute.beats)).astype(dtype)
    for use in (
        lambda: diagnosis.rhythm(mask, 360),
        lambda: Record(x, 360, beats=mask),
        lambda: metrics.r_height(x, 360, mask),
        lambda: peaks.match(mask, minute.beats, 360),
        lambda: waves.delineate(x, 360, mask),
    ):
        with pytest.raises(EcgError, match="flatnonzero"):
            use()


def test_every_public_name_can_be_reached():
    assert all(getattr(ecgteach, name) for name in ecgteach.__all__)
    assert issubclass(EcgError, ValueError)


def test_one_note_stays_one_note():
    assert Record([1, 2, 3], 100, notes="Lead off").notes == ("Lead off",)


def test_beats_that_are_missing_or_ragged_are_refused_for_that():
    with pytest.raises(EcgError, match="beats has missing values"):
        Record(np.arange(9), 100, beats=pd.Series([2, None, 7], dtype="Int64"))
    with pytest.raises(EcgError, match="beats holds several things"):
        Record(np.arange(9), 100, beats=(np.array([2, 7]), {}))
