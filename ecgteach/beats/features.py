"""What tells beats apart: their shape, width and timing, beside the patient's usual beat.

Each feature is one number for each beat. None depends on the signal's unit or sign.
"""

import numpy as np

from ecgteach._inputs import Positions, Signal
from ecgteach._windows import running_median
from ecgteach.beats.alignment import align
from ecgteach.beats.comparison import likeness, likeness_of_all_pairs
from ecgteach.beats.shapes import between, cut_out

Features = dict[str, np.ndarray]

QRS_S = (-0.10, 0.14)  # from the middle of the complex; it takes in the start of ST
P_WAVE_S = (-0.27, -0.08)
SLIDE_S = 0.02  # how far a beat may slide to fit the usual one
SAME_SHAPE = 0.15  # a smaller difference (1 - likeness) is breathing or noise
FAMILY = 0.4  # a beat's family differs from it by less than this share of what the usual beat does
LEAST_DIFFERENCE = 0.01  # even clean beats differ by about this; it keeps logarithms finite
COMMON = 0.4  # of the beats: being commoner than this is no further sign of the usual beat
FAST_S = 0.5  # an RR interval: above 120 bpm, a rhythm is less likely to be the usual one
NEAR_BEATS, FAR_BEATS = 9, 31  # the rate follows breathing; its irregularity changes more slowly


def measure(x: np.ndarray, fs: float, r: Positions, before_s: Signal, after_s: Signal) -> Features:
    """Return the features of some hundred beats, given the RR intervals before and after each."""
    shapes = cut_out(x, fs, r)
    qrs = between(shapes, *QRS_S)
    say, differences = _compare_all(qrs)
    nearest = np.min(differences + 2 * np.eye(len(r), dtype=np.float32), axis=1)
    slowness, duration = _widths(qrs, say)
    mean_rr_s = _typical((before_s + after_s) / 2, np.ones(len(r), bool), FAR_BEATS)
    usual = _usual_beats(differences, slowness + duration, before_s, mean_rr_s)

    weights = (say * usual).astype(np.float32)[:, np.newaxis]
    template = weights @ shapes / (weights.sum(axis=2, keepdims=True) + 1e-30)
    difference = _over_leads(say, _difference_from(template, shapes))
    p_wave = _over_leads(say, likeness(_p_waves(shapes), _p_waves(template)))

    like_usual = difference < max(SAME_SHAPE, 2 * np.median(difference[usual]))
    normal = like_usual & np.roll(like_usual, 1) & np.isfinite(before_s)
    enough = normal.sum() > max(2, len(r) / 10)  # in bigeminy no two usual beats are neighbours
    normal_rr_s = _typical(before_s, normal, NEAR_BEATS) if enough else mean_rr_s
    change, pause = (np.nan_to_num(np.log(rr_s / normal_rr_s)) for rr_s in (before_s, after_s))
    irregularity = _typical(np.abs(change), normal, FAR_BEATS) if enough else np.full(len(r), 0.03)
    early = np.maximum(-change, 0)

    family = (differences <= FAMILY * difference[:, np.newaxis]).astype(np.float32)
    np.fill_diagonal(family, 1)
    to_next = np.diagonal(differences, 1)
    to_neighbour = np.minimum(np.append(to_next, 1), np.append(1, to_next))

    def in_family(values: np.ndarray) -> np.ndarray:
        return family @ values.astype(np.float32) / family.sum(axis=1)

    return {
        "shown": say.any(axis=0),
        "usual": usual,
        "raw": difference,
        "difference": _log(difference),
        "slowness": slowness,
        "duration": in_family(duration),
        "early": np.tanh(early / 0.15),
        "family early": in_family(np.tanh(early / (0.08 + 3 * irregularity))),
        "pause": in_family(pause.clip(-0.3, 0.3)),
        "p wave": in_family(p_wave - np.median(p_wave[usual])),
        "isolated": in_family(_log(to_neighbour)),
        "unique": np.log((nearest + 0.005) / (difference + 0.005)).clip(-3, 0),
        "noise": np.log(running_median(nearest, 3) + 0.02),
        "_early": early,
        "_irr": irregularity,
        "_pause": pause,
        "_p": p_wave,
        "_pu": np.full(len(r), np.median(p_wave[usual])),
        "_nearest": nearest,
        "_before": before_s,
        "_after": after_s,
    }


