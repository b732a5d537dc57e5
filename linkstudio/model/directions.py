"""Where angles and slides are counted from, as textbooks count them.

A link's angle is that of its *direction*, from the x axis. A link with a fixed pivot points away from the pivot, and
any other from the joint that is nearest to a drive towards its next. The order of a link's points plays no part.
"""

import math
from collections.abc import Collection
from typing import NamedTuple

from linkstudio.model.design import GROUND, SHORTEST_LINK, Design, Drive
from linkstudio.model.geometry import bearing, cross, dot, heading
from linkstudio.model.shapes import slide_offset
from linkstudio.model.slot_paths import slot_position

_LEAST_ANGLE = -90.0  # so that a link just under the x axis reads -10°, and one just past the half turn 190°
_IN_LINE = 1e-6  # of the design's size: a cylinder whose pins are further off its axis has no one length


class Direction(NamedTuple):
    """A link's `angle` as drawn, and the two points that it runs between, unless it runs along a slide or is a dot."""

    angle: float
    ends: tuple[str, str] | None = None


class Reading(NamedTuple):
    """What a scale on a drive or a slide would read: `offset` as drawn, and rising with the travel if `sign` is 1.

    `noun` is ``angle``, a cylinder's pin-to-pin ``length``, or a slider's ``position`` along its line.
    """

    noun: str
    offset: float
    sign: int = 1

    def at(self, travel: float) -> float:
        return self.offset + self.sign * travel

    def travel_to(self, reading: float) -> float:
        return self.sign * (reading - self.offset)


class LinkAxes(NamedTuple):
    """A link's own axes, as drawn: from its point `origin`, which is `at` a place, `along` its direction and to the
    left of that."""

    origin: str
    at: complex
    along: complex
    towards: str | None

    @property
    def words(self) -> str:
        return f"from {self.origin}" + (f" towards {self.towards}" if self.towards else "")

    def local(self, place: complex) -> complex:
        """How far along, and how far across."""
        return (place - self.at) / self.along

    def place(self, local: complex) -> complex:
        return self.at + local * self.along


def link_axes(design: Design, link: str) -> LinkAxes | None:
    """None for a link without points."""
    if not design.links[link]:
        return None
    direction = directions(design)[link]
    origin, towards = direction.ends or ((_pins(design, link) or design.links[link])[0], None)
    return LinkAxes(origin, design.at[origin], heading(direction.angle), towards)


def directions(design: Design, links: Collection[str] | None = None) -> dict[str, Direction]:
    """Of some links, or else of every one. The ground's is the x axis."""
    steps = _steps_from_a_drive(design)
    found = {link: _direction(design, link, steps) for link in links or design.links if link != GROUND}
    return {GROUND: Direction(0.0), **found}


def drive_reading(design: Design, drive: Drive) -> Reading:
    """A crank's own angle against its base, or what `slide_reading` gives."""
    if drive.link is None:
        return slide_reading(design, str(drive.slide))
    of = directions(design, (drive.link, drive.base))
    return Reading("angle", usual_angle(of[drive.link].angle - of[drive.base].angle))


def slide_reading(design: Design, name: str) -> Reading:
    """A cylinder's pin-to-pin length; or how far along its line a slider is from the origin of its offset.

    A pin in a curved slot is counted along the curve from its start.
    """
    slide = design.slides[name]
    if slide.is_curved:
        return Reading("position", float(slot_position(design, slide, design.at[slide.point])))
    along = heading(slide.angle)
    guide_pins, link_pins = _pins(design, slide.guide), _pins(design, slide.link)
    if GROUND not in (slide.guide, slide.link) and len(guide_pins) == len(link_pins) == 1:
        span = design.at[link_pins[0]] - design.at[guide_pins[0]]
        if abs(cross(along, span)) <= _IN_LINE * design.size and not slide.turns:
            return Reading("length", abs(span), -1 if dot(along, span) < 0 else 1)
    offset = slide_offset(design, name)
    if offset:
        return Reading("position", dot(along, design.at[slide.point] - design.at[offset.origin]))
    return Reading("position", dot(along, design.at[slide.point]) if slide.guide == GROUND else 0.0)


def usual_angle(degrees: float) -> float:
    """The same direction, from -90° up to 270°."""
    return degrees - 360 * math.floor((degrees - _LEAST_ANGLE) / 360)


def _pins(design: Design, link: str) -> list[str]:
    return [point for point in design.links[link] if len(design.holders[point]) > 1]


def _steps_from_a_drive(design: Design) -> dict[str, int]:
    """How many joints lie between each link and a driven one. Without a drive, the first pivoted link stands in."""
    neighbours = {
        link: {other for point in held for other in design.holders[point]} for link, held in design.links.items()
    }
    pivoted = [link for link in design.links if link != GROUND and GROUND in neighbours[link]]
    for slide in design.slides.values():
        neighbours[slide.link].add(slide.guide)
        neighbours[slide.guide].add(slide.link)
    turned = [drive.link for drive in design.drives if drive.link]
    pushed = [design.slides[drive.slide].link for drive in design.drives if drive.slide]
    queue = [link for link in turned + pushed if link != GROUND] or pivoted[:1]
    steps = dict.fromkeys(queue, 0)
    for link in queue:
        for other in neighbours[link] - steps.keys() - {GROUND}:
            steps[other] = steps[link] + 1
            queue.append(other)
    return steps


def _direction(design: Design, link: str, steps: dict[str, int]) -> Direction:
    sliding = {slide.point for slide in design.slides.values() if slide.link == link}
    unreached = len(design.links)

    def precedence(point: str) -> tuple[bool, bool, int, bool, str]:
        """The pivot, then the joints from the drive outwards, and then the plain points, springs' anchors last."""
        others = [other for other in design.holders[point] if other != link]
        nearest = min((steps.get(other, unreached) for other in others), default=unreached)
        is_anchor = not others and any(point in (spring.between or ()) for spring in design.springs.values())
        return GROUND not in others, not others and point not in sliding, nearest, is_anchor, point

    points = sorted(design.links[link], key=precedence)
    end = next((point for point in points[1:] if not design.coincide(points[0], point)), None)
    along_slide = _along_slide(design, link)
    if along_slide is not None and (end is None or len(design.holders[end]) == 1):
        return Direction(usual_angle(bearing(along_slide)))
    if end is None:
        return Direction(0.0)
    return Direction(usual_angle(bearing(design.at[end] - design.at[points[0]])), (points[0], end))


def _along_slide(design: Design, link: str) -> complex | None:
    """The direction of a slide that a link cannot turn against: away from the pin of a guide that has just one.

    A driven guide keeps the slide's own direction, which stays the same when the block passes over the pin.
    """
    driven = {drive.link for drive in design.drives}
    for _, slide in sorted(design.straight_slides.items()):
        if link == slide.guide or (link == slide.link and not slide.turns):
            along = heading(slide.angle)
            pins = [] if slide.guide == GROUND or slide.guide in driven else _pins(design, slide.guide)
            ahead = dot(along, design.at[slide.point] - design.at[pins[0]]) if len(pins) == 1 else 0.0
            return -along if ahead < -SHORTEST_LINK * design.size else along
    return None
