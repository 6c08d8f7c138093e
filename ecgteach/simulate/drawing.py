"""From beat times and wave sizes to samples.

Each beat is a list of corners (a time and a voltage), joined by curves that never overshoot. So
each peak, onset and offset lies exactly where the list puts it.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from ecgteach._inputs import Signal
from ecgteach.errors import EcgError
from ecgteach.simulate import shapes, timing
from ecgteach.simulate.shapes import Shape
from ecgteach.simulate.timing import Beats, Heart

F_WAVE_HZ, _VENTRICULAR_FIBRILLATION_HZ = 6.5, 5.0
_P, _QRS_ON, _INSIDE_QRS = slice(3), 3, slice(4, -4)  # places in a beat's list of corners
_HEIGHT_PER_DEPTH = 0.5  # full lungs shrink the QRS complex by half as much as they raise the rate
_SPIKE_S, _CAPTURE_S = 0.002, 0.004  # a pacing spike, and the time until the muscle answers


@dataclass(frozen=True)
class Drawing:
    """The samples, and the truth about them in sample positions that are not yet rounded."""

    signal: Signal
    marks: Signal  # for each beat, the eleven of `record.MARKS`
    p_marks: Signal  # for each P wave, its onset, peak and offset
    labels: np.ndarray
    st_mv: Signal


def draw(
    heart: Heart, beats: Beats, usual: Shape, narrow: Shape, length: int, fs: float, leads: int
) -> Drawing:
    """Draw the beats in one lead or twelve. A ventricular beat is made from the `narrow` shape."""
    r, ectopic = np.round(beats.times_s * fs), beats.labels == "V"
    has_p, pace = heart.rhythm != "atrial fibrillation", (heart.rr_s, np.diff(r).min() / fs)
    usual_s = timing.corner_times(usual.qrs_s, *pace, has_p=has_p, blocked=usual.wide)
    odd_s = timing.corner_times(shapes.ventricular_qrs_s(narrow), *pace, has_p=False, blocked=False)
    usual_mv = shapes.in_leads(shapes.levels(usual), leads)
    odd_mv = shapes.ventricular(shapes.in_leads(shapes.levels(narrow), leads))
    p_mv = usual_mv[_P].copy()
    usual_mv[_P] *= has_p and beats.atrial_s is None

    # A ventricular beat may have fewer corners than a blocked one: repeat its onset to fill up.
    filled = np.sort([*range(len(odd_s)), *[0] * (len(usual_s) - len(odd_s))])
    corners = r[:, np.newaxis] + np.where(ectopic[:, np.newaxis], odd_s[filled], usual_s) * fs
    heights = np.where(ectopic[:, np.newaxis, np.newaxis], odd_mv[filled], usual_mv)
    size = 1 - _HEIGHT_PER_DEPTH * heart.breathing_depth * timing.breath(beats.times_s, heart)
    heights[:, _INSIDE_QRS] *= size[:, np.newaxis, np.newaxis]
    if (usual.wide or heart.breathing_depth) and np.any(corners[1:, 0] < corners[:-1, -1]):
        raise EcgError("At this rate each beat would run into the next. Lower heart_rate_bpm.")
    signal = (_join_smoothly if usual.wide else _join_with_half_cosines)(corners, heights, length)

    marks = r[:, np.newaxis] + fs * np.where(
        ectopic[:, np.newaxis], odd_s, _named_corners(usual_s, usual)
    )
    marks[ectopic | (not has_p), _P] = np.nan
    p_marks = marks[~np.isnan(marks[:, 0]), _P]
    if beats.atrial_s is not None and beats.led_by is not None:
        # These P waves may fall anywhere, so they are drawn apart and added to what is there.
        p_s = usual_s[_P]
        if heart.pr_s:
            p_s = timing.with_pr(p_s, usual_s[_QRS_ON], heart.pr_s)
        p_marks = np.round(beats.atrial_s * fs)[:, np.newaxis] + p_s * fs
        signal += _join_with_half_cosines(p_marks, np.tile(p_mv, (len(p_marks), 1, 1)), length)
        marks[:, _P] = np.where(beats.led_by[:, np.newaxis] < 0, np.nan, p_marks[beats.led_by])
    if heart.rhythm == "paced":
        signal += _spikes(marks[:, _QRS_ON], length, fs, leads)
    labels = np.where(beats.labels == "N", usual.label, beats.labels)
    return Drawing(signal, marks, p_marks, labels, usual_mv[-4])


def f_waves(length: int, fs: float, leads: int, seed: int) -> Signal:
    """Return the waves of fibrillating atria."""
    wavelets = [fibrillatory_wave(length, fs, F_WAVE_HZ, [seed, n + 1]) for n in range(2)]
    return np.column_stack(wavelets) @ shapes.in_leads(shapes.F_WAVES_MV, leads)


def ventricular_fibrillation(
    narrow: Shape, length: int, fs: float, leads: int, seed: int
) -> Signal:
    """Return a large fibrillatory wave, which each lead sees as well as it saw the R wave."""
    r_mv = shapes.in_leads(narrow.qrs_mv, leads)[1]
    return np.outer(fibrillatory_wave(length, fs, _VENTRICULAR_FIBRILLATION_HZ, seed), 0.4 * r_mv)


def fibrillatory_wave(length: int, fs: float, frequency_hz: float, seed: int | list[int]) -> Signal:
    """A wave whose speed and size both wander at random, about twice a second."""
    rng, t = np.random.default_rng(seed), np.arange(length) / fs
    knots_s = np.arange(0, t[-1] + 1, 0.5)
    speed, size = (np.interp(t, knots_s, rng.uniform(0.6, 1.4, len(knots_s))) for _ in range(2))
    return size * np.sin(2 * np.pi * frequency_hz * np.cumsum(speed**0.5) / fs)


def _named_corners(corners_s: Signal, shape: Shape) -> Signal:
    q_r_s = [np.nan if at is None else shape.qrs_s[at] for at in shape.q_r_s]
    return np.concatenate([corners_s[: _INSIDE_QRS.start], q_r_s, corners_s[_INSIDE_QRS.stop :]])


def _join_with_half_cosines(corners: Signal, heights: Signal, length: int) -> Signal:
    """The curve is level at every corner."""
    positions = np.maximum.accumulate(corners.ravel())
    levels = heights.reshape(len(positions), -1)
    corner = np.interp(np.arange(length), positions, np.arange(len(positions)))
    before = np.minimum(corner.astype(int), len(levels) - 2)
    progress = (1 - np.cos(np.pi * (corner - before)))[:, np.newaxis] / 2
    return levels[before] + progress * (levels[before + 1] - levels[before])


def _join_smoothly(corners: Signal, heights: Signal, length: int) -> Signal:
    """The curve is level only where it turns. Half-cosines would make stairs of a wide complex."""
    positions, first = np.unique(corners.ravel(), return_index=True)
    curve = PchipInterpolator(positions, heights.reshape(corners.size, -1)[first])
    signal = curve(np.arange(length).clip(positions[0], positions[-1]))
    if signal.shape[1] == 1:
        return signal
    # Each lead got a curve of its own, and between the corners those do not quite add up.
    return shapes.with_limb_leads(signal[:, 0], signal[:, 1], signal[:, 6:])


def _spikes(qrs_onsets: Signal, length: int, fs: float, leads: int) -> Signal:
    """A spike always gets a sample, though a slow recorder would often miss it."""
    last = np.floor(qrs_onsets - _CAPTURE_S * fs)
    positions = last[:, np.newaxis] - np.arange(max(1, round(_SPIKE_S * fs)))
    on = np.isin(np.arange(length), positions)
    return np.outer(on, shapes.in_leads(shapes.SPIKE_MV[np.newaxis], leads))
