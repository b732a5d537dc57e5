"""Exact search for layers that break no rule, within a given number of them.

The layers that a tier may still take are a set of bits. An anchored pin has its plate as one more member, which may
take the layer before the first or the one after the last. Each choice is followed through the rules; the next is made
where choices have failed most (Boussemart et al. 2004), and the search starts afresh now and then.
"""

from __future__ import annotations

from collections.abc import Container, Iterable

from linkstudio.fabrication.stacking.rules import Budget, Layers, Rules, bits

_FIRST_RUN = 100  # nodes before the first fresh start
_RUN_GROWTH = 1.3
_NODES_A_PIN = 150  # for shortening the pins near one


class Packing:
    def __init__(self, rules: Rules, budget: Budget) -> None:
        self._rules = rules
        self.budget = budget
        self._rivals = [list(bits(mask)) for mask in rules.rivals()]
        self._members: list[tuple[int, ...]] = []
        for span in rules.spans:
            plate = (len(self._rivals),) if span.is_anchored else ()
            self._rivals += [[] for _ in plate]
            self._members.append(span.members + plate)
        self._spans_of: list[list[int]] = [[] for _ in self._rivals]
        for place, span in enumerate(rules.spans):
            for each in (*self._members[place], *span.sweepers) if span.sweepers else ():
                self._spans_of[each].append(place)
        self._failures = [1 + len(rivals) for rivals in self._rivals]

    def within(self, count: int, near: Layers, back_only: bool = False) -> list[int] | None:
        """Like the layers `near`, if they can be. None is a proof that there are none, unless the budget is spent."""
        nodes = float(_FIRST_RUN)
        while not self.budget.is_spent:
            found, is_complete = self._search(self._choices(count, back_only), near, int(nodes))
            if found or is_complete:
                return found
            nodes *= _RUN_GROWTH
        return None

    def shortened(self, layers: Layers, back_only: bool) -> list[int]:
        """With the shortest pins: first by moving the tiers near one pin at a time, and then by moving them all."""
        best = list(layers)
        everything = self._choices(max(layers), back_only)
        groups = [self._near(span.members) for span in self._rules.spans]
        while True:
            before = best
            for group in groups:
                choices = everything.copy()
                for tier in set(range(len(best))) - group:
                    choices[tier] = 1 << best[tier]
                best = self._search(choices, best, _NODES_A_PIN, self._length(best))[0] or best
            if best is before:
                return self._search(everything, best, None, self._length(best))[0] or best

    def _near(self, members: Container[int]) -> set[int]:
        touching = (span.members for span in self._rules.spans if any(tier in members for tier in span.members))
        return {tier for tiers in touching for tier in tiers}

    def _length(self, layers: Layers) -> int:
        return sum(reach.high - reach.low for reach in self._rules.reaches(layers))

    def _choices(self, count: int, back_only: bool) -> list[int]:
        any_layer = (1 << count + 1) - 2
        plates = 1 if back_only else 1 | 1 << count + 1
        choices = [any_layer] * self._rules.tiers + [plates] * (len(self._rivals) - self._rules.tiers)
        for tier, layer in self._rules.fixed.items():
            choices[tier] = 1 << layer
        return choices

    def _search(
        self, start: list[int], near: Layers, nodes: int | None, length: int | None = None
    ) -> tuple[list[int] | None, bool]:
        """The first layers found or, given a `length` of pins to beat, the best; and whether the search ran out."""
        best = None
        waiting: list[tuple[list[int], Iterable[int]]] = [(start, range(len(start)))]
        visited = 0
        while waiting and visited != nodes and not self.budget.is_spent:
            visited += 1
            choices, changed = waiting.pop()
            if not self._propagate(choices, set(changed)):
                continue
            if length is not None and self._least_length(choices) >= length:
                continue
            self.budget.spend(len(choices) // 2)
            undecided = [each for each, mask in enumerate(choices) if mask & mask - 1]
            if not undecided:
                best = [mask.bit_length() - 1 for mask in choices[: self._rules.tiers]]
                if length is None:
                    break
                length = self._least_length(choices)
                continue
            chosen = min(undecided, key=lambda each: choices[each].bit_count() / self._failures[each])
            wanted = near[chosen] if chosen < len(near) else 0
            layer = min(bits(choices[chosen]), key=lambda layer: abs(layer - wanted))
            others = choices.copy()
            others[chosen] ^= 1 << layer
            choices[chosen] = 1 << layer
            waiting += [(others, [chosen]), (choices, [chosen])]
        return best, not waiting

    def _least_length(self, choices: list[int]) -> int:
        self.budget.spend(3 * len(self._members))
        total = 0
        for members in self._members:
            low, high = _surely_crossed(choices, members)
            first, last = members[0], members[-1]
            total += max(high - low, last in self._rivals[first])
        return total

    def _propagate(self, choices: list[int], changed: set[int]) -> bool:
        """Strike out the layers that the rules forbid; false if a tier has none left."""
        while changed:
            spans: set[int] = set()
            while changed:
                each = changed.pop()
                spans.update(self._spans_of[each])
                mask = choices[each]
                if not mask & mask - 1:
                    self.budget.spend(len(self._rivals[each]) // 4)
                    rivals = [rival for rival in self._rivals[each] if choices[rival] & mask]
                    if not self._narrow(choices, rivals, ~mask, changed):
                        self._failures[each] += 1
                        return False
            for place in spans:
                if not self._keep_clear(choices, place, changed):
                    for member in self._members[place]:
                        self._failures[member] += 1
                    return False
        return True

    def _keep_clear(self, choices: list[int], place: int, changed: set[int]) -> bool:
        """Keep a pin's sweepers out of its way, and the pin out of theirs."""
        members, sweepers = self._members[place], self._rules.spans[place].sweepers
        self.budget.spend(2 + len(members) + len(sweepers) // 2)
        low, high = _surely_crossed(choices, members)
        behind, in_front = (1 << low) - 1, -1 << high + 1
        clear = behind | in_front
        left_to_pin = -1
        for tier in sweepers:
            mask = choices[tier] & clear
            if mask != choices[tier] and not self._narrow(choices, [tier], clear, changed):
                return False
            if not mask & behind:
                left_to_pin &= (1 << mask.bit_length() - 1) - 1
            elif not mask & in_front:
                left_to_pin &= -1 << (mask & -mask).bit_length()
        return self._narrow(choices, members, left_to_pin, changed)

    def _narrow(self, choices: list[int], some: Iterable[int], allowed: int, changed: set[int]) -> bool:
        for each in some:
            mask = choices[each] & allowed
            if not mask:
                self._failures[each] += 1
                return False
            if mask != choices[each]:
                choices[each] = mask
                changed.add(each)
        return True


def _surely_crossed(choices: list[int], members: tuple[int, ...]) -> tuple[int, int]:
    """A pin starts no later than the first of these layers, and ends no sooner than the second."""
    least, firsts = choices[members[0]], 0
    for member in members:
        mask = choices[member]
        firsts |= mask & -mask
        if mask < least:
            least = mask
    return least.bit_length() - 1, firsts.bit_length() - 1
