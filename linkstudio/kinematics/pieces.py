"""A circuit as a list of pieces, on each of which the assembly stays the same and the parameter goes one way."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from linkstudio.kinematics.bridge import Bridge
from linkstudio.kinematics.junction import Ending
from linkstudio.kinematics.solver import Mode
from linkstudio.model.geometry import Floats

NO_LENGTH = 1e-13  # of a piece


class Piece(NamedTuple):
    """The parameter goes from `start` in `direction`; `marks` are distances from there, the last being the end.

    `bridges` span the singular poses at its ends.
    """

    start: float
    direction: int
    marks: Floats
    mode: Mode
    ending: Ending
    bridges: tuple[Bridge, ...] = ()

    @property
    def length(self) -> float:
        return float(self.marks[-1])

    @property
    def end(self) -> float:
        return self.start + self.direction * self.length

    def ended(self, length: float, ending: Ending, bridge: Bridge | None = None) -> Piece:
        """Cut or stretched to a length, and perhaps with a bridge at that end."""
        inner = self.marks[:-1]
        bridges = (*self.bridges, bridge) if bridge else self.bridges
        return self._replace(marks=np.append(inner[inner < length], length), ending=ending, bridges=bridges)

    def with_bridges_of(self, other: Piece, shift: float) -> Piece:
        """For two pieces that are one stretch of the circuit, where this one's parameter is greater by `shift`."""
        return self._replace(bridges=(*self.bridges, *(bridge.shifted(shift) for bridge in other.bridges)))


class Obstacle(NamedTuple):
    """Where the walk gave up: it found no way on through a singular pose, or the circuit was too long to finish."""

    q: float
    reason: Literal["singular", "long"]
    dyad: int | None = None


class Route(NamedTuple):
    """The pieces from the drawn pose back to it; none if the mechanism cannot move."""

    pieces: list[Piece]
    obstacles: list[Obstacle]


def retraced(pieces: list[Piece], at_home: Ending) -> list[Piece]:
    """The way back along these pieces."""
    endings = [at_home, *(piece.ending for piece in pieces[:-1])]
    back = []
    for piece, ending in zip(pieces, endings, strict=True):
        marks = np.append(piece.length - piece.marks[piece.marks > 0][::-1], piece.length)
        back.append(piece._replace(start=piece.end, direction=-piece.direction, marks=marks, ending=ending))
    return back[::-1]


def without_empty(pieces: list[Piece]) -> list[Piece]:
    """Drop the pieces of no length. If the motion turns back in them, it does so at the end of the one before."""
    onward = ("home", "change point")
    kept = [i for i, piece in enumerate(pieces) if piece.length > NO_LENGTH]
    result = []
    for this, following in zip(kept, kept[1:] + kept[:1], strict=True):
        piece = pieces[this]
        if piece.direction != pieces[following].direction and piece.ending in onward:
            later = pieces[this + 1 :] + pieces[:this]
            piece = piece._replace(ending=next(each.ending for each in later if each.ending not in onward))
        result.append(piece)
    return result
