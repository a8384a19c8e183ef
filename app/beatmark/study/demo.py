"""The demo: a simulated recording, written as a file and then opened like any other."""

from pathlib import Path

from beatmark.export.files import write_whole
from beatmark.model.about import user_folder


def write_demo(folder: Path | None = None) -> Path:
    """Return the demo's file. One that is there already stays, since it may have a review."""
    path = (folder or user_folder() / "demo") / "simulated-tilt-test.edf"
    if not path.exists():
        from beatmark.simulate.tilt import tilt_test_edf  # SciPy is slow to import

        write_whole(path, [tilt_test_edf()])
    return path
