"""The waveform around each beat: all that is kept of the samples once a block is done."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from beatmark.marking.beats.blocks import Block
from beatmark.marking.beats.clock import CELL, ticks
from beatmark.marking.beats.envelope import Envelope
from beatmark.marking.beats.signals import Singles, delayed, windows
from beatmark.model.arrays import Floats, Ints

BEFORE, AFTER = ticks(0.34), ticks(0.28)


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
        height, weight = envelope.height[:, at // CELL].T, envelope.weight[:, at // CELL].T
        waves = windows(block.signals, at, BEFORE, AFTER) / height[..., None]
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
        return delayed(cuts, shift - whole)
