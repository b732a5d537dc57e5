"""Pick good pairs from the endless dyads of two, three or four poses.

Each side of the four-bar gets a pool of exact dyads: random ones, or for four poses those along the Burmester
curves. Random pairs of them are judged at once, with either as the driver, and the best that differ are kept.
Everything is in the task's frame, where the poses have a size of 1.
"""

from typing import Any, NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Floats, Indices, foot
from linkstudio.synthesis.limits import Box
from linkstudio.synthesis.motion.defects import Flags, Judgement, judge
from linkstudio.synthesis.motion.dyads import burmester_curves, centre
from linkstudio.synthesis.motion.task import MotionTask, Poses
from linkstudio.synthesis.search import distinct, scatter

_POOL_SIZE = 1200
_MOST_PAIRS = 5000
_SHORTLIST = 200  # the best pairs, among which different ones are looked for
_APART = 0.7  # sizes, between the pivots of two linkages that look different
_EXACT = 1e-8  # sizes; a crank that would stretch by less is rigid but for rounding
_FURTHEST = 1e4  # sizes; a pivot further off is all but a slide
_GOOD_TRANSMISSION = 55  # degrees; more earns nothing
_UNDEFINED_COST = 1e9


class Pool(NamedTuple):
    """RR dyads, in the task's frame."""

    fixed: Complexes
    moving: Complexes

    @property
    def size(self) -> int:
        return len(self.fixed)

    @property
    def reach(self) -> Floats:
        """How far each dyad's pivots are from the poses, together."""
        return abs(self.fixed) + abs(self.moving)

    def take(self, which: Indices | Flags | list[int]) -> "Pool":
        return Pool(self.fixed[which], self.moving[which])

    def sample(self, random: np.random.Generator, count: int) -> "Pool":
        return self.take(random.integers(self.size, size=count))

    def joined(self, other: "Pool") -> "Pool":
        return Pool(np.append(self.fixed, other.fixed), np.append(self.moving, other.moving))

    def radii(self, poses: Poses) -> Floats:
        """The length that each crank would need in each pose."""
        return np.abs(poses.carry(self.moving) - self.fixed[:, None])

    def stretch(self, poses: Poses) -> Floats:
        """How much each crank would have to stretch."""
        return np.ptp(self.radii(poses), axis=1)


def judge_pairs(poses: Poses, first: Pool, second: Pool) -> Judgement:
    with np.errstate(all="ignore"):
        return judge(first.fixed[:, None], poses.carry(first.moving), poses.carry(second.moving), second.fixed[:, None])


def count_breaches(task: MotionTask, judgement: Judgement, first: Pool, second: Pool) -> Indices:
    """How many of the task's limits each pair breaks."""
    frame = task.frame
    broken = [
        ~(judgement.link_ratio <= task.max_link_ratio),  # also if it is NaN
        judgement.transmission < task.min_transmission_angle,
        task.full_crank & ~judgement.full_crank,
        task.outside(frame.placed(first.fixed), frame.placed(second.fixed)) > 0,
    ]
    return np.sum(broken, axis=0)


def cheapest(costs: Floats, count: int) -> Indices:
    """The places of the lowest costs, in order, with NaN last."""
    return np.argsort(np.nan_to_num(costs, nan=_UNDEFINED_COST))[:count]


class _ChosenPivot(NamedTuple):
    at: complex
    is_fixed: bool


def _chosen_pivot(task: MotionTask, side: int) -> _ChosenPivot | None:
    middle, size = task.frame
    chosen = [_ChosenPivot((complex(*at) - middle) / size, is_fixed=True) for at in task.fixed_pivots]
    chosen += [_ChosenPivot(complex(*at) / size, is_fixed=False) for at in task.moving_pivots]
    return chosen[side] if side < len(chosen) else None


def _near_poses(random: np.random.Generator, count: int) -> Complexes:
    return scatter(random, count, log_mean=0.2, log_spread=0.7)


def _in_box(random: np.random.Generator, count: int, box: Box) -> Complexes:
    x0, y0, x1, y1 = box
    x = x0 + (x1 - x0) * random.random(count)
    y = y0 + (y1 - y0) * random.random(count)
    return x + 1j * y


def _partners(poses: Poses, moving: Complexes, random: np.random.Generator) -> Complexes:
    """The fixed pivots of body points. Two poses leave a whole line of them, of which a random point is taken."""
    if len(poses.origins) > 2:
        return centre(poses, moving)
    first, second = poses.carry(moving).T
    return foot(first + _near_poses(random, len(moving)), (first + second) / 2, 1j * (second - first))


