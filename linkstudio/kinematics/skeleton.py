"""A design reduced to rigid bodies, pins and prismatic joints, centred and scaled to size 1."""

from __future__ import annotations

import itertools
import math
import sys
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from linkstudio.kinematics.slots import CircularArc, Rail, SlotEnds
from linkstudio.kinematics.tolerances import EQUAL, SAME_POSE
from linkstudio.model.design import GROUND, Design, Drive, Gear, Rack, Slide, seat_of
from linkstudio.model.gears import exact_ratio
from linkstudio.model.geometry import heading

GROUND_BODY = 0
_HIDDEN = "\0"  # starts the name of a hidden pin, as none of the user's can
_ROUNDINGS = 16  # that a coordinate may have suffered; they matter for a design that lies far from the origin
_APART = 1e-6  # two pins that are closer do not brace two bodies against turning
_MOST_ON_A_PIN = 60  # bodies that are searched for braces; what this misses, the rank test finds


class Prism(NamedTuple):
    """A prismatic joint. Its travel is that of `body` against `guide` in the direction `along`, or on a `rail`."""

    name: str
    body: int
    guide: int
    point: str
    along: complex
    rail: Rail | None = None


Joint = str | Prism  # a pin goes by the name of its point


class Pair(NamedTuple):
    """The two bodies of a joint, and its name if it is a slide."""

    body: int
    base: int
    slide: str | None = None


class Mesh(NamedTuple):
    """The `second` joint turns or travels `ratio` times as far as the `first` turns."""

    name: str
    first: Pair
    second: Pair
    ratio: float

    @property
    def bodies(self) -> set[int]:
        return {*self.first[:2], *self.second[:2]}


class Input(NamedTuple):
    """A driven joint: `body` turns against `base`, or the prism `slide` travels, by `rate` times the parameter."""

    body: int
    base: int
    slide: str | None
    rate: float


def slot_of_pin(pin: str) -> str | None:
    """The slot that a hidden pin belongs to; None for a pin of the design."""
    return pin.removeprefix(_HIDDEN) if pin.startswith(_HIDDEN) else None


class Groups:
    """Disjoint sets of numbers, each known by its least member."""

    def __init__(self, pairs: Iterable[tuple[int, int]] = ()) -> None:
        self._parent: dict[int, int] = {}
        for first, second in pairs:
            self.unite(first, second)

    def __getitem__(self, item: int) -> int:
        parents = self._parent
        while (parent := parents.get(item, item)) != item:
            parents[item] = parents.get(parent, parent)  # shortens the way for the next time
            item = parent
        return item

    def unite(self, first: int, second: int) -> bool:
        """Whether they were apart."""
        low, high = self[first], self[second]
        if high < low:
            low, high = high, low
        self._parent[high] = low
        return low != high


