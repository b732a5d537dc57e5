"""A list of a few lines, which is no taller than they are."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget

_MOST_ROWS = 4


class ShortList(QListWidget):
    def __init__(self, name: str, chosen: Callable[[int], object]) -> None:
        """`chosen` hears of each row that becomes the current one."""
        super().__init__()
        self.setAccessibleName(name)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.currentRowChanged.connect(lambda index: chosen(index) if index >= 0 else None)
        self.hide()

    def show_lines(self, lines: Sequence[str]) -> None:
        self.setCurrentRow(-1)
        self.clear()
        self.addItems(lines)
        self.setVisible(bool(lines))
        self.fit_rows()

    def fit_rows(self) -> None:
        if self.count():
            self.setFixedHeight(self.sizeHintForRow(0) * min(self.count(), _MOST_ROWS) + 2 * self.frameWidth() + 2)
