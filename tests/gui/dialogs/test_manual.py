"""The manual in its window, and what the palette finds."""

import re

import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QTextCursor, QTextDocument
from PySide6.QtTest import QTest

from linkstudio.bundled import DOCS
from linkstudio.exports.view_table import VIEWS
from linkstudio.gui.dialogs.manual_pages import anchor, pages
from linkstudio.gui.panel_table import PANELS
from tests.linkages import four_bar


def text_on_show(manual):
    view = manual.view
    lines = []
    block = view.document().begin()
    while block.isValid():
        if view.viewport().rect().intersects(view.cursorRect(QTextCursor(block))):
            lines.append(block.text())
        block = block.next()
    return "\n".join(lines)


def test_every_link_and_picture_of_the_manual_works(user):
    user.do("manual")
    manual = user.window.dialogs.manual
    for path in sorted(DOCS.glob("*.md")):
        for target in dict.fromkeys(re.findall(r"\]\(([^)]+)\)", path.read_text(encoding="utf-8"))):
            manual.go(path.name)
            if target.endswith(".png"):
                picture = manual.view.document().resource(QTextDocument.ResourceType.ImageResource, QUrl(target))
                assert 0 < picture.width() <= manual.view.width()
                continue
            manual.view.anchorClicked.emit(QUrl(target))
            page, _, name = target.partition("#")
            assert manual.page == (page or path.name)
            headings = [each.heading for each in pages()[manual.page].sections if name in ("", anchor(each.heading))]
            assert headings[0] in text_on_show(manual), target


def test_a_click_follows_a_link_and_back_returns(user):
    user.do("manual")
    manual = user.window.dialogs.manual
    manual.go("sketching.md#when-it-does-not-move")
    before = text_on_show(manual)
    inside = manual.view.document().find("too many dead points")
    inside.setPosition(inside.position() - 3)
    QTest.mouseClick(manual.view.viewport(), Qt.MouseButton.LeftButton, pos=manual.view.cursorRect(inside).center())
    assert manual.page == "engine.md"
    manual.back.click()
    assert text_on_show(manual) == before


def test_the_search_goes_to_the_words(user):
    user.do("tutorial")
    manual = user.window.dialogs.manual
    assert text_on_show(manual).startswith("Tutorial")
    user.keys("crash recovery\n", manual.search)
    user.wait(lambda: "After a crash" in text_on_show(manual), 5)
    assert manual.view.extraSelections()


@pytest.mark.parametrize(
    ("words", "view", "suffix"),
    [
        ("gif", "drawing", ".gif"),
        ("save as video", "drawing", ".webm"),
        ("csv", "motion", ".csv"),
        ("io excel", "io", ".xlsx"),
        (".dxf", "parts", ".dxf"),
        ("report", "report", ".pdf"),
    ],
)
def test_the_palette_opens_the_export_that_was_typed(user, words, view, suffix):
    user.open(four_bar())
    user.do("palette")
    user.keys(f"{words}\n", user.window.dialogs.palette.search)
    dialog = user.window.dialogs.export
    assert dialog.isVisible()
    assert (dialog.view.name, dialog.form.suffix) == (view, suffix)


def test_the_palette_finds_every_view_type_and_panel(user):
    palette = user.window.dialogs.palette
    for view in VIEWS.values():
        for suffix in view.suffixes:
            palette.search.setText(f"{view.title} {suffix}")
            assert any(view.title in each.title for each in palette.found[:3])
    for entry in PANELS.values():
        palette.search.setText(entry.title)
        assert palette.found[0].title == entry.title
