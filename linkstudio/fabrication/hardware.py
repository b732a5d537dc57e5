"""The pieces of one fastener, with the words for each: its shank, caps, nuts and knob, and the spacers on it."""

from __future__ import annotations

import cmath
import math
from collections.abc import Mapping

import numpy as np

from linkstudio.fabrication.fasteners import End, Fastener
from linkstudio.fabrication.pieces import Head, Level, Piece, PieceKind
from linkstudio.fabrication.stacking.stack import BACK_PLATE
from linkstudio.model.contours import Contour, Curve, Line
from linkstudio.model.units import figure

# In diameters of the pin
_SHAFT_END = 4.0  # beyond its plate, for a coupling or a knob
_KNOB_RADIUS = 3.0
_KNOB_HEIGHT = 2.0

_KNOB_CORNERS = 12  # to grip


class FastenerPieces:
    """`units` are the design's, and a standoff is as wide as a bar."""

    def __init__(self, fastener: Fastener, units: str, bar_width: float) -> None:
        self._fastener = fastener
        self._pin = fastener.pin
        self._section = fastener.section
        self._units = units
        self._bar_width = bar_width

    def at(self, levels: Mapping[int, Level]) -> list[Piece]:
        """The shank first, and then what is put on its ends."""
        fastener, pin = self._fastener, self._pin
        back = levels[pin.low].bottom
        front = fastener.front_face(levels)
        play_behind = fastener.play if fastener.back.kind == "cap" else 0.0
        ends = (
            (fastener.back, pin.low, Level(back - fastener.back.height, back - play_behind)),
            (fastener.front, pin.high, Level(front + fastener.play, front + fastener.front.height)),
        )
        heads = []
        collars = []
        for end, layer, level in ends:
            if end.kind == "head":
                heads.append(Head(self._circle(end.radius), level.bottom, level.top))
            elif end.kind != "flush":
                collars.append(self._collar(end, layer, level))
        span = self._span(levels)
        if fastener.kind == "shaft":
            heads += self._seat(levels)
            if fastener.has_knob:
                collars.append(self._knob(span))
        is_bought = fastener.kind == "screw" or (fastener.kind == "shaft" and fastener.uses_bought_stock)
        words = self._shank_words(span.height, heads)
        shank = self._piece(fastener.kind, self._section.line(pin.at), [], span, pin.low, words)
        return [shank._replace(heads=tuple(heads), is_bought=is_bought), *collars]

    def spacer(self, layer: int, level: Level, room: float) -> Piece | None:
        """From the part in a `layer` to the next, with at most a radius of `room`; none if that is too little."""
        fastener = self._fastener
        washer = fastener.stock.washer if fastener.stock and fastener.kind == "screw" else None
        cuts: list[Line] = [self._circle(fastener.hole / 2)]
        if washer and math.isclose(level.height, washer.height * fastener.millimetre):
            radius = fastener.radius_of(washer)
            if radius <= room:
                piece = self._piece("spacer", self._circle(radius), cuts, level, layer, f"{self._thread} washer")
                return piece._replace(is_bought=True)
        radius = self._bar_width / 2 if fastener.is_post else min(fastener.collar_radius, room)
        if radius < fastener.least_radius(fastener.hole):
            return None
        kind: PieceKind = "standoff" if fastener.is_post else "spacer"
        words = self._ring_words(kind, radius, level.height, fastener.hole)
        return self._piece(kind, self._circle(radius), cuts, level, layer, words)

    def _span(self, levels: Mapping[int, Level]) -> Level:
        """Of the shank, without a head. A shaft reaches out beyond the plate on the motor's side."""
        fastener = self._fastener
        back = levels[self._pin.low].bottom
        bottom = back if fastener.back.kind == "head" else back - fastener.back.height
        top = fastener.tip(levels)
        if fastener.kind != "shaft":
            return Level(bottom, top)
        overhang = _SHAFT_END * self._section.diameter
        if fastener.motor_layer == BACK_PLATE:
            return Level(back - overhang, top)
        return Level(bottom, fastener.front_face(levels) + overhang)

    def _seat(self, levels: Mapping[int, Level]) -> list[Head]:
        seat = self._fastener.seat
        if seat is None:
            return []
        bottom = levels[seat.layer].bottom
        return [Head(self._circle(seat.diameter / 2), bottom, bottom + self._fastener.thicknesses[seat.layer])]

    def _knob(self, shaft: Level) -> Piece:
        """On the outer end of a shaft."""
        fastener = self._fastener
        diameter = self._section.diameter
        radius = min(_KNOB_RADIUS * diameter, fastener.reach)
        height = _KNOB_HEIGHT * diameter
        bottom = shaft.bottom if fastener.motor_layer == BACK_PLATE else shaft.top - height
        level = Level(bottom, bottom + height)
        cuts = [self._section.line(self._pin.at)]
        words = self._ring_words("knob", radius, height, diameter)
        knob = self._piece("cap", self._polygon(radius, _KNOB_CORNERS), cuts, level, fastener.motor_layer, words)
        return knob._replace(name=f"knob {fastener.name}")

    def _collar(self, end: End, layer: int, level: Level) -> Piece:
        """A nut or a cap."""
        cuts = [self._section.line(self._pin.at)]
        if end.kind == "nut":
            nut = self._piece("nut", self._polygon(end.radius, 6), cuts, level, layer, f"{self._thread} nut")
            return nut._replace(is_bought=True)
        words = self._ring_words("cap", end.radius, level.height, self._section.diameter)
        return self._piece("cap", self._circle(end.radius), cuts, level, layer, words)

    def _circle(self, radius: float) -> Contour:
        return Contour([self._pin.at], radius)

    def _polygon(self, radius: float, sides: int) -> Curve:
        return Curve(self._pin.at + np.array([cmath.rect(radius, side * math.tau / sides) for side in range(sides)]))

    def _piece(self, kind: PieceKind, outline: Line, cuts: list[Line], level: Level, layer: int, words: str) -> Piece:
        pin_name = self._fastener.name
        name_says_kind = kind in pin_name.split() and not self._pin.points  # no "dowel dowel 1"
        name = pin_name if name_says_kind else f"{kind} {pin_name}"
        return Piece(name, kind, self._fastener.link, outline, cuts, level.bottom, level.top, layer, pin_name, words)

    # What to make or to buy

    @property
    def _thread(self) -> str:
        return f"M{self._section.diameter / self._fastener.millimetre:.3g}"

    def _shank_words(self, length: float, heads: list[Head]) -> str:
        kind, millimetre = self._fastener.kind, self._fastener.millimetre
        diameter = self._section.diameter
        if kind == "screw":
            return f"{self._thread} × {length / millimetre:.0f} screw"
        shape = "" if self._section.flat is None else "D-shaped "
        if kind == "shaft" and self._fastener.uses_bought_stock:
            return f"{shape}shaft {_size(diameter / millimetre, length / millimetre, 'mm')}"
        words = f"{shape}{kind} {_size(diameter, length, self._units)}"
        if not heads:
            return words
        if kind == "shaft":
            return f"{words}, with a seat of Ø{figure(2 * heads[0].outline.radius, 3)}"
        return f"{words}, with a head"

    def _ring_words(self, noun: str, radius: float, height: float, hole: float) -> str:
        return f"{noun} {_size(2 * radius, height, self._units)}, hole {figure(hole, 3)}"


def _size(diameter: float, length: float, units: str) -> str:
    return f"Ø{figure(diameter, 3)} × {figure(length, 4)} {units}"
