"""What a channel's name and unit say about it, in whatever kind of file."""

import re

from ecgteach.errors import EcgError
from ecgteach.record import STANDARD_LEADS

MV_PER_UNIT = {"V": 1000.0, "mV": 1.0, "uV": 0.001}

_MV_PER_SPELLING = {
    spelling: factor
    for factor, spellings in {
        1000.0: "v volt volts в",
        1.0: "mv mvolt mvolts millivolt millivolts milivolt milivolts мв",
        0.001: "uv mcv uvolt uvolts microvolt microvolts mikrovolt мкв",
        1e-6: "nv nanovolt nanovolts",
    }.items()
    for spelling in spellings.split()
}
_FURTHER_LEADS = ("MLI", "MLII", "MLIII", "V3R", "V4R", "V5R", "V6R", "V7", "V8", "V9")
_LEAD_SPELLINGS = {
    **{lead.lower(): lead for lead in (*STANDARD_LEADS, *_FURTHER_LEADS)},
    **{"di": "I", "dii": "II", "diii": "III"},  # in French, Spanish and Italian
    **{"la-ra": "I", "ll-ra": "II", "ll-la": "III"},  # named by their electrodes
}
_LEAD = re.compile(
    rf"(?<![^\W_])(?:lead|e[ck]g|neg|minus)?({'|'.join(_LEAD_SPELLINGS)})(?:neg)?(?![^\W_])"
)
# "-aVR", "aVRneg" and "aVR (inverted)"; but the dash in "ECG-aVR" or "ECG - aVR" is no sign.
_INVERTED = re.compile(
    rf"(?:^\W?[-−–] ?|[\s_(][-−–])(?:lead ?)?(?:{'|'.join(_LEAD_SPELLINGS)})(?![^\W_])|"
    r"(?<![a-z])(?:neg|negative|minus|inv|inverted)(?![a-z])|(?:neg|minus)avr|avrneg"
)
# Leads by number: "Lead 2", the French "D2", and the European "C2" for V2.
_NUMBERED = re.compile(r"^((?:e[ck]g[ _]?)?)(lead|ableitung|[ldc])[ _]?(\d+)(?![^\W_])", re.I)
_ECG_NAME = re.compile(r"e[ck]g|экг|心电|心電|심전도|ele[ck]tro[ck]ardio", re.IGNORECASE)
# Other signals that monitors and sleep labs store beside the ECG, often in mV or with no unit.
_OTHER_NAME = re.compile(
    r"(?<![a-z])(emg|eeg|eog|gsr|eda|pleth|ppg|abp|art|bp|cvp|pap|icp|co2|s[ap]o2|temp\w*|acc\w*|"
    r"pcg|\w*flow|fp[12z]|[fcpo]z|gyro?\w*|mag|batt\w*|pressure|pulse?|bvp|pzt|lux|rssi|"
    r"[ni]+bp|[lr]vp|arterial|aortic|\w*druck|rsp|breath\w*|digital|other|age|sex|id)(?![a-z])",
    re.IGNORECASE,
)
# What is worked out from an ECG, or counts its samples, and may have "ECG" in its name.
_DERIVED_NAME = re.compile(
    r"(?<![a-z])(hrv?|bpm|rate|heartrate|herzfrequenz|rri?|ibi|resp\w*|r?peaks?|beats?|quality|"
    r"status|phase|onsets?|offsets?|labels?|class|target|flags?|events?|marker|trigger|"
    r"r-r|r[ -]wave|annotations?|index|idx|n?seq|sequence|counter|leads? ?off|lo)(?![a-z])",
    re.IGNORECASE,
)
_OTHER_UNITS = {"mmhg", "bpm", "%", "pm", "degc", "l", "l/min", "cmh2o", "g", "s", "ms", "ohm"}
_OTHER_UNITS |= {"°c", "kpa", "kohms", "m/s^2", "m/(s^2)", "deg/s", "mg", "hz", "1/min"}
_OTHER_UNITS |= {"mm[hg]", "mm hg", "mm_hg", "mbar", "psi", "seconds", "microsiemens", "liters"}
# A column's heading may be a person's name, so only headings made of these words are kept.
_HARMLESS_NAME = re.compile(
    r"(?:(?:e[ckx]g|lead|channel|chan|ch|a|potential|signal|raw|clean|filtered)"
    r"[ _]?(?:\d\d?(?!\d))?[ _]?){1,3}",
    re.IGNORECASE,
)


