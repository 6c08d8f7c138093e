"""Checks for sheet 06: wavelet denoising."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pywt
from matplotlib.axes import Axes

from ecgteach import metrics, noise, peaks, plots, sample, simulate, wavelets
from ecgteach._inputs import Signal
from ecgteach.course.checks.attempt import Attempt, Result
from ecgteach.course.checks.challenge import Case, Figures, Goal, challenge
from ecgteach.course.checks.first_edition import sheet06 as first_edition
from ecgteach.course.checks.naming import check_names
from ecgteach.course.checks.task import task
from ecgteach.plots import style


@task(libraries=False)
def four_rules(attempt: Attempt) -> None:
    guesses = (
        "It grows with the number of coefficients, and depends on nothing else.",
        "This rule takes log2, and is 0 up to and with n = 32.",
        "Square first and then sort, and let k run from 1 to n.",
        "Subtract 1 from the mean square. With enough signal, take the smaller of two thresholds.",
    )
    for what, z in (
        ("pure noise", _coefficients(256, 0, 0)),
        ("a strong signal", _coefficients(999, 250, 6)),
        ("a weak signal", _coefficients(256, 16, 4)),
        ("nothing but signal", np.resize([9.0, -12, 10], 32)),
        ("six values", np.array([-2.3, -0.2, -1.2, -0.7, -0.5, -1.3])),
    ):
        results = attempt(z, on=what).parts("universal", "minimax", "SURE", "heuristic SURE")
        for rule, result, guess in zip(wavelets.RULES, results, guesses, strict=True):
            truth = wavelets.threshold(z, rule, 1)
            causes = {"That is its square.": truth**2}
            if rule == "universal":
                causes["This rule takes ln, and you have log2."] = truth / np.sqrt(np.log(2))
            result = replace(result, name=f"{result.name} threshold")
            result.should_be(truth, "σ", causes, otherwise=guess)


def _coefficients(n: int, large: int, size: float) -> Signal:
    """Noise of SD 1, with a signal in the first few."""
    return np.random.default_rng(n).standard_normal(n) + size * (np.arange(n) < large)


_SIGNS = {
    "too high": "A soft threshold that is too high leaves no hiss at all, and takes the same "
    "amount off every R peak.",
    "too low": "A hard threshold that is too low lets single noise coefficients through whole. "
    "Each is a small wavelet, at a random time, on a smooth trace.",
    "haar": "With the Haar wavelet, whatever was smoothed is made of flat stairs.",
    "too shallow": "With too few levels, the fastest hiss goes and the slower hiss stays, all "
    "along the trace. R keeps its height.",
    "approximation": "If the approximation is thresholded too, the slow P and T waves shrink or "
    "vanish, while the sharp part of the QRS complex stays.",
}


def _show_mysteries() -> tuple[dict[str, Signal], float]:
    fs = 360
    x = simulate.ecg(12, fs, heart_rate_bpm=75).lead()
    y = noise.add(x, fs, "white", 10, seed=6)
    sd = np.std(y - x)

    def denoised(wavelet: str, level: int, t: float, mode: str, slow_t: float = 0) -> Signal:
        c, *details = pywt.wavedec(y, wavelet, level=level)
        kept = [wavelets.shrink(d, t * sd, mode) for d in details]
        return pywt.waverec([wavelets.shrink(c, slow_t * sd, "soft"), *kept], wavelet)

    mysteries = {
        "Input (simulated)": y,
        "A": denoised("sym8", 2, 4, "hard"),
        "B": denoised("sym8", 5, 4, "hard", slow_t=18),
        "C": denoised("haar", 5, 4, "hard"),
        "D": denoised("sym8", 5, 9, "soft"),
        "E": denoised("sym8", 5, 2.5, "hard"),
    }
    axes = style.new_axes(None, 5.6, 3, 2, sharex=True, sharey=True)
    for ax, (title, trace) in zip(axes, mysteries.items(), strict=True):
        plots.trace(trace, fs, title, span_s=(4, 6), ax=ax)
        ax.set_ylim(style.limits(y))
        ax.label_outer()
    return mysteries, fs


@task(libraries=True, given=_show_mysteries)
def name_the_mistakes(attempt: Attempt) -> None:
    truths = [{"too shallow"}, {"approximation"}, {"haar"}, {"too high"}, {"too low"}]
    check_names(attempt, truths, _SIGNS)


_WANDER = "Wander between 0.7 and 1.4 Hz is still there."
_LEVELS = "The hiss above 45 Hz is untouched, and slower levels are shrunk."
_SPREAD = "The threshold is too high: the spikes have been counted as noise."


def _fixed_form(y: Signal, faults: tuple[str, ...] = ()) -> Signal:
    """What the recipe of Yadu and Verma gives, with any of the sheet's three faults."""
    parts = wavelets.decompose(y, 360, "db6", 8)
    levels = dict(parts.detail_coefficients)
    sd = levels[1].std() if _SPREAD in faults else wavelets.estimate_noise_sd(y, "db6")
    for j in (7, 8) if _LEVELS in faults else (1, 2):
        levels[j] = wavelets.shrink(levels[j], wavelets.threshold(y, "universal", sd), "soft")
    parts = replace(parts, detail_coefficients=levels)
    trend = parts.approximation() + (0 if _WANDER in faults else parts.detail(8))
    return parts.reconstruct() - trend


