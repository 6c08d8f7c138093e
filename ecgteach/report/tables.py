"""The table of beats, and the whole result as plain data. docs/reports.md fixes both formats."""

from __future__ import annotations

from dataclasses import asdict
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from ecgteach import waves
from ecgteach._files import write_whole
from ecgteach.analysis import Analysis
from ecgteach.diagnosis.signal_quality import READABLE, verdicts_at
from ecgteach.errors import EcgError
from ecgteach.summary import DISCLAIMER

JSON_FORMAT = 1
_CLASSES = {"S": "supraventricular", "V": "ventricular", "Q": "unclassed"}
_BEFORE_R_S, _AFTER_R_S = 0.25, 0.45  # a flat top in this stretch belongs to the beat


def beat_table(analysis: Analysis) -> pd.DataFrame:
    """Return one row for each beat: its time, marks, intervals and heights (lesson 11).

    Parameters
    ----------
    analysis : Analysis
        From `ecgteach.analyze`.

    Returns
    -------
    DataFrame
        Numbers only. Marks are in samples, columns ending in `_s` in seconds and in `_mv` in mV,
        and flags are 0 or 1. NaN means not measured. docs/reports.md lists the columns.

    Examples
    --------
    >>> from ecgteach import analyze, report, sample
    >>> analysis = analyze(sample("mitdb-100").excerpt(0, 10))
    >>> table = report.beat_table(analysis)
    >>> table.time_s[table.premature == 1].round(1).tolist()
    [5.7]
    """
    record, marks, rhythm = checked(analysis).record, analysis.waves, analysis.rhythm
    x = analysis.cleaned
    intervals = waves.intervals(x, record.fs, marks)
    # The rhythm's intervals also leave out those that cross a noisy stretch.
    intervals.loc[np.isnan(rhythm.rr_s), ["rr_s", "qtc_bazett_s", "qtc_fridericia_s"]] = np.nan
    heights = waves.amplitudes(x, record.fs, marks, cleaned=True)
    if not record.calibrated:
        heights[heights.filter(like="_mv").columns] = np.nan
    heights.loc[_clipped(analysis)] = np.nan
    flags = {
        "premature": rhythm.premature,
        "pause": rhythm.pause,
        "readable": verdicts_at(analysis.quality, rhythm.times_s) == READABLE,
        **{name: analysis.beat_classes == letter for letter, name in _CLASSES.items()},
    }
    times = pd.DataFrame({"time_s": rhythm.times_s}, marks.index)
    return pd.concat(
        [times, marks, intervals, heights, pd.DataFrame(flags, marks.index, dtype=int)], axis=1
    )


def _clipped(analysis: Analysis) -> np.ndarray:
    """Tell which beats have a wave that was cut off."""
    fs, r = analysis.record.fs, analysis.r_peaks
    if analysis.inspection is None:
        return np.zeros(len(r), dtype=bool)
    starts, stops = analysis.inspection.clipping[analysis.lead].T
    return np.searchsorted(starts, r + _AFTER_R_S * fs) > np.searchsorted(
        stops, r - _BEFORE_R_S * fs
    )


def write_beats(analysis: Analysis, path: str | PathLike[str]) -> None:
    """Write `beat_table` as CSV, to four decimals. What was not measured is an empty cell.

    Parameters
    ----------
    analysis : Analysis
        From `ecgteach.analyze`.
    path : str or Path
        The file to write. One that is there already is replaced.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from ecgteach import analyze, report, sample
    >>> analysis = analyze(sample("mitdb-100").excerpt(0, 10))
    >>> with TemporaryDirectory() as folder:
    ...     report.write_beats(analysis, Path(folder, "beats.csv"))
    ...     print(Path(folder, "beats.csv").read_text().split(",")[:4])
    ['time_s', 'p_on', 'p', 'p_off']
    """
    write_whole(
        path, beat_table(analysis).round(4).to_csv(index=False, lineterminator="\n").encode()
    )


def as_dict(analysis: Analysis) -> dict[str, Any]:
    """Return what the summary says, as values that `json.dumps` takes (lesson 11).

    Parameters
    ----------
    analysis : Analysis
        From `ecgteach.analyze`.

    Returns
    -------
    dict
        What `--json` prints: docs/reports.md lists the keys. None means not measured.

    Examples
    --------
    >>> from ecgteach import analyze, report, sample
    >>> analysis = analyze(sample("mitdb-100").excerpt(0, 10))
    >>> result = report.as_dict(analysis)
    >>> result["beats"], result["codes"]["premature_beats"]
    (13, 'present')
    """
    record, beat, rhythm = checked(analysis).record, analysis.median_beat, analysis.rhythm
    intervals = {} if beat is None else waves.intervals(beat).iloc[0].to_dict()
    return _plain(
        {
            "format": JSON_FORMAT,
            "name": record.name,
            "fs": record.fs,
            "duration_s": record.duration_s,
            "leads": record.leads,
            "lead": analysis.lead,
            "calibrated": record.calibrated,
            "beats": len(analysis.r_peaks),
            "beat_classes": {c: int(np.sum(analysis.beat_classes == c)) for c in ("N", *_CLASSES)},
            "readable_share": analysis.quality.share(),
            "heart_rate_bpm": analysis.heart_rate_bpm,
            "sdnn_ms": rhythm.sdnn_ms,
            "rmssd_ms": rhythm.rmssd_ms,
            "intervals": intervals,
            "in_doubt": [] if beat is None else beat.in_doubt,
            "axis_deg": analysis.axis_deg,
            "mi_score": analysis.mi_score,
            "findings": [asdict(finding) for finding in analysis.findings],
            "checks": {check.name: check.status for check in analysis.checks},
            "codes": {check.code: check.status for check in analysis.checks},
            "warnings": analysis.warnings,
            "settings": analysis.settings,
            "disclaimer": DISCLAIMER,
        }
    )


def checked(analysis: Analysis) -> Analysis:
    """Return the argument, or refuse it if it is no Analysis."""
    if not isinstance(analysis, Analysis):
        raise EcgError("A report needs an Analysis. Make one with ecgteach.analyze(record).")
    return analysis


def _plain(value: Any) -> Any:
    """JSON has no NaN, no tuples and no NumPy numbers."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float | np.floating):
        return round(float(value), 6) if np.isfinite(value) else None
    return value.item() if isinstance(value, np.generic) else value
