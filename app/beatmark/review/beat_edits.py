"""The reviewer's corrections of whole beats."""

import numpy as np

from beatmark.marking import mark_one_beat
from beatmark.model.beats import LABELS, Beats, Mark
from beatmark.model.errors import EditRefused
from beatmark.model.quantities import format_time
from beatmark.model.recording import Recording
from beatmark.review.edits import BeatEdit, State
from beatmark.review.mark_edits import LEAST_GAP_S, drop_crossing_marks, keep_edited_marks

LEAST_RR_S = 0.1  # nearer than this is the same QRS


def relabel(state: State, row: int, label: str) -> BeatEdit:
    beats = state.beats
    if beats.label[row] == label:
        raise EditRefused(f"This beat is already {LABELS[label]}.")
    after = beats.take(row)
    after.label[0] = label
    original = state.automatic.row_of(beats.id[row])
    after.relabelled[0] = original is None or state.automatic.label[original] != label
    return BeatEdit(f"Label {_describe(after)} {LABELS[label]}", beats.take(row), after)


def toggle_excluded(state: State, row: int) -> BeatEdit:
    after = state.beats.take(row)
    after.excluded[0] = not after.excluded[0]
    verb = "Exclude" if after.excluded[0] else "Include"
    return BeatEdit(f"{verb} {_describe(after)}", state.beats.take(row), after)


def delete_beat(state: State, row: int) -> BeatEdit:
    before = state.beats.take(row)
    return BeatEdit(f"Delete {_describe(before)}", before, before.take(slice(0)))


def add_beat(recording: Recording, state: State, time_s: float) -> BeatEdit:
    _check_room(recording, state.beats, time_s)
    added = _placed_beat(recording, state, state.beats, time_s, "N")
    added.id[0] = max(len(state.automatic), state.beats.id.max(initial=-1) + 1)
    return _inserting(f"Add {_describe(added)}", state.beats, added.take(slice(0)), added)


def beat_limits_s(beats: Beats, row: int, duration_s: float) -> tuple[float, float]:
    """Return how far a beat can move without reaching a neighbour."""
    room_s = LEAST_RR_S + LEAST_GAP_S
    earliest_s = beats.time_s[row - 1] + room_s if row else 0.0
    latest_s = beats.time_s[row + 1] - room_s if row + 1 < len(beats) else duration_s - LEAST_GAP_S
    return float(earliest_s), float(latest_s)


def move_beat(recording: Recording, state: State, row: int, time_s: float) -> BeatEdit:
    before = state.beats.take(row)
    others = state.beats.take(state.beats.id != before.id[0])
    _check_room(recording, others, time_s)
    moved = _placed_beat(recording, state, others, time_s, str(before.label[0]))
    moved.id[0], moved.excluded[0] = before.id[0], before.excluded[0]
    moved.relabelled[0] = before.relabelled[0]
    moved_s = time_s - before.time_s[0]
    if abs(moved_s) < LEAST_RR_S:
        keep_edited_marks(moved, 0, before, 0)
    return _inserting(
        f"Move {_describe(before)} by {1000 * moved_s:+.0f} ms", others, before, moved
    )


def reset_beat(recording: Recording, state: State, row: int) -> BeatEdit:
    """Give a beat back its automatic time, label and marks."""
    before = state.beats.take(row)
    if not before.corrected[0] and not before.excluded[0]:
        raise EditRefused("This beat has no correction to reset.")
    original = state.automatic.row_of(before.id[0])
    if original is None:
        after = automatic_marks(recording, state, row)
    else:
        after = state.automatic.take(original)
    others = state.beats.take(state.beats.id != before.id[0])
    _check_room(recording, others, after.time_s[0])
    return _inserting(f"Reset {_describe(before)}", others, before, after)


def automatic_marks(recording: Recording, state: State, row: int) -> Beats:
    """Return the beat where it now is, with the marks that the program gives it."""
    beat = state.beats.take(row)
    original = state.automatic.row_of(beat.id[0])
    if original is not None and not beat.placed[0]:
        return state.automatic.take(original)
    others = state.beats.take(state.beats.id != beat.id[0])
    fresh = _placed_beat(recording, state, others, beat.time_s[0], str(beat.label[0]))
    fresh.id[0], fresh.relabelled[0] = beat.id[0], beat.relabelled[0]
    return fresh


def _placed_beat(
    recording: Recording, state: State, others: Beats, time_s: float, label: str
) -> Beats:
    beat = mark_one_beat(recording, others, time_s, label, state.settings).take(0)
    beat.placed[0] = True
    # The global R peak is the beat's handle, so it stays where the reviewer put the beat.
    marks_s = beat.marks_s[0, 0]
    if not (marks_s[Mark.QRS_ON] > time_s or marks_s[Mark.QRS_END] < time_s):
        marks_s[Mark.R_PEAK] = time_s
    return beat


def _check_room(recording: Recording, others: Beats, time_s: float) -> None:
    if not 0 <= time_s < recording.duration_s:
        raise EditRefused("A beat must lie inside the recording.")
    if np.any(np.abs(others.time_s - time_s) < LEAST_RR_S):
        raise EditRefused(f"There is already a beat within {1000 * LEAST_RR_S:.0f} ms of there.")


def _inserting(summary: str, others: Beats, before: Beats, beat: Beats) -> BeatEdit:
    """Return the edit that puts `beat` in. Its neighbours lose the marks that it would cross."""
    row = int(np.searchsorted(others.time_s, beat.time_s[0]))
    neighbours = others.take(slice(max(row - 1, 0), row + 1))
    trio = neighbours.joined(beat)
    drop_crossing_marks(trio)
    return BeatEdit(summary, neighbours.joined(before), trio)


def _describe(beat: Beats) -> str:
    return f"the beat at {format_time(beat.time_s[0], 1)}"
