import numpy as np
import pytest
from scipy import signal

from ecgteach import EcgError, spectra

N = np.arange(21600)
GAPS = {
    "the first half": N < 10800,
    "the middle half": (N > 5400) & (N < 16200),
    "every other second": N // 360 % 2 == 1,
    "every other sample": N % 2 == 1,
    "half at random": np.random.default_rng(0).random(len(N)) < 0.5,
    "all but two seconds": N > 720,
    "scraps and one stretch": (N > 3600) & (N % 100 > 10),
}


def sine(frequency_hz):
    return np.sin(2 * np.pi * frequency_hz * N / 360)


def test_spectra_find_a_sine_at_its_frequency_and_size():
    f, power = spectra.power_density(0.5 * sine(12), 360)
    assert f[power.argmax()] == 12
    assert power.sum() * f[1] == pytest.approx(0.125, rel=0.01)
    _, f, magnitude = spectra.spectrogram(0.5 * sine(12), 360, 1)
    middle = magnitude[:, magnitude.shape[1] // 2]
    assert (f[middle.argmax()], middle.max()) == pytest.approx((12, 0.5), rel=0.01)


def test_without_gaps_the_density_is_scipys(x):
    expected = signal.welch(x - x.mean(), 360, nperseg=1440, detrend=False)
    assert np.allclose(spectra.power_density(x, 360), expected, atol=0)


@pytest.mark.parametrize("missing", GAPS.values(), ids=GAPS)
def test_a_gap_takes_no_power_from_a_sine(missing):
    f, power = spectra.power_density(np.where(missing, np.nan, sine(10) - 6), 360)
    assert power.sum() * f[1] == pytest.approx(0.5, rel=0.05)
    assert f[power.argmax()] == pytest.approx(10, abs=f[1])


def test_the_line_across_a_gap_is_in_no_band():
    x = sine(10)
    x[3610:14428] = np.nan  # from a crest to a trough
    assert spectra.band_share(x, 360, 9, 11) > 0.99


def test_each_stretch_counts_by_its_length():
    x = np.where(N < 5400, sine(10), sine(30))
    x[5390:5410] = np.nan
    f, power = spectra.power_density(x, 360)
    assert power[f < 20].sum() / power.sum() == pytest.approx(0.25, abs=0.01)
    assert spectra.band_share(x, 360, 0, 20) == pytest.approx(0.25, abs=0.01)


def test_nothing_but_scraps_is_refused():
    with pytest.raises(EcgError, match="Between its gaps"):
        spectra.power_density(np.where(N % 100 > 3, np.nan, sine(10)), 360)


def test_the_spectrogram_is_the_textbooks_stft(x):
    times_s, _, magnitude = spectra.spectrogram(x[:1800], 360, 0.2)
    stft = signal.ShortTimeFFT(
        signal.get_window("hann", 72), 3, 360, mfft=288, scale_to="magnitude"
    )
    assert np.allclose(magnitude, 2 * np.abs(stft.stft(x[:1800], 0, 600, padding="even")))
    assert np.allclose(times_s, np.arange(600) * 3 / 360)


def test_a_wave_slower_than_the_window_stays_at_the_lowest_frequencies():
    _, f, magnitude = spectra.spectrogram(sine(2)[:1800], 360, 0.08)
    assert f[magnitude.mean(axis=1).argmax()] <= 2


def test_only_the_frames_that_touch_a_gap_are_missing():
    x = sine(12)[:3600]
    x[1440:1800] = np.nan
    times_s, _, magnitude = spectra.spectrogram(x, 360, 0.5)
    assert np.isnan(magnitude[:, abs(times_s - 4.5) < 0.74]).all()
    assert np.isfinite(magnitude[:, abs(times_s - 4.5) > 0.76]).all()
    with pytest.raises(EcgError, match="Every sample"):
        spectra.spectrogram(x[1440:1800], 360, 0.5)
