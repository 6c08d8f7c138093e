"""What goes on a slide, and what is left out."""

import pytest
from small_course import ALT, QUIZ, SEE, code, parsed, picture, printed, text, write_course

from ecgteach.course.export.plotting_code import worth_reading
from ecgteach.course.export.site import export


@pytest.fixture
def deck_of(tmp_path):
    def deck(*cells):
        export(write_course(tmp_path, {"notebooks/01_a.ipynb": list(cells)}), tmp_path / "site")
        return parsed(tmp_path / "site/slides/01_a.html")

    return deck


def words(deck, selector):
    return [" ".join(tag.get_text().split()) for tag in deck.select(selector)]


def test_each_slide_type_does_what_it_does_in_jupyter(deck_of, tmp_path):
    deck = deck_of(
        text("# one", "slide"),
        code("install()", slide_type="skip", tags=["colab"]),
        text("spoken", "notes"),
        text("skipped", "skip"),
        text("two <details>answer</details>"),
        text("later", "fragment"),
        text("carried on", "-"),
    )
    assert words(deck, ".content") == ["one", "two later carried on"]
    assert words(deck, ".notes") == ["spoken", "answer"]
    assert words(deck, ".fragment") == ["later"]
    page = parsed(tmp_path / "site/notebooks/01_a.html").article.get_text()
    assert "skipped" in page and "install" not in page


def test_a_figure_has_a_slide_with_its_sentence_and_only_by_hand_code_stays(deck_of, tmp_path):
    deck = deck_of(
        code("import numpy as np"),
        code("y = 2 * x\nplots.trace(y)\nprint(y)", picture(), printed("4")),
        text("spoken", "notes"),
        text("afterwards", "-"),
        code("z = prepare()\nplots.trace(z)", printed("7"), picture(), tags=["figure-only"]),
    )
    assert words(deck, ".content") == ["y = 2 * x print(y) 4", SEE, "afterwards", f"7 {SEE}"]
    assert words(deck, ".notes") == ["", "spoken", "", ""]
    page = parsed(tmp_path / "site/notebooks/01_a.html").article
    assert [img["alt"] for img in deck.select("img") + page.select("img")] == 4 * [ALT]
    assert "prepare()" in page.details.get_text() and "import numpy" in page.get_text()


def test_text_about_a_figure_shows_the_last_one_again(deck_of):
    deck = deck_of(
        text("too early", "slide", tags=["about-figure"]),
        code("plots.trace(x)", picture()),
        code("plots.trace(y)", picture(), figures=[{"alt": "The second", "see": "Look"}]),
        text("its last panel", "slide", tags=["about-figure"]),
        text("another matter", "slide"),
    )
    pictures = [[img["alt"] for img in slide.select("img")] for slide in deck.select("section")]
    assert pictures == [[], [ALT], ["The second"], ["The second"], []]
    assert words(deck, ".content")[3] == "its last panel"


def test_a_full_slide_goes_on_to_another(deck_of):
    listing = "\n".join(f"x{n} = {n}" for n in range(15))
    assert len(deck_of(code(listing), code(listing, slide_type="-")).select("section")) == 2


def test_the_choices_of_a_quiz_stay_on_the_slide_and_are_closed(deck_of):
    choices = deck_of(text(QUIZ, tags=["quiz"])).select(".content details:not([open])")
    assert [choice["class"] for choice in choices] == [["wrong"], ["right"]]


@pytest.mark.parametrize(
    ("source", "kept"),
    [
        ("from scipy import (\n    signal,\n)\n\ndiagrams.heart()", ""),
        ("h = ideal * w\n# Draw it\necgteach.plots.taps(\n    h\n)", "h = ideal * w"),
        ("_, axes = plt.subplots(2)\naxes[0].grid()\nplots.trace(x, ax=axes[1])", ""),
        ("for lead in leads:\n    plots.trace(lead)", ""),
        ("for n in ns:\n    y = f(n)\n    plots.trace(y)", "for n in ns:\n    y = f(n)"),
        ("with ecgteach.needs_physionet():\n    plots.twelve_lead(get())", ""),
        ('both = {"raw": x}\nplots.trace(both)', ""),
        ('both = {"raw": x - y}\nplots.trace(both)', 'both = {"raw": x - y}'),
        ("lab = labs.notch(record)\nlab", ""),
        ("y = f(x); plots.trace(y)", "y = f(x); plots.trace(y)"),
        ("def f(x):\n    return plots_of(x)", "def f(x):\n    return plots_of(x)"),
        ("%timeit f(x)", "%timeit f(x)"),
    ],
)
def test_imports_and_plotting_calls_are_left_out(source, kept):
    assert worth_reading(source) == kept
