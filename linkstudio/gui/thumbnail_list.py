"""A list of small pictures."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QListWidget


class ThumbnailList(QListWidget):
    """Pictures with captions, in rows."""

    def __init__(self, size: QSize, name: str) -> None:
        super().__init__()
        self.setViewMode(QListWidget.ViewMode.IconMode)
        self.setIconSize(size)
        self.setAccessibleName(name)
        self.setGridSize(size + QSize(16, 30))
        self.setMovement(QListWidget.Movement.Static)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)

    def set_picture(self, row: int, picture: QPixmap) -> None:
        self.item(row).setIcon(untinted(picture))
        self.item(row).setSizeHint(self.gridSize() - QSize(4, 4))


def untinted(picture: QPixmap) -> QIcon:
    """An icon that keeps its colours when its item is selected."""
    icon = QIcon(picture)
    icon.addPixmap(picture, QIcon.Mode.Selected)
    return icon
