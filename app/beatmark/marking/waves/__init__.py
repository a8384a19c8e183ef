"""Wave marks: P, QRS and T onsets, peaks and ends in every lead, and one global answer."""

from beatmark.marking.waves.adding import mark_beat
from beatmark.marking.waves.placing import place_marks

__all__ = ["mark_beat", "place_marks"]
