"""The command palette: type a few letters of any command, export or example, and press Enter."""

import re
from collections.abc import Sequence

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QDialog, QHeaderView, QLineEdit, QTreeWidget, QTreeWidgetItem, QWidget

from linkstudio.gui.actions import Listing
from linkstudio.gui.widgets import column, label, with_properties

_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)
_FILLERS = {"a", "an", "the", "as", "to", "of", "show", "open"}  # typed out of habit, and not asked of a match
_OUR_SPELLING = {"analyze": "analyse", "synthesize": "synthesise", "center": "centre", "color": "colour"}


def _words(text: str) -> list[str]:
    text = text.casefold()
    for theirs, ours in _OUR_SPELLING.items():
        text = text.replace(theirs, ours)
    return re.findall(r"\w+", text)


def matches(listings: Sequence[Listing], text: str) -> list[Listing]:
    """Every word must begin a word of the listing. The best come first: see `rank`."""
    typed = _words(text)
    if not typed:
        return [each for each in listings if not each.minor]
    wanted = [word for word in typed if word not in _FILLERS] or typed

    def has_words(where: str) -> bool:
        words = _words(where)
        return all(any(each.startswith(word) or f"{each}s" == word for each in words) for word in wanted)

    def rank(listing: Listing) -> tuple[bool, ...]:
        title = _words(listing.title)
        is_named = has_words(f"{listing.title} {listing.words}")
        return (
            listing.menu == "Manual",
            not is_named,
            listing.minor,
            title != typed,
            not has_words(listing.title),
            not " ".join(title).startswith(" ".join(typed)),
        )

    found = [each for each in listings if has_words(f"{each.title} {each.menu} {each.tip} {each.words}")]
    return sorted(found, key=rank)


class Palette(QDialog):
    def __init__(self, parent: QWidget, listings: Sequence[Listing]) -> None:
        super().__init__(parent)
        with_properties(self, windowTitle="Find a Command")  # not modal: Qt would drop the keys typed as it comes up
        self._parent = parent
        self._listings = listings
        self.found: list[Listing] = []

        self.search = QLineEdit(placeholderText="A command, a panel, a type of file or an example")
        self.search.setAccessibleName("Search")
        self.list = with_properties(QTreeWidget(), rootIsDecorated=False, headerHidden=True, columnCount=3)
        self.list.setAccessibleName("Commands")
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.tip = label(role="muted", wrap=True)
        self.tip.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.setLayout(column(self.search, self.list, self.tip, margin=8))
        self.resize(560, 420)

        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self.accept)
        self.list.itemClicked.connect(self.accept)
        self.list.currentItemChanged.connect(self._show_tip)

    def _chosen(self) -> Listing | None:
        row = self.list.currentIndex().row()
        return self.found[row] if 0 <= row < len(self.found) else None

    def _show_tip(self) -> None:
        chosen = self._chosen()
        self.tip.setText(chosen.tip if chosen else "")

    def _filter(self, text: str) -> None:
        self.list.clear()
        self.found = matches(self._listings, text)
        for each in self.found:
            QTreeWidgetItem(self.list, [each.title, each.menu, each.keys])
        if _words(text):  # Enter alone runs nothing
            self.list.setCurrentIndex(self.list.model().index(0, 0))
        if not self.found:
            self.tip.setText("Nothing matches. Try a shorter word.")

    def showEvent(self, event: QShowEvent) -> None:
        self.search.clear()
        self._filter("")
        self.search.setFocus()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and not self.isActiveWindow():
            self.hide()
        super().changeEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _LIST_KEYS:
            self.list.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def accept(self) -> None:
        chosen = self._chosen()
        if self.isVisible() and chosen:
            super().accept()
            self._parent.activateWindow()
            chosen.run()
