"""The search: a fixed list of seeded rounds, two at a time, which start from chance and from the best so far."""

import math
import pickle
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Floats
from linkstudio.parallel import Processes
from linkstudio.progress import Progress, share
from linkstudio.synthesis.larger.batch import PIVOT, Batch, joined, pins_of
from linkstudio.synthesis.larger.descent import descend
from linkstudio.synthesis.larger.goal import Goal
from linkstudio.synthesis.larger.layouts import Layout
from linkstudio.synthesis.larger.lengths import ends_of_arms
from linkstudio.synthesis.larger.sampling import regrown, sampled, shaken

GENERATIONS = 8  # of two rounds each, at an effort of 1
_GLANCE = 0.125  # of the linkages of a round
_REMEMBERED = 4  # searches, in case the user searches on
_SAMPLES = 7  # random linkages for each one that starts
_VARIED = 0.35  # of the starts are variations, once there are linkages to vary
_MOST_KEPT = 24  # of each size
_CONTINUED = 3  # of those go on descending in each round
_ALIKE = 0.15  # two linkages of one layout are the same if no distance between their points differs by this part
_CROWDING = 0.15  # among survivors, each better one of the same layout adds this part to a linkage's cost,
_MOST_CROWDING = 5  # up to so many times
_MISPLACEMENT_COST = 0.01  # among starts, beside the misfit: descent soon draws a pin into its box


class Found(NamedTuple):
    """One linkage that keeps every limit."""

    linkage: Batch
    score: float


@dataclass(frozen=True)
class Standing:
    """`found` has really different linkages by their number of links, best first. `broken` has the keys of the task
    that each of the failures broke.
    """

    found: dict[int, list[Found]] = field(default_factory=dict)
    broken: list[set[str]] = field(default_factory=list)

    def best(self, links: int) -> float:
        """The score to beat with at most so many links."""
        return min((each[0].score for size, each in self.found.items() if size <= links and each), default=math.inf)


_latest: dict[bytes, list[Standing]] = {}


def search(
    goal: Goal, links: int, seed: int, effort: float, progress: Progress, generations: int = GENERATIONS
) -> Iterator[Standing]:
    """The standing after each generation. A greater effort only adds generations, so it takes up the same search
    where that was left.
    """
    key = pickle.dumps((goal, links, seed))
    standings = list(_latest.get(key, [])) if effort > 1 else []
    count = max(round(effort * generations), 1)
    with Processes() as processes:
        for generation in range(count):
            if generation == len(standings):
                standing = standings[-1] if standings else Standing()
                jobs = [
                    partial(_round, goal, size, standing, np.random.default_rng([seed, generation, number]))
                    for number, size in enumerate(_sizes(generation, links))
                ]
                outcomes = processes.run_all(jobs, share(progress, generation / count, (generation + 1) / count))
                standings.append(reduce(_merged, outcomes, standing))
                _remember(key, standings)
            is_exact = standings[generation].best(links) <= goal.exact
            if is_exact or generation + 1 in (count, len(standings)):
                yield standings[generation]
            if is_exact:
                return


def glance(goal: Goal, seed: int, progress: Progress) -> list[Found]:
    """The six-bars of one narrow round, which is over long before the first generation."""
    return _round(goal, 6, Standing(), np.random.default_rng(seed), progress, _GLANCE).found.get(6, [])


def _remember(key: bytes, standings: list[Standing]) -> None:
    _latest[key] = standings
    for old in list(_latest)[:-_REMEMBERED]:
        _latest.pop(old, None)


def _sizes(generation: int, links: int) -> tuple[int, int]:
    """Eight-bars grow from six-bars, so those lead at first."""
    if links < 8:
        return 6, 6
    return (6, 8) if generation < 3 or generation % 5 == 0 else (8, 8)


def _merged(standing: Standing, outcome: Standing) -> Standing:
    found = dict(standing.found)
    for links, new in outcome.found.items():
        every = sorted(found.get(links, []) + new, key=lambda each: each.score)
        if every:
            found[links] = [every[row] for row in _different(joined([each.linkage for each in every]), _MOST_KEPT)]
    return Standing(found, standing.broken + outcome.broken)


