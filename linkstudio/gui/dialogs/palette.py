"""The command palette: type a few letters of any command or example, and press Enter."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QDialog, QHeaderView, QLineEdit, QTreeWidget, QTreeWidgetItem

from linkstudio.files.gallery import example, examples
from linkstudio.gui import commands
from linkstudio.gui.widgets import column, label, with_properties
from linkstudio.gui.window import Window

_MOVES = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class Entry(NamedTuple):
    title: str
    menu: str
    keys: str
    tip: str
    run: Callable[[], object]


def entries(window: Window) -> list[Entry]:
    """Every command, in the menus' order."""
    return [
        Entry(
            each.text.replace("&", "").rstrip("…"),
            menu.replace("&", ""),
            commands.keys_text(action),
            each.tip,
            action.trigger,
        )
        for menu, listed in commands.menus(window).items()
        for each in listed
        if each and (action := window.commands[each.name])
    ]


class Palette(QDialog):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        with_properties(self, windowTitle="Find a Command", modal=True)
        self._window, self._all, self.found = window, list[Entry](), list[Entry]()
        self._examples = [
            Entry(extras["title"], "Gallery", "", extras["description"], partial(window.files.open_example, name))
            for name, extras in ((name, example(name).extras) for name in examples())
        ]
        self.search = with_properties(
            QLineEdit(placeholderText="A command, a term or an example"), accessibleName="Search"
        )
        self.list = with_properties(QTreeWidget(), rootIsDecorated=False, headerHidden=True, columnCount=3)
        self.list.setAccessibleName("Commands")
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.tip = label(role="muted", wrap=True)
        self.tip.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self.accept)
        self.list.itemClicked.connect(self.accept)
        self.list.currentItemChanged.connect(lambda: self.tip.setText(self._chosen.tip if self._chosen else ""))
        self.setLayout(column(self.search, self.list, self.tip, margin=8))
        self.resize(560, 420)

    @property
    def _chosen(self) -> Entry | None:
        return self.found[row] if 0 <= (row := self.list.currentIndex().row()) < len(self.found) else None

    def showEvent(self, event: QShowEvent) -> None:
        self._all = entries(self._window) + self._examples
        self.search.clear()
        self._filter("")

    def _filter(self, text: str) -> None:
        """Every word must occur; those with the words in their title come first."""
        words = text.casefold().split()
        found = [
            each for each in self._all if all(w in f"{each.title} {each.menu} {each.tip}".casefold() for w in words)
        ]
        self.list.clear()
        self.found = sorted(
            found,
            key=lambda e: (
                any(w not in e.title.casefold() for w in words),
                not e.title.casefold().startswith(text.casefold()),
            ),
        )
        for each in self.found:
            QTreeWidgetItem(self.list, [each.title, each.menu, each.keys])
        self.list.setCurrentIndex(self.list.model().index(0, 0))
        if not self.found:
            self.tip.setText("Nothing matches. Try a shorter word.")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _MOVES:
            self.list.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def accept(self) -> None:
        if self.isVisible() and (chosen := self._chosen):
            super().accept()
            self._window.activateWindow()
            chosen.run()
