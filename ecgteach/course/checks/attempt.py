"""Calling a student's function, and saying how its result differs from the truth."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any, NoReturn

import numpy as np

from ecgteach._inputs import Signal

# What to say, and the result that this mistake gives (or a function that recognises it).
Causes = Mapping[str, Any]

_RELATIVE_TOLERANCE = 1e-4  # lets through a constant written to four places, such as 0.6745
_MOST_SHOWN = 14  # a longer array is described, not printed


class Mistake(Exception):
    """A wrong result. The message is for the student."""


@dataclass
class Attempt:
    """The student's function. `call` is its latest call, written so that they can repeat it.

    A check may leave a `table` of figures, and a function that draws a `figure`.
    """

    name: str
    function: Callable[..., Any]
    watched: Callable[[], AbstractContextManager[None]] = nullcontext
    call: str = ""
    table: list[str] = field(default_factory=list)
    figure: Callable[[], None] | None = None

    def __call__(self, *arguments: Any, on: str = "") -> "Result":
        """Call it, with arrays in place of lists. `on` says in words what the input is."""
        given = [np.array(value) if isinstance(value, list) else value for value in arguments]
        self.call = f"{self.name}({', '.join(map(_show, given))})" + (f", on {on}" if on else "")
        copies = deepcopy(given)
        with self.watched():
            value = self.function(*copies)
        if value is None:
            raise Mistake("It returns nothing. Is a `return` missing?")
        for before, after in zip(given, copies, strict=True):
            if isinstance(before, np.ndarray) and before.tobytes() != after.tobytes():
                raise Mistake(
                    "It changes the array that it was given, which would spoil the caller's "
                    "recording. Work on a copy."
                )
        return Result(value)


@dataclass(frozen=True)
class Result:
    """What the student's function returned, or one named part of that."""

    value: Any
    name: str = "the result"

    def parts(self, *names: str) -> list["Result"]:
        """Split a result such as `return b, a`."""
        is_sequence = isinstance(self.value, tuple | list) or getattr(self.value, "ndim", 0) > 0
        if not is_sequence or len(self.value) != len(names):
            raise Mistake(
                f"It should return {len(names)} things, in this order: {', '.join(names)}."
            )
        return [Result(value, name) for value, name in zip(self.value, names, strict=True)]

    def numbers(self, count: int | None = None, *, nan_allowed: bool = False) -> Signal:
        """Return the result as a flat array, which must have `count` values if that is given."""
        try:
            if np.asarray(self.value).dtype.kind in "US":
                raise TypeError
            values = np.asarray(self.value, dtype=complex)
        except (TypeError, ValueError):
            self._fail(f"is a {type(self.value).__name__}, and should be made of numbers.")
        if values.size and values.size != max(values.shape, default=1):
            self._fail(f"has the shape {values.shape}, and should have one dimension at most.")
        if count is not None and values.size != count:
            self._fail(f"has {_values(values.size)}, and should have {count}.")
        if not (nan_allowed or np.isfinite(values).all()):
            self._fail(
                "holds NaN or infinity. Look for a division by zero, the root or logarithm of a "
                "negative number, or a mean over missing samples or over none."
            )
        if (abs(values.imag) > 1e-8).any():
            self._fail("is complex, and should be real. Is an `abs` missing?")
        return values.real.ravel()

    def should_be(
        self,
        truth: Any,
        unit: str = "",
        causes: Causes | None = None,
        *,
        within: float = 1e-6,
        otherwise: str = "",
        if_nan: str = "",
    ) -> None:
        """Raise a Mistake unless the result is the truth. The first cause that fits is named.

        If none fits, `otherwise` is offered as a guess. `if_nan` is the guess for a NaN.
        """
        truth = np.ravel(truth).astype(float)
        if if_nan and not np.isfinite(self.numbers(nan_allowed=True)).all():
            self._fail(f"holds NaN or infinity. {_guess(if_nan)}")
        got = self.numbers(nan_allowed=bool(np.isnan(truth).any()))
        if _agree(got, truth, within):
            return
        fitting = (
            cause
            for cause, wrong in (causes or {}).items()
            if (wrong(got) if callable(wrong) else _agree(got, np.ravel(wrong), within))
        )
        self._fail(f"{_difference(got, truth, unit)} {next(fitting, _guess(otherwise))}")

    def should_be_positions(
        self, truth: Any, causes: Causes | None = None, *, within: int = 0, otherwise: str = ""
    ) -> None:
        """The same for sample numbers, which must be whole so that they can index a signal."""
        self.should_be(truth, "", causes, within=within + 0.5, otherwise=otherwise)
        if np.size(truth) and np.asarray(self.value).dtype.kind not in "iu":
            self._fail("should be made of integers: it counts something.")

    def should_say(self, truth: bool | str, why: str) -> None:
        """The same for a verdict: True, False or a word."""
        kinds = str if isinstance(truth, str) else (bool, np.bool_, int, np.integer)
        if not isinstance(self.value, kinds) or self.value != truth:
            self._fail(f"is {_show(self.value)}, and should be {truth!r}. {why}")

    def _fail(self, complaint: str) -> NoReturn:
        subject = "The result" if self.name == "the result" else f"Your {self.name}"
        raise Mistake(f"{subject} {complaint}".rstrip()) from None


def _guess(hint: str) -> str:
    return hint and f"The cause is not clear, but this may help. {hint}"


def _agree(got: Signal, truth: Signal, within: float) -> bool:
    return got.shape == truth.shape and np.allclose(
        got, truth, _RELATIVE_TOLERANCE, within, equal_nan=True
    )


def _difference(got: Signal, truth: Signal, unit: str) -> str:
    unit = f" {unit}" if unit else ""
    if len(got) == len(truth) == 1:
        return f"is {got[0]:z.5g}{unit}, and should be {truth[0]:z.5g}{unit}."
    if max(len(got), len(truth)) <= _MOST_SHOWN:
        return f"is {_show(got)}{unit}, and should be {_show(truth)}{unit}."
    if len(got) != len(truth):
        return f"has {_values(len(got))}, and should have {len(truth)}."
    worst = np.argmax(np.where(np.isnan(got) & np.isnan(truth), 0, abs(got - truth)))
    return f"is {got[worst]:z.5g}{unit} at index {worst}, and should be {truth[worst]:z.5g}{unit}."


def _values(count: int) -> str:
    return "1 value" if count == 1 else f"{count} values"


def _show(value: Any) -> str:
    if isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype.kind in "iuf":
        if len(value) > _MOST_SHOWN:
            return f"<{len(value)} values>"
        return f"[{', '.join(_show(round(item.item(), 10)) for item in value)}]"
    if isinstance(value, np.ndarray) and value.size > _MOST_SHOWN:
        return f"<{' × '.join(map(str, value.shape))} values>"
    if isinstance(value, dict):
        return f"<dict of {len(value)}>"
    if isinstance(value, np.generic):
        value = value.item()
    return f"{value:z.5g}" if isinstance(value, float) else repr(value)
