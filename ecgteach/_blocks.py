"""Working through a long recording in blocks, so that memory does not grow with its length."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import ceil

BLOCK_S = 600  # long beside any filter, and a few megabytes a lead


@dataclass(frozen=True)
class Block:
    """`x[wide]` is a block with its margins, and `x[wide][inner]` is `x[own]`."""

    own: slice
    wide: slice
    inner: slice


def blocks(
    length: int, fs: float, margin_s: float = 0, block_s: float = BLOCK_S
) -> Iterator[Block]:
    """Divide `length` samples into equal blocks of at most `block_s`, with margins."""
    count, margin = max(1, ceil(length / (block_s * fs))), round(margin_s * fs)
    for start, stop in pairwise(number * length // count for number in range(count + 1)):
        first, last = max(0, start - margin), min(length, stop + margin)
        yield Block(slice(start, stop), slice(first, last), slice(start - first, stop - first))
