import doctest

import numpy as np
import pytest

from ecgteach import EcgError, EcgWarning, beats, filters, metrics, noise, simulate, wavelets
from ecgteach._windows import around
from ecgteach.beats import denoising

FS = 360


def gain_db(x, noisy, fs=FS, method=beats.denoise):
    return metrics.snr_improvement_db(x, noisy, method(noisy, fs))


def spoiled(x, kind, snr_db=6, fs=FS):
    added = filters.cleaning.remove_wander(noise.make(kind, len(x), fs), fs)
    return x + noise.scale_to_snr(added, x, snr_db)


@pytest.fixture
def clean(x):
    return filters.clean(x, FS)


def test_the_example_runs():
    assert doctest.testmod(denoising) == (0, 4)


@pytest.mark.parametrize(("kind", "least_db"), [("muscle", 7), ("white", 7), ("motion", 5)])
def test_it_gains_more_than_wavelets(clean, kind, least_db):
    """Simulated motion is sparse jolts. The largest are kept, since they might be beats."""
    noisy = spoiled(clean, kind)
    assert gain_db(clean, noisy) > max(least_db, gain_db(clean, noisy, method=wavelets.denoise))


@pytest.mark.parametrize(("fs", "bpm"), [(100, 45), (513.625, 180)])
def test_other_rates_of_sampling_and_of_the_heart(fs, bpm):
    x = simulate.ecg(30, fs, heart_rate_bpm=bpm).lead()
    assert gain_db(x, spoiled(x, "muscle", fs=fs), fs) > 7


def test_a_clean_signal_is_hardly_changed_and_keeps_its_baseline(x):
    assert np.std(beats.denoise(x, FS) - x) < 0.1 * np.std(x)
    assert np.mean(beats.denoise(x, FS)) == pytest.approx(np.mean(x), abs=0.002)


def test_unit_sign_and_offset_do_not_matter(clean):
    noisy = spoiled(clean, "muscle")[: 20 * FS]
    counts = beats.denoise(30_000 - 1000 * noisy, FS)
    assert np.allclose((30_000 - counts) / 1000, beats.denoise(noisy, FS), atol=1e-3)


@pytest.mark.parametrize("duration_s", [10, 60], ids=["alone", "one of seven"])
def test_a_ventricular_beat_keeps_its_shape(duration_s):
    record = simulate.ecg(duration_s, FS, rhythm="premature beats")
    x, v = record.lead(), record.beats[np.asarray(record.beat_labels) == "V"]
    true, kept = (around(y, v, 40) for y in (x, beats.denoise(spoiled(x, "muscle"), FS)))
    assert np.ptp(kept, axis=1) == pytest.approx(np.ptp(true, axis=1), rel=0.1)
    assert np.corrcoef(true.ravel(), kept.ravel())[0, 1] > 0.97


@pytest.mark.parametrize("kind", ["muscle", "white"])
def test_a_passing_st_episode_keeps_its_peak(kind):
    level, raised = (simulate.ecg(80, FS, st_shift_mv=mv) for mv in (0, 0.3))
    share = np.exp(-(((np.arange(80 * FS) / FS - 40) / 7) ** 2) / 2)
    x = level.lead() + share * (raised.lead() - level.lead())
    peak = level.beats[np.abs(level.beats / FS - 40) < 2.5]
    kept_mv = metrics.st_level(beats.denoise(spoiled(x, kind), FS), FS, peak)
    assert kept_mv == pytest.approx(metrics.st_level(x, FS, peak), abs=0.03)


def test_a_pause_stays_a_pause(clean):
    clean[7200:9000] = np.linspace(clean[7200], clean[9000], 1800)
    assert np.ptp(beats.denoise(spoiled(clean, "muscle"), FS)[7300:8900]) < 0.2


def test_no_beats_are_painted_over_fibrillation():
    quiver = simulate.ecg(20, FS, rhythm="ventricular fibrillation").lead()
    x = np.concatenate([simulate.ecg(40, FS).lead(), 2 * quiver])
    y = beats.denoise(spoiled(x, "muscle", 12), FS)
    assert metrics.snr_db(x[41 * FS :], y[41 * FS :]) > 15


def test_gaps_and_dead_stretches_stay_as_they_are_across_blocks():
    x = simulate.ecg(400, 100).lead()
    noisy = spoiled(x, "muscle", fs=100)
    noisy[7_000:23_000], noisy[30_000:30_500] = np.nan, 0.5
    y = beats.denoise(noisy, 100)
    assert np.array_equal(np.isnan(y), np.isnan(noisy))
    assert np.all(y[30_000:30_500] == 0.5)
    for part in (slice(6_000, 7_000), slice(23_000, 30_000), slice(30_500, None)):
        assert metrics.snr_improvement_db(x[part], noisy[part], y[part]) > 7


def test_with_too_few_beats_it_falls_back_and_says_so(clean):
    for x in (spoiled(clean, "white")[: 3 * FS], noise.make("white", 3600, FS), np.ones(3600)):
        with pytest.warns(EcgWarning, match="Too few beats"):
            assert np.array_equal(beats.denoise(x, FS), wavelets.denoise(x, FS))


def test_bad_arguments_are_refused_by_name(minute, x):
    for arguments, message in [
        ((x, None), "sampling rate"),
        ((x[:180], FS), "needs at least 720"),
        ((minute.signal, FS), "more than one lead"),
        ((x * np.nan, FS), "Every sample is missing"),
    ]:
        with pytest.raises(EcgError, match=message):
            beats.denoise(*arguments)
