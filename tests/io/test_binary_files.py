"""EDF, MATLAB, NumPy, WAV, BIOPAC and Excel files; what is not read; and the limits."""

import datetime
import io
import pickle
import struct
import subprocess
import sys
import zipfile

import edfio
import numpy as np
import openpyxl
import pytest
from file_writers import acq_bytes, aecg_text, dicom_bytes, muse_text
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat, wavfile

from ecgteach import EcgError, load
from ecgteach.io import dicom, limits

INFO = """Source: record mitdb/100
val has 2 rows (signals) and 3 columns (samples/signal)
Sampling frequency: 360 Hz  Sampling interval: 0.002777777778 sec
Row\tSignal\tGain\tBase\tUnits
1\tMLII\t200\t1024\tmV
2\tABP\t10\t0\tmmHg
"""
VAL = np.array([[1024, 1224, -32768], [900, 910, 920]], np.int16)


def edf_bytes(mv, label="ECG II"):
    signals = [
        edfio.EdfSignal(mv, 360, label="EEG Fpz-Cz", physical_dimension="uV"),
        edfio.EdfSignal(mv * 1000, 360, label=label, physical_dimension="uV"),
        edfio.EdfSignal(mv[::36], 10, label="Ada Quill", physical_dimension="mV"),
    ]
    patient = edfio.Patient(name="Ada_Quill", birthdate=datetime.date(1999, 3, 17))
    marks = [edfio.EdfAnnotation(1, None, "Ada Quill coughs")]
    return edfio.Edf(signals, patient=patient, annotations=marks).to_bytes()


def write_the_newer_formats(folder, mv):
    np.savez_compressed(folder / "a.npz", ecg=mv)
    wavfile.write(folder / "a.wav", 360, mv)
    (folder / "a.acq").write_bytes(acq_bytes(mv, compressed=False))
    (folder / "b.acq").write_bytes(acq_bytes(mv, compressed=True))
    (folder / "a.dcm").write_bytes(dicom_bytes(mv))
    (folder / "a.xml").write_text(aecg_text(mv))
    (folder / "b.xml").write_text(muse_text(mv))


