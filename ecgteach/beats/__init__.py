"""Beats side by side: how alike they are, their classes, and their averages."""

from ecgteach.beats.classes import classify

__all__ = ["classify"]
