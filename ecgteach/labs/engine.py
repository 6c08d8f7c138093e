"""The slider engine that serves every lab.

A lab is its controls and one function, `draw(figure)`. That draws what stays still, marks what
moves, and returns `update`. `update` takes the controls' values by name, moves the artists, and
returns the key numbers. A lab that shows a recording also has a `View`, and reads `view.strip`.

A drag builds no backlog: the browser holds a control's next value back until the kernel has
finished with the last one, and then sends only the newest.

The functions below `Lab` are for the course's own tools, such as the export of the site.
"""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any

from matplotlib.figure import Figure

from ecgteach.errors import EcgError
from ecgteach.labs import suggestions
from ecgteach.labs.controls import Control, assign, choices, reading
from ecgteach.labs.painter import Painter, new_figure
from ecgteach.labs.panel import Panel, live_view
from ecgteach.labs.shown_code import with_imports
from ecgteach.labs.still import still_picture
from ecgteach.labs.view import View

Numbers = dict[str, str]
Update = Callable[..., Numbers]


class Lab:
    """Controls, a picture and key numbers. As the last line of a cell, it shows itself.

    The functions of `labs` each make one. A lab that shows a recording also has controls that
    choose the view: `recording`, a bundled sample's name; `position_s`, in seconds from its start;
    and, where they apply, `lead` and `zoom`. A zoom is a width in seconds, "strip" for all that the
    lab computes on, "beat", or "st" for the ST segment and T wave.

    Some sliders move in listed steps. Given a value between two, `set` lists them in its refusal.

    Parameters
    ----------
    title : str
        What the lab is about, in a few words.
    controls : dict of ipywidgets
        The main controls, by name.
    draw : function
        Takes a Figure, draws what stays still, and returns `update`. That takes the controls'
        values by name, moves the curves, and returns the key numbers as a dict of str.
    settings : dict
        First values of any of the controls, by name.
    adapt : function, optional
        Runs before each update, to fit one control's options to another's value.
    view : View, optional
        The recording on show, with its controls.
    code : function, optional
        Takes the same values as `update`, and returns lines of Python that leave in `y` what one
        of the picture's lines shows.

    Attributes
    ----------
    controls : dict
        The ipywidgets, by the names that `set` takes.
    numbers : dict
        The key numbers now on show.
    message : str
        Why the present setting is impossible, or "" if it is not.
    """

    def __init__(
        self,
        title: str,
        controls: Mapping[str, Control],
        draw: Callable[[Figure], Update],
        settings: Mapping[str, Any],
        adapt: Callable[[], None] = lambda: None,
        *,
        view: View | None = None,
        code: Callable[..., list[str]] | None = None,
    ) -> None:
        self.title = title
        self.numbers: Numbers = {}
        self.message = ""
        self._draw, self._adapt, self._view, self._code = draw, adapt, view, code
        self._main = dict(controls)
        views = view.controls if view else {}
        quiet = {name: control for name, control in views.items() if name not in controls}
        self.controls = self._main | quiet
        # A later control may depend on an earlier one, and any of them on the recording.
        self._in_order = {name: self.controls[name] for name in [*views, *controls]}
        self._batching = False
        self._held: tuple[Numbers, dict[str, str]] = ({}, {})

        self._panel = Panel(list(controls.values()), quiet)
        self.widget = self._panel.widget
        self._panel.reset.on_click(lambda _: self.reset())
        self._panel.hold.observe(lambda change: self.hold(change["new"]), names="value")
        self._panel.show_code.observe(lambda _: self._write_code(), names="value")
        self._panel.show_code.layout.display = None if code else "none"
        for control in self.controls.values():
            control.observe(self._on_change, names="value")
        self._batching = True
        self.set(**settings)
        self._new_picture()
        self._batching = False
        self._refresh()
        self._first_values = self.values

    @property
    def values(self) -> dict[str, Any]:
        """The value of each control."""
        return {name: control.value for name, control in self.controls.items()}

    @property
    def picture(self) -> bytes:
        """The PNG now on show."""
        return bytes(self._panel.image.value)

    @property
    def code(self) -> str:
        """Python that computes a curve of the picture as `y`, or "" if there is none."""
        if self._code is None or self.message:
            return ""
        return with_imports(self._code(**self._main_values()))

    def set(self, **values: Any) -> None:
        """Move several controls, and draw once.

        Parameters
        ----------
        **values : keyword arguments
            The new values, by the controls' names. Each lab's help gives their units and ranges.
        """
        if unknown := [name for name in values if name not in self.controls]:
            raise EcgError(
                f"This lab has no control {unknown[0]!r}. It has {', '.join(self.controls)}."
            )
        with self._one_picture():
            for name, control in self._in_order.items():
                if name in values:
                    assign(control, name, self._as_listed(name, values[name]))
                self._adapt_controls()

    def hold(self, on: bool = True) -> None:
        """Keep the present curves and numbers as a faint ghost, to compare the next ones with.

        Parameters
        ----------
        on : bool, optional
            False lets the ghost go.
        """
        with self._one_picture():
            self._panel.hold.value = on = on and not self.message
            self._held = (self.numbers, self._readings()) if on else ({}, {})
            self._painter.release()
            if on:
                self._painter.hold()

    def reset(self) -> None:
        """Put every control back where it started, and let go of what was held."""
        with self._one_picture():
            self.hold(False)
            self.set(**self._first_values)

    def _as_listed(self, name: str, value: Any) -> Any:
        is_lead = name == "lead" and isinstance(value, str)
        if is_lead and value in choices(self.controls[name]):
            return value  # a lab may offer a derived lead, which the recording does not know
        return self._view.record.lead_name(value) if self._view and is_lead else value

    def _adapt_controls(self) -> None:
        if self._view:
            self._view.adapt()
        self._adapt()

    def _on_change(self, _: object) -> None:
        if not self._batching:
            with self._one_picture():
                self._adapt_controls()

    @contextmanager
    def _one_picture(self) -> Iterator[None]:
        outermost, self._batching = not self._batching, True
        try:
            yield
            if outermost:
                self._refresh()
        except EcgError:
            if outermost:
                self._refresh()  # the controls that were set before the refusal have moved
            raise
        finally:
            self._batching = not outermost

    def _new_picture(self) -> None:
        """Another recording may have other leads, another rate and another unit: start afresh."""
        figure = new_figure()
        self._update = self._draw(figure)
        self._figure, self._painter = figure, Painter(figure)
        self._drawn_for = self._view and self._view.record
        if self._panel.hold.value:
            self.hold(False)

    def _draw_in_full(self, figure: Figure) -> None:
        """Draw the present setting the ordinary way, to hold the quick picture against."""
        self._draw(figure)(**self._main_values())
        if self._view:
            self._view.follow(figure)

    def _main_values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self._main.items()}

    def _refresh(self) -> None:
        try:
            if self._view and self._view.record is not self._drawn_for:
                self._new_picture()
            self.numbers, self.message = self._update(**self._main_values()), ""
            if self._view:
                self._view.follow(self._figure)
        except EcgError as refusal:
            self.numbers, self.message = {}, str(refusal)
        # After a refusal the axes are empty: the last curves would belong to another setting.
        self._panel.image.value = self._painter.paint(empty=bool(self.message))
        if self.message:
            self._panel.write_refusal(self.message)
        else:
            self._panel.write_numbers(self.numbers, self._held[0], self._what_is_held())
        self._write_code()

    def _write_code(self) -> None:
        self._panel.write_code(self.code if self._panel.show_code.value else None)

    def _readings(self) -> dict[str, str]:
        return {control.description: reading(control) for control in self._main.values()}

    def _what_is_held(self) -> str:
        now = self._readings()
        other = [f"{name} = {value}" for name, value in self._held[1].items() if now[name] != value]
        return f"Faint: {', '.join(other)}" if other else ""

    def _summary(self) -> list[str]:
        settings = [f"{name} = {value}" for name, value in self._readings().items()]
        numbers = [f"{name}: {value}" for name, value in self.numbers.items()]
        return [" · ".join(settings), " · ".join(numbers) or self.message]

    def _offer_suggestions(self) -> None:
        apply = partial(try_suggestion, self)
        try:
            if found := suggestions.for_the_running_cell():
                self._panel.offer(found, apply)
        except EcgError as refusal:
            self._panel.offer([suggestions.Suggestion(str(refusal), None, None)], apply)

    def __repr__(self) -> str:
        return "\n".join([f"Lab: {self.title}", *self._summary()])

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        """Offer the live lab, and a still picture for where no kernel runs, as on GitHub."""
        self._offer_suggestions()
        still = still_picture(self.picture, *self._summary())
        return {
            **live_view(self.widget),
            "image/png": b64encode(still).decode(),
            "text/plain": repr(self),
        }


