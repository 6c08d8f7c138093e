"""When the simulated heart beats, and when each wave of a beat begins and ends."""

from dataclasses import dataclass

import numpy as np

from ecgteach._inputs import Signal

RHYTHMS = (
    "sinus",
    "premature beats",
    "pauses",
    "atrial fibrillation",
    "ventricular fibrillation",
    "bigeminy",
    "Wenckebach",
    "Mobitz II",
    "complete block",
    "paced",
)
DISSOCIATED = ("complete block", "paced")  # the atria and the ventricles keep their own time
WITHOUT_PR = ("atrial fibrillation", "ventricular fibrillation", *DISSOCIATED)

_NARROW_QRS_S = 0.085
_PR_AT_60_BPM_S = 0.16
_QT_AT_60_BPM_S = 0.39
_LONGEST_RR_THAT_STRETCHES_S = 1.5  # below 40 bpm the waves hardly lengthen any more
_EVERY = 8  # beats between two premature beats, or two pauses
_COUPLING = 0.65  # of the usual interval; the interval after makes up for it
# How much longer each PR of a cycle is than the first; NaN is the P wave that is blocked. In
# Wenckebach's the second step is the smaller, so the RR intervals shorten before the pause.
_EXTRA_PR_S = {"Wenckebach": (0, 0.09, 0.13, np.nan), "Mobitz II": (0, 0, 0, np.nan)}
_RESTING_PP_S = 0.7  # the atria run near this when the ventricles do not follow them
_OUT_OF_STEP = 0.38  # P waves per beat beyond a whole number, so that no PR looks fixed
_REFRACTORY = 0.58  # of the mean interval in fibrillation, which gives the spread of afdb's
_SHORTEST_REFRACTORY_S, _MOST_REFRACTORY = 0.25, 0.8  # at high rates the AV node sets the floor
_SPARE_S = 2  # more than deep breathing and a long PR can move a P wave


@dataclass(frozen=True)
class Heart:
    """The checked arguments that decide the timing."""

    rhythm: str
    rr_s: float
    variability: float
    seed: int
    pr_s: float | None = None
    breathing_hz: float = 0.25
    breathing_depth: float = 0.0


@dataclass(frozen=True)
class Beats:
    """The R times and labels. They run past the end, so that a last P wave has its beat.

    `atrial_s` is None when each P wave is a fixed part of its beat. Otherwise it holds, for each P
    wave, when its R would come with no block, and `led_by` names each beat's P wave, or is -1.
    """

    times_s: Signal
    labels: np.ndarray
    atrial_s: Signal | None = None
    led_by: np.ndarray | None = None


def beat_times(duration_s: float, heart: Heart) -> Beats:
    """Let the heart beat for at least `duration_s`."""
    if heart.breathing_depth or heart.pr_s:
        duration_s += _SPARE_S
    if heart.rhythm == "atrial fibrillation":
        times_s = as_times(_fibrillating_intervals_s(duration_s, heart), heart.rr_s)
        return Beats(times_s, np.full(len(times_s), "N"))
    if heart.rhythm in DISSOCIATED:
        return _dissociated(duration_s, heart)

    intervals_s = _sinus_intervals_s(duration_s, heart.rr_s, heart)
    labels = np.full(len(intervals_s) + 1, "N")
    if heart.rhythm == "pauses":
        intervals_s[3::_EVERY] *= 2  # one whole beat drops out
    elif heart.rhythm in ("premature beats", "bigeminy"):
        first, every = (1, 2) if heart.rhythm == "bigeminy" else (4, _EVERY)
        intervals_s[first - 1 :: every] *= _COUPLING
        intervals_s[first::every] *= 2 - _COUPLING
        labels[first::every] = "V"
    times_s = _breathe(as_times(intervals_s, heart.rr_s), heart)

    if heart.rhythm in _EXTRA_PR_S:
        extra_s = np.resize(_EXTRA_PR_S[heart.rhythm], len(times_s)) * min(1, heart.rr_s**0.5)
        passed = np.flatnonzero(~np.isnan(extra_s))
        return Beats((times_s + extra_s)[passed], labels[passed], times_s, passed)
    if heart.pr_s:
        sinus = labels == "N"
        return Beats(times_s, labels, times_s[sinus], np.where(sinus, np.cumsum(sinus) - 1, -1))
    return Beats(times_s, labels)


def as_times(intervals_s: Signal, rr_s: float) -> Signal:
    """Turn intervals into times. The first beat comes half an interval in."""
    return rr_s / 2 + np.concatenate([[0], np.cumsum(intervals_s)])


