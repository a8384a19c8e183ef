"""Biopac's AcqKnowledge and Student Lab files, through `bioread`."""

import logging
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from bioread.reader import Reader

from beatmark.model.arrays import Floats
from beatmark.model.errors import FileError
from beatmark.model.recording import Channel, Event, Source

logging.getLogger("bioread").disabled = True  # it prints its own account of a damaged file


def open_file(path: Path, fs_hz: float | None) -> Source:
    with path.open("rb") as stream:
        reader = Reader.read(stream)
    stored = reader.datafile.channels
    if any(len(channel.raw_data) != channel.point_count for channel in stored):
        raise FileError(path, "the file is cut off")

    def read(channels: Sequence[int], start: int, stop: int) -> Floats:
        chosen = [stored[number] for number in channels]
        return np.array(
            [c.raw_data[start:stop] * float(c.raw_scale_factor) + c.raw_offset for c in chosen]
        )

    channels = tuple(
        Channel(c.name, c.units, float(c.samples_per_second), int(c.point_count)) for c in stored
    )
    markers = reader.datafile.event_markers or []
    times_s = _marker_times_s(markers, reader.datafile.samples_per_second)
    timed = list(zip(times_s, markers, strict=True))
    return Source(
        path=path,
        format="Biopac",
        channels=channels,
        read=read,
        events=tuple(Event(time_s, m.text) for time_s, m in timed if time_s > 0),
        joins_s=tuple(time_s for time_s, m in timed if time_s > 0 and _starts_segment(m)),
    )


def _marker_times_s(markers: list[Any], base_hz: float) -> list[float]:
    # The index is signed, though bioread reads it unsigned. A graph whose time axis was shifted
    # has its first segment before zero, and the samples start there.
    indices = [(marker.sample_index + 2**31) % 2**32 - 2**31 for marker in markers]
    starts = [i for i, marker in zip(indices, markers, strict=True) if _starts_segment(marker)]
    origin = min([0, *starts])
    return [(index - origin) / base_hz for index in indices]


def _starts_segment(marker: Any) -> bool:
    if marker.type_code:
        return marker.type_code == "apnd"
    return bool(re.fullmatch(r"Segment \d+.*", marker.text))  # before version 4, only by its text
