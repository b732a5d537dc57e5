"""The motions that a mechanism really has: the null space of its loop equations' Jacobian, in a general pose.

The rank in the drawn pose is too low if that pose is special, or if a rigid part is shaky. So the mechanism is first
moved a short way. Several branches may pass through a special pose; the one that counts lets most of the drives work.
Joints that stay still on it are rigid, and are welded.
"""

from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.branches import by_awkwardness, poses_beside
from linkstudio.kinematics.loops import Loops, null_space
from linkstudio.kinematics.skeleton import Skeleton, inputs_of
from linkstudio.kinematics.tolerances import SINGULAR
from linkstudio.model.design import Design, Drive
from linkstudio.model.geometry import Floats

_TRIAL_MOVES = (0.1, 0.01)  # the shorter one is for a mechanism that has little room
_GENERAL = 1e-8  # a singular value in the general pose that is smaller than this is zero
_RIGID = 1e-11  # a joint with a smaller rate in every motion is welded
_SHAKE = 2e-6  # how far the joints of a rigid but shaky part give, when its loops close to round-off


class TrueMotions(NamedTuple):
    """The `loops` with rigid parts welded, a general `pose` near the drawn one, and a `basis` of the motions there."""

    loops: Loops
    pose: Floats
    basis: Floats


def true_motions(design: Design, skeleton: Skeleton, drives: tuple[Drive, ...]) -> TrueMotions:
    while True:
        loops = Loops(skeleton)
        as_drawn = _motions(loops, np.zeros(loops.unknowns), SINGULAR)
        is_regular = 2 * len(loops.closure) + len(loops.meshing) + len(as_drawn) == loops.unknowns - 1
        driven = [loops.input_row(each) for each in inputs_of(design, skeleton, drives) if each.body != each.base]
        trials = 1 if is_regular else None
        pose = _general_pose(loops, as_drawn, np.array(driven).reshape(-1, loops.unknowns), trials)
        basis = _motions(loops, pose, _GENERAL)
        moving = abs(loops.pair_rows @ basis.T).max(1, initial=0) > _RIGID
        if not is_regular:  # a shaky joint has a rate, but does not really move
            moving &= abs(loops.pair_rows @ pose) > _SHAKE
        rigid = [(pair.body, pair.base) for pair, moves in zip(loops.pairs, moving, strict=True) if not moves]
        if not rigid:
            return TrueMotions(loops, pose, basis)
        skeleton = skeleton.welded(rigid)


def _general_pose(loops: Loops, motions: Floats, driven: Floats, trials: int | None) -> Floats:
    """The pose beside the drawn one in which most driven joints have moved, and next, most joints of any kind."""

    def moved(rows: Floats, pose: Floats) -> int:
        return int(np.count_nonzero(abs(rows @ pose) > _SHAKE))

    drawn = np.zeros(loops.unknowns)
    lead = driven[0] if len(driven) else drawn
    poses: list[Floats] = []
    for distance in _TRIAL_MOVES:
        poses += poses_beside(loops, motions, distance, lead, trials=trials)
        if any(moved(driven, pose) == len(driven) for pose in poses):
            break
    poses = [poses[i] for i in by_awkwardness(loops, poses)] if len(poses) > 1 else poses
    return max(poses, key=lambda pose: (moved(driven, pose), moved(loops.pair_rows, pose)), default=drawn)


def _motions(loops: Loops, pose: Floats, threshold: float) -> Floats:
    """A basis of the first-order motions in a pose. The parameter has no part in them."""
    return null_space(np.vstack([loops.jacobian(pose), loops.parameter_row]), threshold)
