"""What students might write on sheet 08."""

WRONG = {
    "search_waves": [
        (" * fs / 360", "", "Scale them"),
        ("start + np", "np", "place in the window"),
    ],
    "band_marks": [
        ("slow * slow[peak] <= 0", "slow <= 0", "an inverted T wave"),
        ("r + 181", "r + 300", "within its window"),
        ("abs(n - r) < 36 and ", "", "no dip within 0.1 s"),
        ("min(a5[n - 1], a5[n + 1])", "a5[n + step]", "may first lead uphill"),
    ],
    "typical_qtc": [
        ("(1 / 3)", "1 / 3", "not by a cube root"),
        ("(1 / 3)", "0.5", "Bazett"),
        ("qt_s[1:]", "qt_s[:-1]", "interval after its beat"),
        ("(t_off -", "(np.nan_to_num(t_off) -", "Missing marks"),
        ("qt_s[1:] / rr_s", "qt_s / rr_s.mean()", "with the mean RR"),
        ("nanmedian", "median", "One NaN"),
        ("nanmedian", "nanmean", "marked far too late"),
    ],
    "tangent_end": [
        (" - y[n] / W[n]", "", "That is the steepest point"),
        ("x - level_mv", "x", "reaches 0 mV"),
        ("peak + np.argmin(W[peak:stop])", "start + abs(W[start:stop]).argmax()", "first flank"),
    ],
}

ALSO_RIGHT = {
    "search_waves": """
def search_waves(x, r, fs):
    n = (np.arange(len(x)) - r) * 360 / fs
    windows = [(-100, -50, x), (-100, -10, -x), (5, 50, -x), (25, 100, x)]
    return np.array([np.where((n >= a) & (n <= b), y, -np.inf).argmax() for a, b, y in windows])
""",
    "band_marks": """
def band_marks(a5, slow, r):
    turns = (np.diff(np.sign(np.diff(a5[r::step][:37]))) == 2 for step in (-1, 1))
    q, s = (1 + np.append(turn, True).argmax() for turn in turns)
    t = max(range(r + 36, r + 180), key=lambda n: slow[n] ** 2)
    on, off = (np.argmax(np.sign(slow[t::step]) != np.sign(slow[t])) for step in (-1, 1))
    return [r - q, r + s, t - on, t, t + off]
""",
    "typical_qtc": """
def typical_qtc(r, qrs_on, t_off, fs):
    kept = [k for k in range(1, len(r)) if np.isfinite(t_off[k])]
    return np.median([(t_off[k] - qrs_on[k]) / fs / np.cbrt((r[k] - r[k - 1]) / fs) for k in kept])
""",
    "tangent_end": """
def tangent_end(x, fs, start, stop, level_mv):
    size = abs(x[start:stop] - level_mv)
    n = np.diff(size).argmin()
    return (start + n + size[n] / (size[n] - size[n + 1])) / fs
""",
    # No slopes: each end is extrapolated from where its wave is at half height.
    "pr_and_qt": """
def pr_and_qt(x, fs, r):
    rr = np.median(np.diff(r))
    n = np.arange(-round(min(0.45 * rr, 0.4 * fs)), round(0.6 * rr))
    x = signal.sosfiltfilt(signal.butter(2, (0.4, 40), "bandpass", fs=fs, output="sos"), x)
    beat, t = np.median(x[r[2:-2, None] + n], axis=0), n / fs
    beat -= np.median(beat[t < -0.05])
    beat *= np.sign(beat[t == 0])

    def arch(inside):
        y, s = beat[inside], t[inside]
        top, low = y.argmax(), np.flatnonzero(y < y.max() / 2)
        rise, fall = low[low < top].max(initial=0), low[low > top].min(initial=len(y) - 1)
        return y[top], s[rise], s[top], s[fall]

    onset = 1.55 * t[np.where((t > -0.05) & (t < 0), beat, np.inf).argmin()]
    height, rise, _, fall = arch(t < onset)
    pr = onset - rise + 0.45 * (fall - rise) if height > 0.07 else np.nan
    _, _, top, fall = arch(t > 0.08)
    return pr, fall + 0.8 * (fall - top) - onset
""",
}

FORBIDDEN = {
    "pr_and_qt": """
def pr_and_qt(x, fs, r):
    times = ecgteach.waves.intervals(ecgteach.waves.median_beat(ecgteach.Record(x, fs), r))
    return times["pr_s"], times["qt_s"]
""",
}

NAIVE = {
    "pr_and_qt": [
        "pr_and_qt = lambda x, fs, r: (0.16, 0.39 * np.sqrt(np.median(np.diff(r)) / fs))",
        # The lesson's delineator, beat by beat.
        """
def pr_and_qt(x, fs, r):
    slope = lambda y, s: ndimage.gaussian_filter1d(y, s * fs, order=1)
    steep, rows = abs(slope(x, 0.008)), []
    for before, R, after in zip(r, r[1:12], r[2:]):
        near = R + np.arange(-round(0.08 * fs), round(0.08 * fs))
        first, last = near[steep[near] > 0.1 * steep[near].max()][[0, -1]]
        flat = steep < 0.05 * steep[near].max()
        on, off = first - np.argmax(flat[first::-1]) + 1, last + np.argmax(flat[last:]) - 1
        slow = x.copy()
        slow[on:off] = np.linspace(x[on], x[off], off - on)
        W, a, b = slope(slow, 0.013), R - round(0.4 * (R - before)), on - round(0.02 * fs)
        p = a + min(W[a:b].argmax(), W[a:b].argmin())
        p_on = p - np.argmax(W[p::-1] / W[p] < 0.4) + 1
        W, a, b = slope(slow, 0.018), off + round(0.05 * fs), R + round(0.6 * (after - R))
        t = a + max(W[a:b].argmax(), W[a:b].argmin())
        rows.append([on - p_on, t + np.argmax(W[t:] / W[t] < 0.4) - 1 - on])
    return np.median(rows, axis=0) / fs
""",
    ]
}
