"""Steps as a table to type in. Its rows are the ends of a program: the start, and then each step."""

from dataclasses import replace
from enum import IntEnum
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QEvent, QModelIndex, QPersistentModelIndex, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import (
    QComboBox,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from linkstudio.errors import LinkStudioError
from linkstudio.gui.amounts import amount
from linkstudio.gui.timeline.steps import Change, Program, Scales
from linkstudio.gui.widgets import short
from linkstudio.model.design import SHORTEST_STEP, Step
from linkstudio.model.laws import LAWS

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

_DWELL = "Dwell"
_NO_PARENT = QModelIndex()
_EDITING_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_F2)


class Column(IntEnum):
    TIME = 0
    TO = 1
    LAW = 2


class StepModel(QAbstractTableModel):
    """It changes nothing itself: it proposes a change, and is shown the outcome."""

    proposed = Signal(Change)
    refused = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.program = Program()
        self.scales = Scales()

    def show_program(self, program: Program, scales: Scales) -> None:
        resized = len(program.steps) != len(self.program.steps)
        if resized:
            self.beginResetModel()
        self.program = program
        self.scales = scales
        if resized:
            self.endResetModel()
        elif program.steps:
            self.dataChanged.emit(self.index(0, 0), self.index(len(program.steps), Column.LAW))
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, Column.LAW)

    def rowCount(self, parent: Index = _NO_PARENT) -> int:
        return len(self.program.times) if self.program.steps else 0

    def columnCount(self, parent: Index = _NO_PARENT) -> int:
        return len(Column)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> str | None:
        if role != Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            return str(section) if section else "Start"
        scales = self.scales
        to = scales.unit.heading(f"To {scales.reading.noun}")
        return (scales.time_unit.heading(scales.time_name), to, "Law")[section]

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags | Qt.ItemFlag.ItemIsEditable if index.row() or index.column() == Column.TO else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        end, column = index.row(), Column(index.column())
        if role in (Role.DisplayRole, Role.EditRole):
            return self._text(end, column)
        if role == Role.TextAlignmentRole and column != Column.LAW:
            return Qt.AlignmentFlag.AlignCenter
        if role == Role.ToolTipRole and end:
            begins, ends = (self.scales.time_unit.after(short(time)) for time in self.program.times[end - 1 : end + 1])
            return f"From {begins} to {ends}"
        return None

    def _text(self, end: int, column: Column) -> str:
        value = short(self.scales.reading.at(self.program.travels[end]), self.scales.usual_move)
        if not end:
            return value if column == Column.TO else ""
        step = self.program.step(end)
        if column == Column.TIME:
            return short(step.seconds)
        if column == Column.TO:
            return "" if step.to is None else value
        return _DWELL if step.to is None else LAWS[step.law].title

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        end, column, text = index.row(), Column(index.column()), str(value).strip()
        if text == self._text(end, column):
            return False  # the rounded value on show must not replace the exact one
        read = {Column.TIME: self._timed, Column.TO: self._aimed, Column.LAW: self._under_law}[column]
        try:
            change = read(end, text)
        except LinkStudioError as error:
            self.refused.emit(str(error))
            return False
        self.proposed.emit(change)
        return True

    def _timed(self, end: int, text: str) -> Change:
        name = f"The {self.scales.time_name.lower()} of step {end}"
        seconds = amount(text, self.scales.time_unit.symbol, name)
        if seconds < SHORTEST_STEP:
            raise LinkStudioError(f"{name} must be more than 0, not {text}.")
        return Change("Time a step", self.program.retimed(end, seconds), end, lambda other: other.retimed(end, seconds))

    def _aimed(self, end: int, text: str) -> Change:
        if end and text.lower() in ("", _DWELL.lower()):
            return self._under_law(end, _DWELL)
        reading = self.scales.reading
        name = f"The {reading.noun} of step {end}" if end else f"The {reading.noun} at the start"
        travel = reading.travel_to(amount(text, self.scales.unit.symbol, name))
        return Change("Set a step" if end else "Set the start", self.program.ending_at(end, travel), end)

    def _under_law(self, end: int, title: str) -> Change:
        step = self.program.step(end)
        if title == _DWELL:
            return Change("Dwell", self.program.with_step(end, Step(step.seconds)), end)
        law = next(name for name, law in LAWS.items() if law.title == title)
        return Change(
            "Set a law", self.program.with_step(end, replace(step, to=self.program.travels[end], law=law)), end
        )


class _LawDelegate(QStyledItemDelegate):
    """A list that opens at once, and commits as soon as a law is picked."""

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        box = QComboBox(parent)
        box.addItem(_DWELL)
        for law in LAWS.values():
            box.addItem(law.title)
            box.setItemData(box.count() - 1, law.about, Role.ToolTipRole)
        box.setMaxVisibleItems(box.count())

        def picked() -> None:
            self.commitData.emit(box)
            self.closeEditor.emit(box)

        box.activated.connect(picked)
        QTimer.singleShot(0, box, box.showPopup)
        return box  # its text is its user property, which the base class reads and writes


class StepTable(QTableView):
    def __init__(self, model: StepModel) -> None:
        super().__init__()
        self.setModel(model)
        self.setItemDelegateForColumn(Column.LAW, _LawDelegate(self))
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        triggers = QTableView.EditTrigger
        self.setEditTriggers(triggers.DoubleClicked | triggers.SelectedClicked | triggers.AnyKeyPressed)
        self.setTabKeyNavigation(False)  # so that Tab leads on to the rest of the window
        self.setCornerButtonEnabled(False)
        self.setAccessibleName("Steps")
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)
        rows = self.verticalHeader()
        rows.setMinimumSectionSize(self.fontMetrics().height())
        self._row_height = self.fontMetrics().height() + 4  # at least
        rows.setDefaultSectionSize(self._row_height)
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        rows.setDefaultAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setMinimumHeight(4 * rows.defaultSectionSize())

    def sizeHint(self) -> QSize:
        return QSize(300, 7 * self._row_height)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The rows and the heading share what is left over, so that no row is cut however far it is scrolled."""
        heading = self.horizontalHeader()
        whole = self.viewport().height() + heading.height()
        room = whole - heading.sizeHint().height()
        count = max(1, room // self._row_height)
        height = max(room // count, self._row_height)
        self.verticalHeader().setDefaultSectionSize(height)
        heading.setFixedHeight(max(whole - count * height, heading.sizeHint().height()))
        super().resizeEvent(event)

    def event(self, event: QEvent) -> bool:
        """Typing and the table's own keys come before the window's shortcuts; Space still plays."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            is_command = event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier)
            is_typing = bool(event.text().strip()) and event.text().isprintable() and not is_command
            if is_typing or self._action_for(event) is not None:
                event.accept()
                return True
        return super().event(event)

    def _action_for(self, event: QKeyEvent) -> int | None:
        keys = QKeySequence(event.keyCombination())
        return next((place for place, action in enumerate(self.actions()) if keys in action.shortcuts()), None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        place = self._action_for(event)
        if place is not None:
            self.actions()[place].trigger()
        elif event.key() in _EDITING_KEYS and self.state() != QTableView.State.EditingState:
            if self.currentIndex().flags() & Qt.ItemFlag.ItemIsEditable:
                self.edit(self.currentIndex())
        else:
            super().keyPressEvent(event)
