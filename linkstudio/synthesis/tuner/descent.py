"""Two ways downhill: damped least squares for many variants at once, and sequential quadratic programming for one."""

import importlib
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Floats
from linkstudio.synthesis.tuner.fits import Detail
from linkstudio.synthesis.tuner.problem import FINE, KEPT, Problem, Tick, Values

_FIRST_DAMPING = 1e-2
_EASING = 5.0  # divides the damping after a step that gains
_STIFFENING = 6.0  # and multiplies it after one that does not
_LEAST_DAMPING = 1e-12
_LONGEST_STEP = 0.3  # sizes or radians
_SETTLED = 1e-4  # of the cost: a step that gains less is the last
_SOLVED = 1e-15  # likewise a cost
_GUESSES = 4  # at which limits a step will run into

_EXACT = 1e-6  # of the task's size: smaller errors are alike
_PRICE_OF_CHANGE = 0.3  # a change of a tenth of the size is worth it if it gains 0.3% of a measure
_PRICE_ON_THE_WAY = 0.03  # where a value is to be reached, and the price must not keep it from getting there
_BREACH = 100.0  # the weight of a broken limit against the goal
_TRIES_A_STEP = 4  # on average, of its length
_PATIENCE = 70  # variants in a row that gain next to nothing
_WORTH_GOING_ON = 2e-5  # of a measure or an error
_HEARTBEAT = 0.04  # seconds
_STRIDE = 0.05  # sizes or radians: the unknowns' unit for SLSQP, whose first step is about as long as the gradient


class Stage(NamedTuple):
    """So many `steps` for the best `copies`. Broken limits have a `weight`, and any change a `pull` back."""

    copies: int
    steps: int
    detail: Detail
    weight: float
    pull: float = 0.0


def change(problem: Problem, rows: Floats) -> Floats:
    """The sum of the squares of all moves."""
    return np.asarray((rows[..., : problem.space.count] ** 2).sum(-1))


def scores(problem: Problem, rows: Floats, values: Values) -> Floats:
    """The lower the better. Of equally good variants, the least changed is best."""
    costs = values.costs.max(1)
    breach = _BREACH * np.maximum(values.breach - KEPT, 0)
    if problem.fit:
        return np.asarray((costs + _EXACT) * (1 + change(problem, rows)) + breach)
    return np.asarray(costs + _price(problem) * change(problem, rows) + breach)


def _price(problem: Problem) -> float:
    return _PRICE_OF_CHANGE if problem.setup.wanted is None else _PRICE_ON_THE_WAY


def penalised(problem: Problem, rows: Floats, values: Values, stage: Stage, pulls: Floats | float) -> Floats:
    """The sum of squares that `least_squares` lowers."""
    broken = stage.weight * np.minimum(values.slacks, 0)
    return np.asarray((values.misses**2).sum(1) + (broken**2).sum(1) + pulls**2 * change(problem, rows))


def least_squares(problem: Problem, starts: Floats, stage: Stage, tick: Tick) -> Floats:
    """Levenberg (1944), with the limits as penalties. The pull back is never less than the miss itself, so that a
    change of a tenth of the size must lower the error by half a per cent, and an exact solution is still reached."""
    rows = starts.copy()
    values, slopes = problem.slopes(rows, stage.detail, tick)
    damping = np.full(len(rows), _FIRST_DAMPING)
    going = np.arange(len(rows))
    for _ in range(stage.steps):
        here, here_slopes = (Values(*(table[going] for table in each)) for each in (values, slopes))
        pulls = np.maximum(stage.pull, np.linalg.norm(here.misses, axis=1))
        tried = rows[going] + _step(problem, rows[going], here, here_slopes, stage.weight, pulls, damping[going])
        there, there_slopes = problem.slopes(tried, stage.detail, tick)
        before = penalised(problem, rows[going], here, stage, pulls)
        after = penalised(problem, tried, there, stage, pulls)
        gains = after < before
        for old, new in zip((rows, *values, *slopes), (tried, *there, *there_slopes), strict=True):
            old[going[gains]] = new[gains]
        damping[going] = np.maximum(damping[going] * np.where(gains, 1 / _EASING, _STIFFENING), _LEAST_DAMPING)
        is_settled = (abs(before - after) < _SETTLED * before) & (damping[going] < _FIRST_DAMPING / _EASING**3)
        going = going[~is_settled & (before > _SOLVED)]
        if not len(going):
            break
    return rows


