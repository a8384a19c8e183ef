"""AAMI's label for each beat, from its shape and timing."""

import numpy as np
from scipy import ndimage

from beatmark.marking.beats.complexes import Complexes
from beatmark.marking.beats.matching import best_match
from beatmark.marking.beats.shapes import Shapes
from beatmark.model.arrays import Floats, Strings

UNLIKE = 0.75
EARLY = 0.82
IRREGULAR = 0.1


def label_beats(complexes: Complexes, shapes: Shapes, times: Floats) -> Strings:
    labels = np.full(len(times), "N")
    if len(times) < 3:
        return labels
    intervals = np.diff(times)
    usual = ndimage.median_filter(intervals, 9, mode="mirror")
    steady = ndimage.median_filter(np.abs(intervals / usual - 1), 31, mode="mirror") < IRREGULAR
    labels[1:][(intervals < EARLY * usual) & steady] = "S"
    likeness = best_match(complexes, np.arange(len(times)), shapes.templates[:1]).likeness
    labels[likeness < UNLIKE] = "V"
    return labels
