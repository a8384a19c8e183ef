"""The beat-to-beat QT follows the truth, and nothing else."""

import numpy as np
import pytest

from beatmark.model.beats import Stretch
from tests.marking.waves.simulated import draw

BEATS = 400
COURSES_S = {
    "random": np.random.default_rng(3).normal(0, 0.005, BEATS),
    "alternating": 0.002 * (-1.0) ** np.arange(BEATS),
    "ramp": np.interp(np.arange(BEATS), [150, 230], [0.03, -0.03]),
    "jump": np.where(np.arange(BEATS) < 170, 0.02, -0.02),
}


def largest_step_ms(errors_ms):
    """Return the range of the errors' means over stretches of 20 beats."""
    return np.ptp(np.nanmean(errors_ms.reshape(-1, 20), axis=1))


@pytest.mark.parametrize("course", COURSES_S)
def test_qt_follows_the_truth_undamped(course):
    drawn = draw(BEATS, qt_s=0.39 + COURSES_S[course], fs_hz=250.0)
    beats = drawn.marked()
    for lead in range(4):
        slope = np.polyfit(1000 * drawn.truth.qt_s, beats.qt_ms(lead), 1)[0]
        assert slope == pytest.approx(1, abs=0.05)
    assert drawn.qt_errors_ms(beats).std() < 0.8


@pytest.mark.parametrize("rr_s", [0.9, 0.6, 0.52])
def test_a_constant_qt_does_not_follow_rr_even_with_the_next_p_at_its_end(rr_s):
    drawn = draw(200, rr_s, 0.35, rr_spread=0.04)
    qt_ms, next_rr_ms = drawn.marked().qt_ms()[:-1], 1000 * np.diff(drawn.truth.time_s)
    kept = np.isfinite(qt_ms)
    assert kept.mean() > 0.95
    assert qt_ms[kept].std() < 0.8
    assert abs(np.polyfit(next_rr_ms[kept], qt_ms[kept], 1)[0]) < 0.02


def test_a_lead_that_drops_out_leaves_no_step():
    drawn = draw(BEATS, t_delays_s={"V2": 0.04})
    lost = Stretch(drawn.truth.time_s[170], drawn.recording.duration_s, "lead off", "V2")
    errors_ms = drawn.qt_errors_ms(drawn.marked(unusable=(lost,)))
    assert np.isfinite(errors_ms).all()
    assert largest_step_ms(errors_ms) < 1


def test_an_over_split_shape_and_beats_of_no_shape_leave_no_step():
    drawn = draw(BEATS)
    drawn.signals[2, drawn.signals.shape[1] // 2 :] *= 0.6
    shape = np.where(np.arange(BEATS) % 50 == 7, -1, np.arange(BEATS) // 150)
    errors_ms = drawn.qt_errors_ms(drawn.marked(shape=shape))
    assert np.isfinite(errors_ms).all()
    assert largest_step_ms(errors_ms) < 0.6
    assert np.ptp(errors_ms) < 3


def test_the_series_hardly_depends_on_where_templates_are_renewed(monkeypatch):
    drawn = draw(BEATS, qt_s=0.39 + COURSES_S["random"])
    usual_ms = drawn.marked().qt_ms()
    monkeypatch.setattr("beatmark.marking.waves.placing.RUN_BEATS", 70)
    assert np.std(drawn.marked().qt_ms() - usual_ms) < 0.2


def test_an_artefact_on_a_t_wave_costs_that_qt_rather_than_spoiling_it():
    drawn = draw(100)
    start = round((drawn.truth.time_s[50] + 0.2) * drawn.fs_hz)
    drawn.signals[:, start : start + 120] += (
        np.random.default_rng(4).normal(0, 0.1, (3, 120)).cumsum(1)
    )
    errors_ms = drawn.qt_errors_ms(drawn.marked())
    assert np.flatnonzero(np.isnan(errors_ms)).tolist() == [50]
    assert np.nanstd(errors_ms) < 0.5


@pytest.mark.parametrize("noise", [2, 6])
def test_the_stated_error_is_the_real_one(noise):
    drawn = draw(BEATS, qt_s=0.39 + COURSES_S["random"], noise=noise)
    beats = drawn.marked()
    for lead in range(4):
        stated_ms = np.sqrt(np.nanmean(beats.qt_error_ms[:, lead] ** 2))
        assert stated_ms == pytest.approx(np.nanstd(drawn.qt_errors_ms(beats, lead)), rel=0.3)
