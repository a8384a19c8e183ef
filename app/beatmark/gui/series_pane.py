"""The series, under a row that chooses the span and the treatment of ectopic beats."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QMenu,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from beatmark.export import style
from beatmark.export.points import OFF_SCALE, Points
from beatmark.gui.series_plots import SeriesPlots
from beatmark.gui.widgets import choice_box, menu_text, plain_label
from beatmark.gui.workspace import Workspace
from beatmark.model.settings import OPTIONS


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
        self._legend = QLabel()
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
        row.addStretch(1)
        self._time_unit = plain_label(role="muted")
        foot = QWidget(autoFillBackground=True)
        foot.setBackgroundRole(QPalette.ColorRole.Base)
        under = QHBoxLayout(foot)
        under.setContentsMargins(56, 0, 12, 4)
        under.addWidget(self._legend, 1)
        under.addWidget(self._time_unit)
        self.setMinimumWidth(520)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(row)
        layout.addWidget(plots, 1)
        layout.addWidget(foot)
        plots.drawn.connect(self._show_legend)
        workspace.state_changed.connect(self._refresh)

    def _refresh(self) -> None:
        if not self._workspace.review:
            return
        state = self._workspace.state
        self.span.setText(menu_text(state.span.times if state.span else "Whole"))
        hours = "h:" if self._workspace.recording.duration_s >= 3600 else ""
        self._time_unit.setText(f"Time ({hours}min:s)")
        self.ectopic.setCurrentIndex(self.ectopic.findData(state.settings.ectopic))

    def _show_legend(self, groups: list[Points]) -> None:
        keys = {
            each.name: (each.glyph, each.colour) for each in groups if each.glyph not in OFF_SCALE
        }
        if any(each.glyph in OFF_SCALE for each in groups):
            keys["off scale"] = ("↑↓", style.LEFT_OUT_COLOUR)
        entries = (
            f'<font color="{ink}">{glyph}</font> {name}' for name, (glyph, ink) in keys.items()
        )
        self._legend.setText("&nbsp; ".join(entries))
