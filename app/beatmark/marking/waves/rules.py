"""Wavelet delineation by thresholds (Niño 2013, section 3B, after Martínez et al. 2004).

A peak is a zero crossing between two opposite modulus maxima. A boundary is where the modulus,
going outward from the outermost maximum, falls below a share of it or stops falling. Departures:
one share for either sign of maximum, chosen to centre the errors on the tuning records; thresholds
that also clear the noise; and boundaries that are interpolated between samples.
"""

import numpy as np
from scipy import ndimage

from beatmark.marking.wavelet import wavelet_transform
from beatmark.marking.waves import timing
from beatmark.marking.waves.templates import Templates
from beatmark.marking.waves.timing import GRID_HZ, ORIGIN, WINDOW
from beatmark.marking.waves.windows import PLACES
from beatmark.model.arrays import Bools, Floats, Ints
from beatmark.model.beats import Mark

QRS_LEVEL, SLOW_WAVE_LEVEL = 2, 4
QRS_SIGNIFICANT = 0.05  # of the complex's largest modulus; Martínez has 0.06 before, 0.09 after
QRS_ABOVE_NOISE = 4.0  # times the window's median modulus
QRS_SHARES = (0.1, 0.2)
T_SHARES = (0.25, 0.37)
P_SHARES = (0.5, 0.7)
T_PRESENT, P_PRESENT = 0.02, 0.01  # of the QRS's largest modulus at the same scale
CONSENSUS = np.array([0.5, 0.5, 0.5, 0.2, 0.5, 0.7, 0.5, 0.5, 0.5])
"""For each mark, the leads' quantile that is the global answer. Some leads miss a Q or an S."""
LATER_SLOPE_SIGNIFICANT = 0.4  # of the steepest; a smaller one is taken for a U wave


def delineate_by_rules(templates: Templates, recorded: Bools, rr: Floats) -> Floats:
    """Return places as `[template, 1 + lead, mark]`. `rr` is each one's cycle length, in steps."""
    count, leads, _ = templates.signals.shape
    signals = templates.signals.reshape(-1, WINDOW).astype(np.float64)
    known = templates.known.reshape(-1, WINDOW)
    slow = wavelet_transform(signals, GRID_HZ, SLOW_WAVE_LEVEL)
    qrs, qrs_size = _qrs(signals, known)
    qrs_slope = np.abs(slow[:, ORIGIN - timing.QRS_CORE : ORIGIN + timing.QRS_CORE]).max(axis=1)
    cycle = np.repeat(rr, leads)
    latest_t = ORIGIN + timing.LATEST_T_AT_ONE_SECOND * (cycle / timing.ONE_SECOND) ** 0.6
    earliest_p = np.maximum(qrs[:, 0] - timing.P_REACH, ORIGIN - 0.42 * cycle)
    t_zone = known & _between(qrs[:, 2] + timing.SHORTEST_ST, latest_t)
    p_zone = known & _between(earliest_p, qrs[:, 0] - timing.SHORTEST_PQ)
    t, t_size = _slow_wave(slow, t_zone, timing.T_SLOPES_APART, T_SHARES)
    p, p_size = _slow_wave(slow, p_zone, timing.P_SLOPES_APART, P_SHARES)
    t[t_size <= T_PRESENT * qrs_slope] = np.nan
    p[p_size <= P_PRESENT * qrs_slope] = np.nan
    p[:, 2] = np.minimum(p[:, 2], qrs[:, 0])
    places = np.hstack([p, qrs, t]).reshape(count, leads, len(Mark))
    sizes = np.stack([p_size, qrs_size, t_size], axis=1) / (qrs_slope[:, None] + 1e-30)
    weights = np.repeat(sizes, 3, axis=1).reshape(places.shape) * recorded[:, None]
    return np.concatenate([_consensus(places, weights)[:, None], places], axis=1)


