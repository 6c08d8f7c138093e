"""The sampling rate and the gaps, from a header, a time column or a counter."""

import numpy as np
import pytest

from ecgteach import EcgError, load

N = np.arange(21600)


@pytest.fixture
def stamped(save, x):
    def stamped(times, heading="time (s)", kept=N >= 0, top=(), **options):
        rows = [f"{t},{value:.3f}" for t, value, keep in zip(times, x, kept, strict=True) if keep]
        return load(save([*top, f"{heading},ecg (mV)", *rows]), **options)

    return stamped


def late(packets, scale_s):
    return np.random.default_rng(1).exponential(scale_s, len(N))[packets]


def clock(seconds, decimals=3):
    width = 3 + decimals if decimals else 2
    return [
        f"{s // 3600 % 24:02.0f}:{s // 60 % 60:02.0f}:{s % 60:0{width}.{decimals}f}"
        for s in seconds
    ]


STAMPS = {
    "exact": N / 360,
    "rounded to 1 ms": np.round(N / 360, 3),
    "rounded to 10 ms": np.round(N / 360, 2),
    "six digits": [f"{t:.6g}" for t in 1000 + N / 360],
    "jittered": N / 360 + np.random.default_rng(0).normal(0, 0.0005, len(N)),
    "one for each packet": N // 18 * 18 / 360,
    "one for each late packet": N // 18 * 18 / 360 + late(N // 18, 0.005),
    "spread from late packets": N / 360 + late(N // 72, 0.01),
    "on arrival, in bursts": N // 18 * 18 / 360 + N % 18 * 2e-5 + late(N // 18, 0.004),
    "on arrival, through a buffer": np.maximum.accumulate(N / 360 + late(N, 0.004)) + N * 1e-9,
    "only on a packet's first row": np.where(N % 18, "", (N / 360).astype(str)),
    "through midnight": clock(86_370 + np.round(N / 360, 3)),
}


@pytest.mark.parametrize("name", STAMPS)
def test_the_rate_and_a_gap_are_found_whatever_the_stamps(stamped, x, name):
    record = stamped(STAMPS[name])
    assert record.fs == pytest.approx(360, rel=3e-4)
    np.testing.assert_allclose(record.lead(), x)

    kept = (N < 7200) | (N >= 7920)
    record = stamped(STAMPS[name], kept=kept)
    assert record.fs == pytest.approx(360, rel=3e-4)
    missing = np.flatnonzero(np.isnan(record.lead()))
    assert abs(missing[0] - 7200) <= 2 and abs(len(missing) - 720) <= 2
    np.testing.assert_allclose(np.delete(record.lead(), missing), x[kept])


def test_times_rounded_to_1_ms_give_exactly_360_hz_and_the_gap(stamped, x):
    kept = (N < 7200) | (N >= 7920)
    record = stamped(np.round(N / 360, 3), kept=kept)
    assert record.fs == 360
    np.testing.assert_allclose(record.lead(), np.where(kept, x, np.nan))
    assert "a gap from 20.000 s to 22.000 s" in record.notes[-1]


@pytest.mark.parametrize("fs", [100, 256.3, 513.625, 700, 976.5625, 1024, 4000])
def test_whole_milliseconds_give_the_rate_unrounded_and_no_gaps(stamped, x, fs):
    record = stamped((N * 1000 / fs).astype(int), "millis")
    assert record.fs == pytest.approx(fs, rel=1e-5)
    np.testing.assert_allclose(record.lead(), x)


def test_stamps_in_whole_seconds(stamped, x):
    record = stamped(clock(36_000 + (N + 100) // 360, decimals=0))
    assert record.fs == 360 and len(record.signal) == len(x)


@pytest.mark.parametrize(
    ("times", "heading"), [(np.round(N / 360, 3), "t"), (N, "n"), (N % 256, "n")]
)
@pytest.mark.parametrize("run", [1, 30])
def test_many_small_losses_stay_gaps(stamped, x, times, heading, run):
    kept = run <= (N + 100) % 397
    record = stamped(times, heading, kept, fs=360)
    np.testing.assert_allclose(record.lead(), np.where(kept, x, np.nan))


def test_a_stall_that_is_made_up_is_not_a_gap(stamped, x):
    record = stamped(np.where((N > 7200) & (N < 7560), 21 + (N - 7560) * 1e-5, N / 360))
    assert record.fs == pytest.approx(360, rel=0.003) and "stray" in " ".join(record.notes)
    np.testing.assert_allclose(record.lead(), x)


@pytest.mark.parametrize(
    ("times", "heading"),
    [((50_000 + 4 * N) % 2**16, "millis"), (np.where(N == 999, 31, 4 * N), "ms")],
)
def test_a_timer_that_wraps_and_a_garbled_stamp(stamped, x, times, heading):
    record = stamped(times, heading)
    assert record.fs == 250
    np.testing.assert_allclose(record.lead(), x)


def test_when_time_starts_again_the_longest_recording_is_read(stamped, x):
    record = stamped(np.where(N < 3600, N, N - 3600) / 360)
    np.testing.assert_allclose(record.lead(), x[3600:])
    assert "holds 2 recordings" in record.notes[0] and "line 3602" in record.notes[0]


def test_a_unit_that_was_worked_out_is_said(stamped):
    assert "taken to be microseconds" in stamped(N * 4000, "timestamp").notes[0]


def test_steps_of_one_are_not_taken_for_milliseconds(stamped):
    with pytest.raises(EcgError, match="Pass it as fs"):
        stamped(N, "time")


@pytest.mark.parametrize(
    ("line", "fs"),
    [
        ("# Sampling Rate (Hz):= 1000.00", 1000),
        ("Abtastrate: 0,5 kHz", 500),
        ("Sample rate: 1,000 Hz", 1000),
        *((f"Sampling rate: 1{mark}000 Hz", 1000) for mark in " \xa0\u202f'."),
        ("Abtastrate: 1.024,5 Hz", 1024.5),
        ("Abtastrate: 250,000 Hz", 250),
        ("Sample rate: 1.000 kHz", 1000),
        ("Sample rate: 16 000 samples/s", 16_000),
        ("Sample interval: 1,000 ms", 1000),
        ("sampling_frequency,513.625", 513.625),
        ("Sample interval: 2 ms", 500),
        ("ACC sample rate: 52 Hz\nECG sample rate: 130 Hz\nNotch: 50 Hz\nRR interval: 800 ms", 130),
    ],
)
def test_the_rate_in_a_header(stamped, line, fs):
    assert stamped(N, "n", top=[line]).fs == fs


@pytest.mark.parametrize(
    "top",
    [
        "Sampling rate: 1000 Hz\nSampling rate: 360 Hz",
        "Sampling rate: 1000 Hz (resampled to 360 Hz)",
        "Sampling rate: 1 kHz\nExported at: 360 Hz",
        "Sampling rate (Hz): 1000, 360",
        "Sampling rate: 1000 Hz\nOutput rate: 360",
    ],
)
@pytest.mark.parametrize("fs", [360, 1000])
def test_of_two_rates_in_a_header_fs_picks_one(stamped, top, fs):
    top = [top, "Low-pass: 150 Hz"]
    assert stamped(N, "n", N < 999, top=top, fs=fs).fs == fs
    with pytest.raises(EcgError, match="1000"):
        stamped(N, "n", N < 999, top=top, fs=150)


def test_a_resampled_file_asks_which_rate_it_has(stamped):
    with pytest.raises(EcgError, match="several sampling rates: 1000, 360 Hz"):
        stamped(N, "n", N < 999, top=["Sampling rate: 1000 Hz (resampled to 360 Hz)"])


def test_a_filter_is_not_a_rate(stamped):
    with pytest.raises(EcgError, match="Pass it as fs"):
        stamped(N, "n", top=["Low-pass,150 Hz", "Mains frequency,50 Hz", "Unit,mV"])


def test_rates_that_disagree_are_refused(stamped):
    with pytest.raises(EcgError, match=r"fs=250.*360 Hz"):
        stamped(N / 360, fs=250)
    with pytest.raises(EcgError, match=r"fs=250.*360 Hz"):
        stamped(N, "n", top=["fs = 360"], fs=250)
    with pytest.raises(EcgError, match=r"states 250 Hz.*give 360 Hz"):
        stamped(N / 360, top=["fs = 250"])
    assert stamped(N / 360, top=["fs = 250"], fs=360).fs == 360
    assert stamped(N / 130.6, fs=130).fs == 130


@pytest.mark.parametrize(
    ("times", "heading", "reason"),
    [
        (N / 4, "time (s)", "4 Hz, which is too low"),
        (N / 4, "time", "too low"),
        (N[::-1] / 360, "time (s)", "not in order"),
        (np.random.default_rng(0).permutation(N) / 360, "time (s)", "not in order"),
        (np.where(N < 999, N, N + 1e9) / 360, "time (s)", "line 1001.*limit"),
    ],
)
def test_times_that_cannot_be_used_are_refused(stamped, times, heading, reason):
    with pytest.raises(EcgError, match=reason):
        stamped(times, heading)
