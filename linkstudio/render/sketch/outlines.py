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

from linkstudio.model.geometry import Complexes, Floats, cross, hull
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
        arcs = []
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
            angles = start + np.arange(steps + 1) * (sweep / max(steps, 1))
            arcs.append(corner + self.radius * np.exp(1j * angles))
        return np.concatenate([*arcs, arcs[0][:1]])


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
        self.outline = _path([_exposed(own, borders[:i] + borders[i + 1 :]) for i, own in enumerate(borders)])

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
    """Each line is broken at its NaNs. Far points stay where they are, or a long bar would bend when zoomed in on."""
    path = QPainterPath()
    for line in lines:
        joined = False
        for point in line.tolist():
            if cmath.isnan(point):
                joined = False
            elif joined:
                path.lineTo(point.real, point.imag)
            else:
                path.moveTo(point.real, point.imag)
                joined = True
    return path


def _exposed(border: Complexes, others: Sequence[Complexes]) -> Complexes:
    """The border, with a NaN for each stretch of it that is inside one of the others."""
    entries, exits = np.hstack([_hidden(border, other) for other in others])
    vertices = np.arange(len(border))  # like the entries and exits, places along the border
    cuts = np.unique(np.concatenate([vertices, entries, exits]))
    middles = (cuts[:-1, None] + cuts[1:, None]) / 2
    hidden = ((entries < middles) & (middles < exits)).any(axis=1)
    points = np.interp(cuts, vertices, border)
    return np.insert(points, np.flatnonzero(hidden) + 1, np.nan)


def _hidden(border: Complexes, cover: Complexes) -> Floats:
    """Where edges of `border` enter and leave the convex `cover`, as two rows. Edge i runs from i to i + 1."""
    sides = np.diff(cover)
    has_length = abs(sides) > _HAIR
    starts = cover[:-1][has_length]
    directions = sides[has_length] / abs(sides[has_length])
    # How far inside each side (a column) each vertex of the border (a row) is; then the same for each edge's two ends.
    depths = cross(directions, border[:, None] - starts) - _HAIR
    before, after = depths[:-1], depths[1:]
    with np.errstate(divide="ignore", invalid="ignore"):
        crossings = before / (before - after)  # the share of the edge at which it meets the side's line
    entries = np.where(before < 0, crossings, 0).max(axis=1, initial=0)
    exits = np.where(after < 0, crossings, 1).min(axis=1, initial=1)
    outside = ((before < 0) & (after < 0)).any(axis=1)
    edges = np.flatnonzero(~outside & (entries < exits))
    return np.array([edges + entries[edges], edges + exits[edges]])