def workbook(path, *sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet("Ada Quill")
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_edf_gives_its_ecg_in_mv_and_nothing_personal(save, mv):
    path = save(edf_bytes(mv), "night.rec")
    record = load(path)
    assert (record.fs, record.leads, record.calibrated) == (360, ["II"], True)
    np.testing.assert_allclose(record.lead(), mv, atol=1e-4)
    assert "channel 1, 3" in record.notes[0] and "Quill" not in str(vars(record))
    with pytest.raises(EcgError, match="says 360 Hz"):
        load(path, fs=250)
    with pytest.raises(EcgError, match="no channel that is named as an ECG"):
        load(save(edf_bytes(mv, "T4"), "eeg.edf"))


def test_a_pause_in_edf_plus_is_a_gap(save, mv):
    content = edf_bytes(mv[:2160]).replace(b"EDF+C", b"EDF+D")
    for old, new in ((b"+5", b"+8"), (b"+4", b"+7")):
        content = content.replace(old + b"\x14\x14", new + b"\x14\x14")
    record = load(save(content, "paused.edf"))
    expected = np.concatenate([mv[:1440], np.full(1080, np.nan), mv[1440:2160]])
    np.testing.assert_allclose(record.lead(), expected, atol=1e-4)
    assert "from 4.000 s to 7.000 s" in record.notes[-1]


def test_a_cut_off_edf_gives_its_whole_seconds_and_says_so(save, mv):
    record = load(save(edf_bytes(mv)[:-100], "cut.edf"))
    np.testing.assert_allclose(record.lead(), mv[:3240], atol=1e-4)
    assert "promises 10 s, and it holds 9 s" in " ".join(record.notes)


@pytest.mark.parametrize(
    "version", [b"0\0\0\0\0\0\0\0", b"0      \xff", b"\xff       ", b"0.0     "]
)
def test_an_edf_with_a_garbled_version_and_decimal_commas(save, mv, version):
    signal = edfio.EdfSignal(mv, 360, label="ECG", physical_dimension="mV")
    content = edfio.Edf([signal], data_record_duration=0.5).to_bytes()
    content = version + content[8:184] + content[184:512].replace(b".", b",") + content[512:]
    record = load(save(content, "a.rec"))
    assert (record.fs, record.calibrated) == (360, True)
    np.testing.assert_allclose(record.lead(), mv, atol=1e-4)


def test_bdf(tmp_path, mv):
    edfio.Bdf([edfio.BdfSignal(mv, 360, label="EKG", physical_dimension="mV")]).write(
        tmp_path / "a.bdf"
    )
    np.testing.assert_allclose(load(tmp_path / "a.bdf").lead(), mv, atol=1e-6)


@pytest.mark.parametrize("options", [{"format": "4"}, {}, {"do_compression": True}])
@pytest.mark.parametrize("name", ["100m", "100m.mat", "100m.{}"])
@pytest.mark.parametrize("beside", ["hea", "info"])
def test_physionet_mat_by_any_of_its_names(tmp_path, save, options, name, beside):
    savemat(tmp_path / "100m.mat", {"val": VAL}, **options)
    lines = ["100m 2 360 3", "100m.mat 16+24 200/mV 11 1024 0 0 0 MLII", "100m.mat 16+24 10/mmHg"]
    save(INFO if beside == "info" else lines, f"100m.{beside}")
    record = load(tmp_path / name.format(beside))
    assert (record.fs, record.leads, record.calibrated) == (360, ["MLII"], True)
    np.testing.assert_allclose(record.lead(), [0, 1, np.nan])


def test_a_mat_file_alone_is_raw_and_needs_its_rate(tmp_path, mv):
    counts = np.round(mv * 200).astype(np.int16)
    savemat(tmp_path / "a.mat", {"val": counts[None]}, format="4")
    with pytest.raises(EcgError, match="Pass it as fs"):
        load(tmp_path / "a.mat")
    record = load(tmp_path / "a.mat", fs=300)
    assert not record.calibrated and record.lead().tolist() == counts.tolist()


def test_a_students_mat_file(tmp_path, mv):
    biopac = {"isi": 4, "isi_units": "ms", "labels": ["RSP", "ECG"], "units": ["V", "mV"]}
    for variables in (
        {"Fs": 250, "ecg": mv, "audio": np.ones(9999), "patient": "Ada Quill"},
        {"t": np.arange(3600) / 250, "x": mv[:, None]},
        {"data": np.column_stack([-mv, mv]), **biopac},
    ):
        savemat(tmp_path / "a.mat", variables)
        record = load(tmp_path / "a.mat")
        assert record.fs == 250 and record.calibrated == ("units" in variables)
        np.testing.assert_allclose(record.signal, mv[:, None])


@pytest.mark.parametrize("compressed", [False, True])
def test_a_mat_file_with_times_structs_or_cells(tmp_path, mv, compressed):
    t, both = np.arange(3600) / 250, np.column_stack([np.sin(np.arange(3600) / 40), mv])
    header = {"freq": 250, "desc": ["ABP", "II "], "units": ["mmHg", "mV  "], "name": "Ada Quill"}
    labels = np.array(["Pressure", "Lead II"], dtype=object)
    for variables, lead, calibrated in (
        ({"ECG": np.column_stack([t, mv])}, "ECG", False),
        (
            {"ecg": {"data": mv, "t": t, "unit": "mV", "patient": "Ada Quill", "id": []}},
            "ECG",
            True,
        ),
        ({"signal": both, "header": header, "ann": {"time": np.arange(9999)}}, "II", True),
        ({"signal": both, "header": header | {"gain": [200, 200]}}, "II", False),
        ({"s": {"x": both.T, "labels": labels, "Fs": 250}}, "II", False),
        ({"a": {"resp": {"fs": 25, "x": t[::10]}, "ecg": {"fs": 250, "x": mv}}}, "ECG", False),
        ({"run": np.array([mv, "Ada Quill"], dtype=object), "fs": 250}, "ECG", False),
    ):
        savemat(tmp_path / "a.mat", variables, do_compression=compressed)
        record = load(tmp_path / "a.mat")
        assert (record.fs, record.leads, record.calibrated) == (250, [lead], calibrated)
        np.testing.assert_allclose(record.lead(), mv)
        assert "Quill" not in str(vars(record))


@pytest.mark.parametrize("write", [np.savez, np.savez_compressed])
def test_npz(tmp_path, mv, write):
    both = np.column_stack([mv, -mv])
    extras = {"name": "Ada Quill", "notes": {"pickled": True}, "r_peaks": np.arange(9999)}
    write(tmp_path / "a.npz", x=both, fs=360, leads=["I", "V1"], units="mV", **extras)
    record = load(tmp_path / "a.npz")
    assert (record.fs, record.leads, record.calibrated) == (360, ["I", "V1"], True)
    np.testing.assert_allclose(record.signal, both)
    write(tmp_path / "a.npz", np.arange(3600) / 250, mv)
    assert load(tmp_path / "a.npz").fs == 250


@pytest.mark.parametrize(("dtype", "zero"), [("u1", 128), ("i2", 0), ("i4", 0), ("f4", 0)])
def test_wav_with_one_silent_channel(tmp_path, mv, dtype, zero):
    counts = np.round(mv * 100)
    wavfile.write(tmp_path / "a.wav", 360, (np.outer(counts, [0, 1]) + zero).astype(dtype))
    record = load(tmp_path / "a.wav")
    assert (record.fs, record.calibrated) == (360, False)
    np.testing.assert_array_equal(record.signal, counts[:, None])


def test_a_wav_that_is_cut_off_or_was_never_closed(save, mv):
    counts, file = np.round(mv * 1000).astype("i2"), io.BytesIO()
    wavfile.write(file, 360, counts)
    content = file.getvalue()
    record = load(save(content[:-201], "a.wav"))
    assert record.lead().tolist() == counts[:-101].tolist() and "cut off" in record.notes[1]
    unclosed = content[:40] + bytes(4) + content[44:]
    assert load(save(unclosed, "a.wav")).lead().tolist() == counts.tolist()


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("name", ["a.acq", "Ada-L05"])
def test_biopac_gives_its_ecg_at_its_own_rate(save, mv, compressed, name, capfd):
    content = acq_bytes(mv, compressed)
    record = load(save(content, name))
    assert (record.fs, record.leads, record.calibrated) == (500, ["ECG"], True)
    np.testing.assert_allclose(record.lead(), mv, atol=1e-9)
    assert load(save(content, name), columns="EDA").fs == 1000
    with pytest.raises(EcgError, match="cut off"):
        load(save(content[:3000], name))
    assert capfd.readouterr().err == ""


def test_npy_in_either_direction(tmp_path, mv):
    both = np.column_stack([mv, -mv])
    for array, expected in ((mv, mv[:, None]), (both, both), (both.T.astype(">f8"), both)):
        np.save(tmp_path / "a.npy", array)
        np.testing.assert_allclose(load(tmp_path / "a.npy", fs=360, units="mV").signal, expected)
    np.save(tmp_path / "a.npy", np.rec.fromarrays([np.arange(3600) * 4, mv], names="t_ms,ecg_mV"))
    record = load(tmp_path / "a.npy")
    assert (record.fs, record.calibrated) == (250, True)
    np.save(tmp_path / "a.npy", np.zeros((5, 1000, 12)))
    with pytest.raises(EcgError, match="many recordings"):
        load(tmp_path / "a.npy", fs=100)


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_nothing_is_unpickled(tmp_path, save):
    trap = Trap(tmp_path / "sprung")
    np.save(tmp_path / "a.npy", np.array([trap, trap]))
    np.savez(tmp_path / "a.npz", ecg=np.array([trap, trap]))
    for path in (tmp_path / "a.npy", tmp_path / "a.npz", save(pickle.dumps(trap), "b.npy")):
        with pytest.raises(EcgError, match="pickle"):
            load(path, fs=360)
    assert not trap.path.exists()


def test_a_workbook_is_read_like_text(tmp_path, mv):
    start = datetime.datetime(2024, 3, 1, 10)
    rows = [[None, start + datetime.timedelta(seconds=n / 250), v] for n, v in enumerate(mv)]
    table = [["Ada Quill"], [], [None, "Time", "ECG (mV)"], *rows]
    record = load(workbook(tmp_path / "a.xlsx", [["Born", 1999]], table))
    assert (record.fs, record.calibrated) == (250, True)
    np.testing.assert_allclose(record.signal, mv[:, None])
    assert "Sheet 3 of 3" in record.notes[0] and "Quill" not in str(vars(record))


def test_an_error_in_a_cell_is_a_missing_sample(tmp_path, mv):
    rows = [["#DIV/0!" if n == 99 else value] for n, value in enumerate(mv)]
    record = load(workbook(tmp_path / "a.xlsx", rows), fs=360)
    np.testing.assert_allclose(record.lead(), np.where(np.arange(3600) == 99, np.nan, mv))


def test_a_table_beside_a_wfdb_header_is_read_as_itself(save, mv):
    save("ecg 1 100 5\necg.dat 16\n", "ecg.hea")
    np.testing.assert_allclose(load(save(list(mv)), fs=360).lead(), mv)


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"%PDF-1.7\n1 0 obj\n", "PDF.*Export"),
        (b"\x89PNG\r\n\x1a\n", "picture"),
        (b"\xff\xd8\xff\xe0", "picture"),
        (b"\x1f\x8b\x08", "Unpack"),
        (b'{"samples": [\n1,\n2,\n3\n]}', "JSON"),
        (b"<!DOCTYPE html>\n1\n2\n", "web page"),
        (b"ALIVE\0\0\0\x04\0\0\0info", r"Kardia \.atc.*Convert"),
        (bytes(range(16)) + b"SCPECG", "SCP-ECG.*save2gdf"),
        ('<?xml version="1.0"?>\n<restingecgdata>'.encode("utf-16"), "Philips.*DICOM"),
        (b"time,ecg\n", "no rows of numbers"),
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM", "-v7"),
        (bytes(range(256)) * 9, "binary"),
    ],
)
def test_what_cannot_be_read_is_named(save, content, reason):
    with pytest.raises(EcgError, match=reason):
        load(save(content), fs=360)


