"""One chart, as an item of a pyqtgraph scene. It paints in pixels, so it exports as it looks."""

from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QFontMetricsF, QImage, QPaintEngine, QPainter, QPainterPath
from PySide6.QtWidgets import QApplication, QGraphicsEllipseItem

from linkstudio.model.geometry import Value
from linkstudio.render import painting
from linkstudio.render.charts.chart import Axis, Chart, Picture
from linkstudio.render.charts.ruler import Ruler
from linkstudio.render.charts.style import LINE_WIDTHS, TEXT, line_pen
from linkstudio.render.theme import LIGHT, Theme


class Gesture(Enum):
    """How a place in a plot was picked. A plain click only looks: it never changes the design."""

    CLICK = auto()
    CONTROL_CLICK = auto()
    DRAG = auto()


class Rulers(NamedTuple):
    x: Ruler
    y: Ruler


class Plot(pg.ViewBox):  # type: ignore[misc]
    """The left button picks; the wheel zooms, the other buttons pan, and a double click fits again."""

    picked = Signal(float, float, bool, Gesture)  # x, y, whether the button has been let go, and how
    refitted = Signal()  # by a double click

    def __init__(self) -> None:
        super().__init__(enableMenu=False, defaultPadding=0.0)
        self.disableAutoRange()
        self.chart, self.theme = Chart(Axis(""), Axis("")), LIGHT
        self.rulers = Rulers(Ruler("bottom", self), Ruler("left", self))
        self.marker = QGraphicsEllipseItem(-5, -5, 10, 10, self)
        self.marker.hide()
        self._marked: complex | None = None
        self._zoomed = False
        self._dragging = False
        self._paths: list[QPainterPath | None] | None = None
        self.sigRangeChangedManually.connect(lambda _: setattr(self, "_zoomed", True))
        self.sigRangeChanged.connect(self._moved)
        self.sigResized.connect(self._moved)

    def show_chart(self, chart: Chart, theme: Theme) -> None:
        self._zoomed &= (chart.x.label, chart.y.label) == (self.chart.x.label, self.chart.y.label)
        self.chart, self.theme, self._paths = chart, theme, None
        self.marker.setPen(theme.pen("paper", 1.5))
        self.marker.setBrush(theme.colour("text"))
        for ruler, axis in zip(self.rulers, (chart.x, chart.y), strict=True):
            ruler.show_axis(axis, theme)
        if not self._zoomed:
            self.fit()
        self.update()

    def fit(self) -> None:
        self._zoomed = False
        if (spans := [list(span) for span in self.chart.spans]) != self.state["viewRange"]:
            self.setRange(xRange=spans[0], yRange=spans[1], padding=0)

    def pixels(self, x: Value, y: Value) -> Value:
        (left, right), (bottom, top) = self.state["viewRange"]
        return (x - left) * (self.width() / (right - left)) + 1j * ((top - y) * (self.height() / (top - bottom)))

    def set_marker(self, where: complex | None) -> None:
        self._marked = where
        spot = complex(self.pixels(where.real, where.imag)) if where is not None and np.isfinite(where) else -99j
        self.marker.setVisible(-3 <= spot.real <= self.width() + 3 and -3 <= spot.imag <= self.height() + 3)
        if self.marker.isVisible():
            self.marker.setPos(painting.at(spot))

    def _moved(self, *_: Any) -> None:
        self._paths = None
        self.set_marker(self._marked)
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        chart, theme, area = self.chart, self.theme, QRectF(0, 0, self.width(), self.height())
        painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
        self._paint_ground(painter, area)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        with np.errstate(invalid="ignore"):
            if self._paths is None:
                self._paths = [
                    painting.path(self.pixels(s.x, s.y)) if s.style in LINE_WIDTHS and len(s.x) else None
                    for s in chart.series
                ]
            for series, path in zip(chart.series, self._paths, strict=True):
                if path is not None:
                    painter.strokePath(path, line_pen(theme, series.colour, series.style))
                    continue
                for spot in self.pixels(np.asarray(series.x), np.asarray(series.y)).tolist():
                    if area.adjusted(-5, -5, 5, 5).contains(painting.at(spot)):
                        painting.mark(painter, theme, spot, series.style, series.colour)

    def _paint_ground(self, painter: QPainter, area: QRectF) -> None:
        chart, theme = self.chart, self.theme
        if chart.picture:
            (left, right), (bottom, top) = chart.spans
            self._paint_cells(
                painter,
                chart.picture,
                QRectF(painting.at(self.pixels(left, top)), painting.at(self.pixels(right, bottom))),
            )
        painter.setPen(theme.pen("grid"))
        for x in () if chart.picture else self.rulers.x.ticks():
            painting.line(painter, left := self.pixels(x, 0).real, left + 1j * area.height())
        for y in () if chart.picture else self.rulers.y.ticks():
            painting.line(painter, top := 1j * self.pixels(0, y).imag, top + area.width())
        for band in chart.bands:
            low, high = self.pixels(band.low, band.low), self.pixels(band.high, band.high)
            corners = (
                (1j * high.imag, area.width() + 1j * low.imag)
                if band.level
                else (low.real, high.real + 1j * area.height())
            )
            rect = QRectF(*map(painting.at, corners)).intersected(area)
            painter.fillRect(rect, theme.colour(band.colour, 0.14))
            if band.text and not rect.isEmpty():
                self._paint_caption(painter, rect, band.text)

    def _paint_cells(self, painter: QPainter, picture: Picture, box: QRectF) -> None:
        """As an image on the screen, which is quick; on a vector page, as one shape for each colour."""
        cells = np.ascontiguousarray(picture.cells[::-1], np.uint8)
        colours, (rows, columns) = [self.theme.colour(colour) for colour in picture.colours], cells.shape
        if painter.paintEngine().type() not in (QPaintEngine.Type.SVG, QPaintEngine.Type.Pdf):
            image = QImage(cells.data, columns, rows, columns, QImage.Format.Format_Indexed8)
            image.setColorTable([colour.rgba() for colour in colours])
            painter.drawImage(box, image.copy())
            return
        across, down = box.width() / columns, box.height() / rows
        for number, colour in enumerate(colours):
            shape, edges = QPainterPath(), np.argwhere(np.diff(cells == number, prepend=False, append=False))
            shape.setFillRule(Qt.FillRule.WindingFill)
            for row, start, _, end in edges.reshape(-1, 4).tolist():
                shape.addRect(
                    box.left() + start * across, box.top() + row * down, (end - start + 0.3) * across, 1.3 * down
                )
            painter.fillPath(shape, colour)

    def _paint_caption(self, painter: QPainter, rect: QRectF, words: str) -> None:
        """Across the top of a band, or up it if it is narrow."""
        painter.setFont(painting.font(TEXT - 1))
        if QFontMetricsF(painter.font()).horizontalAdvance(words) < rect.width() - 4:
            painting.text(painter, self.theme, complex(rect.center().x(), rect.top() + 9), words, "muted")
        elif rect.width() > 11:
            painter.save()
            painter.translate(rect.center().x(), rect.top() + 4)
            painter.rotate(-90)
            painting.text(painter, self.theme, 0j, words, "muted", side=-1)
            painter.restore()

    def _pick(self, event: Any, done: bool) -> None:
        event.accept()
        (left, right), (bottom, top) = self.state["viewRange"]
        x, y = event.pos().x() / self.width(), event.pos().y() / self.height()
        if self._dragging:
            gesture = Gesture.DRAG
        elif event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            gesture = Gesture.CONTROL_CLICK
        else:
            gesture = Gesture.CLICK
        self._dragging &= not done
        self.picked.emit(left + x * (right - left), top + y * (bottom - top), done, gesture)

    def mouseClickEvent(self, event: Any) -> None:
        if event.double():
            self.fit()
            self.refitted.emit()
        elif event.button() == Qt.MouseButton.LeftButton and event.currentItem is self:  # and not one of the rulers
            self._pick(event, True)

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        if event.button() == Qt.MouseButton.LeftButton and axis is None:
            # To pyqtgraph, a slow click that slips by one pixel is a drag.
            self._dragging |= (
                event.pos() - event.buttonDownPos()
            ).manhattanLength() >= QApplication.startDragDistance()
            self._pick(event, event.isFinish())
        else:
            super().mouseDragEvent(event, axis)
