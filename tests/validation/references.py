"""The cardiologists' wave marks in the QT Database and LUDB."""

import numpy as np

from beatmark.model.beats import Mark
from tests.validation.records import load_annotations

WAVE_PEAKS = {"p": Mark.P_PEAK, "t": Mark.T_PEAK}
NOT_A_QRS = "()ptu"


def reference_marks(database, name, annotator, fs_hz):
    """Return the times of each kind of mark in one annotation file, indexed by `Mark`."""
    annotations = load_annotations(database, name, annotator)
    symbols = ["", *annotations.symbol, ""]
    times_s = [np.nan, *(annotations.sample / fs_hz), np.nan]
    marks_s = [[] for _ in Mark]
    for at, symbol in enumerate(annotations.symbol, start=1):
        peak = WAVE_PEAKS.get(symbol, None if symbol in NOT_A_QRS else Mark.R_PEAK)
        if peak is None:
            continue
        marks_s[peak].append(times_s[at])
        if symbols[at - 1] == "(":
            marks_s[peak - 1].append(times_s[at - 1])
        if symbols[at + 1] == ")":
            marks_s[peak + 1].append(times_s[at + 1])
    return [np.array(each) for each in marks_s]


def references_by_lead(database, name, recording):
    """Return the reference marks under the number of the `Beats` lead that they are scored on."""
    if database == "qtdb":
        return {0: reference_marks(database, name, "q1c", recording.fs_hz)}
    return {
        number: reference_marks(database, name, lead, recording.fs_hz)
        for number, lead in enumerate(recording.lead_names, start=1)
    }
