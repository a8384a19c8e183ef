"""Named stretches of a recording, and times as people write them."""

import math
from dataclasses import dataclass

from beatmark.model.errors import BeatmarkError

WHOLE = "whole"


@dataclass(frozen=True)
class Phase:
    """A stretch that is analysed by itself. It holds the beats from its start to before its end."""

    name: str
    start_s: float
    end_s: float

    def __post_init__(self) -> None:
        if not 0 <= self.start_s < self.end_s < math.inf:
            raise BeatmarkError(
                f"The phase “{self.name}” must start at 0 s or later and end after it starts."
            )

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s

    @property
    def title(self) -> str:
        return "Whole recording" if self.name == WHOLE else self.name

    @property
    def times(self) -> str:
        return f"{format_time(self.start_s)}–{format_time(self.end_s)}"


def format_time(time_s: float, digits: int = 0) -> str:
    """Return `m:ss`, or `h:mm:ss` from one hour on."""
    minutes, seconds = divmod(round(abs(time_s), digits), 60)
    hours, minutes = divmod(int(minutes), 60)
    tail = f"{seconds:0{digits + 3 if digits else 2}.{digits}f}"
    sign = "−" if round(time_s, digits) < 0 else ""
    return f"{sign}{hours}:{minutes:02}:{tail}" if hours else f"{sign}{minutes}:{tail}"


def parse_time(text: str) -> float:
    """Return the seconds in `90`, `1:30` or `0:01:30.5`."""
    try:
        parts = [float(part) for part in text.replace(",", ".").split(":")]
    except ValueError:
        parts = []
    if not 1 <= len(parts) <= 3 or not all(0 <= part < math.inf for part in parts):
        raise BeatmarkError(f"“{text}” is not a time. Write seconds, m:ss or h:mm:ss.")
    return sum(part * 60**power for power, part in enumerate(reversed(parts)))
