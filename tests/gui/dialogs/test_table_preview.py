import threading

import openpyxl
import pytest
from PySide6.QtWidgets import QApplication

from linkstudio.gui.dialogs import table_preview
from linkstudio.gui.dialogs.table_preview import TablePreview
from linkstudio.gui.wizards.function_editor import FunctionEditor


def preview(user):
    def shown():
        return [each for each in user.window.findChildren(TablePreview) if each.isVisible() and not each.job.running]

    user.wait(shown, 20)
    return shown()[0]


def test_a_dropped_workbook_is_previewed_and_every_choice_can_be_changed(user, tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    for row in (["x", "y"], [1, 2], [3, 5]):
        book.active.append(row)
    other = book.create_sheet("Second try")
    for row in (["Trial 2"], ["x", "y", "z"], [1, 2, 3], [4, 6, 5], [7, 9, 8]):
        other.append(row)
    book.save(tmp_path / "book.xlsx")
    threads = set()
    read_cells = table_preview.read_cells
    monkeypatch.setattr(table_preview, "read_cells", lambda *a: threads.add(threading.get_ident()) or read_cells(*a))

    user.drop(tmp_path / "book.xlsx")
    dialog = preview(user)
    assert "not 'Second try'" in dialog.summary.text()
    user.pick(dialog.sheet, "Second try")
    assert "Skipped row 1 ('Trial 2'). Skipped column 3 ('z')." in preview(user).summary.text()
    user.pick(dialog.roles["y"], 3)
    user.pick(preview(user).units, "in")
    preview(user).last.setValue(4)
    preview(user).use.click()
    rows = user.window.docks["path_wizard"].panel.rows
    assert rows == [pytest.approx([25.4, 76.2]), pytest.approx([101.6, 127])]
    assert threading.get_ident() not in threads


def test_a_pasted_table_with_two_readings_is_asked_about(user):
    QApplication.clipboard().setText("0.1\t10\t5\n0.2\t20\t-3\n0.3\t15\t4")
    user.do("paste")
    dialog = preview(user)
    assert "time, x and y" in dialog.problem.text()
    assert not dialog.use.isEnabled()
    assert '"columns"' not in dialog.problem.text()
    user.press(dialog, "Columns 2, 3 as x, y")
    assert "lengths will be in millimetres" in preview(user).summary.text()
    preview(user).use.click()
    assert user.window.docks["path_wizard"].panel.rows == [[10, 5], [20, -3], [15, 4]]


def test_a_paste_into_a_wizard_replaces_nothing_until_it_is_taken(user):
    wizard = user.panel("motion_wizard")
    wizard.set_rows([[1, 2, 3]])
    QApplication.clipboard().setText("x (cm),y (cm),angle\n1,2,30\n3,4,45")
    wizard.table.text.selectAll()
    wizard.table.text.paste()
    preview(user).reject()
    assert wizard.rows == [[1, 2, 3]]
    wizard.table.text.paste()
    preview(user).use.click()
    assert wizard.rows == [[10, 20, 30], [30, 40, 45]]
    wizard.table.text.appendPlainText("5\t6\t60")
    assert wizard.rows == [[10, 20, 30], [30, 40, 45], [50, 60, 60]]


def test_typed_text_with_a_doubtful_comma_can_be_settled(user):
    wizard = user.panel("path_wizard")
    wizard.table.text.setPlainText("1,234\t5\n2,345\t6")
    user.press(wizard.table, "Choose…")
    user.pick(preview(user).decimal, ",")
    preview(user).use.click()
    assert wizard.rows == [[1.234, 5], [2.345, 6]]


def test_a_dropped_text_file_is_a_table_if_it_holds_one(user, tmp_path):
    (tmp_path / "curve.txt").write_text("A = (1, 2)\nB = (3, 5)")
    user.drop(tmp_path / "curve.txt")
    assert preview(user).summary.text().startswith("2 rows of x, y")
    preview(user).reject()
    (tmp_path / "broken.xlsx").write_bytes(b"PK\x03\x04 and no more")
    user.drop(tmp_path / "broken.xlsx")
    user.wait(lambda: not user.window.docks["path_wizard"].panel.table.loading.running)
    assert "damaged" in user.complaints()[0]


def test_file_open_previews_a_table_and_its_question_has_answers(user, tmp_path):
    (tmp_path / "twice.csv").write_text("Walk\nx,y\n1,2\n3,5\nx,y\n4,4\n6,1")
    user.window.files.open(tmp_path / "twice.csv")
    assert [each.text() for each in preview(user).answers] == ["Read 3 to 4", "Read 6 to 7", "Read 3 to 7"]
    user.press(preview(user), "Read 3 to 7")
    preview(user).use.click()
    assert user.window.docks["path_wizard"].panel.rows == [[1, 2], [3, 5], [4, 4], [6, 1]]


def test_an_imported_table_of_angles_is_not_rescaled(user):
    wizard = user.panel("function_wizard")
    wizard.paste_table("in (rad),out (rad)\n0,0\npi/6,pi/9\npi/3,pi/4")
    preview(user).use.click()
    data = wizard.findChild(FunctionEditor).data("°", "°")
    assert data == {"table": [[0, 0], pytest.approx([30, 20]), pytest.approx([60, 45])]}
