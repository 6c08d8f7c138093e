"""The stretch of a recording that a lab computes on, with its noise and its ST level."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ecgteach import metrics, noise, peaks
from ecgteach._gaps import runs
from ecgteach._inputs import Positions, Signal
from ecgteach.errors import EcgError
from ecgteach.record import Record

_SHORTEST_S = 1.0
_FEWEST_SAMPLES = 16
_FLAT_S = 2.5  # longer than a simulated heart rests, even at 20 bpm


@dataclass(frozen=True, eq=False)
class Strip:
    """Samples `start` to `stop` of one lead. They have no gap. A strip can key a cache."""

    record: Record
    lead: str
    start: int
    stop: int

    @property
    def fs(self) -> float:
        return self.record.fs

    @cached_property
    def x(self) -> Signal:
        """The samples, less their median."""
        x = self.record.signal[self.start : self.stop, self.record.leads.index(self.lead)]
        return x - np.median(x)

    @cached_property
    def t(self) -> Signal:
        """The time of each sample in the recording, in seconds."""
        return np.arange(self.start, self.stop, dtype=float) / self.fs

    @cached_property
    def excerpt(self) -> Record:
        """The same stretch with all its leads and its reference beats."""
        return self.record.excerpt(self.start / self.fs, self.stop / self.fs)

    @cached_property
    def r_peaks(self) -> Positions:
        """The positions in `x` of the beats that the default detector finds."""
        return peaks.detect(self.x, self.fs)

    @cached_property
    def swing(self) -> float:
        """The height of a typical beat, from its lowest point to its highest."""
        pieces = np.array_split(self.x, max(1, round(len(self.x) / self.fs / 2)))
        return float(np.median([np.ptp(piece) for piece in pieces]) or np.ptp(self.x))

    @property
    def title(self) -> str:
        return f"{self.record.name}, lead {self.lead}"

    @property
    def unit(self) -> str:
        return "mV" if self.record.calibrated else "raw units"

    def amount(self, value: float, decimals: int = 3) -> str:
        """Write an amplitude with its unit."""
        return f"{value:z.{decimals}f} {self.unit}"


def noise_for(strip: Strip, kind: str, snr_db: float) -> Signal:
    """Return the simulated noise that gives the strip this SNR."""
    return _noise_at_0_db(strip, kind) * 10 ** (-snr_db / 20)


@lru_cache(maxsize=4)  # another SNR only scales the noise
def _noise_at_0_db(strip: Strip, kind: str) -> Signal:
    return noise.add(strip.x, strip.fs, kind, 0) - strip.x


def noise_sd(strip: Strip, snr_db: float) -> float:
    """Return the standard deviation of a noise that gives the strip this SNR."""
    return float(strip.x.std() / 10 ** (snr_db / 20))


def noise_code(kind: str, snr_db: float) -> str:
    """Return the line of Python that makes that noise, as `v`."""
    return f'v = x.std() / 10 ** ({snr_db} / 20) * ecgteach.noise.make("{kind}", len(x), fs)'


@lru_cache(maxsize=4)
def beats_of(strip: Strip) -> Positions:
    """Time the beats in the best lead, so that ST is read at the same instant in every lead."""
    try:
        found = peaks.detect(strip.excerpt.lead(), strip.fs)
    except EcgError:  # that lead may be missing just here
        return strip.r_peaks
    return found if len(found) else strip.r_peaks


def st_change(strip: Strip, x: Signal, y: Signal) -> str:
    """Write how far the ST level of `y` lies from that of `x`."""
    try:
        before, after = (metrics.st_level(s, strip.fs, beats_of(strip)) for s in (x, y))
    except EcgError:
        return "no whole beat"
    return f"{after - before:+z.3f} {strip.unit}"


def live_stretches(record: Record, lead: str) -> tuple[Positions, Positions]:
    """Return the starts and stops of the stretches that have no gap and are not flat."""
    x, fs = record.lead(lead), record.fs
    live = ~np.isnan(x)
    starts, stops = runs(np.diff(x) == 0)
    flat = stops - starts >= min(_FLAT_S * fs, len(x) - 1)
    for start, stop in zip(starts[flat], stops[flat], strict=True):
        live[start : stop + 1] = False
    starts, stops = runs(live)
    long_enough = stops - starts >= max(_SHORTEST_S * fs, _FEWEST_SAMPLES)
    if not long_enough.any():
        raise EcgError(
            f"A lab needs at least {_SHORTEST_S:g} s of signal without a gap, and lead {lead} has "
            "less, or is flat. Choose another lead or a longer recording."
        )
    return starts[long_enough], stops[long_enough]


def span_near(position: int, length: int, starts: Positions, stops: Positions) -> tuple[int, int]:
    """Return the start and stop of up to `length` live samples with `position` near the middle.

    The middle is the part that a filter's start and end disturb least. Strips begin half a length
    apart, so a short move along the recording stays in the same strip, and in the same noise.
    """
    nearest = np.argmin(np.maximum(starts - position, position - stops))
    first, last = int(starts[nearest]), int(stops[nearest])
    hop = length // 2
    start = first + hop * round((position - first - hop) / hop)
    start = max(first, min(start, last - length))
    return start, min(start + length, last)
