"""The shape of a link that is made of several overlapping pieces, in pixels.

Qt's union of paths can come out empty or as a sliver where the paths have an edge in common, as a bar and the guide
along it do. So nothing is united. The pieces are filled together by the winding rule, and the outline is what is left
of each piece's border once the stretches inside the others are cut away. Every piece is convex, so each of them hides
one interval of an edge at most (Cyrus and Beck, 1978), and rounding can only move that interval's ends.
"""

import cmath
import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPainterPath

from linkstudio.model.geometry import Complexes, Floats, hull
from linkstudio.render import painting
from linkstudio.render.sketch import symbols

_ARC_STEP = math.radians(7.5)  # a chord then strays from its arc by 0.2% of the radius
_HAIR = 1e-3  # pixels; too little to see and far more than rounding, so an edge in common is inside neither piece
_DIGITS = 6  # of a pixel: far less than a hair
_MOST_REMEMBERED = 64  # shapes


class Piece(NamedTuple):
    """All that is within `radius` of the hull of some points."""

    points: list[complex]
    radius: float

    def border(self) -> Complexes:
        """A closed polygon. Every piece's runs the same way round."""
        corners = hull(self.points)
        points = []
        for i, corner in enumerate(corners):
            if len(corners) == 1:
                start = 0.0
                sweep = math.tau
            else:
                inward = corner - corners[i - 1]
                outward = corners[(i + 1) % len(corners)] - corner
                start = cmath.phase(inward * -1j)  # the outer normal of the edge that arrives
                sweep = abs(cmath.phase(outward / inward))
            steps = math.ceil(sweep / _ARC_STEP)
            step = sweep / max(steps, 1)
            points += [corner + cmath.rect(self.radius, start + count * step) for count in range(steps + 1)]
        return np.array([*points, points[0]])


class _Stretch(NamedTuple):
    """Of a border, whose edge i runs from the place i to i + 1."""

    start: float
    end: float


class _Sides(NamedTuple):
    """Of a convex piece: each side's inward normal, and the least reach along it of a point that is inside."""

    normals: Complexes
    levels: Floats


class Shape:
    """`area` is to fill and to hit, and `outline` is to stroke."""

    def __init__(self, pieces: Sequence[Piece] | QPainterPath) -> None:
        if isinstance(pieces, QPainterPath):  # whole already
            self.area = self.outline = pieces
            return
        if len(pieces) == 1:
            self.area = self.outline = symbols.rounded(pieces[0].points, pieces[0].radius)
            return
        borders = [piece.border() for piece in pieces]
        self.area = _path(borders)
        self.area.setFillRule(Qt.FillRule.WindingFill)
        sides = [_sides(border) for border in borders]
        lines = [line for i, own in enumerate(borders) for line in _exposed(own, sides[:i] + sides[i + 1 :])]
        self.outline = _path(lines)

    def paint(self, painter: QPainter) -> None:
        """With the painter's brush and pen."""
        painter.fillPath(self.area, painter.brush())
        painter.strokePath(self.outline, painter.pen())


def shape_of(pieces: Sequence[Piece]) -> Shape:
    """Those of several pieces take long to make, and under a drag most are the same in every frame."""
    if len(pieces) == 1:
        return Shape(pieces)
    return _remembered(tuple((tuple(map(_without_round_off, piece.points)), piece.radius) for piece in pieces))


def _without_round_off(pixel: complex) -> complex:
    return complex(round(pixel.real, _DIGITS), round(pixel.imag, _DIGITS))


@lru_cache(_MOST_REMEMBERED)
def _remembered(pieces: tuple[tuple[tuple[complex, ...], float], ...]) -> Shape:
    return Shape([Piece(list(points), radius) for points, radius in pieces])


def _path(lines: Sequence[Complexes]) -> QPainterPath:
    """Far points stay where they are, or a long bar would bend when zoomed in on."""
    path = QPainterPath()
    for line in lines:
        path.addPolygon(painting.corners(line))
    return path


def _sides(border: Complexes) -> _Sides:
    edges = border[1:] - border[:-1]
    lengths = abs(edges)
    has_length = lengths > _HAIR
    normals = 1j * edges[has_length] / lengths[has_length]
    return _Sides(normals, (border[:-1][has_length] * normals.conj()).real + _HAIR)


def _exposed(border: Complexes, others: Sequence[_Sides]) -> list[Complexes]:
    """The lines that are left of a border, without what is inside the others."""
    last = len(border) - 1
    hidden = sorted(stretch for other in others for stretch in _hidden(border, other))
    lines = []
    reached = 0.0
    for start, end in [*hidden, _Stretch(last, last)]:
        if start > reached:
            lines.append(_cut_out(border, _Stretch(reached, start)))
        reached = max(reached, end)
    return lines


def _cut_out(border: Complexes, stretch: _Stretch) -> Complexes:
    first = math.floor(stretch.start)
    last = math.ceil(stretch.end)
    line = border[first : last + 1].copy()
    line[0] += (stretch.start - first) * (border[first + 1] - border[first])
    line[-1] -= (last - stretch.end) * (border[last] - border[last - 1])
    return line


def _hidden(border: Complexes, cover: _Sides) -> list[_Stretch]:
    """The stretch of each edge that is inside the cover, if there is one."""
    # How far inside each side (a row) each vertex of the border (a column) is; then the same for each edge's two ends.
    depths = _as_rows(cover.normals) @ _as_rows(border).T - cover.levels[:, None]
    outside = depths < 0
    edges = np.flatnonzero(~(outside[:, :-1] & outside[:, 1:]).any(axis=0))
    if not len(edges):
        return []
    before, after = depths[:, edges], depths[:, edges + 1]
    with np.errstate(divide="ignore", invalid="ignore"):
        crossings = before / (before - after)  # the share of the edge at which it meets the side's line
    entries = edges + crossings.max(axis=0, initial=0, where=before < 0)
    exits = edges + crossings.min(axis=0, initial=1, where=after < 0)
    return [_Stretch(start, end) for start, end in zip(entries.tolist(), exits.tolist(), strict=True) if start < end]


def _as_rows(points: Complexes) -> Floats:
    """Of x and y."""
    return points.view(float).reshape(-1, 2)
