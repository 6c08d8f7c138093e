"""The default detector on several leads at once."""

import numpy as np
import pytest

from ecgteach import EcgError, peaks


def test_positions_are_the_apexes_of_the_first_lead(minute):
    for both in (minute.signal, minute.signal[:, ::-1], minute.signal.astype(np.float32)):
        assert np.array_equal(peaks.detect(both, 360), peaks.detect(both[:, 0], 360))


@pytest.mark.parametrize("method", peaks.METHODS[1:])
def test_the_published_detectors_refuse_several_leads(minute, method):
    with pytest.raises(EcgError, match=r"takes one lead.*x\[:, 0\]"):
        peaks.detect(minute.signal, 360, method)
