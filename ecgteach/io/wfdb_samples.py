"""The binary files of a WFDB record: its samples and its reference beats."""

import shutil
from dataclasses import replace
from math import ceil
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory

import numpy as np
import wfdb

from ecgteach._inputs import Positions, Signal
from ecgteach.errors import EcgError
from ecgteach.io.limits import check_values
from ecgteach.io.matlab import read_val
from ecgteach.io.wfdb_header import Channel, Header, companion
from ecgteach.record import BEAT_SYMBOLS

BYTES_PER_SAMPLE = {
    **{8: 1, 80: 1, 16: 2, 61: 2, 160: 2, 24: 3, 32: 4},
    **{212: 3 / 2, 310: 4 / 3, 311: 4 / 3},  # several samples share their bytes
}
_FLAC_FORMATS = (508, 516, 524)
_INVALID_IN_FORMAT_16 = -32768  # the format's mark for a missing sample


def read_stored_values(header: Header, file: str) -> dict[int, Signal]:
    """Return the stored numbers in one signal file, by channel number. Invalid ones are NaN."""
    path = companion(header.path, file) or _in_a_subfolder(header.path.parent, file)
    if path is None:
        raise EcgError(
            f"{header.path.name} needs the signal file {file}, which is missing. "
            "Put it in the same folder."
        )
    header = _as_stored(header, file, path.stat().st_size)
    numbers = [n for n, channel in enumerate(header.channels) if channel.file == file]
    channels = [header.channels[n] for n in numbers]
    if path.suffix.lower() == ".mat":
        return dict(zip(numbers, _matlab_rows(header, path, len(numbers)), strict=True))
    frames = _whole_frames(header, path, numbers)
    check_values(frames * sum(channel.per_frame for channel in channels), header.path.name)
    if all((c.format, c.per_frame, c.skew) == (16, 1, 0) for c in channels):
        return dict(zip(numbers, _rows_of_format_16(path, channels, frames), strict=True))
    # wfdb reads only from files, so it gets a plain header of ours, with a gain of 1.
    lines = [f"plain {len(channels)} 1 {frames}"] + [
        f"plain.dat {c.format}x{c.per_frame}:{c.skew}+{c.offset} 1(0) 0 0 {c.first_value} 0 0 c{n}"
        for n, c in enumerate(channels)
    ]
    with TemporaryDirectory() as folder:
        Path(folder, "plain.hea").write_text("\n".join(lines) + "\n")
        _link_or_copy(path, Path(folder, "plain.dat"))
        try:
            record = wfdb.rdrecord(str(Path(folder, "plain")), smooth_frames=False)
        except Exception as error:  # wfdb has no exception class of its own
            raise EcgError(
                f"{path.name} does not hold what {header.path.name} describes. "
                "Copy both files again."
            ) from error
    return dict(zip(numbers, record.e_p_signal, strict=True))


def read_beats(path: Path, fs: float, frame_rate_hz: float) -> tuple[Positions, list[str]]:
    """Return the positions, at `fs`, and the symbols of the beats in an annotation file."""
    damaged = EcgError(
        f"The annotation file {path.name} is cut off or damaged. "
        "Copy it again, or move it away to load the signal alone."
    )
    content = path.read_bytes()
    if len(content) % 2 or not content.endswith(b"\0\0"):  # the format's end mark
        raise damaged
    with TemporaryDirectory() as folder:
        Path(folder, "plain.atr").write_bytes(content)
        try:
            marks = wfdb.rdann(str(Path(folder, "plain")), "atr")
        except Exception as error:
            raise damaged from error
    is_beat = [symbol in BEAT_SYMBOLS for symbol in marks.symbol]
    # Marks count frames, unless the file states a clock of its own.
    positions = np.round(marks.sample[is_beat] * fs / (marks.fs or frame_rate_hz))
    return positions.astype(np.int64), [s for s in marks.symbol if s in BEAT_SYMBOLS]


def _in_a_subfolder(folder: Path, name: str) -> Path | None:
    """Follow a relative path, but never out of the header's folder."""
    relative = PureWindowsPath(name)
    path = folder.joinpath(*relative.parts)
    return path if not relative.anchor and ".." not in relative.parts and path.is_file() else None


def _as_stored(header: Header, file: str, size: int) -> Header:
    """Count the spare signal lines in if the file's size shows that it holds their samples too."""
    listed = header.channels + header.spare_channels
    frame_bytes = sum(
        c.per_frame * BYTES_PER_SAMPLE.get(c.format, 0) for c in listed if c.file == file
    )
    holds_all = header.frames and size >= int(header.frames * frame_bytes)
    return replace(header, channels=listed) if holds_all else header


def _rows_of_format_16(path: Path, channels: list[Channel], frames: int) -> list[Signal]:
    """Read the commonest format directly: wfdb takes longer over a header than this over a file."""
    try:
        stored = np.fromfile(path, "<i2", frames * len(channels), offset=channels[0].offset)
    except OSError as error:
        raise EcgError(f"{path.name} cannot be read ({error.strerror}). Copy it again.") from error
    rows = stored.reshape(frames, len(channels)).T
    return [np.where(row == _INVALID_IN_FORMAT_16, np.nan, row) for row in rows]


def _matlab_rows(header: Header, path: Path, channels: int) -> Signal:
    """Go by the .mat file's own layout: saving it again in MATLAB moves or packs the samples."""
    rows = read_val(path)
    if len(rows) != channels or header.frames not in (None, rows.shape[1]):
        raise EcgError(
            f"{path.name} does not hold what {header.path.name} describes. Copy both files again."
        )
    return rows


def _whole_frames(header: Header, path: Path, numbers: list[int]) -> int:
    """Check the file's size against the header's claim, before any memory is set aside."""
    first = header.channels[numbers[0]]
    if first.format in _FLAC_FORMATS and header.frames:
        return header.frames
    if first.format not in BYTES_PER_SAMPLE:
        raise EcgError(
            f"{header.path.name} names the storage format {first.format}, which cannot be read. "
            "Check the header; formats 16 and 212 are the usual ones."
        )
    per_frame = sum(header.channels[n].per_frame for n in numbers)
    frame_bytes = per_frame * BYTES_PER_SAMPLE[first.format]
    size = path.stat().st_size
    frames = header.frames or int((size - first.offset) / frame_bytes)
    needed = first.offset + ceil(max(frames, 1) * frame_bytes - 1e-6)
    if size < needed:
        raise EcgError(
            f"{path.name} is cut off: it has {size:,} bytes, and {header.path.name} "
            f"describes {needed:,}. Copy or download it again."
        )
    return frames


def _link_or_copy(source: Path, target: Path) -> None:
    try:
        target.symlink_to(source.resolve())
    except OSError:  # Windows allows links only to some users
        shutil.copyfile(source, target)
