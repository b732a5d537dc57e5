"""The pins and lengths of a linkage that a task's limits speak of."""

import itertools
from collections.abc import Iterator

from linkstudio.analysis.fourbar.recognition import FourBar
from linkstudio.analysis.measures.transmission import dyads_of
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.model.design import GROUND, SHORTEST_LINK, Design

Bar = tuple[str, str]  # two pins of one link


def pins_of(design: Design, link: str) -> list[str]:
    """Its points that join it to another link, or that run in a slot."""
    in_slots = {slide.point for slide in design.slides.values() if slide.turns}
    return [point for point in design.links[link] if len(design.holders[point]) > 1 or point in in_slots]


def fixed_pins(mechanism: Mechanism) -> list[str]:
    """Those of other machines in the sketch are left out."""
    design = mechanism.design
    return [point for point in design.links[GROUND] if not mechanism.links.isdisjoint(design.holders[point])]


def four_bar_pins(four_bar: FourBar) -> list[str]:
    return [joint.point for joint in four_bar.joints if joint.along is None]


def four_bar_bars(four_bar: FourBar) -> list[Bar]:
    """The ground's too. A slide's offset is no length."""
    sides = itertools.pairwise((*four_bar.joints, four_bar.joints[0]))
    return [(first.point, second.point) for first, second in sides if first.along is None and second.along is None]


def bars_of(mechanism: Mechanism) -> list[Bar]:
    """The arms of the crank and of every dyad. Any other link, as in a triad, counts from each pin to each."""
    design = mechanism.design
    arms = list(_arms(mechanism))
    driven = {drive.link for drive in mechanism.drives}
    others: list[Bar] = []
    for link, held in design.links.items():
        if link not in mechanism.links or any(set(arm) <= set(held) for arm in arms):
            continue
        if link in driven and (crank := arm_of(design, link)):
            pivot, end = crank
            others.append(crank)
            others += [(pivot, pin) for pin in pins_of(design, link) if pin not in (pivot, end)]
        else:
            others += itertools.combinations(pins_of(design, link), 2)
    return [bar for bar in others if design.distance(*bar) > SHORTEST_LINK * design.size] + arms


def pin_pairs(mechanism: Mechanism) -> list[Bar]:
    """Any two pins of one moving link."""
    design = mechanism.design
    moving = [link for link in design.links if link in mechanism.links]
    return [pair for link in moving for pair in itertools.combinations(pins_of(design, link), 2)]


def _arms(mechanism: Mechanism) -> Iterator[Bar]:
    points = mechanism.design.points
    for dyad in dyads_of(mechanism):
        for first, second in itertools.pairwise(dyad):
            if isinstance(first, str) and isinstance(second, str) and first in points and second in points:
                yield first, second


def arm_of(design: Design, link: str) -> Bar | None:
    """Of a link that turns on a fixed pivot: that pivot, and its first other pin, or else point."""
    pivots = design.shared_points(link, GROUND)
    ends = [point for point in (*pins_of(design, link), *design.links[link]) if point not in pivots]
    return (pivots[0], ends[0]) if pivots and ends else None
