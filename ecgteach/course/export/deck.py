"""From cells and their slide types to the slides of reveal.js.

Metadata cannot divide a cell, so that is done here. Imports and plotting calls are left out, a
figure gets a slide of its own, and a collapsed answer goes to the speaker's notes.
"""

from copy import copy
from dataclasses import dataclass, field

from bs4 import Tag
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from ecgteach.course.export.cells import Cell, tag_from

# Rough sizes from deck.css, in lines of code. They decide when a slide is full. deck.js shrinks
# one that is a little too full.
_LINES_ON_A_SLIDE = 26
_LINES_IN_A_FIGURE = 22  # which leaves room for a few printed numbers
_LINES_IN_A_ROW, _LETTERS_IN_A_ROW = 1.5, 90  # of a table or of text
_LINES_IN_AN_EQUATION = 3


@dataclass
class Slide:
    section: str  # shown small at the top, so that the room knows where it is
    shown: list[Tag] = field(default_factory=list)
    notes: list[Tag] = field(default_factory=list)
    figure_again: Tag | None = None  # an earlier picture, under the text that discusses it


def slides(cells: list[Cell]) -> list[Slide]:
    """Return the slides in one row, so that the right arrow alone goes through them all."""
    deck, section = [Slide("")], ""
    for cell in cells:
        html = copy(cell.html)
        if cell.slide_type == "skip" or not (html.get_text().strip() or html.img):
            continue
        for picture in html.select("img[loading]"):
            del picture["loading"]  # a slide must be whole when it appears, and when it is printed
        if cell.slide_type == "notes":
            _last_shown(deck).notes.append(html)
            continue
        heading = html.select_one("h1, h2")
        section = heading.get_text() if heading else section
        if cell.slide_type in ("slide", "subslide"):
            deck.append(Slide("" if heading else section))
        answers = _answers(html)
        for piece in [html] if cell.code is None else _code_and_outputs(cell.code, html):
            if cell.slide_type == "fragment":
                piece.get_attribute_list("class").append("fragment")
            if not _fits(piece, deck[-1], is_printed=cell.code is not None):
                deck.append(Slide(section))
            deck[-1].shown.append(piece)
        _last_shown(deck).notes.extend(answers)
        if cell.about_figure:
            deck[-1].figure_again = _last_figure(deck[:-1])
    return [slide for slide in deck if slide.shown]


def _last_shown(deck: list[Slide]) -> Slide:
    return next((slide for slide in reversed(deck) if slide.shown), deck[-1])


def _last_figure(deck: list[Slide]) -> Tag | None:
    pictures = [img for slide in deck for tag in slide.shown for img in tag.select("figure img")]
    return copy(pictures[-1]) if pictures else None


def _answers(html: Tag) -> list[Tag]:
    """A quiz's choices stay on the slide. A lab's answers stay too, and the speaker gets a copy."""
    if "quiz" in html.get_attribute_list("class"):
        return []
    answers = [copy(answer) for answer in html.select(".lab-try details")]
    answers += [answer.extract() for answer in html.select("details:not(.lab *)")]
    for answer in answers:
        answer["open"] = ""
    return answers


def _code_and_outputs(code: str, html: Tag) -> list[Tag]:
    outputs = html.select(".output_area")
    if not code:
        return outputs
    # What the code printed stays with it, even where the notebook shows a figure first.
    listing = tag_from(highlight(code, PythonLexer(), HtmlFormatter()))
    return [listing, *sorted(outputs, key=lambda output: output.img is not None)]


def _fits(piece: Tag, slide: Slide, is_printed: bool) -> bool:
    """A figure shares its slide only with a few printed lines."""
    if not slide.shown:
        return True
    together = [*slide.shown, piece]
    if any(tag.select_one("figure, .lab") for tag in together):
        outputs = all("output_area" in tag.get_attribute_list("class") for tag in together)
        if not outputs or any(tag.select_one(".lab") for tag in together):
            return False
    elif is_printed and piece.select_one(".output_text"):
        return True
    return sum(map(_lines_taken, together)) <= _LINES_ON_A_SLIDE


def _lines_taken(piece: Tag) -> float:
    rows = sum(
        1 + len(row.get_text()) // _LETTERS_IN_A_ROW for row in piece.select("tr, p, li, h2")
    )
    return (
        _LINES_IN_A_FIGURE * len(piece.select("img"))
        + _LINES_IN_A_ROW * (0 if piece.figure else rows)
        + _LINES_IN_AN_EQUATION * (piece.get_text().count("$$") // 2)
        + sum(1 + len(code.get_text().strip().splitlines()) for code in piece.select("pre"))
    )
