"""What students might write on sheet 07."""

WRONG = {
    "height_detectors": [
        ("summits.append(best)", "summits.append(n)", "list by peak and valley is"),
        ("0.7 * x.max()", "0.7", "70% of the maximum"),
    ],
    "wavelet_detectors": [
        ("4 * k", "k", "every fourth sample"),
        (", distance=72", "", "more than once"),
        ("0 * a5", "a5", "list by the energy"),
    ],
    "humps": [
        ("length_s * fs", "length_s * 200", "suit 200 Hz"),
        ("(band) * fs", "(band)", "mV per sample"),
        ("low - mean(low, 0.160)", "low", "without the high-pass"),
        ("slope**2", "abs(slope)", "without the square"),
        ("mean(slope**2, 0.150)", "np.roll(mean(slope**2, 0.150), 40)", "in the wrong place"),
        (
            "    low = mean(",
            "    t = np.arange(len(x)) / fs\n"
            "    at_200_hz = np.arange(0, t[-1], 0.005)\n"
            "    x = np.interp(t, at_200_hz, np.interp(at_200_hz, t, x))\n"
            "    low = mean(",
            "became an alias",
        ),
    ],
    "decide": [
        ("N + (S - N) / 4", "(S - N) / 4", "humps of noise between them"),
        ("soon and blunt", "soon or blunt", "an early beat"),
        (" if may_be_beat(j)", "", "a tall T wave and then a weak beat"),
        ("beats[-9:]", "beats", "after the rate has doubled"),
    ],
}

ALSO_RIGHT = {
    "height_detectors": """
def height_detectors(x, delta):
    high = np.flatnonzero(x >= 0.7 * max(x))
    runs = np.split(high, np.flatnonzero(np.diff(high) > 1) + 1)
    found, top, floor = [], 0, None
    for n, value in enumerate(x):
        if floor is not None:
            floor = min(floor, value)
            if value > floor + delta:
                top, floor = n, None
        elif value > x[top]:
            top = n
        elif value < x[top] - delta:
            found, floor = [*found, top], value
    return [max(run, key=lambda n: x[n]) for run in runs], found
""",
    "wavelet_detectors": """
def wavelet_detectors(x):
    a2 = pywt.downcoef("a", x, "db4", "periodization", 2)
    energy = sum(pywt.mra(x, "db6", 5, transform="dwt")[1:4]) ** 2
    return (
        4 * signal.find_peaks(a2, 0.6 * max(a2), distance=10)[0],
        signal.find_peaks(energy, 0.3 * np.quantile(energy, 0.995), distance=0.2 * 360)[0],
    )
""",
    "humps": """
def humps(x, fs):
    low, high, window = (np.ones(n) / n for n in (int(k * fs / 200) | 1 for k in (6, 32, 30)))
    high = (np.arange(len(high)) == len(high) // 2) - high
    for taps in (high, low, low, np.array([1, 2, 0, -2, -1]) * fs / 8):
        x = np.convolve(np.pad(x, len(taps) // 2, "edge"), taps, "valid")
    return np.convolve(x * x, window, "same")
""",
    "decide": """
def decide(t, h, steep, S, N):
    found, best = [], None
    for k in range(len(t)):
        late = len(found) > 1 and t[k] - t[found[-1]] > 1.66 * np.diff(t[found])[-8:].mean()
        if late and best is not None and h[best] > (3 * N + S) / 8:
            found, S, best = [*found, best], 0.75 * S + 0.25 * h[best], None
        t_wave = found and t[k] - t[found[-1]] <= 0.36 and 2 * steep[k] <= steep[found[-1]]
        if h[k] >= (3 * N + S) / 4 and not t_wave:
            found, S, best = [*found, k], 0.875 * S + 0.125 * h[k], None
        else:
            N = 0.875 * N + 0.125 * h[k]
            if not t_wave and (best is None or h[k] > h[best]):
                best = k
    return np.array(found)
""",
    # A Mexican hat as a matched filter, held against the weaker of its two sides.
    "find_beats": """
def find_beats(x, fs):
    z = signal.resample_poly(x - np.median(x), 200, round(fs), padtype="line")
    e = ndimage.gaussian_filter1d(ndimage.gaussian_filter1d(z, 2.8, order=2) ** 2, 5)
    tops, found = signal.find_peaks(e, distance=42)[0], []
    for n in tops:
        if 500 < n < len(e) - 500:
            level = min(e[n - 500 : n + 1].max(), e[n : n + 500].max())
        else:
            level = np.percentile(e[tops[abs(tops - n) < 1000]], 85)
        if e[n] > 0.2 * level:
            found.append(int(n * fs / 200))
    return found
""",
}

FORBIDDEN = {
    "humps": """
def humps(x, fs):
    mean = lambda z, length_s: ndimage.uniform_filter1d(z, round(length_s * fs))
    low = mean(mean(x, 0.03), 0.03)
    return mean((fs * np.gradient(low - mean(low, 0.16))) ** 2, 0.15)
""",
}

_PAN_TOMPKINS = """
def find_beats(x, fs):
    m = humps(x, fs)
    n = signal.find_peaks(m, distance=0.2 * fs)[0]
    steep = ndimage.maximum_filter1d(abs(np.gradient(x)), round(0.15 * fs))
    return n[decide(n / fs, m[n], steep[n], m[: 2 * fs].max(), m[: 2 * fs].mean())]
"""
_ONE_THRESHOLD = """
def find_beats(x, fs):
    m = humps(x, fs)
    return signal.find_peaks(m, {} * np.percentile(m, 95), distance=0.2 * fs)[0]
"""
NAIVE = {
    "find_beats": [
        "find_beats = lambda x, fs: []",
        _PAN_TOMPKINS,
        _ONE_THRESHOLD.format(0.3),
        _ONE_THRESHOLD.format(0.03),
    ]
}
