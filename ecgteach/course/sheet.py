"""What an exercise sheet calls: check one task, wait for some, or sum up them all."""

from __future__ import annotations

import linecache
import os
import sys
import unicodedata
import warnings
from collections.abc import Mapping
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from io import StringIO
from pkgutil import iter_modules
from textwrap import fill
from traceback import walk_tb
from typing import Any

from ecgteach._inputs import one_of
from ecgteach.course import checks
from ecgteach.course.checks import first_edition
from ecgteach.course.checks.attempt import Attempt, Mistake
from ecgteach.course.checks.task import Task
from ecgteach.errors import EcgError

RIGHT, WRONG, BLANK = "right", "not right yet", "not attempted yet"
_SIGNS = {RIGHT: "✓", WRONG: "✗", BLANK: "○"}
MARKING = "NBGRADER_EXECUTION"  # set while a notebook is marked, by nbgrader and by `mark`
_EDITIONS = {1: first_edition, 2: checks}
_LINE_WIDTH = 96
# For a console that lacks these signs, as an older one on Windows does. Others go by their names.
_PLAIN = {
    **{"✓": "[+]", "✗": "[x]", "○": "[ ]", "−": "-", "–": "-", "×": "*", "·": "*", "…": "..."},
    **{"²": "^2", "√": "sqrt", "±": "+/-", "≤": "<=", "≥": ">=", "≈": "~", "µ": "u", "→": "->"},
}


class Sheet:
    """The checks of one exercise sheet, as in `sheet = ecgteach.Sheet("03", globals(), edition=2)`.

    A task is named after the function that it asks for. Nothing is remembered between calls, so
    every verdict is about the function as it stands in `namespace` now.

    Parameters
    ----------
    number : str
        The number of the lesson, with two digits.
    namespace : mapping
        Where the student's functions are: a notebook's `globals()`.
    edition : int
        Which set of tasks the sheet was written with. A sheet that names none is of the first.
    """

    def __init__(self, number: str, namespace: Mapping[str, Any], *, edition: int = 1) -> None:
        if edition not in _EDITIONS:
            raise EcgError(f"There is no edition {edition!r} of the sheets here. Update ecgteach.")
        modules = [module.name for module in iter_modules(_EDITIONS[edition].__path__)]
        numbers = [name.removeprefix("sheet") for name in modules if name.startswith("sheet")]
        number = one_of(number, f"The number of a sheet of edition {edition}", numbers)
        listed = import_module(f"{_EDITIONS[edition].__name__}.sheet{number}").TASKS
        tasks = [each if isinstance(each, Task) else Task(each.__name__, each) for each in listed]
        self._tasks = {task.name: task for task in tasks}
        self._namespace = namespace

    def check(self, task: str) -> None:
        """Try the function on several inputs, and print the verdict with its likely cause.

        For a challenge it also prints your figures beside the target, and draws your worst case.
        It raises only under nbgrader, which gives a cell its points unless the cell raises.

        Parameters
        ----------
        task : str
            The name of the task's function.
        """
        task = self._as_task(task)
        attempt = self._attempt(task)
        verdict, details = self._judge(task, attempt)
        _show(self._headline(task, verdict))
        for line in attempt.table:
            _show(f"  {line}")
        for detail in details:
            _show(fill(detail, _LINE_WIDTH, initial_indent="  ", subsequent_indent="  "))
        if os.environ.get(MARKING):
            if verdict != RIGHT:
                raise AssertionError(f"{task} is {verdict}.")
        elif attempt.figure:
            attempt.figure()

    def given(self, task: str) -> Any:
        """Return what a task gives you to work on: its text says what that is.

        Parameters
        ----------
        task : str
            The name of the task's function.

        Returns
        -------
        object
            Recordings to practise on, or traces to identify.
        """
        given = self._tasks[self._as_task(task)].given
        if given is None:
            raise EcgError(f"The task {task} gives no data. All that it needs is in its text.")
        return given()

    def done(self, *tasks: str) -> bool:
        """Return whether these tasks are all right. If not, print which ones the cell waits for.

        Parameters
        ----------
        *tasks : str
            The names of the tasks' functions.

        Returns
        -------
        bool
            True if each passes its check now.
        """
        waiting = [task for task in map(self._as_task, tasks) if self._quiet_verdict(task) != RIGHT]
        if waiting:
            _show(f"{_SIGNS[BLANK]} This cell waits for {', '.join(waiting)}.")
        return not waiting

    def progress(self) -> None:
        """Check every task again, and print one line for each."""
        verdicts = {task: self._quiet_verdict(task) for task in self._tasks}
        for task, verdict in verdicts.items():
            _show(self._headline(task, verdict))
        _show(f"{list(verdicts.values()).count(RIGHT)} of {len(verdicts)} coding tasks are right.")

    def _as_task(self, task: str) -> str:
        return one_of(task, "The name of a task", self._tasks)

    def _headline(self, task: str, verdict: str) -> str:
        return f"{_SIGNS[verdict]} Task {list(self._tasks).index(task) + 1}, {task}: {verdict}."

    def _quiet_verdict(self, task: str) -> str:
        with redirect_stdout(StringIO()):
            return self._judge(task)[0]

    def _attempt(self, task: str) -> Attempt:
        rule, function = self._tasks[task].rule, self._namespace.get(task, print)
        return Attempt(task, function, rule.enforced) if rule else Attempt(task, function)

    def _judge(self, task: str, attempt: Attempt | None = None) -> tuple[str, list[str]]:
        if task not in self._namespace:
            return BLANK, [f"There is no function {task}. Run the task's cell, and keep that name."]
        if not callable(self._namespace[task]):
            return WRONG, [
                f"{task} is not a function. Has another cell used that name for a value?"
            ]
        attempt = attempt or self._attempt(task)
        try:
            # nbgrader takes anything on stderr for a failure, even a harmless warning.
            with warnings.catch_warnings(action="ignore"), redirect_stderr(sys.stdout):
                self._tasks[task].check(attempt)
        except Mistake as mistake:
            return WRONG, [*_tried(attempt), str(mistake)]
        except (Exception, SystemExit) as error:
            return self._explain(error, attempt)
        return RIGHT, []

    def _explain(self, error: BaseException, attempt: Attempt) -> tuple[str, list[str]]:
        """Show the student's own lines of a traceback, and none of ours or NumPy's."""
        theirs = [
            (frame.f_code, number)
            for frame, number in walk_tb(error.__traceback__)
            if frame.f_globals is self._namespace
        ]
        if isinstance(error, NotImplementedError) and not error.args and theirs:
            unwritten = theirs[-1][0].co_name
            if unwritten != attempt.name:
                return WRONG, [f"It calls {unwritten}, which you have not written yet."]
            return BLANK, ["Put your code in place of the line `raise NotImplementedError()`."]
        lines = []
        for code, number in theirs[-3:]:  # enough to follow a helper, but not a recursion
            text = linecache.getline(code.co_filename, number).strip()
            lines.append(f"Line {number}, in {code.co_name}:  {text}")
        return WRONG, [*_tried(attempt), *lines, f"{type(error).__name__}: {error}"]


def _tried(attempt: Attempt) -> list[str]:
    return [f"Tried {attempt.call}."] if attempt.call else []


def _show(line: str) -> None:
    """Print a line, spelling out each character that the console cannot show."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    print("".join(c if c.encode(encoding, "ignore") else _spelled_out(c) for c in line))


def _spelled_out(character: str) -> str:
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        letter = name.split()[-1]
        return letter.title() if character.isupper() else letter.lower()
    return _PLAIN.get(character) or character.encode("ascii", "backslashreplace").decode()
