"""A search's result, after the check. Where the two differ on a figure, the check's is reported."""

from dataclasses import replace
from typing import Any

import numpy as np

from linkstudio.analysis.study import study_of
from linkstudio.errors import LinkStudioError
from linkstudio.model.design import Design
from linkstudio.model.geometry import Floats, xy
from linkstudio.synthesis.carried import is_tuning
from linkstudio.synthesis.check.outcome import SAME_ANGLE, SAME_PLACE, Passage
from linkstudio.synthesis.check.output import Generator
from linkstudio.synthesis.check.subject import Subject
from linkstudio.synthesis.function.task import read as read_function
from linkstudio.synthesis.limits import FOUR_BAR
from linkstudio.synthesis.result import Solution
from linkstudio.synthesis.verdict import Verdict, verdict

_POSE_KEYS = ("poses", "tolerances", "timing")


def checked(solution: Solution) -> Solution:
    """With what it leaves unmet of the task that it carries. It must be drawn at the start of that task."""
    solution = _with_start(solution)
    found = verdict(study_of(solution.design))
    return solution if found is None else with_verdict(solution, found)


def with_verdict(solution: Solution, found: Verdict) -> Solution:
    """For a search that has run the check itself."""
    unmet = dict(found.unmet)
    if found.kind == "path" and "order" in solution.defects:  # which only the search can tell from a poor fit
        unmet["points"] = "The points are not passed in their order."
    corrected = _errors(solution, found)
    error = solution.error | corrected
    details = solution.details | _details(solution, found)
    if corrected and found.passage and details.get("links", FOUR_BAR) > FOUR_BAR and "inputs" in details:
        details |= _passage_details(solution, found.passage)
    return Solution(solution.design, error, solution.defects or found.defects, details, unmet)


def _with_start(solution: Solution) -> Solution:
    """A function's start is noted, so that it is still known once the design is drawn in another pose."""
    design = solution.design
    data = design.task or {}
    if data.get("task") != "function" or {"architecture", "start"} & (data.get("placement") or {}).keys():
        return solution
    try:
        task = read_function(data)
        placement = Generator(task, Subject(study_of(design).steady, task)).placement
    except LinkStudioError:  # which the verdict reports
        return solution
    return replace(solution, design=replace(design, task={**data, "placement": placement}))


def _is_beyond_four_bars(solution: Solution) -> bool:
    """Whether it is a larger linkage or a tuned sketch. Their searches measure on few poses."""
    task = solution.design.task or {}
    return is_tuning(task) or bool(solution.details.get("links", FOUR_BAR) > FOUR_BAR)


def beyond_rounding(solution: Solution, miss: float, unit: str) -> float:
    """A miss in degrees or the design's units, or 0 if the check would count it as none."""
    design = solution.design
    rounding = SAME_PLACE * design.size if unit != "°" and isinstance(design, Design) else SAME_ANGLE
    return miss if abs(miss) > rounding else 0.0


def _errors(solution: Solution, found: Verdict) -> dict[str, Any]:
    task = solution.design.task or {}
    if found.cam:
        return _sizes(abs(found.cam.error))
    if found.fits and "architecture" not in (task.get("placement") or {}):
        return found.fits[0].figures() if found.fits[0].assembles else {}
    if found.stray is not None:
        (distances,) = found.misses
        is_thinned = len(distances) < len(task["points"])  # the search has measured them all
        if is_thinned or _agrees(solution, distances):
            return {"stray": found.stray}
        return _sizes(distances) | {"sum_of_squares": float(distances @ distances), "stray": found.stray}
    has_defects = solution.defects or found.defects
    may_differ = task.get("timing") or "poses" in found.unmet or _is_beyond_four_bars(solution)
    if found.kind == "motion" and found.misses and not has_defects and may_differ:
        distances, degrees = found.misses
        if not _agrees(solution, distances) or abs(degrees.max() - solution.error["max_angle"]) > SAME_ANGLE:
            return _sizes(distances) | {"max_angle": float(degrees.max())}
    return {}


def _passage_details(solution: Solution, passage: Passage) -> dict[str, Any]:
    """The crank angles at which the check has measured the error, and the body there."""
    wanted = np.array((solution.design.task or {})["poses"], float)
    whole_turns = np.round((solution.details["inputs"] - passage.inputs) / 360)
    origins = xy(passage.origins)
    distances = np.linalg.norm(origins - wanted[:, :2], axis=1)
    return {
        "inputs": (passage.inputs + 360 * whole_turns).tolist(),
        "poses": np.column_stack([origins, wanted[:, 2] + passage.turned]).tolist(),
        "moved": np.column_stack([distances, passage.turned]).tolist(),
    }


def _sizes(distances: Floats) -> dict[str, float]:
    return {"max": float(distances.max()), "rms": float(np.sqrt(np.mean(distances**2)))}


def _agrees(solution: Solution, distances: Floats) -> bool:
    differences = [size - solution.error[key] for key, size in _sizes(distances).items()]
    return not any(beyond_rounding(solution, each, solution.error["unit"]) for each in differences)


def _details(solution: Solution, found: Verdict) -> dict[str, Any]:
    details: dict[str, Any] = {}
    may_differ = found.kind == "path" or "min_transmission_angle" in found.unmet or _is_beyond_four_bars(solution)
    if may_differ and (angle := found.transmission()) is not None:
        details["min_transmission_angle"] = angle
    if found.fits and _is_beyond_four_bars(solution) and all(fit.assembles for fit in found.fits):
        details["errors"] = [fit.figures() for fit in found.fits]
    if found.kind == "motion" and found.unmet and not solution.defects:
        if found.defects:
            details["verdict"] = found.unmet["poses"]
        elif any(key in found.unmet for key in _POSE_KEYS):
            details["verdict"] = "One steady turn of the driver only comes near the poses."
        else:
            details["verdict"] = "The poses are passed in order, but not all of the task is met."
    return details
