"""A lab's widgets, laid out to fit a laptop's screen. Its colours come from Jupyter's theme."""

from collections.abc import Callable, Mapping, Sequence
from html import escape
from math import ceil
from typing import Any

import ipywidgets as widgets
import mistune

from ecgteach.labs.controls import Control
from ecgteach.labs.suggestions import Suggestion
from ecgteach.plots import style

_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
_WIDTH_PX = round(100 * style.WIDTH_IN)
_MOST_IN_TWO_COLUMNS = 4
_ROW_PX, _AROUND_PX = 32, 290  # a row of controls; Jupyter's own bars and the lab's other rows
# The widths of each of the view's controls and of its label, in pixels.
_QUIET_PX = {"recording": (226, 66), "lead": (104, 34), "position_s": (198, 40), "zoom": (178, 38)}
_STYLE = """<style>
.ecg-lab .widget-readout {min-width: 46px; max-width: 62px; white-space: nowrap}
.ecg-lab .slider-container {min-width: 40px; margin: 0 8px}
.ecg-lab img {object-fit: contain; object-position: left}
.ecg-lab button.jupyter-button {padding: 0}
.ecg-lab :focus-visible {outline: 2px solid var(--jp-brand-color1, #1976d2)}
.ecg-lab .widget-html-content, .ecg-lab .widget-htmlmath-content {line-height: 1.45}
.ecg-lab-numbers span {white-space: nowrap; margin-right: 1.6em}
.ecg-lab-numbers i {color: var(--jp-ui-font-color2, #666); font-style: normal}
.ecg-lab-try {border-left: 3px solid var(--jp-brand-color1, #1976d2); padding-left: 6px}
.ecg-lab-try p {margin: 0; display: inline}
.ecg-lab-try details:not([open]) {display: inline-block; margin-left: 0.5em}
.ecg-lab-try summary {cursor: pointer; color: var(--jp-content-link-color, #1976d2)}
.ecg-lab-quiet .widget-label {color: var(--jp-ui-font-color2, #666)}
.ecg-lab textarea {font-family: var(--jp-code-font-family, monospace); white-space: pre}
</style>"""


class Panel:
    """From the top: the main controls, a suggestion, the picture, the numbers, and a quiet row."""

    def __init__(self, main: Sequence[Control], quiet: Mapping[str, Control]) -> None:
        columns = 2 if len(main) <= _MOST_IN_TWO_COLUMNS else 3
        for control in main:
            _size(control, _WIDTH_PX // columns - 6, 165 if columns == 2 else 146)
        for name, control in quiet.items():
            _size(control, *_QUIET_PX[name])

        # In a low window the picture shrinks, so that the controls stay on the screen with it.
        room = f"max(250px, 100vh - {_AROUND_PX + _ROW_PX * ceil(len(main) / columns)}px)"
        self.image = widgets.Image(format="png", layout={"width": "100%", "max_height": room})
        # A fixed least height keeps the page from jumping when the text wraps differently.
        self.numbers = widgets.HTML(layout={"min_height": "40px"}).add_class("ecg-lab-numbers")
        self.code = widgets.Textarea(layout={"width": "99%", "display": "none"})
        self.hold = _button(widgets.ToggleButton, "Hold", "Keep these curves to compare with")
        self.show_code = _button(widgets.ToggleButton, "Code", "Show the Python for this picture")
        self.reset = _button(widgets.Button, "Reset", "Put every control back")
        self._try_this = widgets.HBox(layout={"display": "none"}).add_class("ecg-lab-try")
        rows = [
            _row(main),
            self._try_this,
            self.image,
            self.numbers,
            _row([*quiet.values(), self.hold, self.show_code, self.reset], "ecg-lab-quiet"),
            self.code,
            widgets.HTML(_STYLE, layout={"display": "none"}),
        ]
        self.widget = widgets.VBox(rows, layout={"max_width": f"{_WIDTH_PX}px"})
        self.widget.add_class("ecg-lab")

    def write_numbers(self, numbers: Mapping[str, str], held: Mapping[str, str], note: str) -> None:
        """Each number is followed by the held one, where that differs."""
        items = [
            f"<span>{escape(name)}: <b>{escape(value)}</b>"
            + (f" <i>(held: {escape(held[name])})</i>" if held.get(name, value) != value else "")
            + "</span>"
            for name, value in numbers.items()
        ]
        self.numbers.value = " ".join([*items, f"<i>{escape(note)}</i>"])

    def write_refusal(self, message: str) -> None:
        self.numbers.value = f"<b>This setting cannot work.</b> {escape(message)}"

    def write_code(self, code: str | None) -> None:
        """Show this code, or hide the box."""
        self.code.layout.display = "none" if code is None else None
        self.code.value = code or ""
        self.code.rows = self.code.value.count("\n") + 2

    def offer(self, suggestions: Sequence[Suggestion], apply: Callable[[Suggestion], None]) -> None:
        """Show one suggestion at a time, with a button that passes it to `apply`."""
        text = widgets.HTMLMath(layout={"flex": "1", "min_height": "38px"})
        set_it = _button(widgets.Button, "Set", "Move the controls for me")
        following = _button(widgets.Button, "Next", "The next suggestion")
        following.disabled = len(suggestions) == 1
        place = -1

        def step(_: object = None) -> None:
            nonlocal place
            place = (place + 1) % len(suggestions)
            count = f"<b>Try this, {place + 1} of {len(suggestions)}.</b> "
            text.value = count + str(mistune.html(suggestions[place].text))
            set_it.disabled = suggestions[place].settings is None

        set_it.on_click(lambda _: apply(suggestions[place]))
        following.on_click(step)
        step()
        self._try_this.children = [text, set_it, following]
        self._try_this.layout.display = None


def live_view(widget: widgets.Widget) -> dict[str, Any]:
    """Return the part of a cell's output that tells the browser to show this widget."""
    return {_WIDGET_VIEW: {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}}


def _size(control: Control, width_px: int, label_px: int) -> None:
    control.layout.width, control.style.description_width = f"{width_px}px", f"{label_px}px"
    control.layout.margin = "2px"


def _button(kind: type[widgets.DOMWidget], label: str, tooltip: str) -> Any:
    return kind(description=label, tooltip=tooltip, layout={"width": "50px", "flex": "none"})


def _row(children: Sequence[widgets.Widget], css_class: str = "ecg-lab-main") -> widgets.HBox:
    return widgets.HBox(list(children), layout={"flex_flow": "row wrap"}).add_class(css_class)
