"""Writing files so that each is replaced whole or not at all."""

import os
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path

import tomli_w

from beatmark.model.errors import FileError, describe_os_error
from beatmark.model.settings import Settings


def write_whole(path: Path, chunks: Iterable[bytes]) -> None:
    draft = path.with_name(f"{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("wb") as stream:
                stream.writelines(chunks)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        cause = f"it cannot be written to {path.parent} ({describe_os_error(error)})"
        raise FileError(path, cause) from error


def write_settings(path: Path, settings: Settings) -> None:
    write_whole(path, [tomli_w.dumps(asdict(settings)).encode()])
