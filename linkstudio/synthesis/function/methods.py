"""The five methods. Each gives search vectors of a `Problem`, the most promising first.

`true_error` is minimax and least squares, on the output's own error. `design_error` is the discrete and the continuous
method, which sum or integrate the squared IO equation (Copeland and Hayes 2023). `precision` solves that equation
exactly at some points. All start from seeded random linkages, because each has many local minima or roots.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from linkstudio.errors import TaskError
from linkstudio.model.geometry import Floats, wrap
from linkstudio.progress import Progress, share
from linkstudio.synthesis.function.problem import Problem, Stations
from linkstudio.synthesis.function.task import Target
from linkstudio.synthesis.search import Norm, descend, distinct, polish


class _Descent(NamedTuple):
    """A stage of the global search, after which so many linkages survive, with signatures so far `apart`."""

    samples: int
    limit_weight: float
    rounds: int
    apart: float
    survivors: int


class _Polish(NamedTuple):
    samples: int
    rounds: int


class _Effort(NamedTuple):
    starts: int
    rounds: int


# The global search: many linkages are measured coarsely, and ever fewer ever more finely.
_RANDOM_LINKAGES = 12000
_DESCENDED = 700
_COARSE = _Descent(samples=13, limit_weight=1, rounds=25, apart=0.08, survivors=130)
_FINE = _Descent(samples=21, limit_weight=3, rounds=110, apart=0.12, survivors=10)
_POLISHES = (_Polish(samples=41, rounds=60), _Polish(samples=241, rounds=25))
_TRUE_ERROR_RESULTS = 5

_DESIGN_ERROR_LINKAGES = 1500
_CONTINUOUS = _Effort(starts=32, rounds=36)  # quick enough to follow the keyboard
_DISCRETE = _Effort(starts=64, rounds=120)
_GAUSS_NODES = 24  # of the integral: exact for a polynomial of degree 47
_FORMULA_STATIONS = 21  # of the sum, unless the task says
_TABLE_STATIONS = 400  # at most
_RATIO_WEIGHT = 30  # stiff, because the design error falls as links shrink to nothing
_RATIO_MARGIN = 1e-3  # since that penalty still gives a little
_DESIGN_ERROR_RESULTS = 3

_NEAREST = _Effort(starts=200, rounds=40)
_NEAREST_POLISHED = 3

_FEW_ROOTS = _Effort(starts=40, rounds=30)  # without offsets
_ENDLESS_ROOTS = _Effort(starts=160, rounds=20)  # with more offsets than the points need
_MANY_ROOTS = _Effort(starts=500, rounds=80)  # with every offset needed
_ROOT = 1e-19  # a sum of squared residuals that is rounding
_SAME_ROOT = 1e-4  # between two signatures
_DEGENERATE_RATIO = 1e4  # a root with a higher link ratio is a link of length 0, and is not even reported

_RESULTS_APART = 0.05  # between the signatures of linkages that look different
_FEASIBLE = -1e-7  # a slack that the optimiser's own tolerance explains
_UNDEFINED_SLACK = -9  # stands for NaN: worse than a real one
_SAME_ERROR_DIGITS = 9  # errors that agree to so many are a tie
_SHORT_LINK = 1e-3  # all shorter links have about the same signature


def _signatures(problem: Problem, rows: Floats) -> Floats:
    """Alike for vectors that describe one linkage with other signs."""
    parameters, offsets, _ = problem.parts(rows)
    sizes = abs(parameters)
    proportions = np.where(problem.is_length, np.log(sizes + _SHORT_LINK), abs(np.sin(sizes)))
    return np.column_stack([proportions, np.cos(2 * offsets) / 2])


def _different(problem: Problem, rows: Floats, apart: float, most: int) -> Floats:
    return rows[distinct(_signatures(problem, rows), apart, most)]


def _ranked(problem: Problem, rows: Floats, apart: float, most: int) -> Floats:
    """Those within the limits first, by their true error; then the others, by how far they are outside.

    Of vectors for one linkage, that with a positive second and third parameter is kept.
    """
    with np.errstate(all="ignore"):
        errors, slacks = problem.errors_and_slacks(rows)
    size = np.sqrt((errors**2).mean(1)) if problem.task.by_rms else abs(errors).max(1)
    least_slack = np.nan_to_num(slacks.min(1), nan=_UNDEFINED_SLACK)
    outside = np.where(least_slack > _FEASIBLE, 0, -least_slack)
    negatives = (rows[:, 1:3] < 0).sum(1)
    order = np.lexsort((negatives, size.round(_SAME_ERROR_DIGITS), outside))  # the last key leads
    return _different(problem, rows[order], apart, most)


def _starts(problem: Problem, count: int, ratio: float | None = None) -> Floats:
    task = problem.task
    return problem.starts(np.random.default_rng(task.seed), count, ratio or task.max_link_ratio)


def _in_both_modes(problem: Problem, rows: Floats) -> Floats:
    """The IO equation does not tell the two assembly modes apart."""
    both = np.vstack([rows, rows])
    problem.parts(both).mode[:, 0] = np.repeat([1, -1], len(rows))
    return both


def _penalised(problem: Problem, limit_weight: float, rows: Floats) -> Floats:
    errors, slacks = problem.errors_and_slacks(rows)
    return np.concatenate([errors, limit_weight * np.minimum(slacks, 0)], -1)


def _descended(problem: Problem, rows: Floats, stage: _Descent, most: int, progress: Progress) -> Floats:
    problem.sample(stage.samples)
    rows, costs = descend(partial(_penalised, problem, stage.limit_weight), rows, stage.rounds, progress)
    return _different(problem, rows[np.argsort(costs)], stage.apart, most)


def true_error(problem: Problem, progress: Progress, effort: float = 1.0) -> Floats:
    """A seeded global search: many random linkages, least squares from the best of them, then the exact optimum.

    `effort` scales the number of linkages at every stage.
    """
    problem.sample(_COARSE.samples)
    with np.errstate(all="ignore"):
        rows = _starts(problem, int(_RANDOM_LINKAGES * effort))
        problem.centre(rows)
        costs = (_penalised(problem, _COARSE.limit_weight, rows) ** 2).sum(1)
    rows = rows[np.argsort(costs)[: int(_DESCENDED * effort)]]
    rows = _descended(problem, rows, _COARSE, int(_COARSE.survivors * effort), share(progress, 0, 0.25))
    rows = _descended(problem, rows, _FINE, max(3, int(_FINE.survivors * effort)), share(progress, 0.25, 0.5))

    norm: Norm = "squares" if problem.task.by_rms else "max"
    for stage, done in zip(_POLISHES, (0.5, 0.8), strict=True):
        problem.sample(stage.samples)
        for i, row in enumerate(rows):
            rows[i] = polish(problem.errors_and_slacks, row, norm, stage.rounds)
            progress(done + 0.2 * i / len(rows))
        rows = _ranked(problem, rows, _RESULTS_APART, max(2, int(_TRUE_ERROR_RESULTS * effort)))
    return rows


def nearest(problem: Problem, rows: Floats) -> Floats:
    """The vector that misses the limits by least. It must still assemble, and keeps the link ratio if it can."""

    def breaches_and_hard_slacks(rows: Floats) -> tuple[Floats, Floats]:
        _, slacks = problem.measure(rows)
        soft = [*slacks.caps.values(), *slacks.requirements, slacks.transmission, slacks.crank]
        hard = np.concatenate([slacks.assembly, slacks.ratio], -1)
        return np.minimum(np.concatenate([*soft, hard], -1), 0), hard

    problem.sample(41)
    starts = np.vstack([rows, _starts(problem, _NEAREST.starts)])
    starts, costs = descend(lambda rows: breaches_and_hard_slacks(rows)[0], starts, _NEAREST.rounds)
    best = starts[np.argsort(costs)[:_NEAREST_POLISHED]]
    polished = np.array([polish(breaches_and_hard_slacks, row, "max") for row in best])
    return _ranked(problem, polished, apart=0, most=1)[0]


def _stations(problem: Problem, target: Target) -> Stations:
    """Gauss-Legendre nodes for the integral; the task's points, or even ones, for the sum."""
    if problem.task.method == "continuous":
        nodes, weights = np.polynomial.legendre.leggauss(_GAUSS_NODES)
        half = (target.high - target.low) / 2
        if target.algebraic:  # otherwise x has no meaning for the linkage, and its range must not weigh
            weights = weights * abs(half)
        return Stations(target.values(target.low + half * (nodes + 1)), weights)
    count = problem.task.points or (_FORMULA_STATIONS if target.table is None else _TABLE_STATIONS)
    return Stations(target.values(target.function.at or target.samples(count)))


