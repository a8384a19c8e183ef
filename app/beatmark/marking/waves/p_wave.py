"""Where each beat's P wave lies, if it has the template's."""

import numpy as np

from beatmark.marking.waves import timing
from beatmark.marking.waves.fitting import Wave, fit_wave, slow_wave_places
from beatmark.marking.waves.timing import ORIGIN, STEP_S, WINDOW
from beatmark.marking.waves.windows import Signals, Windows
from beatmark.model.arrays import Bools, Floats
from beatmark.model.beats import Mark


def p_moves(windows: Windows, signals: Signals, recorded: Bools, marks: Floats) -> Floats:
    """Return how much later than the template's each beat's P wave is; NaN if it has none."""
    onset, end, qrs_onset = marks[[Mark.P_ON, Mark.P_END, Mark.QRS_ON]]
    if np.isnan(onset + end + qrs_onset):
        return np.full(len(signals), np.nan)
    latest = np.full(len(signals), qrs_onset - timing.SMOOTHING_REACH)
    places = slow_wave_places(onset - timing.FIT_MARGIN, min(end + timing.FIT_MARGIN, latest[0]))
    earliest = windows.previous + timing.AFTER_LAST_BEAT
    wave = Wave(places, np.ones((1, len(places))), timing.P_SEARCH, earliest, latest)
    fit = fit_wave(signals, windows.can_read(onset, end), recorded, wave, rounds=1)
    return np.where(fit.is_present(recorded), fit.warps[:, 0], np.nan)


def take_away_next_p(
    signals: Signals, windows: Windows, template: Signals, marks: Floats, moves: Floats
) -> None:
    """Subtract the next beat's P wave from each beat's signals.

    In a fast heart it lies on the T wave's end and moves with RR, so it would make QT follow RR.
    """
    if np.isnan(moves).all():
        return
    first = max(int(marks[Mark.P_ON]) - timing.SMOOTHING_REACH // 2, 0)
    p_wave = template[:, first : max(int(marks[Mark.P_END]), first) + timing.SMOOTHING_REACH]
    p_wave = p_wave - np.linspace(p_wave[:, 0], p_wave[:, -1], p_wave.shape[1], axis=1)
    cycles = np.append(np.diff(windows.origin_s) / STEP_S, windows.following[-1] - ORIGIN)
    # The next row is the next beat unless one of another family came between.
    is_next = cycles < windows.following - ORIGIN + timing.QRS_SEARCH
    starts = first + cycles + np.append(moves[1:], 0)
    reach = marks[Mark.T_END] + timing.QUIET_AFTER_T + timing.T_SEARCH
    rows = np.flatnonzero(is_next & (starts < min(WINDOW - p_wave.shape[1], reach)) & (starts >= 0))
    whole = starts[rows].astype(np.int64)
    part = (starts[rows] - whole)[:, None, None]
    places = whole[:, None] + np.arange(p_wave.shape[1])
    signals[rows[:, None], :, places] -= (1 - part) * p_wave.T + part * np.roll(p_wave.T, 1, axis=0)
