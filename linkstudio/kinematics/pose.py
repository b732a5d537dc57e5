"""One pose of a design, and the design redrawn in it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from linkstudio.model.design import GROUND, Design, Drive
from linkstudio.model.edits import with_points
from linkstudio.model.geometry import Value, bearing, dot, heading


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
        return self.design.centre + (place - centre) / turn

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

    def redrawn(self) -> Design:
        """The same mechanism with this as its drawn pose."""
        design = self.design
        slides = {
            name: replace(slide, angle=bearing(heading(slide.angle) * self.turn(slide.guide)))
            if self.turn(slide.guide) != 1
            else slide
            for name, slide in design.slides.items()
        }
        return replace(with_points(design, self.points), slides=slides, drives=tuple(map(self._rebased, design.drives)))

    def _rebased(self, drive: Drive) -> Drive:
        if drive.limits is None:
            return drive
        low, high = drive.limits
        if drive.link:
            middle = (low + high) / 2
            travel = middle + bearing(self.turn(drive.link) / self.turn(drive.base) / heading(middle))
        else:
            travel = self.slide_travel(str(drive.slide))
        return replace(drive, limits=(min(low - travel, 0.0), max(high - travel, 0.0)))
