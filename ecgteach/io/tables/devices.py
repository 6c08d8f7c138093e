"""The little that is special to a device: where it names its channels, and its odd punctuation."""

import json
import re
from collections import Counter
from collections.abc import Callable

from ecgteach.io.channels import is_named_ecg

Headings = tuple[list[str], list[str]]  # the names and the units of the table's last columns
Rewrite = tuple[str, str]  # a pattern, and what replaces it

# Serial logs. If most lines match a pattern, all matches are replaced.
_SERIAL_REWRITES: tuple[Rewrite, ...] = (
    (r"b'|(?:\\r)?\\n'|\\r'", ""),  # Python's print(port.readline())
    (r"(?m)^ *(?:\[([^\]\n]*)\]|\(([^,)\n]*,[^)\n]*)\)),? *$", r"\1\2"),  # a printed list or tuple
)
_SERIAL_MONITOR = r"(?m)^(\d\d:\d\d:\d\d[.:]\d+) ?-?> ?"  # the Arduino IDE's time stamps
# ECG:512, as the Serial Plotter takes it, but not the middle of "3 May 10:15:00".
_LABEL = r"(?<![\w:.-])>?([A-Za-z][\w ()]{0,30}?)(?!(?<=\d):\d\d:) ?[:=] *(?=[-+]?\d)"
_TYPED_GAP = r"(?<=\d)  +(?=[-+]?\d)"  # where an editor put spaces for a tab
_MESSAGE = r"(?mi)^(?:bpm|hr|heart ?rate|ibi|rr) ?[:=].*$"  # printed between bare samples


def rewrites_for(lines: list[str], sample: list[str]) -> tuple[list[Rewrite], list[str]]:
    """Return what turns these lines into plain rows, and any names that their values carry."""

    def usual(pattern: str) -> bool:
        return sum(bool(re.search(pattern, line)) for line in sample) > len(sample) / 2

    rewrites = [rewrite for rewrite in _SERIAL_REWRITES if usual(rewrite[0])]
    names: list[str] = []
    if usual(_LABEL):
        # A sketch may print other lines in between, such as "BPM: 72". They are not samples.
        kinds = Counter(tuple(re.findall(_LABEL, line)) for line in sample)
        frequent = [
            kind for kind, count in kinds.most_common() if kind and count > len(sample) / 10
        ]
        names = list(max(frequent, key=lambda kind: any(map(is_named_ecg, kind)), default=()))
    if names:
        ours = rf"(?<![\w:.-])>?(?:{'|'.join(map(re.escape, names))}) ?[:=] *"
        rewrites += [(rf"(?m)^(?!.*{ours}).*{_LABEL}.*$", ""), (ours, " ")]
    elif re.search(_MESSAGE, "\n".join(lines[len(lines) // 2 :])):
        rewrites.append((_MESSAGE, ""))
    if usual("\t") and not usual(_TYPED_GAP) and re.search(_TYPED_GAP, "\n".join(lines)):
        rewrites.append((_TYPED_GAP, "\t"))
    if usual(_SERIAL_MONITOR):
        rewrites += [(_SERIAL_MONITOR, r"\1 "), (r"[,;]", " ")]
    return rewrites, names


def _labchart(preamble: list[str]) -> Headings:
    settings = {}
    for line in preamble:
        key, _, rest = line.replace('"', "").partition("=")
        settings[key.lower()] = [
            c.strip(' "') for c in re.split(r"[\t;]|,(?!\d+ )", rest.strip('\t;," '))
        ]
    names = settings.get("channeltitle", [])
    ranges = [text.rpartition(" ")[2] for text in settings.get("range", [])]
    units = settings.get("unitname", [])
    units += [""] * (len(ranges) - len(units))
    # A channel with no unit of its own is in the unit of its range.
    units = [ranges[n] if u in ("", "*") and n < len(ranges) else u for n, u in enumerate(units)]
    return names, units


def _biopac(preamble: list[str]) -> Headings:
    lines = [line.strip('\t;," ') for line in preamble]
    for number, line in enumerate(lines):
        if count := re.fullmatch(r"(\d+) channels?", line, re.IGNORECASE):
            pairs = lines[number + 1 :][: 2 * int(count[1])]
            return pairs[::2], pairs[1::2]
    return [], []


def _opensignals(preamble: list[str]) -> Headings:
    names: list[str] = []
    try:
        header = next(line for line in preamble if "{" in line)
        for device in json.loads(header[header.index("{") : header.rindex("}") + 1]).values():
            # The sensors' columns come last. Those before them are a counter and switches.
            sensors = [str(sensor) for sensor in device["sensor"]]
            switches = len(device["column"]) - len(sensors)
            channels = zip(sensors, device["column"][switches:], strict=True)
            names += ["digital"] * switches + [str(c) if s == "RAW" else s for s, c in channels]
            names[-len(device["column"])] = "sequence"
    except (StopIteration, ValueError, LookupError, TypeError, AttributeError):
        return [], []
    return names, []


# What a device writes in its preamble, and how to find its channels there.
_CHANNEL_LISTS: dict[str, Callable[[list[str]], Headings]] = {
    r"ChannelTitle=": _labchart,
    r"sec/sample": _biopac,
    r"OpenSignals": _opensignals,
}


def listed_channels(preamble: list[str]) -> Headings:
    """Return the names and units that a device lists away from their columns."""
    text = "\n".join(preamble)
    for signature, reader in _CHANNEL_LISTS.items():
        if re.search(signature, text, re.IGNORECASE):
            return reader(preamble)
    return [], []


def implied_unit(preamble: list[str], name: str) -> str:
    """Return the unit that OpenBCI documents for its channels but does not write, or nothing."""
    is_openbci = any("openbci raw" in line.lower() for line in preamble)
    return "uV" if is_openbci and re.match(r"E[XE]G Channel", name, re.IGNORECASE) else ""
