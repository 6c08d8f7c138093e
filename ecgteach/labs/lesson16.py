"""The lab of lesson 16."""

from __future__ import annotations

from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.special import expit

from ecgteach import simulate
from ecgteach._inputs import Signal
from ecgteach.labs.controls import menu, stepped_slider
from ecgteach.labs.engine import Lab, Numbers, Update
from ecgteach.labs.painter import moving
from ecgteach.plots import style

# In the order in which the lab adds them, each in all twelve leads.
_WINDOWS_MS = {"Q": (-40, -20), "T": (200, 320), "R": (-10, 10), "S": (20, 40), "ST": (70, 110)}
_LEADS = 12
_SIZES = (20, 30, 40, 60, 100, 150, 200, 300, 450, 600)
_PENALTIES = (0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10)
_CONTROLS = {"everyone else": "all", "healthy people": "healthy", "other diseases": "other disease"}
_TRAINING_SEED, _NEW_SEED, _NEW_PATIENTS = 4, 5, 1000
_NEWTON_STEPS, _CONVERGED = 50, 1e-9
_BANDS = np.array([0, 0.05, 0.2, 0.4, 0.6, 0.8, 0.95, 1])
_FEWEST_IN_A_BAND = 10  # a share of fewer patients than this is mostly chance
_TALLEST_WEIGHT = 4  # on the axis; the key numbers give any that is taller


def learning(**settings: Any) -> Lab:
    """Fit a model to simulated patients (lesson 16).

    Parameters
    ----------
    **settings : keyword arguments
        The controls' first values.

        - `patients`: the size of the training set, 20 to 600 in listed steps.
        - `features`: how many the model has: 12, 24, 36, 48 or 60.
        - `penalty`: the weight λ of the L2 penalty, 0.0001 to 10 in listed steps.
        - `controls`: whom to test against: "all", "healthy" or "other disease".

    Returns
    -------
    Lab
        Show it as the last line of a cell, or move its controls with `set`.
    """

    def draw(figure: Figure) -> Update:
        roc, reliability, weights = figure.subplots(1, 3, width_ratios=[1, 1, 1.15])
        for ax in (roc, reliability):
            ax.plot([0, 1], [0, 1], ":", color=style.RAW)
            ax.set(xlim=(-0.03, 1.03), ylim=(-0.03, 1.03))
        style.dress(roc, "False alarms (share)", "Infarctions found (share)", "ROC, simulated")
        training_curve, new_curve = (
            moving(roc.plot([], [], color=colour, linewidth=1.6, label=label)[0])
            for colour, label in ((style.LIMIT, "training patients"), (style.CLEAN, "new patients"))
        )
        roc.legend(loc="lower right", fontsize=style.FONT_PT, frameon=False)
        style.dress(reliability, "Probability given", "Share with infarction", "Calibration (new)")
        bands = moving(reliability.plot([], [], "o-", color=style.CLEAN, markersize=4)[0])
        limit = 1.05 * _TALLEST_WEIGHT
        weights.set(xlim=(-1, _LEADS * len(_WINDOWS_MS)), ylim=(-limit, limit))
        weights.set_xticks(_LEADS * (np.arange(len(_WINDOWS_MS)) + 0.5) - 0.5, list(_WINDOWS_MS))
        style.dress(weights, "Window, in 12 leads each", "Log-odds per SD", "Weights", grid=False)
        weights.axhline(0, color=style.RAW, linewidth=0.6)
        stems = moving(weights.plot([], [], color=style.NOISE, linewidth=1)[0])
        heads = moving(weights.plot([], [], ".", color=style.NOISE, markersize=4)[0])

        def update(patients: int, features: int, penalty: float, controls: str) -> Numbers:
            w, training_scores, new_scores = _fitted(patients, features, penalty)
            training_labels = _cohort(max(_SIZES), _TRAINING_SEED)[1][:patients] == "infarction"
            groups = _cohort(_NEW_PATIENTS, _NEW_SEED)[1]
            ill = groups == "infarction"
            kept = ill | (groups == controls) | (controls == "all")
            z, ill = new_scores[kept], ill[kept]
            on_training, on_new = _roc(training_scores, training_labels), _roc(z, ill)
            training_curve.set_data(*on_training)
            new_curve.set_data(*on_new)
            bands.set_data(*_calibration(expit(z), ill))
            heads.set_data(np.arange(features), w)
            stems.set_data(np.arange(features).repeat(3), np.outer(w, [0, 1, np.nan]).ravel())
            return {
                "AUC, training": f"{_area(*on_training):.2f}",
                "AUC, new patients": f"{_area(*on_new):.2f}",
                "Log-loss, new": f"{np.mean(np.logaddexp(0, z) - ill * z):.2f}",
                "Largest weight": f"{np.abs(w).max():.2f}",
            }

        return update

    def code(patients: int, features: int, penalty: float, controls: str) -> list[str]:
        return [
            f"cohort = ecgteach.simulate.patients({max(_SIZES)}, seed={_TRAINING_SEED})",
            f"beats, t = cohort.beats[:{patients}], cohort.t_ms",
            f'label = cohort.group[:{patients}] == "infarction"',
            f"windows = {list(_WINDOWS_MS.values())[: features // _LEADS]}",
            "X = np.hstack([beats[:, (t >= a) & (t <= b)].mean(axis=1) for a, b in windows])",
            "X = np.c_[np.ones(len(X)), (X - X.mean(axis=0)) / X.std(axis=0)]",
            f"lam = np.r_[0, np.full({features}, {penalty})]  # the intercept goes free",
            "def loss(w):  # and its gradient",
            "    z = X @ w",
            "    value = np.mean(np.logaddexp(0, z) - label * z) + lam @ w**2 / 2",
            "    return value, X.T @ (special.expit(z) - label) / len(X) + lam * w",
            "y = optimize.minimize(loss, 0 * lam, jac=True, tol=1e-9).x[1:]  # the weights",
        ]

    counts = [_LEADS * (k + 1) for k in range(len(_WINDOWS_MS))]
    controls = {
        "patients": stepped_slider("Training patients", _SIZES, 100),
        "features": stepped_slider("Features", counts, counts[-1]),
        "penalty": stepped_slider("Penalty λ", _PENALTIES, 0.001),
        "controls": menu("Test against", _CONTROLS, "all"),
    }
    return Lab("learning from simulated patients", controls, draw, settings, code=code)


