"""What 12-lead carts save: DICOM, HL7 aECG and GE MUSE XML."""

import numpy as np
import pytest
from file_writers import (
    aecg_set,
    aecg_text,
    counts_of,
    dicom_bytes,
    dicom_channel,
    dicom_file,
    dicom_group,
    muse_text,
)
from pydicom import examples, uid

from ecgteach import EcgError, load
from ecgteach.record import STANDARD_LEADS


def assert_nothing_personal(record):
    assert not any(word in str(vars(record) | {"signal": None}) for word in ("Quill", "1999"))


@pytest.mark.parametrize(
    "syntax",
    [
        uid.ImplicitVRLittleEndian,
        uid.ExplicitVRLittleEndian,
        uid.ExplicitVRBigEndian,
        uid.DeflatedExplicitVRLittleEndian,
    ],
)
def test_dicom_gives_its_rhythm_strip_in_mv(save, mv, syntax):
    record = load(save(dicom_bytes(mv, syntax=syntax), "IM0001"))
    assert (record.fs, record.leads, record.calibrated) == (500, ["II", "aVR"], True)
    assert (record.age, record.sex) == (25, "female")
    np.testing.assert_allclose(record.signal, np.column_stack([mv, mv]), atol=1e-9)
    assert_nothing_personal(record)


def test_a_real_carts_dicom_reads_as_pydicom_reads_it():
    record = load(examples.get_path("waveform"))
    assert (record.fs, record.leads) == (1000, list(STANDARD_LEADS))
    np.testing.assert_allclose(record.signal, examples.waveform.waveform_array(0) / 1000)


def test_dicom_groups_that_follow_one_another_share_a_time_axis(save, mv):
    counts, padding = counts_of(mv), {"WaveformPaddingValue": b"\x00\x80"}
    padded = np.where(np.arange(1800) < 1700, counts[1800:], -32768)
    groups = [
        dicom_group([counts[:1800]] * 2, [dicom_channel("2:1"), dicom_channel("2:2")]),
        dicom_group([padded], [dicom_channel("2:3")], MultiplexGroupTimeOffset=3600, **padding),
        dicom_group([counts], [dicom_channel("2:2")]),
    ]
    record, n = load(save(dicom_file(groups), "a.dcm")), np.arange(3600)
    np.testing.assert_allclose(record.lead("II"), mv)
    np.testing.assert_allclose(record.lead("I"), np.where(n < 1800, mv, np.nan))
    np.testing.assert_allclose(record.lead("V1"), np.where((n >= 1800) & (n < 3500), mv, np.nan))


def test_dicom_without_a_rhythm_strip_is_refused(save, mv):
    median = dicom_group([counts_of(mv)], [dicom_channel("2:2")], MultiplexGroupLabel="MEDIAN")
    for path in (save(dicom_file([median]), "a.dcm"), examples.get_path("ct")):
        with pytest.raises(EcgError, match="no rhythm strip"):
            load(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_aecg_gives_its_rhythm_strip_in_mv(save, mv, encoding):
    record = load(save(aecg_text(mv), "a.xml", encoding))
    assert (record.fs, record.leads, record.sex) == (500, ["II", "aVR"], "female")
    np.testing.assert_allclose(record.signal, np.column_stack([mv, mv]), atol=1e-9)
    assert_nothing_personal(record)


@pytest.mark.parametrize(
    "heads",
    [
        ('value="20240301100059+0100"', 'value="20240301100102.600+0100"'),
        ('value="0" unit="s"', 'value="3600" unit="ms"'),
    ],
)
def test_aecg_sets_that_follow_one_another_share_a_time_axis(save, mv, heads):
    sets = aecg_set({"I": mv[:1800]}, heads[0]) + aecg_set({"V1": mv[1800:]}, heads[1])
    record, is_first = load(save(aecg_text(mv, sets), "a.xml")), np.arange(3600) < 1800
    np.testing.assert_allclose(record.lead("I"), np.where(is_first, mv, np.nan), atol=1e-9)
    np.testing.assert_allclose(record.lead("V1"), np.where(is_first, np.nan, mv), atol=1e-9)


def test_muse_gives_its_rhythm_strip_and_the_limb_leads_that_follow_from_it(save, mv):
    record = load(save(muse_text(mv), "a.xml"))
    assert (record.fs, record.age, record.sex) == (500, 25, "female")
    assert record.leads == list(STANDARD_LEADS[:6]) and "checksum" not in str(record.notes)
    np.testing.assert_allclose(record.signal, np.outer(mv, [2, 1, -1, -1.5, 1.5, 0]), atol=1e-9)
    assert_nothing_personal(record)


def test_muse_tells_of_a_failed_checksum_and_refuses_a_short_lead(save, mv):
    text = muse_text(mv)
    assert (
        "checksum of I fails"
        in load(save(text.replace("<LeadDataCRC32>", "<LeadDataCRC32>1"), "a.xml")).notes[0]
    )
    with pytest.raises(EcgError, match="damaged"):
        load(save(text.replace(">3600<", ">3601<"), "a.xml"))
