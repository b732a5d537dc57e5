"""A stacked mechanism as a maker puts it together: its parts at their heights, and all that holds them.

The stack keeps parts and bare pins apart. What is added here is kept apart in two ways. Pins that share a layer share
the room between them, which bounds their heads, caps and spacers. And where a head or a cap passes over or under
anything, the layers are set far enough apart for it.
"""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from linkstudio.errors import listing
from linkstudio.fabrication.elements import elements_of
from linkstudio.fabrication.fasteners import Fastener
from linkstudio.fabrication.footing import floor_of
from linkstudio.fabrication.hardware import FastenerPieces
from linkstudio.fabrication.notes import Note
from linkstudio.fabrication.offsets import Area
from linkstudio.fabrication.openings import Opening
from linkstudio.fabrication.parts import Kit, Part
from linkstudio.fabrication.pieces import Level, Piece
from linkstudio.fabrication.springs import telescopes_of
from linkstudio.fabrication.stacking.stack import BACK_PLATE, Pin, Stack
from linkstudio.kinematics.machines import Machines
from linkstudio.kinematics.pose import Pose
from linkstudio.model.contours import Contour, Line
from linkstudio.model.design import GROUND, Design
from linkstudio.model.geometry import hull
from linkstudio.model.link_shapes import link_shape, shape_of

_BELT_THICKNESS = 0.8  # of the clearance, which the stack keeps round a belt's line,
_THINNEST_BELT = 0.005  # but at least this much of a pulley's radius,
_BELT_SLACK = 1.002  # since the belt stands this far off its pulleys, lest its straight steps cut into them
_THINNEST_SPACER = 0.02  # of the parts' thickness
_ROUNDING = 1e-9  # of a height: levels that share no more only touch
_LONE_FOOT = 3  # times as wide as a bar: a plate that has one pivot to stand on
# Within a layer
_ORDER = ("pin", "screw", "shaft", "dowel", "plate", "part", "belt", "spring", "spacer", "standoff", "cap", "nut")


class Assembly(NamedTuple):
    """The `pieces` are in the order of assembly, from the back. `levels` are by layer, the plates' included.

    The `notes` tell of clashes, and of what the maker must see to; the warnings are first. `fixings` say how each
    shaft is made fast, and in which layer.
    """

    design: Design
    pieces: list[Piece]
    levels: Mapping[int, Level]
    notes: list[Note]
    fixings: tuple[tuple[int, str], ...] = ()

    def posed(self, pose: Pose[complex]) -> list[Piece]:
        return [_posed(piece, pose) for piece in self.pieces]


def _posed(piece: Piece, pose: Pose[complex]) -> Piece:
    if not piece.ends:
        return piece.moved(pose.turn(piece.link), pose.carry(piece.link, 0j))
    eyes = [pose.point(point) for point in piece.ends]
    cuts: list[Line] = [Contour([eye], cut.radius) for eye, cut in zip(eyes, piece.cuts, strict=True)]
    return piece._replace(outline=Contour(eyes, piece.outline.radius), cuts=cuts)


def assembly_of(machines: Machines, stack: Stack) -> Assembly:
    """The machines are those that were stacked."""
    builder = _Builder(machines, stack)
    return Assembly(machines.design, builder.pieces, builder.levels, builder.notes, builder.fixings)


def part_piece(kit: Kit, part: Part, layer: int = 0, bottom: float = 0.0) -> Piece:
    top = bottom + kit.thickness(part.link)
    return Piece(part.name, "part", part.link, part.outline, part.cuts, bottom, top, layer)


