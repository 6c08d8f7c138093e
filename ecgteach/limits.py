"""The one table of limits: every pattern that `analyze` looks for, by its stable code.

A rule with several parts has its main limit here, and the others beside the rule.
"""

from dataclasses import dataclass
from math import nan

OURS, PAPER_A, PAPER_C = "this course", "paper A", "paper C"
GUIDELINE = "Fourth Universal Definition"


@dataclass(frozen=True)
class Limit:
    """What a pattern is called, the value that it is held against, and whose limit that is."""

    name: str
    value: float
    unit: str
    source: str


LIMITS = {
    # The recording
    "swapped_arms": Limit("Arm electrodes swapped", -0.15, "correlation", OURS),
    "lead_mismatch": Limit("Leads do not match their names", 0.25, "of the limb leads", OURS),
    "clipping": Limit("Clipping", nan, "", OURS),
    "spikes": Limit("Spikes", 0.5, "of a beat's height", OURS),
    "interference": Limit("Interference", 0.05, "of a beat's height", OURS),
    # Rhythm
    "no_organised_beats": Limit("No organised beats", 0.6, "of the power at 2.5–9 Hz", OURS),
    "fast_rate": Limit("Fast rate", 0.6, "s", PAPER_A),
    "slow_rate": Limit("Slow rate", 1.0, "s", PAPER_A),
    # A dropped beat doubles the interval, give or take.
    "pause": Limit("Pause", 1.7, "of the usual RR", PAPER_A),
    "irregular_rhythm": Limit("Irregular rhythm", 0.1, "of the usual RR", PAPER_A),
    # Breathing alone seldom shortens an interval as much.
    "premature_beats": Limit("Premature beats", 0.85, "of the usual RR", OURS),
    "ventricular_beats": Limit("Ventricular beats", 1, "beats", OURS),
    "ventricular_run": Limit("Run of ventricular beats", 3, "beats", OURS),
    "paced": Limit("Pacing spikes", 3, "beats", OURS),
    # The waves
    "inverted_p": Limit("Inverted P wave", -0.03, "mV", PAPER_A),
    "inverted_t": Limit("Inverted T wave", -0.1, "mV", PAPER_A),
    "tall_t_without_p": Limit("Tall T wave and no P wave", 0.5, "mV", PAPER_A),
    "narrow_qrs": Limit("QRS under 0.1 s", 0.1, "s", PAPER_A),
    "wide_qrs": Limit("Wide QRS", 0.12, "s", GUIDELINE),
    # Many healthy young people come close to 0.36 s.
    "short_qt": Limit("Short QT", 0.34, "s", OURS),
    # Infarction
    "st_elevation": Limit("ST elevation", 0.1, "mV", GUIDELINE),
    "st_depression": Limit("ST depression", -0.05, "mV", GUIDELINE),
    "reciprocal_change": Limit("Reciprocal change", -0.05, "mV", GUIDELINE),
    "t_inversion": Limit("T inversion", -0.1, "mV", GUIDELINE),
    "q_waves": Limit("Pathological Q waves", -0.1, "mV", GUIDELINE),
    "paper_c_rule": Limit("Paper C's rule", 0.1, "mV", PAPER_C),
    # The smallest episodes that are labelled in the European ST-T Database.
    "st_episode": Limit("Passing ST shift", 0.1, "mV", OURS),
}
