"""How the impulse travels: the PR and QT intervals, the axis, and the bundle branches (lesson 15).

The patterns follow part III of the AHA's recommendations (Surawicz et al., 2009,
doi 10.1016/j.jacc.2008.12.013). Those name shapes, such as a "broad" R wave. The sizes that we put
on the shapes are ours, and were chosen on PTB-XL folds 1 to 3.
"""

import numpy as np
import pandas as pd

from ecgteach import waves
from ecgteach.diagnosis.finding import Finding, judged, not_judged
from ecgteach.diagnosis.leads import NO_MEDIAN_BEAT, why_not_in_mv
from ecgteach.limits import LIMITS, long_pr_s, long_qtc_s

FASTEST_FOR_QTC_BPM = 110  # above this, no formula corrects QT well, and P runs into T
ENOUGH_LEADS = 6  # for the most of them to settle where T ends, even if some disagree
SMALLEST_AXIS_MV = 0.1  # the limb leads swing both ways alike: the axis is indeterminate
LATE_R_IN_V1_MV = 0.1
VERY_WIDE_S = 0.14
# Log-odds, among wide complexes that point down in V1, from `python -m benchmarks.findings fit`.
LBBB_INTERCEPT, LBBB_WEIGHTS = -26.44, (137.52, 46.28, -4.79, -1.62, 14.03)
LBBB_LEAST_LOG_ODDS = -2.2


def intervals(beat: waves.MedianBeat | None, sex: str | None) -> list[Finding]:
    """Return the checks for a long and a short PR interval, and a long and a short QT."""
    if beat is None:
        return [
            not_judged(c, NO_MEDIAN_BEAT) for c in ("long_pr", "short_pr", "long_qt", "short_qt")
        ]
    times = waves.intervals(beat).iloc[0]
    return [
        *_pr(times, "PR" in beat.in_doubt),
        *_qt(times, "QT" in beat.in_doubt, len(beat.leads), sex),
    ]


def _pr(times: pd.Series, in_doubt: bool) -> list[Finding]:
    longest_s, shortest_s = long_pr_s(times.rr_s), LIMITS["short_pr"].value
    limits = {
        "long_pr": f"over {longest_s:.3f} s at this rate",
        "short_pr": f"under {shortest_s:g} s",
    }
    if np.isnan(times.pr_s):
        return [not_judged(c, "No P wave could be measured.", limit) for c, limit in limits.items()]
    pr_s = round(float(times.pr_s), 3)
    evidence = f"PR is {pr_s:.3f} s." + " The leads disagree on where P begins." * in_doubt
    found = {"long_pr": pr_s > longest_s, "short_pr": pr_s < shortest_s}
    return [judged(c, found[c], evidence, limits[c], values={"PR": pr_s}, unit="s") for c in limits]


def _qt(times: pd.Series, in_doubt: bool, leads: int, sex: str | None) -> list[Finding]:
    longest_s, shortest_s = long_qtc_s(sex), LIMITS["short_qt"].value
    limits = {
        "long_qt": f"QTc (Fridericia) of {longest_s:g} s or more",
        "short_qt": f"QTc (Fridericia) under {shortest_s:g} s",
    }
    qtc_s = round(float(times.qtc_fridericia_s), 3)
    obstacles = {
        "The end of the T wave could not be found.": np.isnan(qtc_s),
        "The end of the T wave is in doubt.": in_doubt and leads < ENOUGH_LEADS,
        f"Above {FASTEST_FOR_QTC_BPM} bpm, QT cannot be corrected for the rate.": 60 / times.rr_s
        > FASTEST_FOR_QTC_BPM,
        "A wide QRS lengthens QT by itself.": round(times.qrs_s, 3) >= LIMITS["wide_qrs"].value,
    }
    if reason := next((words for words, holds in obstacles.items() if holds), ""):
        return [not_judged(code, reason, limit) for code, limit in limits.items()]
    found, evidence = (
        {"long_qt": qtc_s >= longest_s, "short_qt": qtc_s < shortest_s},
        f"QTc is {qtc_s:.3f} s." + " The end of the T wave is in doubt." * in_doubt,
    )
    return [
        judged(c, found[c], evidence, limits[c], values={"QTc": qtc_s}, unit="s") for c in limits
    ]


def axis_deg(shapes: pd.DataFrame | None) -> float | None:
    """Return the direction of the QRS complex in the frontal plane: 0 is left, and 90 is down.

    It is read, as on paper, from the net height of the complex in leads I and aVF.
    """
    if shapes is None:
        return None
    # An augmented lead is shorter than a limb lead, by the cosine of 30 degrees.
    leftward, downward = shapes.net["I"], shapes.net["aVF"] / np.cos(np.pi / 6)
    if not np.hypot(leftward, downward) >= SMALLEST_AXIS_MV:
        return None
    return float(np.degrees(np.arctan2(downward, leftward)))


