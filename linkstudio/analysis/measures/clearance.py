"""The least clearance between the moving links and each fixed obstacle, over the whole motion.

A link is a few pieces, each all within a radius of a point, a line or a polygon. A clearance changes no faster than
the pieces move, so between two poses it is at least half of their two clearances less the move. A step of the motion
is halved for as long as that leaves room for a new least, and the least is then closed in on.
"""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.measures.travel import moving_machines
from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.pose import Pose
from linkstudio.model.design import Design, Obstacle
from linkstudio.model.gears import wheels
from linkstudio.model.geometry import Complexes, Floats, cross, dot
from linkstudio.model.link_shapes import centre_lines, link_shape, shape_of, slide_cuts, usual_width

_UNSEEN = 1e-3  # of the design's size: no dip between two poses is deeper than this below the least that is found
_DETOUR = 1.5  # a place goes at most so many times its chord in one step of the motion
_MOST_HALVINGS = 8
_CLOSING_SHARES = np.linspace(0, 1, 17)  # so a round narrows a bracket eight times
_CLOSING_ROUNDS = 4
_AT_ONCE = 200_000  # pairs of edges, which bounds the memory
_CURVE_STEP = 4  # a curved slot's or a cam's shape goes through one in so many of its samples
_REMEMBERED = 4  # studies


class Clearance(NamedTuple):
    """`least` is negative by the depth of an overlap. It is that of `link`, with its `machine` at `travel`."""

    least: float
    link: str
    machine: Mechanism
    travel: float


class _Piece(NamedTuple):
    """All within `radius` of a point, a line or a polygon, in the drawn pose."""

    link: str
    corners: Complexes
    radius: float


def clearances(study: Study) -> dict[str, Clearance]:
    """By obstacle, the least of all the machines. Empty if nothing moves."""
    found = clearances_by_machine(study).values()
    return {name: min((each[name] for each in found), key=_least) for own in found for name in own}


def _least(clearance: Clearance) -> float:
    return clearance.least


def clearances_by_machine(study: Study) -> Mapping[Mechanism, dict[str, Clearance]]:
    return _by_machine(study) if isinstance(study, PlanarStudy) and study.design.obstacles else {}


@lru_cache(_REMEMBERED)
def _by_machine(study: PlanarStudy) -> dict[Mechanism, dict[str, Clearance]]:
    design = study.design
    pieces = list(_pieces(design, study.steady.machines.strokes))
    found = {}
    for machine in moving_machines(study):
        if own := [piece for piece in pieces if piece.link in machine.links]:
            found[machine] = {name: _Search(machine, own, each).least() for name, each in design.obstacles.items()}
    return found


def _pieces(design: Design, strokes: Mapping[str, tuple[float, float]]) -> Iterator[_Piece]:
    """Plates, with room for their slots; wheels as far as their tips; cams and rollers."""
    width = usual_width(design)
    reaching: dict[str, list[list[complex]]] = {link: [] for link in design.links}
    for name, slide in design.slides.items():
        if not slide.is_curved:
            second_pin, slot = slide_cuts(design, name, strokes[name], width)
            reaching[slide.guide].append(slot)
            reaching[slide.link] += [] if second_pin is None else [[second_pin]]
        elif slide.spline and slide.closed:
            is_groove = slide.roller is None and slide.face is None
            yield _Piece(slide.guide, slide.spline.samples[::_CURVE_STEP], width if is_groove else -(slide.roller or 0))
        elif slide.spline:
            reaching[slide.guide].append([*slide.spline.samples[::_CURVE_STEP].tolist(), slide.spline.samples[-1]])
        elif slide.centre:
            centre = complex(*slide.centre)
            turns = np.exp(1j * np.radians(np.linspace(*(slide.arc or (0, 360)), 49)))
            reaching[slide.guide].append((centre + (design.at[slide.point] - centre) * turns).tolist())
        if slide.roller:
            yield _Piece(slide.link, np.array([design.at[slide.point]]), slide.roller)
    for gear in design.gears.values():
        teeth = gear.teeth if isinstance(gear.teeth, tuple) else (gear.teeth, None)
        for wheel, count in zip(wheels(design, gear), teeth, strict=False):
            addendum = 2 * wheel.radius / count if count else 0.0
            yield _Piece(wheel.link, np.array([design.at[wheel.axle]]), wheel.radius + addendum)
    for link, held in design.links.items():
        shape = shape_of(design, link)
        if held and shape.kind in ("arms", "bent"):
            for bar in centre_lines(design, link, reaching[link]):
                yield _Piece(link, np.array(bar), (shape.width or width) / 2)
        elif held or reaching[link]:
            outline = link_shape(design, link, width, reaching[link])
            yield _Piece(link, np.array(outline.corners), outline.radius)


