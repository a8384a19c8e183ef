"""AAMI's label for each beat, from its shape and timing together."""

import numpy as np

from beatmark.marking.beats.complexes import Complexes, chunks
from beatmark.marking.beats.morphology import morphology_features
from beatmark.marking.beats.network import fitted
from beatmark.marking.beats.shapes import Shapes
from beatmark.marking.beats.signals import Singles
from beatmark.marking.beats.timing import (
    in_abrupt_run,
    log_intervals,
    shifted,
    timeliness,
    timing_features,
)
from beatmark.marking.beats.usual import find_usual
from beatmark.model.arrays import Bools, Floats, Ints, Strings

CLASSES = np.array(list("NSVF"))
MISS_COSTS = (1, 3, 1, 1)
"""An S beat taken for normal distorts HRV; the reverse only costs two intervals."""
FEWEST_BEATS = 3
OF_NEIGHBOURS = ("unusual misfit", "P likeness", "P change")
OF_SHAPE = ("log misfit", "width", "spread", "P likeness", "interval 0", "interval 1")


def label_beats(complexes: Complexes, shapes: Shapes, times: Floats, broken: Bools) -> Strings:
    """Return N, S, V or F for each beat. `broken` marks the intervals that are not real."""
    if len(times) < FEWEST_BEATS:
        return np.full(len(times), "N")
    features = label_features(complexes, shapes, times, broken)
    scores = [fitted("label").scores(features[part]) for part in chunks(len(features))]
    labels = CLASSES[(np.concatenate(scores) + np.log(MISS_COSTS)).argmax(axis=1)]
    supraventricular = labels == "S"
    labels[supraventricular & ~in_abrupt_run(supraventricular, log_intervals(times, broken))] = "N"
    return labels


def label_features(complexes: Complexes, shapes: Shapes, times: Floats, broken: Bools) -> Singles:
    """Return `[beat, feature]`: the beat's own, its neighbours', and the means of its shape."""
    intervals = log_intervals(times, broken)
    usual = find_usual(complexes, shapes, intervals)
    own = morphology_features(complexes, usual, timeliness(intervals, usual.alike))
    own |= timing_features(intervals, usual.alike)
    columns = [
        *own.values(),
        *(shifted(own[name], lag) for name in OF_NEIGHBOURS for lag in (-1, 1)),
        *(_group_mean(own[name], shapes.member) for name in OF_SHAPE),
        np.log(1.01 - np.minimum(shapes.likeness, 1)),
        np.log(complexes.weight.max(axis=1) + 0.01),
        np.full(len(times), 1 / np.sqrt(len(times))),
    ]
    return np.stack(columns, axis=1, dtype=np.float32)


def _group_mean(values: Singles, groups: Ints) -> Singles:
    """Return the mean of each beat's group; a beat of none keeps its own value."""
    means = np.bincount(groups + 1, values) / np.maximum(np.bincount(groups + 1), 1)
    return np.where(groups >= 0, means[groups + 1], values)
