"""Upright prisms in parallel projection, shaded, and painted in an order that is right from any side.

The prisms are cut into bands at the heights of the caps that face the eye, and the bands are painted towards the eye.
Within a band no cap is hidden, so the caps come last. A *wall* is a run of sides that all face the eye. Seen from
above, the walls of a band are lines from left to right that do not cross; so of two that overlap, one is behind the
other all along, and this relation has no cycle. They are painted in its order.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QBrush, QColor, QLinearGradient, QPainter, QPainterPath, QPen

from linkstudio.model.geometry import Complexes, Floats
from linkstudio.render import painting

Indices = NDArray[np.intp]

_SHADES = 16  # of a wall, from the side that is turned from the light to that which faces it
_DARKEST, _LIGHTEST = 0.56, 0.94  # a wall's brightness against its cap's
_EDGE = 0.5  # likewise, of the lines round a prism
_LIGHT = complex(-0.62, 0.78)  # where it comes from, as a direction on the screen: the left, and the front
_SEAM = 0.7  # pixels by which a wall overlaps its piece in the band before, so that no line shows between them
_THINNEST = 0.15  # pixels of height or width, below which a wall cannot be seen
_FLAT = 6.0  # pixels of width, from which a side is seen to be flat, and below which a whole wall has one shade
_NO_PEN = QPen(Qt.PenStyle.NoPen)
_FEW_SIDES = 4
_SAME_HEIGHT = 3  # decimals of a pixel


class Prism(NamedTuple):
    """How one is painted: its colour as #rrggbb, and the line round its cap if that is to stand out."""

    colour: str
    opacity: float = 1.0
    pen: QPen | None = None
    casts_shadow: bool = False


class Rings:
    """The closed lines of many prisms in one array. Each prism's outline runs counter-clockwise and its holes the
    other way, so that the material is always on the left. A ring's first point is repeated at its end."""

    def __init__(self, prisms: Sequence[Sequence[Complexes]]) -> None:
        """Each prism is its outline and then its holes."""
        rings = [_turned(ring, place == 0) for own in prisms for place, ring in enumerate(own)]
        sizes = [len(ring) for ring in rings]
        self.points = np.concatenate(rings)
        self.ends = np.cumsum(sizes)
        self.starts = self.ends - sizes
        self.prism_of_ring = np.repeat(np.arange(len(prisms)), [len(own) for own in prisms])
        self.prism_of_point = np.repeat(self.prism_of_ring, sizes)


def _turned(ring: Complexes, counter_clockwise: bool) -> Complexes:
    ring = ring[np.append(True, abs(np.diff(ring)) > 1e-9 * abs(ring - ring[0]).max())]
    offsets = ring - ring[0]
    area = (offsets[:-1].conjugate() * offsets[1:]).imag.sum()
    return ring if (area > 0) == counter_clockwise else ring[::-1]


class Wall(NamedTuple):
    """`points` are the indices of its corners, from the left to the right."""

    prism: int
    points: Indices


class _Band(NamedTuple):
    """Between two levels: the numbers of its walls from back to front, and of the prisms whose caps close it."""

    bottom: float
    top: float
    walls: list[int]
    caps: list[int]


class _Look(NamedTuple):
    """A wall as it is painted: its `line` in pixels at the height 0, and the levels of its two ends."""

    line: list[tuple[float, float]]
    foot: float
    cap: float
    brush: QBrush
    pen: QPen
    is_opaque: bool


