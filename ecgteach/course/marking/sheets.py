"""Marking one exercise sheet.

Each check runs twice. In the student's process it calls their function, holds it to the task's
rules and words the feedback. Then it runs here, where no student's code has ever run, on the
answers that the function gave. A task is right only if both say so.
"""

import builtins
import os
import re
from collections import deque
from contextlib import redirect_stdout
from dataclasses import dataclass
from io import StringIO
from typing import Any

from ecgteach.course.blank_sheets import EXPLANATION_TAG
from ecgteach.course.marking import notebooks, values
from ecgteach.course.marking.notebooks import Notebook, fingerprint
from ecgteach.course.marking.results import Item
from ecgteach.course.marking.schemes import Scheme, Written, has_set_up
from ecgteach.course.marking.session import Session, Stopped, session
from ecgteach.course.notebook_files import COLAB_TAG
from ecgteach.course.sheet import BLANK, MARKING, Sheet
from ecgteach.errors import EcgError

_MOST_VERSIONS = 5  # of one function, the latest first
_FIRST_RUN_S = 600  # the worked sheet also pays for whatever the checks prepare
_REACHES_INTO_THE_CHECKER = re.compile(
    rf"\b[sS]heet\.\w+ *=[^=]|setattr\(.*[sS]heet|ecgteach\.course|{MARKING}|_getframe"
)


@dataclass(frozen=True)
class _Verdict:
    is_right: bool
    feedback: str
    note: str = ""


def mark_sheet(notebook: Notebook, scheme: Scheme, seconds: float) -> tuple[list[Item], list[str]]:
    """Return the tasks and the written answers, and notes for the lecturer."""
    verdicts, notes = _run(notebook, scheme, seconds, run_examples=False)
    if any("NameError" in verdict.feedback for verdict in verdicts.values()):
        # A function may lean on a variable that one of the sheet's examples left behind.
        verdicts, notes = _run(notebook, scheme, seconds, run_examples=True)
    items = [
        Item(task, points, points * verdicts[task].is_right, verdicts[task].feedback)
        for task, points in scheme.tasks.items()
    ]
    items += [_written(notebook, question, scheme) for question in scheme.written]
    notes += [verdict.note for verdict in verdicts.values() if verdict.note]
    if _REACHES_INTO_THE_CHECKER.search(notebook.code):
        notes.append("Its code alters the checker or looks inside it. Read it.")
    if not has_set_up(notebook):
        notes.append("It has no set-up cell, and was recognised by the names of its tasks.")
    if is_untouched(notebook, scheme):
        notes.append("It is the blank sheet. Was the wrong file handed in?")
    return items, notes + signs_of_copying(notebook, scheme)


def fault_of_worked_sheet(scheme: Scheme) -> str:
    """Return why no mark could be trusted, if the lecturer's own answers do not all pass."""
    items = mark_sheet(scheme.worked, scheme, _FIRST_RUN_S)[0] if scheme.worked else []
    for item in items:
        if not item.is_written and item.automatic != item.points:
            return (
                f"The lecturer's worked sheet {scheme.name} does not pass its own task "
                f"{item.name}. Mend it, and mark again. {' '.join(item.feedback.split())}"
            )
    return ""


def is_untouched(notebook: Notebook, scheme: Scheme) -> bool:
    code = [c.source for c in notebook.cells if c.is_code and COLAB_TAG not in c.tags]
    is_blank = all(fingerprint(source) in scheme.blank_code for source in code if source.strip())
    return is_blank and not any(_written(notebook, q, scheme).answer for q in scheme.written)


def is_worked_file(notebook: Notebook) -> bool:
    return any(EXPLANATION_TAG in cell.tags for cell in notebook.cells)


