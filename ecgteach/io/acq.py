"""BIOPAC's .acq files, from AcqKnowledge and the Student Lab. Markers and journal are not used."""

from functools import partial
from math import lcm
from pathlib import Path
from typing import Any

import numpy as np

from ecgteach._inputs import Signal
from ecgteach.io.choices import Choices
from ecgteach.io.damage import GuardedFile, Unpacking, refusing_damage
from ecgteach.io.limits import check_values
from ecgteach.io.traces import Trace, record_of
from ecgteach.record import Record

# bioread follows the counts in a header, however wrong. A real file has a few reads a marker.
_MOST_HEADER_READS = 30_000
_LONGEST_PATTERN = 10_000_000  # bioread tabulates the order in which the channels take turns


def read_acq(path: Path, choices: Choices) -> Record:
    """Read the ECG channels, each of which has a rate of its own."""
    from bioread.reader import Reader

    with refusing_damage(path, "BIOPAC", "bioread"):
        with GuardedFile(path, _MOST_HEADER_READS) as file:
            reader = Reader.read_headers(file)
        traces = [
            Trace(one.name, one.units, one.samples_per_second, partial(_samples, path, reader, n))
            for n, one in enumerate(reader.datafile.channels)
        ]
        return record_of(traces, path, choices)


def _samples(path: Path, reader: Any, number: int) -> Signal:
    from bioread.data_reader import read_uncompressed

    channels = reader.datafile.channels
    channel = channels[number]
    check_values(channel.point_count, path.name)
    with path.open("rb") as file:
        if reader.is_compressed:  # bioread would unpack it whole, however large
            file.seek(reader.channel_compression_headers[number].compressed_data_offset)
            packed = Unpacking(file)
            content = packed.read(channel.data_length)
            packed.expect_end()
            channel.raw_data = np.frombuffer(content, channel.dtype, channel.point_count)
        else:
            dividers = [one.frequency_divider for one in channels]
            if (
                min(*dividers, *(one.point_count + 1 for one in channels)) < 1
                or lcm(*dividers) * len(channels) > _LONGEST_PATTERN
                or reader.data_start_offset + reader.data_length > path.stat().st_size
            ):
                raise ValueError
            file.seek(reader.data_start_offset)
            read_uncompressed(file, channels, [number])
    values = np.asarray(channel.data, dtype=float)
    channel.free_data()
    return values