class _Builder:
    def __init__(self, machines: Machines, stack: Stack) -> None:
        self._machines, self._stack = machines, stack
        self._design, self._kit = machines.design, stack.kit
        self._pins = {**stack.pins, **dict(self._posts())}
        self._distances = self._least_distances()
        self._fasteners = [
            Fastener(self._design, stack, name, pin, self._reach(name)) for name, pin in self._pins.items()
        ]
        self.levels = self._levels()
        self._unspaced: list[Fastener] = []
        self.fixings = tuple((each.pin.high, each.fixing) for each in self._fasteners if each.kind == "shaft")
        self._hardware = {each.name: self._pieces_of(each).at(self.levels) for each in self._fasteners}
        pieces = [*self._parts(), *self._plates(), *self._belts(), *itertools.chain(*self._hardware.values())]
        pieces += self._springs()
        pieces += [spacer for each in self._fasteners for spacer in self._spacers(each)]
        self.pieces = sorted(_named_apart(pieces), key=lambda piece: (piece.layer, _ORDER.index(piece.kind)))
        notes = [*(Note(words, is_warning=True) for words in self._warnings()), *self._kit.notes, *self._advice()]
        self.notes = sorted(notes, key=lambda note: not note.is_warning)

    def _pieces_of(self, fastener: Fastener) -> FastenerPieces:
        return FastenerPieces(fastener, self._design.units, self._kit.width)

    def _posts(self) -> Iterator[tuple[str, Pin]]:
        """A pin through each standoff holds the two plates together."""
        front = self._stack.count + 1
        room = dict.fromkeys(range(1, front), self._kit.width / 2)
        names = (f"standoff {number}" for number in itertools.count(1))
        unused = (name for name in names if name not in self._design.points)
        for name, at in zip(unused, self._stack.standoffs, strict=False):
            yield name, Pin("dowel", GROUND, at, self._kit.sizes.hole, BACK_PLATE, front, (), room)

    def _least_distances(self) -> dict[str, dict[str, float]]:
        """Between the axes of each two pins, over the whole motion."""
        lap = self._machines.lap
        paths = {name: np.atleast_1d(lap.carry(pin.link, pin.at)) for name, pin in self._pins.items()}
        owners = {link: machine for machine in self._machines.running for link in machine.links}
        distances: dict[str, dict[str, float]] = {name: {} for name in paths}
        for first, second in itertools.combinations(paths, 2):
            running = {owners.get(self._pins[name].link) for name in (first, second)} - {None}
            if len(running) > 1:  # they may be anywhere on their paths at once
                lines = [paths[first], paths[second]]
            else:
                lines = [paths[first] - paths[second], np.zeros(1, complex)]
            one, other = (Area.along(line[np.isfinite(line)].tolist()) for line in lines)
            distances[first][second] = distances[second][first] = one.distance(other)
        return distances

    def _reach(self, name: str) -> float:
        """A pin's radius, and half of the free room between it and the nearest one that shares a layer with it."""
        pin = self._pins[name]
        reaches = (
            (distance - self._stack.clearance + (pin.diameter - self._pins[other].diameter) / 2) / 2
            for other, distance in self._distances[name].items()
            if self._pins[other].low <= pin.high and pin.low <= self._pins[other].high
        )
        return min(reaches, default=math.inf)

    def _levels(self) -> dict[int, Level]:
        """Each layer is as thick as its thickest part, and as far back as the gap and the pins' ends allow."""
        stack, kit = self._stack, self._kit
        thicknesses = defaultdict(list)
        for part in kit.parts:
            thicknesses[stack.part_layers[part.name]].append(kit.thickness(part.link))
        for layer in stack.springs.values():
            thicknesses[layer].append(kit.spring_width)
        thicknesses[stack.count + 1] = [kit.thickness(GROUND)]
        levels = {BACK_PLATE: Level(-kit.thickness(GROUND), 0.0)}
        for layer in range(1, stack.count + stack.has_front_plate + 1):
            bottom = max([levels[layer - 1].top + kit.sizes.gap, *self._least_bottoms(layer, levels)])
            levels[layer] = Level(bottom, bottom + max(thicknesses[layer], default=kit.sizes.thickness))
        return levels

    def _least_bottoms(self, layer: int, levels: Mapping[int, Level]) -> Iterator[float]:
        """An end may reach into the next layer if it has room there, but no further. Both sides have their play."""
        ended = [each for each in self._fasteners if each.pin.high < layer and each.front.height]
        for each in ended:
            if each.pin.high < layer - 1 or not each.has_room(layer, each.front.radius):
                yield each.tip(levels) + 2 * each.play
        for each in self._fasteners:
            if each.pin.low != layer:
                continue
            behind = layer - 2 if each.has_room(layer - 1, each.back.radius) else layer - 1
            if each.back.height:
                yield levels[behind].top + each.back.height + 2 * each.play
            for other in ended:
                reach = max(each.back.radius, each.radius) + other.front.radius + self._stack.clearance
                if self._distances[each.name][other.name] < reach:
                    yield other.tip(levels) + each.back.height + 2 * each.play

    def _parts(self) -> Iterator[Piece]:
        for part in self._kit.parts:
            if (layer := self._stack.part_layers[part.name]) != BACK_PLATE:
                yield part_piece(self._kit, part, layer, self.levels[layer].bottom)

    def _plates(self) -> Iterator[Piece]:
        """The frame, grown to reach the standoffs. A front plate has the same outline, and each has its own cuts."""
        kit, stack = self._kit, self._stack
        frame = next((part for part in kit.parts if stack.part_layers[part.name] == BACK_PLATE), None)
        if frame:
            cuts = [*frame.cuts, *(Contour([at], kit.sizes.hole / 2) for at in stack.standoffs)]
        else:
            cuts = [Contour([each.pin.at], each.hole / 2) for each in self._fasteners if self._is_on_plate(each.pin)]
        if not cuts:
            return
        outline = frame.outline if frame and not stack.standoffs else self._plate_outline(cuts, frame)
        plates = {"back plate": BACK_PLATE} | ({"front plate": stack.count + 1} if stack.has_front_plate else {})
        for name, layer in plates.items():
            own = self._own_openings(layer)
            if frame is None:
                cuts = [Contour([each.pin.at], each.hole / 2) for each in self._fasteners if layer in each.thicknesses]
            elif frame.kind == "plate":
                cuts = [opening.cut(kit.sizes.hole) for opening in own]
                cuts += [Contour([at], kit.sizes.hole / 2) for at in stack.standoffs]
            yield Piece(name, "plate", GROUND, outline, cuts, *self.levels[layer], layer)

    def _own_openings(self, plate: int) -> list[Opening]:
        """Those of the frame that a pin uses in the plate of that layer. The back plate has the unused ones too."""
        own = []
        for opening in self._kit.openings.get(GROUND, []):
            users = [pin for pin in self._pins.values() if self._is_on_plate(pin) and self._runs_in(pin, opening)]
            if any(pin.low <= plate <= pin.high for pin in users) or (not users and plate == BACK_PLATE):
                own.append(opening)
        return own

    def _runs_in(self, pin: Pin, opening: Opening) -> bool:
        is_fixed = pin.link == GROUND or pin.kind in ("pivot", "shaft")
        distance = opening.distance(Opening("", (pin.at,)))
        return is_fixed == opening.is_hole and distance < opening.width(self._kit.sizes.hole) / 2

    def _is_on_plate(self, pin: Pin) -> bool:
        return pin.low == BACK_PLATE or pin.high > self._stack.count

    def _plate_outline(self, cuts: list[Line], frame: Part | None) -> Line:
        places = [pin.at for pin in self._pins.values() if self._is_on_plate(pin)]
        radius = self._kit.width / 2
        if frame is None:
            return Contour(hull(places), _LONE_FOOT * radius if len(places) == 1 else radius)
        if shape_of(self._design, GROUND).kind in ("arms", "bent"):
            reaching = [*(each.centres for each in self._kit.openings[GROUND]), *([at] for at in self._stack.standoffs)]
            return link_shape(self._design, GROUND, self._kit.width, reaching)
        solid = Area.within(frame.outline.points)
        if all(solid.holds(Area.disc(at, radius)) for at in self._stack.standoffs):
            return frame.outline
        return Contour(hull([*frame.outline.corners, *self._stack.standoffs]), max(radius, frame.outline.radius))

    def _belts(self) -> Iterator[Piece]:
        for name, belt in elements_of(self._machines).belts.items():
            layer = self._stack.belts[name]
            largest = max(pulley.radius for pulley in belt.pulleys)
            thickness = max(_BELT_THICKNESS * self._stack.clearance, _THINNEST_BELT * largest)
            band = Area.along(belt.line().tolist()).grown(thickness)
            for centre, pulley in zip(belt.centres, belt.pulleys, strict=True):
                band = band.without(Area.disc(centre, _BELT_SLACK * pulley.radius))
            words = f"belt, {belt.length:.4g} {self._design.units} long"
            level = self.levels[layer]
            piece = Piece(f"belt {name}", "belt", belt.carrier, band.outline, [*band.holes], *level, layer)
            yield piece._replace(words=words, is_bought=True)

    def _springs(self) -> Iterator[Piece]:
        """Each is as thick as it is wide."""
        design, width = self._design, self._kit.spring_width
        holes = {point: each.hole for each in self._fasteners for point in each.pin.points}
        for spring in telescopes_of(self._machines):
            layer = self._stack.springs[spring.name]
            bottom = self.levels[layer].bottom
            outline = Contour([design.at[point] for point in spring.ends], width / 2)
            eyes: list[Line] = [
                Contour([design.at[point]], holes.get(point, self._kit.sizes.hole) / 2) for point in spring.ends
            ]
            piece = Piece(spring.name, "spring", GROUND, outline, eyes, bottom, bottom + width, layer)
            yield piece._replace(words=spring.words(design), is_bought=True, ends=spring.ends)

    def _spacers(self, fastener: Fastener) -> Iterator[Piece]:
        """One between each two parts of a pin, as wide as all that passes it allows."""
        for lower, upper in itertools.pairwise(fastener.thicknesses):
            level = Level(self.levels[lower].bottom + fastener.thicknesses[lower], self.levels[upper].bottom)
            if level.height < _THINNEST_SPACER * self._kit.sizes.thickness:
                continue
            crossed = [layer for layer in range(max(lower, 1), upper) if _overlap(level, self.levels[layer])]
            rooms = [fastener.room_in(layer) for layer in crossed]
            rooms += [room - self._stack.clearance for _, room in self._rooms(fastener, level)]
            if spacer := self._pieces_of(fastener).spacer(lower, level, min([fastener.reach, *rooms])):
                yield spacer
            else:
                self._unspaced.append(fastener)

    def _rooms(self, fastener: Fastener, level: Level) -> Iterator[tuple[str, float]]:
        """From a pin's axis to each other pin, head, cap and nut that is at a level."""
        for other in self._fasteners:
            distance = self._distances[fastener.name].get(other.name, math.inf)
            if distance < self._kit.width + other.back.radius + other.front.radius + fastener.front.radius:
                for prism in self._prisms(other):
                    if _overlap(level, Level(prism.bottom, prism.top)):
                        yield other.name, distance - _radius_of(prism, other.pin.at)

    def _prisms(self, fastener: Fastener) -> list[Piece]:
        return [prism for piece in self._hardware[fastener.name] for prism in piece.prisms]

    def _warnings(self) -> Iterator[str]:
        if self._stack.clashes:
            yield "This assembly will not turn: its stack has clashes."
            yield from (clash.words for clash in self._stack.clashes)
        crowded = set()
        for each in self._fasteners:
            if each.kind == "screw":
                for prism in self._prisms(each):
                    radius = _radius_of(prism, each.pin.at)
                    rooms = self._rooms(each, Level(prism.bottom, prism.top))
                    crowded |= {tuple(sorted((each.name, other))) for other, room in rooms if room < radius}
        for first, second in sorted(crowded):
            yield f"The heads or nuts at {first} and {second} have no room. Use printed pins, or a larger mechanism."
        if sunk := [each.name for each in self._fasteners if each.falls_through]:
            yield f"The screws' heads or nuts fall through the holes at {listing(sunk)}. Use a smaller hole."
        if loose := [each.name for each in self._fasteners if each.is_loose]:
            yield f"Heads have no room at {listing(loose)}. Give each pin a pressed fit, or use a smaller hole."

    def _advice(self) -> Iterator[Note]:
        yield from map(Note, self._stack.notes)
        yield from self._dragging()
        unspaced = dict.fromkeys(self._unspaced)
        if pins := [each.name for each in unspaced if each.fills_bar]:
            yield Note(f"The hole leaves no wall for a spacer at {listing(pins)}. Use a wider bar or a smaller hole.")
        if pins := [each.name for each in unspaced if not each.fills_bar]:
            yield Note(f"Parts or pins pass too near for a spacer at {listing(pins)}, so parts may slide and rub.")
        if any(each.kind == "screw" for each in self._fasteners):
            yield Note("Tighten each nut only so far that the joint still turns, and lock it with a drop of glue.")

    def _dragging(self) -> Iterator[Note]:
        """What reaches lower than the feet."""
        floor = floor_of(self._machines)
        if floor is None:
            return
        lap = self._machines.lap
        lowest = {
            f"pin {name}": float(np.nanmin(np.imag(lap.carry(pin.link, pin.at))))
            for name, pin in self._stack.pins.items()
        }
        plates = [piece for piece in self.pieces if piece.kind == "plate"]
        lowest |= {f"the {plate.name}": float(plate.outline.points.imag.min()) for plate in plates}
        if below := [name for name, height in lowest.items() if height < floor - self._stack.clearance]:
            depth = f"{floor - min(lowest.values()):.3g} {self._design.units}"
            yield Note(f"If the traced point is a foot, {listing(below)} will drag, up to {depth} below it.")


def _overlap(first: Level, second: Level) -> bool:
    shared = min(first.top, second.top) - max(first.bottom, second.bottom)
    return shared > _ROUNDING * first.height


def _radius_of(prism: Piece, axis: complex) -> float:
    return float(abs(np.asarray(prism.outline.corners) - axis).max()) + prism.outline.radius


def _named_apart(pieces: list[Piece]) -> Iterator[Piece]:
    """The first of a name keeps it, and the others are numbered."""
    given = {piece.name for piece in pieces}
    taken: set[str] = set()
    for piece in pieces:
        name = piece.name
        if name in taken:
            numbered = (f"{piece.name} ({number})" for number in itertools.count(2))
            name = next(each for each in numbered if each not in taken and each not in given)
        taken.add(name)
        yield piece._replace(name=name)
