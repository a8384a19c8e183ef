"""The tachogram and the QT series, linked to the ECG both ways."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from beatmark.export import style
from beatmark.export.points import DrawnSeries, drawn_series
from beatmark.gui.ecg.view import EcgView
from beatmark.gui.editor import Editor
from beatmark.gui.plots import TimeAxis, calm_plot, label_axes
from beatmark.gui.spans import Spans
from beatmark.gui.theme import Theme, translucent
from beatmark.gui.workspace import Workspace
from beatmark.model.beats import Beats
from beatmark.model.leads import GLOBAL

SYMBOLS = {
    "▲": "t1",
    "▼": "t",
    "◆": "d",
    "■": "s",
    "×": "x",
    "○": "o",
    "↑": "arrow_up",
    "↓": "arrow_down",
}
MOST_SYMBOLS = 3000
CROWDED = 60
MOST_EVENT_LINES = 30
PICK_PX = 8


class _SpanBox(pg.ViewBox):  # type: ignore[misc]
    """Dragging with the left button draws a span. The wheel zooms, and other buttons pan."""

    def __init__(self, dragged: Callable[[float, float, bool], None]) -> None:
        super().__init__(enableMenu=False)
        self._dragged = dragged

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        event.accept()
        now_s = self.mapToView(event.pos()).x()
        if event.button() == Qt.MouseButton.LeftButton and axis is None:
            first_s = self.mapToView(event.buttonDownPos()).x()
            self._dragged(min(first_s, now_s), max(first_s, now_s), event.isFinish())
        else:
            self.translateBy(x=self.mapToView(event.lastPos()).x() - now_s)


class _SeriesPlot:
    """One series: a line through what is analysed, and symbols for what is not."""

    def __init__(self, name: str, box: _SpanBox) -> None:
        self.name = name
        self.plot = calm_plot(viewBox=box, axisItems={"bottom": TimeAxis("bottom")})
        self.plot.setMouseEnabled(x=True, y=False)
        self.plot.getAxis("left").setWidth(54)
        self.time_s = self.heights_ms = np.zeros(0)
        self.unusable = pg.BarGraphItem(x0=[], x1=[], y0=0, y1=1)
        self.span = pg.LinearRegionItem(swapMode="sort")
        self.sight = pg.LinearRegionItem(movable=False)
        self.line, self.points, self.ring = (
            pg.PlotCurveItem(),
            pg.ScatterPlotItem(),
            pg.ScatterPlotItem(),
        )
        self.events: list[Any] = []
        for item in (self.unusable, self.span, self.sight, self.line, self.points, self.ring):
            self.plot.addItem(item, ignoreBounds=True)

    def show(self, theme: Theme, beats: Beats, series: DrawnSeries) -> None:
        self.time_s, self.heights_ms = beats.time_s, series.heights_ms
        used, colour = series.analysed_ms, theme.colour(style.SERIES_COLOUR)
        smooth = len(beats) < MOST_SYMBOLS
        self.line.setData(series.time_s, used, connect="finite", pen=colour, antialias=smooth)
        # A beat between two that are left out has no line to show it.
        known = np.isfinite(used)
        dotted = known if len(beats) < 200 else known & ~np.roll(known, 1) & ~np.roll(known, -1)
        self.points.setData(series.time_s[dotted], used[dotted], size=3, pen=None, brush=colour)
        for each in series.points:
            ink, symbol = theme.colour(each.colour), SYMBOLS[each.glyph]
            some = slice(None, None, len(each.time_s) // MOST_SYMBOLS + 1)
            size = (8 if len(each.time_s) < CROWDED else 5) * (2.5 if "arrow" in symbol else 1)
            look = {"pen": ink, "brush": None} if symbol == "o" else {"pen": None, "brush": ink}
            self.points.addPoints(
                each.time_s[some], each.height_ms[some], symbol=symbol, size=size, **look
            )

        drawn = np.concatenate([series.heights_ms, used])
        drawn = drawn[np.isfinite(drawn)]
        low, high = (drawn.min() - 1, drawn.max() + 1) if len(drawn) else (0, 1000)
        self.plot.setYRange(low, high, padding=0.13)
        stretches = [each for each in beats.unusable if each.lead == GLOBAL]
        self.unusable.setVisible(bool(stretches))
        if stretches:
            self.unusable.setOpts(
                x0=[each.start_s for each in stretches],
                x1=[each.end_s for each in stretches],
                y0=2 * low - high,
                y1=2 * high - low,
                pen=pg.mkPen(None),
                brush=translucent(theme.look.muted, 70),
            )

    def picked_s(self, at: Any) -> float:
        """Return the time of the point that was clicked, or else of the click itself."""
        per_px = self.plot.vb.viewPixelSize()
        off_px = np.hypot(
            (self.time_s - at.x()) / per_px[0], (self.heights_ms - at.y()) / per_px[1]
        )
        return float(self.time_s[np.nanargmin(off_px)] if np.any(off_px < PICK_PX) else at.x())


class SeriesPlots(QWidget):
    drawn = Signal(list)
    """The groups of points that are on the plots, for a legend."""

    def __init__(
        self, workspace: Workspace, view: EcgView, editor: Editor, spans: Spans, theme: Theme
    ) -> None:
        super().__init__()
        self._workspace, self._view, self._editor = workspace, view, editor
        self._spans, self._theme = spans, theme
        self.rr = _SeriesPlot("RR", _SpanBox(self._draw_span))
        self.qt = _SeriesPlot("QT", _SpanBox(self._draw_span))
        self._both = (self.rr, self.qt)
        self.canvas = pg.GraphicsLayoutWidget()
        self.canvas.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.canvas.ci.setContentsMargins(2, 4, 12, 2)
        self.canvas.ci.setSpacing(2)
        for row, each in enumerate(self._both):
            self.canvas.addItem(each.plot, row, 0)
            each.span.sigRegionChanged.connect(self._mirror_span)
        self.rr.plot.getAxis("bottom").setStyle(showValues=False)
        self.qt.plot.setXLink(self.rr.plot)
        self.canvas.ci.layout.setRowStretchFactor(0, 7)
        self.canvas.ci.layout.setRowStretchFactor(1, 8)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.canvas)

        self._setting_span = False
        for each in self._both:
            each.span.sigRegionChangeFinished.connect(self._take_span)
        self.canvas.scene().sigMouseClicked.connect(self._go_to_click)
        workspace.recording_changed.connect(self._show_recording)
        workspace.state_changed.connect(self._show_span)
        workspace.results_changed.connect(self._show_series)
        workspace.selection_changed.connect(self._show_selection)
        view.changed.connect(self._show_sight)
        theme.changed.connect(self._restyle)
        self._restyle()

    def show_all(self) -> None:
        self.rr.plot.setXRange(0, self._workspace.recording.duration_s, padding=0)

    def _restyle(self) -> None:
        look = self._theme.look
        self.canvas.setBackground(look.base)
        for each in self._both:
            label_axes(each.plot, look, f"{each.name} (ms)")
            each.span.setBrush(translucent(look.accent, 26))
            each.span.setHoverBrush(translucent(look.accent, 40))
            each.sight.setBrush(translucent(look.ink, 22))
            for line in each.span.lines:
                line.setPen(look.accent, width=2)
                line.setHoverPen(look.accent, width=4)
            for line in each.sight.lines:
                line.setPen(translucent(look.ink, 110))
        self._show_series()
        self._show_events()

    def _show_recording(self) -> None:
        if self._workspace.review:
            duration_s = self._workspace.recording.duration_s
            for each in self._both:
                each.plot.setLimits(xMin=0, xMax=duration_s, minXRange=min(5, duration_s))
            self.show_all()
            self._show_events()

    def _show_events(self) -> None:
        for line in self.rr.events:
            self.rr.plot.removeItem(line)
        events = self._workspace.recording.source.events if self._workspace.review else ()
        look = self._theme.look
        self.rr.events = [
            pg.InfiniteLine(event.time_s, pen=pg.mkPen(look.muted, style=Qt.PenStyle.DotLine))
            for event in events[:MOST_EVENT_LINES]
        ]
        named_s = -np.inf
        for line, event in zip(self.rr.events, events, strict=False):
            self.rr.plot.addItem(line, ignoreBounds=True)
            if event.time_s - named_s > self._workspace.recording.duration_s / 6:  # room for a name
                named_s = event.time_s
                name = pg.InfLineLabel(line, position=1, anchors=[(0, 0.2)] * 2, color=look.muted)
                name.setFormat(event.text[:16].replace("{", "{{").replace("}", "}}"))

    def _show_series(self) -> None:
        shown = self._workspace.shown
        for each in self._both:
            for item in (each.line, each.points):
                item.setOpacity(0 if not shown else 0.5 if self._workspace.stale else 1)
        if shown and not self._workspace.stale:
            beats = shown.findings.state.beats
            both = drawn_series(beats, shown.findings.results.series)
            for plot, series in zip(self._both, both, strict=True):
                plot.show(self._theme, beats, series)
            self.drawn.emit([points for series in both for points in series.points])
        self._show_selection()

    def _show_selection(self) -> None:
        row = None if self._workspace.stale else self._workspace.selected_row
        for each in self._both:
            each.ring.clear()
            if row is not None and np.isfinite(each.heights_ms[row]):
                pen = pg.mkPen(self._theme.look.ink, width=1.5)
                each.ring.setData(
                    [each.time_s[row]], [each.heights_ms[row]], size=12, pen=pen, brush=None
                )

    def _show_sight(self) -> None:
        view = self._view
        for each in self._both:
            each.sight.setRegion((view.start_s, view.end_s))
        low_s, high_s = self.rr.plot.viewRange()[0]
        if view.end_s < low_s or view.start_s > high_s:
            self.rr.plot.vb.translateBy(x=(view.start_s + view.end_s - low_s - high_s) / 2)

    def _show_span(self) -> None:
        span = self._workspace.state.span if self._workspace.review else None
        self._set_span((span.start_s, span.end_s) if span else None)

    def _set_span(self, edges_s: tuple[float, float] | None, but: Any = None) -> None:
        self._setting_span = True  # a region signals a move that we make as it does the user's
        for each in self._both:
            each.span.setVisible(edges_s is not None)
            if edges_s and each.span is not but:
                each.span.setRegion(edges_s)
        self._setting_span = False

    def _mirror_span(self, region: Any) -> None:
        if not self._setting_span:
            self._set_span(region.getRegion(), but=region)

    def _take_span(self, region: Any) -> None:
        if not self._setting_span:
            self._spans.drag(*region.getRegion())

    def _draw_span(self, start_s: float, end_s: float, finished: bool) -> None:
        self._set_span((start_s, end_s))
        if finished:
            self._spans.choose_range(round(start_s, 1), round(end_s, 1))

    def _go_to_click(self, event: Any) -> None:
        for each in self._both:
            box = each.plot.vb
            if box.sceneBoundingRect().contains(event.scenePos()):
                self._editor.go_to(each.picked_s(box.mapSceneToView(event.scenePos())))
