"""Real JupyterLab, started as a student starts it, in a real browser."""

import re

import pytest
from file_writers import dicom_bytes
from jupyterlab_driver import expect


def test_a_slider_changes_the_picture_and_a_drag_ends_on_its_last_value(jupyterlab):
    page = jupyterlab.page
    expect(page.get_by_role("heading", name="00 · Start here").first).to_be_visible()
    jupyterlab.run_all()
    picture, handle = page.locator("img.widget-image").first, page.locator(".noUi-handle").first
    jupyterlab.scroll_to(handle)
    first = picture.screenshot()

    box = handle.bounding_box()
    page.mouse.move(box["x"] + 5, box["y"] + 5)
    page.mouse.down()
    page.mouse.move(box["x"] + 200, box["y"] + 5, steps=30)
    page.mouse.move(box["x"] - 200, box["y"] + 5, steps=30)
    page.mouse.up()
    numbers = page.locator(".ecg-lab-numbers").first
    expect(numbers).to_contain_text("before: 0.000 mV")
    assert picture.screenshot() != first

    page.get_by_role("button", name="Reset").first.click()
    expect(numbers).to_contain_text(re.compile(r"before: 0\.1\d\d mV"))
    assert page.locator(".jp-RenderedText[data-mime-type$='stderr']").count() == 0


def test_the_whole_lab_fits_the_screen_and_works_from_the_keyboard(jupyterlab):
    page, lab = jupyterlab.page, jupyterlab.page.locator(".ecg-lab").first
    room = page.locator(".jp-NotebookPanel:visible .jp-WindowedPanel-outer").bounding_box()
    assert lab.bounding_box()["height"] < room["height"]
    numbers = lab.locator(".ecg-lab-numbers")
    first = numbers.inner_text()

    expect(lab).to_contain_text("Try this, 1 of")
    lab.get_by_role("button", name="Next").press("Enter")
    expect(lab).to_contain_text("Try this, 2 of")
    lab.get_by_role("button", name="Set", exact=True).press("Enter")
    expect(numbers).not_to_have_text(first)
    lab.get_by_role("button", name="Reset").press("Enter")
    expect(numbers).to_have_text(first)

    lab.get_by_role("button", name="Hold").press("Space")
    lab.locator(".noUi-handle").first.press("ArrowRight")
    expect(numbers).to_contain_text("held:")
    lab.get_by_role("button", name="Code").press("Space")
    expect(lab.locator("textarea")).to_have_value(re.compile("y = ecgteach.wavelets.denoise"))
    lab.get_by_role("button", name="Reset").press("Enter")
    expect(numbers).to_have_text(first)


def test_the_benchmarks_drag_passes_a_live_lab_and_fails_a_frozen_one(jupyterlab):
    from benchmarks.in_browser import drag, numbers_at_the_end

    lab = jupyterlab.page.locator(".ecg-lab").first
    slider, end = (
        lab.locator(".widget-slider").first,
        numbers_at_the_end("first_look", "noise_percent"),
    )
    jupyterlab.scroll_to(lab)
    assert int(drag(lab, slider, end)[0]) >= 2
    # The numbers are already those of the end, so only the pictures can give it away.
    lab.evaluate("lab => { lab.querySelector('img').replaceWith(document.createElement('img')) }")
    with pytest.raises(AssertionError, match="did not follow"):
        drag(lab, slider, end)


def test_a_term_opens_the_glossary_at_its_entry(jupyterlab):
    page = jupyterlab.page
    term = page.get_by_role("link", name="electrocardiogram").first
    jupyterlab.scroll_to(term)
    term.click()
    expect(page.locator(".jp-MarkdownViewer h3", has_text="Electrocardiogram")).to_be_in_viewport()


def test_the_server_wants_its_token_and_listens_on_this_computer_only(jupyterlab):
    assert jupyterlab.link.startswith("http://127.0.0.1:")
    stranger = jupyterlab.page.context.browser.new_context()
    assert stranger.request.get(jupyterlab.link.split("/lab")[0] + "/api/contents").status == 403


def test_uploaded_files_take_the_boxes_and_go_through_the_lesson(jupyterlab, x, tmp_path):
    upload = tmp_path / "my strap.csv"
    upload.write_text("ECG (mV)\n" + "\n".join(map(str, x)))
    page = jupyterlab.page
    jupyterlab.open("notebooks/11_your_own_recording.ipynb")
    jupyterlab.run_all()
    button = page.locator("button.widget-upload")
    jupyterlab.scroll_to(button)
    with page.expect_file_chooser() as dialog:
        button.click()
    dialog.value.set_files(upload)
    status = page.locator(".widget-html-content").first
    expect(status).to_contain_text(re.compile("Not loaded.*fs"))
    page.get_by_placeholder("from the file").fill("360")
    page.keyboard.press("Enter")
    expect(status).to_contain_text("60.0 s at 360 Hz")

    upload = tmp_path / "my cart.dcm"
    upload.write_bytes(dicom_bytes(x, fs=360))
    with page.expect_file_chooser() as dialog:
        button.click()
    dialog.value.set_files(upload)
    expect(status).to_contain_text("my cart: 60.0 s at 360 Hz, in mV; leads II, aVR;")
    for box, text, leads in (("Columns", "1", "II"), ("Leads", "V5", "V5")):
        page.get_by_label(box, exact=True).fill(text)
        page.keyboard.press("Enter")
        expect(status).to_contain_text(f"leads {leads};")

    page.locator("p", has_text="After choosing, click the next cell").click()
    jupyterlab.run_all("notebook:run-all-below")
    summary = page.locator(".jp-RenderedHTML", has_text="my cart: 60.0 s")
    jupyterlab.scroll_to(summary)
    expect(summary).to_contain_text("Beats: 74")
