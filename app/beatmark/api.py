"""What a script calls. The rest is imported on use, which keeps `beatmark --help` quick."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from beatmark.model.phase import Phase


def info(
    path: str | PathLike[str], *, fs_hz: float | None = None, leads: Sequence[str] | None = None
) -> dict[str, Any]:
    """Return what a file holds, as the "recording" object of `results.json`.

    Raises `BeatmarkError` if the file cannot be read.
    """
    from beatmark.export.results_json import describe_recording
    from beatmark.review.opening import open_recording

    return describe_recording(open_recording(Path(path), fs_hz, _names(leads)))


def analyze(
    path: str | PathLike[str],
    *,
    out: str | PathLike[str] | None = None,
    fs_hz: float | None = None,
    leads: Sequence[str] | None = None,
    phases: Mapping[str, tuple[float, float]] | None = None,
    settings: Mapping[str, Any] | None = None,
    report: bool = True,
) -> dict[str, Any]:
    """Return the content of `results.json`, using the reviewer's corrections where there are any.

    With `out`, also write the tables and the report into `out/<file stem>/`. `phases` maps names to
    a start and an end in seconds, and `settings` has the keys of a settings file.
    Raises `BeatmarkError` if the file or a choice is refused.
    """
    from beatmark.export.folder import export_folder, folder_name
    from beatmark.export.results_json import describe_findings
    from beatmark.study.batch import Request, analyse_file

    named = tuple(Phase(name, *map(float, times_s)) for name, times_s in (phases or {}).items())
    findings = analyse_file(Path(path), Request(fs_hz, _names(leads), named, settings or {}))
    if out is not None:
        export_folder(findings, Path(out) / folder_name(findings.recording.path), report)
    return describe_findings(findings)


def _names(leads: Sequence[str] | None) -> tuple[str, ...] | None:
    return (leads,) if isinstance(leads, str) else tuple(leads or ()) or None
