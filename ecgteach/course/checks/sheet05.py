"""Checks for sheet 05: wavelets."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pywt
from matplotlib.axes import Axes

from ecgteach import metrics, sample, wavelets
from ecgteach._inputs import Signal
from ecgteach._resampling import resample
from ecgteach.course.checks.attempt import Attempt, Mistake, Result
from ecgteach.course.checks.challenge import Case, Figures, Goal, challenge
from ecgteach.course.checks.first_edition import sheet05 as first_edition
from ecgteach.course.checks.naming import check_names
from ecgteach.course.checks.task import task
from ecgteach.plots import style

_SIGNS = {
    "hum": "Hum lasts from end to end, and is strongest in the level that holds 50 Hz. Work out "
    "the bands at this sampling rate.",
    "tremor": "Tremor lasts from end to end, and is strongest in the level that holds 6 Hz. Work "
    "out the bands at this sampling rate.",
    "spike": "A spike shows at one moment in every level. Its coefficients get smaller as the "
    "wavelet gets wider, since it covers ever less of it.",
    "step": "A step shows at one moment in every level. Its coefficients tend to grow as the "
    "wavelet gets wider, since ever more samples differ on its two sides.",
    "hiss": "A burst of white noise fills a stretch of time, with coefficients of about the same "
    "size in every level.",
}
_LEVELS = 5


def _show_mysteries() -> dict[str, tuple[dict[int, Signal], float]]:
    n = np.arange(512)
    hiss = np.random.default_rng(5).standard_normal(len(n))
    made = {
        "A": (0.4 * np.sin(2 * np.pi * 6 * n / 128), 128),
        "B": (1.0 * (n >= 277), 360),
        "C": (0.5 * hiss * (abs(n - 290) < 100), 250),
        "D": (0.4 * np.sin(2 * np.pi * 50 * n / 1000), 1000),
        "E": (2.0 * (n == 205), 500),
    }
    mysteries = {}
    axes = style.new_axes(None, 3.6, 1, len(made), sharey=True)
    for ax, (letter, (v, fs)) in zip(axes, made.items(), strict=True):
        _, *details = pywt.wavedec(v, "haar", level=_LEVELS)
        levels = dict(enumerate(reversed(details), start=1))
        largest = max(abs(d).max() for d in details)
        for j, d in levels.items():
            t = (np.arange(len(d)) + 0.5) * 2**j / fs
            ax.vlines(t, j, j - 0.85 * abs(d) / largest, color=style.CLEAN, linewidth=1.2)
            ax.axhline(j, color=style.RAW, linewidth=0.5)
        ax.set(ylim=(_LEVELS + 0.2, 0), xlim=(0, len(n) / fs))
        ax.set_yticks(list(levels), [f"|d{j}|" for j in levels])
        style.dress(ax, style.TIME, title=f"{letter}: simulated, {fs} Hz", grid=False)
        mysteries[letter] = levels, float(fs)
    return mysteries


@task(libraries=True, given=_show_mysteries)
def name_the_artefacts(attempt: Attempt) -> None:
    check_names(attempt, [{"tremor"}, {"step"}, {"hiss"}, {"hum"}, {"spike"}], _SIGNS)


@task(libraries=True)
def keep_band(attempt: Attempt) -> None:
    for length, fs, band_hz, inside in (
        (3072, 360, (5, 50), (3, 4, 5)),
        (3072, 1000, (5, 50), (5, 6)),
        (3001, 128, (10, 70), (1, 2)),
    ):
        x = 1 + np.random.default_rng(fs).standard_normal(length)
        parts = wavelets.decompose(x, fs, "db6", 8)
        pieces = {f"D{j}": parts.detail(j) for j in range(1, 9)} | {"A8": parts.approximation()}
        result = attempt(x, fs, *band_hz)
        got = result.numbers(length)
        # Whatever levels were kept, the result is a sum of these pieces: say which.
        columns = np.column_stack(list(pieces.values()))
        used = np.linalg.lstsq(columns, got)[0].round()
        names = " + ".join(name for name, weight in zip(pieces, used, strict=True) if weight)
        cause = f"It is made of {names or 'no level at all'}. Which bands are those at {fs} Hz?"
        result.should_be(
            sum(parts.detail(j) for j in inside),
            "mV",
            {cause: columns @ np.clip(used, 0, 1)},
            otherwise='Keep db6, eight levels and the default mode of `wavedec`, "symmetric".',
        )


@task(libraries=False)
def unlift(attempt: Attempt) -> None:
    # The samples x, and the c and d that the sheet's two equations make of them.
    for x, c, d in (
        ([0, 8, 16, 8], [0, 16], [0, 0]),
        ([4, 18, 8, 2, 12, 28], [12, 9, 15], [12, -8, 20]),
        ([3, 7, 4, -6, -9, 2, 0, 5], [5, 4, -8, 3], [4, -3, 7, 4]),
    ):
        causes = {
            "Even and odd samples must take turns, not follow each other.": [*x[::2], *x[1::2]],
            "The even samples are right. Now undo the prediction, exactly.": lambda got: (
                len(got) == len(x) and np.array_equal(got[::2], x[::2])
            ),
            "It is close, but not exact. Round as the equations do: down, even below zero.": (
                lambda got: len(got) == len(x) and abs(got - x).max() <= 1
            ),
        }
        attempt(c, d).should_be(
            x, "", causes, otherwise="Which of the two steps can be undone from c and d alone?"
        )


_FS, _STRIP_S = 360, 10
_SIZE = Goal("Size", "at most", 520, "bytes", decimals=0, on_average=True)
_PRD = Goal("PRD", "at most", 10, "%")
_LARGEST = Goal("Largest error", "at most", 0.1, "mV", decimals=3)


def _strip(name: str, start_s: float, lead: str | None = None) -> Signal:
    record = sample(name).excerpt(start_s, start_s + _STRIP_S)
    x = resample(record.lead(lead), record.fs, _FS)[0][: _FS * _STRIP_S]
    return x - x.mean()


def _hidden() -> list[Case]:
    strips = {
        "record 100": _strip("mitdb-100", 300),
        "record 101": _strip("mitdb-101", 420),
        "record 208, with ectopic beats": _strip("mitdb-208", 170),
        "lead V2 of cpsc-A0001": _strip("cpsc-A0001", 0, "V2"),
        "lead II of cpsc-A0002": _strip("cpsc-A0002", 0, "II"),
        "lead V5 of cpsc-A0005": _strip("cpsc-A0005", 0, "V5"),
    }
    return [Case(label, (x,), x) for label, x in strips.items()]


def _practice() -> dict[str, Signal]:
    return {
        "100": _strip("mitdb-100", 20),
        "101": _strip("mitdb-101", 30),
        "208": _strip("mitdb-208", 15),
        "A0001": _strip("cpsc-A0001", 0, "V5"),
        "A0003": _strip("cpsc-A0003", 0, "V4"),
        "A0008": _strip("cpsc-A0008", 0, "II"),
    }


def _there_and_back(function: Callable[[Any], Any]) -> Callable[[Signal], tuple[int, Any]]:
    def round_trip(x: Signal) -> tuple[int, Any]:
        message = function(x)
        if not isinstance(message, bytes | bytearray):
            raise Mistake("Given an array, it should return bytes. Arrays have `.tobytes()`.")
        message = bytes(message)
        function(np.roll(x, _FS))  # so that remembering the latest signal is of no use
        return len(message), function(message)

    return round_trip


def _score(result: Result, case: Case) -> Figures:
    size, rebuilt = result.value
    rebuilt = Result(rebuilt, "rebuilt signal").numbers(len(case.truth))
    return {
        _SIZE.name: size,
        _PRD.name: metrics.prd_percent(case.truth, rebuilt),
        _LARGEST.name: abs(rebuilt - case.truth).max(),
    }


def _draw(ax: Axes, result: Result, case: Case) -> None:
    x, rebuilt = case.truth, np.ravel(result.value[1])
    t = np.arange(len(x)) / _FS
    ax.plot(t, x, label="original", **style.LINES["reference"])
    ax.plot(t, rebuilt, label="rebuilt", **style.LINES["clean"])
    ax.plot(t, rebuilt - x, label="error", **style.LINES["noise"])
    start_s = np.clip(t[np.argmax(abs(rebuilt - x))] - 1.5, 0, _STRIP_S - 3)
    ax.set_xlim(start_s, start_s + 3)
    style.dress(ax, style.TIME, style.AMPLITUDE)
    style.legend(ax)


def _approximation_alone(x: Signal) -> tuple[int, Signal]:
    """The package has no compressor. The nearest is to keep A3, at two bytes a coefficient."""
    parts = wavelets.decompose(x, _FS, "sym4", 3)
    return 2 * len(parts.approximation_coefficients), parts.approximation()


_scored = challenge(
    "codec",
    [_LARGEST, _PRD, _SIZE],
    hidden=_hidden,
    practice=_practice,
    score=_score,
    draw=_draw,
    package=_approximation_alone,
    package_name="wavelets.decompose, A3 alone",
)


def _check_codec(attempt: Attempt) -> None:
    attempt.function = _there_and_back(attempt.function)
    _scored.check(attempt)


TASKS = (
    task(libraries=False)(first_edition.dwt_step),
    name_the_artefacts,
    keep_band,
    unlift,
    replace(_scored, check=_check_codec),
)
