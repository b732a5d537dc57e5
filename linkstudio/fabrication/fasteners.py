"""What stands on one pin of a stack: the pin, screw, dowel or shaft itself, what holds it at each end, and spacers.

A head is at the back and a cap or nut in front, so that a stack is built from the back plate forwards. An end that is
pressed into its part needs neither, and is flush.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import numpy as np

from linkstudio.fabrication.offsets import Area
from linkstudio.fabrication.pieces import Head, Level, Piece, PieceKind
from linkstudio.fabrication.stacking.stack import BACK_PLATE, Pin, Stack
from linkstudio.model.contours import Contour, Curve, Line
from linkstudio.model.design import GROUND, MILLIMETRES, Design
from linkstudio.model.fits import HARDWARE, Bore, Washer, keyed_links
from linkstudio.model.units import figure

# In diameters of the pin. On one of 4 mm, a head is 7.2 × 1 mm, a cap is 2 mm high, and the parts have 0.2 mm of play.
_COLLAR_RADIUS = 0.9
_HEAD_HEIGHT = 0.25
_CAP_HEIGHT = 0.5
_END_PLAY = 0.05
_LEAST_WALL = 0.12  # about one line of a printer's nozzle
_SHAFT_END = 4.0  # beyond its plate, for a coupling or a knob
_LEDGE = 0.3  # by which a collar reaches beyond a wide hole
_KNOB_RADIUS = 3.0
_KNOB_HEIGHT = 2.0

_STOCK_LENGTHS = (4, 5, 6, 8, 10, 12, 16, 20, 25, 30, 35, 40, 45, 50, 55, 60)  # mm, of screws (ISO 4762)
_LONGER_BY = 10  # mm, beyond those
_ROUNDING = 1e-9  # mm


class End(NamedTuple):
    """What holds a pin beyond the last of its parts. `height` is from that part's face."""

    kind: Literal["flush", "head", "cap", "nut"]
    radius: float = 0.0
    height: float = 0.0


_FLUSH = End("flush")


