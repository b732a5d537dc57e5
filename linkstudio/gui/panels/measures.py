"""Swing, stroke, time ratio, traces and transmission angles of any sketch, and the user's own measures."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QLayout, QSizePolicy, QToolButton, QWidget

from linkstudio.analysis.fourbar.quality import POOR
from linkstudio.analysis.measures.own import measured
from linkstudio.analysis.measures.wording import Group, Row, Table, machine_groups, measure_row, own_note
from linkstudio.analysis.study import PlanarStudy
from linkstudio.gui.canvas.measure_tool import MeasureTool
from linkstudio.gui.document import Document
from linkstudio.gui.freezing import freeze_button
from linkstudio.gui.icons import icon
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import Field, button, column, holder, label, row, scrolling, with_properties
from linkstudio.model.edits import Part
from linkstudio.model.measures import flip_angle, remove_measure, rename_measure
from linkstudio.render import painting

_NOTHING = "Swing, stroke, time ratio and transmission angles appear here when something in the sketch can move."
_TERMS = (
    "A swing is against the ground, and a stroke along the guide.\n"
    "The time ratio is the slow stroke's time over the quick one's. It needs a drive that turns on steadily.\n"
    f"A transmission angle is best at 90°, and red if it comes within {POOR:g}° of 0° or 180°.\n"
    "Click a row to select its part. Double-click a number to tune the sketch for it."
)

# In pixels
_ROW_HEIGHT = 21
_TABLE_GAP = 9
_COLUMN = 88
_OWN_COLUMN = 84
_BUTTON = 22
_NARROWEST = 380  # of the panel: a heading, three numbers and the scroll bar


class _Tables(QWidget):
    """One machine's tables, painted as one widget because they change with every step of a drag."""

    tuning_wanted = Signal(str, str)  # a part's name, and the heading of a number

    def __init__(self, document: Document) -> None:
        super().__init__()
        with_properties(self, toolTip=_TERMS, accessibleName="Measures")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self._document = document
        self.tables: list[Table] = []
        self._lines: list[tuple[int, Row, bool]] = []  # the top of each, and whether it is a heading
        self._height = 0
        document.selected.connect(self.update)

    def sizeHint(self) -> QSize:
        return QSize(3 * _COLUMN, self._height)

    def show_tables(self, tables: list[Table]) -> None:
        if tables == self.tables:
            return
        self.tables = tables
        self._lines = []
        top = 0
        for table in tables:
            for number, line in enumerate([Row(table.columns), *table.rows]):
                self._lines.append((top, line, number == 0))
                top += _ROW_HEIGHT
            top += _TABLE_GAP
        if top != self._height:
            self._height = top
            self.updateGeometry()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = self._document.options.theme
        width = self.width()
        seen = event.rect().adjusted(0, -_ROW_HEIGHT, 0, 0)
        right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        with QPainter(self) as painter:
            painter.setFont(painting.font(12))
            metrics = painter.fontMetrics()
            for top, line, is_heading in self._lines:
                if not seen.top() <= top <= seen.bottom():
                    continue
                if is_heading:
                    painter.fillRect(0, top + _ROW_HEIGHT - 1, width, 1, theme.colour("line"))
                elif line.part in self._document.selection:
                    painter.fillRect(0, top, width, _ROW_HEIGHT, theme.colour("accent", 0.15))
                name, *numbers = line.cells
                room = width - _COLUMN * len(numbers)
                painter.setPen(theme.pen("muted" if is_heading else "text"))
                name = metrics.elidedText(name, Qt.TextElideMode.ElideRight, room + _COLUMN // 3)
                painter.drawText(2, top, width, _ROW_HEIGHT, Qt.AlignmentFlag.AlignVCenter, name)
                if line.is_poor:
                    painter.setPen(theme.pen("red"))
                for place, number in enumerate(numbers, 1):
                    painter.drawText(0, top, room + _COLUMN * place - 2, _ROW_HEIGHT, right, number)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        y = event.position().y()
        parts: list[Part] = [line.part for top, line, _ in self._lines if line.part and top <= y < top + _ROW_HEIGHT]
        self._document.select(parts)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        y = event.position().y()
        above = [(line, is_heading) for top, line, is_heading in self._lines if top <= y]
        if not above or not (part := above[-1][0].part):
            return
        _, *headings = [line for line, is_heading in above if is_heading][-1].cells
        from_the_right = int(self.width() - event.position().x()) // _COLUMN
        self.tuning_wanted.emit(part.name, headings[max(len(headings) - 1 - from_the_right, 0)])


class _Machine(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.note = label(role="muted", wrap=True)
        self.tables = _Tables(document)
        self.setLayout(column(self.note, self.tables))

    def show_group(self, group: Group) -> None:
        self.note.setText(group.note)
        self.tables.show_tables(group.tables)


def _number_label(text: str = "", role: str = "") -> QLabel:
    """Of a fixed size, so that a new number lays nothing out again."""
    made = label(text, role)
    made.setFixedSize(_OWN_COLUMN, _ROW_HEIGHT)
    made.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    return made


def _small_button(picture: str, tip: str, run: Callable[[], None]) -> QToolButton:
    made = with_properties(QToolButton(autoRaise=True), toolTip=tip, accessibleName=tip)
    made.setIcon(icon(picture))
    made.setFixedSize(_BUTTON, _BUTTON)
    made.clicked.connect(run)
    return made


class _OwnMeasure(QWidget):
    """Its name, which can be typed over; its present, least and greatest value; and a button that removes it."""

    tuning_wanted = Signal(str, str)  # as for `_Tables`

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._name = ""
        self.field = Field("Name of the measure")
        self.field.entered.connect(self._rename)
        self.numbers = [_number_label() for _ in range(3)]
        self.flip = _small_button("arrows-left-right", "Flip a side, for the supplement", self._flip)
        self.remove = _small_button("x", "Remove the measure", self._remove)
        self.tune = _small_button("sliders-horizontal", "Tune the sketch for it", self._tune)
        self.note = label(wrap=True)
        name = row(self.field, self.flip, self.tune, self.remove)
        name.setSpacing(2)
        numbers = row(None, *self.numbers)
        numbers.setSpacing(2)
        layout = column(name, numbers, self.note)
        layout.setSpacing(2)
        self.setLayout(layout)

    def show_row(self, shown: Row) -> None:
        self._name, *numbers = shown.cells
        self.field.show_text(self._name)
        self.flip.setVisible(self._document.design.measures[self._name].kind == "angle")
        for place, number in zip(self.numbers, numbers, strict=True):
            place.setText(number)
        self.note.setText(shown.note)
        self.note.setVisible(bool(shown.note))

    def _rename(self, text: str) -> None:
        change = partial(rename_measure, name=self._name, new_name=text.strip())
        self._document.edit("Rename measure", change, redraw=False)
        self.field.show_text(self._name)

    def _tune(self) -> None:
        self.tuning_wanted.emit(self._name, "range")

    def _flip(self) -> None:
        self._document.edit("Flip angle", partial(flip_angle, name=self._name), redraw=False)

    def _remove(self) -> None:
        self._document.edit("Remove measure", partial(remove_measure, name=self._name), redraw=False)


def _show_first(widgets: list[_Machine] | list[_OwnMeasure], count: int) -> None:
    """The others are kept for later."""
    for place, widget in enumerate(widgets):
        widget.setVisible(place < count)


class MeasuresPanel(Panel):
    tool_wanted = Signal()  # take up the Measure tool
    tuning_wanted = Signal(str, str)  # as for `_Tables`

    def build(self) -> QLayout:
        self.machines: list[_Machine] = []
        self.own: list[_OwnMeasure] = []
        self._machine_rows = column()
        self._own_rows = column()
        self._own_rows.setSpacing(3)
        headings = row(
            label("Your measure", "muted"), None, *(_number_label(t, "muted") for t in ("now", "least", "greatest"))
        )
        headings.setSpacing(2)
        self._own_part = holder(column(headings, self._own_rows))
        self._own_part.setContentsMargins(0, 0, 0, _TABLE_GAP)
        add = button("Add a Measure", self.tool_wanted.emit, MeasureTool.purpose)
        add.setIcon(icon("measure"))
        tune = button("Tune…", self._tune_selected, "Move the points to better a measure of the selected row")
        buttons = row(add, tune, None, freeze_button(self.document))
        area = scrolling(holder(column(buttons, self._own_part, self._machine_rows, None, margin=8)))
        area.setMinimumWidth(_NARROWEST)
        return column(area)

    def _tune_selected(self) -> None:
        self.tuning_wanted.emit(min((part.name for part in self.document.selection), default=""), "")

    def refresh(self) -> str | None:
        study = self.document.study
        groups = machine_groups(study)
        if not isinstance(study, PlanarStudy) or not (groups or study.design.measures):
            return _NOTHING
        while len(self.machines) < len(groups):
            self.machines.append(_Machine(self.document))
            self.machines[-1].tables.tuning_wanted.connect(self.tuning_wanted)
            self._machine_rows.addWidget(self.machines[-1])
        while len(self.own) < len(study.design.measures):
            self.own.append(_OwnMeasure(self.document))
            self.own[-1].tuning_wanted.connect(self.tuning_wanted)
            self._own_rows.addWidget(self.own[-1])
        _show_first(self.machines, len(groups))
        _show_first(self.own, len(study.design.measures))
        self._own_part.setVisible(bool(study.design.measures))
        self._own_part.setToolTip(own_note(study))
        for machine, group in zip(self.machines, groups, strict=False):
            machine.show_group(group)
        return None

    def follow(self) -> None:
        study = self.document.study
        if isinstance(study, PlanarStudy):
            for widget, (name, each) in zip(self.own, measured(study).items(), strict=False):
                widget.show_row(measure_row(name, each, self.document.moment))
