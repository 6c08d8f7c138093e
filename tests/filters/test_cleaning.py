import numpy as np
import pytest
from scipy import signal

from ecgteach import EcgError, EcgWarning, filters, metrics, noise, simulate


@pytest.mark.parametrize("mains_hz", [50, 60])
def test_hum_is_found_and_removed_and_r_keeps_its_height(x, minute, mains_hz):
    cleaning = filters.clean_in_stages(x + 0.3 * noise.hum(len(x), 360, mains_hz, phase=1), 360)
    assert cleaning.mains_hz == mains_hz
    assert np.abs(cleaning.signal - filters.clean(x, 360)).max() < 0.02
    before, after = (metrics.r_height(y, 360, minute.beats) for y in (x, cleaning.signal))
    assert after == pytest.approx(before, rel=0.02)


def test_a_raised_st_segment_stays_raised(x, minute):
    for r in minute.beats:
        x[r + 10 : r + 110] += 0.2 * signal.windows.tukey(100, 0.2)
    before, after = (metrics.st_level(y, 360, minute.beats) for y in (x, filters.clean(x, 360)))
    assert before > 0.15
    assert after == pytest.approx(before, abs=0.005)


@pytest.mark.parametrize("bpm", [40, 60, 140])
@pytest.mark.parametrize("fs", [250, 513.625, 1000])
def test_wander_hum_and_an_offset_go_and_the_beat_stays(bpm, fs):
    record = simulate.ecg(30, fs, heart_rate_bpm=bpm, st_shift_mv=0.2)
    x = record.lead()
    y = filters.clean(noise.add(x, fs, "baseline", -6) + 0.3 * noise.hum(len(x), fs, 50) - 6, fs)
    inner = slice(round(4 * fs), -round(4 * fs))
    assert np.std((y - x)[inner]) < 0.01
    assert abs(y.mean()) < 0.01


def test_a_gap_that_starts_on_an_r_peak_does_not_bend_its_neighbours(x, minute):
    whole = filters.clean(x, 360)
    x[minute.beats[25] + 1 : minute.beats[31]] = np.nan
    assert np.nanmax(np.abs(filters.clean(x, 360) - whole)) < 0.05


def test_a_stage_above_nyquist_is_left_out_and_named(x):
    with pytest.warns(EcgWarning, match="65 Hz, so the 100 Hz low-pass was left out"):
        filters.clean(signal.resample_poly(x, 13, 36), 130)
    cleaning = filters.clean_in_stages(signal.resample_poly(x, 5, 18), 100, mains_hz=60)
    assert list(cleaning.stages) == ["highpass"]
    assert "60 Hz notch was left out" in cleaning.notes[0]


@pytest.mark.parametrize("fs", [102.5, 120, 122.5, 200, 200.5, 202, 240])
def test_rates_at_the_edge_of_a_stage_work(fs):
    x = simulate.ecg(12, fs).lead()
    y = filters.clean_in_stages(x + 0.3 * noise.hum(len(x), fs, 50), fs).signal
    assert np.std(y - x) < 0.03


def test_a_constant_becomes_zero_and_an_interval_is_not_a_rate(x):
    assert np.allclose(filters.clean(np.full(3600, 5.0), 360), 0)
    with pytest.raises(EcgError, match="sampling rate"):
        filters.clean(x, 1000 / 360)


def test_a_rate_a_rounding_error_above_200_hz_is_cleaned_like_200_hz():
    x = simulate.ecg(12, 200).lead()
    exact, rounded = (filters.clean_in_stages(x, fs) for fs in (200, 200.00000000000426))
    assert np.allclose(rounded.signal, exact.signal)
    assert rounded.notes == exact.notes
    with pytest.raises(EcgError, match=r"20 or more, not 19\.9999999\."):
        filters.clean(x, 19.9999999)
