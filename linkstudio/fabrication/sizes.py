"""The sizes of parts that the user may choose, and those that suit a design."""

from __future__ import annotations

from typing import NamedTuple

from linkstudio.fabrication.trains import Trains
from linkstudio.model.design import MILLIMETRES, Design
from linkstudio.model.fits import HARDWARE
from linkstudio.model.link_shapes import closest_holes, given_hole, one_digit, reach_of, round_radii, usual_width

_THICKNESS = 0.3  # of the bar width
_THICKNESS_WITH_HARDWARE = 3.0  # mm
_CLEARANCE = 0.05  # of the bar width
_GAP = 1 / 6  # of the thickness


class PartSizes(NamedTuple):
    """In the design's units. What is None is as the design's `build` says, or else chosen to suit the design.

    `kerf` is the width of the cut, and `backlash` the play of two wheels along their pitch circles.
    `clearance` is the least room between parts of a layer, and `gap` that between layers.
    """

    bar_width: float | None = None
    hole: float | None = None
    kerf: float | None = None
    backlash: float | None = None
    thickness: float | None = None
    clearance: float | None = None
    gap: float | None = None

    def scaled(self, factor: float) -> PartSizes:
        return PartSizes(*(size and size * factor for size in self))


class Sizes(NamedTuple):
    """`PartSizes` with all of them chosen, but for a `backlash` that suits each wheel's teeth."""

    bar_width: float
    hole: float
    kerf: float
    backlash: float | None
    thickness: float
    clearance: float
    gap: float


def sizes_of(design: Design, given: PartSizes) -> Sizes:
    """Those given, then the design's own, then round ones that suit it."""
    build = design.build
    millimetre = 1 / MILLIMETRES[design.units]
    width, hole = usual_sizes(design, given)
    hardware = HARDWARE[build.hardware] if build.hardware else None
    usual_thickness = _THICKNESS_WITH_HARDWARE * millimetre if hardware else one_digit(_THICKNESS * width)
    thickness = given.thickness or build.thickness or usual_thickness
    usual_gap = hardware.washer.height * millimetre if hardware and hardware.washer else one_digit(_GAP * thickness)
    return Sizes(
        bar_width=width,
        hole=hole,
        kerf=_first(given.kerf, build.kerf, 0.0),
        backlash=build.backlash if given.backlash is None else given.backlash,
        thickness=thickness,
        clearance=_first(given.clearance, build.clearance, one_digit(_CLEARANCE * width)),
        gap=_first(given.gap, build.gap, usual_gap),
    )


def _first(given: float | None, own: float | None, usual: float) -> float:
    return next(size for size in (given, own, usual) if size is not None)


def usual_sizes(design: Design, given: PartSizes) -> tuple[float, float]:
    """The bar width and hole diameter: those given, or round ones that suit the closest holes and the least wheel."""
    width = given.bar_width or usual_width(design, given.hole)
    if hole := given.hole or given_hole(design):
        return width, hole
    narrowest = min([width, *(shape.width for shape in design.shapes.values() if shape.width)])
    radii = [*round_radii(design), *(wheel.root_radius for wheel in Trains(design).wheels)]
    least_radius = min(radii, default=reach_of(design))
    return width, one_digit(min(0.4 * narrowest, 0.5 * closest_holes(design), 0.5 * least_radius))
