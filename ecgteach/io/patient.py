"""Age and sex, which some limits depend on. Nothing else about a patient is ever read."""

import re
from pathlib import Path
from typing import Any

from ecgteach.io.decoding import decode

_AGE = re.compile(r"^#\s*<?age>?:\s*(\d{1,3})\b", re.IGNORECASE | re.MULTILINE)
_SEX = re.compile(r"<?\bsex>?:\s*(m|f)(?:ale|emale)?\b", re.IGNORECASE)
_MIT_STYLE = re.compile(r"^#\s*(\d{1,3}) ([MF])\b", re.MULTILINE)  # "# 69 M 1085 1629 x1"
_OLDEST = 130  # some databases write 300 for "over 89"


def age_and_sex(header: Path) -> dict[str, Any]:
    """Return the `age` and `sex` that the comments of a WFDB header give."""
    text = decode(header.read_bytes())
    if both := _MIT_STYLE.search(text):
        age, sex = both[1], both[2]
    else:
        age, sex = (found[1] if (found := label.search(text)) else "" for label in (_AGE, _SEX))
    return as_age_and_sex(age, sex)


def as_age_and_sex(age: str, sex: str) -> dict[str, Any]:
    """Return the `age` and `sex` of a Record from a file's words, each None if they do not say."""
    return {
        "age": int(age) if age.isdecimal() and int(age) <= _OLDEST else None,
        "sex": {"m": "male", "f": "female"}.get(sex[:1].lower()),
    }