def test_the_limits_lie_above_a_day_of_twelve_leads():
    values = 24 * 3600 * 500 * 12
    limits.check_values(values, "holter")
    limits.check_bytes(values * len("-0.123456,"), "holter")


def test_a_size_that_only_a_header_claims_is_refused(tmp_path, save, mv):
    edf = edf_bytes(mv)
    with (tmp_path / "a.npy").open("wb") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**12,)}
        np.lib.format.write_array_header_1_0(file, header)
    save(b"fLaC", "flac.dat")
    save("one 1 360 2\none.dat 16\n", "one.hea")
    save(bytes(4), "one.dat")
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "far.xlsx")
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.infolist()[0].file_size = 2 * 10**9
    for path in (
        save(edf[:236] + b"99999999" + edf[244:], "a.edf"),
        save(struct.pack("<5i", 30, 12, 2 * 10**9, 0, 4) + b"val\0", "a.mat"),
        save("flac 1 360 99999999999\nflac.dat 516\n", "flac.hea"),
        save("joined/2 1 360\none 2\n~ 99999999999\n", "joined.hea"),
        save("gappy/2 1 360\none 2\n~ 500000000\n", "gappy.hea"),
        *(tmp_path / name for name in ("a.npy", "far.xlsx", "packed.xlsx")),
    ):
        with pytest.raises(EcgError, match="limit"):
            load(path, fs=360)


