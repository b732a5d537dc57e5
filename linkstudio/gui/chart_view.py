"""A widget that shows charts, and says where they are picked."""

from collections.abc import Sequence
from functools import partial

import pyqtgraph as pg
from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy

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
        self.grid = ChartGrid(self.ci, columns, self._listen_to)
        self.plots = self.grid.plots
        self._theme: Theme | None = None
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(200, 130)
        self._ready = True

    def _listen_to(self, number: int, plot: Plot) -> None:
        plot.picked.connect(partial(self.picked.emit, number))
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

    def sizeHint(self) -> QSize:
        return QSize(300, 160)

    def show_charts(self, charts: Sequence[Chart], theme: Theme) -> None:
        if theme is not self._theme:
            self._theme = theme
            self.setBackground(theme.colour("paper"))
        self.grid.show_charts(charts, theme)
        self.grid.arrange(self.width(), self.height())

    def set_markers(self, places: Sequence[complex | None]) -> None:
        for plot, where in zip(self.plots, places, strict=False):
            plot.set_marker(where)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self._ready:
            self.grid.arrange(self.width(), self.height())
