"""The main window, which puts the panes together."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QSplitter, QStackedWidget, QWidget

from beatmark.gui.dialogs.form import ask_texts
from beatmark.gui.documents import Documents
from beatmark.gui.ecg.canvas import EcgCanvas
from beatmark.gui.ecg.pane import EcgPane
from beatmark.gui.ecg.view import EcgView
from beatmark.gui.editor import Editor
from beatmark.gui.errors import show_error
from beatmark.gui.exports import Exports
from beatmark.gui.menus import Menus
from beatmark.gui.panels.tabs import ResultTabs
from beatmark.gui.preferences import Preferences
from beatmark.gui.series_pane import SeriesPane
from beatmark.gui.series_plots import SeriesPlots
from beatmark.gui.sidebar import Sidebar
from beatmark.gui.spans import Spans
from beatmark.gui.status import StatusBar
from beatmark.gui.theme import Theme
from beatmark.gui.toolbar import Toolbar
from beatmark.gui.welcome import Welcome
from beatmark.gui.workspace import Workspace
from beatmark.model.errors import BeatmarkError
from beatmark.model.quantities import format_time, parse_time

TIME_FORMS = "Write seconds, m:ss or h:mm:ss from the start of the recording."


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.preferences = Preferences()
        self.theme = theme = Theme(self, self.preferences.text("theme", "System"))
        self.workspace = workspace = Workspace(self)
        self.view = view = EcgView(workspace)
        self.editor, self.spans = Editor(workspace, view), Spans(workspace, view)
        self.documents = Documents(self, workspace, self.preferences)
        self.exports = Exports(self, workspace, self.preferences)

        self.canvas = EcgCanvas(workspace, view, self.editor, theme)
        self.series = SeriesPlots(workspace, view, self.editor, self.spans, theme)
        self.tabs, self.sidebar = ResultTabs(workspace, theme), Sidebar(workspace)
        self.menus = Menus(self)
        self.series_pane = SeriesPane(workspace, self.series, self.menus.submenus["span"])
        self.toolbar, self.status = (
            Toolbar(workspace, view, self.menus, theme),
            StatusBar(workspace),
        )
        self.welcome = Welcome(self.documents, self.preferences, theme)
        self._lay_out()

        workspace.recording_changed.connect(self._show_recording)
        workspace.finishing.connect(self.sidebar.store_typing)
        workspace.failed.connect(lambda error: show_error(self, error))
        workspace.worker.changed.connect(lambda: self.welcome.setDisabled(workspace.worker.busy))
        self.tabs.dispersion.correct.clicked.connect(view.show_dispersion_leads)
        theme.changed.connect(self._restyle)
        self.setWindowIcon(theme.icon("beatmark"))
        self.setAcceptDrops(True)
        self._restyle()
        self._show_recording()

    def choose_theme(self, choice: str) -> None:
        self.preferences.keep("theme", choice)
        self.theme.choose(choice)

    def reset_layout(self) -> None:
        width, height = self.width(), self.height() - 90
        results_px, lower_px = max(740, width // 2), max(300, round(0.38 * height))
        self._splitters["upper"].setSizes([230, width - 230])
        self._splitters["lower"].setSizes([max(width - results_px, 300), results_px])
        self._splitters["rows"].setSizes([height - lower_px, lower_px])

    def edit_patient(self) -> None:
        self._uncover(self.sidebar)
        self.sidebar.start_typing()

    def show_panel(self, number: int) -> None:
        self._uncover(self.tabs)
        self.tabs.setCurrentIndex(number)

    def escape(self) -> None:
        if self.workspace.worker.busy:
            self.workspace.worker.cancel()
        elif self.workspace.review:
            self.canvas.let_go()
            self.canvas.setFocus()
            self.view.set(measuring=False)
            self.workspace.select(None)

    def ask_time(self) -> None:
        def go(text: str) -> None:
            time_s, duration_s = parse_time(text), self.workspace.recording.duration_s
            if time_s > duration_s + 1:
                raise BeatmarkError(f"The recording ends at {format_time(duration_s)}.")
            self.editor.go_to(time_s)

        ask_texts(self, "Go to a time", TIME_FORMS, {"Time": format_time(self.view.start_s)}, go)

    def ask_range(self) -> None:
        def choose(start: str, end: str) -> None:
            if parse_time(start) >= min(parse_time(end), self.workspace.recording.duration_s):
                raise BeatmarkError("The span must start inside the recording, and before it ends.")
            self.spans.choose_range(parse_time(start), parse_time(end))

        span = self.workspace.state.span
        edges_s = (span.start_s, span.end_s) if span else (0, self.workspace.recording.duration_s)
        texts = dict(zip(("From", "To"), map(format_time, edges_s), strict=True))
        ask_texts(self, "Span to analyse", TIME_FORMS, texts, choose)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if not self.workspace.worker.busy and any(u.isLocalFile() for u in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        files = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        # Of a WFDB record's files that are dropped together, the header stands for them all.
        self.documents.open(Path(min(files, key=lambda name: not name.endswith(".hea"))))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.workspace.stop()
        self.preferences.keep("geometry", self.saveGeometry())
        if self._laid_out:
            for name, splitter in self._splitters.items():
                self.preferences.keep(name, splitter.saveState())

    def _lay_out(self) -> None:
        across, down = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        upper = _splitter(
            across, {self.sidebar: 0, EcgPane(self.workspace, self.view, self.canvas): 1}
        )
        lower = _splitter(across, {self.series_pane: 1, self.tabs: 1})
        self._splitters = {
            "upper": upper,
            "lower": lower,
            "rows": _splitter(down, {upper: 3, lower: 2}),
        }
        self._laid_out = False
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self._splitters["rows"])
        # A click anywhere else ends typing, or the next review key would land in the comment.
        for area in (self._pages, self.toolbar, self.status):
            area.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setCentralWidget(self._pages)
        self.addToolBar(self.toolbar)
        self.setStatusBar(self.status)
        if not self.restoreGeometry(self.preferences.layout("geometry")):
            self.resize(self.screen().availableSize())
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _uncover(self, pane: QWidget) -> None:
        if pane.visibleRegion().isEmpty():
            self.reset_layout()

    def _restyle(self) -> None:
        self.setStyleSheet(self.theme.style_sheet)

    def _show_recording(self) -> None:
        review = self.workspace.review
        self.setWindowTitle(f"{review.recording.path.name} – Beatmark" if review else "Beatmark")
        self._pages.setCurrentIndex(1 if review else 0)
        if review and not self._laid_out:
            self._laid_out = True
            self.reset_layout()
            for name, splitter in self._splitters.items():
                splitter.restoreState(self.preferences.layout(name))
        if review:
            self.canvas.setFocus()


def _splitter(orientation: Qt.Orientation, stretches: dict[QWidget, int]) -> QSplitter:
    splitter = QSplitter(orientation, handleWidth=5)
    for at, (widget, stretch) in enumerate(stretches.items()):
        splitter.addWidget(widget)
        splitter.setStretchFactor(at, stretch)
    return splitter
