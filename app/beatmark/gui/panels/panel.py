"""What the panels share: tables beside a plot, their grounds below, and a stale look."""

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QStackedWidget, QVBoxLayout, QWidget

from beatmark.analysis.indices import Absent
from beatmark.export.wording import absence_notes, not_available
from beatmark.gui.panels.index_table import IndexTable
from beatmark.gui.plots import calm_plot
from beatmark.gui.theme import Theme
from beatmark.gui.widgets import Scroller, plain_label
from beatmark.gui.workspace import Shown, Workspace


class Panel(Scroller):
    """A subclass says which result each table shows, and draws the last one."""

    def __init__(self, workspace: Workspace, theme: Theme, tables: Sequence[IndexTable]) -> None:
        page = QWidget()
        super().__init__(page)
        self._workspace, self.theme, self.tables = workspace, theme, tables
        self.plot = calm_plot()
        self._canvas = pg.PlotWidget(plotItem=self.plot)
        self._canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.reason = plain_label(role="muted", wrap=True)
        self.reason.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._picture = QStackedWidget()
        self._picture.setMinimumSize(200, 120)
        self._picture.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._picture.addWidget(self._canvas)
        self._picture.addWidget(self.reason)
        self.grounds = plain_label(role="muted", wrap=True)

        row = QHBoxLayout()
        row.setSpacing(14)
        for table in tables:
            row.addWidget(table)
        row.addWidget(self._picture, 1)
        layout = QVBoxLayout(page)
        layout.setContentsMargins(10, 8, 6, 4)
        layout.setSpacing(2)
        layout.addLayout(row, 1)
        layout.addWidget(self.grounds)
        workspace.results_changed.connect(self._refresh)
        theme.changed.connect(self._refresh)

    def results(self, shown: Shown) -> Sequence[Any]:
        raise NotImplementedError

    def draw(self, shown: Shown, result: Any) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        shown, stale = self._workspace.shown, self._workspace.stale
        for table in self.tables:
            table.setEnabled(not stale)
        self.plot.setOpacity(0.4 if stale else 1)
        if shown and stale:
            return
        results = self.results(shown) if shown else [Absent("")] * len(self.tables)
        notes: list[str] = []
        for table, result in zip(self.tables, results, strict=True):
            entries = table.show_result(result)
            notes += [] if isinstance(result, Absent) else absence_notes(entries)
        grounds = [result.grounds for result in results if not isinstance(result, Absent)]
        self.grounds.setText(" ".join([*(f"{each}." for each in grounds), *notes]))
        if not shown or isinstance(results[-1], Absent):
            self.reason.setText(not_available(results[-1]) if shown else "Analysing…")
            self._picture.setCurrentWidget(self.reason)
        else:
            self._canvas.setBackground(self.theme.look.base)
            self.plot.clear()
            self.draw(shown, results[-1])
            self._picture.setCurrentWidget(self._canvas)
