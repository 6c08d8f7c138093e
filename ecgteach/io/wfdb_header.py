"""The text header of a WFDB record (lesson 01).

We read it ourselves, because the wfdb package fills in 250 Hz for a missing rate and 200 for a
missing gain, and takes "µV" for "V", all without a word.
"""

import re
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from ecgteach.errors import EcgError
from ecgteach.io.decoding import decode

_LARGEST_HEADER_BYTES = 10_000_000
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?"
# Some writers put a whole path where a name belongs.
_IN_A_FOLDER = r".{0,260}?[/\\][^\s/\\]+?"
_RECORD_LINE = re.compile(
    rf"(?:[^\s/]+|{_IN_A_FOLDER})(?:/(?P<segments>\d+))? (?P<channels>\d+)"
    rf"(?: (?P<rate>{_NUMBER})(?:/\S+)?(?: (?P<frames>\d+)(?: .*)?)?)?"
)
_CHANNEL_LINE = re.compile(
    r"(?P<file>\S+|.{1,260}?\.(?i:dat|mat)) (?P<format>\d+)(?:x(?P<per_frame>[1-9]\d*))?"
    r"(?::(?P<skew>\d+))?(?:\+(?P<offset>\d+))?"
    rf"(?: (?P<gain>{_NUMBER})(?:\((?P<baseline>-?\d+)\))?(?:/(?P<unit>\S*))?"
    r"(?: \d+(?: (?P<zero>-?\d+)(?: (?P<first>-?\d+)(?: -?\d+(?: \d+(?: (?P<name>.*))?)?)?)?)?)?)?"
)
_SEGMENT_LINE = re.compile(r"(?:\S*[/\\])?(?P<name>[\w~-]+) (?P<frames>\d+)")


@dataclass(frozen=True)
class Channel:
    """One signal: where it is stored, and how a stored number d becomes (d - baseline) / gain."""

    file: str
    format: int
    per_frame: int
    skew: int
    offset: int
    gain: float  # 0 means not calibrated
    baseline: int
    first_value: int
    unit: str
    name: str


@dataclass(frozen=True)
class Header:
    """A header lists channels, or segments (a name and a length) with headers of their own."""

    path: Path
    frame_rate_hz: float | None
    frames: int | None
    channels: tuple[Channel, ...]
    segments: tuple[tuple[str, int], ...]
    spare_channels: tuple[Channel, ...] = ()  # listed beyond the count in the first line


def find_header(path: Path) -> Path | None:
    """Return the header of the record that `path` names, if there is one."""
    return companion(path, f"{path.name}.hea") or companion(path, f"{path.stem}.hea")


def companion(path: Path, name: str) -> Path | None:
    """Return the file `name` in the folder of `path`, in whatever letter case, or None."""
    exact = path.parent / PureWindowsPath(name).name  # it knows both kinds of slash
    if exact.is_file():
        return exact
    others = path.parent.iterdir() if path.parent.is_dir() else ()
    return next((p for p in others if p.name.lower() == exact.name.lower() and p.is_file()), None)


def read_header(path: Path) -> Header:
    """Parse a header, and refuse any line that does not follow the format."""
    lines = content_lines(path)
    if not lines:
        raise EcgError(f"{path.name} is empty, or holds only comments. Copy the header again.")
    record = _match(_RECORD_LINE, path, *lines[0], example="100 2 360 650000")
    # "mitdb/100" is a record in a folder, unless segments follow.
    has_segments = record["segments"] and any(_SEGMENT_LINE.fullmatch(t) for _, t in lines[1:2])
    promised = int(record["segments" if has_segments else "channels"])
    if len(lines) - 1 < promised or promised == 0:
        raise EcgError(
            f"Line {lines[0][0]} of {path.name} promises {promised} signals or segments, and "
            f"{len(lines) - 1} lines follow. Copy the header again, or mend that count."
        )
    channels, segments = [], []
    for line in lines[1 : 1 + promised]:
        if has_segments:
            segment = _match(_SEGMENT_LINE, path, *line, example="100_1 21600")
            segments.append((segment["name"], int(segment["frames"])))
        else:
            example = "100.dat 212 200 11 1024 995 -22131 0 MLII"
            channels.append(_channel(_match(_CHANNEL_LINE, path, *line, example=example)))
    rate = float(record["rate"]) if record["rate"] else None
    if rate is not None and rate <= 0:
        raise EcgError(f"{path.name} gives a sampling rate of {rate:g} Hz. Mend its first line.")
    rest = [] if has_segments else [_CHANNEL_LINE.fullmatch(t) for _, t in lines[1 + promised :]]
    spare = tuple(_channel(line) for line in rest if line)
    frames = int(record["frames"] or 0) or None
    return Header(path, rate, frames, tuple(channels), tuple(segments), spare)


def content_lines(path: Path) -> list[tuple[int, str]]:
    """Return each line that is not a comment, with its number, and single spaces between fields."""
    if path.stat().st_size > _LARGEST_HEADER_BYTES:
        raise EcgError(f"{path.name} is far too large for a WFDB header. Check that it is one.")
    text = decode(path.read_bytes())
    tidy = [" ".join(line.strip("\x1a\ufeff").split()) for line in text.split("\n")]
    return [(n, line) for n, line in enumerate(tidy, start=1) if line and not line.startswith("#")]


def _match(
    pattern: re.Pattern[str], path: Path, number: int, line: str, example: str
) -> re.Match[str]:
    if match := pattern.fullmatch(line):
        return match
    raise EcgError(
        f"Line {number} of {path.name} is not valid in a WFDB header. It should look like "
        f"'{example}', with spaces between fields and decimal points. Mend it, or copy it again."
    )


def _channel(line: re.Match[str]) -> Channel:
    zero = int(line["zero"] or 0)
    return Channel(
        file=line["file"],
        format=int(line["format"]),
        per_frame=int(line["per_frame"] or 1),
        skew=int(line["skew"] or 0),
        offset=int(line["offset"] or 0),
        gain=float(line["gain"] or 0),
        baseline=int(line["baseline"] or zero),
        first_value=int(line["first"] or zero),
        unit=line["unit"] or "mV",  # the format's own default
        name=line["name"] or "",
    )
