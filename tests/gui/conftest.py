import pytest
from PySide6.QtCore import QSettings

from tests.gui.user import User


@pytest.fixture
def user(qtbot, tmp_path):
    """Someone at a window of 1366 by 768 with an empty sketch."""
    someone = User(QSettings(str(tmp_path / "settings.ini"), QSettings.Format.IniFormat))
    yield someone
    someone.leave()
