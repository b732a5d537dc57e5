"""Four-bars that come as near to the poses as a defect-free one can: the best fit of many poses, and repair.

A vector holds both dyads' fixed and moving pivots, their two lengths, the elbow, the sense in which the crank turns,
and the crank's angle in each pose. Every vector is a linkage on one branch, so only order and reach need penalties.
"""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from linkstudio.model.geometry import Floats, Value
from linkstudio.progress import Progress, share
from linkstudio.synthesis.motion.choosing import Pool, breaches, judged
from linkstudio.synthesis.motion.dyads import burmester_curves, centre
from linkstudio.synthesis.motion.task import MotionTask, Poses
from linkstudio.synthesis.search import descend, distinct

_SEARCHED = 12  # poses; the search of a longer list uses so many of them


def _parts(rows: Floats) -> tuple[Value, ...]:
    o, a, g, b = (rows[..., i, None] + 1j * rows[..., i + 1, None] for i in (0, 2, 4, 6))
    return (
        o,
        a,
        g,
        b,
        rows[..., 8:9],
        rows[..., 9:10],
        np.sign(rows[..., 10:11]),
        np.sign(rows[..., 11:12]),
        rows[..., 12:],
    )


def _reached(rows: Floats) -> Poses:
    o, a, g, b, crank, rocker, elbow, _, inputs = _parts(rows)
    pin = o + crank * np.sign(g - o) * np.exp(1j * inputs)
    cosine = (abs(b - a) ** 2 + abs(g - pin) ** 2 - rocker**2) / (2 * abs(b - a) * abs(g - pin))
    turns = np.sign((g - pin) / (b - a)) * np.exp(1j * elbow * np.arccos(np.clip(cosine, -1, 1)))
    return Poses(pin - turns * a, turns)


def _slacks(task: MotionTask, rows: Floats) -> Floats:
    o, a, g, b, crank, rocker, _, way, inputs = _parts(rows)
    (middle, size), coupler, ground = task.frame, abs(b - a), abs(g - o)
    low, high = inputs.min(-1, keepdims=True), inputs.max(-1, keepdims=True)
    flat = np.clip(np.ceil(low / math.pi) * math.pi + [0, math.pi], low, high)
    angles = np.concatenate([low, high, flat], -1)

    def cosines(angles: Value) -> Floats:
        return abs(
            (coupler**2 + rocker**2 - crank**2 - ground**2 + 2 * crank * ground * np.cos(angles))
            / (2 * coupler * rocker)
        )

    logs = np.log(abs(np.concatenate([crank, coupler, rocker, ground], -1)))
    slacks = [
        math.cos(math.radians(max(task.min_transmission_angle + 0.2, 8))) - cosines(angles),
        way * np.diff(inputs) - 0.002,
        math.tau - 0.01 - (high - low),
        math.log(task.max_link_ratio) - 0.003 - np.ptp(logs, axis=-1, keepdims=True),
        np.minimum(crank, rocker),
        -task.outside(middle + size * o, middle + size * g) / size,
    ]
    return np.concatenate(slacks + [0.99 - cosines(np.array([0, math.pi]))] * task.full_crank, -1)


