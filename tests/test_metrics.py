import numpy as np
import pytest

from ecgteach import EcgError, metrics, simulate

SQUARE = np.array([2.0, -2.0, 2.0, -2.0])


def test_closed_forms():
    off = SQUARE + 0.2
    assert metrics.mse(SQUARE, off) == pytest.approx(0.04)
    assert metrics.rmse(SQUARE, off) == pytest.approx(0.2)
    assert metrics.snr_db(SQUARE, off) == pytest.approx(20)
    assert metrics.snr_db(SQUARE + 6, off + 6) == pytest.approx(20)
    assert metrics.prd_percent(SQUARE, off) == pytest.approx(10)
    assert metrics.snr_improvement_db(SQUARE, SQUARE + 2, off) == pytest.approx(20)
    assert metrics.paper_b_snr_db(off, SQUARE) == pytest.approx(20)


def test_doing_nothing_scores_zero_but_infinity_in_paper_b():
    noisy = SQUARE + 1
    assert metrics.snr_improvement_db(SQUARE, noisy, noisy) == 0
    assert metrics.paper_b_snr_db(noisy, noisy) == np.inf


def test_missing_samples_are_left_out_and_unequal_lengths_refused():
    assert metrics.mse([1, np.nan, 3], [2, 100, 4]) == 1
    with pytest.raises(EcgError, match=r"\[4, 3\]"):
        metrics.mse(SQUARE, SQUARE[:3])


def test_heights_are_measured_from_the_pr_segment():
    record = simulate.ecg(10, 500, st_shift_mv=-0.15)
    assert metrics.r_height(record.lead() + 3, 500, record.beats) == pytest.approx(1.2)
    assert metrics.st_level(record.lead() + 3, 500, record.beats) == pytest.approx(-0.15)
    with pytest.raises(EcgError, match="No whole beat"):
        metrics.st_level(record.lead(), 500, [])
