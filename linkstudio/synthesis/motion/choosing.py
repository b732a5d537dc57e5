"""Pick good pairs from the dyads that meet the poses exactly.

Each side of the four-bar gets a pool of exact dyads that suit its site. Random pairs of them are judged at once, and
the best that differ are kept. If none is sound and within the limits, the nearest misses are bred: shaken, settled on
the poses again, and judged with their parents.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Flags, Floats, Indices
from linkstudio.synthesis.motion.breaches import Margins, excesses, figures, shortfall
from linkstudio.synthesis.motion.defects import judge
from linkstudio.synthesis.motion.dyads import Dyad, DyadKind, burmester
from linkstudio.synthesis.motion.four_bars import FourBars
from linkstudio.synthesis.motion.pools import EXACT, Pool, guesses, settled
from linkstudio.synthesis.motion.problem import Layout, Problem, Site
from linkstudio.synthesis.motion.task import BURMESTER_POSES
from linkstudio.synthesis.related_linkages import WIDEST_SWING
from linkstudio.synthesis.search import distinct

MOST_RESULTS = 6
_POOL_SIZE = 1000
_LEAST_POOL = 30  # if fewer dyads suit their site, the nearest misses make up the number
_PAIRS = 7000  # of all layouts together
_SHORTLIST = 200  # the best pairs, among which different ones are looked for
_SWEPT_PAIRS = 600  # the best of a batch, whose swept size is measured
_SWEEP_SAMPLES = 40
_MARGINS = Margins(sweep=0.01)  # so few samples miss that much of the size
_APART = 0.7  # sizes, between the pivots of two linkages that look different
_NEAR = 2  # sizes from the poses
_SAME_DYAD = 1e-6  # sizes, between the pivots of both sides
_FURTHEST = 1e4  # sizes; a pivot further off is all but a slide

_GENERATIONS = 10
_PATIENCE = 2  # generations without a gain, after which a layout is given up
_GAIN = 0.85  # a miss must fall to this share for that
_PARENTS = 60
_CHILDREN = 600
_LEAST_SHAKE = 1e-3  # sizes; the greatest is 1

_GOOD_TRANSMISSION = 55  # degrees; more earns nothing
_LONGEST_OVERHANG = 1.5  # of the longest link, from a pin to the body's origin; more magnifies the joints' play
_HARMLESS_WHIP = 2
_CLOCKWISE_COST = 4  # two poses leave linkages of either sense; in the usual one the input rises from pose to pose
_DEFECT_MISS = 0.15  # what a point of badness counts for, beside the limits' excesses
_LIMIT_COST = 1000
_DEFECT_COST = 100
_UNDEFINED_COST = 1e9


def cheapest(costs: Floats, count: int) -> Indices:
    """The places of the lowest costs, in order, with NaN last."""
    return np.argsort(np.nan_to_num(costs, nan=_UNDEFINED_COST))[:count]


def layouts(problem: Problem, family: type[FourBars]) -> list[Layout]:
    """Those in which each dyad has the pivot that is chosen for it."""

    def suits(site: Site, kind: DyadKind) -> bool:
        return not (kind == "PR" and site.fixed is not None) and not (kind == "RP" and site.moving is not None)

    return [layout for layout in problem.layouts if all(map(suits, layout, family.kinds))]


def unlike(bars: FourBars, apart: float) -> list[int]:
    """The first linkages that look different, whichever link drives them. A far pivot must move further for that."""
    pivots = np.array([[dyad.fixed, dyad.moving] for dyad in (bars.driver, bars.follower)])
    in_perspective = pivots / np.maximum(1, abs(pivots) / _NEAR) ** 0.5
    return distinct(in_perspective.sum(0).T, apart, MOST_RESULTS)


def unsuitability(problem: Problem, pool: Pool, site: Site) -> Floats:
    """By how much each dyad, on its own, breaks the limits."""
    total = np.zeros(pool.size) + site.distance(pool.fixed_pivot, pool.moving_pivot)
    if problem.link_lengths and pool.kind == "RR":
        total += abs(pool.measure - np.clip(pool.measure, *problem.link_lengths))
    return total


class _Ranked(NamedTuple):
    """`misses` are 0 for the pairs that are sound and within the limits."""

    bars: FourBars
    costs: Floats
    misses: Floats

    def take(self, which: Indices | list[int]) -> "_Ranked":
        return _Ranked(self.bars.take(which), self.costs[which], self.misses[which])

    def joined(self, other: "_Ranked") -> "_Ranked":
        mine, theirs = self.bars, other.bars
        bars = type(mine)(mine.driver.joined(theirs.driver), mine.follower.joined(theirs.follower))
        return _Ranked(bars, np.append(self.costs, other.costs), np.append(self.misses, other.misses))

    @property
    def least_miss(self) -> float:
        return float(self.misses.min(initial=np.inf))

    def shortlist(self) -> "_Ranked":
        """The best, and the nearest misses."""
        return self.take(np.union1d(cheapest(self.costs, _SHORTLIST), cheapest(self.misses, _PARENTS)))


def _ranked(problem: Problem, bars: FourBars, samples: int = 0) -> _Ranked:
    """A broken limit outweighs every defect, and a defect outweighs all matters of taste."""
    task = problem.task
    judgement = judge(bars, problem.poses, problem.timing)
    measured = figures(problem, bars, judgement.inputs, judgement.elbows[0], samples)
    beyond = shortfall(excesses(problem, measured, _MARGINS))
    badness = judgement.badness.astype(float)
    if task.driver:
        badness += 0.5 * (~judgement.full_crank & (abs(bars.swing(judgement.inputs)) > WIDEST_SWING))
    furthest_pivot = abs(np.array(measured.fixed_pivots + measured.moving_pivots)).max(0)
    overhang = abs(np.array(measured.moving_pivots) - problem.tracer).min(0) / np.max(measured.lengths, axis=0)
    costs = (
        _LIMIT_COST * (np.sign(beyond) + beyond)
        + _DEFECT_COST * badness
        - np.minimum(measured.transmission(task.full_crank), _GOOD_TRANSMISSION) / 8
        + 2 * np.log(furthest_pivot + 1)
        + measured.log_ratio
        + 2 * np.log(np.maximum(overhang / _LONGEST_OVERHANG, 1))
        + np.log(np.maximum(bars.whip / _HARMLESS_WHIP, 1))
        - 0.5 * judgement.full_crank
    )
    if problem.count == 2:
        costs += _CLOCKWISE_COST * (bars.swing(judgement.inputs) < 0)
    differ = np.maximum(abs(bars.coupler), abs(bars.ground)) > _SAME_DYAD
    ranked = _Ranked(bars, costs, beyond + _DEFECT_MISS * badness).take(np.flatnonzero(differ & np.isfinite(costs)))
    if task.max_size and not samples:
        promising = np.lexsort([ranked.costs, ranked.misses])[:_SWEPT_PAIRS]
        return _ranked(problem, ranked.bars.take(promising), _SWEEP_SAMPLES)
    return ranked.shortlist()


class Chooser:
    """The exact linkages of one problem. Its pools serve all architectures."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._random = np.random.default_rng(problem.task.seed)
        self._pools: dict[tuple[DyadKind, Site, bool], Pool] = {}

    @cached_property
    def burmester_dyads(self) -> list[Dyad] | None:
        """Those of five of the poses; None if there are endless dyads."""
        problem = self._problem
        if problem.count < BURMESTER_POSES:
            return None
        return burmester(problem.poses.take(np.linspace(0, problem.count - 1, BURMESTER_POSES).round().astype(int)))

    def best(self, family: type[FourBars]) -> FourBars | None:
        """Without defects and within the limits if possible; then compact, in proportion and with good transmission."""
        pools = {layout: self._pools_of(family, layout) for layout in layouts(self._problem, family)}
        pools = {layout: pair for layout, pair in pools.items() if all(pool.size for pool in pair)}
        ranked = {layout: self._paired(family, *pair, _PAIRS // len(pools)) for layout, pair in pools.items()}
        ranked = {layout: each for layout, each in ranked.items() if len(each.costs)}
        if not ranked:
            return None
        for layout in sorted(ranked, key=lambda layout: ranked[layout].least_miss):
            if any(each.least_miss == 0 for each in ranked.values()):
                break
            if self.burmester_dyads is None and max(pool.size for pool in pools[layout]) > 1:
                ranked[layout] = self._bred(ranked[layout], layout)

        everything, *others = ranked.values()
        for each in others:
            everything = everything.joined(each)
        bars = everything.bars.take(cheapest(everything.costs, _SHORTLIST))
        return bars.take(unlike(bars, _APART))

    def _pools_of(self, family: type[FourBars], layout: Layout) -> tuple[Pool, Pool]:
        driver_kind, follower_kind = family.kinds
        is_timed = self._problem.timing is not None
        return self._pool(driver_kind, layout.driver, is_timed), self._pool(follower_kind, layout.follower, False)

    def _pool(self, kind: DyadKind, site: Site, is_timed: bool) -> Pool:
        key = (kind, site, is_timed)
        if key not in self._pools:
            pool = self._exact(self._candidates(kind, site, is_timed), is_timed)
            if pool.size and abs(pool.fixed - pool.fixed[0]).max() + abs(pool.moving - pool.moving[0]).max() < EXACT:
                pool = pool.take([0])
            misses = unsuitability(self._problem, pool, site)
            self._pools[key] = pool.take(cheapest(misses, max(_LEAST_POOL, int(np.count_nonzero(misses == 0)))))
        return self._pools[key]

    def _candidates(self, kind: DyadKind, site: Site, is_timed: bool) -> Pool:
        problem = self._problem
        if self.burmester_dyads is not None and kind == "RR" and not site.is_chosen and not is_timed:
            return Pool.of(kind, self.burmester_dyads)
        count = _POOL_SIZE if problem.count < BURMESTER_POSES else _LEAST_POOL
        pool = guesses(problem, kind, site, self._random, count)
        return settled(pool, site, problem.poses, problem.timing if is_timed else None)

    def _is_exact(self, pool: Pool, is_timed: bool) -> Flags:
        stretch = pool.stretch(self._problem.poses, self._problem.timing if is_timed else None)
        return (stretch < EXACT) & (pool.reach < _FURTHEST)

    def _exact(self, pool: Pool, is_timed: bool) -> Pool:
        return pool.take(self._is_exact(pool, is_timed))

    def _paired(self, family: type[FourBars], drivers: Pool, followers: Pool, most: int) -> _Ranked:
        combinations = drivers.size * followers.size
        picks = np.arange(combinations) if combinations <= most else self._random.integers(combinations, size=most)
        first, second = np.divmod(picks, followers.size)
        return _ranked(self._problem, family(drivers.take(first), followers.take(second)))

    def _bred(self, ranked: _Ranked, layout: Layout) -> _Ranked:
        problem = self._problem
        random = self._random
        idle = 0
        for _ in range(_GENERATIONS):
            before = ranked.least_miss
            parents = ranked.bars.take(random.choice(cheapest(ranked.misses, _PARENTS), _CHILDREN))
            driver_shake, follower_shake = _LEAST_SHAKE ** random.random((2, _CHILDREN))
            drivers = settled(parents.driver.shaken(random, driver_shake), layout.driver, problem.poses, problem.timing)
            followers = settled(parents.follower.shaken(random, follower_shake), layout.follower, problem.poses)
            exact = self._is_exact(drivers, problem.timing is not None) & self._is_exact(followers, False)
            children = _ranked(problem, type(parents)(drivers, followers).take(exact))
            ranked = ranked.joined(children).shortlist()
            idle = 0 if ranked.least_miss < _GAIN * before else idle + 1
            if ranked.least_miss == 0 or idle == _PATIENCE:
                break
        return ranked
