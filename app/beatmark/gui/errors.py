"""Telling the user that something went wrong."""

import contextlib
import traceback
from datetime import datetime

from PySide6.QtWidgets import QMessageBox, QWidget

from beatmark.gui.widgets import message_box
from beatmark.model.about import VERSION, user_folder
from beatmark.model.errors import BeatmarkError


def show_error(parent: QWidget, error: BaseException) -> None:
    text = str(error) if isinstance(error, BeatmarkError) else _logged(error)
    # A fault in painting comes again with every frame.
    if not any(box.isVisible() and box.text() == text for box in parent.findChildren(QMessageBox)):
        message_box(parent, QMessageBox.Icon.Warning, "Beatmark", text).open()


def _logged(error: BaseException) -> str:
    log = user_folder() / "errors.log"
    with contextlib.suppress(OSError):
        log.parent.mkdir(parents=True, exist_ok=True)
        with log.open("a", encoding="utf-8") as stream:
            print(f"{datetime.now():%Y-%m-%d %H:%M:%S} Beatmark {VERSION}", file=stream)
            traceback.print_exception(error, file=stream)
    return (
        f"Beatmark met an unexpected error ({type(error).__name__}: {error}). "
        f"Your earlier edits are saved. The details are in {log}."
    )
