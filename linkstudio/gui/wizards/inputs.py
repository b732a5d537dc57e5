"""The inputs that wizards share: a table to paste or open, and the limits on a linkage."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QPlainTextEdit, QWidget

from linkstudio.errors import LinkStudioError
from linkstudio.files.tables import AmbiguousDecimal, Kind, Table, parse_table, read_table
from linkstudio.gui.file_commands import FileCommands
from linkstudio.gui.widgets import Field, button, choice, column, form, label, row, with_properties

_MOST_SHOWN = 2000


def field(name: str, text: str, changed: Callable[[], object], tip: str = "") -> Field:
    made = Field(name, text)
    made.setToolTip(tip)
    made.textEdited.connect(lambda _: changed())
    return made


def number_text(value: float | None) -> str:
    return "" if value is None else f"{value:.12g}"


class TableInput(QWidget):
    """Text that is read as a table whenever it changes. The line below it is a preview of what was understood."""

    edited = Signal()

    def __init__(self, kind: Kind, files: FileCommands, example: str) -> None:
        super().__init__()
        self._kind, self._files, self._table, self._path = kind, files, Table([], [], None, ""), ""
        self._problem: LinkStudioError | None = None
        self.text = with_properties(
            QPlainTextEdit(placeholderText=example, tabChangesFocus=True), accessibleName="Table"
        )
        self.text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.setMinimumHeight(70)
        self.text.setTabStopDistance(90)
        self.text.textChanged.connect(self._typed)
        marks = {"": "Decimal mark?", ".": "1.5 (point)", ",": "1,5 (comma)"}
        self.decimal, self.preview = (
            choice(marks, lambda _: self._read(), "The decimal mark"),
            label(role="muted", wrap=True),
        )
        self.decimal.hide()
        self.buttons = row(
            self.decimal, button("Open…", self.open, "CSV, TSV, text or xlsx; for a path also SVG or DXF")
        )
        foot = row(self.preview, self.buttons)
        foot.setStretch(0, 1)
        self.setLayout(column(self.text, foot))

    @property
    def sound(self) -> bool:
        return self._problem is None

    @property
    def table(self) -> Table:
        if self._problem:
            raise self._problem
        return self._table

    def open(self, path: str = "") -> None:
        kinds = "*.csv *.tsv *.txt *.xlsx" + " *.svg *.dxf" * (self._kind == "points")
        if path := path or self._files.ask_open("Open a Table", f"Tables ({kinds});;All files (*)"):
            self._path = path
            self._read()

    def show_rows(self, rows: Sequence[Sequence[float]], columns: Sequence[str], units: str | None = None) -> None:
        """Take rows from elsewhere. They keep all their digits, whatever the text shows."""
        self._table, self._problem = Table([list(each) for each in rows], list(columns), units, ""), None
        lines = ["\t".join(columns), *("\t".join(f"{value:.6g}" for value in each) for each in rows[:_MOST_SHOWN])]
        self.text.blockSignals(True)
        self.text.setPlainText("\n".join(lines) if rows else "")
        self.text.setReadOnly(len(rows) > _MOST_SHOWN)
        self.text.blockSignals(False)
        self._describe()

    def _typed(self) -> None:
        self._path = ""
        self._read()

    def _read(self) -> None:
        decimal, text, self._problem = self.decimal.currentData() or None, self.text.toPlainText(), None
        try:
            if self._path:
                table = read_table(self._path, self._kind, decimal)
                self.show_rows(table.rows, table.columns, table.units)
                self._table = table
            else:
                self._table = parse_table(text, self._kind, decimal) if text.strip() else Table([], [], None, "")
        except LinkStudioError as error:
            self._problem = error
        asks = any(
            isinstance(each, AmbiguousDecimal) for each in (self._problem, self._problem and self._problem.__cause__)
        )
        self.decimal.setVisible(asks or bool(decimal))
        self._describe()
        self.edited.emit()

    def _describe(self) -> None:
        rows, columns, units, source, _ = self._table
        words = (
            f"{len(rows)} rows of {', '.join(columns)}"
            + f" in {units}" * bool(units)
            + f", from {source}" * bool(source)
        )
        first = "; the first is " + ", ".join(f"{value:g}" for value in rows[0]) if rows and source else ""
        self.preview.setText("" if self._problem else f"{words}{first}." if rows else "Type, paste or open a table.")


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

    def data(self) -> dict[str, Any]:
        return {
            "max_link_ratio": self.ratio.number(),
            "min_transmission_angle": self.angle.number(),
            "full_crank": self.crank.isChecked(),
        }

    def load(self, task: dict[str, Any]) -> None:
        self.ratio.setText(number_text(task.get("max_link_ratio", 10)))
        self.angle.setText(number_text(task.get("min_transmission_angle", 0)))
        self.crank.setChecked(bool(task.get("full_crank")))
