"""One chart, as an item of a pyqtgraph scene. It paints in pixels, so it exports as it looks."""

import cmath
from enum import Enum, auto
from typing import NamedTuple, overload

import numpy as np
import pyqtgraph as pg
from pyqtgraph.GraphicsScene.mouseEvents import HoverEvent, MouseClickEvent, MouseDragEvent
from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QFontMetricsF, QImage, QPaintEngine, QPainter, QPainterPath
from PySide6.QtWidgets import QApplication

from linkstudio.model.geometry import Complexes
from linkstudio.render import painting
from linkstudio.render.charts import readouts
from linkstudio.render.charts.chart import Area, Axis, Band, Chart, Numbers, Picture, Series
from linkstudio.render.charts.labels import Room
from linkstudio.render.charts.ruler import Ruler
from linkstudio.render.charts.style import LINE_WIDTHS, TEXT, line_pen
from linkstudio.render.theme import LIGHT, Theme

_OVERLAP = 0.3  # of a cell, so that a viewer shows no seams between them
_STRIP = 16  # pixels, for the headings
_MARKER_RADIUS = 5  # pixels
_MARK_RADIUS = 6  # pixels that a label keeps clear round a mark


class Gesture(Enum):
    """How a place in a plot was picked. A plain click only looks: it never changes the design."""

    CLICK = auto()
    CONTROL_CLICK = auto()
    DRAG = auto()


class Rulers(NamedTuple):
    x: Ruler
    y: Ruler


class _Shaded(NamedTuple):
    """An area in pixels, and where its text goes."""

    shape: QPainterPath
    text_at: complex | None


class _Mapping(NamedTuple):
    """From a chart's values to pixels: the values at its top left corner, and the pixels to a unit of each."""

    left: float
    top: float
    across: float
    down: float


def _path_of(series: Series, pixels: Complexes) -> QPainterPath | None:
    """None for a set of marks. Qt draws a line of one pixel sooner than it could be thinned."""
    if series.style not in LINE_WIDTHS or not len(pixels):
        return None
    return painting.path(painting.thinned(pixels) if LINE_WIDTHS[series.style] > 1 else pixels)


