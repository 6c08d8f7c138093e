"""A median beat's measurements, held against published ranges for adults.

A value outside a range is common in healthy people, and one inside it rules nothing out.
"""

from math import inf, isnan

import pandas as pd

from ecgteach._inputs import one_of
from ecgteach.errors import EcgError
from ecgteach.record import Record
from ecgteach.waves.measures import amplitudes, intervals
from ecgteach.waves.median import MedianBeat

_PAPER_D = "paper D"
_PART_III = "Surawicz et al., 2009"
_PART_IV = "Rautaharju et al., 2009"
# Part IV calls these limits themselves prolonged and short. It advises against Bazett's formula
# and prefers a linear one; of our two, Fridericia's is the nearer to that.
_LONG_QTC_S = {"male": 0.45, "female": 0.46}
_SHORT_QTC_S = 0.39


def against_limits(beat: MedianBeat, *, sex: str | None = None) -> pd.DataFrame:
    """Return each measurement beside its range: "inside", "outside" or "not measured" (lesson 08).

    `sex` is "male" or "female", and sets the upper limit of QTc; without it, the higher is used.
    Amplitudes are those of lead II, and are not measured without it or in an unknown unit. Paper D
    gives single values for P, Q and R, which we read as upper limits.
    """
    if not isinstance(beat, MedianBeat):
        raise EcgError("against_limits takes a MedianBeat. Make one with waves.median_beat.")
    long_qtc_s = _LONG_QTC_S["female" if sex is None else one_of(sex, "sex", _LONG_QTC_S)]
    times, heights = intervals(beat).iloc[0], _lead_ii(beat)
    rows = [
        ("heart rate", 60 / times.rr_s, "bpm", 60, 100, _PAPER_D),
        ("PR", times.pr_s, "s", 0.12, 0.20, _PAPER_D),
        ("QRS", times.qrs_s, "s", 0.04, 0.12, _PAPER_D),
        ("QRS", times.qrs_s, "s", -inf, 0.11, _PART_III),
        ("QT", times.qt_s, "s", -inf, 0.42, _PAPER_D),
        ("QTc (Fridericia)", times.qtc_fridericia_s, "s", _SHORT_QTC_S, long_qtc_s, _PART_IV),
        ("P in lead II", heights.p_mv, "mV", -inf, 0.25, _PAPER_D),
        ("Q in lead II", _q_percent(heights.q_mv, heights.r_mv), "% of R", -inf, 25, _PAPER_D),
        ("R in lead II", heights.r_mv, "mV", -inf, 1.6, _PAPER_D),
        ("T in lead II", heights.t_mv, "mV", 0.1, 0.5, _PAPER_D),
    ]
    table = pd.DataFrame(rows, columns=["measure", "value", "unit", "low", "high", "source"])
    table.insert(5, "result", [_verdict(row[1], row[3], row[4]) for row in rows])
    return table.replace({"low": {-inf: float("nan")}})


def _lead_ii(beat: MedianBeat) -> pd.Series:
    heights = amplitudes(beat)
    if not beat.calibrated or not {"ii", "mlii"} & {lead.casefold() for lead in beat.leads}:
        return pd.Series(float("nan"), heights.columns)
    lead = Record(beat.signal, beat.fs, beat.leads).lead_name("II")
    return heights.iloc[beat.leads.index(lead)] * (float("nan") if lead in beat.clipped else 1)


def _q_percent(q_mv: float, r_mv: float) -> float:
    if isnan(r_mv):
        return r_mv if isnan(q_mv) else inf  # a QS complex is all Q
    return 0.0 if isnan(q_mv) else -100 * q_mv / r_mv


def _verdict(value: float, low: float, high: float) -> str:
    if isnan(value):
        return "not measured"
    return "inside" if low <= round(value, 6) <= high else "outside"
