"""EDF and EDF+ files, and their 24-bit sibling BDF.

Their header names the patient. We never ask for that field, nor for the text of an annotation.
"""

import re
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ecgteach._inputs import Signal
from ecgteach.io.choices import Choices
from ecgteach.io.damage import refusing_damage
from ecgteach.io.limits import check_gaps, check_values
from ecgteach.io.traces import Trace, record_of
from ecgteach.record import Record

# The header has 256 bytes for the file and 256 for each signal, stored field by field.
_HEADER_BYTES = 256
_VERSION, _LENGTH, _VARIANT = slice(0, 8), slice(184, 192), slice(192, 197)
_RECORDS, _SIGNALS, _NUMBERS = slice(236, 244), slice(252, 256), slice(236, 256)
_LABEL_BYTES, _COUNT_BYTES, _BYTES_BEFORE_COUNT = 16, 8, 216
_BYTES_BEFORE_RANGES, _RANGE_BYTES = 104, 32
_ONSET = re.compile(rb"[-+]\d+[.,]?\d*(?=\x14)")  # opens the annotations of each data record
_MENDED = bytes.maketrans(b",\0", b". ")


def is_edf(start: bytes, suffix: str) -> bool:
    """Tell by a file's first bytes. The version alone will not do, since writers garble it."""
    with suppress(ValueError):
        length, signals = (int(start[field].translate(_MENDED)) for field in (_LENGTH, _SIGNALS))
        if length == _HEADER_BYTES * (1 + signals) and b"\n" not in start[8:_HEADER_BYTES]:
            return True
    return start.startswith(b"\xffBIOSEMI") or (suffix == ".edf" and start.startswith(b"0   "))


def read_edf(path: Path, choices: Choices) -> Record:
    """Read the ECG channels. Where an EDF+ recording was paused, the samples are NaN."""
    with refusing_damage(path, "EDF"):
        edf, header, sample_bytes = _open(path)
        records, record_s = edf.num_data_records, edf.data_record_duration
        claimed = int(header[_RECORDS])  # -1 if the recorder was never stopped properly
        if records == 0 or edf.bytes_in_header_record != len(header):
            raise ValueError
        notes = []
        if claimed not in (-1, records):
            notes.append(
                f"The file is cut off or damaged: its header promises {claimed * record_s:g} s, "
                f"and it holds {records * record_s:g} s."
            )
        is_paused = header[_VARIANT].endswith(b"+D")
        onsets_s = _onsets_s(path, header, records, sample_bytes) if is_paused else None
        read = partial(_samples, max(claimed, records), onsets_s, path.name)
        traces = [
            Trace(one.label, _unit(one), one.sampling_frequency, partial(read, one))
            for one in edf.signals
        ]
        return record_of(traces, path, choices, notes)


def _open(path: Path) -> tuple[Any, bytes, int]:
    """Return edfio's view of the file, its mended header, and the size of a sample in bytes."""
    import edfio

    with path.open("rb") as file:
        stored = file.read(_HEADER_BYTES)
        stored += file.read(_HEADER_BYTES * max(int(stored[_SIGNALS].translate(_MENDED)), 0))
        is_bdf = b"BIOSEMI" in stored[_VERSION] or stored[_VARIANT].startswith((b"24BIT", b"BDF"))
        header, sample_bytes = _mended(stored, is_bdf), 3 if is_bdf else 2
        source: Path | bytes = path
        if is_bdf or header != stored:  # only a sound EDF file can be read a channel at a time
            check_values(path.stat().st_size / sample_bytes, path.name)
            source = header + file.read()
    reader = edfio.read_bdf if is_bdf else edfio.read_edf
    return reader(source, header_encoding="latin-1"), header, sample_bytes


def _mended(stored: bytes, is_bdf: bool) -> bytes:
    """Put the version right, and any decimal commas and zero bytes in the numbers."""
    header = bytearray(stored)
    header[_VERSION] = b"\xffBIOSEMI" if is_bdf else b"0       "
    signals = len(stored) // _HEADER_BYTES - 1
    ranges, counts = (
        slice(_HEADER_BYTES + signals * before, _HEADER_BYTES + signals * (before + width))
        for before, width in (
            (_BYTES_BEFORE_RANGES, _RANGE_BYTES),
            (_BYTES_BEFORE_COUNT, _COUNT_BYTES),
        )
    )
    for numbers in (_LENGTH, _NUMBERS, ranges, counts):
        header[numbers] = stored[numbers].translate(_MENDED)
    return bytes(header)


def _samples(records: int, onsets_s: Signal | None, file: str, signal: Any) -> Signal:
    per_record = signal.samples_per_data_record
    check_values(records * per_record, file)
    if onsets_s is None:
        return np.asarray(signal.data)
    starts = np.round((onsets_s - onsets_s[0]) * signal.sampling_frequency)
    if np.any(np.diff(starts) < per_record - 1):  # one sample may be lost to rounding
        raise ValueError
    check_gaps(len(starts) * per_record, starts[-1] + per_record, file, "between its data records")
    check_values(starts[-1] + per_record, file)
    x = np.full(int(starts[-1]) + per_record, np.nan)
    x[(starts.astype(np.int64)[:, None] + np.arange(per_record)).ravel()] = signal.data
    return x


def _unit(signal: Any) -> str:
    """Return the signal's unit, or nothing if its ranges give no scale."""
    scaled = signal.physical_min != signal.physical_max and signal.digital_min != signal.digital_max
    return signal.physical_dimension.strip("\0") if scaled else ""


def _onsets_s(path: Path, header: bytes, records: int, sample_bytes: int) -> Signal:
    """Return when each data record starts, which edfio does not tell."""
    signals, fields = int(header[_SIGNALS]), header[_HEADER_BYTES:]
    labels = [fields[n * _LABEL_BYTES :][:_LABEL_BYTES] for n in range(signals)]
    counts = fields[signals * _BYTES_BEFORE_COUNT :]
    sizes = [sample_bytes * int(counts[n * _COUNT_BYTES :][:_COUNT_BYTES]) for n in range(signals)]
    which = [label[1:].strip() for label in labels].index(b"DF Annotations")
    onsets_s = np.empty(records)
    with path.open("rb") as file:
        for record in range(records):
            file.seek(len(header) + record * sum(sizes) + sum(sizes[:which]))
            onset = _ONSET.match(file.read(sizes[which]))
            if onset is None:
                raise ValueError
            onsets_s[record] = float(onset[0].translate(_MENDED))
    return onsets_s
