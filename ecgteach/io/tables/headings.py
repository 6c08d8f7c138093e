"""What the lines above a table say: the columns' names and units, and the sampling rate."""

import re
from math import isclose

from ecgteach._inputs import Signal
from ecgteach.io.channels import could_be_ecg, is_named_ecg, mv_per_unit, spaced, standard_lead
from ecgteach.io.limits import LOWEST_RATE_HZ
from ecgteach.io.tables import cells
from ecgteach.io.tables.table import Column

LONGEST_LINE = 10_000  # of a line above the table, only this many characters are looked at
_SECONDS_PER_UNIT = {
    spelling: seconds
    for seconds, spellings in {
        3600.0: "h hr hrs hour hours",
        60.0: "min mins minute minutes",
        1.0: "s sec secs second seconds sek sekunden seg segundos secondes с",
        1e-3: "ms msec msecs millis millisec millisecond milliseconds мс",
        1e-6: "us μs usec μsec micros microsec microsecond microseconds",
        1e-9: "ns nsec nanos nanosec nanosecond nanoseconds",
    }.items()
    for spelling in spellings.split()
}
_TIME_NAME = re.compile(
    r"time|stamp|elapsed|zeit|czas|время|时间|時間|^t$|^ts?\b|"
    r"\b(temps|tempo|tiempo|tijd|tid|aika|zaman|waktu|clock|epoch|unix|date)\b",
    re.IGNORECASE,
)
_PLAIN_NAME = re.compile(
    r"\b(samples?|values?|valor|signal|data|amplitude|voltage|potential|adc|raw|ch|channel|n)\d*\b",
    re.IGNORECASE,
)
# "micro volts" and "ECG m V" must not pass for volts.
_PARTED_UNIT = re.compile(
    r"(?<![^\W_])(micro|milli|nano|[mµμun])[ _-](volts?|seconds?|sec|[vs])(?![^\W_])", re.IGNORECASE
)
# "5 V", "10^-3 V", "(counts/mV)" and "uV/LSB"; and "mV x 10" or "gain 100".
_RANGE_OR_GAIN = re.compile(r"\d\s*[mµμu]?V\b|/\s*[mµμu]?V\s*[)\]]|V\s*(/|per\b)")
_FACTOR = re.compile(
    r"(?i)(?<![^\W_v])[x×*][ _]?[\d.]{2}|\d ?[x×]\b|v\W*([x×*/]|times|e-?) ?\d|gain\W*\d"
)
_NUMBER = r"(?<![\d.])(\d{1,9}(?:[.,]\d+)?(?:e[-+]?\d{1,2})?)"
_THOUSANDS = r"(?<![\w.])\d\d?(?:[ _'’]\d{3}(?:[.,]\d+)?|\.\d{3},\d+|,\d{3}\.\d+)(?!\d)"
_RATE = _NUMBER.replace(r"(\d", rf"({_THOUSANDS}|\d")
_FILTER = re.compile(r"^\d+$|filt|pass|notch|mains|netz|\bline|cut|band|[hl]pf", re.IGNORECASE)
_HERTZ = r"(?:hz|hert?[zcs]\w*|гц|герц\w*|ヘルツ|赫[兹茲]?|헤르츠|הרץ|هرتز|เฮิรตซ์)"
_RATE_NAME = (
    r"(?:sampl(?:e|ing)[ _-]?(?:rate|freq\w*)|samples[ _]per[ _]sec\w*|abtast\w+|messrate|"
    r"[ée]chantillonnage|muestreo|campionamento|amostragem|(?<![a-z])(?:fs|sfreq|srate)(?![a-z]))"
)
_BETWEEN = r"""[\s"':=,;|]*"""
_RATE_PATTERNS = (
    rf"{_RATE_NAME}[ _]?(?:[(\[]?(?:in )?(k?)hz[)\]]?)?{_BETWEEN}(?:of |is )?{_RATE}\s*(k?)",
    rf"(?:sampled (?:at|to)|recorded at|^\W*(?:rate|frequency)){_BETWEEN}(){_RATE}\s*(k?)hz",
    rf"(){_RATE}\s*(k?)(?:samples?\s*(?:/|per )s|sps\b)",
)
_INTERVAL_PATTERNS = (
    rf"(?:sampl(?:e|ing)[ _]?(?:interval|period)|^\W*interval){_BETWEEN}{_NUMBER}\s*(\w+)",
    rf"{_NUMBER}\s*([^\W\d]+)/sample",
    rf"(?:^|[\t,;]|  )\W*\({_NUMBER} (sec)\)",  # PhysioBank's, under the heading "sample interval"
)
_SETTING = re.compile(r"""^\W*([^,;:=\t]+?)["']?\s*[,;:=\t]+[\s"']*(.*?)[\s"',;]*$""")
_UNIT_IN_WORDS = re.compile(r"\b(?:data|values|e[ck]g|signal) (?:are |is )?in (\w+)", re.I)
_NO_VOLTAGE = re.compile(r"-*|counts|a\.?u\.?|lsb|no[ _]units?|n/a|bpm|[hms:.]{5,}", re.I)
_LEAD_WORD = re.compile(
    r"lead|ableitung|d[eé]riva|afleiding|avledning|отведение|誘導|导联|導程|유도", re.I
)


