"""The table of a load: two columns of text, typed or pasted, under a small plot."""

import re
from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QMimeData, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QPlainTextEdit, QSizePolicy, QWidget

from linkstudio.errors import DesignError
from linkstudio.gui.amounts import amount
from linkstudio.gui.options import OptionStore
from linkstudio.gui.widgets import with_properties
from linkstudio.model.units import figure
from linkstudio.render import painting

Rows = tuple[tuple[float, float], ...]

_MARGIN = 6  # pixels
_LINE = 14  # pixels for the numbers under the plot


def typed_rows(text: str, unit: str) -> Rows:
    """A row a line, whose first number is in `unit`. A first line without a digit is a heading."""
    lines = [(number, line.strip()) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    if lines and not re.search(r"\d", lines[0][1]):
        lines = lines[1:]
    rows = []
    for number, line in lines:
        mark = next((mark for mark in ("\t", ";", ", ", " ", ",") if mark in line), " ")
        cells = [cell for cell in line.split(mark) if cell.strip()]
        if len(cells) != 2:
            raise DesignError(f"Line {number} of the table needs two numbers, but is {line!r}.")
        place = amount(cells[0], unit, f"The first number on line {number}")
        rows.append((place, amount(cells[1], "", f"The factor on line {number}")))
    if not rows:
        raise DesignError("The table has no rows. For a load that does not change, choose Constant.")
    return tuple(rows)


class TableText(QPlainTextEdit):
    """Text is entered by a paste, by Ctrl+Enter, and when the focus leaves. What is refused stays, to be mended."""

    def __init__(self, enter: Callable[[str], object]) -> None:
        super().__init__()
        with_properties(self, accessibleName="Table", tabChangesFocus=True)
        self.setFixedHeight(104)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._enter = enter
        self._shown: Rows | None = None

    def show_rows(self, rows: Rows) -> None:
        if rows != self._shown:
            self._shown = rows
            self.setPlainText("\n".join(f"{place:.10g}\t{factor:.10g}" for place, factor in rows))

    def confirm(self) -> None:
        if self.document().isModified():
            self.document().setModified(False)
            self._enter(self.toPlainText())

    def insertFromMimeData(self, source: QMimeData) -> None:
        """Several lines are a whole table."""
        if len(source.text().strip().splitlines()) < 2:
            super().insertFromMimeData(source)
            return
        self.selectAll()
        self.insertPlainText(source.text())
        self.confirm()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if is_enter and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.confirm()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.confirm()


class TablePlot(QWidget):
    def __init__(self, options: OptionStore) -> None:
        super().__init__()
        with_properties(self, accessibleName="Plot of the table")
        self.setFixedHeight(84)
        self._options = options
        self._rows: Sequence[tuple[float, float]] = ()

    def show_rows(self, rows: Rows) -> None:
        if rows != self._rows:
            self._rows = rows
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._rows:
            return
        theme = self._options.theme
        places, factors = np.array(self._rows).T
        low, high = min(factors.min(), 0), max(factors.max(), 0)
        left, right = 6 * _MARGIN, self.width() - _MARGIN
        top, bottom = _MARGIN + 2, self.height() - _MARGIN - _LINE
        xs = np.interp(places, [places[0], places[-1]], [left, right])
        zero, *ys = np.interp([0, *factors], [low, high if high > low else 1], [bottom, top])
        line = np.asarray(xs + 1j * np.array(ys), complex)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour("paper"))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(painting.NO_PEN)
            painter.setBrush(theme.colour("red", 0.15))
            painting.polygon(painter, [complex(left, zero), *line, complex(right, zero)])
            painter.setPen(theme.pen("line"))
            painting.line(painter, complex(left, zero), complex(right, zero))
            painter.setPen(theme.pen("red", 1.6))
            painting.curve(painter, line)
            painter.setFont(painting.font(10))
            for value, where, side in (
                (high, complex(left - 4, top), -1),
                (low, complex(left - 4, bottom), -1),
                (places[0], complex(left, bottom + _LINE - 3), 1),
                (places[-1], complex(right, bottom + _LINE - 3), -1),
            ):
                painting.text(painter, theme, where, figure(value, 3), "muted", side)
