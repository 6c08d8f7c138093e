"""What students might write on sheet 11."""

WRONG = {
    "rate_from_times": [
        ("steps[steps <= 3 * np.median(steps)].mean()", "np.median(steps)", "Take a mean"),
        ("[steps <= 3 * np.median(steps)]", "", "Leave out the gap"),
    ],
    "name_the_faults": [
        ('"export"', '"arms"', "still obey"),
        ('"rate"', '"nothing"', "test all five"),
    ],
    "heart_rate": [
        ("60 / np.mean(whole_s)", "np.mean(60 / np.array(whole_s))", "mean of the rates"),
        ("if not np", "if len(piece) <= 2 * fs and not np", "is real"),
        ("np.isnan(piece)", "(piece == np.nan)", "lost in the gap"),
        ("longest_run < 0.5", "np.sum(piece == 0) < 0.5", "any level"),
        ("< 0.5", "< 0.1", "spoils nothing"),
        ("longest_run < 0.5", "np.sum(np.diff(piece) == 0) < 0.5", "one unbroken run"),
        ("else np.nan", "else 0", "No interval remains"),
    ],
    "rewire": [
        ("LA - RA, LL - RA", "RA - LA, LL - RA", "upside down"),
        ("RA - (LA + LL) / 2", "RA - (RA + LA + LL) / 3", "not of all three"),
        (
            'potential["RA"], potential["LA"], potential["LL"]',
            "(dict(RA=0 * one, LA=one, LL=two)[place] for place in places)",
            "once more",
        ),
    ],
}

ALSO_RIGHT = {
    "rate_from_times": """
def rate_from_times(t):
    longest = max(np.split(t, np.flatnonzero(np.diff(t) > 0.05) + 1), key=len)
    return np.polyfit(longest, np.arange(len(longest)), 1)[0]
""",
    "name_the_faults": "name_the_faults = lambda: 'Export nothing rate clipping arms'.split()",
    "heart_rate": """
def heart_rate(x, r, fs):
    spread = np.ptp(np.lib.stride_tricks.sliding_window_view(x, round(fs / 2)), axis=1)
    bad = np.r_[np.flatnonzero(spread == 0), np.flatnonzero(np.isnan(x))]
    kept = np.diff(r)[np.histogram(bad, r)[0] == 0]
    return 60 * fs * len(kept) / kept.sum() if len(kept) else np.nan
""",
    "rewire": """
def rewire(one, two, places):
    ra, la, ll = ([limb == place for limb in ("RA", "LA", "LL")] for place in places)
    cables = np.array([ra, la, ll], float)[:, 1:]
    i, ii = np.linalg.solve(cables[1:] - cables[0], [one, two])
    return np.array([i, ii, ii - i, -(i + ii) / 2, i - ii / 2, ii - i / 2])
""",
    "rate_or_nothing": """
def rate_or_nothing(x, fs):  # no shapes: peaks that stand clear of a calm floor
    bad = np.isnan(x) | (np.diff(x, prepend=np.inf) == 0)
    filled = np.interp(np.arange(len(x)), np.flatnonzero(~bad), x[~bad])
    z = signal.sosfiltfilt(signal.butter(2, (5, 22), "bandpass", fs=fs, output="sos"), filled)
    roughness = abs(np.diff(filled, 2, prepend=[0, 0])) + 0.2 * abs(z)
    floor = ndimage.median_filter(roughness, round(0.8 * fs))
    bad |= floor > 2 * np.percentile(floor[~bad], 35)
    bad = ndimage.maximum_filter1d(bad, round(0.2 * fs))
    e = np.sqrt(abs(ndimage.uniform_filter1d(z**2, round(0.1 * fs))))
    r = signal.find_peaks(e, height=0.4 * np.percentile(e[~bad], 97), distance=0.25 * fs)[0]
    rr = [b - a for a, b in zip(r, r[1:]) if not bad[a:b].any()]
    if len(rr) < 2 or np.median(e[r[~bad[r]]]) < 4 * np.percentile(e[~bad], 20):
        return np.nan
    return 60 * fs / np.mean(rr)
""",
}

FORBIDDEN = {
    "rate_from_times": """
def rate_from_times(t):
    from scipy import stats

    return 1 / stats.tmean(np.diff(t), (0, 0.05))
"""
}

NAIVE = {
    "rate_or_nothing": [
        "rate_or_nothing = lambda x, fs: np.nan",
        """
def rate_or_nothing(x, fs):  # never refuses
    return 60 * fs / np.median(np.diff(peaks.detect(x, fs)))
""",
        """
def rate_or_nothing(x, fs):  # takes regularity for quality
    rr = np.diff(peaks.detect(x, fs))
    regular = np.mean(abs(rr / np.median(rr) - 1) < 0.1) > 0.6
    return 60 * fs / np.median(rr) if regular else np.nan
""",
        """
def rate_or_nothing(x, fs):  # the lesson's clutter, on the whole strip
    r, band = peaks.detect(x, fs), signal.butter(2, (8, 24), "bandpass", fs=fs, output="sos")
    power = signal.sosfiltfilt(band, np.nan_to_num(x)) ** 2
    e = np.sqrt(abs(ndimage.uniform_filter1d(power, round(0.1 * fs))))
    between = abs(np.arange(len(x))[:, None] - r).min(axis=1, initial=len(x)) > 0.15 * fs
    readable = np.percentile(e[between], 95) / e[r].mean() < 0.45
    return 60 * fs / np.median(np.diff(r)) if readable else np.nan
""",
    ]
}
