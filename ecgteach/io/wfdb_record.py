"""From the files of a WFDB record to a Record: choose the ECG channels and convert them to mV."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ecgteach.errors import EcgError
from ecgteach.io.channels import could_be_ecg, factor_to_mv, mv_per_unit, tidy_lead_names
from ecgteach.io.limits import check_gaps, check_values
from ecgteach.io.patient import age_and_sex
from ecgteach.io.physiobank_info import read_info
from ecgteach.io.rates import agreed_rate
from ecgteach.io.wfdb_header import Channel, Header, companion, read_header
from ecgteach.io.wfdb_samples import read_beats, read_stored_values
from ecgteach.record import Record, amended


def read_wfdb(
    path: Path, *, fs: float | None = None, units: str | None = None, gain: float | None = None
) -> Record:
    """Read the record whose header is at `path`. A `gain` replaces the header's gains."""
    header = read_info(path) if path.suffix.lower() == ".info" else read_header(path)
    if gain is not None:
        channels = tuple(replace(channel, gain=gain) for channel in header.channels)
        header = replace(header, channels=channels)
    record = (_read_segments if header.segments else _read_channels)(header, fs, units)

    notes = list(record.notes)
    if missing := np.isnan(record.signal).any(axis=1).sum():
        notes.append(f"{missing} samples are missing in one lead or more. They are NaN.")
    record = amended(record, name=path.stem, **age_and_sex(path), notes=tuple(notes))
    annotations = companion(path, f"{path.stem}.atr")
    if annotations is None:
        return record
    beats, labels = read_beats(annotations, record.fs, header.frame_rate_hz or record.fs)
    inside = np.flatnonzero((beats >= 0) & (beats < len(record.signal)))
    if len(inside) < len(beats):
        notes.append(
            f"{len(beats) - len(inside)} reference beats outside the signal were left out."
        )
    if len(inside):
        record = amended(record, beats=beats[inside], beat_labels=[labels[i] for i in inside])
    return amended(record, notes=tuple(notes))


def _read_channels(header: Header, fs: float | None, units: str | None) -> Record:
    kept = _ecg_channels(header)
    if not kept:
        names = ", ".join(channel.name for channel in header.channels)
        raise EcgError(f"{header.path.name} holds no ECG, only {names}. Choose another record.")
    channels = [header.channels[number] for number in kept]
    stated_hz = header.frame_rate_hz and header.frame_rate_hz * channels[0].per_frame
    fs = agreed_rate(stated_hz, fs, header.path.name)
    stored = {}
    for file in dict.fromkeys(channel.file for channel in channels):
        stored.update(read_stored_values(header, file))
    if len({len(stored[number]) for number in kept}) > 1:
        raise EcgError(f"The signal files of {header.path.name} differ in length. Copy them again.")

    columns = []
    for number, channel in zip(kept, channels, strict=True):
        values = (stored.pop(number) - channel.baseline) / (channel.gain or 1)
        factor = factor_to_mv(channel.unit if channel.gain else "", units, header.path.name)
        columns.append(values * (factor or 1.0))
    calibrated = _is_calibrated(channels[0]) or units is not None
    notes = []
    if left_out := [c.name or "unnamed" for n, c in enumerate(header.channels) if n not in kept]:
        notes.append(f"Left out as not ECG, slower or not calibrated: {', '.join(left_out)}.")
    if not calibrated:
        notes.append("The header gives no gain or no known unit, so the values are raw.")
    leads = tidy_lead_names([channel.name for channel in channels])
    return Record(
        np.column_stack(columns), fs, leads, calibrated=calibrated, notes=notes, copy=False
    )


def _ecg_channels(header: Header) -> list[int]:
    """A Record has one rate and one unit, so keep the ECG channels that share the best of both."""
    quality = {
        number: (_is_calibrated(channel), channel.per_frame)
        for number, channel in enumerate(header.channels)
        if could_be_ecg(channel.name, channel.unit)
    }
    return [number for number in quality if quality[number] == max(quality.values())]


def _is_calibrated(channel: Channel) -> bool:
    return channel.gain != 0 and mv_per_unit(channel.unit) is not None


def _read_segments(header: Header, fs: float | None, units: str | None) -> Record:
    """Join the segments, each with its own gains. A lead that a segment lacks is NaN there."""
    parts: list[tuple[int, Record]] = []
    frames = per_frame = 0
    claimed_frames = sum(length for _, length in header.segments)
    for name, length in header.segments:
        if name != "~" and length > 0:  # "~" is a gap, and a segment of length 0 only lists leads
            segment = _segment_header(header, name, length)
            if kept := _ecg_channels(segment):
                check_values(claimed_frames * len(kept), header.path.name)
                parts.append((frames, _read_channels(segment, fs, units)))
                per_frame = segment.channels[kept[0]].per_frame
        frames += length
    if not parts:
        raise EcgError(f"No segment of {header.path.name} holds an ECG. Choose another record.")
    leads = list(dict.fromkeys(lead for _, part in parts for lead in part.leads))
    check_values(frames * per_frame * len(leads), header.path.name)
    recorded = sum(len(part.signal) for _, part in parts)
    check_gaps(recorded, frames * per_frame, header.path.name, "between segments")
    if len({(part.fs, part.calibrated) for _, part in parts}) > 1:
        raise EcgError(
            f"The segments of {header.path.name} differ in rate or calibration. "
            "Load them one at a time, by their own headers."
        )
    signal = np.full((frames * per_frame, len(leads)), np.nan)
    for first_frame, part in parts:
        start = first_frame * per_frame
        columns = [leads.index(lead) for lead in part.leads]
        signal[start : start + len(part.signal), columns] = part.signal
    notes = tuple(dict.fromkeys(note for _, part in parts for note in part.notes))
    return amended(parts[0][1], signal=signal, leads=leads, notes=notes)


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
