"""A long recording in overlapping blocks, so that the memory needed does not grow with it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ecgteach._inputs import Positions
from ecgteach.peaks.bands import decimation
from ecgteach.peaks.chain import REFRACTORY_S
from ecgteach.peaks.stages import Stage

LONGEST_S = 1900  # a little over half an hour, so that an MIT-BIH record is one block
MOST_SAMPLES = 1_000_000  # of one lead, as recorded
MOST_LEAD_SECONDS = 7200  # of all leads together; they are kept at the working rate
SHORTEST_S = 120
OVERLAP_S = 40  # on either side: more than the running levels look


@dataclass(frozen=True)
class Block:
    """The samples that are `read`, and those among them that the block answers for."""

    read: slice
    start: int
    stop: int


def split(x: np.ndarray, fs: float) -> Iterator[Block]:
    """Yield equal blocks of (samples, leads), each starting on a sample of the working rate."""
    length, leads = x.shape
    block_s = max(SHORTEST_S, min(LONGEST_S, MOST_SAMPLES / fs, MOST_LEAD_SECONDS / leads))
    count, step = int(np.ceil(length / (block_s * fs))), decimation(fs)
    starts = [index * length // count // step * step for index in range(count)]
    overlap = round(OVERLAP_S * fs / step) * step
    for start, stop in zip(starts, [*starts[1:], length], strict=True):
        yield Block(slice(max(0, start - overlap), stop + overlap), start, stop)


def join_peaks(found: Iterable[tuple[Block, Positions]], fs: float) -> Positions:
    """Put the blocks' peaks end to end. A beat on a border counts once, wherever each put it."""
    margin = REFRACTORY_S * fs / 2
    parts, last = [], -np.inf
    for block, peaks in found:
        r = block.read.start + peaks
        r = r[(r >= block.start - margin) & (r > last + margin) & (r < block.stop)]
        parts.append(r)
        last = r[-1] if len(r) else last
    return np.concatenate(parts)


def join_stage(blocks: Sequence[Block], parts: Sequence[Stage], fs: float) -> Stage:
    """Put the blocks' parts of one stage end to end."""
    if len(parts) == 1:
        return parts[0]
    values, times_s = [], []
    for block, part in zip(blocks, parts, strict=True):
        samples = block.read.start + part.times_s * fs + 0.25  # clear of rounding at the borders
        own = (samples >= block.start) & (samples < block.stop)
        values.append(part.values[own])
        if part.at_s is not None:
            times_s.append(block.read.start / fs + part.at_s[own])
    at_s = np.concatenate(times_s) if times_s else None
    return replace(parts[0], values=np.concatenate(values), at_s=at_s)
