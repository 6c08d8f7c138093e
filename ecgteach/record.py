"""A recording: its samples, sampling rate, lead names and reference beats (lesson 01)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ecgteach._inputs import Positions, Signal, as_number, as_positions, as_rate, as_samples, one_of
from ecgteach.errors import EcgError

STANDARD_LEADS = ("I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6")
# Each limb lead as a sum of leads I and II (Einthoven and Goldberger).
LIMB_LEADS = {
    "I": (1, 0),
    "II": (0, 1),
    "III": (-1, 1),
    "aVR": (-0.5, -0.5),
    "aVL": (1, -0.5),
    "aVF": (-0.5, 1),
}
# The onsets, peaks and offsets of one beat, in order.
MARKS = ("p_on", "p", "p_off", "qrs_on", "q", "r", "s", "qrs_off", "t_on", "t", "t_off")
# WFDB's marks that are heartbeats. Its others note rhythm changes, noise and comments.
BEAT_SYMBOLS = frozenset("NLRBAaJSVrFejnE/fQ?")
# Lead II lies along the heart's usual electrical axis, so P and R are upright and clear in it.
# MLII is lead II with its electrodes moved to the chest, as in the MIT-BIH recordings.
_LEAD_II = ("ii", "mlii")
# Body-surface maps reach 256 electrodes. More columns than that are samples laid on their side.
_MOST_LEADS = 256


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Record:
    """One ECG recording.

    Its arguments are the attributes below. It keeps its own copy of each, so a later change to your
    array does not reach it. `copy=False` hands `signal` over instead, to spare a long one's memory.

    Attributes
    ----------
    signal : array of shape (samples, leads)
        In mV, with NaN where samples are missing.
    fs : float
        The sampling rate in Hz.
    leads : list of str
        One name for each column of `signal`.
    beats : array or None
        The sample positions of the reference beats, where the recording has them.
    beat_labels : list of str or None
        The WFDB symbol of each reference beat: "N" is normal, "V" ventricular, and so on.
    calibrated : bool
        False when the unit is unknown and `signal` holds raw values.
    name, source : str
        What to call the recording, and whom to credit for it.
    age : float or None
        In years, where the recording says. Some limits depend on it.
    sex : "male", "female" or None
        Where the recording says. Some limits depend on it.
    notes : tuple of str
        What the reader converted, left out or found missing.

    Examples
    --------
    >>> import ecgteach
    >>> ecgteach.Record([[0.1, 0.2]] * 1000, 500, leads=["I", "II"])
    <Record recording: 2.0 s at 500 Hz, in mV; leads I, II; no reference beats>
    """

    signal: Signal
    fs: float
    leads: list[str]
    beats: Positions | None
    beat_labels: list[str] | None
    calibrated: bool
    name: str
    source: str
    age: float | None
    sex: str | None
    notes: tuple[str, ...]

    def __init__(
        self,
        signal: ArrayLike,
        fs: float,
        leads: Sequence[str] | None = None,
        *,
        beats: ArrayLike | None = None,
        beat_labels: Sequence[str] | None = None,
        calibrated: bool = True,
        name: str = "recording",
        source: str = "",
        age: float | None = None,
        sex: str | None = None,
        notes: Sequence[str] = (),
        copy: bool = True,
    ) -> None:
        columns = _as_columns(signal)
        converted = isinstance(signal, np.ndarray) and not np.may_share_memory(columns, signal)
        if copy and not converted:  # converting to floats has made a copy already
            columns = columns.copy(order="K")
        positions = None if beats is None else as_positions(beats, "beats", len(columns))
        if beat_labels is not None and (positions is None or len(beat_labels) != len(positions)):
            raise EcgError("beat_labels must hold one label for each position in beats.")
        # A frozen dataclass forbids `self.fs = ...`, even here.
        vars(self).update(
            signal=columns,
            fs=as_rate(fs),
            leads=_as_lead_names(leads, columns.shape[1]),
            beats=positions,
            beat_labels=None if beat_labels is None else list(beat_labels),
            calibrated=bool(calibrated),
            name=name,
            source=source,
            age=None if age is None else as_number(age, "age, in years,", 0, 130),
            sex=None if sex is None else one_of(sex, "sex", ("male", "female")),
            notes=(notes,) if isinstance(notes, str) else tuple(notes),
        )

    @property
    def duration_s(self) -> float:
        """The length of the recording in seconds."""
        return len(self.signal) / self.fs

    def lead(self, name: str | None = None) -> Signal:
        """Return a copy of one lead. Letter case is ignored, and "II" also finds "MLII".

        With no name it is the best lead: lead II if that holds a signal, else the first that does.

        Parameters
        ----------
        name : str, optional
            One of `leads`.

        Returns
        -------
        array
            In mV, if the record is calibrated.
        """
        return self.signal[:, self.leads.index(self.lead_name(name))].copy()

    def lead_name(self, name: str | None = None) -> str:
        """Return the name, as this record spells it, of the lead that `lead(name)` gives.

        Parameters
        ----------
        name : str, optional
            As for `lead`.

        Returns
        -------
        str
            One of `leads`.
        """
        if name is None:
            by_preference = sorted(self.leads, key=lambda lead: lead.casefold() not in _LEAD_II)
            return next(filter(self._holds_signal, by_preference), by_preference[0])
        spelling = {lead.casefold(): lead for lead in self.leads}
        if "mlii" in spelling:
            spelling.setdefault("ii", spelling["mlii"])
        if not isinstance(name, str) or name.casefold() not in spelling:
            raise EcgError(f"There is no lead {name!r}. Choose from {', '.join(self.leads)}.")
        return spelling[name.casefold()]

    def excerpt(self, start_s: float, stop_s: float | None = None) -> Record:
        """Return a part of the recording, with its beats moved along.

        Parameters
        ----------
        start_s, stop_s : float
            In seconds. Without `stop_s`, or with one beyond the end, the part runs to the end.

        Returns
        -------
        Record
            With its own copy of those samples.

        Examples
        --------
        >>> import ecgteach
        >>> ecgteach.sample("mitdb-100").excerpt(10).duration_s
        590.0
        """
        start = round(as_number(start_s, "start_s", low=0) * self.fs)
        stop_s = self.duration_s if stop_s is None else as_number(stop_s, "stop_s")
        stop = min(round(stop_s * self.fs), len(self.signal))
        if start >= stop:
            raise EcgError(
                f"There are no samples from {start_s:g} s to {stop_s:g} s. "
                f"Choose a stretch between 0 and {self.duration_s:g} s."
            )
        beats, labels = None, None
        if self.beats is not None:
            inside = np.flatnonzero((self.beats >= start) & (self.beats < stop))
            beats = self.beats[inside] - start
            if self.beat_labels is not None:
                labels = [self.beat_labels[index] for index in inside]
        return Record(
            self.signal[start:stop],
            self.fs,
            self.leads,
            beats=beats,
            beat_labels=labels,
            calibrated=self.calibrated,
            name=self.name,
            source=self.source,
            age=self.age,
            sex=self.sex,
            notes=self.notes,
        )

    def _holds_signal(self, lead: str) -> bool:
        x = self.signal[:, self.leads.index(lead)]
        return bool(np.isnan(x).mean() < 0.5 and np.nanmax(x) > np.nanmin(x))

    def __repr__(self) -> str:
        unit = "mV" if self.calibrated else "raw units"
        beats = "no" if self.beats is None else len(self.beats)
        return (
            f"<Record {self.name}: {self.duration_s:.1f} s at {self.fs:g} Hz, in {unit}; "
            f"leads {', '.join(self.leads)}; {beats} reference beats>"
        )


def amended(record: Record, **changes: Any) -> Record:
    """Return `record` with some attributes changed. For readers: the samples are not copied."""
    changes["copy"] = False
    return replace(record, **changes)


def standard_name(lead: str) -> str:
    """Spell a standard lead the standard way, as "aVR" for "AVR". Other names stay as they are."""
    return {name.casefold(): name for name in (*STANDARD_LEADS, "MLII")}.get(lead.casefold(), lead)


def _as_columns(signal: ArrayLike) -> Signal:
    samples = as_samples(signal)
    if samples.size == max(samples.shape):
        return samples.reshape(-1, 1)
    if samples.ndim != 2 or samples.shape[1] > _MOST_LEADS:
        raise EcgError(
            f"The signal has shape {samples.shape}, and a Record needs (samples, leads). "
            "If each row is a lead, pass signal.T."
        )
    return samples


def _as_lead_names(leads: Sequence[str] | None, count: int) -> list[str]:
    if leads is None:
        return ["ECG"] if count == 1 else [f"ECG{number + 1}" for number in range(count)]
    names = [leads] if isinstance(leads, str) else [str(lead) for lead in leads]
    if len(names) != count:
        raise EcgError(
            f"The signal has {count} columns and leads has {len(names)} names. "
            "Give one name for each column; if each row is a lead, pass signal.T."
        )
    if len({name.casefold() for name in names}) != count:
        raise EcgError(f"Two leads share a name in {names}. Give each lead its own.")
    return names