def t_ends_near(signals: Floats, peaks: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """Return the boundary of the T wave that has about this peak and end, for `[row, place]`
    signals, and the largest modulus that follows it as a share of the wave's own."""
    modulus = np.abs(wavelet_transform(signals, GRID_HZ, SLOW_WAVE_LEVEL))
    last_slope = _between(np.maximum(peaks, ends - timing.LONGEST_T_FALL), ends)
    steepest = np.argmax(modulus * last_slope, axis=1)
    boundary = _boundary(modulus, steepest, T_SHARES[1], 1)
    after = _between(boundary + timing.AFTER_T[0], boundary + timing.AFTER_T[1])
    return boundary, (modulus * after).max(axis=1) / (_at(modulus, steepest) + 1e-30)


def _qrs(signals: Floats, known: Bools) -> tuple[Floats, Floats]:
    modulus = np.abs(wavelet_transform(signals, GRID_HZ, QRS_LEVEL))
    from_origin = np.abs(PLACES - ORIGIN)
    steepest = np.argmax(modulus * (from_origin <= timing.QRS_CORE), axis=1)
    size = _at(modulus, steepest)
    floor = np.clip(QRS_ABOVE_NOISE * np.median(modulus, axis=1), QRS_SIGNIFICANT * size, size / 2)
    active = (modulus > floor[:, None]) & (from_origin <= timing.QRS_REACH)
    joined = ndimage.maximum_filter1d(active, timing.QRS_PAUSE + 1)
    first = np.max(np.where(~joined & (steepest[:, None] > PLACES), PLACES, 0), axis=1)
    last = np.argmax(~joined & (steepest[:, None] < PLACES), axis=1)
    maxima = active & _is_maximum(modulus) & _between(first, last)
    maxima[np.arange(len(maxima)), steepest] = True
    onset = _boundary(modulus, np.argmax(maxima, axis=1), QRS_SHARES[0], -1)
    end = _boundary(modulus, WINDOW - 1 - np.argmax(maxima[:, ::-1], axis=1), QRS_SHARES[1], 1)
    height = np.abs(signals - _at(signals, onset.astype(np.int64))[:, None])
    peak = np.argmax(height * _between(onset, end), axis=1)
    places = np.stack([onset, peak, end], axis=1)
    places[(size == 0) | ~known[:, ORIGIN]] = np.nan
    return places, size


def _slow_wave(
    transform: Floats, zone: Bools, apart: int, shares: tuple[float, float]
) -> tuple[Floats, Floats]:
    """Return the onset, peak and end of the largest wave in the zone, and its steepest slope."""
    modulus = np.abs(transform)
    maxima = modulus * (zone & _is_maximum(modulus))
    steepest = np.argmax(maxima, axis=1)
    size = _at(maxima, steepest)
    opposite = maxima * (transform * _at(transform, steepest)[:, None] < 0)
    earlier = opposite * _between(steepest - apart, steepest)
    later = opposite * _between(steepest, steepest + apart)
    ends_later = later.max(axis=1) > np.minimum(LATER_SLOPE_SIGNIFICANT * size, earlier.max(axis=1))
    # A wave that rises out of the ST segment has no maximum of its own before its peak.
    rise = np.where(earlier.any(axis=1), np.argmax(earlier, axis=1), np.argmax(zone, axis=1))
    first = np.where(ends_later, steepest, rise)
    last = np.where(ends_later, np.argmax(later, axis=1), steepest)
    towards_peak = transform * -np.sign(_at(transform, last))[:, None] * _between(first, last)
    height = np.where(_between(first, last), np.cumsum(towards_peak, axis=1), -np.inf)
    onset = np.maximum(_boundary(modulus, first, shares[0], -1), np.argmax(zone, axis=1))
    end = _boundary(modulus, last, shares[1], 1)
    return np.stack([onset, np.argmax(height, axis=1), end], axis=1), size


def _boundary(modulus: Floats, maximum: Ints, share: float, direction: int) -> Floats:
    if direction < 0:
        return WINDOW - 1 - _boundary(modulus[:, ::-1], WINDOW - 1 - maximum, share, 1)
    level = share * _at(modulus, maximum)
    stops = modulus <= level[:, None]
    stops[:, :-1] |= modulus[:, 1:] > modulus[:, :-1]
    stops &= maximum[:, None] < PLACES
    stops[:, -1] = True
    stop = np.argmax(stops, axis=1)
    inner, outer = _at(modulus, stop - 1), _at(modulus, stop)
    return stop - np.clip((level - outer) / np.maximum(inner - outer, 1e-30), 0, 1)


def _consensus(places: Floats, weights: Floats) -> Floats:
    """Return a weighted quantile over the leads."""
    order = np.argsort(places, axis=1)
    weights = np.take_along_axis(np.where(np.isnan(places), 0, weights), order, axis=1)
    total = np.cumsum(weights, axis=1)
    middle = np.argmax(total >= total[:, -1:] * CONSENSUS, axis=1, keepdims=True)
    median = np.take_along_axis(np.take_along_axis(places, order, axis=1), middle, axis=1)[:, 0]
    return np.where(total[:, -1] > 0, median, np.nan)


def _is_maximum(modulus: Floats) -> Bools:
    return modulus >= ndimage.maximum_filter1d(modulus, 3)


def _between(first: Floats | Ints, last: Floats | Ints) -> Bools:
    return (first[:, None] <= PLACES) & (last[:, None] >= PLACES)


def _at(values: Floats, places: Ints) -> Floats:
    return values[np.arange(len(values)), places]