def seconds_per_unit(unit: str) -> float | None:
    """Return the length of a unit of time in seconds, or None if it is not one."""
    return _SECONDS_PER_UNIT.get(unit.lower().replace("µ", "μ"))


def is_unit(text: str) -> bool:
    """Tell whether the text is a unit of voltage or of time."""
    return bool(mv_per_unit(text) or seconds_per_unit(text))


def is_time_name(name: str) -> bool:
    """Tell whether a heading names a time."""
    return bool(_TIME_NAME.search(spaced(name)))


def is_rate_name(name: str) -> bool:
    """Tell whether a heading or a variable names the sampling rate."""
    return bool(re.fullmatch(rf"(ecg[ _]?)?({_RATE_NAME}|frequency)\W*_?(hz)?\W*", name, re.I))


def is_known_heading(text: str) -> bool:
    """Tell whether a cell reads like the name or the unit of a column."""
    if cells.is_value(text) or cells.is_missing(text):
        return False
    named = is_named_ecg(text) or is_time_name(text) or not could_be_ecg(text, "")
    return named or bool(unit_in(text) or _PLAIN_NAME.search(spaced(text)))


def unit_in(heading: str) -> str:
    """Return the unit in a heading such as "ECG (mV)", "time_ms" or "millis", or nothing."""
    heading = _PARTED_UNIT.sub(r"\1\2", heading)
    bracketed = [text.strip() for text in re.findall(r"[(\[]([^()\[\]]*)[)\]]", heading)]
    unit = next(filter(is_unit, bracketed), "")
    if _FACTOR.search(heading) or (not unit and _RANGE_OR_GAIN.search(heading)):
        return "" if is_time_name(heading) else "scaled"
    if glued := re.search(r"(?<=e[ck]g)[muµμ]v$", heading, re.IGNORECASE):
        return glued[0]
    words = re.split(r"[\s/,(\[)\]]+", spaced(heading).strip(" )]"))
    units = [word for word in words if is_unit(word) and (len(word) > 1 or word == words[-1])]
    # V is also a chest lead, HR a heart rate, and a "second lead" is not a time.
    if len(words) == 1 or _LEAD_WORD.match(words[-2]) or re.search(r"[a-z]V\W*$", heading):
        units = [unit for unit in units if unit.lower() not in ("v", "в")]
    if not is_time_name(heading):
        last = [] if words[-1].lower() in ("h", "hr") else words[-1:]
        units = [unit for unit in units if mv_per_unit(unit) or unit in last]
    return unit or (units[-1] if units else next(iter(bracketed), ""))


def column_called(heading: str, values: Signal) -> Column:
    """Make a column whose heading may include its unit."""
    return Column(values, heading, unit_in(heading))


def names_and_units(rows: list[list[str]], width: int) -> tuple[list[str], list[str]]:
    """Find the row of names and the row of units among `rows`, the nearest to the table first."""
    names: list[str] = []
    units: list[str] = []
    for row in rows:
        written = [cell for cell in row if cell]
        fewest = 1 if width == 1 or not row[0] else 2  # pandas gives its index no heading
        is_title = len(written) < fewest or len(row) < width - 1
        if is_title or any(cells.is_clock(cell) or cells.is_date(cell) for cell in written):
            continue
        bare = [cell.strip("()[] ") for cell in row]
        if not units and not names and _is_units_row(bare):
            units = bare
        elif not names or (_known(row) > _known(names) and (units or not _known(names))):
            # Between the names and their units there may be a row of short names, or a remark.
            names = row
    if not names:  # "time,mV" serves as both
        names = ["" if is_unit(cell) else cell for cell in units]
    units += [""] * (len(names) - len(units))
    pairs = zip(names, units, strict=False)
    return names, [unit_in(f"({u}) {n}") if is_unit(u) else unit_in(n) or u for n, u in pairs]


