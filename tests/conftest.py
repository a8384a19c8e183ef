import os

import pytest
from hypothesis import settings

os.environ["QT_QPA_PLATFORM"] = "offscreen"
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Keep preferences and reviews out of the folder of whoever runs the tests."""
    monkeypatch.setenv("BEATMARK_HOME", str(tmp_path / "home"))
    return tmp_path / "home"