def _promising_starts(problem: Problem, count: int) -> Floats:
    """Random linkages that are near the function, nearly assemble and keep the link ratio."""
    rows = _starts(problem, _DESIGN_ERROR_LINKAGES)
    problem.sample(9)
    with np.errstate(all="ignore"):
        problem.centre(rows)
        errors, slacks = problem.measure(rows)
        gaps = np.minimum(slacks.assembly, 0)
        costs = (errors**2).sum(1) + (gaps**2).sum(1) + (slacks.ratio.min(1) < 0)
    return rows[np.argsort(costs)[:count]]


def design_error(problem: Problem, progress: Progress) -> Floats:
    """The local minima of the squared IO equation, summed or integrated. They are ranked by their true error, because
    the lowest is often a linkage that shrinks to nothing."""
    task = problem.task
    stations = [_stations(problem, target) for target in problem.targets]
    polynomial = not problem.offset_joints and problem.kind.kind != "spherical"

    def residuals(rows: Floats) -> Floats:
        errors = problem.design_errors(rows, stations, polynomial)
        penalties = _RATIO_WEIGHT * np.minimum(problem.ratio_slacks(rows) - _RATIO_MARGIN, 0)
        return np.concatenate([errors, penalties], -1)

    def errors_and_slacks(rows: Floats) -> tuple[Floats, Floats]:
        _, slacks = problem.errors_and_slacks(rows)
        return problem.design_errors(rows, stations, polynomial), slacks

    effort = _CONTINUOUS if task.method == "continuous" else _DISCRETE
    rows, _ = descend(residuals, _promising_starts(problem, effort.starts), effort.rounds, progress)
    problem.sample(121)
    rows = _ranked(problem, _in_both_modes(problem, rows), _RESULTS_APART, _DESIGN_ERROR_RESULTS)
    has_more_limits = task.requirements or task.min_transmission_angle or task.full_crank
    if has_more_limits or problem.errors_and_slacks(rows[0])[1].min() < _FEASIBLE:
        rows = np.array([polish(errors_and_slacks, row, "squares") for row in rows])
    return _ranked(problem, rows, _RESULTS_APART, _DESIGN_ERROR_RESULTS)


