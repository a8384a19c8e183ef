"""Each beat's time, finer than a sample and at the same point of every beat of a shape."""

import numpy as np

from beatmark.marking.beats.complexes import Complexes
from beatmark.marking.beats.matching import QRS
from beatmark.marking.beats.shapes import Shapes
from beatmark.marking.beats.signals import TINY, Singles
from beatmark.model.arrays import Floats


def fiducial_ticks(complexes: Complexes, shapes: Shapes) -> Floats:
    on_template = shapes.shift + _main_deflection(shapes.templates)[shapes.nearest]
    return complexes.tick + np.where(shapes.member >= 0, on_template, 0)


def _main_deflection(waves: Singles) -> Floats:
    """Return the centre of the fourth power: at the main peak, yet with no choice to hop on."""
    mass = (waves**2).sum(axis=1) ** 2
    return mass @ np.array(QRS, dtype=float) / (mass.sum(axis=1) + TINY)
