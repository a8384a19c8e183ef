"""How much QRS-like slope each lead has at each moment, and how far the lead can be trusted."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from beatmark.marking.beats.blocks import CELL, Block, Singles
from beatmark.marking.beats.clock import RATE_HZ, ticks
from beatmark.marking.wavelet import wavelet_kernel

QRS_LEVELS = (2, 3, 4)
LEVEL_WEIGHTS = (1.0, 1.0, 0.4)  # scale 2^4 holds wide beats, but also T waves
QRS_SPAN = ticks(0.12)
LONGEST_RR_CELLS = 11  # 2.8 s: 25 beats a minute, and some arrhythmia
HEIGHT_CELLS = 49  # 12.5 s: a pause or an artefact of half that leaves the height alone
NOISE_CELLS = 5
CLEAN_NOISE_SHARE = 0.04
"""A lead whose noise is under this share of its beats' height is as good as any other."""
TINY = np.float32(1e-18)


@dataclass(frozen=True)
class Envelope:
    """A block's wavelet modulus. All but `height` are shares of the lead's `height` just there."""

    leads: Singles
    """As `[lead, tick]`."""
    combined: Singles
    """The weighted mean of the leads."""
    height: Singles
    """That of the larger beats nearby, as `[lead, cell]`."""
    noise: Singles
    """The floor between beats, as `[lead, cell]`."""
    weight: Singles
    """As `[lead, cell]`; 1 for a clean lead, 0 for a dead one."""


def measure_envelope(block: Block) -> Envelope:
    modulus = _modulus(block.signals)
    cells = modulus.reshape(len(modulus), -1, CELL)
    height = _beat_height(cells.max(axis=2)) + TINY
    leads = np.minimum(cells / height[..., None], 100)
    noise = ndimage.median_filter(leads.min(axis=2), (1, NOISE_CELLS), mode="mirror")
    alive = ndimage.maximum_filter1d(block.live, LONGEST_RR_CELLS)
    weight = alive / (1 + (noise / CLEAN_NOISE_SHARE) ** 2)
    combined = np.einsum("lct,lc->ct", leads, weight / (weight.sum(axis=0) + TINY))
    return Envelope(leads.reshape(modulus.shape), combined.ravel(), height, noise, weight)


def filtered(signals: Singles, kernel: Singles) -> Singles:
    """Return each lead correlated with a centred kernel, its end values taken to go on."""
    padded = np.pad(signals, ((0, 0), (len(kernel) // 2,) * 2), mode="edge")
    return np.array([np.correlate(lead, kernel.astype(np.float32)) for lead in padded])


def _modulus(signals: Singles) -> Singles:
    power = np.zeros_like(signals)
    for level, weight in zip(QRS_LEVELS, LEVEL_WEIGHTS, strict=True):
        power += filtered(signals, weight * wavelet_kernel(RATE_HZ, level)) ** 2
    window = np.hanning(QRS_SPAN + 2)[1:-1]
    return np.sqrt(filtered(power, window / window.sum()))


def _beat_height(cell_peaks: Singles) -> Singles:
    """A closing and a median both keep edges, so the height follows a sudden change of gain."""
    bridged = ndimage.grey_closing(cell_peaks, (1, LONGEST_RR_CELLS), mode="mirror")
    return np.array([ndimage.median_filter(lead, HEIGHT_CELLS, mode="mirror") for lead in bridged])
