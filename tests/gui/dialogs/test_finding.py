"""The palette, the shortcut sheet and the gallery."""

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import linkstudio


def test_the_palette_finds_commands_and_examples_from_the_keyboard(user):
    for words, check in (
        ("jansen", lambda: "Jansen" in user.document.title),
        ("toggles", lambda: user.window.docks["quality"].active),
    ):
        user.do("palette")
        user.keys(f"{words}\n", user.window.dialogs.palette.search)
        assert check()


def test_the_sheet_has_every_shortcut_and_none_is_used_twice(user):
    user.do("shortcuts")
    text = user.window.dialogs.shortcuts.sheet.toPlainText().split("\n")
    keys = [each.toString() for action in user.window.commands.values() for each in action.shortcuts()]
    assert len(keys) == len(set(keys))
    assert all(action.shortcut().toString() in text for action in user.window.commands.values() if action.shortcuts())


@pytest.mark.parametrize("command", ["gallery", "export", "palette", "shortcuts"])
def test_escape_closes_every_dialog(user, command):
    user.do(command)
    (dialog,) = user.window.dialogs.opened
    QTest.keyClick(dialog.focusWidget() or dialog, Qt.Key.Key_Escape)
    assert not dialog.isVisible()


def test_the_gallery_opens_an_example(user):
    user.do("gallery")
    gallery = user.window.dialogs.gallery
    gallery.list.setCurrentRow(linkstudio.examples().index("jansen"))
    gallery.accept()
    assert user.design == linkstudio.example("jansen")


def test_the_gallery_opens_at_once_and_then_paints_every_example(user):
    gallery = user.window.dialogs.gallery

    def is_painted(row):
        picture = gallery.list.item(row).icon().pixmap(160, 112).toImage()
        return any(picture.pixelColor(x, 56).alpha() for x in range(160))

    rows = range(len(linkstudio.examples()))
    gallery.show()
    assert not is_painted(rows[-1])
    user.wait(lambda: is_painted(rows[-1]))
    assert all(map(is_painted, rows))
    gallery.reject()


def test_enter_in_an_empty_palette_runs_nothing(user):
    user.open(linkstudio.example("jansen"))
    user.do("palette")
    user.keys("\n", user.window.dialogs.palette.search)
    assert user.design == linkstudio.example("jansen")


def test_keys_typed_while_the_palette_loads_reach_it(user):
    for key, text in [*((ord(letter.upper()), letter) for letter in "jansen"), (Qt.Key.Key_Return, "\r")]:
        event = QKeyEvent(QEvent.Type.KeyPress, key, Qt.KeyboardModifier.NoModifier, text)
        QApplication.postEvent(user.window.windowHandle(), event)
    user.do("palette")
    user.wait(lambda: "Jansen" in user.document.title, seconds=10)
    assert user.design == linkstudio.example("jansen")
