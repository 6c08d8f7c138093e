import numpy as np
import pytest
import pywt
from hypothesis import given
from hypothesis import strategies as st

from ecgteach import EcgError, wavelets

EXACT = [name for names in wavelets.FAMILIES.values() for name in names if name != "dmey"]


@given(st.sampled_from(EXACT), st.integers(1300, 2500), st.integers(1, 5), st.integers(0, 99))
def test_the_levels_add_up_to_the_signal(wavelet, length, level, seed):
    x = np.random.default_rng(seed).standard_normal(length)
    parts = wavelets.decompose(x, 360, wavelet, level)
    assert np.allclose(parts.reconstruct(), x, atol=1e-7)
    for j in range(1, level + 1):
        details = sum(parts.detail(k) for k in range(1, j + 1))
        assert np.allclose(parts.approximation(j) + details, x, atol=1e-7)


def test_meyer_reconstructs_to_about_one_percent(x):
    error = np.abs(wavelets.decompose(x[:3601], 360, "dmey", 5).reconstruct() - x[:3601]).max()
    assert 1e-4 < error < 0.02


def test_haar_is_sums_and_differences():
    parts = wavelets.decompose([1, 3, 8, 4], 100, "haar", 1)
    assert parts.approximation().tolist() == pytest.approx([2, 2, 6, 6])
    assert parts.detail_coefficients[1] * np.sqrt(2) == pytest.approx([-2, 4])


def test_db2_is_the_four_tap_step_of_paper_a(x):
    h = np.array([1 + 3**0.5, 3 + 3**0.5, 3 - 3**0.5, 1 - 3**0.5]) / (4 * 2**0.5)
    parts = wavelets.decompose(x, 360, "db2", 1)
    assert parts.approximation_coefficients[39] == pytest.approx(h @ x[76:80])
    assert parts.detail_coefficients[1][39] == pytest.approx(h[::-1] * [1, -1, 1, -1] @ x[76:80])


@pytest.mark.parametrize("level", range(1, 7))
def test_a_sine_lands_in_the_level_of_its_band(level):
    sine = np.sin(2 * np.pi * np.mean(wavelets.band_hz(level, 500)) * np.arange(20_000) / 500)
    assert wavelets.decompose(sine, 500, "sym8", 7).detail(level).var() > 0.9 * sine.var()


def test_the_scalogram_shows_how_fast_how_large_and_when():
    t = np.arange(3601) / 360
    burst = np.exp(-((t - 4) ** 2)) * np.sin(2 * np.pi * 12 * t)
    magnitude = wavelets.scalogram(burst, 360, [3, 6, 12, 24, 48])
    row, column = np.unravel_index(magnitude.argmax(), magnitude.shape)
    assert (row, t[column], magnitude.max()) == pytest.approx((2, 4, 1), abs=0.03)


@pytest.mark.parametrize(
    ("fs", "frequency_hz"), [(360, 1), (360, 150), (360, 175), (128, 60), (1000, 2)]
)
def test_a_sine_of_1_mv_reads_1_mv_up_to_the_nyquist_frequency(fs, frequency_hz):
    sine = np.sin(2 * np.pi * frequency_hz * np.arange(12 * fs) / fs)
    assert np.allclose(
        wavelets.scalogram(sine, fs, [frequency_hz])[0, 4 * fs : -4 * fs], 1, atol=0.01
    )


def test_at_low_frequencies_the_scalogram_is_pywavelets_cwt(x):
    x, scale = x[:3600] - x[:3600].mean(), 360 / 8
    theirs = 2 * np.abs(pywt.cwt(x, [scale], "cmor1.0-1.0")[0][0]) / np.sqrt(scale)
    assert np.allclose(wavelets.scalogram(x, 360, [8])[0, 200:-200], theirs[200:-200], atol=0.01)


def test_refusals(x):
    with pytest.raises(EcgError, match=r"at least 3584 samples.*level 7 or less"):
        wavelets.decompose(x[:1080], 360, "db4", 9)
    with pytest.raises(EcgError, match="FAMILIES"):
        wavelets.decompose(x, 360, "morl", 3)
    with pytest.raises(EcgError, match="from 1 to 3"):
        wavelets.decompose(x, 360, "db4", 3).detail(4)
    with pytest.raises(EcgError, match="Nyquist"):
        wavelets.scalogram(x, 360, [200])
