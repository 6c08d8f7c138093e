"""What a beat can learn from the beats around it.

Noise differs from beat to beat and waves repeat. So a mean with like neighbours is steadier than
one beat alone, and a "P wave" that does not repeat is noise, or the ripple of atrial fibrillation.
"""

import numpy as np

from ecgteach._inputs import Positions, Signal
from ecgteach._windows import around
from ecgteach.beats.comparison import likeness

_EACH_SIDE = 8  # beats: a few seconds, so that slow changes still show
_QRS_HALF_S = 0.08
_SAME_QRS = 0.8  # all of these are values of `likeness`
_SAME_WAVE = 0.5
_OWN_P = 0.1  # a beat's own P wave may be half buried, if those around it are clear
_STEADY_P = 0.65
_UNSTEADY_P = 0.9  # an irregular rhythm is often fibrillation, so there we ask for more
_IRREGULAR = 0.05  # the median departure of RR from its median, as a share of it


class Neighbours:
    """For each beat, the nearby beats whose QRS complex has the same shape."""

    def __init__(self, y: Signal, fs: float, r: Positions) -> None:
        shapes = around(y, r, round(_QRS_HALF_S * fs))
        shapes -= shapes.mean(axis=1, keepdims=True)
        self.r = r
        self.of = []
        for beat in range(len(r)):
            near = np.arange(max(0, beat - _EACH_SIDE), min(len(r), beat + _EACH_SIDE + 1))
            alike = likeness(shapes[beat], shapes[near]) > _SAME_QRS
            self.of.append(near[alike & (near != beat)])

    def mean(self, w: Signal, beat: int, start: int, stop: int) -> Signal:
        """Return w[start:stop], averaged with the neighbours that look much the same there."""
        others, alike = self._compare(w, beat, start, stop)
        return np.vstack([w[start:stop], others[alike > _SAME_WAVE]]).mean(axis=0)

    def median(self, values: Signal, beat: int) -> float:
        """Return the median of one value for each beat, over this beat and its neighbours."""
        return float(np.median(values[[beat, *self.of[beat]]]))

    def repeats(self, w: Signal, spans: dict[int, tuple[int, int]]) -> list[int]:
        """Return the beats whose span of `w` comes again, at the same distance from each QRS."""
        if len(self.r) == 1:
            return list(spans)  # there is nothing to compare it with
        scores = np.zeros(len(self.r))
        for beat, (start, stop) in spans.items():
            others = self._compare(w, beat, start, stop)[0]
            if len(others):
                usual = np.median(others, axis=0, keepdims=True)
                scores[beat] = likeness(w[np.newaxis, start:stop], usual).item()
        return [
            beat
            for beat in np.flatnonzero(scores > _OWN_P).tolist()
            if self.median(scores, beat) > self._needed(beat)
        ]

    def _compare(self, w: Signal, beat: int, start: int, stop: int) -> tuple[Signal, Signal]:
        own = w[start:stop]
        starts = start + self.r[self.of[beat]] - self.r[beat]
        starts = starts[(starts >= 0) & (starts + len(own) <= len(w))]
        others = w[starts[:, np.newaxis] + np.arange(len(own))]
        return others, likeness(own, others)

    def _needed(self, beat: int) -> float:
        group = np.array([other for other in (beat, *self.of[beat]) if other > 0])
        rr = self.r[group] - self.r[group - 1]
        irregular = np.median(np.abs(rr / np.median(rr) - 1)) > _IRREGULAR
        return _UNSTEADY_P if irregular else _STEADY_P
