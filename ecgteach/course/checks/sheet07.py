"""Checks for sheet 07: R peaks."""

import numpy as np
from matplotlib.axes import Axes

from ecgteach import noise, peaks, plots, sample, simulate
from ecgteach._inputs import Positions, Signal
from ecgteach._resampling import resample
from ecgteach.course.checks.attempt import Attempt, Mistake, Result
from ecgteach.course.checks.challenge import Case, Figures, Goal, challenge
from ecgteach.course.checks.task import task


@task(libraries=False)
def height_detectors(attempt: Attempt) -> None:
    one_run = "A run above the threshold is one beat, at its top."
    ripple = "A turn counts only once the signal has moved more than `delta` from the extreme."
    for x, delta, by_threshold, by_valleys, guesses in (
        ([0, 1, 0.8, 0, 0.3, 0, 0.9, 0], 0.5, [1, 6], [1, 6], (one_run, ripple)),
        ([0, 0.9, 0.8, 1, 0, 0.8, 0], 0.5, [3, 5], [3, 5], (one_run, ripple)),
        ([0, 0.9, 0.8, 1, 0, 0.8, 0], 0.05, [3, 5], [1, 3, 5], (one_run, ripple)),
        ([0, 5, 4, 2, 0, 3.2, 0, 3.7, 0], 1, [1, 7], [1, 5, 7], ("Use 70% of the maximum.", "")),
        ([-5, -3, -5, 2, 0, 1.8, 1.9], 1, [3, 6], [1, 3], ("A run may touch the end.", ripple)),
    ):
        results = attempt(np.array(x, dtype=float), delta).parts(
            "list by the fixed threshold", "list by peak and valley"
        )
        for result, truth, guess in zip(results, (by_threshold, by_valleys), guesses, strict=True):
            result.should_be_positions(truth, otherwise=guess)


def _pulses(length: int, at: Positions, width: float) -> Signal:
    """Gaussian waves of height 1, whose positions and width are in samples."""
    return np.exp(-0.5 * ((np.arange(length)[:, np.newaxis] - at) / width) ** 2).sum(axis=1)


@task(libraries=True)
def wavelet_detectors(attempt: Attempt) -> None:
    record = simulate.ecg(6, 360, heart_rate_bpm=70, variability=0)
    x, r = record.lead(), np.asarray(record.beats)
    t_waves, spiked = r + 85, x.copy()
    spiked[r[:-1] + 150] += 1.3
    tall_t = x + 0.8 * _pulses(len(x), t_waves, 18)
    cases: dict[str, tuple[Signal, Positions | None]] = {
        "a simulated ECG": (x, r),
        "the same at a fifth of the size": (x / 5, r),
        "the same with one-sample spikes as tall as R": (spiked, r),
        "the same with T waves almost as tall as R": (tall_t, np.sort([*r, *t_waves])),
        "the same upside down": (-x, None),
    }
    too_early = {
        "Those are places among the coefficients, which have every fourth sample.": lambda got: (
            got.shape == r.shape and got[-1] < r[-1] / 3
        )
    }
    twice = {
        "Some beats are marked more than once.": lambda got: (
            len(got) > len(r) and abs(got[:, np.newaxis] - r).min(axis=1).max() < 36
        )
    }
    for label, (y, truth) in cases.items():
        by_approximation, by_energy = attempt(y, on=label).parts(
            "list by the approximation", "list by the energy"
        )
        if truth is not None:
            guess = "Search the level-2 coefficients, and not x, from their own maximum."
            by_approximation.should_be_positions(truth, too_early, within=30, otherwise=guess)
        guess = "Keep D3, D4 and D5 alone, and square their sum."
        by_energy.should_be_positions(r, twice, within=18, otherwise=guess)


def _ideal_humps(x: Signal, fs: float, without: str = "", means_s: float = 1.0) -> Signal:
    """The four stages in continuous time, where a mean over T seconds has the gain sinc(f T).

    `without` leaves a stage out, and `means_s` multiplies the length of every mean.
    """
    f = np.fft.rfftfreq(len(x), 1 / fs)
    gains = {
        "low-pass": np.sinc(0.03 * means_s * f) ** 2,
        "high-pass": 1 - np.sinc(0.16 * means_s * f),
        "derivative": 2j * np.pi * f,
    }
    gain = np.prod([gain for stage, gain in gains.items() if stage != without], axis=0)
    slope = np.fft.irfft(gain * np.fft.rfft(x), len(x))
    size = abs(slope) if without == "square" else slope**2
    mean = 1 if without == "mean" else np.sinc(0.15 * means_s * f)
    return np.fft.irfft(mean * np.fft.rfft(size), len(x))


def _misfit(got: Signal, truth: Signal, fs: float, reach_s: float = 0.01) -> float:
    """The largest difference as a share of the highest hump, at the best shift within reach."""
    inner, reach = slice(round(fs), -round(fs)), round(reach_s * fs)
    gaps = [abs(np.roll(got, shift) - truth)[inner].max() for shift in range(-reach, reach + 1)]
    return float(min(gaps) / truth[inner].max())


