"""How alike two beats are."""

import numpy as np


def likeness(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Return 2 a·b / (a·a + b·b) along the last axis: a correlation that also minds size.

    It is 1 for equal shapes, 0.8 if one is twice the other, about 0 for unrelated ones, and -1 for
    opposites. The other axes broadcast, so `likeness(a[:, np.newaxis], a)` compares all pairs.
    """
    overlap, energy = _dot(a, b), _dot(a, a) + _dot(b, b)
    return 2 * overlap / np.where(energy > 0, energy, 1)


def likeness_of_all_pairs(a: np.ndarray) -> np.ndarray:
    """Return `likeness(a[:, np.newaxis], a)` by a matrix product, which is ten times quicker."""
    energy = _dot(a, a)
    half = np.where(energy > 0, energy, 1) / 2
    return a @ a.T.copy() / (half[:, np.newaxis] + half)


def _dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.einsum("...i,...i->...", a, b)
