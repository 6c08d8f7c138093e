"""The `ecgteach` command. Each subcommand imports what it needs, so that --help answers at once."""

import argparse
import sys
from collections.abc import Sequence
from io import TextIOWrapper
from pathlib import Path
from typing import NoReturn

from ecgteach import __version__, cli_teaching
from ecgteach.errors import EcgError

DEFAULT_FOLDER = "ecgteach-course"
_SOLUTIONS_SWITCHES = {"--solutions": True, "--no-solutions": False}
_JUPYTERLAB_SWITCHES = ("--no-browser", "--allow-root", "--debug", "--collaborative", "-y")


def main(arguments: Sequence[str] | None = None, name: str = "ecgteach") -> int:
    """Run a subcommand, and return its exit status. A refusal is one line.

    `name` is what the user typed to get here, such as "python start.py". Help repeats it.
    """
    words = list(sys.argv[1:] if arguments is None else arguments)
    if isinstance(sys.stdout, TextIOWrapper):  # an old Windows console cannot show every letter
        sys.stdout.reconfigure(errors="replace")
    try:
        # argparse cannot tell the 9999 of `--port 9999` from DIR, so `lab` reads its own words.
        if words[:1] == ["lab"] and not {"-h", "--help"} & set(words):
            return _lab(words[1:])
        options = _parser(name).parse_args(words)
        options.run(options)
    except EcgError as refusal:
        line = "".join(letter if letter.isprintable() else " " for letter in str(refusal))
        print(f"ecgteach: {line}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"ecgteach: {message}. See `{self.prog} --help`.\n")


def _parser(name: str = "ecgteach") -> argparse.ArgumentParser:
    parser = _Parser(
        prog=name, description="A course on ECG signal processing. Not a medical device."
    )
    parser.add_argument("--version", action="version", version=f"ecgteach {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    lab = commands.add_parser(
        "lab",
        help="copy the course to a folder and open it in JupyterLab",
        description="Copy the course to DIR and open it. A file that you changed is never "
        "overwritten. Other flags, such as --no-browser or --port, go to JupyterLab.",
    )
    lab.add_argument("folder", nargs="?", metavar="DIR", help=f"default: {DEFAULT_FOLDER}")
    lab.add_argument(
        "--solutions",
        action=argparse.BooleanOptionalAction,
        help="whether to copy the worked sheets; DIR remembers it",
    )

    analyze = commands.add_parser("analyze", help="summarise a recording, and write reports on it")
    analyze.add_argument(
        "file", metavar="FILE", help="a file, or a name such as mitdb-100 or mitdb/208"
    )
    analyze.add_argument("--fs", type=float, help="the sampling rate in Hz, if the file has none")
    analyze.add_argument("--units", help="V, mV or uV, if the file does not say")
    analyze.add_argument("--columns", help="the ECG's columns, by heading or from 1: 2 or 2-13")
    analyze.add_argument("--time", help="the column of times, or none to go by --fs alone")
    analyze.add_argument("--leads", help="a name for each lead, such as I,II,V1, or standard")
    analyze.add_argument("--lead", help="the lead in which to find the beats")
    analyze.add_argument("--age", type=float, help="in years, for the limits of ST elevation")
    analyze.add_argument("--sex", help="male or female, for the same limits")
    analyze.add_argument("--json", action="store_true", help="print the summary as JSON")
    analyze.add_argument("--beats", type=Path, metavar="OUT.csv", help="write the table of beats")
    analyze.add_argument("--report", type=Path, metavar="OUT.html", help="write a one-page report")
    analyze.set_defaults(run=_analyze)

    fetch = commands.add_parser("fetch", help="download the PhysioNet records that the lessons use")
    fetch.add_argument("records", nargs="*", metavar="RECORD", help="only these, such as mitdb/208")
    fetch.set_defaults(run=_fetch)

    refresh = commands.add_parser("refresh", help="run notebooks and store their outputs")
    refresh.add_argument(
        "notebooks",
        nargs="*",
        type=Path,
        metavar="NOTEBOOK",
        help="default: all in notebooks/, solutions/ and projects/",
    )
    refresh.set_defaults(run=_refresh)

    exercises = commands.add_parser("exercises", help="generate exercises/ from solutions/")
    exercises.set_defaults(run=_exercises)

    nbgrader = commands.add_parser(
        "nbgrader",
        help="lay the sheets out as an nbgrader course",
        description="Make DIR an nbgrader course, with one assignment for each sheet. The sheets "
        "come from solutions/ in this folder, or else from the installed course.",
    )
    nbgrader.add_argument("folder", type=Path, metavar="DIR")
    nbgrader.set_defaults(run=_nbgrader)
    cli_teaching.register(commands)
    return parser


def _lab(words: list[str]) -> int:
    from ecgteach.course.launch import open_jupyterlab
    from ecgteach.course.working_copy import LEDGER, copy_course, course_source

    wishes = [_SOLUTIONS_SWITCHES[word] for word in words if word in _SOLUTIONS_SWITCHES]
    named, flags = _split_folder_from_flags([w for w in words if w not in _SOLUTIONS_SWITCHES])
    inside_a_copy = Path(LEDGER).exists() or Path.cwd().resolve() == course_source()
    folder = Path(named or ("." if inside_a_copy else DEFAULT_FOLDER)).expanduser()
    changes = copy_course(folder, solutions=wishes[-1] if wishes else None)
    if changes.written:
        print(f"Copied {len(changes.written)} files of the course to {folder}.")
    for name in changes.kept_though_outdated:
        print(f"Kept your {name}. For the course's newer one, rename yours and start again.")
    print("Starting JupyterLab. If no browser opens, copy the link below that ends in a token.")
    return open_jupyterlab(folder, flags)


def _split_folder_from_flags(words: list[str]) -> tuple[str | None, list[str]]:
    """DIR is the first word that is neither a flag nor the value of the flag before it."""
    for place, (before, word) in enumerate(zip(["", *words], words, strict=False)):
        is_value = (
            before.startswith("-") and "=" not in before and before not in _JUPYTERLAB_SWITCHES
        )
        if not word.startswith("-") and not is_value:
            return word, words[:place] + words[place + 1 :]
    return None, words


def _analyze(options: argparse.Namespace) -> None:
    import json

    from ecgteach import analyze, report
    from ecgteach.io.by_name import open_by_name
    from ecgteach.io.choices import as_choices

    outputs = [path.expanduser() for path in (options.beats, options.report) if path is not None]
    source = Path(options.file).expanduser()
    for path in outputs:
        companion = path.suffix.lower() in (".hea", ".dat", ".atr", ".mat", ".info")
        if companion or (path.exists() and source.exists() and path.samefile(source)):
            raise EcgError(f"Writing {path} could destroy a recording. Choose another name.")
    if len({path.resolve() for path in outputs}) < len(outputs):
        raise EcgError("--beats and --report name the same file. Give each its own.")

    choices = as_choices(options.fs, options.units, options.columns, options.time, options.leads)
    record = open_by_name(options.file, choices)
    analysis = analyze(record, lead=options.lead, age=options.age, sex=options.sex)
    if options.beats:
        report.write_beats(analysis, options.beats)
    if options.report:
        report.write_html(analysis, options.report)
    print(json.dumps(report.as_dict(analysis), indent=1) if options.json else analysis)


def _fetch(options: argparse.Namespace) -> None:
    from ecgteach.course.downloads import LESSON_RECORDS, fetch
    from ecgteach.io.cache import cache_folder

    names = options.records or LESSON_RECORDS
    fetch(names)
    print(f"Verified {len(names)} of {len(names)} records in {cache_folder()}")


def _refresh(options: argparse.Namespace) -> None:
    from ecgteach.course.refresh import refresh

    paths = options.notebooks or sorted(
        path
        for folder in ("notebooks", "solutions", "projects")
        for path in Path(folder).glob("*.ipynb")
    )
    if not paths:
        raise EcgError("There is no notebooks folder here. Go to the course, or name a notebook.")
    for path in paths:
        skipped = refresh(path)
        remark = f" ({skipped} cells need PhysioNet, and keep their old outputs)" if skipped else ""
        print(f"Refreshed {path}{remark}")


def _exercises(_: argparse.Namespace) -> None:
    from ecgteach.course.blank_sheets import write_exercises

    changes = write_exercises(Path())
    for name in changes.written:
        print(f"Wrote {name}")
    if changes.kept_though_outdated:
        raise EcgError(
            f"Kept {', '.join(changes.kept_though_outdated)}, which someone has typed in. "
            "Rename or delete a sheet to get a blank one."
        )
    print("exercises/ is up to date.")


def _nbgrader(options: argparse.Namespace) -> None:
    from ecgteach.course.marking.nbgrader_course import CONFIG, is_guarded, lay_out
    from ecgteach.course.working_copy import course_with

    course = course_with("solutions")
    folder = options.folder.expanduser()
    changes = lay_out(course, folder)
    print(f"Wrote {len(changes.written)} files to {folder}, from {course / 'solutions'}.")
    for name in changes.kept_though_outdated:
        print(f"Kept your {name}, which you changed or released. Delete it to get the course's.")
    if not is_guarded(folder):
        print(f"Kept your {CONFIG}. Add the settings in docs/marking.md, or checks can be skipped.")
    print("Next, activate the environment and install nbgrader, as docs/marking.md shows.")
    print("Then, in that folder: nbgrader generate_assignment 01_the_ecg_signal")
    print("Mark what comes back with the `mark` command, rather than with nbgrader autograde.")