@task(libraries=False)
def humps(attempt: Attempt) -> None:
    allowed = 0.15  # covers any rounding of the lengths, and any centred derivative
    for fs in (500, 1000, 700):
        t = np.arange(5 * fs) / fs
        x = simulate.ecg(5, fs, heart_rate_bpm=72).lead() + 1.5 * np.sin(2 * np.pi * t)
        got = attempt(x, fs, on="a simulated ECG on a slow swing").numbers(len(x))
        truth = _ideal_humps(x, fs)
        if _misfit(got, truth, fs) <= allowed:
            continue
        slips = {
            "Your slope is in mV per sample, and should be in mV/s.": truth / fs**2,
            "Your means have the numbers of samples that suit 200 Hz.": _ideal_humps(
                x, fs, means_s=200 / fs
            ),
        }
        for stage in ("low-pass", "high-pass", "derivative", "square", "mean"):
            slips[f"That is what comes out without the {stage}."] = _ideal_humps(x, fs, stage)
        causes = [cause for cause, wrong in slips.items() if _misfit(got, wrong, fs) <= allowed]
        if _misfit(got, truth, fs, reach_s=0.3) <= allowed:
            causes.append("The humps have the right shape, in the wrong place. Centre each stage.")
        highest = [hump[fs:-fs].max() for hump in (got, truth)]
        raise Mistake(
            f"The result is off by up to {_misfit(got, truth, fs):.0%} of a hump. Its highest "
            f"value is {highest[0]:.3g} (mV/s)², and should be about {highest[1]:.3g}. "
            + (causes[0] if causes else "The cause is not clear. Plot each stage, to find it.")
        )
    # The low-pass all but removes this tone, but sampling at 200 Hz would turn it into 10 Hz.
    x = x + 0.5 * np.sin(2 * np.pi * 190 * t)
    got = attempt(x, fs, on="the same with interference at 190 Hz").numbers(len(x))
    if _misfit(got, _ideal_humps(x, fs), fs) > allowed:
        raise Mistake(
            "The humps are right without the interference, and wrong with it. If you went down to "
            "200 Hz, it became an alias inside the pass band. Build the stages at the rate fs."
        )


_Hump = tuple[float, float, float]  # its time in s, its height, and its steepest slope


@task(libraries=False)
def decide(attempt: Attempt) -> None:
    def steady(*times_s: float) -> list[_Hump]:
        return [(time_s, 1, 1) for time_s in times_s]

    start, tall_t, weak = steady(1, 2, 3), (3.3, 0.6, 0.3), (4, 0.18, 0.45)
    fading = [(4.0 + k, 0.88**k, 1.0) for k in range(16)]
    racing = steady(*range(1, 9), *(8.5 + np.arange(10) / 2))
    noisy = [(time_s, 0.3, 0.6) for time_s in (1.5, 2.5, 3.5)]
    # Each case: the beats, the other humps, and the level of noise to start from.
    cases: dict[str, tuple[list[_Hump], list[_Hump], float]] = {
        "steady beats with humps of noise between them": (start + steady(4), noisy, 0.3),
        "an early beat that is as steep as the others": (start + steady(3.3, 4.2), [], 0),
        "a wide, blunt beat that comes on time": ([*start, (4, 0.9, 0.4), *steady(5)], [], 0),
        "a tall T wave": (start + steady(4), [tall_t], 0),
        "a weak beat": ([*start, weak, *steady(5)], [], 0),
        "a tall T wave and then a weak beat": ([*start, (4, 0.25, 0.45), *steady(5)], [tall_t], 0),
        "a true pause, with a little noise in it": (start + steady(5), [(4.1, 0.05, 0.2)], 0),
        "beats that fade": (start + fading, [], 0),
        "a weak beat after the rate has doubled": ([*racing, (13.5, 0.18, 1), *steady(14)], [], 0),
    }
    for label, (beats, others, level) in cases.items():
        t, h, steep = np.array(sorted(beats + others), dtype=float).T
        result = attempt(t, h, steep, 1.0, float(level), on=label)
        got, truth = (
            set(result.numbers()),
            {k for k in range(len(t)) if t[k] in np.array(beats)[:, 0]},
        )
        if got <= set(range(len(t))) and got != truth:
            k = int(min(got ^ truth))
            verdict = "takes it for a beat" if k in got else "misses that beat"
            raise Mistake(
                f"Hump {k} comes at {t[k]:g} s, with a height of {h[k]:g} and a steepness of "
                f"{steep[k]:g}. Your function {verdict}. Follow that hump through the rules."
            )
        result.should_be_positions(sorted(truth), otherwise="Return indices into t, in order.")


_F1 = Goal("F1", "at least", 99.0, "%", on_average=True)
_SENSITIVITY = Goal("Sensitivity", "at least", 95.0, "%")
_PREDICTIVITY = Goal("Positive predictivity", "at least", 95.0, "%")
_DURATION_S = 60
_EDGE_S = 0.5  # a beat that is cut by either end counts neither way
_Recording = tuple[Signal, float, Positions]


