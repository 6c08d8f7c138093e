import numpy as np
import pytest
import wfdb

import ecgteach
from ecgteach import Record, diagnosis, noise, peaks, simulate
from ecgteach.io.physionet import fetch_record


def from_intervals(rr_ms, **options):
    return diagnosis.rhythm(np.cumsum([0, *rr_ms]), 1000, **options)


def test_rate_sdnn_and_rmssd_by_hand():
    rhythm = from_intervals([800, 840, 780, 820])
    assert rhythm.heart_rate_bpm == pytest.approx(60 / 0.81)
    assert rhythm.sdnn_ms == pytest.approx(np.sqrt(2000 / 3))
    assert rhythm.rmssd_ms == pytest.approx(np.sqrt((40**2 + 60**2 + 40**2) / 3))


def test_a_premature_beat_and_a_pause_are_told_apart_and_kept_out_of_the_variability():
    rhythm = from_intervals([800] * 6 + [400, 1400] + [800] * 6 + [1600] + [800] * 6)
    assert (np.flatnonzero(rhythm.premature).tolist(), np.flatnonzero(rhythm.pause).tolist()) == (
        [7],
        [15],
    )
    assert (rhythm.sdnn_ms, rhythm.rmssd_ms) == pytest.approx((0, 0), abs=1e-6)


def test_every_second_beat_may_be_premature():
    assert from_intervals([500, 1100] * 10).premature.sum() == 10


def test_no_interval_crosses_a_break_and_too_few_give_none():
    rhythm = from_intervals([800] * 5 + [4000] + [800] * 5, breaks_s=[(5, 6)])
    assert rhythm.heart_rate_bpm == pytest.approx(75) and not rhythm.pause.any()
    assert diagnosis.rhythm([], 360).heart_rate_bpm is None
    assert from_intervals([800]).sdnn_ms is None


def present(record, source="paper A"):
    checks = ecgteach.analyze(record).checks
    return {c.name for c in checks if c.present and c.source.startswith(source)} - {
        "QRS under 0.1 s"
    }


@pytest.mark.parametrize(
    ("options", "signs"),
    [
        ({"heart_rate_bpm": 75}, set()),
        ({"heart_rate_bpm": 105}, {"Fast rate"}),
        ({"heart_rate_bpm": 55}, {"Slow rate"}),
        ({"heart_rate_bpm": 75, "rhythm": "pauses"}, {"Pause"}),
        # To paper A's rule, the longest interval of fibrillation is a pause.
        ({"heart_rate_bpm": 75, "rhythm": "atrial fibrillation"}, {"Irregular rhythm"}),
        ({"heart_rate_bpm": 75, "territory": "inferior", "t_inversion": True}, {"Inverted T wave"}),
    ],
)
def test_each_sign_appears_alone(options, signs):
    assert present(simulate.twelve_leads(20, 250, **options)) == signs


def test_an_inverted_p_in_lead_i_and_a_tall_t_without_p():
    made = simulate.twelve_leads(20, 250, heart_rate_bpm=75)
    lead_i = Record(-made.signal[:, 0], 250, ["I"])
    assert present(lead_i) - {"Inverted T wave"} == {"Inverted P wave"}
    made = simulate.ecg(20, 250, heart_rate_bpm=75)
    for beat in made.waves.dropna().itertuples():
        made.signal[beat.p_on : beat.p_off + 1] = 0
        made.signal[beat.t_on : beat.t_off] *= 3
    assert present(made) == {"Tall T wave and no P wave"}


def test_all_eight_signs_are_checked_and_a_narrow_qrs_is_no_finding():
    analysis = ecgteach.analyze(simulate.ecg(10, 500, heart_rate_bpm=70))
    signs = diagnosis.paper_a_signs(analysis.rhythm, analysis.median_beat)
    assert [sign.present for sign in signs] == [False] * 5 + [True, False, False]
    assert analysis.findings == []


def test_premature_beats_are_found_at_their_times():
    made = simulate.ecg(40, 360, heart_rate_bpm=70, rhythm="premature beats")
    (finding,) = [f for f in ecgteach.analyze(made).findings if f.name == "Premature beats"]
    expected = made.beats[np.array(made.beat_labels) == "V"] / 360
    assert finding.times_s == pytest.approx(expected.tolist(), abs=0.02)


def test_the_bundled_fibrillation_is_irregular():
    assert "Irregular rhythm" in present(ecgteach.sample("cpsc-A0003"))


def test_simulated_ventricular_fibrillation_has_no_rate_and_is_named():
    analysis = ecgteach.analyze(simulate.ecg(20, 250, rhythm="ventricular fibrillation"))
    assert analysis.heart_rate_bpm is None
    assert [finding.name for finding in analysis.findings] == ["No organised beats"]


def test_a_noisy_stretch_is_left_out_and_is_no_pause(x):
    x[7200:10800] += noise.make("muscle", 3600, 360)
    judged = diagnosis.quality(x, 360, peaks.detect(x, 360))
    assert "readable" not in judged.verdicts[4:6] and set(judged.verdicts[7:]) == {"readable"}
    analysis = ecgteach.analyze(Record(x, 360))
    assert analysis.heart_rate_bpm == pytest.approx(74, abs=1) and not analysis.rhythm.pause.any()


@pytest.mark.parametrize("number", range(1, 7))
def test_real_fibrillation_is_never_given_a_rate(real_physionet, number):
    record = ecgteach.physionet(f"cudb/cu0{number}")
    marks = wfdb.rdann(str(fetch_record(record.name).with_suffix("")), "atr")
    edges_s = [*marks.sample[np.isin(marks.symbol, ["[", "]"])] / 250, record.duration_s]
    for start_s, stop_s in zip(edges_s[::2], edges_s[1::2], strict=False):
        assert ecgteach.analyze(record.excerpt(start_s + 1, stop_s - 1)).heart_rate_bpm is None
    assert "No organised beats" in [finding.name for finding in ecgteach.analyze(record).findings]


@pytest.mark.parametrize("name", ["bw", "em", "ma"])
def test_recorded_noise_has_no_rate(real_physionet, name):
    assert (
        ecgteach.analyze(ecgteach.physionet(f"nstdb/{name}").excerpt(0, 300)).heart_rate_bpm is None
    )


@pytest.mark.parametrize("rhythm", ["Wenckebach", "Mobitz II"])
def test_every_dropped_beat_of_a_four_to_three_block_is_a_pause(rhythm):
    made = simulate.ecg(20, 250, heart_rate_bpm=70, rhythm=rhythm)
    after_a_drop = made.beats[3::3] / made.fs
    (pause,) = [check for check in ecgteach.analyze(made).checks if check.code == "pause"]
    assert pause.times_s == pytest.approx(after_a_drop, abs=0.02)


def test_unrecognised_atrial_bigeminy_is_no_row_of_pauses():
    assert not from_intervals([550, 1100] * 10, classes=["N"] * 21).pause.any()


@pytest.mark.parametrize(
    ("rhythm", "warned"), [("complete block", True), ("sinus", False), ("paced", False)]
)
def test_a_regular_rhythm_without_p_waves_does_not_pass_in_silence(rhythm, warned):
    warnings = ecgteach.analyze(simulate.ecg(20, 250, rhythm=rhythm)).warnings
    assert any("No P wave keeps time" in warning for warning in warnings) == warned
