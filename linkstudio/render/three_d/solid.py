"""Shapes in space, as plain data. Colours are the theme's roles."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from linkstudio.model.geometry import Floats

_WIRE_SPACING = 3  # every third line of a grid is drawn, and the points between keep it smooth


class Shape(NamedTuple):
    """`points` are rows of x, y and z, within about 1 of the origin. A line is broken at each NaN."""

    kind: Literal["face", "line", "dot", "text"]
    points: Floats | Sequence[Floats]
    colour: str
    size: float = 1.0
    alpha: float = 1.0
    text: str = ""


class Solid(NamedTuple):
    """With `globe`, the shapes lie on the unit sphere, and what is on its far side is faint."""

    shapes: Sequence[Shape] = ()
    keys: Sequence[tuple[str, str]] = ()  # colours and their meanings, for the legend
    globe: bool = False


def wire(x: Floats, y: Floats, z: Floats) -> Floats:
    """One broken line along the rows and columns of a grid."""
    grid = np.stack(np.broadcast_arrays(x, y, z), axis=-1)
    grid = np.pad(grid, ((0, 1), (0, 1), (0, 0)), constant_values=np.nan)  # a break after each row and column
    rows = grid[:-1:_WIRE_SPACING]
    columns = grid[:, :-1:_WIRE_SPACING].swapaxes(0, 1)
    return np.concatenate([rows.reshape(-1, 3), columns.reshape(-1, 3)])


def axis_lines(names: Sequence[str]) -> list[Shape]:
    lines = [Shape("line", [-axis, axis], "muted") for axis in np.eye(3)]
    labels = [Shape("text", [1.1 * axis], "text", text=name) for axis, name in zip(np.eye(3), names, strict=True)]
    return lines + labels