def _compare_all(qrs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each lead's say in each beat (leads, beats), and how much each two beats differ.

    A heart repeats its shapes and noise does not. So a lead has less say where its beats have no
    close match anywhere.
    """
    shown = qrs.any(axis=2)
    say = np.zeros(shown.shape, np.float32)
    total = np.zeros((qrs.shape[1],) * 2, np.float32)
    for lead, complexes in enumerate(qrs):
        alike = likeness_of_all_pairs(complexes)
        np.fill_diagonal(alike, 0)
        noise = running_median(1 - alike.max(axis=1), 5)
        say[lead] = shown[lead] / (noise + LEAST_DIFFERENCE)
        total += say[lead, :, np.newaxis] * alike
    differences = 1 - total / (say.T @ shown.astype(np.float32) + 1e-30)
    np.fill_diagonal(differences, 0)
    return say / (say.sum(axis=0) + 1e-30), differences


def _widths(qrs: np.ndarray, say: np.ndarray) -> tuple[Signal, Signal]:
    """Return two logarithms of width, in steps of the grid. Neither needs an onset or an offset.

    Slowness is size over slope. Duration is for how long the slope stays large.
    """
    slopes = np.diff(qrs) ** 2
    slowness = np.log((np.sum(qrs**2, axis=2) + 1e-12) / (slopes.sum(axis=2) + 1e-12)) / 2
    speed = np.sqrt(np.einsum("lb,lbt->bt", say, slopes)) + 1e-9
    duration = np.log(speed.sum(axis=1) ** 2 / np.sum(speed**2, axis=1))
    return _over_leads(say, slowness), duration


def _usual_beats(
    differences: np.ndarray, width: Signal, before_s: Signal, mean_rr_s: Signal
) -> np.ndarray:
    """Tell which beats have the usual shape: one that is common, narrow and on time.

    The commonest will not do. In bigeminy or a long run, ventricular beats are as many or more.
    """
    groups = (differences < SAME_SHAPE).astype(np.float32)
    size = groups.sum(axis=1)
    on_time = np.log(before_s / np.maximum(mean_rr_s, FAST_S)).clip(-1, 0)
    on_time = np.nan_to_num(on_time)
    merit = groups @ (3 * on_time - 2 * width).astype(np.float32) / size
    share = size / len(size)
    return groups[np.argmax(merit + np.log(share / (share + COMMON)) * 1.5)] > 0


def _difference_from(template: np.ndarray, shapes: np.ndarray) -> np.ndarray:
    """Return 1 - likeness of each complex and the template's, in each lead, at the best fit."""
    windows = between(shapes, QRS_S[0] - SLIDE_S, QRS_S[1] + SLIDE_S)[..., np.newaxis]
    usual = between(template, *QRS_S).swapaxes(1, 2)
    return 1 - np.array([align(*pair)[1] for pair in zip(windows, usual, strict=True)])


def _p_waves(shapes: np.ndarray) -> np.ndarray:
    """Return the stretch before each complex, less its tilt: P often rides on the end of a T."""
    part = between(shapes, *P_WAVE_S)
    ramp = np.linspace(-1, 1, part.shape[-1], dtype=np.float32)
    return part - (part @ ramp / (ramp @ ramp))[..., np.newaxis] * ramp


def _typical(values: Signal, counted: np.ndarray, length: int) -> Signal:
    """Return, at every beat, the running median of the values that count."""
    at = np.flatnonzero(counted & np.isfinite(values))
    if len(at) == 0:
        return np.ones(len(values))
    return np.interp(np.arange(len(values)), at, running_median(values[at], length))


def _over_leads(say: np.ndarray, values: np.ndarray) -> Signal:
    return np.sum(say * values, axis=0)


def _log(difference: np.ndarray) -> Signal:
    return np.log(np.maximum(difference, 0) + LEAST_DIFFERENCE)
