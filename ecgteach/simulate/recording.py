"""The two simulators: they check their arguments, and hand back a Record with its truth."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ecgteach._inputs import Signal, as_count, as_number, as_positive, as_rate, one_of
from ecgteach.errors import EcgError
from ecgteach.record import MARKS, STANDARD_LEADS, Record
from ecgteach.simulate import drawing, shapes, timing
from ecgteach.simulate.shapes import Shape
from ecgteach.simulate.timing import Heart


class SimulatedRecord(Record):
    """A Record that also knows its waves.

    Its `beat_labels` are WFDB's: "N" normal, "V" ventricular, "L" and "R" with a bundle branch
    block, "j" an escape from the AV junction, and "/" paced.

    Attributes
    ----------
    waves : DataFrame
        One row for each beat, with the nearest sample to each of
        p_on p p_off qrs_on q r s qrs_off t_on t t_off; <NA> if absent or outside the recording.
        All leads share these instants. They are named as lead II shows them at the usual axis,
        and r is the deepest point of a paced beat. A beat has only the P wave that caused it.
    p_waves : DataFrame
        One row for each P wave, conducted or not, with its p_on, p and p_off.
    st_mv : dict
        The true level of the usual beat's ST segment in each lead. Fibrillatory waves and stray
        P waves ride on it.
    """

    waves: pd.DataFrame
    p_waves: pd.DataFrame
    st_mv: dict[str, float]

    def __init__(
        self,
        *arguments: Any,
        waves: pd.DataFrame,
        st_mv: dict[str, float],
        p_waves: pd.DataFrame | None = None,
        **keywords: Any,
    ) -> None:
        super().__init__(*arguments, **keywords)
        if p_waves is None:
            p_waves = waves.filter(MARKS[:3]).dropna(how="all")
        vars(self).update(waves=waves, p_waves=p_waves, st_mv=st_mv)


def ecg(
    duration_s: float,
    fs: float,
    *,
    heart_rate_bpm: float = 60,
    variability: float = 0.03,
    rhythm: str = "sinus",
    st_shift_mv: float = 0.0,
    seed: int = 0,
    pr_ms: float | None = None,
    bundle_block: str | None = None,
    breaths_per_min: float = 15,
    breathing_depth: float = 0.0,
) -> SimulatedRecord:
    """Simulate lead II, free of noise (lesson 01). `noise.add` spoils it to order.

    Parameters
    ----------
    duration_s, fs : float
        The length in seconds, and the sampling rate in Hz, which is 50 or more.
    heart_rate_bpm : float
        The mean rate, from 20 to 250, before any beat drops out. PR and QT shorten as it rises;
        the QRS complex does not.
    variability : float
        The largest change of a sinus interval, as a share of the mean, up to 0.1. Most of it
        follows quiet breathing. With 0 all beats are alike.
    rhythm : str
        One of `RHYTHMS`:

        - "sinus".
        - "premature beats", "bigeminy": every eighth, or every second, is early and ventricular.
        - "pauses": every eighth beat drops out, with its P wave.
        - "atrial fibrillation": small quick waves in place of P, and random intervals.
        - "ventricular fibrillation": no beats at all.
        - "Wenckebach", "Mobitz II": every fourth P wave is blocked. Before it, PR grows in the
          first and stays the same in the second.
        - "complete block": the P waves march on, and the ventricles beat steadily on their own
          at `heart_rate_bpm`. A rate near 40 is typical.
        - "paced": the same, but a spike starts each beat, and the complex is wide.
    st_shift_mv : float
        The level of the ST segment above the baseline, or above where a wide complex leaves it.
        The T wave rides on it.
    seed : int
        The same seed gives the same recording.
    pr_ms : float, optional
        The PR interval, from 80 to 400, or None to follow the rate. Above 200 it is a
        first-degree block. In Wenckebach's it is the first of each cycle.
    bundle_block : str, optional
        "left" or "right" for a bundle branch block, with a QRS complex of 150 or 140 ms.
    breaths_per_min : float
        The rate of breathing, from 4 to 60.
    breathing_depth : float
        From 0 to 0.3, for deeper breaths in place of the quiet ones. Breathing in speeds the sinus
        node by this share, and shrinks the QRS complex by half of it. Breathing out undoes both.

    Returns
    -------
    SimulatedRecord
        In mV, with the true marks of its waves.

    Examples
    --------
    >>> from ecgteach import simulate
    >>> made = simulate.ecg(8, 1000, rhythm="Wenckebach", pr_ms=180)
    >>> (made.waves.qrs_on - made.waves.p_on).tolist(), len(made.p_waves)
    ([180, 270, 310, 180, 270, 310], 8)
    """
    heart = _heart(
        rhythm, heart_rate_bpm, variability, seed, pr_ms, breaths_per_min, breathing_depth
    )
    st_shift_mv = as_number(st_shift_mv, "st_shift_mv")
    usual, narrow = (
        replace(shape, st_mv=shape.st_mv + st_shift_mv)
        for shape in (_usual_shape(heart, bundle_block), shapes.NORMAL)
    )
    return _simulate(duration_s, fs, heart, usual, narrow, ["II"])


def twelve_leads(
    duration_s: float,
    fs: float,
    *,
    heart_rate_bpm: float = 60,
    variability: float = 0.03,
    rhythm: str = "sinus",
    territory: str = "anterior",
    st_shift_mv: float = 0.0,
    t_inversion: bool = False,
    q_wave: bool = False,
    seed: int = 0,
    pr_ms: float | None = None,
    bundle_block: str | None = None,
    axis_deg: float | None = None,
    breaths_per_min: float = 15,
    breathing_depth: float = 0.0,
) -> SimulatedRecord:
    """Simulate the twelve standard leads, which obey Einthoven's law (lesson 10).

    Parameters
    ----------
    duration_s, fs, heart_rate_bpm, variability, rhythm, seed : as for `ecg`
        As for `ecg`.
    pr_ms, bundle_block, breaths_per_min, breathing_depth : as for `ecg`
        As for `ecg`.
    territory : str
        One of `TERRITORIES`. The next three are largest in the leads that face it, and mirrored in
        those that face away.
    st_shift_mv : float
        How far the ST segment rises there.
    t_inversion, q_wave : bool
        Whether the T wave turns over there, and whether a wide Q wave takes part of R.
    axis_deg : float, optional
        Where the area of the QRS complex points in the frontal plane, from -180 to 180: lead I is
        at 0 and aVF at 90. None leaves the usual, which is 54 for a narrow complex. In a right
        block it is the axis of the part that is on time. A Q wave then pulls it away, as in life.

    Returns
    -------
    SimulatedRecord
        In mV, with the true marks of its waves.

    Examples
    --------
    >>> from ecgteach import simulate
    >>> made = simulate.twelve_leads(10, 500, bundle_block="left")
    >>> made.st_mv["V2"], made.st_mv["V6"], made.beat_labels[0]
    (0.22, -0.09, 'L')
    """
    heart = _heart(
        rhythm, heart_rate_bpm, variability, seed, pr_ms, breaths_per_min, breathing_depth
    )
    territory = one_of(territory, "territory", shapes.TERRITORIES)
    infarct = (territory, as_number(st_shift_mv, "st_shift_mv"), t_inversion, q_wave)
    healthy = _usual_shape(heart, bundle_block)
    if q_wave and not shapes.starts_normally(healthy):
        raise EcgError("A left bundle branch block or pacing hides Q waves. Leave out q_wave.")
    if axis_deg is not None:
        healthy = shapes.with_axis(healthy, as_number(axis_deg, "axis_deg", -180, 180))
    usual, narrow = (shapes.with_infarct(shape, *infarct) for shape in (healthy, shapes.NORMAL))
    return _simulate(duration_s, fs, heart, usual, narrow, STANDARD_LEADS)


def _heart(
    rhythm: str,
    heart_rate_bpm: float,
    variability: float,
    seed: int,
    pr_ms: float | None,
    breaths_per_min: float,
    breathing_depth: float,
) -> Heart:
    rhythm = one_of(rhythm, "rhythm", timing.RHYTHMS)
    if pr_ms is not None and rhythm in timing.WITHOUT_PR:
        raise EcgError(f"With the rhythm {rhythm!r} no P wave leads to a beat. Leave out pr_ms.")
    return Heart(
        rhythm,
        60 / as_number(heart_rate_bpm, "heart_rate_bpm", 20, 250),
        as_number(variability, "variability", 0, 0.1),
        as_count(seed, "seed", 0),
        None if pr_ms is None else as_number(pr_ms, "pr_ms", 80, 400) / 1000,
        as_number(breaths_per_min, "breaths_per_min", 4, 60) / 60,
        as_number(breathing_depth, "breathing_depth", 0, 0.3),
    )


def _usual_shape(heart: Heart, bundle_block: str | None) -> Shape:
    if bundle_block is None:
        return shapes.PACED if heart.rhythm == "paced" else shapes.NORMAL
    if heart.rhythm in ("paced", "ventricular fibrillation"):
        raise EcgError(
            f"With the rhythm {heart.rhythm!r} no beat comes down the bundle branches. "
            "Leave out bundle_block."
        )
    return shapes.BUNDLE_BLOCKS[one_of(bundle_block, "bundle_block", shapes.BUNDLE_BLOCKS)]


def _simulate(
    duration_s: float, fs: float, heart: Heart, usual: Shape, narrow: Shape, leads: Sequence[str]
) -> SimulatedRecord:
    fs = as_number(as_rate(fs), "The sampling rate fs of a simulated ECG, in Hz,", low=50)
    length = max(len(leads), round(as_positive(duration_s, "duration_s") * fs))
    frame = (length, fs, len(leads))
    drawn = drawing.draw(heart, timing.beat_times(length / fs, heart), usual, narrow, *frame)
    if heart.rhythm == "atrial fibrillation":
        drawn = replace(drawn, signal=drawn.signal + drawing.f_waves(*frame, heart.seed))
    elif heart.rhythm == "ventricular fibrillation":
        signal = drawing.ventricular_fibrillation(narrow, *frame, heart.seed)
        drawn = replace(drawn, signal=signal, marks=drawn.marks[:0], p_marks=drawn.p_marks[:0])
    return as_record(drawn, fs, leads)


def as_record(drawn: drawing.Drawing, fs: float, leads: Sequence[str]) -> SimulatedRecord:
    """Keep what falls inside the recording, to the nearest sample."""
    length = len(drawn.signal)

    def table(positions: Signal) -> pd.DataFrame:
        nearest = np.round(positions)
        nearest[(nearest < 0) | (nearest >= length)] = np.nan
        return pd.DataFrame(nearest, columns=list(MARKS[: positions.shape[1]])).astype("Int64")

    marks = drawn.marks[drawn.marks[:, MARKS.index("r")] < length]
    return SimulatedRecord(
        drawn.signal,
        fs,
        leads,
        beats=marks[:, MARKS.index("r")],
        beat_labels=drawn.labels[: len(marks)].tolist(),
        name="simulated ECG",
        source="Simulated by ecgteach.",
        waves=table(marks),
        p_waves=table(drawn.p_marks).dropna(how="all").reset_index(drop=True),
        st_mv=dict(zip(leads, drawn.st_mv.tolist(), strict=True)),
    )
