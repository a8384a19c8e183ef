"""The path from a recording to its labelled beats."""

import numpy as np

from beatmark.marking.beats.blocks import read_block, read_blocks
from beatmark.marking.beats.clock import Clock, ticks
from beatmark.marking.beats.complexes import Complexes
from beatmark.marking.beats.detection import detect
from beatmark.marking.beats.envelope import measure_envelope
from beatmark.marking.beats.fiducials import fiducial_ticks
from beatmark.marking.beats.labels import label_beats
from beatmark.marking.beats.shapes import group_shapes
from beatmark.model.beats import Beats
from beatmark.model.progress import Progress, no_progress
from beatmark.model.recording import Recording


def find_beats(recording: Recording, progress: Progress = no_progress) -> Beats:
    """Return the beats with their labels and shapes, and the unusable stretches; no marks."""
    clock = Clock.for_rate(recording.fs_hz)
    parts = []
    for block in read_blocks(recording):
        envelope = measure_envelope(block)
        at, _ = detect(block, envelope)
        at = at[(block.start + at >= block.core.start) & (block.start + at < block.core.stop)]
        parts.append(Complexes.cut(block, envelope, at))
        progress(block.core.stop / clock.tick_count(recording.sample_count))
    if not any(map(len, parts)):
        return Beats.create([], recording.lead_names)
    complexes = Complexes.joined(parts)
    shapes = group_shapes(complexes)
    times = fiducial_ticks(complexes, shapes)
    return Beats.create(
        np.clip(times / clock.rate_hz, 0, recording.duration_s),
        recording.lead_names,
        label=label_beats(complexes, shapes, times),
        shape=shapes.member,
    )


def nearest_qrs_s(recording: Recording, time_s: float, within_s: float) -> float | None:
    """Return the time that `find_beats` would give the QRS-like deflection nearest to `time_s`."""
    if not 0 <= time_s <= recording.duration_s:
        return None
    rate_hz = Clock.for_rate(recording.fs_hz).rate_hz
    tick = round(time_s * rate_hz)
    block = read_block(recording, range(tick, tick + 1), margin=ticks(8))
    envelope = measure_envelope(block)
    complexes = Complexes.cut(block, envelope, detect(block, envelope)[0])
    if not len(complexes):
        return None
    times_s = fiducial_ticks(complexes, group_shapes(complexes)) / rate_hz
    nearest_s = float(times_s[np.abs(times_s - time_s).argmin()])
    return nearest_s if abs(nearest_s - time_s) <= within_s else None
