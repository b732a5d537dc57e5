"""Drawing in pixels, with points as complex numbers. The canvas, the plots and the 3D views share these."""

import math
from functools import cache, lru_cache

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPaintEngine, QPainter, QPainterPath, QPolygonF
from shiboken6 import VoidPtr

from linkstudio.model.geometry import Complexes
from linkstudio.render.theme import Theme

NO_PEN, NO_BRUSH = Qt.PenStyle.NoPen, Qt.BrushStyle.NoBrush
_FAR = 2e4  # pixels; Qt is slow with lines that run much further off the screen
_UNSEEN = 0.1  # pixels by which a line may move when points are left out
_LONGEST_CHORD = 12  # steps, so that a lone kink in a straight line is not cut far
_FEW_POINTS = 16  # are drawn sooner than they are thinned
_RUN = 32  # steps of a long line that are stroked at once
_SEAM = 0.5  # pixels by which such runs overlap, so that no paper shows between them
_MOST_MEASURED = 1024  # texts
_POINT_BYTES = 16  # a QPointF is two doubles, as a complex number is


def at(z: complex) -> QPointF:
    return QPointF(z.real, z.imag)


def place(point: QPointF) -> complex:
    return complex(point.x(), point.y())


@cache
def font(size: int = 12, bold: bool = False) -> QFont:
    """Sized in pixels, so that text has one size on the screen, in SVG and in PDF. It is shared: do not change it."""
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
    made = QPolygonF()
    if len(points):
        made.resize(len(points))
        memory = VoidPtr(made.data(), len(points) * _POINT_BYTES, True)  # type: ignore[call-arg, arg-type]
        np.frombuffer(memory, complex)[:] = points  # type: ignore[call-overload]
    return made


def _unbroken(points: Complexes) -> list[Complexes]:
    """The stretches of a line between its NaNs."""
    coordinates = np.ascontiguousarray(points, complex).view(float)
    points = np.minimum(np.maximum(coordinates, -_FAR), _FAR).view(complex)
    (breaks,) = np.isnan(points).nonzero()
    stretches = []
    start = 0
    for end in (*breaks.tolist(), len(points)):
        if end - start > 1:
            stretches.append(points[start:end])
        start = end + 1
    return stretches


def path(points: Complexes) -> QPainterPath:
    """A line through points, broken at each NaN."""
    made = QPainterPath()
    for stretch in _unbroken(points):
        made.addPolygon(corners(stretch))
    return made


def thinned(pixels: Complexes) -> Complexes:
    """Without the points of a line that make no visible difference. Stroking a wide line costs by the point.

    A chord strays by an eighth of the second difference, times the square of the steps that it spans. So each point
    uses up a share of a chord, and is kept if it uses up the last of one. A NaN and its neighbours take a whole one.
    """
    if len(pixels) < _FEW_POINTS:
        return pixels
    chords = pixels[1:] - pixels[:-1]
    bends = abs(chords[1:] - chords[:-1])
    shares = np.fmin(np.sqrt(bends / (8 * _UNSEEN)) + 1 / _LONGEST_CHORD, 1)
    used = (shares.cumsum() + 0.5).astype(int)
    keep = np.ones(len(pixels), bool)
    keep[2:-1] = (used[1:] != used[:-1]) | (shares[1:] == 1)
    return pixels[keep]


def curve(painter: QPainter, points: Complexes) -> None:
    painter.strokePath(path(points), painter.pen())


def is_on_screen(painter: QPainter) -> bool:
    """Or on any other picture of pixels. A page may be enlarged, so its lines are kept whole."""
    return painter.paintEngine().type() == QPaintEngine.Type.Raster


def runs(points: Complexes) -> list[QPolygonF]:
    """A long line as short ones that overlap, for a solid and opaque pen: Qt strokes them in half the time."""
    made = []
    for stretch in _unbroken(points):
        for start in range(0, len(stretch) - 1, _RUN):
            run = corners(stretch[start : start + _RUN + 1])
            if start:
                before, first = stretch[start - 1 : start + 1].tolist()
                run.prepend(at(first + (before - first) * _SEAM / max(abs(before - first), _SEAM)))
            made.append(run)
    return made


def arc(painter: QPainter, centre: complex, radius: float, start: float, sweep: float) -> None:
    """The angles are in radians, and counter-clockwise as it is seen."""
    box = QRectF(centre.real - radius, centre.imag - radius, 2 * radius, 2 * radius)
    line = QPainterPath()
    line.arcMoveTo(box, math.degrees(start))
    line.arcTo(box, math.degrees(start), math.degrees(sweep))
    painter.strokePath(line, painter.pen())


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


@lru_cache(_MOST_MEASURED)
def _measured(words: str, letters: QFont) -> tuple[float, float, float]:
    """The width, the height and the ascent. Most words are the same in every frame."""
    metrics = QFontMetricsF(letters)
    return metrics.horizontalAdvance(words), metrics.height(), metrics.ascent()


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
    width, height, ascent = _measured(words, painter.font())
    centre += complex(side.real * width, side.imag * height) / 2
    left = centre.real - width / 2
    top = centre.imag - height / 2
    if boxed:
        painter.setPen(NO_PEN)
        painter.setBrush(theme.colour("paper", 0.85))
        painter.drawRoundedRect(QRectF(left - 3, top, width + 6, height), 3, 3)
    painter.setPen(theme.pen(colour))
    painter.drawText(QPointF(left, top + ascent), words)
