"""Obstacles in pixels: hatched polygons, and walls that are hatched on one side."""

import math
from collections.abc import Collection

import numpy as np
from PySide6.QtGui import QPainter

from linkstudio.model.design import Design
from linkstudio.model.edits import Part
from linkstudio.model.geometry import Complexes
from linkstudio.render import painting
from linkstudio.render.sketch import symbols
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.placing import closed_path, nearest_on
from linkstudio.render.theme import Theme

_REACH = 6.0  # pixels within which an edge is hit
_HATCH_SPACING = 1.1  # in half widths of a bar
_HATCH = complex(1, -1) / math.sqrt(2)  # its direction on the screen


class ObstacleShapes:
    """`size` is half the width of a bar."""

    def __init__(self, design: Design, camera: Camera, size: float) -> None:
        self._obstacles = design.obstacles
        self._camera = camera
        self._size = size

    def line(self, name: str) -> Complexes:
        """A polygon's ends where it starts."""
        obstacle = self._obstacles[name]
        corners = obstacle.corners
        return self._camera.screen(np.array([*corners, corners[0]] if obstacle.closed else corners))

    def at(self, pixel: complex) -> str | None:
        """By its edge, or else by its inside; the uppermost."""
        names = list(reversed(list(self._obstacles)))
        by_edge = (name for name in names if abs(nearest_on(self.line(name), pixel) - pixel) <= _REACH)
        closed = (name for name in names if self._obstacles[name].closed)
        by_inside = (name for name in closed if closed_path(self.line(name)).contains(painting.at(pixel)))
        return next(by_edge, None) or next(by_inside, None)

    def paint(self, painter: QPainter, theme: Theme, lit: Collection[Part]) -> None:
        for name, obstacle in self._obstacles.items():
            line = self.line(name)
            if obstacle.closed:
                painter.fillPath(closed_path(line), theme.colour("muted", 0.08))
                painter.setPen(theme.pen("muted", 1.0, 0.45))
                painter.drawLines(painting.corners(self._hatches(line)).toList())
            else:
                symbols.hatching(painter, theme, line, 1.3 * self._size)
            painter.setPen(theme.pen("accent", 2.5) if Part("obstacle", name) in lit else theme.pen("muted", 1.5))
            painting.curve(painter, line)

    def _hatches(self, loop: Complexes) -> Complexes:
        """Both ends of each stroke that is in view. They are cut here, because SVG files take no clipping from Qt."""
        level = (loop - loop[0]) / _HATCH  # the strokes are now horizontal
        width, height = self._camera.width, self._camera.height
        view = (np.array([0, width, 1j * height, complex(width, height)]) - loop[0]) / _HATCH
        spacing = _HATCH_SPACING * self._size
        low = max(level.imag.min(), view.imag.min())
        high = min(level.imag.max(), view.imag.max())
        heights = spacing * (np.arange(math.floor(low / spacing), math.ceil(high / spacing)) + 0.5)
        starts, ends = level[:-1], level[1:]
        rows, edges = np.nonzero((starts.imag > heights[:, None]) != (ends.imag > heights[:, None]))
        steps = (ends - starts)[edges]
        across = starts.real[edges] + steps.real * (heights[rows] - starts.imag[edges]) / steps.imag
        order = np.lexsort((across, rows))
        cuts = across.clip(view.real.min(), view.real.max()) + 1j * heights[rows]
        return np.asarray(cuts[order] * _HATCH + loop[0], complex)