@pytest.mark.parametrize("prefix", ["", "x:"])
@pytest.mark.parametrize("rows", [[300] * 70, [500] + [1] * 50])
def test_cells_that_do_not_say_where_they_are_count_too(tmp_path, monkeypatch, prefix, rows):
    monkeypatch.setattr("ecgteach.io.workbook._MOST_CELLS", 20_000)
    monkeypatch.setattr("ecgteach.io.workbook._CHUNK_BYTES", 999)
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/workbook.xml", "")
        cells = "".join(f"<{prefix}row>" + f"<{prefix}c/>" * width for width in rows)
        book.writestr("xl/worksheets/sheet1.xml", f"<{prefix}worksheet>{cells}")
    with pytest.raises(EcgError, match="more cells than the limit"):
        load(tmp_path / "a.xlsx", fs=360)


def test_a_workbook_at_the_limit_is_read_wherever_its_chunks_end(tmp_path, monkeypatch, mv):
    monkeypatch.setattr("ecgteach.io.workbook._MOST_CELLS", 200)
    monkeypatch.setattr("ecgteach.io.workbook._CHUNK_BYTES", 37)
    record = load(workbook(tmp_path / "a.xlsx", [[value, -value] for value in mv[:100]]), fs=360)
    assert record.signal.shape == (100, 2)


