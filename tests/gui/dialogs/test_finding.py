"""The palette, the shortcut sheet and the gallery."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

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
