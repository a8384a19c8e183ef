"""Where the marks of drawn beats fall, and which waves get none."""

from dataclasses import replace

import numpy as np
import pytest

from beatmark.marking.waves import place_marks
from beatmark.model.beats import Mark
from beatmark.model.recording import Lead
from beatmark.model.settings import Settings
from beatmark.simulate.ecg import LEAD_SHAPES, P_S, PR_S, T_FALL_S
from tests.marking.waves.simulated import LEADS, bumps, draw

DELINEATIONS = ("template", "wavelet")


def without(monkeypatch, wave, leads=LEADS):
    for lead in leads:
        monkeypatch.setitem(LEAD_SHAPES, lead, replace(LEAD_SHAPES[lead], **{wave: 0.0}))


@pytest.mark.parametrize("delineation", DELINEATIONS)
@pytest.mark.parametrize("fs_hz", [100, 128, 250, 360, 499.7, 2048])
def test_marks_fall_on_the_drawn_waves_at_any_rate(fs_hz, delineation):
    drawn = draw(20, fs_hz=fs_hz)
    since_onset_s = drawn.marked(delineation).marks_s - drawn.onsets_s[:, None, None]
    drawn_s = {
        Mark.P_ON: -PR_S,
        Mark.P_PEAK: P_S / 2 - PR_S,
        Mark.P_END: P_S - PR_S,
        Mark.QRS_ON: 0.0,
        Mark.QRS_END: 0.092,
        Mark.T_PEAK: 0.39 - T_FALL_S,
        Mark.T_END: 0.39,
    }
    assert np.isfinite(since_onset_s).all()
    for mark, time_s in drawn_s.items():
        assert np.median(since_onset_s[:, 0, mark]) == pytest.approx(time_s, abs=0.015), mark


@pytest.mark.parametrize(("rate", "qt_s"), [(25, 0.56), (40, 0.7), (120, 0.3), (150, 0.28)])
def test_qt_is_found_at_slow_and_fast_heart_rates(rate, qt_s):
    drawn = draw(30, 60 / rate, qt_s, rr_spread=0.01)
    assert np.abs(drawn.qt_errors_ms(drawn.marked())).max() < 15


def test_a_heart_at_250_a_minute_keeps_its_complexes_and_short_qt(monkeypatch):
    without(monkeypatch, "p")
    monkeypatch.setattr("beatmark.simulate.ecg.T_RISE_S", 0.05)
    monkeypatch.setattr("beatmark.simulate.ecg.T_FALL_S", 0.05)
    drawn = draw(60, 0.24, 0.2, rr_spread=0.005)
    beats = drawn.marked()
    assert beats.marks_s[:, 0, Mark.QRS_ON] == pytest.approx(drawn.onsets_s, abs=0.01)
    assert np.abs(drawn.qt_errors_ms(beats)).max() < 20


def test_units_offset_and_polarity_change_nothing():
    drawn = draw()
    counts = replace(drawn, signals=2e6 - drawn.signals * np.array([[3e3], [1e5], [40.0]]))
    volts = replace(drawn, signals=drawn.signals * 1e-6)
    assert counts.marked().marks_s == pytest.approx(drawn.marked().marks_s, abs=1e-4)
    assert volts.marked().marks_s == pytest.approx(drawn.marked().marks_s, abs=1e-4)


@pytest.mark.parametrize(
    "delays_s", [{}, {"V2": 0.02}, {"I": 0.06}, {"aVF": 0.04, "V2": 0.015}, {"I": 0.06, "V2": 0.06}]
)
def test_each_lead_keeps_its_own_t_end(delays_s):
    drawn = draw(t_delays_s=delays_s)
    beats = drawn.marked()
    left_ms = [
        beats.qt_ms(number).mean() - 1000 * delays_s.get(lead, 0)
        for number, lead in enumerate(LEADS, start=1)
    ]
    assert np.ptp(left_ms) < 5


@pytest.mark.parametrize("dispersion_s", [0.0, 0.03, 0.06])
def test_dispersion_of_twelve_t_waves_of_any_size_and_sign(monkeypatch, dispersion_s):
    without(monkeypatch, "t")
    drawn = draw(20, leads=LEADS * 4, noise=0.5)
    rng = np.random.default_rng(1)
    for row, delay_s in zip(drawn.signals, np.linspace(0, dispersion_s, 12), strict=True):
        row += rng.choice([-1, 1]) * rng.uniform(0.15, 0.6) * bumps(drawn, 0.25 + delay_s, 0.045)
    beats = replace(drawn, leads=tuple("ABCDEFGHIJKL")).marked()
    means_ms = [np.nanmean(beats.qt_ms(lead)) for lead in range(1, 13)]
    assert np.ptp(means_ms) == pytest.approx(1000 * dispersion_s, abs=5)


