"""The eight signs in Table 1 of paper A: Chandramouleeswaran, Haidar and Samsuri (2012).

The paper lists each beside a disease. We report the sign alone, because each has other causes too.

Our readings: the RR limits apply to the mean interval. The paper names no lead and no sizes: we
look for an inverted P in lead I, and for T waves in lead II, with limits of our own. A QRS under
0.1 s is what most healthy hearts have; the clinical sign of hypercalcaemia is a short QT.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ecgteach import waves
from ecgteach._inputs import as_positive
from ecgteach.diagnosis.finding import Finding, at_times, judged, not_judged
from ecgteach.diagnosis.leads import usable_amplitudes
from ecgteach.diagnosis.rr_series import TOO_FEW, Rhythm, has_intervals
from ecgteach.limits import LIMITS


def paper_a_signs(
    rhythm: Rhythm,
    beat: waves.MedianBeat | None = None,
    *,
    fast_below_s: float = LIMITS["fast_rate"].value,
    slow_above_s: float = LIMITS["slow_rate"].value,
) -> list[Finding]:
    """Look for the eight signs of Chandramouleeswaran, Haidar and Samsuri (2012), Table 1.

    Each is reported as a sign, without the disease that the table lists beside it (lesson 09).

    Parameters
    ----------
    rhythm : Rhythm
        From `diagnosis.rhythm`, or `Analysis.rhythm`.
    beat : MedianBeat, optional
        In mV. Without it, the four signs of the waves "cannot be judged".
    fast_below_s, slow_above_s : float
        The limits of the mean RR interval, in seconds.

    Returns
    -------
    list of Finding
        In the table's order: inverted P, fast rate, slow rate, tall T without P, inverted T,
        QRS under 0.1 s, pause, and irregular rhythm.

    Examples
    --------
    >>> from ecgteach import diagnosis
    >>> rhythm = diagnosis.rhythm([0, 50, 100, 150, 200, 250], fs=100)
    >>> print(*[sign for sign in diagnosis.paper_a_signs(rhythm) if sign.present])
    Fast rate: present. Mean RR 0.500 s, or 120 bpm.
    """
    fast_below_s = as_positive(fast_below_s, "fast_below_s")
    slow_above_s = as_positive(slow_above_s, "slow_above_s")
    heights, reason = usable_amplitudes(beat)
    return [
        _inverted_wave(heights, reason, "p", ["I"]),
        _rate(rhythm, "fast_rate", fast_below_s),
        _rate(rhythm, "slow_rate", slow_above_s),
        _tall_t_without_p(beat, heights, reason),
        _inverted_wave(heights, reason, "t", ["II", "MLII", "I"]),
        _narrow_qrs(beat, reason),
        _dropped_cycle(rhythm),
        _irregular(rhythm),
    ]


def _rate(rhythm: Rhythm, code: str, limit_s: float) -> Finding:
    limit = f"mean RR {'under' if code == 'fast_rate' else 'over'} {limit_s:g} s"
    if rhythm.heart_rate_bpm is None:
        return not_judged(code, "There is no trustworthy RR interval.", limit)
    rr_s = round(60 / rhythm.heart_rate_bpm, 3)
    beyond = rr_s < limit_s if code == "fast_rate" else rr_s > limit_s
    evidence = f"Mean RR {rr_s:.3f} s, or {rhythm.heart_rate_bpm:.0f} bpm."
    return judged(code, beyond, evidence, limit, values={"RR": rr_s}, unit="s")


def _dropped_cycle(rhythm: Rhythm) -> Finding:
    limit = f"RR over {LIMITS['pause'].value:g} times the usual"
    if not has_intervals(rhythm) and not rhythm.pause.any():
        return not_judged("pause", TOO_FEW, limit)
    ends_s, longest_s = rhythm.times_s[rhythm.pause], float(np.nanmax(rhythm.rr_s))
    times_s, evidence = tuple(ends_s.tolist()), f"The longest RR is {longest_s:.2f} s."
    if times_s:
        count = "One ends" if len(times_s) == 1 else f"{len(times_s)} pauses end"
        evidence = f"{count} {at_times(times_s)}. {evidence} A missed beat looks the same."
    spans_s = np.column_stack([ends_s - rhythm.rr_s[rhythm.pause], ends_s])
    values = {"longest RR": longest_s}
    return judged(
        "pause", times_s, evidence, limit, spans_s, values=values, unit="s", times_s=times_s
    )


def _irregular(rhythm: Rhythm) -> Finding:
    code, most = "irregular_rhythm", LIMITS["irregular_rhythm"].value
    limit = f"median change of RR over {most:.0%}"
    if rhythm.irregularity is None:
        mixed = "Too few beats in a row are not ventricular."
        return not_judged(code, mixed if has_intervals(rhythm) else TOO_FEW, limit)
    evidence = f"RR changes by a median of {rhythm.irregularity:.0%} from beat to beat."
    values = {"change of RR": 100 * rhythm.irregularity}
    return judged(code, rhythm.irregularity > most, evidence, limit, values=values, unit="%")


def _inverted_wave(heights: pd.DataFrame, reason: str, wave: str, choices: list[str]) -> Finding:
    code = f"inverted_{wave}"
    limit_mv = LIMITS[code].value
    limit, lead = f"below {limit_mv:g} mV", next((n for n in choices if n in heights.index), None)
    if lead is None:
        needs = f"It needs a clear lead {choices[0]}: in some leads the wave normally points down."
        return not_judged(code, reason or needs, limit)
    height_mv = float(heights.loc[lead, f"{wave}_mv"])
    if np.isnan(height_mv):
        return not_judged(code, f"No {wave.upper()} wave could be measured in lead {lead}.", limit)
    evidence = f"{wave.upper()} is {height_mv:+z.2f} mV in lead {lead}."
    return judged(code, height_mv < limit_mv, evidence, limit, **_height(lead, height_mv, wave))


def _tall_t_without_p(beat: waves.MedianBeat | None, heights: pd.DataFrame, reason: str) -> Finding:
    code, tall_mv = "tall_t_without_p", LIMITS["tall_t_without_p"].value
    limit = f"T over {tall_mv:g} mV"
    lead = next((lead for lead in ("II", "MLII", "I") if lead in heights.index), None)
    if beat is None or lead is None:
        return not_judged(code, reason or "It needs a clear lead II.", limit)
    t_mv, has_p = float(np.nan_to_num(heights.loc[lead, "t_mv"])), beat.marks["p"] is not None
    p_wave = "a P wave is seen" if has_p else "no P wave could be measured"
    evidence = f"T is {t_mv:+z.2f} mV in lead {lead}, and {p_wave}."
    return judged(code, t_mv > tall_mv and not has_p, evidence, limit, **_height(lead, t_mv, "t"))


def _height(lead: str, height_mv: float, wave: str) -> dict[str, Any]:
    return {"leads": (lead,), "values": {lead: height_mv}, "unit": "mV", "measured_at": wave}


def _narrow_qrs(beat: waves.MedianBeat | None, reason: str) -> Finding:
    longest_s = LIMITS["narrow_qrs"].value
    limit = f"under {longest_s:g} s"
    if beat is None:
        return not_judged("narrow_qrs", reason, limit)
    qrs_s = float(waves.intervals(beat).qrs_s.iloc[0])
    evidence = f"QRS lasts {qrs_s:.3f} s. Most healthy hearts are under this limit."
    return judged("narrow_qrs", qrs_s < longest_s, evidence, limit, values={"QRS": qrs_s}, unit="s")
