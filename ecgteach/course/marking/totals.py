"""Taking in the marks given by hand, and writing all that the lecturer and the students read."""

import math
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ecgteach._files import write_whole
from ecgteach.course.class_list import file_name
from ecgteach.course.marking import gradebook, pages
from ecgteach.course.marking.results import Result, read_results
from ecgteach.course.spreadsheets import csv_bytes, read_rows
from ecgteach.errors import EcgError

GRADEBOOK, MARKS, WRITTEN, FEEDBACK = "gradebook.csv", "marks.csv", "written.html", "feedback"

_MARKS_COLUMNS = ["student", "name", "work", "question", "out_of", "automatic", "mark", "comment"]
_LABEL = "label"
Row = dict[str, str]


def write_totals(folder: Path, hand_marks: Sequence[Path] = ()) -> tuple[list[Result], list[Row]]:
    """Return the results, and the hand marks that fit no present answer. No student's code runs.

    Marks in the files `hand_marks` take the place of those in the folder's own table.
    """
    results = read_results(folder)
    items = {result.label(item): item for result in results for item in result.items}
    rows: dict[str, Row] = {}
    own = [folder / MARKS] if (folder / MARKS).exists() else []
    for path in (*own, *hand_marks):
        found = _read_marks(path, {label: item.points for label, item in items.items()})
        if found and path not in own and items.keys().isdisjoint(found):
            raise EcgError(f"The marks in {path} are for another class or sheet. Check the folder.")
        rows |= found
    for label in items.keys() & rows.keys():
        items[label].by_hand = _number(rows[label]["mark"]) if rows[label]["mark"] else None
        items[label].comment = rows[label].get("comment", "")
    stale = [row for label, row in rows.items() if label not in items]

    write_whole(folder / MARKS, _marks_table(results, stale))
    totals = gradebook.record(folder, results)
    write_whole(folder / GRADEBOOK, _gradebook_table(results, totals))
    write_whole(folder / WRITTEN, pages.written_answers(results))
    _write_feedback(folder / FEEDBACK, results, totals)
    return results, stale


def summary(folder: Path, results: list[Result], stale: list[Row]) -> list[str]:
    """Return the lines that tell the lecturer what was done, and what is left for them."""
    marked = Counter(result.work for result in results if result.items)
    lines = [f"Marked {work}: {count}." for work, count in marked.items()]
    lines += [f"Look at {r.student}: {' '.join(r.notes)}" for r in results if r.items and r.notes]
    lines += [f"NOT MARKED {r.student}: {r.problem}" for r in results if not r.items]
    if stale:
        lines.append(
            f"Hand marks that do not count, because the answer has changed or gone: {len(stale)}. "
            f"They are the last rows of {MARKS}."
        )
    if waiting := sum(len(result.waiting) for result in results):
        lines.append(
            f"Written answers left: {waiting}. Mark them in {folder / WRITTEN}, then run `totals`."
        )
    return [*lines, f"Wrote {folder / GRADEBOOK} and {folder / FEEDBACK}."]


def _read_marks(path: Path, points: dict[str, float]) -> dict[str, Row]:
    """Return the rows in which a mark or a comment has been entered."""
    lines = [(number, cells) for number, cells in enumerate(read_rows(path), 1) if any(cells)]
    while lines and not {_LABEL, "mark"} <= {cell.lower() for cell in lines[0][1]}:
        del lines[0]  # a title above the headings
    if not lines:
        raise EcgError(f"{path} needs its columns '{_LABEL}' and 'mark'. Put their headings back.")
    headings, rows = [cell.lower() for cell in lines[0][1]], {}
    for number, cells in lines[1:]:
        row = dict.fromkeys(headings, "") | dict(zip(headings, cells, strict=False))
        most = points.get(row[_LABEL], math.inf)
        if row["mark"] and not 0 <= _number(row["mark"]) <= most:
            allowed = f"from 0 to {most:g}" if row[_LABEL] in points else "of 0 or more"
            raise EcgError(
                f"Line {number} of {path} has the mark {row['mark']!r}. Give a number {allowed} "
                "or leave it empty, and then run `totals`."
            )
        if row["mark"] or row.get("comment"):
            rows[row[_LABEL]] = row
    return rows


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return math.nan


def _marks_table(results: list[Result], stale: list[Row]) -> bytes:
    """Written answers come first, by question. A hand mark is never dropped, even a stale one."""
    pairs = [(result, item) for result in results for item in result.items]
    pairs.sort(key=lambda p: (not p[1].is_written, p[0].work, p[0].items.index(p[1])))
    columns = [*_MARKS_COLUMNS, _LABEL]
    rows: list[Sequence[str | float | None]] = [columns]
    for result, item in pairs:
        which = [result.student, result.name, result.work, item.name]
        marks = [item.points, item.automatic, item.by_hand]
        rows.append([*which, *marks, item.comment, result.label(item)])
    return csv_bytes(rows + [[row.get(column, "") for column in columns] for row in stale])


def _gradebook_table(results: list[Result], totals: dict[tuple[str, str], float]) -> bytes:
    """A total is left empty until it is final, so that no platform imports a false one."""
    rows: list[Sequence[str | float | None]] = [
        ["student", "name", "work", "total", "out_of", "automatic", "status", "notes", "file"]
    ]
    for result in results:
        marks: list[float | None] = [None, None, None]
        status = f"not marked: {result.problem}"
        if result.items:
            total = None if result.waiting else totals[result.student, result.work]
            marks = [total, result.out_of, result.automatic]
            status = "written answers to mark" if result.waiting else "marked"
        who = [result.student, result.name, result.work]
        rows.append([*who, *marks, status, " ".join(result.notes), result.file])
    return csv_bytes(rows)


def _write_feedback(
    folder: Path, results: list[Result], totals: dict[tuple[str, str], float]
) -> None:
    wanted: set[str] = set()
    for student in dict.fromkeys(result.student for result in results):
        name = f"{file_name(student)}.html"
        while name.casefold() in wanted:  # two IDs can give one name
            name = f"_{name}"
        wanted.add(name.casefold())
        own = [result for result in results if result.student == student]
        write_whole(folder / name, pages.feedback(own, totals))
    for path in folder.glob("*.html"):
        if path.name.casefold() not in wanted and pages.GENERATOR.encode() in path.read_bytes():
            path.unlink()
