"""What holds for any input."""

from dataclasses import replace

import numpy as np
import pytest

from beatmark.marking.waves import place_marks
from beatmark.model.beats import Beats, Mark, Stretch
from beatmark.model.progress import Cancelled
from beatmark.model.recording import recording_from_array
from beatmark.model.settings import Settings
from tests.marking.waves.simulated import LEADS, draw

pytestmark = pytest.mark.parametrize("delineation", ["template", "wavelet"])


def assert_consistent(beats, duration_s):
    marks_s = beats.marks_s
    assert not np.isinf(marks_s).any()
    assert not ((marks_s < 0) | (marks_s > duration_s)).any()
    assert not (marks_s < np.fmax.accumulate(marks_s, axis=-1)).any()
    assert not (marks_s[:-1] > marks_s[1:, :, Mark.QRS_ON, None]).any()
    assert not (beats.qt_error_ms <= 0).any()


def marks_between(beats, lead, start_s, end_s):
    marks_s = beats.marks_s[:, lead]
    return np.count_nonzero((start_s <= marks_s) & (marks_s <= end_s))


@pytest.mark.parametrize("count", [0, 1, 2, 3])
def test_very_few_beats_are_marked(delineation, count):
    drawn = draw(count)
    beats = drawn.marked(delineation)
    assert len(beats) == count
    assert np.abs(drawn.qt_errors_ms(beats)).max(initial=0) < 15


@pytest.mark.parametrize("value", [0.0, 3.7, np.nan])
def test_a_dead_lead_has_no_marks_and_costs_the_others_none(delineation, value):
    drawn = draw()
    drawn.signals[1] = value
    marks_s = drawn.marked(delineation).marks_s
    assert np.isnan(marks_s[:, 2]).all()
    assert np.isfinite(marks_s[:, [0, 1, 3]]).all()
    drawn.signals[:] = value
    assert np.isnan(drawn.marked(delineation).marks_s).all()


@pytest.mark.parametrize("count", [2, 10])
@pytest.mark.parametrize("kept_s", [0.01, 0.1, 0.25, 0.32])
def test_beats_cut_by_the_edges_lose_only_what_is_cut(delineation, kept_s, count):
    drawn = draw(count)
    first, stop = np.rint((drawn.truth.time_s[[0, -1]] + [-kept_s, kept_s]) * 500).astype(int)
    cut = replace(drawn, signals=drawn.signals[:, first:stop])
    beats = cut.marked(delineation, time_s=drawn.truth.time_s - first / 500)
    assert_consistent(beats, cut.recording.duration_s)
    assert np.isnan(beats.qt_ms()[-1])
    assert np.isfinite(beats.marks_s[1:-1]).all()


def test_gaps_and_unusable_stretches_have_no_marks(delineation):
    drawn = draw(300)
    drawn.signals[0, 5100:6350] = np.nan
    drawn.signals[:, 9000:9400] = np.inf
    unusable = (Stretch(30.2, 33.5, "noise", "V2"), Stretch(50.1, 55.3, "noise"))
    beats = drawn.marked(delineation, unusable=unusable)
    assert marks_between(beats, 1, 10.2, 12.7) == marks_between(beats, 3, 30.2, 33.5) == 0
    assert min(marks_between(beats, 0, 10.2, 12.7), marks_between(beats, 1, 30.2, 33.5)) > 20
    for lead in range(4):
        assert marks_between(beats, lead, 18, 18.8) == marks_between(beats, lead, 50.1, 55.3) == 0
    assert np.nanstd(beats.qt_ms()) < (0.5 if delineation == "template" else 5)


@pytest.mark.parametrize("seed", range(6))
def test_false_beats_in_noise_break_no_rule(delineation, seed):
    rng = np.random.default_rng(seed)
    signals = rng.standard_cauchy((3, 6000)).cumsum(axis=1) * 10.0 ** rng.integers(-6, 6)
    signals[rng.integers(3), 1000 : rng.integers(1000, 6000)] = np.nan
    recording = recording_from_array(signals, 200.0, LEADS)
    beats = Beats.create(
        np.sort(rng.uniform(0, 30, 60)),
        LEADS,
        label=rng.choice(list("NNNSVFQ"), 60),
        shape=rng.integers(-1, 2 * seed + 1, 60),
    )
    assert_consistent(place_marks(recording, beats, Settings(delineation=delineation)), 30)


def test_progress_rises_to_one_and_can_cancel(delineation):
    drawn, settings, shares = draw(300, fs_hz=128.0), Settings(delineation=delineation), []
    given = drawn.beats()
    place_marks(drawn.recording, given, settings, shares.append)
    assert shares == sorted(shares)
    assert shares[0] < shares[-1] == 1
    assert np.isnan(given.marks_s).all()

    def cancel(share):
        raise Cancelled

    with pytest.raises(Cancelled):
        place_marks(drawn.recording, given, settings, cancel)