def window_means(beats: Signal, t_ms: NDArray[np.number]) -> Signal:
    """Return a row of features for each patient: the mean of each window in each lead."""
    windows = [(t_ms >= a) & (t_ms <= b) for a, b in _WINDOWS_MS.values()]
    return np.hstack([beats[:, window].mean(axis=1) for window in windows])


def logistic_fit(
    training: Signal, labels: NDArray[np.bool_], new: Signal, penalty: float
) -> tuple[Signal, Signal, Signal]:
    """Return the features' weights, and the log-odds of the training and of the new patients."""
    mean, sd = training.mean(axis=0), training.std(axis=0)
    x = np.column_stack([np.ones(len(training)), (training - mean) / sd])
    w = _newton(x, labels, np.r_[0, np.full(len(mean), penalty)])  # the intercept goes free
    return w[1:], x @ w, w[0] + (new - mean) / sd @ w[1:]


@cache
def _cohort(count: int, seed: int) -> tuple[Signal, NDArray[np.str_]]:
    """Return every feature of each patient, and their groups."""
    made = simulate.patients(count, seed=seed)
    return window_means(made.beats, made.t_ms), made.group


@lru_cache(maxsize=4)
def _fitted(patients: int, features: int, penalty: float) -> tuple[Signal, Signal, Signal]:
    everyone, groups = _cohort(max(_SIZES), _TRAINING_SEED)
    training, new = everyone[:patients, :features], _cohort(_NEW_PATIENTS, _NEW_SEED)[0]
    return logistic_fit(training, groups[:patients] == "infarction", new[:, :features], penalty)


def _newton(x: Signal, labels: NDArray[np.bool_], penalties: Signal) -> Signal:
    """Find the lesson's minimum in about ten steps, which is quick enough for a slider."""
    w = np.zeros(x.shape[1])
    for _ in range(_NEWTON_STEPS):
        p = expit(x @ w)
        gradient = x.T @ (p - labels) / len(x) + penalties * w
        if np.abs(gradient).max() < _CONVERGED:
            break
        curvature = (x.T * (p * (1 - p))) @ x / len(x) + np.diag(penalties)
        w -= np.linalg.solve(curvature, gradient)
    return w


def _roc(scores: Signal, labels: NDArray[np.bool_]) -> tuple[Signal, Signal]:
    """Return the shares of false alarms and of finds, as the threshold falls past each score."""
    ranked = labels[np.argsort(-scores)]
    alarms, finds = np.r_[0, np.cumsum(~ranked)], np.r_[0, np.cumsum(ranked)]
    return alarms / alarms[-1], finds / finds[-1]


def _area(alarms: Signal, finds: Signal) -> float:
    return float(np.diff(alarms) @ finds[1:])


def _calibration(p: Signal, labels: NDArray[np.bool_]) -> tuple[Signal, Signal]:
    band = np.digitize(p, _BANDS[1:-1])
    counts = np.bincount(band)
    full = counts >= _FEWEST_IN_A_BAND
    return np.bincount(band, p)[full] / counts[full], np.bincount(band, labels)[full] / counts[full]
