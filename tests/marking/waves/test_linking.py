import numpy as np
import pytest

from beatmark.marking.waves.linking import corrections_s, disagreement


def linked_s(biases_s, broken=()):
    """Return what is left of each template's bias, when shared beats show the differences."""
    shared_s = np.linspace(0, 10, 16)[:, None]
    links = np.zeros((2, len(biases_s), 1))
    for run in range(1, len(biases_s)):
        later_s = shared_s + (np.nan if run in broken else biases_s[run])
        links[:, run] = disagreement(shared_s + biases_s[run - 1], later_s)
    return biases_s + corrections_s(*links)[:, 0]


def test_the_scatter_of_the_templates_marks_leaves_no_steps():
    left_s = linked_s(np.random.default_rng(0).normal(0, 0.005, 50))
    assert np.abs(np.diff(left_s)).max() < 1e-4
    assert np.abs(left_s).max() < 0.002


def test_a_template_marked_on_the_wrong_wave_is_mended_and_moves_no_other():
    assert linked_s(np.array([0, 0, 0.15, 0, 0, 0])) == pytest.approx(0, abs=5e-4)


def test_runs_that_share_no_beat_keep_their_own_marks():
    biases_s = np.array([0, 0, 0.03, 0.03])
    assert linked_s(biases_s, broken=[2]) == pytest.approx(biases_s, abs=1e-6)
