"""The ECG canvas over its scroll bar."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QScrollBar, QVBoxLayout, QWidget

from beatmark.gui.ecg.canvas import EcgCanvas
from beatmark.gui.ecg.view import EcgView
from beatmark.gui.workspace import Workspace

STEPS_PER_S = 100


class EcgPane(QWidget):
    def __init__(self, workspace: Workspace, view: EcgView, canvas: EcgCanvas) -> None:
        super().__init__()
        self._workspace, self._view = workspace, view
        self._bar = QScrollBar(Qt.Orientation.Horizontal)
        self._bar.valueChanged.connect(lambda value: view.set(start_s=value / STEPS_PER_S))
        view.changed.connect(self._follow_view)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(canvas, 1)
        layout.addWidget(self._bar)

    def _follow_view(self) -> None:
        if not self._workspace.review:
            return
        page = round(self._view.seen_s * STEPS_PER_S)
        with QSignalBlocker(self._bar):
            self._bar.setRange(
                0, max(round(self._workspace.recording.duration_s * STEPS_PER_S) - page, 0)
            )
            self._bar.setPageStep(page)
            self._bar.setSingleStep(max(page // 10, 1))
            self._bar.setValue(round(self._view.start_s * STEPS_PER_S))
