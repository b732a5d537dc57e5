"""The approximate methods. Each gives search vectors of a `Problem`, the most promising first.

`true_error` is minimax and least squares, on the output's own error. `design_error` is the discrete and the continuous
method, which sum or integrate the squared IO equation (Copeland and Hayes 2023). All start from seeded random
linkages, because each has many local minima.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Floats
from linkstudio.progress import Progress, quiet, share
from linkstudio.synthesis.function.candidates import (
    FEASIBLE,
    Effort,
    different,
    in_both_modes,
    is_feasible,
    ranked,
    starts,
)
from linkstudio.synthesis.function.equations import DesignErrors, Stations, integral_stations, is_polynomial
from linkstudio.synthesis.function.problem import Problem
from linkstudio.synthesis.function.slopes import errors_then_penalties, errors_then_slacks
from linkstudio.synthesis.function.task import Target
from linkstudio.synthesis.minimax import lower
from linkstudio.synthesis.search import Norm, descend, descend_slopes, polish


class _Descent(NamedTuple):
    """A stage of the global search, after which so many linkages survive, with signatures so far `apart`."""

    samples: int
    limit_weight: float
    rounds: int
    apart: float
    survivors: int


class _Polish(NamedTuple):
    """The first few linkages are `leaders`. The others are alternatives, which need not be perfect."""

    samples: int
    leaders: int
    rounds: int
    rounds_of_others: int
    feasible: float  # a slack that counts as kept; before the last stage, one that the next will mend


# The global search: many linkages are measured coarsely, and ever fewer ever more finely.
_RANDOM_LINKAGES = 12000
_GLANCE_SAMPLES = 7
_AT_ONCE = 1000  # of those are measured together, which keeps the arrays in the processor's cache
_DESCENDED = 700
_DESCENTS = (
    _Descent(samples=13, limit_weight=1, rounds=8, apart=0.08, survivors=240),
    _Descent(samples=13, limit_weight=1, rounds=14, apart=0.08, survivors=90),
    _Descent(samples=21, limit_weight=3, rounds=22, apart=0.12, survivors=35),
    _Descent(samples=21, limit_weight=3, rounds=30, apart=0.12, survivors=12),
)
_FEWEST_SURVIVORS = 3
_POLISHES = (
    _Polish(samples=41, leaders=3, rounds=60, rounds_of_others=15, feasible=-2e-3),
    _Polish(samples=241, leaders=2, rounds=25, rounds_of_others=10, feasible=FEASIBLE),
)
_TRUE_ERROR_RESULTS = 5
_ALTERNATIVE_ROUNDS = 3

_DESIGN_ERROR_LINKAGES = 1500
_CONTINUOUS = Effort(starts=32, rounds=36)  # quick enough to follow the keyboard
_DISCRETE = Effort(starts=64, rounds=120)
_FORMULA_STATIONS = 21  # of the sum, unless the task says
_TABLE_STATIONS = 400  # at most
_RATIO_WEIGHT = 30  # stiff, because the design error falls as links shrink to nothing
_RATIO_MARGIN = 1e-3  # since that penalty still gives a little
_DESIGN_ERROR_RESULTS = 3
_CLOSE = 0.005  # of the output's range
_FAR_BETTER = 0.9  # times another's error
_SEEDING_EFFORT = 0.3  # of the global search, where it only finds starts that are within the limits

_NEAREST = Effort(starts=200, rounds=40)
_NEAREST_POLISHED = 3

_RESULTS_APART = 0.05  # between the signatures of linkages that look different


def _valleys(problem: Problem, progress: Progress, effort: float) -> Floats:
    """Many random linkages, then least squares from the best of them, with the limits as penalties."""
    problem.sample(_GLANCE_SAMPLES)
    with np.errstate(all="ignore"):
        rows = starts(problem, int(_RANDOM_LINKAGES * effort))
        first_costs = []
        for batch in np.array_split(rows, math.ceil(len(rows) / _AT_ONCE)):
            first_costs.append(_centred_costs(problem, batch))
            progress(0)
    rows = rows[np.argsort(np.concatenate(first_costs))[: int(_DESCENDED * effort)]]
    for i, stage in enumerate(_DESCENTS):
        problem.sample(stage.samples)
        penalised = partial(errors_then_penalties, problem, stage.limit_weight)
        part = share(progress, i / len(_DESCENTS), (i + 1) / len(_DESCENTS))
        rows, costs = descend_slopes(penalised, rows, stage.rounds, part, quorum=1)
        most = max(_FEWEST_SURVIVORS, int(stage.survivors * effort))
        rows = different(problem, rows[np.argsort(costs)], stage.apart, most)
    return rows


def _centred_costs(problem: Problem, rows: Floats) -> Floats:
    """The rows are centred in place."""
    problem.centre(rows)
    errors, slacks = problem.errors_and_slacks(rows)
    return np.asarray((errors**2).sum(1) + (np.minimum(slacks, 0) ** 2).sum(1))


def true_error(problem: Problem, progress: Progress, effort: float = 1.0) -> Floats:
    """A seeded global search, then the exact optimum. `effort` scales the number of linkages at every stage."""
    rows = valleys = _valleys(problem, share(progress, 0, 0.5), effort)
    most = max(2, int(_TRUE_ERROR_RESULTS * effort))
    for stage, done in zip(_POLISHES, (0.5, 0.75), strict=True):
        problem.sample(stage.samples)
        leaders = max(1, stage.leaders * effort)
        rounds = [stage.rounds if i < leaders else stage.rounds_of_others for i in range(len(rows))]
        rows = _polished(problem, rows, rounds, share(progress, done, done + 0.25))
        rows = ranked(problem, rows, _RESULTS_APART, most, stage.feasible)
    if len(rows) < most and not problem.task.by_rms:
        filled = different(problem, np.vstack([rows, _alternatives(problem, valleys)]), _RESULTS_APART, most)
        rows = ranked(problem, filled, _RESULTS_APART, most)
    return rows


def _alternatives(problem: Problem, rows: Floats) -> Floats:
    """Where minima are few, other places in their valleys give linkages that look different and do nearly as well."""
    rounds = [_ALTERNATIVE_ROUNDS] * len(rows)
    rows = lower(partial(errors_then_slacks, problem), problem.error_count, rows, rounds, quiet, stays=True)
    return ranked(problem, rows, _RESULTS_APART, len(rows))


def _polished(problem: Problem, rows: Floats, rounds: list[int], progress: Progress) -> Floats:
    """Each row within its own most `rounds`. One that the quick method leaves outside a limit gets the thorough one."""
    norm: Norm = "squares" if problem.task.by_rms else "max"
    rows = rows.copy()
    if norm == "max":
        rows = lower(partial(errors_then_slacks, problem), problem.error_count, rows, rounds, share(progress, 0, 0.5))
    second_half = share(progress, 0.5, 1)
    for i, row in enumerate(rows):
        if norm == "squares" or not is_feasible(problem, row):
            part = share(second_half, i / len(rows), (i + 1) / len(rows))
            rows[i] = polish(problem.errors_and_slacks, row, norm, rounds[i], part)
    return rows


def nearest(problem: Problem, rows: Floats, progress: Progress) -> Floats:
    """The vector that misses the limits by least. It must still assemble, and keeps the link ratio if it can."""

    def breaches_and_hard_slacks(rows: Floats) -> tuple[Floats, Floats]:
        _, slacks = problem.measure(rows)
        hard = np.concatenate(slacks.essentials, -1)
        return np.minimum(slacks.joined(), 0), hard

    problem.sample(41)
    rows = np.vstack([rows, starts(problem, _NEAREST.starts)])
    rows, costs = descend(lambda rows: breaches_and_hard_slacks(rows)[0], rows, _NEAREST.rounds, progress)
    best = rows[np.argsort(costs)[:_NEAREST_POLISHED]]
    polished = np.array([polish(breaches_and_hard_slacks, row, "max", progress=progress) for row in best])
    row = ranked(problem, polished, apart=0, most=1)[0]
    if not is_feasible(problem, row):
        return row
    problem.sample(_POLISHES[-1].samples)
    norm: Norm = "max" if problem.task.method == "minimax" else "squares"
    better = polish(problem.errors_and_slacks, row, norm, progress=progress)
    return ranked(problem, np.array([row, better]), apart=0, most=1)[0]


def _stations(problem: Problem, target: Target) -> Stations:
    """Gauss-Legendre nodes for the integral; the task's points, or even ones, for the sum."""
    if problem.task.method == "continuous":
        return integral_stations(target)
    count = problem.task.points or (_FORMULA_STATIONS if target.table is None else _TABLE_STATIONS)
    return Stations(target.values(target.function.at or target.samples(count)))


