"""The XML that GE's MUSE exports. Of the patient, only the sex and the age are asked for."""

import base64
import zlib
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ecgteach._inputs import Signal
from ecgteach.io.channels import standard_lead
from ecgteach.io.choices import Choices
from ecgteach.io.patient import as_age_and_sex
from ecgteach.io.traces import Strip, Trace, record_of, traces_of_strips
from ecgteach.record import LIMB_LEADS, STANDARD_LEADS, Record


def read_muse(root: Any, path: Path, choices: Choices) -> Record:
    """Read the rhythm strip, and not the median beats. The leads come in the standard order."""
    strips, notes = [], []
    for waveform in root.iterfind("Waveform"):
        if _text(waveform, "WaveformType").lower() == "median":
            continue
        fs = _number(waveform, "SampleBase") * 10 ** _number(waveform, "SampleExponent")
        for lead in waveform.iterfind("LeadData"):
            strips.append(_strip(lead, fs))
            notes += _doubts(lead)
    traces = traces_of_strips(strips, path.name)
    derived = _limb_leads(traces)
    if derived:
        notes.append(f"Worked out from I and II: {', '.join(lead.name for lead in derived)}.")
    place: dict[str | None, int] = {lead: number for number, lead in enumerate(STANDARD_LEADS)}
    traces = sorted(
        traces + derived, key=lambda trace: place.get(standard_lead(trace.name), len(place))
    )

    in_years = _text(root, "PatientDemographics/AgeUnits").upper() == "YEARS"
    age = _text(root, "PatientDemographics/PatientAge") if in_years else ""
    patient = as_age_and_sex(age, _text(root, "PatientDemographics/Gender"))
    return record_of(traces, path, choices, list(dict.fromkeys(notes)), **patient)


def _strip(lead: Any, fs: float) -> Strip:
    stored = np.frombuffer(_content(lead), f"<i{_text(lead, 'LeadSampleSize') or 2}")
    if _number(lead, "LeadSampleCountTotal") not in (0, len(stored)):
        raise ValueError
    per_bit = _number(lead, "LeadAmplitudeUnitsPerBit")
    unit = (_text(lead, "LeadAmplitudeUnits") or "MICROVOLTS") if per_bit else ""
    name = _text(lead, "LeadID")
    read = partial(np.multiply, stored, per_bit or 1.0)
    trace = Trace(name if standard_lead(name) else f"ECG {name}", unit, fs, read)
    return Strip(_number(lead, "LeadOffsetFirstSample") / fs, len(stored), [trace])


def _doubts(lead: Any) -> list[str]:
    name = standard_lead(_text(lead, "LeadID")) or "a lead"
    doubts = []
    if _number(lead, "LeadDataCRC32") not in (0, zlib.crc32(_content(lead))):
        doubts.append(f"The checksum of {name} fails: the file was edited, or is damaged.")
    if _text(lead, "LeadOff").upper() == "TRUE":
        doubts.append(f"The cart marked {name} as having an electrode off.")
    return doubts


def _limb_leads(traces: list[Trace]) -> list[Trace]:
    """MUSE stores two limb leads. The other four are sums of those (lesson 01)."""
    stored = {standard_lead(trace.name): trace for trace in traces}
    one, two = stored.get("I"), stored.get("II")
    if one is None or two is None or (one.unit, one.fs) != (two.unit, two.fs):
        return []

    def weighted(of_one: float, of_two: float) -> Signal:
        return of_one * one.read() + of_two * two.read()

    return [
        Trace(name, one.unit, one.fs, partial(weighted, *weights))
        for name, weights in LIMB_LEADS.items()
        if name not in stored
    ]


def _content(lead: Any) -> bytes:
    return base64.b64decode("".join(_text(lead, "WaveFormData").split()), validate=True)


def _text(element: Any, tag: str) -> str:
    return str(element.findtext(tag) or "").strip()


def _number(element: Any, tag: str) -> float:
    """A cart that is set to German writes 4,88."""
    return float(_text(element, tag).replace(",", ".") or 0)
