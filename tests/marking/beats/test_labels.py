import numpy as np
import pytest

from tests.marking.beats.known import FS_HZ, LEADS, assert_beats, bumps, ecg, found, sinus_times_s


def with_ectopics(pattern):
    """Return times for the labels: S resets the sinus node, and V is followed by a full pause."""
    after = {"NN": 0.85, "NS": 0.56, "SS": 0.5, "SN": 0.95, "NV": 0.52, "VV": 0.42, "VN": 1.18}
    intervals_s = np.array([after[pattern[k : k + 2]] for k in range(len(pattern) - 1)])
    intervals_s *= 1 + 0.02 * np.sin(1.3 * np.arange(len(intervals_s)))
    return 0.5 + np.cumsum([0, *intervals_s]), np.array(list(pattern))


PATTERNS = {
    "single beats": "N" * 15 + "V" + "N" * 15 + "S" + "N" * 15,
    "ventricular bigeminy": "NV" * 30 + "N",
    "ventricular run": "N" * 25 + "V" * 8 + "N" * 25,
    "atrial bigeminy": "N" * 20 + "NS" * 12 + "N" * 20,
    "atrial run": "N" * 30 + "S" * 7 + "N" * 30,
    "ten seconds": "NNNVNNNSNNN",
}


@pytest.mark.parametrize("leads", [("II",), LEADS])
@pytest.mark.parametrize("case", PATTERNS)
def test_ectopic_beats_are_labelled(case, leads):
    times_s, labels = with_ectopics(PATTERNS[case])
    assert_beats(found(ecg(times_s, labels, leads=leads)), times_s, labels)


def test_shapes_are_numbered_from_the_commonest_and_survive_a_change_of_gain():
    times_s, labels = with_ectopics("NNNVNNSN" * 12)
    signals = ecg(times_s, labels)
    signals[0, signals.shape[1] // 2 :] *= 0.4
    np.testing.assert_array_equal(found(signals).shape, labels == "V")


@pytest.mark.parametrize("leads", [("II",), LEADS])
@pytest.mark.parametrize(("rate_bpm", "breath_hz"), [(50, 0.2), (60, 0.1), (60, 0.25), (80, 0.3)])
def test_strong_respiratory_arrhythmia_is_normal(rate_bpm, breath_hz, leads):
    times_s = sinus_times_s(rate_bpm, 120, swing=0.2, breath_hz=breath_hz)
    assert_beats(found(ecg(times_s, leads=leads)), times_s)


def test_atrial_fibrillation_is_not_a_string_of_s_beats():
    times_s = np.cumsum(0.35 + np.random.default_rng(5).gamma(3, 0.13, 200))
    count = round((times_s[-1] + 0.6) * FS_HZ)
    clock_s = np.arange(count) / FS_HZ
    f_waves = 0.05 * np.sin(40 * clock_s + 3 * np.sin(1.1 * clock_s))
    lead = bumps(times_s, count, 0.011) + 0.25 * bumps(times_s + 0.22, count, 0.04) + f_waves
    assert_beats(found(lead[None]), times_s)


def test_paced_beats_are_found_and_labelled_q():
    times_s = sinus_times_s(swing=0)
    labels = np.where(np.arange(len(times_s)) < 25, "V", "N")
    signals = ecg(times_s, labels)
    signals[:, np.round((times_s[:25] - 0.07) * FS_HZ).astype(int)] += 3
    assert_beats(found(signals), times_s, np.where(labels == "V", "Q", "N"))


def test_a_usual_beat_that_is_wide_is_normal():
    times_s = sinus_times_s()
    signals = ecg(times_s, "V")
    signals += 0.12 * bumps(times_s - 0.19, signals.shape[1], 0.022)
    assert_beats(found(signals), times_s)
