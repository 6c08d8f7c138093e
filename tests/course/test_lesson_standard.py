"""What every lesson must have, as docs/contributing.md describes it."""

import ast
import re
from functools import cache
from pathlib import Path

import nbformat
import pytest

from ecgteach import labs
from ecgteach.labs import suggestions

ROOT = Path(__file__).parents[2]
LESSONS = sorted((ROOT / "notebooks").glob("*.ipynb"))
every_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
TERM = re.compile(r"\]\(\.\./docs/glossary\.md#([^)]+)\)")


@cache
def cells_of(path):
    return nbformat.read(path, 4).cells


@cache
def anchors_of(page):
    """JupyterLab keeps a heading's capitals in its name and GitHub does not, so it needs both."""
    headings = re.findall(r'^#+ (.+)<a id="(.+)"></a>$', page.read_text("utf-8"), re.M)
    for heading, anchor in headings:
        assert anchor == re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
    return {anchor for _, anchor in headings}


def prose(path):
    return [cell for cell in cells_of(path) if cell.cell_type == "markdown"]


def lab_cells(path):
    for index, cell in enumerate(cells_of(path)):
        texts = [out.get("data", {}).get("text/plain", "") for out in cell.get("outputs", [])]
        if any(text.startswith("Lab:") for text in texts):
            yield index, cell


@every_lesson
def test_each_picture_has_alternative_text_and_says_what_to_see(path):
    for index, cell in enumerate(cells_of(path)):
        pictures = [out for out in cell.get("outputs", []) if "image/png" in out.get("data", {})]
        figures = cell.metadata.get("figures", [])
        assert len(figures) == len(pictures), f"cell {index}"
        for picture, figure in zip(pictures, figures, strict=True):
            assert len(figure["alt"]) > 30 and 20 < len(figure["see"]) < 180, f"cell {index}"
            assert picture.metadata["image/png"]["alt"] == figure["alt"]


@every_lesson
def test_it_takes_90_minutes_at_most_and_its_cells_are_short(path):
    text = "\n".join(cell.source for cell in prose(path))
    assert int(re.search(r"\*\*Time:\*\* (\d+) minutes", text)[1]) <= 90
    assert "## Summary" in text and "Further reading" in text
    assert max(len(c.source.splitlines()) for c in cells_of(path) if c.cell_type == "code") <= 25


@every_lesson
def test_a_method_goes_by_what_it_does_and_not_by_a_letter(path):
    for index, cell in enumerate(cells_of(path)):
        printed = [
            o.get("text") or o.get("data", {}).get("text/plain") for o in cell.get("outputs", [])
        ]
        assert not re.search(r"\b[Pp]apers? [A-D]\b", f"{cell.source} {printed}"), f"cell {index}"


@every_lesson
def test_a_term_is_defined_on_a_slide(path):
    for index, cell in enumerate(cells_of(path)):
        if re.search(r"\[\*\*[^]]+\]\(\.\./docs/glossary", cell.source):
            assert cell.metadata.slideshow.slide_type not in ("notes", "skip"), f"cell {index}"


@every_lesson
def test_its_terms_are_in_the_glossary(path):
    linked = {anchor for cell in prose(path) for anchor in TERM.findall(cell.source)}
    assert linked and not linked - anchors_of(ROOT / "docs/glossary.md")


@pytest.mark.parametrize("folder", ["notebooks", "solutions", "projects"])
def test_a_link_to_a_heading_of_the_manual_works_in_jupyterlab(folder):
    for path in (ROOT / folder).glob("*.ipynb"):
        text = "\n".join(cell.source for cell in prose(path))
        for page, anchor in re.findall(r"\]\((\.\./[^)]+\.md)#([^)]+)\)", text):
            assert anchor in anchors_of(path.parent / page), f"{path.name}: {page}#{anchor}"


@every_lesson
def test_its_quiz_explains_every_choice_and_has_one_right_one(path):
    questions = [cell.source for cell in prose(path) if "quiz" in cell.metadata.get("tags", [])]
    assert 3 <= len(questions) <= 5
    places = set()
    for question in questions:
        choices = re.findall(r"</summary>\s+([✓✗]) (.+?)</details>", question, re.DOTALL)
        signs = [sign for sign, _ in choices]
        assert len(choices) == question.count("<details>") >= 3 and signs.count("✓") == 1
        assert all(len(why.split()) > 8 for _, why in choices)
        places.add(signs.index("✓"))
    assert len(places) > 1, "the right choice is always in the same place"


@every_lesson
def test_each_lab_has_a_prediction_and_suggestions_that_its_controls_accept(path):
    cells = cells_of(path)
    for index, cell in lab_cells(path):
        assert "**Predict.**" in cells[index - 1].source, f"cell {index}"
        found = suggestions.below(cells, index)
        assert 2 <= len(found) <= 4 and all(s.settings is not None for s in found), f"cell {index}"
        lab = getattr(labs, ast.parse(cell.source).body[-1].value.func.attr)()
        for settings in [s.settings for s in found] + [s.held for s in found if s.held]:
            assert set(settings) <= set(lab.controls)
            # The lesson's recording may have other leads, and another length, than the lab's own.
            own = ("recording", "lead", "position_s")
            lab.set(**{name: value for name, value in settings.items() if name not in own})
