"""All that is to be stacked, as bodies: a kit's parts, the pins through them, the belts, springs and obstacles."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from linkstudio.fabrication.elements import elements_of
from linkstudio.fabrication.openings import Opening
from linkstudio.fabrication.parts import Kit, Part
from linkstudio.fabrication.springs import Telescope, telescopes_of
from linkstudio.fabrication.stacking.bodies import Body, annulus, band, disc, distance_to, encloses, filled
from linkstudio.fabrication.stacking.stack import PinKind
from linkstudio.fabrication.trains import GearWheel
from linkstudio.kinematics.machines import Machines
from linkstudio.kinematics.skeleton import Groups
from linkstudio.model.contours import Curve, Line
from linkstudio.model.design import GROUND, Slide
from linkstudio.model.gears import Wheel
from linkstudio.model.geometry import heading, hull
from linkstudio.model.link_shapes import SAME_HOLE

_TOLERANCE = 0.005  # of the bar width: a gap that is no more than a few of these too wide may count as too narrow
_BELT_THICKNESS = 0.2  # of the bar width


class PinBody(NamedTuple):
    """A pin for some `points`, through the holes and slots of some `parts`. It may have to reach a plate."""

    body: Body
    kind: PinKind
    points: tuple[str, ...]
    parts: tuple[str, ...]
    is_anchored: bool


class _Hole(NamedTuple):
    link: str
    opening: Opening


class Inventory:
    """`layered` are the belts, the springs' sections and all parts but the frame, by name. `belts` gives a belt's name
    there, by gear, and `sections` a section's spring.

    `mates` are pairs of them that work on each other, and so share a layer.
    """

    def __init__(self, machines: Machines, kit: Kit) -> None:
        self._design = machines.design
        self._elements = elements_of(machines)
        self._kit = kit
        self.tolerance = _TOLERANCE * kit.width
        self.parts = [part for part in kit.parts if (part.link, part.kind) != (GROUND, "plate")]
        self.layered = {part.name: self._body(part) for part in self.parts}
        self.belts: dict[str, str] = {}
        self.mates: set[frozenset[str]] = set()
        self._add_gears()
        self._add_belts()
        self._add_cams()
        self.sections: dict[str, Telescope] = {}
        for spring in telescopes_of(machines):
            self._add_spring(spring)
        self.pins = list(self._pins())
        self.obstacles = [
            filled(name, GROUND, Curve(np.array(each.corners)), self.tolerance)
            if each.closed
            else band(name, GROUND, np.array(each.corners), 0.0, self.tolerance)
            for name, each in self._design.obstacles.items()
        ]

    def main_part(self, link: str) -> Part | None:
        own = [part for part in self.parts if part.link == link]
        return min(own, key=lambda part: part.name != link, default=None)

    def _body(self, part: Part) -> Body:
        """Nothing is to run between teeth, so they are filled in."""
        outline = part.outline
        if part.kind == "rack":
            outline = Curve(np.array(hull(outline.points.tolist())))
        return filled(part.name, part.link, outline, self.tolerance, part.cuts[-1] if part.is_ring else None)

    def _nearest(self, link: str, kind: str, place: complex) -> Part:
        """The link's part of a kind whose working edge is nearest to a place."""
        own = (part for part in self.parts if (part.link, part.kind) == (link, kind))
        return min(own, key=lambda part: distance_to(_working_edge(part), place))

    def _round(self, wheel: GearWheel | Wheel, kind: str) -> Part:
        centre = self._design.at[wheel.axle]
        own = (part for part in self.parts if (part.link, part.kind) == (wheel.link, kind))
        return min(own, key=lambda part: abs(abs(_working_edge(part).points - centre) - wheel.radius).mean())

    def _wheel(self, wheel: GearWheel) -> Part:
        return self._round(wheel, "ring" if wheel.internal else "wheel")

    def _mate(self, first: str, second: str) -> None:
        self.mates.add(frozenset((first, second)))

    def _add_gears(self) -> None:
        trains = self._elements.trains
        for wheel in trains.wheels:
            part = self._wheel(wheel)
            tips = abs(_working_edge(part).points - wheel.centre)
            if wheel.internal:
                body = annulus(part.name, part.link, wheel.centre, float(tips.min()), part.outline.radius)
            else:
                body = disc(part.name, part.link, wheel.centre, float(tips.max()))
            self.layered[part.name] = body
        for mesh in trains.meshes.values():
            self._mate(self._wheel(mesh.first).name, self._wheel(mesh.second).name)
        for rack in self._elements.racks.values():
            self._mate(self._wheel(rack.pinion).name, self._nearest(rack.link, "rack", rack.pitch_point).name)

    def _add_belts(self) -> None:
        on_pulley = defaultdict(list)
        for gear, belt in self._elements.belts.items():
            name = self.belts[gear] = _unused(gear if "belt" in gear.lower() else f"belt {gear}", set(self.layered))
            thickness = _BELT_THICKNESS * self._kit.width
            self.layered[name] = band(name, belt.carrier, belt.line(), thickness, self.tolerance)
            for pulley in belt.pulleys:
                on_pulley[self._round(pulley, "pulley").name].append(name)
        for pulley_name, belts in on_pulley.items():
            for first, second in itertools.combinations((pulley_name, *belts), 2):
                self._mate(first, second)

    def _add_cams(self) -> None:
        for name, cam in self._elements.cams.items():
            slide = self._design.slides[name]
            if cam.face:
                follower = self._nearest(slide.link, "face", cam.face.start)
            else:
                follower = self._round(Wheel(slide.link, slide.point, slide.roller or 0.0), "roller")
            self._mate(self._nearest(cam.link, "cam", complex(cam.outline[0])).name, follower.name)
        for name, slot in self._elements.slots.items():
            if slot.closed:
                self._mate(*self._guiding(name))

    def _add_spring(self, spring: Telescope) -> None:
        """Each section moves as a link of its own name would."""
        sections = spring.sections(self._design)
        for name, _, start, end in sections:
            self.layered[name] = band(name, name, np.array([start, end]), self._kit.spring_width / 2, 0.0)
            self.sections[name] = spring
        for first, second in itertools.combinations(sections, 2):
            self._mate(first.name, second.name)

    def _guiding(self, name: str) -> list[str]:
        """The parts that guide a slide's pin: the two sides of a groove, or those that have its slot."""
        slide = self._design.slides[name]
        at = self._design.at[slide.point]
        if name in self._elements.slots and self._elements.slots[name].closed:
            return [self._nearest(slide.guide, kind, at).name for kind in ("cam", "ring")]
        return self._pierced(slide.guide, at)

    def _pierced(self, link: str, at: complex) -> list[str]:
        own = (part for part in self.parts if part.link == link)
        return [
            part.name for part in own if any(encloses(cut, at) for cut in part.cuts[: -1 if part.is_ring else None])
        ]

    def _pins(self) -> Iterator[PinBody]:
        """Points that share a hole in some link share a pin."""
        design = self._design
        holes = [_Hole(link, each) for link, own in self._kit.openings.items() for each in own if each.is_hole]
        of_link = defaultdict(list)
        for place, hole in enumerate(holes):
            of_link[hole.link].append(place)

        def hole_at(link: str, at: complex) -> int:
            return min(of_link[link], key=lambda place: abs(holes[place].opening.centres[0] - at))

        seats = {point: [hole_at(link, at) for link in design.holders[point]] for point, at in design.at.items()}
        groups = Groups(pair for places in seats.values() for pair in itertools.pairwise(places))
        joined, points, slides = defaultdict(list), defaultdict(list), defaultdict(list)
        for place, hole in enumerate(holes):
            joined[groups[place]].append(hole)
        for point, places in seats.items():
            if places:
                points[groups[places[0]]].append(point)
        for name, slide in design.slides.items():
            for at in self._sliding(name, slide):
                slides[groups[hole_at(slide.link, at)]].append(name)
        names = set(design.points)
        for group, own in joined.items():
            name = points[group][0] if points[group] else _unused(_title(own[0]), names)
            if pin := self._pin(name, own, points[group], slides[group]):
                names.add(name)
                yield pin

    def _sliding(self, name: str, slide: Slide) -> list[complex]:
        """The places of the pins that run in a slide's slot."""
        at = self._design.at[slide.point]
        if name in self._elements.cams:
            return []
        if slide.is_curved or slide.turns:
            return [at]
        holes = [each for each in self._kit.openings[slide.link] if each.is_hole]
        seconds = [each.centres[0] for each in holes if each.purpose == f"the second pin of {name}"]
        steps = [at + sign * self._kit.width * heading(slide.angle) for sign in (1, -1)]
        reach = SAME_HOLE * self._design.size
        shared = [step for step in steps if any(abs(each.centres[0] - step) <= reach for each in holes)]
        return [at, *(seconds or shared)[:1]]

    def _pin(self, name: str, holes: list[_Hole], points: list[str], slides: list[str]) -> PinBody | None:
        """None if the holes join nothing."""
        design = self._design
        at = holes[0].opening.centres[0]
        links = [hole.link for hole in holes]
        held = [part for hole in holes for part in self._pierced(hole.link, hole.opening.centres[0])]
        sections = [name for name, spring in self.sections.items() if not set(points).isdisjoint(spring.ends)]
        links += sections
        parts = tuple(dict.fromkeys([*held, *sections, *(part for slide in slides for part in self._guiding(slide))]))
        is_anchored = GROUND in (*links, *(design.slides[slide].guide for slide in slides))
        if len(parts) + is_anchored < 2:
            return None
        driven = [each.link for each in design.drives if each.link in links and each.base in links]
        kind: PinKind = "joint"
        if driven:
            kind = "shaft"
        elif GROUND in links and (slides or len(links) > 1):
            kind = "pivot"
        elif slides:
            kind = "slider"
        elif len(links) == 1 and not any(design.slides[cam].point in points for cam in self._elements.cams):
            kind = "dowel"
        bores = [self._kit.bore(point, link).diameter for point in points for link in design.holders[point]]
        body = disc(name, GROUND if GROUND in links else links[0], at, max(bores, default=self._kit.sizes.hole) / 2)
        return PinBody(body, kind, tuple(points), parts, is_anchored)


def _working_edge(part: Part) -> Line:
    return part.cuts[-1] if part.is_ring else part.outline


def _title(hole: _Hole) -> str:
    """Such as "second pin of S" or "dowel of crank"."""
    purpose = hole.opening.purpose
    return f"dowel of {hole.link}" if purpose == "a dowel" else purpose.removeprefix("the ")


def _unused(name: str, taken: set[str]) -> str:
    numbered = (f"{name} {number}" for number in itertools.count(2))
    return next(each for each in itertools.chain([name], numbered) if each not in taken)
