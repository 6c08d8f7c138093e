"""One name for any recording: a file, a bundled sample, or a PhysioNet record."""

from functools import partial
from pathlib import Path

from ecgteach._files import expand_home
from ecgteach.io.choices import NO_CHOICES, Choices
from ecgteach.io.loading import read_file
from ecgteach.io.physionet import physionet
from ecgteach.io.samples import SAMPLES, sample
from ecgteach.io.traces import Trace, record_of
from ecgteach.record import Record, amended


def open_by_name(name: str, choices: Choices = NO_CHOICES) -> Record:
    """Open `name`. A file wins over a sample or a PhysioNet record that is called the same."""
    path = expand_home(name)
    in_a_folder = len(path.parts) > 1 and (path.is_absolute() or Path(path.parts[0]).exists())
    is_local = path.exists() or Path(f"{path}.hea").exists() or in_a_folder or bool(path.suffix)
    if not is_local and name.casefold() in (known.casefold() for known in SAMPLES):
        record = sample(name)
    elif not is_local and "/" in name:
        record = physionet(name)
    else:
        return read_file(path, choices)
    return record if choices == NO_CHOICES else _with_choices(record, path, choices)


def _with_choices(record: Record, path: Path, choices: Choices) -> Record:
    """Treat the leads of a record as the channels of a file, and keep its beats and its credit."""
    unit = "mV" if record.calibrated else ""
    traces = [Trace(lead, unit, record.fs, partial(record.lead, lead)) for lead in record.leads]
    new = record_of(traces, path, choices, are_labels=True)
    return amended(
        record,
        signal=new.signal,
        fs=new.fs,
        leads=new.leads,
        calibrated=new.calibrated,
        notes=new.notes,
    )
