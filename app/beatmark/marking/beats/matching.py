"""How well beats match templates, and at which shift.

Likeness is the leads' weighted mean correlation, so no lead's gain counts.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from beatmark.marking.beats.clock import ticks
from beatmark.marking.beats.complexes import BEFORE, Complexes, chunks
from beatmark.marking.beats.signals import TINY, Singles, length, unit, vertex
from beatmark.model.arrays import Floats, Ints

QRS = range(-ticks(0.1), ticks(0.13) + 1)
"""The ticks around a beat by which its shape is judged."""
LARGEST_SHIFT = ticks(0.056)


@dataclass(frozen=True)
class Match:
    """Each beat's best template."""

    template: Ints
    likeness: Floats
    shift: Floats
    """In ticks, from the beat's own tick to the template's middle."""


def best_match(complexes: Complexes, rows: Ints, templates: Singles) -> Match:
    """Match the given beats with templates, which are `[template, lead, tick]` over `QRS`."""
    reach = slice(BEFORE + QRS.start - LARGEST_SHIFT, BEFORE + QRS.stop + LARGEST_SHIFT)
    match = Match(np.empty(len(rows), np.int64), np.empty(len(rows)), np.empty(len(rows)))
    for part in chunks(len(rows)):
        waves = complexes.waves[rows[part], :, reach].astype(np.float32)
        likeness, shift = _match(waves, complexes.weight[rows[part]], templates)
        match.template[part] = likeness.argmax(axis=1)
        best = np.arange(len(waves)), match.template[part]
        match.likeness[part], match.shift[part] = likeness[best], shift[best]
    return match


def mutual_match(templates: Singles) -> tuple[Singles, Singles]:
    """Return the likeness and shift of every template to every other."""
    padded = np.pad(templates, ((0, 0), (0, 0), (LARGEST_SHIFT, LARGEST_SHIFT)))
    return _match(padded, length(templates) ** 4, templates)  # a noisy lead's mean is short


def _match(waves: Singles, weight: Singles, templates: Singles) -> tuple[Singles, Singles]:
    """Return `[wave, template]` twice: the top of a parabola through the best three shifts."""
    likeness = _likeness_by_shift(waves, weight, templates)
    best = likeness[..., 1:-1].argmax(axis=2)[..., None]
    left, middle, right = (np.take_along_axis(likeness, best + k, 2)[..., 0] for k in range(3))
    step = vertex(left, middle, right)
    return middle + step * (right - left) / 4, best[..., 0] + 1 - LARGEST_SHIFT + step


def _likeness_by_shift(waves: Singles, weight: Singles, templates: Singles) -> Singles:
    shifted = _at_every_shift(unit(templates))
    window = np.ascontiguousarray(_at_every_shift(np.ones(len(QRS), np.float32)).T)
    total = np.zeros((len(waves), len(templates), 2 * LARGEST_SHIFT + 1), np.float32)
    for lead, lead_waves in enumerate(waves.transpose(1, 0, 2)):
        products = lead_waves @ shifted[:, lead].reshape(-1, waves.shape[2]).T
        scale = weight[:, [lead]] / (np.sqrt(lead_waves**2 @ window) + TINY)
        total += products.reshape(total.shape) * scale[:, None]
    return total / (weight @ templates.any(axis=2).T + TINY)[..., None]


def _at_every_shift(waves: Singles) -> Singles:
    padded = np.zeros((*waves.shape[:-1], len(QRS) + 4 * LARGEST_SHIFT), np.float32)
    padded[..., 2 * LARGEST_SHIFT : -2 * LARGEST_SHIFT] = waves
    return sliding_window_view(padded, len(QRS) + 2 * LARGEST_SHIFT, axis=-1)[..., ::-1, :]
