"""Marks for a beat that the reviewer adds."""

from dataclasses import replace

import numpy as np
import pytest

from beatmark.marking.waves import mark_beat
from beatmark.model.beats import Mark
from beatmark.model.settings import Settings
from tests.marking.waves.simulated import draw

VENTRICULAR = (20, 40, 60, 80, 100)


@pytest.fixture(scope="module")
def drawn():
    qt_s = np.random.default_rng(5).normal(0.39, 0.005, 150)
    return draw(150, qt_s=qt_s, labels=dict.fromkeys(VENTRICULAR, "V"))


@pytest.fixture(scope="module")
def marked(drawn):
    return drawn.marked()


def added_back(drawn, beats, row, off_s=0.0, delineation="template"):
    others = beats.take(np.arange(len(beats)) != row)
    settings = Settings(delineation=delineation)
    return mark_beat(drawn.recording, others, beats.time_s[row] + off_s, beats.label[row], settings)


@pytest.mark.parametrize("off_s", [-0.03, 0.0, 0.03])
@pytest.mark.parametrize("row", [0, 60, 75, 149])
def test_a_beat_added_back_gets_the_marks_and_shape_that_it_had(drawn, marked, row, off_s):
    added = added_back(drawn, marked, row, off_s)
    assert added.time_s.tolist() == [marked.time_s[row] + off_s]
    assert added.shape.tolist() == [marked.shape[row]]
    assert added.marks_s[0] == pytest.approx(marked.marks_s[row], abs=0.002, nan_ok=True)
    assert added.qt_ms()[0] == pytest.approx(marked.qt_ms()[row], abs=0.5)
    assert added.qt_error_ms[0, 0] == pytest.approx(marked.qt_error_ms[row, 0], rel=0.6)


def test_it_follows_a_correction_that_its_neighbours_share(drawn, marked):
    corrected = replace(marked, marks_s=marked.marks_s + 0.02 * (np.arange(9) == Mark.T_END))
    assert added_back(drawn, corrected, 75).qt_ms()[0] == pytest.approx(
        corrected.qt_ms()[75], abs=1
    )


def test_with_the_wavelet_setting_it_is_marked_as_the_others_are(drawn):
    beats = drawn.marked("wavelet")
    added = added_back(drawn, beats, 75, delineation="wavelet")
    assert added.marks_s[0] == pytest.approx(beats.marks_s[75], abs=1e-5)


def test_the_only_beat_is_marked_alone(drawn, marked):
    added = added_back(drawn, marked.take([75]), 0)
    assert added.shape.tolist() == [-1]
    assert added.qt_ms()[0] == pytest.approx(marked.qt_ms()[75], abs=10)


@pytest.mark.parametrize("after_s", [0.15, 0.55])
def test_a_beat_where_there_is_none_gets_no_shape_and_no_qt(drawn, marked, after_s):
    added = mark_beat(drawn.recording, marked, marked.time_s[70] + after_s, "N", Settings())
    assert added.shape.tolist() == [-1]
    assert np.isnan(added.qt_ms()[0])
    assert not (added.marks_s[0] > marked.marks_s[71, :, Mark.QRS_ON, None]).any()
