"""The last step of every reader: name the leads, set their sign and unit, and note their gaps."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ecgteach._gaps import runs
from ecgteach._inputs import Signal
from ecgteach.errors import EcgError
from ecgteach.io import channels
from ecgteach.io.choices import Choices
from ecgteach.record import STANDARD_LEADS, Record

LARGEST_VALUE = 1e30  # beyond any sample or time stamp; sums of squares would overflow
_FEWEST_BITS = 8
_FEWEST_NEGATIVE_LEVELS = 5  # a converter that glitches to its top rail shows only one or two
_MOST_JUMPS_LEFT = 0.05  # of the jumps across half the range, once the sign is mended
# An ECG at the skin spans about 1 mV. Far outside this range, the unit cannot mean the skin.
_PLAUSIBLE_SPAN_MV = (0.02, 50.0)
_SPAN_WINDOW_S, _SPAN_WINDOWS = 2.0, 30  # each window holds a beat, and little drift
_UNIT_NAMES = {1000.0: "volts", 0.001: "microvolts", 1e-6: "nanovolts"}


def finished_record(
    signal: Signal,
    fs: float,
    headings: list[tuple[str, str]],
    path: Path,
    choices: Choices,
    notes: Sequence[str],
    *,
    are_labels: bool = False,
    first: int = 0,
    **patient: Any,
) -> Record:
    """Make a Record. `headings` has each column's name and unit. Column `first` is put first."""
    notes = list(notes)
    names = _names_passed(choices, len(headings), path.name) or [name for name, _ in headings]
    inverted = [channels.is_inverted(name) for name in names]
    keeps_names = are_labels or bool(choices.leads)
    leads = channels.tidy_lead_names(
        [
            name if keeps_names and not minus else channels.lead_name(name)
            for name, minus in zip(names, inverted, strict=True)
        ]
    )
    factors = [channels.factor_to_mv(unit, choices.units, path.name) for _, unit in headings]
    calibrated = all(factors)  # a Record has one unit

    for x, lead, factor, minus in zip(signal.T, leads, factors, inverted, strict=True):
        x[np.abs(x) > LARGEST_VALUE] = np.nan
        if bits := _wrapped_bits(x):
            x[x >= 2.0 ** (bits - 1)] -= 2.0**bits
            notes.append(f"{lead} had signed {bits}-bit counts stored as unsigned: now unwrapped.")
        x *= (factor if factor and calibrated else 1.0) * (-1 if minus else 1)
        if minus:
            notes.append(f"{lead} is stored upside down, as its name says, and was turned over.")
    if len(leads) > 2 and not choices.leads and all(lead.startswith("ECG") for lead in leads):
        notes.append(_hint_to_name(len(leads)))
    if first:
        order = [first, *(n for n in range(len(leads)) if n != first)]
        signal, leads = signal[:, order], [leads[n] for n in order]
    notes += _notes_on_samples(signal, fs, leads, factors[first] if calibrated else None)
    return Record(
        signal, fs, leads, calibrated=calibrated, name=path.stem, notes=notes, copy=False, **patient
    )


def _names_passed(choices: Choices, count: int, file: str) -> list[str]:
    if choices.leads and len(choices.leads) != count:
        raise EcgError(
            f"leads has {len(choices.leads)} names, but the leads taken from {file} number "
            f"{count}. Give one name for each, or choose others with columns."
        )
    return list(choices.leads)


def _hint_to_name(count: int) -> str:
    hint = "The file does not say which lead is which. Name them in order with leads="
    if count == len(STANDARD_LEADS):
        return f"{hint}, or pass leads='standard' for {', '.join(STANDARD_LEADS)}."
    return f"{hint}, as in leads='I,II,III'."


def _wrapped_bits(x: Signal) -> int | None:
    """Return the word length if `x` is signed counts printed as unsigned, where −1 is 65535.

    Such a signal jumps across the whole range whenever it passes zero. True unsigned counts
    would instead gain such jumps if they were read as signed.
    """
    if np.any(x < 0) or np.any(x[:100] % 1 > 0):
        return None
    x = x[~np.isnan(x)]
    bits = int(x.max(initial=0)).bit_length()
    half = 2.0 ** (bits - 1)
    jumps = np.count_nonzero(np.abs(np.diff(x)) > half)
    if bits < _FEWEST_BITS or jumps < 2 or np.any(x % 1):
        return None
    signed = np.where(x >= half, x - 2 * half, x)
    is_smooth = np.count_nonzero(np.abs(np.diff(signed)) > half / 2) <= _MOST_JUMPS_LEFT * jumps
    return bits if is_smooth and len(np.unique(x[x >= half])) >= _FEWEST_NEGATIVE_LEVELS else None


def _notes_on_samples(
    signal: Signal, fs: float, leads: list[str], factor: float | None
) -> list[str]:
    """Describe a signal that was multiplied by `factor` to give mV, or left raw if that is None."""
    notes = []
    if factor is None:
        notes.append(
            "The file states no known unit, or one with a factor, so the values are raw. "
            "If you know that they are V, mV or uV, pass units to load."
        )
    else:
        if factor in _UNIT_NAMES:
            notes.append(f"The values were converted from {_UNIT_NAMES[factor]} to mV.")
        span_mv = _usual_span(signal[:, 0], fs)
        if span_mv and not _PLAUSIBLE_SPAN_MV[0] <= span_mv <= _PLAUSIBLE_SPAN_MV[1]:
            notes.append(
                f"The signal spans about {span_mv:.3g} mV, and an ECG at the skin about 1 mV. The "
                "unit may be wrong, or include an amplifier's gain: do not trust the amplitudes."
            )
    missing = np.isnan(signal)
    starts, stops = runs(np.asarray(missing.any(axis=1)))
    if len(starts):
        longest = np.argmax(stops - starts)
        gappy = [lead for lead, gaps in zip(leads, missing.T, strict=True) if gaps.any()]
        count, gaps = np.sum(stops - starts), len(starts)
        notes.append(
            f"{count:,} {'sample is' if count == 1 else 'samples are'} missing (NaN) in "
            f"{', '.join(gappy)}: {'a gap' if gaps == 1 else f'{gaps:,} gaps, the longest'} "
            f"from {starts[longest] / fs:.3f} s to {stops[longest] / fs:.3f} s."
        )
    return notes


def _usual_span(x: Signal, fs: float) -> float:
    starts = np.linspace(0, len(x), _SPAN_WINDOWS, endpoint=False).astype(int)
    windows = [x[start : start + round(_SPAN_WINDOW_S * fs)] for start in starts]
    spans = [np.nanmax(w) - np.nanmin(w) for w in windows if not np.isnan(w).all()]
    return float(np.median(spans)) if spans else 0.0
