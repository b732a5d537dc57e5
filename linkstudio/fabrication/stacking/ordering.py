"""Whether any stack exists, however many layers it takes, and which breaks the fewest rules.

With layers to spare only the order of the tiers counts: each sweeper is in front of all of its pin's members, or
behind them all. This branches on those choices, and keeps the transitive closure of the order as sets of bits.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from linkstudio.fabrication.stacking.rules import Budget, Rules, bits


class _Sweep(NamedTuple):
    """`tier` passes over the pin in place `span`, whose `members` are bits."""

    tier: int
    span: int
    members: int
    is_anchored: bool


@dataclass
class _Order:
    """For each tier, those `behind` and `ahead` of it. `to_back` tells the plate of an anchored pin, once chosen."""

    behind: list[int]
    ahead: list[int]
    to_back: dict[int, bool]
    pending: list[_Sweep]
    spare: int  # rules that may yet be broken

    def without(self, sweep: _Sweep) -> _Order:
        pending = [each for each in self.pending if each is not sweep]
        return _Order(self.behind.copy(), self.ahead.copy(), self.to_back.copy(), pending, self.spare)

    def sides(self, sweep: _Sweep) -> list[bool]:
        """Those still open to a sweeper; true is in front of the pin."""
        to_back = self.to_back.get(sweep.span)
        sides = []
        if not self.ahead[sweep.tier] & sweep.members and to_back is not False:
            sides.append(True)
        if not self.behind[sweep.tier] & sweep.members and to_back is not True:
            sides.append(False)
        return sides

    def put(self, sweep: _Sweep, in_front: bool) -> None:
        if sweep.is_anchored:
            self.to_back[sweep.span] = in_front
        own = 1 << sweep.tier
        lower, upper = (sweep.members, own) if in_front else (own, sweep.members)
        for tier in bits(lower):
            lower |= self.behind[tier]
        for tier in bits(upper):
            upper |= self.ahead[tier]
        for tier in bits(lower):
            self.ahead[tier] |= upper
        for tier in bits(upper):
            self.behind[tier] |= lower


class Ordering:
    """It pays no heed to fixed layers."""

    def __init__(self, rules: Rules, budget: Budget) -> None:
        self._rules = rules
        self._budget = budget
        self._sweeps = [
            _Sweep(tier, place, sum(1 << member for member in span.members), span.is_anchored)
            for place, span in enumerate(rules.spans)
            for tier in span.sweepers
        ]
        self._failures = [0] * len(rules.spans)

    def layers(self, clashes: int) -> list[int] | None:
        """With no more than so many clashes. None is a proof that there are none, unless the budget is spent."""
        empty = [0] * self._rules.tiers
        waiting = [_Order(empty, empty.copy(), {}, self._sweeps, clashes)]
        while waiting and not self._budget.is_spent:
            order = waiting.pop()
            if not self._settle(order):
                continue
            if not order.pending:
                return self._packed(order)
            waiting += self._branches(order)
        return None

    def _settle(self, order: _Order) -> bool:
        """Draw the consequences; false if too many rules are then broken."""
        while True:
            self._budget.spend(len(order.pending) + 1)
            pending = []
            for sweep in order.pending:
                sides = order.sides(sweep)
                if not sides:
                    order.spare -= 1
                    if order.spare < 0:
                        self._failures[sweep.span] += 1
                        return False
                elif len(sides) == 1 and not order.spare:
                    order.put(sweep, sides[0])
                else:
                    pending.append(sweep)
            is_settled = len(pending) == len(order.pending)
            order.pending = pending
            if is_settled:
                return True

    def _branches(self, order: _Order) -> list[_Order]:
        """The most promising is last."""
        self._budget.spend(len(order.pending))
        sweep = max(order.pending, key=lambda each: (self._failures[each.span], each.is_anchored))
        branches = []
        if order.spare:
            branches.append(order.without(sweep))
            branches[-1].spare -= 1
        for in_front in reversed(order.sides(sweep)):
            branches.append(order.without(sweep))
            branches[-1].put(sweep, in_front)
        return branches

    def _packed(self, order: _Order) -> list[int]:
        """Each tier in the first layer that the order and its rivals leave."""
        rivals = self._rules.rivals()
        layers = [0] * self._rules.tiers
        for tier in sorted(range(len(layers)), key=lambda tier: order.behind[tier].bit_count()):
            taken = {layers[rival] for rival in bits(rivals[tier])}
            layer = 1 + max((layers[other] for other in bits(order.behind[tier])), default=0)
            while layer in taken:
                layer += 1
            layers[tier] = layer
        return layers
