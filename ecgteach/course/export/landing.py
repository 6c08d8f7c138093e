"""What the front page says of each lesson, and the ECG across its top."""

import re
from itertools import takewhile
from typing import Any

import numpy as np

from ecgteach.course.export.pages import Page
from ecgteach.io.samples import sample

_TRACE_S = (20.3, 26.3)  # a quiet stretch
# ECG paper runs at 25 mm/s and 10 mm/mV. index.html draws in millimetres.
_MM_PER_S, _MM_PER_MV, _BASELINE_MM = 25, 10, 20


def short_title(lesson: Page) -> tuple[str, str]:
    """Return "03" and "Kaiser FIR filters" for "03 · Kaiser FIR filters"."""
    number, dot, name = lesson.title.partition(" · ")
    return (number, name) if dot else ("", lesson.title)


def card(lesson: Page) -> dict[str, Any]:
    """A lesson asks its question before its first section, and says how long it takes."""
    text = " ".join(cell.html.get_text() for cell in lesson.cells)
    minutes = re.search(r"Time: (\d+) minutes", text)
    opening = takewhile(lambda tag: tag.name == "p", lesson.select(".text_cell p, h2"))
    paragraphs = [" ".join(tag.get_text().split()) for tag in opening] or [""]
    return {
        "question": next((words for words in paragraphs if "?" in words), paragraphs[0]),
        "minutes": minutes and minutes[1],
        "labs": len(lesson.labs),
    }


def trace() -> str:
    """Return the points of an SVG line, in millimetres."""
    record = sample("mitdb-101")
    x = record.lead()[slice(*(round(s * record.fs) for s in _TRACE_S))]
    across = _MM_PER_S * np.arange(len(x)) / record.fs
    down = _BASELINE_MM - _MM_PER_MV * (x - np.median(x))
    return " ".join(f"{a:.2f},{d:.2f}" for a, d in zip(across, down, strict=True))