def breath(times_s: Signal, heart: Heart) -> Signal:
    """Return the state of the lungs: 1 when breathing in, and -1 when breathing out."""
    return np.cos(2 * np.pi * heart.breathing_hz * times_s)


def _sinus_intervals_s(duration_s: float, rr_s: float, heart: Heart) -> Signal:
    rng = np.random.default_rng(heart.seed)
    count = int(duration_s / (rr_s * (1 - heart.variability))) + 3
    quiet = np.sin(2 * np.pi * (heart.breathing_hz * rr_s * np.arange(count) + rng.random()))
    if heart.breathing_depth:
        quiet[:] = 0  # `_breathe` takes its place
    return rr_s * (1 + heart.variability * (0.7 * quiet + 0.3 * rng.uniform(-1, 1, count)))


def _breathe(unmodulated_s: Signal, heart: Heart) -> Signal:
    """Add respiratory sinus arrhythmia to the beat times.

    The sinus node's clock runs at 1 + depth * breath. A beat comes when it shows `unmodulated_s`.
    """
    if not heart.breathing_depth:
        return unmodulated_s
    turn = 2 * np.pi * heart.breathing_hz
    times_s = unmodulated_s
    for _ in range(12):  # each round shrinks the error by the depth, which is 0.3 at most
        times_s = unmodulated_s - heart.breathing_depth * np.sin(turn * times_s) / turn
    return times_s


def _fibrillating_intervals_s(duration_s: float, heart: Heart) -> Signal:
    """After each beat the AV node lets nothing through for a time. Then its chance of letting an
    impulse through rises steadily, which makes the wait a Rayleigh variable, new for each beat.
    """
    shortest_s = min(_SHORTEST_REFRACTORY_S, _MOST_REFRACTORY * heart.rr_s)
    refractory_s = max(_REFRACTORY * heart.rr_s, shortest_s)
    count = int(duration_s / refractory_s) + 3
    waits = np.random.default_rng(heart.seed).rayleigh(np.sqrt(2 / np.pi), count)  # mean of 1
    return refractory_s + (heart.rr_s - refractory_s) * waits


def _dissociated(duration_s: float, heart: Heart) -> Beats:
    """The AV junction or a pacemaker drives the ventricles steadily, and the P waves march on."""
    times_s = as_times(np.full(int(duration_s / heart.rr_s) + 3, heart.rr_s), heart.rr_s)
    p_per_beat = max(1, round(heart.rr_s / _RESTING_PP_S - _OUT_OF_STEP)) + _OUT_OF_STEP
    pp_s = heart.rr_s / p_per_beat
    atrial_s = _breathe(as_times(_sinus_intervals_s(duration_s, pp_s, heart), pp_s), heart)
    labels = np.full(len(times_s), "/" if heart.rhythm == "paced" else "j")
    return Beats(times_s, labels, atrial_s, np.full(len(times_s), -1))


def corner_times(
    qrs_s: Signal, rr_s: float, shortest_rr_s: float, *, has_p: bool, blocked: bool
) -> Signal:
    """Return the times from R of one beat's corners: three for P, `qrs_s`, and three for T."""
    stretch = min(rr_s, _LONGEST_RR_THAT_STRETCHES_S)
    pr_s = _PR_AT_60_BPM_S * stretch**0.25 * has_p
    qt_s = _QT_AT_60_BPM_S * stretch**0.5  # Bazett's square-root law
    if blocked:
        qt_s += np.ptp(qrs_s) - _NARROW_QRS_S  # what is stirred late recovers late
    squeeze = min(1, 0.98 * shortest_rr_s / (pr_s + qt_s))  # T must end before the next P starts
    pr_s, qt_s = pr_s * squeeze, qt_s * squeeze

    p_s = qrs_s[0] - pr_s * np.array([1, 0.69, 0.38])
    st_t_s = max(qrs_s[0] + qt_s - qrs_s[-1], 0.02)
    t_s = qrs_s[-1] + st_t_s * np.array([0.3, 0.7, 1])  # T rises more slowly than it falls
    return np.concatenate([p_s, qrs_s, t_s])


def with_pr(p_s: Signal, qrs_on_s: float, pr_s: float) -> Signal:
    """Move the three corners of a P wave to start `pr_s` before the QRS complex, and to fit."""
    width_s = p_s[-1] - p_s[0]
    return qrs_on_s - pr_s + (p_s - p_s[0]) * min(1, 0.9 * pr_s / width_s)