class Fastener:
    """`reach` is the greatest radius that leaves the neighbouring pins their share of the room.

    `thicknesses` are those of the parts and plates that it holds, by layer.
    """

    def __init__(self, design: Design, stack: Stack, name: str, pin: Pin, reach: float) -> None:
        self.name, self.pin, self.reach = name, pin, reach
        self._design, self._stack = design, stack
        kit = stack.kit
        self._millimetre = 1 / MILLIMETRES[design.units]
        self._holders = self._links_by_layer()
        self.thicknesses = {
            layer: max(map(kit.thickness, links), default=kit.spring_width) for layer, links in self._holders.items()
        }
        self._point = next((point for point in pin.points if point in design.fits), name)
        self._section = kit.pin(self._point)
        self.link = self._carrier()
        self.hole = max([self._section.diameter, *(self._hole_in(layer) for layer in self._holders)])
        if pin.kind == "dowel" and not self.is_post:
            self._section = self._section._replace(diameter=min(map(self._hole_in, self._holders)))
        self.play = _END_PLAY * self._section.diameter
        self._hardware = HARDWARE[design.build.hardware] if design.build.hardware else None
        self.kind = self._kind()
        self.back, self.front = self._ends()

    @property
    def radius(self) -> float:
        return self._section.diameter / 2

    @property
    def is_loose(self) -> bool:
        """Whether a part may slip off an end, because a head there has no room."""
        return self.kind == "pin" and not self._has_room_for_heads and not all(map(self._grips, self._end_layers))

    @property
    def falls_through(self) -> bool:
        """Whether a screw's head or its nut has next to nothing to bear on."""
        ends = zip((self.back, self.front), self._end_layers, strict=True)
        return self.kind == "screw" and any(end.radius < self._least_radius(self._hole_in(at)) for end, at in ends)

    @property
    def fills_bar(self) -> bool:
        """Whether a ring round its hole would be wider than a bar."""
        return self._stack.kit.width / 2 < self._least_radius(self.hole)

    @property
    def fixing(self) -> str:
        """How a shaft is made fast in its link, held along its axis, and turned."""
        plate = "back plate" if self._motor_layer == BACK_PLATE else "front plate"
        seat = "its seat" if self._section.flat is None else "the flat"
        words = f"Press {self.link} onto {seat} of the shaft at {self.name}, with a drop of glue: they turn as one."
        outer = self.back if self._motor_layer == BACK_PLATE else self.front
        if outer.kind == "cap":
            words += f" The cap outside the {plate} holds the shaft along its axis: glue it to the shaft only."
        else:
            words += f" Hold the shaft along its axis with a collar or a blob of glue outside the {plate}."
        if self._has_knob:
            return f"{words} Press and glue the knob onto the outer end, and turn it by that."
        if self._only_rocks:
            return f"{words} It only rocks: move the mechanism by hand, or couple a motor to the shaft's outer end."
        return f"{words} Fit a handle to the outer end, or couple it to a motor that is mounted on the {plate}."

    def has_room(self, layer: int, radius: float) -> bool:
        """In a layer that it crosses, or in the next."""
        last = self._stack.count + self._stack.has_front_plate
        if not BACK_PLATE <= layer <= last:
            return True
        return 1 <= layer <= self._stack.count and self.room_in(layer) >= radius

    def room_in(self, layer: int) -> float:
        """The radius that no other part comes within. In the layer of a part of its own, that part keeps them off."""
        stack = self._stack
        own = (part for part in stack.kit.parts if part.name in self.pin.parts)
        edges = [Area.along(part.outline.points.tolist()) for part in own if stack.part_layers[part.name] == layer]
        covered = min((edge.distance(Area.along([self.pin.at])) for edge in edges), default=0.0)
        return max(self.pin.room.get(layer, 0.0), min(covered, stack.kit.width / 2))

    def front_face(self, levels: Mapping[int, Level]) -> float:
        """Of its last part or, if its cap has no room beside a thicker part of that layer, of the layer."""
        level = levels[self.pin.high]
        if self.front.kind != "flush" and not self.has_room(self.pin.high, self.front.radius):
            return level.top
        return level.bottom + self.thicknesses[self.pin.high]

    def tip(self, levels: Mapping[int, Level]) -> float:
        """The height of its front end, which needs the `levels` only as far as its last part."""
        tip = self.front_face(levels) + self.front.height
        if self.kind != "screw":
            return tip
        under_head = levels[self.pin.low].bottom
        return under_head + _stock_length((tip - under_head) / self._millimetre) * self._millimetre

    def pieces(self, levels: Mapping[int, Level]) -> list[Piece]:
        """But for its spacers."""
        back = levels[self.pin.low].bottom
        front = self.front_face(levels)
        ends = (
            (self.back, self.pin.low, back - self.back.height, back - self.play * (self.back.kind == "cap")),
            (self.front, self.pin.high, front + self.play, front + self.front.height),
        )
        heads = []
        collars = []
        for end, layer, bottom, top in ends:
            if end.kind == "head":
                heads.append(Head(self._circle(end.radius), bottom, top))
            elif end.kind != "flush":
                collars.append(self._collar(end, layer, Level(bottom, top)))
        bottom = back if self.back.kind == "head" else back - self.back.height
        top = self.tip(levels)
        if self.kind == "shaft":
            heads += self._seat(levels)
            if self._motor_layer == BACK_PLATE:
                bottom = back - _SHAFT_END * self._section.diameter
            else:
                top = front + _SHAFT_END * self._section.diameter
            if self._has_knob:
                collars.append(self._knob(Level(bottom, top)))
        is_bought = self.kind == "screw" or (self.kind == "shaft" and self._is_bought)
        words = self._words(top - bottom, heads)
        section = self._section.line(self.pin.at)
        level = Level(bottom, top)
        shank = self._piece(self.kind, section, [], level, self.pin.low, words, heads=tuple(heads), is_bought=is_bought)
        return [shank, *collars]

    def spacer(self, layer: int, level: Level, room: float) -> Piece | None:
        """From the part in a `layer` to the next, with at most a radius of `room`; none if that is too little."""
        height = level.top - level.bottom
        washer = self._hardware.washer if self._hardware and self.kind == "screw" else None
        cuts: list[Line] = [self._circle(self.hole / 2)]
        if washer and math.isclose(height, washer.height * self._millimetre) and self._radius(washer) <= room:
            outline = self._circle(self._radius(washer))
            return self._piece("spacer", outline, cuts, level, layer, f"{self._thread} washer", is_bought=True)
        radius = self._stack.kit.width / 2 if self.is_post else min(self._collar_radius, room)
        if radius < self._least_radius(self.hole):
            return None
        kind: PieceKind = "standoff" if self.is_post else "spacer"
        words = f"{kind} {self._size(2 * radius, height)}, hole {figure(self.hole, 3)}"
        return self._piece(kind, self._circle(radius), cuts, level, layer, words)

    @property
    def is_post(self) -> bool:
        return self.pin.at in self._stack.standoffs

    @property
    def _is_bought(self) -> bool:
        return bool(self._hardware and self._hardware.is_bought)

    @property
    def _thread(self) -> str:
        return f"M{self._section.diameter / self._millimetre:.3g}"

    @property
    def _end_layers(self) -> tuple[int, int]:
        return self.pin.low, self.pin.high

    @property
    def _motor_layer(self) -> int:
        return self.pin.low if self.pin.low == BACK_PLATE else self.pin.high

    @property
    def _collar_radius(self) -> float:
        wanted = max(_COLLAR_RADIUS * self._section.diameter, self.hole / 2 + _LEDGE * self._section.diameter)
        return min(wanted, self._stack.kit.width / 2, self.reach)

    @property
    def _has_knob(self) -> bool:
        return not self._is_bought and self._has_room_for_heads and not self._only_rocks

    @property
    def _only_rocks(self) -> bool:
        """Whether it is the shaft of a link that swings between stops, less than a turn apart."""
        stops = [drive.limits for drive in self._design.drives if drive.link == self.link and drive.limits]
        return any(high - low < 360 for low, high in stops)

    @property
    def _has_room_for_heads(self) -> bool:
        return self._collar_radius >= self._least_radius(self.hole)

    def _least_radius(self, hole: float) -> float:
        """Of a ring round a hole, or of a head on one."""
        return hole / 2 + _LEAST_WALL * self._section.diameter

    def _carrier(self) -> str:
        """It turns with a link that is keyed to it, or that it drives."""
        held = {link for links in self._holders.values() for link in links}
        drives = self._design.drives if self.pin.kind == "shaft" else ()
        driven = [drive.link for drive in drives if drive.link and held >= {drive.link, drive.base}]
        turning = [link for link in (*keyed_links(self._design, self._point), *driven) if link != GROUND]
        return turning[0] if turning else self.pin.link

    def _links_by_layer(self) -> dict[int, set[str]]:
        """A spring's eye has none."""
        links: dict[int, set[str]] = {}
        for name, layer in self._stack.springs.items():
            if not set(self.pin.points).isdisjoint(self._design.springs[name].between or ()):
                links[layer] = set()
        for part in self._stack.kit.parts:
            layer = self._stack.part_layers[part.name]
            if part.name in self.pin.parts and self.pin.low <= layer <= self.pin.high:
                links.setdefault(layer, set()).add(part.link)
        for layer in self._end_layers:
            links.setdefault(layer, {GROUND})
        return dict(sorted(links.items()))

    def _bores(self, layer: int) -> list[Bore]:
        """Its holes in a layer that are at points, and so have fits."""
        seats = ((point, link) for point in self.pin.points for link in self._design.holders[point])
        return [self._stack.kit.bore(point, link) for point, link in seats if link in self._holders[layer]]

    def _hole_in(self, layer: int) -> float:
        return min((bore.diameter for bore in self._bores(layer)), default=self._stack.kit.sizes.hole)

    def _grips(self, layer: int) -> bool:
        """Whether the part in a layer is fast on it."""
        if any(bore.kind != "running" for bore in self._bores(layer)):
            return True
        return self.kind == "shaft" and self.link in self._holders[layer]

    def _kind(self) -> PieceKind:
        reaches_plate = self.pin.low == BACK_PLATE or self.pin.high > self._stack.count
        if self.pin.kind == "shaft" and reaches_plate:
            return "shaft"
        if self.pin.kind == "dowel" and not self.is_post:
            return "dowel"
        if self._hardware and self._is_bought and self._section.flat is None:
            is_stock = math.isclose(self._section.diameter, self._hardware.pin * self._millimetre)
            return "screw" if is_stock else "pin"
        return "pin"

    def _ends(self) -> tuple[End, End]:
        if self.kind == "screw":
            assert self._hardware and self._hardware.head and self._hardware.nut
            screw_head, nut = self._hardware.head, self._hardware.nut
            return (
                End("head", self._radius(screw_head), screw_head.height * self._millimetre),
                End("nut", self._radius(nut), nut.height * self._millimetre + self.play),
            )
        if self.kind == "dowel" or not self._has_room_for_heads:
            return _FLUSH, _FLUSH
        head = End("head", self._collar_radius, _HEAD_HEIGHT * self._section.diameter)
        cap = End("cap", self._collar_radius, _CAP_HEIGHT * self._section.diameter + self.play)
        grips_back, grips_front = map(self._grips, self._end_layers)
        if self.kind == "shaft":
            return _FLUSH if grips_back else cap, _FLUSH if grips_front else cap
        return _FLUSH if grips_back else head, _FLUSH if grips_front else cap

    def _seat(self, levels: Mapping[int, Level]) -> list[Head]:
        """A plain shaft is as thick as its link's hole there, to be pressed into it."""
        for layer, links in self._holders.items():
            if self.link in links and self._hole_in(layer) > self._section.diameter:
                bottom = levels[layer].bottom
                return [Head(self._circle(self._hole_in(layer) / 2), bottom, bottom + self.thicknesses[layer])]
        return []

    def _knob(self, shaft: Level) -> Piece:
        """On the outer end of a shaft, with twelve corners to grip."""
        diameter = self._section.diameter
        radius = min(_KNOB_RADIUS * diameter, self.reach)
        height = _KNOB_HEIGHT * diameter
        bottom = shaft.bottom if self._motor_layer == BACK_PLATE else shaft.top - height
        level = Level(bottom, bottom + height)
        cuts = [self._section.line(self.pin.at)]
        words = f"knob {self._size(2 * radius, height)}, hole {figure(diameter, 3)}"
        knob = self._piece("cap", self._polygon(radius, 12), cuts, level, self._motor_layer, words)
        return knob._replace(name=f"knob {self.name}")

    def _polygon(self, radius: float, sides: int) -> Curve:
        return Curve(self.pin.at + np.array([cmath.rect(radius, side * math.tau / sides) for side in range(sides)]))

    def _collar(self, end: End, layer: int, level: Level) -> Piece:
        cuts = [self._section.line(self.pin.at)]
        if end.kind == "nut":
            hexagon = self._polygon(end.radius, 6)
            return self._piece("nut", hexagon, cuts, level, layer, f"{self._thread} nut", is_bought=True)
        size = self._size(2 * end.radius, level.top - level.bottom)
        words = f"cap {size}, hole {figure(self._section.diameter, 3)}"
        return self._piece("cap", self._circle(end.radius), cuts, level, layer, words)

    def _words(self, length: float, heads: list[Head]) -> str:
        if self.kind == "screw":
            return f"{self._thread} × {length / self._millimetre:.0f} screw"
        shape = "" if self._section.flat is None else "D-shaped "
        if self.kind == "shaft" and self._is_bought:
            diameter, length = self._section.diameter / self._millimetre, length / self._millimetre
            return f"{shape}shaft Ø{figure(diameter, 3)} × {figure(length, 4)} mm"
        head = ", with a head" if heads else ""
        if heads and self.kind == "shaft":
            head = f", with a seat of Ø{figure(2 * heads[0].outline.radius, 3)}"
        return f"{shape}{self.kind} {self._size(self._section.diameter, length)}{head}"

    def _size(self, diameter: float, length: float) -> str:
        return f"Ø{figure(diameter, 3)} × {figure(length, 4)} {self._design.units}"

    def _radius(self, washer: Washer) -> float:
        return washer.diameter / 2 * self._millimetre

    def _circle(self, radius: float) -> Contour:
        return Contour([self.pin.at], radius)

    def _piece(
        self, kind: PieceKind, outline: Line, cuts: list[Line], level: Level, layer: int, words: str, **more: Any
    ) -> Piece:
        name = self.name if kind in self.name.split() and not self.pin.points else f"{kind} {self.name}"
        return Piece(name, kind, self.link, outline, cuts, *level, layer, self.name, words, **more)


def _stock_length(least: float) -> float:
    """Of the shortest screw that will do, in millimetres."""
    longer = _LONGER_BY * math.ceil(least / _LONGER_BY)
    return next((length for length in _STOCK_LENGTHS if length >= least - _ROUNDING), longer)
