"""The examples, with thumbnails."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QHideEvent, QPixmap, QShowEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidgetItem, QWidget

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.files.gallery import captions, example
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
        self._unpainted: list[int] = []  # rows
        self._painting = QTimer(self, interval=0)
        self._painting.timeout.connect(self._paint_next)
        self._captions = captions()
        self.list = ThumbnailList(_THUMBNAIL, "Examples")
        blank = QPixmap(_THUMBNAIL)
        blank.fill(Qt.GlobalColor.transparent)
        for row, (name, caption) in enumerate(self._captions.items()):
            QListWidgetItem(caption.title, self.list).setData(Qt.ItemDataRole.UserRole, name)
            self.list.set_picture(row, blank)
        self._description = label(" ")
        self.list.currentRowChanged.connect(self._describe)
        self.list.setCurrentRow(0)
        self.list.itemActivated.connect(self.accept)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Open | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.setLayout(column(self.list, self._description, buttons, margin=10))
        fit_on_screen(self, QSize(930, 640))

    def _name(self, row: int) -> str:
        return self.list.item(row).data(Qt.ItemDataRole.UserRole)

    def _describe(self, row: int) -> None:
        self._description.setText(self._captions[self._name(row)].description)

    def showEvent(self, event: QShowEvent) -> None:
        dark = self._options.current.dark
        if dark != self._painted_dark:
            self._painted_dark = dark
            self._unpainted = list(range(self.list.count()))
        self._painting.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self._painting.stop()

    def _paint_next(self) -> None:
        """One at a time, so that the gallery can be used meanwhile."""
        if not self._unpainted:
            self._painting.stop()
            return
        row = self._unpainted.pop(0)
        moment = Moment(study_of(example(self._name(row))))
        self.list.set_picture(row, thumbnail(moment, _THUMBNAIL, self.devicePixelRatioF(), self._options.current.dark))

    def accept(self) -> None:
        if self.isVisible():  # Enter both activates the item and presses Open
            super().accept()
            self._open_example(self._name(self.list.currentRow()))
