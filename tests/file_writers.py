"""Small files in the formats of carts and teaching labs. Each holds `mv` and names a patient."""

import base64
import io
import struct
import zlib

import numpy as np
from pydicom import Dataset, dcmwrite
from pydicom.dataset import FileMetaDataset


def counts_of(mv, per_count_uv=1.0):
    return np.round(np.asarray(mv) * 1000 / per_count_uv).astype("<i2")


def dataset(**elements):
    item = Dataset()
    item.update(elements)
    return item


def dicom_channel(code, meaning="", unit="uV", **elements):
    return dataset(
        ChannelSourceSequence=[dataset(CodeValue=code, CodeMeaning=meaning)],
        ChannelSensitivityUnitsSequence=[dataset(CodeValue=unit)],
        **{"ChannelSensitivity": 1} | elements,
    )


def dicom_group(columns, channels, fs=500, order="<", **elements):
    return dataset(
        NumberOfWaveformChannels=len(channels),
        NumberOfWaveformSamples=len(columns[0]),
        SamplingFrequency=fs,
        ChannelDefinitionSequence=channels,
        WaveformBitsAllocated=16,
        WaveformSampleInterpretation="SS",
        WaveformData=np.column_stack(columns).astype(f"{order}i2").tobytes(),
        **elements,
    )


def dicom_file(groups, syntax="1.2.840.10008.1.2.1"):
    file = dataset(
        SOPClassUID="1.2.840.10008.5.1.4.1.1.9.1.1",
        SOPInstanceUID="1.2.3",
        PatientName="Quill^Ada",
        PatientBirthDate="19990317",
        PatientAge="025Y",
        PatientSex="F",
        WaveformSequence=groups,
    )
    file.file_meta = FileMetaDataset()
    file.file_meta.TransferSyntaxUID = syntax
    content = io.BytesIO()
    dcmwrite(content, file, enforce_file_format=True)
    return content.getvalue()


def dicom_bytes(mv, fs=500, syntax="1.2.840.10008.1.2.1"):
    """A median beat, and then a strip of II, −aVR and a pressure, of which both leads are `mv`."""
    order = ">" if syntax == "1.2.840.10008.1.2.2" else "<"
    scale = {"ChannelSensitivityCorrectionFactor": 0.5, "ChannelBaseline": -100}
    channels = [
        dicom_channel("5.6.3-9-2", "Ableitung", ChannelSensitivity=2, **scale),
        dicom_channel("2:65", "aVR", "mV", ChannelSensitivity=0.001),
        dicom_channel("G-DB22", "Aorta", "mm[Hg]"),
    ]
    counts = counts_of(mv)
    median = dicom_group([counts[:20]] * 3, channels, fs, order, WaveformOriginality="DERIVED")
    rhythm = dicom_group([counts + 100, -counts, counts], channels, fs, order)
    return dicom_file([median, rhythm], syntax)


def aecg_set(leads, head='value="20240301100000.000"'):
    """The samples are stored in 0.5 µV steps, above an origin of −1 mV."""
    clock = f'<code code="TIME_ABSOLUTE"/><value><head {head}/><increment value="2" unit="ms"/>'
    sequences = [clock] + [
        f'<code code="MDC_ECG_LEAD_{lead}"/><value><origin value="-1" unit="mV"/>'
        '<scale value="0.5" unit="uV"/>'
        f"<digits>{' '.join(map(str, counts_of(mv + 1, 0.5)))}</digits>"
        for lead, mv in leads.items()
    ]
    parts = (f"<component><sequence>{one}</value></sequence></component>" for one in sequences)
    return f"<component><sequenceSet>{''.join(parts)}</sequenceSet></component>"


def aecg_text(mv, sets=None):
    return (
        '<AnnotatedECG xmlns="urn:hl7-org:v3"><subjectDemographicPerson><name>Ada Quill</name>'
        '<administrativeGenderCode code="F"/></subjectDemographicPerson><component><series>'
        f'<code code="RHYTHM"/>{sets or aecg_set({"II": mv, "AVRneg": -mv})}<derivation>'
        f"<derivedSeries>{aecg_set({'V1': mv[:20]})}</derivedSeries></derivation>"
        "</series></component></AnnotatedECG>"
    )


def muse_text(mv):
    """Lead II is `mv` and lead I twice that, at 50 × 10¹ Hz."""

    def waveform(kind, x):
        leads = ""
        for lead, content in (("I", counts_of(2 * x, 2.5)), ("II", counts_of(x, 2.5))):
            leads += (
                f"<LeadData><LeadID>{lead}</LeadID><LeadSampleCountTotal>{len(x)}"
                "</LeadSampleCountTotal><LeadAmplitudeUnitsPerBit>2,5</LeadAmplitudeUnitsPerBit>"
                f"<LeadDataCRC32>{zlib.crc32(content)}</LeadDataCRC32>"
                f"<WaveFormData>\n{base64.encodebytes(bytes(content)).decode()}</WaveFormData></LeadData>"
            )
        return (
            f"<Waveform><WaveformType>{kind}</WaveformType><SampleBase>50</SampleBase>"
            f"<SampleExponent>1</SampleExponent>{leads}</Waveform>"
        )

    return (
        '<?xml version="1.0" encoding="ISO-8859-1"?><!DOCTYPE RestingECG SYSTEM "restecg.dtd">'
        "<RestingECG><PatientDemographics><PatientLastName>Quill</PatientLastName>"
        "<PatientAge>25</PatientAge><AgeUnits>YEARS</AgeUnits><Gender>FEMALE</Gender>"
        f"</PatientDemographics>{waveform('Median', mv[:20])}{waveform('Rhythm', mv)}</RestingECG>"
    )


def acq_bytes(mv, compressed, surplus=b""):
    """AcqKnowledge 3.8.1: skin conductance at 1000 Hz, and the ECG at every second tick."""
    ecg = counts_of(mv - 0.25)
    eda = np.arange(2 * len(ecg), dtype="<i2")
    content = bytearray(struct.pack("<hiihhhd", 0, 41, 1944, 2, 0, 0, 1.0).ljust(1944, b"\0"))
    content[1936] = compressed
    for name, unit, x, divider in ((b"EDA", b"microsiemens", eda, 1), (b"ECG", b"mV", ecg, 2)):
        content += struct.pack(
            "<ih40s22x20sidd142xh2x", 254, 0, name, unit, len(x), 0.001, 0.25, divider
        )
    content += struct.pack("<6h", 4, 0, 2, 2, 2, 2)  # no foreign data, and two channels of int16
    if not compressed:
        content += np.column_stack([eda[::2], ecg, eda[1::2]]).tobytes()
    journal = b"Ada Quill".ljust(80)
    content += bytes(8) + b"\x44\x33\x22\x11" + struct.pack("<hi", 0, len(journal)) + journal
    if compressed:
        content += bytes(38)
        for x in (eda, ecg):
            packed = zlib.compress(x.tobytes() + surplus)
            content += struct.pack("<52xii", x.nbytes, len(packed)) + packed
    return bytes(content)
