"""Moving each control of a lab in turn, and keeping what the lab then shows: a frame.

All the settings of six controls together would be millions of pictures. So every frame differs
from the lesson's starting values in one control, or is one of the lesson's suggestions.
"""

from collections.abc import Callable, Sequence
from functools import partial
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from typing import Any

from PIL import Image

from ecgteach.labs.controls import Control, choices, reading
from ecgteach.labs.engine import Lab, main_controls, numbers_html, try_settings, try_suggestion
from ecgteach.labs.suggestions import Suggestion

# A frame is about 35 kB, so these keep some 40 labs within a site of 150 MB.
STOPS_OF_A_LAB = 56  # shared by its main sliders
FEWEST_STOPS = 9  # of any slider that has so many
_ROUND_STRIDES = (1, 2, 4, 5)  # times a power of ten, so that the stops are round numbers


def sweep(
    lab: Lab, suggestions: Sequence[Suggestion], folder: Path, progress: Callable[[float], None]
) -> dict[str, Any]:
    """Write the pictures to `folder`, and return the rest as lab.js and lab.html read it.

    A control's stops, and the suggestions, are places in the list of frames. Frame 0 is the
    lesson's own setting. `progress` gets the share of the lab that each frame makes up.
    """
    film, start = _Film(lab, folder), lab.values
    plan = _plan(lab)
    share = 1 / (sum(map(len, plan.values())) + len(suggestions))

    def move(name: str, value: Any) -> None:
        try_settings(lab, start, {name: value})  # the last stop may have moved another control

    def frame(change: Callable[[], None] | None) -> int:
        progress(share)
        return 0 if change is None else film.take(change)

    controls = [_describe(lab, name) for name in lab.controls]
    for control in controls:
        name = control["name"]
        control["stops"] = [
            (label, frame(None if value == start[name] else partial(move, name, value)))
            for label, value in plan[name]
        ]
    tries = [
        None if s.settings is None else frame(partial(try_suggestion, lab, s)) for s in suggestions
    ]
    lab.reset()
    return {
        "title": lab.title,
        "size": Image.open(BytesIO(lab.picture)).size,
        "controls": controls,
        "suggestions": tries,
        "frames": film.frames,
    }


def even_choice(count: int, start: int, most: int) -> list[int]:
    """Return about `most` evenly spaced places of `count`, with both ends and `start`."""
    strides = (stride * 10**power for power in range(count) for stride in _ROUND_STRIDES)
    stride = next(stride for stride in strides if count - 1 <= stride * (most - 1))
    return sorted({*range(0, count, stride), start, count - 1})


def _plan(lab: Lab) -> dict[str, list[tuple[str, Any]]]:
    """A menu keeps every choice. A short slider leaves its share of the stops to the longer."""
    plan = {name: _all_stops(control) for name, control in lab.controls.items()}
    sliders = [name for name, control in lab.controls.items() if _is_slider(control)]
    main = sorted((n for n in sliders if n in main_controls(lab)), key=lambda n: len(plan[n]))
    left = STOPS_OF_A_LAB
    for place, name in enumerate(main):
        share = max(FEWEST_STOPS, left // (len(main) - place))
        plan[name] = _thinned(plan[name], lab.values[name], share)
        left -= len(plan[name])
    for name in set(sliders) - set(main):
        plan[name] = _thinned(plan[name], lab.values[name], FEWEST_STOPS)
    return plan


def _thinned(stops: list[tuple[str, Any]], start: Any, most: int) -> list[tuple[str, Any]]:
    opening = [value for _, value in stops].index(start)
    return [stops[place] for place in even_choice(len(stops), opening, most)]


def _all_stops(control: Control) -> list[tuple[str, Any]]:
    if _is_idle(control):
        return [(reading(control), control.value)]
    if hasattr(control, "options"):
        labels = [str(o[0] if isinstance(o, tuple) else o) for o in control.options]
        return list(zip(labels, choices(control), strict=True))
    steps = round((control.max - control.min) / control.step)
    values = [round(control.min + n * control.step, 10) for n in range(steps)] + [control.max]
    # The lesson's value may lie between two steps, or a rounding error away from one.
    stops = {f"{value:.10g}": value for value in [*values, control.value]}
    return sorted(stops.items(), key=lambda stop: stop[1])


def _is_slider(control: Control) -> bool:
    return "Slider" in type(control).__name__


def _is_idle(control: Control) -> bool:
    return bool(control.disabled or control.layout.display == "none")


def _describe(lab: Lab, name: str) -> dict[str, Any]:
    control = lab.controls[name]
    return {
        "name": name,
        "label": control.description,
        "slider": _is_slider(control),
        "main": name in main_controls(lab),
    }


class _Film:
    """The frames of one lab. A picture is named by its content, so a repeated one is kept once."""

    def __init__(self, lab: Lab, folder: Path) -> None:
        self._lab, self._folder = lab, folder
        self.frames: list[dict[str, Any]] = []
        self.take(lambda: None)

    def take(self, change: Callable[[], None]) -> int:
        lab = self._lab
        change()
        self.frames.append(
            {
                "picture": self._save(lab.picture),
                "numbers": numbers_html(lab),
                "code": lab.code,
                "readings": {name: reading(control) for name, control in lab.controls.items()},
            }
        )
        return len(self.frames) - 1

    def _save(self, png: bytes) -> str:
        path = self._folder / f"{sha256(png).hexdigest()[:16]}.webp"
        if not path.exists():
            # The same pixels in two thirds of the bytes. Trying harder gains nothing more.
            Image.open(BytesIO(png)).save(path, lossless=True, method=1, quality=0)
        return path.name