class _Fitter:
    def __init__(self, task: MotionTask, which: Value) -> None:
        self.task, self.poses, count = task, task.scaled.some(which), len(task.poses)
        given = np.array(task.tolerances or [(0, 0)] * count) * [1 / task.frame[1], math.radians(1)]
        self.reach, self.swing = given[which].T
        self.weights = 1 / np.maximum(given[which].T, 0.01)

    def misses(self, rows: Floats) -> tuple[Value, Floats]:
        reached = _reached(rows)
        return reached.origins - self.poses.origins, np.angle(reached.turns / self.poses.turns)

    def residuals(self, pull: float, rows: Floats) -> Floats:
        """`pull` weighs the poses' change against the limits; as it falls, the limits come to hold exactly."""
        shift, turn = self.misses(rows)
        parts = [pull * shift * self.weights[0], pull * turn * self.weights[1]]
        if self.task.tolerances:
            parts.append(np.sign(shift) * np.maximum(abs(shift) - 0.99 * self.reach, 0) * self.weights[0])
            parts.append(np.sign(turn) * np.maximum(abs(turn) - 0.99 * self.swing, 0) * self.weights[1])
        halves = [half for part in parts for half in ((part.real, part.imag) if np.iscomplexobj(part) else (part,))]
        return np.concatenate([*halves, 10 * np.minimum(_slacks(self.task, rows), 0)], -1)

    def starts(self, random: np.random.Generator, count: int) -> Floats:
        """Dyads that are exact for some of the poses, paired at random; those without defects that fit best."""
        poses, total = self.poses, len(self.poses.origins)
        subsets = [np.sort(random.permutation(total)[:4]) for _ in range(8 * (total > 3))]
        moving = np.exp(random.normal(0.3, 0.8, 1500) + 2j * np.pi * random.random(1500))
        third = (
            poses.some([0, total // 2, -1])
            if total > 2
            else Poses(np.append(poses.origins, 1j), np.append(poses.turns, 1))
        )
        found = Pool(
            *np.concatenate(
                [(centre(third, moving), moving), *(burmester_curves(poses.some(s), 90) for s in subsets)], 1
            )
        )
        found = found.some(abs(found.fixed) + abs(found.moving) < 25)
        found = found.some(np.argsort(found.spread(poses) * random.uniform(0.3, 1, len(found.fixed)))[:900])
        if not len(found.fixed):
            return np.empty((0, 12 + total))
        first, second = (found.some(random.integers(len(found.fixed), size=20000)) for _ in range(2))
        verdict = judged(poses, first, second)
        lengths = [abs(poses.carry(each.moving) - each.fixed[:, None]).mean(1) for each in (first, second)]
        places = np.array([first.fixed, first.moving, second.fixed, second.moving]).T.copy().view(float)
        way = np.sign(verdict.inputs[:, -1] - verdict.inputs[:, 0])
        rows = np.column_stack([places, *lengths, np.sign(verdict.elbows.sum(1) + 0.5), way, verdict.inputs])
        cost = (
            np.log((self.residuals(0.3, rows) ** 2).sum(1))
            + verdict.badness
            + breaches(self.task, verdict, first, second)
        )
        order = np.argsort(np.nan_to_num(cost, nan=1e9))[:1500]
        return rows[order[distinct(places[order], 0.5, count)]]


def fitted(task: MotionTask, progress: Progress) -> Iterator[tuple[Pool, Pool, Poses]]:
    """Pairs of dyads, each with the poses that it meets exactly; those that change the poses least come first."""
    count = len(task.poses)
    which = np.unique(np.linspace(0, count - 1, _SEARCHED).round().astype(int))
    rough, exact = _Fitter(task, which), _Fitter(task, slice(None))
    with np.errstate(all="ignore"):
        if not len(rows := rough.starts(np.random.default_rng(task.seed), 48)):
            return
        rows, costs = descend(partial(rough.residuals, 0.1), rows, 60, share(progress, 0, 0.6))
        rows = rows[np.argsort(costs)]
        rows = rows[distinct(rows[:, :8], 0.3, 10 if count < 30 else 3)]
        rows = np.column_stack([rows[:, :12], [np.interp(np.arange(count), which, row[12:]) for row in rows]])
        for i, pull in enumerate((0.02, 2e-3, 1e-4, 1e-6) if task.tolerances else (0.01, 1e-3)):
            rows = descend(
                partial(exact.residuals, pull), rows, 40 if i < 2 else 12, share(progress, 0.6 + 0.1 * i, 0.7 + 0.1 * i)
            )[0]
        shift, turn = exact.misses(rows)
        change = (abs(shift * exact.weights[0]) ** 2 + (turn * exact.weights[1]) ** 2).sum(1)
        within = ((abs(shift) <= exact.reach + 1e-8) & (abs(turn) <= exact.swing + 1e-8)).all(1) | (
            task.tolerances is None
        )
        rows = rows[[i for i in np.argsort(change) if within[i] and _slacks(task, rows[i])[:4].min() > -5e-3]]
    for row in rows[distinct(rows[:, :8], 0.3, 6)]:
        o, a, g, b, *_ = _parts(row)
        yield Pool(o, a), Pool(g, b), _reached(row)
