"""From a function task to the best linkages of four, six and eight links, side by side."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from linkstudio.analysis.study import PlanarStudy
from linkstudio.model.design import Design
from linkstudio.model.edits import renamed
from linkstudio.model.ownership import OUTPUT
from linkstudio.progress import Progress, quiet, share
from linkstudio.synthesis.function import solve as four_bars
from linkstudio.synthesis.function.architectures import ARCHITECTURES, Architecture
from linkstudio.synthesis.function.sizing import SIZE_MARGIN, USUAL_LENGTH
from linkstudio.synthesis.function.task import FunctionTask, Target, read
from linkstudio.synthesis.larger.batch import Batch
from linkstudio.synthesis.larger.drawing import described, drawn
from linkstudio.synthesis.larger.function_goal import FunctionGoal, datum
from linkstudio.synthesis.larger.function_wanted import Wanted
from linkstudio.synthesis.larger.lengths import closest_pins, longest_arm
from linkstudio.synthesis.larger.moving import redrawn
from linkstudio.synthesis.larger.side_by_side import Compared, SideBySide, is_sound, named, with_crank_note
from linkstudio.synthesis.limits import FOUR_BAR
from linkstudio.synthesis.path.solve import advice
from linkstudio.synthesis.result import Solution, Synthesis

_OUTPUTS = ("4R", "RRRP")  # the four-bars whose input and output a larger linkage can have
_SAMPLES = 201
_GLANCE = 0.1  # of a full search for four-bars


def solve(data: dict[str, Any], progress: Progress) -> Synthesis:
    task = read(data)
    if reason := _why_only_four_bars(task):
        found = named(_with_outputs(four_bars.solve(data, progress)))
        return replace(found, message=f"Only four-bars were sought: {reason}. {found.message}".strip())
    goals = [FunctionGoal(task, Wanted(task, each)) for each in _architectures(task)]
    solution, score = partial(_solution, data, task), partial(_score, task)
    results = SideBySide(task, solution, score, {"max_error"}, progress, partial(_measured, task))
    compared = results.run(partial(_four_bars, data), goals)
    return Synthesis(compared.solutions, with_crank_note(_message(task, compared), goals[0].limits))


def _four_bars(data: dict[str, Any], progress: Progress) -> Synthesis:
    """The best, for comparison, even if they miss the cap or the requirements. A glance gives something to show."""
    (function,) = data["functions"]
    uncapped = data | {"functions": [{key: value for key, value in function.items() if key != "max_error"}]}

    def with_task(found: Synthesis) -> Synthesis:
        solutions = []
        for each in found.solutions:
            carried = data | {"placement": (each.design.task or {})["placement"]}
            solutions.append(replace(each, design=replace(each.design, task=carried)))
        return _with_outputs(replace(found, solutions=solutions))

    def solved(task: dict[str, Any], effort: float) -> Synthesis:
        return with_task(four_bars.solve(task, share(progress, 0, effort), effort))

    unrequired = uncapped | {"requirements": []}
    if progress is not quiet:
        progress(_GLANCE, solved(unrequired, _GLANCE))
    found = solved(uncapped, 1.0)
    if not found.solutions and data.get("requirements"):
        return replace(solved(unrequired, _GLANCE), message=found.message)
    return found


def _with_outputs(found: Synthesis) -> Synthesis:
    """Four-bars, with the name for their output link that larger linkages have."""

    def with_output(solution: Solution) -> Solution:
        design = solution.design
        if not isinstance(design, Design) or solution.details["architecture"] not in _OUTPUTS:
            return solution
        *_, last = design.links
        return replace(solution, design=renamed(design, "link", {last: OUTPUT}))

    return replace(found, solutions=[with_output(each) for each in found.solutions])


def _architectures(task: FunctionTask) -> list[Architecture]:
    """Those that the task allows, and in which all its pairs lead from the input to the output."""
    pairs = {each.pair for each in task.functions} | {each.pair for each in task.requirements}
    return [each for each in task.architectures if each.name in _OUTPUTS and pairs <= {None, each.pairs[0]}]


def _why_only_four_bars(task: FunctionTask) -> str:
    if task.method not in ("minimax", "least-squares"):
        return (
            f"the method {task.method} rests on a four-bar's IO equation. For more links use minimax or least-squares, "
            'with "requirements" for points that must be met'
        )
    if len(task.functions) > 1 or task.trade_off:
        return "a larger linkage is fitted to one function at a time"
    if not any(each.name in _OUTPUTS for each in task.architectures):
        name = task.architectures[0].name
        return f"a larger linkage has a crank that drives a link (4R) or a slider (RRRP) in the plane, and is no {name}"
    if not _architectures(task):
        return "of the pairs, a larger linkage has only that from its input to its output, v1-v4 or v1-d4"
    return ""


def _message(task: FunctionTask, compared: Compared) -> str:
    remarks = four_bars.remarks(task)
    if not compared.has_larger:
        wishes = "requirements and limits" if task.requirements else "limits"
        none = f"No larger linkage was found that keeps the {wishes}.{advice(compared.broken)}"
        return f"{none} {compared.four_bars.message}".strip()
    sound = [each.details["links"] for each in compared.solutions if is_sound(each)]
    if not sound:
        more = ", allow 8 links" if task.links < 8 else ""
        remarks.insert(0, f"No linkage was found that keeps the max_error. Search on{more}, or relax a limit.")
    elif FOUR_BAR not in sound:
        remarks.insert(0, "No four-bar was found that meets the task.")
    return " ".join(remarks)


def _measured(task: FunctionTask, solution: Solution) -> Solution:
    return replace(solution, error=solution.error | {"overall": solution.error["rms"]}) if task.by_rms else solution


def _score(task: FunctionTask, solution: Solution) -> float:
    """In parts of the output's travel, so that angles and lengths compare."""
    target = Target(task.functions[0], ARCHITECTURES[solution.details["architecture"]])
    height = np.ptp(target.values(target.samples(_SAMPLES)).outputs) * target.to_unit
    return float(max(solution.error["rms" if task.by_rms else "max"] / height - FunctionGoal.exact, 0))


