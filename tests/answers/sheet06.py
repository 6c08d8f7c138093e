"""What students might write on sheet 06."""

WRONG = {
    "shrink": [
        ("abs(d) >", "d >", "Compare sizes"),
        ("np.sign(d) * ", "", "towards zero"),
    ],
    "four_rules": [
        ("np.log(n)", "np.log2(n)", "you have log2"),
        ("n > 32", "n >= 32", "n = 32"),
        ("np.sort(z**2)", "np.sort(z) ** 2", "Square first"),
        ("np.arange(1, n + 1)", "np.arange(n)", "from 1 to n"),
        ("s.mean() - 1", "s.mean()", "Subtract 1"),
        ("min(sure, universal)", "sure", "the smaller"),
    ],
    "name_the_mistakes": [
        ('"too shallow"', '"too low"', "single noise coefficients"),
        ('"approximation"', '"too high"', "every R peak"),
    ],
    "fixed_form": [
        ("np.median(abs(d1)) / 0.6745", "np.std(d1)", "counted as noise"),
        ("0 * d8", "d8", "Wander between"),
    ],
    "sure_garrote": [
        (" + 2 * t**2 / large**2", "", "it has a slope"),
        (" + 2 * t**2", " - 2 * t**2", "wrong sign"),
        ("len(z) + 1", "len(z)", "own term"),
        ("np.sum(t**4 / large**2 + 2 * t**2 / large**2)", "len(large) * t**2", "soft threshold"),
    ],
}

ALSO_RIGHT = {
    "shrink": """
def shrink(d, limit, mode):
    return d * (abs(d) >= limit) if mode == "hard" else d - np.clip(d, -limit, limit)
""",
    "four_rules": """
def four_rules(z):
    n, sizes = len(z), abs(z)[:, None]
    risks = np.minimum(z**2, sizes**2).sum(axis=1) - 2 * (abs(z) <= sizes).sum(axis=1)
    t = [(2 * np.log(n)) ** 0.5, (n > 32) * (0.3936 + 0.1829 * np.log2(n)), abs(z)[risks.argmin()]]
    return [*t, t[0] if z @ z - n < (n * np.log2(n) ** 3) ** 0.5 else min(t[0], t[2])]
""",
    "name_the_mistakes": """
def name_the_mistakes():
    return "too shallow", "approximation", "Haar", "too high", "too low"
""",
    "fixed_form": """
def fixed_form(y):
    from scipy import stats

    parts = pywt.wavedec(y, "db6", level=8)
    limit = stats.median_abs_deviation(parts[-1], scale="normal") * np.sqrt(2 * np.log(len(y)))
    parts[-2:] = [d - np.clip(d, -limit, limit) for d in parts[-2:]]
    parts[0][:] = parts[1][:] = 0
    return pywt.waverec(parts, "db6")[: len(y)]
""",
    "sure_garrote": """
def sure_garrote(z, t):
    return np.mean([v**2 - 1 if abs(v) <= t else (t**4 + 2 * t**2) / v**2 + 1 for v in z])
""",
    "denoise_bursts": """
def denoise_bursts(y, fs):  # no wavelets: thresholded cosines in a sliding window
    from scipy import fft

    n = round(0.08 * fs)
    frames = np.lib.stride_tricks.sliding_window_view(np.pad(y, n - 1, "reflect"), n)
    c = fft.dct(frames, norm="ortho")
    sd = ndimage.uniform_filter1d(np.median(abs(c[:, n // 2 :]), axis=1), 5 * n) / 0.6745
    kept = (abs(c) > 2.4 * sd[:, None]) | (np.arange(n) == 0)
    weights = np.repeat(1 / kept.sum(axis=1), n)
    places = (np.arange(len(c))[:, None] + np.arange(n)).ravel()
    total = np.bincount(places, weights * fft.idct(c * kept, norm="ortho").ravel())
    return (total / np.bincount(places, weights))[n - 1 : 1 - n]
""",
}

FORBIDDEN = {
    "shrink": "shrink = lambda d, limit, mode: pywt.threshold(d, limit, mode)",
    "denoise_bursts": "denoise_bursts = lambda y, fs: ecgteach.wavelets.denoise(y, fs)",
}

_ONE_THRESHOLD = """
def denoise_bursts(y, fs):
    c, *ds = pywt.swt(np.pad(y, (0, -len(y) % 32), "reflect"), "db2", 5, trim_approx=True)
    limit = {} * np.median(abs(ds[-1])) / 0.6745
    return pywt.iswt([c, *(pywt.threshold(d, limit, "garrote") for d in ds)], "db2")[: len(y)]
"""
NAIVE = {
    "denoise_bursts": [
        "denoise_bursts = lambda y, fs: y",
        "denoise_bursts = lambda y, fs: ndimage.gaussian_filter1d(y, 0.005 * fs)",
        _ONE_THRESHOLD.format(2.8),
        _ONE_THRESHOLD.format(8),
    ]
}
