"""A TOML settings file -> the settings that it names."""

import tomllib
from pathlib import Path
from typing import Any

from beatmark.model.errors import BeatmarkError, FileError
from beatmark.model.settings import Settings
from beatmark.readers.refusing import refusing
from beatmark.readers.text import read_text


def read_settings(path: Path) -> dict[str, Any]:
    """Return only the keys that the file gives, so that it can change a review's own settings."""
    with refusing(path, "a settings file"):
        text = read_text(path)
    try:
        values = tomllib.loads(text)
        Settings.from_mapping(values)
    except tomllib.TOMLDecodeError as error:
        raise FileError(path, f"this is not valid TOML: {error}") from error
    except BeatmarkError as error:
        raise FileError(path, str(error)) from error
    return values
