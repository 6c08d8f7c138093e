"""The slider labs. Each takes any Record, and by keyword a lead and the controls' first values."""

from ecgteach.labs.engine import Lab
from ecgteach.labs.lesson00 import first_look
from ecgteach.labs.lesson01 import heart_rate, leads, sampling
from ecgteach.labs.lesson01_activation import activation
from ecgteach.labs.lesson01_heart_vector import heart_vector
from ecgteach.labs.lesson02 import noise, welch
from ecgteach.labs.lesson03 import kaiser
from ecgteach.labs.lesson04 import notch
from ecgteach.labs.lesson05 import sliding_wavelet, wavelet_levels
from ecgteach.labs.lesson06 import denoising
from ecgteach.labs.lesson07 import detectors, qrs_enhancement
from ecgteach.labs.lesson08 import delineation, waves_and_rate
from ecgteach.labs.lesson09 import rhythm
from ecgteach.labs.lesson10 import high_pass_and_st, infarction
from ecgteach.labs.lesson10_screening import screening
from ecgteach.labs.lesson11 import pipeline
from ecgteach.labs.lesson12 import butterworth, stability
from ecgteach.labs.lesson13 import averaging, wiener
from ecgteach.labs.lesson14 import breathing, ectopic_beats
from ecgteach.labs.lesson15 import beat_classes, fibrillation
from ecgteach.labs.lesson16 import learning

__all__ = [
    "Lab",
    "activation",
    "averaging",
    "beat_classes",
    "breathing",
    "butterworth",
    "delineation",
    "denoising",
    "detectors",
    "ectopic_beats",
    "fibrillation",
    "first_look",
    "heart_rate",
    "heart_vector",
    "high_pass_and_st",
    "infarction",
    "kaiser",
    "leads",
    "learning",
    "noise",
    "notch",
    "pipeline",
    "qrs_enhancement",
    "rhythm",
    "sampling",
    "screening",
    "sliding_wavelet",
    "stability",
    "wavelet_levels",
    "waves_and_rate",
    "welch",
    "wiener",
]
