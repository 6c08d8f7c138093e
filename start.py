"""Set the course up in .venv and open it.

python start.py [JupyterLab flags]     opens lesson 00
python start.py test [pytest flags]    runs every test
"""

# This file must still parse on an old Python, to be able to say that it is too old.
import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
VENV = HERE / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "ecgteach-installed"  # written last, so an interrupted install has none


def fingerprint() -> str:
    """What the install depends on. A virtual environment also breaks when its folder moves."""
    files = [(HERE / name).read_bytes() for name in ("requirements.txt", "pyproject.toml")]
    return hashlib.sha256(b"".join(files) + os.fsencode(str(HERE))).hexdigest()


def is_installed() -> bool:
    return PYTHON.exists() and STAMP.exists() and STAMP.read_text() == fingerprint()


def install() -> None:
    print("Installing the course into .venv. This takes a few minutes, once.", flush=True)
    # Outside .venv, even if it is active. A half-written package can pass for an installed
    # one, so --clear starts again from nothing; pip keeps what it has downloaded.
    python = getattr(sys, "_base_executable", sys.executable)
    if STAMP.exists():
        STAMP.unlink()
    if subprocess.call([python, "-m", "venv", "--clear", str(VENV)]):
        sys.exit("Could not make .venv. On Debian or Ubuntu: sudo apt install python3-venv")
    if subprocess.call([str(PYTHON), "-m", "pip", "install", "-r", "requirements.txt"], cwd=HERE):
        sys.exit("The install failed; pip says why above. Mend that, and run this command again.")
    STAMP.write_text(fingerprint())


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        found = ".".join(map(str, sys.version_info[:2]))
        sys.exit("The course needs Python 3.11 or newer (python.org), and this is " + found + ".")
    try:
        if not is_installed():
            install()
    except KeyboardInterrupt:
        sys.exit("\nStopped. Run this command again to finish the install.")
    if arguments[:1] == ["test"]:
        command = [str(PYTHON), "-m", "pytest", *arguments[1:]]
        os.chdir(HERE)
    elif arguments and arguments[0].isalpha():
        command = [str(PYTHON), "-m", "ecgteach", *arguments]
    else:
        command = [str(PYTHON), "-m", "ecgteach", "lab", str(HERE), *arguments]
        os.chdir(HERE)
    if os.name == "posix":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is for the program that we start
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
