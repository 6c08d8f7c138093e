"""The checks of today's sheets: what they accept, what they reject, and what they say."""

from importlib import import_module
from pathlib import Path

import nbformat
import numpy as np
import pytest
from answers import of_sheet, run
from matplotlib import pyplot as plt

from ecgteach import EcgError, Sheet
from ecgteach.course.checks.attempt import Attempt, Mistake, Result
from ecgteach.course.checks.challenge import Case, Goal, challenge
from ecgteach.course.checks.task import Rule

ROOT = Path(__file__).parents[2]


def code_of(path):
    """Return {grade_id: source} for the set-up cell and the answer cells."""
    roles = [(cell, cell.metadata.get("nbgrader")) for cell in nbformat.read(path, 4).cells]
    return {r.grade_id: c.source for c, r in roles if c.cell_type == "code" and r and not r.grade}


WORKED = {path.name[:2]: code_of(path) for path in sorted(ROOT.glob("solutions/*.ipynb"))}
WORKED = {number: cells for number, cells in WORKED.items() if "edition=2" in cells["set-up"]}
TASKS = {n: import_module(f"ecgteach.course.checks.sheet{n}").TASKS for n in WORKED}


def each(cases):
    """Parametrize over (sheet number, task, …), with ids such as sheet04-gain_db."""
    cases = list(cases)
    return pytest.mark.parametrize("case", cases, ids=[f"sheet{c[0]}-{c[1]}" for c in cases])


every_task = each((number, task.name) for number in TASKS for task in TASKS[number])


@pytest.fixture
def feedback(capsys):
    """Return what the check says when `source` is run after the sheet's solutions."""

    def say(number, task, source):
        run(*WORKED[number].values(), source)["sheet"].check(task)
        plt.close("all")
        printed = capsys.readouterr()
        assert printed.err == ""
        return " ".join(printed.out.split())

    return say


@each((number, "all") for number in WORKED)
def test_every_task_has_its_check_and_its_students_answers(case):
    answers, (*tasks, last) = of_sheet(case[0]), TASKS[case[0]]
    assert ["set-up", *(task.name for task in (*tasks, last))] == list(WORKED[case[0]])
    assert all(len(answers.WRONG[task.name]) >= 2 for task in tasks)
    assert set(answers.ALSO_RIGHT) == {task.name for task in (*tasks, last)}
    assert len(answers.NAIVE[last.name]) >= 2 and last.given is not None and answers.FORBIDDEN


@each((n, t, *slip) for n in WORKED for t, slips in of_sheet(n).WRONG.items() for slip in slips)
def test_a_plausible_mistake_is_rejected_with_its_cause(feedback, case):
    number, task, right, slip, words = case
    head, body = WORKED[number][task].split("BEGIN SOLUTION")
    assert right in body
    said = feedback(number, task, f"{head}\n{body.replace(right, slip)}")
    assert said.startswith("✗") and words in said


@each((n, t, source) for n in WORKED for t, source in of_sheet(n).FORBIDDEN.items())
def test_a_routine_that_the_task_does_not_allow_is_refused(feedback, case):
    said = feedback(*case)
    assert said.startswith("✗") and "asks you to write that yourself" in said


@each((n, t, s) for n in WORKED for t, sources in of_sheet(n).NAIVE.items() for s in sources)
def test_a_naive_answer_misses_the_challenge_and_is_shown_its_figures(feedback, case):
    said = feedback(*case)
    assert said.startswith("✗") and "Target Yours" in said and "misses the target" in said


@every_task
def test_a_result_of_the_wrong_kind_gets_our_words_and_no_python_error(feedback, case):
    kinds = ("None", "'text'", "{}", "np.nan", "np.ones((3, 3))", "[1, [2]]", "print", "(None, 1)")
    for result in kinds:
        said = feedback(*case, f"import numpy as np\n{case[1]} = lambda *_: {result}")
        assert said.startswith("✗") and "Error:" not in said, result


@pytest.mark.parametrize(
    ("rule", "source", "refused"),
    [
        (Rule(False), "f = lambda x: np.convolve(x, np.kaiser(3, 1))", None),
        (Rule(False, without=("kaiser",)), "f = lambda x, k=np.kaiser: k(3, 1)", "`kaiser`"),
        (Rule(False, without=("i0",)), "f = lambda x: np.kaiser(3, 1)", None),
        (Rule(False), "f = signal.detrend", "`detrend` from SciPy"),
        (Rule(False), "def f(x):\n from pywt import dwt as d\n return d(x, 'haar')", "`dwt`"),
        (Rule(False), "g = lambda x: signal.lfilter([1], [1], x)\nf = lambda x: g(x)", "`lfilter`"),
        (Rule(False, also=("firwin",)), "f = lambda x: signal.firwin(5, 0.2)", None),
        (Rule(True), "f = lambda x: signal.filtfilt([1, 1], [2], x)", None),
        (Rule(True, without=("welch",)), "f = lambda x: signal.welch(x)", "`welch`"),
        (Rule(True), "f = lambda x: ecgteach.filters.clean(x, 360)", "`clean` from ecgteach"),
        (Rule(True, also=("clean",)), "f = lambda x: ecgteach.filters.clean(x, 360)", None),
        (Rule(False), "f = lambda x: ecgteach.Record(x, 100).lead()", None),
    ],
)
def test_a_rule_knows_a_routine_under_any_name(rule, source, refused):
    namespace = run("import numpy as np, ecgteach\nfrom scipy import signal", source)
    attempt = Attempt("f", namespace["f"], rule.enforced)
    if refused:
        with pytest.raises(Mistake, match=refused):
            attempt(np.sin(np.arange(1000.0)))
    else:
        assert attempt(np.sin(np.arange(1000.0))).value is not None


def test_a_challenge_sets_the_figures_side_by_side_and_draws_the_worst_case():
    drawn = []
    halve = challenge(
        "halve",
        [Goal("Error", "at most", 0.5, "mV"), Goal("Size", "at least", 1, on_average=True)],
        hidden=lambda: [Case(f"case {n}", (n,), n / 2) for n in (2, 8, 4)],
        practice=list,
        score=lambda r, case: {"Error": abs(r.value - case.truth), "Size": r.value},
        draw=lambda ax, result, case: drawn.append(case.label),
        package=lambda n: n / 2,
        package_name="ours",
    )
    attempt = Attempt("halve", lambda n: n / 4)
    with pytest.raises(Mistake, match=r"target for: Error\. Your worst case is case 8"):
        halve.check(attempt)
    attempt.figure()
    plt.close("all")
    assert drawn == ["case 8"]
    assert [" ".join(line.split()) for line in attempt.table[1:]] == [
        "Error (worst) at most 0.5 mV 2.0 mV 0.0 mV",
        "Size (mean) at least 1.0 1.2 2.3",
    ]
    with pytest.raises(Mistake):
        halve.check(Attempt("halve", lambda n: np.nan if n == 4 else n / 2))
    halve.check(Attempt("halve", lambda n: n / 2 + 0.5))


def test_an_edition_from_the_future_and_data_that_a_task_lacks_are_refused():
    with pytest.raises(EcgError, match="Update ecgteach"):
        Sheet("01", {}, edition=3)
    with pytest.raises(EcgError, match="gives no data"):
        Sheet("01", {}).given("alias_hz")


def test_a_nan_that_is_right_is_not_named_as_the_difference():
    with pytest.raises(Mistake, match="is 2 at index 20, and should be 1"):
        Result([np.nan, *[1] * 19, 2]).should_be([np.nan, *[1] * 20])
