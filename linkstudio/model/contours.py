"""The closed lines of flat parts: straight lines and true arcs, and curves in short steps."""

from __future__ import annotations

import cmath
import math
from typing import NamedTuple, TypeAlias

import numpy as np

from linkstudio.model.geometry import Complexes

_STEPS_PER_RADIAN = 12  # a chord then strays from its arc by less than 0.1% of the radius


class Vertex(NamedTuple):
    """`sweep` is the angle of the arc that leaves it, in radians; 0 is a straight line."""

    at: complex
    sweep: float


class Contour(NamedTuple):
    """The line at `radius` round a convex polygon: with one corner a circle, and with two a slot or a bar."""

    corners: list[complex]
    radius: float

    @property
    def is_circle(self) -> bool:
        return len(self.corners) == 1

    @property
    def vertices(self) -> list[Vertex]:
        """Counter-clockwise, two for each corner: where its arc starts, and where it ends."""
        if self.is_circle:
            (centre,) = self.corners
            return [Vertex(centre - 1j * self.radius, math.pi), Vertex(centre + 1j * self.radius, math.pi)]
        vertices = []
        for place, corner in enumerate(self.corners):
            inward = (corner - self.corners[place - 1]) or 1
            outward = (self.corners[(place + 1) % len(self.corners)] - corner) or -1
            start = corner - 1j * self.radius * inward / abs(inward)
            end = corner - 1j * self.radius * outward / abs(outward)
            vertices.append(Vertex(start, abs(cmath.phase(outward / inward))))
            vertices.append(Vertex(end, 0.0))
        return vertices

    @property
    def points(self) -> Complexes:
        """A closed line of short steps, for painting."""
        arcs = []
        for centre, (start, sweep) in zip(np.repeat(self.corners, 2), self.vertices, strict=True):
            angles = np.linspace(0, sweep, 2 + int(_STEPS_PER_RADIAN * sweep))
            arcs.append(centre + (start - centre) * np.exp(1j * angles))
        return np.concatenate([*arcs, arcs[0][:1]])

    def moved(self, turn: complex, shift: complex) -> Contour:
        return Contour([corner * turn + shift for corner in self.corners], self.radius)

    def scaled(self, factor: float) -> Contour:
        return Contour([corner * factor for corner in self.corners], self.radius * factor)


class Curve(NamedTuple):
    """A closed line of straight steps, such as a wheel's teeth. Its first corner is not repeated."""

    corners: Complexes

    @property
    def radius(self) -> float:
        return 0.0

    @property
    def is_circle(self) -> bool:
        return False

    @property
    def vertices(self) -> list[Vertex]:
        return [Vertex(corner, 0.0) for corner in self.corners.tolist()]

    @property
    def points(self) -> Complexes:
        return np.append(self.corners, self.corners[0])

    def moved(self, turn: complex, shift: complex) -> Curve:
        return Curve(self.corners * turn + shift)

    def scaled(self, factor: float) -> Curve:
        return Curve(self.corners * factor)


class Arcs(NamedTuple):
    """Any closed line of straight steps and true arcs, counter-clockwise. Each arc bulges outwards."""

    vertices: list[Vertex]

    @property
    def radius(self) -> float:
        """As for a `Curve`, nothing is added round its `corners`. Its arcs' radii follow from their sweeps."""
        return 0.0

    @property
    def is_circle(self) -> bool:
        return False

    @property
    def corners(self) -> Complexes:
        return self.points[:-1]

    @property
    def points(self) -> Complexes:
        lines = []
        for (start, sweep), (end, _) in zip(self.vertices, [*self.vertices[1:], self.vertices[0]], strict=True):
            if sweep:
                centre = arc_centre(start, end, sweep)
                angles = np.linspace(0, sweep, 1 + int(_STEPS_PER_RADIAN * sweep), endpoint=False)
                lines.append(centre + (start - centre) * np.exp(1j * angles))
            else:
                lines.append(np.array([start]))
        return np.concatenate([*lines, lines[0][:1]])

    def moved(self, turn: complex, shift: complex) -> Arcs:
        return Arcs([Vertex(at * turn + shift, sweep) for at, sweep in self.vertices])

    def scaled(self, factor: float) -> Arcs:
        return self.moved(factor, 0)


def arc_centre(start: complex, end: complex, sweep: float) -> complex:
    return (start + end) / 2 + 0.5j * (end - start) / math.tan(sweep / 2)


Line: TypeAlias = Contour | Curve | Arcs
