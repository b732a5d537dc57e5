"""Shapes in space, and a widget that turns them."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from linkstudio.gui.widgets import with_properties
from linkstudio.model.geometry import Floats, Value
from linkstudio.render import painting
from linkstudio.render.options import Options
from linkstudio.render.theme import Theme


class Shape(NamedTuple):
    """`points` are rows of x, y and z, within about 1 of the origin. A line is broken at each NaN."""

    kind: Literal["face", "line", "dot", "text"]
    points: Value
    colour: str
    size: float = 1.0
    alpha: float = 1.0
    text: str = ""


class Solid(NamedTuple):
    """With `globe`, the shapes lie on the unit sphere, and what is on its far side is faint."""

    shapes: Sequence[Shape] = ()
    keys: Sequence[tuple[str, str]] = ()
    globe: bool = False


class Eye(NamedTuple):
    yaw: float = -2.0
    pitch: float = 0.45
    zoom: float = 1.0

    @property
    def axes(self) -> Floats:
        """Right, up and towards the viewer."""
        c, s, cp, sp = math.cos(self.yaw), math.sin(self.yaw), math.cos(self.pitch), math.sin(self.pitch)
        return np.array([[c, s, 0], [-s * sp, c * sp, cp], [s * cp, -c * cp, sp]])


def wire(*grids: Floats) -> Floats:
    """One broken line along the rows and columns of a grid, given as its x, y and z."""
    grid = np.pad(np.stack(np.broadcast_arrays(*grids), -1), ((0, 1), (0, 1), (0, 0)), constant_values=np.nan)
    return np.concatenate([grid[:-1:3].reshape(-1, 3), grid[:, :-1:3].swapaxes(0, 1).reshape(-1, 3)])


def axis_lines(names: Sequence[str], reach: float = 1.0) -> list[Shape]:
    shapes = [Shape("line", np.array([-axis, axis]) * reach, "muted") for axis in np.eye(3)]
    return shapes + [Shape("text", [1.1 * reach * a], "text", text=n) for a, n in zip(np.eye(3), names, strict=True)]


def paint_solid(painter: QPainter, solid: Solid, eye: Eye, theme: Theme, width: float, height: float) -> None:
    scale, centre = eye.zoom * 0.41 * min(width, height), complex(width, height) / 2
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setFont(painting.font(12))
    seen = [(shape, np.asarray(shape.points, float) @ eye.axes.T) for shape in solid.shapes]
    seen.sort(key=lambda item: item[1][:, 2].mean() if item[0].kind == "face" else 99)
    for front in (False, True) if solid.globe else (True,):
        if solid.globe and front:
            painter.setPen(theme.pen("line"))
            painter.setBrush(theme.colour("window", 0.68))
            painting.circle(painter, centre, scale)
        for shape, points in seen:
            pixels = centre + scale * (points[:, 0] - 1j * points[:, 1])
            hidden = (points[:, 2] < 0) if solid.globe and front else np.zeros(len(points), bool)
            if shape.kind == "line":
                painter.setPen(theme.pen(shape.colour, shape.size, shape.alpha))
                painting.curve(painter, np.where(hidden, np.nan, pixels))
            elif (hidden.mean() > 0.5) if front else (points[:, 2].mean() >= 0):
                continue
            elif shape.kind == "face":
                painter.setPen(
                    theme.pen(shape.colour, shape.size, min(1.0, 4 * shape.alpha)) if shape.size else painting.NO_PEN
                )
                painter.setBrush(theme.colour(shape.colour, shape.alpha))
                painting.polygon(painter, pixels.tolist())
            for pixel in pixels.tolist() if shape.kind in ("dot", "text") else ():
                if shape.kind == "dot":
                    painting.mark(painter, theme, pixel, "ring" if solid.globe else "dot", shape.colour, shape.size)
                painting.text(
                    painter, theme, pixel + (9 - 9j) * (shape.kind == "dot"), shape.text, side=shape.kind == "dot"
                )
    painter.setFont(painting.font(11))
    for i, (colour, words) in enumerate(solid.keys):
        painting.mark(painter, theme, complex(12, 14 + 16 * i), "dot", colour, 5)
        painting.text(painter, theme, complex(22, 14 + 16 * i), words, "muted", side=1)


class SolidView(QWidget):
    """A drag turns it and the wheel zooms. The option `name` holds the eye."""

    def __init__(self, options: Options, name: str, eye: Eye) -> None:
        super().__init__()
        with_properties(self, toolTip="Drag to turn; the wheel zooms", accessibleName="3D view")
        self._options, self._name, self._last = options, name, 0j
        self.solid, self.eye = Solid(), eye
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(200, 160)
        self.setCursor(Qt.CursorShape.OpenHandCursor)

    def show_solid(self, solid: Solid) -> None:
        self.solid = solid
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self._options.theme.colour("paper"))
            paint_solid(painter, self.solid, self.eye, self._options.theme, self.width(), self.height())

    def _look(self, eye: Eye) -> None:
        self.eye = eye
        self._options.note(self._name, eye)
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._last = painting.place(event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        step, self._last = (painting.place(event.position()) - self._last) / 130, painting.place(event.position())
        self._look(Eye(self.eye.yaw - step.real, max(-1.57, min(1.57, self.eye.pitch + step.imag)), self.eye.zoom))

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._look(self.eye._replace(zoom=max(0.2, min(8.0, self.eye.zoom * 1.0015 ** event.angleDelta().y()))))
