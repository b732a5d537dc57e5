"""What one pin of a stack is (a pin, a screw, a dowel or a shaft), what holds it at each end, and the room they take.

A head is at the back and a cap or nut in front, so that a stack is built from the back plate forwards. An end that is
pressed into its part needs neither, and is flush. The pieces themselves are shaped in `hardware`.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Literal, NamedTuple

from linkstudio.fabrication.offsets import Area
from linkstudio.fabrication.pieces import Level, PieceKind
from linkstudio.fabrication.stacking.stack import BACK_PLATE, Pin, Stack
from linkstudio.model.design import GROUND, MILLIMETRES, Design
from linkstudio.model.fits import HARDWARE, Bore, Washer, keyed_links

# In diameters of the pin. On one of 4 mm, a head is 7.2 × 1 mm, a cap is 2 mm high, and the parts have 0.2 mm of play.
_COLLAR_RADIUS = 0.9
_HEAD_HEIGHT = 0.25
_CAP_HEIGHT = 0.5
_END_PLAY = 0.05
_LEAST_WALL = 0.12  # about one line of a printer's nozzle
_LEDGE = 0.3  # by which a collar reaches beyond a wide hole

_STOCK_LENGTHS = (4, 5, 6, 8, 10, 12, 16, 20, 25, 30, 35, 40, 45, 50, 55, 60)  # mm, of screws (ISO 4762)
_LONGER_BY = 10  # mm, beyond those
_ROUNDING = 1e-9  # mm


class End(NamedTuple):
    """What holds a pin beyond the last of its parts. `height` is from that part's face."""

    kind: Literal["flush", "head", "cap", "nut"]
    radius: float = 0.0
    height: float = 0.0


class Seat(NamedTuple):
    layer: int
    diameter: float


_FLUSH = End("flush")


