"""The ranked dimensions of a tolerance analysis, each with its tolerance to edit and a bar for its effect."""

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, QRectF, Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QTableWidget, QTableWidgetItem

from linkstudio.analysis.tolerance import wording
from linkstudio.analysis.tolerance.variation import Variation
from linkstudio.gui.options import OptionStore
from linkstudio.gui.widgets import short, with_properties
from linkstudio.model.design.tolerances import Feature
from linkstudio.render.charts.tolerance import WORST_CASE_HUE

NAME, TOLERANCE, SENSITIVITY, EFFECT = range(4)
_HEADINGS = {
    "Dimension": "Point at one to see it on the sketch",
    "Tolerance": "Type a dimension's own, which is shown bold. Clear it to have the general one again",
    "Sensitivity": "The greatest change for each unit or degree of the dimension",
    "Effect": "The greatest change that its whole tolerance can cause",
}
_SHARE = Qt.ItemDataRole.UserRole
_ROW_HEIGHT = 21  # pixels
_NUMBER_WIDTH = 86  # pixels before a bar


class _Bars(QStyledItemDelegate):
    def __init__(self, table: QTableWidget, options: OptionStore) -> None:
        super().__init__(table)
        self._options = options

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        super().paint(painter, option, index)
        bar = QRectF(option.rect).adjusted(_NUMBER_WIDTH, 5, -3, -5)
        bar.setWidth(max(0, bar.width()) * (index.data(_SHARE) or 0))
        painter.fillRect(bar, self._options.theme.colour(WORST_CASE_HUE))


class RankingTable(QTableWidget):
    pointed = Signal(object)  # the feature under the mouse, or else the selected one, or None
    typed = Signal(object, str)  # a feature, and the text for its tolerance

    def __init__(self, options: OptionStore) -> None:
        super().__init__(0, len(_HEADINGS))
        with_properties(self, accessibleName="Dimensions by their effect", mouseTracking=True, showGrid=False)
        self.features: list[Feature] = []
        for number, (title, tip) in enumerate(_HEADINGS.items()):
            heading = QTableWidgetItem(title)
            heading.setToolTip(tip)
            self.setHorizontalHeaderItem(number, heading)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setSectionResizeMode(EFFECT, QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(_ROW_HEIGHT)
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setMinimumHeight(5 * _ROW_HEIGHT)
        self.setItemDelegateForColumn(EFFECT, _Bars(self, options))
        self.cellEntered.connect(lambda row, _: self.pointed.emit(self.features[row]))
        self.itemSelectionChanged.connect(lambda: self.pointed.emit(self.selected))
        self.itemChanged.connect(lambda item: self.typed.emit(self.features[item.row()], item.text()))

    @property
    def selected(self) -> Feature | None:
        return next((self.features[index.row()] for index in self.selectedIndexes()), None)

    @property
    def is_typing(self) -> bool:
        return self.state() == QTableWidget.State.EditingState

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self.pointed.emit(self.selected)

    def show_ranking(self, variation: Variation) -> None:
        selected = self.selected
        ranking = variation.ranking
        self.blockSignals(True)
        self.clearSelection()
        self.features = [each.feature for each in ranking]
        self.setRowCount(len(ranking))
        for row, each in enumerate(ranking):
            cells = [QTableWidgetItem(text) for text in wording.ranking_row(variation, each)]
            cells[TOLERANCE].setText(short(each.tolerance) + ("°" if each.feature.is_angle else ""))
            font = self.font()
            font.setBold(each.feature in variation.tolerances.own)
            cells[TOLERANCE].setFont(font)
            cells[EFFECT].setData(_SHARE, each.effect / ranking[0].effect if each.effect > 0 else 0.0)
            for number, cell in enumerate(cells):
                if number != TOLERANCE:
                    cell.setFlags(cell.flags() & ~Qt.ItemFlag.ItemIsEditable)
                self.setItem(row, number, cell)
        if selected in self.features:
            self.setAutoScroll(False)  # the view stays on the most harmful, wherever an edited row goes
            self.setCurrentCell(self.features.index(selected), TOLERANCE)
            self.setAutoScroll(True)
        self.blockSignals(False)

    def start_afresh(self) -> None:
        self.clearSelection()
        self.setCurrentIndex(QModelIndex())
        self.scrollToTop()
