"""One set-aside subject must keep the QT precision that all are held to."""

import numpy as np
import pytest

from tests.validation import qt

SUBJECT = "s0287lre"


@pytest.mark.parametrize(("leads", "snr_db", "limit_ms"), [(3, 15, 1.5), (3, 10, 2.5), (1, 15, 3)])
def test_qt_error_under_noise_is_small_and_as_stated(leads, snr_db, limit_ms):
    trials = qt.noise_trials(SUBJECT, leads, snr_db)
    assert np.mean([trial.error_sd_ms for trial in trials]) <= limit_ms
    assert np.mean([trial.kept for trial in trials]) >= 0.95
    ratios = [trial.claimed_sd_ms / trial.error_sd_ms for trial in trials]
    assert np.median(ratios) == pytest.approx(1, abs=0.3)


@pytest.mark.parametrize("warp", ["stretch", "shift"])
@pytest.mark.parametrize("course", qt.QT_COURSES)
def test_real_change_is_not_damped(course, warp):
    assert qt.following_trial(SUBJECT, course, warp).slope == pytest.approx(1, abs=0.05)


def test_a_constant_qt_stays_constant_through_breathing():
    assert qt.constant_trial(SUBJECT, "RR, amplitude and axis").error_sd_ms < 1


def test_a_healthy_subject_at_rest_varies_little():
    sdqt_ms, noise_ms, kept = qt.resting_sdqt_ms(SUBJECT)
    assert noise_ms < sdqt_ms <= 4
    assert kept >= 0.95