class Fastener:
    """`reach` is the greatest radius that leaves the neighbouring pins their share of the room.

    `thicknesses` are those of the parts and plates that it holds, by layer.
    """

    def __init__(self, design: Design, stack: Stack, name: str, pin: Pin, reach: float) -> None:
        self.name, self.pin, self.reach = name, pin, reach
        self._design, self._stack = design, stack
        kit = stack.kit
        self.millimetre = 1 / MILLIMETRES[design.units]
        self._holders = self._links_by_layer()
        self.thicknesses = {
            layer: max(map(kit.thickness, links), default=kit.spring_width) for layer, links in self._holders.items()
        }
        self._point = next((point for point in pin.points if point in design.fits), name)
        self.section = kit.pin(self._point)
        self.link = self._carrier()
        self.hole = max([self.section.diameter, *(self._hole_in(layer) for layer in self._holders)])
        if pin.kind == "dowel" and not self.is_post:
            self.section = self.section._replace(diameter=min(map(self._hole_in, self._holders)))
        self.play = _END_PLAY * self.section.diameter
        self.stock = HARDWARE[design.build.hardware] if design.build.hardware else None
        self.kind = self._kind()
        self.back, self.front = self._ends()

    @property
    def radius(self) -> float:
        return self.section.diameter / 2

    @property
    def is_loose(self) -> bool:
        """Whether a part may slip off an end, because a head there has no room."""
        return self.kind == "pin" and not self._has_room_for_heads and not all(map(self._grips, self._end_layers))

    @property
    def falls_through(self) -> bool:
        """Whether a screw's head or its nut has next to nothing to bear on."""
        ends = zip((self.back, self.front), self._end_layers, strict=True)
        return self.kind == "screw" and any(end.radius < self.least_radius(self._hole_in(at)) for end, at in ends)

    @property
    def fills_bar(self) -> bool:
        """Whether a ring round its hole would be wider than a bar."""
        return self._stack.kit.width / 2 < self.least_radius(self.hole)

    @property
    def fixing(self) -> str:
        """How a shaft is made fast in its link, held along its axis, and turned."""
        plate = "back plate" if self.motor_layer == BACK_PLATE else "front plate"
        seat = "its seat" if self.section.flat is None else "the flat"
        words = f"Press {self.link} onto {seat} of the shaft at {self.name}, with a drop of glue: they turn as one."
        outer = self.back if self.motor_layer == BACK_PLATE else self.front
        if outer.kind == "cap":
            words += f" The cap outside the {plate} holds the shaft along its axis: glue it to the shaft only."
        else:
            words += f" Hold the shaft along its axis with a collar or a blob of glue outside the {plate}."
        if self.has_knob:
            return f"{words} Press and glue the knob onto the outer end, and turn it by that."
        if self._only_rocks:
            return f"{words} It only rocks: move the mechanism by hand, or couple a motor to the shaft's outer end."
        return f"{words} Fit a handle to the outer end, or couple it to a motor that is mounted on the {plate}."

    @property
    def seat(self) -> Seat | None:
        """A plain shaft is as thick as its link's hole there, to be pressed into it."""
        for layer, links in self._holders.items():
            if self.link in links and self._hole_in(layer) > self.section.diameter:
                return Seat(layer, self._hole_in(layer))
        return None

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
        return under_head + _stock_length((tip - under_head) / self.millimetre) * self.millimetre

    @property
    def is_post(self) -> bool:
        return self.pin.at in self._stack.standoffs

    @property
    def uses_bought_stock(self) -> bool:
        return bool(self.stock and self.stock.is_bought)

    @property
    def _end_layers(self) -> tuple[int, int]:
        return self.pin.low, self.pin.high

    @property
    def motor_layer(self) -> int:
        return self.pin.low if self.pin.low == BACK_PLATE else self.pin.high

    @property
    def collar_radius(self) -> float:
        wanted = max(_COLLAR_RADIUS * self.section.diameter, self.hole / 2 + _LEDGE * self.section.diameter)
        return min(wanted, self._stack.kit.width / 2, self.reach)

    @property
    def has_knob(self) -> bool:
        return not self.uses_bought_stock and self._has_room_for_heads and not self._only_rocks

    @property
    def _only_rocks(self) -> bool:
        """Whether it is the shaft of a link that swings between stops, less than a turn apart."""
        stops = [drive.limits for drive in self._design.drives if drive.link == self.link and drive.limits]
        return any(high - low < 360 for low, high in stops)

    @property
    def _has_room_for_heads(self) -> bool:
        return self.collar_radius >= self.least_radius(self.hole)

    def least_radius(self, hole: float) -> float:
        """Of a ring round a hole, or of a head on one."""
        return hole / 2 + _LEAST_WALL * self.section.diameter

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
        if self.stock and self.uses_bought_stock and self.section.flat is None:
            is_stock = math.isclose(self.section.diameter, self.stock.pin * self.millimetre)
            return "screw" if is_stock else "pin"
        return "pin"

    def _ends(self) -> tuple[End, End]:
        if self.kind == "screw":
            assert self.stock and self.stock.head and self.stock.nut
            screw_head, nut = self.stock.head, self.stock.nut
            return (
                End("head", self.radius_of(screw_head), screw_head.height * self.millimetre),
                End("nut", self.radius_of(nut), nut.height * self.millimetre + self.play),
            )
        if self.kind == "dowel" or not self._has_room_for_heads:
            return _FLUSH, _FLUSH
        head = End("head", self.collar_radius, _HEAD_HEIGHT * self.section.diameter)
        cap = End("cap", self.collar_radius, _CAP_HEIGHT * self.section.diameter + self.play)
        grips_back, grips_front = map(self._grips, self._end_layers)
        if self.kind == "shaft":
            return _FLUSH if grips_back else cap, _FLUSH if grips_front else cap
        return _FLUSH if grips_back else head, _FLUSH if grips_front else cap

    def radius_of(self, washer: Washer) -> float:
        """Of a bought washer, nut or screw's head, in the design's units."""
        return washer.diameter / 2 * self.millimetre


def _stock_length(least: float) -> float:
    """Of the shortest screw that will do, in millimetres."""
    longer = _LONGER_BY * math.ceil(least / _LONGER_BY)
    return next((length for length in _STOCK_LENGTHS if length >= least - _ROUNDING), longer)
