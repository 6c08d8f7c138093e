"""Signal quality, rhythm, and patterns of infarction (lessons 09 to 11).

These are ECG patterns, for teaching. None of them says that a person has, or has not, a disease.
"""

from ecgteach.diagnosis.fibrillation import af_probability
from ecgteach.diagnosis.finding import Finding
from ecgteach.diagnosis.guideline import guideline_criteria
from ecgteach.diagnosis.paper_a import paper_a_signs
from ecgteach.diagnosis.paper_c import paper_c_rule
from ecgteach.diagnosis.rr_series import Rhythm, rhythm
from ecgteach.diagnosis.score import MI_THRESHOLD, mi_score, mi_score_terms
from ecgteach.diagnosis.signal_quality import Quality, quality

__all__ = [
    "MI_THRESHOLD",
    "Finding",
    "Quality",
    "Rhythm",
    "af_probability",
    "guideline_criteria",
    "mi_score",
    "mi_score_terms",
    "paper_a_signs",
    "paper_c_rule",
    "quality",
    "rhythm",
]
