"""The joints whose motion follows from the inputs through gears alone.

Meshes and inputs are linear equations in the joints' turns and travels. A joint that they settle, with no help from
the loops, is as good as driven, and keeps the plan in closed form. Any other mesh is left to the core.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.loops import Loops
from linkstudio.kinematics.skeleton import Input, Mesh, Pair, Skeleton

_SETTLED = 1e-9  # the part of a joint's row that the equations leave open is no more than round-off
_ROUND_OFF = 1e-12  # of a share, which is then a whole fraction
_LARGEST_DENOMINATOR = 10_000


class KnownJoint(NamedTuple):
    """It moves by the sum of each input times its share."""

    pair: Pair
    shares: tuple[float, ...]


class Gearing(NamedTuple):
    known: list[KnownJoint]
    unsettled: list[Mesh]


def gearing(skeleton: Skeleton, inputs: Sequence[Input]) -> Gearing:
    if not skeleton.meshes or not inputs:
        return Gearing([], list(skeleton.meshes))
    loops = Loops(skeleton)
    equations = np.vstack([loops.meshing, *map(loops.input_row, inputs)])
    ranks = [np.linalg.matrix_rank(rows, _SETTLED) for rows in (equations[: -len(inputs)], equations)]
    if ranks[1] < ranks[0] + len(inputs):  # the train locks, or the drives fight
        return Gearing([], list(skeleton.meshes))
    inverse = np.linalg.pinv(equations, _SETTLED)

    def known(pair: Pair) -> KnownJoint | None:
        row = loops.joint_row(*pair)
        weights = row @ inverse
        if abs(weights @ equations - row).max() > _SETTLED:
            return None
        return KnownJoint(pair, tuple(map(_tidied, weights[-len(inputs) :].tolist())))

    found = Gearing([], [])
    rails = {prism.name for prism in skeleton.prisms if prism.rail}
    for mesh in skeleton.meshes:
        first, second = known(mesh.first), known(mesh.second)
        if first and second and mesh.second.slide not in rails:
            found.known.extend([first, second])
        else:
            found.unsettled.append(mesh)
    return found


def _tidied(share: float) -> float:
    fraction = float(Fraction(share).limit_denominator(_LARGEST_DENOMINATOR))
    return fraction if abs(share - fraction) < _ROUND_OFF * max(1, abs(share)) else share
