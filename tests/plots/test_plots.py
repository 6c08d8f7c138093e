import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import signal

import ecgteach
from ecgteach import EcgError, diagnosis, filters, plots, simulate, wavelets

LOWPASS = filters.kaiser_fir("lowpass", 40, 360, taps=51, beta=5)
FIGURES = {
    "beat": lambda x: plots.beat(simulate.ecg(3, 500)),
    "calibration": lambda x: plots.calibration(
        {"a": ecgteach.benchmark_results("infarction_calibration")}
    ),
    "cohort": lambda x: plots.cohort(simulate.patients(2), "v5", {"Q": (-40, -20)}),
    "logistic_model": lambda x: plots.logistic_model(
        ecgteach.benchmark_results("infarction")[["tp", "fp"]][:2], [0, 1], [0, 1, 1]
    ),
    "multiresolution": lambda x: plots.multiresolution({"a": wavelets.decompose(x, 360, "db4", 2)}),
    "beat_rows": lambda x: plots.beat_rows(
        {"a": ecgteach.waves.median_beat(ecgteach.Record(x, 360, ["II"]), [370, 662, 946])}, ["II"]
    ),
    "coefficients": lambda x: plots.coefficients(wavelets.decompose(x, 360, "db4", 3), 0.1),
    "curves": lambda x: plots.curves([1, 2], {"a": [1, 2], "b": [2, 1]}, "Time (s)", "mV"),
    "detections": lambda x: plots.detections(x, 360, [77, 500], [77, 370]),
    "stages": lambda x: plots.stages(x, 360, ecgteach.peaks.detect_in_stages(x, 360)),
    "confusion": lambda x: plots.confusion(ecgteach.benchmark_results("infarction")[:2]),
    "ensembles": lambda x: plots.ensembles({"a": x.reshape(6, -1)}, np.arange(300), x[:300]),
    "evidence": lambda x: plots.evidence(
        ecgteach.analyze(simulate.twelve_leads(8, 250, st_shift_mv=0.3))
    ),
    "poincare": lambda x: plots.poincare({"a": diagnosis.rhythm([0, 300, 620, 900], 360)}),
    "nn_series": lambda x: plots.nn_series([0, 800, 1660, 2480, 3250, 4060], 1000),
    "nn_spectrum": lambda x: plots.nn_spectrum({"a": ([0.1, 0.2], [3, 0])}, log_density=True),
    "strips": lambda x: plots.strips({"a": ecgteach.Record(x, 360, beats=[77])}, mark_beats=True),
    "roc": lambda x: plots.roc(ecgteach.benchmark_results("infarction_roc")),
    "score_terms": lambda x: plots.score_terms(
        ecgteach.analyze(simulate.twelve_leads(8, 250, q_wave=True)).median_beat
    ),
    "trends": lambda x: plots.trends(ecgteach.analyze(simulate.ecg(60, 100))),
    "sheet": lambda x: plots.sheet(ecgteach.sample("cpsc-A0002")),
    "tachogram": lambda x: plots.tachogram(diagnosis.rhythm([0, 300, 620, 900], 360)),
    "marks": lambda x: plots.marks(x, 360, ecgteach.waves.delineate(x, 360, [77, 370, 662])),
    "median_beat": lambda x: plots.median_beat(
        ecgteach.analyze(ecgteach.sample("cpsc-A0002")).median_beat
    ),
    "quality": lambda x: plots.quality(x, 360, diagnosis.quality(x, 360, [])),
    "leads": lambda x: plots.leads(ecgteach.sample("cpsc-A0002")),
    "levels": lambda x: plots.levels(wavelets.decompose(x, 360, "db4", 2)),
    "panels": lambda x: plots.panels({"a": x, "b": {"raw": x, "clean": x}}, 360),
    "noise_portraits": lambda x: plots.noise_portraits({"a": x}, 360),
    "paper": lambda x: plots.paper(x, 360),
    "phase": lambda x: plots.phase({"a": LOWPASS}, 360, group_delay=True),
    "poles": lambda x: plots.poles({"a": [0.9j, -0.9j]}),
    "distortion": lambda x: plots.distortion(x, {"a": x / 2}, 360, [370, 662]),
    "window_spectra": lambda x: plots.window_spectra({"a": np.ones(21)}, 360),
    "pole_zero": lambda x: plots.pole_zero(filters.notch_sections(50, 2, 360, harmonics=2)),
    "quality_cues": lambda x: plots.quality_cues({"a": x}, 360),
    "response": lambda x: plots.response({"a": LOWPASS}, 360),
    "samples": lambda x: plots.samples(x, 360, 9),
    "scalogram": lambda x: plots.scalogram(x, 360, span_s=(3, 4)),
    "spectrogram": lambda x: plots.spectrogram(x, 360, 0.5),
    "spectrum": lambda x: plots.spectrum({"a": x}, 360, reference=x, log_frequency=True),
    "taps": lambda x: plots.taps(LOWPASS),
    "trace": lambda x: plots.trace(x, 360, r"a file's $\bad{ title$"),
    "wave_slope": lambda x: plots.wave_slope(x, 360, np.gradient(x), [360, 370, 380], (0.4, 0.4)),
    "wavelet_shapes": lambda x: plots.wavelet_shapes(["haar", "bior4.4"]),
}


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.mark.parametrize("name", plots.__all__)
def test_every_figure_draws_with_labelled_axes(name, x):
    settings = dict(plt.rcParams)
    FIGURES[name](x[:1800])
    figure = plt.gcf()
    figure.canvas.draw()
    assert any(ax.get_xlabel() for ax in figure.axes) and any(ax.get_ylabel() for ax in figure.axes)
    assert dict(plt.rcParams) == settings


def test_a_trace_goes_on_the_callers_axes_in_seconds(x):
    _, ax = plt.subplots()
    plots.trace(x, 360, span_s=(1, 2), ax=ax)
    assert len(plt.get_fignums()) == 1
    assert np.array_equal(ax.lines[0].get_xydata(), np.c_[np.arange(360, 721) / 360, x[360:721]])


def test_ecg_paper_has_square_millimetres(x):
    plots.paper(x, 360)
    plt.gcf().canvas.draw()
    origin, corner = plt.gca().transData.transform([(0, 0), (0.04, 0.1)])
    width, height = corner - origin
    assert width == pytest.approx(height)


def test_a_stretch_outside_the_signal_is_refused(x):
    with pytest.raises(EcgError, match="from 0 to 60 s"):
        plots.trace(x, 360, span_s=(100, 105))


def test_a_short_signal_does_not_crop_a_long_one(x):
    plots.panels({"long": x[:721], "short": x[:181]}, np.array([360, 180]))
    assert [ax.get_xlim() for ax in plt.gcf().axes] == [(0, 2), (0, 2)]
    plots.trace({"raw": x[:721], "clean": x[:361]}, 360)
    assert plt.gca().get_xlim() == (0, 2)


@pytest.mark.parametrize(
    "name", ["spectrum", "response", "panels", "phase", "noise_portraits", "quality_cues"]
)
def test_a_bare_array_in_place_of_named_ones_is_refused(name, x):
    with pytest.raises(EcgError, match=r"Pass \{\w+: \w+, \.\.\.\}"):
        getattr(plots, name)(x, 360)


def test_b_and_a_are_not_mistaken_for_two_sections():
    with pytest.raises(EcgError, match="tf2sos"):
        plots.pole_zero(signal.butter(5, 40, fs=360))
