"""Beats side by side: how alike they are, their classes, and their averages."""

__all__: list[str] = []
