"""Levenberg-Marquardt on a whole batch at once."""

from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Floats
from linkstudio.progress import Progress
from linkstudio.synthesis.larger.batch import Batch
from linkstudio.synthesis.larger.goal import Goal, Stage

_FIRST_DAMPING = 0.3  # times the cost, so that it fades as the fit becomes exact
_AFTER_SUCCESS = 0.3  # the damping is multiplied by this ...
_AFTER_FAILURE = 5.0  # ... or by this
_ROUNDING = 2  # the least damping, in rounding errors of the normal matrix's largest entry
_NEVER_ZERO = 1e-20


class _Quadratic(NamedTuple):
    """The sum of squares about each linkage: rᵀr, Jᵀr and JᵀJ. One that does not assemble costs infinity."""

    costs: Floats
    gradients: Floats
    normals: Floats


def _quadratic(goal: Goal, batch: Batch, stage: Stage) -> _Quadratic:
    swept = goal.limits.swept(batch, stage.poses)
    blocks = [*goal.residuals(swept, stage), goal.limits.penalties(swept, stage.stiffness)]
    real = batch.sweeps.dtype
    values = np.concatenate([block.values for block in blocks], 1, dtype=real)
    slopes = np.concatenate([block.slopes for block in blocks], 2, dtype=real)
    if not goal.frees_sweep:
        slopes[:, batch.sweep_unknown] = 0
    costs = np.einsum("ij,ij->i", values, values)
    gradients = slopes @ values[:, :, None]
    normals = slopes @ slopes.swapaxes(1, 2)
    fails = ~np.isfinite(costs + np.einsum("ijj->i", normals) + swept.traced.real.sum(1))
    costs[fails], gradients[fails], normals[fails] = np.inf, 0, 0
    return _Quadratic(costs, gradients, normals)


def descend(goal: Goal, batch: Batch, stage: Stage, progress: Progress) -> tuple[Batch, Floats]:
    """The linkages after a stage, and their costs."""
    batch = batch.in_precision(np.float64 if stage.is_fine else np.float32)
    unknowns = batch.unknowns
    diagonal = np.arange(unknowns.shape[1])
    here = _quadratic(goal, batch, stage)
    damping = _FIRST_DAMPING * np.minimum(here.costs, 1)
    for step in range(stage.steps):
        progress(step / stage.steps)
        damped = here.normals.astype(float)
        rounding = _ROUNDING * np.finfo(unknowns.dtype).eps * damped[:, diagonal, diagonal].max(1)
        damping = np.maximum(damping, rounding + _NEVER_ZERO)
        damped[:, diagonal, diagonal] += damping[:, None]
        tried = (unknowns - np.linalg.solve(damped, here.gradients)[:, :, 0]).astype(unknowns.dtype)
        there = _quadratic(goal, batch.with_unknowns(tried), stage)
        better = there.costs < here.costs
        unknowns[better] = tried[better]
        for old, new in zip(here, there, strict=True):
            old[better] = new[better]
        damping *= np.where(better, _AFTER_SUCCESS, _AFTER_FAILURE)
    return batch.with_unknowns(unknowns), here.costs
