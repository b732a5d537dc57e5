"""`synthesise`: any task, by its kind. Each solver is imported when it is first needed, which keeps the start quick."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from linkstudio.progress import Progress, quiet
from linkstudio.synthesis.checked_results import checked
from linkstudio.synthesis.kinds import read_task_data
from linkstudio.synthesis.limits import plain
from linkstudio.synthesis.result import Synthesis


def synthesise(task: Mapping[str, Any], progress: Progress = quiet) -> Synthesis:
    """Solve a task, given as the data of a task file. The same task always gives the same answer.

    Every result is measured against the whole task, and those that leave some of it unmet come last.
    `progress(fraction, partial)` is called now and then; an exception raised there cancels the search.
    """
    validate(task)
    data = {key: value for key, value in plain(task).items() if key != "placement"}
    found = _solve(data, progress)
    solutions = [checked(solution) for solution in found.solutions]
    return replace(found, solutions=sorted(solutions, key=lambda solution: bool(solution.unmet or solution.defects)))


def _solve(data: dict[str, Any], progress: Progress) -> Synthesis:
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


def validate(task: Mapping[str, Any], *kinds: str) -> None:
    """Raise `TaskError` unless the data is a sound task, of one of these kinds if any are given."""
    read_task_data(task, *kinds)