def mv_per_unit(unit: str) -> float | None:
    """Return the factor that turns `unit` into mV, or None if it is not a known voltage."""
    # "Âµ" is what a spreadsheet makes of "µ" when it mistakes the encoding.
    return _MV_PER_SPELLING.get(re.sub("Âµ|Î¼|¬µ|[µμΜ]", "u", unit.strip()).lower())


def factor_to_mv(stated_unit: str, units: str | None, file: str) -> float | None:
    """Return the factor to mV from the file's unit or the user's. If both exist they must agree."""
    stated = mv_per_unit(stated_unit)
    if units is None:
        return stated
    if stated not in (None, MV_PER_UNIT[units]):
        raise EcgError(
            f"You passed units={units!r}, but {file} is calibrated in {stated_unit}. "
            "Leave units out."
        )
    return MV_PER_UNIT[units]


def spaced(name: str) -> str:
    """Put spaces between the words of "heartRate" and "heart_rate"."""
    return re.sub(r"_|(?<=[a-z]{2})(?=[A-Z])", " ", name)


def could_be_ecg(name: str, unit: str) -> bool:
    """Tell whether neither its name nor its unit rules a channel out as an ECG lead."""
    if unit.lower() in _OTHER_UNITS or _DERIVED_NAME.search(spaced(name)):
        return False
    return bool(_ECG_NAME.search(name)) or not _OTHER_NAME.search(spaced(name))


def standard_lead(name: str) -> str | None:
    """Return the standard lead that a name such as "EKG II" or "lead_avf" mentions."""
    match = _LEAD.search(name.lower())
    return _LEAD_SPELLINGS[match[1]] if match else None


def is_inverted(name: str) -> bool:
    """Tell whether a name says that a standard lead is stored upside down, as "-aVR" does."""
    return bool(standard_lead(name) and _INVERTED.search(name.lower()))


def with_leads_spelled_out(names: list[str]) -> list[str]:
    """Turn "lead2" into "II" and "C1" into "V1", unless the numbers only count the columns."""
    found = [_NUMBERED.match(name) for name in names]
    has_standard_lead = any(map(standard_lead, names))
    has_eeg = any(re.search("eeg|cz", name, re.IGNORECASE) for name in names)  # it has a C3 too

    def spelled_out(match: re.Match[str]) -> str:
        word = match[2].lower()
        leads = STANDARD_LEADS[6:] if word == "c" else STANDARD_LEADS[:3]
        possible = set(range(1, len(leads) + 1))
        numbers = {int(other[3]) for other in found if other and other[2].lower() == word}
        # A single letter may mean anything, so it needs its whole set, or for C a limb lead.
        is_whole = numbers == possible or (word == "c" and has_standard_lead)
        is_clear = len(word) > 1 or (is_whole and not has_eeg)
        if not (is_clear and numbers <= possible):
            return match.string
        return match[1] + leads[int(match[3]) - 1] + match.string[match.end() :]

    return [spelled_out(match) if match else name for match, name in zip(found, names, strict=True)]


def is_named_ecg(name: str) -> bool:
    """Tell whether a name says that its channel is an ECG."""
    return could_be_ecg(name, "") and bool(_ECG_NAME.search(name) or standard_lead(name))


def lead_name(name: str) -> str:
    """Return what to call a lead, with nothing in it that could identify a person."""
    harmless = _HARMLESS_NAME.match(name)
    whole_words = harmless and not name[len(harmless[0].rstrip(" _")) :][:1].isalnum()
    plain = harmless[0].strip(" _") if harmless and whole_words else ""
    return standard_lead(name) or ("ECG" if plain.lower() in ("", "a", "ecg") else plain)


def tidy_lead_names(names: list[str]) -> list[str]:
    """Spell the standard leads the standard way, and number the names that repeat."""
    standard = {lead.lower(): lead for lead in STANDARD_LEADS}
    names = [standard.get(name.lower(), name) or "ECG" for name in names]
    folded = [name.casefold() for name in names]
    # A cart repeats lead II as its rhythm strip. The first of them is still lead II.
    firsts = {folded.index(lead) for lead in standard if lead in folded}
    return [
        name if folded.count(name.casefold()) == 1 or place in firsts else f"{name} {place + 1}"
        for place, name in enumerate(names)
    ]
