"""From a motion task to ranked, judged designs.

Five poses have a few exact dyads, and every pair of them is tried. Fewer poses have endless dyads, of which good
pairs are chosen. If all have defects, and the poses may move or are too many to meet, linkages are fitted instead.
"""

import itertools
from dataclasses import replace
from typing import Any

import numpy as np

from linkstudio.errors import listing
from linkstudio.model.geometry import bearing, cross, xy
from linkstudio.progress import Progress
from linkstudio.synthesis.motion.building import DyadPair, Linkage, drawn, with_either_driver
from linkstudio.synthesis.motion.choosing import Pool, best_pairs
from linkstudio.synthesis.motion.defects import sentence
from linkstudio.synthesis.motion.dyads import Dyad, burmester
from linkstudio.synthesis.motion.fitting import fitted
from linkstudio.synthesis.motion.image import Hyperboloid, tangencies
from linkstudio.synthesis.motion.task import SAME_POSE, Frame, MotionTask, Poses, read
from linkstudio.synthesis.related_linkages import driven
from linkstudio.synthesis.result import Solution, Synthesis

# By the kinds of the two dyads, in alphabetical order.
_ARCHITECTURES = {"RRRR": "4R", "PRRR": "RRRP", "RPRR": "RRPR", "PRPR": "PRRP", "PRRP": "RPRP", "RPRP": "RPPR"}
_REGION_TOLERANCE = 1e-4  # of the poses' size: the fit's penalty leaves a pivot a hair outside


def solve(data: dict[str, Any], progress: Progress) -> Synthesis:
    task = read(data)
    five_poses = len(task.poses) == 5
    if reason := _why_no_four_bar(task):
        return Synthesis([], reason, {"dyads": []} if five_poses else {})

    dyads = burmester(task.scaled) if five_poses else None
    if dyads is None:
        pairs = _placed_pairs(task.frame, *best_pairs(task))
    else:
        dyads = [_placed(task.frame, dyad) for dyad in dyads]
        pairs = list(itertools.combinations(dyads, 2))
    options = [with_either_driver(pair, task.wanted) for pair in pairs]
    found = _allowed(task, options)
    if five_poses:
        found.sort(key=lambda linkage: linkage.rank)
    else:
        found.sort(key=lambda linkage: linkage.defect_rank)  # otherwise they stay in the order of choice

    only_approximate = len(task.poses) > 4 and dyads is None
    if all(linkage.defects for linkage in found) and (task.tolerances or only_approximate):
        found = _fitted_linkages(task, progress) + found

    solutions = [_solution(data, task, linkage) for linkage in found]
    details = {"dyads": [_dyad_data(dyad, task.wanted) for dyad in dyads or ()]} if five_poses else {}
    return Synthesis(solutions, _advice(task, found, dyads, options), details)


def _placed(frame: Frame, dyad: Dyad) -> Dyad:
    """From the task's frame to the user's."""
    return dyad._replace(
        fixed=complex(frame.middle + frame.size * dyad.fixed), moving=complex(frame.size * dyad.moving)
    )


def _placed_pairs(frame: Frame, drivers: Pool, followers: Pool) -> list[DyadPair]:
    def dyads(pool: Pool) -> list[Dyad]:
        return [_placed(frame, Dyad("RR", fixed, moving)) for fixed, moving in zip(*pool, strict=True)]

    return list(zip(dyads(drivers), dyads(followers), strict=True))


def _fitted_linkages(task: MotionTask, progress: Progress) -> list[Linkage]:
    """Those without defects that come nearest to the poses."""
    options = []
    for fit in fitted(task, progress):
        (pair,) = _placed_pairs(task.frame, fit.driver, fit.follower)
        poses = Poses(task.frame.placed(fit.poses.origins), fit.poses.turns)
        options.append(with_either_driver(pair, poses))
    return [linkage for linkage in _allowed(task, options) if not linkage.defects]


def _why_no_four_bar(task: MotionTask) -> str | None:
    """For motions that need no four-bar, or that none can make."""
    if len(task.poses) < 3:
        return None
    origins, turns = task.scaled
    shifts = origins[1:] - origins[0]
    swings = turns[1:] - turns[0]
    if abs(swings).max() > SAME_POSE:
        pole = -np.vdot(swings, shifts) / np.vdot(swings, swings)  # the body point that moves least
        if abs(shifts + swings * pole).max() > SAME_POSE:
            return None
        x, y = xy(task.frame.placed(origins[0] + turns[0] * pole)).round(9) + 0  # adding 0 turns -0 into 0
        return f"The poses are a pure rotation: a single pivot at ({x:.6g}, {y:.6g}) guides the body, with no linkage."
    if abs(cross(shifts[0], shifts)).max() < SAME_POSE:
        return f"The poses are a pure translation: a single slide at {bearing(shifts[0]):.6g}° guides the body."
    if task.tolerances:
        return None
    drivers, _ = best_pairs(task, most=1)
    if drivers.size:
        return None
    return (
        "The poses are a pure translation, which a parallelogram makes only along a circle. "
        "Put them on one, or give tolerances."
    )


