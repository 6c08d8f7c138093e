"""What the labs of lessons 01 and 10 claim."""

import numpy as np
import pytest

import ecgteach
from ecgteach import labs, simulate
from ecgteach.labs import lesson01_activation


def number(text):
    return float(text.split()[0].rstrip("%"))


def test_the_sweep_keeps_time_with_the_waves():
    lab = labs.activation()
    shares = {}
    for time_ms in (50, 130, 200, 300, 450, 600):
        lab.set(time_ms=time_ms)
        shares[time_ms] = [number(lab.numbers[f"{m} depolarised"]) for m in ("Atria", "Ventricles")]
    assert shares[130] == [100, 0] and shares[300] == [0, 100] and shares[600] == [0, 0]
    assert shares[200][0] > 50  # at the top of R the atria have only begun to recover
    assert all(20 < share < 80 for share in (shares[50][0], shares[200][1], shares[450][1]))


def test_the_septum_depolarises_first_and_the_outside_of_the_wall_recovers_first():
    muscle = lesson01_activation._ventricles()
    septum, inner, outer = (
        np.argmin(np.hypot(*(lesson01_activation._POINTS - place).T))
        for place in ((60, 30), (85, 40), (90, 40))
    )
    assert np.all(np.diff(muscle.depolarises_ms[[septum, inner, outer]]) > 0)
    assert muscle.recovers_ms[outer] < muscle.recovers_ms[inner]


def test_the_vector_projects_to_the_recorded_lead_and_turns_with_the_heart():
    made = simulate.twelve_leads(10, 500, variability=0, axis_deg=30)
    lab = labs.heart_vector(made)
    for lead in ("III", "aVR", "aVF"):
        lab.set(limb_lead=lead)
        recorded_mv = made.lead(lead)[made.beats[2]]
        assert number(lab.numbers[f"Lead {lead}"]) == pytest.approx(recorded_mv, abs=0.03)
    lab.set(turn_deg=50)
    assert float(lab.numbers["Mean QRS vector"][3:-1]) == pytest.approx(80, abs=4)
    assert "needs leads I and II" in labs.heart_vector(ecgteach.sample("mitdb-100")).message


def test_an_anti_aliasing_filter_evens_the_r_peaks_out_but_does_not_restore_them():
    lab = labs.sampling(rate_hz=50)
    raw = [number(lab.numbers[key]) for key in ("At worst", "At best")]
    lab.set(anti_alias=True)
    filtered = [number(lab.numbers[key]) for key in ("At worst", "At best")]
    assert np.ptp(filtered) < np.ptp(raw) / 2 and filtered[1] < 80 < raw[1]


def test_the_rates_on_offer_follow_the_recording():
    lab = labs.sampling(ecgteach.sample("cpsc-A0002"), rate_hz=500)
    lab.set(recording="mitdb-100")
    assert lab.values["rate_hz"] == 360 and lab.numbers["At worst"] == "100%"


def test_the_high_pass_lab_offers_limb_leads_that_were_not_stored():
    made = simulate.twelve_leads(10, 250)
    two_leads = ecgteach.Record(made.signal[:, :2], 250, ["I", "II"])
    derived, stored = (labs.high_pass_and_st(r, lead="aVR").numbers for r in (two_leads, made))
    assert number(derived["Moved by"]) == pytest.approx(number(stored["Moved by"]), abs=0.01)
    assert number(derived["Moved by"]) > 0.02
    lab = labs.high_pass_and_st(two_leads, lead="aVR")
    lab.set(lead="III")
    lab.reset()
    assert lab.numbers == derived


def test_the_lab_of_leads_opens_on_a_recording_that_has_no_avr():
    assert labs.leads(recording="mitdb-100").values["lead"] == "MLII"
