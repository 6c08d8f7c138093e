"""Checks for sheet 16: learning from patients."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import NDArray
from scipy import optimize, signal, special, stats

from ecgteach import plots, simulate
from ecgteach._gaps import Mask
from ecgteach._inputs import Signal
from ecgteach.course.checks.attempt import Attempt, Mistake, Result
from ecgteach.course.checks.challenge import Case, Figures, Goal, challenge
from ecgteach.course.checks.task import task
from ecgteach.labs import lesson16


def _log_loss(p: Signal, y: Mask) -> float:
    return float(-np.mean(np.log(np.maximum(np.where(y, p, 1 - p), 1e-12))))


def _auc(z: Signal, y: Mask) -> float:
    return float(stats.mannwhitneyu(z[y], z[~y]).statistic / (y.sum() * (~y).sum()))


@task(libraries=False)
def gradient(attempt: Attempt) -> None:
    rng = np.random.default_rng(16)
    for rows, columns, lam in ((8, 3, 0), (30, 4, 0.5)):
        x, w = rng.normal(size=(rows, columns)), rng.normal(size=columns).round(1)
        x[:, 0], y = 1, rng.random(rows) < 0.4
        # Measured by nudging each weight, which needs no formula.
        slope = optimize.approx_fprime(w, lambda v: _log_loss(special.expit(x @ v), y))
        pull = lam * w * (np.arange(columns) > 0)
        causes = {
            "That points downhill. The gradient points uphill.": -slope - pull,
            "The loss is a mean over the patients, and not a sum.": rows * slope + pull,
            "The intercept is not penalised.": slope + lam * w,
            "The penalty is missing.": slope,
            "The penalty has a half in front, which cancels the 2 of its slope.": slope + 2 * pull,
        }
        attempt(w, x, 1.0 * y, lam).should_be(slope + pull, "", causes, within=1e-5)


@task(libraries=False)
def at_prevalence(attempt: Attempt) -> None:
    for fitted, new in ((0.5, 0.1), (0.25, 0.02), (0.2, 0.6)):
        # Count people: each kind of ECG has a share of the ill, and a share of the others.
        of_ill, of_others = np.array([[0, 0.1, 0.2, 0.5, 0.2], [0.3, 0.4, 0.2, 0.1, 0]])
        p, truth = (
            share * of_ill / (share * of_ill + (1 - share) * of_others) for share in (fitted, new)
        )
        causes = {
            "The probabilities have been scaled, but it is the odds that scale.": p * new / fitted,
            "The correction goes the wrong way.": lambda got: (
                len(got) == len(p) and (got[2] - p[2]) * (new - fitted) < 0
            ),
        }
        attempt(p, fitted, new).should_be(
            truth,
            "",
            causes,
            otherwise="An ECG that says nothing has p = fitted, and must come out as new.",
            if_nan="A probability of 1 has infinite odds. Can you clear the fraction?",
        )


def _study() -> tuple[Signal, Mask, NDArray[np.int_]]:
    """Twelve patients with three recordings each, and 30 features of which five are of use."""
    rng = np.random.default_rng(3)
    who = rng.permutation(np.repeat(np.arange(12), 3))
    features = rng.normal(size=(12, 30))[who] + 0.3 * rng.normal(size=(len(who), 30))
    y = who % 2 == 1
    features[:, 10:15] += 1.6 * y[:, np.newaxis]
    return features * rng.lognormal(0, 2, 30), y, 107 + 13 * who


@task(libraries=False)
def held_out_scores(attempt: Attempt) -> None:
    # A leak is found as it would be in practice: change what the model must not know, and watch.
    features, y, patient = _study()

    def scores(features: Signal, y: Mask) -> Signal:
        result = attempt(features, y, patient, on="12 patients with 3 recordings each")
        return result.numbers(len(y))

    z = scores(features, y)
    for one in np.unique(patient)[:6]:
        own = np.flatnonzero(patient == one)
        if not np.allclose(scores(features, y ^ (patient == one))[own], z[own]):
            raise Mistake(
                f"When the label of patient {one} is changed, that patient's own scores change. "
                "By which paths can a label reach the model that scores it?"
            )
    for one in np.unique(patient)[:2]:
        first, *others = np.flatnonzero(patient == one)
        altered = features.copy()
        altered[first] *= 5
        if not np.allclose(scores(altered, y)[others], z[others]):
            raise Mistake(
                f"When one recording of patient {one} is changed, the scores of their other "
                "recordings change. Something is still learnt from the patient under test."
            )
    if not np.allclose(scores(features * np.arange(1, 31) + 2, y), z):
        raise Mistake("The scores depend on the features' units. Keep the standardising.")
    if _auc(z, y) < 0.8:
        raise Mistake(
            f"Nothing leaks, but the AUC is {_auc(z, y):.2f} on patients who are easy to tell "
            "apart. Keep the colleague's model."
        )
    noise = np.random.default_rng(0).normal(size=len(y))
    useless = noise - np.array([noise[y == label].mean() for label in y])
    if not np.allclose(scores(np.column_stack([features, useless]), y), z):
        raise Mistake("A useless extra feature changes the scores. Keep the choice of five.")


def _spread_of_auc(z: Signal, y: Mask, who: NDArray[np.int_]) -> Signal:
    """The AUC when each patient is weighted by how often they were drawn, for many draws."""
    count = who.max() + 1
    weights = np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), 10_000)[:, who]
    ill, others = 1.0 * weights[:, y], 1.0 * weights[:, ~y]
    wins = ill @ np.greater.outer(z[y], z[~y])
    return (wins * others).sum(axis=1) / (ill.sum(axis=1) * others.sum(axis=1))


@cache
def _test_set(shift: float) -> tuple[tuple[Any, ...], Signal, Signal]:
    """Return the arguments, and the AUC's spread if patients are drawn, and if recordings are."""
    rng = np.random.default_rng(4)
    who = rng.permutation(np.repeat(np.arange(30), rng.integers(2, 7, 30)))
    y = who % 2 == 1
    z = rng.normal(size=30)[who] + shift * y + 0.1 * rng.normal(size=len(y))
    return (z, y, 500 + 7 * who), _spread_of_auc(z, y, who), _spread_of_auc(z, y, np.arange(len(y)))


