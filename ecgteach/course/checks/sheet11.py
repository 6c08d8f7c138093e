"""Checks for sheet 11: your own recording."""

from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes

from ecgteach import diagnosis, noise, peaks, plots, sample, simulate
from ecgteach._inputs import Signal
from ecgteach.course.checks.attempt import Attempt, Mistake, Result
from ecgteach.course.checks.challenge import Case, Figures, Goal, challenge
from ecgteach.course.checks.first_edition import sheet11 as first_edition
from ecgteach.course.checks.naming import check_names
from ecgteach.course.checks.task import Rule, task
from ecgteach.plots import style
from ecgteach.record import Record

_SIGNS = {
    "nothing": "Before you pass a file, test all five: its heights, its extremes, its hum, "
    "Einthoven's law, and lead I against V6.",
    "clipping": "A clipped lead reaches exactly the same highest or lowest value in many samples.",
    "unit": "With a wrong unit, the QRS complex is about a thousand times too tall or too small.",
    "rate": "With a wrong rate, the hum's line in the spectrum is not at 50 Hz. A slow or fast "
    "heart alone proves nothing.",
    "arms": "Swapped arms turn lead I against V6, and still obey III = II − I.",
    "export": "A lead that was turned over in the file breaks III = II − I.",
}
_APART_MV = 2.5


def _show_mysteries() -> dict[str, Record]:
    leads, fs = ["I", "II", "III", "V6"], 500

    def recorded(name: str) -> Signal:
        record = sample(f"cpsc-{name}").excerpt(0, 10)
        x = np.column_stack([record.lead(lead) for lead in leads])
        return x + np.outer(noise.hum(len(x), fs, 50), [0.01, 0.02, 0.01, 0.02])

    files = {
        "A": (recorded("A0008") * [-1, 1, 1, 1], fs),
        "B": (recorded("A0003"), fs),
        "C": (recorded("A0002"), 400),
        "D": (np.minimum(recorded("A0005"), [9, 9, 9, 0.5]), fs),
        "E": (recorded("A0002")[:, [0, 2, 1, 3]] * [-1, 1, 1, 1], fs),
    }
    offsets_mv = -_APART_MV * np.arange(len(leads))
    axes = style.new_axes(None, 6, 1, len(files), sharey=True)
    for ax, (letter, (x, rate)) in zip(axes, files.items(), strict=True):
        shown = x[2 * rate : 4 * rate] + offsets_mv
        ax.plot(np.arange(len(shown)) / rate, shown, color=style.RAW_ALONE, linewidth=0.7)
        style.dress(ax, style.TIME, title=letter)
    axes[0].set_yticks(offsets_mv, leads)
    axes[0].set_ylabel(f"Leads, {_APART_MV:g} mV apart", fontsize=style.FONT_PT)
    return {letter: Record(x, rate, leads) for letter, (x, rate) in files.items()}


@task(libraries=True, given=_show_mysteries)
def name_the_faults(attempt: Attempt) -> None:
    check_names(attempt, [{"export"}, {"nothing"}, {"rate"}, {"clipping"}, {"arms"}], _SIGNS)