class Projection:
    """`plan` has the rings' points in pixels as seen from straight above, with x to the right and y towards the viewer.
    They are seen from `pitch` radians above their plane. Heights are in pixels too."""

    def __init__(self, rings: Rings, plan: Complexes, bottoms: Floats, tops: Floats, pitch: float) -> None:
        self._rings = rings
        self._plan = plan
        self._pixels = plan.real + 1j * np.sin(pitch) * plan.imag
        self._is_from_above = pitch >= 0
        # Levels grow towards the eye, and a unit of them is a `_rise` up the screen.
        self._rise = float(np.cos(pitch)) * (1 if self._is_from_above else -1)
        feet, caps = (bottoms, tops) if self._is_from_above else (-tops, -bottoms)
        self._feet = feet.round(_SAME_HEIGHT)
        self._caps = caps.round(_SAME_HEIGHT)
        self._faces = self._cap_paths()
        self._walls = self._find_walls()
        self._bands = self._sort_into_bands()

    def _cap_paths(self) -> list[QPainterPath]:
        """At the height 0."""
        rings = self._rings
        paths = [QPainterPath() for _ in self._caps]
        for prism, start, end in zip(rings.prism_of_ring.tolist(), rings.starts, rings.ends, strict=True):
            paths[prism].addPolygon(painting.corners(self._pixels[start:end]))
        return paths

    def _find_walls(self) -> list[Wall]:
        """With the material on its left, a side faces the eye if it runs to the right."""
        rings = self._rings
        x = self._plan.real
        is_facing = np.append(np.diff(x) > 0, False)
        is_facing[rings.ends - 1] = False
        changes = np.diff(is_facing.astype(np.int8), prepend=0)
        firsts = np.flatnonzero(changes > 0)
        lasts = np.flatnonzero(changes < 0)
        ring_numbers = np.searchsorted(rings.ends, firsts, side="right")
        walls: list[Wall] = []
        at_start: dict[int, int] = {}  # by ring, the wall that begins at its first point
        for first, last, ring in zip(firsts.tolist(), lasts.tolist(), ring_numbers.tolist(), strict=True):
            points = np.arange(first, last + 1)
            if last == rings.ends[ring] - 1 and ring in at_start:
                rest = walls[at_start[ring]]
                walls[at_start[ring]] = rest._replace(points=np.append(points[:-1], rest.points))
                continue
            if first == rings.starts[ring]:
                at_start[ring] = len(walls)
            walls.append(Wall(int(rings.prism_of_ring[ring]), points))
        return [wall for wall in walls if x[wall.points[-1]] - x[wall.points[0]] > _THINNEST]

    def _sort_into_bands(self) -> list[_Band]:
        order = _Depths(self._plan, self._walls)
        owners = np.array([wall.prism for wall in self._walls], np.intp)
        bands = []
        floor = float(self._feet.min())
        for level in np.unique(self._caps).tolist():
            is_there = (self._feet < level) & (self._caps >= level)
            walls = order.back_to_front(np.flatnonzero(is_there[owners]))
            bands.append(_Band(floor, level, walls.tolist(), np.flatnonzero(self._caps == level).tolist()))
            floor = level
        return bands

    def paint(self, painter: QPainter, prisms: Sequence[Prism], shadow: QColor) -> None:
        """With the origin of the plan at the painter's."""
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self._is_from_above:
            self._paint_shadows(painter, prisms, shadow)
        looks = [self._look(wall, prisms[wall.prism]) for wall in self._walls]
        for band in self._bands:
            for number in band.walls:
                self._paint_wall(painter, looks[number], band)
            for number in band.caps:
                prism = prisms[number]
                painter.setPen(prism.pen or _edge_pen(prism.colour))
                painter.setBrush(_shade(prism.colour, 1.0, prism.opacity))
                painter.drawPath(self._faces[number].translated(0, -self._rise * band.top))

    def _paint_shadows(self, painter: QPainter, prisms: Sequence[Prism], shadow: QColor) -> None:
        """On a floor under the lowest prism that casts one."""
        casting = [number for number, prism in enumerate(prisms) if prism.casts_shadow]
        floor = min((float(self._feet[number]) for number in casting), default=0.0)
        for number in casting:
            painter.fillPath(self._faces[number].translated(0, -self._rise * floor), shadow)

    def _paint_wall(self, painter: QPainter, look: _Look, band: _Band) -> None:
        """The piece of it that lies in a band."""
        is_first = look.foot >= band.bottom
        low = self._rise * max(look.foot, band.bottom)
        high = self._rise * band.top
        if abs(high - low) < _THINNEST:
            return
        if not is_first and look.is_opaque:
            low -= math.copysign(_SEAM, self._rise)
        foot = [QPointF(x, y - low) for x, y in look.line]
        head = [QPointF(x, y - high) for x, y in reversed(look.line)]
        is_whole = is_first and band.top == look.cap
        painter.setPen(look.pen if is_whole else _NO_PEN)
        painter.setBrush(look.brush)
        painter.drawPolygon(foot + head)
        if is_first and not is_whole:
            painter.setPen(look.pen)
            painter.drawPolyline(foot)

    def _look(self, wall: Wall, prism: Prism) -> _Look:
        """A narrow wall needs only a few of its corners, and one shade."""
        pixels = self._pixels[wall.points].tolist()
        shades = _wall_shades(prism.colour, prism.opacity)
        if pixels[-1].real - pixels[0].real < _FLAT:
            pixels = [*pixels[: -1 : math.ceil(len(pixels) / _FEW_SIDES)], pixels[-1]]
            chord = complex(self._plan[wall.points[-1]] - self._plan[wall.points[0]])
            brush = QBrush(shades[int(_shade_numbers(np.array(chord)))])
        else:
            brush = self._gradient(wall, shades)
        line = [(pixel.real, pixel.imag) for pixel in pixels]
        foot, cap = float(self._feet[wall.prism]), float(self._caps[wall.prism])
        return _Look(line, foot, cap, brush, _edge_pen(prism.colour), prism.opacity == 1)

    def _gradient(self, wall: Wall, shades: list[QColor]) -> QBrush:
        """The shade of an upright wall changes only from left to right, so that one gradient has it all."""
        line = self._plan[wall.points]
        left, right = float(line[0].real), float(line[-1].real)
        gradient = QLinearGradient(left, 0, right, 0)
        x = line.real.tolist()
        last = -1
        for start, end, shade in zip(x, x[1:], _shade_numbers(np.diff(line)).tolist(), strict=False):
            if end - start > _FLAT:
                gradient.setColorAt((start + 1 - left) / (right - left), shades[shade])
                gradient.setColorAt((end - 1 - left) / (right - left), shades[shade])
            elif shade != last:
                gradient.setColorAt(((start + end) / 2 - left) / (right - left), shades[shade])
            last = shade
        return QBrush(gradient)

    def prism_at(self, pixel: complex, among: Sequence[bool]) -> int | None:
        """The nearest to the eye of those that count."""
        for band in reversed(self._bands):
            on_cap = QPointF(pixel.real, pixel.imag + self._rise * band.top)
            for number in band.caps:
                if among[number] and self._faces[number].contains(on_cap):
                    return number
            for wall in (self._walls[number] for number in reversed(band.walls)):
                line = self._pixels[wall.points]
                height = np.interp(pixel.real, line.real, line.imag, np.nan, np.nan) - pixel.imag
                low, high = sorted(self._rise * np.array([max(self._feet[wall.prism], band.bottom), band.top]))
                if among[wall.prism] and low <= height <= high:
                    return wall.prism
        return None


