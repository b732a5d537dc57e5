"""The menus and tool bars in a small window."""

from PySide6.QtWidgets import QApplication, QMenu, QToolBar

from linkstudio.gui.panel_table import PANELS


def test_no_tool_is_hidden_in_any_workspace(user):
    user.window.resize(1280, 690)
    for workspace in ("sketch", "analyse", "design", "make"):
        user.do(f"workspace_{workspace}")
        QApplication.processEvents()
        assert user.window.height() == 690
        for bar in user.window.findChildren(QToolBar):
            if bar.isVisible():
                assert all(bar.widgetForAction(each).isVisible() for each in bar.actions() if each.isVisible())


def test_the_panels_menu_is_short_and_has_every_panel(user):
    menu = next(menu for menu in user.window.menuBar().findChildren(QMenu) if menu.title() == "&Panels")
    groups = menu.findChildren(QMenu)
    assert sorted(each.text() for group in groups for each in group.actions()) == sorted(
        entry.title for entry in PANELS.values()
    )
    assert max(each.sizeHint().height() for each in (menu, *groups)) < 500
