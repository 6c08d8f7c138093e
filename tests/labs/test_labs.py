import re
from inspect import signature
from io import BytesIO

import numpy as np
import pytest
from ipywidgets import Dropdown
from PIL import Image

import ecgteach
from ecgteach import EcgError, Record, labs, simulate, wavelets
from ecgteach.io.samples import SAMPLES
from ecgteach.labs.controls import choices
from ecgteach.labs.painter import new_figure
from ecgteach.labs.ruler import is_rescalable

NAMES = [name for name in labs.__all__ if name != "Lab"]
every_lab = pytest.mark.parametrize("name", NAMES)
TAKE_A_RECORD = [name for name in NAMES if "record" in signature(getattr(labs, name)).parameters]
every_lab_of_a_record = pytest.mark.parametrize("name", TAKE_A_RECORD)


def settings_of(control):
    if hasattr(control, "options"):
        return choices(control)
    return [control.min, control.max]


def main_controls(lab):
    return {name: lab.controls[name] for name in lab._main}


def shown(lab):
    return lab.picture, lab.numbers, lab.message


@every_lab
def test_every_control_changes_the_lab_and_reset_brings_it_back(name):
    lab = getattr(labs, name)()
    first = shown(lab)
    assert lab.numbers and not lab.message
    for key, control in main_controls(lab).items():
        seen = [first]
        others = [value for value in settings_of(control) if value != control.value]
        for value in others[:: -1 - len(others) // 6]:
            control.value = value  # as the browser does it; an exception would come through
            assert lab.message or shown(lab) not in seen, f"{key}={value} changed nothing"
            assert "nan" not in repr(lab)
            seen.append(shown(lab))
        assert len(seen) > 1
        lab._panel.reset.click()
        assert shown(lab) == first


def awkward_records():
    x = ecgteach.sample("mitdb-100").lead()[:21600]
    holed = np.concatenate([np.zeros(7200), x])
    holed[8000:9000] = np.nan
    return {
        "100 Hz": simulate.ecg(20, 100),
        "2 s": Record(x[:720], 360),
        "flat start and a gap": Record(holed, 360, name="<b>$\\x{$</b>"),
        "raw, inverted, 513.625 Hz": Record(512 - 200 * x, 513.625, calibrated=False),
        "12 leads": ecgteach.sample("cpsc-A0003"),
    }


@every_lab_of_a_record
@pytest.mark.parametrize("record", awkward_records().values(), ids=awkward_records())
def test_any_record_works_at_both_ends_of_every_control(name, record):
    try:
        lab = getattr(labs, name)(record)
    except EcgError as refusal:
        assert record.duration_s <= 2 and "at least" in str(refusal)
        return
    for control in (c for name, c in lab.controls.items() if name != "recording"):
        start, options = control.value, settings_of(control)
        for value in (options[0], options[-1], start):
            control.value = value
            assert bool(lab.numbers) != bool(lab.message)
            assert "nan" not in repr(lab)
    assert record.calibrated or not re.search(r"\d mV", str(lab.numbers))


@every_lab_of_a_record
def test_a_record_with_nothing_to_show_is_refused(name):
    for record in (Record(np.zeros(3600), 360), Record(np.arange(10), 360), np.arange(3600)):
        with pytest.raises(EcgError):
            getattr(labs, name)(record)


@pytest.mark.parametrize("make", [labs.wavelet_levels, labs.denoising])
def test_every_wavelet_of_every_family_can_be_chosen(make):
    lab = make()
    for family, names in wavelets.FAMILIES.items():
        lab.controls["family"].value = family
        assert lab.controls["wavelet"].options == names
        for name in names:
            lab.controls["wavelet"].value = name
            assert lab.numbers


def test_an_impossible_setting_is_explained_and_the_lab_recovers():
    lab = labs.wavelet_levels(family="Meyer", level=9)
    assert "level 7 or less" in lab.message and lab.message in lab._panel.numbers.value
    lab.set(level=3)
    assert lab.numbers["D3"] == "22.5–45 Hz" and not lab.message
    assert "below the upper" in labs.kaiser(lower_hz=55, upper_hz=5).message
    assert "Nyquist" in labs.notch(simulate.ecg(20, 100)).message


def test_a_cut_off_above_nyquist_is_not_offered():
    assert max(settings_of(labs.kaiser(simulate.ecg(20, 130)).controls["upper_hz"])) == 55


def test_a_wrong_starting_value_is_refused_and_not_clipped():
    for settings in ({"beta": 99}, {"taps": 100}, {"gamma": 1}):
        with pytest.raises(EcgError, match=next(iter(settings))):
            labs.kaiser(**settings)


def test_a_change_of_several_controls_sends_one_picture():
    lab, sent = labs.denoising(), []
    lab._panel.image.observe(sent.append, names="value")
    lab.controls["family"].value = "Coiflet"
    lab.set(level=3, rule="sure")
    assert len(sent) == 2


@every_lab
def test_the_quick_picture_is_the_figure_drawn_in_full(name):
    lab = getattr(labs, name)()
    figure, png = new_figure(), BytesIO()
    lab._draw_in_full(figure)
    figure.set_layout_engine("none")
    for ax, twin in zip(figure.axes, lab._figure.axes, strict=True):
        ax.set_position(twin.get_position(original=True))
        if is_rescalable(ax) and ax.get_label():
            ax.set_title(ax.get_label(), loc="left", fontsize=10)
    figure.savefig(png)
    full, quick = (np.asarray(Image.open(p).convert("L"), int) for p in (png, BytesIO(lab.picture)))
    assert np.mean(np.abs(full - quick) > 60) < 0.006


def assert_the_code_gives_a_line_of_the_picture(lab, **namespace):
    exec(lab.code, namespace)
    y = np.asarray(namespace["y"], float)
    lines = [line for ax in lab._figure.axes for line in ax.lines if line.get_animated()]
    curves = [np.asarray(line.get_ydata(), float) for line in lines if line.get_visible()]
    near = 1e-4 * np.nanmax(np.abs(y))  # the code writes its constants to six figures
    assert y.size > 1 and any(
        curve.shape == y.shape and np.allclose(curve, y, 0, near, equal_nan=True)
        for curve in curves
    ), lab.code


@every_lab
def test_the_code_on_show_gives_what_is_on_the_screen(name):
    lab = getattr(labs, name)()
    if not lab.code:
        assert "recording" not in lab.controls, "a lab that shows a recording shows its code"
        return
    assert_the_code_gives_a_line_of_the_picture(lab)
    for key, control in lab.controls.items():
        options = settings_of(control)
        is_menu = key in lab._main and isinstance(control, Dropdown) and len(options) <= 8
        for value in options if is_menu else options[-1:]:
            control.value = value
            if not lab.message:
                assert_the_code_gives_a_line_of_the_picture(lab)
                assert len(lab.code.splitlines()) <= 20
        lab.reset()


@every_lab_of_a_record
def test_the_menu_offers_the_given_recording_and_the_bundled_ones(name):
    given = ecgteach.sample("cpsc-A0002")
    lab = getattr(labs, name)(given)
    first = shown(lab)
    offered = SAMPLES[3:] if name in ("heart_vector", "screening") else SAMPLES
    assert choices(lab.controls["recording"]) == ["given", *offered]
    assert_the_code_gives_a_line_of_the_picture(lab, record=given)
    lab.controls["recording"].value = "mitdb-208" if "mitdb-208" in offered else offered[0]
    assert shown(lab) != first and lab.numbers and not lab.message
    lab.reset()
    assert shown(lab) == first