def _round(
    goal: Goal, links: int, standing: Standing, random: np.random.Generator, progress: Progress, breadth: float = 1.0
) -> Standing:
    stages = goal.stages
    counts = [max(round(breadth * stage.linkages), min(stage.linkages, _CONTINUED)) for stage in stages]
    kept = standing.found.get(links, [])
    with np.errstate(all="ignore"):
        batch = _starts(goal, links, counts[0], standing, random, progress)
        for number, stage in enumerate(stages):
            if kept and number == len(stages) - 2:
                batch = joined([batch, _parents(random, kept, _CONTINUED)])
            if not len(batch):
                return Standing()
            batch, costs = descend(
                goal, batch, stage, share(progress, number / len(stages), (number + 1) / len(stages))
            )
            batch = _survivors(batch, costs, counts[min(number + 1, len(stages) - 1)])
        if not len(batch):
            return Standing()
        batch = goal.limits.snapped(batch)
        broken = goal.limits.broken(batch)
        scores = goal.scores(batch)
    sound = [row for row, keys in enumerate(broken) if not keys and np.isfinite(scores[row])]
    return Standing({links: [Found(batch[[row]], float(scores[row])) for row in sound]}, list(filter(None, broken)))


def _parents(random: np.random.Generator, found: list[Found], count: int) -> Batch:
    """Drawn by chance, the better ones more often."""
    chances = 1 / np.arange(2, len(found) + 2)
    return joined([each.linkage for each in found])[random.choice(len(found), count, p=chances / chances.sum())]


def _starts(
    goal: Goal, links: int, count: int, standing: Standing, random: np.random.Generator, progress: Progress
) -> Batch:
    dyads = links // 2 - 1
    family, limits = goal.family, goal.limits
    alike = standing.found.get(links, [])
    smaller = [] if family.has_slider else standing.found.get(links - 2, [])

    def best_of(batch: Batch, most: int) -> list[Batch]:
        progress(0)
        if not len(batch):
            return []
        batch, misfits = goal.aligned(batch, random)
        progress(0)
        costs = misfits + _MISPLACEMENT_COST * limits.misplacement(batch)
        return [_best(batch, costs, most).in_precision(np.float32)]

    def parents(found: list[Found], count: int) -> Batch:
        return _parents(random, found, count).in_precision(np.float32)

    varied = round(_VARIED * count / 2)
    starts = []
    if alike:
        starts += best_of(shaken(random, parents(alike, 3 * varied), limits), varied)
        starts += best_of(regrown(random, parents(alike, _SAMPLES * varied), dyads, family, limits), varied)
    if smaller:
        starts += best_of(regrown(random, parents(smaller, 3 * varied), dyads, family, limits), 3 * varied // 2)
    fresh = count - sum(map(len, starts))
    for _ in range(2):  # in halves, to answer a cancel soon
        batch = sampled(random, goal.sweeps(random, _SAMPLES * fresh // 2), dyads, family, limits)
        starts += best_of(batch, fresh // 2)
    return joined(starts) if starts else batch


def _best(batch: Batch, costs: Floats, most: int) -> Batch:
    order = np.argsort(costs, kind="stable")[:most]
    return batch[order[np.isfinite(costs[order])]]


def _survivors(batch: Batch, costs: Floats, most: int) -> Batch:
    """The best that are really different, with a leaning to layouts that are rare among them."""
    order = np.argsort(costs, kind="stable")[: 3 * most]
    order = order[np.isfinite(costs[order])]
    order = order[_different(batch[order], len(order))]
    seen: Counter[Layout] = Counter()
    crowded = costs[order].astype(float)
    for place, row in enumerate(order):
        layout = batch.layout(row)
        crowded[place] *= 1 + _CROWDING * min(seen[layout], _MOST_CROWDING)
        seen[layout] += 1
    return _best(batch[order], crowded, most)


def _different(batch: Batch, most: int) -> list[int]:
    """The first rows that are like no earlier one, whatever pose each is drawn in."""
    if not len(batch):
        return []
    points = batch.points
    ground = points[:, [pins_of(0).second]] - points[:, [PIVOT]]
    starts, ends = ends_of_arms(batch)
    crank, arms = np.hsplit(points[:, ends] - points[:, starts], [1])
    lengths = np.log(abs(np.hstack([arms, ground]) / crank))
    signatures = np.hstack([lengths, batch.hosts.reshape(len(batch), -1)], dtype=np.float32)
    is_like = np.tri(len(batch), k=-1, dtype=bool)
    for column in signatures.T:
        is_like &= abs(column[:, None] - column) < _ALIKE
    return [int(row) for row in np.flatnonzero(~is_like.any(1))[:most]]
