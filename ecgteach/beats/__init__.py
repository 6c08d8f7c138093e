"""Beats side by side: how alike they are, their classes, and their averages."""

from ecgteach.beats.classes import classify
from ecgteach.beats.denoising import denoise

__all__ = ["classify", "denoise"]
