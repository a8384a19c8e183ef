"""Wave marks for one beat that the reviewer has added or moved."""

import numpy as np

from beatmark.marking.waves import limits
from beatmark.marking.waves.carrying import carry_marks
from beatmark.marking.waves.families import FEWEST_FOR_TEMPLATE, SAME_FAMILY, complex_of, likeness
from beatmark.marking.waves.linking import disagreement
from beatmark.marking.waves.placing import mark_alone
from beatmark.marking.waves.windows import Cutter
from beatmark.model.arrays import Floats, Ints
from beatmark.model.beats import Beats, Mark
from beatmark.model.recording import Recording
from beatmark.model.settings import Settings

NEARBY_BEATS = 200  # on each side
COMPARED_SHAPES = 4
COMPANIONS = 32


def mark_beat(
    recording: Recording, beats: Beats, time_s: float, label: str, settings: Settings
) -> Beats:
    """Return one row for a beat at `time_s`, marked as its like neighbours among `beats` are."""
    row = int(np.searchsorted(beats.time_s, time_s))
    nearby = beats.take(np.arange(max(row - NEARBY_BEATS, 0), min(row + NEARBY_BEATS, len(beats))))
    added = Beats.create([time_s], recording.lead_names, label=label, unusable=beats.unusable)
    cutter = Cutter(recording, nearby.joined(added))
    companions = _like_beats(cutter, nearby, time_s, label)
    added.shape[:] = nearby.shape[companions[0]] if len(companions) else -1
    if settings.delineation == "template" and len(companions) + 1 >= FEWEST_FOR_TEMPLATE:
        added.marks_s[0], added.qt_error_ms[0] = _mark_with(cutter, nearby.take(companions), time_s)
    else:
        added.marks_s[:] = mark_alone(cutter, added.time_s, settings)
    later = nearby.take(nearby.time_s > time_s)
    next_onsets_s = limits.qrs_starts_s(later.marks_s, later.time_s).min(axis=0, initial=np.inf)
    limits.put_in_order(added.marks_s, added.label, next_onsets_s[None])
    added.qt_error_ms[np.isnan(added.marks_s[..., Mark.T_END])] = np.nan
    return added


def _like_beats(cutter: Cutter, beats: Beats, time_s: float, label: str) -> Ints:
    """Return the nearest rows of the shape that the beat is most like; none if it is like none."""
    shapes, counts = np.unique(beats.shape[beats.shape >= 0], return_counts=True)
    qrs = complex_of(cutter, np.array([time_s]))
    best, best_score = np.arange(0), SAME_FAMILY
    for shape in shapes[np.argsort(-counts)][:COMPARED_SHAPES]:
        rows = np.flatnonzero(beats.shape == shape)
        if (beats.label[rows] == label).sum() >= FEWEST_FOR_TEMPLATE:
            rows = rows[beats.label[rows] == label]
        rows = np.sort(rows[np.argsort(np.abs(beats.time_s[rows] - time_s))[:COMPANIONS]])
        score = likeness(complex_of(cutter, beats.time_s[rows]), qrs)
        if score > best_score:
            best, best_score = rows, score
    return best


def _mark_with(cutter: Cutter, companions: Beats, time_s: float) -> tuple[Floats, Floats]:
    row = int(np.searchsorted(companions.time_s, time_s))
    windows = cutter.cut(np.insert(companions.time_s, row, time_s))
    carried = carry_marks(windows, cutter.recorded)
    offset_s, weight = disagreement(np.delete(carried.marks_s, row, axis=0), companions.marks_s)
    marks_s = carried.marks_s + np.where(weight > 0, offset_s, np.nan)
    return limits.drop_unreadable(marks_s, windows, cutter.recorded)[row], carried.qt_error_ms[row]
