from pytest import approx

import beatmark
from tests.data import real


def test_artefacts_that_look_like_beats_do_not_inflate_hrv():
    """The heart is steady throughout, and the record is clean for its first 255 s."""
    results = beatmark.analyze(
        real("formats/wfdb/mat_backed/a103l.hea"), phases={"clean": (0, 255)}
    )
    whole, clean = (phase["hrv"] for phase in results["phases"])
    assert whole["rmssd_ms"] == approx(clean["rmssd_ms"], rel=0.1)
    assert clean["removed"] == 0
    assert whole["intervals"] > clean["intervals"] + 50


def test_deep_breaths_make_no_ectopic_beat():
    labels = beatmark.analyze(real("formats/biopac_acq/physio-5.0.1-c.acq"))["labels"]
    assert labels["N"] == sum(labels.values())
