"""The QT dispersion panel: the leads' typical beats one above another, each with its QT."""

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QPushButton

from beatmark.analysis.dispersion import Dispersion
from beatmark.export import style
from beatmark.gui.panels.index_table import IndexTable
from beatmark.gui.panels.panel import Panel
from beatmark.gui.plots import label_axes
from beatmark.gui.theme import Theme
from beatmark.gui.widgets import choice_box, plain_label
from beatmark.gui.workspace import Shown, Workspace
from beatmark.model.settings import OPTIONS


class DispersionPanel(Panel):
    def __init__(self, workspace: Workspace, theme: Theme) -> None:
        table = IndexTable(Dispersion)
        super().__init__(workspace, theme, [table])
        self.leads = choice_box(OPTIONS["dispersion_leads"].choices or {})
        self.leads.activated.connect(
            lambda: workspace.change_setting("dispersion_leads", self.leads.currentData())
        )
        workspace.state_changed.connect(self._show_choice)
        grid = table.layout()
        assert isinstance(grid, QGridLayout)
        self.correct = QPushButton("Correct these leads' marks")
        self.correct.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        hint = plain_label("Traces are scaled to their T wave.", "muted")
        for widget in (self.leads, self.correct, hint):
            grid.addWidget(widget, grid.rowCount(), 0, 1, 3)

    def results(self, shown: Shown) -> Sequence[Any]:
        return [shown.span.dispersion]

    def draw(self, shown: Shown, result: Dispersion) -> None:
        look, beats = self.theme.look, shown.lead_beats
        t_ink = self.theme.colour(style.WAVE_COLOURS["T"])
        spread = (result.shortest_qt_ms, result.longest_qt_ms)
        shade = self.theme.colour(style.WAVE_COLOURS["T"], 40)
        self.plot.addItem(
            pg.LinearRegionItem(spread, brush=shade, pen=pg.mkPen(None), movable=False)
        )
        self.plot.addItem(pg.InfiniteLine(0, pen=self.theme.colour(style.WAVE_COLOURS["QRS"])))
        for number, beat in enumerate(beats):
            self.plot.plot(
                beat.time_ms, beat.height - number, pen=look.ink, antialias=True, connect="finite"
            )
            tick = [-number - 0.3, -number + 0.3]
            self.plot.plot([beat.qt_ms] * 2, tick, pen=pg.mkPen(t_ink, width=2))
        self.plot.showAxis("right")
        for side, texts in (
            ("left", [beat.lead[:12] for beat in beats]),
            ("right", [f"{beat.qt_ms:.0f} ms" for beat in beats]),
        ):
            axis = self.plot.getAxis(side)
            axis.setTicks([[(-number, text) for number, text in enumerate(texts)]])
            axis.setStyle(tickLength=0, hideOverlappingLabels=False)
        label_axes(self.plot, look, bottom="Time from the lead's QRS onset (ms)")
        self.plot.getAxis("right").setPen(look.rule)
        self.plot.getAxis("right").setTextPen(look.ink)
        across_ms = (beats[0].time_ms[0], beats[0].time_ms[-1])
        self.plot.setRange(xRange=across_ms, yRange=(0.3 - len(beats), 0.7), padding=0)

    def _show_choice(self) -> None:
        if self._workspace.review:
            choice = self._workspace.state.settings.dispersion_leads
            self.leads.setCurrentIndex(self.leads.findData(choice))
