"""Resolve the requirements for every supported system, and fail if one would have to compile.

It needs uv and the package index, so it is no part of the tests.
"""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VERSIONS = ("3.11", "3.12", "3.13", "3.14", "3.15")
SYSTEMS = {
    "x86_64-pc-windows-msvc": VERSIONS,
    "aarch64-apple-darwin": VERSIONS,
    "x86_64-manylinux_2_28": VERSIONS,
    "aarch64-manylinux_2_28": VERSIONS,
    "x86_64-apple-darwin": ("3.13",),
}


def resolves(system: str, version: str) -> bool:
    command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "--only-binary=:all:"]
    command += ["--python", sys.executable, "--python-platform", system]
    command += ["--python-version", version, "requirements.txt", "requirements-test.txt"]
    found = subprocess.call(command, cwd=ROOT, stdout=subprocess.DEVNULL) == 0
    print(f"Python {version} on {system}: {'resolves' if found else 'FAILED'}", flush=True)
    return found


if __name__ == "__main__":
    pairs = [(system, version) for system in SYSTEMS for version in SYSTEMS[system]]
    with ThreadPoolExecutor(4) as pool:  # most of the time is spent waiting for the index
        jobs = [pool.submit(resolves, *pair) for pair in pairs]
    sys.exit(0 if all(job.result() for job in jobs) else 1)