def _chebyshev(target: Target, count: int) -> Floats:
    middle = (target.low + target.high) / 2
    half = (target.high - target.low) / 2
    return middle - half * np.cos((2 * np.arange(count) + 1) * math.pi / (2 * count))


def precision_points(problem: Problem) -> list[Floats]:
    """For each function, the x of its precision points: those given, or its share of all in Chebyshev spacing."""
    fewest = problem.parameter_count
    most = problem.unknown_count
    to_share = problem.task.points or (most if problem.task.offsets else fewest)
    points = []
    for i, target in enumerate(problem.targets):
        own_share = len(range(i, to_share, len(problem.targets)))
        x = np.array(target.function.at) if target.function.at else _chebyshev(target, own_share)
        if len(set(x)) < len(x):
            raise TaskError("Two precision points are at the same x.")
        outside = x[(x - target.low) * (x - target.high) > 0]
        if len(outside):
            raise TaskError(f"The precision point x = {outside[0]:g} is outside the range.")
        points.append(x)
    total = sum(len(x) for x in points)
    if not fewest <= total <= most:
        span = f"{fewest} to {most}" if most > fewest else str(most)
        more = "" if problem.offset_joints else f", or up to {most + 2} with free offsets"
        raise TaskError(f"A {problem.kind.kind} linkage takes {span} precision points{more}, not {total}.")
    return points


def spare_unknowns(problem: Problem, points: list[Floats]) -> int:
    return problem.unknown_count - sum(len(x) for x in points)


def precision(problem: Problem, points: list[Floats], progress: Progress) -> Floats:
    """Every real root of the IO equations at the precision points that Newton's method finds from many starts."""
    stations = [Stations(target.values(x)) for target, x in zip(problem.targets, points, strict=True)]
    endless = spare_unknowns(problem, points) > 0
    if not problem.offset_joints:
        effort = _FEW_ROOTS
    elif endless:
        effort = _ENDLESS_ROOTS
    else:
        effort = _MANY_ROOTS
    starts = _starts(problem, effort.starts, ratio=8 if endless else 30)  # isolated roots are sought further out
    residuals = partial(problem.design_errors, stations=stations, polynomial=False)
    rows, costs = descend(residuals, starts, effort.rounds, progress)
    with np.errstate(all="ignore"):
        proper = problem.ratio_slacks(rows).min(1) > math.log(problem.task.max_link_ratio / _DEGENERATE_RATIO)
    roots = rows[(costs < _ROOT) & proper]
    if problem.kind.kind == "spherical":
        twists = problem.parts(roots).parameters
        twists[:] = wrap(twists)
    problem.sample(61)
    roots = _in_both_modes(problem, roots)
    if endless:
        return _ranked(problem, roots, apart=0.1, most=4)
    return _ranked(problem, roots, apart=_SAME_ROOT, most=16)
