"""The five methods. Each gives candidate vectors of a `Problem`, the most promising first."""

import math
from collections.abc import Callable

import numpy as np

from linkstudio.errors import TaskError
from linkstudio.model.geometry import Floats, Value, wrap
from linkstudio.progress import Progress, share
from linkstudio.synthesis.function.problem import Problem
from linkstudio.synthesis.function.task import Target
from linkstudio.synthesis.search import descend, distinct, polish

Measure = Callable[[Floats], tuple[Floats, Floats]]
_FEASIBLE = -1e-7


def _signatures(problem: Problem, rows: Floats) -> Floats:
    """Alike for vectors that describe one linkage with other signs."""
    sizes = abs(rows[:, : problem.count])
    lengths = np.array([name[0] == "a" for name in problem.kind.names[: problem.count]])
    offsets = rows[:, problem.count : -1]
    return np.column_stack([np.where(lengths, np.log(sizes + 1e-3), abs(np.sin(sizes))), np.cos(2 * offsets) / 2])


def _joined(problem: Problem) -> Measure:
    def measure(rows: Floats) -> tuple[Floats, Floats]:
        errors, slacks = problem.measure(rows)
        return errors, np.concatenate(list(slacks.values()), -1)

    return measure


def _ranked(problem: Problem, rows: Floats, apart: float, most: int) -> Floats:
    """Those within the limits first, by their true error; then the others, by how far they are outside."""
    with np.errstate(all="ignore"):
        errors, slacks = _joined(problem)(rows)
    size = np.sqrt((errors**2).mean(1)) if problem.task.method == "least-squares" else abs(errors).max(1)
    worst = np.nan_to_num(slacks.min(1), nan=-9)
    rows = rows[np.lexsort(((rows[:, 1:3] < 0).sum(1), size.round(9), np.where(worst > _FEASIBLE, 0, -worst)))]
    return rows[distinct(_signatures(problem, rows), apart, most)]


def true_error(problem: Problem, progress: Progress, effort: float = 1.0) -> Floats:
    """A seeded global search: many random linkages, least squares from the best of them, then the exact optimum."""
    task, measure = problem.task, _joined(problem)

    def penalised(weight: float) -> Callable[[Floats], Floats]:
        def residuals(rows: Floats) -> Floats:
            errors, slacks = measure(rows)
            return np.concatenate([errors, weight * np.minimum(slacks, 0)], -1)

        return residuals

    problem.sample(13)
    with np.errstate(all="ignore"):
        rows = problem.centred(
            problem.starts(np.random.default_rng(task.seed), int(12000 * effort), task.max_link_ratio)
        )
        rows = rows[np.argsort((penalised(1)(rows) ** 2).sum(1))[: int(700 * effort)]]
    rows, costs = descend(penalised(1), rows, 25, share(progress, 0, 0.25))
    rows = rows[np.argsort(costs)]
    rows = rows[distinct(_signatures(problem, rows), 0.08, int(130 * effort))]
    problem.sample(21)
    rows, costs = descend(penalised(3), rows, 110, share(progress, 0.25, 0.5))
    rows = rows[np.argsort(costs)]
    rows = rows[distinct(_signatures(problem, rows), 0.12, max(3, int(10 * effort)))]
    for count, most, start in ((41, 5, 0.5), (241, 5, 0.8)):
        problem.sample(count)
        for i, row in enumerate(rows):
            rows[i] = polish(measure, row, "max" if task.method == "minimax" else "squares", 60 if count < 99 else 25)
            progress(start + 0.2 * i / len(rows))
        rows = _ranked(problem, rows, 0.05, max(2, int(most * effort)))
    return rows


def nearest(problem: Problem, rows: Floats) -> Floats:
    """The vector that misses the limits by least. It must still assemble, and keeps the link ratio if it can."""

    def measure(rows: Floats) -> tuple[Floats, Floats]:
        slacks = problem.measure(rows)[1]
        hard = np.concatenate([slacks.pop("assembly"), slacks.pop("ratio")], -1)
        return np.minimum(np.concatenate([*slacks.values(), hard], -1), 0), hard

    problem.sample(41)
    with np.errstate(all="ignore"):
        starts = np.vstack(
            [rows, problem.starts(np.random.default_rng(problem.task.seed), 200, problem.task.max_link_ratio)]
        )
        starts, costs = descend(lambda rows: measure(rows)[0], starts, 40)
    return _ranked(problem, np.array([polish(measure, row, "max") for row in starts[np.argsort(costs)[:3]]]), 0, 1)[0]


def chebyshev(target: Target, count: int) -> Floats:
    middle, half = (target.low + target.high) / 2, (target.high - target.low) / 2
    return middle - half * np.cos((2 * np.arange(count) + 1) * math.pi / (2 * count))


