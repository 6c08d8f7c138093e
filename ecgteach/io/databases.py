"""The PhysioNet databases that the course knows by a short name, with their credits and quirks."""

import re
from collections.abc import Callable
from dataclasses import dataclass

_PHYSIONET = "From PhysioNet (Goldberger et al., 2000)"


@dataclass(frozen=True)
class Database:
    """`folder` is the database's place in PhysioNet's files/ tree.

    `places` is for a database whose list of checksums is far larger than a record. It says where
    in the folder a record may be, which that list would otherwise have to tell us.
    """

    folder: str
    title: str
    licence: str = "ODC-By 1.0"
    true_gain: float | None = None  # where the headers' gains are known to be wrong
    note: str = ""
    places: Callable[[str], list[str]] | None = None

    @property
    def credit(self) -> str:
        return f"{self.title}. {_PHYSIONET}, {self.licence}."


def _in_ptb_xl(record: str) -> list[str]:
    """Its records lie in folders of a thousand, once for each sampling rate."""
    if name := re.fullmatch(r"(\d\d)\d{3}_([hl])r", record):
        return [f"records{500 if name[2] == 'h' else 100}/{name[1]}000/{record}"]
    return [record] if record.startswith("records") else []


def _in_challenge_2020(record: str) -> list[str]:
    """CPSC's records lie in groups of a thousand. A round number may open one or close one."""
    if name := re.fullmatch(r"A(\d{4})", record):
        groups = dict.fromkeys(number // 1000 + 1 for number in (int(name[1]), int(name[1]) - 1))
        return [f"training/cpsc_2018/g{group}/{record}" for group in groups]
    return [record] if record.startswith("training/") else []


DATABASES = {
    "mitdb": Database("mitdb/1.0.0", "MIT-BIH Arrhythmia Database (Moody and Mark, 2001)"),
    "nstdb": Database(
        "nstdb/1.0.0", "MIT-BIH Noise Stress Test Database (Moody, Muldrow and Mark, 1984)"
    ),
    "svdb": Database(
        "svdb/1.0.0", "MIT-BIH Supraventricular Arrhythmia Database (Greenwald, 1990)"
    ),
    "stdb": Database("stdb/1.0.0", "MIT-BIH ST Change Database (Albrecht, 1983)"),
    "qtdb": Database("qtdb/1.0.0", "QT Database (Laguna et al., 1997)"),
    "cudb": Database(
        "cudb/1.0.0",
        "Creighton University Ventricular Tachyarrhythmia Database (Nolle et al., 1986)",
    ),
    "drivedb": Database(
        "drivedb/1.0.0", "Stress Recognition in Automobile Drivers (Healey and Picard, 2005)"
    ),
    "ptbdb": Database("ptbdb/1.0.0", "PTB Diagnostic ECG Database (Bousseljot et al., 1995)"),
    "ptb-xl": Database(
        "ptb-xl/1.0.3", "PTB-XL (Wagner et al., 2020)", "CC BY 4.0", places=_in_ptb_xl
    ),
    "ludb": Database(
        "ludb/1.0.1",
        "Lobachevsky University Electrocardiography Database (Kalyakulina et al., 2020)",
        true_gain=1000,
        note=(
            "The header's gains would stretch every lead to 1 mV and break III = II - I, "
            "so the stored numbers were read as µV."
        ),
    ),
    "cpsc": Database(
        "challenge-2020/1.0.2",
        "China Physiological Signal Challenge 2018 (Liu et al., 2018), as part of the "
        "PhysioNet/CinC Challenge 2020 (Perez Alday et al., 2020)",
        "CC BY 4.0",
        places=_in_challenge_2020,
    ),
    "challenge-2017": Database(
        "challenge-2017/1.0.0", "PhysioNet/CinC Challenge 2017 (Clifford et al., 2017)"
    ),
    "afdb": Database("afdb/1.0.0", "MIT-BIH Atrial Fibrillation Database (Moody and Mark, 1983)"),
    "nsrdb": Database("nsrdb/1.0.0", "MIT-BIH Normal Sinus Rhythm Database"),
}


def database_at(folder: str) -> Database:
    """Return what is known about the database in `folder`, such as "mitdb/1.0.0"."""
    for database in DATABASES.values():
        if database.folder == folder:
            return database
    return Database(folder, f"Database {folder}", "under the licence on its page there")
