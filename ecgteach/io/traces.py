"""The one choice of ECG channels, for every format that lists its channels in a header."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ecgteach._inputs import Signal
from ecgteach.errors import EcgError
from ecgteach.io import channels
from ecgteach.io.choices import Choices, places_of
from ecgteach.io.finishing import finished_record
from ecgteach.io.limits import check_gaps, check_rate, check_values
from ecgteach.record import Record


@dataclass(frozen=True)
class Trace:
    """One channel of a file. `read` gives its samples in `unit`, and runs only if it is chosen."""

    name: str
    unit: str
    fs: float | None
    read: Callable[[], Signal]


def record_of(
    traces: list[Trace],
    path: Path,
    choices: Choices,
    notes: Sequence[str] = (),
    *,
    are_labels: bool = False,
    **patient: Any,
) -> Record:
    """Make a Record of the ECG traces.

    With `are_labels`, the format names a channel by its signal alone, as WFDB does. Such a name
    is kept, and a channel is an ECG unless its name says otherwise.
    """
    if choices.time is not None:
        raise EcgError(f"{path.name} has no column of times. Leave time out.")
    places = places_of(choices.columns, [trace.name for trace in traces], path.name)
    names = channels.with_leads_spelled_out([trace.name for trace in traces])
    traces = [replace(trace, name=name) for trace, name in zip(traces, names, strict=True)]
    if not places:
        places, on_the_choice = _ecg_channels(traces, choices, path.name, are_labels)
        notes = [*on_the_choice, *notes]
    kept = [traces[place] for place in places]
    if len({trace.fs for trace in kept}) > 1:
        raise EcgError(f"Those columns of {path.name} differ in rate. Load them one at a time.")
    fs = choices.rate(kept[0].fs, path.name)
    check_rate(fs, path.name)
    return finished_record(
        _side_by_side(kept, path.name),
        fs,
        [(trace.name, trace.unit) for trace in kept],
        path,
        choices,
        notes,
        are_labels=are_labels,
        **patient,
    )


def joined(pieces: list[tuple[float, Trace]], duration_s: float, file: str) -> Trace:
    """Lay the pieces of one lead on a common time axis, each from its start in seconds.

    Where pieces overlap, the first one counts. Where there is none, the samples are NaN.
    """
    first = pieces[0][1]
    fs = first.fs or 1.0  # with no stated rate, time is counted in samples

    def read() -> Signal:
        factors = [channels.mv_per_unit(piece.unit) for _, piece in pieces]
        if len({piece.fs for _, piece in pieces}) > 1 or any(factors) != all(factors):
            raise EcgError(
                f"The segments of {file} differ in rate or calibration. Load them one at a time."
            )
        check_values(duration_s * fs, file)
        x = np.full(round(duration_s * fs), np.nan)
        for (start_s, piece), factor in zip(pieces[::-1], factors[::-1], strict=True):
            room = x[round(start_s * fs) :]
            values = piece.read()[: len(room)]
            room[: len(values)] = values * ((factor or 1) / (factors[0] or 1))
        return x

    return replace(first, read=read)


@dataclass(frozen=True)
class Strip:
    """The traces that a 12-lead cart recorded together. Older carts take three leads at a time."""

    start_s: float
    samples: int
    traces: list[Trace]

    @property
    def duration_s(self) -> float:
        return self.samples / (self.traces[0].fs or 1.0)


def traces_of_strips(strips: list[Strip], file: str) -> list[Trace]:
    """Give each lead one trace, which runs from the start of the first strip to the last's end."""
    if not strips:
        raise EcgError(
            f"{file} is cut off, or holds no rhythm strip: a median beat or a picture is not a "
            "recording. Export it again with its waveforms."
        )
    first_s = min(strip.start_s for strip in strips)
    duration_s = max(strip.start_s + strip.duration_s for strip in strips) - first_s
    fs = max(strip.traces[0].fs or 1.0 for strip in strips)
    check_gaps(sum(strip.samples for strip in strips), duration_s * fs, file, "between its strips")
    pieces: dict[object, list[tuple[float, Trace]]] = {}
    for strip in strips:
        names = channels.tidy_lead_names([trace.name for trace in strip.traces])
        for name, trace in zip(names, strip.traces, strict=True):
            pieces.setdefault((name, trace.fs), []).append((strip.start_s - first_s, trace))
    return [joined(of_a_lead, duration_s, file) for of_a_lead in pieces.values()]


def _ecg_channels(
    traces: list[Trace], choices: Choices, file: str, are_labels: bool
) -> tuple[list[int], list[str]]:
    """A Record has one rate and one unit, so keep the ECG channels that share the best of both."""
    merit = {
        number: (
            are_labels or channels.is_named_ecg(trace.name),
            choices.matches_rate(trace.fs),
            channels.mv_per_unit(trace.unit) is not None,
            trace.fs or 0.0,
        )
        for number, trace in enumerate(traces)
        if channels.could_be_ecg(trace.name, trace.unit)
    }
    best = max(merit.values(), default=None)
    # Beside an EEG, a channel with a name such as "T4" is not likely to be the ECG.
    is_sleep_study = any(re.search("eeg|fp[12z]|cz", trace.name.lower()) for trace in traces)
    if best is None or (is_sleep_study and not best[0]):
        raise EcgError(
            f"{file} holds no ECG: it has no channel that is named as an ECG. If one of its "
            f"{len(traces)} is, pass its number as columns."
        )
    notes = [] if best[0] else ["No channel is named as an ECG. Check, or choose with columns."]
    if left_out := [number for number in range(len(traces)) if merit.get(number) != best]:
        listed = [(are_labels and traces[n].name) or str(n + 1) for n in left_out]
        notes.append(
            f"Left out as not ECG, slower or not calibrated: channel {', '.join(listed)}. "
            "To choose for yourself, pass columns to load."
        )
    return [number for number in merit if merit[number] == best], notes


def _side_by_side(traces: list[Trace], file: str) -> Signal:
    """Read the traces into columns. One that ends early is filled with NaN."""
    columns = []
    for trace in traces:
        columns.append(trace.read())
        check_values(len(columns[-1]) * len(traces), file)
    signal = np.full((max(map(len, columns)), len(columns)), np.nan)
    if len(signal) < 2:
        raise EcgError(f"{file} holds no samples. Export or copy it again.")
    for lead in signal.T:
        column = columns.pop(0)
        lead[: len(column)] = column
    return signal
