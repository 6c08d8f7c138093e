"""The figures of lessons 02, 11 and 13 show what the lessons say that they show."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

from ecgteach import EcgError, diagrams, noise, plots


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_the_portrait_of_hum_has_horns_a_ringing_autocorrelation_and_one_line():
    plots.noise_portraits({"hum": noise.hum(10_000, 1000, 49.75)}, 1000)
    _, values, lags, power = (ax.lines[-1].get_xydata().T for ax in plt.gcf().axes)
    assert np.trapezoid(values[1], values[0]) == pytest.approx(1)
    assert 1.1 < abs(values[0][values[1].argmax()]) < 1.6  # a sine turns at 1.41 SDs
    assert lags[1] == pytest.approx(np.cos(2 * np.pi * 49.75 * lags[0]), abs=0.03)
    assert power[0][power[1].argmax()] == 49.75


@pytest.mark.parametrize("figure", [plots.noise_portraits, plots.quality_cues])
@pytest.mark.parametrize(
    ("signals", "cause"),
    [
        ({}, "nothing to draw"),
        ({"a": np.ones(900)}, "not flat"),
        ({"a": np.r_[np.nan, np.arange(900)]}, "no gap"),
    ],
)
def test_statistics_of_nothing_or_across_a_gap_are_refused(figure, signals, cause):
    with pytest.raises(EcgError, match=cause):
        figure(signals, 360)


def test_the_mean_of_an_ensemble_takes_the_beats_that_are_not_drawn_too():
    plots.ensembles({"a": np.outer(np.arange(101), [0, 1, 0])}, [-1, 0, 1], [0, 1, 0])
    assert plt.gca().lines[1].get_ydata().tolist() == [0, 50, 0]
    with pytest.raises(EcgError, match="2 samples"):
        plots.ensembles({"a": np.ones((4, 3))}, [0, 1], [0, 1])


def test_overlaid_detections_peak_at_their_marks(x):
    plots.quality_cues({"a": x[:1800]}, 360)
    t, y = plt.gcf().axes[1].lines[0].get_xydata().T
    assert np.abs(t[y > 0.5]).max() < 0.02


def test_only_the_burst_has_two_different_distributions():
    diagrams.random_process()
    steady, burst = ([p.get_data().values.max() for p in ax.patches] for ax in plt.gcf().axes[1::2])
    assert steady[0] == pytest.approx(steady[1], rel=0.1)
    assert burst[0] > 3 * burst[1]


def test_each_cloud_has_the_correlation_that_the_curve_marks():
    diagrams.autocorrelation()
    _, *clouds, curve = plt.gcf().axes
    for cloud, dot in zip(clouds, curve.lines[1:], strict=True):
        [(lag, marked)] = dot.get_xydata()
        assert marked == pytest.approx(0.9**lag, abs=0.04)
        assert np.corrcoef(cloud.lines[0].get_xydata().T)[0, 1] == pytest.approx(marked, abs=0.08)


def test_the_amplifiers_output_is_the_difference_of_its_inputs():
    diagrams.common_mode()
    plus, minus, output = (ln.get_ydata() for ln in plt.gca().lines if len(ln.get_ydata()) > 100)
    assert np.corrcoef(plus, minus)[0, 1] > 0.9
    assert np.corrcoef(plus - minus, output)[0, 1] > 0.99


def test_each_panel_of_the_averaging_diagram_halves_the_noise():
    diagrams.ensemble_averaging()
    hiss = np.array([np.median(np.abs(np.diff(ax.lines[0].get_ydata()))) for ax in plt.gcf().axes])
    assert hiss[1:-1] / hiss[2:] == pytest.approx(2, rel=0.3)
