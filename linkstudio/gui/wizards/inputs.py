"""The inputs that wizards share: a table to paste or open, and the limits on a linkage."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QPlainTextEdit, QTableWidget, QWidget

from linkstudio.errors import LinkStudioError
from linkstudio.files.tables import AmbiguousDecimal, Kind, Table, parse_table, read_table
from linkstudio.gui.widgets import Field, button, choice, column, form, label, row

TaskData = dict[str, Any]  # a task, or a part of one, as in a task file

_MOST_SHOWN = 2000  # rows; a longer table is shown in part, and so cannot be edited as text
_NO_TABLE = Table([], [], None, "")
_DECIMAL_MARKS = {"": "Decimal mark?", ".": "1.5 (point)", ",": "1,5 (comma)"}


class Files(Protocol):
    """What a wizard needs of the File menu."""

    def ask_open(self, title: str, kinds: str, /) -> str:
        """The path that the user chooses, or nothing."""

    def new(self) -> bool:
        """Start an empty sketch, unless the user would rather keep this one."""


def field(name: str, text: str, changed: Callable[[], object], tip: str = "") -> Field:
    made = Field(name, text)
    made.setToolTip(tip)
    made.textEdited.connect(lambda _: changed())
    return made


def cell_text(table: QTableWidget, line: int, place: int) -> str:
    item = table.item(line, place)
    return item.text().strip() if item else ""


def number_text(value: float | None) -> str:
    return "" if value is None else f"{value:.12g}"


class TableInput(QWidget):
    """Text that is read as a table whenever it changes. The line below it is a preview of what was understood."""

    edited = Signal()

    def __init__(self, kind: Kind, files: Files, example: str) -> None:
        super().__init__()
        self._kind = kind
        self._files = files
        self._table = _NO_TABLE
        self._path = ""  # of the file that the table comes from, until the text is edited
        self._problem: LinkStudioError | None = None

        self.text = QPlainTextEdit(placeholderText=example, tabChangesFocus=True)
        self.text.setAccessibleName("Table")
        self.text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.setMinimumHeight(70)
        self.text.setTabStopDistance(90)
        self.text.textChanged.connect(self._typed)

        self.decimal = choice(_DECIMAL_MARKS, lambda _: self._read(), "The decimal mark")
        self.decimal.hide()
        opener = button("Open…", self.open, "CSV, TSV, text or xlsx; for a path also SVG or DXF")
        self.buttons = row(self.decimal, opener)
        self.preview = label(role="muted", wrap=True)
        foot = row(self.preview, self.buttons)
        foot.setStretch(0, 1)
        self.setLayout(column(self.text, foot))

    @property
    def readable(self) -> bool:
        return self._problem is None

    @property
    def table(self) -> Table:
        self.check()
        return self._table

    def check(self) -> None:
        """Raise the error, if the text cannot be read."""
        if self._problem:
            raise self._problem

    def open(self, path: str = "") -> None:
        patterns = "*.csv *.tsv *.txt *.xlsx"
        if self._kind == "points":
            patterns += " *.svg *.dxf"
        if not path:
            path = self._files.ask_open("Open a Table", f"Tables ({patterns});;All files (*)")
        if path:
            self._path = path
            self._read()

    def show_rows(self, rows: Sequence[Sequence[float]], columns: Sequence[str], units: str | None = None) -> None:
        """Take rows from elsewhere. They keep all their digits, whatever the text shows."""
        self._table = Table([list(each) for each in rows], list(columns), units, "")
        self._problem = None
        lines = ["\t".join(columns)]
        for values in rows[:_MOST_SHOWN]:
            lines.append("\t".join(f"{value:.6g}" for value in values))
        self.text.blockSignals(True)
        self.text.setPlainText("\n".join(lines) if rows else "")
        self.text.setReadOnly(len(rows) > _MOST_SHOWN)
        self.text.blockSignals(False)
        self.preview.setText(self._description())

    def _typed(self) -> None:
        self._path = ""
        self._read()

    def _read(self) -> None:
        decimal = self.decimal.currentData() or None
        text = self.text.toPlainText()
        self._problem = None
        try:
            if self._path:
                table = read_table(self._path, self._kind, decimal)
                self.show_rows(table.rows, table.columns, table.units)
                self._table = table  # which also knows how it was read
            elif text.strip():
                self._table = parse_table(text, self._kind, decimal)
            else:
                self._table = _NO_TABLE
        except LinkStudioError as error:
            self._problem = error
        self.decimal.setVisible(bool(decimal) or self._needs_decimal_mark())
        self.preview.setText(self._description())
        self.edited.emit()

    def _needs_decimal_mark(self) -> bool:
        if self._problem is None:
            return False
        return isinstance(self._problem, AmbiguousDecimal) or isinstance(self._problem.__cause__, AmbiguousDecimal)

    def _description(self) -> str:
        table = self._table
        if self._problem:
            return ""  # the wizard shows the problem
        if not table.rows:
            return "Type, paste or open a table."
        words = f"{len(table.rows)} rows of {', '.join(table.columns)}"
        if table.units:
            words += f" in {table.units}"
        if table.source:
            first = ", ".join(f"{value:g}" for value in table.rows[0])
            words += f", from {table.source}; the first is {first}"
        return f"{words}."


class Limits(QWidget):
    def __init__(self, changed: Callable[[], object]) -> None:
        super().__init__()
        self.ratio = field("The link ratio", "10", changed, "The longest link over the shortest")
        self.angle = field(
            "The transmission angle",
            "0",
            changed,
            "How well force passes to the output: 90° is best, under 40° is poor",
        )
        self.crank = QCheckBox("The input must turn fully, for a motor")
        self.crank.clicked.connect(lambda: changed())
        self.setLayout(
            form(("Link ratio at most", self.ratio), ("Transmission angle at least (°)", self.angle), self.crank)
        )

    def data(self) -> TaskData:
        return {
            "max_link_ratio": self.ratio.number(),
            "min_transmission_angle": self.angle.number(),
            "full_crank": self.crank.isChecked(),
        }

    def load(self, task: TaskData) -> None:
        self.ratio.setText(number_text(task.get("max_link_ratio", 10)))
        self.angle.setText(number_text(task.get("min_transmission_angle", 0)))
        self.crank.setChecked(bool(task.get("full_crank")))
