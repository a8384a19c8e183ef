"""The marks of one run of like beats: placed on their template, then carried to each beat."""

from dataclasses import dataclass, replace

import numpy as np

from beatmark.marking.waves import timing
from beatmark.marking.waves.fitting import Fit, Wave, fit_wave
from beatmark.marking.waves.rules import delineate_by_rules
from beatmark.marking.waves.templates import TINY, average_beats, smoothed, usual
from beatmark.marking.waves.timing import ORIGIN, STEP_S, WINDOW
from beatmark.marking.waves.windows import Signals, Windows
from beatmark.model.arrays import Bools, Floats
from beatmark.model.beats import Mark

P_MARKS, QRS_MARKS, T_MARKS = slice(0, 3), slice(3, 6), slice(6, 9)

LEAST_GAIN = 0.35
"""A wave under this share of its usual size is not that wave, if noise cannot explain it."""
SURE = 3.0  # standard errors
DOUBTFUL_ERROR_RATIO = 3.0  # times the run's usual QT error
ERROR_CALIBRATION = 1.0


@dataclass(frozen=True)
class Carried:
    """Marks as `[beat, 1 + lead, mark]`, and the standard error of each QT."""

    marks_s: Floats
    qt_error_ms: Floats
    fits: Bools
    """Whether each beat's QRS complex is like the template's."""


def carry_marks(windows: Windows, recorded: Bools) -> Carried:
    windows = _in_unit_range(windows)
    qrs = _fit_qrs(windows, recorded)
    windows = windows.centred(qrs.warps[:, 0])
    rr = np.median(np.minimum(windows.following - ORIGIN, WINDOW), keepdims=True)
    template = delineate_by_rules(average_beats(windows), recorded, rr)[0]
    signals = smoothed(windows.signals)
    places = np.tile(template, (len(signals), 1, 1))
    places[..., P_MARKS] += _p_moves(windows, signals, recorded, template)[:, None, None]
    t_moves, t_variance = _t_moves(windows, signals, recorded, template)
    places[..., T_MARKS] += t_moves
    qrs_variance = qrs.shared_noise / (qrs.information[:, recorded, 0, 0].sum(axis=1) + TINY)
    error = ERROR_CALIBRATION * np.sqrt(t_variance + qrs_variance[:, None])
    places[~_trusted(error), Mark.T_END] = np.nan
    return Carried(windows.times_s(places), 1000 * STEP_S * error, _is_present(qrs, recorded))


def _in_unit_range(windows: Windows) -> Windows:
    """Return the windows with each lead scaled to its usual range, so that units do not matter."""
    ranges = np.ptp(windows.signals[..., ::2], axis=-1)
    return replace(windows, signals=windows.signals / usual(ranges, ranges > 0)[:, None])


def _fit_qrs(windows: Windows, recorded: Bools) -> Fit:
    places = np.arange(ORIGIN - timing.QRS_CORE, ORIGIN + timing.QRS_CORE + 1.0)
    anywhere = np.zeros(len(windows.signals))
    wave = Wave(places, np.ones((1, len(places))), timing.QRS_SEARCH, anywhere, anywhere + WINDOW)
    usable = _readable(windows, places[0], places[-1])
    return fit_wave(smoothed(windows.signals), usable, recorded, wave, rounds=1)


def _p_moves(windows: Windows, signals: Signals, recorded: Bools, template: Floats) -> Floats:
    """Return how much later than the template's each beat's P wave is; NaN if it has none."""
    onset, end, qrs_onset = template[0, [Mark.P_ON, Mark.P_END, Mark.QRS_ON]]
    if np.isnan(onset + end + qrs_onset):
        return np.full(len(signals), np.nan)
    latest = np.full(len(signals), qrs_onset - timing.SMOOTHING_REACH)
    places = _spaced(onset - timing.FIT_MARGIN, min(end + timing.FIT_MARGIN, latest[0]))
    earliest = windows.previous + timing.AFTER_LAST_BEAT
    wave = Wave(places, np.ones((1, len(places))), timing.P_SEARCH, earliest, latest)
    usable = _readable(windows, onset, end)
    fit = fit_wave(signals, usable, recorded, wave, rounds=1)
    return np.where(_is_present(fit, recorded), fit.warps[:, 0], np.nan)


