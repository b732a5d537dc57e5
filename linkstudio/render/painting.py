"""Drawing in pixels, with points as complex numbers. The canvas, the plots and the 3D views share these."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPainterPath, QPolygonF

from linkstudio.model.geometry import Complexes
from linkstudio.render.theme import Theme

NO_PEN, NO_BRUSH = Qt.PenStyle.NoPen, Qt.BrushStyle.NoBrush
_FAR = 2e4  # pixels; Qt is slow with lines that run much further off the screen


def at(z: complex) -> QPointF:
    return QPointF(z.real, z.imag)


def place(point: QPointF) -> complex:
    return complex(point.x(), point.y())


def font(size: int = 12, bold: bool = False) -> QFont:
    """Sized in pixels, so that text has one size on the screen, in SVG and in PDF."""
    made = QFont()
    made.setPixelSize(size)
    made.setBold(bold)
    return made


def line(painter: QPainter, start: complex, end: complex) -> None:
    painter.drawLine(QLineF(start.real, start.imag, end.real, end.imag))


def circle(painter: QPainter, centre: complex, radius: float) -> None:
    painter.drawEllipse(at(centre), radius, radius)


def polygon(painter: QPainter, corners: list[complex]) -> None:
    painter.drawPolygon(QPolygonF([at(corner) for corner in corners]))


def corners(points: Complexes) -> QPolygonF:
    made = pg.functions.create_qpolygonf(len(points))
    pg.functions.ndarray_from_qpolygonf(made)[:] = np.column_stack([points.real, points.imag])
    return made


def path(points: Complexes) -> QPainterPath:
    """A line through points, broken at each NaN."""
    xy = np.clip(np.ascontiguousarray(points, complex).view(float), -_FAR, _FAR)
    return pg.arrayToQPath(xy[::2], xy[1::2], connect="finite")


def curve(painter: QPainter, points: Complexes) -> None:
    painter.strokePath(path(points), painter.pen())


def arrow(painter: QPainter, start: complex, end: complex, head: float = 8.0) -> None:
    if abs(end - start) < 1:
        return
    length = abs(end - start)
    back = (start - end) / length * min(head, length)
    line(painter, start, end + 0.8 * back)
    pen = painter.pen()
    painter.setBrush(pen.color())
    painter.setPen(NO_PEN)
    polygon(painter, [end, end + back * (1 + 0.42j), end + back * (1 - 0.42j)])
    painter.setPen(pen)


def mark(painter: QPainter, theme: Theme, centre: complex, style: str, colour: str, size: float = 4.0) -> None:
    """A dot, ring, cross, diamond or triangle."""
    is_filled = style in ("dot", "diamond", "triangle")
    painter.setPen(theme.pen("paper") if is_filled else theme.pen(colour, 1.6))
    painter.setBrush(theme.colour("paper" if style == "ring" else colour))
    if style == "cross":
        line(painter, centre - size * (1 + 1j), centre + size * (1 + 1j))
        line(painter, centre - size * (1 - 1j), centre + size * (1 - 1j))
    elif style == "diamond":
        polygon(painter, [centre + 1.4 * size * corner for corner in (1, 1j, -1, -1j)])
    elif style == "triangle":
        polygon(painter, [centre + 1.5 * size * corner for corner in (-1j, 0.87 + 0.5j, -0.87 + 0.5j)])
    else:
        circle(painter, centre, size)


def text(
    painter: QPainter,
    theme: Theme,
    centre: complex,
    words: str,
    colour: str = "text",
    side: complex = 0,
    boxed: bool = False,
) -> None:
    """Plain text about a point, or beside it in the direction `side`."""
    metrics = QFontMetricsF(painter.font())
    width = metrics.horizontalAdvance(words)
    height = metrics.height()
    centre += complex(side.real * width, side.imag * height) / 2
    left = centre.real - width / 2
    top = centre.imag - height / 2
    if boxed:
        painter.setPen(NO_PEN)
        painter.setBrush(theme.colour("paper", 0.85))
        painter.drawRoundedRect(QRectF(left - 3, top, width + 6, height), 3, 3)
    painter.setPen(theme.pen(colour))
    painter.drawText(QPointF(left, top + metrics.ascent()), words)