@task(libraries=True)
def fixed_form(attempt: Attempt) -> None:
    for name, length in (("mitdb-100", 3600), ("mitdb-101", 3001)):
        y = noise.add(sample(name).lead()[:length], 360, "white", 30)
        y[::500] += 0.5  # a few sharp spikes, which a robust noise level must ignore
        causes = {
            " ".join(some): _fixed_form(y, some)
            for count in (1, 2, 3)
            for some in combinations((_WANDER, _LEVELS, _SPREAD), count)
        }
        attempt(y, on="an ECG with a little hiss and a few spikes").should_be(
            _fixed_form(y),
            "mV",
            causes,
            within=5e-3,  # lets through a median deviation about the median, and not about 0
            otherwise="The list runs from c8 through d8 to d1, and N counts the samples.",
        )


@task(libraries=False)
def sure_garrote(attempt: Attempt) -> None:
    for z, t in (([0.5, -1.0, 0.2], 1.5), ([3.0, -4.0], 2.0), ([0, 0.7, -2.5, 6, -1.1], 1.2)):
        # Stein's formula holds for any continuous rule, so its slope can be taken numerically.
        nudge = 1e-6
        below, at, above = (pywt.threshold(np.add(z, k * nudge), t, "garrote") for k in (-1, 0, 1))
        change, slope = np.mean((at - z) ** 2), (above - below) / (2 * nudge) - 1
        truth, passed = change + 2 * slope.mean() + 1, np.abs(z) > t
        lost = 2 * np.mean(slope * passed)
        causes = {
            "That is the sum. The risk is a mean.": truth * len(z),
            "The noise's own term, the mean of ε², is missing.": truth - 1,
            "Above the threshold the garrote's change is not constant, so it has a slope.": (
                truth - lost
            ),
            "The slope above the threshold has the wrong sign.": truth - 2 * lost,
            "That is the lesson's estimate, which is for the soft threshold.": (
                np.mean(np.minimum(np.abs(z), t) ** 2 - 2 * ~passed) + 1
            ),
        }
        attempt(z, t).should_be(
            truth,
            "σ²",
            causes,
            within=1e-4,
            otherwise="g is the output minus the input. You need its square and its slope.",
            if_nan="One coefficient is 0, and 0 times infinity is NaN.",
        )


_BURSTS = Goal("Gain in the bursts", "at least", 8.5, "dB", on_average=True)
_CALM = Goal("Gain between the bursts", "at least", 5, "dB", on_average=True)
_HEIGHT = Goal("Error in R height", "at most", 8, "%", on_average=True)
_DURATION_S = 20


def _in_bursts(label: str, x: Signal, fs: float, rng: np.random.Generator) -> Case:
    """White noise that swells, twice, from an SNR of 18 dB to one of 3 to 6 dB."""
    x, t = x - np.median(x), np.arange(len(x)) / fs
    swell = np.zeros(len(x))
    for middle_s in (rng.uniform(3, 7), rng.uniform(13, 17)):
        swell += np.clip((rng.uniform(1.5, 3) - abs(t - middle_s)) / 0.5, 0, 1)
    snr_db = 18 - rng.uniform(12, 15) * swell
    y = x + x.std() * 10 ** (-snr_db / 20) * rng.standard_normal(len(x))
    return Case(label, (y, fs), (x, swell, peaks.detect(x, fs)))


def _cases(seed: int, start_s: float) -> list[Case]:
    rng = np.random.default_rng(seed)
    clean = {
        f"record {name}": (sample(f"mitdb-{name}").excerpt(start_s, start_s + _DURATION_S))
        for name in (100, 101, 208)
    }
    for fs, rhythm in ((250, "bigeminy"), (500, "atrial fibrillation")):
        made = simulate.ecg(_DURATION_S, fs, heart_rate_bpm=80, rhythm=rhythm, seed=seed)
        clean[f"simulated {rhythm}"] = made
    return [_in_bursts(label, record.lead(), record.fs, rng) for label, record in clean.items()]


def _practice() -> dict[str, tuple[Signal, float, Signal]]:
    return {case.label: (*case.arguments, case.truth[0]) for case in _cases(0, 10)}


def _score(result: Result, case: Case) -> Figures:
    (y, _), (x, swell, r) = case.arguments, case.truth
    got = result.numbers(len(x))
    loud, calm = swell == 1, swell == 0
    r = r[loud[r]]
    return {
        _BURSTS.name: _gain_db(x[loud], y[loud], got[loud]),
        _CALM.name: _gain_db(x[calm], y[calm], got[calm]),
        _HEIGHT.name: 100 * abs(got[r] @ x[r] / (x[r] @ x[r]) - 1),
    }


def _gain_db(x: Signal, y: Signal, got: Signal) -> float:
    return 20 * np.log10(metrics.rmse(x, y) / metrics.rmse(x, got))


def _draw(ax: Axes, result: Result, case: Case) -> None:
    (y, fs), (x, swell, _) = case.arguments, case.truth
    start_s = max(0, np.argmax(swell == 1) / fs - 2)
    traces = {"raw": y, "reference": x, "clean": result.numbers()}
    plots.trace(traces, fs, span_s=(start_s, start_s + 5), ax=ax)


denoise_bursts = challenge(
    "denoise_bursts",
    [_BURSTS, _CALM, _HEIGHT],
    hidden=lambda: _cases(606, 160),
    practice=_practice,
    score=_score,
    draw=_draw,
    package=wavelets.denoise,
    package_name="wavelets.denoise",
)

TASKS = (
    task(libraries=False)(first_edition.shrink),
    four_rules,
    name_the_mistakes,
    fixed_form,
    sure_garrote,
    denoise_bursts,
)
