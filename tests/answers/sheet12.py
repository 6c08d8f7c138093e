"""What students might write on sheet 12."""

WRONG = {
    "group_delay_ms": [
        ("-1000", "1000", "minus sign"),
        ("2 * np.pi * 0.002", "0.002", "Divide it by 2π"),
        ("np.angle(H[1] / H[0])", "np.angle(H[1]) - np.angle(H[0])", "jumps by 2π"),
    ],
    "filter_block": [
        ("filtered, state =", "filtered, _ =", "first block is right"),
        ("samples[0]", "0", "as if the signal had been 0 mV"),
        (" * samples[0]", "", "always been 1 mV"),
        ("return filtered", "return signal.lfilter(*signal.sos2tf(sections), samples)", "poles"),
        ("return filtered, state", "return filtered, samples", "state is too large"),
    ],
    "name_the_filters": [
        ("low-pass both ways", "low-pass one way", "only after it"),
        ("notch one way", "notch both ways", 'C does not fit "notch both ways"'),
    ],
    "butterworth_lowpass": [
        ("np.tan", "", "Pre-warp"),
        ("K**2 * np.array([1, 2, 1])", "np.array([1, -2, 1])", "That is the high-pass"),
        ("K**2 * np", "np", "gain at 0 Hz is not 1"),
        ("b / a[0], a / a[0]", "b, a", "Divide both"),
    ],
    "design_both_ways": [
        ("A]) / 2", "A])", "order for one pass"),
        ("np.ceil", "np.floor", "so low an order"),
        ("np.tan", "", "Warp both"),
        ("fs / np.pi * np.arctan(K)", "f_pass", "cut-off is too low"),
    ],
}

ALSO_RIGHT = {
    "group_delay_ms": """
def group_delay_ms(b, a, f, fs):
    def samples(c):
        terms = c * np.exp(-2j * np.pi * f / fs * np.arange(len(c)))
        return np.real(terms @ np.arange(len(c)) / terms.sum())
    return 1000 * (samples(b) - samples(a)) / fs
""",
    "filter_block": """
def filter_block(samples, state, fs):
    offset, *delayed = [samples[0]] + 6 * [0] if state is None else state
    y, kept = samples - offset, [offset]
    for k, row in enumerate(signal.butter(6, 0.5, "high", fs=fs, output="sos")):
        y, final = signal.lfilter(row[:3], row[3:], y, zi=delayed[2 * k : 2 * k + 2])
        kept.extend(final)
    return list(y), kept
""",
    "name_the_filters": """
def name_the_filters():
    return "Low-pass both ways", "High-pass one way", "Notch one way", "High-pass both ways"
""",
    "butterworth_lowpass": """
def butterworth_lowpass(f_c, fs):
    s = np.tan(np.pi * f_c / fs) * np.exp([0.75j * np.pi, -0.75j * np.pi])
    a = np.poly((1 + s) / (1 - s))
    return np.poly([-1, -1]) * a.sum() / 4, a
""",
    "design_both_ways": """
def design_both_ways(f_pass, f_stop, loss_db, A, fs):
    cutoffs = np.linspace(f_pass, f_stop, 2000)
    ratios = np.tan(np.pi * np.array([[f_pass], [f_stop]]) / fs) / np.tan(np.pi * cutoffs / fs)
    for order in range(1, 30):
        lost, stopped = 20 * np.log10(1 + ratios ** (2 * order))
        if (good := (lost <= loss_db) & (stopped >= A)).any():
            return order, cutoffs[good][0]
""",
    "live_lowpass": """
def live_lowpass(fs):
    return signal.remez(int(0.028 * fs) + 1, [0, 35, 100, fs / 2], [1, 0], weight=[1, 5], fs=fs)
""",
}

FORBIDDEN = {
    "group_delay_ms": """
def group_delay_ms(b, a, f, fs):
    return 1000 * signal.group_delay((b, a), [f], fs=fs)[1] / fs
""",
    "butterworth_lowpass": "butterworth_lowpass = lambda f_c, fs: signal.butter(2, f_c, fs=fs)",
    "design_both_ways": """
def design_both_ways(f_pass, f_stop, loss_db, A, fs):
    return signal.buttord(f_pass, f_stop, loss_db / 2, A / 2, fs=fs)
""",
}

NAIVE = {
    "live_lowpass": [
        "live_lowpass = lambda fs: [1]",
        "live_lowpass = lambda fs: signal.butter(8, 40, fs=fs, output='sos')",
        "live_lowpass = lambda fs: signal.butter(6, 46, fs=fs, output='sos')",
        "live_lowpass = lambda fs: signal.remez(135, [0, 40, 50, fs / 2], [1, 0], fs=fs)",
    ]
}