@task(libraries=False)
def auc_interval(attempt: Attempt) -> None:
    for shift in (0.6, -0.2):
        arguments, by_patient, by_recording = _test_set(shift)
        within = 0.3 * by_patient.std()  # over three times the chance error of 1,000 draws
        results = attempt(*arguments, on="30 patients").parts("lower end", "upper end")
        for result, percent in zip(results, (2.5, 97.5), strict=True):
            causes = {
                "That is as narrow as if every recording came from another patient.": np.percentile(
                    by_recording, percent
                )
            }
            result.should_be(
                np.percentile(by_patient, percent).round(3),
                "",
                causes,
                within=within,
                otherwise="A patient who is drawn twice must count twice. Take the middle 95%.",
            )


_AUC = Goal("AUC", "at least", 0.85, decimals=3, on_average=True)
_RECORDER = Goal("Change with the recorder", "at most", 3, "points", on_average=True)
_LOSS = Goal("Log-loss", "at most", 0.25, decimals=3, on_average=True)
_PER_GROUP = 100  # training patients with an infarction, and as many without
_ON_THE_WARD = 0.9  # of the training infarctions; the same share of the others are in the clinic
_NEW_PATIENTS, _PREVALENCE = 500, 0.1
# The ward's recorder has a one-way high-pass, which bends the ST segment as in lesson 10.
_WARD_FILTER = signal.butter(1, 0.7, "highpass", fs=100)


def _on_the_ward(beats: Signal) -> Signal:
    return signal.lfilter(*_WARD_FILTER, beats, axis=1)


def _hospital(seed: int) -> tuple[tuple[Signal, Mask, Mask], Signal, Mask]:
    """Return the training set; then new patients, each on both recorders, and their labels."""
    cohort = simulate.patients(1000, seed=seed)
    ill, others = (np.flatnonzero((cohort.group == "infarction") == side) for side in (True, False))
    rng = np.random.default_rng(seed)
    known = rng.permutation(np.r_[ill[:_PER_GROUP], others[:_PER_GROUP]])
    beats, y = cohort.beats[known], np.isin(known, ill)
    ward = y == (rng.random(len(y)) < _ON_THE_WARD)
    beats[ward] = _on_the_ward(beats[ward])

    new_ill = round(_PREVALENCE * _NEW_PATIENTS)
    new = rng.permutation(np.r_[ill[-new_ill:], others[new_ill - _NEW_PATIENTS :]])
    twice = np.concatenate([cohort.beats[new], _on_the_ward(cohort.beats[new])])
    return (beats, y, ward), twice, np.tile(np.isin(new, ill), 2)


def _hidden(seeds: tuple[int, ...] = (1601, 1602, 1603)) -> list[Case]:
    cases = []
    for number, seed in enumerate(seeds, start=1):
        training, new, y = _hospital(seed)
        order = np.random.default_rng(seed).permutation(len(y))
        cases.append(Case(f"simulated hospital {number}", (*training, new[order]), (y, order)))
    return cases


def _practice() -> dict[str, Any]:
    (beats, y, ward), new, new_y = _hospital(0)
    new_ward = np.arange(len(new)) >= _NEW_PATIENTS
    names = ("beats", "y", "ward", "new_beats", "new_y", "new_ward")
    return dict(zip(names, (beats, y, ward, new, new_y, new_ward), strict=True))


def _probabilities(result: Result, case: Case) -> tuple[Signal, Mask]:
    y, order = case.truth
    p = result.numbers(len(y))
    if p.min() < 0 or p.max() > 1:
        raise Mistake("Return probabilities, from 0 to 1. Are these log-odds?")
    return p[np.argsort(order)], y


def _score(result: Result, case: Case) -> Figures:
    p, y = _probabilities(result, case)
    in_clinic, on_ward = np.split(p, 2)
    return {
        _AUC.name: _auc(p, y),
        _RECORDER.name: 100 * np.mean(abs(on_ward - in_clinic)),
        _LOSS.name: _log_loss(p, y),
    }


def _draw(ax: Axes, result: Result, case: Case) -> None:
    p, y = _probabilities(result, case)
    tables = {}
    for name, half in zip(("clinic", "ward"), np.split(np.arange(len(y)), 2), strict=True):
        table = pd.DataFrame({"score": p[half], "labelled": y[half]})
        tables[f"{name}'s recorder"] = table.groupby(np.digitize(p[half], [0.05, 0.2, 0.5])).mean()
    plots.calibration(tables, ax=ax)


def _model_of_the_lab(beats: Signal, y: Mask, _: Mask, new_beats: Signal) -> Signal:
    """All 60 features, with the penalty that the lesson chose."""
    t_ms = simulate.patients(1).t_ms
    training, new = (lesson16.window_means(each, t_ms) for each in (beats, new_beats))
    return special.expit(lesson16.logistic_fit(training, y, new, penalty=0.032)[2])


predict = challenge(
    "predict",
    [_LOSS, _AUC, _RECORDER],
    hidden=_hidden,
    practice=_practice,
    score=_score,
    draw=_draw,
    package=_model_of_the_lab,
    package_name="labs.learning's model",
)

TASKS = (gradient, at_prevalence, held_out_scores, auc_interval, predict)
