"""File -> Recording. A format is one module here and one line in `FORMATS`."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from beatmark.model.errors import FileError
from beatmark.model.recording import Recording, Source
from beatmark.readers.picking import pick_leads
from beatmark.readers.refusing import refusing


@dataclass(frozen=True)
class Format:
    """A kind of file. Its module offers `open_file(path, fs_hz) -> Source`."""

    name: str
    suffixes: tuple[str, ...]
    module: str


# Modules are imported on use: their libraries take up to a second each.
FORMATS = (
    Format("WFDB", (".hea",), "wfdb_record"),
    Format("Biopac", (".acq",), "biopac"),
    Format("EDF", (".edf", ".rec"), "edf"),
    Format("Delimited text", (".csv", ".tsv", ".txt", ".asc", ".dat"), "delimited"),
)


def read_recording(
    path: Path, fs_hz: float | None = None, leads: Sequence[str] | None = None
) -> Recording:
    """Open a file and pick its ECG leads. `fs_hz` serves text files that state no rate."""
    return pick_leads(open_source(path, fs_hz), leads)


def open_source(path: Path, fs_hz: float | None = None) -> Source:
    path = main_file(path)
    with refusing(path, "a recording"):
        if path.is_dir():
            raise FileError(path, "this is a folder; choose a recording inside it")
        if path.stat().st_size == 0:
            raise FileError(path, "the file is empty")
    kind = next((each for each in FORMATS if path.suffix.lower() in each.suffixes), None)
    if kind is None:
        known = ", ".join(f"{each.name} ({' '.join(each.suffixes)})" for each in FORMATS)
        raise FileError(path, f"this kind of file cannot be read; Beatmark reads {known}")
    reader = import_module(f"{__name__}.{kind.module}")
    with refusing(path, kind.name):
        return reader.open_file(path, fs_hz)


def main_file(path: Path) -> Path:
    """Return the file that stands for a recording: a WFDB record's header for its other names."""
    path = path.parent.resolve() / path.name
    named_header = Path(f"{path}.hea")
    with refusing(path, "a recording"):
        if not path.is_file() and named_header.is_file():
            return named_header
        if path.suffix.lower() in (".dat", ".mat", ".xyz") and path.with_suffix(".hea").is_file():
            return path.with_suffix(".hea")
    return path