def main_controls(lab: Lab) -> list[str]:
    """Return the names of the controls above the picture. The others choose the view."""
    return list(lab._main)


def numbers_html(lab: Lab) -> str:
    """Return what stands under the picture: the key numbers with any held ones, or a refusal."""
    return str(lab._panel.numbers.value)


def try_settings(lab: Lab, *settings: Mapping[str, Any]) -> None:
    """Apply each of the settings in turn, and draw once. A refusal is shown, and not raised."""
    with _refusal_shown(lab), lab._one_picture():
        for values in settings:
            lab.set(**values)


def try_suggestion(lab: Lab, suggestion: suggestions.Suggestion) -> None:
    """Set the lab as a lesson suggests, counting from its opening values."""
    with _refusal_shown(lab):
        if suggestion.held is not None:
            with lab._one_picture():
                lab.reset()
                lab.set(**suggestion.held)
        with lab._one_picture():
            lab.hold(suggestion.held is not None)
            lab.set(**lab._first_values)
            lab.set(**suggestion.settings or {})


@contextmanager
def _refusal_shown(lab: Lab) -> Iterator[None]:
    """Behind a button, or on the exported site, nobody would see an exception."""
    try:
        yield
    except EcgError as refusal:
        lab._panel.write_refusal(str(refusal))