@task(libraries=False)
def heart_rate(attempt: Attempt) -> None:
    fs = 100
    for what, rr_s, spoilt, value, truth, as_if_kept in (
        ("an irregular rhythm", [0.5, 1, 0.5, 1], None, 0, 80, "That is the mean of the rates."),
        ("a real pause", [1, 1, 3, 1], None, 0, 40, "A pause that was recorded whole is real."),
        ("a gap of 2 s", [1, 1, 3, 1], 200, np.nan, 60, "Beats may have been lost in the gap."),
        ("one missing sample", [1, 1, 1.4, 1], 1, np.nan, 60, "That spoils its interval."),
        ("2 s stuck at 5 mV", [1, 1, 3, 1], 200, 5, 60, "A lead may stick at any level."),
        ("0.6 s stuck at 0 mV", [1, 1, 1.4, 1], 60, 0, 60, "That spoils its interval."),
        ("0.3 s stuck at 0 mV", [1, 1, 2, 1], 30, 0, 48, "So short a run spoils nothing."),
    ):
        r = np.round(fs * np.cumsum([0.2, *rr_s])).astype(int)
        x = 0.01 * np.random.default_rng(0).standard_normal(r[-1] + fs)
        x[r] = 1
        x[r[2] + 20 : r[2] + 20 + (spoilt or 0)] = value
        rr, others = np.array(rr_s), np.delete(rr_s, 2)
        if len(set(others)) > 1:
            wrong = np.mean(60 / rr)
        else:
            wrong = 60 / (rr.mean() if truth == 60 else others.mean())
        attempt(x, r, fs, on=what).should_be(truth, "bpm", {as_if_kept: wrong})

    r = np.array([20, 120, 320, 420])
    x = np.zeros(500)
    x[np.r_[20:121:2, 120:321:20, 320:421:2]] = 0.01
    causes = {"Many samples are equal here, but a stuck stretch is one unbroken run.": 60}
    attempt(x, r, fs, on="a coarsely rounded trace, flat for under 0.2 s at a time").should_be(
        45, "bpm", causes, if_nan="Only an unbroken run of equal values is a stuck stretch."
    )
    x[70::100] = np.nan
    bpm = attempt(x, r, fs, on="a missing sample in every interval").numbers(1, nan_allowed=True)
    if not np.isnan(bpm[0]):
        raise Mistake(f"The result is {bpm[0]:.5g} bpm, and should be NaN. No interval remains.")


def _limb_leads(right: Signal, left: Signal, leg: Signal) -> Signal:
    """The six limb leads, as columns, from the potentials at the three cables."""
    return np.column_stack(
        [
            *(left - right, leg - right, leg - left),
            *(right - (left + leg) / 2, left - (right + leg) / 2, leg - (right + left) / 2),
        ]
    )


@task(libraries=False)
def rewire(attempt: Attempt) -> None:
    limbs = ("RA", "LA", "LL")
    at = dict(zip(limbs, np.random.default_rng(11).normal(size=(3, 8)).round(1), strict=True))
    truths = _limb_leads(*at.values())
    for places in (
        ("LA", "RA", "LL"),
        ("RA", "LL", "LA"),
        ("LL", "LA", "RA"),
        limbs,
        ("LA", "LL", "RA"),
        ("LL", "RA", "LA"),
    ):
        seen = [at[place] for place in places]
        twice = _limb_leads(*(seen[limbs.index(place)] for place in places))
        one, two, *_ = _limb_leads(*seen).T
        results = attempt(one.copy(), two.copy(), places)
        names = ("I", "II", "III", "aVR", "aVL", "aVF")
        for k, result in enumerate(results.parts(*(f"lead {name}" for name in names))):
            causes = {
                "It is upside down.": -truths[:, k],
                "You have moved the cables once more, and not back again.": twice[:, k],
                "An augmented lead is one limb against the mean of the other two, not of all "
                "three.": truths[:, k] * 2 / 3,
            }
            result.should_be(
                truths[:, k], "mV", causes, otherwise="Find the potential of each limb first."
            )


_WRONG = Goal("Wrong numbers", "at most", 8, "%", decimals=0, on_average=True)
_REFUSED = Goal("Needless refusals", "at most", 8, "%", decimals=0, on_average=True)
_TOLERANCE = 0.1  # of the true rate
_STRIP_S = 10
_READABLE = ("hiss", "wander and hum", "jolts", "a burst", "a gap", "a stuck stretch")
_IRREGULAR = ("atrial fibrillation", "bigeminy")
_HOPELESS = ("motion", "muscle", "ventricular fibrillation")


def _spoiled(x: Signal, fs: float, fault: str, rng: np.random.Generator) -> Signal:
    def made(kind: str) -> Signal:
        return x.std() * noise.make(kind, len(x), fs, seed=int(rng.integers(10**6)))

    during = abs(np.arange(len(x)) / fs - rng.uniform(4, 6)) < 1.5
    y = x + 0.1 * made("white")
    if fault == "hiss":
        return x + 0.5 * made("white")
    if fault == "wander and hum":
        return y + 2 * made("baseline") + made("mains")
    if fault in ("jolts", "a burst"):
        sizes = (6, 2) if fault == "jolts" else (1, 4)
        return y + during * (sizes[0] * made("motion") + sizes[1] * made("muscle"))
    return np.where(during, np.nan if fault == "a gap" else y[np.argmax(during)], y)


