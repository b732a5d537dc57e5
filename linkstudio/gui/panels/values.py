"""The numbers of the pose on show, in a table that copies to a spreadsheet."""

import html

from PySide6.QtCore import QEvent, QLocale, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QHeaderView, QLayout, QTableWidget, QTableWidgetItem

from linkstudio.analysis.values import LONGEST_CELL, Table, cell_text, value_tables
from linkstudio.exports.views.values import NOTHING, sheet_rows
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import button, column, label, option_choice, rates_choice, row
from linkstudio.model.units import Units
from linkstudio.render.charts.units import length_unit
from linkstudio.render.theme import Theme

_CONVENTIONS = {True: "Textbook angles", False: "With DH angles"}
_ABOUT_ANGLES = (
    "A link's angle is counted anticlockwise from the x axis. A link with a fixed pivot points away from it.\n"
    "A four-bar's DH angles are the turns from one link to the next: 0° is stretched out."
)
_COLUMNS = 5  # a name and four numbers
_LINE_PADDING = 4  # pixels
_SLACK = 44  # pixels, for bold letters, the margins and a scroll bar
_MOST_ROWS = 200  # of one table are shown, so that a huge sketch still plays; all are copied
_OWN_KEYS = (QKeySequence.StandardKey.Copy, QKeySequence.StandardKey.SelectAll)
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class ValueSheet(QTableWidget):
    """The tables one below the other, each under its own headings."""

    def __init__(self) -> None:
        super().__init__(0, _COLUMNS)
        self.setAccessibleName("Values")
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setViewportMargins(_LINE_PADDING, 0, _LINE_PADDING, 0)
        self.setWordWrap(False)
        self.setFrameShape(QTableWidget.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().hide()
        metrics = self.fontMetrics()
        number_width = metrics.horizontalAdvance("0" * LONGEST_CELL) + _LINE_PADDING + 2
        self.horizontalHeader().setDefaultSectionSize(number_width)  # a number is never cut short
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.setMinimumWidth((_COLUMNS - 1) * number_width + metrics.horizontalAdvance("Acceleration") + _SLACK)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.tables: list[Table] = []
        self._laid_out_for: object = None
        self._numbers: list[QTableWidgetItem] = []

    def show_tables(self, tables: list[Table], theme: Theme) -> None:
        self.tables = tables
        frame = [(each.title, each.columns, [(line.name, line.note) for line in each.rows]) for each in tables]
        if (frame, theme) != self._laid_out_for:
            self._laid_out_for = (frame, theme)
            self._lay_out(theme)
        cells = (cell for table in tables for line in table.rows[:_MOST_ROWS] for cell in line.cells)
        for item, cell in zip(self._numbers, cells, strict=True):
            item.setText(cell_text(cell))

    def _lay_out(self, theme: Theme) -> None:
        self._numbers = []
        self.clearSpans()
        self.setRowCount(0)
        bold = self.font()
        bold.setBold(True)
        for table in self.tables:
            left_out = len(table.rows) - _MOST_ROWS
            title = f"{table.title}\n{left_out} more in a copy" if left_out > 0 else table.title
            headings = [f"{each.title}\n{each.unit.symbol}" for each in table.columns]
            items = self._add_line([title, *headings], lines=2)
            items[0].setFont(bold)
            for item in items:
                item.setBackground(theme.colour("axis"))
            for line in table.rows[:_MOST_ROWS]:
                name, *numbers = self._add_line([line.name, *[""] * len(line.cells)])
                name.setToolTip(f"<p>{html.escape(line.note or line.name)}</p>")
                self._numbers += numbers

    def _add_line(self, texts: list[str], lines: int = 1) -> list[QTableWidgetItem]:
        place = self.rowCount()
        self.insertRow(place)
        self.setRowHeight(place, lines * self.fontMetrics().height() + _LINE_PADDING)
        items = [QTableWidgetItem(text) for text in texts]
        name_columns = _COLUMNS + 1 - len(items)
        if name_columns > 1:
            self.setSpan(place, 0, 1, name_columns)
        self.setItem(place, 0, items[0])
        for across, item in enumerate(items[1:], name_columns):
            item.setTextAlignment(_RIGHT)
            self.setItem(place, across, item)
        return items

    def event(self, event: QEvent) -> bool:
        """Copy and Select All are the table's while it has the focus, and not the sketch's."""
        is_override = event.type() == QEvent.Type.ShortcutOverride
        if is_override and isinstance(event, QKeyEvent) and any(map(event.matches, _OWN_KEYS)):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy(selection_only=bool(self.selectedIndexes()))
        else:
            super().keyPressEvent(event)

    def copy(self, selection_only: bool = False) -> None:
        """With all their digits, and tabs between."""
        if selection_only:
            on_show = [line for table in self.tables for line in sheet_rows(table)[: _MOST_ROWS + 1]]
            lines = []
            for down, line in enumerate(on_show):
                items = [item for across in range(_COLUMNS) if (item := self.item(down, across))]
                if chosen := [cell for cell, item in zip(line, items, strict=True) if item.isSelected()]:
                    lines.append(chosen)
        else:
            lines = [line for table in self.tables for line in [*sheet_rows(table), []]]
        QApplication.clipboard().setText("\n".join("\t".join(map(_copied, line)) for line in lines))


def _copied(cell: str | float) -> str:
    """A spreadsheet expects the decimal mark of the user's language."""
    return cell if isinstance(cell, str) else f"{cell:.10g}".replace(".", QLocale.system().decimalPoint())


class ValuesPanel(Panel):
    def build(self) -> QLayout:
        self.sheet = ValueSheet()
        self.rates = rates_choice(self.options)
        self.convention = option_choice(self.options, "textbook", _CONVENTIONS, _ABOUT_ANGLES)
        self.convention.setMinimumContentsLength(len(_CONVENTIONS[True]) - 2)
        copy = button("Copy", self._copy, "Copy all the values, to paste into a spreadsheet")
        self.caution = label("Add a drive (D) for velocities and accelerations.", "muted", wrap=True)
        self.caution.setMargin(4)
        return column(row(self.rates, self.convention, None, copy, margin=4), self.caution, self.sheet)

    def _copy(self) -> None:
        self.sheet.copy()
        self.document.announced.emit("Copied the values. Paste them into a spreadsheet.")

    def refresh(self) -> str | None:
        study = self.document.study
        if not self.document.design.points and not study.chain:
            return study.flaw or NOTHING
        self.convention.setVisible(study.four_bar is not None)
        is_undriven = bool(self.document.design.points) and not self.document.design.drives
        self.caution.setVisible(is_undriven)
        return None

    def follow(self) -> None:
        options = self.options.current
        units = Units(length_unit(self.document.study), options.rates)
        tables = value_tables(self.document.moment, units, dh=not options.textbook, static=options.static)
        self.sheet.show_tables(tables, options.theme)
