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
_MARGIN = 8  # pixels round a picture's linkage
_LINE_HEIGHT = 14  # pixels
_LAP_SECONDS = 4.0  # once round the circuit
_FRAME_MILLISECONDS = 50  # slower than the canvas, since a search may be running


def defects_text(solution: Solution) -> str:
    return f"{' and '.join(solution.defects)} defect" if solution.defects else "no defect"


def transmission_text(solution: Solution) -> str:
    return f"transmission ≥ {solution.details['min_transmission_angle']:.0f}°"


def input_text(solution: Solution) -> str:
    return "the input turns fully" if solution.details["full_crank"] else "the input rocks"


class Cards(QListWidget):
    def __init__(self, options: OptionStore) -> None:
        super().__init__()
        with_properties(self, iconSize=_SIZE, accessibleName="Results")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setMinimumHeight(90)
        self.setFont(painting.font(11))
        self._options = options
        self._active = False
        self.solutions: list[Solution] = []
        self._studies: list[Study] = []
        self.timer = QTimer(self, interval=_FRAME_MILLISECONDS)
        self.timer.timeout.connect(self._paint_cards)

    def show_solutions(self, solutions: list[Solution], texts: list[str]) -> None:
        self.blockSignals(True)
        self.clear()
        self.solutions = solutions
        self._studies = [study_of(each.design) for each in solutions]
        self.addItems(texts)
        for row, text in enumerate(texts):
            lines = text.count("\n") + 1
            height = max(_SIZE.height(), _LINE_HEIGHT * lines)
            self.item(row).setSizeHint(QSize(100, height + 6))
        self.setCurrentRow(0)
        self.blockSignals(False)
        self.currentRowChanged.emit(self.currentRow())
        self._paint_cards()
        self._start_or_stop()

    @property
    def chosen(self) -> Solution | None:
        row = self.currentRow()
        return self.solutions[row] if 0 <= row < len(self.solutions) else None

    def moment(self, row: int, moving: bool = True) -> Moment:
        """A result's linkage as it is now in the animation, or else as it is drawn."""
        study = self._studies[row]
        fraction = time.monotonic() / _LAP_SECONDS % 1 if moving else 0.0
        return Moment(study, float(study.movement.circuit.travel_at(fraction)))

    def _paint_cards(self) -> None:
        if self.visibleRegion().isEmpty():
            return
        dark = self._options.current.dark
        for row, study in enumerate(self._studies):
            item = self.item(row)
            if self.visualItemRect(item).intersects(self.viewport().rect()):
                camera = Camera.fitting(extent(study), _SIZE.width(), _SIZE.height(), _MARGIN)
                picture = thumbnail(self.moment(row), _SIZE, self.devicePixelRatioF(), dark, camera)
                item.setIcon(untinted(picture))

    def set_active(self, active: bool) -> None:
        """A panel behind another tab still counts as visible, so it says itself whether it is seen."""
        self._active = active
        self._start_or_stop()

    def _start_or_stop(self) -> None:
        if self._active and self.isVisible() and self.solutions:
            self.timer.start()
        else:
            self.timer.stop()

    def showEvent(self, event: QShowEvent) -> None:
        self._start_or_stop()

    def hideEvent(self, event: QHideEvent) -> None:
        self.timer.stop()
