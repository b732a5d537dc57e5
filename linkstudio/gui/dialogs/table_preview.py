"""Show how a table is read before it is taken, and let each choice be changed."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QDialog, QPushButton, QSpinBox, QTableView, QWidget

from linkstudio.errors import FileError
from linkstudio.files.tables import Choices, Kind, Question, Table
from linkstudio.files.tables.steps import Cells, Reading, read_cells
from linkstudio.files.tables.table import NEEDED, ROLES, Answer
from linkstudio.files.tables.text import SEPARATOR_NAMES
from linkstudio.files.tables.units import unit_names
from linkstudio.files.tables.workbook import Workbook
from linkstudio.gui.dialogs.table_cells import CellsModel
from linkstudio.gui.jobs import Job
from linkstudio.gui.widgets import button, choice, column, fill, form, holder, label, row, with_properties

_AS_FOUND = "As in the file"
_DECIMAL_MARKS = {"": _AS_FOUND, ".": "1.5 (point)", ",": "1,5 (comma)"}
_UNIT_WORDS = {"mm": "millimetres", "cm": "centimetres", "m": "metres", "in": "inches"}
_NO_COLUMN = 0  # columns count from 1
_LONGEST_NAME = 30  # characters of a heading in a list of columns
_FORM_WIDTH = 270  # pixels


def table_summary(table: Table) -> str:
    count = len(table.rows)
    words = f"{count:,} {'row' if count == 1 else 'rows'} of {', '.join(table.columns)}"
    if table.units:
        words += f", with lengths in {_UNIT_WORDS[table.units]}"
    if table.source and not table.source.startswith((*SEPARATOR_NAMES, "the sheet")):  # which the preview shows
        words += f", from {table.source}"
    if table.source:
        words += f"; the first is ({', '.join(f'{value:g}' for value in table.rows[0])})"
    return " ".join([f"{words}.", *table.notes])


class TablePreview(QDialog):
    """Emits `chosen` with the table that the user takes. Lengths with no unit will be in the design's `units`."""

    chosen = Signal(object)

    def __init__(self, parent: QWidget, cells: Cells, kind: Kind, name: str, units: str | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._cells = cells
        self._kind = kind
        self._design_units = units
        self._choices = Choices()
        self._table: Table | None = None

        self.model = CellsModel(self.palette())
        self.view = with_properties(QTableView(), accessibleName="The table's cells", tabKeyNavigation=False)
        self.view.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.view.setModel(self.model)
        self.summary = label(role="muted", wrap=True)
        self.problem = label(role="problem")
        self.answers: list[QPushButton] = []
        self._answers_row = row(None)
        self.job = Job()
        self.job.done.connect(self._show)
        self.job.stopped.connect(self.reject)
        self.use = with_properties(button("&Import", self.accept), default=True)

        middle = row(self.view, self._make_form())
        buttons = row(self.job, None, button("Cancel", self.reject), self.use)
        layout = column(middle, self.summary, self.problem, self._answers_row, buttons, margin=10)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.resize(820, 500)
        self._choose()

    def _make_form(self) -> QWidget:
        self.sheet = choice({}, self._choose_sheet, "The sheet")
        self.transposed = QCheckBox("Rows are columns")
        self.transposed.setToolTip("For a table that runs across, with x in one row and y in another")
        self.transposed.clicked.connect(lambda checked: self._choose(transposed=checked, rows=None, columns=None))
        self.first = self._row_number("The first row")
        self.last = self._row_number("The last row")
        self.roles = {
            role: choice({}, lambda _: self._choose_columns(), f"The column of {role}") for role in ROLES[self._kind]
        }
        self.units = choice(_unit_items("length"), self._chooser("units"), "The unit of lengths that have none")
        self.angles = choice(_unit_items("angle"), self._chooser("angles"), "The unit of angles that have none")
        self.decimal = choice(_DECIMAL_MARKS, self._chooser("decimal"), "The decimal mark")
        layout = form(
            ("Sheet", self.sheet),
            ("Rows", row(self.first, label("to"), self.last, None)),
            ("", self.transposed),
            *self.roles.items(),
            ("Lengths", self.units),
            ("Angles", self.angles),
            ("Decimal mark", self.decimal),
        )
        layout.setRowVisible(self.sheet, isinstance(self._cells, Workbook))
        made = holder(layout)
        made.setFixedWidth(_FORM_WIDTH)
        return made

    def _row_number(self, name: str) -> QSpinBox:
        box = with_properties(QSpinBox(minimum=1), accessibleName=name, keyboardTracking=False)
        box.valueChanged.connect(lambda _: self._choose(rows=(self.first.value(), self.last.value())))
        return box

    def _chooser(self, name: str) -> Callable[[str], None]:
        return lambda value: self._choose(**{name: value or None})

    def _choose_sheet(self, name: str) -> None:
        self._choose(sheet=name or None, rows=None, columns=None, transposed=None)

    def _choose_columns(self) -> None:
        columns = {role: box.currentData() for role, box in self.roles.items() if box.currentData()}
        missing = [role for role in NEEDED[self._kind] if role not in columns]
        if missing:
            self.job.cancel()
            self._show_outcome(None, FileError(f"Choose the column of {missing[0]}."))
        else:
            self._choose(columns=columns)

    def _choose(self, **changes: Any) -> None:
        self._choices = replace(self._choices, **changes)
        self._show_outcome(None, None)
        cells, kind, choices = self._cells, self._kind, self._choices
        self.job.start(lambda _: read_cells(cells, kind, choices))

    def _show(self, reading: Reading) -> None:
        self.model.show(reading)
        self._show_sheets(reading.sheet)
        self._show_rows(reading)
        self._show_columns(reading)
        self.transposed.setChecked(bool(reading.grid and reading.grid.transposed))
        self._show_outcome(reading.table, reading.problem)
        self._show_units(reading)

    def _show_units(self, reading: Reading) -> None:
        """Each box's first item says what applies if nothing is chosen."""
        for box, measures, usual in ((self.units, "length", self._design_units), (self.angles, "angle", "deg")):
            words = _AS_FOUND
            if reading.table and not box.currentData():
                if unit := reading.units.get(measures):
                    words = f"{_AS_FOUND} ({unit})"
                elif usual:
                    words = f"Not stated: {usual}"
            box.setItemText(0, words)

    def _show_sheets(self, current: str | None) -> None:
        book = self._cells
        if isinstance(book, Workbook):
            names = {name: name if name in book.visible else f"{name} (hidden)" for name in book.names}
            fill(self.sheet, names if current else {"": "Choose one"} | names, current)

    def _show_rows(self, reading: Reading) -> None:
        numbers = reading.grid.numbers if reading.grid and reading.grid.rows else [1]
        rows = reading.rows or [0, -1]
        ends = self._choices.rows or (numbers[rows[0]], numbers[rows[-1]])
        for box, number in zip((self.first, self.last), ends, strict=True):
            box.blockSignals(True)
            box.setMaximum(max(numbers[-1], 1))
            box.setValue(number)
            box.blockSignals(False)

    def _show_columns(self, reading: Reading) -> None:
        headings = reading.block.header.headings if reading.block else {}
        names = {_NO_COLUMN: "None"}
        for place in range(self.model.columnCount()):
            text = headings[place].text[:_LONGEST_NAME] if place in headings else ""
            names[place + 1] = f"{place + 1}  {text}".strip()
        numbers = self._choices.columns or {role: place + 1 for role, place in reading.places.items()}
        for role, box in self.roles.items():
            fill(box, names, numbers.get(role, _NO_COLUMN))

    def _show_outcome(self, table: Table | None, problem: FileError | None) -> None:
        self._table = table
        self.use.setEnabled(table is not None)
        summary = table_summary(table) if table else ""
        if table and not table.units and self._design_units:
            summary += f" No unit is stated, so lengths will be in {_UNIT_WORDS[self._design_units]}, as in the design."
        self.summary.setText(summary)
        words = str(problem or "")
        if isinstance(problem, Question):
            words = problem.doubt if problem.answers else f"{problem.doubt} Choose beside the table."
        self.problem.setText(words)
        self.problem.setVisible(bool(words))
        self._offer(problem.answers if isinstance(problem, Question) else ())

    def _offer(self, answers: Sequence[Answer]) -> None:
        for old in self.answers:
            old.hide()
            old.deleteLater()
        self.answers = [button(each.words.replace("&", "&&"), partial(self._answer, each)) for each in answers]
        for place, made in enumerate(self.answers):
            self._answers_row.insertWidget(place, made)
            made.show()

    def _answer(self, answer: Answer) -> None:
        self._choose(**answer.choices)
        for box, value in (
            (self.units, self._choices.units),
            (self.angles, self._choices.angles),
            (self.decimal, self._choices.decimal),
        ):
            box.setCurrentIndex(box.findData(value or ""))

    def accept(self) -> None:
        if self._table:
            self.chosen.emit(self._table)
            super().accept()

    def done(self, result: int) -> None:
        self.job.cancel()
        super().done(result)


def _unit_items(measures: str) -> dict[str, str]:
    return {"": _AS_FOUND} | {name: name for name in unit_names(measures)}
