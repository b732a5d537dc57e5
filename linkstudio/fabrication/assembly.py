"""A stacked mechanism as a maker puts it together: its parts at their heights, and all that holds them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from linkstudio.fabrication.notes import Note
from linkstudio.fabrication.pieces import Piece
from linkstudio.kinematics.pose import Pose
from linkstudio.model.design import Design


class Level(NamedTuple):
    """The heights of a layer's two faces."""

    bottom: float
    top: float


class Assembly(NamedTuple):
    """The `pieces` are in the order of assembly, from the back. `levels` are by layer, the plates' included.

    The `notes` tell of clashes, and of what the maker must see to; the warnings are first.
    """

    design: Design
    pieces: list[Piece]
    levels: Mapping[int, Level]
    notes: list[Note]

    def posed(self, pose: Pose[complex]) -> list[Piece]:
        return [piece.moved(pose.turn(piece.link), pose.carry(piece.link, 0j)) for piece in self.pieces]
