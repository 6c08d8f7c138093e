"""Checks of the dicts in which a figure is given its curves or panels, each under its name."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ecgteach._inputs import Signal, as_signal
from ecgteach.errors import EcgError


def require_names(given: object, form: str) -> None:
    """Refuse a bare array or an empty dict. `form` is one entry, such as "title: signal"."""
    if not isinstance(given, Mapping) or not given:
        raise EcgError(f"There is nothing to draw. Pass {{{form}, ...}}.")


def whole_signals(signals: Mapping[str, ArrayLike]) -> dict[str, Signal]:
    """Check named signals whose statistics are to be drawn."""
    require_names(signals, "title: signal")
    checked = {title: as_signal(x, title) for title, x in signals.items()}
    if not all(np.ptp(x) > 0 for x in checked.values()):  # a gap gives NaN
        raise EcgError("Pass {title: signal, ...}, with signals that have no gap and are not flat.")
    return checked
