"""What differs between beats besides timing, and the filter that makes it white."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from beatmark.marking.waves.templates import TINY
from beatmark.marking.waves.windows import Signals
from beatmark.model.arrays import Bools, Floats

WHITE_FLOOR = 0.02
"""Of the noise's power. It keeps the fit off high frequencies, where a template is mostly noise."""
SHAPE_FLOOR = 0.003
"""Of the wave's size. No beat is taken to match better, however clean the signal."""
FREE = 1e4
"""A variance, in units of the noise's, that leaves a term unconstrained."""
ROUNDING = 1e-11
OUT_OF_BAND = 0.05
"""How much noise of any frequency counts towards a beat's level, beside that which harms."""


@dataclass(frozen=True)
class Whitening:
    """For each lead, filters of a beat's misfit that are blind to a sloping baseline."""

    matrix: Floats
    """Also blind to the wave's size."""
    gain_filter: Floats
    gain_information: Floats
    wave_direction: Floats


def whitening(
    misfit: Signals, mean: Signals, weights: Signals, recorded: Bools, mixing: float
) -> Whitening:
    """Learn the noise from `[lead, beat, place]` misfits. `mixing` is how much of the other leads'
    waves breathing turns into each.

    The noise is taken as stationary. A free covariance would learn, and cancel, real QT changes.
    """
    size = mean.shape[-1]
    wave = (mean - mean.mean(axis=-1, keepdims=True)).astype(np.float64)
    spectra = _power_spectra(misfit - misfit.mean(axis=-1, keepdims=True))
    lagged = _autocorrelation((weights.T[:, None] @ spectra)[:, 0].astype(np.float64), size) / size
    lagged[:, 0] *= 1 + WHITE_FLOOR
    lagged[:, 0] += SHAPE_FLOOR**2 * np.vecdot(wave, wave) / size + TINY
    covariance = _toeplitz(lagged) + FREE * lagged[:, :1, None]
    covariance += mixing**2 * wave[recorded].T @ wave[recorded] / recorded.sum()
    covariance += np.eye(size) * covariance.max(axis=(1, 2), keepdims=True) * ROUNDING
    matrix = np.linalg.inv(np.linalg.cholesky(covariance)).swapaxes(1, 2)
    white_wave = (wave[:, None] @ matrix)[:, 0]
    information = np.vecdot(white_wave, white_wave) + TINY
    gain_filter = (matrix @ white_wave[..., None])[..., 0] / information[:, None]
    matrix -= gain_filter[..., None] * white_wave[:, None]
    return Whitening(matrix, gain_filter, information, white_wave)


def level_meter(effects: Floats, noise: Whitening) -> Floats:
    """Return for each lead the quadratic form that gives a whitened misfit's noise level.

    It listens in the band of the wave's own slopes, since only that noise moves the answer, and
    allows for the share of it that the fit has absorbed.
    """
    lagged = _autocorrelation(_power_spectra(effects[:, 0]), effects.shape[-1])
    lagged /= lagged[:, :1] + TINY
    lagged[:, 0] += OUT_OF_BAND
    fitted = np.concatenate([noise.wave_direction[:, None], effects], axis=1)
    basis = np.linalg.qr(fitted.swapaxes(1, 2)).Q
    left_over = np.eye(effects.shape[-1]) - basis @ basis.swapaxes(1, 2)
    meter = left_over @ _toeplitz(lagged) @ left_over
    return meter / np.trace(meter, axis1=1, axis2=2)[:, None, None]


def _power_spectra(values: Signals | Floats) -> Floats:
    spectra = fft.rfft(values, 2 * fft.next_fast_len(values.shape[-1], real=True))
    return spectra.real**2 + spectra.imag**2


def _autocorrelation(spectra: Floats, size: int) -> Floats:
    return fft.irfft(spectra)[:, :size]


def _toeplitz(lagged: Floats) -> Floats:
    lags = np.arange(lagged.shape[-1])
    return lagged[:, np.abs(lags[:, None] - lags)]
