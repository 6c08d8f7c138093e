"""Marking a class: each file is given to a student, and each student gets a mark or a reason."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tqdm import tqdm

from ecgteach.course.assignment.handing_out import make_private
from ecgteach.course.class_list import Student
from ecgteach.course.marking import gradebook, roll, sheets
from ecgteach.course.marking.assignment import WORK, Assignment, is_assignment, owner
from ecgteach.course.marking.notebooks import Notebook
from ecgteach.course.marking.results import RESULTS, Result, write_results
from ecgteach.course.marking.schemes import Scheme, read_schemes, recognise, title
from ecgteach.course.marking.submissions import File, collect
from ecgteach.course.working_copy import holds_files
from ecgteach.errors import EcgError

_MOST_FILES_NAMED = 6


class _Progress(tqdm):
    monitor_interval = 0  # no thread, because this process forks


@dataclass(frozen=True)
class _Version:
    """A notebook that is a sheet or, without a scheme, the assignment."""

    file: File
    notebook: Notebook
    scheme: Scheme | None

    @property
    def was_handed_out(self) -> bool:
        """True of the other sheets in a zip of the student's whole folder."""
        return self.scheme is not None and (
            sheets.is_untouched(self.notebook, self.scheme)
            or (self.file.parts[-2:-1] == ("solutions",) and sheets.is_worked_file(self.notebook))
        )


def mark_class(
    sources: Sequence[Path],
    target: Path,
    course: Path,
    *,
    assignment_folder: Path | None = None,
    students: Sequence[Student] = (),
    seconds: float,
) -> None:
    """Mark what is in `sources`, and store the results in `target` for `totals` to write out."""
    _check_target(target, sources)
    assignment = Assignment(assignment_folder) if assignment_folder else None
    students = students or (assignment.students if assignment else ())
    files = []
    for source in sources:
        if is_nbgrader_course(source):
            files += collect(source / "submitted", folder_each=True)
        else:
            files += collect(source)
    if not files:
        raise EcgError(f"There are no files in {sources[0]}. Name the folder of submissions.")
    make_private(target)

    marker = _Marker(read_schemes(course), assignment, seconds)
    listed = roll.match((file.sender for file in files), students)
    by_student: dict[Student, list[File]] = defaultdict(list)
    for file in files:
        sender = file.sender
        # Among a registry's IDs, a platform's number must not pass for one of them.
        id = f"{sender.platform} {sender.id}".strip() if students else sender.id
        by_student[listed.get(sender, Student(id, sender.name))].append(file)
    results = []
    for student, own in _Progress(by_student.items(), "Marking", unit=" students", disable=None):
        results += marker.mark_student(student, own, is_listed=student in students or not students)
    _set_apart_shared_ids(results)
    seen = {result.student.casefold() for result in results}
    results += [
        Result(student.id, student.name, problem="Nothing was handed in under this ID or name.")
        for student in students
        if student.id.casefold() not in seen
    ]
    for source in filter(is_nbgrader_course, sources):
        gradebook.take_hand_marks(source, results)
    write_results(target, sorted(results, key=lambda r: (r.student.casefold(), r.work)))


def is_nbgrader_course(folder: Path) -> bool:
    return (folder / "source").is_dir() and (folder / "submitted").is_dir()


def _check_target(target: Path, sources: Sequence[Path]) -> None:
    for source in sources:
        read = source / "submitted" if is_nbgrader_course(source) else source
        if target.resolve().is_relative_to(read.resolve()):
            raise EcgError(f"{target} lies among the submissions. Name a folder outside them.")
    if holds_files(target) and not (target / RESULTS).exists():
        raise EcgError(f"{target} holds files that are not from marking. Name a new folder.")


