"""Optimisers for functions that take many parameter vectors at once, one a row."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from linkstudio.model.geometry import Floats, Value
from linkstudio.progress import Progress, quiet

Batched = Callable[[Floats], Floats]


def _with_slopes(function: Batched, rows: Floats, step: float = 1e-7) -> tuple[Floats, Floats]:
    """Values (rows, m) and their derivatives (rows, n, m). The function must broadcast over a leading axis."""
    shifts = step * np.vstack([np.zeros(rows.shape[1]), np.eye(rows.shape[1])])
    if not np.isfinite(values := function(rows + shifts[:, None, :])).all():
        values = np.nan_to_num(values, nan=1e3, posinf=1e3, neginf=-1e3)
    return values[0], ((values[1:] - values[0]) / step).swapaxes(0, 1)


def descend(residuals: Batched, rows: Floats, rounds: int, progress: Progress = quiet) -> tuple[Floats, Floats]:
    """Levenberg-Marquardt from every row at once. Returns the rows and their sums of squares."""
    rows, damping, identity = rows.copy(), np.full(len(rows), 1e-2), np.eye(rows.shape[1])
    with np.errstate(all="ignore"):
        values, slopes = _with_slopes(residuals, rows)
        costs = (values**2).sum(1)
        for done in range(rounds):
            normal = slopes @ slopes.swapaxes(1, 2)
            size = np.trace(normal, axis1=1, axis2=2) / len(identity) + 1e-30
            steps = np.linalg.solve(normal + (damping * size)[:, None, None] * identity, slopes @ values[..., None])[
                ..., 0
            ]
            steps /= np.maximum(1, abs(steps).max(1, keepdims=True))
            if abs(steps).max() < 1e-11:
                break
            new_values, new_slopes = _with_slopes(residuals, rows - steps)
            better = (new_costs := (new_values**2).sum(1)) < costs
            rows[better] -= steps[better]
            values[better], slopes[better], costs[better] = new_values[better], new_slopes[better], new_costs[better]
            damping = np.clip(damping * np.where(better, 0.15, 6.0), 1e-15, 1e8)
            progress(done / rounds)
    return rows, costs


def polish(
    measure: Callable[[Floats], tuple[Floats, Floats]], start: Floats, norm: Literal["max", "squares"], rounds: int = 80
) -> Floats:
    """Minimise the errors that `measure` gives while its slacks stay positive, by sequential quadratic programming.

    The parameters are first whitened by the errors' Jacobian: linkages' valleys are too narrow for SLSQP otherwise.
    """
    from scipy.optimize import minimize

    def both(rows: Floats) -> Floats:
        return np.concatenate(measure(rows), -1)

    with np.errstate(all="ignore"):
        count, (values, slopes) = measure(start)[0].shape[-1], _with_slopes(both, start[None])
        unit = max(abs(values[0, :count]).max(), 1e-9)
        ways, gains, _ = np.linalg.svd(slopes[0, :, :count] / (unit * count**0.5))
        basis = (ways / np.maximum(np.append(gains, np.zeros(len(start) - len(gains))), 4.0)).T
        scale = np.append(np.full(count, unit), np.ones(values.shape[1] - count))[:, None]
        last: dict[bytes, Floats] = {}

        def at(z: Floats) -> Floats:
            """One row for each error and slack: its value, then its derivatives by z."""
            if z.tobytes() not in last:
                last.clear()
                values, slopes = _with_slopes(both, (start + z[:-1] @ basis)[None], 1e-8)
                last[z.tobytes()] = np.column_stack([values[0], (basis @ slopes[0]).T, 0 * values[0]]) / scale
            return last[z.tobytes()]

        level = np.eye(len(start) + 1)[-1]

        def cost(z: Floats) -> tuple[float, Floats]:
            errors = at(z)[:count]
            return (
                (z[-1], level)
                if norm == "max"
                else (errors[:, 0] @ errors[:, 0] / count, 2 * errors[:, 0] @ errors[:, 1:] / count)
            )

        def bounds(z: Floats) -> Floats:
            errors, slacks, roof = at(z)[:count], at(z)[count:], np.append(z[-1], level)
            return np.vstack([roof - errors, roof + errors, slacks]) if norm == "max" else slacks

        limits = {"type": "ineq", "fun": lambda z: bounds(z)[:, 0].copy(), "jac": lambda z: bounds(z)[:, 1:].copy()}
        found = minimize(
            cost, level, jac=True, method="SLSQP", constraints=limits, options={"maxiter": rounds, "ftol": 1e-9}
        )
    return start + found.x[:-1] @ basis if np.isfinite(found.x).all() else start


def distinct(signatures: Value, apart: float, most: int) -> list[int]:
    """The first rows that differ from all that are kept before them."""
    kept: list[int] = []
    for i, signature in enumerate(signatures):
        if len(kept) < most and (not kept or abs(signatures[kept] - signature).max(1).min() > apart):
            kept.append(i)
    return kept
