"""Fit the two networks that tell beats from other deflections."""

import numpy as np

from beatmark.marking.beats.blocks import read_blocks
from beatmark.marking.beats.candidates import find_candidates, lead_features
from beatmark.marking.beats.clock import Clock
from beatmark.marking.beats.company import beat_features
from beatmark.marking.beats.detection import hopeful_candidates
from beatmark.marking.beats.envelope import measure_envelope
from tests.validation.fitting.descent import fit_network
from tests.validation.fitting.examples import (
    arrhythmia_excerpt,
    no_heart,
    random_heart,
    resting_strip,
)

ROUNDS = 1500
OWN_PEAK_S = 0.1
"""The tallest candidate this near to a known beat is that beat."""
UNSURE_S = 0.13


def fit_lead(rng, names):
    features, classes = [], []
    for example, block, envelope in _examples(rng, names):
        at = find_candidates(envelope)
        truth = _truth(example, envelope, at)
        # A lead that has fallen off shows nothing of a beat, and must not learn to see one.
        shown = (truth[:, None] == 0) | ((truth[:, None] == 1) & (envelope.leads[:, at].T > 0.04))
        features.append(lead_features(block, envelope, at)[shown])
        classes.append(np.broadcast_to(truth[:, None], shown.shape)[shown])
    return fit_network(rng, np.vstack(features), np.hstack(classes), (96, 32), steps=60_000)


def fit_beat(rng, names):
    features, classes = [], []
    for example, block, envelope in _examples(rng, names):
        at, lead_odds = hopeful_candidates(block, envelope)
        if len(at):
            truth = _truth(example, envelope, at)
            features.append(beat_features(block, envelope, at, lead_odds)[truth >= 0])
            classes.append(truth[truth >= 0])
    return fit_network(rng, np.vstack(features), np.hstack(classes), (48, 24), 30_000, blur=0.1)


def _examples(rng, names):
    for _ in range(ROUNDS):
        for example in (
            arrhythmia_excerpt(rng, 60, names),
            random_heart(rng, 40),
            random_heart(rng, 15),
            random_heart(rng, rng.uniform(1, 5)),
            resting_strip(rng),
            resting_strip(rng),
            no_heart(rng, 5),
        ):
            (block,) = read_blocks(example.recording)
            yield example, block, measure_envelope(block)


def _truth(example, envelope, at):
    """Return 1 for each candidate that is a beat, 0 for one that is not, and -1 if unsure."""
    times_s = at / Clock.for_rate(example.recording.fs_hz).rate_hz
    first_s, last_s = example.known_s
    distances_s = np.abs(times_s - example.times_s[:, None])
    unsure = (distances_s < UNSURE_S).any(axis=0) | (times_s < first_s) | (times_s > last_s)
    truth = np.where(unsure, -1, 0)
    heights = envelope.combined[at] * (distances_s < OWN_PEAK_S)
    if heights.size:
        truth[heights.argmax(axis=1)[heights.any(axis=1)]] = 1
    return truth
