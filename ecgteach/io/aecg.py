"""HL7's annotated ECG. Of the patient, only the sex is asked for."""

from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ecgteach._inputs import Signal
from ecgteach.io.channels import mv_per_unit
from ecgteach.io.choices import Choices
from ecgteach.io.patient import as_age_and_sex
from ecgteach.io.tables.headings import seconds_per_unit
from ecgteach.io.traces import Strip, Trace, record_of, traces_of_strips
from ecgteach.record import Record

_LEAD_PREFIX = "MDC_ECG_LEAD_"


def read_aecg(root: Any, path: Path, choices: Choices) -> Record:
    """Read the first rhythm series. Median beats are a `derivedSeries`, or are coded as such."""
    rhythms = [s for s in root.iterfind(".//{*}series") if _code(s) != "REPRESENTATIVE_BEAT"]
    groups = rhythms[0].findall("{*}component/{*}sequenceSet") if rhythms else []
    strips = sorted((_strip(g, len(groups) > 1) for g in groups), key=lambda one: -one.samples)
    notes = [f"The file holds {len(rhythms)} recordings. The first was read."] * (len(rhythms) > 1)
    sex = root.find(".//{*}subjectDemographicPerson/{*}administrativeGenderCode")
    patient = as_age_and_sex("", "" if sex is None else sex.get("code", ""))
    return record_of(traces_of_strips(strips, path.name), path, choices, notes, **patient)


def _strip(group: Any, needs_start: bool) -> Strip:
    """A sequence set is one axis of time, and the leads that were sampled on it."""
    values = [(_code(s), s.find("{*}value")) for s in group.iterfind("{*}component/{*}sequence")]
    clock = next(value for code, value in values if code.startswith("TIME_"))
    fs = 1 / _seconds(clock.find("{*}increment"))
    traces, samples = [], 0
    for code, value in values:
        if not code.startswith("TIME_"):
            digits = np.array(value.findtext("{*}digits").split(), dtype=float)
            scale, origin = value.find("{*}scale"), value.find("{*}origin")
            name = code.replace(_LEAD_PREFIX, "ECG ")
            read = partial(_values, digits, scale, origin)
            traces.append(Trace(name, scale.get("unit", ""), fs, read))
            samples = max(samples, len(digits))
    return Strip(_start_s(clock.find("{*}head")) if needs_start else 0.0, samples, traces)


def _values(digits: Signal, scale: Any, origin: Any) -> Signal:
    """A sample is origin + scale × digit, and each of the two has a unit of its own."""
    values = digits * _number(scale)
    if origin is None:
        return values
    origin_mv, scale_mv = (mv_per_unit(part.get("unit", "")) for part in (origin, scale))
    return values + _number(origin) * (origin_mv / scale_mv if origin_mv and scale_mv else 1)


def _start_s(head: Any) -> float:
    """The head is a time from the start, with a unit, or a moment such as 20021122091000.000."""
    if head.get("unit"):
        return _seconds(head)
    moment, _, fraction = head.get("value").replace("+", "-").split("-")[0].partition(".")
    elapsed = datetime.strptime(moment, "%Y%m%d%H%M%S") - datetime(2000, 1, 1)
    return elapsed.total_seconds() + float(f"0.{fraction}")


def _seconds(quantity: Any) -> float:
    return _number(quantity) * (seconds_per_unit(quantity.get("unit", "s")) or 0.0)


def _number(quantity: Any) -> float:
    return float(quantity.get("value").replace(",", "."))


def _code(element: Any) -> str:
    code = element.find("{*}code")
    return "" if code is None else str(code.get("code", "")).upper()
