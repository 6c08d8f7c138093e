"""What a beat can learn from the beats around it.

Noise differs from beat to beat and waves repeat. So a mean with like neighbours is steadier than
one beat alone, and a "P wave" that does not repeat is noise, or the ripple of atrial fibrillation.
"""

import numpy as np
from scipy import sparse

from ecgteach._gaps import Mask
from ecgteach._inputs import Positions, Signal
from ecgteach._windows import around
from ecgteach.beats.comparison import likeness
from ecgteach.waves import rows

_EACH_SIDE = 8  # beats: a few seconds, so that slow changes still show
_OFFSETS = np.arange(-_EACH_SIDE, _EACH_SIDE + 1)
_QRS_HALF_S = 0.08
_COMPARED_EVERY_S = 0.008  # the transform is smooth, so the samples in between add nothing
_SAME_QRS = 0.8  # both are values of `likeness`
_SAME_WAVE = 0.5


class Neighbours:
    """For each beat, the nearby beats whose QRS complex has the same shape.

    Beat `i` lies at `r[i]`, in a stretch without gaps from `start[i]` up to `stop[i]`. Row `i` of
    `nearby` numbers the beats around it, with itself in the middle, and `alike` chooses from them.
    """

    def __init__(self, y: Signal, fs: float, r: Positions, start: Positions, stop: Positions):
        self.r, self.start, self.stop = r, start, stop
        self._step = round(_COMPARED_EVERY_S * fs)
        nearby = np.arange(len(r))[:, np.newaxis] + _OFFSETS
        self.nearby = nearby.clip(0, len(r) - 1)
        shapes = around(y, r, round(_QRS_HALF_S * fs))
        shapes -= shapes.mean(axis=1, keepdims=True)
        same_qrs = likeness(shapes[:, np.newaxis], shapes[self.nearby]) > _SAME_QRS
        self.alike = (same_qrs & (nearby == self.nearby)) | (_OFFSETS == 0)

    def mean(self, w: Signal, start: Positions, stop: Positions) -> tuple[Signal, Positions]:
        """Average each w[start:stop] with the neighbours that look much the same there.

        Returns rows that hold those stretches with their R peaks in line, and where each begins.
        """
        own, origin = self._in_line(w, start, stop)
        others, usable = self._beside(own, origin, start, stop)
        same_wave = likeness(others[:, [_EACH_SIDE]], others) > _SAME_WAVE
        chosen = (usable & same_wave) | (_OFFSETS == 0)
        # Row i of this matrix holds the weight of every beat in the mean of beat i.
        beat, count = np.nonzero(chosen)[0], chosen.sum(axis=1)
        weights = sparse.csr_array((1 / count[beat], (beat, self.nearby[chosen])))
        return weights @ own, origin

    def median(self, values: Signal) -> Signal:
        """Return the median of one value for each beat, over that beat and its neighbours."""
        return rows.median(values[self.nearby], self.alike)

    def repetition(self, w: Signal, start: Positions, stop: Positions) -> Signal:
        """Return the likeness of each w[start:stop] to the neighbours' median at that place."""
        others, usable = self._beside(*self._in_line(w, start, stop), start, stop)
        usable[:, _EACH_SIDE] = False
        usual = rows.median(others.swapaxes(1, 2), usable[:, np.newaxis])
        return likeness(others[:, _EACH_SIDE], usual)

    def usual_rr(self, otherwise: float) -> Signal:
        """Return the RR interval around each beat, over two beats in case every other is early."""
        before, after = np.maximum(self.nearby - 1, 0), np.minimum(self.nearby + 1, len(self.r) - 1)
        known = (after - before == 2) & (self.start[before] == self.start[after])
        usual = rows.median(self.r[after] - self.r[before], known) / 2
        return np.where(usual > 0, usual, otherwise)

    def irregularity(self) -> Signal:
        """Return the usual change from one RR interval to the next, as a share of the interval.

        Breathing changes the rate smoothly, and gives a few hundredths. Fibrillation gives 0.2.
        """
        rr = np.diff(self.r, prepend=self.r[0])
        change = np.abs(np.diff(rr, prepend=0)) / np.maximum(rr, 1)
        known = (np.arange(len(rr)) >= 2) & (self.start == np.roll(self.start, 2))
        return rows.median(change[self.nearby], self.alike & known[self.nearby])

    def _in_line(self, w: Signal, start: Positions, stop: Positions) -> tuple[Signal, Positions]:
        sought = stop > start
        first, last = ((each - self.r)[sought] for each in (start, stop))
        origin = self.r + (first.min() if sought.any() else 0)
        return rows.cut(w, origin, last.max() - first.min() if sought.any() else 1), origin

    def _beside(
        self, own: Signal, origin: Positions, start: Positions, stop: Positions
    ) -> tuple[Signal, Mask]:
        """Return each beat's stretch in all its nearby beats, as (beats, nearby, samples), and
        which of those are alike and have no gap there."""
        inside = rows.between(start - origin, stop - origin, own.shape[1])[:, :: self._step]
        others = own[:, :: self._step][self.nearby]
        others *= inside[:, np.newaxis]
        before, after = (self.r - start)[:, np.newaxis], (stop - self.r)[:, np.newaxis]
        room_before, room_after = self.r - self.start, self.stop - self.r
        whole = (before <= room_before[self.nearby]) & (after <= room_after[self.nearby])
        return others, self.alike & whole
