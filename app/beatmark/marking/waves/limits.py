"""What holds for every mark, however it was placed."""

import numpy as np

from beatmark.marking.waves.timing import ORIGIN, STEP_S, WINDOW
from beatmark.marking.waves.windows import Windows
from beatmark.model.arrays import Floats, Strings
from beatmark.model.beats import Mark

WITHOUT_P = ("V",)


def drop_unreadable(marks_s: Floats, windows: Windows, recorded: np.ndarray) -> Floats:
    """Return the marks without those that lie where their lead cannot be read."""
    anywhere = windows.readable[:, recorded].any(axis=1, keepdims=True)
    readable = np.concatenate([anywhere, windows.readable], axis=1)
    places = np.nan_to_num(ORIGIN + (marks_s - windows.origin_s[:, None, None]) / STEP_S)
    nearest = np.rint(places).clip(0, WINDOW - 1).astype(np.int64)
    return np.where(np.take_along_axis(readable, nearest, axis=2), marks_s, np.nan)


def put_in_order(marks_s: Floats, labels: Strings, next_onset_s: Floats) -> None:
    """Make each beat's marks rise, and drop those past `next_onset_s[beat, lead]`.

    The marks that intervals are measured from stay where they are; the others give way.
    """
    marks_s[np.isin(labels, WITHOUT_P), :, : Mark.QRS_ON] = np.nan
    onset, end = marks_s[..., Mark.QRS_ON], marks_s[..., Mark.QRS_END]
    end[:] = np.where(end < onset, onset, end)
    marks_s[marks_s[..., Mark.P_ON] >= onset, : Mark.QRS_ON] = np.nan
    marks_s[marks_s[..., Mark.T_END] <= end, Mark.T_ON :] = np.nan
    for mark in (Mark.T_PEAK, Mark.T_ON, Mark.R_PEAK, Mark.P_END, Mark.P_PEAK):
        ceiling = np.fmin.reduce(marks_s[..., mark + 1 :], axis=-1)
        marks_s[..., mark] = np.where(marks_s[..., mark] > ceiling, ceiling, marks_s[..., mark])
    for mark in (Mark.P_PEAK, Mark.P_END, Mark.R_PEAK, Mark.T_ON, Mark.T_PEAK):
        floor = np.fmax.reduce(marks_s[..., :mark], axis=-1)
        marks_s[..., mark] = np.where(marks_s[..., mark] < floor, floor, marks_s[..., mark])
    marks_s[marks_s < np.fmax.accumulate(marks_s, axis=-1)] = np.nan
    marks_s[marks_s > next_onset_s[..., None]] = np.nan


def qrs_starts_s(marks_s: Floats, times_s: Floats) -> Floats:
    """Return each `[beat, lead]` QRS onset; failing that the global one, or the beat's time."""
    onsets_s = marks_s[..., Mark.QRS_ON]
    return np.where(np.isnan(onsets_s), np.fmin(onsets_s[:, :1], times_s[:, None]), onsets_s)
