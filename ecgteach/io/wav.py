"""WAV files, as a sound card or a SpikerBox records them. They state a rate, but no unit."""

import io
import struct
from pathlib import Path

import numpy as np

from ecgteach.errors import EcgError
from ecgteach.io.damage import refusing_damage
from ecgteach.io.limits import check_values
from ecgteach.io.tables.table import Column, Table

_PLAIN_FORMATS = (1, 3, 0xFFFE)  # whole numbers, floats, and either in the extensible header
_UNKNOWN_LENGTHS = (0, 0xFFFFFFFF)  # what a recorder leaves if it is not stopped properly


def read_wav(path: Path) -> Table:
    """Read each channel's counts. A cut-off file gives the samples that it has."""
    from scipy.io import wavfile

    with refusing_damage(path, "WAV"):
        content, is_cut_off = _with_true_lengths(path)
        fs, sound = wavfile.read(io.BytesIO(content))
        del content
        zero = 128 if sound.dtype == np.uint8 else 0  # 8-bit sound alone is unsigned
        columns = [Column(np.subtract(x, zero, dtype=float)) for x in np.atleast_2d(sound.T)]
    notes = ["A sound card takes out slow waves, so do not trust the ST segment or the T wave."]
    if is_cut_off:
        notes.append("The file is cut off: it holds fewer samples than its header promises.")
    return Table(path.name, columns, [float(fs)], notes, row_word="sample")


def _with_true_lengths(path: Path) -> tuple[bytes, bool]:
    """Return the file's format and whole frames, without tags, and whether any are missing."""
    size = path.stat().st_size
    with path.open("rb") as file:
        file.seek(12)
        while (tag := struct.unpack("<4sI", file.read(8)))[0] != b"data":
            end = file.tell() + tag[1] + tag[1] % 2
            if tag[0] == b"fmt ":
                layout = file.read(min(tag[1], 40))  # the extensible header is the longest
            file.seek(end)
        kind, channels, _, _, frame_bytes = struct.unpack_from("<HHIIH", layout)
        if kind not in _PLAIN_FORMATS:
            raise EcgError(f"{path.name} is compressed sound. Save it as 16-bit PCM WAV.")
        held = size - file.tell()
        promised = held if tag[1] in _UNKNOWN_LENGTHS else tag[1]
        frames = min(promised, held) // frame_bytes
        check_values(frames * channels, path.name)
        length = frames * frame_bytes
        top = b"WAVEfmt " + struct.pack("<I", len(layout)) + layout
        top += b"data" + struct.pack("<I", length)
        top = b"RIFF" + struct.pack("<I", len(top) + length) + top
        return top + file.read(length), promised > held
