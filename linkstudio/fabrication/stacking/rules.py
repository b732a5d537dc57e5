"""Stacking with the geometry taken out. A *tier* is the parts that must share a layer; tiers are numbered from 0."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from linkstudio.progress import Progress

Layers = Sequence[int]  # of each tier

_WORK_A_REPORT = 5000


class Span(NamedTuple):
    """A pin through its `members`, and on to a plate if it `is_anchored`. No sweeper may lie in a layer it crosses."""

    members: tuple[int, ...]
    is_anchored: bool
    sweepers: tuple[int, ...]


class Reach(NamedTuple):
    low: int
    high: int

    def holds(self, layer: int) -> bool:
        return self.low <= layer <= self.high


class Rules(NamedTuple):
    """The pairs that are `apart` cannot share a layer. `fixed` are the user's layers, by tier.

    A pair or a sweeper is listed once for each of its parts that would clash.
    """

    tiers: int
    apart: tuple[tuple[int, int], ...]
    spans: tuple[Span, ...]
    fixed: Mapping[int, int]

    def reaches(self, layers: Layers) -> list[Reach]:
        """Of each pin, for the fewest clashes: to the back plate alone if that will do, and else the shortest."""
        front = max(layers) + 1
        chosen, to_back = [], []
        for span in self.spans:
            held = [layers[member] for member in span.members]
            ways = [Reach(min(held), max(held))]
            if span.is_anchored:
                ways = [Reach(0, max(held)), Reach(min(held), front)]
            chosen.append(min(ways, key=lambda way: (_hits(span, way, layers), way.high - way.low)))
            to_back.append(ways[0])
        return to_back if self._hits(to_back, layers) == self._hits(chosen, layers) else chosen

    def _hits(self, reaches: list[Reach], layers: Layers) -> int:
        return sum(_hits(span, reach, layers) for span, reach in zip(self.spans, reaches, strict=True))

    def broken(self, layers: Layers) -> int:
        """The number of clashes."""
        shared = sum(layers[first] == layers[second] for first, second in self.apart)
        return shared + self._hits(self.reaches(layers), layers)

    def kept_by(self, layers: Layers) -> Rules:
        """Less the rules that these layers break."""
        apart = tuple((first, second) for first, second in self.apart if layers[first] != layers[second])
        spans = tuple(
            span._replace(sweepers=tuple(tier for tier in span.sweepers if not reach.holds(layers[tier])))
            for span, reach in zip(self.spans, self.reaches(layers), strict=True)
        )
        return self._replace(apart=apart, spans=spans)

    def rivals(self) -> list[int]:
        """For each tier, the set of those that cannot share its layer, as bits."""
        swept = [(tier, member) for span in self.spans for tier in span.sweepers for member in span.members]
        rivals = [0] * self.tiers
        for first, second in (*self.apart, *swept):
            rivals[first] |= 1 << second
            rivals[second] |= 1 << first
        return rivals


def _hits(span: Span, reach: Reach, layers: Layers) -> int:
    return sum(reach.holds(layers[tier]) for tier in span.sweepers)


def bits(mask: int) -> Iterator[int]:
    """The members of a set, from the least."""
    while mask:
        least = mask & -mask
        yield least.bit_length() - 1
        mask ^= least


class Budget:
    """Work is counted in rules looked at, and not in seconds, so that every computer finds the same stack."""

    def __init__(self, work: int, progress: Progress) -> None:
        self._work = work
        self._progress = progress
        self._spent = 0
        self._reported = 0

    @property
    def is_spent(self) -> bool:
        return self._spent >= self._work

    def spend(self, work: int) -> None:
        self._spent += work
        if self._spent - self._reported > _WORK_A_REPORT:
            self._reported = self._spent
            self._progress(min(self._spent / self._work, 1.0))
