"""The examples, with thumbnails."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidgetItem

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.files.gallery import example, examples
from linkstudio.gui.thumbnail_list import ThumbnailList
from linkstudio.gui.widgets import column, label, with_properties
from linkstudio.gui.window import Window
from linkstudio.render.thumbnails import thumbnail

_SIZE = QSize(160, 112)


class Gallery(QDialog):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        with_properties(self, windowTitle="Gallery", modal=True)
        self._window = window
        self._dark: bool | None = None
        self._designs = {name: example(name) for name in examples()}
        self.list, about = ThumbnailList(_SIZE, "Examples"), label(" ")
        for name, design in self._designs.items():
            QListWidgetItem(design.extras["title"], self.list).setData(Qt.ItemDataRole.UserRole, name)
        self.list.currentRowChanged.connect(lambda i: about.setText([*self._designs.values()][i].extras["description"]))
        self.list.setCurrentRow(0)
        self.list.itemActivated.connect(self.accept)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Open | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.setLayout(column(self.list, about, buttons, margin=10))
        self.resize(930, 640)

    def showEvent(self, event: QShowEvent) -> None:
        if (dark := self._window.document.options.current.dark) != self._dark:
            self._dark = dark
            for i, design in enumerate(self._designs.values()):
                self.list.set_picture(i, thumbnail(Moment(study_of(design)), _SIZE, self.devicePixelRatioF(), dark))
            self.list.doItemsLayout()

    def accept(self) -> None:
        if self.isVisible():
            super().accept()
            self._window.files.open_example(self.list.currentItem().data(Qt.ItemDataRole.UserRole))
