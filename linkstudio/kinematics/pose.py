"""One pose of a design, and the design redrawn in it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Generic, TypeVar, overload

from linkstudio.errors import DesignError
from linkstudio.kinematics.loops import Loops
from linkstudio.model.carrying import Loading, Move, Progress, input_drive, redrawn_loading
from linkstudio.model.design import GROUND, SHORTEST_LINK, Design, Drive, Gear, Rack, Slide
from linkstudio.model.gears import wheel_links
from linkstudio.model.geometry import Complexes, Floats, bearing, dot, heading
from linkstudio.model.programs import by_the_clock, mapped
from linkstudio.model.seating import Curve
from linkstudio.model.slot_paths import slot_travel

_AT_STOP = 1e-9  # of a drive's range: a drive this near to a stop is at it, and the rest is rounding
_AT_START = 1e-11  # of a turn, or of the design's size: likewise for the start of a program

Place = TypeVar("Place", complex, Complexes)


@dataclass(frozen=True)
class Pose(Generic[Place]):
    """Each link's turn, as a unit complex number, and where it carries the design's centre.

    A ``Pose[complex]`` is one pose. A ``Pose[Complexes]`` is many at once, in arrays; but a point of a link that
    stands still may be a single number, which NumPy spreads over the poses. The `progress` is there if the way to the
    pose is known, and a load or a spring depends on it.
    """

    design: Design
    frames: Mapping[str, tuple[Place, Place]]
    progress: Progress | None = None

    @staticmethod
    def drawn(design: Design) -> Pose[complex]:
        return Pose(design, dict.fromkeys(design.links, (1 + 0j, design.centre)))

    def turn(self, link: str) -> Place:
        turn, _ = self.frames[link]
        return turn

    @overload
    def carry(self, link: str, drawn: complex) -> Place: ...
    @overload
    def carry(self, link: str, drawn: Complexes) -> Complexes: ...
    def carry(self, link: str, drawn: complex | Complexes) -> complex | Complexes:
        """Where a point fixed in a link has gone."""
        if link == GROUND:
            return drawn
        turn, centre = self.frames[link]
        return centre + turn * (drawn - self.design.centre)

    @overload
    def uncarry(self, link: str, place: complex) -> Place: ...
    @overload
    def uncarry(self, link: str, place: Complexes) -> Complexes: ...
    def uncarry(self, link: str, place: complex | Complexes) -> complex | Complexes:
        """Where the point of a link that is now at `place` is in the drawn pose."""
        if link == GROUND:
            return place
        turn, centre = self.frames[link]
        return self.design.centre + (place - centre) / turn

    def point(self, name: str) -> Place:
        holders = self.design.holders[name]
        return self.carry(holders[0] if holders else GROUND, self.design.at[name])

    @cached_property
    def points(self) -> Mapping[str, Place]:
        return {name: self.point(name) for name in self.design.points}

    @overload
    def slide_travel(self: Pose[complex], name: str) -> float: ...
    @overload
    def slide_travel(self: Pose[Complexes], name: str) -> Floats: ...
    def slide_travel(self, name: str) -> float | Floats:
        """How far a slide's point has gone along its guide from where it is drawn."""
        slide = self.design.slides[name]
        in_guide = self.uncarry(slide.guide, self.point(slide.point))
        if slide.is_curved:
            return slot_travel(self.design, slide, in_guide)[()]
        return dot(heading(slide.angle), in_guide - self.design.at[slide.point])

    def redrawn(
        self: Pose[complex], travels: Mapping[Drive, float] | None = None, places: Mapping[str, complex] | None = None
    ) -> Design:
        """The same mechanism with this as its drawn pose. The drives' stops and programs stay where they are,
        and its masses, loads and springs act as they did.

        A pose does not show how many whole turns a drive has made. Where its limits allow several counts, `travels`
        tells how far it has gone; otherwise the shortest way is taken. A stop that the pose is beyond comes along
        with it, so an edit that must not move one asks `check_stops`. `places` are for the points of links that
        have changed their shape.
        """
        design = self.design
        travels = travels or {}
        reshaped = {link for point in places or () for link in design.holders[point]}
        places = {**self.points, **(places or {})}
        slides = {name: self._carried(slide, places[slide.point]) for name, slide in design.slides.items()}
        gears = {name: self._turned(gear) for name, gear in design.gears.items()}
        points = {name: (place.real, place.imag) for name, place in places.items()}
        timed = by_the_clock(design)
        drives = []
        for drive in design.drives:
            travel = travels.get(drive)
            rebased = self._rebased(drive, travel)
            if drive in timed:
                rebased = self._restarted(rebased, self._travel(drive) if travel is None else travel)
            elif drive.start:
                rebased = replace(rebased, start=0.0)
            drives.append(rebased)
        loading = self._loading(travels, places, reshaped)
        return replace(design, points=points, slides=slides, drives=tuple(drives), gears=gears, **loading)

    def _loading(
        self: Pose[complex], travels: Mapping[Drive, float], places: Mapping[str, complex], reshaped: set[str]
    ) -> Loading:
        design = self.design

        def carried(link: str) -> Move:
            return Move(design.centre, self.carry(link, design.centre), self.turn(link))

        progress = self.progress
        if progress is None:
            drive = input_drive(design) if design.loads else None
            gone = 0.0 if drive is None else travels[drive] if drive in travels else self._travel(drive)
            turns = {each.link: travel for each, travel in travels.items() if each.link and each.base == GROUND}
            progress = Progress(gone, 0.0, turns)
        return redrawn_loading(design, carried, places, reshaped, progress)

    def _carried(self: Pose[complex], slide: Slide, pin: complex) -> Slide:
        turn = self.turn(slide.guide)
        if not slide.is_curved:  # an angle that has not changed stays exact
            return slide if turn == 1 else replace(slide, angle=bearing(heading(slide.angle) * turn))
        carried = slide.carried(lambda place: self.carry(slide.guide, place))
        if slide.face is not None:
            return replace(carried, face=bearing(heading(slide.face) * self.turn(slide.link)))
        return Curve(carried, self.carry(slide.guide, self.design.at[slide.point])).with_pin_at(pin).slide

    def _turned(self: Pose[complex], gear: Gear | Rack) -> Gear | Rack:
        turn = self.turn(wheel_links(gear)[0])
        return gear if turn == 1 else replace(gear, phase=bearing(heading(gear.phase) * turn))

    def _rebased(self: Pose[complex], drive: Drive, travel: float | None) -> Drive:
        """The drive with its limits measured from this pose."""
        if drive.limits is None:
            return drive
        low, high = drive.limits
        rounding = _AT_STOP * (high - low)
        if travel is None:
            travel = self._travel(drive)
        behind = low - travel if travel - low > rounding else 0.0
        ahead = high - travel if high - travel > rounding else 0.0
        return replace(drive, limits=(behind, ahead))

    def _restarted(self, drive: Drive, travel: float) -> Drive:
        """The drive with its program measured from a travel. Round-off does not move it, or its start off this pose."""
        rounding = _AT_START * (self.design.size if drive.slide else 360)
        if abs(travel) <= rounding:
            return drive
        return mapped(drive, shift=-drive.start if abs(travel - drive.start) <= rounding else -travel)

    def _travel(self: Pose[complex], drive: Drive) -> float:
        """Of the travels that give this pose, the shortest within the drive's limits, or else the nearest to them."""
        if not drive.link:
            return float(self.slide_travel(str(drive.slide)))
        low, high = drive.limits or (-math.inf, math.inf)
        rounding = _AT_STOP * (high - low)
        shortest = bearing(self.turn(drive.link) / self.turn(drive.base))
        ways = (shortest, shortest - math.copysign(360, shortest))
        return min(ways, key=lambda way: max(low - way, way - high, rounding))