def test_packed_data_is_measured_before_it_is_unpacked(tmp_path, save, mv, monkeypatch):
    monkeypatch.setattr(dicom, "_MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(EcgError, match="limit"):
        load(save(dicom_bytes(mv, syntax="1.2.840.10008.1.2.1.99"), "a.dcm"))
    with pytest.raises(EcgError, match="damaged"):
        load(save(acq_bytes(mv, compressed=True, surplus=bytes(10**6)), "a.acq"))
    entities = '<!DOCTYPE a [<!ENTITY b "1 1 1 1">]>' + aecg_text(mv).replace(
        "<digits>", "<digits>&b; "
    )
    with pytest.raises(EcgError, match="damaged"):
        load(save(entities, "a.xml"))


@pytest.mark.parametrize(
    "name",
    ["a.csv", "a.mat", "b.mat", "a.dat", "a.npz", "a.wav", "a.acq", "a.dcm", "a.xml", "b.xml"],
)
def test_a_real_size_beyond_the_limit_is_refused(tmp_path, save, mv, monkeypatch, name):
    write_the_newer_formats(tmp_path, mv)
    savemat(tmp_path / "b.mat", {"ecg": {"data": mv}}, do_compression=True)
    save(list(mv), "a.csv")
    savemat(tmp_path / "a.mat", {"ecg": mv}, do_compression=True)
    if name == "a.dat":
        save(bytes(7200), "a.dat")
        save("a 1 360\na.dat 16\n", "a.hea")
    monkeypatch.setattr(limits, "MOST_VALUES", 3599)
    with pytest.raises(EcgError, match="values, and the limit is 3,599"):
        load(tmp_path / name, fs=360, time="none")


@pytest.fixture(scope="module")
def sound_files(tmp_path_factory, mv):
    folder = tmp_path_factory.mktemp("sound")
    (folder / "a.edf").write_bytes(edf_bytes(mv[:720]).replace(b"EDF+C", b"EDF+D"))
    savemat(folder / "a.mat", {"ecg": mv[:50], "fs": 360}, do_compression=True)
    savemat(folder / "b.mat", {"val": mv[:50]}, format="4")
    savemat(folder / "c.mat", {"ecg": mv[:50], "fs": 360})
    np.save(folder / "a.npy", mv[:50])
    workbook(folder / "a.xlsx", [[value] for value in mv[:50]])
    (folder / "a.csv").write_text("t,ecg\n" + "".join(f"{n / 360},{mv[n]}\n" for n in range(50)))
    savemat(folder / "d.mat", {"s": {"ecg": mv[:50], "leads": ["II"], "name": "Ada Quill"}})
    write_the_newer_formats(folder, mv[:50])
    return sorted(folder.iterdir())


@settings(max_examples=300)
@given(data=st.data())
def test_a_damaged_file_gives_a_record_or_a_refusal(sound_files, data):
    sound = data.draw(st.sampled_from(sound_files))
    content = bytearray(sound.read_bytes())
    places = st.integers(0, len(content) - 1)
    for place, byte in data.draw(st.dictionaries(places, st.integers(0, 255), max_size=4)).items():
        content[place] = byte
    path = sound.with_stem("damaged")
    path.write_bytes(content[: data.draw(st.none() | places)])
    try:
        assert "Quill" not in str(vars(load(path, fs=360, time="none")))
    except EcgError as error:
        assert path.name in str(error) and "Quill" not in str(error)


def test_a_cut_off_file_is_refused_or_gives_only_true_samples(sound_files):
    for sound in sound_files:
        content, whole = sound.read_bytes(), load(sound, fs=360, time="none").lead()
        path = sound.with_stem("cut")
        for share in (0.1, 0.5, 0.8, 0.9, 0.99):
            path.write_bytes(content[: int(share * len(content))])
            try:
                x = load(path, fs=360, time="none").lead()
            except EcgError as error:
                assert path.name in str(error)
            else:
                np.testing.assert_array_equal(x, whole[: len(x)], err_msg=sound.name)


def test_libraries_are_imported_only_when_their_format_is_read(save, mv):
    code = "import ecgteach, sys; ecgteach.load(sys.argv[1], fs=360); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code, save(list(mv))], text=True)
    libraries = {"edfio", "python_calamine", "scipy.io", "bioread", "pydicom", "defusedxml"}
    assert not libraries & set(modules.split())


def test_a_damaged_tag_in_a_mat_file_does_not_end_the_process(tmp_path, save, mv):
    savemat(tmp_path / "a.mat", {"ecg": mv})
    content = (tmp_path / "a.mat").read_bytes().replace(b"ecg\0\x09\0", b"ecg\0\x09\x77")
    with pytest.raises(EcgError, match="damaged"):
        load(save(content, "a.mat"), fs=360)
