"""Ranked results, each with a moving picture."""

import time

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QListWidget

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import Study, study_of
from linkstudio.gui.options import OptionStore
from linkstudio.gui.thumbnail_list import untinted
from linkstudio.gui.widgets import with_properties
from linkstudio.render import painting
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.layers import extent
from linkstudio.render.thumbnails import thumbnail
from linkstudio.synthesis.result import Solution

_SIZE = QSize(118, 78)
_SECONDS = 4.0  # for a circuit


class Cards(QListWidget):
    def __init__(self, options: OptionStore) -> None:
        super().__init__()
        with_properties(self, iconSize=_SIZE, accessibleName="Results")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setMinimumHeight(90)
        self.setFont(painting.font(11))
        self._options, self._active = options, False
        self.solutions: list[Solution] = []
        self._studies: list[Study] = []
        self.timer = QTimer(self, interval=50)
        self.timer.timeout.connect(self._paint_cards)

    def show_solutions(self, solutions: list[Solution], texts: list[str]) -> None:
        self.blockSignals(True)
        self.clear()
        self.solutions, self._studies = solutions, [study_of(each.design) for each in solutions]
        self.addItems(texts)
        for row in range(len(texts)):
            self.item(row).setSizeHint(QSize(100, max(_SIZE.height(), 14 * texts[row].count("\n") + 14) + 6))
        self.setCurrentRow(0)
        self.blockSignals(False)
        self.currentRowChanged.emit(self.currentRow())
        self._paint_cards()
        self._run()

    @property
    def chosen(self) -> Solution | None:
        return self.solutions[self.currentRow()] if 0 <= self.currentRow() < len(self.solutions) else None

    def moment(self, row: int, moving: bool = True) -> Moment:
        circuit = self._studies[row].movement.circuit
        return Moment(self._studies[row], float(circuit.travel_at(time.monotonic() / _SECONDS % 1 * moving)))

    def _paint_cards(self) -> None:
        if self.visibleRegion().isEmpty():
            return
        for row, study in enumerate(self._studies):
            if self.visualItemRect(self.item(row)).intersects(self.viewport().rect()):
                camera = Camera.fitting(extent(study), _SIZE.width(), _SIZE.height(), 8)
                picture = thumbnail(
                    self.moment(row), _SIZE, self.devicePixelRatioF(), self._options.current.dark, camera
                )
                self.item(row).setIcon(untinted(picture))

    def set_active(self, active: bool) -> None:
        """A panel behind another tab still counts as visible, so it says itself whether it is seen."""
        self._active = active
        self._run()

    def _run(self) -> None:
        self.timer.start() if self._active and self.isVisible() and self.solutions else self.timer.stop()

    def showEvent(self, event: QShowEvent) -> None:
        self._run()

    def hideEvent(self, event: QHideEvent) -> None:
        self.timer.stop()