def _broken_limits(task: MotionTask, linkage: Linkage) -> list[str]:
    pivots = [dyad.fixed for dyad in linkage.dyads if dyad.kind != "PR"] or [0j]
    broken = {
        "the link ratio": not linkage.link_ratio <= task.max_link_ratio,  # also if it is NaN
        "the transmission angle": linkage.transmission < task.min_transmission_angle,
        "the full crank": task.full_crank and not linkage.full_crank,
        "the pivot region": task.outside(pivots[0], pivots[-1]) > _REGION_TOLERANCE * task.frame.size,
    }
    return [name for name, is_broken in broken.items() if is_broken]


def _allowed(task: MotionTask, options: list[list[Linkage]]) -> list[Linkage]:
    """Of each four-bar, the better driver that keeps the limits."""
    allowed = []
    for both_ways in options:
        kept = [linkage for linkage in both_ways if not _broken_limits(task, linkage)]
        if kept:
            allowed.append(min(kept, key=lambda linkage: linkage.rank))
    return allowed


def _advice(task: MotionTask, found: list[Linkage], dyads: list[Dyad] | None, options: list[list[Linkage]]) -> str:
    """What was left out and why, and what to try if nothing sound was found."""
    fewest_broken = [min((_broken_limits(task, linkage) for linkage in both), key=len) for both in options]
    left_out = [names for names in fewest_broken if names]
    limits = sorted({name for names in left_out for name in names})
    if task.tolerances:
        remedy = "Widen the tolerances."
    else:
        remedy = "Move a pose, or give the poses tolerances so that they can be repaired."

    if found:
        sentences = []
        if found[0].defects:
            sentences += ["Every linkage has a defect.", remedy]
        if left_out and dyads:
            sentences.append(f"Left out because of {listing(limits)}: {len(left_out)}.")
        return " ".join(sentences)
    if limits:
        verb = "rules" if len(limits) == 1 else "rule"
        return f"No linkage keeps the limits: {listing(limits)} {verb} them out. Relax that. {remedy}"
    if dyads is None:
        return f"No linkage was found. {remedy}"
    return f"These five poses have {'only one' if dyads else 'no'} real dyad. {remedy}"


def _dyad_data(dyad: Dyad, poses: Poses) -> dict[str, Any]:
    data = {"type": dyad.kind, "fixed": xy(dyad.fixed).tolist(), "moving": xy(dyad.moving).tolist()}
    if dyad.kind == "RR":
        return {**data, "radius": dyad.radius(poses)}
    return {**data, "radius": None, "angle": bearing(dyad.along)}


def _image_space_data(linkage: Linkage) -> dict[str, Any]:
    surfaces = [Hyperboloid(dyad.fixed, dyad.moving, dyad.radius(linkage.poses)) for dyad in linkage.dyads]
    outer, inner = tangencies(*surfaces)
    return {"T1": outer, "T2": inner, "circuits": 1 if len(outer) + len(inner) == 2 else 2}


def _solution(data: dict[str, Any], task: MotionTask, linkage: Linkage) -> Solution:
    poses = linkage.poses
    design = drawn(linkage.dyads, poses, task.units, linkage.swing)
    coupler = [design.at[name] for name in design.links["coupler"]]
    coupler_bearing = bearing(coupler[1] - coupler[0]) if len(coupler) > 1 else 0.0
    design = replace(design, task=data | {"placement": {"angle": bearing(poses.turns[0]) - coupler_bearing}})

    shifts = abs(poses.origins - task.wanted.origins)
    turned = np.angle(poses.turns / task.wanted.turns, deg=True)
    wanted_angles = np.array([angle for _, _, angle in task.poses])
    details = {
        "architecture": _ARCHITECTURES["".join(sorted(dyad.kind for dyad in linkage.dyads))],
        "dh": linkage.lengths,
        "dyads": [_dyad_data(dyad, poses) for dyad in linkage.dyads],
        "poses": np.column_stack([xy(poses.origins), wanted_angles + turned]).tolist(),
        "moved": np.column_stack([shifts, turned]).tolist(),
        "pose_circuits": linkage.circuits,
        "verdict": sentence(linkage.defects, linkage.circuits),
        "full_crank": linkage.full_crank,
        "input_swing": linkage.swing,
        "min_transmission_angle": linkage.transmission,
    }
    if details["architecture"] == "4R":
        details["image_space"] = _image_space_data(linkage)
    error = {
        "max": float(shifts.max()),
        "rms": float(np.sqrt((shifts**2).mean())),
        "unit": task.units,
        "max_angle": float(abs(turned).max()),
    }
    solution = Solution(design, error, linkage.defects, details)
    return driven(solution) if task.driver else solution
