"""How long a student waits for `python start.py` the first time, today and in the release."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
import pandas as pd
import psutil
import requests
import websocket
from jupyter_client.session import Session

from benchmarks.common import ROOT, publish
from ecgteach.course.launch import FIRST_LESSON

RELEASE = "1700114"
TOKEN = os.urandom(16).hex()
PATIENCE_S = 1800
# Each start gets its own, so that neither finds anything that the other downloaded or built.
PRIVATE_FOLDERS = (
    *("PIP_CACHE_DIR", "UV_CACHE_DIR", "MPLCONFIGDIR", "IPYTHONDIR"),
    *("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"),
)


def copy_tracked_files(checkout: Path, course: Path) -> None:
    listing = subprocess.check_output(["git", "ls-files", "-z"], cwd=checkout, text=True)
    for name in filter(None, listing.split("\0")):
        (course / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(checkout / name, course / name)


def copy_release(course: Path) -> None:
    if len(sys.argv) > 1:
        copy_tracked_files(Path(sys.argv[1]), course)
    else:
        archive = course.with_suffix(".zip")
        subprocess.run(["git", "archive", "-o", str(archive), RELEASE], cwd=ROOT, check=True)
        shutil.unpack_archive(archive, course)


def processor_s(server: psutil.Popen) -> float:
    """User and system time of the server, its living children, and those that have ended."""
    return sum(sum(each.cpu_times()[:4]) for each in [server, *server.children(recursive=True)])


def wait_for_jupyterlab(server: psutil.Popen, address: str) -> None:
    deadline = time.monotonic() + PATIENCE_S
    while server.poll() is None and time.monotonic() < deadline:
        with suppress(requests.ConnectionError):
            requests.get(f"http://{address}/lab?token={TOKEN}").raise_for_status()
            return
        time.sleep(0.25)
    raise SystemExit("JupyterLab did not start.")


def run_first_cell(course: Path, address: str) -> None:
    cells = nbformat.read(course / FIRST_LESSON, as_version=4).cells
    code = next(cell.source for cell in cells if cell.cell_type == "code")
    kernel = requests.post(f"http://{address}/api/kernels?token={TOKEN}").json()["id"]
    url = f"ws://{address}/api/kernels/{kernel}/channels?token={TOKEN}"
    channel = websocket.create_connection(url, timeout=PATIENCE_S)
    request = Session().msg("execute_request", {"code": code, "silent": False})
    channel.send(json.dumps({**request, "channel": "shell"}, default=str))
    while (reply := json.loads(channel.recv()))["msg_type"] != "execute_reply":
        pass
    channel.close()
    if reply["content"]["status"] != "ok":
        raise SystemExit(f"The first cell failed: {reply['content']}")


def first_start(course: Path) -> dict[str, int]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    environment = os.environ | {name: f"{course}-{name}" for name in PRIVATE_FOLDERS}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # a student does not set it
    command = [sys.executable, "start.py", "--no-browser", f"--port={port}"]
    began = time.perf_counter()
    server = psutil.Popen(command, cwd=course, env=environment | {"JUPYTER_TOKEN": TOKEN})
    try:
        wait_for_jupyterlab(server, f"127.0.0.1:{port}")
        answered_s, answered_processor_s = time.perf_counter() - began, processor_s(server)
        run_first_cell(course, f"127.0.0.1:{port}")
        ran_s, ran_processor_s = time.perf_counter() - began, processor_s(server)
    finally:
        server.terminate()
        server.wait()
    files = [path for path in (course / ".venv").rglob("*") if path.is_file()]
    return {
        "JupyterLab answers (s)": round(answered_s),
        "Its processor time (s)": round(answered_processor_s),
        "First cell has run (s)": round(ran_s),
        "Processor time in all (s)": round(ran_processor_s),
        ".venv (MB)": round(sum(path.lstat().st_size for path in files) / 1e6),
    }


def main() -> None:
    with TemporaryDirectory() as folder:
        today, release = Path(folder, "today"), Path(folder, "release")
        copy_tracked_files(ROOT, today)
        copy_release(release)
        rows = {"**Today**": first_start(today), f"Release {RELEASE}": first_start(release)}
    publish("first_start", pd.DataFrame(rows).T.reset_index(names="Version"))


if __name__ == "__main__":
    main()