def axis(beat: waves.MedianBeat | None, shapes: pd.DataFrame | None) -> list[Finding]:
    """Return the checks for left and for right axis deviation."""
    left, right, degrees = LIMITS["left_axis"].value, LIMITS["right_axis"].value, axis_deg(shapes)
    limits = {
        "left_axis": f"{left:g}° to -90°",
        "right_axis": f"beyond {right:+g}°, or beyond -90°",
    }
    if degrees is None:
        reason = why_not_in_mv(beat) or (
            "The limb leads swing up as far as down, so there is no one axis."
            if shapes is not None and shapes.net[["I", "aVF"]].notna().all()
            else _lacking(shapes)
        )
        return [not_judged(code, reason, limit) for code, limit in limits.items()]
    degrees = round(degrees)
    found = {"left_axis": -90 <= degrees < left, "right_axis": degrees > right or degrees < -90}
    evidence, values = f"The QRS axis is {degrees:+d}°.", {"axis": float(degrees)}
    if degrees < -90:
        evidence += " That is called an extreme axis."
    return [judged(c, found[c], evidence, limits[c], values=values, unit="degrees") for c in limits]


def bundle_branches(beat: waves.MedianBeat | None, shapes: pd.DataFrame | None) -> list[Finding]:
    """A blocked branch leaves its ventricle to be reached late. The end of the QRS points at it."""
    left_s, right_s = LIMITS["lbbb"].value, LIMITS["rbbb"].value
    limits = {
        "lbbb": f"QRS of {left_s:g} s, downward in V1, and one broad wave towards the left",
        "rbbb": f"QRS of {right_s:g} s that ends upward in V1, and downward in I or V6",
    }
    if beat is None or shapes is None or shapes.net[["I", "aVR", "V1", "V4", "V6"]].isna().any():
        reason = why_not_in_mv(beat) or _lacking(shapes)
        return [not_judged(code, reason, limit) for code, limit in limits.items()]
    qrs_s = round(float(waves.intervals(beat).qrs_s.iloc[0]), 3)
    end_mv = shapes.last_40
    log_odds = LBBB_INTERCEPT + lbbb_measures(shapes) @ LBBB_WEIGHTS
    left = qrs_s >= left_s and _downward_in_v1(shapes) and log_odds > LBBB_LEAST_LOG_ODDS
    late_r_mv = max(end_mv["V1"], shapes.second_half["V1"])
    right = (
        qrs_s >= right_s
        and shapes.area["V1"] > 0
        and late_r_mv > LATE_R_IN_V1_MV
        and min(*end_mv[["I", "V6"]], *shapes.second_half[["I", "V6"]]) < 0
    )
    evidence = (
        f"QRS lasts {qrs_s:.3f} s. Its last 40 ms average {end_mv['V1']:+z.2f} mV in V1, "
        f"{end_mv['I']:+z.2f} in I and {end_mv['V6']:+z.2f} in V6."
    )
    broad_ms = 1000 * shapes.q_width["aVR"]
    late = f" In aVR, which faces away from the left, it stays down for {broad_ms:.0f} ms."
    return [
        judged("lbbb", left, evidence + late, limits["lbbb"], values={"QRS": qrs_s}, unit="s"),
        judged("rbbb", right, evidence, limits["rbbb"], values={"QRS": qrs_s}, unit="s"),
    ]


def lbbb_measures(shapes: pd.DataFrame) -> np.ndarray:
    """Return what LBBB_WEIGHTS weighs: a long complex that heads left at once, and keeps on."""
    return np.array(
        [
            min(shapes.duration["I"], 0.17),  # longer still is as often pacing
            shapes.q_width["aVR"],
            max(shapes.first_40["V1"], -0.5),
            shapes.r["V4"],
            shapes.first_40_share["V6"],
        ]
    )


def very_wide_and_down_in_v1(beat: waves.MedianBeat | None, shapes: pd.DataFrame | None) -> bool:
    """Is the complex very wide, and downward in V1? A left block does that, and so does pacing."""
    if beat is None or shapes is None:
        return False
    return bool(waves.intervals(beat).qrs_s.iloc[0] >= VERY_WIDE_S and _downward_in_v1(shapes))


def _downward_in_v1(shapes: pd.DataFrame) -> bool:
    return bool(shapes.area["V1"] < 0 and shapes.second_half["V1"] < 0)


def _lacking(shapes: pd.DataFrame | None) -> str:
    lacking = [] if shapes is None else list(shapes.index[shapes.net.isna()])
    return (
        f"It needs a clear {', '.join(lacking)}."
        if 0 < len(lacking) <= 8
        else "It needs the standard 12 leads."
    )
