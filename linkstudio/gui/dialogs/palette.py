"""The command palette: type a few letters of any command or example, and press Enter."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QDialog, QHeaderView, QLineEdit, QTreeWidget, QTreeWidgetItem, QWidget

from linkstudio.files.gallery import example, examples
from linkstudio.gui.actions import Listing
from linkstudio.gui.widgets import column, label, with_properties

_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


def matches(listings: Sequence[Listing], text: str) -> list[Listing]:
    """Every word must occur. Titles that have all the words come first, led by those that start with the text."""
    text = text.casefold()

    def has_words(where: str) -> bool:
        return all(word in where.casefold() for word in text.split())

    def rank(listing: Listing) -> tuple[bool, bool]:
        return not has_words(listing.title), not listing.title.casefold().startswith(text)

    found = [each for each in listings if has_words(f"{each.title} {each.menu} {each.tip}")]
    return sorted(found, key=rank)


class Palette(QDialog):
    def __init__(self, parent: QWidget, commands: Sequence[Listing], open_example: Callable[[str], None]) -> None:
        super().__init__(parent)
        with_properties(self, windowTitle="Find a Command", modal=True)
        self._parent = parent
        self._listings = list(commands)
        for name in examples():
            about = example(name).extras
            run = partial(open_example, name)
            self._listings.append(Listing(about["title"], menu="Gallery", keys="", tip=about["description"], run=run))
        self.found: list[Listing] = []

        self.search = QLineEdit(placeholderText="A command, a term or an example")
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
        self.list.setCurrentIndex(self.list.model().index(0, 0))
        if not self.found:
            self.tip.setText("Nothing matches. Try a shorter word.")

    def showEvent(self, event: QShowEvent) -> None:
        self.search.clear()
        self._filter("")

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
