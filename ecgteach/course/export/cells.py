"""A notebook's cells as pieces of HTML. nbconvert does the converting."""

import logging
import re
from collections import Counter
from dataclasses import dataclass
from functools import cache
from typing import Any

from bs4 import BeautifulSoup, Tag
from nbformat import NotebookNode

from ecgteach.course.export.plotting_code import worth_reading
from ecgteach.course.notebook_files import COLAB_TAG

FIGURE_ONLY_TAG, ABOUT_FIGURE_TAG, QUIZ_TAG = "figure-only", "about-figure", "quiz"
_RIGHT_SIGN = "✓"  # begins the explanation of a quiz's right choice


@dataclass(frozen=True)
class Cell:
    """`slide_type` is Jupyter's: slide, subslide, fragment, notes, skip, or - to carry on.

    `place` counts the notebook's cells from 0. `code` is the part of a code cell that is worth
    a lecture hall's time, and None for text. Text that is `about_figure` points at the figure
    before it.
    """

    html: Tag
    place: int
    slide_type: str
    code: str | None
    about_figure: bool


def render(notebook: NotebookNode) -> list[Cell]:
    """Return the cells that a reader should see, with their stored outputs."""
    shown = {
        place: cell
        for place, cell in enumerate(notebook.cells)
        if cell.cell_type != "raw" and COLAB_TAG not in cell.metadata.get("tags", [])
    }
    html, _ = _exporter().from_notebook_node(NotebookNode({**notebook, "cells": [*shown.values()]}))
    page = BeautifulSoup(html, "html.parser")
    for mark in page.select(".anchor-link, .prompt, .output_area style"):
        mark.decompose()
    _name_headings(page)
    pieces = zip(page.select("div.cell"), shown.items(), strict=True)
    return [_cell(piece, place, cell) for piece, (place, cell) in pieces]


def lab_places(notebook: NotebookNode) -> list[int]:
    """Return the places of the cells that show a lab, going by their stored outputs."""
    return [
        place
        for place, cell in enumerate(notebook.cells)
        for output in cell.get("outputs", [])
        if output.output_type == "execute_result"
        and output.data.get("text/plain", "").startswith("Lab:")
    ]


def tag_from(html: str) -> Tag:
    """Return the first element of this HTML."""
    return BeautifulSoup(html, "html.parser").select("*")[0]


def _cell(html: Tag, place: int, cell: NotebookNode) -> Cell:
    tags = cell.metadata.get("tags", [])
    code = None
    if cell.cell_type == "code":
        code = "" if FIGURE_ONLY_TAG in tags else worth_reading(cell.source)
        _caption(html, cell.metadata.get("figures", []))
    elif QUIZ_TAG in tags:
        _mark_choices(html, place)
    slide_type = cell.metadata.get("slideshow", {}).get("slide_type", "-")
    return Cell(html, place, slide_type, code, ABOUT_FIGURE_TAG in tags)


def _caption(html: Tag, figures: list[dict[str, str]]) -> None:
    """Give each stored picture its alternative text, and the sentence that says what to see."""
    for number, picture in enumerate(html.select(".output_png img")):
        words = figures[number] if number < len(figures) else {}
        picture["alt"] = words.get("alt") or picture.get("alt") or ""
        figure = picture.wrap(tag_from("<figure></figure>"))
        if "see" in words:
            figure.append(caption := tag_from("<figcaption></figcaption>"))
            caption.string = words["see"]


def _mark_choices(html: Tag, place: int) -> None:
    html.get_attribute_list("class").append("quiz")
    for choice in html.select("details"):
        is_right = any(text.startswith(_RIGHT_SIGN) for text in choice.stripped_strings)
        choice["class"] = "right" if is_right else "wrong"
        choice["name"] = f"question-{place}"  # the browser then keeps one open at a time


@cache
def _exporter() -> Any:
    # Imported here, since the processes that render labs have no use for it.
    from nbconvert import HTMLExporter

    # Its only warning is that a stored figure has no alternative text, which an export cannot mend.
    return HTMLExporter(template_name="basic", log=logging.Logger(__name__, logging.ERROR))


def _name_headings(page: BeautifulSoup) -> None:
    """Name them as GitHub does, because the links to them were written for it."""
    seen: Counter[str] = Counter()
    for heading in page.select("h1, h2, h3, h4"):
        name = re.sub(r"[^\w -]", "", heading.get_text().lower()).replace(" ", "-")
        heading["id"] = f"{name}-{seen[name]}" if seen[name] else name
        seen[name] += 1
        for anchor in heading.select(f'a[id="{name}"]'):  # only JupyterLab needs it
            anchor.decompose()
