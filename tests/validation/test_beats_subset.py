"""A quick guard on real records; `python -m tests.validation beats` prints the full tables."""

import numpy as np
import pytest

from beatmark.marking.beats import find_beats
from tests.validation.beats import confusion, percentages, pooled, score_record
from tests.validation.records import load_recording

HARD_RECORDS = ("108", "118", "203", "207", "208", "215", "220")


def test_scoring_pairs_each_beat_once():
    counts = confusion(
        np.array([1.0, 2.0, 3.0]),
        np.array(["N", "V", "S"]),
        np.array([0.9, 1.05, 2.1, 3.2]),
        np.array(["V", "N", "N", "S"]),
    )
    assert counts == {("N", "N"): 1, ("V", "N"): 1, ("S", "-"): 1, ("-", "V"): 1, ("-", "S"): 1}
    assert percentages(counts, "NSVFQ") == pytest.approx((200 / 3, 50))


def test_hard_records_keep_their_scores():
    counts = pooled({name: score_record(name) for name in HARD_RECORDS}, HARD_RECORDS)
    assert min(percentages(counts, "NSVFQ")) >= 99.8
    assert min(percentages(counts, "V")) >= 92
    assert min(percentages(counts, "S")) >= 60


@pytest.mark.parametrize(
    ("database", "name"), [("qtdb", "sel16773"), ("qtdb", "sel17453"), ("ptbdb", "s0291lre")]
)
def test_a_healthy_subject_has_one_shape_of_normal_beats(database, name):
    beats = find_beats(load_recording(database, name))
    assert set(beats.label[1:-1]) == {"N"}
    assert np.mean(beats.shape == 0) > 0.99
    assert not beats.unusable
