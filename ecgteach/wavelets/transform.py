"""The discrete and the continuous wavelet transform (lesson 05)."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import pywt
from numpy.typing import ArrayLike
from scipy import fft

from ecgteach._gaps import Mask, bridge, restore_gaps
from ecgteach._inputs import Signal, as_count, as_frequency, as_rate, as_signal
from ecgteach.errors import EcgError

FAMILIES: dict[str, tuple[str, ...]] = {
    "Haar": ("haar",),
    "Daubechies": tuple(f"db{order}" for order in range(1, 21)),
    "Symlet": tuple(pywt.wavelist("sym")),
    "Coiflet": tuple(f"coif{order}" for order in range(1, 6)),
    "Biorthogonal": tuple(pywt.wavelist("bior")),
    # A 62-tap approximation of an endless filter: the only one that does not reconstruct exactly.
    "Meyer": ("dmey",),
}

_MORLET_REACH = 3  # cycles from its middle, where the wavelet has fallen to a ten-thousandth


@dataclass(frozen=True, eq=False)
class Decomposition:
    """A signal split into octave bands.

    Attributes
    ----------
    approximation_coefficients : array
        What is left below the deepest level.
    detail_coefficients : dict
        The coefficients of each level, from 1 (the fastest) to `level`.
    wavelet : str
        Its PyWavelets name.
    level : int
        The deepest level.
    fs : float
        The sampling rate in Hz.
    """

    approximation_coefficients: Signal = field(repr=False)
    detail_coefficients: dict[int, Signal] = field(repr=False)
    wavelet: str
    level: int
    fs: float
    _missing: Mask = field(repr=False)

    def detail(self, level: int) -> Signal:
        """Return D`level`: that level alone, as a signal in mV as long as the original.

        Parameters
        ----------
        level : int
            From 1, the fastest, to the deepest.

        Returns
        -------
        array
            In mV.
        """
        level = as_count(level, "The level of a detail", 1, self.level)
        return self._rebuild({level: self.detail_coefficients[level]}, with_approximation=False)

    def approximation(self, level: int | None = None) -> Signal:
        """Return A`level`: the signal without details 1 to `level`. By default, without any.

        Parameters
        ----------
        level : int, optional
            From 1 to the deepest, which is the default.

        Returns
        -------
        array
            In mV, as long as the original.
        """
        level = self.level if level is None else level
        level = as_count(level, "The level of an approximation", 1, self.level)
        slower = {j: d for j, d in self.detail_coefficients.items() if j > level}
        return self._rebuild(slower, with_approximation=True)

    def reconstruct(self) -> Signal:
        """Return the signal, rebuilt from all its coefficients.

        Returns
        -------
        array
            In mV, equal to the original but for rounding. With "dmey" it is only close.
        """
        return self._rebuild(self.detail_coefficients, with_approximation=True)

    def _rebuild(self, details: dict[int, Signal], *, with_approximation: bool) -> Signal:
        coefficients = [self.approximation_coefficients * with_approximation]
        for level in range(self.level, 0, -1):
            coefficients.append(details.get(level, np.zeros_like(self.detail_coefficients[level])))
        # An odd length comes back one sample longer, and the extra one is at the end.
        y = pywt.waverec(coefficients, self.wavelet)[: len(self._missing)]
        return restore_gaps(y, self._missing)


def decompose(x: ArrayLike, fs: float, wavelet: str, level: int) -> Decomposition:
    """Split `x` into `level` details and one approximation, mirroring it at both ends.

    `FAMILIES` lists the wavelets that the course uses.
    The four-tap Daubechies filter is "db2".

    Parameters
    ----------
    x : array
        One lead, in mV. NaN marks a gap.
    fs : float
        The sampling rate in Hz.
    wavelet : str
        A PyWavelets name, such as "db4".
    level : int
        The number of levels, up to `max_level`.

    Returns
    -------
    Decomposition
        The coefficients, from which it rebuilds any level.

    Examples
    --------
    >>> from ecgteach import sample, wavelets
    >>> x = sample("mitdb-101").excerpt(0, 20).lead()
    >>> parts = wavelets.decompose(x, 360, "db4", 4)
    >>> bool(abs(parts.reconstruct() - x).max() < 1e-9)
    True
    """
    x, missing = bridge(as_signal(x))
    fs, wavelet, level = as_rate(fs), as_wavelet(wavelet), as_count(level, "The level", 1, 40)
    check_depth(len(x), fs, wavelet, level)
    approximation, *details = pywt.wavedec(np.array(x), wavelet, level=level)
    by_level = dict(enumerate(reversed(details), start=1))
    return Decomposition(approximation, by_level, wavelet, level, fs, missing)


def band_hz(level: int, fs: float) -> tuple[float, float]:
    """Return the octave that a detail covers. Its approximation holds everything below.

    Parameters
    ----------
    level : int
        From 1, the fastest.
    fs : float
        The sampling rate in Hz.

    Returns
    -------
    low_hz, high_hz : float
        The nominal edges. Real filters overlap.

    Examples
    --------
    >>> from ecgteach import wavelets
    >>> wavelets.band_hz(3, 360)
    (22.5, 45.0)
    """
    upper_hz = as_rate(fs) / 2 ** as_count(level, "The level", 1, 40)
    return upper_hz / 2, upper_hz


def max_level(length: int, wavelet: str) -> int:
    """Return the deepest level at which the stretched wavelet still fits in `length` samples.

    Parameters
    ----------
    length : int
        In samples.
    wavelet : str
        A PyWavelets name, such as "db4".

    Returns
    -------
    int
        The deepest level that `decompose` takes.

    Examples
    --------
    >>> from ecgteach import wavelets
    >>> wavelets.max_level(3600, "db4")
    9
    """
    return int(pywt.dwt_max_level(as_count(length, "The length"), as_wavelet(wavelet)))


def scalogram(x: ArrayLike, fs: float, frequencies_hz: ArrayLike) -> Signal:
    """Return the magnitude of the continuous wavelet transform (CWT) with a Morlet wavelet.

    The wavelet is exp(-u²) exp(2πiu), with u in cycles, which PyWavelets calls "cmor1.0-1.0". It
    lasts about three cycles: short enough to part Q from S.

    Parameters
    ----------
    x : array
        One lead, in mV. It is mirrored at both ends, and its gaps (NaN) stay gaps.
    fs : float
        The sampling rate in Hz.
    frequencies_hz : array
        The frequency of each row, below the Nyquist frequency.

    Returns
    -------
    array of shape (frequencies, samples)
        Scaled so that a sine of 1 mV reads 1 mV in its own row, whatever its frequency.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgteach import wavelets
    >>> sine = np.sin(2 * np.pi * 150 * np.arange(3600) / 360)
    >>> wavelets.scalogram(sine, 360, [50, 150])[:, 1800].round(2).tolist()
    [0.0, 1.0]
    """
    x, missing = bridge(as_signal(x))
    fs = as_rate(fs)
    wanted = np.ravel(np.asarray(frequencies_hz)).tolist()
    f = np.array([as_frequency(value, "A frequency of the scalogram", fs) for value in wanted])
    if len(f) == 0:
        raise EcgError("frequencies_hz is empty. Pass, say, np.geomspace(2, 60, 50).")
    margin = round(_MORLET_REACH * fs / f.min())  # mirror the ends, or each would look like a step
    padded = np.pad(x - x.mean(), margin, "reflect")
    length = fft.next_fast_len(len(padded))
    spectrum, at_hz = fft.fft(padded, length), fft.fftfreq(length, 1 / fs)
    # Each row is a band-pass whose gain is the wavelet's own spectrum, a bell. `pywt.cwt` averages
    # the wavelet over each sample instead, and so reads too little at high frequencies.
    magnitude = np.empty((len(f), len(x)))
    for row, centre_hz in enumerate(f):
        bell = 2 * np.exp(-((np.pi * (at_hz / centre_hz - 1)) ** 2))
        magnitude[row] = np.abs(fft.ifft(spectrum * bell)[margin : margin + len(x)])
    return restore_gaps(magnitude, missing)


def as_wavelet(name: object) -> str:
    """Return the PyWavelets name of a discrete wavelet."""
    if isinstance(name, str) and name.lower() in pywt.wavelist(kind="discrete"):
        return name.lower()
    raise EcgError(
        f"There is no discrete wavelet {name!r}. Use a name such as 'haar', 'db4', 'sym8', "
        "'coif2', 'bior4.4' or 'dmey'; wavelets.FAMILIES lists more."
    )


def check_depth(length: int, fs: float, wavelet: str, level: int) -> None:
    """Refuse a level at which every coefficient would depend on the mirrored ends."""
    deepest = max_level(length, wavelet)
    if level > deepest:
        needed = (pywt.Wavelet(wavelet).dec_len - 1) * 2**level
        shallower = f"level {deepest} or less, " if deepest else ""
        raise EcgError(
            f"Level {level} of {wavelet} needs at least {needed} samples ({needed / fs:.3g} s), "
            f"and this signal has {length}. Use {shallower}a shorter wavelet or a longer stretch."
        )
