"""The quirks of the real databases."""

import numpy as np
import pytest

from ecgteach import physionet, physionet_annotations
from ecgteach.io.physionet import fetch_record
from ecgteach.io.wfdb_checksums import is_header, is_signal_of

pytestmark = pytest.mark.usefixtures("real_physionet")


def test_only_beats_are_counted():
    assert len(physionet("mitdb/100").beats) == 2273


def test_the_noise_records_are_not_calibrated():
    assert not physionet("nstdb/em").calibrated


@pytest.mark.parametrize("name", ["ludb/7", "ptb-xl/197", "ptbdb/s0031lre", "cpsc/A0034"])
def test_short_names_give_twelve_leads_that_obey_einthovens_law(name):
    record = physionet(name)
    assert record.leads[:4] == ["I", "II", "III", "aVR"]
    assert np.std(record.lead("III") - record.lead("II") + record.lead("I")) < 0.005
    assert 0.5 < np.ptp(record.excerpt(0, 10).lead("V2")) < 6


def test_the_drivers_ecg_is_taken_out_of_its_frames():
    record = physionet("drivedb/drive05")
    assert (record.fs, record.leads) == (496, ["ECG"])


def test_invalid_samples_are_nan():
    assert 0 < np.isnan(physionet("cudb/cu02").signal).mean() < 0.05


def test_missing_beats_and_repeated_lead_names():
    assert physionet("qtdb/sel30").beats is None
    assert physionet("stdb/300").leads == ["ECG 1", "ECG 2"]


@pytest.mark.parametrize("name", ["ptb-xl/197", "ptb-xl/3_lr", "cpsc/A0034"])
def test_the_large_databases_records_pass_their_own_headers_check(name):
    header = fetch_record(name)
    assert is_header(header)
    assert is_signal_of(header, header.with_suffix(".mat" if "cpsc" in name else ".dat"))


def test_the_rhythms_of_the_fibrillation_and_arrhythmia_databases():
    marks = physionet_annotations("afdb/04015")
    assert (len(marks.beats), (marks.rhythms.rhythm == "AFIB").sum()) == (44005, 7)
    assert set(physionet_annotations("mitdb/202").beat_rhythms) == {"N", "AFIB", "AFL"}