def _step(
    problem: Problem, rows: Floats, values: Values, slopes: Values, weight: float, pulls: Floats, damping: Floats
) -> Floats:
    """The limits that count are those which the step itself would break, so it is found a few times over."""
    springs = pulls[:, None] ** 2 * (np.arange(problem.count) < problem.space.count)
    across = slopes.misses.swapaxes(1, 2)
    stiffness = across @ slopes.misses + (springs + damping[:, None])[:, :, None] * np.eye(problem.count)
    gradient = across @ values.misses[..., None] + (springs * rows)[..., None]
    slacks = values.slacks[..., None]
    is_broken = slacks < 0
    for _ in range(_GUESSES):
        pressing = (weight**2 * is_broken * slopes.slacks).swapaxes(1, 2)
        matrix = stiffness + pressing @ slopes.slacks
        step = -np.linalg.pinv(matrix, hermitian=True) @ (gradient + pressing @ slacks)
        was_broken, is_broken = is_broken, slacks + slopes.slacks @ step < 0
        if (was_broken == is_broken).all():
            break
    longest = np.maximum(abs(step).max(1), _LONGEST_STEP)
    return np.asarray(step[..., 0] * _LONGEST_STEP / longest)


class _Stalled(Exception):
    """Ends a polish that has stopped gaining."""


class Best(NamedTuple):
    score: float
    row: Floats


def polished(problem: Problem, start: Floats, steps: int, tick: Tick, improved: Callable[[Floats], None]) -> Best:
    """By SLSQP (Kraft 1988) on thorough values, with one more unknown that is above all the costs. The result is the
    best variant that it meets on its way, each of which is passed to `improved`."""
    _load_scipy(tick)
    from scipy.optimize import minimize

    def row_of(point: Floats) -> Floats:
        return np.asarray(start + _STRIDE * point[:-1])

    best = Best(np.inf, start)
    idle = 0

    @lru_cache(2)
    def values_at(key: bytes) -> Values:
        nonlocal best, idle
        rows = np.frombuffer(key)[None]
        values = problem.values(rows, FINE, tick, thorough=True)
        score = float(scores(problem, rows, values)[0])
        worth_it = _WORTH_GOING_ON * (score if problem.fit else 1.0)
        idle = 0 if score < best.score - worth_it else idle + 1
        if idle > _PATIENCE or values_at.cache_info().misses > _TRIES_A_STEP * (steps + 1):
            raise _Stalled
        if score < best.score:
            best = Best(score, rows[0].copy())
            improved(best.row)
        return values

    first = values_at(start.tobytes()).costs.max()
    scale = first + _EXACT if problem.fit else 1.0
    price = 1.0 if problem.fit else _price(problem)
    is_change = np.arange(problem.count) < problem.space.count

    def objective(point: Floats) -> tuple[float, Floats]:
        moves = row_of(point) * is_change
        return point[-1] + price * float(moves @ moves), np.append(2 * price * _STRIDE * moves, 1.0)

    def constraints(point: Floats) -> Floats:
        values = values_at(row_of(point).tobytes())
        return np.concatenate([point[-1] - values.costs[0] / scale, values.slacks[0]])

    def slopes(point: Floats) -> Floats:
        _, found = problem.slopes(row_of(point)[None], FINE, tick, thorough=True)
        by_unknowns = _STRIDE * np.vstack([-found.costs[0] / scale, found.slacks[0]])
        return np.column_stack([by_unknowns, np.arange(len(by_unknowns)) < found.costs.shape[1]])

    with suppress(_Stalled):
        minimize(
            objective,
            np.append(np.zeros(problem.count), first / scale),
            jac=True,
            method="SLSQP",
            constraints={"type": "ineq", "fun": constraints, "jac": slopes},
            options={"maxiter": steps, "ftol": 1e-8},
        )
    return best


def _load_scipy(tick: Tick) -> None:
    """That takes up to seconds the first time, in which the work must still be cancellable."""
    loading = threading.Thread(target=importlib.import_module, args=["scipy.optimize"], daemon=True)
    loading.start()
    while loading.is_alive():
        tick()
        loading.join(_HEARTBEAT)
