"""The process in which one student's code runs. The marker believes none of its verdicts.

It takes the place of a kernel, which needs seconds to start and shares one fate with the checks.
It keeps mishaps apart, and is no sandbox: the code has all the rights of whoever is marking.
"""

import ast
import functools
import inspect
import json
import linecache
import multiprocessing
import os
import sys
import threading
import warnings
from collections.abc import Callable
from contextlib import redirect_stdout, suppress
from importlib import import_module
from io import StringIO
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import ecgteach
from ecgteach.course.marking.values import encode
from ecgteach.course.sheet import MARKING, Sheet

_MORE_MEMORY_BYTES = 2_000_000_000  # beyond what the libraries have taken
_BYTES_PER_CORE = 200_000_000  # NumPy and SciPy each reserve a buffer and a thread for every core
_LONGEST_FEEDBACK = 3000  # characters; the verdict comes last, after any of the student's prints


class _Tail(StringIO):
    """Keeps only the end of what is printed, so that a loop of prints fills no memory."""

    text = ""

    def write(self, more: str) -> int:
        self.text = (self.text + more)[-_LONGEST_FEEDBACK:]
        return len(more)


class _Tape:
    """Notes what a function answers to each call of a check, for the marker to judge again."""

    def __init__(self) -> None:
        self.answers: list[list[Any]] = []
        self._is_in_a_call = False

    def recording(self, function: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(function)
        def recorded(*arguments: Any, **keywords: Any) -> Any:
            if self._is_in_a_call:  # the function is calling itself
                return function(*arguments, **keywords)
            self._is_in_a_call = True
            try:
                value = function(*arguments, **keywords)
            except Exception as error:
                self.answers.append(["raised", type(error).__name__])
                raise
            finally:
                self._is_in_a_call = False
            if inspect.isfunction(value):
                self.answers.append(["function", None])
                return self.recording(value)
            self.answers.append(["returned", encode(value)])
            return value

        return recorded


class Workbench:
    """A notebook's namespace. Each public method is a request that a Session can make."""

    def __init__(self) -> None:
        self._names: dict[str, Any] = {"__name__": "__main__", "display": print}
        self._versions: dict[str, list[Any]] = {}  # each function that a task's name has had

    def open_sheet(self, number: str, edition: int, tasks: list[str], run_examples: bool) -> None:
        """Keep the real checks to ourselves. The notebook's own calls would only cost time."""

        class Idle(Sheet):
            def check(self, task: str) -> None: ...
            def progress(self) -> None: ...
            def done(self, *tasks: str) -> bool:
                return run_examples

        self._check = Sheet(number, self._names, edition=edition).check
        self._versions = {task: [] for task in tasks}
        vars(ecgteach)["Sheet"] = Idle

    def run(self, cell: str, source: str, statement: ast.stmt) -> str:
        """Run one statement of a cell, and return the error that it raised, if any."""
        linecache.cache[cell] = (len(source), None, source.splitlines(keepends=True), cell)
        try:
            exec(compile(ast.Module([statement], []), cell, "exec"), self._names)
        except BaseException as error:
            return f"{type(error).__name__}: {error}"[:_LONGEST_FEEDBACK]
        for task, versions in self._versions.items():
            function = self._names.get(task)
            if callable(function) and not any(function is version for version in versions):
                versions.append(function)
        return ""

    def count_versions(self) -> dict[str, int]:
        return {task: len(versions) for task, versions in self._versions.items()}

    def use(self, task: str, version: int) -> None:
        self._names[task] = self._versions[task][version]

    def check(self, task: str, version: int | None) -> dict[str, Any]:
        """Run the sheet's check, for its feedback and rules, and note the function's answers."""
        tape, printed, is_right = _Tape(), _Tail(), False
        if version is not None:
            self._names[task] = tape.recording(self._versions[task][version])
        os.environ[MARKING] = "autograde"  # so that the check raises unless the task is right
        with redirect_stdout(printed), suppress(BaseException):
            self._check(task)
            is_right = True
        if version is not None:
            self.use(task, version)
        return {"is_right": is_right, "feedback": printed.text, "answers": tape.answers}

    def read(self, names: list[str]) -> dict[str, float | str]:
        """Return those of the variables that hold one number or one string."""
        found = {}
        for name in names:
            with suppress(Exception):
                value = self._names[name]
                value = value.item() if hasattr(value, "item") else value
                if not isinstance(value, bool):
                    found[name] = value[:100] if isinstance(value, str) else float(value)
        return found


def preload() -> None:
    """Import what a notebook is likely to, so that a forked worker starts with it."""
    for module in ("scipy.signal", "pywt", "matplotlib.pyplot"):
        import_module(module)
    for name in ecgteach.__all__:
        getattr(ecgteach, name)


def serve(connection: Connection, folder: Path) -> None:
    """Answer requests until the marker ends this process."""
    _set_apart(folder)
    preload()
    import_module("matplotlib.pyplot").switch_backend("agg")
    _limit_memory()
    bench, reply = Workbench(), "ready"
    while True:
        connection.send_bytes(json.dumps(reply).encode())
        request, *arguments = connection.recv()
        reply = getattr(bench, request)(*arguments)


def _set_apart(folder: Path) -> None:
    if hasattr(os, "setsid"):
        os.setsid()  # so that whatever it starts can be ended with it
    os.chdir(folder)
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nowhere, stream)
    sys.stdout = sys.stderr = _Tail()
    warnings.resetwarnings()
    threading.Thread(target=_end_with_the_marker, daemon=True).start()


def _end_with_the_marker() -> None:
    """Otherwise an endless loop would outlive a marker that was killed."""
    if marker := multiprocessing.parent_process():
        marker.join()
        os._exit(1)


def _limit_memory() -> None:
    if sys.platform == "linux":
        import resource

        with suppress(OSError, ValueError):  # a tighter limit may be in force already
            pages = int(Path("/proc/self/statm").read_text().split()[0])
            most = pages * resource.getpagesize() + _MORE_MEMORY_BYTES
            most += _BYTES_PER_CORE * (os.cpu_count() or 1)
            resource.setrlimit(resource.RLIMIT_AS, (most, most))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
