"""The examples, with thumbnails."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidgetItem, QWidget

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.files.gallery import example, examples
from linkstudio.gui.options import OptionStore
from linkstudio.gui.thumbnail_list import ThumbnailList
from linkstudio.gui.widgets import column, fit_on_screen, label, with_properties
from linkstudio.render.thumbnails import thumbnail

_THUMBNAIL = QSize(160, 112)


class Gallery(QDialog):
    def __init__(self, parent: QWidget, options: OptionStore, open_example: Callable[[str], None]) -> None:
        super().__init__(parent)
        with_properties(self, windowTitle="Gallery", modal=True)
        self._options = options
        self._open_example = open_example
        self._painted_dark: bool | None = None  # None until the thumbnails are painted
        self._designs = []
        self.list = ThumbnailList(_THUMBNAIL, "Examples")
        for name in examples():
            design = example(name)
            self._designs.append(design)
            QListWidgetItem(design.extras["title"], self.list).setData(Qt.ItemDataRole.UserRole, name)
        self._description = label(" ")
        self.list.currentRowChanged.connect(self._describe)
        self.list.setCurrentRow(0)
        self.list.itemActivated.connect(self.accept)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Open | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.setLayout(column(self.list, self._description, buttons, margin=10))
        fit_on_screen(self, QSize(930, 640))

    def _describe(self, row: int) -> None:
        self._description.setText(self._designs[row].extras["description"])

    def showEvent(self, event: QShowEvent) -> None:
        dark = self._options.current.dark
        if dark == self._painted_dark:
            return
        self._painted_dark = dark
        for row, design in enumerate(self._designs):
            self.list.set_picture(row, thumbnail(Moment(study_of(design)), _THUMBNAIL, self.devicePixelRatioF(), dark))
        self.list.doItemsLayout()

    def accept(self) -> None:
        if self.isVisible():  # Enter both activates the item and presses Open
            super().accept()
            self._open_example(self.list.currentItem().data(Qt.ItemDataRole.UserRole))
