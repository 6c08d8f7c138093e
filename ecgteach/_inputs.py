"""The checks that every public function makes on its arguments."""

from collections.abc import Collection
from math import inf, isfinite
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ecgteach.errors import EcgError

Signal = NDArray[np.float64]
Positions = NDArray[np.int64]

_BLOCK = 2**16  # samples that are checked at a time
_SHORTEST_MASK = 10  # so many zeros and ones are a flag for each sample, and not beats
_LAST_POSITION = 2**53  # beyond this a float skips whole numbers
_SLOWEST_RATE_HZ = 20  # a lower "rate" is a mistake, such as a sampling interval in ms


def as_samples(x: ArrayLike, name: str = "The signal") -> Signal:
    """Return `x` as an array of floats, of any shape. NaN is allowed: it marks a gap."""
    if hasattr(x, "leads"):
        raise EcgError(f"{name} is a whole Record. Pass one lead of it: record.lead().")
    try:
        if np.iscomplexobj(x):
            raise TypeError
        masked = isinstance(x, np.ma.MaskedArray)
        samples = np.ma.filled(np.ma.asarray(x, float), np.nan) if masked else np.asarray(x, float)
    except (TypeError, ValueError):
        raise EcgError(
            f"{name} holds something other than real numbers. Pass an array of samples."
        ) from None
    if samples.ndim == 0 or samples.size == 0:
        raise EcgError(f"{name} is empty, or a single number. Pass an array of samples.")
    if _holds_infinity(samples):
        raise EcgError(f"{name} holds an infinite value. Mark missing samples with NaN instead.")
    return samples


def _holds_infinity(samples: Signal) -> bool:
    """Look block by block, because a mask of a whole day's samples would take much memory."""
    rows = max(1, _BLOCK * len(samples) // samples.size)
    if rows == 1 and samples.ndim > 1:
        return any(map(_holds_infinity, samples))
    return any(np.isinf(samples[at : at + rows]).any() for at in range(0, len(samples), rows))


def as_signal(x: ArrayLike, name: str = "The signal") -> Signal:
    """Return one lead as a 1-D array. A row, a column, a list and a Series all serve."""
    samples = as_samples(x, name)
    if samples.size != max(samples.shape):
        raise EcgError(
            f"{name} has shape {samples.shape}, which is more than one lead. "
            "Pass one lead at a time, such as record.lead('II') or array[:, 0]."
        )
    return samples.reshape(-1)


def as_leads(x: ArrayLike) -> np.ndarray:
    """Return one lead or several as (samples, leads). Single precision stays so, to save memory."""
    single = type(x) is np.ndarray and x.dtype == np.float32 and x.size > 1
    samples = x if single and not _holds_infinity(x) else as_samples(x)  # type: ignore[arg-type]
    samples = np.asarray(samples)
    if samples.size == max(samples.shape):
        return samples.reshape(-1, 1)
    if samples.ndim > 2 or samples.shape[1] > len(samples):
        raise EcgError(f"The signal has shape {samples.shape}. Pass one lead, or (samples, leads).")
    return samples


def as_number(value: object, name: str, low: float = -inf, high: float = inf) -> float:
    """Return a finite number from `low` to `high`, both included."""
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()  # as scipy.io.loadmat and np.load hand over a single number
    if not isinstance(value, Real) or isinstance(value, bool) or not isfinite(value):
        raise EcgError(f"{name} must be a finite number, not {value!r}.")
    number = float(value)
    if not low <= number <= high:
        allowed = f"{low:g} or more" if high == inf else f"from {low:g} to {high:g}"
        looks_allowed = low <= float(f"{number:g}") <= high  # as 49.9999999 looks like 50
        raise EcgError(f"{name} must be {allowed}, not {number:{'' if looks_allowed else 'g'}}.")
    return number


def as_positive(value: object, name: str) -> float:
    """Return a finite number above zero."""
    number = as_number(value, name)
    if number <= 0:
        raise EcgError(f"{name} must be above zero, not {number:g}.")
    return number


def as_count(value: object, name: str, low: int = 1, high: float = inf) -> int:
    """Return a whole number from `low` to `high`."""
    number = as_number(value, name, low, high)
    if not number.is_integer():
        raise EcgError(f"{name} must be a whole number, not {number:g}.")
    return int(number)


def as_rate(fs: object) -> float:
    """Return the sampling rate in Hz. It is never rounded, and there is no default."""
    if fs is None:
        raise EcgError("The sampling rate fs is missing. Pass it in Hz, such as fs=record.fs.")
    return as_positive(fs, "The sampling rate fs, in Hz,")


def require_ecg_rate(fs: float) -> None:
    """Refuse a rate at which no ECG could have been recorded."""
    as_number(fs, "To hold an ECG, the sampling rate fs, in Hz,", low=_SLOWEST_RATE_HZ)


def as_frequency(value: object, name: str, fs: float) -> float:
    """Return a frequency in Hz that a signal sampled at `fs` can hold."""
    frequency_hz = as_positive(value, name)
    if frequency_hz >= fs / 2:
        raise EcgError(
            f"{name} is {frequency_hz:g} Hz, but at {fs:g} samples a second the Nyquist "
            f"frequency is {fs / 2:g} Hz. Choose a frequency below that, or a faster recording."
        )
    return frequency_hz


def as_positions(values: ArrayLike, name: str, length: float = inf) -> Positions:
    """Return sample positions, such as those of beats, inside a signal of `length` samples."""
    if values is None:
        raise EcgError(
            f"{name} is None. Pass sample positions; not every record has reference beats."
        )
    try:
        array = np.atleast_1d(values)
    except ValueError:  # ragged, as when a function's several results are passed as one
        raise EcgError(f"{name} holds several things. Pass the sample positions alone.") from None
    if array.size == 0:
        return np.array([], dtype=np.int64)
    positions = as_signal(array, name)
    if np.isnan(positions).any():
        raise EcgError(f"{name} has missing values. Leave them out, and pass whole sample numbers.")
    only_0_and_1 = (
        positions.min() >= 0 and positions.max() <= 1 and len(positions) >= _SHORTEST_MASK
    )
    if only_0_and_1 or array.dtype == bool:
        raise EcgError(
            f"{name} is a mask of True and False, or of 1 and 0. "
            "Pass the sample positions where it is true: np.flatnonzero(mask)."
        )
    if np.any(positions != np.round(positions)):
        raise EcgError(f"{name} must be whole sample numbers. Multiply seconds by fs, and round.")
    if positions.min() < 0 or positions.max() >= min(length, _LAST_POSITION):
        raise EcgError(f"{name} must lie inside the signal. Count samples from its start, from 0.")
    return positions.astype(np.int64)


def one_of(value: object, name: str, options: Collection[str]) -> str:
    """Return the option that `value` names. Letter case, hyphens and spaces are ignored."""

    def plain(text: str) -> str:
        return text.casefold().replace("-", "").replace("_", "").replace(" ", "")

    for option in options:
        if isinstance(value, str) and plain(value) == plain(option):
            return option
    raise EcgError(f"{name} must be one of {', '.join(options)}; not {value!r}.")


def require_length(x: Signal, needed: int, fs: float, purpose: str) -> None:
    """Refuse a signal of fewer than `needed` samples, and name the length that would do."""
    if len(x) < needed:
        raise EcgError(
            f"{purpose} needs at least {needed} samples ({needed / fs:.3g} s), and this signal "
            f"has {len(x)}. Pass a longer stretch."
        )
