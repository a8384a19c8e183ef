"""Where the real recordings are."""

import os
from pathlib import Path

import pytest

DATA = Path(os.environ.get("BEATMARK_DATA", Path(__file__).parents[2] / "shared" / "data"))


def real(name):
    """Return a path under the data folder. Without that folder a test skips, but fails in CI."""
    if not DATA.is_dir():
        reason = f"no real recordings at {DATA}; set BEATMARK_DATA"
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason)
    return DATA / name
