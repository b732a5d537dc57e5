"""Edits that add curved slots and change their curves. The pin stays seated."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from linkstudio.errors import DesignError
from linkstudio.model import edits
from linkstudio.model.design import GROUND, SHORTEST_LINK, Design, Slide, check_number
from linkstudio.model.dragging import set_curve
from linkstudio.model.geometry import bearing, cross, heading
from linkstudio.model.seating import Curve

MOST_HANDLES = 60  # a curve through more points was computed, and moving one of them would only dent it

_STRAIGHT = 1e-6  # the sine of the angle at a pin that is in line with its slot's ends
_FIRST_ARC = 45.0  # degrees each way, when a circle is first opened


class Handle(NamedTuple):
    """A place by which a curve is reshaped: a spline's `number`th point, a circle's centre, or an end of an arc."""

    kind: Literal["point", "centre", "end"]
    number: int
    at: complex


def handles(design: Design, name: str) -> list[Handle]:
    slide = design.slides[name]
    if slide.centre is None:
        places = _places(slide)
        return [Handle("point", number, at) for number, at in enumerate(places)] if len(places) <= MOST_HANDLES else []
    centre = complex(*slide.centre)
    radius = design.at[slide.point] - centre
    ends = [Handle("end", number, centre + radius * heading(end)) for number, end in enumerate(slide.arc or ())]
    return [*ends, Handle("centre", 0, centre)]


def _places(slide: Slide) -> list[complex]:
    """A spline's points, each once."""
    places = [complex(*place) for place in slide.through]
    return places[:-1] if slide.closed and places[0] == places[-1] else places


def _pairs(places: Sequence[complex]) -> tuple[tuple[float, float], ...]:
    return tuple((place.real, place.imag) for place in places)


def _with_spline(design: Design, name: str, slide: Slide, places: Sequence[complex]) -> Design:
    fewest = 3 if slide.closed else 2
    if len(places) < fewest:
        raise DesignError(f"{'A closed' if slide.closed else 'An open'} slot needs at least {fewest} points.")
    check_number(sum(map(abs, places)), f"The curve of slot {name}")
    if abs(np.diff([*places, places[0]])).min() <= SHORTEST_LINK * design.size:
        raise DesignError(f"Two points of slot {name} would be at the same place.")
    return set_curve(design, name, Curve(replace(slide, through=_pairs(places)), design.at[slide.point]))


def _new_slot(design: Design, point: str, guide: str) -> tuple[Design, str, Slide]:
    """The design ready for a slot, a name for it, and the slot without its curve."""
    if guide == GROUND:
        design = edits.detach(design, point, GROUND)
    if point in design.links[guide]:
        raise DesignError(f"{point} is fixed in {guide}, so it cannot run in a slot of it.")
    if not design.holders[point]:
        raise DesignError(f"{point} is on no link that could run in the slot. Draw the link first.")
    if any(slide.point == point and slide.guide == guide for slide in design.slides.values()):
        raise DesignError(f"{point} slides on {guide} already.")
    return design, edits.fresh_name("slot", design.slides), Slide(point, design.holders[point][0], guide, turns=True)


def add_spline_slot(
    design: Design, point: str, guide: str, places: Sequence[complex], closed: bool = False
) -> tuple[Design, str]:
    """A slot in `guide` through some places. The pin `point` comes to it."""
    design, name, slide = _new_slot(design, point, guide)
    return _with_spline(design, name, replace(slide, closed=closed), places), name


def add_arc_slot(design: Design, point: str, guide: str, start: complex, end: complex) -> tuple[Design, str]:
    """A circular slot in `guide` from one place to another, by way of the pin `point`."""
    design, name, slide = _new_slot(design, point, guide)
    centre, arc = arc_through(start, design.at[point], end)
    return edits.set_slide(design, name, replace(slide, centre=(centre.real, centre.imag), arc=arc)), name


def arc_through(start: complex, pin: complex, end: complex) -> tuple[complex, tuple[float, float]]:
    """Its centre, and its ends in degrees from the pin."""
    first, second = start - pin, end - pin
    bend = cross(first, second)
    if abs(bend) <= _STRAIGHT * abs(first * second):
        raise DesignError("The pin is in line with these two ends, so no arc joins them. Use the Slot tool.")
    centre = pin + 0.5j * (abs(second) ** 2 * first - abs(first) ** 2 * second) / bend
    ahead, behind = sorted(bearing((each - centre) / (pin - centre)) % 360 for each in (start, end))
    return centre, (behind - 360, ahead)


def move_handle(design: Design, name: str, handle: Handle, to: complex) -> Design:
    """An arc's end goes round its circle, as far as the pin. With the centre, the circle changes about the pin."""
    slide = design.slides[name]
    if handle.kind == "point":
        places = _places(slide)
        places[handle.number] = to
        return _with_spline(design, name, slide, places)
    if handle.kind == "centre":
        return edits.set_slide(design, name, replace(slide, centre=(to.real, to.imag)))
    assert slide.centre is not None
    assert slide.arc is not None
    centre = complex(*slide.centre)
    low, high = slide.arc
    turn = bearing((to - centre) / (handle.at - centre))
    arc = (low, max(high + turn, 0.0)) if handle.number else (min(low + turn, 0.0), high)
    return edits.set_slide(design, name, replace(slide, arc=arc))


def insert_point(design: Design, name: str, near: complex) -> Design:
    """Give a spline one more point, where it comes nearest to a place."""
    slide = design.slides[name]
    spline = slide.spline
    if spline is None:
        raise DesignError(f"{name} is no spline, so it has no points.")
    parameter = float(spline.nearest(near))
    if spline.closed:
        parameter %= spline.end
    places = _places(slide)
    places.insert(int(np.searchsorted(spline.knots, parameter)), complex(spline.at(parameter)))
    return _with_spline(design, name, slide, places)


def remove_point(design: Design, name: str, number: int) -> Design:
    slide = design.slides[name]
    places = _places(slide)
    del places[number]
    return _with_spline(design, name, slide, places)


def set_closed(design: Design, name: str, closed: bool) -> Design:
    slide = design.slides[name]
    if not closed and (slide.roller is not None or slide.face is not None):
        raise DesignError(f"{name} is the outline of a disc cam, which must stay closed. Make it a groove first.")
    if slide.centre is not None:
        return edits.set_slide(design, name, replace(slide, arc=None if closed else (-_FIRST_ARC, _FIRST_ARC)))
    return _with_spline(design, name, replace(slide, closed=closed), _places(slide))


def set_radius(design: Design, name: str, radius: float) -> Design:
    """A circular slot's centre moves, to or from the pin."""
    check_number(radius, "A radius")
    if radius <= 0:
        raise DesignError("A radius must be greater than zero.")
    slide = design.slides[name]
    assert slide.centre is not None
    pin = design.at[slide.point]
    centre = pin + radius * heading(bearing(complex(*slide.centre) - pin))
    return edits.set_slide(design, name, replace(slide, centre=(centre.real, centre.imag)))
