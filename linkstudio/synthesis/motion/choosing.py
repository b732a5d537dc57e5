"""Pick good pairs from the endless dyads of two, three or four poses."""

from typing import Any, NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Floats, Value, foot
from linkstudio.synthesis.motion.defects import Judgement, judge
from linkstudio.synthesis.motion.dyads import burmester_curves, centre
from linkstudio.synthesis.motion.task import MotionTask, Poses
from linkstudio.synthesis.search import distinct


class Pool(NamedTuple):
    """RR dyads, scaled like the task's poses."""

    fixed: Complexes
    moving: Complexes

    def some(self, which: Value) -> "Pool":
        return Pool(self.fixed[which], self.moving[which])

    def spread(self, poses: Poses) -> Floats:
        """How much the crank would have to stretch."""
        return np.ptp(abs(poses.carry(self.moving) - self.fixed[:, None]), axis=1)


def judged(poses: Poses, first: Pool, second: Pool) -> Judgement:
    with np.errstate(all="ignore"):
        return judge(first.fixed[:, None], poses.carry(first.moving), poses.carry(second.moving), second.fixed[:, None])


def breaches(task: MotionTask, found: Judgement, first: Pool, second: Pool) -> Value:
    """How many of the task's limits each pair breaks."""
    middle, size = task.frame
    return (
        1 * ~(found.ratio <= task.max_link_ratio)
        + (found.transmission < task.min_transmission_angle)
        + (task.full_crank & ~found.crank)
        + (task.outside(middle + size * first.fixed, middle + size * second.fixed) > 0)
    )


def scatter(random: np.random.Generator, count: int) -> Complexes:
    return np.exp(random.normal(0.2, 0.7, count) + 2j * np.pi * random.random(count))


def _partners(poses: Poses, moving: Complexes, random: np.random.Generator) -> Complexes:
    """The fixed pivots of body points. Two poses leave a whole line of them."""
    if len(poses.origins) > 2:
        return centre(poses, moving)
    first, second = poses.carry(moving).T
    return foot(first + scatter(random, len(moving)), (first + second) / 2, 1j * (second - first))


def pool(task: MotionTask, slot: int, random: np.random.Generator, count: int = 1200) -> Pool:
    """Candidates for the first or the second dyad, which honour a chosen pivot."""
    poses, (middle, size) = task.scaled, task.frame
    chosen = [(True, (complex(*at) - middle) / size) for at in task.fixed_pivots]
    chosen += [(False, complex(*at) / size) for at in task.moving_pivots]
    is_fixed, at = chosen[slot] if slot < len(chosen) else (bool(task.regions), None)
    with np.errstate(all="ignore"):
        if len(task.poses) == 4 and np.isfinite((found := Pool(*burmester_curves(poses, count))).moving).any():
            return found.some(
                np.isfinite(found.moving) if at is None else [np.nanargmin(abs(found[not is_fixed] - at))]
            )
        places = scatter(random, count) if at is None else np.full(count if len(task.poses) == 2 else 1, at)
        if at is None and task.regions:
            x0, y0, x1, y1 = task.regions[-slot]
            places = (
                x0 + (x1 - x0) * random.random(count) + 1j * (y0 + (y1 - y0) * random.random(count)) - middle
            ) / size
        found = (
            Pool(places, _partners(poses.inverse, places, random))
            if is_fixed
            else Pool(_partners(poses, places, random), places)
        )
        return found.some((found.spread(poses) < 1e-8) & (abs(found.fixed) + abs(found.moving) < 1e4))


def best_pairs(task: MotionTask, most: int = 6) -> tuple[Pool, Pool]:
    """Without defects and within the limits if possible; then compact, in proportion and with good transmission."""
    random = np.random.default_rng(task.seed)
    pools = [pool(task, slot, random) for slot in (0, 1)]
    if not all(len(each.fixed) for each in pools):
        return pools[0].some([]), pools[1].some([])
    count = min(5000, 3 * len(pools[0].fixed) * len(pools[1].fixed))
    one, other = (each.some(random.integers(len(each.fixed), size=count)) for each in pools)
    first, second = (Pool(*np.concatenate([p, q], 1)) for p, q in ((one, other), (other, one)))
    found = judged(task.scaled, first, second)
    bulk = np.max(abs(np.array([*first, *second])), 0)
    cost = 1000 * breaches(task, found, first, second) + 100 * found.badness - np.minimum(found.transmission, 55) / 8
    order = np.argsort(np.nan_to_num(cost + 2 * np.log(bulk + 1) + np.log(found.ratio) - 0.5 * found.crank, nan=1e9))[
        :200
    ]
    signatures = np.column_stack([first.fixed + second.fixed, first.moving + second.moving])
    kept = order[distinct(signatures[order], 0.7, most)]
    return first.some(kept), second.some(kept)


def coloured_curves(task: MotionTask, dyads: list[dict[str, Any]]) -> tuple[Complexes, Complexes, Value]:
    """Four poses' centre-point and circle-point curves, the latter in the first pose; and along them the worst defect
    (0 none, 1 order, 2 branch, 3 circuit) of the linkage with one of `dyads`: the chosen one, if only one is."""
    poses, (middle, size) = task.scaled, task.frame
    curve = Pool(*burmester_curves(poses))
    known = Pool(
        np.array([(complex(*d["fixed"]) - middle) / size for d in dyads]),
        np.array([complex(*d["moving"]) / size for d in dyads]),
    )
    picked = pool(task, 0, np.random.default_rng(0))
    partner = (picked if len(picked.fixed) == 1 else known).some([0] * len(curve.fixed))
    badness = np.minimum(judged(poses, curve, partner).badness, judged(poses, partner, curve).badness)
    return (
        middle + size * curve.fixed,
        middle + size * poses.carry(curve.moving)[:, 0],
        np.searchsorted([1, 2, 4], badness, "right"),
    )
