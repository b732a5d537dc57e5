"""What a motion task's result says in words."""

import numpy as np

from linkstudio.errors import listing
from linkstudio.model.geometry import bearing, cross, xy
from linkstudio.synthesis.limits import FOUR_BAR
from linkstudio.synthesis.motion.building import Linkage
from linkstudio.synthesis.motion.curves import Snap
from linkstudio.synthesis.motion.dyads import Dyad
from linkstudio.synthesis.motion.problem import Problem
from linkstudio.synthesis.motion.task import SAME_POSE, MotionTask

OFF_A_CIRCLE = (
    "The poses are a pure translation, which a parallelogram makes only along a circle. "
    "Put them on one, or give tolerances."
)


def single_joint(problem: Problem) -> str | None:
    """For three or more poses that need no linkage."""
    poses = problem.poses
    if problem.count < 3:
        return None
    pole = poses.pole
    if pole is None:
        shifts = poses.origins[1:]
        if abs(cross(shifts[0], shifts)).max() >= SAME_POSE:
            return None
        return f"The poses are a pure translation: a single slide at {bearing(shifts[0]):.6g}° guides the body."
    if abs(poses.carry(pole) - pole).max() > SAME_POSE:
        return None
    x, y = xy(problem.placed(np.array(pole))).round(9) + 0  # adding 0 turns -0 into 0
    return f"The poses are a pure rotation: a single pivot at ({x:.6g}, {y:.6g}) guides the body, with no linkage."


def snap_sentences(task: MotionTask, snaps: list[Snap]) -> list[str]:
    sentences = []
    for key, (x, y), distance in snaps:
        kind, curve = ("fixed", "centre-point") if key == "fixed_pivots" else ("moving", "circle-point")
        moved = f"{distance:.3g} {task.units}"
        sentences.append(f"The {kind} pivot chosen at ({x:g}, {y:g}) was moved {moved}, onto the {curve} curve.")
    if sentences:
        sentences.append("With tolerances, the pivots stay and the poses move instead.")
    return sentences


def remedy(task: MotionTask) -> str:
    """What to try if no linkage is sound."""
    if task.tolerances:
        sentences = ["Widen the tolerances."]
    else:
        sentences = ["Move a pose, or give the poses tolerances so that they can be repaired."]
    if task.fixed_pivots or task.moving_pivots:
        sentences.append("Or choose other pivots.")
    return " ".join([*sentences, *six_links(task)])


def six_links(task: MotionTask) -> list[str]:
    """A sentence, if the task could have six-bars and does not ask for them."""
    if task.links > FOUR_BAR or task.architecture in ("RRPR", "PRRP"):
        return []
    return ["Or allow six links."]


def advice(task: MotionTask, found: list[Linkage], left_out: list[Linkage], dyads: list[Dyad] | None) -> list[str]:
    """What was left out and why, and what to try if nothing sound was found. `dyads` are those of five poses."""
    if found:
        sentences = []
        if found[0].defects:
            sentences += ["Every linkage has a defect.", remedy(task)]
        if left_out and dyads:
            sentences.append(f"Left out because of {listing(_limits(left_out))}: {len(left_out)}.")
        return sentences
    if left_out:
        fewest = min(len(linkage.broken) for linkage in left_out)
        limits = _limits([linkage for linkage in left_out if len(linkage.broken) == fewest])
        verb = "rules" if len(limits) == 1 and not limits[0].endswith("s") else "rule"
        return [f"No linkage keeps the limits: {listing(limits)} {verb} them out. Relax that.", remedy(task)]
    if dyads is not None and len(dyads) < 2:
        return [f"These five poses have {'only one' if dyads else 'no'} real dyad.", remedy(task)]
    return ["No linkage was found.", remedy(task)]


def _limits(linkages: list[Linkage]) -> list[str]:
    return sorted({name for linkage in linkages for name in linkage.broken})
