"""The step editor: a table, its buttons and a plot. It knows only steps, and leaves it to its owner to change them."""

from collections.abc import Callable

from PySide6.QtCore import QModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QToolButton, QWidget

from linkstudio.gui.icons import icon
from linkstudio.gui.timeline.plot import StepPlot
from linkstudio.gui.timeline.steps import Change, Program, Scales, Trouble
from linkstudio.gui.timeline.table import Column, StepModel, StepTable
from linkstudio.gui.widgets import column, row
from linkstudio.model.design import Step
from linkstudio.model.recording import USUAL_LAW
from linkstudio.render.theme import Theme

_SIDE_BY_SIDE = 720  # pixels of width, from which the plot goes beside the table


class StepEditor(QWidget):
    """The owner answers `changed` and `dragged` with `show_program`. The changes of one drag end with `dropped`."""

    changed = Signal(Change)
    dragged = Signal(Change)
    dropped = Signal()
    scrubbed = Signal(float)  # the user wants to see this time
    refused = Signal(str)  # what is wrong with an entry

    def __init__(self) -> None:
        super().__init__()
        self.model = StepModel()
        self.table = StepTable(self.model)
        self.plot = StepPlot()
        self._showing = False  # whether it is the editor, and not the user, that moves the current row
        self.tools = row()  # the owner may add its own at the end
        self.tools.setSpacing(1)
        self.add_move = self._tool("Move", "plus", "Add a move after this step", ["Ins", "Ctrl+Return"], self._add_move)
        self.add_dwell = self._tool(
            "Dwell", "plus", "Add a wait after this step", ["Shift+Ins", "Ctrl+Shift+Return"], self._add_dwell
        )
        self.earlier = self._tool("", "arrow-up", "Do this step earlier", ["Alt+Up"], lambda: self._reorder(-1))
        self.later = self._tool("", "arrow-down", "Do this step later", ["Alt+Down"], lambda: self._reorder(1))
        self.remove = self._tool("", "trash", "Remove this step", ["Del", "Backspace"], self._remove)
        self.clear = self._tool("", "eraser", "Remove all steps", ["Ctrl+Shift+Del"], self._clear)
        self.tools.addStretch(1)

        steps = column(self.tools, self.table)
        steps.setSpacing(2)
        self._halves = QBoxLayout(QBoxLayout.Direction.TopToBottom, self)
        self._halves.setContentsMargins(0, 0, 0, 0)
        self._halves.setSpacing(4)
        self._halves.addLayout(steps, 2)
        self._halves.addWidget(self.plot, 3)

        self.model.proposed.connect(self.changed)
        self.model.refused.connect(self.refused)
        self.table.selectionModel().currentRowChanged.connect(self._row_chosen)
        self.table.clicked.connect(self._row_chosen)
        self.plot.chosen.connect(self._end_chosen)
        self.plot.dragged.connect(self.dragged)
        self.plot.dropped.connect(self.dropped)
        self.plot.scrubbed.connect(self.scrubbed)

    @property
    def program(self) -> Program:
        return self.model.program

    @property
    def current(self) -> int:
        """The end of the step that the buttons work on; 0 is the start."""
        return max(self.table.currentIndex().row(), 0)

    def show_program(
        self, program: Program, scales: Scales, theme: Theme, duration: float = 0.0, trouble: Trouble | None = None
    ) -> None:
        """See `StepPlot.show_program`."""
        current = self.table.currentIndex()
        end, place = (current.row(), current.column()) if current.isValid() else (len(program.steps), Column.TO)
        self.model.show_program(program, scales)
        self.plot.show_program(program, scales, theme, duration, trouble)
        self.choose(end, place)

    def offer_start(self, travel: float) -> None:
        """Where a first step would set out from, for as long as there is none."""
        if not self.program.steps:
            self.model.program = Program(travel)

    def choose(self, end: int, place: int | None = None) -> None:
        """Make a row the current one, in the column `place` or the same as before."""
        if place is None:
            place = self.table.currentIndex().column()
        self._showing = True
        self.table.setCurrentIndex(self.model.index(min(end, len(self.program.steps)), place))
        self._showing = False
        self._show_current()

    def resizeEvent(self, event: QResizeEvent) -> None:
        wide = self.width() >= _SIDE_BY_SIDE
        self._halves.setDirection(QBoxLayout.Direction.LeftToRight if wide else QBoxLayout.Direction.TopToBottom)

    def _tool(self, text: str, picture: str, tip: str, keys: list[str], run: Callable[[], None]) -> QAction:
        """A button, whose keys work in the table."""
        action = QAction(icon(picture), text or tip, self)
        action.setShortcuts([QKeySequence(each) for each in keys])
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.setToolTip(f"{tip}  ({action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})")
        action.triggered.connect(lambda: self.table.setFocus())  # which confirms what is being typed
        action.triggered.connect(run)
        self.table.addAction(action)
        made = QToolButton()
        made.setDefaultAction(action)
        made.setIconSize(QSize(14, 14))
        if text:
            made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.tools.addWidget(made)
        return action

    def _show_current(self) -> None:
        end = self.current
        self.plot.set_current(end)
        self.remove.setEnabled(end > 0)
        self.clear.setEnabled(bool(self.program.steps))
        self.earlier.setEnabled(end > 1)
        self.later.setEnabled(0 < end < len(self.program.steps))

    def _row_chosen(self, index: QModelIndex) -> None:
        if index.isValid() and not self._showing:
            self._show_current()
            self.scrubbed.emit(self.program.times[index.row()])

    def _end_chosen(self, end: int) -> None:
        self.choose(end)
        self.table.setFocus()
        self.scrubbed.emit(self.program.times[end])

    def _propose(self, change: Change, place: int | None = None) -> None:
        self.changed.emit(change)
        self.choose(change.end, place)

    def _add_move(self) -> None:
        """It goes forwards, unless there is more room the other way."""
        scales = self.model.scales
        reading = scales.reading
        here = self.program.travels[self.current]
        notch = round(reading.at(here) / scales.usual_move)
        forth, back = (reading.travel_to((notch + way) * scales.usual_move) for way in (1, -1))
        to = forth if scales.within_stops(forth) == forth else scales.within_stops(back)
        self._add("Add a move", Step(scales.usual_time, to, USUAL_LAW), Column.TO)

    def _add_dwell(self) -> None:
        self._add("Add a dwell", Step(self.model.scales.usual_time), Column.TIME)

    def _add(self, title: str, step: Step, place: Column) -> None:
        end = self.current + 1
        program = self.program.inserted(end, step)
        self._propose(Change(title, program, end, lambda other: other.inserted(end, Step(step.seconds))), place)

    def _remove(self) -> None:
        end = self.current
        left = self.program.without(end)
        self._propose(Change("Remove a step", left, min(end, len(left.steps)), lambda other: other.without(end)))

    def _clear(self) -> None:
        self._propose(Change("Remove all steps", Program(self.program.start), 0, lambda other: Program(other.start)))

    def _reorder(self, by: int) -> None:
        end = self.current
        program = self.program.reordered(end, end + by)
        self._propose(Change("Reorder steps", program, end + by, lambda other: other.reordered(end, end + by)))
