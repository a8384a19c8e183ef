"""Recordings with known beats to fit on: tuning records and random hearts, both disturbed."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import wfdb

from beatmark.model.recording import Recording, recording_from_array
from tests.data import real
from tests.validation.beats import PACED_RECORDS, reference_beats
from tests.validation.fitting.disturbances import disturbed, noise
from tests.validation.fitting.hearts import draw_heart
from tests.validation.fitting.rhythms import log_uniform, random_rhythm
from tests.validation.records import load_annotations, load_recording, record_names

SYNTHETIC_FS_HZ = 250.0


@dataclass(frozen=True)
class Example:
    recording: Recording
    times_s: np.ndarray
    labels: np.ndarray
    """Q where the class is not known."""
    known_s: tuple = (0, np.inf)
    """The span in which every beat is annotated."""


def arrhythmia_excerpt(rng, duration_s, names):
    """Return part of a MIT-BIH record: one or both leads, maybe mixed, faster or slower."""
    name = rng.choice(names)
    signals, fs_hz, times_s, labels = _arrhythmia_record(name)
    first = rng.integers(signals.shape[1] - int(duration_s * fs_hz))
    signals = signals[:, first : first + int(duration_s * fs_hz)]
    mixes = [np.eye(2), np.eye(2)[:1], np.eye(2) + rng.normal(0, 0.5, (2, 2))]
    signals = mixes[rng.choice(3, p=[0.5, 0.25, 0.25])] @ signals
    speed = log_uniform(rng, 0.85, 1.2)
    if rng.random() < 0.5:
        signals = disturbed(rng, signals, fs_hz)
    times_s = times_s - first / fs_hz
    inside = (times_s >= 0) & (times_s < duration_s)
    labels = np.full(inside.sum(), "Q") if name in PACED_RECORDS else labels[inside]
    return Example(_recording(signals, fs_hz * speed), times_s[inside] / speed, labels)


def resting_strip(rng):
    """Return some leads of a LUDB record, whose first and last beats are not annotated."""
    signals, fs_hz, times_s, labels = _resting_record(rng.choice(_resting_names()))
    signals = signals[rng.choice(len(signals), rng.choice([1, 1, 2, 3, 8]), replace=False)]
    speed = log_uniform(rng, 0.85, 1.3)
    if rng.random() < 0.6:
        signals = disturbed(rng, signals, fs_hz)
    times_s = times_s / speed
    known_s = (times_s[0] - 0.25, times_s[-1] + 0.25)
    return Example(_recording(signals, fs_hz * speed), times_s, labels, known_s)


def random_heart(rng, duration_s):
    rhythm = random_rhythm(rng, duration_s + 40)
    lead_count = rng.choice([1, 1, 2, 2, 3])
    signals, idioventricular = draw_heart(rng, rhythm, duration_s, SYNTHETIC_FS_HZ, lead_count)
    if rng.random() < 0.9:
        signals = disturbed(rng, signals, SYNTHETIC_FS_HZ)
    times_s, labels, _ = (np.array(column) for column in zip(*rhythm.beats, strict=True))
    if idioventricular:
        labels[:] = "Q"  # must not teach that such beats are normal
    inside = times_s < duration_s
    return Example(_recording(signals, SYNTHETIC_FS_HZ), times_s[inside], labels[inside])


def no_heart(rng, duration_s):
    count = int(duration_s * SYNTHETIC_FS_HZ)
    signals = np.array([noise(rng, count) for _ in range(rng.integers(1, 4))])
    return Example(_recording(signals, SYNTHETIC_FS_HZ), np.array([]), np.array([], dtype=str))


def _recording(signals, fs_hz):
    return recording_from_array(signals, fs_hz, [str(lead) for lead in range(len(signals))])


@cache
def _arrhythmia_record(name):
    recording = load_recording("mitdb", name)
    times_s, labels, _ = reference_beats(name, recording.fs_hz)
    return recording.samples(0, recording.sample_count), recording.fs_hz, times_s, labels


@cache
def _resting_record(name):
    recording = load_recording("ludb", name)
    notes = load_annotations("ludb", name, "ii")
    times_s = notes.sample[np.array(notes.symbol) == "N"] / recording.fs_hz
    diagnoses = " ".join(wfdb.rdheader(str(real("ludb") / name)).comments)
    plain = not any(word in diagnoses for word in ("extrasystole", "pacing", "pacemaker"))
    labels = np.full(len(times_s), "N" if plain else "Q")
    return recording.samples(0, recording.sample_count), recording.fs_hz, times_s, labels


@cache
def _resting_names():
    return record_names("ludb", "tuning")