def _t_moves(
    windows: Windows, signals: Signals, recorded: Bools, template: Floats
) -> tuple[Floats, Floats]:
    """Return the moves of the T marks as `[beat, 1 + lead, mark]`, and the variance of T end's."""
    shape = (len(signals), len(template))
    qrs_onset, qrs_end, end = template[0, [Mark.QRS_ON, Mark.QRS_END, Mark.T_END]]
    if np.isnan(qrs_onset + qrs_end + end):
        return np.full((*shape, 3), np.nan), np.full(shape, np.nan)

    def modes(places: Floats) -> Floats:
        # The first moves T end by one step, half by shifting the wave and half by stretching it
        # from the QRS end. The second turns that into either, and leaves T end where it is.
        before_end = (places - end) / max(end - qrs_end, timing.SHORTEST_FITTED_WAVE)
        return np.stack([1 + before_end / 2, before_end])

    earliest = np.full(len(signals), qrs_end + timing.SMOOTHING_REACH)
    latest = windows.following - (ORIGIN - qrs_onset) - timing.SMOOTHING_REACH
    first = max(earliest[0] + timing.FIT_MARGIN, end - timing.LONGEST_FITTED_T)
    places = _spaced(first, end + timing.FIT_MARGIN)
    wave = Wave(places, modes(places), timing.T_SEARCH, earliest, latest)
    fit = fit_wave(signals, _readable(windows, first, places[-1]), recorded, wave, rounds=2)
    warps, covariance = _joint_and_own_warps(fit, recorded)
    at_marks = modes(template[:, T_MARKS])
    moves = np.einsum("blk,klm->blm", warps, at_marks)
    moves[~_is_present(fit, recorded)] = np.nan
    at_end = at_marks[..., -1]
    return moves, np.einsum("kl,blkj,jl->bl", at_end, covariance, at_end)


def _joint_and_own_warps(fit: Fit, recorded: Bools) -> tuple[Floats, Floats]:
    """Return `[beat, 1 + lead, mode]` warps and their covariances. A lead keeps its own answer
    as far as its signal is clear, and otherwise follows the rest."""
    identity = np.eye(fit.warps.shape[1])
    joint = np.linalg.inv(fit.information[:, recorded].sum(axis=1) + 1e-6 * identity)
    joint = joint[:, None] * fit.shared_noise
    own = np.linalg.inv(fit.information + identity / timing.LEAD_T_SPREAD**2)
    steps = (own @ fit.pull[..., None])[..., 0]
    follows = own / timing.LEAD_T_SPREAD**2
    own = own + follows @ joint @ follows
    warps = fit.warps[:, None] + np.concatenate([np.zeros_like(steps[:, :1]), steps], axis=1)
    return warps, np.concatenate([joint, own], axis=1)


def _is_present(fit: Fit, recorded: Bools) -> Bools:
    information = fit.gain_information[:, recorded].sum(axis=1)
    gain = (fit.gain * fit.gain_information)[:, recorded].sum(axis=1) / (information + TINY)
    missing = (gain < LEAST_GAIN) & ((1 - gain) * np.sqrt(information) > SURE)
    return (information > 0) & ~missing


def _trusted(error: Floats) -> Bools:
    limit = DOUBTFUL_ERROR_RATIO * usual(error, np.isfinite(error))
    return error <= np.clip(limit, timing.DOUBTFUL_QT_ERROR, timing.UNUSABLE_QT_ERROR)


def _spaced(first: float, last: float) -> Floats:
    """Return every second place, which is enough for a smoothed slow wave."""
    last = min(round(last), WINDOW - 1)
    return np.arange(last, min(first, last - timing.SHORTEST_FITTED_WAVE) - 1, -2.0)[::-1]


def _readable(windows: Windows, first: float, last: float) -> Bools:
    return np.asarray(windows.readable[..., max(int(first), 0) : int(last) + 1].all(axis=-1))
