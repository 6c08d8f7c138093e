"""`ecgteach export`, and the slide metadata that it reads."""

import os
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup
from jupyterlab_driver import QUIET_CHROMIUM, find_chromium, sync_playwright
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from ecgteach import EcgError, cli
from ecgteach.course.export.site import export

ROOT = Path(__file__).parents[2]
LESSONS = sorted((ROOT / "notebooks").glob("*.ipynb"))
LIBRARIES = os.environ.get("ECGTEACH_TEST_LIBRARIES")  # a node_modules folder


def parsed(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def with_type(slide_type, text, new_cell=new_markdown_cell, **metadata):
    return new_cell(text, metadata={"slideshow": {"slide_type": slide_type}, **metadata})


def small_course(folder, *cells):
    (folder / "notebooks").mkdir(parents=True)
    nbformat.write(new_notebook(cells=list(cells)), folder / "notebooks/01_a.ipynb")
    return folder


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_every_cell_of_a_lesson_has_a_slide_type(path):
    for cell in nbformat.read(path, 4).cells:
        slide_type = cell.metadata.get("slideshow", {}).get("slide_type")
        assert slide_type, f"Set a Slide Type in the Property Inspector for: {cell.source[:60]}"
        if cell.cell_type == "markdown" and cell.source.startswith(("# ", "## ")):
            assert slide_type == "slide"
        if "### References" in cell.source:
            assert slide_type in ("skip", "notes")


def test_the_whole_course_is_there_and_every_link_and_anchor_leads_somewhere(tmp_path):
    assert export(ROOT, tmp_path) == []
    pages = {path: parsed(path) for path in tmp_path.rglob("*.html")}
    reached = set()
    for path, page in pages.items():
        for tag in page.select("[href], [src]"):
            link = urlsplit(tag.get("href") or tag["src"])
            if not link.scheme:
                target = (path.parent / unquote(link.path)).resolve() if link.path else path
                assert target.is_file() and target.suffix not in (".md", ".ipynb"), (path, link)
                assert not link.fragment or pages[target].find(id=link.fragment), (path, link)
                reached.add(target)
    assert reached >= set(pages)
    for source in ROOT.glob("[nes]*/[0-9]*.ipynb"):
        assert tmp_path / source.relative_to(ROOT).with_suffix(".html") in pages
    for lesson in LESSONS:
        deck, page = (pages[tmp_path / f / f"{lesson.stem}.html"] for f in ("slides", "notebooks"))
        assert len(deck.select(".content img")) == len(page.select("img")) > 0
        assert len(deck.select(".notes details")) == len(page.select("details"))


def test_each_slide_type_does_what_it_does_in_jupyter(tmp_path):
    course = small_course(
        tmp_path / "course",
        with_type("slide", "# one"),
        with_type("skip", "install", new_code_cell, tags=["colab"]),
        with_type("notes", "spoken"),
        with_type("skip", "skipped"),
        with_type("subslide", "two <details>answer</details>"),
        with_type("fragment", "later"),
        new_markdown_cell("untyped"),
    )
    export(course, tmp_path / "site")
    deck = parsed(tmp_path / "site/slides/01_a.html")
    words = {c: [t.get_text().split() for t in deck.select(c)] for c in (".content", ".notes")}
    assert words[".content"] == [["one"], ["two", "later", "untyped"]]
    assert words[".notes"] == [["spoken"], ["answer"]]
    assert deck.select_one(".fragment").get_text().strip() == "later"
    page = parsed(tmp_path / "site/notebooks/01_a.html").get_text()
    assert "skipped" in page and "install" not in page


def test_a_link_out_of_the_course_is_reported_and_its_file_stays_private(tmp_path):
    (tmp_path / "marks.csv").write_text("private")
    course = small_course(tmp_path / "c", new_markdown_cell("[a](../../marks.csv) [b](gone.md)"))
    assert len(export(course, tmp_path / "out/site")) == 2
    assert not list((tmp_path / "out").rglob("*.csv"))
    assert "gone" not in (tmp_path / "out/site/notebooks/01_a.html").read_text(encoding="utf-8")


def test_it_overwrites_only_an_earlier_export_and_names_a_missing_library(tmp_path, monkeypatch):
    monkeypatch.chdir(small_course(tmp_path, new_markdown_cell("# one")))
    assert cli.main(["export", "site"]) == 0 == cli.main(["export", "site"])
    Path("site/index.html").write_text("my own page")
    assert cli.main(["export", "site"]) == 1
    assert Path("site/index.html").read_text() == "my own page"
    with pytest.raises(EcgError, match="npm install"):
        export(tmp_path, tmp_path / "other", libraries=tmp_path)
    assert not Path("other").exists()


@pytest.mark.skipif(
    not (LIBRARIES and find_chromium()), reason="needs chromium and ECGTEACH_TEST_LIBRARIES"
)
def test_offline_every_slide_fits_and_stays_legible(tmp_path):
    export(ROOT, tmp_path, Path(LIBRARIES))
    each_slide = """() => Reveal.getSlides().map((slide, place) => {
        Reveal.slide(place)
        const box = slide.querySelector('.content')
        const inside = box.getBoundingClientRect().bottom <= innerHeight
        return inside && box.scrollWidth <= box.clientWidth + 1 && box.style.zoom >= 0.65
    })"""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET_CHROMIUM)
        page, failed, equations = browser.new_page(), [], 0
        page.on("requestfailed", lambda request: failed.append(request.url))
        for lesson in LESSONS:
            page.goto((tmp_path / f"slides/{lesson.stem}.html").as_uri())
            page.wait_for_selector(".reveal.ready")
            too_full = [n for n, fits in enumerate(page.evaluate(each_slide), 1) if not fits]
            assert (too_full, failed) == ([], []), lesson.name
            assert page.locator("[data-mjx-error]").count() == 0
            equations += page.locator("mjx-container").count()
        assert equations > 100
