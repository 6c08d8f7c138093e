"""The standard 12-lead sheet."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from ecgteach._inputs import as_number
from ecgteach.errors import EcgError
from ecgteach.plots import style
from ecgteach.plots.paper import MM_PER_MV, MM_PER_S, rule_paper
from ecgteach.record import STANDARD_LEADS, Record

_COLUMN_S, _ROW_MV = 2.5, 3.0
_PULSE_S, _PULSE_MV = (
    np.array([-0.4, -0.32, -0.32, -0.12, -0.12, -0.04]),
    np.array([0, 0, 1, 1, 0, 0]),
)


def sheet(record: Record, title: str = "", *, start_s: float = 0, ax: Axes | None = None) -> None:
    """Draw ten seconds on ECG paper: four columns of three leads, and a rhythm strip below.

    The strip is lead II if that was recorded. Time runs on from column to column. Each row starts
    with the calibration pulse, 1 mV by 0.2 s.

    Parameters
    ----------
    record : Record
        A recording in mV. A standard lead that it lacks is marked as not recorded.
    title : str, optional
        In place of the record's name.
    start_s : float, optional
        Where the ten seconds begin, in seconds from the start of the recording.
    ax : matplotlib Axes, optional
        Where to draw. Without it, a new figure is made.
    """
    if not isinstance(record, Record) or not record.calibrated:
        raise EcgError("ECG paper needs a Record in mV. Pass units= to load, if you know the unit.")
    part = record.excerpt(start_s, as_number(start_s, "start_s") + 4 * _COLUMN_S)
    t = np.arange(len(part.signal)) / part.fs
    present = {lead.casefold() for lead in record.leads}
    (ax,) = style.new_axes(ax, 4.7)
    rule_paper(ax, (-0.4, 4 * _COLUMN_S), (-3.5 * _ROW_MV, 0.5 * _ROW_MV))

    places = [(lead, n % 3, n // 3 * _COLUMN_S, _COLUMN_S) for n, lead in enumerate(STANDARD_LEADS)]
    for lead, row, from_s, length_s in [*places, (record.lead_name(), 3, 0, 4 * _COLUMN_S)]:
        level_mv = -row * _ROW_MV
        if from_s == 0:
            ax.plot(_PULSE_S, level_mv + _PULSE_MV, color=style.REFERENCE, linewidth=0.8)
        label = lead if lead.casefold() in present else f"{lead}: not recorded"
        ax.text(from_s + 0.04, level_mv + 1.05, label, weight="bold", fontsize=8, parse_math=False)
        shown = (t >= from_s) & (t < from_s + length_s - 0.04)
        if lead.casefold() in present and np.isfinite(x := part.lead(lead)[shown]).any():
            ax.plot(t[shown], level_mv + x - np.nanmedian(x), color=style.REFERENCE, linewidth=0.7)
    scale = f"{MM_PER_S} mm/s, {MM_PER_MV} mm/mV"
    style.dress(
        ax, f"{style.TIME}, at {scale}", "Each pulse is 1 mV", title or record.name, grid=False
    )
    ax.set_yticks([])
