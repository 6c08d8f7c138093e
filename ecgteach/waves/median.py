"""The median beat: one typical beat in every lead, with far less noise than any single one."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ecgteach._gaps import Mask
from ecgteach._inputs import Positions, Signal
from ecgteach.beats.comparison import likeness
from ecgteach.errors import EcgError
from ecgteach.record import Record
from ecgteach.waves import shared
from ecgteach.waves.delineation import as_wave_rate
from ecgteach.waves.levelling import blocks, level_before, steady
from ecgteach.waves.marks import MARKS, P_WAVE, QRS_OFF, QRS_ON, as_beats
from ecgteach.waves.wavelet import delineate

_FEWEST_BEATS = 3  # the least of which a median can outvote one
_MOST_BEATS = 400  # cuts the noise 16-fold; a longer record gives beats spread evenly over it
_BEFORE_S, _AFTER_S = 0.45, 0.75  # holds a long PR and a long QT
_QRS_HALF_S = 0.08
_LARGEST_SHIFT_S = 0.05  # a detector may pick R in one beat and S in the next
_SAME_SHAPE = 0.85  # of `likeness`; 1 is identical
_PREMATURE = 0.8  # of the usual RR interval
_MEDIAN_ERROR = 1.2533  # a median's standard error, over a mean's: the square root of pi / 2
_MAD_TO_SD = 1.4826
_CLEAR_P = 6  # standard errors; a P wave below that counts only if single beats show it too
_P_SEARCH_S = 30  # of the recording, in which to ask them


@dataclass(frozen=True, eq=False)
class MedianBeat:
    """The typical beat of a recording.

    Attributes
    ----------
    signal : array of shape (samples, leads)
        Each lead is zero just before the QRS onset. A lead with no signal is NaN.
    marks : dict
        The position in `signal` of each of `waves.MARKS`, or None. Onsets and offsets hold for all
        leads together; "qrs_off" is the J point. The peaks are those of the record's best lead.
    beats : array
        The R peaks of the beats that went in.
    noise : array
        The standard error of `signal` in each lead, in its unit.
    rr_s : float
        The mean RR interval, without those across a gap. NaN if there is none.
    calibrated : bool
        True when `signal` is in mV.
    """

    signal: Signal = field(repr=False)
    fs: float
    leads: list[str]
    marks: dict[str, int | None]
    beats: Positions = field(repr=False)
    noise: Signal = field(repr=False)
    rr_s: float
    calibrated: bool = True

    def lead(self, name: str | None = None) -> Signal:
        """Return a copy of one lead, named as for `Record.lead`."""
        return Record(self.signal, self.fs, self.leads).lead(name)


def median_beat(record: Record, r: ArrayLike) -> MedianBeat:
    """Line up the beats of the commonest shape, and take their median at each sample (lesson 08).

    Hum and wander are removed first, so pass the record as it is. Beats of another shape, early
    beats, and beats that touch a gap or an end are left out. Of a long record, 400 beats are used.
    """
    if not isinstance(record, Record):
        raise EcgError("median_beat takes a Record. For an array, use ecgteach.Record(x, fs).")
    fs, r = as_wave_rate(record.fs), as_beats(r, len(record.signal))
    _require_beats(len(r), "were given")
    best = record.lead()
    rr_s = rr_intervals_s(best, fs, r)
    cycle = np.median(r[2:] - r[:-2]) / 2  # over two beats, in case every other one is early
    shift, before, after = (round(t * fs) for t in (_LARGEST_SHIFT_S, _BEFORE_S, _AFTER_S))

    chosen = np.flatnonzero((r >= before + shift) & (r + after + shift < len(best)))
    on_time = chosen[~(rr_s[chosen] < _PREMATURE * cycle / fs)]
    chosen = on_time if len(on_time) >= _FEWEST_BEATS else chosen
    chosen = chosen[~np.isnan(best[r[chosen]])]
    _require_beats(len(chosen), "lie clear of the gaps and the ends")
    chosen = r[chosen[np.linspace(0, len(chosen) - 1, min(len(chosen), _MOST_BEATS)).astype(int)]]

    stack = _cut_out(record, r, chosen, np.arange(-before - shift, after + shift + 1))
    stack, kept = _commonest_shape(stack, fs, before + shift, shift)
    _require_beats(len(stack), "share one shape")
    median, noise = _median_and_error(stack, slice(before - round(_QRS_HALF_S * fs), None))

    mean_rr_s = float(np.nanmean(rr_s)) if np.isfinite(rr_s).any() else np.nan
    main = record.leads.index(record.lead_name())
    marks = shared.mark(median, fs, before, cycle, noise, main)
    if np.isnan(marks[[QRS_ON, QRS_OFF]]).any():
        raise EcgError(
            "The median of these beats shows no QRS complex. "
            "Check that r marks the beats of this record, or choose a cleaner stretch."
        )
    # Each beat on its own zero first, so that what is left of the wander does not count as noise.
    onset = int(marks[QRS_ON])
    stack -= level_before(stack.swapaxes(0, 1), fs, onset)[:, np.newaxis]
    if not (_p_stands_out(stack, marks) or _has_p_waves(record, r, chosen[kept])):
        marks[P_WAVE] = np.nan
    median, noise = _median_and_error(stack, slice(onset, int(np.nanmax(marks)) + 1))
    return MedianBeat(
        median - level_before(median, fs, onset),
        fs,
        list(record.leads),
        {name: None if np.isnan(at) else int(at) for name, at in zip(MARKS, marks, strict=True)},
        chosen[kept],
        noise,
        mean_rr_s,
        record.calibrated,
    )


def rr_intervals_s(x: Signal, fs: float, r: Signal | Positions) -> Signal:
    """Return the time since the previous beat: NaN for the first, and across a gap in `x`."""
    gaps_so_far = np.searchsorted(np.flatnonzero(np.isnan(x)), r)
    rr_s = np.diff(r, prepend=np.nan) / fs
    return np.where(np.diff(gaps_so_far, prepend=0) == 0, rr_s, np.nan)


def _require_beats(count: int, which: str) -> None:
    if count < _FEWEST_BEATS:
        raise EcgError(
            f"A median beat needs at least {_FEWEST_BEATS} beats, and only {count} {which}. "
            "Pass a longer or a cleaner stretch."
        )


def _cut_out(record: Record, r: Positions, chosen: Positions, offsets: Positions) -> Signal:
    """Return the chosen beats as (beats, samples, leads). A broken or flat one is NaN."""
    where = chosen[:, np.newaxis] + offsets
    stack = np.full((*where.shape, len(record.leads)), np.nan)
    for start, stop, own in blocks(chosen, record.fs):
        near, inside = r[(r >= start) & (r < stop)], where[own] - start
        for lead, x in enumerate(record.signal[start:stop].T):
            sound = np.ptp(x[inside], axis=1, keepdims=True) > 0
            stack[own, :, lead] = np.where(sound, steady(x, record.fs, near)[inside], np.nan)
    return stack


def _commonest_shape(stack: Signal, fs: float, apex: int, shift: int) -> tuple[Signal, Mask]:
    """Return the beats that resemble the most typical one, slid into line, and which they are."""
    half = round(_QRS_HALF_S * fs)

    def complexes(by: int) -> Signal:
        part = stack[:, apex + by - half : apex + by + half + 1]
        return np.nan_to_num(part - part.mean(axis=1, keepdims=True))

    # Each lead has the same vote, so that one loud with artefacts cannot outvote the others.
    sizes = np.quantile(np.ptp(complexes(0), axis=1), 0.75, axis=0)
    weights = np.divide(1, sizes, out=np.zeros_like(sizes), where=sizes > 0)
    shapes = (complexes(0) * weights).reshape(len(stack), -1)
    alike = likeness(shapes[:, np.newaxis], shapes)
    typical = np.argmax((alike > _SAME_SHAPE).sum(axis=1) + alike.mean(axis=1))
    friends = alike[typical] >= min(_SAME_SHAPE, alike[typical, typical])
    template = np.median(shapes[friends], axis=0, keepdims=True)

    shifts = range(-shift, shift + 1)
    slid = ((complexes(by) * weights).reshape(shapes.shape) for by in shifts)
    fits = np.column_stack([likeness(each, template) for each in slid])
    kept = fits.max(axis=1) > _SAME_SHAPE
    where = fits.argmax(axis=1)[kept, np.newaxis] + np.arange(stack.shape[1] - 2 * shift)
    return stack[np.flatnonzero(kept)[:, np.newaxis], where], kept


def _median_and_error(stack: Signal, measured: slice) -> tuple[Signal, Signal]:
    """Return each lead's median beat, and its standard error over the `measured` samples."""
    median, error = np.full(stack.shape[1:], np.nan), np.full(stack.shape[2], np.nan)
    for lead in range(stack.shape[2]):
        beats = stack[~np.isnan(stack[:, 0, lead]), :, lead]
        if len(beats) >= _FEWEST_BEATS:
            median[:, lead] = np.median(beats, axis=0)
            spread = _MAD_TO_SD * np.median(np.abs(beats - median[:, lead])[:, measured])
            error[lead] = _MEDIAN_ERROR * spread / np.sqrt(len(beats) - 1)
    return median, error


def _p_stands_out(stack: Signal, marks: Signal) -> bool:
    """The median of a few beats of atrial fibrillation keeps a ripple, but one within its error."""
    if np.isnan(marks[P_WAVE]).any():
        return False
    onset, peak, offset = marks[P_WAVE].astype(int)
    median, error = _median_and_error(stack, slice(onset, offset + 1))
    ends = median[[onset, offset]]
    height = np.maximum(median[peak] - ends.max(axis=0), ends.min(axis=0) - median[peak])
    return bool(np.any(height > _CLEAR_P * error))


def _has_p_waves(record: Record, r: Positions, used: Positions) -> bool:
    """Do most single beats have a P wave, in the best lead or in one of the first others?"""
    half = round(_P_SEARCH_S * record.fs / 2)
    middle = used[len(used) // 2]
    start, stop = max(0, middle - half), middle + half
    near = r[(r >= start) & (r < stop)]
    leads = sorted(record.leads, key=lambda lead: lead != record.lead_name())
    for lead in leads[:3]:
        x = record.signal[start:stop, record.leads.index(lead)]
        if np.isfinite(delineate(x, record.fs, near - start)[:, P_WAVE]).mean() >= 0.5:
            return True
    return False
