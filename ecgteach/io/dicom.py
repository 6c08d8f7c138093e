"""DICOM waveforms (PS3.3, C.10.9). Of the patient, only the sex and the age are asked for."""

import re
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ecgteach._inputs import Signal
from ecgteach.io.choices import Choices
from ecgteach.io.damage import GuardedFile, Unpacking, refusing_damage
from ecgteach.io.limits import check_bytes, check_values
from ecgteach.io.patient import as_age_and_sex
from ecgteach.io.traces import Strip, Trace, record_of, traces_of_strips
from ecgteach.record import Record

_TAGS = ["WaveformSequence", "PatientAge", "PatientSex"]
_META_START = 144  # a preamble, "DICM", and the length of the meta information
_MOST_UNPACKED_BYTES = 500_000_000
# MDC ("2:61") and the older SCP-ECG codes ("5.6.3-9-61") number the leads alike.
_LEAD_CODE = re.compile(r"(?:2:|5\.6\.3-9-)(\d+)")
_LEADS = {1: "I", 2: "II", 61: "III", 62: "aVR", 63: "aVL", 64: "aVF", 65: "-aVR"}
_LEADS |= {2 + number: f"V{number}" for number in range(1, 7)}
_MEDIAN_LABEL = re.compile("median|represent|average|template", re.IGNORECASE)
_LONGEST_MEDIAN_BEAT_S = 2.0
_UNUSABLE = {"DISCONNECTED", "INVALID"}


def read_dicom(path: Path, choices: Choices) -> Record:
    """Read the rhythm strip, and not the median beats that a cart stores beside it."""
    import pydicom

    with refusing_damage(path, "DICOM", "pydicom"), GuardedFile(path) as file:
        _check_unpacked_size(path)
        dataset = pydicom.dcmread(file, force=True, specific_tags=_TAGS)
        order = ">" if dataset.original_encoding[1] is False else "<"
        groups = [g for g in dataset.get("WaveformSequence", []) if not _is_median_beat(g)]
        groups.sort(key=lambda group: -group.NumberOfWaveformSamples)
        strips = [_strip(group, order, path.name) for group in groups]
        years = re.fullmatch(r"(\d+)Y", str(dataset.get("PatientAge", "")))
        patient = as_age_and_sex(years[1] if years else "", str(dataset.get("PatientSex", "")))
        return record_of(traces_of_strips(strips, path.name), path, choices, **patient)


def _check_unpacked_size(path: Path) -> None:
    """pydicom unpacks a deflated file whole, so measure it first."""
    from pydicom.filereader import read_file_meta_info
    from pydicom.uid import DeflatedExplicitVRLittleEndian

    with path.open("rb") as file:
        if file.read(132)[128:] != b"DICM":  # a bare data set, which is never deflated
            return
        meta = read_file_meta_info(path)
        if meta.get("TransferSyntaxUID") == DeflatedExplicitVRLittleEndian:
            file.seek(_META_START + meta.FileMetaInformationGroupLength)
            packed = Unpacking(file, has_header=False)
            packed.seek(_MOST_UNPACKED_BYTES + 1)
            check_bytes(packed.tell(), path.name, _MOST_UNPACKED_BYTES)


def _is_median_beat(group: Any) -> bool:
    is_brief = group.NumberOfWaveformSamples < _LONGEST_MEDIAN_BEAT_S * group.SamplingFrequency
    is_derived = group.get("WaveformOriginality") == "DERIVED"
    label = str(group.get("MultiplexGroupLabel", ""))
    return bool(_MEDIAN_LABEL.search(label) or (is_derived and is_brief))


def _strip(group: Any, order: str, file: str) -> Strip:
    """A multiplex group holds channels of one rate, sample by sample in turn."""
    samples, channels = group.NumberOfWaveformSamples, group.ChannelDefinitionSequence
    check_values(samples * len(channels), file)
    kind = {"S": "i", "U": "u"}[group.WaveformSampleInterpretation[0]]  # others are for sound
    dtype = np.dtype(f"{order}{kind}{group.WaveformBitsAllocated // 8}")
    stored = np.frombuffer(group.WaveformData, dtype, samples * len(channels))
    columns = stored.reshape(samples, group.NumberOfWaveformChannels).T
    padding = np.frombuffer(group.get("WaveformPaddingValue") or b"", dtype)[:1]
    fs = float(group.SamplingFrequency)
    traces = [
        Trace(_name(channel), _unit(channel), fs, partial(_values, column, channel, padding))
        for channel, column in zip(channels, columns, strict=True)
    ]
    return Strip(float(group.get("MultiplexGroupTimeOffset") or 0) / 1000, samples, traces)


def _name(channel: Any) -> str:
    source = (channel.get("ChannelSourceSequence") or [{}])[0]
    words = f"{source.get('CodeMeaning') or ''} {channel.get('ChannelLabel') or ''}".strip()
    code = _LEAD_CODE.fullmatch(str(source.get("CodeValue", "")))
    return _LEADS.get(int(code[1]), f"ECG {words}") if code else words


def _unit(channel: Any) -> str:
    units = channel.get("ChannelSensitivityUnitsSequence")
    is_scaled = channel.get("ChannelSensitivity") and "UNCALIBRATED" not in _status(channel)
    return str(units[0].get("CodeValue", "")) if units and is_scaled else ""


def _status(channel: Any) -> set[str]:
    status = channel.get("ChannelStatus") or []
    return {status} if isinstance(status, str) else set(status)


def _values(stored: Any, channel: Any, padding: Any) -> Signal:
    """The baseline is in the unit of the sensitivity, so it is added last."""
    sensitivity = float(channel.get("ChannelSensitivity") or 1)
    correction = float(channel.get("ChannelSensitivityCorrectionFactor") or 1)
    values = stored * (sensitivity * correction) + float(channel.get("ChannelBaseline") or 0)
    values[np.isin(stored, padding) | bool(_status(channel) & _UNUSABLE)] = np.nan
    return np.asarray(values)
