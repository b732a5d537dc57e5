"""A widget that shows charts, and says where they are picked."""

from collections.abc import Sequence
from functools import partial

import pyqtgraph as pg
from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QGraphicsView, QSizePolicy

from linkstudio.render.charts.chart import Chart
from linkstudio.render.charts.grid import ChartGrid
from linkstudio.render.charts.plot import Gesture, Plot
from linkstudio.render.theme import Theme


class ChartView(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    picked = Signal(int, float, float, bool, Gesture)  # which chart, x, y, whether the button has been let go, and how

    def __init__(self, columns: int | None = 1) -> None:
        """With `columns` None, the grid follows the shape of the view."""
        self._ready = False  # pyqtgraph sends a resize event from its constructor
        super().__init__()
        self.setBackground(None)  # not black, until there are charts
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.NoViewportUpdate)  # see `paintEvent`
        self.grid = ChartGrid(self.ci, columns, self._listen_to)
        self.plots = self.grid.plots
        self._theme: Theme | None = None
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(200, 130)
        self._ready = True

    def _listen_to(self, number: int, plot: Plot) -> None:
        plot.picked.connect(partial(self.picked.emit, number))
        plot.outdated.connect(self._repaint)
        plot.sigRangeChangedManually.connect(lambda _: self._zoom_alike(plot))
        plot.refitted.connect(lambda: self._fit_alike(plot))

    def _sharing_x(self, plot: Plot) -> list[Plot]:
        return [other for other in self.plots if other is not plot and other.chart.x == plot.chart.x]

    def _zoom_alike(self, plot: Plot) -> None:
        for other in self._sharing_x(plot):
            other.zoom_across(plot.viewRange()[0])

    def _fit_alike(self, plot: Plot) -> None:
        for other in self._sharing_x(plot):
            other.fit()

    def _repaint(self) -> None:
        self.viewport().update()

    def sizeHint(self) -> QSize:
        return QSize(300, 160)

    def show_charts(self, charts: Sequence[Chart], theme: Theme, with_extremes: bool = True) -> None:
        if theme is not self._theme:
            self._theme = theme
            self.setBackground(theme.colour("paper"))
            self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
            self.viewport().setAutoFillBackground(False)
        self.grid.show_charts(charts, theme, with_extremes)
        self.grid.arrange(self.width(), self.height())
        self._repaint()

    def set_markers(self, places: Sequence[complex | None]) -> None:
        for plot, where in zip(self.plots, places, strict=False):
            plot.set_marker(where)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Directly, since Qt's walk through the items costs as much as the curves."""
        self.scene().prepareForPaint()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), self.backgroundBrush())
            self.grid.paint_screen(painter, self.devicePixelRatioF())

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self._ready:
            self.grid.arrange(self.width(), self.height())
