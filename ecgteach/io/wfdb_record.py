"""From the files of a WFDB record to a Record: its channels, its segments and its beats."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ecgteach._inputs import Signal
from ecgteach.errors import EcgError
from ecgteach.io.channels import mv_per_unit, tidy_lead_names
from ecgteach.io.choices import NO_CHOICES, Choices
from ecgteach.io.limits import check_gaps
from ecgteach.io.patient import age_and_sex
from ecgteach.io.physiobank_info import read_info
from ecgteach.io.traces import Trace, joined, record_of
from ecgteach.io.wfdb_header import Header, companion, read_header
from ecgteach.io.wfdb_samples import read_beats, read_stored_values
from ecgteach.record import Record, amended


def read_wfdb(path: Path, choices: Choices = NO_CHOICES, *, gain: float | None = None) -> Record:
    """Read the record whose header is at `path`. A `gain` replaces the header's gains."""
    header = read_info(path) if path.suffix.lower() == ".info" else read_header(path)
    if gain is not None:
        channels = tuple(replace(channel, gain=gain) for channel in header.channels)
        header = replace(header, channels=channels)
    traces = _traces_of_segments(header) if header.segments else _traces(header)
    notes = ["The header has more signal lines than it counts. The spare ones were left out."]
    notes *= bool(header.spare_channels)
    record = record_of(traces, path, choices, notes, are_labels=True, **age_and_sex(path))

    annotations = companion(path, f"{path.stem}.atr")
    if annotations is None:
        return record
    beats, labels = read_beats(annotations, *_clocks_hz(header, record.fs, choices))
    inside = np.flatnonzero((beats >= 0) & (beats < len(record.signal)))
    notes = list(record.notes)
    if len(inside) < len(beats):
        notes.append(
            f"{len(beats) - len(inside)} reference beats outside the signal were left out."
        )
    if len(inside) == 0:
        return amended(record, notes=tuple(notes))
    labels = [labels[index] for index in inside]
    return amended(record, beats=beats[inside], beat_labels=labels, notes=tuple(notes))


def _clocks_hz(header: Header, fs: float, choices: Choices) -> tuple[float, float]:
    """Return the rates of samples and of frames. A beat stays on its sample if `fs` overrules."""
    frame_rate_hz = header.frame_rate_hz or fs
    if choices.ignores_time and choices.fs:
        return frame_rate_hz * max((c.per_frame for c in header.channels), default=1), frame_rate_hz
    return fs, frame_rate_hz


def _traces(header: Header) -> list[Trace]:
    stored: dict[int, Signal] = {}  # the channels that share a file are decoded together
    lengths = set()

    def read(number: int) -> Signal:
        channel = header.channels[number]
        if number not in stored:
            stored.update(read_stored_values(header, channel.file))
        lengths.add(len(stored[number]) // channel.per_frame)
        if len(lengths) > 1:
            raise EcgError(
                f"The signal files of {header.path.name} differ in length. Copy them again."
            )
        return (stored.pop(number) - channel.baseline) / (channel.gain or 1)

    return [
        Trace(
            channel.name,
            channel.unit if channel.gain or not mv_per_unit(channel.unit) else "",
            header.frame_rate_hz and header.frame_rate_hz * channel.per_frame,
            partial(read, number),
        )
        for number, channel in enumerate(header.channels)
    ]


def _traces_of_segments(header: Header) -> list[Trace]:
    """Join the segments, each with its own gains. A lead that a segment lacks is NaN there."""
    pieces: dict[str, list[tuple[float, Trace]]] = {}
    frames = recorded = 0
    frame_rate_hz = 1.0
    for name, length in header.segments:
        if name != "~" and length > 0:  # "~" is a gap, and a segment of length 0 only lists leads
            segment = _segment_header(header, name, length)
            frame_rate_hz = segment.frame_rate_hz or 1.0
            traces = _traces(segment)
            for lead, trace in zip(tidy_lead_names([t.name for t in traces]), traces, strict=True):
                pieces.setdefault(lead, []).append((frames / frame_rate_hz, trace))
            recorded += length
        frames += length
    check_gaps(recorded, frames, header.path.name, "between segments")
    return [joined(one, frames / frame_rate_hz, header.path.name) for one in pieces.values()]


def _segment_header(header: Header, name: str, frames: int) -> Header:
    path = companion(header.path, f"{name}.hea")
    if path is None:
        raise EcgError(
            f"{header.path.name} needs the segment {name}.hea, which is missing. "
            "Put it in the same folder."
        )
    segment = read_header(path)
    if segment.frames not in (None, frames):
        raise EcgError(
            f"{header.path.name} and {path.name} disagree on its length. Copy both again."
        )
    return replace(
        segment, frames=frames, frame_rate_hz=segment.frame_rate_hz or header.frame_rate_hz
    )
