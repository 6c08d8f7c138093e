"""Sliding beats into line. A detector may mark R in one beat and S in the next."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ecgteach._inputs import Positions, Signal
from ecgteach.beats.comparison import likeness


def align(windows: np.ndarray, template: np.ndarray) -> tuple[Positions, Signal]:
    """Return the shift, in samples, at which each beat is most like the template, and how like.

    `windows` has the shape (beats, samples, leads), and is longer than the template by the largest
    shift at each end. `template` is (samples, leads), or has one such for each beat. The level of
    each lead does not count.
    """
    length, leads = template.shape[-2:]
    template = template - template.mean(axis=-2, keepdims=True)
    slid = sliding_window_view(windows, length, axis=1).swapaxes(2, 3)  # beat, shift, sample, lead
    fits = np.empty(slid.shape[:2])
    for shift in range(slid.shape[1]):
        part = slid[:, shift] - slid[:, shift].mean(axis=1, keepdims=True)
        fits[:, shift] = likeness(
            part.reshape(-1, length * leads), template.reshape(-1, length * leads)
        )
    return fits.argmax(axis=1) - slid.shape[1] // 2, fits.max(axis=1)
