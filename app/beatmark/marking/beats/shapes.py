"""Groups of beats that look alike, over the whole recording."""

from dataclasses import dataclass

import numpy as np

from beatmark.marking.beats.complexes import Complexes
from beatmark.marking.beats.matching import QRS, best_match
from beatmark.marking.beats.signals import TINY, Singles, unit
from beatmark.model.arrays import Floats, Ints

SAME_SHAPE = 0.9
"""Beats that correlate this well with a template need no other."""
NEAR_SHAPE = 0.8
MOST_SHAPES = 40
SEEDS_TRIED = 24
BEATS_SAMPLED = 300


@dataclass(frozen=True)
class Shapes:
    """The groups, commonest first."""

    templates: Singles
    """As `[shape, lead, tick]` over `QRS`."""
    nearest: Ints
    likeness: Floats
    shift: Floats
    """From each beat's tick to its nearest template's middle."""

    @property
    def member(self) -> Ints:
        """Each beat's group, or -1."""
        return np.where(self.likeness >= NEAR_SHAPE, self.nearest, -1)


def group_shapes(complexes: Complexes) -> Shapes:
    rows = np.arange(len(complexes))
    templates = _gather_templates(complexes)
    match = best_match(complexes, rows, templates)
    counts = np.bincount(match.template[match.likeness >= NEAR_SHAPE], minlength=len(templates))
    order = np.argsort(-counts, kind="stable")
    return Shapes(templates[order], np.argsort(order)[match.template], match.likeness, match.shift)


def spread(rows: Ints, most: int) -> Ints:
    """Return at most `most` rows, scattered so as not to fall in step with a bigeminy."""
    if len(rows) <= most:
        return rows
    golden = (np.arange(most) * (np.sqrt(5) - 1) / 2) % 1
    return rows[((np.arange(most) + golden) * len(rows) / most).astype(np.int64)]


def _gather_templates(complexes: Complexes) -> Singles:
    """Take the commonest shape among the beats left, until no two of them are alike."""
    left = np.arange(len(complexes))
    templates: list[Singles] = []
    while len(left) and len(templates) < MOST_SHAPES:
        template, support = _commonest(complexes, spread(left, BEATS_SAMPLED))
        if support < 2 and templates:
            break
        templates.append(template)
        left = left[best_match(complexes, left, template[None]).likeness < SAME_SHAPE]
    return np.array(templates)


def _commonest(complexes: Complexes, rows: Ints) -> tuple[Singles, int]:
    seeds = spread(rows, SEEDS_TRIED)
    waves = complexes.aligned(seeds, np.zeros(len(seeds)), QRS)
    match = best_match(complexes, rows, waves)
    votes = np.bincount(match.template, match.likeness >= SAME_SHAPE)
    template = waves[votes.argmax()]
    for _ in range(2):
        match = best_match(complexes, rows, template[None])
        alike = match.likeness >= min(SAME_SHAPE, match.likeness.max())
        members = unit(complexes.aligned(rows[alike], match.shift[alike], QRS))
        weight = complexes.weight[rows[alike], :, None]
        template = (members * weight).sum(axis=0) / (weight.sum(axis=0) + TINY)
    return template, int(alike.sum())