def test_a_derived_lead_gets_marks_and_adds_nothing():
    drawn = draw(leads=("I", "II"))
    recording = drawn.recording
    derived = Lead("aVF", ((0, -0.5), (1, 1.0)), in_mv=True)
    three = replace(recording, leads=(*recording.leads, derived))
    beats = place_marks(three, replace(drawn, leads=three.lead_names).beats(), Settings())
    assert beats.marks_s[:, :3] == pytest.approx(drawn.marked().marks_s, abs=1e-5)
    assert beats.qt_ms(3).mean() == pytest.approx(390, abs=8)


@pytest.mark.parametrize("delineation", DELINEATIONS)
def test_a_flat_t_wave_gets_no_end(monkeypatch, delineation):
    without(monkeypatch, "t", ["aVF"])
    beats = draw(noise=0.3).marked(delineation)
    assert np.isnan(beats.qt_ms(2)).all()
    assert np.isfinite(beats.marks_s[:, 2, Mark.QRS_ON]).all()
    assert np.isfinite(beats.qt_ms()).all()


def test_a_lead_of_pure_noise_gets_no_marks():
    drawn = draw()
    drawn.signals[1] = np.random.default_rng(6).normal(0, 0.05, drawn.signals.shape[1])
    assert np.isnan(drawn.marked().marks_s[:, 2]).all()


def test_the_r_peak_is_the_largest_deflection_of_each_lead():
    drawn = draw()
    peaks_s = drawn.marked().marks_s[:, 1:, Mark.R_PEAK] - drawn.onsets_s[:, None]
    assert peaks_s.mean(axis=0) == pytest.approx([0.042, 0.042, 0.066], abs=0.002)


def test_a_u_wave_is_not_part_of_qt():
    drawn = draw()
    plain_ms = drawn.marked().qt_ms().mean()
    drawn.signals[:] += np.array([[0.05], [0.05], [0.15]]) * bumps(drawn, 0.45, 0.035)
    assert drawn.marked().qt_ms().mean() == pytest.approx(plain_ms, abs=10)


@pytest.mark.parametrize("delineation", DELINEATIONS)
def test_atrial_fibrillation_has_no_p_waves(monkeypatch, delineation):
    without(monkeypatch, "p")
    drawn = draw(100, 0.8, 0.36, rr_spread=0.15)
    cycles = np.cumsum(np.random.default_rng(2).normal(6.5, 20, drawn.signals.shape[1])) / 500
    drawn.signals[:] += np.array([[0.02], [0.06], [0.05]]) * np.sin(2 * np.pi * cycles)
    beats = drawn.marked(delineation)
    assert np.isfinite(beats.marks_s[..., Mark.P_PEAK]).mean() < 0.05
    assert np.isfinite(beats.qt_ms()).mean() > 0.9


def test_a_beat_without_the_usual_p_wave_gets_none(monkeypatch):
    without(monkeypatch, "p")
    drawn = draw()
    has_p = np.arange(40) % 8 != 3
    drawn.signals[:] += 0.12 * bumps(drawn, -0.15, 0.022, has_p)
    assert (np.isfinite(drawn.marked().marks_s[:, 0, Mark.P_PEAK]) == has_p).all()


@pytest.mark.parametrize("rows", [[10], [5, 12, 19, 26]])
def test_a_ventricular_beat_has_its_own_wide_complex_and_no_p(rows):
    beats = draw(labels=dict.fromkeys(rows, "V")).marked()
    assert np.isnan(beats.marks_s[rows, :, : Mark.QRS_ON]).all()
    assert (beats.interval_ms(Mark.QRS_ON, Mark.QRS_END)[rows] > 130).all()
    assert np.isfinite(beats.qt_ms()).all()


def test_a_paced_beat_has_no_p():
    has_p = np.isfinite(draw(labels={10: "Q"}).marked().marks_s[:, 0, Mark.P_PEAK])
    assert np.flatnonzero(~has_p).tolist() == [10]


def test_an_atrial_beat_gets_its_own_p_wave_and_the_usual_qt():
    drawn = draw(labels={10: "S"})
    beats = drawn.marked()
    p_peak_s = drawn.onsets_s[10] - PR_S + 0.03 + P_S / 2
    assert beats.marks_s[10, 0, Mark.P_PEAK] == pytest.approx(p_peak_s, abs=0.015)
    assert beats.qt_ms()[10] == pytest.approx(np.median(beats.qt_ms()), abs=2)
