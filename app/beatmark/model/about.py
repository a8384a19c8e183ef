"""The program's own version, notice and folders."""

import os
from pathlib import Path

import platformdirs

VERSION = "0.1.0"
NOTICE = "For research use. Not a medical device."
SIMULATOR = "Beatmark-simulator"  # the equipment that a simulated file names in its header


def resource(name: str) -> Path:
    """Return a shipped file: inside the package in a wheel, beside `app/` in a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "resources"
    return (installed if installed.is_dir() else package.parents[1] / "resources") / name


def user_folder() -> Path:
    """Return the folder for preferences, the demo, and reviews of read-only recordings."""
    chosen = os.environ.get("BEATMARK_HOME")
    return Path(chosen) if chosen else platformdirs.user_data_path("Beatmark", appauthor=False)
