"""EDF and EDF+ files, and their 24-bit sibling BDF.

Their header names the patient. We never ask for that field, nor for the text of an annotation.
"""

import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ecgteach._inputs import Signal
from ecgteach.errors import EcgError
from ecgteach.io import channels
from ecgteach.io.limits import check_gaps, check_rate, check_values
from ecgteach.io.rates import agreed_rate
from ecgteach.io.remarks import remarks_on
from ecgteach.record import Record

# The header has 256 bytes for the file and 256 for each signal, stored field by field.
_HEADER_BYTES = 256
_VARIANT, _RECORDS, _SIGNALS = slice(192, 197), slice(236, 244), slice(252, 256)
_LABEL_BYTES, _COUNT_BYTES, _BYTES_BEFORE_COUNT = 16, 8, 216
_ONSET = re.compile(rb"[-+]\d+\.?\d*(?=\x14)")  # opens the annotations of each data record


def read_edf(path: Path, fs: float | None, units: str | None) -> Record:
    """Read the ECG channels. Where an EDF+ recording was paused, the samples are NaN."""
    try:
        with warnings.catch_warnings(action="ignore"):  # what edfio warns of goes in our notes
            return _read(path, fs, units)
    except EcgError:
        raise
    except (ValueError, ArithmeticError, LookupError, TypeError, UnboundLocalError):
        raise EcgError(
            f"{path.name} is cut off or damaged: it does not follow the EDF format. "
            "Copy or export it again."
        ) from None


def _read(path: Path, fs: float | None, units: str | None) -> Record:
    import edfio

    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
        header += file.read(_HEADER_BYTES * max(int(header[_SIGNALS]), 0))
    is_bdf = header.startswith(b"\xff")
    sample_bytes = 3 if is_bdf else 2
    edf: Any
    if is_bdf:
        check_values(path.stat().st_size / sample_bytes, path.name)  # it is read whole
        edf = edfio.read_bdf(path, header_encoding="latin-1")
    else:
        edf = edfio.read_edf(path, header_encoding="latin-1")
    kept, notes = _ecg_signals(edf.signals, path.name)
    fs = agreed_rate(kept[0].sampling_frequency, fs, path.name)
    check_rate(fs, path.name)
    per_record, records = kept[0].samples_per_data_record, edf.num_data_records
    claimed = int(header[_RECORDS])  # -1 if the recorder was never stopped properly
    check_values(max(claimed, records) * per_record * len(kept), path.name)
    if records == 0 or edf.bytes_in_header_record != len(header):
        raise ValueError
    if claimed not in (-1, records):
        notes.append(
            f"The file is cut off or damaged: its header promises {claimed * per_record / fs:g} s, "
            f"and it holds {records * per_record / fs:g} s."
        )

    rows: Any = slice(None)
    length = records * per_record
    if header[_VARIANT].endswith(b"+D"):
        onsets_s = _onsets_s(path, header, records, sample_bytes)
        starts = np.round((onsets_s - onsets_s[0]) * fs)
        if np.any(np.diff(starts) < per_record - 1):  # one sample may be lost to rounding
            raise ValueError
        check_gaps(length, starts[-1] + per_record, path.name, "between its data records")
        length = int(starts[-1]) + per_record
        check_values(length * len(kept), path.name)
        rows = (starts.astype(np.int64)[:, None] + np.arange(per_record)).ravel()
    signal = np.full((length, len(kept)), np.nan)
    factors = [channels.factor_to_mv(_unit(one), units, path.name) for one in kept]
    for number, (one, factor) in enumerate(zip(kept, factors, strict=True)):
        signal[rows, number] = one.data * (factor or 1.0)

    leads = channels.tidy_lead_names([channels.lead_name(one.label) for one in kept])
    calibrated = factors[0] is not None
    notes += remarks_on(signal, fs, leads, factors[0])
    return Record(signal, fs, leads, calibrated=calibrated, name=path.stem, notes=notes, copy=False)


def _ecg_signals(signals: tuple[Any, ...], file: str) -> tuple[list[Any], list[str]]:
    """A Record has one rate and one unit, so keep the ECG channels that share the best of both."""
    quality = {
        number: (
            channels.is_named_ecg(one.label),
            channels.mv_per_unit(_unit(one)) is not None,
            one.sampling_frequency,
        )
        for number, one in enumerate(signals)
        if channels.could_be_ecg(one.label, _unit(one))
    }
    best = max(quality.values(), default=None)
    # Beside EEG or breathing, a channel with a name such as "T4" is not likely to be the ECG.
    is_sleep_study = any(re.search("eeg|fp[12z]|cz", one.label.lower()) for one in signals)
    if best is None or (is_sleep_study and not best[0]):
        raise EcgError(f"{file} has no channel that is named as an ECG. Export it with the ECG.")
    notes = [] if best[0] else ["No channel is named as an ECG. Check that these are one."]
    if left_out := [str(n + 1) for n in range(len(signals)) if quality.get(n) != best]:
        notes.append(
            f"Left out as not ECG, slower or not calibrated: channel {', '.join(left_out)}."
        )
    return [signals[number] for number in quality if quality[number] == best], notes


def _unit(signal: Any) -> str:
    """Return the signal's unit, or nothing if its ranges give no scale."""
    scaled = signal.physical_min != signal.physical_max and signal.digital_min != signal.digital_max
    return signal.physical_dimension if scaled else ""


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
            onsets_s[record] = float(onset[0])
    return onsets_s
