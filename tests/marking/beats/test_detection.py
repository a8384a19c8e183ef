import numpy as np
import pytest

from beatmark.marking.beats import blocks, find_beats, nearest_qrs_s
from beatmark.model.progress import Cancelled
from tests.marking.beats.known import (
    FS_HZ,
    assert_beats,
    bumps,
    ecg,
    found,
    recorded,
    sinus_times_s,
)

TIMES_S = sinus_times_s()
SIGNALS = ecg(TIMES_S)
CLOCK_S = np.arange(SIGNALS.shape[1]) / FS_HZ
LEAD_II = SIGNALS[1:2]
AWKWARD = {
    "inverted": -LEAD_II,
    "volts": LEAD_II / 1000,
    "counts with an offset": np.round(LEAD_II * 200) + 8_000_000,
    "T taller than R": LEAD_II + 1.6 * bumps(TIMES_S + 0.25, len(CLOCK_S), 0.04),
    "wide QRS": LEAD_II / 10 + bumps(TIMES_S, len(CLOCK_S), 0.035),
    "tiny QRS": LEAD_II / 12 + np.random.default_rng(2).normal(0, 0.01, LEAD_II.shape),
    "gain rises": LEAD_II * np.where(CLOCK_S > 20, 10, 1),
    "gain falls": LEAD_II * np.where(CLOCK_S > 20, 0.1, 1),
    "clipped": np.clip(LEAD_II, -0.2, 0.45),
    "50 Hz hum": LEAD_II + np.sin(2 * np.pi * 50 * CLOCK_S),
    "60 Hz hum": LEAD_II + np.sin(2 * np.pi * 60 * CLOCK_S),
    "baseline wander": LEAD_II + 3 * np.sin(2 * CLOCK_S) + np.sin(4.5 * CLOCK_S),
    "one NaN": np.where(np.arange(len(CLOCK_S)) == round(TIMES_S[9] * FS_HZ), np.nan, LEAD_II),
}


@pytest.mark.parametrize("case", AWKWARD)
def test_an_awkward_lead_gives_the_right_beats(case):
    beats = found(AWKWARD[case])
    assert_beats(beats, TIMES_S)
    assert not beats.unusable


@pytest.mark.parametrize("lead_count", [1, 3])
@pytest.mark.parametrize("rate_bpm", [25, 40, 120, 180, 250])
def test_any_heart_rate(rate_bpm, lead_count):
    times_s = sinus_times_s(rate_bpm, swing=0.01)
    beats = found(ecg(times_s)[:lead_count])
    assert_beats(beats, times_s)
    assert not beats.unusable


@pytest.mark.parametrize("fs_hz", [100, 128, 250, 360, 499.87, 1024, 2000, 5000])
def test_intervals_are_finer_than_a_sample_at_any_sampling_rate(fs_hz):
    beats = found(ecg(TIMES_S, fs_hz=fs_hz), fs_hz)
    assert_beats(beats, TIMES_S)
    errors_ms = 1000 * (beats.time_s - TIMES_S)
    assert errors_ms.std() < (0.5 if fs_hz < 250 else 0.2)
    assert abs(errors_ms.mean()) < 15


def test_the_time_does_not_hop_between_r_and_s_of_the_same_size():
    sway = 0.25 * np.sin(1.4 * CLOCK_S)
    r_waves, s_waves = (bumps(TIMES_S + delay_s, len(CLOCK_S), 0.01) for delay_s in (0, 0.035))
    beats = found(LEAD_II / 20 + (1 + sway) * r_waves - (1 - sway) * s_waves)
    assert np.ptp(beats.time_s - TIMES_S) < 0.004


@pytest.mark.parametrize("edge_s", [0.03, 0.06, 0.15])
def test_beats_at_the_very_start_and_end(edge_s):
    first, last = round((TIMES_S[1] - edge_s) * FS_HZ), round((TIMES_S[12] + edge_s) * FS_HZ)
    assert_beats(found(SIGNALS[:, first:last]), TIMES_S[1:13] - first / FS_HZ)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_only_a_few_beats(count):
    assert_beats(found(LEAD_II[:, : round((TIMES_S[count] - 0.3) * FS_HZ)]), TIMES_S[:count])


@pytest.mark.parametrize("dropped", [1, 5, 20])
def test_p_waves_in_a_pause_are_not_beats(dropped):
    times_s = np.delete(TIMES_S, slice(15, 15 + dropped))
    p_waves = 0.15 * bumps(TIMES_S[15 : 15 + dropped] - 0.15, len(CLOCK_S), 0.02)
    assert_beats(found(ecg(times_s)[1:2] + p_waves), times_s)


def test_the_step_at_a_join_is_no_beat_and_its_interval_no_ectopic():
    join, resumed = round((TIMES_S[20] + 0.4) * FS_HZ), round((TIMES_S[25] - 0.2) * FS_HZ)
    signals = np.hstack([SIGNALS[:, :join], SIGNALS[:, resumed:] + 5])
    beats = find_beats(recorded(signals, joins_s=(join / FS_HZ,)))
    assert_beats(beats, np.append(TIMES_S[:21], TIMES_S[25:] - (resumed - join) / FS_HZ))


def test_results_do_not_depend_on_where_blocks_fall(monkeypatch):
    times_s = sinus_times_s(duration_s=700)
    signals = ecg(times_s, np.where(np.arange(len(times_s)) % 7, "N", "V"), 360)
    signals += np.random.default_rng(3).normal(0, 0.1, signals.shape)
    signals[0, 80_000:90_000] = np.nan
    signals[:, 160_000:170_000] = np.random.default_rng(4).normal(0, 2, (3, 10_000))
    whole = found(signals, 360)
    monkeypatch.setattr(blocks, "BLOCK_SAMPLES", 1)
    assert len(list(blocks.read_blocks(recorded(signals, 360)))) > 2
    in_blocks = found(signals, 360)
    np.testing.assert_allclose(in_blocks.time_s, whole.time_s, rtol=0, atol=1e-5)
    np.testing.assert_array_equal(in_blocks.label, whole.label)
    np.testing.assert_array_equal(in_blocks.shape, whole.shape)
    assert in_blocks.unusable == whole.unusable


def test_progress_reaches_one_and_can_cancel():
    shares = []
    find_beats(recorded(SIGNALS), shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == 1

    def cancel(share):
        raise Cancelled

    with pytest.raises(Cancelled):
        find_beats(recorded(SIGNALS), cancel)


@pytest.mark.parametrize("row", [0, 20, -1])
def test_a_click_gives_the_time_that_finding_gives(row):
    time_s = found(SIGNALS).time_s[row]
    assert nearest_qrs_s(recorded(SIGNALS), time_s + 0.06, 0.1) == pytest.approx(time_s, abs=3e-4)


@pytest.mark.parametrize("time_s", [TIMES_S[9] + 0.25, TIMES_S[9] + 0.5, -30, -0.05, 1000])
def test_a_click_away_from_any_qrs_gives_none(time_s):
    assert nearest_qrs_s(recorded(SIGNALS), time_s, 0.1) is None
