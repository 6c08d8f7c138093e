"""What goes wrong for other detectors, each with the right result."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

import ecgteach
from ecgteach import EcgError, noise, peaks, simulate

T = np.arange(21600) / 360


def assert_finds(reference, x, fs=360, within_s=0.012):
    assert peaks.score(reference, peaks.detect(x, fs), fs, tolerance_s=within_s) == peaks.Score(
        len(reference)
    )


def test_74_beats_at_their_apexes_also_when_cut_just_after_the_last(x, minute):
    apexes = [r - 10 + np.argmax(x[r - 10 : r + 10]) for r in minute.beats]
    assert peaks.detect(x, 360).tolist() == apexes
    assert peaks.detect(x[: apexes[-1] + 36], 360).tolist() == apexes


def test_sign_scale_offset_and_type_change_nothing(x):
    expected = peaks.detect(x, 360)
    for form in (-x, x * 0.001, x * 1000, x - 6, x + 1e6, np.round(x * 1000).astype(np.int16)):
        assert np.array_equal(peaks.detect(form, 360), expected)


@pytest.mark.parametrize(("up", "down"), [(5, 36), (5, 18), (4109, 2880), (25, 9)])
def test_any_rate_and_it_is_never_rounded(x, minute, up, down):
    fs = 360 * up / down
    assert_finds(
        np.round(minute.beats * fs / 360),
        signal.resample_poly(x, up, down),
        fs,
        max(0.012, 1.5 / fs),
    )


def test_a_huge_burst_does_not_blind_it(x, minute):
    x[360:540] += 20 * np.sin(2 * np.pi * 10 * T[:180])
    r = peaks.detect(x, 360)
    assert peaks.score(minute.beats[3:], r[r > 720], 360, tolerance_s=0.01) == peaks.Score(71)


def test_t_waves_taller_than_r_are_not_beats(x, minute):
    tall_t = sum(1.8 * np.exp(-0.5 * ((T - r / 360 - 0.32) / 0.03) ** 2) for r in minute.beats)
    assert_finds(minute.beats, x + tall_t)


def test_250_bpm_is_never_halved(x, minute):
    qrs = x[minute.beats[3] - 43 : minute.beats[3] + 43]
    assert_finds(43 + 86 * np.arange(100), np.tile(qrs - np.linspace(qrs[0], qrs[-1], 86), 100))


@given(st.floats(25, 250), st.floats(200, 1000), st.floats(-0.5, 0.5), st.integers(0, 99))
def test_simulated_hearts_of_any_rate_and_st_shift(bpm, fs, st_shift_mv, seed):
    record = simulate.ecg(15, fs, heart_rate_bpm=bpm, st_shift_mv=st_shift_mv, seed=seed)
    whole = record.excerpt(0, record.beats[-2] / fs + 0.12)
    assert_finds(whole.beats, noise.add(whole.lead(), fs, "white", 20, seed=seed), fs)


@pytest.mark.parametrize("kind", ["white", "pink", "muscle", "baseline", "mains", "constant"])
@pytest.mark.parametrize("length", [3600, 108_000])
def test_no_beats_and_one_plain_message_without_a_heart(kind, length):
    x = np.full(length, 0.3) if kind == "constant" else noise.make(kind, length, 360)
    found = peaks.detect_in_stages(x, 360)
    assert found.peaks.tolist() == [] and found.peaks.dtype == np.int64
    (note,) = found.notes
    assert note.startswith("No heartbeats were found")


@pytest.mark.parametrize("mains_hz", [49.8, 50.2, 60])
@pytest.mark.parametrize("fs", [250, 500])
def test_hum_has_no_beats(mains_hz, fs):
    assert len(peaks.detect(noise.hum(30 * fs, fs, mains_hz), fs)) == 0


def test_only_real_beats_after_a_flat_start_or_before_faint_noise(x, minute):
    assert_finds(minute.beats[minute.beats > 7200], np.where(T < 20, 0, x))
    assert_finds(minute.beats, np.concatenate([x, 0.005 * noise.make("white", 648_000, 360)]))


def test_a_gap_is_reported_and_the_68_other_beats_found(x):
    x[7200:9000] = np.nan
    found = peaks.detect_in_stages(x, 360)
    assert len(found.peaks) == 68 and "20.00–25.00 s" in found.notes[0]


def test_a_pause_stays_a_pause(x, minute):
    x[7150:9500] = np.linspace(x[7150], x[9500], 2350) + 0.01 * noise.make("white", 2350, 360)
    assert_finds(minute.beats[(minute.beats < 7150) | (minute.beats > 9500)], x)


def wide_beats(times_s, length):
    t = np.arange(length)[:, np.newaxis] / 360 - times_s
    qrs, t_wave = np.exp(-0.5 * (t / 0.028) ** 2), np.exp(-0.5 * ((t - 0.3) / 0.06) ** 2)
    return np.sum(qrs - 0.35 * t_wave, axis=1)


@pytest.mark.parametrize("snr_db", [0, -3])
def test_wide_complexes_in_white_noise(snr_db):
    times_s = np.arange(0.5, 30, 0.8)
    x = noise.add(wide_beats(times_s, 10800), 360, "white", snr_db)
    assert peaks.score(np.round(times_s * 360), peaks.detect(x, 360), 360).f1 > 0.97


def test_a_fast_ventricular_run_among_narrow_beats(x, minute):
    start, stop = minute.beats[30] + 100, minute.beats[34] - 100
    run = np.arange(40, stop - start, 108)  # 200 bpm
    x[start:stop] = np.linspace(x[start], x[stop], stop - start)
    x[start:stop] += 2 * wide_beats(run / 360, stop - start)
    assert_finds(np.concatenate([np.delete(minute.beats, [31, 32, 33]), start + run]), x, 360, 0.05)


def test_the_matched_filter_tells_beats_from_their_mirror_images_in_noise(x, minute):
    for r in minute.beats[10:60:5]:  # so near that only one of the two can be a beat
        qrs = x[r - 20 : r + 20] - np.linspace(x[r - 20], x[r + 20], 40)
        x[r + 43 : r + 83] -= 1.1 * qrs
    assert_finds(minute.beats, noise.add(x, 360, "white", 6))


def test_short_signals(x):
    assert [len(peaks.detect(x[:length], 360)) for length in (720, 1080)] == [3, 4]
    for length in (10, 180):
        with pytest.raises(EcgError, match="at least 720 samples"):
            peaks.detect(x[:length], 360)


@pytest.mark.parametrize(
    ("name", "least_f1"), [("mitdb/105", 0.995), ("mitdb/108", 0.99), ("nstdb/118e06", 0.96)]
)
def test_hard_records(real_physionet, name, least_f1):
    record = ecgteach.physionet(name)
    assert peaks.score(record.beats, peaks.detect(record.signal[:, 0], 360), 360).f1 > least_f1


@pytest.mark.parametrize("number", [109, 217, 107, 200])
def test_recorded_wide_complexes_in_white_noise(real_physionet, number):
    strip = ecgteach.physionet(f"mitdb/{number}").excerpt(0, 60)
    for snr_db, least_f1 in ((0, 0.97), (-3, 0.88)):
        x = noise.add(strip.signal[:, 0], 360, "white", snr_db)
        assert peaks.score(strip.beats, peaks.detect(x, 360), 360).f1 > least_f1


def test_the_ventricular_runs_of_record_205(real_physionet):
    strip = ecgteach.physionet("mitdb/205").excerpt(280.3, 330)
    for x in (strip.signal[:, 0], strip.signal):
        score = peaks.score(strip.beats, peaks.detect(x, 360), 360)
        assert score.fn <= 1 and score.fp == 0


def test_the_stored_scores_are_todays(real_physionet):
    stored = ecgteach.benchmark_results("r_peaks").query("record == '203'").set_index("detector")
    record = ecgteach.physionet("mitdb/203")
    for method in peaks.METHODS:
        score = peaks.score(record.beats, peaks.detect(record.lead(), 360, method), 360)
        assert [score.tp, score.fn, score.fp] == pytest.approx(
            stored.loc[method, "tp":].tolist(), abs=2
        )
