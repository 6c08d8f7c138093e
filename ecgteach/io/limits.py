"""How large a recording may be, and how slow. Sizes are checked before memory is set aside."""

from ecgteach.errors import EcgError

# A 24-hour Holter with 12 leads at 500 Hz has 518 million values. Each takes 8 bytes.
MOST_VALUES = 600_000_000
MOST_FILE_BYTES = 8_000_000_000  # that Holter again, as text
# A gap costs memory but no bytes on disk, so one wrong time stamp could ask for gigabytes.
_LONGEST_FREE_GAP_SAMPLES = 10_000_000
_MOST_MISSING_FOR_EACH_SAMPLE = 10
# A QRS complex lasts about 0.1 s. Below this rate it falls between a few samples.
LOWEST_RATE_HZ = 40.0
HIGHEST_RATE_HZ = 200_000.0  # above any sound card; a higher figure is a mistaken unit


def check_values(count: float, file: str) -> None:
    """Refuse a file that holds, or only claims to hold, too many values."""
    if count > MOST_VALUES:
        raise EcgError(
            f"{file} describes {count:,.0f} values, and the limit is {MOST_VALUES:,}. "
            "Export a shorter stretch or fewer leads; if it is not that long, copy it again."
        )


def check_bytes(size: int, file: str, most: int = MOST_FILE_BYTES) -> None:
    """Refuse a file that is too large, as it stands or once unpacked."""
    if size > most:
        raise EcgError(
            f"{file} holds {size / 1e9:,.1f} GB or more, and the limit is {most / 1e9:g} GB. "
            "Export a shorter stretch or fewer leads."
        )


def check_gaps(recorded: int, with_gaps: float, file: str, where: str) -> None:
    """Refuse a recording that is nearly all gap. `where` locates the longest one."""
    allowed = max(_LONGEST_FREE_GAP_SAMPLES, _MOST_MISSING_FOR_EACH_SAMPLE * recorded)
    if not with_gaps - recorded <= allowed:
        raise EcgError(
            f"The time in {file} jumps so far {where} that the gaps would pass the limit of "
            f"{allowed:,} samples. Mend that time, or save each recording in a file of its own."
        )


def check_rate(fs: float, file: str) -> None:
    """Refuse a sampling rate at which no ECG is recorded."""
    if fs < LOWEST_RATE_HZ:
        raise EcgError(
            f"The sampling rate of {file} is {fs:.3g} Hz, which is too low for an ECG: whole "
            f"heartbeats fall between the samples. The least is {LOWEST_RATE_HZ:g} Hz. "
            "Export the raw waveform, or record again at 250 Hz or more."
        )
    if not fs <= HIGHEST_RATE_HZ:
        raise EcgError(
            f"The sampling rate of {file} would be {fs:.3g} Hz, which is too high for an ECG. "
            "If the file's times are wrong, pass time='none' and fs."
        )
