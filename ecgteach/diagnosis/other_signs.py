"""Two patterns that paper A's table lacks, and that a rhythm report cannot do without."""

from ecgteach.diagnosis.finding import Finding, at_times, judged, not_judged
from ecgteach.diagnosis.rr_series import TOO_FEW, Rhythm, has_intervals
from ecgteach.diagnosis.signal_quality import OSCILLATING, Quality
from ecgteach.limits import LIMITS


def oscillation(quality: Quality) -> list[Finding]:
    """Report stretches like ventricular fibrillation, if there are any."""
    spans_s = quality.spans_s(OSCILLATING)
    if not spans_s:
        return []
    times_s, total_s = tuple(start for start, _ in spans_s), sum(b - a for a, b in spans_s)
    evidence = (
        f"For {total_s:.0f} s, starting {at_times(times_s)}, the trace swings without rest. "
        "Ventricular fibrillation and flutter look like this, and so does a shaken electrode."
    )
    limit, values = "most power at 2.5–9 Hz, and no flat baseline", {"duration": total_s}
    return [judged("no_organised_beats", True, evidence, limit, spans_s, values=values, unit="s")]


def premature_beats(rhythm: Rhythm) -> Finding:
    limit = f"RR under {LIMITS['premature_beats'].value:.0%} of the usual"
    if not has_intervals(rhythm):
        return not_judged("premature_beats", TOO_FEW, limit)
    times_s = tuple(rhythm.times_s[rhythm.premature].tolist())
    evidence = f"{len(times_s)} of {len(rhythm.times_s)} beats"
    evidence += f", {at_times(times_s)}." if times_s else "."
    if rhythm.fibrillating is not None and rhythm.fibrillating.all():
        return not_judged(
            "premature_beats", "In fibrillation no beat is due, so none is early.", limit
        )
    if times_s and (rhythm.irregularity or 0) > LIMITS["irregular_rhythm"].value:
        evidence += " In so irregular a rhythm, some are early by chance."
    values = {"count": float(len(times_s))}
    return judged("premature_beats", times_s, evidence, limit, values=values, times_s=times_s)
