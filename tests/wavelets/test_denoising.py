import numpy as np
import pytest
import pywt
from scipy import signal

import ecgteach
from ecgteach import EcgError, filters, metrics, noise, simulate, wavelets
from ecgteach.wavelets import wiener
from ecgteach.wavelets.noise_level import white_noise_sd


def improvement(x, fs=360, **options):
    noisy = noise.add(x, fs, "white", 6)
    return metrics.snr_improvement_db(x, noisy, wavelets.denoise(noisy, fs, **options))


def test_the_default_beats_paper_b_whose_ranking_holds(x):
    gains = [improvement(x, method=m) for m in ("wiener", "heursure", "minimax", "universal")]
    assert gains == sorted(gains, reverse=True)
    assert gains[0] > 9 and gains[-1] > 2


def test_the_default_gains_9_db_on_paper_bs_records(real_physionet):
    records = [ecgteach.physionet(f"mitdb/{n}") for n in (100, 101, 102, 103, 201)]
    assert np.mean([improvement(record.signal[:21600, 0]) for record in records]) >= 9.0


@pytest.mark.parametrize(("fs", "least_db"), [(128, 5), (513.625, 10), (1000, 12)])
def test_the_default_follows_the_sampling_rate(fs, least_db):
    assert improvement(simulate.ecg(30, fs).lead(), fs) > least_db


def low_pass_at_40_hz(x, fs):
    return signal.sosfiltfilt(signal.butter(4, 40, fs=fs, output="sos"), x)


@pytest.mark.parametrize("fs", [250, 360, 500, 1000])
@pytest.mark.parametrize("low_pass", [filters.clean, low_pass_at_40_hz])
def test_the_default_gains_as_much_after_a_low_pass_as_before_it(x, low_pass, fs):
    x = signal.resample_poly(x - x.mean(), fs, 360)
    noisy, truth = noise.add(x, fs, "white", 6), low_pass(x, fs)
    after = metrics.snr_db(truth, wavelets.denoise(low_pass(noisy, fs), fs))
    before = metrics.snr_db(truth, low_pass(wavelets.denoise(noisy, fs), fs))
    assert after > before - 0.5 > 14


def test_the_noise_under_a_low_pass_is_read_past_hum_gaps_and_a_dead_lead(x):
    noisy = x + 0.1 * noise.make("white", len(x), 360)
    with_hum = noisy + 0.3 * noise.hum(len(x), 360, 50)
    low_pass = filters.kaiser_fir("lowpass", 100, 360, attenuation_db=60, transition_hz=30)
    gap, dead = noisy.copy(), noisy.copy()
    gap[:14400], dead[:14400] = np.nan, 0
    for z in (noisy, noisy[:3600], with_hum, gap, dead):
        sd = white_noise_sd(filters.apply_fir(z, low_pass), 360, "sym4")
        assert sd == pytest.approx(0.1, rel=0.25)


def test_an_ecgs_own_spectrum_is_not_taken_for_low_passed_noise(x):
    quick = simulate.ecg(20, 360, heart_rate_bpm=200).lead()
    for z in (x, ecgteach.sample("mitdb-208").lead(), quick):
        assert white_noise_sd(z, 360, "sym4") == wavelets.estimate_noise_sd(z, "sym4")


@pytest.mark.parametrize("name", ["mitdb-100", "mitdb-101"])
@pytest.mark.parametrize("cleaned", [False, True])
def test_a_clean_ecg_keeps_every_r_height_within_2_percent(name, cleaned):
    record = ecgteach.sample(name).excerpt(0, 60)
    x = filters.clean(record.lead(), 360) if cleaned else record.lead() - np.median(record.lead())
    assert np.allclose(wavelets.denoise(x, 360)[record.beats], x[record.beats], rtol=0.02)


def test_the_default_does_not_depend_on_where_beats_or_blocks_fall(x, monkeypatch):
    noisy = noise.add(x, 360, "white", 6)
    whole = wavelets.denoise(noisy, 360, noise_sd=0.09)
    assert np.allclose(wavelets.denoise(noisy[3:], 360, noise_sd=0.09)[500:], whole[503:])
    monkeypatch.setattr(wiener, "_BLOCK", 2048)
    assert np.allclose(wavelets.denoise(noisy, 360, noise_sd=0.09), whole)


def test_paper_b_agrees_with_pywavelets_own_thresholding(x):
    noisy = noise.add(x, 360, "white", 6)
    approximation, *details = pywt.wavedec(noisy, "sym8", level=5)
    sigma = np.median(np.abs(details[-1])) / 0.6745
    kept = [pywt.threshold(d, sigma * np.sqrt(2 * np.log(len(d))), "hard") for d in details]
    ours = wavelets.denoise(noisy, 360, method="universal", mode="hard")
    assert np.allclose(ours, pywt.waverec([approximation, *kept], "sym8"))


def test_paper_d_read_literally_removes_d1_and_d2(x):
    ours = wavelets.denoise(x, 360, method="fixed-form", noise_sd=1)
    assert np.allclose(ours, wavelets.decompose(x, 360, "db6", 2).approximation())


@pytest.mark.parametrize("fs", [128, 360, 513.625, 1000])
def test_paper_d_removes_what_is_below_1_4_hz_at_any_rate(fs):
    t = np.arange(round(40 * fs)) / fs
    quick = np.sin(2 * np.pi * 8 * t)
    y = wavelets.detrend(quick + np.sin(2 * np.pi * 0.4 * t) - 6, fs)
    assert np.abs(y - quick)[len(t) // 4 : -len(t) // 4].max() < 0.02


@pytest.mark.parametrize("method", wavelets.METHODS)
@pytest.mark.parametrize("fs", [360, 250])
def test_3601_samples_come_back_as_3601_not_shifted(x, method, fs):
    x = x[:3601] - x[:3601].mean()
    y = wavelets.denoise(x, fs, method=method)
    assert len(y) == 3601 and signal.correlate(y, x).argmax() == 3600


@pytest.mark.parametrize("method", wavelets.METHODS)
def test_a_flat_start_gives_no_nan_and_a_constant_stays(x, method):
    x[: 40 * 360] = 0
    assert np.abs(wavelets.denoise(x, 360, method=method) - x).max() < 0.1
    assert np.allclose(wavelets.denoise(np.full(3600, 0.7), 360, method=method), 0.7)


def test_an_argument_that_would_be_ignored_is_refused(x):
    with pytest.raises(EcgError, match="no hard or soft"):
        wavelets.denoise(x, 360, mode="hard")
    with pytest.raises(EcgError, match="soft, hard"):
        wavelets.denoise(x, 360, method="sure", mode="firm")
