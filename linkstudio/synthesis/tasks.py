"""`synthesise`: any task, by its kind. Each solver is imported when it is first needed, which keeps the start quick."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from linkstudio.progress import Progress, quiet
from linkstudio.synthesis.checked_results import checked
from linkstudio.synthesis.contradictions import contradictions
from linkstudio.synthesis.kinds import read_task_data
from linkstudio.synthesis.limits import FOUR_BAR, GoalTask, Task, plain
from linkstudio.synthesis.motion.task import MotionTask
from linkstudio.synthesis.result import Synthesis


def synthesise(task: Mapping[str, Any], progress: Progress = quiet) -> Synthesis:
    """Solve a task, given as the data of a task file. The same task always gives the same answer.

    Every result is measured against the whole task, and those that leave some of it unmet come last.
    Limits that contradict each other get no search, but a message that names them.
    `progress(fraction, partial)` is called now and then; an exception raised there cancels the search.
    """
    stated = read_task_data(task)
    if sentences := contradictions(stated):
        return Synthesis([], " ".join([*sentences, "No linkage can do that. Relax one of these."]), _workings(stated))
    data = {key: value for key, value in plain(task).items() if key != "placement"}
    if isinstance(stated, GoalTask) and stated.is_tuned:
        from linkstudio.synthesis.tuner.solve import solve as solve_tuning

        return solve_tuning(data, progress)  # which checks the one machine that it tunes
    found = _solve(data, progress)
    solutions = [checked(solution) for solution in found.solutions]
    return replace(found, solutions=sorted(solutions, key=lambda solution: bool(solution.unmet or solution.defects)))


def _workings(task: Task) -> dict[str, Any]:
    """The details that a task has even without a solution."""
    if isinstance(task, MotionTask):
        from linkstudio.synthesis.motion.solve import burmester_details

        return burmester_details(task)
    return {}


def _solve(data: dict[str, Any], progress: Progress) -> Synthesis:
    if data.get("links", FOUR_BAR) > FOUR_BAR:
        return _solve_larger(data, progress)
    if data["task"] == "function":
        from linkstudio.synthesis.function.solve import solve as solve_function

        return solve_function(data, progress)
    if data["task"] == "motion":
        from linkstudio.synthesis.motion.solve import solve as solve_motion

        return solve_motion(data, progress)
    if data["task"] == "stroke":
        from linkstudio.synthesis.stroke.solve import solve as solve_stroke

        return solve_stroke(data, progress)
    if data["task"] == "cam":
        from linkstudio.synthesis.cam.solve import solve as solve_cam

        return solve_cam(data, progress)
    from linkstudio.synthesis.path.solve import solve as solve_path

    return solve_path(data, progress)


def _solve_larger(data: dict[str, Any], progress: Progress) -> Synthesis:
    from linkstudio.synthesis.larger import function_solve, motion_solve, path_solve

    solvers = {"function": function_solve.solve, "motion": motion_solve.solve, "path": path_solve.solve}
    return solvers[data["task"]](data, progress)


def validate(task: Mapping[str, Any], *kinds: str) -> None:
    """Raise `TaskError` unless the data is a sound task, of one of these kinds if any are given."""
    read_task_data(task, *kinds)