class _Search:
    def __init__(self, machine: Mechanism, pieces: list[_Piece], obstacle: Obstacle) -> None:
        self._machine = machine
        self._pieces = pieces
        self._obstacle = _Outline(np.array(obstacle.corners)[None], obstacle.closed)
        self._best = Clearance(math.inf, pieces[0].link, machine, 0.0)
        self._read: list[Floats] = []

    def least(self) -> Clearance:
        marks = self._machine.circuit.marks
        suspects = self._suspects(self._pieces, marks[None], self._machine.lap)
        for _ in range(_MOST_HALVINGS):
            if not suspects:
                break
            pieces, steps = suspects
            suspects = self._suspects(pieces, np.column_stack([steps[:, 0], steps.mean(axis=1), steps[:, 1]]))
        pieces = [piece for piece in self._pieces if piece.link == self._best.link]
        for _ in range(_CLOSING_ROUNDS):
            read = np.unique(np.concatenate(self._read))
            place = int(np.searchsorted(read, self._best.travel))
            low, high = read[max(place - 1, 0)], read[min(place + 1, len(read) - 1)]
            self._suspects(pieces, (low + (high - low) * _CLOSING_SHARES)[None])
        return self._best

    def _suspects(
        self, pieces: list[_Piece], travel: Floats, poses: Pose[Complexes] | None = None
    ) -> tuple[list[_Piece], Floats] | None:
        """Read rows of travels. Returns the pieces, and the ends of the steps, that may yet give a new least."""
        flat = travel.ravel()
        poses = poses or self._machine.poses(flat)
        self._read.append(flat)
        floors = []
        for piece in pieces:
            origin = piece.corners[0]
            turn = np.broadcast_to(poses.turn(piece.link), flat.shape)
            placed = poses.carry(piece.link, complex(origin)) + turn * (piece.corners - origin)[:, None]
            values = self._values(piece, placed.T, flat).reshape(travel.shape)
            moves = abs(np.diff(placed.reshape(-1, *travel.shape))).max(axis=0)
            floors.append((values[:, 1:] + values[:, :-1] - _DETOUR * moves) / 2)
        is_suspect = np.array(floors) < self._best.least - _UNSEEN * self._machine.design.size
        in_any = is_suspect.any(axis=0)
        if not in_any.any():
            return None
        steps = np.column_stack([travel[:, :-1][in_any], travel[:, 1:][in_any]])
        return [piece for piece, own in zip(pieces, is_suspect, strict=True) if own.any()], steps

    def _values(self, piece: _Piece, placed: Complexes, travel: Floats) -> Floats:
        """A clearance for each row of corners; but only a floor for it, where that is above the least so far."""
        middles = placed.mean(axis=1, keepdims=True)
        reach = abs(piece.corners - piece.corners.mean()).max()
        values = self._obstacle.signed_distances(middles)[:, 0] - reach - piece.radius
        rows = max(1, _AT_ONCE // (placed.shape[1] * self._obstacle.corners.shape[1]))
        nearest_first = np.argsort(values)
        for start in range(0, len(values), rows):
            chosen = nearest_first[start : start + rows]
            chosen = chosen[values[chosen] <= max(self._best.least, 0.0)]
            if not len(chosen):
                break
            own = _Outline(placed[chosen], closed=placed.shape[1] > 2)
            values[chosen] = _gaps(own, self._obstacle) - piece.radius
            lowest = chosen[values[chosen].argmin()]
            if values[lowest] < self._best.least:
                self._best = Clearance(float(values[lowest]), piece.link, self._machine, float(travel[lowest]))
        return values


class _Outline:
    """A polygon or an open line, with a row of corners for each pose, or one row for all."""

    def __init__(self, corners: Complexes, closed: bool) -> None:
        self.corners = corners
        self.closed = closed
        following = np.roll(corners, -1, axis=1)
        count = corners.shape[1] if closed else max(corners.shape[1] - 1, 1)
        self.starts = corners[:, :count]
        self.edges = (following - corners)[:, :count]
        lengths = abs(self.edges)
        self._lengths = lengths
        self._directions = np.where(lengths > 0, self.edges, 1) / np.where(lengths > 0, lengths, 1)

    def heights(self, places: Complexes) -> Floats:
        """To the left of each edge's line, by pose, place and edge."""
        return cross(self._directions[:, None], places[:, :, None] - self.starts[:, None])

    def signed_distances(self, places: Complexes) -> Floats:
        """By pose and place. Negative inside a polygon."""
        offsets = places[:, :, None] - self.starts[:, None]
        directions = self._directions[:, None]
        along = np.clip(dot(directions, offsets), 0, self._lengths[:, None])
        distances = abs(offsets - along * directions).min(axis=2)
        if not self.closed:
            return distances
        # A ray to the right crosses the edges an odd number of times from inside.
        is_above = offsets.imag < 0
        straddles = is_above != np.roll(is_above, -1, axis=2)
        crossings = straddles & ((cross(directions, offsets) > 0) != is_above)
        return np.where(crossings.sum(axis=2) % 2, -distances, distances)


def _gaps(piece: _Outline, obstacle: _Outline) -> Floats:
    """By pose. An overlap is as deep as its deepest corner, or as the least move that frees a crossed edge."""
    gaps = np.minimum(
        obstacle.signed_distances(piece.corners).min(axis=1), piece.signed_distances(obstacle.corners).min(axis=1)
    )
    # Both by pose, the piece's corner or edge, and the obstacle's edge.
    from_obstacle = obstacle.heights(piece.corners)
    own_starts = from_obstacle[:, : piece.starts.shape[1]]
    own_ends = np.roll(from_obstacle, -1, axis=1)[:, : piece.starts.shape[1]]
    starts, ends = (piece.heights(at).swapaxes(1, 2) for at in (obstacle.starts, obstacle.starts + obstacle.edges))
    crosses = (own_starts * own_ends < 0) & (starts * ends < 0)
    across = np.minimum(from_obstacle.max(axis=1), -from_obstacle.min(axis=1))
    along = np.where(crosses, np.minimum(abs(starts), abs(ends)), 0).max(axis=1)
    depths = np.minimum(across, along).max(axis=1)
    return np.where(crosses.any(axis=(1, 2)), np.minimum(gaps, -depths), gaps)