def signs_of_copying(notebook: Notebook, scheme: Scheme) -> list[str]:
    """A short function can match by chance, so one alone is not pointed out."""
    if is_worked_file(notebook) or "BEGIN SOLUTION" in notebook.code:
        return ["It is a copy of the worked sheet, or has cells of it."]
    known = scheme.worked_answers
    code = {f.name for f in notebooks.functions(notebook) if fingerprint(f) == known.get(f.name)}
    same = sorted(code) if len(code) >= max(2, len(scheme.tasks) / 2) else []
    for question in scheme.written:
        answer = _written(notebook, question, scheme).answer
        if answer and fingerprint(answer) == known.get(question.name):
            same.append(question.name)
    return [f"These are the same as in the worked sheet: {', '.join(same)}."] if same else []


def _written(notebook: Notebook, asked: Written, scheme: Scheme) -> Item:
    cells = notebooks.section(notebook, asked.question, asked.name, scheme.landmarks)
    item = Item(asked.name, asked.points, None, is_written=True, question=asked.question)
    item.answer, item.key = notebooks.own_words(cells, asked.question), asked.model
    item.pictures = [picture for cell in cells if not cell.is_code for picture in cell.pictures]
    if not item.answer and cells:
        item.automatic, item.feedback = 0, "No answer was written."
    elif not item.answer:
        item.answer = "(The question and its cell were deleted. Look in the notebook.)"
    return item


def _run(
    notebook: Notebook, scheme: Scheme, seconds: float, run_examples: bool
) -> tuple[dict[str, _Verdict], list[str]]:
    with session(seconds) as student:
        student.do("open_sheet", scheme.number, scheme.edition, list(scheme.tasks), run_examples)
        student.run_cell("the set-up", scheme.set_up)
        if student.errors:
            raise EcgError(f"The sheet's own set-up fails here. {student.errors[0]}")
        for number, cell in enumerate(notebook.cells, 1):
            if cell.is_code:
                student.run_cell(f"cell {number}", cell.source)
        counts = student.ask("count_versions")
        verdicts = {task: _best_version(student, scheme, task, counts[task]) for task in counts}
    remark = "\n".join(["", "When your notebook was run:", *student.errors[:5]])
    for task, verdict in verdicts.items():
        if student.errors and not verdict.is_right:
            verdicts[task] = _Verdict(False, verdict.feedback + remark, verdict.note)
    return verdicts, student.stops


def _best_version(student: Session, scheme: Scheme, task: str, count: int) -> _Verdict:
    """A copied cell defines a task twice. The version that does best stays, for later tasks."""
    if count == 0:
        return _judge(student, scheme, task, None)
    tried = {}
    for version in reversed(range(count)[-_MOST_VERSIONS:]):
        tried[version] = _judge(student, scheme, task, version)
        if tried[version].is_right:
            break
    best = max(tried, key=lambda n: (tried[n].is_right, BLANK not in tried[n].feedback))
    student.do("use", task, best)
    return tried[best]


def _judge(student: Session, scheme: Scheme, task: str, version: int | None) -> _Verdict:
    try:
        reply = student.ask("check", task, version)
    except Stopped as stop:
        return _Verdict(False, f"✗ {task} {stop}.", f"{task} {stop}.")
    feedback = str(reply["feedback"]).strip()
    if not reply["is_right"]:
        return _Verdict(False, feedback or f"✗ {task} ended the check.")
    if _passes_here(scheme, task, reply["answers"]):
        return _Verdict(True, feedback)
    return _Verdict(
        False,
        f"✗ What {task} returned does not pass the check outside your notebook.",
        f"{task} passes only the checker inside the notebook's own process. Read it.",
    )


def _passes_here(scheme: Scheme, task: str, answers: list[Any]) -> bool:
    """Run the check on a stand-in that gives the student's answers, in their order."""
    tape = deque(answers)

    def stand_in(*_: Any, **__: Any) -> Any:
        kind, content = tape.popleft()
        if kind == "raised":  # a task may ask for a refusal
            error = getattr(builtins, content, None)
            raise error if isinstance(error, type) and issubclass(error, Exception) else ValueError
        return stand_in if kind == "function" else values.decode(content)

    os.environ[MARKING] = "autograde"
    try:
        with redirect_stdout(StringIO()):
            Sheet(scheme.number, {task: stand_in}, edition=scheme.edition).check(task)
    except AssertionError:
        return False
    finally:
        del os.environ[MARKING]
    return True
