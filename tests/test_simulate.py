import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import skew

from ecgteach import EcgError, diagnosis, metrics, simulate


def test_the_waves_are_where_the_table_says():
    record = simulate.ecg(10, 1000, st_shift_mv=0.2)
    x, waves = record.lead(), record.waves.dropna().astype(int)
    for column, level in {
        "p": 0.15,
        "q": -0.1,
        "r": 1.2,
        "s": -0.25,
        "qrs_off": 0.2,
        "t": 0.5,
    }.items():
        assert x[waves[column]] == pytest.approx(level, abs=1e-3)
    for beat in waves.itertuples():
        assert beat.qrs_on + np.argmax(x[beat.qrs_on : beat.qrs_off]) == beat.r
        assert np.all(x[beat.p_off + 1 : beat.qrs_on] == 0)
    assert metrics.st_level(x, 1000, record.beats) == pytest.approx(0.2)


def test_the_seed_decides_the_recording():
    first, again, other = (simulate.ecg(20, 360, seed=seed).lead() for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@given(st.floats(20, 250), st.floats(250, 2000), st.floats(0, 0.1), st.integers(0, 99))
def test_any_rate_gives_marks_in_order_and_that_rate(bpm, fs, variability, seed):
    record = simulate.ecg(60, fs, heart_rate_bpm=bpm, variability=variability, seed=seed)
    marks = record.waves.to_numpy(float, na_value=np.nan).ravel()
    assert np.all(np.diff(marks[~np.isnan(marks)]) >= 0)
    assert 60 * fs / np.diff(record.beats).mean() == pytest.approx(bpm, rel=0.03)
    assert record.fs == fs


def test_an_impossible_heart_is_refused():
    with pytest.raises(EcgError, match="from 20 to 250"):
        simulate.ecg(10, 360, heart_rate_bpm=1.2)


def one_complex(record, lead):
    """The second beat's QRS complex, and the peak of its T wave."""
    beat, x = record.waves.iloc[1], record.lead(lead)
    return x[beat.qrs_on : beat.qrs_off + 1], x[beat.t]


def turns(qrs):
    """The levels at which the curve turns round."""
    return qrs[1:-1][np.diff(qrs)[1:] * np.diff(qrs)[:-1] < 0]


def test_fibrillation_is_skewed_and_uncorrelated_above_a_floor():
    record = simulate.ecg(1500, 100, heart_rate_bpm=100, rhythm="atrial fibrillation")
    rr_s = np.diff(record.beats) / 100
    assert rr_s.mean() == pytest.approx(0.6, rel=0.02)
    assert rr_s.std() / rr_s.mean() == pytest.approx(0.22, abs=0.02)
    assert 0.33 < rr_s.min() < 0.37
    assert 0.45 < skew(rr_s) < 0.9
    assert abs(np.corrcoef(rr_s[1:], rr_s[:-1])[0, 1]) < 0.06
    assert record.p_waves.empty and record.waves.p.isna().all()


def test_fibrillatory_waves_can_be_seen_and_are_largest_in_v1():
    record = simulate.twelve_leads(20, 250, rhythm="atrial fibrillation")
    pairs = zip(record.waves.t_off[:-1], record.waves.qrs_on[1:], strict=True)
    swing_mv = np.ptp(np.vstack([record.signal[a:b] for a, b in pairs]), axis=0)
    assert record.leads[swing_mv.argmax()] == "V1"
    assert 0.1 < swing_mv[1] < swing_mv.max() < 0.4


@pytest.mark.parametrize("rhythm", [name for name in simulate.RHYTHMS if "ventricular" not in name])
def test_only_fibrillation_has_the_timing_of_fibrillation(rhythm):
    record = simulate.ecg(60, 100, heart_rate_bpm=80, rhythm=rhythm, breathing_depth=0.12)
    found = diagnosis.af_probability(record.beats, 100) > 0.5
    assert set(found) == {rhythm == "atrial fibrillation"}


def test_in_bigeminy_every_second_beat_is_early_and_wide():
    record = simulate.ecg(6, 1000, rhythm="bigeminy", variability=0, pr_ms=220)
    assert "".join(record.beat_labels) == "NVNVNV"
    assert np.diff(record.beats).tolist() == [650, 1350, 650, 1350, 650]
    assert (record.waves.qrs_off - record.waves.qrs_on > 120).tolist() == [False, True] * 3
    assert (record.waves.qrs_on - record.waves.p_on).fillna(0).tolist() == [220, 0] * 3


@pytest.mark.parametrize(
    ("rhythm", "pr_ms", "rr_ms"),
    [
        ("sinus", [300] * 4, [1000] * 3),
        ("Mobitz II", [300] * 4, [1000, 1000, 2000]),
        ("Wenckebach", [300, 390, 430, 300], [1090, 1040, 1870]),
    ],
)
def test_the_p_waves_march_on_through_a_block(rhythm, pr_ms, rr_ms):
    record = simulate.ecg(8, 1000, rhythm=rhythm, variability=0, pr_ms=300)
    assert (record.waves.qrs_on - record.waves.p_on)[:4].tolist() == pr_ms
    assert np.diff(record.beats)[:3].tolist() == rr_ms
    assert np.diff(record.p_waves.p).tolist() == [1000] * 7
    assert record.lead()[record.p_waves.p.to_numpy(int)] == pytest.approx(0.15, abs=1e-3)


def test_in_complete_block_no_pr_is_fixed():
    record = simulate.ecg(30, 1000, rhythm="complete block", heart_rate_bpm=40, variability=0)
    p = record.p_waves.p.dropna().to_numpy(int)
    assert set(np.diff(record.beats)) == {1500} and np.diff(p) == pytest.approx(630, abs=1)
    assert np.ptp(record.beats - p[np.searchsorted(p, record.beats) - 1]) > 500
    assert record.waves.p.isna().all() and set(record.beat_labels) == {"j"}


def test_a_left_block_has_its_textbook_shape():
    record = simulate.twelve_leads(3, 1000, bundle_block="left")
    for lead in ("I", "aVL", "V5", "V6"):
        qrs, t_mv = one_complex(record, lead)
        first, notch, second = turns(qrs)  # so there is no q
        assert len(qrs) == 151 and 0.4 < notch < min(first, second) - 0.05
        assert t_mv < record.st_mv[lead] < 0
    for lead in ("V1", "V2", "V3"):
        qrs, t_mv = one_complex(record, lead)
        small_r, deep_s = turns(qrs)
        assert 0 < small_r < 0.2 and deep_s < -1.4 and 0.1 < record.st_mv[lead] < t_mv


def test_a_right_block_has_its_textbook_shape():
    record = simulate.twelve_leads(3, 1000, bundle_block="right")
    for lead in ("V1", "V2"):
        qrs, t_mv = one_complex(record, lead)
        r, s, second_r = turns(qrs)
        assert len(qrs) == 141 and s < 0 < r < second_r and t_mv < 0
    for lead in ("I", "V6"):
        qrs, t_mv = one_complex(record, lead)
        assert qrs[65:125].max() < -0.1 < 0 < t_mv  # the S wave lasts over 60 ms


@pytest.mark.parametrize("fs", [100, 2000])
def test_a_spike_comes_just_before_each_paced_beat(fs):
    record = simulate.ecg(10, fs, rhythm="paced")
    x, waves = record.lead(), record.waves
    spikes = np.flatnonzero(np.diff(x) > 0.6) + 1
    assert (waves.qrs_on.to_numpy(int) - spikes) / fs == pytest.approx(0.008, abs=0.004)
    assert (waves.qrs_off - waves.qrs_on).to_numpy(int) / fs == pytest.approx(0.17)
    assert x[record.beats].max() < -0.8 and set(record.beat_labels) == {"/"}


@pytest.mark.parametrize("axis_deg", [-120, -45, 0, 110, 170])
@pytest.mark.parametrize("kind", [{}, {"bundle_block": "left"}, {"rhythm": "paced"}])
def test_the_area_points_along_the_axis(axis_deg, kind):
    record = simulate.twelve_leads(2, 1000, axis_deg=axis_deg, variability=0, **kind)
    one, foot = (one_complex(record, lead)[0].sum() for lead in ("I", "aVF"))
    assert np.degrees(np.arctan2(foot * 2 / np.sqrt(3), one)) == pytest.approx(axis_deg, abs=2)


def test_a_left_axis_gives_lead_ii_a_small_r_and_a_deep_s():
    *_, r, s = turns(one_complex(simulate.twelve_leads(2, 1000, axis_deg=-45), "II")[0])
    assert 0.1 < r < -s


def test_breathing_moves_the_rate_and_the_height_together():
    record = simulate.ecg(60, 500, variability=0, breaths_per_min=6, breathing_depth=0.2)
    rate_bpm, height_mv = 60 * 500 / np.diff(record.beats), record.lead()[record.beats]
    assert (rate_bpm.min(), rate_bpm.max()) == pytest.approx((48, 72), abs=1)
    assert (height_mv.min(), height_mv.max()) == pytest.approx((1.08, 1.32), abs=0.01)
    assert np.corrcoef(rate_bpm, height_mv[1:] + height_mv[:-1])[0, 1] < -0.99
    assert np.argmax(abs(np.fft.rfft(height_mv))[1:]) + 1 == 6


@given(
    st.sampled_from(["sinus", "bigeminy", "Wenckebach", "Mobitz II"]),
    st.sampled_from([None, "left", "right"]),
    st.floats(30, 110),
    st.floats(-180, 180),
    st.floats(0, 0.2),
)
def test_the_truth_holds_in_any_combination(rhythm, block, bpm, axis_deg, depth):
    heart = {"rhythm": rhythm, "heart_rate_bpm": bpm, "breathing_depth": depth}
    record = simulate.twelve_leads(
        5, 500, bundle_block=block, axis_deg=axis_deg, st_shift_mv=0.2, **heart
    )
    one, two, three, right, left, foot = record.signal.T[:6]
    assert np.allclose(one + three, two) and np.allclose(right + left + foot, 0)
    marks = record.waves.to_numpy(float, na_value=np.nan).ravel()
    assert np.all(np.diff(marks[~np.isnan(marks)]) >= 0)
    assert record.beat_labels[0] == {None: "N", "left": "L", "right": "R"}[block]
    in_st = (record.waves.qrs_off[0] + record.waves.t_on[0]) // 2
    assert record.signal[in_st] == pytest.approx(list(record.st_mv.values()))


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"rhythm": "atrial fibrillation", "pr_ms": 200}, "Leave out pr_ms"),
        ({"pr_ms": 0.2}, "from 80 to 400"),
        ({"rhythm": "paced", "bundle_block": "left"}, "Leave out bundle_block"),
        ({"bundle_block": "both"}, "one of left, right"),
        ({"bundle_block": "left", "q_wave": True}, "hides Q waves"),
        ({"bundle_block": "left", "heart_rate_bpm": 250}, "run into the next"),
        ({"breathing_depth": 15}, "from 0 to 0.3"),
    ],
)
def test_what_cannot_go_together_is_refused(settings, cause):
    with pytest.raises(EcgError, match=cause):
        simulate.twelve_leads(5, 250, **settings)
