import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from linkstudio.gui.dialogs.outline import OutlineDialog

PLATE = """<svg xmlns="http://www.w3.org/2000/svg" width="100mm" viewBox="0 0 100 100">
<rect x="10" y="10" width="60" height="30"/><circle cx="30" cy="25" r="8"/><text>Plate</text></svg>"""


def offered(user, tmp_path):
    (tmp_path / "plate.svg").write_text(PLATE)
    user.drop(tmp_path / "plate.svg")
    wizard = user.window.docks["path_wizard"].panel
    user.wait(lambda: wizard.findChild(OutlineDialog))
    return wizard, wizard.findChild(OutlineDialog)


def test_a_click_takes_the_outline_under_it(user, tmp_path):
    wizard, dialog = offered(user, tmp_path)
    for place in (QPointF(38, -25), QPointF(55, -25)):  # on the hole, and then on nothing
        QTest.mouseClick(dialog.view, Qt.MouseButton.LeftButton, pos=dialog.view.to_screen().map(place).toPoint())
    user.press(dialog, "Use This Outline")
    radii = [abs(complex(*point) - (30 - 25j)) for point in wizard.task()["points"]]
    assert radii == pytest.approx([8] * 120, abs=0.01)
    assert "text (1)" in wizard.table.preview.text()


def test_cancelling_takes_none(user, tmp_path):
    wizard, dialog = offered(user, tmp_path)
    user.press(dialog, "Cancel")
    assert not wizard.rows
