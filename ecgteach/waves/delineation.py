"""Delineation: finding where each wave of each beat begins, peaks and ends."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ecgteach._inputs import Signal, as_leads, as_number, as_rate, as_signal, one_of
from ecgteach.waves import papers, wavelet
from ecgteach.waves.marks import R, as_beats, to_table, unmarked

_PAPERS = {"windows": papers.windows, "bands": papers.bands}
METHODS = ("wavelet", *_PAPERS)
_SLOWEST_RATE_HZ = 50  # below this, a whole Q wave falls between two samples


def delineate(
    x: ArrayLike, fs: float, r: ArrayLike, *, method: str = "wavelet", cleaned: bool = False
) -> pd.DataFrame:
    """Mark the waves of each beat in one lead, raw or cleaned (lesson 08).

    Parameters
    ----------
    x : array
        One lead, in any unit, with NaN for a missing sample.
    fs : float
        The sampling rate, in Hz: 50 or more.
    r : array of int
        The sample position of each beat, as `peaks.detect` gives them.
    method : str
        "wavelet" follows the idea of Martínez et al. (2004), doi:10.1109/TBME.2003.821031.
        "windows" (the unattributed study of infarction) and "bands" (Yadu and Verma) are as
        published. Only the default keeps its marks in order and leaves out a wave that is absent.
        The default averages each beat with up to 16 like neighbours, so its intervals change
        smoothly. It is not meant for studying their change from one beat to the next.
    cleaned : bool
        True if `x` is already free of hum and wander, as from `filters.clean`. The default method
        then skips its own cleaning.

    Returns
    -------
    DataFrame
        One row for each beat, with the sample positions
        p_on p p_off qrs_on q r s qrs_off t_on t t_off, or <NA>. `qrs_off` is the J point.
        The column `r` repeats the argument. Where a complex points down, `r` is its deepest point,
        and that dip is not marked again as `q` or `s`; `amplitudes` gives it its clinical name.

    Examples
    --------
    >>> from ecgteach import simulate, waves
    >>> made = simulate.ecg(10, 500)
    >>> marks = waves.delineate(made.lead(), 500, made.beats)
    >>> print((marks.t - marks.r).median() / 500)  # from R to the peak of T, in seconds
    0.256
    """
    x, fs = as_long_lead(x), as_wave_rate(fs)
    r, method = as_beats(r, len(x)), one_of(method, "method", METHODS)
    moves = np.fmax.reduce(x) > np.fmin.reduce(x)  # false if it is flat, or all missing
    if len(r) == 0 or not moves:
        return to_table(unmarked(r))
    if method in _PAPERS:
        marks = _PAPERS[method](as_signal(x), fs, r)
    else:
        marks = wavelet.delineate(x, fs, r, cleaned)
    for column in marks.round(out=marks).T:
        column[np.isnan(x[np.nan_to_num(column).astype(int)])] = np.nan  # no mark lies in a gap
    marks[:, R] = r
    return to_table(marks)


def as_long_lead(x: ArrayLike) -> Signal:
    """Check one lead as `as_signal` does, but make no copy of an array: a day of ECG is large."""
    return as_leads(x)[:, 0] if type(x) is np.ndarray and x.ndim == 1 else as_signal(x)


def as_wave_rate(fs: object) -> float:
    """Return a sampling rate at which the waves can be told apart."""
    return as_number(as_rate(fs), "To show waves, the sampling rate fs, in Hz,", _SLOWEST_RATE_HZ)
