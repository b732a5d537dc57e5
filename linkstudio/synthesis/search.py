"""Optimisers for functions that take many parameter vectors at once, one a row.

A search has three steps. `descend` runs Levenberg-Marquardt from many starts together, with the limits as penalties.
`distinct` drops the starts that ran into the same valley. `polish` takes one survivor to the exact optimum within the
limits. A limit is given as a slack: a number that must not be negative. Parameters are scaled to be of order one.
"""

import itertools
from collections.abc import Callable
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Floats
from linkstudio.progress import Progress, quiet

Batched = Callable[[Floats], Floats]
Measure = Callable[[Floats], tuple[Floats, Floats]]  # gives the errors and the slacks
Linearise = Callable[[Floats], tuple[Floats, Floats]]  # gives values and their slopes, as `with_slopes` does
Norm = Literal["max", "squares"]

_DESCENT_DIFFERENCE = 1e-7  # the step of forward differences: near the square root of the rounding error
_POLISH_DIFFERENCE = 1e-8  # finer, for the sharp curvature at the bottom of a valley
_UNDEFINED = 1e3  # stands for a residual that is not finite: worse than any real one
_FIRST_DAMPING = 1e-2  # of the normal matrix's mean diagonal
_DAMPING_RANGE = (1e-15, 1e8)  # from Newton's step, to rounding, down to no step at all
_AFTER_SUCCESS = 0.15  # the damping is multiplied by this ...
_AFTER_FAILURE = 6.0  # ... or by this
_LONGEST_STEP = 1  # in any parameter; the linear model says nothing about places further off
_CONVERGED_STEP = 1e-11  # well below what the differences resolve
_SETTLED_GAIN = 1e-7  # of the sum of squares: with Newton's steps, a smaller gain is the last one
_NEWTON_DAMPING = 1e-6  # with less, a short step is not the damping's doing
_SETTLED_COST = 1e-26  # a sum of squares that is rounding
_NEVER_ZERO = 1e-30  # keeps the damped matrix regular where all slopes vanish
_SMALLEST_ERROR = 1e-9  # errors are scaled by the first one, or by this if the start is exact
_LEAST_GAIN = 4.0  # a direction that hardly changes the errors still gets steps of only 1/4
_POLISH_TOLERANCE = 1e-9  # of the error at the start


def finite(values: Floats) -> Floats:
    if np.isfinite(values).all():
        return values
    return np.nan_to_num(values, nan=_UNDEFINED, posinf=_UNDEFINED, neginf=-_UNDEFINED)


def with_slopes(
    function: Batched, rows: Floats, step: float = _DESCENT_DIFFERENCE, idle: int = 0
) -> tuple[Floats, Floats]:
    """Values (rows, m) and their derivatives (rows, n, m). The function must broadcast over a leading axis.

    The last so many `idle` entries of a row are known to have no slope.
    """
    count = rows.shape[1] - idle
    shifts = step * np.eye(count + 1, rows.shape[1], -1)
    values = finite(function(rows + shifts[:, None, :]))
    slopes = np.zeros((*rows.shape, values.shape[-1]))
    slopes[:, :count] = ((values[1:] - values[0]) / step).swapaxes(0, 1)
    return values[0], slopes


def _damped_steps(values: Floats, slopes: Floats, damping: Floats) -> Floats:
    """Solve (JᵀJ + λI) step = Jᵀr for each row. The steps point uphill."""
    normal = slopes @ slopes.swapaxes(1, 2)
    identity = np.eye(normal.shape[1])
    mean_diagonal = np.trace(normal, axis1=1, axis2=2) / len(identity) + _NEVER_ZERO
    damped = normal + (damping * mean_diagonal)[:, None, None] * identity
    gradient = slopes @ values[..., None]
    steps = np.linalg.solve(damped, gradient)[..., 0]
    return steps / np.maximum(1, abs(steps).max(1, keepdims=True) / _LONGEST_STEP)


def descend(
    residuals: Batched, rows: Floats, rounds: int, progress: Progress = quiet, quorum: float | None = None
) -> tuple[Floats, Floats]:
    """Levenberg-Marquardt from every row at once. Returns the rows and their sums of squares.

    With a `quorum`, a row that has settled is no longer given to `residuals`, and all stop once that share has.
    """
    return descend_slopes(partial(with_slopes, residuals), rows, rounds, progress, quorum)


def descend_slopes(
    linearise: Linearise, rows: Floats, rounds: int, progress: Progress, quorum: float | None
) -> tuple[Floats, Floats]:
    """`descend`, for residuals that come with their slopes."""
    rows = rows.copy()
    damping = np.full(len(rows), _FIRST_DAMPING)
    moving = np.arange(len(rows))
    with np.errstate(all="ignore"):
        values, slopes = linearise(rows)
        costs = (values**2).sum(1)
        for done in range(rounds):
            steps = _damped_steps(values, slopes, damping)
            if abs(steps).max() < _CONVERGED_STEP:
                break
            tried = rows[moving] - steps
            new_values, new_slopes = linearise(tried)
            new_costs = (new_values**2).sum(1)
            gains = costs[moving] - new_costs
            better = gains > 0
            rows[moving[better]] = tried[better]
            costs[moving[better]] = new_costs[better]
            values[better] = new_values[better]
            slopes[better] = new_slopes[better]
            if quorum:
                at_minimum = (abs(gains) < _SETTLED_GAIN * new_costs) & (damping < _NEWTON_DAMPING)
                stuck = abs(steps).max(1) < _CONVERGED_STEP
                goes_on = ~(at_minimum | stuck | (new_costs < _SETTLED_COST))
                if goes_on.sum() <= (1 - quorum) * len(rows):
                    break
                if not goes_on.all():
                    moving, values, slopes = moving[goes_on], values[goes_on], slopes[goes_on]
                    damping, better = damping[goes_on], better[goes_on]
            damping = np.clip(damping * np.where(better, _AFTER_SUCCESS, _AFTER_FAILURE), *_DAMPING_RANGE)
            progress(done / rounds)
    return rows, costs


