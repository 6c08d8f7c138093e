"""What a release promised, written down by that release itself.

    python tests/release_snapshot.py tests/releases/COMMIT      # in a checkout of COMMIT

tests/releases/test_promises.py holds today's package to every such folder. All samples in a
snapshot are simulated.
"""

import argparse
import dataclasses
import hashlib
import inspect
import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

import wfdb

import ecgteach
from ecgteach import cli, report, simulate
from ecgteach.course.working_copy import copy_course, course_source
from ecgteach.labs.engine import Lab

RECORDS = {"mitdb/100": "mitdb/1.0.0/100", "ptb-xl/7": "ptb-xl/1.0.3/records500/00000/00007_hr"}
SMALL_COURSE = ("docs/reports.md", "docs/recordings.md", "exercises/04_the_notch.ipynb")


def public_names():
    """Return each public object by its dotted name, with the methods of the classes."""
    found = {"labs.Lab": Lab}
    for name in ecgteach.__all__:
        value = getattr(ecgteach, name)
        if inspect.ismodule(value):
            inner = getattr(value, "__all__", None) or [
                n
                for n, v in vars(value).items()
                if n[0] != "_" and (n.isupper() or getattr(v, "__module__", "") == value.__name__)
            ]
            found |= {f"{name}.{n}": getattr(value, n) for n in inner}
        else:
            found[name] = value
    for name, value in list(found.items()):
        if inspect.isclass(value) and not issubclass(value, BaseException):
            members = [n for n in dir(value) if n[0] != "_"]
            if dataclasses.is_dataclass(value):
                fields = [field.name for field in dataclasses.fields(value)]
                found |= {f"{name}.{n}": None for n in fields if n[0] != "_"}
                members = [n for n in members if n not in fields]
            found |= {f"{name}.{n}": getattr(value, n) for n in members}
    return found


def describe(value):
    """A function's parameters as [name, kind, has a default]; a constant's choices; else None."""
    if inspect.isclass(value) and issubclass(value, BaseException):
        return {"bases": [base.__name__ for base in value.__mro__]}
    if callable(value):
        parameters = inspect.signature(value).parameters.values()
        return {"parameters": [[p.name, p.kind.name, p.default is not p.empty] for p in parameters]}
    if isinstance(value, tuple | list | dict) and all(isinstance(item, str) for item in value):
        return {"choices": list(value)}
    return None


def commands():
    """Return each subcommand's flags, and how many plain words it can take."""
    (subcommands,) = (
        a for a in cli._parser()._actions if isinstance(a, argparse._SubParsersAction)
    )
    return {
        name: {
            "flags": [flag for action in parser._actions for flag in action.option_strings],
            "words": [action.nargs for action in parser._actions if not action.option_strings],
        }
        for name, parser in subcommands.choices.items()
    }


def outputs():
    """Return the keys of --json, the columns of --beats, and the names of the checks."""
    analysis = ecgteach.analyze(
        simulate.twelve_leads(duration_s=10, fs=500, territory="anterior", st_shift_mv=0.4)
    )
    summary = report.as_dict(analysis)
    return {
        "json": {key: type(value).__name__ for key, value in summary.items()},
        "finding": list(summary["findings"][0]),
        "intervals": list(summary["intervals"]),
        "checks": list(summary["checks"]),
        "settings": list(summary["settings"]),
        "beats": list(report.beat_table(analysis).columns),
    }


def _write_code(target):
    """Only the code of the notebooks: their prose and pictures cannot stop working."""
    for folder in ("notebooks", "solutions"):
        code = {
            path.stem: [
                "".join(cell["source"])
                for cell in json.loads(path.read_bytes())["cells"]
                if cell["cell_type"] == "code"
            ]
            for path in sorted((course_source() / folder).glob("*.ipynb"))
        }
        _write_json(target / f"{folder}.json", code)


def _write_working_copy(target, scratch):
    for name in SMALL_COURSE:
        (scratch / name).parent.mkdir(exist_ok=True)
        shutil.copy(course_source() / name, scratch / name)
    copy_course(target, scratch)


def _write_cache(target, site):
    record = simulate.ecg(duration_s=3, fs=360)
    for path in (site / name for name in RECORDS.values()):
        path.parent.mkdir(parents=True)
        folder = str(path.parent)
        wfdb.wrsamp(
            path.name, record.fs, ["mV"], ["II"], record.signal, fmt=["16"], write_dir=folder
        )
        wfdb.wrann(path.name, "atr", record.beats, ["N"] * len(record.beats), write_dir=folder)
    for database in site.glob("*/*"):
        lines = [
            f"{hashlib.sha256(p.read_bytes()).hexdigest()} {p.relative_to(database).as_posix()}\n"
            for p in sorted(database.rglob("*.*"))
        ]
        (database / "SHA256SUMS.txt").write_text("".join(lines))
    os.environ.update(ECGTEACH_PHYSIONET=str(site), ECGTEACH_CACHE=str(target))
    read = {name: ecgteach.physionet(name) for name in RECORDS}
    return {
        name: {"sum_mv": round(float(r.signal.sum()), 3), "beats": r.beats.tolist()}
        for name, r in read.items()
    }


def _write_assignment(target, scratch):
    (scratch / "ids.txt").write_text("s1\n")
    cli.main(["assignment", str(scratch / "ids.txt"), str(scratch)])
    shutil.copytree(scratch / "private", target, ignore=shutil.ignore_patterns(".*"))
    (recording,) = (scratch / "hand-out" / "s1").glob("*.csv")
    return {recording.name: hashlib.sha256(recording.read_bytes()).hexdigest()}


def _write_json(path, content):
    """One line for each entry, so that the file stays short and can still be searched."""
    lines = [f"{json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in content.items()]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8", newline="\n")


def write_snapshot(target):
    target.mkdir(parents=True)
    _write_json(target / "names.json", {n: describe(v) for n, v in public_names().items()})
    _write_json(target / "commands.json", commands())
    _write_code(target)
    with tempfile.TemporaryDirectory() as temporary:
        a, b, c = (Path(tempfile.mkdtemp(dir=temporary)) for _ in range(3))
        _write_working_copy(target / "working_copy", a)
        stored = {
            "cache": _write_cache(target / "cache", b),
            "hand-out": _write_assignment(target / "assignment", c),
        }
    _write_json(target / "outputs.json", outputs() | stored)


if __name__ == "__main__":
    write_snapshot(Path(sys.argv[1]).resolve())
