"""How well beats match templates, and at which shift."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from beatmark.marking.beats.clock import ticks
from beatmark.marking.beats.complexes import BEFORE, Complexes
from beatmark.marking.beats.signals import TINY, Singles, unit, vertex
from beatmark.model.arrays import Floats, Ints

QRS = range(-ticks(0.1), ticks(0.13) + 1)
"""The ticks around a beat by which its shape is judged."""
LARGEST_SHIFT = ticks(0.056)
CHUNK = 2048  # beats at a time, to bound memory


@dataclass(frozen=True)
class Match:
    """Each beat's best template."""

    template: Ints
    likeness: Floats
    """The leads' weighted mean correlation."""
    shift: Floats
    """In ticks, from the beat's own tick to the template's middle."""


def best_match(complexes: Complexes, rows: Ints, templates: Singles) -> Match:
    """Match the given beats with templates, which are `[template, lead, tick]` over `QRS`."""
    parts = [
        _peak(_likeness(complexes, rows[first : first + CHUNK], templates))
        for first in range(0, len(rows), CHUNK)
    ]
    return Match(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def _likeness(complexes: Complexes, rows: Ints, templates: Singles) -> Singles:
    """Return `[beat, template, shift]`."""
    reach = slice(BEFORE + QRS.start - LARGEST_SHIFT, BEFORE + QRS.stop + LARGEST_SHIFT)
    waves = complexes.waves[rows, :, reach].astype(np.float32).transpose(1, 0, 2)
    shifted = _at_every_shift(unit(templates))
    lengths = np.sqrt(waves**2 @ _at_every_shift(np.ones(len(QRS), np.float32)).T) + TINY
    presence = templates.any(axis=2).astype(np.float32)
    weight = complexes.weight[rows]
    total = np.zeros((len(rows), len(templates), 2 * LARGEST_SHIFT + 1), np.float32)
    for lead, lead_waves in enumerate(waves):
        products = lead_waves @ shifted[:, lead].reshape(-1, waves.shape[2]).T
        total += products.reshape(total.shape) * (weight[:, [lead]] / lengths[lead])[:, None]
    return total / (weight @ presence.T + TINY)[..., None]


def _at_every_shift(waves: Singles) -> Singles:
    padded = np.zeros((*waves.shape[:-1], len(QRS) + 4 * LARGEST_SHIFT), np.float32)
    padded[..., 2 * LARGEST_SHIFT : -2 * LARGEST_SHIFT] = waves
    return sliding_window_view(padded, len(QRS) + 2 * LARGEST_SHIFT, axis=-1)[..., ::-1, :]


def _peak(likeness: Singles) -> tuple[Ints, Floats, Floats]:
    """Return the best template, with the top of a parabola through its best three shifts."""
    best = likeness[..., 1:-1].argmax(axis=2)[..., None]
    left, middle, right = (np.take_along_axis(likeness, best + k, 2)[..., 0] for k in range(3))
    step = vertex(left, middle, right)
    top = middle + step * (right - left) / 4
    template = top.argmax(axis=1)
    chosen = np.arange(len(top)), template
    shift = best[..., 0][chosen] + 1 - LARGEST_SHIFT + step[chosen]
    return template, top[chosen].astype(np.float64), shift
