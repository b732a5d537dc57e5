"""An assembly in space: its pieces in their colours, in any pose, put together or exploded."""

import cmath
import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QPainter

from linkstudio.fabrication.assembly import Assembly
from linkstudio.fabrication.pieces import Piece, PieceKind
from linkstudio.kinematics.pose import Pose
from linkstudio.model.design import Design
from linkstudio.model.geometry import Complexes, Floats
from linkstudio.render import painting
from linkstudio.render.piece_colours import colour_of
from linkstudio.render.theme import Theme
from linkstudio.render.three_d.eye import Eye
from linkstudio.render.three_d.obstacles import obstacle_pieces
from linkstudio.render.three_d.prisms import Prism, Projection, Rings

RODS: tuple[PieceKind, ...] = ("pin", "dowel", "shaft", "screw")  # they run through the layers

_GLASS = 0.3  # the opacity of a plate that would hide the mechanism
_WIDEST_EXPLOSION = 0.8  # of the mechanism's width: what an explosion adds to its height
_WIDEST_GAP = 0.2  # likewise, between two layers
_MARGIN = 10  # pixels
_POSES_FITTED, _CORNERS_FITTED = 36, 24  # that are enough to find the room that a part needs
_STRAYING = 3e-4  # of the mechanism's width: how far a painted line may be from the true one


def piece_colour(piece: Piece, design: Design, theme: Theme) -> str:
    return colour_of(piece, design, theme.links, theme.dark)


class Framing(NamedTuple):
    """The point of space that is seen at a `pixel`, and the pixels to the unit."""

    centre: complex
    height: float
    pixel: complex
    scale: float


class AssemblyModel:
    """What does not change from one picture of an assembly to the next. `lap` is its whole motion."""

    def __init__(self, assembly: Assembly, lap: Pose[Complexes]) -> None:
        self.assembly = assembly
        self.prisms = [prism for piece in assembly.pieces for prism in piece.prisms]
        outlines = [prism.outline.points for prism in self.prisms]
        clouds = [_swept(prism, outline, lap) for prism, outline in zip(self.prisms, outlines, strict=True)]
        moving = np.concatenate(clouds)
        obstacles = obstacle_pieces(assembly, moving)
        self.prisms += obstacles
        outlines += [obstacle.outline.points for obstacle in obstacles]
        clouds += [obstacle.outline.points for obstacle in obstacles]
        self._swept = np.concatenate(clouds)
        self._prism_of_swept = np.repeat(np.arange(len(clouds)), [len(cloud) for cloud in clouds])
        self._framings: dict[tuple[Eye, float, float, float], Framing] = {}
        self._width = max(float(np.ptp(moving.real)), float(np.ptp(moving.imag)))
        self.rings = Rings(
            [
                [_thinned(line, _STRAYING * self._width) for line in (outline, *(cut.points for cut in prism.cuts))]
                for outline, prism in zip(outlines, self.prisms, strict=True)
            ]
        )
        self._links = list(dict.fromkeys(prism.link for prism in self.prisms))
        self._link_of_point = np.array([self._links.index(prism.link) for prism in self.prisms])[
            self.rings.prism_of_point
        ]
        self._heights = np.array([(prism.bottom, prism.top) for prism in self.prisms])
        self._rods = {piece.pin: piece for piece in assembly.pieces if piece.kind in RODS}
        self._rises = np.array([rise for piece in (*assembly.pieces, *obstacles) for rise in self._rises_of(piece)])

    def _rise_at(self, height: float) -> float:
        """In the widest explosion. It never falls with the height, so pieces that are apart stay apart."""
        levels = sorted(self.assembly.levels.values())
        gap = self._width * min(_WIDEST_GAP, _WIDEST_EXPLOSION / len(levels))
        return gap * float(np.interp(height, np.ravel(levels), np.repeat(np.arange(len(levels)), 2)))

    def _rises_of(self, piece: Piece) -> list[tuple[float, float]]:
        """Of the two ends of each of its prisms. A rod stretches, to show what it joins, and keeps its ends."""
        middle = (piece.bottom + piece.top) / 2
        rod = self._rods.get(piece.pin)
        if rod and piece.kind in ("cap", "nut"):
            middle = rod.top if middle > (rod.bottom + rod.top) / 2 else rod.bottom
        if piece.kind not in (*RODS, "obstacle"):
            return [(self._rise_at(middle),) * 2] * (1 + len(piece.heads))
        low, high = self._rise_at(piece.bottom), self._rise_at(piece.top)
        return [(low, high), *((low, low) if head.top < middle else (high, high) for head in piece.heads)]

    def heights(self, explosion: float) -> Floats:
        """Each prism's bottom and top. `explosion` is from 0 to 1."""
        return self._heights + explosion * self._rises

    def points(self, pose: Pose[complex]) -> Complexes:
        turns = np.array([pose.turn(link) for link in self._links])
        shifts = np.array([pose.carry(link, 0j) for link in self._links])
        points = self.rings.points * turns[self._link_of_point] + shifts[self._link_of_point]
        for number, prism in enumerate(self.prisms):
            if prism.ends:
                own = self.rings.prism_of_point == number
                points[own] = self._stretched(prism, points[own], pose)
        return points

    def _stretched(self, spring: Piece, drawn: Complexes, pose: Pose[complex]) -> Complexes:
        """Each half of a spring goes with its own eye."""
        first, second = (self.assembly.design.at[point] for point in spring.ends)
        start, end = map(pose.point, spring.ends)
        turn = cmath.rect(1, cmath.phase((end - start) / (second - first)))
        is_first = abs(drawn - first) < abs(drawn - second)
        return np.where(is_first, start + turn * (drawn - first), end + turn * (drawn - second))

    def framing(self, eye: Eye, explosion: float, width: float, height: float) -> Framing:
        """That which holds the whole motion on a page, before any zoom."""
        key = (eye, explosion, width, height)
        if key not in self._framings:
            self._framings = {key: self._fitted(*key)}
        return self._framings[key]

    def _fitted(self, eye: Eye, explosion: float, width: float, height: float) -> Framing:
        turn = cmath.rect(1, eye.yaw)
        plan = self._swept / turn
        heights = self.heights(explosion)
        middle = complex(_middle(plan.real), _middle(plan.imag))
        level = _middle(heights)
        ups = (heights[self._prism_of_swept] - level) * math.cos(eye.pitch)
        ups += (plan - middle).imag[:, None] * math.sin(eye.pitch)
        across = max(width - 2 * _MARGIN, 1) / float(np.ptp(plan.real))
        scale = min(across, max(height - 2 * _MARGIN, 1) / float(np.ptp(ups)))
        return Framing(middle * turn, level, complex(width / 2, height / 2 + scale * _middle(ups)), scale)


