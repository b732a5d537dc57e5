"""Keep pins in their curved slots, and followers on their cams, while an edit moves the one or the other."""

import cmath
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linkstudio.errors import DesignError
from linkstudio.model.design import GROUND, Design, Slide
from linkstudio.model.geometry import Complexes, Floats, bearing, cross, foot, heading

_TRIALS = 129  # places of a follower along its way, between which it is looked for on the curve
_SEATED = 1e-9  # of the design's size: a pin that is nearer to its curve is on it


class Curve(NamedTuple):
    """A curved `slide`, and the place of its `pin`, from which a circle takes its radius and an arc its ends.

    A spline need not pass through the pin yet.
    """

    slide: Slide
    pin: complex

    @classmethod
    def of(cls, design: Design, name: str) -> "Curve":
        slide = design.slides[name]
        return cls(slide, design.at[slide.point])

    def shifted(self, shift: complex) -> "Curve":
        return Curve(self.slide.carried(lambda place: place + shift), self.pin + shift) if shift else self

    def mapped(self, image: Callable[[complex], complex], factor: complex, mirror: bool) -> "Curve":
        """`image` takes each place to its new one: it mirrors if asked, then turns and scales by `factor`."""
        slide = self.slide.carried(image)
        if slide.roller:
            slide = replace(slide, roller=slide.roller * abs(factor))
        if slide.arc and mirror:
            slide = replace(slide, arc=(0.0 - slide.arc[1], 0.0 - slide.arc[0]))
        if slide.face is not None:
            slide = replace(slide, face=mapped_angle(slide.face, factor, mirror))
        return Curve(slide, image(self.pin))

    def nearest(self, place: complex) -> complex:
        """The nearest place for the pin: within the slot's ends, or on the line of a face that touches the cam."""
        slide = self.slide
        if slide.centre is not None:
            centre = complex(*slide.centre)
            low, high = slide.arc or (-180, 180)
            return centre + (self.pin - centre) * heading(min(max(self._round_to(place), low), high))
        if slide.face is not None:
            return foot(place, complex(self._contact(np.ones(1, complex))[0]), heading(slide.face))
        spline = slide.spline
        assert spline
        parameter = float(spline.nearest(place))
        return complex(spline.at(parameter if spline.closed else min(max(parameter, spline.start), spline.end)))

    def gap(self, places: Complexes, turns: Complexes) -> Floats:
        """The signed distance from the curve of the pin at some places, with its link turned by these unit numbers."""
        slide = self.slide
        if slide.centre is not None:
            centre = complex(*slide.centre)
            return np.asarray(abs(places - centre) - abs(self.pin - centre), float)
        if slide.face is not None:
            return cross(turns * heading(slide.face), self._contact(turns) - places)
        assert slide.spline
        parameters = slide.spline.nearest(places)
        return cross(slide.spline.at(parameters, 1), places - slide.spline.at(parameters))

    def with_pin_at(self, place: complex, turn: complex = 1) -> "Curve":
        """The same curve, once the pin has gone along it and its link has turned."""
        slide = self.slide
        if slide.arc:
            low, high = slide.arc
            gone = self._round_to(place)
            slide = replace(slide, arc=(min(low - gone, 0.0), max(high - gone, 0.0)))
        if slide.face is not None:
            slide = replace(slide, face=mapped_angle(slide.face, turn))
        return Curve(slide, place)

    def _round_to(self, place: complex) -> float:
        """Degrees round a circle from the pin, by way of the arc if there is one."""
        assert self.slide.centre is not None
        centre = complex(*self.slide.centre)
        middle = sum(self.slide.arc or ()) / 2
        return middle + bearing((place - centre) / (self.pin - centre) / heading(middle))

    def _contact(self, turns: Complexes) -> Complexes:
        """Where the face would touch the cam if it were turned so, on the side that it is on."""
        slide = self.slide
        assert slide.spline
        assert slide.face is not None
        outline = slide.spline.by_direction
        if outline is None:
            raise DesignError("That would make the cam hollow in places, which its flat-faced follower cannot reach.")
        has_cam_on_left = cross(heading(slide.face), complex(outline.samples.mean()) - self.pin) > 0
        is_counter_clockwise = cross(outline.samples[:-1], outline.samples[1:]).sum() > 0
        tangent = heading(slide.face if has_cam_on_left == is_counter_clockwise else slide.face + 180)
        return outline.at(np.angle(tangent * turns))


