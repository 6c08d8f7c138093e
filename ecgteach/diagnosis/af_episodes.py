"""The pattern of atrial fibrillation: RR intervals without order, and no P wave that repeats.

Timing alone (`af_probability`) needs a minute to be sure. With the P wave, ten seconds will do.
"""

import numpy as np
from scipy import ndimage
from scipy.special import expit, logit

from ecgteach._gaps import Mask
from ecgteach._inputs import Positions, Signal
from ecgteach.beats.comparison import likeness
from ecgteach.diagnosis import fibrillation
from ecgteach.diagnosis.episodes import EPISODE_S, spans_in_words, spans_where
from ecgteach.diagnosis.finding import Finding, judged, not_judged
from ecgteach.diagnosis.rr_series import TOO_FEW, Rhythm, without_ventricular
from ecgteach.limits import LIMITS

# A logistic regression on the two columns of `evidence`, from `python -m benchmarks.findings fit`.
INTERCEPT, TIMING_WEIGHT, P_WAVE_WEIGHT = 1.74, 0.48, -8.63
MOST_TIMING_LOG_ODDS = 8  # so that a clear P wave can always outvote the timing

_BEFORE_QRS_S = np.arange(0.03, 0.29, 0.01)  # where a P wave lies
_QRS_WITHIN_S, _STEEP = 0.16, 0.25  # before its apex; and this share of its steepest slope
_SLOPE_S, _SMOOTH_S = 0.03, 0.01  # a slope is blind to wander
_NEIGHBOURS = 3
_BEATS = 41  # over which the likeness is averaged
_MOST_LEADS = 12


def p_likeness(x: np.ndarray, fs: float, r: Positions, usual: Mask) -> Signal:
    """Return, around each beat, how well the stretch before the QRS repeats: 1 for a clear P wave.

    `x` is (samples, leads). Only the `usual` beats count, since a ventricular one has no P wave.
    """
    lag, smooth = round(_SLOPE_S * fs), max(1, round(_SMOOTH_S * fs))
    chosen = np.flatnonzero(usual & (r > (_QRS_WITHIN_S + _BEFORE_QRS_S[-1]) * fs + lag + smooth))
    if len(chosen) <= _NEIGHBOURS:
        return np.full(len(r), np.nan)
    offsets = -np.round(_BEFORE_QRS_S * fs).astype(int) - _onset_to_apex(x, fs, r[chosen], smooth)
    alike = np.concatenate(
        [
            _likeness_to_neighbours(x[:, :_MOST_LEADS], r[some, np.newaxis] + offsets, lag, smooth)
            for some in np.array_split(chosen, 1 + len(chosen) // 2000)
        ]
    )
    if len(alike) <= _BEATS:
        return np.full(len(r), alike.mean())
    return np.interp(np.arange(len(r)), chosen, ndimage.uniform_filter1d(alike, _BEATS))


def _onset_to_apex(x: np.ndarray, fs: float, r: Positions, step: int) -> int:
    """Return by how many samples the usual complex precedes its apex, which may be a late S."""
    before = np.arange(-round(_QRS_WITHIN_S * fs), 1)
    beats = x[r[:: 1 + len(r) // _BEATS, np.newaxis] + before, :_MOST_LEADS]
    slope = np.linalg.norm(
        np.median(np.nan_to_num(beats[:, step:] - beats[:, :-step]), axis=0), axis=1
    )
    return int(-before[np.argmax(slope >= _STEEP * slope.max())])


def _likeness_to_neighbours(x: np.ndarray, where: Positions, lag: int, smooth: int) -> Signal:
    """Return each beat's mean likeness to its neighbours, at the samples in its row of `where`."""
    slopes = np.nan_to_num(
        np.sum([x[where - k] - x[where - k - lag] for k in range(smooth)], axis=0)
    )
    slopes -= slopes.mean(axis=1, keepdims=True)
    # Each lead has the same vote, and each beat the same size.
    slopes /= np.median(np.linalg.norm(slopes, axis=1), axis=0) + 1e-12
    shapes = slopes.reshape(len(slopes), -1)
    shapes /= np.linalg.norm(shapes, axis=1, keepdims=True) + 1e-12
    return np.mean(
        [likeness(shapes, np.roll(shapes, k + 1, 0)) for k in range(_NEIGHBOURS)], axis=0
    )


def evidence(x: np.ndarray, fs: float, r: Positions, rr_s: Signal, ventricular: Mask) -> Signal:
    """Return two columns for each beat: the log-odds from timing, and `p_likeness`."""
    timing = fibrillation.log_odds(without_ventricular(rr_s, ventricular))
    return np.column_stack(
        [
            timing.clip(-MOST_TIMING_LOG_ODDS, MOST_TIMING_LOG_ODDS),
            p_likeness(x, fs, r, ~ventricular),
        ]
    )


def fibrillating(columns: Signal, times_s: Signal) -> Mask:
    """Tell which beats lie in an episode. A strip too short to hold one is judged whole."""
    log_odds = INTERCEPT + columns @ [TIMING_WEIGHT, P_WAVE_WEIGHT]
    least = logit(LIMITS["af"].value)
    known = ~np.isnan(log_odds)
    if not known.any():
        return known
    if np.ptp(times_s) < 2.5 * EPISODE_S:
        return np.full(len(times_s), log_odds[known].mean() > least)
    inside = np.zeros(len(times_s), dtype=bool)
    for start, stop in np.searchsorted(times_s, spans_where(log_odds > least, times_s)):
        inside[start : stop + 1] = True
    return inside


def af(rhythm: Rhythm, columns: Signal) -> Finding:
    """Report the episodes that `fibrillating` found, with the two pieces of evidence."""
    limit = f"a chance over {LIMITS['af'].value:g} from the RR intervals and the P wave together"
    known = ~np.isnan(columns).any(axis=1)
    if not known.any() or rhythm.fibrillating is None:
        return not_judged("af", TOO_FEW, limit)
    present = rhythm.fibrillating.any()
    timing, p_wave = columns[known & rhythm.fibrillating if present else known].mean(axis=0)
    values = {"timing": float(expit(timing)), "P likeness": float(p_wave)}
    said = (
        f"The RR intervals alone give a chance of {values['timing']:.2f}. The stretch before the "
        f"QRS repeats with a likeness of {p_wave:z.2f}, where a clear P wave gives nearly 1."
    )
    spans_s = spans_where(rhythm.fibrillating, rhythm.times_s, shortest_s=0)
    said = f"{spans_in_words(spans_s)} {said}" if present else said
    return judged("af", present, said, limit, spans_s, values=values)
