"""Downloads, against a loopback server that can misbehave to order."""

import hashlib
import os
import shutil
import socket
import subprocess
import sys
import time
from collections import Counter, defaultdict
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from types import SimpleNamespace

import numpy as np
import pytest
import wfdb
from scipy.io import savemat

import ecgteach
from ecgteach import DownloadError, EcgError, cli
from ecgteach.io import download, sources
from ecgteach.io.samples import DATA_FOLDER

NAME, DAT = "mitdb/mitdb-100", "mitdb-100.dat"


def list_checksums(folder):
    files = [p for p in folder.rglob("*") if p.is_file() and p.name != "SHA256SUMS.txt"]
    lines = [
        f"{hashlib.sha256(p.read_bytes()).hexdigest()} {p.relative_to(folder).as_posix()}\n"
        for p in files
    ]
    (folder / "SHA256SUMS.txt").write_text("".join(lines))


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"  # which keeps a connection open
    disable_nagle_algorithm = True

    def do_GET(self):
        self.server.connections.add(self.client_address)
        path = self.server.tree / self.path.lstrip("/")
        self.server.requests[path.name] += 1
        faults = self.server.faults[path.name]
        fault = faults.pop(0) if faults else None
        self.close_connection = fault is not None
        if fault in ("silence", "dropped"):
            self.server.finished.wait(10 if fault == "silence" else 0)
            return
        if fault == "busy":
            self.send_response(429)
            self.send_header("Retry-After", "7")
            self.end_headers()
            return
        if isinstance(fault, int) or not path.is_file():
            self.send_error(fault or 404)
            return
        body = b"<html>Please log in</html>\n" if fault == "login page" else path.read_bytes()
        if fault == "one bit":  # in a header, the first digit of a gain
            at = body.index(b" 1000") + 2 if path.suffix == ".hea" else len(body) // 2
            body = body[:at] + bytes([body[at] ^ 1]) + body[at + 1 :]
        self.send_response(200)
        if fault != "cut, no length":
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[: len(body) // 2])
        if fault == "stall":
            self.server.finished.wait(10)
        elif fault not in ("cut", "cut, no length"):
            time.sleep(1 if fault == "slow" else 0)
            self.wfile.write(body[len(body) // 2 :])

    def log_message(self, *_):
        pass


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("ECGTEACH_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def site(tmp_path, monkeypatch, cache):
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.tree, server.finished = tmp_path / "files", Event()
    server.requests, server.faults = Counter(), defaultdict(list)
    server.connections, server.url = set(), f"http://127.0.0.1:{server.server_port}/"
    server.database = server.tree / "mitdb" / "1.0.0"
    server.database.mkdir(parents=True)
    for file in DATA_FOLDER.glob("mitdb-100.*"):
        shutil.copy(file, server.database)
    list_checksums(server.database)
    monkeypatch.setenv("ECGTEACH_PHYSIONET", server.url)
    monkeypatch.setattr(sources, "PHYSIONET_URL", server.url)
    monkeypatch.setattr(download, "PAUSE_S", 0)
    Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    yield server
    server.finished.set()
    server.shutdown()
    server.server_close()


def assert_is_record_100(record):
    expected = ecgteach.sample("mitdb-100")
    assert np.array_equal(record.signal, expected.signal)
    assert np.array_equal(record.beats, expected.beats)


def test_a_record_is_downloaded_once_with_a_progress_bar(site, monkeypatch, capsys):
    assert_is_record_100(ecgteach.physionet(NAME))
    assert f"{NAME}, {(site.database / DAT).stat().st_size / 1e6:.2f} MB" in capsys.readouterr().err
    assert_is_record_100(ecgteach.physionet("mitdb/1.0.0/mitdb-100.hea"))
    assert set(site.requests.values()) == {1}
    monkeypatch.setenv("ECGTEACH_PHYSIONET", "off")
    assert "Moody" in ecgteach.physionet(NAME).source


def test_not_found(site):
    with pytest.raises(DownloadError, match=r"no WFDB record 999.*mitdb-100"):
        ecgteach.physionet("mitdb/999")
    with pytest.raises(DownloadError, match="give its version"):
        ecgteach.physionet("nodb/1")
    (site.database / DAT).unlink()
    with pytest.raises(DownloadError, match=f"no file {DAT}"):
        ecgteach.physionet(NAME)
    assert site.requests[DAT] == 1


FAULTS = [503, 408, "cut", "cut, no length", "stall", "login page"]


@pytest.mark.parametrize("file", [DAT, "SHA256SUMS.txt"])
@pytest.mark.parametrize("fault", [*FAULTS, "dropped", "silence"])
def test_a_passing_fault_is_retried(site, monkeypatch, file, fault):
    monkeypatch.setattr(download, "STALL_S", 0.5)
    site.faults[file] = [fault]
    assert_is_record_100(ecgteach.physionet(NAME))
    assert site.requests[file] == 2


@pytest.mark.parametrize("fault", [*FAULTS, 403, "one bit"])
def test_a_lasting_fault_leaves_nothing_behind_and_the_next_try_works(
    site, cache, monkeypatch, fault
):
    monkeypatch.setattr(download, "STALL_S", 0.5)
    monkeypatch.setattr(download, "ATTEMPTS", 2)
    site.faults[DAT] = [fault] * 10
    with pytest.raises(DownloadError, match=DAT):
        ecgteach.physionet(NAME)
    left = {path.name for path in cache.rglob("*") if path.is_file()}
    assert left - {".lock"} == {"SHA256SUMS.txt", "mitdb-100.hea", "mitdb-100.atr"}
    site.faults.clear()
    assert_is_record_100(ecgteach.physionet(NAME))


def test_a_server_that_never_answers_counts_as_offline_after_two_tries(site, monkeypatch):
    monkeypatch.setattr(download, "FIRST_ANSWER_S", 0.5)
    site.faults["SHA256SUMS.txt"] = ["silence"] * 10
    with pytest.raises(DownloadError, match="cannot be reached"):
        ecgteach.physionet(NAME)
    assert site.requests.total() == 2


def test_a_busy_server_is_left_alone_for_as_long_as_it_asks(site, monkeypatch):
    pauses_s = []
    monkeypatch.setattr(download, "time", SimpleNamespace(sleep=pauses_s.append))
    site.faults[DAT] = ["busy"]
    assert_is_record_100(ecgteach.physionet(NAME))
    assert max(pauses_s) == 7


def test_fetch_uses_one_connection_and_states_the_size_of_what_is_missing(site, capsys):
    for file in [*DATA_FOLDER.glob("mitdb-101.*"), *DATA_FOLDER.glob("mitdb-208.*")]:
        shutil.copy(file, site.database)
    list_checksums(site.database)
    ecgteach.physionet(NAME)
    assert cli.main(["fetch", NAME, "mitdb/mitdb-101", "mitdb/mitdb-208"]) == 0
    size = sum((site.database / f"mitdb-{number}.dat").stat().st_size for number in (101, 208))
    assert f"3 records, {size / 1e6:.2f} MB" in capsys.readouterr().err
    assert len(site.connections) == 1


def test_offline_is_one_line_and_the_cell_goes_no_further(cache, monkeypatch, capsys):
    monkeypatch.setattr(download, "PAUSE_S", 0)
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        monkeypatch.setenv(
            "ECGTEACH_PHYSIONET", f"http://127.0.0.1:{not_listening.getsockname()[1]}"
        )
        with ecgteach.needs_physionet():
            ecgteach.physionet(NAME)
            pytest.fail("the block went on")
    (line,) = capsys.readouterr().out.splitlines()
    assert "needs PhysioNet" in line and "Go online" in line


def test_other_errors_are_not_swallowed():
    with pytest.raises(EcgError), ecgteach.needs_physionet():
        ecgteach.sample("nothing")


def test_two_kernels_at_once_share_one_download(site):
    site.faults[DAT] = ["slow"]
    code = f"import ecgteach; print(len(ecgteach.physionet({NAME!r}).beats))"
    command = [sys.executable, "-c", code]
    kernels = [subprocess.Popen(command, stdout=subprocess.PIPE, text=True) for _ in range(2)]
    assert [kernel.communicate(timeout=120)[0].strip() for kernel in kernels] == ["760", "760"]
    assert site.requests[DAT] == 1


def test_a_file_damaged_in_the_cache_is_fetched_again(site, cache):
    ecgteach.physionet(NAME)
    damaged = cache / "mitdb" / "1.0.0" / DAT
    damaged.write_bytes(bytes(damaged.stat().st_size))
    assert_is_record_100(ecgteach.physionet(NAME))


def test_a_record_that_our_list_lacks_is_looked_up_and_found_in_its_folder(site):
    ecgteach.physionet(NAME)
    (site.database / "more").mkdir()
    for file in DATA_FOLDER.glob("mitdb-208.*"):
        shutil.copy(file, site.database / "more")
    list_checksums(site.database)
    assert ecgteach.physionet("mitdb/mitdb-208").duration_s == 300


def test_a_filled_cache_serves_as_a_classrooms_copy(site, cache, tmp_path, monkeypatch):
    assert cli.main(["fetch", NAME]) == 0
    monkeypatch.setenv("ECGTEACH_PHYSIONET", str(cache))
    monkeypatch.setenv("ECGTEACH_CACHE", str(tmp_path / "student"))
    assert_is_record_100(ecgteach.physionet(NAME))


def test_a_cache_that_cannot_be_written_is_explained(site, cache):
    cache.write_text("a file where the folder should be")
    with pytest.raises(DownloadError, match="ECGTEACH_CACHE"):
        ecgteach.physionet(NAME)


@pytest.mark.parametrize("name", ["208", "mitdb/../208", "/mitdb/208", "", 208])
def test_a_malformed_name_is_refused_with_an_example(name):
    assert os.environ["ECGTEACH_PHYSIONET"] == "off"
    with pytest.raises(EcgError, match="'mitdb/208'"):
        ecgteach.physionet(name)


@pytest.fixture
def classroom(site, tmp_path, monkeypatch):
    """A class's folder with record 100 alone, from before the site got record 208."""
    folder = shutil.copytree(site.tree, tmp_path / "class")
    for file in DATA_FOLDER.glob("mitdb-208.*"):
        shutil.copy(file, site.database)
    list_checksums(site.database)
    monkeypatch.setenv("ECGTEACH_PHYSIONET", str(folder))
    return folder


@pytest.mark.parametrize("name", ["mitdb/mitdb-208", "svdb/800", "ptb-xl/197"])
def test_a_folder_alone_never_reaches_the_site_and_says_how_it_could(site, classroom, name):
    with pytest.raises(DownloadError, match="does not hold") as refusal:
        ecgteach.physionet(name)
    assert f"'{classroom},online'" in str(refusal.value) and "Check" not in str(refusal.value)
    assert site.requests.total() == 0


def test_the_site_supplies_only_what_the_folder_lacks(site, classroom, monkeypatch):
    monkeypatch.setenv("ECGTEACH_PHYSIONET", f"{classroom / 'unplugged'}, {classroom},online")
    (classroom / "mitdb" / "1.0.0" / DAT).write_bytes(b"damaged")
    assert_is_record_100(ecgteach.physionet(NAME))
    assert site.requests == {DAT: 1}
    assert ecgteach.physionet("mitdb/mitdb-208").duration_s == 300
    with pytest.raises(DownloadError, match=r"does not hold .* no WFDB record 999"):
        ecgteach.physionet("mitdb/999")


def test_a_folder_may_have_a_comma_in_its_name(classroom, monkeypatch):
    monkeypatch.setenv("ECGTEACH_PHYSIONET", str(classroom.rename(f"{classroom}, 2026")))
    assert_is_record_100(ecgteach.physionet(NAME))


LARGE = {
    "ptb-xl/1197": "ptb-xl/1.0.3/records500/01000/01197_hr.dat",
    "ptb-xl/197_lr": "ptb-xl/1.0.3/records100/00000/00197_lr.dat",
    "cpsc/A0034": "challenge-2020/1.0.2/training/cpsc_2018/g1/A0034.mat",
    "cpsc/A2000": "challenge-2020/1.0.2/training/cpsc_2018/g2/A2000.mat",
}
MICROVOLTS = np.random.default_rng(0).integers(-900, 900, (1500, 2), dtype="<i2")


def put_in_a_large_database(site, name, checksum_error=0):
    path = site.tree / LARGE[name]
    path.parent.mkdir(parents=True)
    if path.suffix == ".mat":
        savemat(path, {"val": MICROVOLTS.T}, format="4")
    else:
        MICROVOLTS.tofile(path)
    lines = [f"{path.stem} 2 500 1500\n"]
    for lead, total in zip(("I", "II"), MICROVOLTS.sum(axis=0) + checksum_error, strict=True):
        storage = "16+24" if path.suffix == ".mat" else "16"
        lines.append(f"{path.name} {storage} 1000/mV 16 0 0 {total % 65536} 0 {lead}\n")
    path.with_suffix(".hea").write_text("".join(lines))
    list_checksums(path.parents[3 if path.suffix == ".mat" else 2])
    return path


@pytest.mark.parametrize("name", LARGE)
def test_a_large_databases_record_needs_no_list_and_its_cache_serves_a_class(
    site, cache, name, monkeypatch, tmp_path
):
    put_in_a_large_database(site, name)
    for source, own_cache in ((site.url, cache), ("off", cache), (cache, tmp_path / "student")):
        monkeypatch.setenv("ECGTEACH_PHYSIONET", str(source))
        monkeypatch.setenv("ECGTEACH_CACHE", str(own_cache))
        assert np.allclose(ecgteach.physionet(name).signal, MICROVOLTS / 1000)
    assert (cache / LARGE[name]).is_file() and site.requests["SHA256SUMS.txt"] == 0


@pytest.mark.parametrize("fault", ["cut, no length", "login page", "one bit"])
@pytest.mark.parametrize("suffix", [".hea", ".mat"])
def test_without_the_list_a_passing_fault_is_still_caught(site, cache, fault, suffix):
    path = put_in_a_large_database(site, "cpsc/A0034").with_suffix(suffix)
    site.faults[path.name] = [fault]
    ecgteach.physionet("cpsc/A0034")
    assert (cache / path.relative_to(site.tree)).read_bytes() == path.read_bytes()
    assert site.requests["SHA256SUMS.txt"] == 0


@pytest.mark.parametrize("fault", ["cut, no length", "login page", "one bit"])
def test_without_the_list_a_damaged_signal_still_stays_out(site, cache, fault):
    site.faults[put_in_a_large_database(site, "ptb-xl/1197").name] = [fault] * 20
    with pytest.raises(DownloadError, match="cut off or damaged"):
        ecgteach.physionet("ptb-xl/1197")
    assert not list(cache.rglob("*.dat")) and not list(cache.rglob(".arriving"))


def test_the_list_settles_it_when_a_headers_own_checksums_are_wrong(site):
    put_in_a_large_database(site, "ptb-xl/1197", checksum_error=1)
    assert np.allclose(ecgteach.physionet("ptb-xl/1197").signal, MICROVOLTS / 1000)
    assert site.requests["SHA256SUMS.txt"] == 1


def test_annotations_come_without_the_signals(site):
    marks, record = ecgteach.physionet_annotations(NAME), ecgteach.sample("mitdb-100")
    assert (marks.fs, marks.beat_labels, marks.notes) == (360, record.beat_labels, ())
    assert np.array_equal(marks.beats, record.beats) and site.requests[DAT] == 0


def test_beats_and_rhythms_in_two_files_of_a_record_with_no_signals(site, monkeypatch):
    folder = site.tree / "afdb" / "1.0.0"
    folder.mkdir(parents=True)
    for record in "123":
        (folder / f"{record}.hea").write_text(f"{record} 0 250 0\n")
    for record in "12":
        beats = np.array([50, 250, 500, 700, 999])
        wfdb.wrann(record, "qrs", beats, ["N"] * 5, write_dir=str(folder))
    changes = {"symbol": ["+", "+", "~"], "aux_note": ["(N", "(AFIB\0", ""], "fs": 500}
    wfdb.wrann("1", "atr", np.array([200, 1000, 1200]), **changes, write_dir=str(folder))
    list_checksums(folder)
    assert cli.main(["fetch", "afdb/1:annotations", "afdb/2:annotations"]) == 0
    with pytest.raises(EcgError, match=r"no \.atr or \.qrs"):
        ecgteach.physionet_annotations("afdb/3")

    monkeypatch.setenv("ECGTEACH_PHYSIONET", "off")
    marks = ecgteach.physionet_annotations("afdb/1")
    assert marks.beats.tolist() == beats.tolist() and "detector" in marks.notes[0]
    assert marks.beat_rhythms.tolist() == ["", "N", "AFIB", "AFIB", "AFIB"]
    assert marks.rhythms.to_numpy().tolist() == [[0.4, 2, "N"], [2, 4, "AFIB"]]
    assert "Moody and Mark, 1983" in marks.source
    assert ecgteach.physionet_annotations("afdb/2").rhythms.empty
    with pytest.raises(EcgError, match="physionet_annotations"):
        ecgteach.physionet("afdb/1")
