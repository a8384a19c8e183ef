"""The waveform around each beat: all that is kept of the samples once a block is done."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from beatmark.marking.beats.blocks import CELL, Block, Singles
from beatmark.marking.beats.clock import ticks
from beatmark.marking.beats.envelope import TINY, Envelope, filtered
from beatmark.model.arrays import Floats, Ints

BEFORE, AFTER = ticks(0.34), ticks(0.28)
BASELINE_SPAN = ticks(0.44)  # a Hann mean this long takes away what is slower than 2 Hz


@dataclass(frozen=True)
class Complexes:
    """One row a beat."""

    tick: Ints
    waves: NDArray[np.float16]
    """As `[beat, lead, tick]`, from `BEFORE` the beat's tick, in units of `height`."""
    height: Singles
    weight: Singles
    """How far each lead can be trusted at each beat, from 0 to 1."""

    @classmethod
    def cut(cls, block: Block, envelope: Envelope, at: Ints) -> Self:
        """Return the complexes at the given ticks within a block."""
        hann = np.hanning(BASELINE_SPAN + 2)[1:-1]
        level = block.signals - filtered(block.signals, hann / hann.sum())
        height, weight = envelope.height[:, at // CELL].T, envelope.weight[:, at // CELL].T
        waves = windows(level, at, BEFORE, AFTER) / height[..., None]
        return cls(block.start + at, np.clip(waves, -100, 100).astype(np.float16), height, weight)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        names = (each.name for each in fields(cls))
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))

    def __len__(self) -> int:
        return len(self.tick)

    def aligned(self, rows: Ints, shift: Floats, span: range) -> Singles:
        """Return the given beats at `span` ticks from their own tick plus `shift`."""
        whole = np.floor(shift).astype(np.int64)
        first = np.clip(BEFORE + span.start + whole - 1, 0, BEFORE + AFTER - len(span) - 2)
        spans = sliding_window_view(self.waves, len(span) + 3, axis=2)
        cuts = spans[rows, :, first].astype(np.float32)
        weights = _cubic_weights(shift - whole).astype(np.float32)[..., None, None]
        return np.sum([weights[k] * cuts[..., k : k + len(span)] for k in range(4)], axis=0)


def windows(signals: Singles, at: Ints, before: int, after: int) -> Singles:
    """Return `[beat, lead, tick]` around the given ticks, with zeros beyond the ends."""
    padded = np.pad(signals, ((0, 0), (before, after)))
    return sliding_window_view(padded, before + after + 1, axis=1).transpose(1, 0, 2)[at]


def unit(waves: Singles) -> Singles:
    """Return waves scaled to a length of one along the last axis."""
    return waves / (np.sqrt(np.einsum("...t,...t->...", waves, waves))[..., None] + TINY)


def _cubic_weights(fraction: Floats) -> Floats:
    """Return Lagrange's weights for the ticks -1, 0, 1 and 2."""
    a, b, c, d = fraction + 1, fraction, fraction - 1, fraction - 2
    return np.array([-b * c * d / 6, a * c * d / 2, -a * b * d / 2, a * b * c / 6])
