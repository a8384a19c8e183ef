"""A recording: a file's channels, and the ECG leads picked from among them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from pathlib import Path

import numpy as np

from beatmark.model.arrays import Floats
from beatmark.model.leads import standard_lead
from beatmark.model.patient import Patient


@dataclass(frozen=True)
class Channel:
    """One signal as the file holds it, ECG or not."""

    name: str
    unit: str
    fs_hz: float
    sample_count: int


@dataclass(frozen=True)
class Event:
    """Something that the file notes at a moment or over a stretch."""

    time_s: float
    text: str
    duration_s: float = 0.0


@dataclass(frozen=True)
class Source:
    """An opened file.

    `read(channels, start, stop)` gives one row for each of the numbered channels, which share a
    rate. Values are in the channel's own unit, and NaN where the file has none.
    """

    path: Path
    format: str
    channels: tuple[Channel, ...]
    read: Callable[[Sequence[int], int, int], Floats]
    data_files: tuple[Path, ...] = ()
    events: tuple[Event, ...] = ()
    joins_s: tuple[float, ...] = ()
    """Moments at which separate takes were joined: no interval across one is real."""
    patient: Patient = field(default_factory=Patient)
    started: datetime | None = None
    simulated: bool = False
    rate_can_be_given: bool = False
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Lead:
    """An ECG lead, as a weighted sum of the file's channels."""

    name: str
    weights: tuple[tuple[int, float], ...]
    """Pairs of a channel's number and its factor, which includes the change of unit."""
    in_mv: bool

    @property
    def derived(self) -> bool:
        """Whether it is computed from other leads, and so adds no information."""
        return len(self.weights) > 1

    @property
    def standard(self) -> str | None:
        return standard_lead(self.name)


@dataclass(frozen=True)
class Recording:
    """ECG leads at one rate. Any stretch is read on request, so length costs no memory."""

    source: Source
    leads: tuple[Lead, ...]
    warnings: tuple[str, ...] = ()

    @property
    def path(self) -> Path:
        return self.source.path

    @cached_property
    def lead_names(self) -> tuple[str, ...]:
        return tuple(lead.name for lead in self.leads)

    @property
    def picked(self) -> tuple[str, ...]:
        """The names of the file's channels that were taken as ECG."""
        return tuple(lead.name for lead in self.leads if not lead.derived)

    @property
    def fs_hz(self) -> float:
        return self._channels[0].fs_hz

    @cached_property
    def sample_count(self) -> int:
        return min(channel.sample_count for channel in self._channels)

    @property
    def duration_s(self) -> float:
        return self.sample_count / self.fs_hz

    def samples(self, start: int, stop: int) -> Floats:
        """Return a new array with one row a lead; NaN in gaps and outside the recording."""
        leads = np.full((len(self.leads), max(stop - start, 0)), np.nan)
        first, last = max(start, 0), min(stop, self.sample_count)
        if first < last:
            rows = self.source.read(self._channel_numbers, first, last)
            by_number = dict(zip(self._channel_numbers, rows, strict=True))
            for row, lead in zip(leads, self.leads, strict=True):
                row[first - start : last - start] = sum(
                    weight * by_number[number] for number, weight in lead.weights
                )
        return leads

    @cached_property
    def _channel_numbers(self) -> list[int]:
        return sorted({number for lead in self.leads for number, _ in lead.weights})

    @cached_property
    def _channels(self) -> list[Channel]:
        return [self.source.channels[number] for number in self._channel_numbers]


def recording_from_array(signals_mv: Floats, fs_hz: float, names: Sequence[str]) -> Recording:
    """Return a recording of signals that are already in memory, one row a lead."""
    source = Source(
        path=Path("signals"),
        format="array",
        channels=tuple(Channel(name, "mV", fs_hz, signals_mv.shape[1]) for name in names),
        read=lambda channels, start, stop: signals_mv[list(channels), start:stop],
    )
    leads = (Lead(name, ((number, 1.0),), in_mv=True) for number, name in enumerate(names))
    return Recording(source, tuple(leads))
