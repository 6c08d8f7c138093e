"""Missing samples (NaN). One NaN would spread through a filter, so we bridge, filter and reopen."""

import numpy as np
from numpy.typing import NDArray

from ecgteach._inputs import Positions, Signal
from ecgteach.errors import EcgError

Mask = NDArray[np.bool_]
ALL_MISSING = "Every sample is missing (NaN). Choose another lead or another stretch."
_DEAD_S = 2.5  # longer than a simulated heart rests, even at 20 bpm


def bridge(x: Signal) -> tuple[Signal, Mask]:
    """Return `x` with a straight line across each gap, and where the gaps were."""
    missing = np.isnan(x)
    if not missing.any():
        return x, missing
    if missing.all():
        raise EcgError(ALL_MISSING)
    starts, stops = runs(missing)
    edges = np.unique(np.concatenate([starts - 1, stops]))
    edges = edges[(edges >= 0) & (edges < len(x))]
    bridged = x.copy()
    bridged[missing] = np.interp(np.flatnonzero(missing), edges, x[edges])
    return bridged, missing


def reopen(y: Signal, missing: Mask) -> Signal:
    """Put the gaps back: what was not recorded must not look recorded."""
    return np.where(missing, np.nan, y) if missing.any() else y


def runs(mask: Mask) -> tuple[Positions, Positions]:
    """Return where each run of True starts, and the position just after its end."""
    changes = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return changes[::2], changes[1::2]


def without_dead_stretches(x: Signal, fs: float) -> Signal:
    """Return `x` with NaN where it stands exactly still for seconds: a lead was off."""
    least = round(_DEAD_S * fs)
    probes = x[:: max(1, least // 8)]
    starts, stops = runs(np.diff(probes) == 0)
    if not np.any(stops - starts >= 6):  # a quick look is enough for nearly every recording
        return x
    y = x.copy()
    starts, stops = runs(x[1:] == x[:-1])
    long = stops - starts >= least
    for start, stop in zip(starts[long], stops[long], strict=True):
        y[start : stop + 1] = np.nan
    return x if np.isnan(y).all() else y


def describe_gaps(missing: Mask, fs: float) -> str:
    """Say in one sentence where samples are missing."""
    return describe_spans(*runs(missing), fs)


def describe_spans(starts: Positions, stops: Positions, fs: float) -> str:
    """Do the same, given where each gap starts and stops."""
    places = [f"{a / fs:.2f}–{b / fs:.2f} s" for a, b in zip(starts[:3], stops[:3], strict=True)]
    more = f" and in {len(starts) - 3} more places" if len(starts) > 3 else ""
    return (
        f"The signal is missing or flat at {', '.join(places)}{more}. "
        "Nothing is measured in or across a gap."
    )
