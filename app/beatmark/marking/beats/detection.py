"""Which peaks of the envelope are beats."""

import numpy as np
from scipy import ndimage

from beatmark.marking.beats.blocks import CELL
from beatmark.marking.beats.clock import ticks
from beatmark.marking.beats.envelope import TINY, Envelope
from beatmark.model.arrays import Ints

REFRACTORY = ticks(0.19)
T_WAVE_REACH = ticks(0.36)
LEAST_HEIGHT = 0.25
T_WAVE_SHARE = 0.55
LEAST_SIGNAL_TO_NOISE = 3.5


def detect(envelope: Envelope) -> Ints:
    """Return the beats' ticks within a block."""
    combined = envelope.combined
    peaks = np.flatnonzero(
        (combined == ndimage.maximum_filter1d(combined, 2 * REFRACTORY + 1))
        & (combined > LEAST_HEIGHT)
    )
    nearby = ndimage.maximum_filter1d(combined, 2 * T_WAVE_REACH + 1)
    noise = (envelope.noise * envelope.weight).sum(axis=0) / (envelope.weight.sum(axis=0) + TINY)
    least = np.maximum(T_WAVE_SHARE * nearby[peaks], LEAST_SIGNAL_TO_NOISE * noise[peaks // CELL])
    return peaks[combined[peaks] > least]