def mapped_angle(degrees: float, factor: complex, mirror: bool = False) -> float:
    """A direction, mirrored if asked and then turned by `factor`. A mere scale leaves it exactly as it is."""
    if not mirror and factor == abs(factor):
        return degrees
    return bearing(factor * heading(-degrees if mirror else degrees))


def hub(design: Design, link: str) -> str | None:
    """The point that a curve in a moving link keeps its place against: its pivot, or else its first joint."""
    if link == GROUND:
        return None

    def precedence(point: str) -> tuple[bool, bool]:
        return GROUND not in design.holders[point], len(design.holders[point]) < 2

    return min(design.links[link], key=precedence, default=None)


def plain_points(design: Design, link: str) -> list[str]:
    """Those that are no joints: no other link holds them, and they run on nothing."""
    running = {slide.point for slide in design.slides.values()}
    return [point for point in design.links[link] if len(design.holders[point]) == 1 and point not in running]


class Seating(NamedTuple):
    """A `curve` with its pin on it, and the `places` of the points that have moved for that."""

    curve: Curve
    places: dict[str, complex]


def seated(design: Design, curve: Curve, places: Mapping[str, complex]) -> Seating:
    """Bring a pin onto a curve, with the design's points at `places`.

    A link that only slides, or swings on one joint, does so until it meets the curve. Failing that the pin alone moves.
    """
    slide = curve.slide
    pin = places[slide.point]
    nearest = curve.nearest(pin)
    if abs(nearest - pin) <= _SEATED * design.size:
        return Seating(curve.with_pin_at(pin), {})
    way = _way_of(design, slide, places, reach=design.size + abs(nearest - pin))
    followed = _followed(design, curve, way, places) if way else None
    return followed or Seating(curve.with_pin_at(nearest), {slide.point: nearest})


class _Way(NamedTuple):
    """How a follower can move: from -1 to 1, it swings right round its `pivot`, or slides by `stroke` each way."""

    pivot: complex | None = None
    stroke: complex = 0

    def turn(self, share: Floats) -> Complexes:
        return np.exp(1j * share * (0 if self.pivot is None else math.pi))

    def carry(self, place: complex, share: Floats) -> Complexes:
        if self.pivot is None:
            return place + self.stroke * share.astype(complex)
        return self.pivot + (place - self.pivot) * self.turn(share)


def _way_of(design: Design, slide: Slide, places: Mapping[str, complex], reach: float) -> _Way | None:
    for stem in design.straight_slides.values():
        carries_link = stem.link == slide.link and not stem.turns
        if (carries_link or stem.point == slide.point) and stem.guide != slide.guide:
            return _Way(stroke=reach * heading(stem.angle))
    if slide.link == GROUND:
        return None
    joints = [point for point in design.links[slide.link] if len(design.holders[point]) > 1]
    if slide.face is None:
        joints = [point for point in joints if point != slide.point]
    pivots = [point for point in joints if GROUND in design.holders[point]] or joints
    return _Way(places[pivots[0]]) if len(pivots) == 1 else None


def _followed(design: Design, curve: Curve, way: _Way, places: Mapping[str, complex]) -> Seating | None:
    """The shortest move along the way that seats the pin; None if none does."""
    from scipy.optimize import brentq  # SciPy is slow to import

    slide = curve.slide
    pin = places[slide.point]

    def gaps(shares: Floats) -> Floats:
        return curve.gap(way.carry(pin, shares), way.turn(shares))

    trials = np.linspace(-1, 1, _TRIALS)
    crossed = np.flatnonzero(np.diff(gaps(trials) > 0))
    for index in sorted(crossed, key=lambda index: abs(trials[index] + trials[index + 1])):
        share = np.array([brentq(lambda at: gaps(np.array([at]))[0], trials[index], trials[index + 1], xtol=1e-15)])
        place = complex(way.carry(pin, share)[0])
        arrived = curve.with_pin_at(place, cmath.exp(1j * np.angle(way.turn(share)[0])))
        reference = curve if slide.face is None else arrived
        if abs(reference.nearest(place) - place) <= _SEATED * design.size:  # and so not beyond an end
            moving = [point for point in design.links[slide.link] if GROUND not in design.holders[point]]
            moved = {point: complex(way.carry(places[point], share)[0]) for point in moving}
            return Seating(arrived, {**moved, slide.point: place})
    return None
