"""The standard symbols of a kinematic diagram, in pixels."""

import cmath
import math

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPainterPath

from linkstudio.model.geometry import Complexes, hull
from linkstudio.render import painting
from linkstudio.render.theme import Theme

MOTOR_RADIUS = 19.0
_MOST_HATCHES = 400  # on one line, which can be very long when zoomed in on


def rounded(points: list[complex], radius: float) -> QPainterPath:
    """The outline at `radius` round the hull of some points: a disc, a bar or a plate."""
    corners = hull(points)
    outline = QPainterPath()
    if len(corners) == 1:
        outline.addEllipse(painting.at(corners[0]), radius, radius)
        return outline
    for i, corner in enumerate(corners):
        inward = corner - corners[i - 1]
        outward = corners[(i + 1) % len(corners)] - corner
        start = -math.degrees(cmath.phase(inward * -1j))
        box = QRectF(corner.real - radius, corner.imag - radius, 2 * radius, 2 * radius)
        if i == 0:
            outline.arcMoveTo(box, start)
        outline.arcTo(box, start, -abs(math.degrees(cmath.phase(outward / inward))))
    outline.closeSubpath()
    return outline


def box(start: complex, end: complex, half_width: float) -> list[complex]:
    """The corners of a rectangle about a line."""
    across = 1j * half_width * ((end - start) / abs(end - start) if end != start else 1)
    return [start - across, end - across, end + across, start + across]


def hatched(painter: QPainter, theme: Theme, start: complex, end: complex, size: float) -> None:
    """A line that is fixed, hatched on its right as seen from `start`."""
    painter.setPen(theme.pen("muted", 1.5))
    painting.line(painter, start, end)
    length = abs(end - start)
    if not length:
        return
    along = (end - start) / length
    count = min(int(length / (0.75 * size)), _MOST_HATCHES)
    painter.setPen(theme.pen("muted"))
    for i in range(1, count + 1):
        foot = start + along * length * i / count
        painting.line(painter, foot, foot + along * size * (-0.7 + 0.8j))


def hatching(painter: QPainter, theme: Theme, line: Complexes, size: float, aside: float = 0.0) -> None:
    """The strokes alone of `hatched`, along a curve, and starting `aside` of it."""
    gone = np.append(0, np.cumsum(abs(np.diff(line))))
    count = min(int(gone[-1] / (0.75 * size)), _MOST_HATCHES)
    if not count:
        return
    stations = np.interp(np.linspace(0, gone[-1], count + 1), gone, line)
    along = np.exp(1j * np.angle(np.diff(stations)))
    feet = stations[1:] + 1j * aside * along
    painter.setPen(theme.pen("muted"))
    painter.drawLines(painting.corners(np.column_stack([feet, feet + along * size * (-0.7 + 0.8j)]).ravel()).toList())


def pivot(painter: QPainter, theme: Theme, centre: complex, size: float) -> None:
    base = centre + 2.6j * size
    painter.setPen(theme.pen("muted", 1.2))
    painter.setBrush(theme.colour("axis"))
    painting.polygon(painter, [centre, base + 1.6 * size, base - 1.6 * size])
    hatched(painter, theme, base - 2.3 * size, base + 2.3 * size, size)


def motor(painter: QPainter, theme: Theme, centre: complex, radius: float, sense: int, colour: str) -> None:
    """An arrow round the joint, in the sense in which it turns."""
    start = math.radians(90 - 115 * sense)
    neck, tip = (centre + cmath.rect(radius, -start - sense * math.radians(sweep)) for sweep in (200, 230))
    painter.setPen(theme.pen(colour, 1.8))
    painting.arc(painter, centre, radius, start, sense * math.radians(210))
    painting.arrow(painter, neck, tip, 0.45 * radius)


def ticks(painter: QPainter, start: complex, end: complex, count: int, size: float) -> None:
    """Strokes across a length, as geometry marks equal ones. They leave its middle free for its value."""
    along = (end - start) / (abs(end - start) or 1)
    for i in range(count):
        centre = start + 0.3 * (end - start) + 0.6 * size * (i - (count - 1) / 2) * along
        painting.line(painter, centre - 1.3j * size * along, centre + 1.3j * size * along)
