"""The series, under a row that chooses the span and the treatment of ectopic beats."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QMenu,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from beatmark.export import style
from beatmark.gui.series_plots import SeriesPlots
from beatmark.gui.widgets import choice_box, menu_text, plain_label
from beatmark.gui.workspace import Workspace
from beatmark.model.settings import OPTIONS

_GLYPHS = {"S": "▲", "V": "▼", "F": "◆", "Q": "■"}


class SeriesPane(QWidget):
    def __init__(self, workspace: Workspace, plots: SeriesPlots, span_menu: QMenu) -> None:
        super().__init__()
        self._workspace, self.plots = workspace, plots
        self.span = QPushButton()
        self.span.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.span.setMenu(span_menu)
        self.span.setToolTip("The span that is analysed. Drag on the tachogram for any range.")
        treatments = OPTIONS["ectopic"].choices or {}
        self.ectopic = choice_box(
            {value: value.capitalize() for value in treatments},
            "\n".join(
                f"{value.capitalize()}: {text.lower()}" for value, text in treatments.items()
            ),
        )
        self.ectopic.activated.connect(
            lambda: workspace.change_setting("ectopic", self.ectopic.currentData())
        )
        self._legend = QLabel(alignment=Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._legend.setProperty("role", "muted")
        self._legend.setMinimumWidth(1)

        row = QHBoxLayout()
        row.setContentsMargins(8, 2, 8, 2)
        row.setSpacing(7)
        for widget in (
            plain_label("Span", "muted"),
            self.span,
            plain_label("  Ectopic beats", "muted"),
            self.ectopic,
        ):
            row.addWidget(widget)
        row.addWidget(self._legend, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(row)
        layout.addWidget(plots, 1)
        workspace.state_changed.connect(self._refresh)

    def _refresh(self) -> None:
        if not self._workspace.review:
            return
        state = self._workspace.state
        self.span.setText(menu_text(state.span.times if state.span else "Whole"))
        self.ectopic.setCurrentIndex(self.ectopic.findData(state.settings.ectopic))
        keys = [
            (style.LABEL_COLOURS[label], glyph, label)
            for label, glyph in _GLYPHS.items()
            if label in state.beats.label
        ]
        keys.append((style.LEFT_OUT_COLOUR, "✕", "left out"))
        if state.settings.ectopic == "average":
            keys.append((style.SERIES_COLOUR, "○", "averaged"))
        self._legend.setText(
            "&nbsp; ".join(
                f'<font color="{ink}">{glyph}</font> {text}' for ink, glyph, text in keys
            )
        )