class _Marker:
    def __init__(self, schemes: list[Scheme], assignment: Assignment | None, seconds: float):
        self._schemes, self._assignment, self._seconds = schemes, assignment, seconds
        self._faults_of_schemes: dict[str, str] = {}

    def mark_student(self, student: Student, files: list[File], is_listed: bool) -> list[Result]:
        """Return a result for each piece of work, or one that says why there is none."""
        versions = [version for file in files if (version := self._recognise(file))]
        own_work = [version for version in versions if not version.was_handed_out]
        by_work: dict[str, list[_Version]] = defaultdict(list)
        for version in own_work or versions:
            work = title(version.scheme, self._schemes) if version.scheme else WORK
            by_work[work].append(version)
        if not by_work:
            return [Result(student.id, student.name, file=files[0].path, problem=_why_none(files))]
        results = [self._best(student, work, found) for work, found in by_work.items()]
        for result in results:
            result.notes += [f"{file.path} {file.problem}." for file in files if file.problem]
            if any(file.is_late for file in files):
                result.notes.append("The platform says that it was late.")
            if not is_listed and result.student == student.id:
                result.notes.append("The sender matches nobody in the class list, or several.")
        return results

    def _recognise(self, file: File) -> _Version | None:
        if file.notebook is None:
            return None
        if is_assignment(file.notebook):
            return _Version(file, file.notebook, None)
        scheme = recognise(file.notebook, self._schemes)
        return _Version(file, file.notebook, scheme) if scheme else None

    def _best(self, student: Student, work: str, versions: list[_Version]) -> Result:
        """The last attempt counts. Among notebooks that came together, the best one does."""
        last = max(version.file.attempt for version in versions)
        latest = [version for version in versions if version.file.attempt == last]
        own = [version for version in latest if not sheets.is_worked_file(version.notebook)]
        results = [self._mark(student, work, version) for version in own or latest]
        best = max(results, key=lambda r: (not r.problem, r.automatic, len(r.waiting)))
        if others := [version.file.path for version in versions if version.file.path != best.file]:
            best.notes.append(f"The last attempt's best notebook counts, not {_some(others)}.")
        return best

    def _mark(self, student: Student, work: str, version: _Version) -> Result:
        result = Result(student.id, student.name, work, version.file.path)
        try:
            if version.scheme is None:
                self._mark_assignment(result, student, version.notebook)
            elif fault := self._fault_of(work, version.scheme):
                result.problem = fault
            else:
                marked = sheets.mark_sheet(version.notebook, version.scheme, self._seconds)
                result.items, result.notes = marked
        except EcgError as refusal:
            result.problem = str(refusal)
        except Exception as error:  # whatever one notebook does, the others are still marked
            result.problem = f"Marking it failed ({type(error).__name__}: {error}). Read it."
        return result

    def _fault_of(self, work: str, scheme: Scheme) -> str:
        if work not in self._faults_of_schemes:
            self._faults_of_schemes[work] = sheets.fault_of_worked_sheet(scheme)
        return self._faults_of_schemes[work]

    def _mark_assignment(self, result: Result, sender: Student, notebook: Notebook) -> None:
        if self._assignment is None:
            raise EcgError("It is the assignment. Name that folder with --assignment.")
        # The sender comes first, so that a neighbour's notebook meets the sender's own recording.
        carried = owner(notebook)
        student = self._assignment.find(sender.id, *sender.aliases, carried)
        if student is None:
            raise EcgError(
                f"Neither its sender nor its ID ({carried or 'it has none'}) is in the key. Give a "
                "--class-list with names, or put the file in a folder named with the ID."
            )
        result.student, result.name = student.id, student.name or sender.name
        result.items, result.notes = self._assignment.mark(notebook, student.id, self._seconds)
        if carried and carried.casefold() != student.id.casefold():
            result.notes.append(f"This notebook was handed out to {carried}.")


def _why_none(files: list[File]) -> str:
    reasons = [f"{file.path} {file.problem}." for file in files if file.problem]
    if unknown := [file.path for file in files if file.notebook]:
        reasons.append(f"No sheet of this course was recognised in {_some(unknown)}.")
    return " ".join(reasons) or f"There is no notebook, only {_some([f.path for f in files])}."


def _some(paths: list[str]) -> str:
    more = len(paths) - _MOST_FILES_NAMED
    return ", ".join(paths[:_MOST_FILES_NAMED]) + (f" and {more} more" if more > 0 else "")


def _set_apart_shared_ids(results: list[Result]) -> None:
    """Two senders can come to one ID, as when both hand in one student's assignment."""
    counts = Counter((result.student, result.work) for result in results if result.items)
    for result in results:
        if result.items and counts[result.student, result.work] > 1:
            result.items = []
            result.problem = (
                f"Several senders handed this in as {result.student}. Put each file in a folder "
                "named with its sender's ID."
            )
