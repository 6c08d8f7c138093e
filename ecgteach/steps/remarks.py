"""The warnings of an analysis: what the steps left out, doubted, or could not judge."""

from collections import defaultdict

import numpy as np

from ecgteach import waves
from ecgteach._gaps import describe_spans
from ecgteach.diagnosis import Finding, Quality
from ecgteach.diagnosis.finding import UNKNOWN
from ecgteach.diagnosis.signal_quality import NO_BEATS, NOISY
from ecgteach.filters.cleaning import stages_left_out
from ecgteach.inspection.leads import PULSE_WAVE
from ecgteach.inspection.recording import Inspection
from ecgteach.steps.cleaning import Cleaned
from ecgteach.steps.heartbeats import Heartbeats
from ecgteach.steps.measuring import Measures

_NO_TRUSTWORTHY_BEATS = (
    "No trustworthy heartbeats were found, so nothing can be judged. "
    "Check the electrodes, the lead and the sampling rate."
)
_ONLY_A_PULSE = (
    "This is not an ECG, so nothing can be judged. It rises fast and falls slowly, as blood "
    "pressure or a finger's pulse does. Choose another column of the file with columns=."
)
_NO_P_WAVE = (
    "No P wave keeps time with the beats. It may be too small to see, or the rhythm may not be "
    "sinus: a junctional rhythm, flutter and complete AV block have no check here."
)
_IN_DOUBT = {
    "PR": "PR is in doubt: the leads disagree on where the P wave begins.",
    "QT": "QT is in doubt: the leads disagree on where the T wave ends, or it is very low.",
}
# Nobody expects these of a single lead, or of a short strip.
_OFTEN_OUT_OF_REACH = ("swapped_arms", "lead_mismatch", "st_episode")
_PLAUSIBLE_QRS_S = (0.05, 0.28)
_PLAUSIBLE_BPM = (32, 190)
_STRETCHED, _SQUEEZED = (42, 0.14), (135, 0.06)  # bpm and QRS (s): each plausible, but not together


def remarks(
    inspection: Inspection,
    cleaned: Cleaned,
    heartbeats: Heartbeats,
    measures: Measures,
    checks: list[Finding],
    why_no_score: str,
) -> list[str]:
    """Return the warnings in the order of the steps. With no beats there is one, which says so."""
    if len(heartbeats.r) == 0:
        pulse = not inspection.usable and PULSE_WAVE in inspection.left_out.values()
        return [_ONLY_A_PULSE if pulse else _NO_TRUSTWORTHY_BEATS]
    beat = measures.median_beat
    said = [
        *cleaned.record.notes,
        *_leads_left_out(inspection),
        *stages_left_out(cleaned.fs),
        *_gaps(inspection, cleaned),
        *_unread_stretches(heartbeats.quality),
        measures.why_none,
        *(_IN_DOUBT[name] for name in (beat.in_doubt if beat else ())),
        _unexplained_lack_of_p(beat, checks),
        _doubt_about_fs(heartbeats.rhythm.heart_rate_bpm, beat, cleaned.fs),
        why_no_score,
        *_not_judged(checks),
    ]
    return [sentence for sentence in said if sentence]


def _leads_left_out(inspection: Inspection) -> list[str]:
    by_reason = defaultdict(list)
    for lead, reason in inspection.left_out.items():
        by_reason[reason].append(lead)
    return [
        f"Left out, because {'each' if len(leads) > 1 else 'it'} {reason}: {', '.join(leads)}. "
        + ("It looks like a pulse wave." if reason == PULSE_WAVE else "Check the electrodes.")
        for reason, leads in by_reason.items()
    ]


def _gaps(inspection: Inspection, cleaned: Cleaned) -> list[str]:
    leads_by_gaps = defaultdict(list)
    for lead in inspection.usable:
        if len(gaps := inspection.gaps[lead]):
            leads_by_gaps[describe_spans(gaps[:, 0], gaps[:, 1], cleaned.fs)].append(lead)
    return [
        words if leads == inspection.usable else f"In {', '.join(leads)}: {words}"
        for words, leads in leads_by_gaps.items()
    ]


def _unread_stretches(quality: Quality) -> list[str]:
    return [
        f"For {np.diff(spans_s).sum():.0f} s, first at {spans_s[0][0]:.0f} s, the signal {words}. "
        "The rate and the findings leave that out."
        for verdict, words in ((NOISY, "is too noisy to judge"), (NO_BEATS, "shows no beats"))
        if (spans_s := quality.spans_s(verdict))
    ]


def _unexplained_lack_of_p(beat: waves.MedianBeat | None, checks: list[Finding]) -> str:
    """A regular rhythm without P waves passes every check, and must not pass for a normal one."""
    explained = any(check.present and check.code in ("af", "paced") for check in checks)
    return _NO_P_WAVE if beat and beat.marks["p"] is None and not explained else ""


def _doubt_about_fs(rate_bpm: float | None, beat: waves.MedianBeat | None, fs: float) -> str:
    """A wrong fs stretches every time alike. Hearts vary much less than recorders do."""
    rate_bpm = rate_bpm or np.nan
    qrs_s = np.nan if beat is None else float(waves.intervals(beat).qrs_s.iloc[0])
    doubts = [
        rate_bpm < _PLAUSIBLE_BPM[0] or rate_bpm > _PLAUSIBLE_BPM[1],
        qrs_s < _PLAUSIBLE_QRS_S[0] or qrs_s > _PLAUSIBLE_QRS_S[1],
        rate_bpm < _STRETCHED[0] and qrs_s > _STRETCHED[1],
        rate_bpm > _SQUEEZED[0] and qrs_s < _SQUEEZED[1],
    ]
    if not any(doubts):
        return ""
    rate = [f"a mean rate of {rate_bpm:.0f} bpm"] if np.isfinite(rate_bpm) else []
    width = [f"a QRS complex of {qrs_s:.3f} s"] if np.isfinite(qrs_s) else []
    return (
        f"Few hearts have {' and '.join(rate + width)}. Is the sampling rate really {fs:g} Hz? "
        "Time the recording by a clock, and pass the true rate as fs."
    )


def _not_judged(checks: list[Finding]) -> list[str]:
    by_reason = defaultdict(list)
    for check in checks:
        if check.status == UNKNOWN and check.code not in _OFTEN_OUT_OF_REACH:
            by_reason[check.evidence].append(check.name)
    return [
        f"Cannot be judged: {', '.join(names)}. {reason}" for reason, names in by_reason.items()
    ]