@dataclass(frozen=True)
class Skeleton:
    """`at` has the points, `body_of` each link's body, and `holders` each point's bodies.

    Welded links share a body. A slot has become the `hidden` bodies under its name:

    - a straight or spline slot: a block, pinned to the link, on a prism of the guide;
    - a circular slot: a bar from the pin to a hidden pin at the centre;
    - a flat face on a cam: a block that runs round the cam as far as the face turns, pinned to one on the face.

    Names are taken in sorted order, so nothing that follows depends on the order of a file.
    """

    at: Mapping[str, complex]
    body_of: Mapping[str, int]
    holders: Mapping[str, tuple[int, ...]]
    prisms: tuple[Prism, ...]
    tolerance: float  # lengths that differ by less are equal
    unnamed: frozenset[str] = frozenset({GROUND})  # in findings: the ground, and the links of other machines
    hidden: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    meshes: tuple[Mesh, ...] = ()
    slot_ends: tuple[SlotEnds, ...] = ()

    @classmethod
    def of(cls, design: Design) -> Skeleton:
        parts = _Parts(design)
        for name, slide in sorted(design.slides.items()):
            parts.add_slide(name, slide)
        rounding = _ROUNDINGS * sys.float_info.epsilon * abs(design.centre) / design.size
        return cls(
            at={name: (z - design.centre) / design.size for name, z in parts.at.items()},
            body_of=parts.body_of,
            holders={point: tuple(bodies) or (GROUND_BODY,) for point, bodies in parts.holders.items()},
            prisms=tuple(parts.prisms),
            tolerance=max(EQUAL, rounding),
            hidden=parts.hidden,
            meshes=(*parts.faces, *(parts.mesh(name, design.gears[name]) for name in sorted(design.gears))),
            slot_ends=tuple(parts.slot_ends),
        )

    @cached_property
    def bodies(self) -> list[int]:
        blocks = (prism.body for prism in self.prisms)
        return sorted({*self.body_of.values(), *blocks, *itertools.chain(*self.hidden.values())})

    @cached_property
    def pins(self) -> Mapping[str, tuple[int, ...]]:
        return {point: bodies for point, bodies in self.holders.items() if len(bodies) > 1}

    @cached_property
    def stacked_pins(self) -> list[tuple[int, int, complex]]:
        """Separate pins that are drawn in one place, as in a folded rhombus: a body of each, and the place."""
        ordered = sorted(self.pins, key=lambda point: self.at[point].real)
        found = []
        for i, first in enumerate(ordered):
            for second in ordered[i + 1 :]:
                if self.at[second].real - self.at[first].real > SAME_POSE:
                    break
                if abs(self.at[second] - self.at[first]) < SAME_POSE:
                    found.append((self.pins[first][0], self.pins[second][0], self.at[first]))
        return found

    @cached_property
    def joints(self) -> Mapping[Joint, tuple[int, ...]]:
        """The bodies that each pin and each prism joins."""
        return dict([*self.pins.items(), *((prism, (prism.body, prism.guide)) for prism in self.prisms)])

    @property
    def pairs(self) -> list[tuple[int, int]]:
        """The two bodies of every joint; a pin through n bodies is n - 1 joints."""
        hinges = [(bodies[0], other) for bodies in self.pins.values() for other in bodies[1:]]
        return hinges + [(prism.guide, prism.body) for prism in self.prisms]

    @property
    def is_plain(self) -> bool:
        """Whether it has only pins and straight slides: no gear, curved slot or cam."""
        has_rail = any(prism.rail for prism in self.prisms)
        return not (self.meshes or has_rail or any(pin.startswith(_HIDDEN) for pin in self.pins))

    @property
    def gruebler(self) -> int:
        return 3 * (len(self.bodies) - 1) - 2 * len(self.pairs) - len(self.meshes)

    def without_hidden_points(self) -> Skeleton:
        """Of a plain skeleton, which still has those of slots that are welded or in other machines."""
        at = {point: place for point, place in self.at.items() if not point.startswith(_HIDDEN)}
        return replace(self, at=at, holders={point: held for point, held in self.holders.items() if point in at})

    def links_of(self, bodies: Iterable[int]) -> tuple[str, ...]:
        wanted = set(bodies)
        return tuple(link for link, body in self.body_of.items() if body in wanted and link not in self.unnamed)

    def welded(self, pairs: Iterable[tuple[int, int]]) -> Skeleton:
        body = Groups(pairs)
        prisms = (prism._replace(body=body[prism.body], guide=body[prism.guide]) for prism in self.prisms)
        slot_ends = (ends._replace(guide=body[ends.guide]) for ends in self.slot_ends)

        def joint(pair: Pair) -> Pair:
            return Pair(body[pair.body], body[pair.base], pair.slide)

        def is_rigid(mesh: Mesh) -> bool:
            return mesh.first.body == mesh.first.base and mesh.second.body == mesh.second.base

        meshes = (mesh._replace(first=joint(mesh.first), second=joint(mesh.second)) for mesh in self.meshes)
        holders = {point: tuple(sorted({body[old] for old in bodies})) for point, bodies in self.holders.items()}
        return replace(
            self,
            hidden={name: tuple(body[old] for old in bodies) for name, bodies in self.hidden.items()},
            meshes=tuple(mesh for mesh in meshes if not is_rigid(mesh)),
            slot_ends=tuple(ends for ends in slot_ends if ends.guide not in holders[ends.point]),
            body_of={link: body[old] for link, old in self.body_of.items()},
            holders=holders,
            prisms=tuple(prism for prism in prisms if prism.body != prism.guide),
        )

    def braced(self) -> Skeleton:
        """With the plainly rigid parts welded: bodies that share two pins, and triangles of three."""
        skeleton = self
        while welds := skeleton._braces():
            skeleton = skeleton.welded(welds)
        return skeleton

    def _braces(self) -> list[tuple[int, int]]:
        def apart(p: str, q: str) -> bool:
            return abs(self.at[p] - self.at[q]) > _APART

        welds = []
        pin_between: dict[int, dict[int, str]] = defaultdict(dict)
        for point, bodies in self.pins.items():
            for first, second in itertools.combinations(bodies[:_MOST_ON_A_PIN], 2):
                earlier = pin_between[first].setdefault(second, point)
                pin_between[second][first] = earlier
                if apart(earlier, point):
                    welds.append((first, second))
        for first, neighbours in pin_between.items():
            for second in (body for body in neighbours if body > first):
                for third in neighbours.keys() & pin_between[second].keys():
                    p, q, r = neighbours[second], neighbours[third], pin_between[second][third]
                    if third > second and p != q and apart(p, q) and apart(q, r) and apart(r, p):
                        welds += [(first, second), (first, third)]
        return welds


def hidden_pin(slide: str) -> str:
    """The name of the pin at a circular slot's centre, or at a flat face's contact."""
    return _HIDDEN + slide


