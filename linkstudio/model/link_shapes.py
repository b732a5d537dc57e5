"""The one shape of a link, which the canvas, masses, clearances, collisions and parts all use."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Sequence
from functools import lru_cache

import numpy as np

from linkstudio.model.bars import Bar, border
from linkstudio.model.contours import Contour, Curve, Line
from linkstudio.model.design import GROUND, MILLIMETRES, Design, Shape
from linkstudio.model.fits import HARDWARE
from linkstudio.model.gears import wheels
from linkstudio.model.geometry import cross, heading, hull
from linkstudio.model.shapes import axis

SAME_HOLE = 1e-4  # of the design's size: no cutter tells holes this close apart, so they are one
_MOST_POINTS_MEASURED = 40  # on one link, since every pair is compared
_WIDTH_IN_HOLES = 2.5
_PLAIN = Shape()
_CACHED = 512  # shapes: those of a large design, with and without kerf


def shape_of(design: Design, link: str) -> Shape:
    """What the design says of a link's shape, if only that it is a plain hull."""
    return design.shapes.get(link, _PLAIN)


def link_shape(
    design: Design,
    link: str,
    bar_width: float | None = None,
    reaching: Sequence[Sequence[complex]] = (),
    grown: float = 0.0,
) -> Line:
    """A link's outline in the drawn pose, counter-clockwise, without its holes. A hull is a `Contour`.

    `bar_width` is for a link with no width of its own, and by default the design's. The shape also reaches round
    `reaching`: further holes, each one place, and the centre lines of slots. It is `grown` all round, as for a kerf.
    An outline that the user drew is as it was drawn, whatever these are.
    """
    shape = shape_of(design, link)
    if shape.kind == "outline":
        return _polygon(shape.outline)
    radius = (shape.width or bar_width or usual_width(design)) / 2 + grown
    places = [design.at[point] for point in design.links[link]]
    if shape.kind == "hull" or not places:
        return Contour(list(_hull((*places, *itertools.chain(*reaching)))), radius)
    return _border(tuple(centre_lines(design, link, reaching)), radius)


def centre_lines(design: Design, link: str, reaching: Sequence[Sequence[complex]] = ()) -> list[Bar]:
    """Of the bars of a link that is a set of arms or a bent bar."""
    shape = shape_of(design, link)
    places = [design.at[point] for point in design.links[link]]
    if shape.kind == "arms":
        hub = hub_of(design, link)
        bars = [Bar(hub, place) for place in places]
    else:
        bars = [Bar(start, end) for start, end in itertools.pairwise(bent_path(design, link))]
    for line in [*([place] for place in places), *reaching]:
        joins = (Bar(bar.nearest(place), place) for bar in bars for place in line)
        shortest = min(joins, key=lambda join: abs(join.end - join.start))
        if abs(shortest.end - shortest.start) > SAME_HOLE * design.size:
            bars.append(shortest)
        bars += [Bar(start, end) for start, end in itertools.pairwise(line)]
    return bars


def hub_of(design: Design, link: str) -> complex:
    """Where a link's arms meet: unless its shape says, at its fixed pivot, or else at its first point."""
    hub = shape_of(design, link).hub
    if isinstance(hub, tuple):
        return complex(*hub)
    held = design.links[link]
    return design.at[hub or next((point for point in held if GROUND in design.holders[point]), held[0])]


def bent_path(design: Design, link: str) -> list[complex]:
    """The places that a bent bar runs through, of which there are two at least."""
    held = design.links[link]
    bends = [complex(x, y) for x, y in shape_of(design, link).bends]
    ends = axis(design, link)
    if ends is None:
        return [design.at[held[0]], *(bends or [design.at[held[0]]])]
    if bends:
        return [design.at[ends[0]], *bends, design.at[ends[1]]]
    return [design.at[point] for point in held]


def slide_cuts(
    design: Design, name: str, stroke: tuple[float, float], width: float
) -> tuple[complex | None, list[complex]]:
    """A straight slide's second pin, and the ends of its slot.

    A sliding block has two pins in its guide's slot, a bar's `width` apart, so that it cannot turn.
    """
    slide = design.slides[name]
    at = design.at[slide.point]
    along = heading(slide.angle)
    low, high = stroke
    if slide.turns:
        return None, hull([at + along * low, at + along * high])
    pins = [design.at[point] - at for point in design.links[slide.guide]]
    room_ahead = min((abs(pin - along * (high + width)) for pin in pins), default=0)
    room_behind = min((abs(pin - along * (low - width)) for pin in pins), default=0)
    step = width if room_ahead >= room_behind else -width
    return at + step * along, hull([at + along * min(low, low + step), at + along * max(high, high + step)])


@lru_cache(_CACHED)
def _hull(places: tuple[complex, ...]) -> list[complex]:
    return hull(list(places))


@lru_cache(_CACHED)
def _border(bars: tuple[Bar, ...], radius: float) -> Line:
    ends = {end for bar in bars for end in bar}
    return Contour(hull(list(ends)), radius) if len(ends) <= 2 else border(bars, radius)


@lru_cache(_CACHED)
def _polygon(places: tuple[tuple[float, float], ...]) -> Curve:
    corners = np.array([complex(x, y) for x, y in places])
    is_new = corners != np.roll(corners, -1)
    if is_new.sum() >= 3:
        corners = corners[is_new]
    spokes = corners - corners[0]
    return Curve(corners if cross(spokes, np.roll(spokes, -1)).sum() >= 0 else corners[::-1])


def given_hole(design: Design) -> float | None:
    """The diameter of a running hole, if the design or its hardware gives one."""
    build = design.build
    return build.hole or (HARDWARE[build.hardware].hole / MILLIMETRES[design.units] if build.hardware else None)


def usual_width(design: Design, hole: float | None = None) -> float:
    """The design's bar width, or a round one that suits its closest holes and its size."""
    if design.build.bar_width:
        return design.build.bar_width
    slender = min(0.6 * closest_holes(design, but=load_points(design)), reach_of(design) / 9)
    return one_digit(max(slender, _WIDTH_IN_HOLES * (hole or given_hole(design) or 0)))


def load_points(design: Design) -> set[str]:
    """Those that are there only for a force to act on."""
    others = {*design.traces, *(slide.point for slide in design.slides.values())}
    loaded = {load.point for load in design.loads.values() if load.point}
    return {point for point in loaded - others if len(design.holders[point]) == 1}


def closest_holes(design: Design, but: Collection[str] = ()) -> float:
    """The least distance between two holes of a link."""
    gaps = (
        design.distance(first, second)
        for points in design.links.values()
        for first, second in itertools.combinations(points[:_MOST_POINTS_MEASURED], 2)
        if first not in but and second not in but
    )
    return min((gap for gap in gaps if gap > SAME_HOLE * design.size), default=reach_of(design))


def round_radii(design: Design) -> list[float]:
    """Of the wheels and rollers."""
    radii = [wheel.radius for gear in design.gears.values() for wheel in wheels(design, gear)]
    return radii + [slide.roller for slide in design.slides.values() if slide.roller]


def reach_of(design: Design) -> float:
    """The design's size, or that of its largest wheel."""
    return max(design.size, 2 * max(round_radii(design), default=0))


def one_digit(length: float) -> float:
    return float(f"{length:.1g}")
