"""The Burmester curves of four poses: their colours, and the pivots that are moved onto them."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Indices
from linkstudio.synthesis.motion.defects import judge
from linkstudio.synthesis.motion.dyads import burmester_curves
from linkstudio.synthesis.motion.four_bars import PinnedFourBars
from linkstudio.synthesis.motion.pools import EXACT, Pool, onto_circle_points, settled
from linkstudio.synthesis.motion.problem import Problem, Site
from linkstudio.synthesis.motion.task import MotionTask, Poses

_FINE_SAMPLES = 1200
_KEPT = 1e-7  # sizes; a pivot that moves less was on its curve but for rounding


class Snap(NamedTuple):
    """A chosen pivot of the task's `key`, and how far it was moved, in the task's units."""

    key: str
    chosen: tuple[float, float]
    distance: float


def snapped(problem: Problem) -> tuple[Problem, list[Snap]]:
    """With each chosen pivot at the nearest place from which a crank meets four poses."""
    task = problem.task
    centres, circle_points = burmester_curves(problem.poses, _FINE_SAMPLES)
    fixed = tuple(_nearest(problem.poses.inverse, centres, at) for at in problem.fixed_pivots)
    moving = tuple(_nearest(problem.poses, circle_points, at) for at in problem.moving_pivots)
    stated = [("fixed_pivots", at) for at in task.fixed_pivots] + [("moving_pivots", at) for at in task.moving_pivots]
    moves = abs(np.subtract(fixed + moving, problem.fixed_pivots + problem.moving_pivots))
    snaps = [
        Snap(*pivot, move * problem.size) for pivot, move in zip(stated, moves.tolist(), strict=True) if move > _KEPT
    ]
    return replace(problem, fixed_pivots=fixed, moving_pivots=moving), snaps


@np.errstate(all="ignore")
def nearest_on_curve(task: MotionTask, place: complex, is_fixed: bool) -> complex:
    """The centre point, or the circle point in the first pose, that is nearest to a place."""
    problem = Problem.of(task)
    centres, circle_points = burmester_curves(problem.poses, _FINE_SAMPLES)
    poses, curve = (problem.poses.inverse, centres) if is_fixed else (problem.poses, circle_points)
    return complex(problem.placed(np.array(_nearest(poses, curve, problem.scaled(place)))))


def _nearest(poses: Poses, curve: Complexes, chosen: complex) -> complex:
    """Newton's method finds the foot from close by, and a sample of the curve from further off."""
    samples = curve[np.argsort(abs(curve - chosen))[:1]]
    points = onto_circle_points(poses, np.append(chosen, samples))
    dyads = settled(Pool("RR", points, points, np.zeros(len(points))), Site(), poses)
    on_curve = dyads.moving[dyads.stretch(poses) < EXACT]
    return complex(min(on_curve, key=lambda point: abs(point - chosen), default=chosen))


class ColouredCurves(NamedTuple):
    """Four poses' Burmester curves, with the circle points in the first pose."""

    centre_points: Complexes
    circle_points: Complexes
    worst_defect: Indices  # as in `Judgement`, with the better driver


@np.errstate(all="ignore")
def coloured_curves(task: MotionTask, dyads: list[dict[str, Any]]) -> ColouredCurves:
    """Each dyad of the curves is judged with one of a result's `dyads`: that at the first chosen pivot, if any."""
    problem = Problem.of(task)
    centres, circle_points = burmester_curves(problem.poses)
    curves = Pool("RR", centres, circle_points, np.abs(circle_points - centres))
    cranks = [dyad for dyad in dyads if dyad["type"] == "RR"] or dyads
    fixed = np.array([problem.scaled(complex(*dyad["fixed"])) for dyad in cranks])
    moving = np.array([problem.scaled(task.wanted.carry(complex(*dyad["moving"]))[0]) for dyad in cranks])
    nearest = 0
    if problem.fixed_pivots:
        nearest = int(abs(fixed - problem.fixed_pivots[0]).argmin())
    elif problem.moving_pivots:
        nearest = int(abs(moving - problem.moving_pivots[0]).argmin())
    partner = Pool("RR", fixed, moving, np.abs(moving - fixed)).take([nearest] * curves.size)
    driving = judge(PinnedFourBars(curves, partner), problem.poses)
    following = judge(PinnedFourBars(partner, curves), problem.poses)
    worst_defect = np.minimum(driving.worst_defect, following.worst_defect)
    return ColouredCurves(problem.placed(centres), problem.placed(circle_points), worst_defect)