def _solution(data: dict[str, Any], task: FunctionTask, goal: FunctionGoal, linkage: Batch) -> Solution:
    """Drawn at the function's start."""
    wanted = goal.wanted
    with np.errstate(all="ignore"):
        errors = goal.errors(linkage)[0] * (wanted.unit if wanted.slides else math.degrees(1))
        details = described(linkage, goal.limits)
        linkage = redrawn(linkage, np.array([wanted.start]))
    linkage = goal.upright(linkage, np.ones(1))
    linkage = goal.upright(linkage, np.array([_scale(task, goal, linkage)]))

    design = drawn(linkage, goal.frame, goal.family)
    pivots = ["O", design.links["output"][0]]
    on_pivots = dict(zip(pivots, task.fixed_pivots or [(0.0, 0.0)], strict=False))  # unrounded
    error = {
        "max": float(abs(errors).max()),
        "rms": float(np.sqrt(np.mean(errors**2))),
        "unit": task.units if wanted.slides else "°",
    }
    design = replace(design, points={**design.points, **on_pivots}, units=task.units, task=data)
    return Solution(design, error, details=details | {"method": task.method})


def _scale(task: FunctionTask, goal: FunctionGoal, linkage: Batch) -> float:
    """The factor that a stroke or two pivots call for; or of those that keep the limits, the nearest to the usual."""
    if goal.wanted.slides:
        return 1.0
    if len(task.fixed_pivots) == 2:
        return float(1 / abs(datum(linkage)[0]))
    starts, ends = closest_pins(linkage)
    closest = abs(linkage.points[0, ends[0, 0]] - linkage.points[0, starts[0, 0]]) * goal.frame.size
    longest = longest_arm(linkage)[0] * goal.frame.size
    least, greatest = task.link_lengths or (0.0, math.inf)
    scale = min(USUAL_LENGTH[task.units], greatest) / longest
    if task.max_size:
        lap = PlanarStudy(drawn(linkage, goal.frame, goal.family)).mechanism.lap
        swept = np.hstack(list(lap.points.values()))
        swept = swept[np.isfinite(swept)]
        scale = min(scale, task.max_size * (1 - SIZE_MARGIN) / math.hypot(np.ptp(swept.real), np.ptp(swept.imag)))
    return float(max(scale, least / closest))
