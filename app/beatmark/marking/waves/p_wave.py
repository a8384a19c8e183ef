"""Where each beat's P wave lies, if it has the template's."""

import numpy as np

from beatmark.marking.waves import timing
from beatmark.marking.waves.fitting import Wave, fit_wave, slow_wave_places
from beatmark.marking.waves.windows import Signals, Windows
from beatmark.model.arrays import Bools, Floats
from beatmark.model.beats import Mark

REPEATING_P = 150.0
"""The least squared signal-to-noise ratio of a mean P wave in its best lead. The few beats of a
short strip of atrial fibrillation can average to something like a P, but not so clearly."""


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
    repeats = fit.gain_information[:, recorded].sum(axis=0).max() > REPEATING_P
    return np.where(fit.is_present(recorded) & repeats, fit.warps[:, 0], np.nan)
