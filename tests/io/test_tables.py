"""The rules for any table: how it was saved, its columns, its units and its faults."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ecgteach import EcgError, Record, load


def timed(mv, heading="time (s),ECG (mV)"):
    return [heading, *(f"{n / 360:.3f},{value:.3f}" for n, value in enumerate(mv))]


def said(record):
    return " ".join(record.notes)


@settings(max_examples=200)
@given(
    seed=st.integers(0, 1000),
    leads=st.integers(1, 3),
    fs=st.sampled_from([100, 130, 250, 360, 513.625, 1000]),
    unit=st.sampled_from(["V", "mV", "µV"]),
    time=st.sampled_from([None, "s", "ms"]),
    separator=st.sampled_from([",", ";", "\t", ", ", "|", "   "]),
    decimal=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r", "\r\r\n"]),
    title=st.sampled_from([[], ["Exercise 3, group 12", ""], ["Subject: 12", "Date: 01/02/2024"]]),
    habits=st.sets(
        st.sampled_from(["quotes", "trailing", "upper", "spacing", "open end", "index"])
    ),
)
def test_any_table_in_any_dialect_reads_back_the_same(
    tmp_path_factory, mv, seed, leads, fs, unit, time, separator, decimal, encoding, line_end,
    title, habits,
):  # fmt: skip
    signal = np.column_stack([mv[seed + 100 * lead :][:700] for lead in range(leads)])
    scale, digits = {"V": (0.001, 6), "mV": (1, 3), "µV": (1000, 1)}[unit]
    columns = {
        f"{name} ({unit})": [f"{value * scale:.{digits}f}" for value in lead]
        for name, lead in zip(["I", "II", "aVF"], signal.T, strict=False)
    }
    if time:
        ticks = np.arange(700) / fs * {"s": 1, "ms": 1000}[time]
        columns = {f"Time ({time})": [f"{tick:.4f}" for tick in ticks], **columns}
    if "index" in habits:
        columns = {"sample": [str(n) for n in range(700)], **columns}
    rows = [[c.replace(".", decimal) for c in row] for row in zip(*columns.values(), strict=True)]
    rows.insert(0, [n.upper() if "upper" in habits and "µ" not in n else n for n in columns])
    if "quotes" in habits or (decimal in separator and len(columns) > 1):
        rows = [[f'"{cell}"' for cell in row] for row in rows]
    lines = [separator.join(row) + separator * ("trailing" in habits) for row in rows]
    if "spacing" in habits:
        lines[300:300] = ["", separator * (len(columns) - 1)]
    text = line_end.join(title + lines) + line_end * ("open end" not in habits)
    path = tmp_path_factory.getbasetemp() / "dialect.txt"
    path.write_bytes(text.encode(encoding))

    record = load(path, fs=None if time else fs)
    assert record.calibrated and record.leads == ["I", "II", "aVF"][:leads]
    assert record.fs == pytest.approx(fs, rel=1e-4)
    np.testing.assert_allclose(record.signal, signal, atol=1e-9)


@pytest.mark.parametrize(
    ("encoding", "unit"), [("cp932", "μV"), ("gbk", "μV"), ("cp1251", "мкВ"), ("utf-32", "µV")]
)
def test_the_unit_survives_other_encodings(save, mv, encoding, unit):
    path = save([f"ECG ({unit})", *np.round(mv * 1000)], encoding=encoding)
    np.testing.assert_allclose(load(path, fs=360).lead(), mv)


@pytest.mark.parametrize("top", [[], ["ECG"], ["Recording of 3 May, second try", ""]])
@pytest.mark.parametrize("form", ["{:.3f}", "{:g}", "{:.1f}", "{:.3e}"])
@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1000.37, 0), (0.3, 1.6), (123.4, 512)])
def test_one_value_a_line_with_decimal_commas_is_one_lead(save, mv, top, form, scale, offset):
    texts = [form.format(value) for value in mv * scale + offset]
    record = load(save(top + [text.replace(".", ",") for text in texts]), fs=360)
    np.testing.assert_allclose(record.signal, np.array(texts, float)[:, None])


def test_two_whole_numbers_a_line_are_two_leads(save, mv):
    counts = np.round(np.column_stack([mv, -mv]) * 200 + 1024).astype(int)
    np.testing.assert_array_equal(
        load(save([f"{a},{b}" for a, b in counts]), fs=360).signal, counts
    )


@pytest.mark.parametrize("cut", range(1, 12))
def test_a_cut_off_last_line_is_left_out(save, mv, cut):
    record = load(save("\n".join(timed(mv))[:-cut]))
    np.testing.assert_allclose(record.lead(), mv[:-1])
    assert "cut off" in said(record)


def test_a_cut_off_count_is_left_out_and_a_whole_one_kept(save, mv):
    counts = np.round(mv * 200 + 512).astype(int)
    text = "\n".join(map(str, counts))
    np.testing.assert_array_equal(load(save(text), fs=360).lead(), counts)
    np.testing.assert_array_equal(load(save(text[:-1]), fs=360).lead(), counts[:-1])


def test_a_cut_off_value_on_one_long_line_is_left_out(save, mv):
    microvolts = np.round(mv * 1000).astype(int)
    record = load(save(" ".join(map(str, microvolts))[:-1]), fs=360)
    np.testing.assert_array_equal(record.lead(), microvolts[:-1])


def test_a_title_with_a_comma_is_not_the_heading(save, mv):
    record = load(save(["ECG at rest, lead II", *timed(mv, "time,value (mV)")]))
    assert (record.fs, record.leads, record.calibrated) == (360, ["ECG"], True)


@pytest.mark.parametrize("mark", ["!", "NaN", '""', "n/a", "#DIV/0!", "inf", "Leads off!", ""])
def test_missing_samples_stay_a_gap(save, mv, mark):
    lines = [mark if 720 <= n < 1080 else value for n, value in enumerate(mv)]
    record = load(save(lines), fs=360)
    np.testing.assert_allclose(record.lead(), np.where(np.arange(3600) // 360 == 2, np.nan, mv))
    assert "360 samples are missing (NaN) in ECG: a gap from 2.000 s to 3.000 s" in said(record)


def test_a_log_may_open_with_its_leads_off(save, mv):
    record = load(save(["!"] * 500 + list(mv)), fs=360)
    np.testing.assert_allclose(record.lead(), [np.nan] * 500 + list(mv))


@pytest.mark.parametrize("row", ["0.278,", "0.278,oops", "0.278,-0.3-0.4", "0.278,-0.30.281,-0.4"])
def test_one_spoilt_row_is_one_missing_sample(save, mv, row):
    lines = timed(mv)
    lines[101] = row
    record = load(save(lines))
    np.testing.assert_allclose(record.lead(), np.where(np.arange(3600) == 100, np.nan, mv))
    assert row.endswith(",") or "line 102" in said(record)


@pytest.mark.parametrize("footer", ["Total,12.5", ",12.5", "End of data", "```"])
def test_a_footer_is_not_a_sample(save, mv, footer):
    np.testing.assert_allclose(load(save([*timed(mv), footer])).lead(), mv)


@pytest.mark.parametrize(
    ("form", "reason"),
    [
        (lambda v: f"({-v})" if v < 0 else v, "not plain numbers, the first at line 2"),
        (lambda v: f'"{round(v * 200 + 1024):,}"', "thousands separators"),
        (lambda v: f'"{v}' if v == -0.12 else v, "line 10 on.*quotation mark|not plain numbers"),
    ],
)
def test_numbers_that_could_be_misread_are_refused_by_line(save, mv, form, reason):
    with pytest.raises(EcgError, match=reason):
        load(save(["n,ecg", *(f"{n},{form(v)}" for n, v in enumerate(mv))]), fs=360)


def test_decimal_commas_between_commas_are_refused(save, mv):
    with pytest.raises(EcgError, match="cut in two"):
        load(save([line.replace(".", ",") for line in timed(mv)]))


@pytest.mark.parametrize("heading", [[], ["a,b,c,d,e"]])
def test_a_counter_a_time_and_a_heart_rate_are_never_the_ecg(save, mv, heading):
    others = [f"{n % 256},{n / 360},{70 + n // 290 % 9},{n // 2000}" for n in range(3600)]
    record = load(save(heading + [f"{row},{v}" for row, v in zip(others, mv, strict=True)]))
    np.testing.assert_allclose(record.signal, mv[:, None])
    assert "column 1 (a counter); column 2 (a time)" in said(record)
    with pytest.raises(EcgError, match="no column that could be an ECG"):
        load(save(others))


@pytest.mark.parametrize(
    "heading",
    ["HR", "heartRate", "rr_ms", "ECG rate (bpm)", "PPG", "EMG (mV)", "Arterial", "II (mmHg)"],
)
def test_other_quantities_are_refused_by_name(save, mv, heading):
    with pytest.raises(EcgError, match="no column that could be an ECG"):
        load(save(timed(mv, f"time,{heading}")))


def test_among_unnamed_signals_the_one_with_heartbeats_comes_first(save, mv):
    record = load(save([f"{np.sin(n / 99):.4f},{v}" for n, v in enumerate(mv)]), fs=360)
    np.testing.assert_allclose(record.lead(), mv)
    assert record.leads == ["ECG 2", "ECG 1"] and "Column 2 was put first" in said(record)


def test_a_lead_that_is_mostly_blank_is_not_the_default(save, mv):
    rows = [f"{v},{'' if n < 2500 else -v},{4 + v}" for n, v in enumerate(mv)]
    record = load(save(["Potential 1,EKG,Potential 2", "mV,mV,V", *rows]), fs=360)
    assert record.leads == ["EKG", "Potential 1"]
    np.testing.assert_allclose(record.lead(), mv)


def test_a_flat_line_is_still_a_recording(save):
    assert load(save([512] * 1000), fs=250).lead().tolist() == [512] * 1000


def test_units_fill_in_but_never_overrule(save, mv):
    path = save(timed(mv * 1000, "time,ecg"))
    assert not load(path).calibrated and "pass units" in said(load(path))
    np.testing.assert_allclose(load(path, units="uV").lead(), mv)
    assert "do not trust the amplitudes" in said(load(path, units="mV"))
    with pytest.raises(EcgError, match="calibrated in mV"):
        load(save(timed(mv)), units="V")


@pytest.mark.parametrize("heading", ["ECG (?V)", "Lead V", "ECG (counts/mV)", "ECG 5V", "voltage"])
def test_what_only_looks_like_a_unit_is_not_one(save, mv, heading):
    assert not load(save(timed(mv, f"time,{heading}"))).calibrated


@pytest.mark.parametrize(
    "heading",
    [
        *("ECG (mV x 10)", "ECG (mV×10)", "ECG [mV*100]", "ECG (mV/10)", "ECG (0.1 mV)"),
        *("ECG x1000 (V)", "ECG (mV) x 2", "ecg_mV_x10", "ECG (10^-3 V)", "ECG (uV/LSB)"),
        *("ECG (100x mV)", "ECG (gain 1100) [V]", "ECG\ns,mV x 10", "ECG x10\ns,mV"),
    ],
)
def test_a_unit_with_a_factor_leaves_the_values_raw(save, mv, heading):
    record = load(save(["Unit: mV", *timed(mv[:400], f"time,{heading}")]))
    assert not record.calibrated and "with a factor" in said(record)
    np.testing.assert_allclose(record.lead(), mv[:400])


@pytest.mark.parametrize(
    "name", ["-aVR", "−aVR", "ECG -aVR", "aVR (inverted)", "neg_aVR", "aVRneg"]
)
def test_a_lead_that_is_stored_upside_down_is_turned_over(save, mv, name):
    record = load(save(timed(-mv[:400], f"time,{name} (mV)")))
    assert record.leads == ["aVR"] and "turned over" in said(record)
    np.testing.assert_allclose(record.lead(), mv[:400])


def test_the_sign_of_a_lead_that_the_preamble_names(save, mv):
    path = save(["Lead,-aVR", "Unit,mV", "", *-mv[:400]])
    np.testing.assert_allclose(load(path, fs=360).lead("aVR"), mv[:400])


@pytest.mark.parametrize("name", ["ECG-aVR", "ECG - aVR", "Lead-aVR"])
def test_a_dash_between_words_is_no_sign(save, mv, name):
    np.testing.assert_allclose(load(save(timed(mv[:400], f"time,{name}"))).lead("aVR"), mv[:400])


@pytest.mark.parametrize(
    ("headings", "leads"),
    [
        ("lead1,lead2,lead3,aVR", "I,II,III,aVR"),
        ("Lead 1 (mV),Lead_2 (mV)", "I,II"),
        ("D1,D2,D3", "I,II,III"),
        ("C1,C2,C3,C4,C5,C6", "V1,V2,V3,V4,V5,V6"),
        ("II,C2,C5", "II,V2,V5"),
        ("I,II,V4R,II", "I,II,V4R,II 4"),
        ("lead0,lead1,lead2", "lead0,lead1,lead2"),
        ("lead1,lead2,lead3,lead4", "lead1,lead2,lead3,lead4"),
        ("c1,c2", "ECG 1,ECG 2"),
    ],
)
def test_numbered_leads_get_their_names_unless_the_numbers_only_count(save, mv, headings, leads):
    rows = [",".join([str(value)] * len(leads.split(","))) for value in mv[:720]]
    assert load(save([headings, *rows]), fs=360).leads == leads.split(",")


@pytest.mark.parametrize("bits", [12, 16, 24, 32])
def test_signed_counts_that_were_printed_as_unsigned_are_unwrapped(save, mv, bits):
    microvolts = np.round(mv * 1000).astype(np.int64)
    record = load(save(list(microvolts % 2**bits)), fs=360, units="uV")
    np.testing.assert_allclose(record.lead(), mv)
    assert f"signed {bits}-bit counts" in said(record)


def test_counts_that_hit_both_rails_are_not_unwrapped(save, mv):
    counts = np.round(mv * 400 + 512).astype(int)
    counts[1000:1300] = np.tile([0, 1023, 1021], 100)
    np.testing.assert_array_equal(load(save(list(counts)), fs=360).lead(), counts)


def test_spaces_that_were_typed_for_a_tab(save, mv):
    lines = [line.replace(",", "\t") for line in timed(mv)]
    lines[1] = lines[1].replace("\t", "   ")
    np.testing.assert_allclose(load(save(lines)).lead(), mv)


@pytest.mark.parametrize(
    "top",
    [
        "Name,Ada Quill",
        "Ada Quill,Ada Quill",
        "Ada_Quill_time,ECG Ada Quill 1999",
        "Born,17.03.1999",
        "time,ECG (Ada Quill)",
        "time,Ada Quill HR",
    ],
)
@pytest.mark.parametrize("fs", [None, 100])
def test_nothing_personal_reaches_a_record_or_a_refusal(save, mv, top, fs):
    try:
        told = str(vars(load(save(timed(mv, top)), fs=fs)) | {"signal": None})
    except EcgError as error:
        told = f"{error} {error.__cause__}"
    assert not any(personal in told for personal in ("Ada", "Quill", "1999"))


PIECES = [
    *"0123456789" * 2,
    *',,;\t\n\n\n\r.-" :e![]',
    "time",
    "ECG",
    "mV",
    "fs=",
    "Hz",
    "nan",
    "µ",
]


@settings(max_examples=300)
@given(
    content=st.binary(max_size=400)
    | st.lists(st.sampled_from(PIECES), max_size=200).map(lambda text: "".join(text).encode()),
    start=st.sampled_from([b"", b"", b"\x93NUMPY", b"PK\x03\x04", b"0       ", b"\xff\xfe"]),
    suffix=st.sampled_from([".csv", ".mat", ".edf", ".npy", ".xlsx", ".dat", ".hea", ".info"]),
    fs=st.sampled_from([None, 250]),
)
def test_arbitrary_bytes_give_a_record_or_a_refusal(tmp_path_factory, content, start, suffix, fs):
    path = tmp_path_factory.getbasetemp() / f"arbitrary-{suffix[1:]}{suffix}"
    path.write_bytes(start + content)
    try:
        assert isinstance(load(path, fs=fs), Record)
    except EcgError as error:
        assert path.stem in str(error) and "\n" not in str(error)


def test_leads_that_take_turns_are_refused(save, mv):
    rows = [f"{n / 360},{lead},{v}" for n, v in enumerate(mv) for lead in ("I", "II")]
    with pytest.raises(EcgError, match="take turns"):
        load(save(["time,lead,value", *rows]))


def test_rows_that_may_not_belong_are_pointed_out(save, mv):
    assert "first value lies far outside" in said(load(save([3600, *mv]), fs=360))
    rows = [f"{n // 1800},{v}" for n, v in enumerate(mv)]
    assert "changes at line 1802" in said(load(save(["subject_id,ecg", *rows]), fs=360))


def test_a_smoothed_heart_rate_with_no_name_is_not_the_ecg(save):
    with pytest.raises(EcgError, match="like a heart rate"):
        load(save([f"{n / 360},{72 + 3 * np.sin(n / 500):.4f}" for n in range(7200)]))


@pytest.mark.parametrize("marks", [".,", ",."])
def test_thousands_marks_beside_decimal_marks(save, mv, marks):
    texts = [f"{v * 1100.1:,.3f}".translate(str.maketrans(".,", marks)) for v in mv]
    np.testing.assert_allclose(load(save(texts), fs=360).lead(), mv * 1100.1, atol=1e-3)
