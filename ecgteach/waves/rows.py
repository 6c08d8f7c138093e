"""Working on all beats at once: one row of samples for each beat, and one column for each instant.

A search covers other columns in each row, so `start` and `stop` hold one value for each row.
"""

import numpy as np

from ecgteach._gaps import Mask
from ecgteach._inputs import Positions, Signal


def cut(x: Signal, start: Positions, length: int) -> Signal:
    """Return `length` samples from each start. Beyond the ends, the end sample repeats."""
    return x.take(start[:, np.newaxis] + np.arange(length), mode="clip")


def between(start: Positions, stop: Positions, length: int) -> Mask:
    """Return True in the columns from `start` up to, but without, `stop`."""
    columns = np.arange(length)
    return (columns >= start[:, np.newaxis]) & (columns < stop[:, np.newaxis])


def at(rows: np.ndarray, columns: Positions) -> np.ndarray:
    """Return from each row its own column, or its own columns. Beyond an end, the end serves."""
    row = np.arange(len(rows)).reshape(-1, *[1] * (columns.ndim - 1))
    return rows.take(row * rows.shape[1] + np.clip(columns, 0, rows.shape[1] - 1))


def walk(rows: Signal, start: Positions, stop: Positions, step: int) -> tuple[Signal, Mask]:
    """Return the samples met from `start`, forwards (+1) or backwards (-1), and which lie before
    `stop` is reached."""
    count = (stop - start) * step
    steps = np.arange(max(1, count.max()))
    return at(rows, start[:, np.newaxis] + step * steps), steps < count[:, np.newaxis]


def argmax(rows: Signal, where: Mask) -> Positions:
    """Return the column of the largest chosen value in each row, or 0 if none is chosen."""
    return np.where(where, rows, -np.inf).argmax(axis=1)


def median(values: Signal, where: Mask) -> Signal:
    """Return the median of the chosen values along the last axis, or 0 if none is chosen."""
    ordered = np.sort(np.where(where, values, np.inf))  # many times quicker than np.nanmedian
    count = where.sum(axis=-1, keepdims=True)
    low, high = (np.take_along_axis(ordered, n // 2, axis=-1) for n in (count - 1, count))
    return np.where(count > 0, (low + high) / 2, 0)[..., 0]


def sums(rows: Signal, start: Positions, stop: Positions) -> Signal:
    """Return the sum of each stretch. `start` and `stop` have the shape (rows, stretches)."""
    return _reduce(np.add, rows, start, stop)


def maxima(rows: Signal, start: Positions, stop: Positions) -> Signal:
    """Return the largest value of each stretch, as `sums` does their sum."""
    return _reduce(np.maximum, rows, start, stop)


def _reduce(how: np.ufunc, rows: Signal, start: Positions, stop: Positions) -> Signal:
    length = rows.shape[1]
    edges = np.stack([start, stop], axis=-1).clip(0, length)
    edges += length * np.arange(len(rows))[:, np.newaxis, np.newaxis]
    # reduceat works from each edge to the next, so every second result lies between two stretches.
    found = how.reduceat(np.append(rows, 0), edges.ravel())[::2]
    return np.where(stop > start, found.reshape(start.shape), 0)
