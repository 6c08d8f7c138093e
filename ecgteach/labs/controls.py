"""The controls of a lab: ipywidgets, all with one look."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, TypeAlias

import ipywidgets as widgets

from ecgteach.errors import EcgError

Control: TypeAlias = widgets.ValueWidget

NOISE_KINDS = {
    "baseline wander": "baseline",
    "mains hum": "mains",
    "muscle": "muscle",
    "electrode motion": "motion",
    "white": "white",
    "pink": "pink",
}


def slider(label: str, low: float, high: float, step: float, value: float) -> Control:
    """Return a slider with even steps. It gives whole numbers if `step` is an int."""
    look = {"description": label, "min": low, "max": high, "step": step, "value": value}
    if isinstance(step, int):
        return widgets.IntSlider(**look)
    decimals = len(f"{step:g}".partition(".")[2])
    return widgets.FloatSlider(readout_format=f".{decimals}f", **look)


def stepped_slider(label: str, values: Iterable[float], value: float) -> Control:
    """Return a slider that stops at chosen values, starting at the one nearest `value`."""
    options = [(f"{option:g}", option) for option in values]
    nearest = min((option for _, option in options), key=lambda option: abs(option - value))
    return widgets.SelectionSlider(options=options, value=nearest, description=label)


def offer_steps(control: Control, values: Sequence[float], wanted: float) -> None:
    """Give a stepped slider these stops, and move it to the one nearest `wanted`."""
    if choices(control) != list(values):
        control.options = [(f"{value:g}", value) for value in values]
    control.value = min(values, key=lambda value: abs(value - wanted))


def labelled_slider(label: str, options: Mapping[str, Any], value: Any) -> Control:
    """Return a slider whose stops have names."""
    return widgets.SelectionSlider(options=list(options.items()), value=value, description=label)


def menu(label: str, options: Iterable[str] | Mapping[str, Any], value: Any) -> Control:
    """Return a drop-down list. A mapping gives each value the text that stands for it."""
    listed = list(options.items() if isinstance(options, Mapping) else options)
    return widgets.Dropdown(options=listed, value=value, description=label)


def choices(control: Control) -> list[Any]:
    """Return the values that a menu or a stepped slider offers, without their labels."""
    return [option[1] if isinstance(option, tuple) else option for option in control.options]


def reading(control: Control) -> str:
    """Return a control's value as the screen shows it."""
    return str(control.label) if hasattr(control, "options") else f"{control.value:.10g}"


def assign(control: Control, name: str, value: Any) -> None:
    """Set a control from code. A slider would clip a value out of its range without a word."""
    if hasattr(control, "options"):
        allowed = choices(control)
        if value not in allowed:
            raise EcgError(f"{name} must be one of {', '.join(map(str, allowed))}; not {value!r}.")
    elif not isinstance(value, Real) or not control.min <= float(value) <= control.max:
        raise EcgError(f"{name} must be from {control.min:g} to {control.max:g}, not {value!r}.")
    elif isinstance(control, widgets.IntSlider) and value % 1:
        raise EcgError(f"{name} must be a whole number, not {value!r}.")
    control.value = value
