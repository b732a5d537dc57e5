"""Which links each dyad is pinned to.

Link 0 is the ground and link 1 the crank. Dyad k adds links 2 + 2k and 3 + 2k, which are pinned to its first and its
second host. The first dyad closes a four-bar. The last dyad's first link carries the traced point, and its second
link is the output, or the slider.

Stephenson II is missing: from whichever side it is driven, it does not come apart into dyads.
"""

import itertools
from functools import cache
from typing import NamedTuple

GROUND, CRANK = 0, 1
Layout = tuple[tuple[int, int], ...]  # the two hosts of each dyad

_FOUR_BAR = (CRANK, GROUND)
_COUPLER, _ROCKER = 2, 3
_SIX_BARS = {
    frozenset({GROUND, CRANK}): "Watt II",
    frozenset({GROUND, _ROCKER}): "Watt II",
    frozenset({CRANK, _COUPLER}): "Watt I",
    frozenset({_COUPLER, _ROCKER}): "Watt I",
    frozenset({CRANK, _ROCKER}): "Stephenson I",
    frozenset({GROUND, _COUPLER}): "Stephenson III",
}


class Family(NamedTuple):
    """The linkages that a goal can use. With `has_output`, the last link is pivoted on the ground, and no point is
    traced. With `has_slider`, the last link slides on the ground.
    """

    has_output: bool = False
    has_slider: bool = False


def links_of(dyad: int) -> tuple[int, int]:
    return 2 + 2 * dyad, 3 + 2 * dyad


def layout_name(layout: Layout) -> str:
    """An eight-bar is named after its first six links."""
    if len(layout) == 1:
        return "Four-bar"
    six_bar = _SIX_BARS[frozenset(layout[1])]
    return six_bar if len(layout) == 2 else f"Eight-bar on a {six_bar}"


@cache
def layouts(dyads: int, family: Family) -> tuple[Layout, ...]:
    """Each layout once in which every link bears on the last dyad's motion."""
    if dyads == 1:
        return ((_FOUR_BAR,),)
    between = [itertools.combinations(reversed(range(links_of(dyad)[0])), 2) for dyad in range(1, dyads - 1)]
    earlier = range(links_of(dyads - 1)[0])
    seconds = [GROUND] if family.has_output or family.has_slider else earlier
    last = [(first, second) for first in earlier for second in seconds if first not in (GROUND, second)]
    every = itertools.product([_FOUR_BAR], *between, last)
    return tuple(layout for layout in every if _has_no_idle_dyad(layout) and layout <= _twin(layout))


def _has_no_idle_dyad(layout: Layout) -> bool:
    hosts = set(itertools.chain(*layout))
    return all(hosts.intersection(links_of(dyad)) for dyad in range(len(layout) - 1))


def _twin(layout: Layout) -> Layout:
    """Two four-bars on one crank may change places."""
    if len(layout) < 3 or layout[1] != _FOUR_BAR:
        return layout
    swapped = dict(zip(links_of(0) + links_of(1), links_of(1) + links_of(0), strict=True))
    later = [(swapped.get(first, first), swapped.get(second, second)) for first, second in layout[2:]]
    return (*layout[:2], *later)
