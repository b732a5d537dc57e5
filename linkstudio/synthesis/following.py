"""A path's result follows a point that is being dragged, quickly enough for every frame."""

from collections.abc import Mapping
from typing import Any

from linkstudio.model.spherical import planar
from linkstudio.synthesis.checked_results import checked
from linkstudio.synthesis.comparing import is_larger
from linkstudio.synthesis.larger import path_following, path_solve
from linkstudio.synthesis.larger.side_by_side import named, with_size
from linkstudio.synthesis.limits import FOUR_BAR, plain
from linkstudio.synthesis.path import following
from linkstudio.synthesis.path.outline import Outline
from linkstudio.synthesis.path.task import read
from linkstudio.synthesis.result import Solution, Synthesis

_SETTLING_FRAMES = 2  # so few that the window is not held up


def followed(task: Mapping[str, Any], last: Solution) -> Solution | None:
    """The `last` result, a few steps nearer to a task that differs from its own only in where the points are.

    None if those steps end outside the task's limits. The result has not had the check.
    """
    data = plain(task)
    outline = Outline(read(data))
    design = planar(last.design, "A path")
    if is_larger(last):
        return path_following.followed(data, outline, design, last.details["input_swing"])
    return following.followed(data, outline, design)


def finished(task: Mapping[str, Any], last: Solution) -> Solution | None:
    """Once the point is dropped: some more steps, and the check. None if no step keeps the limits."""
    solution = None
    for _ in range(_SETTLING_FRAMES):
        solution = followed(task, solution or last) or solution
    if solution is None:
        return None
    return _compared(checked(solution)) if task.get("links", FOUR_BAR) > FOUR_BAR else checked(solution)


def _compared(solution: Solution) -> Solution:
    """With the figures that a search among larger linkages gives its results."""
    if not is_larger(solution):
        (solution,) = named(Synthesis([solution])).solutions
    outline = Outline(read(solution.design.task or {}))
    return path_solve.measured(outline, path_solve.goals_of(outline)[0], with_size(solution))
