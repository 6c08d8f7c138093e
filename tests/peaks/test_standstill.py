"""P waves are no beats, however long the ventricles stand still. Small QRS complexes are."""

import numpy as np
import pytest

from ecgteach import noise, peaks


def without_ventricles(x, beats):
    x = x.copy()
    for r in beats:
        x[r - 25 : r + 160] = np.linspace(x[r - 25], x[r + 160], 185)
    return x


def assert_finds(beats, x):
    assert peaks.score(beats, peaks.detect(x, 360), 360) == peaks.Score(len(beats))


@pytest.mark.parametrize(
    "stopped",
    [range(20, 35), range(10, 65), range(30, 73), [n for n in range(73) if n % 5]],
    ids=["15 beats", "45 seconds", "to the end", "four of five"],
)
@pytest.mark.parametrize("leads", [1, 2])
def test_p_waves_alone_are_not_counted(minute, stopped, leads):
    x = without_ventricles(minute.signal[:, :leads], minute.beats[stopped])
    assert_finds(np.delete(minute.beats, stopped), x)


@pytest.mark.parametrize("interval_s", [1.7, 4.3])
def test_complete_av_block(x, minute, interval_s):
    r = minute.beats[5]
    beat = x[r - 25 : r + 160] - np.linspace(x[r - 25], x[r + 160], 185)
    y = without_ventricles(x, minute.beats[:-1])[:21400]
    escapes = np.arange(300, 21000, round(interval_s * 360))
    for r in escapes:
        y[r - 25 : r + 160] += 0.5 * beat
    assert_finds(escapes, y)


@pytest.mark.parametrize("length_s", [17, 30, 300])
@pytest.mark.parametrize("hiss_mv", [0.0015, 0.01])
def test_a_quiet_baseline_has_no_beats(x, minute, length_s, hiss_mv):
    hiss = np.round(200 * hiss_mv * noise.make("white", length_s * 360, 360)) / 200  # in 5 µV steps
    cut = minute.beats[30] + 180
    assert_finds(minute.beats + len(hiss) * (minute.beats > cut), np.insert(x, cut, x[cut] + hiss))


@pytest.mark.parametrize("gain", [0.3, 0.1, 0.05])
def test_a_lead_that_shrinks_to_the_size_of_its_p_waves_is_followed(x, minute, gain):
    t = np.arange(len(x)) / 360
    assert_finds(minute.beats, (x - np.median(x)) * np.interp(t, [20, 24], [1, gain]))


def test_qrs_complexes_that_shrink_alone_are_followed(x, minute):
    for r in minute.beats[25:55]:
        line = np.linspace(x[r - 25], x[r + 25], 50)
        x[r - 25 : r + 25] = line + 0.2 * (x[r - 25 : r + 25] - line)
    assert_finds(minute.beats, x)


def test_a_few_huge_artefacts_of_one_shape_do_not_hide_the_beats(x, minute):
    for start in (3000, 7777, 9100, 15500):
        x[start : start + 30] += 20 * np.hanning(30)
    assert peaks.score(minute.beats, peaks.detect(x, 360), 360).tp >= 70
