"""Templates of the tuning records, each with the cardiologists' marks on its beats."""

from dataclasses import dataclass

import numpy as np

from beatmark.marking.beats import find_beats
from beatmark.marking.waves.carrying import align_on_qrs
from beatmark.marking.waves.families import find_families
from beatmark.marking.waves.templates import average_beats, lone_beats
from beatmark.marking.waves.timing import ORIGIN, STEP_S, WINDOW
from beatmark.marking.waves.windows import Cutter
from beatmark.model.beats import Mark
from tests.validation.marks import TOLERANCE_S
from tests.validation.records import load_recording
from tests.validation.references import references_by_lead

ABSENT = np.inf
"""The place of a mark whose wave is not there. NaN is for one that nobody marked."""
TEMPLATES_A_FAMILY = 10
LONE_BEATS_A_RECORD = 6
WANDERING_P = 30 / 4  # steps; such a P is not tied to the QRS, and averages away


@dataclass(frozen=True)
class Example:
    signals: np.ndarray
    known: np.ndarray
    places: np.ndarray
    """`[1 + lead, mark]`"""
    weight: float
    """Its share of its record."""


def record_examples(database, name, rng):
    recording = load_recording(database, name)
    beats = find_beats(recording)
    marks_s = np.full(beats.marks_s.shape, np.nan)
    for lead, reference_s in references_by_lead(database, name, recording).items():
        marks_s[:, lead] = _marks_by_beat(beats.time_s, reference_s, database == "ludb")
    marked = np.flatnonzero(np.isfinite(marks_s[..., Mark.R_PEAK]).any(axis=1))
    cutter = Cutter(recording, beats)
    examples = []
    for family in find_families(cutter, beats):
        rows = np.intersect1d(family, marked)
        weight = np.sqrt(len(rows) / len(marked)) / TEMPLATES_A_FAMILY
        for _ in range(TEMPLATES_A_FAMILY if len(rows) > 1 else 0):
            chosen = _some_of(family, rows, rng)
            windows, _ = align_on_qrs(cutter.cut(beats.time_s[chosen]), cutter.recorded)
            places = _usual_places(_places(marks_s[chosen], windows))
            examples.append(_example(average_beats(windows), places, weight))
    for row in rng.permutation(marked)[:LONE_BEATS_A_RECORD]:
        windows = cutter.cut(beats.time_s[[row]])
        places = _places(marks_s[[row]], windows)[0]
        examples.append(_example(lone_beats(windows), places, 0.25 / LONE_BEATS_A_RECORD))
    return examples


def _marks_by_beat(times_s, reference_s, starts_at_qrs):
    marks_s = np.full((len(times_s), len(Mark)), np.nan)
    edges_s = np.concatenate([[-np.inf], times_s, [np.inf]])
    for number, peak_s in enumerate(reference_s[Mark.R_PEAK]):
        row = np.abs(times_s - peak_s).argmin()
        if abs(times_s[row] - peak_s) > TOLERANCE_S:
            continue
        for mark, each_s in zip(Mark, reference_s, strict=True):
            if mark <= Mark.R_PEAK:
                near_s = each_s[(edges_s[row] + 0.1 < each_s) & (each_s <= peak_s)][::-1]
            else:
                near_s = each_s[(peak_s <= each_s) & (each_s < edges_s[row + 2] - 0.04)]
            marks_s[row, mark] = near_s[0] if len(near_s) else np.nan
        if np.isnan(marks_s[row, Mark.P_PEAK]) and (number or not starts_at_qrs):
            marks_s[row, : Mark.QRS_ON] = ABSENT
    return marks_s


def _some_of(family, marked, rng):
    """Return some of a family's marked beats, half the time with the unmarked ones around."""
    chosen = rng.choice(marked, rng.integers(max(2, len(marked) // 2), len(marked) + 1), False)
    if rng.random() < 0.5:
        middle = np.searchsorted(family, np.median(chosen))
        chosen = np.concatenate([chosen, family[max(middle - 50, 0) : middle + 50]])
    return np.unique(chosen)


def _places(marks_s, windows):
    places = ORIGIN + (marks_s - windows.origin_s[:, None, None]) / STEP_S
    return np.where(np.isfinite(places) & ((places < 0) | (places >= WINDOW)), np.nan, places)


def _usual_places(places):
    usual = np.full(places.shape[1:], np.nan)
    for lead, mark in np.ndindex(usual.shape):
        each = places[:, lead, mark]
        present = each[np.isfinite(each)]
        if (each == ABSENT).sum() > len(present):
            usual[lead, mark] = ABSENT
        elif len(present):
            middle = np.median(present)
            wanders = mark < Mark.QRS_ON and np.median(np.abs(present - middle)) > WANDERING_P
            usual[lead, mark] = ABSENT if wanders else (middle + present.mean()) / 2
    return usual


def _example(templates, places, weight):
    signals = templates.signals[0]
    scale = np.ptp(signals, axis=-1, keepdims=True) + 1e-9
    return Example(signals / scale, templates.known[0], places, weight)
