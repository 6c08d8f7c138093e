"""The lecturer's subcommands: to set work, to mark it, and to hand out or publish the course."""

import argparse
import re
from pathlib import Path
from typing import Any

_SECONDS = 60.0  # for one statement or one check; a sound answer to a challenge may need several


def register(commands: Any) -> None:
    """Add the subcommands to what `add_subparsers` returned."""
    assignment = commands.add_parser(
        "assignment",
        help="simulate a recording for each student, and write the answer key",
        description="Write DIR/hand-out/ID/ for each student, and the key and the secret to "
        "DIR/private/. Run it again to add students.",
    )
    assignment.add_argument(
        "students",
        type=_path,
        metavar="CLASS_LIST",
        help="a registry's table, or one ID on each line",
    )
    assignment.add_argument("folder", type=_path, metavar="DIR")
    assignment.add_argument(
        "--secret-file",
        type=_path,
        metavar="FILE",
        help="default: the one in DIR/private/, which is made the first time",
    )
    _add_column(assignment)
    assignment.set_defaults(run=_assignment)
    _register_marking(commands)

    hand_out = commands.add_parser(
        "hand-out",
        help="write the course without its solutions, as a folder for a class",
        description="Write DIR, which students start as they would the course. It has no worked "
        "sheets, no tests and no links to them. Run it again to bring DIR up to date.",
    )
    hand_out.add_argument("folder", type=_path, metavar="DIR")
    hand_out.set_defaults(run=_hand_out)

    export = commands.add_parser(
        "export",
        help="write the course as web pages and slide decks",
        description="Write the course to DIR as HTML that needs no internet. It comes from this "
        "folder if that has notebooks/, or else from the installed course. Each lesson is run, "
        "to render its labs, which takes some minutes.",
    )
    export.add_argument("folder", type=_path, metavar="DIR")
    export.add_argument(
        "--lessons",
        nargs="+",
        default=[],
        metavar="NN",
        help="only these lessons and their sheets, such as 00 01 02",
    )
    export.add_argument("--no-solutions", action="store_true", help="leave out the worked sheets")
    export.add_argument(
        "--stills", action="store_true", help="run nothing, and show each lab as a still picture"
    )
    export.add_argument(
        "--repository",
        metavar="URL",
        help="https://github.com/OWNER/NAME, for links to Binder; default: as `links` wrote them",
    )
    export.add_argument(
        "--libraries",
        type=_path,
        metavar="NODE_MODULES",
        help="copy reveal.js and MathJax from here, in place of the installed ones",
    )
    export.set_defaults(run=_export)

    links = commands.add_parser(
        "links",
        help="write Binder, Colab and nbgitpuller links for your fork",
        description="In a clone of your fork: write the links into README.md, and make the "
        "lessons and sheets install the package when they are opened on Colab.",
    )
    links.add_argument("repository", metavar="URL", help="on GitHub, GitLab or another host")
    links.add_argument("--branch", help="default: the branch that is checked out")
    links.add_argument("--hub", metavar="URL", help="your JupyterHub, for the nbgitpuller link")
    links.set_defaults(run=_links)


def _register_marking(commands: Any) -> None:
    mark = commands.add_parser(
        "mark",
        help="mark a class's sheets or assignments",
        description="Mark the notebooks in a folder or a zip, as Moodle, Canvas or Blackboard "
        "hands them over. THIS RUNS THE STUDENTS' CODE WITH YOUR RIGHTS: use a virtual machine "
        "or a container that holds nothing else. See docs/marking.md.",
    )
    mark.add_argument("submissions", nargs="+", type=_path, metavar="SUBMISSIONS")
    mark.add_argument("folder", type=_path, metavar="DIR", help="for the marks and the feedback")
    mark.add_argument(
        "--assignment", type=_path, metavar="DIR", help="the folder that `assignment` wrote"
    )
    mark.add_argument(
        "--course",
        type=_path,
        metavar="DIR",
        help="where your sheets are; default: this folder, or else the installed course",
    )
    mark.add_argument(
        "--class-list", type=_path, metavar="FILE", help="to give IDs, and to list who is missing"
    )
    _add_column(mark)
    mark.add_argument(
        "--seconds",
        type=_seconds,
        default=_SECONDS,
        help=f"the longest that one statement or one check may run; default: {_SECONDS:g}",
    )
    mark.set_defaults(run=_mark)

    totals = commands.add_parser(
        "totals",
        help="add the marks that you gave by hand",
        description="Read the marks in DIR/marks.csv and in each FILE, and write the gradebook "
        "and the feedback again. It runs no student's code.",
    )
    totals.add_argument("folder", type=_path, metavar="DIR", help="the folder that `mark` wrote")
    totals.add_argument(
        "hand_marks", nargs="*", type=_path, metavar="FILE", help="as saved from written.html"
    )
    totals.set_defaults(run=_totals)


