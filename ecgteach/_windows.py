"""Windows that slide along an array."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from ecgteach._inputs import Positions


def around(x: np.ndarray, centres: Positions, reach: int) -> np.ndarray:
    """Return one row of samples for each centre. Beyond the ends, the end sample repeats."""
    offsets = np.arange(-reach, reach + 1)
    if len(x) < len(offsets):
        return x.take(centres[:, np.newaxis] + offsets, mode="clip")
    # Copying whole rows is several times quicker than picking each sample. Then mend the end rows.
    inside = centres.clip(reach, len(x) - reach - 1)
    rows = sliding_window_view(x, len(offsets))[inside - reach]
    at_an_end = np.flatnonzero(inside != centres)
    rows[at_an_end] = x.take(centres[at_an_end, np.newaxis] + offsets, mode="clip")
    return rows


def running_median(values: np.ndarray, length: int) -> np.ndarray:
    """Return the median of the `length` values around each, or of all if there are fewer."""
    return ndimage.median_filter(values, min(length, len(values) | 1), mode="mirror")
