"""The marks of a design's constraints on the canvas: ticks for equal lengths, a dashed line, an arc."""

import cmath

import numpy as np
from PySide6.QtGui import QPainter

from linkstudio.model.design import GROUND
from linkstudio.model.locks import condition_of
from linkstudio.model.shapes import equal_lengths
from linkstudio.render import painting
from linkstudio.render.sketch import symbols
from linkstudio.render.sketch.scene import Scene
from linkstudio.render.theme import Theme

_MOST_TICKS = 4  # further sets of equal lengths start again at one


def paint_locks(painter: QPainter, scene: Scene, theme: Theme) -> None:
    """Lengths that are locked equal have as many ticks. A lock that does not hold is red."""
    design = scene.design
    ticks: dict[frozenset[str], int] = {}
    sets = 0
    painter.setFont(painting.font(11))
    for lock in design.constraints:
        colour = "text" if condition_of(design, lock).holds(design) else "red"
        pixels = [scene.points[point] for point in lock.points]
        painter.setPen(theme.pen(colour, 1.4, dashed=lock.kind == "line"))
        if lock.kind == "equal":
            if frozenset(lock.points[:2]) not in ticks:
                ticks |= dict.fromkeys(equal_lengths(design, *lock.points[:2]), sets % _MOST_TICKS + 1)
                sets += 1
            for group in lock.groups:
                start, end = (scene.points[point] for point in sorted(group))
                if GROUND in design.common_links(*group):
                    _paint_ground_line(painter, theme, start, end)
                    painter.setPen(theme.pen(colour, 1.4))
                symbols.ticks(painter, start, end, ticks[frozenset(group)], scene.radius)
        elif lock.kind == "line":
            painting.line(painter, pixels[0], pixels[1])
            painting.line(painter, pixels[1], pixels[2])
        elif pixels[0] != pixels[1] != pixels[2]:
            _paint_angle(painter, theme, pixels, 4 * scene.radius, f"[{lock.angle:.5g}°]", colour)


def _paint_ground_line(painter: QPainter, theme: Theme, start: complex, end: complex) -> None:
    """The ground has no bar to carry its ticks."""
    painter.setPen(theme.pen("muted", dashed=True))
    painting.line(painter, start, end)


def _paint_angle(
    painter: QPainter, theme: Theme, pixels: list[complex], radius: float, words: str, colour: str
) -> None:
    first, corner, last = pixels
    turns = cmath.phase(first - corner) + cmath.phase((last - corner) / (first - corner)) * np.linspace(0, 1, 17)
    rays = np.exp(1j * turns)
    painting.curve(painter, corner + radius * rays)
    painting.line(painter, corner + 0.3 * radius * rays[0], corner + 1.25 * radius * rays[0])
    painting.line(painter, corner + 0.3 * radius * rays[-1], corner + 1.25 * radius * rays[-1])
    painting.text(painter, theme, corner + (radius + 3) * rays[8], words, colour, side=rays[8], boxed=True)
