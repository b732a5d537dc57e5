"""From a motion task to ranked, judged designs."""

import itertools
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from linkstudio.errors import listing
from linkstudio.model.geometry import bearing, cross, xy
from linkstudio.progress import Progress
from linkstudio.synthesis.motion.building import Built, build, drawn
from linkstudio.synthesis.motion.choosing import Pool, best_pairs
from linkstudio.synthesis.motion.defects import sentence
from linkstudio.synthesis.motion.dyads import Dyad, burmester
from linkstudio.synthesis.motion.fitting import fitted
from linkstudio.synthesis.motion.image import Hyperboloid, tangencies
from linkstudio.synthesis.motion.task import MotionTask, Poses, read
from linkstudio.synthesis.related_linkages import driven
from linkstudio.synthesis.result import Solution, Synthesis

_ARCHITECTURES = {"RRRR": "4R", "PRRR": "RRRP", "RPRR": "RRPR", "PRPR": "PRRP", "PRRP": "RPRP", "RPRP": "RPPR"}


def solve(data: dict[str, Any], progress: Progress) -> Synthesis:
    task = read(data)
    if reason := _trivial(task):
        return Synthesis([], reason, {"dyads": []} if len(task.poses) == 5 else {})
    (middle, size), count, details = task.frame, len(task.poses), {}

    def placed(dyad: Dyad) -> Dyad:
        return dyad._replace(fixed=complex(middle + size * dyad.fixed), moving=complex(size * dyad.moving))

    def pairs_of(first: Pool, second: Pool) -> list[tuple[Dyad, Dyad]]:
        return [
            (placed(Dyad("RR", f, m)), placed(Dyad("RR", g, n))) for f, m, g, n in zip(*first, *second, strict=True)
        ]

    dyads = burmester(task.scaled) if count == 5 else None
    if dyads is not None:
        dyads = [placed(dyad) for dyad in dyads]
        pairs = list(itertools.combinations(dyads, 2))
    else:
        pairs = pairs_of(*best_pairs(task))
    if count == 5:
        details["dyads"] = [_dyad_data(dyad, task.wanted) for dyad in dyads or ()]
    options = [build(pair, task.wanted) for pair in pairs]
    breaches = Counter(min((_breaches(task, built) for built in both), key=len) for both in options)
    found = sorted(_allowed(task, options), key=lambda built: built.merit[: 5 if count == 5 else 3])
    if not any(not built.defects for built in found) and (task.tolerances or (count > 4 and dyads is None)):
        moved = [
            build(pairs_of(first, second)[0], Poses(middle + size * poses.origins, poses.turns))
            for first, second, poses in fitted(task, progress)
        ]
        found = [built for built in _allowed(task, moved) if not built.defects] + found
    solutions = [_solution(data, task, built) for built in found]
    return Synthesis(solutions, _advice(task, found, dyads, breaches), details)


def _trivial(task: MotionTask) -> str | None:
    """Motions that need no four-bar, or that none can make."""
    (origins, turns), (middle, size) = task.scaled, task.frame
    shifts, swings = origins[1:] - origins[0], turns[1:] - turns[0]
    if len(origins) < 3:
        return None
    if abs(swings).max() > 1e-9:
        pole = -np.vdot(swings, shifts) / np.vdot(swings, swings)
        if abs(shifts + swings * pole).max() > 1e-9:
            return None
        x, y = xy(middle + size * (origins[0] + turns[0] * pole)).round(9) + 0
        return f"The poses are a pure rotation: a single pivot at ({x:.6g}, {y:.6g}) guides the body, with no linkage."
    if abs(cross(shifts[0], shifts)).max() < 1e-9:
        return f"The poses are a pure translation: a single slide at {bearing(shifts[0]):.6g}° guides the body."
    if not task.tolerances and not len(best_pairs(task, 1)[0].fixed):
        return (
            "The poses are a pure translation, which a parallelogram makes only along a circle. "
            "Put them on one, or give tolerances."
        )
    return None


