"""Named stretches of a recording."""

import math
from dataclasses import dataclass

from beatmark.model.errors import BeatmarkError
from beatmark.model.quantities import format_time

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
