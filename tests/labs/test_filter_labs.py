"""What the labs of lessons 03, 04 and 12 claim."""

import numpy as np
import pytest
from scipy import signal

from ecgteach import labs, metrics, peaks, sample, simulate


def number(lab, name):
    return float(lab.numbers[name].split()[0].rstrip("%"))


def test_the_band_stop_moves_to_the_hum_and_gives_the_cut_offs_back():
    lab = labs.kaiser()
    lab.controls["kind"].value = "bandstop"
    assert (lab.values["lower_hz"], lab.values["upper_hz"]) == (45, 55)
    assert number(lab, "SNR improvement") > 15
    lab.controls["kind"].value = "bandpass"
    assert (lab.values["lower_hz"], lab.values["upper_hz"]) == (0.5, 100)

    lab.set(lower_hz=0.5, upper_hz=100, kind="bandstop")  # cut-offs that are given are kept
    assert (lab.values["lower_hz"], lab.values["upper_hz"]) == (0.5, 100)
    exec(lab.code, namespace := {})
    assert namespace["y"] == pytest.approx(lab._figure.axes[-1].lines[-1].get_ydata())


def test_the_frequency_axis_follows_the_type():
    lab = labs.kaiser(upper_hz=40)
    ax = lab._figure.axes[1]
    for kind, span_hz in {"highpass": (0, 2), "bandpass": (0.1, 180), "lowpass": (0, 160)}.items():
        lab.set(kind=kind)
        assert ax.get_xlim() == pytest.approx(span_hz)
        assert (ax.get_xscale() == "log") == (kind == "bandpass")


def test_the_cut_offs_on_offer_follow_the_recording():
    lab = labs.kaiser(simulate.ecg(20, 130))
    lab.set(recording="mitdb-101", upper_hz=150)
    lab.set(recording="given")
    assert lab.values["upper_hz"] == 55 and not lab.message


def test_the_close_up_keeps_pole_and_zero_apart_and_in_view():
    lab = labs.notch()
    close = lab._figure.axes[1]
    for bandwidth_hz in (0.1, 0.3, 1, 1.5, 5, 7, 20):
        lab.set(bandwidth_hz=bandwidth_hz)
        zero, pole = (max(line.get_xydata(), key=lambda xy: xy[1]) for line in close.lines[1:])
        assert 0.1 < np.hypot(*(zero - pole)) / np.ptp(close.get_xlim()) < 0.45


def test_the_delay_of_a_wide_notch_is_not_counted_as_a_dent():
    lab = labs.notch(bandwidth_hz=20)
    exec(lab.code, namespace := {})
    difference = np.abs(namespace["y"] - namespace["x"])[len(namespace["x"]) // 2 :].max()
    assert 1 < number(lab, "Delay") < 2.5
    assert number(lab, "Largest dent in the ECG") < 0.75 * difference


def test_a_pole_outside_the_circle_is_unstable():
    lab = labs.stability()
    for radius, verdict in {0.99: "stable", 1: "on the edge", 1.01: "unstable"}.items():
        lab.set(radius=radius)
        assert lab.numbers["The filter is"] == verdict
    assert lab.numbers["Doubles in"] == "139 ms"  # 1.01 ** 69.7 is 2, at 2 ms a sample


def test_a_high_pass_moves_st_one_way_and_not_both_ways():
    lab = labs.butterworth()
    assert number(lab, "ST moved by") > 0.08
    lab.set(direction="both ways")
    assert abs(number(lab, "ST moved by")) < 0.005


def test_st_in_a_chest_lead_is_timed_from_the_r_peak_of_the_best_lead():
    record = sample("cpsc-A0002")
    x, fs = record.lead("V2") - record.lead("V2").mean(), record.fs
    y = signal.sosfilt(signal.butter(2, 0.5, "highpass", fs=fs, output="sos"), x)
    beats = peaks.detect(record.lead("II"), fs)  # in V2 the detector marks the deep S wave
    moved = metrics.st_level(y, fs, beats) - metrics.st_level(x, fs, beats)
    assert number(labs.butterworth(record, lead="V2"), "ST moved by") == pytest.approx(
        moved, abs=0.002
    )


def test_the_lab_of_stability_takes_numpy_numbers_and_shows_its_code():
    lab, namespace = labs.stability(radius=np.float32(0.5), frequency_hz=np.int64(125)), {}
    exec(lab.code, namespace)
    assert namespace["y"][:5] == pytest.approx([1, 0, -0.25, 0, 0.0625])
