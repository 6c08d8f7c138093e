"""Verifying a WFDB record by its own header, where the database's list of checksums is too large.

A header states each signal's length, and the sum of its samples modulo 2¹⁶.
"""

import struct
from pathlib import Path

import numpy as np

from ecgteach.errors import EcgError
from ecgteach.io.wfdb_header import content_lines, read_header

_CHECKSUM_FIELD = 6  # of a signal's line, counted from 0
_MATLAB_INT16 = 30  # the type code of a version 4 .mat file


def is_header(path: Path) -> bool:
    """Tell whether a file is a whole WFDB header. A login page is not, nor half of a header."""
    try:
        read_header(path)
    except EcgError:
        return False
    return path.read_bytes().endswith(b"\n")


def is_signal_of(header_path: Path, path: Path) -> bool:
    """Tell whether a file holds just the 16-bit samples that a header describes."""
    header, content = read_header(header_path), path.read_bytes()
    leads, frames = len(header.channels), header.frames
    if not leads or not frames or any(channel.format != 16 for channel in header.channels):
        return False
    opening = b""
    if header.channels[0].file.endswith(".mat"):  # type, rows, columns, real, and the name
        opening = struct.pack("<5i4s", _MATLAB_INT16, leads, frames, 0, 4, b"val")
    if not content.startswith(opening) or len(content) != len(opening) + 2 * leads * frames:
        return False
    samples = np.frombuffer(content, "<i2", offset=len(opening)).reshape(frames, leads)
    try:
        stated = [int(line.split()[_CHECKSUM_FIELD]) for _, line in content_lines(header_path)[1:]]
    except (IndexError, ValueError):
        return False
    sums = samples.sum(axis=0, dtype=np.int64) % 2**16
    return sums.tolist() == [checksum % 2**16 for checksum in stated]
