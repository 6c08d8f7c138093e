"""`ecgteach export`: which pages it writes, where their links lead, and what it removes."""

import json
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from small_course import parsed, text, write_course

from ecgteach import EcgError, cli
from ecgteach.course.export.folder import GENERATOR, MANIFEST
from ecgteach.course.export.site import export

ROOT = Path(__file__).parents[3]
LESSONS = sorted((ROOT / "notebooks").glob("*.ipynb"))


@pytest.fixture
def course(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {
        "notebooks/01_a.ipynb": [text("# 01 · One\n\n[Next](02_b.ipynb)", "slide")],
        "notebooks/02_b.ipynb": [text("# 02 · Two", "slide")],
        "exercises/01_a.ipynb": [text("# Sheet\n\n[Worked](../solutions/01_a.ipynb)")],
        "exercises/02_b.ipynb": [text("# Second sheet")],
        "solutions/01_a.ipynb": [text("# Answers\n\nfortytwo ![a plot](plot.png)")],
        "solutions/plot.png": "fortytwo",
    }
    return write_course(tmp_path, files)


def files_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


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
    assert export(ROOT, tmp_path, stills=True) == []
    pages = {path: parsed(path) for path in tmp_path.rglob("*.html")}
    anchors = {path: {tag["id"] for tag in page.select("[id]")} for path, page in pages.items()}
    glossary = pages[tmp_path / "docs/glossary.html"]
    assert [tag.name for tag in glossary.select("#group-delay")] == ["h3"]
    reached = set()
    for path, page in pages.items():
        for tag in page.select("[href], [src]"):
            link = urlsplit(tag.get("href") or tag["src"])
            assert not link.scheme or tag.name == "a", f"{path} needs the internet"
            if not link.scheme:
                target = (path.parent / unquote(link.path)).resolve() if link.path else path
                assert target.is_file() and target.suffix not in (".md", ".ipynb"), (path, link)
                assert not link.fragment or unquote(link.fragment) in anchors[target], (path, link)
                reached.add(target)
    assert reached >= set(pages)
    for source in ROOT.glob("[nes]*/[0-9]*.ipynb"):
        assert tmp_path / source.relative_to(ROOT).with_suffix(".html") in pages


def test_a_link_out_of_the_course_is_reported_and_its_file_stays_private(tmp_path):
    (tmp_path / "marks.csv").write_text("private")
    cells = [text("[a](../../marks.csv) [b](gone.md)")]
    course = write_course(tmp_path / "c", {"notebooks/01_a.ipynb": cells})
    assert len(export(course, tmp_path / "out/site")) == 2
    assert not list((tmp_path / "out").rglob("*.csv"))
    assert "gone" not in (tmp_path / "out/site/notebooks/01_a.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("how", ["option", "deleted"])
def test_without_solutions_no_trace_of_them_is_left(course, how, capsys):
    site = course / "site"
    assert cli.main(["export", "site"]) == 0
    assert b"fortytwo" in (site / "assets/search-index.js").read_bytes()
    if how == "deleted":
        (course / "solutions").rename(course / "private")
    assert cli.main(["export", "site", *(["--no-solutions"] if how == "option" else [])]) == 0
    assert not (site / "solutions").exists() and "Left out" not in capsys.readouterr().out
    for name in files_in(site):
        content = (site / name).read_bytes()
        assert b"fortytwo" not in content and b"solutions/" not in content, name


def test_some_lessons_come_with_their_sheets_and_their_neighbours(course):
    assert export(course, course / "site", lessons=["1"]) == []
    assert not [name for name in files_in(course / "site") if "02_b" in name]
    assert (course / "site/exercises/01_a.html").exists()
    assert not parsed(course / "site/notebooks/01_a.html").select("[href*='02_b']")
    export(course, course / "site", lessons=["01", "02_b.ipynb"])
    following = parsed(course / "site/notebooks/01_a.html").select_one("[rel=next]")
    assert following["href"] == "../notebooks/02_b.html"
    with pytest.raises(EcgError, match="Choose from 01, 02"):
        export(course, course / "site", lessons=["7"])


def test_a_lessons_card_shows_its_question_or_else_its_first_paragraph(course):
    lessons = {
        "notebooks/01_a.ipynb": [text("# 01 · One\n\nClick below."), text("> **Why?**")],
        "notebooks/02_b.ipynb": [text("# 02 · Two\n\nA trace."), text("## Later\n\nHow?")],
    }
    export(write_course(course, lessons), course / "site")
    cards = parsed(course / "site/index.html").select(".cards p")
    assert [card.get_text() for card in cards] == ["Why?", "A trace."]


def test_the_lecturers_own_files_outlive_an_export(course):
    site = course / "site"
    export(course, site)
    own = {
        "CNAME": "ecg.example.org",
        "solutions/plot.png": "a picture of my own, where the export had put one",
        "solutions/notes.html": "<p>mine</p>",
        "notebooks/copy.html": (site / "notebooks/01_a.html").read_text("utf-8"),
    }
    write_course(site, own)
    export(course, site, solutions=False)
    assert {name: (site / name).read_text("utf-8") for name in own} == own
    assert not (site / "solutions/01_a.html").exists()


def test_in_a_folder_without_a_manifest_old_pages_are_known_by_their_tag(course):
    old = ["solutions/01_a.html", "slides/99_z.html", "docs/assignment.html", "README.html"]
    kept = ["last_year/index.html", "last_year/solutions/01_a.html"]
    files = dict.fromkeys(["index.html", *old, *kept], f'{GENERATOR}<a href="../README.html">')
    site = write_course(course / "site", files | {"docs/mine.html": "mine", "docs/a.pdf": "mine"})
    export(course, site, solutions=False)
    assert not files_in(site) & set(old)
    assert files_in(site) >= {*kept, "docs/mine.html", "docs/a.pdf"}


def test_a_manifest_cannot_lead_out_of_the_folder(course):
    export(course, course / "site")
    (course / "outside.html").write_text(GENERATOR)
    names = ["../outside.html", str(course / "outside.html")]
    (course / "site" / MANIFEST).write_text(json.dumps({"files": dict.fromkeys(names, "")}))
    export(course, course / "site")
    assert (course / "outside.html").exists()


@pytest.mark.parametrize("name", ["index.html", "notebooks/02_b.html"])
def test_it_never_overwrites_a_page_that_is_not_from_an_export(course, name):
    assert cli.main(["export", "site", "--lessons", "01"]) == 0
    Path("site", name).write_text("my own page")
    assert cli.main(["export", "site"]) == 1
    assert Path("site", name).read_text() == "my own page"


def test_libraries_may_come_from_an_npm_folder(course):
    with pytest.raises(EcgError, match="npm install"):
        export(course, course / "site", libraries=course)
    assert not Path("site").exists()
    reveal = ["LICENSE", "dist/reveal.js", "dist/reveal.css", "plugin/notes/notes.js"]
    names = ["mathjax/LICENSE", "mathjax/es5/tex-svg-full.js", *(f"reveal.js/{n}" for n in reveal)]
    write_course(course / "node_modules", dict.fromkeys(names, "from npm"))
    assert cli.main(["export", "site", "--libraries", "node_modules"]) == 0
    assert {Path("site/assets", name).read_text() for name in names} == {"from npm"}


def test_a_lesson_links_to_binder_where_the_repository_is_known(course):
    def live(**options):
        export(course, course / "site", **options)
        return parsed(course / "site/notebooks/02_b.html").select_one(".live")["href"]

    opens = "?urlpath=lab%2Ftree%2Fnotebooks%2F02_b.ipynb"
    assert live() == "../index.html#run-it"
    (course / "README.md").write_text("[Binder](https://mybinder.org/v2/gh/me/ecg/term?urlpath=x)")
    assert live() == f"https://mybinder.org/v2/gh/me/ecg/term{opens}"
    given = live(repository="https://github.com/you/ecg.git")
    assert given == f"https://mybinder.org/v2/gh/you/ecg/HEAD{opens}"
    with pytest.raises(EcgError, match="no password"):
        live(repository="https://me:secret@github.com/you/ecg")