def _add_column(command: argparse.ArgumentParser) -> None:
    command.add_argument("--column", help="the class list's column of IDs, by heading or from 1")


def _seconds(text: str) -> float:
    if not re.fullmatch(r"\d{1,5}(\.\d+)?", text) or float(text) == 0:
        raise argparse.ArgumentTypeError("give a number of seconds above 0, such as 60")
    return float(text)


def _path(text: str) -> Path:
    return Path(text).expanduser()


def _assignment(options: argparse.Namespace) -> None:
    from ecgteach.course.assignment.handing_out import HAND_OUT, PRIVATE, write_assignment
    from ecgteach.course.class_list import read_class_list

    students = read_class_list(options.students, options.column)
    written = write_assignment(students, options.folder, options.secret_file)
    print(f"Read {len(students)} IDs, from {students[0].id} to {students[-1].id}.")
    print(f"New recordings: {len(written)}.")
    print(f"Give each student their own folder from {options.folder / HAND_OUT}, and no other.")
    print(f"Keep {options.folder / PRIVATE} to yourself, and back it up.")
    print("It holds the secret, the key and the marking scheme.")


def _mark(options: argparse.Namespace) -> None:
    from ecgteach.course.class_list import read_class_list
    from ecgteach.course.marking.gradebook import require_nbgrader
    from ecgteach.course.marking.marker import is_nbgrader_course, mark_class
    from ecgteach.course.working_copy import course_with

    require_nbgrader()
    here = course_with("solutions")
    course = options.course or next(filter(is_nbgrader_course, options.submissions), here)
    students = read_class_list(options.class_list, options.column) if options.class_list else []
    print("Marking runs the students' code with your rights. docs/marking.md says where to do it.")
    mark_class(
        options.submissions,
        options.folder,
        course,
        assignment_folder=options.assignment,
        students=students,
        seconds=options.seconds,
    )
    _totals(argparse.Namespace(folder=options.folder, hand_marks=[]))


def _totals(options: argparse.Namespace) -> None:
    from ecgteach.course.marking.gradebook import require_nbgrader
    from ecgteach.course.marking.totals import summary, write_totals

    require_nbgrader()
    for line in summary(options.folder, *write_totals(options.folder, options.hand_marks)):
        # A student's file name could hold the codes that steer a terminal.
        print("".join(letter if letter.isprintable() else " " for letter in line))


def _hand_out(options: argparse.Namespace) -> None:
    from ecgteach.course.distribution import hand_out
    from ecgteach.course.working_copy import course_with

    course = course_with("notebooks")
    for name in hand_out(course, options.folder):
        print(f"Kept {name}, which was changed there. Delete it to get the course's.")
    print(f"{options.folder} holds the course without its solutions.")


def _export(options: argparse.Namespace) -> None:
    from ecgteach.course.export.site import export
    from ecgteach.course.working_copy import course_with

    course = course_with("notebooks")
    remarks = export(
        course,
        options.folder,
        options.libraries,
        lessons=options.lessons,
        solutions=not options.no_solutions,
        stills=options.stills,
        repository=options.repository,
    )
    print(*remarks, f"Open {options.folder / 'index.html'}", sep="\n")


def _links(options: argparse.Namespace) -> None:
    from ecgteach.course.links import opens_on_colab, present_branch, write_links

    branch = options.branch or present_branch(Path())
    changes = write_links(Path(), options.repository, branch, options.hub)
    print(f"Changed {len(changes.written)} files. Commit, and push to the branch {branch}.")
    for name in changes.kept_though_outdated:
        print(f"Kept {name}, which someone has typed in. Rename it, and run this again.")
    if not opens_on_colab(options.repository):
        print("There are no Colab links, because Colab opens notebooks only from GitHub.")
    if options.hub is None:
        print("There is no nbgitpuller link, because --hub was not given.")