class _Parts:
    """Gathers a skeleton's parts, with its points still in the design's units."""

    def __init__(self, design: Design) -> None:
        self._design = design
        links = [GROUND, *sorted(design.links.keys() - {GROUND})]
        self.body_of = {link: body for body, link in enumerate(links)}
        self.at = dict(design.at)
        self.holders = {
            point: sorted(self.body_of[link] for link in design.holders[point]) for point in sorted(design.points)
        }
        self.prisms: list[Prism] = []
        self.hidden: dict[str, tuple[int, ...]] = {}
        self.faces: list[Mesh] = []
        self.slot_ends: list[SlotEnds] = []
        self._new_bodies = itertools.count(len(links))

    def add_slide(self, name: str, slide: Slide) -> None:
        guide = self.body_of[slide.guide]
        if not slide.turns:
            self.prisms.append(Prism(name, self.body_of[slide.link], guide, slide.point, heading(slide.angle)))
            return
        if slide.face is not None:
            self._add_face(name, slide, heading(slide.face))
            return
        block = next(self._new_bodies)
        self.hidden[name] = (block,)
        self.holders[slide.point].append(block)
        size = self._design.size
        if slide.centre is not None:
            self._add_hidden_pin(name, complex(*slide.centre), [guide, block])
            if slide.arc:
                radius = (self.at[slide.point] - complex(*slide.centre)) / size
                arc = CircularArc(radius, *map(math.radians, slide.arc))
                self.slot_ends.append(SlotEnds(name, slide.point, guide, arc))
        elif slide.through:
            seat = seat_of(self._design, slide)
            rail = Rail(seat.spline, seat.parameter, size, size)
            self.prisms.append(Prism(name, block, guide, slide.point, 1, rail))
            if not slide.closed:
                self.slot_ends.append(SlotEnds(name, slide.point, guide, rail))
        else:
            self.prisms.append(Prism(name, block, guide, slide.point, heading(slide.angle)))

    def _add_face(self, name: str, slide: Slide, along: complex) -> None:
        cam, follower = self.body_of[slide.guide], self.body_of[slide.link]
        on_cam, on_face = self.hidden[name] = (next(self._new_bodies), next(self._new_bodies))
        seat = seat_of(self._design, slide)
        contact = self._add_hidden_pin(name, complex(seat.spline.at(seat.parameter)), [on_cam, on_face])
        rail = Rail(seat.spline, seat.parameter, 1.0, self._design.size)
        self.prisms += [Prism(name, on_cam, cam, contact, 1, rail), Prism(contact, on_face, follower, contact, along)]
        self.faces.append(Mesh(name, Pair(follower, cam), Pair(on_cam, cam, name), 1.0))

    def _add_hidden_pin(self, slide: str, place: complex, bodies: list[int]) -> str:
        point = hidden_pin(slide)
        self.at[point] = place
        self.holders[point] = bodies
        return point

    def mesh(self, name: str, gear: Gear | Rack) -> Mesh:
        if isinstance(gear, Rack):
            slide = self._design.slides[gear.slide]
            guide = self.body_of[slide.guide]
            rack = Pair(self.body_of[slide.link], guide, gear.slide)
            return Mesh(name, Pair(self.body_of[gear.link], guide), rack, gear.radius / self._design.size)
        first, second = (Pair(self.body_of[link], self.body_of[gear.carrier]) for link in gear.links)
        return Mesh(name, first, second, exact_ratio(gear))


def anchor(design: Design, skeleton: Skeleton) -> tuple[Skeleton, list[tuple[str, ...]]]:
    """Weld one body of each floating part to the ground: a drive's base, if it has one. Returns their links too."""
    part = Groups(skeleton.pairs)
    floating = sorted({part[body] for body in skeleton.bodies} - {GROUND_BODY})
    if not floating:
        return skeleton, []
    bases = {part[body]: body for body in (skeleton.body_of[drive.base] for drive in design.drives)}
    links = [skeleton.links_of(body for body in skeleton.bodies if part[body] == each) for each in floating]
    return skeleton.welded((GROUND_BODY, bases.get(each, each)) for each in floating), links


def inputs_of(design: Design, skeleton: Skeleton, drives: tuple[Drive, ...]) -> list[Input]:
    """The drives as inputs. The parameter grows with the first one's travel, and the fastest has rate ±1.

    A drive on a joint that has been welded has one body as both its body and its base.
    """
    if not drives:
        return []
    rates = [drive.rate / design.size if drive.slide else math.radians(drive.rate) for drive in drives]
    if not any(rates):
        rates[0] = 1.0
    scale = math.copysign(max(map(abs, rates)), rates[0])
    prisms = {prism.name: (prism.body, prism.guide) for prism in skeleton.prisms}
    inputs = []
    for drive, rate in zip(drives, rates, strict=True):
        if drive.link:
            body, base = skeleton.body_of[drive.link], skeleton.body_of[drive.base]
        else:
            body, base = prisms.get(str(drive.slide), (GROUND_BODY, GROUND_BODY))
        inputs.append(Input(body, base, drive.slide, rate / scale))
    return inputs
