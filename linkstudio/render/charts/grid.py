"""A grid of charts with one legend, laid out for a widget or for a page."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QPoint, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPixmap

from linkstudio.render.charts.chart import Chart
from linkstudio.render.charts.legend import Legend, legend_entries
from linkstudio.render.charts.plot import Plot
from linkstudio.render.charts.ruler import Ruler
from linkstudio.render.theme import LIGHT, Theme

_LEFT, _TOP, _RIGHT, _BOTTOM = 2, 8, 14, 2  # margins, in pixels
_COLUMN_GAP, _ROW_GAP = 10, 6


class _Stamp(NamedTuple):
    """The picture of a ruler or a legend, its top left corner, and all that it depends on."""

    picture: QPixmap
    corner: QPoint
    made_for: object


def _stamp_of(item: Ruler | Legend, pixel_ratio: float, made_for: object) -> _Stamp:
    box = item.sceneBoundingRect().toAlignedRect()
    picture = QPixmap(box.size().expandedTo(QSize(1, 1)) * pixel_ratio)
    picture.setDevicePixelRatio(pixel_ratio)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.translate(item.scenePos() - box.topLeft())
        item.paint(painter)
    return _Stamp(picture, box.topLeft(), made_for)


class ChartGrid:
    """Plots are made once and only their data is swapped: pyqtgraph can crash when a view box is collected."""

    def __init__(
        self, root: pg.GraphicsLayout, columns: int | None, added: Callable[[int, Plot], None] | None = None
    ) -> None:
        """With `columns` None, the grid follows its own shape. `added` is told of each new plot, and its number."""
        self.columns = columns
        self.plots: list[Plot] = []
        self._root = root
        self._added = added
        self._charts: Sequence[Chart] = ()
        self._theme = LIGHT
        self._legend = Legend()
        self._arranged = (0, 0)  # so many charts, in so many columns
        self._fitted_for: object = None
        self._stamps: dict[Ruler | Legend, _Stamp] = {}
        root.layout.setContentsMargins(_LEFT, _TOP, _RIGHT, _BOTTOM)
        root.layout.setSpacing(0)

    def show_charts(self, charts: Sequence[Chart], theme: Theme, with_extremes: bool = True) -> None:
        """To be followed by `arrange`."""
        self._charts = charts
        self._theme = theme
        while len(self.plots) < len(charts):
            self._add_plot()
        for plot, chart in zip(self.plots, charts, strict=False):
            plot.show_chart(chart, theme, with_extremes)

    def _add_plot(self) -> None:
        plot = Plot()
        plot.sigRangeChangedManually.connect(lambda _: self._fit_rulers())
        plot.refitted.connect(self._fit_rulers)
        for item in (plot, *plot.rulers):
            self._root.scene().addItem(item)
        if self._added:
            self._added(len(self.plots), plot)
        self.plots.append(plot)

    def arrange(self, width: float, height: float) -> None:
        columns = self.columns or _columns_for(width, height)
        if (len(self._charts), columns) != self._arranged:
            self._place_items(len(self._charts), columns)
            self._root.setGeometry(QRectF(0, 0, width, height))  # with no chart, the legend's height had bounded it
        entries = legend_entries(self._charts)
        self._legend.show_entries(entries, self._theme, width - _LEFT - _RIGHT)
        axes = [(plot.chart.y, plot.viewRange()[1]) for plot in self.plots[: len(self._charts)]]
        fitted_for = (width, height, columns, entries, axes)
        if fitted_for != self._fitted_for:  # a drag often changes only the curves
            self._fitted_for = fitted_for
            self._fit_rulers()

    def _place_items(self, count: int, columns: int) -> None:
        """A plot takes two rows and two columns of the layout, with its rulers to its left and below it."""
        self._arranged = (count, columns)
        layout = self._root.layout
        while layout.count():
            layout.removeAt(0)
        for number, plot in enumerate(self.plots):
            for item in (plot, *plot.rulers):
                item.setVisible(number < count)
        for number, plot in enumerate(self.plots[:count]):
            row = 2 * (number // columns)
            column = 2 * (number % columns)
            layout.addItem(plot, row, column + 1)
            layout.addItem(plot.rulers.x, row + 1, column + 1)
            layout.addItem(plot.rulers.y, row, column)
            layout.setColumnSpacing(column + 1, _COLUMN_GAP)
            layout.setRowSpacing(row + 1, _ROW_GAP)
        layout.addItem(self._legend, 2 * math.ceil(count / columns), 0, 1, 2 * columns)
        layout.activate()

    def _fit_rulers(self) -> None:
        """Make the upright rulers of each column as wide as the longest label among them needs."""
        count, columns = self._arranged
        self._root.layout.activate()  # the ticks depend on the heights
        for column in range(columns):
            rulers = [plot.rulers.y for plot in self.plots[column:count:columns]]
            width = max((ruler.needed_width() for ruler in rulers), default=0)
            for ruler in rulers:
                if ruler.fixedWidth != width:
                    ruler.setWidth(width)
        self._root.layout.activate()

    def paint_screen(self, painter: QPainter, pixel_ratio: float) -> None:
        """The rulers and the legend come from pictures, which are painted again only when they change."""
        plots = self.plots[: len(self._charts)]
        if not plots:
            return
        items: list[Ruler | Legend] = [ruler for plot in plots for ruler in plot.rulers]
        items.append(self._legend)
        for item in items:
            wanted = (item.looks, item.geometry(), pixel_ratio)
            stamp = self._stamps.get(item)
            if not stamp or stamp.made_for != wanted:
                stamp = self._stamps[item] = _stamp_of(item, pixel_ratio, wanted)
            painter.drawPixmap(stamp.corner, stamp.picture)
        for plot in plots:
            painter.save()
            painter.translate(plot.scenePos())
            plot.paint(painter)
            plot.paint_pointers(painter)
            painter.restore()

    def paint_page(self, painter: QPainter, width: float, height: float) -> None:
        """Lay the charts out for a page and paint them there."""
        self.arrange(width, height)
        self._root.setGeometry(QRectF(0, 0, width, height))
        self._fit_rulers()
        plots = self.plots[: len(self._charts)]
        rulers = [ruler for plot in plots for ruler in plot.rulers]
        # The plots come last: they clip, and Qt's SVG writer never lets go of a clip.
        items: list[pg.GraphicsWidget] = [*rulers, self._legend, *plots]
        for item in items:
            painter.save()
            painter.translate(item.scenePos())
            item.paint(painter)
            painter.restore()


def _columns_for(width: float, height: float) -> int:
    """Keeps six plots nearly square."""
    if width < 1.05 * height:
        return 2
    if width < 3.5 * height:
        return 3
    return 6


@cache
def _unseen_grid() -> tuple[pg.GraphicsLayoutWidget, ChartGrid]:
    """pyqtgraph places ticks only inside a view, so pages share one that is never shown."""
    view = pg.GraphicsLayoutWidget()
    return view, ChartGrid(view.ci, 1)


def paint_charts(painter: QPainter, charts: Sequence[Chart], columns: int, width: float, height: float) -> None:
    """Onto a white page."""
    _, grid = _unseen_grid()
    grid.columns = columns
    grid.show_charts(charts, LIGHT)
    grid.paint_page(painter, width, height)
