"""Shapes in space, and their projection onto a page."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from PySide6.QtGui import QPainter

from linkstudio.model.geometry import Floats, Value
from linkstudio.render import painting
from linkstudio.render.theme import Theme
from linkstudio.render.three_d.eye import Eye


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
