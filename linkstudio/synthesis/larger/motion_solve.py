"""From a motion task to the best linkages of four and six links, side by side."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from linkstudio.model.geometry import bearing, xy
from linkstudio.progress import Progress
from linkstudio.synthesis.checked_results import beyond_rounding
from linkstudio.synthesis.larger.batch import Batch
from linkstudio.synthesis.larger.descent import descend
from linkstudio.synthesis.larger.drawing import described, drawn
from linkstudio.synthesis.larger.motion_goal import MotionGoal
from linkstudio.synthesis.larger.places import Frame
from linkstudio.synthesis.larger.side_by_side import (
    Compared,
    SideBySide,
    is_sound,
    named,
    short_links_note,
    with_crank_note,
)
from linkstudio.synthesis.limits import FOUR_BAR
from linkstudio.synthesis.motion import solve as four_bars
from linkstudio.synthesis.motion.advice import remedy, single_joint
from linkstudio.synthesis.motion.defects import sentence
from linkstudio.synthesis.motion.problem import Problem
from linkstudio.synthesis.motion.task import MotionTask, read
from linkstudio.synthesis.path.solve import advice
from linkstudio.synthesis.result import Solution, Synthesis

_SEARCHED_POSES = 12  # each is an unknown, so the others only join in to polish a result
_POSE_KEYS = {"poses", "tolerances"}


def solve(data: dict[str, Any], progress: Progress) -> Synthesis:
    task = read(data)
    if task.architecture in ("RRPR", "PRRP"):
        found = named(four_bars.solve(data, progress))
        reason = f"a six-bar has only pins (4R) or one slider on the ground (RRRP), and is no {task.architecture}"
        return replace(found, message=f"Only four-bars were sought: {reason}. {found.message}".strip())

    with np.errstate(all="ignore"):
        problem = Problem.of(task)
        simpler = single_joint(problem) or ""
    frame = Frame(problem.middle, problem.size)
    which = np.unique(np.linspace(0, problem.count - 1, _SEARCHED_POSES).round().astype(int))
    sliders = (False, True) if task.architecture == "any" else (task.architecture == "RRRP",)
    goals = [MotionGoal(task, frame, which, has_slider) for has_slider in sliders]

    def solution(goal: MotionGoal, linkage: Batch) -> Solution:
        if len(which) < problem.count:
            goal, linkage = _on_every_pose(task, goal, linkage, results.still_here)
        return _solution(data, task, goal, linkage)

    results = SideBySide(task, solution, partial(_score, task, frame), _POSE_KEYS, progress)
    too_short = short_links_note(task, task.wanted.origins, "poses")
    compared = results.run(partial(four_bars.solve, data), goals, too_short)
    message = with_crank_note(_message(task, compared), goals[0].limits)
    if too_short and not any(map(is_sound, compared.solutions)):
        message = f"{too_short} No linkage was found that meets the task."
    if simpler not in message:
        message = f"{simpler} {message}"
    return Synthesis(compared.solutions, message, compared.four_bars.details)


def _message(task: MotionTask, compared: Compared) -> str:
    of_four_bars = compared.four_bars.message
    if any(is_sound(each) and each.details["links"] == FOUR_BAR for each in compared.solutions):
        return of_four_bars if compared.has_larger else f"{of_four_bars} No six-bar was found beside these.".strip()
    if not compared.has_larger:
        none = f"No six-bar was found that keeps the limits.{advice(compared.broken)}"
        return f"{none} With four links: {of_four_bars}" if of_four_bars else none
    if is_sound(compared.solutions[0]):
        return "No four-bar was found that meets the task."
    return f"No linkage was found that meets the poses; these come nearest. {remedy(task)}"


def _score(task: MotionTask, frame: Frame, solution: Solution) -> float:
    """The worst shift in sizes and the worst turn in radians, together. Misses within the tolerances count as none."""
    if task.tolerances and is_sound(solution):
        return 0.0
    shift = beyond_rounding(solution, solution.error["max"], task.units)
    degrees = beyond_rounding(solution, solution.error["max_angle"], "°")
    return float(np.hypot(shift / frame.size, np.radians(degrees)))


def _solution(data: dict[str, Any], task: MotionTask, goal: MotionGoal, linkage: Batch) -> Solution:
    with np.errstate(all="ignore"):
        shifts, angles = goal.misses(linkage)
    shifts, turned = shifts[0] * goal.frame.size, np.degrees(angles[0])

    design = drawn(linkage, goal.frame, goal.family)
    first, second, *_ = next(held for held in design.links.values() if "C" in held)
    against_link = np.degrees(linkage.extras[0, 0]) - bearing(design.at[second] - design.at[first])
    design = replace(design, units=task.units, task=data | {"placement": {"angle": float(against_link)}})

    wanted_angles = np.array([angle for _, _, angle in task.poses])
    circuits = [0] * len(task.poses)
    details = described(linkage, goal.limits) | {
        "poses": np.column_stack([xy(task.wanted.origins + shifts), wanted_angles + turned]).tolist(),
        "moved": np.column_stack([abs(shifts), turned]).tolist(),
        "inputs": np.degrees(goal.shares(linkage)[0] * linkage.sweeps[0]).tolist(),
        "pose_circuits": circuits,
        "verdict": sentence((), circuits),
    }
    error = {
        "max": float(abs(shifts).max()),
        "rms": float(np.sqrt(np.mean(abs(shifts) ** 2))),
        "unit": task.units,
        "max_angle": float(abs(turned).max()),
    }
    return Solution(design, error, details=details)


def _on_every_pose(
    task: MotionTask, searched: MotionGoal, linkage: Batch, progress: Progress
) -> tuple[MotionGoal, Batch]:
    goal = MotionGoal(task, searched.frame, np.arange(len(task.poses)), linkage.has_slider)
    linkage = goal.adopted(linkage, searched)
    with np.errstate(all="ignore"):
        for stage in goal.stages[-2:]:
            linkage, _ = descend(goal, linkage, stage, progress)
    return goal, goal.limits.snapped(linkage)
