"""Everything that one patient's export is made from."""

from collections.abc import Sequence
from dataclasses import dataclass

from beatmark.analysis.results import Results, compute_results
from beatmark.model.phase import Phase
from beatmark.model.recording import Recording
from beatmark.review.edits import State
from beatmark.review.review import Review


@dataclass(frozen=True)
class Snapshot:
    """A review at one moment, which later edits leave alone."""

    recording: Recording
    state: State
    reviewers: tuple[str, ...]

    @classmethod
    def of(cls, review: Review) -> "Snapshot":
        return cls(review.recording, review.state, tuple(review.reviewers))


@dataclass(frozen=True)
class Findings(Snapshot):
    results: Results


def gather_findings(snapshot: Snapshot, phases: Sequence[Phase] = ()) -> Findings:
    """Analyse the whole recording, the reviewer's span, and any further phases."""
    recording, state = snapshot.recording, snapshot.state
    span = [state.span] if state.span and state.span.name not in {p.name for p in phases} else []
    results = compute_results(recording, state.beats, state.settings, [*span, *phases])
    return Findings(recording, state, snapshot.reviewers, results)
