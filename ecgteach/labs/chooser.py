"""An upload button and a path, for bringing a recording into a notebook (lesson 11)."""

from __future__ import annotations

from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import ipywidgets as widgets

from ecgteach.errors import EcgError
from ecgteach.io.by_name import open_by_name
from ecgteach.io.choices import Choices, as_choices
from ecgteach.io.loading import read_file
from ecgteach.labs.panel import live_view
from ecgteach.record import Record

_UNITS = [("from the file", ""), ("mV", "mV"), ("µV", "uV"), ("V", "V")]
_OVERRULING_BOXES = {
    "Columns": "such as 2, or 2-13, or a heading",
    "Time": "a column, or none",
    "Leads": "such as I,II,V1, or standard",
}
_COMPANIONS = (".atr", ".info", ".dat", ".xyz")  # with several files, these are not the one to open


class Chooser:
    """Shows an upload button and a path box. `record` is the recording chosen last.

    Parameters
    ----------
    default : str
        The file, bundled sample or PhysioNet record that is chosen at first.
    """

    def __init__(self, default: str) -> None:
        self._uploaded: dict[str, bytes] = {}
        self._record: Record | None = None
        self._refusal = ""
        look = {"style": {"description_width": "initial"}, "continuous_update": False}
        self._upload = widgets.FileUpload(description="Upload", multiple=True)
        self._path = widgets.Text(
            default, description="or a path", layout={"width": "330px"}, **look
        )
        self._fs = widgets.Text(
            description="Rate (Hz)", placeholder="from the file", layout={"width": "190px"}, **look
        )
        self._units = widgets.Dropdown(
            options=_UNITS, description="Unit", layout={"width": "170px"}, style=look["style"]
        )
        self._columns, self._time, self._leads = (
            widgets.Text(description=label, placeholder=example, layout={"width": "280px"}, **look)
            for label, example in _OVERRULING_BOXES.items()
        )
        self._status = widgets.HTML(layout={"max_width": "900px"})
        settings = [self._fs, self._units, self._columns, self._time, self._leads]
        row = widgets.HBox(
            [self._upload, self._path, *settings],
            layout={"flex_flow": "row wrap", "max_width": "900px"},
        )
        self.widget = widgets.VBox([row, self._status])

        self._upload.observe(self._on_upload, names="value")
        self._path.observe(self._on_path, names="value")
        for control in settings:
            control.observe(lambda _: self._read(), names="value")
        self._read()

    @property
    def record(self) -> Record:
        """The chosen recording. After a refusal there is none, rather than an older one."""
        if self._record is None:
            raise EcgError(self._refusal)
        return self._record

    def _on_upload(self, _: object) -> None:
        value = self._upload.value
        # ipywidgets 7 gives a dict by name, and ipywidgets 8 a tuple.
        files = (
            value.items() if isinstance(value, dict) else [(file["name"], file) for file in value]
        )
        if files:
            self._uploaded = {Path(name).name: bytes(file["content"]) for name, file in files}
            self._path.value = ""
            self._read()

    def _on_path(self, _: object) -> None:
        if self._path.value.strip():
            self._uploaded = {}
            self._read()

    def _read(self) -> None:
        try:
            self._record = self._open()
            lines = [f"<b>Loaded</b> {escape(repr(self._record)[8:-1])}. Now run the cells below."]
            lines += [escape(note) for note in self._record.notes]
            if not self._record.calibrated:
                lines.append("If you know the unit, choose it in the Unit box.")
        except EcgError as refusal:
            self._record, self._refusal = None, str(refusal)
            lines = [f"<b>Not loaded.</b> {escape(self._refusal)}"]
        # A bare pair of dollar signs would be read as mathematics.
        text = "<br>".join(lines).replace("$", "<span>$</span>")
        self._status.value = f'<div class="tex2jax_ignore" style="line-height:1.5">{text}</div>'

    def _choices(self) -> Choices:
        try:
            fs = float(self._fs.value.replace(",", ".")) if self._fs.value.strip() else None
        except ValueError:
            raise EcgError(
                "The rate must be a number, such as 250. Or leave its box empty."
            ) from None
        boxes = (self._units, self._columns, self._time, self._leads)
        return as_choices(fs, *(box.value or None for box in boxes))

    def _open(self) -> Record:
        if not self._uploaded:
            return open_by_name(self._path.value.strip().strip('"'), self._choices())
        if len({Path(name).stem.lower() for name in self._uploaded}) > 1:
            raise EcgError("Those files are of several recordings. Upload one at a time.")
        # The upload is on disk only while it is being read.
        with TemporaryDirectory() as folder:
            for name, content in self._uploaded.items():
                Path(folder, name).write_bytes(content)
            main = min(self._uploaded, key=lambda name: (name.lower().endswith(_COMPANIONS), name))
            return read_file(Path(folder, main), self._choices())

    def __repr__(self) -> str:
        chosen = self._record or self._refusal
        return f"Run this cell to get an upload button and a path box.\nChosen: {chosen}"

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        return {**live_view(self.widget), "text/plain": repr(self)}


def choose_recording(default: str = "mitdb-208") -> Chooser:
    """Return an upload button and a path box, with a box for each argument of `load` (lesson 11).

    Parameters
    ----------
    default : str, optional
        The file, bundled sample or PhysioNet record that is chosen at first.

    Returns
    -------
    Chooser
        Show it as a cell's last line, and read its `record` in a later cell.

    Examples
    --------
    >>> import ecgteach
    >>> ecgteach.choose_recording("mitdb-100").record.leads
    ['MLII', 'V5']
    """
    return Chooser(default)