class _Depths:
    """Which walls stand behind which."""

    def __init__(self, plan: Complexes, walls: Sequence[Wall]) -> None:
        lines = [plan[wall.points] for wall in walls] or [np.zeros(1, complex)]
        self._lefts = np.array([line[0].real for line in lines])
        self._rights = np.array([line[-1].real for line in lines])
        # Laid end to end, the walls are one function, which a single interpolation reads for them all.
        widths = self._rights - self._lefts + 1
        self._shifts = np.cumsum(widths) - self._rights
        self._chain = np.concatenate(lines) + np.repeat(self._shifts, [len(line) for line in lines])

    def _nearness(self, walls: Indices, x: Floats) -> Floats:
        return np.interp(x + self._shifts[walls], self._chain.real, self._chain.imag)

    def back_to_front(self, walls: Indices) -> Indices:
        starts = np.maximum.outer(self._lefts[walls], self._lefts[walls])
        ends = np.minimum.outer(self._rights[walls], self._rights[walls])
        one, other = np.nonzero(np.triu(ends - starts > _THINNEST, 1))
        middles = (starts[one, other] + ends[one, other]) / 2
        is_behind = self._nearness(walls[one], middles) < self._nearness(walls[other], middles)
        behind = np.where(is_behind, one, other)
        before = np.where(is_behind, other, one)
        ranks = np.zeros(len(walls), np.intp)
        for _ in walls:  # parts that clash may make a cycle, which would never settle
            if (ranks[before] > ranks[behind]).all():
                break
            np.maximum.at(ranks, before, ranks[behind] + 1)
        return walls[np.argsort(ranks, kind="stable")]


def _shade_numbers(sides: Complexes) -> Indices:
    normals = 1j * sides / abs(sides)
    light = np.maximum((normals * _LIGHT.conjugate()).real + 0.6, 0) / 1.6
    return np.rint(light * (_SHADES - 1)).astype(np.intp)


@lru_cache(maxsize=1024)
def _shade(colour: str, brightness: float, opacity: float) -> QColor:
    full = QColor(colour)
    return QColor.fromRgbF(full.redF() * brightness, full.greenF() * brightness, full.blueF() * brightness, opacity)


@lru_cache(maxsize=256)
def _wall_shades(colour: str, opacity: float) -> list[QColor]:
    return [_shade(colour, brightness, opacity) for brightness in np.linspace(_DARKEST, _LIGHTEST, _SHADES).tolist()]


@lru_cache(maxsize=256)
def _edge_pen(colour: str) -> QPen:
    return QPen(
        _shade(colour, _EDGE, 1.0), 0.8, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.BevelJoin
    )
