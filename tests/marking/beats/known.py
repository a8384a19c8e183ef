"""Simulated recordings whose beats are known, drawn otherwise than those the networks saw."""

from dataclasses import replace

import numpy as np

from beatmark.marking.beats import find_beats
from beatmark.model.leads import GLOBAL
from beatmark.model.recording import recording_from_array
from beatmark.simulate.ecg import Heartbeats, draw_ecg, make_noise

FS_HZ = 500.0
LEADS = ("I", "II", "V2")
FOUND_WITHIN_S = 0.04


def sinus_times_s(rate_bpm=70, duration_s=40, swing=0.03, breath_hz=0.23):
    """Return beats whose intervals swing with breathing by a share of their mean."""
    times_s = [0.5]
    while times_s[-1] < duration_s - 0.5:
        breath = np.sin(2 * np.pi * breath_hz * times_s[-1])
        times_s.append(times_s[-1] + 60 / rate_bpm * (1 + swing * breath))
    return np.array(times_s[:-1])


def ecg(times_s, labels="N", fs_hz=FS_HZ, leads=LEADS, duration_s=None):
    """Return noisy leads in mV."""
    qt_s = np.full(len(times_s), 0.4 * np.sqrt(min(np.median(np.diff(times_s)), 1.4)))
    beats = Heartbeats(times_s, np.full(len(times_s), labels), qt_s)
    clean = draw_ecg(beats, duration_s or times_s[-1] + 0.6, fs_hz, leads)
    return clean + make_noise(clean.shape, fs_hz, np.random.default_rng(1))


def bumps(times_s, count, width_s):
    """Return `count` samples with a Gaussian of height 1 at each time."""
    distances_s = np.arange(count) / FS_HZ - times_s[:, None]
    return np.exp(-((distances_s / width_s) ** 2) / 2).sum(axis=0)


def recorded(signals, fs_hz=FS_HZ, joins_s=()):
    recording = recording_from_array(signals, fs_hz, LEADS[: len(signals)])
    return replace(recording, source=replace(recording.source, joins_s=joins_s))


def found(signals, fs_hz=FS_HZ):
    return find_beats(recorded(signals, fs_hz))


def assert_beats(beats, times_s, labels="N"):
    np.testing.assert_allclose(beats.time_s, times_s, rtol=0, atol=FOUND_WITHIN_S)
    assert "".join(beats.label) == "".join(np.full(len(times_s), labels))


def stretches(beats, lead=GLOBAL):
    return [(each.start_s, each.end_s, each.cause) for each in beats.unusable if each.lead == lead]
