"""Each beat's time, finer than a sample and at the same point of every beat of a shape."""

import numpy as np

from beatmark.marking.beats.complexes import Complexes
from beatmark.marking.beats.detection import REFRACTORY
from beatmark.marking.beats.matching import QRS
from beatmark.marking.beats.shapes import Shapes
from beatmark.marking.beats.signals import TINY, Singles, unit
from beatmark.model.arrays import Floats

LARGEST_OFFSET = (REFRACTORY - 1) / 2  # keeps the beats in order
ALIGNABLE = 0.6
"""A beat less like any template than this is timed by its own main deflection."""


def fiducial_ticks(complexes: Complexes, shapes: Shapes) -> Floats:
    """Return the beats' times. Kindred templates share one point, so a beat may take either."""
    points = shapes.kin_shift + _main_deflection(shapes.templates)[shapes.kin]
    offsets = shapes.shift + points[shapes.nearest]
    alone = np.flatnonzero(shapes.likeness < ALIGNABLE)
    waves = unit(complexes.aligned(alone, np.zeros(len(alone)), QRS))
    offsets[alone] = _main_deflection(waves * complexes.weight[alone, :, None])
    return complexes.tick + np.clip(offsets, -LARGEST_OFFSET, LARGEST_OFFSET)


def _main_deflection(waves: Singles) -> Singles:
    """Return the centre of the fourth power: at the main peak, yet with no choice to hop on."""
    mass = (waves**2).sum(axis=1) ** 2
    return np.dot(mass, QRS) / (mass.sum(axis=1) + TINY)
