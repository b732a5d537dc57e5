"""Levenberg-Marquardt on a whole batch at once."""

from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Floats
from linkstudio.progress import Progress
from linkstudio.synthesis.larger.batch import Batch
from linkstudio.synthesis.larger.goal import Goal, Stage

_FIRST_DAMPING = 0.3  # times the cost, so that it fades as the fit becomes exact
_NUDGE_DAMPINGS = np.array([0.3, 3, 30])  # times the root of the cost: from a bold step to one that is sure to gain
_NUDGED_ENOUGH = 0.97  # of the cost: a step that leaves less is the last
_AFTER_SUCCESS = 0.3  # the damping is multiplied by this ...
_AFTER_CLIMB = 1.5  # ... or this ...
_AFTER_FAILURE = 5.0  # ... or this
_CLIMB = 3  # a bold step may raise the cost to so many times its least so far
_MOMENTUM = 0.9
_BOLD_SHARE = 0.65  # of a fine stage's steps
_LEAST_WEIGHT = 0.02  # damps an unknown that changes nothing
_ROUNDING = 4  # the least damping, in rounding errors of the normal matrix's largest entry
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
    """The best that each linkage has been during a stage, and its cost.

    Linkages' valleys are narrow and curved, so a step may climb the side of one, and leans towards the step before it.
    A fine stage ends with plain steps, which settle.
    """
    batch = batch.in_precision(np.float64 if stage.is_fine else np.float32)
    best = batch.unknowns
    unknowns, latest = best.copy(), np.zeros_like(best)
    here = _quadratic(goal, batch, stage)
    least = here.costs.copy()
    damping = _FIRST_DAMPING * np.minimum(least, 1).astype(float)
    bold_steps = round(_BOLD_SHARE * stage.steps) if stage.is_fine else stage.steps
    for step in range(stage.steps):
        progress(step / stage.steps)
        is_bold = step < bold_steps
        if step == bold_steps:
            unknowns = best.copy()
            here = _quadratic(goal, batch.with_unknowns(unknowns), stage)
        damping = np.maximum(damping, _least_damping(here))
        steps = _steps(here, damping, latest * (_MOMENTUM if is_bold else 0))
        there = _quadratic(goal, batch.with_unknowns(unknowns + steps), stage)

        falls = there.costs < here.costs
        is_taken = falls | (is_bold & (there.costs < _CLIMB * least))
        latest = steps * is_taken[:, None]
        unknowns += latest
        for old, new in zip(here, there, strict=True):
            old[is_taken] = new[is_taken]
        is_best = here.costs < least
        best[is_best], least[is_best] = unknowns[is_best], here.costs[is_best]
        damping *= np.where(falls, _AFTER_SUCCESS, np.where(is_taken, _AFTER_CLIMB, _AFTER_FAILURE))
    return batch.with_unknowns(best), least


def nudged(goal: Goal, linkage: Batch, stage: Stage) -> Batch:
    """A batch of one, at the best place that a stage's few steps reach.

    Copies go on with steps of several lengths, even uphill: a limit has no slope until a step has crossed it.
    """
    copies = linkage[np.zeros(len(_NUDGE_DAMPINGS), int)]
    here = _quadratic(goal, copies, stage)
    least = here.costs[0]
    damping = _NUDGE_DAMPINGS * np.sqrt(min(least, 1))
    for _ in range(stage.steps):
        steps = _steps(here, np.maximum(damping, _least_damping(here)), np.zeros_like(copies.unknowns))
        copies = copies.with_unknowns(copies.unknowns + steps)
        here = _quadratic(goal, copies, stage)
        best = int(here.costs.argmin())
        if here.costs[best] < _NUDGED_ENOUGH * least:
            return copies[[best]]
        if here.costs[best] < least:
            linkage, least = copies[[best]], here.costs[best]
    return linkage


def _least_damping(here: _Quadratic) -> Floats:
    largest = here.normals.diagonal(0, 1, 2).max(1)
    return np.asarray(_ROUNDING * np.finfo(largest.dtype).eps * largest + _NEVER_ZERO)


def _steps(here: _Quadratic, damping: Floats, towards: Floats) -> Floats:
    """The damping draws each step towards a given one. It lies halfway between Levenberg's and Marquardt's."""
    damped = here.normals.astype(float)
    each = np.arange(damped.shape[1])
    diagonal = damped[:, each, each]
    weights = damping[:, None] * np.sqrt(diagonal / (diagonal.mean(1, keepdims=True) + _NEVER_ZERO) + _LEAST_WEIGHT)
    damped[:, each, each] += weights
    steps = np.linalg.solve(damped, (weights * towards)[:, :, None] - here.gradients)
    return steps[:, :, 0].astype(towards.dtype)
