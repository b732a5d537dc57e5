"""The export dialog."""

from PIL import Image
from PySide6.QtWidgets import QApplication

from tests import linkages


def test_the_dialog_previews_copies_and_exports_on_white(user, tmp_path):
    user.open(linkages.four_bar())
    user.do("dark")
    user.do("export")
    dialog = user.window.dialogs.export
    dialog.choose("io")
    user.wait(dialog.copy.isEnabled)
    user.pick(dialog.form.file_type, ".png")
    user.keys("500", dialog.form.width)
    dialog.export_to(tmp_path / "io.png")
    user.wait(lambda: not dialog.isVisible())
    picture = Image.open(tmp_path / "io.png")
    assert (picture.width, picture.convert("L").getpixel((1, 1))) == (500, 255)
    user.do("export")
    user.wait(dialog.copy.isEnabled)
    dialog.copy.click()
    assert QApplication.clipboard().image().width() > 500
    QApplication.clipboard().clear()
    user.do("dark")


def test_closing_during_an_export_leaves_no_file(user, tmp_path):
    user.open(linkages.four_bar())
    user.do("export")
    dialog = user.window.dialogs.export
    user.pick(dialog.form.file_type, ".gif")
    dialog.export_to(tmp_path / "out.gif")
    assert dialog.writing.running
    user.window.close()
    assert not dialog.writing.running
    assert not list(tmp_path.glob("*out*"))


def test_only_the_entries_on_show_count(user):
    user.open(linkages.four_bar())
    user.do("export")
    dialog = user.window.dialogs.export
    user.pick(dialog.form.file_type, ".png")
    user.keys("wide", dialog.form.width)
    assert "Width (pixels) must be a number" in dialog.preview.text()
    user.pick(dialog.form.file_type, ".svg")
    assert dialog.form.settings().width is None
