"""Checks for sheet 08: waves and intervals."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ecgteach import Record, noise, simulate, waves
from ecgteach._inputs import Positions, Signal
from ecgteach.course.checks.attempt import Attempt, Mistake, Result
from ecgteach.course.checks.challenge import Case, Figures, Goal, challenge
from ecgteach.course.checks.first_edition import sheet08 as first_edition
from ecgteach.course.checks.task import task
from ecgteach.plots import style


@task(libraries=False)
def band_marks(attempt: Attempt) -> None:
    r, n = 300, np.arange(700)

    def through(corners: dict[int, float]) -> Signal:
        return np.interp(n - r, list(corners), list(corners.values()))

    plain = through({-60: 0.1, -20: -0.1, 0: 0.5, 25: -0.2, 60: 0.1})
    two_dips = through(
        {-40: 0, -30: -0.3, -22: 0, -15: -0.1, 0: 0.5, 12: -0.1, 20: 0, 30: -0.3, 45: 0}
    )
    late_top = through({-60: 0.1, -20: -0.1, 6: 0.5, 25: -0.2, 60: 0.1})
    no_dips = through({-70: -0.2, 0: 0.5, 70: -0.2})
    # The T wave is above zero from 66 to 133 samples after R. The next P wave is taller.
    slow = through(
        {-9: 0, 0: 1, 20: -0.2, 54: -0.1, 100: 0.3, 145: -0.1, 190: -0.1, 220: 0.4, 250: 0}
    )
    for label, a5, sign, dips, guess in (
        (
            "an upright T wave",
            plain,
            1,
            (-20, 25),
            "Q comes before R, and both count from sample 0.",
        ),
        (
            "two dips on each side of R",
            two_dips,
            1,
            (-15, 12),
            "Take the first dip, not the lowest.",
        ),
        ("no dip within 0.1 s", no_dips, 1, (-36, 36), "Without a dip, take the 36th sample."),
        (
            "a hump in a5 that peaks after R",
            late_top,
            1,
            (-20, 25),
            "A dip is lower than both its neighbours. The way to it may first lead uphill.",
        ),
        ("an inverted T wave", plain, -1, (-20, 25), ""),
    ):
        q, s, t_on, t, t_off = attempt(a5, sign * slow, r, on=label).parts(
            "Q", "S", "T onset", "T peak", "T offset"
        )
        for result, dip in zip((q, s), dips, strict=True):
            result.should_be_positions(r + dip, otherwise=guess)
        t.should_be_positions(r + 100, otherwise="T is furthest from zero within its window.")
        for result, end, inside in ((t_on, 65, 66), (t_off, 134, 133)):
            causes = {"That is the last sample of the wave. Go one further.": r + inside}
            guess = "Walk out from the peak until the sign is no longer the peak's."
            result.should_be_positions(r + end, causes, otherwise=guess)


@task(libraries=False)
def typical_qtc(attempt: Attempt) -> None:
    fs, qtc_s = 500, 0.42
    # The rhythm quickens steadily, so the interval before a beat is always the longer one.
    steady, quickening = np.full(6, 0.729), 1.3 * 0.8 ** np.arange(6)
    for label, rr_s, lost, misplaced in (
        ("a steady rhythm", steady, [], []),
        ("a rhythm that quickens", quickening, [], []),
        ("a steady rhythm in which four T waves were not found", steady, [1, 2, 4, 6], []),
        ("a rhythm that quickens, with one T wave marked far too late", quickening, [2], [4]),
    ):
        r = np.round(fs * np.cumsum([0.5, *rr_s])).astype(int)
        qrs_on = r - 20.0
        t_off = np.round(qrs_on + fs * qtc_s * np.cbrt([rr_s[0], *rr_s]))
        t_off[lost] = np.nan
        t_off[misplaced] += 0.15 * fs
        causes = {
            "QT has been divided by RR and by 3, and not by a cube root.": qtc_s * 0.9 / 0.729 / 3,
            "That is Bazett's correction.": qtc_s * 0.9 / 0.729**0.5,
            "Each QT has been paired with the interval after its beat.": qtc_s / np.cbrt(0.8),
            "Every QT has been corrected with the mean RR, and not with its own.": np.nanmedian(
                (t_off - qrs_on) / fs / np.cbrt(rr_s.mean())
            ),
            "Missing marks have been counted as if they were measurements.": lambda got: (
                bool(lost) and got.sum() <= 0
            ),
        }
        attempt(r, qrs_on, t_off, fs, on=label).should_be(
            qtc_s,
            "s",
            causes,
            within=0.003,
            otherwise="Print each beat's QT, RR and QTc, and look for the odd ones.",
            if_nan="One NaN spoils a plain median.",
        )


@task(libraries=True)
def tangent_end(attempt: Attempt) -> None:
    # A Gaussian is steepest one width from its peak, and the tangent there lands one width later.
    for label, fs, height_mv, rise_s, fall_s, level_mv in (
        ("an upright T wave", 500, 0.3, 0.06, 0.04, 0),
        ("a T wave on a raised baseline", 1000, 0.4, 0.05, 0.035, 0.15),
        ("an inverted T wave", 360, -0.25, 0.06, 0.045, 0),
        ("a T wave that rises faster than it falls", 500, 0.3, 0.03, 0.06, 0),
        ("an inverted T wave on a raised baseline", 250, -0.2, 0.05, 0.05, 0.5),
    ):
        from_t_s = np.arange(fs) / fs - 0.5
        x = height_mv * np.exp(-0.5 * (from_t_s / np.where(from_t_s < 0, rise_s, fall_s)) ** 2)
        x += level_mv + 1.2 * np.exp(-0.5 * ((from_t_s + 0.3) / 0.01) ** 2)
        start, end_s = round(0.3 * fs), 0.5 + 2 * fall_s
        slips = {
            "That is the steepest point. Follow its tangent on to the baseline.": end_s - fall_s,
            "That is the peak. Has the tangent been followed the wrong way?": 0.5,
            "That is where the tangent to the first flank lands.": 0.5 - 2 * rise_s,
            "That counts from the start of the window, and not of x.": end_s - 0.3,
            "That is in samples, and the task asks for seconds.": end_s * fs,
            "That is where the tangent reaches 0 mV, and not the baseline.": end_s
            + level_mv / height_mv * fall_s * np.exp(0.5),
        }
        attempt(x, fs, start, round(0.8 * fs), level_mv, on=label).should_be(
            end_s,
            "s",
            slips,
            within=1.1 / fs,
            otherwise="Measure from the baseline, and allow for a wave that points down.",
        )


_PR = Goal("Error in PR", "at most", 20, "ms", decimals=0)
_QT = Goal("Error in QT", "at most", 20, "ms", decimals=0)
_P_WAVE = Goal("P wave invented or missed", "at most", 0, decimals=0)


@dataclass(frozen=True)
class _Truth:
    """The usual beat without noise, and its marks in seconds from R. `p_on_s` may be NaN."""

    t: Signal
    beat: Signal
    p_on_s: float
    qrs_on_s: float
    t_off_s: float

    @property
    def pr_and_qt_s(self) -> tuple[float, float]:
        return self.qrs_on_s - self.p_on_s, self.t_off_s - self.qrs_on_s


def _case(label: str, seed: int, fs: float, stretch: float, lead: str, **heart: Any) -> Case:
    """`stretch` slows the whole recording, so that QT cannot be told from the heart rate."""
    made = simulate.twelve_leads(40 / stretch, fs * stretch, seed=seed, **heart)
    clean, r = made.lead(lead), np.asarray(made.beats)
    x = clean + 0.1 * noise.make("baseline", len(clean), fs, seed=seed)
    for kind, rms_mv in {"muscle": 0.03, "white": 0.02, "mains": 0.03}.items():
        x += rms_mv * noise.make(kind, len(x), fs, seed=seed + len(kind))
    usual = made.waves[np.asarray(made.beat_labels) == "N"].astype(float)[2:-2]
    marks_s = usual.sub(usual.r, axis=0).mean() / fs
    n = np.arange(round(-0.4 * fs), round(0.6 * fs))
    beat = np.median(clean[usual.r.to_numpy(int)[:, np.newaxis] + n], axis=0)
    truth = _Truth(n / fs, beat, marks_s.p_on, marks_s.qrs_on, marks_s.t_off)
    return Case(label, (x, fs, r), truth)


def _cases(seed: int, faster_bpm: float = 0) -> list[Case]:
    settings: dict[str, tuple[float, float, str, float, dict[str, Any]]] = {
        "a slow heart": (500, 1.0, "II", 46, {}),
        "a fast heart": (360, 0.9, "II", 106, {}),
        "broad waves": (250, 1.2, "II", 74, {}),
        "a long PR": (500, 0.95, "II", 58, {"pr_ms": 260 - 4 * faster_bpm}),
        "inverted waves": (360, 1.1, "aVR", 80, {}),
        "premature beats": (500, 0.9, "II", 60, {"rhythm": "premature beats"}),
        "atrial fibrillation": (360, 1.0, "II", 62, {"rhythm": "atrial fibrillation"}),
    }
    return [
        _case(label, seed + 10 * k, fs, stretch, lead, heart_rate_bpm=bpm + faster_bpm, **heart)
        for k, (label, (fs, stretch, lead, bpm, heart)) in enumerate(settings.items())
    ]


def _practice() -> dict[str, tuple[Any, ...]]:
    return {case.label: (*case.arguments, *case.truth.pr_and_qt_s) for case in _cases(0, 5)}


def _pr_and_qt_s(result: Result) -> tuple[float, float]:
    pr, qt = result.parts("PR", "QT")
    pr_s, qt_s = pr.numbers(1, nan_allowed=True)[0], qt.numbers(1)[0]
    if qt_s > 10:
        raise Mistake(f"Your QT is {qt_s:.0f}. It should be in seconds.")
    return pr_s, qt_s


def _score(result: Result, case: Case) -> Figures:
    got, truth = np.array(_pr_and_qt_s(result)), np.array(case.truth.pr_and_qt_s)
    pr_ms, qt_ms = 1000 * abs(got - truth)
    return {
        _QT.name: qt_ms,
        _PR.name: 0 if np.isnan(pr_ms) else pr_ms,
        _P_WAVE.name: float(np.isnan(got[0]) != np.isnan(truth[0])),
    }


def _draw(ax: Axes, result: Result, case: Case) -> None:
    """Lay both pairs of intervals off from the true QRS onset, as bars below the beat."""
    truth = case.truth
    ax.plot(truth.t, truth.beat, **style.LINES["reference"])
    for row, (label, colour, (pr_s, qt_s)) in enumerate(
        [
            ("true", style.REFERENCE, truth.pr_and_qt_s),
            ("yours", style.DETECTED, _pr_and_qt_s(result)),
        ]
    ):
        level = truth.beat.min() - 0.1 * (row + 1) * np.ptp(truth.beat)
        ends_s = truth.qrs_on_s + np.array([-pr_s, 0, qt_s])
        ax.plot(ends_s, [level] * 3, "|-", color=colour, markersize=9, label=f"{label}: PR and QT")
    ax.set_xlim(truth.t[0], truth.t[-1])
    style.dress(ax, "Time from R (s)", "Simulated beat (mV)")
    style.legend(ax)


def _by_the_package(x: Signal, fs: float, r: Positions) -> tuple[float, float]:
    times = waves.intervals(waves.median_beat(Record(x, fs), r))
    return times["pr_s"], times["qt_s"]


pr_and_qt = challenge(
    "pr_and_qt",
    [_QT, _PR, _P_WAVE],
    hidden=lambda: _cases(800),
    practice=_practice,
    score=_score,
    draw=_draw,
    package=_by_the_package,
    package_name="waves.median_beat",
)

TASKS = (
    task(libraries=False)(first_edition.search_waves),
    band_marks,
    typical_qtc,
    tangent_end,
    pr_and_qt,
)
