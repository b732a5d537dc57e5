"""The legend that a grid of charts shares."""

from collections.abc import Sequence
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetricsF, QPainter

from linkstudio.render import painting
from linkstudio.render.charts.chart import Chart
from linkstudio.render.charts.style import LINE_WIDTHS, TEXT, line_pen
from linkstudio.render.theme import LIGHT, Theme

# In pixels
_LEFT = 8.0
_TOP = 9.0  # to the middle of the first line
_LINE_HEIGHT = 16
_SAMPLE_ROOM = 24  # before a label, for its line, mark or patch
_GAP = 12  # after a label


class Entry(NamedTuple):
    """`style` is a series' style, or ``patch`` for a coloured area."""

    label: str
    colour: str
    style: str
    opacity: float = 1.0


def legend_entries(charts: Sequence[Chart]) -> list[Entry]:
    """One for each label."""
    entries = [Entry(each.label, each.colour, "patch", each.opacity) for chart in charts for each in chart.areas]
    entries += [Entry(each.label, each.colour, each.style) for chart in charts for each in chart.series if each.label]
    entries += [Entry(label, colour, "patch") for chart in charts for colour, label in chart.keys]
    return list({entry.label: entry for entry in entries if entry.label}.values())


class Legend(pg.GraphicsWidget):  # type: ignore[misc]
    """Entries flow from left to right, in as many lines as they need."""

    def __init__(self) -> None:
        super().__init__()
        self._entries: list[Entry] = []
        self._places: list[complex] = []
        self._theme = LIGHT
        self._width = 0.0

    def show_entries(self, entries: list[Entry], theme: Theme, width: float) -> None:
        if (entries, theme, width) == (self._entries, self._theme, self._width):
            return
        self._entries = entries
        self._theme = theme
        self._width = width
        self._places = []
        metrics = QFontMetricsF(painting.font(TEXT))
        x, y = _LEFT, _TOP
        for entry in entries:
            length = _SAMPLE_ROOM + metrics.horizontalAdvance(entry.label)
            if x > _LEFT and x + length > width:
                x = _LEFT
                y += _LINE_HEIGHT
            self._places.append(complex(x, y))
            x += length + _GAP
        self.setFixedHeight(y + _TOP if entries else 0)
        self.update()

    @property
    def looks(self) -> object:
        """Compares equal for as long as it is painted the same."""
        return (self._entries, self._theme, self._width)

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(painting.font(TEXT))
        for (label, colour, style, opacity), spot in zip(self._entries, self._places, strict=True):
            if style in LINE_WIDTHS:
                painter.setPen(line_pen(self._theme, colour, style))
                painting.line(painter, spot, spot + 18)
            elif style == "patch":
                painter.setPen(self._theme.pen("line" if opacity < 1 else colour))
                painter.setBrush(self._theme.colour(colour, opacity))
                painter.drawRect(QRectF(spot.real + 4, spot.imag - 5, 14, 10))
            else:
                painting.mark(painter, self._theme, spot + 11, style, colour)
            painting.text(painter, self._theme, spot + _SAMPLE_ROOM - 1, label, "muted", side=1)
