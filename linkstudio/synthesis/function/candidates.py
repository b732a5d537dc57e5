"""What all the methods do with their search vectors: start, penalise, thin out and rank them."""

from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Floats
from linkstudio.synthesis.function.problem import Problem
from linkstudio.synthesis.search import distinct

FEASIBLE = -1e-7  # a slack that the optimiser's own tolerance explains
NO_ERROR = 1e-7  # radians or sizes: linkages with less are all exact, and the transmission angle ranks them
_UNDEFINED_SLACK = -9  # stands for NaN: worse than a real one
_SAME_ERROR = 1e-4  # a smaller share between two errors is only how far each has converged
_SAME_ANGLE_DIGITS = 3  # transmission angles, in degrees, that agree to so many are a tie
_SHORT_LINK = 1e-3  # all shorter links have about the same signature


class Effort(NamedTuple):
    starts: int
    rounds: int
    quorum: float = 1.0  # the share of the starts that is waited for


def starts(problem: Problem, count: int, ratio: float | None = None) -> Floats:
    task = problem.task
    return problem.starts(np.random.default_rng(task.seed), count, ratio or task.max_link_ratio)


def in_both_modes(problem: Problem, rows: Floats) -> Floats:
    """The IO equation does not tell the two assembly modes apart."""
    both = np.vstack([rows, rows])
    problem.parts(both).mode[:, 0] = np.repeat([1, -1], len(rows))
    return both


def _signatures(problem: Problem, rows: Floats) -> Floats:
    """Alike for vectors that describe one linkage with other signs."""
    parameters, offsets, _ = problem.parts(rows)
    sizes = abs(parameters)
    proportions = np.where(problem.is_length, np.log(sizes + _SHORT_LINK), abs(np.sin(sizes)))
    return np.column_stack([proportions, np.cos(2 * offsets) / 2])


def different(problem: Problem, rows: Floats, apart: float, most: int) -> Floats:
    return rows[distinct(_signatures(problem, rows), apart, most)]


def is_feasible(problem: Problem, row: Floats) -> bool:
    with np.errstate(all="ignore"):
        _, slacks = problem.errors_and_slacks(row)
    return bool(slacks.min() > FEASIBLE)


def ranked(problem: Problem, rows: Floats, apart: float, most: int, feasible: float = FEASIBLE) -> Floats:
    """Those within the limits first, by their true error; then the others, by how far they are outside.

    Ties go to the better transmission angle. Of vectors for one linkage, that with a positive second and third
    parameter is kept.
    """
    with np.errstate(all="ignore"):
        errors, slacks = problem.errors_and_slacks(rows)
        angles = problem.transmission_angle(rows).round(_SAME_ANGLE_DIGITS)
    size = np.sqrt((errors**2).mean(1)) if problem.task.by_rms else abs(errors).max(1)
    negatives = (rows[:, 1:3] < 0).sum(1)
    size = np.maximum(size * (1 + _SAME_ERROR * negatives), NO_ERROR)
    least_slack = np.nan_to_num(slacks.min(1), nan=_UNDEFINED_SLACK)
    outside = np.where(least_slack > feasible, 0, -least_slack)
    order = np.lexsort((negatives, -angles, size, outside))  # the last key leads
    return different(problem, rows[order], apart, most)
