"""Ranked results, each with a moving picture."""

import math
import time
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt, QTimer
from PySide6.QtGui import QFontMetrics, QHideEvent, QPainter, QPixmap, QShowEvent
from PySide6.QtWidgets import QListWidget, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import Study, study_of
from linkstudio.gui.options import OptionStore
from linkstudio.gui.thumbnail_list import untinted
from linkstudio.gui.widgets import with_properties
from linkstudio.render import painting
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.layers import extent
from linkstudio.render.thumbnails import thumbnail
from linkstudio.synthesis.carried import CarriedTask, own_task
from linkstudio.synthesis.cautions import transmission_cautions, whole_degrees
from linkstudio.synthesis.comparing import best_rows, link_count, size_text
from linkstudio.synthesis.result import Solution

_SIZE = QSize(118, 78)
_MARGIN = 8  # pixels round a picture's linkage
_PADDING = 4  # pixels round a card's picture and its words
_LAP_SECONDS = 4.0  # once round the circuit, or over the task and back
_FRAME_MILLISECONDS = 50  # slower than the canvas, since a search may be running


def defects_text(solution: Solution) -> str:
    return f"{' and '.join(solution.defects)} defect" if solution.defects else "no defect"


def transmission_text(solution: Solution) -> str:
    return f"transmission ≥ {whole_degrees(solution.details['min_transmission_angle'])}°"


def input_text(solution: Solution) -> str:
    return "the input turns fully" if solution.details["full_crank"] else "the input rocks"


def cautions(solution: Solution) -> list[str]:
    """What is amiss with a result although the task did not forbid it."""
    if "cautions" in solution.details:
        return list(solution.details["cautions"])
    angle = solution.details.get("min_transmission_angle")
    if angle is None or "min_transmission_angle" in solution.unmet:
        return []
    return transmission_cautions(angle)


def _layers_lines(solution: Solution) -> list[str]:
    if not solution.details.get("layers"):
        return []
    stops = ", between stops" if solution.details["needs_stops"] else ""
    return [f"stacks in {solution.details['layers']} layers{stops}"]


def _stacking_cautions(solution: Solution) -> list[str]:
    if solution.details.get("layers", True) or "stackable" in solution.unmet:
        return []
    return ["It cannot be stacked. To build one, tick “Can be stacked” under Limits."]


class _Words(NamedTuple):
    description: str
    unmet: list[str]
    cautions: list[str]

    def paragraphs(self) -> list[tuple[str, str]]:
        """Each with the colour of the bar that marks it as a warning, if it is one."""
        unmet = [(f"Not met: {sentence}", "red") for sentence in self.unmet]
        return [(self.description, ""), *unmet, *((sentence, "orange") for sentence in self.cautions)]


