"""Choosing the span that is analysed."""

from collections.abc import Callable

from beatmark.gui.ecg.view import EcgView
from beatmark.gui.workspace import Workspace
from beatmark.model.phase import WHOLE, Phase

MINUTES = (5, 10, 15)
RANGE = "Selected range"
LEAST_S = 2.0
MOST_EVENTS = 20


class Spans:
    def __init__(self, workspace: Workspace, view: EcgView) -> None:
        self._workspace, self._view = workspace, view

    def choices(self) -> dict[str, Callable[[], None] | None]:
        """Return each choice's wording and what takes it; None where the recording is too short."""
        recording, span = self._workspace.recording, self._workspace.state.span
        phases: dict[str, Phase | None] = {}
        for minutes in MINUTES:
            name, latest_s = f"{minutes} minutes", recording.duration_s - 60 * minutes
            start_s = min(span.start_s if span else int(self._view.start_s), latest_s)
            phases[name] = Phase(name, start_s, start_s + 60 * minutes) if latest_s >= 0 else None
        for event in [e for e in recording.source.events if e.duration_s >= LEAST_S][:MOST_EVENTS]:
            name = event.text if event.text not in (WHOLE, "") else RANGE
            if phase := self._clipped(name, event.time_s, event.time_s + event.duration_s):
                phases[f"{name} ({phase.times})"] = phase
        choosers = {name: self._chooser(p) if p else None for name, p in phases.items()}
        return {"Whole recording": self._chooser(None), **choosers}

    def choose_range(self, start_s: float, end_s: float) -> None:
        if phase := self._clipped(RANGE, start_s, end_s):
            self._choose(phase)
        else:
            self._workspace.told.emit(f"A span needs at least {LEAST_S:g} s of the recording.")
            self._choose(self._workspace.state.span)

    def drag(self, start_s: float, end_s: float) -> None:
        """Take the span's new edges. One of so many minutes that was only moved keeps its name."""
        span = self._workspace.state.span
        is_moved = span and abs(end_s - start_s - span.duration_s) < 0.01
        if span and is_moved and span.name in (f"{minutes} minutes" for minutes in MINUTES):
            latest_s = self._workspace.recording.duration_s - span.duration_s
            start_s = min(max(round(start_s), 0), latest_s)
            self._choose(Phase(span.name, start_s, start_s + span.duration_s))
        else:
            self.choose_range(round(start_s, 1), round(end_s, 1))

    def _clipped(self, name: str, start_s: float, end_s: float) -> Phase | None:
        start_s, end_s = max(start_s, 0), min(end_s, self._workspace.recording.duration_s)
        return Phase(name, float(start_s), float(end_s)) if end_s - start_s >= LEAST_S else None

    def _chooser(self, span: Phase | None) -> Callable[[], None]:
        return lambda: self._choose(span)

    def _choose(self, span: Phase | None) -> None:
        summary = f"Analyse {span.times if span else 'the whole recording'}"
        self._workspace.change(summary, span=span)