def _is_units_row(row: list[str]) -> bool:
    if any(map(is_named_ecg, row)):
        return False
    return any(map(mv_per_unit, row)) or all(is_unit(c) or _NO_VOLTAGE.fullmatch(c) for c in row)


def _known(row: list[str]) -> int:
    return sum(map(is_known_heading, row))


def unit_setting(line: str) -> str:
    """Return the unit in a line like "Unit,µV" in any language, but not in "time,µV"."""
    setting = _SETTING.match(line)
    if not setting:
        return ""
    key, (unit, *rest) = setting[1], re.split(r"""["']?[,;\t]""", setting[2])
    if not mv_per_unit(unit) or any(map(is_known_heading, rest)):
        return ""
    is_heading = is_known_heading(key) or len(key) == 1 or re.search(r"[#(]|^(hh|mm)$", key)
    return unit if "unit" in key.lower() or not is_heading else ""


def stated_unit(preamble: list[str]) -> str:
    """Return the one unit of voltage that the preamble states for the whole table."""
    found = [unit_setting(line) for line in preamble]
    found += _UNIT_IN_WORDS.findall("\n".join(preamble))
    voltages = {mv_per_unit(unit): unit for unit in found if mv_per_unit(unit)}
    return next(iter(voltages.values())) if len(voltages) == 1 else ""


def stated_lead(preamble: list[str]) -> str:
    """Return the lead in a line such as "Lead,Lead I", or nothing."""
    settings = [s for s in map(_SETTING.match, preamble) if s and _LEAD_WORD.match(s[1])]
    return next((setting[2] for setting in settings if standard_lead(setting[2])), "")


def stated_rates_hz(preamble: list[str], decimal: str, fs: float | None) -> list[float]:
    """Return each sampling rate that the preamble states, directly or as an interval."""

    def hertz(text: str, kilo: object = False) -> float:
        *whole, fraction = re.split(r"[.,]", re.sub(r"[ _'’]", "", text))
        rate = float(f"{''.join(whole)}.{fraction}" if whole else fraction)
        # 1.000 Hz is a thousand, since no ECG is sampled at 1 Hz. 250.000 Hz is 250.
        marks_thousands = 1 <= rate < (100 if decimal not in text else LOWEST_RATE_HZ)
        return rate * (1000 if kilo or (marks_thousands and re.search(r"[.,]\d{3}$", text)) else 1)

    rates, lines = [], [cells.tidy(line) for line in preamble]
    for line in lines:
        for pattern in _RATE_PATTERNS:
            for match in re.finditer(pattern, line, re.IGNORECASE):
                whose = re.split(r"(?i)[,;{]|hz", line[: match.start()])[-1]
                # Not "ACC sample rate", nor a row of numbers with these words astray in it.
                if could_be_ecg(whose, "") and not re.match(r"\d+[,;\t]", line):
                    rates.append(hertz(match[2], match[1] or match[3]))
        for pattern in _INTERVAL_PATTERNS:
            for interval, unit in re.findall(pattern, line, re.IGNORECASE):
                if interval_s := float(interval.replace(",", ".")) * (seconds_per_unit(unit) or 0):
                    rates.append(1 / interval_s)
    if not rates and any(map(unit_setting, preamble)):
        # A watch translates the word for the rate, but gives no other figure in hertz.
        settings = [s[2] for s in map(_SETTING.match, lines) if s and not _FILTER.search(s[1])]
        figures = [re.fullmatch(rf"{_RATE}\s*{_HERTZ}", text, re.IGNORECASE) for text in settings]
        rates = [hertz(figure[1]) for figure in figures if figure]
    # A header may name a second rate in any words. It counts if the user picks it.
    about_rates = [line for line in lines if re.search(rf"(?i)rate|hz|{_RATE_NAME}", line)]
    clauses = [c for line in about_rates for c in re.split(r"(?i)(?<=hz)", line)]
    named = re.findall(rf"{_RATE}\s*(k?)", "\n".join(c for c in clauses if not _FILTER.search(c)))
    return rates + [fs for f in named if rates and fs and isclose(hertz(*f), fs, rel_tol=1e-3)]