class _Linearised(NamedTuple):
    """Some functions at one point. `slopes` has a row for each."""

    values: Floats
    slopes: Floats


class _Whitened:
    """A measure in unknowns z along which its errors change about equally fast, in units of the error at the start.

    z has one more entry than a vector: the ceiling that a minimax fit lowers onto the errors.
    """

    def __init__(self, measure: Measure, start: Floats) -> None:
        self._measure = measure
        self._start = start
        self._error_count = count = measure(start)[0].shape[-1]
        values, slopes = with_slopes(self._errors_and_slacks, start[None])
        unit = max(abs(values[0, :count]).max(), _SMALLEST_ERROR)
        directions, gains, _ = np.linalg.svd(slopes[0, :, :count] / (unit * count**0.5))
        gains = np.append(gains, np.zeros(len(start) - len(gains)))
        self._basis = (directions / np.maximum(gains, _LEAST_GAIN)).T
        self._units = np.append(np.full(count, unit), np.ones(values.shape[1] - count))
        self._latest: dict[bytes, tuple[_Linearised, _Linearised]] = {}

    def _errors_and_slacks(self, rows: Floats) -> Floats:
        return np.concatenate(self._measure(rows), -1)

    def vector(self, z: Floats) -> Floats:
        return self._start + z[:-1] @ self._basis

    def at(self, z: Floats) -> tuple[_Linearised, _Linearised]:
        """The errors and the slacks. The latest are kept, because SLSQP asks several times at each point."""
        key = z.tobytes()
        if key not in self._latest:
            values, slopes = with_slopes(self._errors_and_slacks, self.vector(z)[None], _POLISH_DIFFERENCE)
            by_z = (self._basis @ slopes[0]).T
            by_ceiling = np.zeros(len(by_z))
            table = np.column_stack([values[0], by_z, by_ceiling]) / self._units[:, None]
            errors, slacks = (_Linearised(part[:, 0], part[:, 1:]) for part in np.split(table, [self._error_count]))
            self._latest = {key: (errors, slacks)}
        return self._latest[key]


def polish(measure: Measure, start: Floats, norm: Norm, rounds: int = 80, progress: Progress = quiet) -> Floats:
    """Minimise the errors that `measure` gives while its slacks stay positive, by sequential quadratic programming.

    The parameters are first whitened by the errors' Jacobian: linkages' valleys are too narrow for SLSQP otherwise.
    The largest error is minimised as a ceiling t, under the further limits -t <= error <= t.
    """
    from scipy.optimize import minimize

    ceiling_slope = np.eye(len(start) + 1)[-1]
    counted = itertools.count()
    first_z = ceiling_slope  # at the start, with the ceiling on its largest error

    def cost(z: Floats) -> tuple[float, Floats]:
        if norm == "max":
            return z[-1], ceiling_slope
        errors, _ = whitened.at(z)
        count = len(errors.values)
        return float(errors.values @ errors.values / count), 2 * errors.values @ errors.slopes / count

    def limit_values(z: Floats) -> Floats:
        errors, slacks = whitened.at(z)
        if norm == "max":
            return np.concatenate([z[-1] - errors.values, z[-1] + errors.values, slacks.values])
        return slacks.values.copy()

    def limit_slopes(z: Floats) -> Floats:
        errors, slacks = whitened.at(z)
        if norm == "max":
            return np.vstack([ceiling_slope - errors.slopes, ceiling_slope + errors.slopes, slacks.slopes])
        return slacks.slopes.copy()

    with np.errstate(all="ignore"):
        whitened = _Whitened(measure, start)
        found = minimize(
            cost,
            first_z,
            jac=True,
            method="SLSQP",
            constraints={"type": "ineq", "fun": limit_values, "jac": limit_slopes},
            callback=lambda _: progress(next(counted) / rounds),
            options={"maxiter": rounds, "ftol": _POLISH_TOLERANCE},
        )
    return whitened.vector(found.x) if np.isfinite(found.x).all() else start


def distinct(signatures: Floats | Complexes, apart: float, most: int) -> list[int]:
    """The first rows that differ, by more than `apart` in some entry, from all that are kept before them."""
    kept: list[int] = []
    columns = np.ascontiguousarray(signatures.T)
    is_new = np.ones(len(signatures), bool)
    for i, signature in enumerate(signatures):
        if len(kept) >= most:
            break
        if is_new[i]:
            kept.append(i)
            is_new &= abs(columns - signature[:, None]).max(0) > apart
    return kept


def scatter(random: np.random.Generator, shape: int | tuple[int, int], log_mean: float, log_spread: float) -> Complexes:
    """Random points in all directions, at log-normal distances from the origin."""
    return np.exp(random.normal(log_mean, log_spread, shape) + 2j * np.pi * random.random(shape))
