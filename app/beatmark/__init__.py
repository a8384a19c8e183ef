"""Beatmark: heart rate variability, QT variability and QT dispersion from an ECG.

These names are the whole public interface; every module below is internal.
"""

from beatmark.api import analyze, info
from beatmark.model.about import VERSION as __version__
from beatmark.model.errors import BeatmarkError

__all__ = ["BeatmarkError", "__version__", "analyze", "info"]
