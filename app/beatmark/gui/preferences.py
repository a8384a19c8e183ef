"""What the window remembers from one run to the next."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings

from beatmark.export.files import write_settings
from beatmark.model.about import user_folder
from beatmark.model.settings import Settings
from beatmark.readers.settings_file import read_settings

MOST_RECENT = 8


class Preferences:
    def __init__(self) -> None:
        self._store = QSettings(str(user_folder() / "window.ini"), QSettings.Format.IniFormat)
        self._settings_file = user_folder() / "settings.toml"

    def text(self, key: str, default: str = "") -> str:
        return str(self._store.value(key, default))

    def layout(self, key: str) -> QByteArray:
        value = self._store.value(key)
        return value if isinstance(value, QByteArray) else QByteArray()

    def keep(self, key: str, value: str | QByteArray) -> None:
        self._store.setValue(key, value)
        self._store.sync()

    @property
    def recent(self) -> list[Path]:
        return [Path(line) for line in self.text("recent").split("\n") if line]

    def add_recent(self, path: Path) -> None:
        paths = [path, *(each for each in self.recent if each != path)]
        self.keep("recent", "\n".join(map(str, paths[:MOST_RECENT])))

    def default_settings(self) -> Settings:
        """Return the settings with which a new review starts."""
        exists = self._settings_file.exists()
        return Settings.from_mapping(read_settings(self._settings_file) if exists else {})

    def keep_default_settings(self, settings: Settings) -> None:
        write_settings(self._settings_file, settings)