def _on_curves(curves: Pool, chosen: _ChosenPivot | None) -> Pool:
    """The dyads of the Burmester curves, or the one that is nearest to a chosen pivot."""
    if chosen is None:
        return curves.take(np.isfinite(curves.moving))
    pivots = curves.fixed if chosen.is_fixed else curves.moving
    return curves.take([int(np.nanargmin(abs(pivots - chosen.at)))])


def _pool(task: MotionTask, side: int, random: np.random.Generator) -> Pool:
    """Exact dyads for side 0 or side 1 of the four-bar, which honour a chosen pivot."""
    poses = task.scaled
    chosen = _chosen_pivot(task, side)
    with np.errstate(all="ignore"):
        if len(task.poses) == 4:
            curves = Pool(*burmester_curves(poses, _POOL_SIZE))
            if np.isfinite(curves.moving).any():
                return _on_curves(curves, chosen)

        # Take one pivot of each dyad freely, and find the other.
        if chosen is not None:
            pivots = np.full(_POOL_SIZE if len(task.poses) == 2 else 1, chosen.at)
            are_fixed = chosen.is_fixed
        else:
            pivots = _near_poses(random, _POOL_SIZE)
            are_fixed = bool(task.regions)
            if task.regions:
                region = task.regions[0] if side == 0 else task.regions[-1]
                pivots = task.frame.scaled(_in_box(random, _POOL_SIZE, region))
        if are_fixed:
            dyads = Pool(pivots, _partners(poses.inverse, pivots, random))
        else:
            dyads = Pool(_partners(poses, pivots, random), pivots)
        return dyads.take((dyads.stretch(poses) < _EXACT) & (dyads.reach < _FURTHEST))


def _costs(task: MotionTask, first: Pool, second: Pool) -> Floats:
    """A broken limit outweighs every defect, and a defect outweighs all matters of taste."""
    judgement = judge_pairs(task.scaled, first, second)
    furthest_pivot = np.max(abs(np.array([*first, *second])), 0)
    return (
        1000 * count_breaches(task, judgement, first, second)
        + 100 * judgement.badness
        - np.minimum(judgement.transmission, _GOOD_TRANSMISSION) / 8
        + 2 * np.log(furthest_pivot + 1)
        + np.log(judgement.link_ratio)
        - 0.5 * judgement.full_crank
    )


def best_pairs(task: MotionTask, most: int = 6) -> tuple[Pool, Pool]:
    """Without defects and within the limits if possible; then compact, in proportion and with good transmission."""
    random = np.random.default_rng(task.seed)
    one = _pool(task, 0, random)
    other = _pool(task, 1, random)
    if not one.size or not other.size:
        return one.take([]), other.take([])
    count = min(_MOST_PAIRS, 3 * one.size * other.size)  # of small pools, nearly every pair
    one = one.sample(random, count)
    other = other.sample(random, count)
    drivers = one.joined(other)
    followers = other.joined(one)
    best = cheapest(_costs(task, drivers, followers), _SHORTLIST)
    signatures = np.column_stack([drivers.fixed + followers.fixed, drivers.moving + followers.moving])
    kept = best[distinct(signatures[best], _APART, most)]
    return drivers.take(kept), followers.take(kept)


class ColouredCurves(NamedTuple):
    """Four poses' Burmester curves, with the circle points in the first pose."""

    centre_points: Complexes
    circle_points: Complexes
    worst_defect: Indices  # as in `Judgement`, with the better driver


def coloured_curves(task: MotionTask, dyads: list[dict[str, Any]]) -> ColouredCurves:
    """Each dyad of the curves is judged with one partner: the one at a chosen pivot, or else the first of `dyads`."""
    poses = task.scaled
    frame = task.frame
    curves = Pool(*burmester_curves(poses))
    partners = _pool(task, 0, np.random.default_rng(0))
    if partners.size != 1:
        fixed = np.array([complex(*dyad["fixed"]) for dyad in dyads])
        moving = np.array([complex(*dyad["moving"]) / frame.size for dyad in dyads])
        partners = Pool(frame.scaled(fixed), moving)
    partner = partners.take([0] * curves.size)
    driving = judge_pairs(poses, curves, partner)
    following = judge_pairs(poses, partner, curves)
    return ColouredCurves(
        centre_points=frame.placed(curves.fixed),
        circle_points=frame.placed(poses.carry(curves.moving)[:, 0]),
        worst_defect=np.minimum(driving.worst_defect, following.worst_defect),
    )
