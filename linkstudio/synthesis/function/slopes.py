"""A problem's errors and slacks with their slopes, as the optimisers take them: (rows, m) and (rows, unknowns, m).

Nearly all the work is in the errors. Those of a 4R's output link have exact slopes, and all else is differenced.
"""

import numpy as np

from linkstudio.model.geometry import Floats
from linkstudio.synthesis.function.closing import ROCKER_PAIR, Rocker, wrapped
from linkstudio.synthesis.function.problem import Problem
from linkstudio.synthesis.search import finite, with_slopes

_MODE = 1  # the last entry of a vector has no slope


def errors_then_slacks(problem: Problem, rows: Floats) -> tuple[Floats, Floats]:
    if not _has_exact_slopes(problem):
        return with_slopes(lambda rows: np.concatenate(problem.errors_and_slacks(rows), -1), rows, idle=_MODE)
    slacks = with_slopes(lambda rows: problem.slacks(rows, {}).joined(), rows, idle=_MODE)
    return _joined(_rocker_errors(problem, rows), slacks)


def errors_then_penalties(problem: Problem, weight: float, rows: Floats) -> tuple[Floats, Floats]:
    """A penalty is a negative slack, times the weight."""
    values, slopes = errors_then_slacks(problem, rows)
    count = problem.error_count
    weights = weight * (values[:, count:] < 0)
    values[:, count:] *= weights
    slopes[..., count:] *= weights[:, None]
    return values, slopes


def _joined(errors: tuple[Floats, Floats], slacks: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    values, slopes = (np.concatenate(parts, -1) for parts in zip(errors, slacks, strict=True))
    return values, slopes


def _has_exact_slopes(problem: Problem) -> bool:
    first, *others = problem.targets
    return problem.kind.kind == "4R" and first.pair == ROCKER_PAIR and not others and first.function.max_error is None


def _rocker_errors(problem: Problem, rows: Floats) -> tuple[Floats, Floats]:
    (target,) = problem.targets
    wanted = problem.with_offsets(rows, target.pair, problem.wanted[0])
    rocker = Rocker(problem.chain(rows), wanted.inputs, np.sign(problem.parts(rows).mode))
    errors = wrapped(rocker.angle - wanted.outputs)
    slopes = np.zeros((*rows.shape, errors.shape[1]))
    slopes[:, 0], slopes[:, 1], slopes[:, 2], by_input = rocker.slopes()
    for place, joint in enumerate(problem.offset_joints, problem.parameter_count):
        slopes[:, place] = by_input if joint == target.input_joint else -1
    weight = problem.weight(target)
    return finite(weight * errors), finite(weight * slopes)
