"""The parts of a plot, as items of a pyqtgraph scene. They paint in pixels, so they export as they look."""

import math
from collections.abc import Sequence
from enum import Enum, auto
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QFontMetricsF, QImage, QPaintEngine, QPainter, QPainterPath
from PySide6.QtWidgets import QApplication, QGraphicsEllipseItem

from linkstudio.model.geometry import Value
from linkstudio.render import painting
from linkstudio.render.charts.chart import Axis, Chart, Picture
from linkstudio.render.theme import LIGHT, Theme

_WIDTHS = {"line": 2.0, "thin": 1.0, "dashed": 1.4}
TEXT = 11
_TITLE_ROOM = 26  # pixels of an upright ruler's width that its title and its ticks take
_LEAST_WIDTH = 54  # of an upright ruler, so that a plot keeps still while short labels come and go
_LABEL_GAP = 8  # pixels between labels side by side


class Gesture(Enum):
    """How a place in a plot was picked. A plain click only looks: it never changes the design."""

    CLICK = auto()
    CONTROL_CLICK = auto()
    DRAG = auto()


def _line_pen(theme: Theme, colour: str, style: str) -> Any:
    return theme.pen(colour, _WIDTHS[style], 0.75 if style == "thin" else 1.0, style == "dashed")


def _next_round(spacing: float) -> float:
    """The next larger of 1, 2 and 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(spacing))
    return next(power * digit for digit in (2, 5, 10, 20) if power * digit > 1.01 * spacing)


class Ruler(pg.AxisItem):  # type: ignore[misc]
    """pyqtgraph chooses and places the ticks; the label is plain text."""

    def __init__(self, side: str, plot: "Plot") -> None:
        super().__init__(side, maxTickLength=4, linkView=plot)
        self._axis, self._theme, self._upright = Axis(""), LIGHT, side == "left"
        self.setStyle(tickFont=painting.font(TEXT - 1), maxTickLevel=0, maxTextLevel=0, hideOverlappingLabels=False)
        self.setTickDensity(1.5)
        self.setWidth(_LEAST_WIDTH) if self._upright else self.setHeight(36)

    def show_axis(self, axis: Axis, theme: Theme) -> None:
        if (axis.label, axis.step, theme) != (self._axis.label, self._axis.step, self._theme) or not self._axis.label:
            self._axis, self._theme = axis, theme
            self.setPen(theme.pen("line"))
            self.setTextPen(theme.pen("muted"))

    def tickSpacing(self, low: float, high: float, size: float) -> Any:
        step = self._axis.step
        if step and 1.5 < (high - low) / step < 12:
            crowding = (22 if self._upright else 36) * (high - low) / step / size
            return [(step * 2 ** math.ceil(math.log2(max(1, crowding))), 0)]
        levels = super().tickSpacing(low, high, size)
        if self._upright or not levels:
            return levels
        spacing = levels[0][0]
        while spacing < high - low and self._crowded(low, high, spacing, size):
            spacing = _next_round(spacing)
        return [(spacing, 0)]

    def _crowded(self, low: float, high: float, spacing: float, size: float) -> bool:
        """Whether labels side by side would run into each other."""
        values = [i * spacing for i in range(math.ceil(low / spacing), math.floor(high / spacing) + 1)]
        return self._widest(values, spacing) + _LABEL_GAP > size * spacing / (high - low)

    def _widest(self, values: Sequence[float], spacing: float) -> float:
        metrics = QFontMetricsF(painting.font(TEXT - 1))
        return max(map(metrics.horizontalAdvance, self.tickStrings(values, 1, spacing)), default=0.0)

    def needed_width(self) -> int:
        """For an upright ruler's labels to be clear of its title."""
        levels = self.tickValues(*self.range, self.height()) if self.height() > 0 else []
        widest = max((self._widest(values, spacing) for spacing, values in levels[:1]), default=0.0)
        return max(_LEAST_WIDTH, math.ceil(widest) + _TITLE_ROOM)

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        """With six digits, or as many more as tell one tick from the next."""
        steps = [round(value / spacing) for value in values]
        digits = max(6, len(str(max(map(abs, steps), default=0))) + 2)
        return [f"{step * spacing:.{digits}g}".replace("-", "−") for step in steps]

    def ticks(self) -> list[float]:
        size = self.height() if self._upright else self.width()
        return list(self.tickValues(*self.range, size)[0][1]) if size > 0 else []

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setFont(painting.font(TEXT - 1))
        if specs := self.generateDrawSpecs(painter):
            self.drawPicture(painter, *specs)
        painter.setFont(painting.font(TEXT))
        if self._upright:
            painter.translate(8, self.height() / 2)
            painter.rotate(-90)
        centre = 0j if self._upright else complex(self.width() / 2, self.height() - 9)
        painting.text(painter, self._theme, centre, self._axis.label)


class Plot(pg.ViewBox):  # type: ignore[misc]
    """The left button picks; the wheel zooms, the other buttons pan, and a double click fits again."""

    picked = Signal(float, float, bool, Gesture)  # x, y, whether the button has been let go, and how
    refitted = Signal()  # by a double click

    def __init__(self) -> None:
        super().__init__(enableMenu=False, defaultPadding=0.0)
        self.disableAutoRange()
        self.chart, self.theme = Chart(Axis(""), Axis("")), LIGHT
        self.rulers = (Ruler("bottom", self), Ruler("left", self))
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
                    painting.path(self.pixels(s.x, s.y)) if s.style in _WIDTHS and len(s.x) else None
                    for s in chart.series
                ]
            for series, path in zip(chart.series, self._paths, strict=True):
                if path is not None:
                    painter.strokePath(path, _line_pen(theme, series.colour, series.style))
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
        for x in () if chart.picture else self.rulers[0].ticks():
            painting.line(painter, left := self.pixels(x, 0).real, left + 1j * area.height())
        for y in () if chart.picture else self.rulers[1].ticks():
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


class Legend(pg.GraphicsWidget):  # type: ignore[misc]
    """Entries flow from left to right, in as many lines as they need."""

    def __init__(self) -> None:
        super().__init__()
        self._entries: list[tuple[str, str, str]] = []
        self._places: list[complex] = []
        self._theme, self._width = LIGHT, 0.0

    def show_entries(self, entries: list[tuple[str, str, str]], theme: Theme, width: float) -> None:
        """Each is a label, a colour and a style."""
        if (entries, theme, width) == (self._entries, self._theme, self._width):
            return
        self._entries, self._theme, self._width, self._places = entries, theme, width, []
        metrics, x, y = QFontMetricsF(painting.font(TEXT)), 8.0, 9.0
        for words, _, _ in entries:
            length = metrics.horizontalAdvance(words) + 36
            if x > 8 and x + length - 12 > width:
                x, y = 8.0, y + 16
            self._places.append(complex(x, y))
            x += length
        self.setFixedHeight(y + 9 if entries else 0)
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(painting.font(TEXT))
        for (words, colour, style), spot in zip(self._entries, self._places, strict=True):
            if style in _WIDTHS:
                painter.setPen(_line_pen(self._theme, colour, style))
                painting.line(painter, spot, spot + 18)
            elif style == "patch":
                painter.fillRect(QRectF(spot.real + 4, spot.imag - 5, 14, 10), self._theme.colour(colour))
            else:
                painting.mark(painter, self._theme, spot + 11, style, colour)
            painting.text(painter, self._theme, spot + 23, words, "muted", side=1)
