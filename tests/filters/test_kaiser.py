from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from ecgteach import EcgError, filters

odd_taps = st.integers(1, 200).map(lambda half: 2 * half + 1)
DESIGNS = [("lowpass", 100), ("highpass", 20), ("bandpass", (20, 100)), ("bandstop", (40, 70))]


@given(odd_taps, st.floats(0, 20))
def test_the_window_is_equation_6(taps, beta):
    n = np.arange(taps) - (taps - 1) / 2
    expected = np.i0(beta * np.sqrt(1 - (2 * n / (taps - 1)) ** 2)) / np.i0(beta)
    assert np.allclose(filters.kaiser_window(taps, beta), expected)


@pytest.mark.parametrize(("kind", "cutoff"), DESIGNS)
def test_taps_are_a_windowed_sinc_and_agree_with_firwin(kind, cutoff):
    h = filters.kaiser_fir(kind, cutoff, 360, taps=201, beta=8)
    assert np.allclose(h, signal.firwin(201, cutoff, window=("kaiser", 8), pass_zero=kind, fs=360))

    n = np.arange(-100, 101)
    low = [f / 180 * np.sinc(f / 180 * n) for f in np.atleast_1d(cutoff)]
    passed = low[0] if len(low) == 1 else low[1] - low[0]
    ideal = passed if kind in ("lowpass", "bandpass") else (n == 0) - passed
    assert np.allclose(h, ideal * np.kaiser(201, 8), atol=1e-4)


@pytest.mark.parametrize(
    ("edges", "passed_hz"), [((0.5, 40), 60), ((2, 100), 150), ((140, 179.5), 50)]
)
def test_a_pass_band_too_narrow_for_the_taps_does_not_scale_the_other(edges, passed_hz):
    h = filters.kaiser_fir("bandstop", edges, 360, taps=51, beta=3)
    assert abs(signal.freqz(h, worN=[passed_hz], fs=360)[1][0]) == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("taps", [3, 11, 51, 301])
@pytest.mark.parametrize("beta", [0, 3, 10])
def test_no_edges_make_a_filter_amplify(taps, beta):
    edges = (0.05, 0.5, 3, 40, 90, 177, 179.9)
    designs = [*product(("lowpass", "highpass"), edges)]
    designs += product(("bandpass", "bandstop"), combinations(edges, 2))
    for kind, cutoff in designs:
        gain = np.abs(
            np.fft.rfft(filters.kaiser_fir(kind, cutoff, 360, taps=taps, beta=beta), 4096)
        )
        assert 0.99 < gain.max() < 1.45, (kind, cutoff)  # Gibbs's ripple, and wide skirts


@given(st.floats(25, 100), st.floats(0.3, 30))
def test_the_order_is_kaiserords_made_odd(attenuation_db, transition_hz):
    taps, beta = filters.kaiser_order(attenuation_db, transition_hz, 360)
    theirs, their_beta = signal.kaiserord(attenuation_db, transition_hz / 180)
    assert taps % 2 == 1 and taps - theirs in (0, 1) and beta == their_beta


def test_paper_as_high_pass_is_seconds_long():
    assert filters.kaiser_order(60, 0.5, 360) == (2613, pytest.approx(0.1102 * (60 - 8.7)))
    assert filters.kaiser_order(60, 0.5, 6000)[0] == 43507


@pytest.mark.parametrize(("kind", "cutoff"), DESIGNS)
def test_a_specification_is_met(kind, cutoff):
    h = filters.kaiser_fir(kind, cutoff, 360, attenuation_db=60, transition_hz=8)
    f, response = signal.freqz(h, worN=8000, fs=360)
    edges_below = (f[:, None] > np.atleast_1d(cutoff)).sum(axis=1)
    wanted = (edges_below % 2 == 0) == (kind in ("lowpass", "bandstop"))
    clear = np.abs(f[:, None] - np.atleast_1d(cutoff)).min(axis=1) >= 4
    assert np.abs(np.abs(response) - wanted)[clear].max() < 2e-3


@given(st.integers(30, 200).map(lambda half: 2 * half + 1), st.floats(1, 20))
def test_a_sine_in_the_pass_band_is_not_delayed(taps, frequency_hz):
    sine = np.sin(2 * np.pi * frequency_hz * np.arange(2001) / 360)
    y = filters.apply_fir(sine, filters.kaiser_fir("lowpass", 100, 360, taps=taps, beta=8))
    assert np.allclose(y[200:-200], sine[200:-200], atol=1e-3)


def test_a_filter_longer_than_the_signal_gives_a_sound_result(x):
    h = filters.kaiser_fir("highpass", 0.5, 360, attenuation_db=60, transition_hz=0.5)
    short = filters.apply_fir(x[:1080] - 6, h)
    assert np.abs(short - filters.apply_fir(x, h)[:1080]).max() < 0.05


@pytest.mark.parametrize(
    ("arguments", "keywords", "reason"),
    [
        (("lowpass", 100, 130), {"taps": 51, "beta": 5}, "Nyquist frequency is 65"),
        (("lowpass", 40, 360), {"taps": 50, "beta": 5}, "such as 51"),
        (("lowpass", 40, 360), {"taps": 51}, "either taps and beta"),
        (("lowpass", (1, 40), 360), {"taps": 51, "beta": 5}, "one cut-off"),
        (("bandpass", 40, 360), {"taps": 51, "beta": 5}, "two cut-offs"),
        (("bandpass", (40, 1), 360), {"taps": 51, "beta": 5}, "below the upper"),
        (("highpass", 0.5, 360), {"attenuation_db": 60, "transition_hz": 5}, "1 Hz or less"),
        (("lowpass", 40, 360), {"taps": 51, "beta": -1}, "beta"),
    ],
)
def test_an_impossible_design_is_refused(arguments, keywords, reason):
    with pytest.raises(EcgError, match=reason):
        filters.kaiser_fir(*arguments, **keywords)


def test_taps_without_a_single_delay_are_refused(x):
    with pytest.raises(EcgError, match="not symmetric"):
        filters.apply_fir(x, [1, 0.5, 0.25])