class _CardDelegate(QStyledItemDelegate):
    """The picture, the description beside it, and under both a band for each warning. All words are wrapped."""

    _WRAPPED = Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignVCenter

    def __init__(self, view: QListWidget, options: OptionStore) -> None:
        super().__init__(view)
        self._view = view
        self._options = options
        self.cards: list[_Words] = []

    def _boxes(self, card: _Words) -> list[QRect]:
        """Of each paragraph, from the card's corner."""
        metrics = QFontMetrics(self._view.font())
        boxes = []
        top = _PADDING
        for words, warning in card.paragraphs():
            left = 3 * _PADDING if warning else _SIZE.width() + 3 * _PADDING
            width = self._view.viewport().width() - left - 2 * _PADDING
            height = metrics.boundingRect(QRect(0, 0, width, 0), self._WRAPPED, words).height()
            height = height + _PADDING if warning else max(height, _SIZE.height())
            boxes.append(QRect(left, top, width, height))
            top += height + _PADDING // 2
        return boxes

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        return QSize(_SIZE.width(), self._boxes(self.cards[index.row()])[-1].bottom() + _PADDING + 1)

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        theme = self._options.theme
        card = self.cards[index.row()]
        corner = option.rect.topLeft()
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, theme.colour("accent", 0.2))
            painter.fillRect(QRect(corner, QSize(2, option.rect.height())), theme.colour("accent"))
        picture = QRect(_PADDING, _PADDING, _SIZE.width(), _SIZE.height())
        self._view.item(index.row()).icon().paint(painter, picture.translated(corner))
        painter.setFont(self._view.font())
        painter.setPen(theme.colour("text"))
        for (words, warning), box in zip(card.paragraphs(), self._boxes(card), strict=True):
            box.translate(corner)
            if warning:
                band = box.adjusted(-2 * _PADDING, 0, _PADDING, 0)
                painter.fillRect(band, theme.colour("paper"))
                painter.fillRect(band, theme.colour(warning, 0.22))
                painter.fillRect(QRect(band.topLeft(), QSize(3, band.height())), theme.colour(warning))
            painter.drawText(box, self._WRAPPED, words)
        painter.restore()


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
        self._tasks: list[CarriedTask | None] = []
        self._delegate = _CardDelegate(self, options)
        self.setItemDelegate(self._delegate)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.timer = QTimer(self, interval=_FRAME_MILLISECONDS)
        self.timer.timeout.connect(self._paint_cards)
        self._picked: Solution | None = None  # by the user, and not merely the best
        self._followed_links: int | None = None  # the user wants the best with so many links

    def currentChanged(
        self, current: QModelIndex | QPersistentModelIndex, previous: QModelIndex | QPersistentModelIndex
    ) -> None:
        super().currentChanged(current, previous)
        if not self.signalsBlocked() and previous.isValid():
            self._picked = self.chosen
            self._followed_links = None

    def follow(self, row: int | None) -> None:
        """Choose a card, and from now on each better one with as many links."""
        if row is not None:
            self.setCurrentRow(row)
            self._picked = None
            self._followed_links = link_count(self.solutions[row])

    def forget_choice(self) -> None:
        self._picked = None
        self._followed_links = None

    def with_choice(self, solutions: list[Solution]) -> list[Solution]:
        """The card that the user has picked stays, even when the search has dropped it."""
        if self._picked and self._row_of(self._picked, solutions) is None:
            return [*solutions, self._picked]
        return solutions

    @staticmethod
    def _row_of(wanted: Solution, solutions: list[Solution]) -> int | None:
        """The same linkage may come again with another effort in its task."""
        linkage = replace(wanted.design, task=None)
        return next((row for row, each in enumerate(solutions) if replace(each.design, task=None) == linkage), None)

    def _row_to_choose(self) -> int:
        if self._picked:
            return self._row_of(self._picked, self.solutions) or 0
        return best_rows(self.solutions).get(self._followed_links or 0, 0)

    def _study_of(self, solution: Solution) -> Study:
        """Those on show are not solved again."""
        known = (study for study in self._studies if study.subject == solution.design)
        return next(known, None) or study_of(solution.design)

    def show_solutions(self, solutions: list[Solution], texts: list[str]) -> None:
        scrolled = self.verticalScrollBar().value()
        self.blockSignals(True)
        self.clear()
        self._delegate.cards.clear()
        self.solutions = solutions
        self._studies = [self._study_of(each) for each in solutions]
        self._tasks = [own_task(study) for study in self._studies]
        for solution, text in zip(solutions, texts, strict=True):
            size = size_text(solution)
            description = f"{text}\nsweeps {size} across" if size else text
            description = "\n".join([description, *_layers_lines(solution)])
            card = _Words(description, list(solution.unmet.values()), cautions(solution) + _stacking_cautions(solution))
            self._delegate.cards.append(card)
            self.addItem("\n".join(words for words, _ in card.paragraphs()))
        self.setCurrentRow(self._row_to_choose())
        if self._picked:
            self.doItemsLayout()
            self.verticalScrollBar().setValue(scrolled)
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
        if not moving:
            return Moment(study)
        fraction = time.monotonic() / _LAP_SECONDS % 1
        carried = None if self._options.current.whole_motion else self._tasks[row]
        if carried and carried.span:
            start, end = carried.span
            return Moment(study).with_travel(start + (end - start) * math.sin(math.pi * fraction) ** 2)
        return Moment(study, float(study.movement.circuit.travel_at(fraction)))

    def picture(self, row: int, size: QSize) -> QPixmap:
        camera = Camera.fitting(extent(self._studies[row]), size.width(), size.height(), _MARGIN)
        return thumbnail(self.moment(row), size, self.devicePixelRatioF(), self._options.current.dark, camera)

    def _paint_cards(self) -> None:
        if self.visibleRegion().isEmpty():
            return
        for row in range(len(self._studies)):
            item = self.item(row)
            if self.visualItemRect(item).intersects(self.viewport().rect()):
                item.setIcon(untinted(self.picture(row, _SIZE)))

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
