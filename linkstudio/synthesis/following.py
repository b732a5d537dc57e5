"""A path's result follows a point that is being dragged, quickly enough for every frame."""

from collections.abc import Mapping
from typing import Any

from linkstudio.model.spherical import planar
from linkstudio.synthesis.checked_results import checked
from linkstudio.synthesis.comparing import is_larger
from linkstudio.synthesis.larger import path_following, path_solve
from linkstudio.synthesis.larger.side_by_side import named, with_size
from linkstudio.synthesis.limits import plain
from linkstudio.synthesis.path import following
from linkstudio.synthesis.path.outline import Outline
from linkstudio.synthesis.path.task import read
from linkstudio.synthesis.result import Solution, Synthesis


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


def finished(solution: Solution) -> Solution:
    """A result that has followed, checked and measured as those of a search among larger linkages are."""
    if not is_larger(solution):
        (solution,) = named(Synthesis([solution])).solutions
    outline = Outline(read(solution.design.task or {}))
    return path_solve.measured(outline, path_solve.goals_of(outline)[0], with_size(checked(solution)))
