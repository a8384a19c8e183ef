from dataclasses import replace

import numpy as np
import pytest

from beatmark.marking.beats import find_beats
from beatmark.model.recording import Lead
from tests.marking.beats.known import (
    FS_HZ,
    assert_beats,
    ecg,
    found,
    recorded,
    sinus_times_s,
    stretches,
)

TIMES_S = sinus_times_s(duration_s=60)
SPOILT = slice(round(20.4 * FS_HZ), round(40.1 * FS_HZ))
NOISE = np.random.default_rng(6).standard_normal((3, SPOILT.stop - SPOILT.start))
FAULTS = {
    "gap": (np.nan * NOISE, "no signal"),
    "flat": (0 * NOISE, "no signal"),
    "noise": (3 * NOISE, "noise"),
}


def spoilt(leads, fault):
    signals = ecg(TIMES_S)
    signals[leads, SPOILT] = FAULTS[fault][0][leads]
    return signals


def spoilt_stretch(fault):
    return [(pytest.approx(20.4, abs=1), pytest.approx(40.1, abs=1), FAULTS[fault][1])]


@pytest.mark.parametrize("fault", FAULTS)
def test_spoilt_leads_cost_no_beats_while_one_is_left(fault):
    beats = found(spoilt([1, 2], fault))
    assert_beats(beats, TIMES_S)
    assert np.ptp(beats.time_s - TIMES_S) < 0.002
    assert (beats.shape == 0).all()
    assert stretches(beats, "II") == spoilt_stretch(fault) == stretches(beats, "V2")
    assert stretches(beats, "I") == stretches(beats) == []


@pytest.mark.parametrize("fault", FAULTS)
def test_a_stretch_spoilt_in_every_lead_is_unusable(fault):
    beats = found(spoilt([0, 1, 2], fault))
    assert stretches(beats) == spoilt_stretch(fault)
    assert_beats(
        beats.take(np.abs(beats.time_s - 30.25) > 10.5), TIMES_S[np.abs(TIMES_S - 30.25) > 10.5]
    )


def test_a_gap_that_hides_one_beat_is_unusable():
    signals = ecg(TIMES_S)
    signals[:, round((TIMES_S[30] - 0.06) * FS_HZ) : round((TIMES_S[30] + 0.06) * FS_HZ)] = np.nan
    ((start_s, end_s, cause),) = stretches(found(signals))
    assert TIMES_S[29] < start_s < TIMES_S[30] < end_s < TIMES_S[31]
    assert cause == "no signal"


def test_a_burst_that_hides_one_beat_is_unusable():
    signals = ecg(TIMES_S)
    first = round((TIMES_S[30] - 0.2) * FS_HZ)
    signals[:, first : first + 200] += 15 * NOISE[:, :200]
    ((start_s, end_s, cause),) = stretches(found(signals))
    assert TIMES_S[29] < start_s < TIMES_S[30] < end_s < TIMES_S[31]
    assert cause == "noise"


def test_a_short_pause_is_an_interval_and_a_long_one_is_not():
    assert stretches(found(ecg(np.delete(TIMES_S, slice(20, 24))))) == []
    ((start_s, end_s, cause),) = stretches(found(ecg(np.delete(TIMES_S, slice(20, 40)))))
    assert (start_s, end_s) == pytest.approx(TIMES_S[[19, 40]], abs=1)
    assert cause == "no beats"


def test_a_derived_lead_shares_the_faults_of_its_sources():
    recording = recorded(spoilt([1], "flat"))
    derived = Lead("III", ((0, -1.0), (1, 1.0)), in_mv=True)
    beats = find_beats(replace(recording, leads=(*recording.leads, derived)))
    assert stretches(beats, "III") == spoilt_stretch("flat")


@pytest.mark.parametrize("count", [0, 1, 40, 1000, 30_000])
@pytest.mark.parametrize("kind", ["constant", "missing", "white", "brown", "hum"])
def test_what_is_no_ecg_gives_no_beats(kind, count):
    white = np.random.default_rng(7).standard_normal(count)
    lead = {
        "constant": np.full(count, 3.3),
        "missing": np.full(count, np.nan),
        "white": white,
        "brown": np.cumsum(white),
        "hum": np.sin(2 * np.pi * 50 * np.arange(count) / FS_HZ),
    }[kind]
    beats = found(lead[None])
    assert len(beats) == 0
    assert sum(end - start for start, end, _ in stretches(beats)) == pytest.approx(count / FS_HZ)
