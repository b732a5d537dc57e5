"""A solid in parallel projection. Faces are painted from the back to the front, and all else over them."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QPainter

from linkstudio.model.geometry import Complexes, Floats
from linkstudio.render import painting
from linkstudio.render.theme import Theme
from linkstudio.render.three_d.eye import Eye
from linkstudio.render.three_d.solid import Shape, Solid

_UNIT_LENGTH = 0.41  # of the page's shorter side, which leaves room for the axes' names


class _Projected(NamedTuple):
    shape: Shape
    pixels: Complexes
    nearness: Floats  # towards the viewer; negative on the far side of a globe


def paint_solid(painter: QPainter, solid: Solid, eye: Eye, theme: Theme, width: float, height: float) -> None:
    scale = eye.zoom * _UNIT_LENGTH * min(width, height)
    centre = complex(width, height) / 2
    projected = []
    for shape in solid.shapes:
        right, up, nearness = (np.asarray(shape.points, float) @ eye.axes.T).T
        projected.append(_Projected(shape, centre + scale * (right - 1j * up), nearness))
    projected.sort(key=lambda each: each.nearness.mean() if each.shape.kind == "face" else math.inf)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setFont(painting.font(12))
    if solid.globe:
        _paint_on_globe(painter, theme, projected, centre, scale)
    else:
        for each in projected:
            _paint_shape(painter, theme, each.shape, each.pixels, "dot")
    painter.setFont(painting.font(11))
    for row, (colour, words) in enumerate(solid.keys):
        spot = complex(12, 14 + 16 * row)
        painting.mark(painter, theme, spot, "dot", colour, 5)
        painting.text(painter, theme, spot + 10, words, "muted", side=1)


def _paint_on_globe(painter: QPainter, theme: Theme, shapes: list[_Projected], centre: complex, radius: float) -> None:
    """The far side, then the translucent globe, then the near side."""
    for shape, pixels, nearness in shapes:
        if shape.kind == "line" or nearness.mean() < 0:
            _paint_shape(painter, theme, shape, pixels, "ring")
    painter.setPen(theme.pen("line"))
    painter.setBrush(theme.colour("window", 0.68))
    painting.circle(painter, centre, radius)
    for shape, pixels, nearness in shapes:
        hidden = nearness < 0
        if shape.kind == "line":
            _paint_shape(painter, theme, shape, np.where(hidden, np.nan, pixels), "ring")
        elif hidden.mean() <= 0.5:
            _paint_shape(painter, theme, shape, pixels, "ring")


def _paint_shape(painter: QPainter, theme: Theme, shape: Shape, pixels: Complexes, dot_style: str) -> None:
    if shape.kind == "line":
        painter.setPen(theme.pen(shape.colour, shape.size, shape.alpha))
        painting.curve(painter, pixels)
    elif shape.kind == "face":
        edge_alpha = min(1.0, 4 * shape.alpha)
        painter.setPen(theme.pen(shape.colour, shape.size, edge_alpha) if shape.size else painting.NO_PEN)
        painter.setBrush(theme.colour(shape.colour, shape.alpha))
        painting.polygon(painter, pixels.tolist())
    elif shape.kind == "dot":
        for pixel in pixels.tolist():
            painting.mark(painter, theme, pixel, dot_style, shape.colour, shape.size)
            painting.text(painter, theme, pixel + (9 - 9j), shape.text, side=1)
    else:
        for pixel in pixels.tolist():
            painting.text(painter, theme, pixel, shape.text)
