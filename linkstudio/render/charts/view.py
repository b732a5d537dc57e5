"""A grid of charts with one legend."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, QSize, Signal
from PySide6.QtGui import QPainter, QResizeEvent
from PySide6.QtWidgets import QGraphicsItem, QSizePolicy

from linkstudio.render.charts.chart import Chart
from linkstudio.render.charts.items import Gesture, Legend, Plot
from linkstudio.render.theme import LIGHT, Theme


class ChartView(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    """Plots are made once and only their data is swapped: pyqtgraph can crash when a view box is collected."""

    picked = Signal(int, float, float, bool, Gesture)  # which chart, x, y, whether the button has been let go, and how

    def __init__(self, columns: int | None = 1) -> None:
        """With `columns` None, the grid follows the shape of the view."""
        self.plots: list[Plot] = []
        self._charts: Sequence[Chart] = ()
        self._ready = False
        super().__init__()
        self.columns, self._grid = columns, (0, 0)
        self._theme: Theme | None = None
        self._legend = Legend()
        self.ci.layout.setContentsMargins(2, 8, 14, 2)
        self.ci.layout.setSpacing(0)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(200, 130)
        self._ready = True

    def sizeHint(self) -> QSize:
        return QSize(300, 160)

    def show_charts(self, charts: Sequence[Chart], theme: Theme) -> None:
        self._charts = charts
        if theme is not self._theme:
            self._theme = theme
            self.setBackground(theme.colour("paper"))
        while len(self.plots) < len(charts):
            plot = Plot()
            plot.picked.connect(partial(self.picked.emit, len(self.plots)))
            plot.sigRangeChangedManually.connect(self._fit_rulers)
            plot.refitted.connect(self._fit_rulers)
            self.plots.append(plot)
            for item in (plot, *plot.rulers):
                self.scene().addItem(item)
            for item in (*plot.rulers, self._legend):
                item.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
        for plot, chart in zip(self.plots, charts, strict=False):
            plot.show_chart(chart, theme)
        self._arrange(self.width(), self.height())

    def set_markers(self, places: Sequence[complex | None]) -> None:
        for plot, where in zip(self.plots, places, strict=False):
            plot.set_marker(where)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self._ready:
            self._arrange(self.width(), self.height())

    def _arrange(self, width: float, height: float) -> None:
        count, layout = len(self._charts), self.ci.layout
        columns = self.columns or (2 if width < 1.05 * height else 3 if width < 3.5 * height else 6)
        if (count, columns) != self._grid:
            self._grid = (count, columns)
            while layout.count():
                layout.removeAt(0)
            for i, plot in enumerate(self.plots):
                for item, down, across in ((plot, 0, 1), (plot.rulers[0], 1, 1), (plot.rulers[1], 0, 0)):
                    item.setVisible(i < count)
                    if i < count:
                        layout.addItem(item, 2 * (i // columns) + down, 2 * (i % columns) + across)
                        layout.setColumnSpacing(2 * (i % columns) + 1, 10)
                        layout.setRowSpacing(2 * (i // columns) + 1, 6)
            layout.addItem(self._legend, 2 * -(-count // columns), 0, 1, 2 * columns)
            layout.activate()
            self.ci.setGeometry(QRectF(0, 0, width, height))  # with no chart, the legend's height had bounded it
        entries = {s.label: (s.label, s.colour, str(s.style)) for c in self._charts for s in c.series if s.label}
        entries |= {words: (words, colour, "patch") for chart in self._charts for colour, words in chart.keys}
        self._legend.show_entries(list(entries.values()), self._theme or LIGHT, width - 16)
        self._fit_rulers()

    def _fit_rulers(self, *_: Any) -> None:
        """Make the upright rulers of each column as wide as the longest label among them needs."""
        count, columns = self._grid
        self.ci.layout.activate()  # the ticks depend on the heights
        for column in range(columns):
            rulers = [plot.rulers[1] for plot in self.plots[column:count:columns]]
            width = max((ruler.needed_width() for ruler in rulers), default=0)
            for ruler in rulers:
                if ruler.fixedWidth != width:
                    ruler.setWidth(width)
        self.ci.layout.activate()

    def paint_page(self, painter: QPainter, width: float, height: float) -> None:
        """Lay the charts out for a page and paint them there."""
        self._arrange(width, height)
        self.ci.setGeometry(QRectF(0, 0, width, height))
        self._fit_rulers()
        for item in (*(each for plot in self.plots[: len(self._charts)] for each in plot.rulers), self._legend):
            self._paint_item(painter, item)
        for plot in self.plots[: len(self._charts)]:  # last: they clip, and Qt's SVG writer never lets go of a clip
            self._paint_item(painter, plot)

    def _paint_item(self, painter: QPainter, item: Any) -> None:
        painter.save()
        painter.translate(item.scenePos())
        item.paint(painter)
        painter.restore()