def _cases(seed: int, start_s: float) -> list[Case]:
    """Each case's truth is its heart rate, or NaN if it has no beats."""
    rng, cases = np.random.default_rng(seed), []

    def add(label: str, y: Signal, fs: float, r: np.ndarray | None) -> None:
        cases.append(Case(label, (y, fs), np.nan if r is None else 60 * fs / np.diff(r).mean()))

    def simulated(fs: float, bpm: float, rhythm: str = "sinus") -> Record:
        chance = int(rng.integers(10**6))
        return simulate.ecg(_STRIP_S, fs, heart_rate_bpm=bpm, rhythm=rhythm, seed=chance)

    real = {f"record {name}": sample(f"mitdb-{name}") for name in (100, 101)}
    for k, fault in enumerate(_READABLE):
        begin_s = start_s + k * _STRIP_S
        strips = {name: whole.excerpt(begin_s, begin_s + _STRIP_S) for name, whole in real.items()}
        strips["a simulated slow heart"] = simulated(250, rng.uniform(55, 65))
        strips["a simulated fast heart"] = simulated(200, rng.uniform(100, 150))
        for name, strip in strips.items():
            y = _spoiled(strip.lead(), strip.fs, fault, rng)
            add(f"{name} with {fault}", y, strip.fs, strip.beats)
    for rhythm in _IRREGULAR:
        for fs in (200, 250, 360):
            strip = simulated(fs, rng.uniform(70, 110), rhythm)
            add(
                f"simulated {rhythm}",
                _spoiled(strip.lead(), fs, "wander and hum", rng),
                fs,
                strip.beats,
            )
    for kind in _HOPELESS:
        for fs in (200, 250, 360):
            if kind in noise.KINDS:
                y = 0.3 * noise.make(kind, _STRIP_S * fs, fs, seed=int(rng.integers(10**6)))
                add(f"simulated {kind} noise alone", y, fs, None)
            else:
                add(f"simulated {kind}", simulated(fs, 60, kind).lead(), fs, None)
    return cases


def _answer(result: Result) -> float:
    bpm = result.numbers(1, nan_allowed=True)[0]
    if np.isinf(bpm):
        raise Mistake("The result is infinite. To refuse, return NaN.")
    return float(bpm)


def _score(result: Result, case: Case) -> Figures:
    bpm = _answer(result)
    refused, close = np.isnan(bpm), abs(bpm - case.truth) <= _TOLERANCE * case.truth
    return {
        _WRONG.name: 100.0 * (not refused and not close),
        _REFUSED.name: 100.0 * (refused and not np.isnan(case.truth)),
    }


def _draw(ax: Axes, result: Result, case: Case) -> None:
    plots.trace(*case.arguments, ax=ax)
    yours, truth = (
        "no rate" if np.isnan(bpm) else f"{bpm:.0f} bpm" for bpm in (_answer(result), case.truth)
    )
    ax.set_title(f"yours: {yours};  true: {truth}", loc="right", fontsize=style.FONT_PT)


def _of_the_package(x: Signal, fs: float) -> float:
    """The intervals in readable windows, without those in which nothing was recorded."""
    r = peaks.detect(x, fs)
    rr_s = [
        (stop - start) / fs
        for from_s, to_s in diagnosis.quality(x, fs, r).spans_s("readable")
        for start, stop in pairwise(r[(r >= from_s * fs) & (r < to_s * fs)])
        if np.isfinite(x[start:stop]).all() and np.median(abs(np.diff(x[start:stop]))) > 0
    ]
    return 60 / float(np.mean(rr_s)) if rr_s else np.nan


rate_or_nothing = challenge(
    "rate_or_nothing",
    [_WRONG, _REFUSED],
    hidden=lambda: _cases(1111, 400),
    practice=lambda: [(case.label, *case.arguments, case.truth) for case in _cases(0, 20)],
    score=_score,
    draw=_draw,
    package=_of_the_package,
    package_name="diagnosis.quality",
    rule=Rule(libraries=True, also=("detect",)),
)

TASKS = (
    task(libraries=False)(first_edition.rate_from_times),
    name_the_faults,
    heart_rate,
    rewire,
    rate_or_nothing,
)