def _stations(problem: Problem, target: Target) -> tuple[Floats, Floats, Value]:
    if problem.task.method == "continuous":
        nodes, weights = np.polynomial.legendre.leggauss(24)
        half = (target.high - target.low) / 2
        return *target.values(target.low + half * (nodes + 1)), weights * (abs(half) if target.algebraic else 1)
    return *target.values(
        target.function.at or target.samples(problem.task.points or (400 if target.table is not None else 21))
    ), 1.0


def _in_both_modes(rows: Floats) -> Floats:
    return np.vstack([np.column_stack([rows[:, :-1], np.full(len(rows), mode)]) for mode in (1.0, -1.0)])


def design_error(problem: Problem, progress: Progress) -> Floats:
    """The local minima of the squared IO equation, summed or integrated. They are ranked by their true error, because
    the lowest is often a linkage that shrinks to nothing."""
    task, stations = problem.task, [_stations(problem, target) for target in problem.targets]
    printed = not problem.shifted and problem.kind.kind != "spherical"

    def residuals(rows: Floats) -> Floats:
        errors = problem.design_errors(rows, stations, printed)
        return np.concatenate([errors, 30 * np.minimum(problem.proportions(rows) - 1e-3, 0)], -1)

    starts = problem.starts(np.random.default_rng(task.seed), 1500, task.max_link_ratio)
    problem.sample(9)
    with np.errstate(all="ignore"):
        errors, slacks = problem.measure(problem.centred(starts))
        merit = (errors**2).sum(1) + (np.minimum(slacks["assembly"], 0) ** 2).sum(1) + (slacks["ratio"].min(1) < 0)
    count, rounds = (32, 36) if task.method == "continuous" else (64, 120)  # the integral follows the keyboard
    rows = descend(residuals, starts[np.argsort(merit)[:count]], rounds, progress)[0]
    problem.sample(121)
    rows, limits = _ranked(problem, _in_both_modes(rows), 0.05, 3), _joined(problem)
    if task.requirements or task.min_transmission_angle or task.full_crank or limits(rows[0])[1].min() < _FEASIBLE:
        rows = np.array(
            [
                polish(lambda r: (problem.design_errors(r, stations, printed), limits(r)[1]), row, "squares")
                for row in rows
            ]
        )
    return _ranked(problem, rows, 0.05, 3)


def precision_nodes(problem: Problem) -> list[Floats]:
    """For each function, the x of its precision points."""
    free, given = problem.count + len(problem.shifted), [target.function.at for target in problem.targets]
    total = problem.task.points or (free if problem.task.offsets else problem.count)
    counts = np.bincount(np.arange(total) % len(given), minlength=len(given))
    nodes = [np.array(at) if at else chebyshev(t, n) for at, t, n in zip(given, problem.targets, counts, strict=True)]
    for x, target in zip(nodes, problem.targets, strict=True):
        if len(set(x)) < len(x):
            raise TaskError("Two precision points are at the same x.")
        if len(outside := x[(x - target.low) * (x - target.high) > 0]):
            raise TaskError(f"The precision point x = {outside[0]:g} is outside the range.")
    if not problem.count <= (total := sum(map(len, nodes))) <= free:
        more = "" if problem.shifted else f", or up to {free + 2} with free offsets"
        span = f"{problem.count} to {free}" if free > problem.count else free
        raise TaskError(f"A {problem.kind.kind} linkage takes {span} precision points{more}, not {total}.")
    return nodes


def precision(problem: Problem, nodes: list[Floats], progress: Progress) -> Floats:
    """Every real root of the IO equations at the precision points that Newton's method finds from many starts."""
    stations = [(*target.values(x), 1.0) for target, x in zip(problem.targets, nodes, strict=True)]
    spare = problem.count + len(problem.shifted) - sum(map(len, nodes))
    count, rounds = (40, 30) if not problem.shifted else (160, 20) if spare else (500, 80)
    starts = problem.starts(np.random.default_rng(problem.task.seed), count, 8 if spare else 30)
    rows, costs = descend(lambda rows: problem.design_errors(rows, stations, False), starts, rounds, progress)
    with np.errstate(all="ignore"):
        proper = problem.proportions(rows).min(1) > math.log(problem.task.max_link_ratio / 1e4)
    rows = rows[(costs < 1e-19) & proper]
    if problem.kind.kind == "spherical":
        rows[:, :4] = wrap(rows[:, :4])
    problem.sample(61)
    return _ranked(problem, _in_both_modes(rows), 0.1 if spare else 1e-4, 4 if spare else 16)
