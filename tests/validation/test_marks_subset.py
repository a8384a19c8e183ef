"""LUDB, and every fifth of the QT Database's long records, must meet the targets."""

import numpy as np
import pytest

from beatmark.model.beats import Mark
from tests.validation.marks import SCORED, Score, marked, score_marks, score_record
from tests.validation.records import load_recording, record_names

# Least share found in percent, and largest pooled SD in ms
TARGETS = {
    "qtdb": dict(zip(SCORED, [(95, 22), (99.5, 14), (99.5, 15), (97, 30)], strict=True)),
    "ludb": dict(zip(SCORED, [(94, 22), (99, 12), (99, 14), (97, 25)], strict=True)),
}
LARGEST_MEAN_MS = 8


@pytest.mark.parametrize(("database", "every"), [("qtdb", 5), ("ludb", 1)])
def test_marks_meet_their_targets(database, every):
    records = [score_record(database, n) for n in record_names(database)[::every]]
    for mark, (found, sd_ms) in TARGETS[database].items():
        score = Score.pooled([record[mark] for record in records])
        assert score.sensitivity >= found, mark
        assert score.sd_ms <= sd_ms, mark
        assert abs(score.mean_ms) <= LARGEST_MEAN_MS, mark
        assert database == "qtdb" or score.predictivity >= found, mark


@pytest.mark.parametrize(
    ("database", "name", "share"),
    [("qtdb", "sel221", 0.0), ("mitdb", "215", 1.0)],
    ids=["atrial fibrillation", "sinus tachycardia"],
)
def test_p_waves_are_marked_only_where_they_exist(database, name, share):
    beats = marked(load_recording(database, name))
    has_p = np.isfinite(beats.marks_s[beats.label == "N", 0, Mark.P_PEAK])
    assert has_p.mean() == pytest.approx(share, abs=0.05)


def test_scoring_matches_the_nearest_mark_within_the_tolerance():
    found_s = np.array([0.2, 0.99, 1.05, 2.2, np.nan, 2.98, 9.0])
    score = score_marks(found_s, np.array([1.0, 2.0, 3.0]), span_s=(0.9, 3.5))
    assert score.errors_ms == pytest.approx([-10, np.nan, -20], nan_ok=True)
    assert (score.sensitivity, score.predictivity) == pytest.approx((200 / 3, 50))
