"""The least clearance between the moving links and each fixed obstacle, over the whole motion.

A link is a few pieces, each all within a radius of a point, a line or a polygon. A clearance changes no faster than
the pieces move, so between two poses it is at least half of their two clearances less the move. A step of the motion
is halved for as long as that leaves room for a new least, and the least is then closed in on.
"""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.measures.gaps import Outline, gaps_between
from linkstudio.analysis.measures.pieces import Piece, pieces_of
from linkstudio.analysis.measures.travel import moving_machines
from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.pose import Pose
from linkstudio.model.design import Obstacle
from linkstudio.model.geometry import Complexes, Floats

_UNSEEN = 1e-3  # of the design's size: no dip between two poses is deeper than this below the least that is found
_DETOUR = 1.5  # a place goes at most so many times its chord in one step of the motion
_MOST_HALVINGS = 8
_CLOSING_SHARES = np.linspace(0, 1, 17)  # so a round narrows a bracket eight times
_CLOSING_ROUNDS = 4
_AT_ONCE = 200_000  # pairs of edges, which bounds the memory
_REMEMBERED = 4  # studies


class Clearance(NamedTuple):
    """`least` is negative by the depth of an overlap. It is that of `link`, with its `machine` at `travel`."""

    least: float
    link: str
    machine: Mechanism
    travel: float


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
    pieces = list(pieces_of(design, study.steady.machines.strokes))
    found = {}
    for machine in moving_machines(study):
        if own := [piece for piece in pieces if piece.link in machine.links]:
            found[machine] = {name: _Search(machine, own, each).least() for name, each in design.obstacles.items()}
    return found


class _Search:
    def __init__(self, machine: Mechanism, pieces: list[Piece], obstacle: Obstacle) -> None:
        self._machine = machine
        self._pieces = pieces
        self._obstacle = Outline(np.array(obstacle.corners)[None], obstacle.closed)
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
        self, pieces: list[Piece], travel: Floats, poses: Pose[Complexes] | None = None
    ) -> tuple[list[Piece], Floats] | None:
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

    def _values(self, piece: Piece, placed: Complexes, travel: Floats) -> Floats:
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
            own = Outline(placed[chosen], closed=placed.shape[1] > 2)
            values[chosen] = gaps_between(own, self._obstacle) - piece.radius
            lowest = chosen[values[chosen].argmin()]
            if values[lowest] < self._best.least:
                self._best = Clearance(float(values[lowest]), piece.link, self._machine, float(travel[lowest]))
        return values
