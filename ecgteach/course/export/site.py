"""The whole export: read the course, render its labs, lay out the pages, and write them."""

from collections.abc import Sequence
from copy import copy
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ecgteach.course.export import landing, search
from ecgteach.course.export.assets import assets
from ecgteach.course.export.cells import Cell, tag_from
from ecgteach.course.export.deck import slides
from ecgteach.course.export.folder import refuse_other_folders, write_site
from ecgteach.course.export.lab_panels import add_labs
from ecgteach.course.export.pages import Course, Page, root_from
from ecgteach.course.export.rendering import render_labs
from ecgteach.course.export.templating import as_script, fill
from ecgteach.course.links import binder_of, live_address

_GLOSSARY, _FORMULAS = "docs/glossary.html", "docs/formulas.html"
_REFERENCE = (_GLOSSARY, _FORMULAS, "docs/projects.html")


def export(
    course: Path,
    target: Path,
    libraries: Path | None = None,
    *,
    lessons: Sequence[str] = (),
    solutions: bool = True,
    stills: bool = False,
    repository: str | None = None,
) -> list[str]:
    """Write the course as web pages and slide decks.

    Parameters
    ----------
    course
        The folder that holds notebooks/.
    target
        A new folder, or that of an earlier export.
    libraries
        A node_modules folder to take reveal.js and MathJax from, in place of the installed ones.
    lessons
        The numbers of the lessons to export, with their sheets. With none, all are exported.
    solutions
        False leaves out the worked sheets, and every link to them.
    stills
        True runs no lesson, and leaves each lab as its stored picture.
    repository
        The address that the course is cloned from, for the links to Binder.

    Returns
    -------
    list of str
        What the lecturer should know: links that led nowhere, and labs that stayed still.
    """
    refuse_other_folders(target)
    binder, files = binder_of(course, repository), assets(libraries)
    content = Course(course, lessons, solutions)
    remarks = [f"Left out a link to a file not in the course: {x}" for x in content.broken_links]

    taught = {content.folder / page.source: page for page in content.pages if page.is_lesson}
    with TemporaryDirectory() as scratch:
        rendered = render_labs([] if stills else list(taught), Path(scratch))
        for path, lesson in taught.items():
            files |= add_labs(lesson, rendered.get(path), live_address(binder, lesson.source))
            for failure in rendered[path].failures if path in rendered else []:
                remarks.append(f"A lab of {lesson.source} stays a still picture: {failure}")

    _explain_terms(content.pages)
    files |= _Layout(content.pages, binder).files()
    # A lab's still picture is not needed once the lab has taken its place.
    shown = {
        Path(str(tag["src"])).name for page in content.pages for tag in page.select("img[src]")
    }
    for name, file in content.files.items():
        if not name.startswith("figures/") or Path(name).name in shown:
            files[name] = file
    write_site(target, files)
    return remarks


def _explain_terms(pages: list[Page]) -> None:
    """A link to the glossary shows the definition when the pointer rests on it."""
    entries = [tag for page in pages if page.name == _GLOSSARY for tag in page.select("h3 + p")]
    meanings = {p.find_all_previous("h3", limit=1)[0].get("id"): p.get_text() for p in entries}
    for page in pages:
        for link in page.select(f'a[href*="{_GLOSSARY}#"]'):
            meaning = meanings.get(str(link["href"]).partition("#")[2], "")
            link["class"] = "term"
            if meaning and "$" not in meaning:
                link["title"] = " ".join(meaning.split())


class _Layout:
    """Puts each page between the side bar, its contents and its neighbours."""

    def __init__(self, pages: list[Page], binder: str | None) -> None:
        self._pages, self._binder = pages, binder
        self._lessons = [page for page in pages if page.is_lesson]
        self._names = {page.name for page in pages}
        self._names |= {f"slides/{lesson.stem}.html" for lesson in self._lessons}
        manual = [page for page in pages if page.folder == "docs"]
        self._menu = {
            "lessons": [(lesson, *landing.short_title(lesson)) for lesson in self._lessons],
            "reference": [page for page in manual if page.name in _REFERENCE],
            "manual": [page for page in manual if page.name not in _REFERENCE],
        }

    def files(self) -> dict[str, bytes]:
        documents = {"index.html": self._index()}
        documents |= {page.name: self._page(page) for page in self._pages}
        # slides/ lies beside notebooks/, so the same links serve the deck.
        documents |= {f"slides/{page.stem}.html": self._deck(page) for page in self._lessons}
        index = [section for page in self._pages for section in search.sections(page)]
        files = {name: document.encode() for name, document in documents.items()}
        return files | {"assets/search-index.js": as_script("searchIndex", index)}

    def _index(self) -> str:
        return fill(
            "index.html",
            root="",
            title="ECG signal processing",
            menu=self._menu,
            cards=[landing.card(page) | {"forms": self._forms(page)} for page in self._lessons],
            trace=landing.trace(),
            live=live_address(self._binder, self._lessons[0].source) if self._lessons else None,
        )

    def _page(self, page: Page) -> str:
        row = [other for other in self._pages if other.folder == page.folder]
        place = row.index(page)
        is_notebook = page.source.endswith(".ipynb")
        return fill(
            "page.html",
            **self._common(page),
            menu=self._menu,
            body="".join(map(_for_reading, page.cells)),
            forms=self._forms(page) if is_notebook else {},
            live=live_address(self._binder, page.source) if is_notebook else None,
            contents=page.select("h2"),
            previous=row[place - 1] if place else None,
            following=row[place + 1] if place + 1 < len(row) else None,
            on_one_sheet=page.name == _FORMULAS,
        )

    def _deck(self, lesson: Page) -> str:
        return fill("deck.html", **self._common(lesson), slides=slides(lesson.cells))

    def _common(self, page: Page) -> dict[str, Any]:
        return {
            "page": page,
            "root": root_from(page.name),
            "title": page.title,
            "has_maths": any("$" in cell.html.get_text() for cell in page.cells),
            "has_labs": bool(page.select(".lab")),
        }

    def _forms(self, page: Page) -> dict[str, str]:
        """The pages that go with a lesson, by the names that a reader sees."""
        folders = ("notebooks", "slides", "exercises", "solutions")
        labels = ("Lesson", "Slides", "Exercises", "Solutions")
        names = (f"{folder}/{page.stem}.html" for folder in folders)
        return {text: name for text, name in zip(labels, names, strict=True) if name in self._names}


def _for_reading(cell: Cell) -> str:
    """Code that only draws is folded away, so that the picture comes first."""
    if cell.code != "" or not cell.html.img:
        return str(cell.html)
    html = copy(cell.html)
    folded = tag_from('<details class="drawing"><summary>The code in the notebook</summary>')
    folded.extend(html.select(".input"))
    html.append(folded)
    return str(html)
