"""One pose of a design, and the design redrawn in it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from linkstudio.errors import DesignError
from linkstudio.model.design import GROUND, Design, Drive
from linkstudio.model.edits import with_points
from linkstudio.model.geometry import Value, bearing, dot, heading

_AT_STOP = 1e-9  # of a drive's range: a drive this near to a stop is at it, and the rest is rounding


@dataclass(frozen=True)
class Pose:
    """Each link's turn, and where it carries the design's centre. These may be arrays, for many poses at once."""

    design: Design
    frames: Mapping[str, tuple[Value, Value]]

    @classmethod
    def drawn(cls, design: Design) -> "Pose":
        return cls(design, dict.fromkeys(design.links, (1 + 0j, design.centre)))

    def turn(self, link: str) -> Value:
        return self.frames[link][0]

    def carry(self, link: str, drawn: Value) -> Value:
        """Where a point fixed in a link has gone."""
        turn, centre = self.frames[link]
        return drawn if link == GROUND else centre + turn * (drawn - self.design.centre)

    def uncarry(self, link: str, place: Value) -> Value:
        """Where the point of a link that is now at `place` is in the drawn pose."""
        turn, centre = self.frames[link]
        return place if link == GROUND else self.design.centre + (place - centre) / turn

    def point(self, name: str) -> Value:
        return self.carry((*self.design.holders[name], GROUND)[0], self.design.at[name])

    @cached_property
    def points(self) -> Mapping[str, complex]:
        return {name: self.point(name) for name in self.design.points}

    def slide_travel(self, name: str) -> Value:
        slide = self.design.slides[name]
        return dot(
            heading(slide.angle), self.uncarry(slide.guide, self.point(slide.point)) - self.design.at[slide.point]
        )

    def redrawn(self, travels: Mapping[Drive, float] | None = None) -> Design:
        """The same mechanism with this as its drawn pose. The drives' stops stay where they are.

        A pose does not show how many whole turns a drive has made. Where its limits allow several counts, `travels`
        tells how far it has gone; otherwise the shortest way is taken. A stop that the pose is beyond comes along
        with it, so an edit that must not move one asks `check_stops`.
        """
        design = self.design
        slides = {
            name: replace(slide, angle=bearing(heading(slide.angle) * self.turn(slide.guide)))
            if self.turn(slide.guide) != 1
            else slide
            for name, slide in design.slides.items()
        }
        drives = tuple(self._rebased(drive, (travels or {}).get(drive)) for drive in design.drives)
        return replace(with_points(design, self.points), slides=slides, drives=drives)

    def _rebased(self, drive: Drive, travel: float | None) -> Drive:
        if drive.limits is None:
            return drive
        low, high = drive.limits
        rounding = _AT_STOP * (high - low)
        if travel is None:
            travel = self._travel(drive, low - rounding, high + rounding)
        behind = low - travel if travel - low > rounding else 0.0
        ahead = high - travel if high - travel > rounding else 0.0
        return replace(drive, limits=(behind, ahead))

    def _travel(self, drive: Drive, low: float, high: float) -> float:
        """Of the travels that give this pose, the shortest between `low` and `high`, or else the nearest to them."""
        if not drive.link:
            return float(self.slide_travel(str(drive.slide)))
        shortest = bearing(self.turn(drive.link) / self.turn(drive.base))
        ways = (shortest, shortest - math.copysign(360, shortest))
        return min(ways, key=lambda way: max(low - way, way - high, 0))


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
