"""The marks of a design's constraints on the canvas: ticks for equal lengths, a dashed line, an arc."""

import cmath

import numpy as np
from PySide6.QtGui import QPainter

from linkstudio.model.design import GROUND, Design
from linkstudio.model.locks import condition_of
from linkstudio.model.shapes import equal_lengths
from linkstudio.render import painting
from linkstudio.render.sketch import symbols
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.theme import Theme

_MOST_TICKS = 4  # further sets of equal lengths start again at one
_ARC_POINTS = 17  # odd, so that one is in the middle


def paint_locks(painter: QPainter, scene: Scene, theme: Theme) -> None:
    """Lengths that are locked equal have as many ticks. A lock that does not hold is red."""
    design = scene.design
    tick_counts = _tick_counts(design)
    painter.setFont(painting.font(11))
    for lock in design.constraints:
        colour = "text" if condition_of(design, lock).holds(design) else "red"
        pixels = [scene.points[point] for point in lock.points]
        pen = theme.pen(colour, 1.4, dashed=lock.kind == "line")
        painter.setPen(pen)
        if lock.kind == "equal":
            for pair in lock.groups:
                start, end = (scene.points[point] for point in sorted(pair))
                if GROUND in design.common_links(*pair):
                    _paint_ground_line(painter, theme, start, end)
                    painter.setPen(pen)
                symbols.ticks(painter, start, end, tick_counts[frozenset(pair)], scene.radius)
        elif lock.kind == "line":
            first, middle, last = pixels
            painting.line(painter, first, middle)
            painting.line(painter, middle, last)
        else:
            _paint_angle(painter, theme, pixels, 4 * scene.radius, f"[{lock.angle:.5g}°]", colour)


def _tick_counts(design: Design) -> dict[frozenset[str], int]:
    """For each pair of points whose distance is locked equal to another. Each further set has one tick more."""
    counts: dict[frozenset[str], int] = {}
    sets = 0
    for lock in design.constraints:
        first_pair = lock.points[:2]
        if lock.kind == "equal" and frozenset(first_pair) not in counts:
            counts |= dict.fromkeys(equal_lengths(design, *first_pair), sets % _MOST_TICKS + 1)
            sets += 1
    return counts


def _paint_ground_line(painter: QPainter, theme: Theme, start: complex, end: complex) -> None:
    """The ground has no bar to carry its ticks."""
    painter.setPen(theme.pen("muted", dashed=True))
    painting.line(painter, start, end)


def _paint_angle(
    painter: QPainter, theme: Theme, pixels: list[complex], radius: float, words: str, colour: str
) -> None:
    first, corner, last = pixels
    if corner in (first, last):
        return
    start = cmath.phase(first - corner)
    sweep = cmath.phase((last - corner) / (first - corner))
    rays = np.exp(1j * (start + sweep * np.linspace(0, 1, _ARC_POINTS)))
    painting.curve(painter, corner + radius * rays)
    for arm in (rays[0], rays[-1]):
        painting.line(painter, corner + 0.3 * radius * arm, corner + 1.25 * radius * arm)
    bisector = rays[_ARC_POINTS // 2]
    painting.text(painter, theme, corner + (radius + 3) * bisector, words, colour, side=bisector, boxed=True)
