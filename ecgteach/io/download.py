"""One file over HTTP, with a progress bar, retries and time limits."""

import os
import time
from collections.abc import Callable
from concurrent.futures import Future
from functools import cache
from pathlib import Path
from threading import Thread

import requests
from tqdm.auto import tqdm

from ecgteach.errors import DownloadError

CONNECT_S = 3.0  # offline, a lesson should say so within a few seconds
FIRST_ANSWER_S = 6.0  # a busy site takes seconds to answer
STALL_S = 8.0
ATTEMPTS = 4
SILENT_ATTEMPTS = 2  # each of these takes a whole time limit, so we give up sooner
PAUSE_S = 0.3  # doubled after each failure
_LONGEST_PAUSE_S = 15  # however long a busy server asks us to stay away
_CHUNK_BYTES = 16_384

Check = Callable[[Path], bool]


class NotOnServerError(DownloadError):
    """The source answered, and does not have the file."""


class DamagedError(DownloadError):
    """The file arrived, and is not what it should be."""


class Progress:
    """One bar for several files, shown only once one of them really is downloaded.

    Without `total_bytes`, the total grows by the size of each file as it starts.
    """

    def __init__(self, label: str, total_bytes: int | None = None) -> None:
        self._label, self._total_bytes = label, total_bytes
        self._bar: tqdm | None = None

    def start_file(self, size_bytes: int | None) -> tqdm:
        if self._bar is None:
            total = self._total_bytes or size_bytes
            self._bar = tqdm(total=total, desc=self._label, unit="B", unit_scale=True, leave=False)
        elif self._total_bytes is None:
            self._bar.total = size_bytes and self._bar.n + size_bytes
        return self._bar

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None


def download(url: str, target: Path, is_sound: Check, progress: Progress) -> None:
    """Write `url` to `target`. Try again after any failure that may pass, or if it is not sound."""
    name = url.rsplit("/", 1)[-1]
    unreachable = DownloadError(
        "PhysioNet cannot be reached. Go online, or set ECGTEACH_PHYSIONET to a copy of it."
    )
    silences, pause_s = 0, 0.0
    for attempt in range(ATTEMPTS):
        time.sleep(pause_s)
        pause_s = PAUSE_S * 2**attempt
        try:
            response = _ask(url)
        except (TimeoutError, requests.RequestException) as error:
            problem = unreachable
            problem.__cause__ = error
            silences += isinstance(error, TimeoutError | requests.Timeout)
            if silences == SILENT_ATTEMPTS:
                break
            continue
        with response:
            _refuse_for_good(response, name)
            if not response.ok:
                pause_s = max(pause_s, _pause_asked_for_s(response))
                problem = DownloadError(
                    f"PhysioNet answered with error {response.status_code} for {name}. "
                    "Try again later."
                )
                continue
            try:
                _save(response, target, is_sound, progress)
                return
            except requests.RequestException:
                problem = DownloadError(
                    f"The download of {name} stalled or broke off. "
                    "Check the connection and try again."
                )
            except DamagedError:
                problem = DamagedError(
                    f"{name} arrived cut off or damaged. If the network has a login page, log in; "
                    "then try again."
                )
    raise problem


@cache
def _session(process: int) -> requests.Session:
    """Keep the connection open from file to file. A forked process must not share it."""
    session = requests.Session()
    # With no compression, the bytes that arrive can be counted against Content-Length.
    session.headers["Accept-Encoding"] = "identity"
    return session


def _ask(url: str) -> requests.Response:
    """Ask in a thread, because no time limit of `requests` covers a name look-up that hangs."""
    answer: Future[requests.Response] = Future()

    def ask() -> None:
        try:
            session = _session(os.getpid())
            answer.set_result(session.get(url, stream=True, timeout=(CONNECT_S, STALL_S)))
        except Exception as error:
            answer.set_exception(error)

    Thread(target=ask, daemon=True).start()
    try:
        return answer.result(timeout=FIRST_ANSWER_S)
    except TimeoutError:
        answer.add_done_callback(_hang_up)
        raise


def _hang_up(late: Future[requests.Response]) -> None:
    if late.exception() is None:
        late.result().close()


def _refuse_for_good(response: requests.Response, name: str) -> None:
    """Raise for the answers that another try would not change."""
    if response.status_code in (404, 410):
        raise NotOnServerError(f"PhysioNet has no file {name} there. Check the record's name.")
    if response.status_code in (401, 403):
        raise DownloadError(
            f"PhysioNet refused {name}: it may need a login. "
            "Download the record from the site yourself, and open it with ecgteach.load."
        )


def _pause_asked_for_s(response: requests.Response) -> float:
    return min(_number_in(response, "Retry-After") or 0, _LONGEST_PAUSE_S)


def _number_in(response: requests.Response, header: str) -> int | None:
    stated = response.headers.get(header, "")
    return int(stated) if stated.isdecimal() else None


def _save(response: requests.Response, target: Path, is_sound: Check, progress: Progress) -> None:
    size = _number_in(response, "Content-Length")
    bar = progress.start_file(size)
    before = bar.n
    try:
        with target.open("wb") as file:
            for chunk in response.iter_content(_CHUNK_BYTES):
                bar.update(file.write(chunk))
        if size is not None and target.stat().st_size < size:
            raise requests.ConnectionError("The body is shorter than its stated length.")
        if not is_sound(target):
            raise DamagedError
    except (requests.RequestException, DamagedError):
        bar.update(before - bar.n)  # these bytes must come again
        raise
