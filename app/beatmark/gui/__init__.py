"""The workstation. It turns gestures into edits, and redraws from the review."""

import PySide6.QtCore  # noqa: F401 (pyqtgraph takes whichever Qt is imported first)
