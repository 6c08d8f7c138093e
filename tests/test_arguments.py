"""Every function of a signal and a rate treats its arguments alike."""

import numpy as np
import pandas as pd
import pytest

from ecgteach import EcgError, filters, noise, peaks, spectra, wavelets

SAME_LENGTH = {
    "clean": filters.clean,
    "notch": lambda x, fs: filters.notch(x, fs, 50),
    "zero-phase notch": lambda x, fs: filters.notch(x, fs, 50, zero_phase=True),
    "fir": lambda x, fs: filters.apply_fir(
        x, filters.kaiser_fir("lowpass", 40, fs, taps=51, beta=5)
    ),
    "denoise": wavelets.denoise,
    "paper B": lambda x, fs: wavelets.denoise(x, fs, method="heursure"),
    "paper D": lambda x, fs: wavelets.denoise(x, fs, method="fixed-form"),
    "detrend": wavelets.detrend,
    "detail": lambda x, fs: wavelets.decompose(x, fs, "db4", 4).detail(3),
    "scalogram": lambda x, fs: wavelets.scalogram(x, fs, [10])[0],
    "add noise": lambda x, fs: noise.add(x, fs, "muscle", 6),
}
ALL = SAME_LENGTH | {
    "spectrum": lambda x, fs: spectra.power_density(x, fs)[1],
    "find_mains": filters.find_mains,
    "detect": peaks.detect,
}
every_function = pytest.mark.parametrize("function", ALL.values(), ids=ALL)
every_filter = pytest.mark.parametrize("function", SAME_LENGTH.values(), ids=SAME_LENGTH)


@every_function
def test_a_column_a_row_a_list_and_a_series_give_the_same(function, x):
    expected, original = function(x, 360), x.copy()
    series = pd.Series(x, index=np.arange(len(x)) + 500)
    for form in (x[:, None], x[None, :], x.tolist(), series, series.to_frame()):
        assert np.array_equal(function(form, 360), expected)
    assert np.array_equal(function(x, np.array([[360]])), expected)
    assert np.array_equal(x, original)


@every_filter
def test_microvolts_as_int16_give_the_same_a_thousand_times_larger(function, x):
    microvolts = np.round(1000 * x).astype(np.int16)
    assert np.allclose(function(microvolts, 360), 1000 * function(x, 360), atol=1e-6)


@every_function
@pytest.mark.parametrize("fs", [None, 0, -360, np.nan, "360", True])
def test_a_bad_rate_is_refused_by_name(function, x, fs):
    with pytest.raises(EcgError, match="sampling rate"):
        function(x, fs)


@every_function
def test_what_is_not_one_lead_is_refused(function, minute):
    several = minute.signal[..., None] if function is peaks.detect else minute.signal
    for bad in ([], 3.0, "100.dat", minute, several, [1j] * 5000, [np.inf] * 5000, None):
        with pytest.raises(EcgError):
            function(bad, 360)
    with pytest.raises(EcgError):
        function(np.full(5000, np.nan), 360)


@every_filter
@pytest.mark.parametrize("length", [10, 180, 720, 1080, 3601])
def test_a_short_signal_gives_a_whole_result_or_the_length_needed(function, x, length):
    try:
        y = function(x[:length], 360)
    except EcgError as refusal:
        assert length < 3601 and "needs at least" in str(refusal)
    else:
        assert y.shape == (length,) and np.isfinite(y).all()


@every_filter
def test_a_gap_stays_a_gap_and_does_not_spread(function, x):
    x[7200:9000] = np.nan
    assert np.array_equal(np.isnan(function(x, 360)), np.isnan(x))
    masked = np.ma.masked_invalid(x)
    assert np.array_equal(function(masked, 360), function(x, 360), equal_nan=True)
