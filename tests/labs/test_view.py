"""Looking closer, holding and suggestions, which the engine gives to every lab."""

import json
from io import BytesIO
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image

import ecgteach
from ecgteach import EcgError, Record, labs
from ecgteach.labs import suggestions

TRY_THIS = """**Try this**

1. Raise the noise. <!-- hold: noise_percent=2 --> <!-- set: noise_percent=30, zoom="beat" -->
   <details><summary>What to see</summary>

   P is *lost*.

   </details>
2. Look for yourself.
"""


def pixels(lab):
    return np.asarray(Image.open(BytesIO(lab.picture)).convert("RGB"), int)


def test_the_position_goes_anywhere_and_a_zoom_ends_on_one_beat(minute):
    lab = labs.first_look(minute, position_s=41.5, noise_percent=0)
    ax = lab._figure.axes[1]
    assert ax.get_xlim() == (40, 43)
    t, x = ax.lines[0].get_data()
    assert np.ptp(x - minute.lead()[np.round(t * minute.fs).astype(int)]) < 1e-9

    lab.set(zoom="beat")
    (left, right), r_s = ax.get_xlim(), minute.beats / minute.fs
    assert np.sum((r_s > left) & (r_s < right)) == 1 and left < 41.5 < right + 0.3
    whole_beat_mv = np.ptp(ax.get_ylim())
    lab.set(zoom="st")
    assert np.ptp(ax.get_ylim()) < whole_beat_mv / 4


def test_the_position_is_greyed_out_only_where_it_could_change_nothing():
    lab = labs.heart_vector()  # it computes on 10 s, which is all of this recording
    assert lab.controls["position_s"].disabled
    lab.set(recording="cpsc-A0005")
    assert not lab.controls["position_s"].disabled
    first = lab.picture
    lab.set(position_s=20)
    assert lab.picture != first
    assert not labs.butterworth().controls["position_s"].disabled  # as short, but it zooms


def test_the_voltage_axis_stays_still_until_a_line_would_leave_it():
    lab = labs.first_look(noise_percent=0)
    ax = lab._figure.axes[0]
    first = ax.get_ylim()
    lab.set(noise_percent=5)
    assert ax.get_ylim() == first
    lab.set(noise_percent=40, zoom="strip")
    low, high = ax.get_ylim()
    assert low <= ax.lines[0].get_ydata().min() < first[0] and ax.lines[0].get_ydata().max() <= high


def test_a_position_in_a_gap_shows_the_nearest_signal(x):
    holed = x.copy()
    holed[7200:14400] = np.nan
    lab = labs.first_look(Record(holed, 360), position_s=38)
    assert lab._figure.axes[0].get_xlim() == (40, 43) and lab.numbers


def test_a_dead_lead_is_explained_and_another_can_be_chosen(x):
    lab = labs.first_look(Record(np.column_stack([x, 0 * x]), 360, leads=["II", "V1"]))
    lab.controls["lead"].value = "V1"
    assert "lead V1" in lab.message and lab.code == ""
    lab.set(lead="ii")
    assert lab.numbers


def test_another_recording_brings_its_own_leads_and_length():
    lab = labs.first_look(position_s=500)
    lab.set(recording="cpsc-A0002", lead="aVR")
    assert lab.controls["position_s"].max <= ecgteach.sample("cpsc-A0002").duration_s
    assert "cpsc-A0002, lead aVR" in lab._figure.axes[0].get_label()


def test_hold_keeps_the_curves_and_the_numbers_until_it_is_let_go():
    plain = pixels(labs.first_look(noise_percent=0))
    lab = labs.first_look(noise_percent=20)
    held = lab.numbers["After"]
    lab._panel.hold.value = True
    lab.set(noise_percent=0)
    assert np.mean(pixels(lab) != plain) > 0.02
    assert f"(held: {held})" in lab._panel.numbers.value and "= 20" in lab._panel.numbers.value
    lab._panel.hold.value = False
    assert np.array_equal(pixels(lab), plain) and "held" not in lab._panel.numbers.value


def test_a_try_this_list_is_read():
    first, second = suggestions.parse(TRY_THIS)
    assert first.settings == {"noise_percent": 30, "zoom": "beat"}
    assert first.held == {"noise_percent": 2}
    assert first.text.startswith("Raise the noise.") and "\nP is *lost*." in first.text
    assert (second.text, second.settings) == ("Look for yourself.", None)
    for wrong in ("30", "noise_percent=np.pi", "a b"):
        with pytest.raises(EcgError, match="Write them as"):
            suggestions.parse(f"1. Go. <!-- set: {wrong} -->")


@pytest.mark.parametrize("running", ["labs.first_look()", "edited, and not saved"])
def test_a_lab_finds_the_list_below_its_own_cell_and_its_button_sets_it(
    running, tmp_path, monkeypatch
):
    cells = [
        {"cell_type": "code", "id": "a", "source": "labs.noise()"},
        {"cell_type": "markdown", "id": "b", "source": "**Try this**\n\n1. Not this one."},
        {"cell_type": "code", "id": "c", "source": ["labs.first_look()"]},
        {"cell_type": "markdown", "id": "d", "source": TRY_THIS},
    ]
    (tmp_path / "mine.ipynb").write_text(json.dumps({"cells": cells}))
    request = {"content": {"code": running}, "metadata": {"cellId": "c"}}
    shell = SimpleNamespace(kernel=SimpleNamespace(get_parent=lambda: request))
    monkeypatch.setattr(suggestions, "get_ipython", lambda: shell)
    monkeypatch.setenv("JPY_SESSION_NAME", "notebooks/mine.ipynb")
    monkeypatch.chdir(tmp_path)

    lab = labs.first_look()
    lab._repr_mimebundle_()
    text, set_it, following = lab._panel._try_this.children
    assert "1 of 2" in text.value and "<em>lost</em>" in text.value
    lab.set(position_s=100)
    set_it.click()
    assert lab.values == lab._first_values | {"noise_percent": 30, "zoom": "beat"}
    assert "Faint: Noise (% of beat) = 2" in lab._panel.numbers.value
    following.click()
    assert "Look for yourself" in text.value and set_it.disabled
