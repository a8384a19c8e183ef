"""Beat finding: detection, signal quality, shape groups and labels. See `docs/beats.md`."""

from beatmark.marking.beats.finder import find_beats, nearest_qrs_s

__all__ = ["find_beats", "nearest_qrs_s"]