class AssemblyPicture:
    """A model in one pose, as one eye sees it."""

    def __init__(self, model: AssemblyModel, pose: Pose[complex], eye: Eye, explosion: float, framing: Framing) -> None:
        self._model = model
        self._eye = eye
        self._framing = framing
        self._scale = framing.scale * eye.zoom
        self._heights = (model.heights(explosion) - framing.height) * self._scale
        bottoms, tops = self._heights.T
        self._projection = Projection(model.rings, self._plan(model.points(pose)), bottoms, tops, eye.pitch)

    def _plan(self, points: Complexes) -> Complexes:
        return ((points - self._framing.centre) * cmath.rect(self._scale, -self._eye.yaw)).conjugate()

    def _is_glass(self, piece: Piece) -> bool:
        """An obstacle, or a plate on the eye's side of the mechanism."""
        if piece.kind == "obstacle":
            return True
        return piece.kind == "plate" and (piece.layer > 0) == (self._eye.pitch >= 0)

    def paint(
        self, painter: QPainter, theme: Theme, chosen: Collection[str] = (), clashing: Collection[str] = ()
    ) -> None:
        """`chosen` are links, and `clashing` are links, pins and obstacles."""
        design = self._model.assembly.design
        prisms = []
        for piece in self._model.prisms:
            is_flat = piece.kind in ("part", "plate")
            colour = piece_colour(piece, design, theme)
            pen = theme.pen("accent", 2.5) if piece.kind == "part" and piece.link in chosen else None
            if piece.kind == "part" and piece.link in clashing:
                pen = theme.pen("red", 2.5)
            elif piece.kind == "obstacle" and piece.name in clashing:
                colour = theme.colour("red").name()
                pen = theme.pen("red", 2.5)
            elif piece.kind in RODS and piece.pin in clashing:
                colour = theme.colour("red").name()
            prisms.append(Prism(colour, _GLASS if self._is_glass(piece) else 1.0, pen, casts_shadow=is_flat))
        painter.save()
        painter.translate(painting.at(self._framing.pixel))
        self._projection.paint(painter, prisms, theme.colour("paper").darker(125 if theme.dark else 107))
        painter.restore()

    def piece_at(self, pixel: complex) -> Piece | None:
        """One can reach through a plate that is seen through."""
        prisms = self._model.prisms
        number = self._projection.prism_at(pixel - self._framing.pixel, [not self._is_glass(each) for each in prisms])
        return None if number is None else prisms[number]


def _middle(numbers: Floats) -> float:
    return float(numbers.min() + numbers.max()) / 2


def _swept(prism: Piece, outline: Complexes, lap: Pose[Complexes]) -> Complexes:
    """Points all round the room that a piece needs."""
    count = _CORNERS_FITTED if prism.kind in ("part", "plate", "belt") else 4
    corners = outline[:: max(len(outline) // count, 1)]
    places = lap.carry(prism.link, corners[:, None])
    cloud = np.append(corners, places[:, :: max(places.shape[1] // _POSES_FITTED, 1)])
    return cloud[np.isfinite(cloud)]


def _thinned(ring: Complexes, straying: float) -> Complexes:
    """Without the points that the eye would not miss, of which a wheel's teeth have thousands."""
    import shapely

    line = shapely.LineString(np.column_stack([ring.real, ring.imag]))
    x, y = shapely.get_coordinates(line.simplify(min(straying, line.length / 400))).T
    return np.asarray(x + 1j * y)