def pose_of(design: Design, loops: Loops, y: Floats) -> Pose[Any]:
    """The pose in which the unknowns of the loops are y, or the poses at rows of them."""
    terms = loops.terms(y).T
    frames = {}
    for link, body in loops.skeleton.body_of.items():
        turn = terms[loops.term_of[body]]
        centre = design.centre + design.size * (loops.origin[body] @ terms)
        frames[link] = (turn, centre)
    return Pose(design, frames)


def check_springs(pose: Pose[complex]) -> None:
    """Refuse a pose in which a spring has no length, and so no direction: no design can be drawn in it."""
    for name, spring in pose.design.springs.items():
        if spring.between:
            first, second = spring.between
            if abs(pose.point(second) - pose.point(first)) <= SHORTEST_LINK * pose.design.size:
                raise DesignError(f"Spring {name} would have no length in that pose: {first} meets {second}.")


def check_stops(before: Design, after: Design) -> None:
    """Refuse a design that was redrawn from `before` in a pose beyond a drive's stop."""
    for old, new in zip(before.drives, after.drives, strict=True):
        if old.limits and new.limits:
            stroke = old.limits[1] - old.limits[0]
            excess = new.limits[1] - new.limits[0] - stroke
            if excess > 2 * _AT_STOP * stroke:
                unit = f" {before.units}" if old.slide else "°"
                raise DesignError(
                    f"That would take {old.label} {excess:.4g}{unit} past its stop. Widen its limits first."
                )
