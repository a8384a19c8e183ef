"""Fit the network that labels beats."""

import numpy as np

from beatmark.marking.beats.blocks import read_blocks
from beatmark.marking.beats.clock import Clock
from beatmark.marking.beats.complexes import Complexes
from beatmark.marking.beats.detection import detect
from beatmark.marking.beats.envelope import measure_envelope
from beatmark.marking.beats.fiducials import fiducial_ticks
from beatmark.marking.beats.labels import CLASSES, FEWEST_BEATS, label_features
from beatmark.marking.beats.shapes import find_shapes
from tests.validation.beats import match
from tests.validation.fitting.descent import fit_network
from tests.validation.fitting.examples import arrhythmia_excerpt, random_heart, resting_strip

ROUNDS = 1300


def fit_label(rng, names):
    parts = [part for example in _examples(rng, names) if (part := labelled_features(example))]
    features, classes = (np.concatenate(column) for column in zip(*parts, strict=True))
    return fit_network(rng, features, classes, (96,), steps=20_000, blur=0.35)


def _examples(rng, names):
    for _ in range(ROUNDS):
        yield arrhythmia_excerpt(rng, rng.choice([10, 60, 120, 300]), names)
        yield resting_strip(rng)
        for duration_s in (10, 60, 240):
            yield random_heart(rng, duration_s)


def labelled_features(example):
    """Return the features and classes of the beats that are found and known, if there are any."""
    (block,) = read_blocks(example.recording)
    envelope = measure_envelope(block)
    complexes = Complexes.cut(block, envelope, detect(block, envelope)[0])
    if len(complexes) < FEWEST_BEATS:
        return None
    shapes = find_shapes(complexes)
    times = fiducial_ticks(complexes, shapes)
    features = label_features(complexes, shapes, times, np.zeros(len(times) - 1, dtype=bool))
    partner = match(example.times_s, times / Clock.for_rate(example.recording.fs_hz).rate_hz)
    known = (partner >= 0) & np.isin(example.labels, CLASSES)
    return features[partner[known]], (example.labels[known, None] == CLASSES).argmax(axis=1)
