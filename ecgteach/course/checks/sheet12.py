"""Checks for sheet 12: phase and IIR filters."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy import signal

from ecgteach import filters, plots
from ecgteach._inputs import Signal
from ecgteach.course.checks.attempt import Attempt, Mistake, Result
from ecgteach.course.checks.challenge import Case, Figures, Goal, challenge
from ecgteach.course.checks.filter_bench import Strip, percent_left, recorded, simulated
from ecgteach.course.checks.naming import check_names
from ecgteach.course.checks.task import task

_ROUNDING_DB = 0.01  # a design that touches a limit exactly has met it
_LARGEST_STATE = 100  # numbers: ample for a filter of order 6, and too few to hold the recording
_TONES, _INTERFERENCE_MV = 8, 0.3
_LONGEST_DELAY_S = 0.25  # looked for; well under a beat, so that no other beat is matched
_FINER = 16  # steps to a sample, in measuring a delay


@task(libraries=False)
def group_delay_ms(attempt: Attempt) -> None:
    lowpass = signal.butter(4, 40, fs=500)
    for (b, a), f, fs in (
        (([0.25, 0.5, 0.25], [1.0]), 20, 250),
        (([0.1], [1, -0.9]), 5, 360),
        (lowpass, 30, 500),
        (([0.0, 0, 1], [1.0]), 125, 500),  # its phase is ±π just here
    ):
        truth = 1000 * signal.group_delay((b, a), [f], fs=fs)[1][0] / fs
        phase = np.angle(signal.freqz(b, a, [f], fs=fs)[1][0])
        causes = {
            "A falling phase is a positive delay. Is the minus sign missing?": -truth,
            "That is in seconds.": truth / 1000,
            "That is the slope per hertz. Divide it by 2π.": 2 * np.pi * truth,
            "That is the phase delay. Take the slope of the phase.": -500 * phase / (np.pi * f),
        }
        guess = "`np.angle` jumps by 2π at ±π. The angle of a ratio of two responses does not."
        attempt(b, a, f, fs).should_be(truth, "ms", causes, within=0.01 * truth, otherwise=guess)


def _block_by_block(attempt: Attempt, x: Signal, cuts: tuple[int, ...], fs: float) -> Signal:
    """Call the function as a monitor does, which shows it one block at a time."""
    state, pieces = None, []
    for start, stop in pairwise(cuts):
        block, kept = attempt(x[start:stop], state, fs).parts("filtered block", "state")
        pieces.append(block.numbers(stop - start, nan_allowed=True))
        state = kept.value
        if np.asarray(state, dtype=object).size > _LARGEST_STATE:
            raise Mistake("Your state is too large. The filter needs a few numbers, not its input.")
    return np.concatenate(pieces)


@task(libraries=True)
def filter_block(attempt: Attempt) -> None:
    for fs, offset_mv, cuts in (
        (1000, 0, (0, 3000)),
        (500, 0, (0, 100, 350, 351, 2000)),
        (250, 30, (0, 50, 1000)),
    ):
        x = simulated(cuts[-1] / fs, fs, 70, seed=1).x
        x = x - x[0] + offset_mv
        sos = signal.butter(6, 0.5, "highpass", fs=fs, output="sos")
        try:
            result = Result(_block_by_block(attempt, x, cuts, fs), "output")
        finally:  # the fault may lie in any of the calls, so name them all
            sizes = ", ".join(map(str, np.diff(cuts)))
            attempt.call = f"filter_block on blocks of {sizes} samples at {fs} Hz"
            attempt.call += f", with an offset of {offset_mv} mV"
        if not (abs(result.numbers(len(x), nan_allowed=True)) < 1000).all():
            raise Mistake("The output grows without limit. Where are the poles, after rounding?")
        truth, from_rest = signal.sosfilt(sos, [x - offset_mv, x])
        causes = {
            "It starts as if the signal had been 0 mV, so the offset rings like a step.": from_rest,
            "It starts as if the signal had always been 1 mV.": (
                signal.sosfilt(sos, x, zi=signal.sosfilt_zi(sos))[0]
            ),
            "The first block is right, and a later one is not. What does it know of the past?": (
                lambda y: np.allclose(y[: cuts[1]], truth[: cuts[1]], atol=1e-4)
            ),
        }
        guess = "Six poles this close together do not survive in one polynomial."
        result.should_be(truth, "mV", causes, within=1e-4, otherwise=guess)


@task(libraries=False)
def butterworth_lowpass(attempt: Attempt) -> None:
    for cutoff_hz, fs in ((40, 360), (150, 500), (5, 1000)):
        true_b, true_a = signal.butter(2, cutoff_hz, fs=fs)
        b, a = attempt(cutoff_hz, fs).parts("b", "a")
        unwarped_hz = fs / np.pi * np.arctan(np.pi * cutoff_hz / fs)
        causes: dict[str, Any] = {
            f"That puts the cut-off at {unwarped_hz:.1f} Hz. Pre-warp it.": (
                signal.butter(2, unwarped_hz, fs=fs)[1]
            ),
            "Divide both arrays by a[0].": lambda got: len(got) == 3 and abs(got[0] - 1) > 1e-6,
        }
        a.should_be(true_a, "", causes, otherwise="Compare the two analogue denominators.")
        causes = {
            "That is the high-pass: its zeros are at 0 Hz.": (
                signal.butter(2, cutoff_hz, "highpass", fs=fs)[0]
            ),
            "The zeros are right, but the gain at 0 Hz is not 1.": (
                lambda got: len(got) == 3 and got[0] != 0 and np.allclose(got / got[0], [1, 2, 1])
            ),
        }
        b.should_be(true_b, "", causes, within=1e-8, otherwise="Where does s = ∞ land?")


_SIGNS = {
    "high-pass one way": "That leaves all before an edge alone, keeps the edge steep, and then "
    "sags back towards zero.",
    "high-pass both ways": "That keeps the edges steep, and dips as much before the pulse as "
    "after it.",
    "low-pass one way": "That keeps the pulse's flat top, and rounds each edge only after it.",
    "low-pass both ways": "That keeps the pulse's flat top, and starts to round each edge before "
    "it comes.",
    "notch one way": "That keeps the edges steep and the top level, and rings after each edge.",
    "notch both ways": "That keeps the edges steep and the top level, and rings on both sides of "
    "each edge.",
}


def _mystery_outputs() -> None:
    fs, rest = 500, np.zeros(2000)
    made = simulated(3, fs, 60, seed=2)
    beat = made.x[made.beats[1] - 150 : made.beats[1] + 250]
    x = np.concatenate([rest, np.ones(100), rest[:75], beat - beat[0], rest])
    high, low = (
        signal.butter(2, f, kind, fs=fs, output="sos") for f, kind in ((1, "high"), (12, "low"))
    )
    outputs = [
        signal.sosfiltfilt(low, x),
        signal.sosfilt(high, x),
        signal.sosfilt(filters.notch_sections(50, 10, fs), x),
        signal.sosfiltfilt(high, x),
    ]
    shown = slice(len(rest) - 200, -len(rest))
    titled = {
        letter: {"raw": x[shown], "clean": y[shown]}
        for letter, y in zip("ABCD", outputs, strict=True)
    }
    plots.panels(titled, fs)


@task(libraries=False, given=_mystery_outputs)
def name_the_filters(attempt: Attempt) -> None:
    names = list(_SIGNS)
    check_names(attempt, [{names[k]} for k in (3, 0, 4, 1)], _SIGNS)


@task(libraries=True, without=("buttord", "iirdesign"))
def design_both_ways(attempt: Attempt) -> None:
    for pass_hz, stop_hz, loss_db, attenuation_db, fs in (
        (15, 50, 1, 40, 1000),
        (40, 60, 0.5, 40, 360),
        (100, 120, 1, 60, 250),
    ):
        result = attempt(pass_hz, stop_hz, loss_db, attenuation_db, fs)
        order, cutoff = result.parts("order", "cut-off")
        lowest, one_way = (
            signal.buttord(pass_hz, stop_hz, loss_db / n, attenuation_db / n, fs=fs)[0]
            for n in (2, 1)
        )
        unwarped = signal.buttord(pass_hz, stop_hz, loss_db / 2, attenuation_db / 2, analog=True)[0]
        causes = {
            "That is the order for one pass. Each of two has only half the decibels.": one_way,
            "That is the analogue filter's order. Warp both frequencies first.": unwarped,
            "No cut-off lets so low an order meet both limits.": lambda got: (got < lowest).all(),
        }
        order.should_be(lowest, "", causes)
        [cutoff_hz] = cutoff.numbers(1)
        if not 0 < cutoff_hz < fs / 2:
            raise Mistake(f"Your cut-off is {cutoff_hz:.4g} Hz, and must lie between 0 and fs / 2.")
        sos = signal.butter(lowest, cutoff_hz, fs=fs, output="sos")
        lost_db, stopped_db = -40 * np.log10(
            abs(signal.sosfreqz(sos, [pass_hz, stop_hz], fs=fs)[1])
        )
        if lost_db > loss_db + _ROUNDING_DB or stopped_db < attenuation_db - _ROUNDING_DB:
            raise Mistake(
                f"The order is right. But with a cut-off of {cutoff_hz:.2f} Hz, two passes lose "
                f"{lost_db:.2f} dB at {pass_hz} Hz and {stopped_db:.1f} dB at {stop_hz} Hz. "
                f"The cut-off is too {'low' if lost_db > loss_db + _ROUNDING_DB else 'high'}."
            )


def _interference(strip: Strip, lowest_hz: float, highest_hz: float, seed: int) -> Signal:
    cycles = np.outer(strip.t, np.linspace(lowest_hz, highest_hz, _TONES))
    tones = np.sin(2 * np.pi * (cycles + np.random.default_rng(seed).random(_TONES))).sum(axis=1)
    return _INTERFERENCE_MV * tones / tones.std()


def _hidden() -> list[Case]:
    cases = []
    for seed, (strip, band_hz) in enumerate(
        (
            (recorded("cpsc-A0001", "II", 0, 12), (100, 107)),
            (recorded("cpsc-A0008", "II", 0, 12), (110, 150)),
            (recorded("mitdb-101", "MLII", 240, 12), (100, 175)),
            (recorded("mitdb-100", "V5", 240, 12), (100, 114)),
            (simulated(12, 1000, 80, seed=51), (100, 107)),
            (simulated(12, 1000, 60, seed=52), (150, 480)),
        )
    ):
        label = f"{strip.name}, with simulated tones of {band_hz[0]} to {band_hz[1]} Hz"
        cases.append(Case(label, (strip.fs,), (strip, _interference(strip, *band_hz, seed))))
    return cases


def _practice() -> list[tuple[Signal, Signal, float]]:
    strips = (
        recorded("cpsc-A0002", "II", 0, 10),
        recorded("mitdb-101", "MLII", 0, 12),
        simulated(12, 1000, 70, seed=3),
    )
    return [(s.x.copy(), _interference(s, 100, 130, seed=9), s.fs) for s in strips]


def _one_way(x: Signal, result: Result) -> Signal:
    """Run FIR taps, or second-order sections."""
    design = np.asarray(result.value, dtype=object)
    if design.size and design.ndim != 2:
        return signal.lfilter(result.numbers(), 1, x)
    sos = Result(design.ravel().tolist()).numbers()
    if not len(sos) or design.shape[1] != 6 or not np.allclose(sos[3::6], 1):
        raise Mistake('It should return FIR taps, or rows b0 b1 b2 1 a1 a2, as output="sos" gives.')
    sos = sos.reshape(-1, 6)
    if max(abs(np.roots(row[3:])).max() for row in sos) >= 1:
        raise Mistake("A pole lies on or outside the unit circle, so the filter is not stable.")
    return signal.sosfilt(sos, x)


def _score(result: Result, case: Case) -> Figures:
    strip, tones = case.truth
    y, length, settled = _one_way(strip.x, result), len(tones), strip.settled()
    spectrum = np.fft.rfft(y)
    likeness = np.fft.irfft(spectrum * np.fft.rfft(strip.x).conj(), _FINER * length)
    delay = likeness[: round(_LONGEST_DELAY_S * strip.fs * _FINER)].argmax() / _FINER
    on_time = np.fft.irfft(spectrum * np.exp(2j * np.pi * np.fft.rfftfreq(length) * delay), length)
    return {
        "Interference left": percent_left(_one_way(tones, result)[settled], tones[settled]),
        "Delay": 1000 * delay / strip.fs,
        "Damage": abs(strip.by_beat(on_time - strip.x).mean(axis=0)).max(),
    }


def _draw(ax: Axes, result: Result, case: Case) -> None:
    strip, tones = case.truth
    strip.draw(ax, strip.x + tones, _one_way(strip.x + tones, result), length_s=0.4)


live_lowpass = challenge(
    "live_lowpass",
    [
        Goal("Interference left", "at most", 1, "%", decimals=2),
        Goal("Delay", "at most", 15, "ms"),
        Goal("Damage", "at most", 0.08, "mV", decimals=3),
    ],
    hidden=_hidden,
    practice=_practice,
    score=_score,
    draw=_draw,
    package=lambda fs: filters.kaiser_fir("lowpass", 70, fs, attenuation_db=45, transition_hz=60),
    package_name="kaiser_fir, 70 Hz",
)

TASKS = (
    group_delay_ms,
    filter_block,
    name_the_filters,
    butterworth_lowpass,
    design_both_ways,
    live_lowpass,
)
