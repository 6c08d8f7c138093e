"""Beats that do not start in the sinus node: premature, ventricular and paced (lesson 15)."""

import numpy as np

from ecgteach._gaps import runs
from ecgteach._inputs import Signal
from ecgteach.diagnosis.finding import Finding, at_times, judged, not_judged
from ecgteach.diagnosis.rr_series import TOO_FEW, Rhythm, has_intervals
from ecgteach.diagnosis.signal_quality import OSCILLATING, Quality
from ecgteach.limits import LIMITS

_FEWEST_CLASSED = 3
_PATTERNS = {"every second beat (bigeminy)": 2, "every third beat (trigeminy)": 3}
_REPEATS = 3  # of the same spacing in a row make a pattern
_EARLIEST_SPIKE_S, _LATEST_SPIKE_S = 0.35, -0.04  # before the R peak; an atrial spike is earliest
_SAME_DELAY_S = 0.015
_LEAST_SYNCHRONOUS = 0.6  # of the spikes; of stray ones, about a tenth share a delay by chance


def premature_beats(rhythm: Rhythm) -> Finding:
    """Return the check for early beats, whether from the atria or from the ventricles."""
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


def ventricular(rhythm: Rhythm, classes: np.ndarray) -> list[Finding]:
    """Return the checks for single ventricular beats, and for runs of them."""
    if np.sum(classes != "Q") < _FEWEST_CLASSED:
        reason = "There are too few clear beats to compare."
        return [not_judged(code, reason) for code in ("ventricular_beats", "ventricular_run")]
    return [_single(rhythm, classes == "V"), _runs(rhythm, classes == "V")]


def _single(rhythm: Rhythm, is_v: np.ndarray) -> Finding:
    times_s = tuple(rhythm.times_s[is_v].tolist())
    evidence = f"{len(times_s)} of {len(is_v)} beats"
    evidence += f", {at_times(times_s)}." if times_s else "."
    for words, spacing in _PATTERNS.items():
        starts, stops = runs(np.diff(np.flatnonzero(is_v)) == spacing)
        if np.any(stops - starts >= _REPEATS):
            evidence += f" At times it is {words}."
    return judged(
        "ventricular_beats",
        len(times_s) >= LIMITS["ventricular_beats"].value,
        evidence,
        "unlike the usual beat in shape, width and timing",
        values={"count": float(len(times_s))},
        times_s=times_s,
    )


def _runs(rhythm: Rhythm, is_v: np.ndarray) -> Finding:
    fewest = LIMITS["ventricular_run"].value
    limit = f"{fewest:g} or more in a row"
    # A link joins a beat to the next. There is none across a stretch that could not be read.
    firsts, lasts = runs(is_v[:-1] & is_v[1:] & ~np.isnan(rhythm.rr_s[1:]))
    long = lasts - firsts + 1 >= fewest
    if not long.any():
        return judged("ventricular_run", False, f"No {fewest:g} come in a row.", limit)
    links, spans_s = (lasts - firsts)[long], rhythm.times_s[np.array([firsts, lasts]).T[long]]
    longest = int(links.argmax())
    rate_bpm = float(60 * links[longest] / np.ptp(spans_s[longest]))
    count = "One starts" if len(links) == 1 else f"{len(links)} runs start"
    evidence = (
        f"{count} {at_times(tuple(spans_s[:, 0]))}. "
        f"The longest has {links[longest] + 1} beats, at {rate_bpm:.0f} bpm."
    )
    values = {"longest": float(links[longest] + 1), "rate": rate_bpm}
    return judged("ventricular_run", True, evidence, limit, spans_s, values=values)


def no_organised_beats(quality: Quality) -> list[Finding]:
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


def pacing(rhythm: Rhythm, spikes_s: Signal) -> Finding:
    """A pacemaker's spike comes a fixed time before its beat. One with two leads has two delays."""
    fewest = int(LIMITS["paced"].value)
    limit = f"a spike at a fixed time before {fewest} beats in a row"
    if len(rhythm.times_s) < fewest:
        return not_judged("paced", "There are too few clear beats to compare.")
    beat = np.searchsorted(rhythm.times_s, spikes_s + _LATEST_SPIKE_S)
    delay_s = np.append(rhythm.times_s, np.inf)[beat] - spikes_s
    synchronous, delays_s = np.zeros(len(spikes_s), dtype=bool), []
    for _ in range(2):
        # The commonest delay among the spikes that are left: the fullest window of delays.
        left = np.sort(delay_s[~synchronous & (delay_s < _EARLIEST_SPIKE_S)])
        counts = np.searchsorted(left, left + 2 * _SAME_DELAY_S) - np.arange(len(left))
        if counts.max(initial=0) >= fewest:
            delays_s.append(float(np.median(left[counts.argmax() :][: counts.max()])))
            synchronous |= np.abs(delay_s - delays_s[-1]) <= _SAME_DELAY_S
    paced = np.unique(beat[synchronous])
    # Every other beat will do.
    in_a_row = np.any(paced[fewest - 1 :] - paced[: 1 - fewest] <= 2 * (fewest - 1))
    if not in_a_row or synchronous.mean() < _LEAST_SYNCHRONOUS:
        evidence = "No spikes keep time with the beats. Many recorders filter them out."
        return judged("paced", False, evidence, limit)
    times_s = tuple(rhythm.times_s[paced].tolist())
    delays = " and ".join(f"{1000 * each:.0f}" for each in delays_s)
    evidence = f"{len(paced)} of {len(rhythm.times_s)} beats peak {delays} ms after a spike."
    values = {"count": float(len(times_s)), "delay": delays_s[0]}
    return judged("paced", True, evidence, limit, values=values, times_s=times_s)
