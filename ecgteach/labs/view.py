"""What a lab looks at: which recording, which lead, where in it, and how closely."""

import json
from collections.abc import Callable, Iterable
from functools import lru_cache
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ecgteach._inputs import Signal
from ecgteach.errors import EcgError
from ecgteach.io.samples import SAMPLES, sample
from ecgteach.labs.controls import Control, choices, labelled_slider, menu, slider
from ecgteach.labs.painter import moving
from ecgteach.labs.ruler import rescalable
from ecgteach.labs.strip import Strip, live_stretches, span_near
from ecgteach.plots import style
from ecgteach.record import Record

GIVEN = "given"  # in the menu of recordings, the one that was passed to the lab
Holds = Callable[[Strip], Signal] | tuple[float, float] | None

_STEP_S = 0.5
_WIDTHS_S = (30, 20, 10, 5, 3, 2)
# Seconds from R. The last leaves the QRS complex out, so that the voltage axis can magnify.
_AROUND_R_S = {"beat": (-0.3, 0.55), "st": (0.05, 0.5)}


class View:
    """The controls `recording`, `lead`, `position_s` and `zoom`, and the axes that follow them.

    A lab computes on `strip`, which is `length_s` long, and gives its lines the whole of it. The
    view then shows the part that was asked for. `zoom` is the first width in seconds, or "beat";
    with None there is no such control. A lab that shows every lead sets `one_lead` to False.
    `samples` are the bundled recordings in the menu, for a lab that cannot work on all of them.
    """

    def __init__(
        self,
        record: Record | None,
        lead: str | None,
        *,
        length_s: float,
        zoom: float | str | None,
        default: str = "mitdb-101",
        one_lead: bool = True,
        samples: Iterable[str] = SAMPLES,
    ) -> None:
        if record is not None and not isinstance(record, Record):
            raise EcgError("A lab takes a Record. For an array, pass ecgteach.Record(x, fs).")
        self._length_s, self._can_zoom = length_s, zoom is not None
        self._records = {default: sample(default)} if record is None else {GIVEN: record}
        self._live, self._strip = lru_cache(16)(live_stretches), lru_cache(16)(Strip)
        self._frames: WeakKeyDictionary[Axes, tuple[str, Holds, float]] = WeakKeyDictionary()
        [(self._name, self.record)] = self._records.items()

        given = {} if record is None else {f"{record.name} (given)": GIVEN}
        self._recording = menu("Recording", given | {name: name for name in samples}, self._name)
        self._lead = menu("Lead", self.record.leads, self.record.lead_name(lead))
        self._position = slider("At (s)", 0, 1, _STEP_S, 0)
        self._zoom = labelled_slider("Zoom", _zooms(length_s, zoom), zoom or "strip")
        self._go_to_the_start()
        self.controls: dict[str, Control] = {"recording": self._recording}
        if one_lead:
            self.controls["lead"] = self._lead
        self.controls["position_s"] = self._position
        if zoom is not None:
            self.controls["zoom"] = self._zoom

    @property
    def strip(self) -> Strip:
        """The stretch to compute on. It stays the same object while the position stays in it."""
        record, lead = self.record, self._lead.value
        position, length = (round(s * record.fs) for s in (self._position.value, self._length_s))
        return self._strip(record, lead, *span_near(position, length, *self._live(record, lead)))

    @property
    def beat(self) -> int | None:
        """The index in `strip.r_peaks` of the beat nearest the position, if there is a beat."""
        times_s = self.strip.t[self.strip.r_peaks]
        return int(np.argmin(np.abs(times_s - self._position.value))) if len(times_s) else None

    @property
    def shown_s(self) -> tuple[float, float]:
        """The times of the left and right edges of the picture."""
        t, zoom, centre_s = self.strip.t, self._zoom.value, self._position.value
        if zoom == "strip":
            return t[0], t[-1]
        before_s, after_s = _AROUND_R_S.get(zoom) or (-zoom / 2, zoom / 2)
        if zoom in _AROUND_R_S and self.beat is not None:
            centre_s = t[self.strip.r_peaks[self.beat]]
        width_s = after_s - before_s
        left_s = max(t[0], min(centre_s + before_s, t[-1] - width_s))
        return left_s, min(left_s + width_s, t[-1])

    @property
    def source(self) -> str:
        """Python for the recording."""
        return "record" if self._name == GIVEN else f'ecgteach.sample("{self._name}")'

    def loading(self) -> list[str]:
        """Return the lines of Python that give the strip as `x`, and its rate as `fs`."""
        strip = self.strip
        remark = "  # the Record that the lab was given" if self._name == GIVEN else ""
        return [
            f"x = {self.source}.lead({json.dumps(strip.lead)})[{strip.start}:{strip.stop}]{remark}",
            f"x, fs = x - np.median(x), {strip.fs:.10g}",
        ]

    def frame(
        self,
        ax: Axes,
        title: str = "",
        *,
        time: bool = True,
        ylabel: str | None = None,
        holds: Holds = lambda strip: strip.x,
        room: float = 0.15,
    ) -> None:
        """Label `ax`, and make it follow the view. "{strip}" in a title names recording and lead.

        The vertical axis always has room for `holds`: a signal made from the strip, with the share
        `room` to spare, or two fixed limits. It grows only if a line would leave it, so that it
        stays still during most drags. With None it fits the lines alone.
        """
        unit = "mV" if self.record.calibrated else "raw units"
        style.dress(ax, style.TIME if time else "", unit if ylabel is None else ylabel)
        ax.tick_params(labelbottom=time)
        rescalable(ax, titled=bool(title))
        self._frames[ax] = title, holds, room

    def line(self, ax: Axes, role: str, label: str = "") -> Line2D:
        """Return a moving line in the colour of its role. Give it `strip.t` and a signal."""
        # Noise turns at every sample, and round corners take up to twice as long to draw.
        (line,) = ax.plot([], [], label=label, solid_joinstyle="bevel", **style.LINES[role])
        return moving(line)

    def adapt(self) -> None:
        """Fit the other controls to the recording that is now chosen."""
        if self._recording.value == self._name:
            return
        self._name, lead = self._recording.value, self._lead.value
        if self._name not in self._records:
            self._records[self._name] = sample(self._name)
        self.record = self._records[self._name]
        self._lead.options = self.record.leads
        keep = "lead" in self.controls and lead in choices(self._lead)
        self._lead.value = lead if keep else self.record.lead_name()
        try:
            self._go_to_the_start()
        except EcgError:
            self._lead.value = self.record.lead_name()  # the same lead is dead in this recording
            self._go_to_the_start()

    def follow(self, figure: Figure) -> None:
        """Bring every framed axes to the part on show, once its lines have their data."""
        strip, shown_s = self.strip, self.shown_s
        for ax in filter(self._frames.__contains__, figure.axes):
            title, holds, room = self._frames[ax]
            if callable(holds):
                holds = style.limits(_between(strip.t, holds(strip), shown_s), margin=room)
            ax.set_xlim(shown_s)
            ax.set_ylim(calm_limits(_values_on_show(ax, shown_s), holds))
            ax.set_label(title.replace("{strip}", strip.title))

    def _go_to_the_start(self) -> None:
        """Go to the middle of the first strip that has its full length, or else of the longest."""
        fs, (starts, stops) = self.record.fs, self._live(self.record, self._lead.value)
        lengths = np.minimum(stops - starts, round(self._length_s * fs))
        best = np.argmax(lengths)
        # With the whole recording on show, there is nowhere to move to.
        self._position.disabled = not self._can_zoom and list(stops - starts) == [lengths[best]]
        self._position.max = _STEP_S * (self.record.duration_s // _STEP_S)
        self._position.value = _STEP_S * round((starts[best] + lengths[best] / 2) / fs / _STEP_S)


def _zooms(length_s: float, first: float | str | None) -> dict[str, float | str]:
    widths_s = {*_WIDTHS_S, *([first] if isinstance(first, int | float) else [])}
    shorter = {f"{s:g} s": s for s in sorted(widths_s, reverse=True) if s < length_s}
    return {"all": "strip", **shorter, "a beat": "beat", "ST–T": "st"}


def _between(t: Signal, y: Signal, span_s: tuple[float, float]) -> Signal:
    return y[(t >= span_s[0]) & (t <= span_s[1])]


def _values_on_show(ax: Axes, shown_s: tuple[float, float]) -> Iterable[Signal]:
    for line in ax.lines:
        if line.get_visible() and line.get_transform() is ax.transData:  # not an axvline
            t, y = np.asarray(line.get_xydata()).T
            yield _between(t, y, shown_s)


def calm_limits(
    lines: Iterable[Signal], least: tuple[float, float] | None = None
) -> tuple[float, float]:
    """Return limits that hold the lines, and `least`. They change in steps, and so seldom."""
    values = np.concatenate([[], *lines])
    values = values[np.isfinite(values)]
    if not len(values):
        return least or (-1.0, 1.0)
    if least is None:
        step = 2.0 ** np.ceil(np.log2((np.ptp(values) or 1) / 8))
        return step * (np.ceil(values.min() / step) - 1), step * (values.max() // step + 1)
    low, high = least
    step = (high - low) / 4
    below, above = (max(0, np.ceil(d / step)) for d in (low - values.min(), values.max() - high))
    return low - below * step, high + above * step
