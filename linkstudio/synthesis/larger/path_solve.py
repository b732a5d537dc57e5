"""From a path task to the best linkages of four, six and eight links, side by side."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from linkstudio.analysis.study import study_of
from linkstudio.progress import Progress
from linkstudio.synthesis.larger.batch import Batch
from linkstudio.synthesis.larger.drawing import described, drawn
from linkstudio.synthesis.larger.layouts import Family
from linkstudio.synthesis.larger.moving import move
from linkstudio.synthesis.larger.path_goal import PathGoal
from linkstudio.synthesis.larger.path_target import Target
from linkstudio.synthesis.larger.penalties import Limits
from linkstudio.synthesis.larger.places import Frame
from linkstudio.synthesis.larger.side_by_side import Compared, SideBySide, short_links_note, with_crank_note
from linkstudio.synthesis.path import solve as four_bars
from linkstudio.synthesis.path.outline import Outline
from linkstudio.synthesis.path.results import errors, overall_error, reported_score
from linkstudio.synthesis.path.task import read
from linkstudio.synthesis.result import Solution, Synthesis
from linkstudio.synthesis.stray import feet_on_line, stray
from linkstudio.synthesis.verdict import verdict

_MEASURED_POSES = 5760  # so that the chords between them miss the curve by less than the check can tell


def solve(data: dict[str, Any], progress: Progress) -> Synthesis:
    outline = Outline(read(data))
    task = outline.task
    goals = goals_of(outline)
    solution, score = partial(solution_of, data, outline), partial(_score, outline, goals[0])
    results = SideBySide[PathGoal](task, solution, score, {"points"}, progress, partial(measured, outline, goals[0]))
    too_short = short_links_note(task, task.places, "a path")
    compared = results.run(partial(four_bars.solve, data), goals, too_short)
    return Synthesis(compared.solutions, with_crank_note(_remark(outline, compared, too_short), goals[0].limits))


def goals_of(outline: Outline) -> list[PathGoal]:
    """With pins only, with a slider, or both."""
    task = outline.task
    target, limits = Target(outline), Limits.of(task, Frame(outline.middle, outline.size))
    return [PathGoal.of(target, Family(has_slider=each), limits) for each in four_bars.slider_choices(task)]


def solution_of(data: dict[str, Any], outline: Outline, goal: PathGoal, linkage: Batch) -> Solution:
    task = outline.task
    with np.errstate(all="ignore"):
        linkage = goal.at_start(linkage)
        (used,) = goal.used_curves(linkage)
        if outline.line_timing is None:
            misses = feet_on_line(outline.line, goal.used_curves(linkage, _MEASURED_POSES)[0]).distances
        else:
            misses = abs(move(linkage, outline.line_timing / linkage.sweeps[0]).traced[0] - outline.line)
    error = errors(outline, misses, stray(used, outline.line, task.closed))
    if goal.target.is_outline:
        error["outline"] = outline.size * goal.both_ways(used)
    design = replace(drawn(linkage, Frame(outline.middle, outline.size), goal.family), units=task.units, task=data)
    return Solution(design, error, ("order",) if goal.disorder(used) else (), described(linkage, goal.limits))


def measured(outline: Outline, goal: PathGoal, solution: Solution) -> Solution:
    """With the `overall` error, by which results of all sizes are ranked. An outline counts as a whole."""
    error = dict(solution.error)
    if goal.target.is_outline and "outline" not in error:
        found = verdict(study_of(solution.design))
        if found and found.curve is not None:
            error["outline"] = outline.size * goal.both_ways((found.curve - outline.middle) / outline.size)
    error["overall"] = error.get("outline", overall_error(outline, error))
    return replace(solution, error=error)


def _score(outline: Outline, goal: PathGoal, solution: Solution) -> float:
    if not reported_score(outline, solution.error):
        return 0.0
    return float(max(solution.error["overall"] / outline.size - goal.exact, 0))


def _remark(outline: Outline, compared: Compared, too_short: str) -> str:
    if too_short and not compared.solutions:
        return f"{too_short} {four_bars.NONE_FOUND}"
    if too_short and compared.solutions[0].error["max"] > four_bars.FAR * outline.size:
        return f"{too_short} {four_bars.FAR_FROM_PATH}"
    if too_short and not compared.has_larger:
        return f"{too_short} No larger linkage was found that keeps the limits."
    advice = four_bars.advice(compared.broken)
    if not compared.solutions:
        return four_bars.NONE_FOUND + advice if advice else compared.four_bars.message
    if not compared.has_larger:
        return f"No larger linkage was found that keeps the limits.{advice} {compared.four_bars.message}".strip()
    if compared.solutions[0].error["max"] > four_bars.FAR * outline.size:
        return four_bars.FAR_FROM_PATH
    return "" if compared.four_bars.solutions else "No four-bar was found that keeps the limits."
