"""From a path to a review: the stored one, or a new one with automatic marks."""

from dataclasses import replace
from pathlib import Path

from beatmark.marking import mark_recording
from beatmark.model.errors import FileError
from beatmark.model.progress import Progress, no_progress
from beatmark.model.recording import Recording
from beatmark.model.settings import Settings
from beatmark.readers import main_file, read_recording
from beatmark.review.edits import State
from beatmark.review.file import Stored, create_review_file, read_review_file
from beatmark.review.location import SUFFIX, existing_review, fingerprint, is_writable, review_place
from beatmark.review.review import Review, state_without_beat_edits


def open_review(
    path: Path,
    *,
    saving: bool,
    fs_hz: float | None = None,
    leads: tuple[str, ...] | None = None,
    settings: Settings | None = None,
    progress: Progress = no_progress,
) -> Review:
    """Open a recording or a review file. Without `saving`, nothing is written, now or later.

    `fs_hz`, `leads` and `settings` start a new review; a stored one has its own.
    """
    path = main_file(path)
    if found := _review_file(path):
        recording, stored = _load(found, path)
    else:
        recording = read_recording(path, fs_hz, leads)
        stored = _start(recording, fs_hz, settings or Settings(), progress)
    if not saving:
        return Review(recording, stored)

    place = found if found and is_writable(found) else review_place(recording.path)
    if place != found:
        if place.exists():  # a read-only review whose later edits went elsewhere
            return open_review(place, saving=True)
        progress(1.0)  # the last chance to cancel and leave nothing behind
        create_review_file(place, stored)
    return Review(recording, stored, place)


def open_recording(path: Path, fs_hz: float | None, leads: tuple[str, ...] | None) -> Recording:
    """Return the recording that a path stands for, as its review reads it, and mark nothing."""
    path = main_file(path)
    if found := _review_file(path):
        recording, stored = _load(found, path)
        if not fs_hz and not leads:
            return recording
        state = state_without_beat_edits(stored)
        path, fs_hz, leads = recording.path, fs_hz or state.given_fs_hz, leads or state.channels
    return read_recording(path, fs_hz, leads)


def _review_file(path: Path) -> Path | None:
    if path.suffix == SUFFIX:
        return path
    return existing_review(path) if path.is_file() else None


def _start(
    recording: Recording, fs_hz: float | None, settings: Settings, progress: Progress
) -> Stored:
    beats = mark_recording(recording, settings, progress)
    state = State(
        recording.picked, fs_hz, beats, beats, recording.source.patient, settings=settings
    )
    return Stored(recording.path, fingerprint(recording.source), state)


def _load(review_file: Path, opened: Path) -> tuple[Recording, Stored]:
    stored = read_review_file(review_file)
    # A recording and its review may have been renamed together.
    candidates = (opened.with_suffix("") if opened == review_file else opened, stored.recording)
    recording_file = next((each for each in candidates if each.is_file()), None)
    if recording_file is None:
        raise FileError(review_file, f"its recording {stored.recording.name} is missing")
    state = state_without_beat_edits(stored)
    recording = read_recording(recording_file, state.given_fs_hz, state.channels)
    if fingerprint(recording.source) != stored.fingerprint:
        cause = f"it has changed since it was reviewed; move {review_file} away to start afresh"
        raise FileError(recording_file, cause)
    return recording, replace(stored, recording=recording_file)
