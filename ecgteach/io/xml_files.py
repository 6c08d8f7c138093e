"""XML from 12-lead carts: parse it safely, and hand it to the reader for its maker."""

import re
from pathlib import Path

from ecgteach.errors import EcgError
from ecgteach.io.aecg import read_aecg
from ecgteach.io.choices import Choices
from ecgteach.io.damage import refusing_damage
from ecgteach.io.decoding import decode
from ecgteach.io.limits import check_bytes
from ecgteach.io.muse import read_muse
from ecgteach.record import Record

# The whole tree is held in memory. A resting ECG has half a megabyte and a few thousand tags.
_MOST_BYTES = 200_000_000
_MOST_TAGS = 1_000_000
_READERS = {"AnnotatedECG": ("HL7 aECG", read_aecg), "RestingECG": ("GE MUSE XML", read_muse)}
_ROOT = re.compile(rf"<(?:[\w.-]+:)?({'|'.join(_READERS)}|restingecgdata)[\s>]")


def read_xml(path: Path, opening: str, choices: Choices) -> Record:
    """Read an XML file that begins with the text `opening`."""
    from defusedxml.ElementTree import fromstring  # it refuses entities, which can swell a file

    maker = _ROOT.search(opening)
    if maker is None:
        raise EcgError(
            f"{path.name} is XML or a web page, and neither HL7 aECG nor GE MUSE XML. "
            "Export the recording as one of those, or as DICOM, CSV or EDF."
        )
    if maker[1] not in _READERS:
        raise EcgError(
            f"{path.name} is Philips Sierra XML, which is not read. Export it as DICOM or HL7 "
            "aECG, or convert it to CSV with the Python package sierraecg."
        )
    kind, reader = _READERS[maker[1]]
    check_bytes(path.stat().st_size, path.name, _MOST_BYTES)
    with refusing_damage(path, kind):
        text = decode(path.read_bytes()).strip(" \t\n\0\x1a")
        if text.count("<") > _MOST_TAGS:
            raise EcgError(
                f"{path.name} has more tags than the limit of {_MOST_TAGS:,}. "
                "Export one recording, without its annotations."
            )
        return reader(fromstring(text), path, choices)