def _promising_starts(problem: Problem, count: int) -> Floats:
    """Random linkages that are near the function, nearly assemble and keep the link ratio."""
    rows = starts(problem, _DESIGN_ERROR_LINKAGES)
    problem.sample(9)
    with np.errstate(all="ignore"):
        problem.centre(rows)
        errors, slacks = problem.measure(rows)
        gaps = np.minimum(slacks.assembly, 0)
        costs = (errors**2).sum(1) + (gaps**2).sum(1) + (slacks.ratio.min(1) < 0)
    return rows[np.argsort(costs)[:count]]


def design_error(problem: Problem, progress: Progress) -> Floats:
    """The local minima of the squared IO equation, summed or integrated, within the limits. They are ranked by their
    true error, because the lowest is often a linkage that shrinks to nothing."""
    task = problem.task
    stations = [_stations(problem, target) for target in problem.targets]
    design_errors = DesignErrors(problem, stations, is_polynomial(problem))

    def residuals(rows: Floats) -> Floats:
        errors = design_errors(rows)
        slacks = problem.sizing.ratio_slacks(problem.parameters(rows))
        return np.concatenate([errors, _RATIO_WEIGHT * np.minimum(slacks - _RATIO_MARGIN, 0)], -1)

    def errors_and_slacks(rows: Floats) -> tuple[Floats, Floats]:
        _, slacks = problem.errors_and_slacks(rows)
        return design_errors(rows), slacks

    def best_of(rows: Floats) -> Floats:
        return ranked(problem, rows, _RESULTS_APART, _DESIGN_ERROR_RESULTS)

    def within_limits(rows: Floats, done: float) -> Floats:
        problem.sample(121)
        waiting = share(progress, done, done)
        return np.array([polish(errors_and_slacks, row, "squares", progress=waiting) for row in rows])

    effort = _CONTINUOUS if task.method == "continuous" else _DISCRETE
    rows = _promising_starts(problem, effort.starts)
    minima, _ = descend(residuals, rows, effort.rounds, share(progress, 0, 0.5), effort.quorum)
    minima = in_both_modes(problem, minima)
    problem.sample(121)
    rows = best_of(minima)
    if is_feasible(problem, rows[0]) and not _limits_bind(problem, minima, rows[0]):
        return rows
    rows = best_of(within_limits(rows, 0.5))
    if is_feasible(problem, rows[0]) and _is_close(problem, rows[0]):
        return rows
    seeds = _valleys(problem, share(progress, 0.5, 1), _SEEDING_EFFORT)
    return best_of(within_limits(np.vstack([rows[:1], seeds]), 1))


def _is_close(problem: Problem, row: Floats) -> bool:
    """Whether the linkage follows the functions so well that no other valley is worth a search."""
    errors, _ = problem.measure(row)
    first = problem.targets[0]
    return bool(abs(errors).max() < _CLOSE * np.ptp(problem.wanted[0].outputs) / problem.unit(first.output_joint))


def _limits_bind(problem: Problem, minima: Floats, best: Floats) -> bool:
    """Whether a minimum is far better than the `best` feasible one, but breaks a limit that the user set."""
    with np.errstate(all="ignore"):
        errors, slacks = problem.measure(minima)
    breaks_a_wish = np.concatenate(slacks.wishes, -1).min(1, initial=0) < 0
    best_errors, _ = problem.measure(best)
    return bool((breaks_a_wish & (abs(errors).max(1) < _FAR_BETTER * abs(best_errors).max())).any())
