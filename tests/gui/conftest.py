import gc
import shutil

import pytest

from tests.data import real
from tests.gui.user import User
from tests.known import write_edf


@pytest.fixture
def start(qtbot, qapp):
    """Give a function that starts the window, as often as a test needs."""
    qapp.setStyle("Fusion")
    gc.disable()  # as the program does: no widget may be freed on a worker's thread
    users = []
    yield lambda: users.append(User(qtbot)) or users[-1]
    for user in users:
        user.window.close()
        user.window.deleteLater()
    qtbot.wait(1)
    gc.collect()
    gc.enable()


@pytest.fixture
def user(start, tmp_path):
    """Someone with 30 simulated seconds open."""
    user = start()
    user.open(write_edf(tmp_path / "rest.edf"))
    return user


@pytest.fixture
def real_record(tmp_path):
    for suffix in ("hea", "dat", "xyz"):
        shutil.copyfile(real(f"ptbdb/s0287lre.{suffix}"), tmp_path / f"s0287lre.{suffix}")
    return tmp_path / "s0287lre.hea"
