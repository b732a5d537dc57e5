"""Layers with few clashes, where exact search finds none without: simulated annealing, seeded, a tier at a time."""

import numpy as np
from numpy.typing import NDArray

from linkstudio.fabrication.stacking.rules import Rules
from linkstudio.progress import Progress

_MOVES_A_TIER = 80
_MOST_WORK = 1.5e8  # rules looked at, in all
_HOT, _COLD = 1.0, 0.12  # in clashes

_Integers = NDArray[np.int64]


class _Costs:
    """The clashes of many stacks at once."""

    def __init__(self, rules: Rules) -> None:
        spans = [span for span in rules.spans if span.sweepers]
        self._apart = np.array(rules.apart, int).reshape(-1, 2)
        self._members = np.array([member for span in spans for member in span.members], int)
        self._sweepers = np.array([tier for span in spans for tier in span.sweepers], int)
        self._first_members = np.cumsum([0, *(len(span.members) for span in spans)])[:-1]
        self._first_sweepers = np.cumsum([0, *(len(span.sweepers) for span in spans)])[:-1]
        self._swept = np.repeat(np.arange(len(spans)), [len(span.sweepers) for span in spans])
        self._is_anchored = np.array([span.is_anchored for span in spans], bool)[:, None]
        self.size = len(self._sweepers) + len(self._members) + 1

    def of(self, stacks: _Integers, tier: int) -> _Integers:
        """Each column is a stack. They differ in one tier, and what all of them share may be left out."""
        first, second = self._apart[(self._apart == tier).any(1)].T
        costs: _Integers = (stacks[first] == stacks[second]).sum(0)
        if not len(self._sweepers):
            return costs
        held, sweeping = stacks[self._members], stacks[self._sweepers]
        if_to_front = sweeping >= np.minimum.reduceat(held, self._first_members)[self._swept]
        if_to_back = sweeping <= np.maximum.reduceat(held, self._first_members)[self._swept]
        front, back, between = (
            np.add.reduceat(hits, self._first_sweepers, dtype=int)
            for hits in (if_to_front, if_to_back, if_to_front & if_to_back)
        )
        return np.asarray(costs + np.where(self._is_anchored, np.minimum(front, back), between).sum(0))


def annealed(rules: Rules, progress: Progress) -> list[int]:
    """The fixed layers are kept."""
    count = max(rules.fixed.values(), default=0) + rules.tiers + 4
    random = np.random.default_rng(0)
    layers = np.array([rules.fixed.get(tier, tier + 1) for tier in range(rules.tiers)])
    free = [tier for tier in range(rules.tiers) if tier not in rules.fixed]
    costs = _Costs(rules)
    moves = min(_MOVES_A_TIER * len(free), int(_MOST_WORK / (costs.size * count)))
    best = layers.tolist()
    clashes = fewest = rules.broken(best)
    for move, heat in enumerate(np.geomspace(_HOT, _COLD, moves)):
        progress(move / moves)
        tier = free[move % len(free)]
        stacks = np.repeat(layers[:, None], count, 1)
        stacks[tier] = np.arange(1, count + 1)
        cost = costs.of(stacks, tier)
        chosen = int(np.argmin(cost - heat * random.gumbel(size=count)))
        clashes += cost[chosen] - cost[layers[tier] - 1]
        layers[tier] = chosen + 1
        if clashes < fewest:
            best, fewest = layers.tolist(), clashes
        if not fewest:
            break
    return list(best)
