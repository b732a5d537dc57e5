"""A search's result, after the check. Where the two differ on a figure, the check's is reported."""

from typing import Any

import numpy as np

from linkstudio.analysis.study import study_of
from linkstudio.model.design import Design
from linkstudio.model.geometry import Floats
from linkstudio.synthesis.check.outcome import SAME_ANGLE, SAME_PLACE
from linkstudio.synthesis.result import Solution
from linkstudio.synthesis.verdict import Verdict, verdict

_POSE_KEYS = ("poses", "tolerances", "timing")


def checked(solution: Solution) -> Solution:
    """With what it leaves unmet of the task that it carries."""
    found = verdict(study_of(solution.design))
    if found is None:
        return solution
    unmet = dict(found.unmet)
    if found.kind == "path" and "order" in solution.defects:  # which only the search can tell from a poor fit
        unmet["points"] = "The points are not passed in their order."
    error = solution.error | _errors(solution, found)
    details = solution.details | _details(solution, found)
    return Solution(solution.design, error, solution.defects or found.defects, details, unmet)


def beyond_rounding(solution: Solution, miss: float, unit: str) -> float:
    """A miss in degrees or the design's units, or 0 if the check would count it as none."""
    design = solution.design
    rounding = SAME_PLACE * design.size if unit != "°" and isinstance(design, Design) else SAME_ANGLE
    return miss if abs(miss) > rounding else 0.0


def _errors(solution: Solution, found: Verdict) -> dict[str, float]:
    task = solution.design.task or {}
    if found.cam:
        return _sizes(abs(found.cam.error))
    if found.stray is not None:
        (distances,) = found.misses
        is_thinned = len(distances) < len(task["points"])  # the search has measured them all
        if is_thinned or _agrees(solution, distances):
            return {"stray": found.stray}
        return _sizes(distances) | {"sum_of_squares": float(distances @ distances), "stray": found.stray}
    has_defects = solution.defects or found.defects
    if found.kind == "motion" and found.misses and not has_defects and (task.get("timing") or "poses" in found.unmet):
        distances, degrees = found.misses
        if not _agrees(solution, distances) or abs(degrees.max() - solution.error["max_angle"]) > SAME_ANGLE:
            return _sizes(distances) | {"max_angle": float(degrees.max())}
    return {}


def _sizes(distances: Floats) -> dict[str, float]:
    return {"max": float(distances.max()), "rms": float(np.sqrt(np.mean(distances**2)))}


def _agrees(solution: Solution, distances: Floats) -> bool:
    differences = [size - solution.error[key] for key, size in _sizes(distances).items()]
    return not any(beyond_rounding(solution, each, solution.error["unit"]) for each in differences)


def _details(solution: Solution, found: Verdict) -> dict[str, Any]:
    details: dict[str, Any] = {}
    may_differ = found.kind == "path" or "min_transmission_angle" in found.unmet
    if may_differ and (angle := found.transmission()) is not None:
        details["min_transmission_angle"] = angle
    if found.kind == "motion" and found.unmet and not solution.defects:
        if found.defects:
            details["verdict"] = found.unmet["poses"]
        elif any(key in found.unmet for key in _POSE_KEYS):
            details["verdict"] = "One steady turn of the driver only comes near the poses."
        else:
            details["verdict"] = "The poses are passed in order, but not all of the task is met."
    return details
