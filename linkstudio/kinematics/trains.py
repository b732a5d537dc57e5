"""Whether an edit has locked a train of gears."""

import numpy as np

from linkstudio.errors import DesignError, listing
from linkstudio.kinematics.skeleton import Skeleton, anchor
from linkstudio.kinematics.true_motions import true_motions
from linkstudio.model.design import Design

_STILL = 1e-7  # a wheel with a smaller rate does not take part in a motion


def locked_gears(design: Design) -> list[str]:
    """The gears, belts and racks that turn in none of the design's motions."""
    if not design.gears:
        return []
    skeleton, _ = anchor(design, Skeleton.of(design).braced())
    loops, _, motions = true_motions(design, skeleton, design.drives)
    turning = {
        mesh.name for mesh in loops.skeleton.meshes if np.linalg.norm(motions @ loops.joint_row(*mesh.first)) > _STILL
    }
    return [name for name in design.gears if name not in turning]


def check_trains(before: Design, after: Design) -> None:
    """Refuse an edit that leaves more gears locked than there were."""
    locked = locked_gears(after)
    if locked and len(locked) > len(locked_gears(before)):
        raise DesignError(f"That would lock the train of {listing(locked)}, so that it could not turn.")
