"""A closed line as the border of material: its edges in order, with the material on their left."""

import cmath
import itertools
import math
from typing import NamedTuple

import numpy as np

from linkstudio.errors import FileError
from linkstudio.model.contours import Line
from linkstudio.model.geometry import Complexes

_STEPS_PER_RADIAN = 12  # a chord then strays from its arc by less than 0.1% of the radius
_SAME_PLACE = 1e-6  # mm: ten times the tolerance of a CAD kernel, and far below that of any printer
_SMOOTH_SAG = 0.02  # mm: steps are taken for a curve only where that curve is so near to them,
_SHARPEST_BEND = math.radians(20)  # they turn by less than this,
_MOST_UNEVEN = 4.0  # and neither is this many times as long as the other
_WIDEST_RUN = math.radians(60)  # a CAD kernel measures a spline poorly if it winds further


class Edge(NamedTuple):
    """`sweep` is the angle of an arc in radians, counter-clockwise; 0 is a straight line."""

    start: complex
    end: complex
    sweep: float

    @property
    def centre(self) -> complex:
        return (self.start + self.end) / 2 + 0.5j * (self.end - self.start) / math.tan(self.sweep / 2)

    @property
    def middle(self) -> complex:
        return (self.start + self.end) / 2 - 0.5j * (self.end - self.start) * math.tan(self.sweep / 4)

    @property
    def corners(self) -> list[complex]:
        """Of short steps from its start that never leave the material: chords round a boss, and tangents in a hole.

        So two meshes do not overlap if the true solids do not, however one is turned in the other.
        """
        if not self.sweep:
            return [self.start]
        count = math.ceil(_STEPS_PER_RADIAN * abs(self.sweep))
        step = self.sweep / count
        centre = self.centre
        spoke = self.start - centre
        if self.sweep > 0:
            return [centre + spoke * cmath.rect(1, step * number) for number in range(count)]
        stretch = 1 / math.cos(step / 2)
        return [self.start, *(centre + spoke * cmath.rect(stretch, step * (number + 0.5)) for number in range(count))]


def border(line: Line, is_cut: bool = False) -> list[Edge]:
    """Counter-clockwise round an outline, and clockwise round a cut. The line is in millimetres."""
    vertices = line.vertices
    ends = [*vertices[1:], vertices[0]]
    edges = [Edge(start.at, end.at, start.sweep) for start, end in zip(vertices, ends, strict=True)]
    edges = [_straightened(edge) for edge in edges if abs(edge.end - edge.start) > _SAME_PLACE]
    if len(edges) < 2:
        raise FileError("A part or a hole is too small to be a solid. Check the design's units.")
    corners = polygon(edges) - edges[0].start
    is_clockwise = (corners.conj() * np.roll(corners, -1)).imag.sum() < 0
    if is_clockwise == is_cut:
        return edges
    return [Edge(edge.end, edge.start, -edge.sweep) for edge in reversed(edges)]


def _straightened(edge: Edge) -> Edge:
    is_flat = abs(edge.middle - (edge.start + edge.end) / 2) < _SAME_PLACE
    return edge._replace(sweep=0.0) if is_flat else edge


def runs(edges: list[Edge]) -> list[list[Edge]]:
    """A border in stretches. One of several edges is a smooth curve in short steps, such as a tooth's flank."""
    stretches = [edges[:1]]
    turned = 0.0
    for previous, edge in itertools.pairwise(edges):
        turned += _bend(previous, edge)
        if _is_smooth(previous, edge) and turned < _WIDEST_RUN:
            stretches[-1].append(edge)
        else:
            stretches.append([edge])
            turned = 0.0
    return stretches


def _bend(first: Edge, second: Edge) -> float:
    return abs(cmath.phase((second.end - second.start) / (first.end - first.start)))


def _is_smooth(first: Edge, second: Edge) -> bool:
    shorter, longer = sorted(abs(edge.end - edge.start) for edge in (first, second))
    bend = _bend(first, second)
    is_gentle = bend < _SHARPEST_BEND and longer * bend / 8 < _SMOOTH_SAG
    return is_gentle and longer < _MOST_UNEVEN * shorter and not (first.sweep or second.sweep)


def polygon(edges: list[Edge]) -> Complexes:
    return np.array([corner for edge in edges for corner in edge.corners])
