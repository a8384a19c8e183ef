"""Wave marks for all the beats of a recording."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from beatmark.marking.waves import limits, timing
from beatmark.marking.waves.carrying import carry_marks
from beatmark.marking.waves.delineation import delineate
from beatmark.marking.waves.families import find_families
from beatmark.marking.waves.linking import corrections_s, disagreement
from beatmark.marking.waves.rules import delineate_by_rules
from beatmark.marking.waves.templates import lone_beats
from beatmark.marking.waves.windows import Cutter
from beatmark.model.arrays import Floats, Ints
from beatmark.model.beats import Beats, Mark
from beatmark.model.progress import Progress, no_progress
from beatmark.model.recording import Recording
from beatmark.model.settings import Settings

RUN_BEATS = 128
SHARED_BEATS = 16


def place_marks(
    recording: Recording, beats: Beats, settings: Settings, progress: Progress = no_progress
) -> Beats:
    """Return the same beats with the marks and QT errors of every lead, and the global ones."""
    cutter = Cutter(recording, beats)
    marked = replace(
        beats,
        marks_s=np.full(beats.marks_s.shape, np.nan),
        qt_error_ms=np.full(beats.qt_error_ms.shape, np.nan),
    )
    done = 0
    for count in _mark_all(cutter, marked, settings):
        done += count
        progress(done / len(beats))
    next_onsets_s = np.full(marked.qt_error_ms.shape, np.inf)
    next_onsets_s[:-1] = limits.qrs_starts_s(marked.marks_s, beats.time_s)[1:]
    limits.put_in_order(marked.marks_s, beats.label, next_onsets_s)
    marked.qt_error_ms[np.isnan(marked.marks_s[..., Mark.T_END])] = np.nan
    return marked


def mark_alone(cutter: Cutter, times_s: Floats, settings: Settings) -> Floats:
    """Return the marks of beats that are each their own template."""
    windows = cutter.cut(times_s)
    if settings.delineation == "wavelet":
        rr = np.minimum(windows.following - timing.ORIGIN, timing.ONE_SECOND)
        places = delineate_by_rules(lone_beats(windows), cutter.recorded, rr)
    else:
        places = delineate(lone_beats(windows), cutter.recorded)
    return limits.drop_unreadable(windows.times_s(places), windows, cutter.recorded)


def _mark_all(cutter: Cutter, beats: Beats, settings: Settings) -> Iterator[int]:
    """Fill in the marks, yielding how many more beats are done."""
    alone = np.ones(len(beats), dtype=bool)
    for family in find_families(cutter, beats) if settings.delineation == "template" else []:
        for fitted in _mark_family(cutter, beats, family):
            alone[fitted] = False
            yield len(fitted)
    for rows in _runs(np.flatnonzero(alone)):
        beats.marks_s[rows] = mark_alone(cutter, beats.time_s[rows], settings)
        yield len(rows)
    # A QT that was measured another way would stand out in the series of the fitted ones.
    normal = beats.label == "N"
    if (normal & ~alone).any():
        beats.marks_s[normal & alone, :, Mark.T_END] = np.nan
    # An early atrial beat has the usual QRS and T, but often a P wave of its own.
    other_p = (beats.label == "S") & ~alone & np.isnan(beats.marks_s[:, 0, Mark.P_PEAK])
    for rows in _runs(np.flatnonzero(other_p)):
        marks_s = mark_alone(cutter, beats.time_s[rows], settings)
        beats.marks_s[rows, :, : Mark.QRS_ON] = marks_s[..., : Mark.QRS_ON]


def _mark_family(cutter: Cutter, beats: Beats, family: Ints) -> Iterator[Ints]:
    """Fill in the marks of one family run by run, yielding the rows that fit their template."""
    runs = _runs(family)
    links = np.zeros((2, len(runs), *beats.marks_s.shape[1:]))
    shared = family[:0]
    for number, rows in enumerate(runs):
        windows = cutter.cut(beats.time_s[np.concatenate([shared, rows])])
        carried = carry_marks(windows, cutter.recorded)
        marks_s = limits.drop_unreadable(carried.marks_s, windows, cutter.recorded)
        if len(shared):
            links[:, number] = disagreement(beats.marks_s[shared], marks_s[: len(shared)])
        fitted = rows[carried.fits[len(shared) :]]
        beats.marks_s[rows] = marks_s[len(shared) :]
        beats.qt_error_ms[fitted] = carried.qt_error_ms[len(shared) :][carried.fits[len(shared) :]]
        measured = fitted[np.isfinite(beats.marks_s[fitted, 0, Mark.T_END])]
        shared = (measured if len(measured) else fitted)[-SHARED_BEATS:]
        yield fitted
    for rows, correction_s in zip(runs, corrections_s(*links), strict=True):
        beats.marks_s[rows] += correction_s


def _runs(rows: Ints) -> list[Ints]:
    return np.array_split(rows, -(-len(rows) // RUN_BEATS)) if len(rows) else []
