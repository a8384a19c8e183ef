"""What differs between beats besides timing, and the filter that makes it white."""

import numpy as np

from beatmark.marking.waves.templates import TINY
from beatmark.marking.waves.windows import Signals
from beatmark.model.arrays import Bools, Floats

WHITE_FLOOR = 0.05
"""Of the noise's power. It keeps the fit off high frequencies, where a template is mostly noise."""
AXIS_SWING = 0.05
"""How much of one lead's wave breathing mixes into another's: about 3 degrees."""
SHAPE_FLOOR = 0.003
"""Of the wave's size. No beat is taken to match better, however clean the signal."""
FREE = 1e4
"""A variance, in units of the noise's, that leaves a term unconstrained."""


def whitening(
    slopes: Signals, mean: Signals, weights: Signals, recorded: Bools
) -> tuple[Floats, Floats, Floats]:
    """Return each lead's whitening matrix, the filter that measures its gain, and that gain's
    inverse variance. The matrix is blind to gain and to a sloping baseline.

    The noise is taken as stationary. A free covariance would learn, and cancel, real QT changes.
    """
    size = mean.shape[-1]
    wave = (mean - mean.mean(axis=-1, keepdims=True)).astype(np.float64)
    wave_power = np.vecdot(wave, wave) + TINY
    misfit = (slopes - mean).swapaxes(0, 1)
    misfit = misfit - misfit.mean(axis=-1, keepdims=True)
    spectra = np.abs(np.fft.rfft(misfit, 2 * size)) ** 2
    lagged = np.fft.irfft((weights.T[:, None] @ spectra)[:, 0].astype(np.float64))[:, :size] / size
    floor = WHITE_FLOOR * lagged[:, 0] + SHAPE_FLOOR**2 * wave_power / size
    lagged[:, 0] += floor
    noise = lagged[:, np.abs(np.arange(size)[:, None] - np.arange(size))]
    noise += FREE * lagged[:, :1, None] + AXIS_SWING**2 * wave[recorded].T @ wave[recorded]
    whiten = np.linalg.inv(np.linalg.cholesky(noise)).swapaxes(1, 2)
    white_wave = (wave[:, None] @ whiten)[:, 0]
    gain_information = np.vecdot(white_wave, white_wave) + TINY
    gain_filter = (whiten @ white_wave[..., None])[..., 0] / gain_information[:, None]
    return whiten - gain_filter[..., None] * white_wave[:, None], gain_filter, gain_information