def _real(name: str, start_s: float, lead: int, fs: float) -> _Recording:
    record = sample(name).excerpt(start_s, start_s + _DURATION_S)
    x = resample(record.signal[:, lead] - np.median(record.signal[:, lead]), record.fs, fs)[0]
    return x, fs, (np.asarray(record.beats) * fs / record.fs).astype(int)


def _recordings(seed: int, start_s: float, rates_bpm: tuple[int, ...]) -> dict[str, _Recording]:
    def simulated(fs: float, rate_bpm: float, rhythm: str) -> _Recording:
        made = simulate.ecg(_DURATION_S, fs, heart_rate_bpm=rate_bpm, rhythm=rhythm, seed=seed)
        return made.lead(), fs, np.asarray(made.beats)

    def noisy(recording: _Recording, kind: str, snr_db: float) -> _Recording:
        x, fs, beats = recording
        return noise.add(x, fs, kind, snr_db, seed=seed), fs, beats

    x, fs, r = _real("mitdb-100", start_s, 0, 250)
    jolted = x + 8 * _pulses(len(x), (r[[0]] + r[[1]]) // 2, 0.02 * fs), fs, r
    x, fs, r = _real("mitdb-101", start_s, 0, 360)
    drop_s = (r[30] + 0.5 * fs) / fs
    shrunk = x * np.interp(np.arange(len(x)) / fs, [drop_s, drop_s + 0.1], [1, 0.25]), fs, r
    x, fs, r = _real("mitdb-100", start_s + 60, 0, 128)
    inverted = -0.3 * x, fs, r
    x, fs, r = simulated(500, rates_bpm[0], "pauses")
    tall_t = x + _pulses(len(x), r + round(0.26 * fs), 0.033 * fs), fs, r
    return {
        "a jolt at the start": noisy(jolted, "baseline", 0),
        "beats that suddenly shrink": shrunk,
        "a small, inverted lead with hum": noisy(inverted, "mains", 0),
        "muscle noise": noisy(_real("mitdb-100", start_s + 120, 0, 1000), "muscle", 6),
        "electrode motion": noisy(_real("mitdb-101", start_s + 60, 0, 360), "motion", 9),
        "pauses and tall T waves": noisy(tall_t, "white", 15),
        "fast fibrillation": noisy(simulated(250, rates_bpm[1], "atrial fibrillation"), "white", 9),
        "bigeminy": noisy(simulated(300, rates_bpm[2], "bigeminy"), "muscle", 12),
    }


def _hidden(seed: int = 70, start_s: float = 400) -> list[Case]:
    recordings = _recordings(seed, start_s, (50, 145, 75))
    return [Case(label, (x, fs), beats) for label, (x, fs, beats) in recordings.items()]


def _detections(result: Result, case: Case) -> Positions:
    found, length = np.round(result.numbers()), len(case.arguments[0])
    if ((found < 0) | (found >= length)).any():
        raise Mistake(f"The detections should be sample numbers, from 0 to {length - 1}.")
    return found.astype(int)


def _match(result: Result, case: Case) -> peaks.Match:
    x, fs = case.arguments
    match = peaks.match(case.truth, _detections(result, case), fs)
    edge = _EDGE_S * fs
    return peaks.Match(*(n[(n >= edge) & (n < len(x) - edge)] for n in vars(match).values()))


def _score(result: Result, case: Case) -> Figures:
    score = _match(result, case).score
    return {
        _F1.name: 100 * score.f1,
        _SENSITIVITY.name: 100 * score.sensitivity,
        _PREDICTIVITY.name: 100 * score.positive_predictivity,
    }


def _draw(ax: Axes, result: Result, case: Case) -> None:
    """Show the ten seconds around the first error, and shade an end that does not count."""
    (x, fs), match = case.arguments, _match(result, case)
    start_s = np.clip(min([*match.missed, *match.false], default=0) / fs - 3, 0, _DURATION_S - 10)
    found = _detections(result, case)
    plots.detections(x, fs, found, case.truth, span_s=(start_s, start_s + 10), ax=ax)
    for edge_s in (0, _DURATION_S - _EDGE_S):
        if start_s - _EDGE_S < edge_s < start_s + 10:
            ax.axvspan(edge_s, edge_s + _EDGE_S, color="0.9", zorder=0)
            ax.text(
                edge_s + _EDGE_S / 2,
                0.5,
                "not counted",
                transform=ax.get_xaxis_transform(),
                rotation=90,
                ha="center",
                va="center",
                clip_on=True,
            )


find_beats = challenge(
    "find_beats",
    [_F1, _SENSITIVITY, _PREDICTIVITY],
    hidden=_hidden,
    practice=lambda: _recordings(0, 0, (56, 130, 85)),
    score=_score,
    draw=_draw,
    package=peaks.detect,
    package_name="peaks.detect",
)

TASKS = (height_detectors, wavelet_detectors, humps, decide, find_beats)
