"""Recording -> Beats: `beats` finds and labels them, then `waves` places their marks.

Both are imported on use, because they load SciPy and the window must not wait for it.
"""

from beatmark.model.beats import Beats
from beatmark.model.progress import Progress, no_progress
from beatmark.model.recording import Recording
from beatmark.model.settings import Settings

_FINDING_SHARE = 0.35  # of the time that marking takes


def mark_recording(
    recording: Recording, settings: Settings, progress: Progress = no_progress
) -> Beats:
    from beatmark.marking.beats import find_beats
    from beatmark.marking.waves import place_marks

    beats = find_beats(recording, lambda done: progress(_FINDING_SHARE * done))
    return place_marks(
        recording,
        beats,
        settings,
        lambda done: progress(_FINDING_SHARE + (1 - _FINDING_SHARE) * done),
    )


def mark_one_beat(
    recording: Recording, others: Beats, time_s: float, label: str, settings: Settings
) -> Beats:
    """Return the row of a beat that the reviewer has placed."""
    from beatmark.marking.waves import mark_beat

    return mark_beat(recording, others, time_s, label, settings)


def snap_to_qrs(recording: Recording, time_s: float, within_s: float) -> float:
    """Return the time of the QRS near a click, or the click's own where there is none."""
    from beatmark.marking.beats import nearest_qrs_s

    found_s = nearest_qrs_s(recording, time_s, within_s)
    return time_s if found_s is None else found_s