def _breaches(task: MotionTask, built: Built) -> tuple[str, ...]:
    pivots = [dyad.fixed for dyad in built.dyads if dyad.kind != "PR"] or [0j]
    broken = {
        "the link ratio": not built.ratio <= task.max_link_ratio,
        "the transmission angle": built.transmission < task.min_transmission_angle,
        "the full crank": task.full_crank and not built.crank,
        "the pivot region": task.outside(pivots[0], pivots[-1]) > 1e-4 * task.frame[1],
    }
    return tuple(name for name, is_broken in broken.items() if is_broken)


def _allowed(task: MotionTask, options: list[list[Built]]) -> list[Built]:
    """Of each linkage, the better driver that keeps the limits."""
    kept = ([built for built in both if not _breaches(task, built)] for both in options)
    return [min(both, key=lambda built: built.merit) for both in kept if both]


def _advice(task: MotionTask, found: list[Built], dyads: list[Dyad] | None, breaches: Counter[tuple[str, ...]]) -> str:
    limits = listing(sorted({name for names in breaches for name in names}))
    remedy = (
        "Widen the tolerances."
        if task.tolerances
        else "Move a pose, or give the poses tolerances so that they can be repaired."
    )
    left_out = sum(count for names, count in breaches.items() if names)
    if found:
        note = f"Left out because of {limits}: {left_out}." if left_out and dyads else ""
        return note if not found[0].defects else f"Every linkage has a defect. {remedy} {note}".strip()
    if limits:
        return (
            f"No linkage keeps the limits: {limits} rule{'s' * (' and ' not in limits)} them out. Relax that. {remedy}"
        )
    cause = (
        f"These five poses have {'only one' if dyads else 'no'} real dyad."
        if dyads is not None
        else "No linkage was found."
    )
    return f"{cause} {remedy}"


def _dyad_data(dyad: Dyad, poses: Poses) -> dict[str, Any]:
    radius = float(abs(poses.carry(dyad.moving)[0] - dyad.fixed))
    data = {"type": dyad.kind, "fixed": xy(dyad.fixed).tolist(), "moving": xy(dyad.moving).tolist()}
    return data | ({"radius": radius} if dyad.kind == "RR" else {"radius": None, "angle": bearing(dyad.along)})


def _solution(data: dict[str, Any], task: MotionTask, built: Built) -> Solution:
    poses, wanted = built.poses, task.wanted
    design = drawn(built.dyads, poses, task.units, built.swing)
    shifts, swings = abs(poses.origins - wanted.origins), np.angle(poses.turns / wanted.turns, deg=True)
    held = design.links["coupler"]
    aim = bearing(design.at[held[1]] - design.at[held[0]]) if len(held) > 1 else 0.0
    design = replace(design, task=data | {"placement": {"angle": bearing(poses.turns[0]) - aim}})
    details = {
        "architecture": _ARCHITECTURES["".join(sorted(dyad.kind for dyad in built.dyads))],
        "dh": built.lengths,
        "dyads": [_dyad_data(dyad, poses) for dyad in built.dyads],
        "poses": np.column_stack([xy(poses.origins), np.array(task.poses)[:, 2] + swings]).tolist(),
        "moved": np.column_stack([shifts, swings]).tolist(),
        "pose_circuits": built.circuits,
        "verdict": sentence(built.defects, built.circuits),
        "full_crank": built.crank,
        "input_swing": built.swing,
        "min_transmission_angle": built.transmission,
    }
    if details["architecture"] == "4R":
        first, second = tangencies(
            *(Hyperboloid(d.fixed, d.moving, r) for d, r in zip(built.dyads, built.lengths[::2], strict=True))
        )
        details["image_space"] = {"T1": first, "T2": second, "circuits": 1 if len(first + second) == 2 else 2}
    error = {
        "max": float(shifts.max()),
        "rms": float(np.sqrt((shifts**2).mean())),
        "unit": task.units,
        "max_angle": float(abs(swings).max()),
    }
    solution = Solution(design, error, built.defects, details)
    return driven(solution) if task.driver else solution