class Plot(pg.ViewBox):  # type: ignore[misc]
    """The left button picks; the wheel zooms, the other buttons pan, and a double click fits again."""

    picked = Signal(float, float, bool, Gesture)  # x, y, whether the button has been let go, and how
    outdated = Signal()  # it must be painted again, though it has the same chart
    refitted = Signal()  # by a double click

    def __init__(self) -> None:
        super().__init__(enableMenu=False, defaultPadding=0.0)
        self.disableAutoRange()
        self.chart = Chart(Axis(""), Axis(""))
        self.theme = LIGHT
        self.rulers = Rulers(Ruler("bottom", self), Ruler("left", self))
        self.marker: complex | None = None  # the pixel of the pose on show, if it is in view
        self._labels: list[readouts.Label] = []  # laid out with the paths
        self._marked: complex | None = None
        self._mouse: complex | None = None  # in pixels, while it is over the plot
        self.extremes: list[readouts.Extreme] = []
        self._zoomed = False
        self._dragging = False
        self._paths: list[QPainterPath | None] | None = None
        self._shaded: list[_Shaded] | None = None
        self._grid: list[QLineF] | None = None
        self._mapping = self._new_mapping()
        self.sigRangeChangedManually.connect(self._keep_zoom)
        self.sigRangeChanged.connect(self._moved)
        self.sigResized.connect(self._resized)

    def show_chart(self, chart: Chart, theme: Theme, with_extremes: bool = True) -> None:
        """The user's zoom outlasts new data, but not new axes."""
        if (chart.x.label, chart.y.label) != (self.chart.x.label, self.chart.y.label):
            self._zoomed = False
        if chart is not self.chart:
            self._paths = None
            self._shaded = None
            self.extremes = readouts.extremes(chart) if with_extremes else []
        if (chart.x.step, chart.y.step) != (self.chart.x.step, self.chart.y.step):
            self._grid = None
        self.chart = chart
        self.theme = theme
        for ruler, axis in zip(self.rulers, (chart.x, chart.y), strict=True):
            ruler.show_axis(axis, theme)
        if not self._zoomed:
            self.fit()

    def _keep_zoom(self, *_: object) -> None:
        self._zoomed = True

    def zoom_across(self, span: Numbers) -> None:
        """As if the user had."""
        self._zoomed = True
        self.setRange(xRange=span, padding=0)

    def fit(self) -> None:
        self._zoomed = False
        x_span, y_span = (list(span) for span in self.chart.spans)
        if self.chart.headings:
            y_span[1] += (y_span[1] - y_span[0]) * _STRIP / max(self.height() - _STRIP, _STRIP)
        if [x_span, y_span] != self.state["viewRange"]:
            self.setRange(xRange=x_span, yRange=y_span, padding=0)

    @overload
    def pixels(self, x: float, y: float) -> complex: ...
    @overload
    def pixels(self, x: Numbers, y: Numbers) -> Complexes: ...
    def pixels(self, x: float | Numbers, y: float | Numbers) -> complex | Complexes:
        left, top, across, down = self._mapping
        if isinstance(x, float) and isinstance(y, float):  # many times sooner than by NumPy
            return complex((x - left) * across, (top - y) * down)
        return np.subtract(x, left) * across + np.subtract(top, y) * (1j * down)

    def _new_mapping(self) -> _Mapping:
        (left, right), (bottom, top) = self.state["viewRange"]
        return _Mapping(left, top, self.width() / (right - left), self.height() / (top - bottom))

    def set_marker(self, where: complex | None) -> None:
        self._marked = where
        before = self.marker
        self.marker = None
        if where is not None and cmath.isfinite(where):
            spot = self.pixels(where.real, where.imag)
            if -3 <= spot.real <= self.width() + 3 and -3 <= spot.imag <= self.height() + 3:
                self.marker = spot
        if self.marker != before:
            self.outdated.emit()

    def _resized(self, *_: object) -> None:
        if self.chart.headings and not self._zoomed:
            self.fit()
        self._moved()

    def _moved(self, *_: object) -> None:
        self._mapping = self._new_mapping()
        self._grid = None
        self._paths = None
        self._shaded = None
        self.set_marker(self._marked)
        self.outdated.emit()

    def paint(self, painter: QPainter, *_: object) -> None:
        area = QRectF(0, 0, self.width(), self.height())
        painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
        if self.chart.picture:
            self._paint_cells(painter, self.chart.picture)
        painter.setPen(self.theme.pen("grid"))
        if not self.chart.picture and not self.chart.is_of_areas:
            self._paint_grid(painter)
        for band in self.chart.bands:
            self._paint_band(painter, band, area)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        with np.errstate(invalid="ignore"):
            if self._paths is None:
                lines = [self._pixels_of(series) for series in self.chart.series]
                self._paths = list(map(_path_of, self.chart.series, lines))
                self._labels = readouts.labels(self.extremes, self.chart, self.pixels, area, lines)
            if self._shaded is None:
                self._shaded = self._lay_out_areas(self._paths)
            for each, shaded in zip(self.chart.areas, self._shaded, strict=True):
                self._paint_area(painter, each, shaded)
            for series, path in zip(self.chart.series, self._paths, strict=True):
                if path is None:
                    self._paint_marks(painter, series, area)
                else:
                    painter.strokePath(path, line_pen(self.theme, series.colour, series.style))
        readouts.paint_extremes(painter, self.theme, self._labels)
        if self.chart.headings:
            self._paint_headings(painter)

    def paint_pointers(self, painter: QPainter) -> None:
        """After `paint`, on a screen: the pose's marker, and the values under the mouse."""
        if self.marker is not None:
            painter.setPen(self.theme.pen("paper", 1.5))
            painter.setBrush(self.theme.colour("text"))
            painting.circle(painter, self.marker, _MARKER_RADIUS)
        if spot := self.pointed:
            lines = readouts.readout(self.chart, spot, self.width())
            readouts.paint_readout(painter, self.theme, lines, self.pixels(spot.x, spot.y), self.rect())

    @property
    def pointed(self) -> readouts.Spot | None:
        """The value that the mouse is near to, or else the place that it is over."""
        if self._mouse is None:
            return None
        return readouts.nearest_spot(self.chart, self._pixels_of, self._mouse) or self._spot_at(self._mouse)

    def _spot_at(self, pixel: complex) -> readouts.Spot:
        (left, right), (bottom, top) = self.state["viewRange"]
        across = pixel.real / self.width()
        down = pixel.imag / self.height()
        return readouts.Spot(left + across * (right - left), top + down * (bottom - top))

    def hoverEvent(self, event: HoverEvent) -> None:
        self._mouse = None if event.isExit() else painting.place(event.pos())
        self.outdated.emit()

    def _lay_out_areas(self, lines: list[QPainterPath | None]) -> list[_Shaded]:
        if not self.chart.areas:
            return []
        room = Room(self.size())
        covered = QPainterPath()
        covered.setFillRule(Qt.FillRule.WindingFill)
        if self.chart.headings:
            covered.addRect(0, 0, self.width(), _STRIP)
        for series, line in zip(self.chart.series, lines, strict=True):
            if line is not None:
                room.take(line)
                continue
            for spot in self._pixels_of(series).tolist():
                covered.addEllipse(painting.at(spot), _MARK_RADIUS, _MARK_RADIUS)
        room.take(covered, filled=True)

        metrics = QFontMetricsF(painting.font(TEXT))
        laid_out = []
        for area in self.chart.areas:
            shape = QPainterPath()
            for outline in area.outlines:
                shape.addPath(painting.path(self.pixels(outline[:, 0], outline[:, 1])))
            text_size = QSizeF(metrics.horizontalAdvance(area.text), metrics.capHeight())
            laid_out.append(_Shaded(shape, room.place(shape, text_size)))
        return laid_out

    def _paint_area(self, painter: QPainter, area: Area, shaded: _Shaded) -> None:
        painter.fillPath(shaded.shape, self.theme.colour(area.colour, area.opacity))
        if shaded.text_at is not None:
            painter.setFont(painting.font(TEXT))
            painting.text(painter, self.theme, shaded.text_at, area.text)

    def _paint_headings(self, painter: QPainter) -> None:
        strip = QRectF(0, 0, self.width(), _STRIP)
        painter.fillRect(strip, self.theme.colour("paper"))
        painter.setFont(painting.font(TEXT - 1))
        metrics = QFontMetricsF(painter.font())
        for heading in self.chart.headings:
            left = self.pixels(heading.low, 0).real
            right = self.pixels(heading.high, 0).real
            gap = min(0.5, (right - left) / 4)  # on either side, to tell neighbours apart
            box = QRectF(QPointF(left + gap, 0), QPointF(right - gap, _STRIP - 1)).intersected(strip)
            painter.fillRect(box, self.theme.colour(heading.colour, 0.3))
            fitting = [words for words in heading.captions if metrics.horizontalAdvance(words) < box.width() - 3]
            if fitting:
                painting.text(painter, self.theme, painting.place(box.center()), fitting[0])

    def _pixels_of(self, series: Series) -> Complexes:
        return self.pixels(series.x, series.y)

    def _paint_marks(self, painter: QPainter, series: Series, area: QRectF) -> None:
        in_sight = area.adjusted(-5, -5, 5, 5)
        for spot in self._pixels_of(series).tolist():
            if in_sight.contains(painting.at(spot)):
                painting.mark(painter, self.theme, spot, series.style, series.colour)

    def _paint_grid(self, painter: QPainter) -> None:
        if self._grid is None:
            width, height = self.width(), self.height()
            across, up = (np.array(ruler.ticks()) for ruler in self.rulers)
            self._grid = [QLineF(x, 0, x, height) for x in self.pixels(across, 0 * across).real.tolist()]
            self._grid += [QLineF(0, y, width, y) for y in self.pixels(0 * up, up).imag.tolist()]
        painter.drawLines(self._grid)

    def _paint_band(self, painter: QPainter, band: Band, area: QRectF) -> None:
        low = self.pixels(band.low, band.low)
        high = self.pixels(band.high, band.high)
        if band.level:
            rect = QRectF(QPointF(0, high.imag), QPointF(area.width(), low.imag))
        else:
            rect = QRectF(QPointF(low.real, 0), QPointF(high.real, area.height()))
        rect = rect.intersected(area)
        painter.fillRect(rect, self.theme.colour(band.colour, 0.14))

    def _paint_cells(self, painter: QPainter, picture: Picture) -> None:
        """As an image on the screen, which is quick; on a vector page, as one shape for each colour."""
        (left, right), (bottom, top) = self.chart.spans
        box = QRectF(painting.at(self.pixels(left, top)), painting.at(self.pixels(right, bottom)))
        cells = np.ascontiguousarray(picture.cells[::-1], np.uint8)
        rows, columns = cells.shape
        colours = [self.theme.colour(colour) for colour in picture.colours]
        if painter.paintEngine().type() not in (QPaintEngine.Type.SVG, QPaintEngine.Type.Pdf):
            image = QImage(cells.data, columns, rows, columns, QImage.Format.Format_Indexed8)
            image.setColorTable([colour.rgba() for colour in colours])
            painter.drawImage(box, image.copy())
            return
        cell_width = box.width() / columns
        cell_height = box.height() / rows
        for number, colour in enumerate(colours):
            shape = QPainterPath()
            shape.setFillRule(Qt.FillRule.WindingFill)
            run_ends = np.argwhere(np.diff(cells == number, prepend=False, append=False))
            for (row, start), (_, end) in run_ends.reshape(-1, 2, 2).tolist():
                x = box.left() + start * cell_width
                y = box.top() + row * cell_height
                shape.addRect(x, y, (end - start + _OVERLAP) * cell_width, (1 + _OVERLAP) * cell_height)
            painter.fillPath(shape, colour)

    def _pick(self, event: MouseClickEvent | MouseDragEvent, done: bool) -> None:
        event.accept()
        spot = self._spot_at(painting.place(event.pos()))
        if self._dragging:
            gesture = Gesture.DRAG
        elif event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            gesture = Gesture.CONTROL_CLICK
        else:
            gesture = Gesture.CLICK
        if done:
            self._dragging = False
        self.picked.emit(spot.x, spot.y, done, gesture)

    def mouseClickEvent(self, event: MouseClickEvent) -> None:
        if event.double():
            self.fit()
            self.refitted.emit()
        elif event.button() == Qt.MouseButton.LeftButton and event.currentItem is self:  # and not one of the rulers
            self._pick(event, True)

    def mouseDragEvent(self, event: MouseDragEvent, axis: int | None = None) -> None:
        if event.button() == Qt.MouseButton.LeftButton and axis is None:
            # To pyqtgraph, a slow click that slips by one pixel is a drag.
            slip = (event.pos() - event.buttonDownPos()).manhattanLength()
            if slip >= QApplication.startDragDistance():
                self._dragging = True
            self._pick(event, event.isFinish())
        else:
            super().mouseDragEvent(event, axis)
