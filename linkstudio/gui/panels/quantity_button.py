"""A button that names the chosen quantities, and drops a tree of all to choose from."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLineEdit, QMenu, QPushButton, QSizePolicy, QTreeWidget, QTreeWidgetItem, QWidgetAction

from linkstudio.analysis.quantities import Quantity
from linkstudio.gui.widgets import column, holder, with_properties

_ARROW_ROOM = 30  # pixels of a button that its text cannot use
_TREE_SIZE = (320, 400)  # pixels


class Offer(NamedTuple):
    """A quantity's line in the tree, and the branches that lead to it."""

    title: str
    path: tuple[str, ...] = ()


Offers = Callable[[], Mapping[Quantity, Offer]]


class QuantityButton(QPushButton):
    """If `several` may be chosen, the tree stays open while they are ticked."""

    picked = Signal(object)  # a Quantity

    def __init__(self, offers: Offers, tip: str, several: bool) -> None:
        super().__init__()
        with_properties(self, toolTip=tip, accessibleName=tip, autoDefault=False)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._offers = offers
        self._several = several
        self._chosen: Mapping[Quantity, str] = {}
        self.lines: dict[Quantity, QTreeWidgetItem] = {}
        self.search = with_properties(QLineEdit(), placeholderText="Search", accessibleName="Search the quantities")
        self.search.textEdited.connect(self._fill)
        self.tree = with_properties(QTreeWidget(), headerHidden=True, indentation=14, expandsOnDoubleClick=False)
        self.tree.setFixedSize(*_TREE_SIZE)
        self.tree.itemClicked.connect(self._take)
        self._menu = QMenu(self)
        content = QWidgetAction(self._menu)
        content.setDefaultWidget(holder(column(self.search, self.tree, margin=4)))
        self._menu.addAction(content)
        self._menu.aboutToShow.connect(self._open)
        self.setMenu(self._menu)
        for key in (Qt.Key.Key_Space, Qt.Key.Key_Return):
            action = self.tree.addAction("Choose", key)
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            action.triggered.connect(lambda: self._take(self.tree.currentItem()))

    def show_chosen(self, titles: Mapping[Quantity, str]) -> None:
        if titles != self._chosen:
            self._chosen = titles
            self._show_titles()
            self._tick()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._show_titles()

    def _show_titles(self) -> None:
        text = ", ".join(self._chosen.values())
        text = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, self.width() - _ARROW_ROOM)
        self.setText(text.replace("&", "&&"))

    def _open(self) -> None:
        self.search.clear()
        self._fill("")
        self.search.setFocus()

    def _fill(self, search: str) -> None:
        """The branches to what is chosen, or searched for, are open."""
        self.lines = {}
        self.tree.clear()
        words = search.casefold().split()
        branches: dict[tuple[str, ...], QTreeWidgetItem] = {(): self.tree.invisibleRootItem()}
        for quantity, (title, path) in self._offers().items():
            if not all(word in " ".join([*path, title]).casefold() for word in words):
                continue
            for depth, name in enumerate(path, 1):
                if path[:depth] not in branches:
                    branches[path[:depth]] = QTreeWidgetItem(branches[path[: depth - 1]], [name])
                if words or quantity in self._chosen:
                    branches[path[:depth]].setExpanded(True)
            line = self.lines[quantity] = QTreeWidgetItem(branches[path], [title])
            line.setFlags(line.flags() & ~Qt.ItemFlag.ItemIsUserCheckable)  # a click anywhere on it counts, once
        self._tick()

    def _tick(self) -> None:
        for quantity, line in self.lines.items():
            line.setCheckState(0, Qt.CheckState.Checked if quantity in self._chosen else Qt.CheckState.Unchecked)

    def _take(self, item: QTreeWidgetItem | None) -> None:
        quantity = next((each for each, line in self.lines.items() if line is item), None)
        if quantity:
            if not self._several:
                self._menu.close()
            self.picked.emit(quantity)
        elif item:
            item.setExpanded(not item.isExpanded())
