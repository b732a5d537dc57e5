"""The inputs that wizards share: a table to paste or open, and the limits on a linkage."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Protocol

from PySide6.QtCore import QMimeData, Signal
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QCheckBox, QPlainTextEdit, QTableWidget, QWidget

from linkstudio.errors import LinkStudioError
from linkstudio.files.curves import Drawing, is_drawing, read_drawing
from linkstudio.files.reading import naming, read_bytes
from linkstudio.files.tables import Kind, Question, Table, parse_table
from linkstudio.files.tables.drawing import outline_table
from linkstudio.files.tables.reader import cells_of, looks_like_table
from linkstudio.files.tables.steps import Cells
from linkstudio.files.tables.text import text_grid
from linkstudio.gui.dialogs.outline import OutlineDialog
from linkstudio.gui.dialogs.table_preview import TablePreview, table_summary
from linkstudio.gui.jobs import Job
from linkstudio.gui.widgets import Field, button, column, complain, form, holder, label, row
from linkstudio.gui.wizards.places import REGIONS, PlaceKind, PlacesInput

TaskData = dict[str, Any]  # a task, or a part of one, as in a task file

_MOST_SHOWN = 2000  # rows; a longer table is shown in part, and so cannot be edited as text
_ANY_LENGTH = 1e12  # the greatest that a task takes, which stands for no bound
_NO_TABLE = Table([], [], None, "")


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


def optional_number(entry: Field, unit: str = "") -> float | None:
    return entry.quantity(unit) if entry.text().strip() else None


def cell_text(table: QTableWidget, line: int, place: int) -> str:
    item = table.item(line, place)
    return item.text().strip() if item else ""


def number_text(value: float | None) -> str:
    return "" if value is None else f"{value:.12g}"


class TableText(QPlainTextEdit):
    """A whole table that is pasted, or a file that is dropped, is handed on instead of being put into the text."""

    pasted = Signal(str)
    dropped = Signal(str)

    def insertFromMimeData(self, source: QMimeData) -> None:
        files = [url.toLocalFile() for url in source.urls() if url.isLocalFile()]
        text = source.text()
        replaces_all = len(self.textCursor().selectedText()) >= len(self.toPlainText().strip())
        if files:
            self.dropped.emit(files[0])
        elif text.count("\n") > _MOST_SHOWN or (replaces_all and looks_like_table(text)):
            self.pasted.emit(text)
        else:
            super().insertFromMimeData(source)


def _load(path: str, kind: Kind) -> Cells | Drawing:
    with naming(path):
        data = read_bytes(path)
        return read_drawing(data) if kind == "points" and is_drawing(data) else cells_of(data)


class TableInput(QWidget):
    """Text that is read as a table whenever it changes, with a line that says what was understood.

    A table from a file or the clipboard is read on a thread, and previewed before it replaces the text.
    """

    edited = Signal()
    imported = Signal(object)  # the table, before `edited`

    def __init__(self, kind: Kind, files: Files, example: str, units: Callable[[], str] | None = None) -> None:
        super().__init__()
        self._units = units  # of lengths that state none
        self._kind = kind
        self._files = files
        self._table = _NO_TABLE
        self._name = ""  # of what is being imported
        self._problem: LinkStudioError | None = None

        self.text = TableText(placeholderText=example, tabChangesFocus=True)
        self.text.setAccessibleName("Table")
        self.text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.setMinimumHeight(70)
        self.text.setTabStopDistance(90)
        self.text.textChanged.connect(self._read_text)
        self.text.pasted.connect(self.paste)
        self.text.dropped.connect(self.open)

        self.loading = Job()
        self.loading.done.connect(self._offer)
        self.loading.failed.connect(lambda words: complain(self, words))
        self.settle = button("Choose…", lambda: self.paste(self.text.toPlainText()), "Say how the text is to be read")
        self.settle.hide()
        opener = button("Open…", self.open, "CSV, TSV, text or xlsx; for a path also SVG or DXF")
        self.buttons = row(self.settle, opener)
        self.preview = label(role="muted", wrap=True)
        foot = row(self.preview, self.buttons)
        foot.setStretch(0, 1)
        self.setLayout(column(self.text, self.loading, foot))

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
        patterns = "*.csv *.tsv *.txt *.dat *.sldcrv *.xlsx *.xlsm"
        if self._kind == "points":
            patterns += " *.svg *.dxf"
        if not path:
            path = self._files.ask_open("Open a Table", f"Tables ({patterns});;All files (*)")
        if path:
            kind = self._kind
            self._name = Path(path).name
            self.loading.start(lambda _: _load(path, kind))

    def paste(self, text: str) -> None:
        self._name = "a Table"
        self.loading.start(lambda _: text_grid(text))

    def _offer(self, loaded: Cells | Drawing) -> None:
        if isinstance(loaded, Drawing):
            self._offer_drawing(loaded)
            return
        dialog = TablePreview(self, loaded, self._kind, self._name, self._units() if self._units else None)
        dialog.chosen.connect(self.take)
        dialog.open()

    def _offer_drawing(self, drawing: Drawing) -> None:
        if len(drawing.lines) == 1:
            self.take(outline_table(drawing.outline()))
            return
        dialog = OutlineDialog(self, drawing)
        dialog.chosen.connect(self.take)
        dialog.open()

    def take(self, table: Table) -> None:
        self._show(table)
        self.imported.emit(table)
        self.edited.emit()

    def show_rows(self, rows: Sequence[Sequence[float]], columns: Sequence[str]) -> None:
        """Take rows from elsewhere."""
        self._show(Table([list(each) for each in rows], list(columns), None, ""))

    def state(self) -> TaskData:
        """For `restore`. The text alone would not do: it shows only six digits, and only the top of a long table."""
        table = self._table
        read = [table.rows, table.columns, table.units] if self.readable else None
        return {"text": self.text.toPlainText(), "read": read}

    def restore(self, state: TaskData) -> None:
        if state["read"]:
            rows, columns, units = state["read"]
            self._show(Table(rows, columns, units, ""))
        else:
            self.text.setReadOnly(False)
        self.text.blockSignals(bool(state["read"]))  # text that could not be read is read again, for its error
        self.text.setPlainText(state["text"])
        self.text.blockSignals(False)
        self.text.moveCursor(QTextCursor.MoveOperation.End)

    def _show(self, table: Table) -> None:
        """The rows keep all their digits, whatever the text shows. Its header keeps their unit through an edit."""
        self._table = table
        self._problem = None
        lengths = ("x", "y") if table.units and self._kind != "pairs" else ()
        lines = ["\t".join(f"{name} ({table.units})" if name in lengths else name for name in table.columns)]
        for values in table.rows[:_MOST_SHOWN]:
            lines.append("\t".join(f"{value:.6g}" for value in values))
        self.text.blockSignals(True)
        self.text.setPlainText("\n".join(lines) if table.rows else "")
        self.text.setReadOnly(len(table.rows) > _MOST_SHOWN)
        self.text.blockSignals(False)
        self._describe()

    def _read_text(self) -> None:
        text = self.text.toPlainText()
        self._problem = None
        try:
            self._table = parse_table(text, self._kind) if text.strip() else _NO_TABLE
        except Question as question:
            self._problem = Question(question.doubt, "Press Choose… to say how it is to be read.")
        except LinkStudioError as error:
            self._problem = error
        self._describe()
        self.edited.emit()

    def _describe(self) -> None:
        self.settle.setVisible(isinstance(self._problem, Question))
        if self._problem:
            self.preview.clear()  # the wizard shows the problem
        elif self._table.rows:
            self.preview.setText(table_summary(self._table))
        else:
            self.preview.setText("Type, paste or open a table.")


class Limits(QWidget):
    """The limits that every task has, and the `places` that this kind of task may set for its pivots."""

    tool_wanted = Signal()  # another of the places is to be set with the mouse

    def __init__(self, changed: Callable[[], object], *places: PlaceKind) -> None:
        super().__init__()
        self.ratio = field("The link ratio", "10", changed, "The longest link over the shortest")
        self.angle = field(
            "The transmission angle",
            "0",
            changed,
            "How well force passes to the output: 90° is best, under 40° is poor",
        )
        self.shortest = field("The least link length", "", changed, "No link may be shorter")
        self.longest = field("The greatest link length", "", changed, "No link may be longer")
        self.overall = field("The overall size", "", changed, "The diagonal of the box that the moving linkage sweeps")
        for each in (self.shortest, self.longest, self.overall):
            each.setPlaceholderText("any")
        self.crank = QCheckBox("The input must turn fully, for a motor")
        self.crank.clicked.connect(lambda: changed())
        self.stackable = QCheckBox("Can be stacked, to build it in layers")
        self.stackable.setToolTip("With bars and holes that suit its size, nothing collides during the task")
        self.stackable.clicked.connect(lambda: changed())
        self._lengths_title = label()
        self._overall_title = label()
        self.places = {kind: PlacesInput(kind, changed, self.arm) for kind in places}
        self.armed: PlacesInput | None = None  # the one that the mouse sets
        self._suggested = {"max_link_ratio": self.ratio.text(), "min_transmission_angle": self.angle.text()}

        layout = form(("Link ratio at most", self.ratio), ("Transmission angle at least (°)", self.angle))
        layout.addRow(self._lengths_title, holder(row(self.shortest, label("to"), self.longest)))
        layout.addRow(self._overall_title, self.overall)
        for widget in (self.crank, self.stackable, *self.places.values()):
            layout.addRow(widget)
        self.setLayout(layout)
        self.show_units("mm")
        self.arm(self.places.get(REGIONS))

    def suggest_angle(self, degrees: float) -> None:
        self.angle.setText(number_text(degrees))
        self._suggested["min_transmission_angle"] = self.angle.text()

    @property
    def only_suggested(self) -> set[str]:
        """The keys of the limits that neither the user nor a loaded task has set."""
        fields = {"max_link_ratio": self.ratio, "min_transmission_angle": self.angle}
        untouched = {key: each.text() for key, each in fields.items() if not each.isModified()}
        return {key for key, text in untouched.items() if text == self._suggested.get(key)}

    def arm(self, chosen: PlacesInput | None) -> None:
        self.armed = chosen
        for each in self.places.values():
            each.by_mouse.setChecked(each is chosen)
        self.tool_wanted.emit()

    def show_units(self, units: str) -> None:
        self._units = units
        for each in self.places.values():
            each.units = units
        self._lengths_title.setText(f"Link lengths ({units})")
        self._overall_title.setText(f"Overall size at most ({units})")

    @property
    def states_lengths(self) -> bool:
        """Whether anything is entered that a change of units would give another meaning."""
        fields = [self.shortest, self.longest, self.overall]
        return any(each.text() for each in fields) or any(self.shown_places().values())

    def shown_places(self) -> TaskData:
        """Those that can be read, to draw them."""
        return {kind.key: each.readable_rows for kind, each in self.places.items()}

    def data(self) -> TaskData:
        data: TaskData = {
            "max_link_ratio": self.ratio.number(),
            "min_transmission_angle": self.angle.quantity("°"),
            "full_crank": self.crank.isChecked(),
        }
        if self.stackable.isChecked():
            data["stackable"] = True
        shortest = optional_number(self.shortest, self._units)
        longest = optional_number(self.longest, self._units)
        if shortest is not None or longest is not None:
            data["link_lengths"] = [shortest or 0.0, _ANY_LENGTH if longest is None else longest]
        overall = optional_number(self.overall, self._units)
        if overall is not None:
            data["max_size"] = overall
        for kind, each in self.places.items():
            if rows := each.rows():
                data[kind.key] = rows
        return data

    def load(self, task: TaskData) -> None:
        self.ratio.setText(number_text(task.get("max_link_ratio", 10)))
        self.angle.setText(number_text(task.get("min_transmission_angle", 0)))
        shown = {"max_link_ratio": self.ratio.text(), "min_transmission_angle": self.angle.text()}
        self._suggested = {key: text for key, text in shown.items() if key not in task}
        self.crank.setChecked(bool(task.get("full_crank")))
        self.stackable.setChecked(bool(task.get("stackable")))
        shortest, longest = task.get("link_lengths") or (0, _ANY_LENGTH)
        self.shortest.setText(number_text(shortest or None))
        self.longest.setText(number_text(longest if longest < _ANY_LENGTH else None))
        self.overall.setText(number_text(task.get("max_size")))
        for kind, each in self.places.items():
            each.show_rows(task.get(kind.key) or [])
