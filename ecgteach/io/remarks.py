"""What a user should be told about the samples that were read: their unit, size and gaps."""

import numpy as np

from ecgteach._gaps import runs
from ecgteach._inputs import Signal

# An ECG at the skin spans about 1 mV. Far outside this range, the unit cannot mean the skin.
_PLAUSIBLE_SPAN_MV = (0.02, 50.0)
_SPAN_WINDOW_S, _SPAN_WINDOWS = 2.0, 30  # each window holds a beat, and little drift
_UNIT_NAMES = {1000.0: "volts", 0.001: "microvolts", 1e-6: "nanovolts"}


def remarks_on(signal: Signal, fs: float, leads: list[str], factor: float | None) -> list[str]:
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
