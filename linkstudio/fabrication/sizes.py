"""The sizes of parts that the user may choose, and those that suit a design."""

from __future__ import annotations

import itertools
from typing import NamedTuple

from linkstudio.fabrication.trains import Trains
from linkstudio.model.design import Design
from linkstudio.model.gears import wheels

SAME_HOLE = 1e-4  # of the design's size: no cutter tells holes this close apart, so they are one
_MOST_POINTS_MEASURED = 40  # on one link, since every pair is compared


class PartSizes(NamedTuple):
    """In the design's units. What is None is chosen to suit the design.

    `kerf` is the width of the cut, and `backlash` the play of two wheels along their pitch circles.
    """

    bar_width: float | None = None
    hole: float | None = None
    kerf: float = 0.0
    backlash: float | None = None

    def scaled(self, factor: float) -> PartSizes:
        bar_width = self.bar_width and self.bar_width * factor
        hole = self.hole and self.hole * factor
        backlash = self.backlash and self.backlash * factor
        return PartSizes(bar_width, hole, self.kerf * factor, backlash)


def usual_sizes(design: Design, given: PartSizes) -> tuple[float, float]:
    """The bar width and hole diameter: those given, or round ones that suit the closest holes and the least wheel."""
    gaps = [
        design.distance(first, second)
        for points in design.links.values()
        for first, second in itertools.combinations(points[:_MOST_POINTS_MEASURED], 2)
    ]
    radii = [wheel.radius for gear in design.gears.values() for wheel in wheels(design, gear)]
    radii += [slide.roller for slide in design.slides.values() if slide.roller]
    size = max(design.size, 2 * max(radii, default=0))
    closest = min((gap for gap in gaps if gap > SAME_HOLE * design.size), default=size)
    slender = min(0.6 * closest, size / 9)
    round_the_hole = 2.5 * (given.hole or 0)
    width = given.bar_width or _one_digit(max(slender, round_the_hole))
    roots = [wheel.root_radius for wheel in Trains(design).wheels]
    hole = given.hole or _one_digit(min(0.4 * width, 0.5 * closest, 0.5 * min([*radii, *roots], default=size)))
    return width, hole


def _one_digit(length: float) -> float:
    return float(f"{length:.1g}")
