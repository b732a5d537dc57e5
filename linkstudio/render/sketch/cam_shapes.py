"""Curved slots, and cams with their rollers and flat faces, in one pose, in pixels."""

import math
from collections.abc import Collection, Iterator
from functools import cached_property

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPainterPath

from linkstudio.fabrication.elements import Elements, elements_of
from linkstudio.kinematics.machines import Machines
from linkstudio.model.design import GROUND
from linkstudio.model.edits import Part
from linkstudio.model.geometry import Complexes, dot, heading
from linkstudio.render import painting
from linkstudio.render.sketch import symbols
from linkstudio.render.sketch.outlines import Piece
from linkstudio.render.sketch.placing import Body, Placing, Room, circle_path, closed_path, nearest_on
from linkstudio.render.theme import Theme

_REACH = 5.0  # pixels within which a curve is hit
_CLEAR_OF_HUB = 22.0  # pixels between an axle and a name
_CLEAR_OF_CAM = 0.3  # of its radius, between a cam and its follower's way
_HALF_TURN = np.exp(-1j * np.linspace(0, math.pi, 13))
_SLOT, _FIXED_SLOT, _FACE = 0.65, 0.9, 0.45  # half widths, in those of a bar


def standoff(machines: Machines, name: str) -> float:
    """How far along its line the block of a cam's follower is drawn from its point, so that its way clears the cam."""
    design = machines.design
    slide = design.slides[name]
    if slide.turns:
        return 0.0
    elements = elements_of(machines)
    curves = {name: cam.outline for name, cam in elements.cams.items() if len(cam.outline)}
    curves |= {name: slot.line for name, slot in elements.slots.items() if slot.closed}
    for cam, curve in curves.items():
        rider = design.slides[cam]
        if (rider.point, rider.link) == (slide.point, slide.link):
            low, high = machines.strokes[name]
            spokes = curve - curve.mean()
            outwards = dot(heading(slide.angle), design.at[slide.point] - complex(curve.mean()))
            return math.copysign(high - low + (rider.roller or 0) + _CLEAR_OF_CAM * abs(spokes).max(), outwards)
    return 0.0


class CamShapes:
    """`size` is half the width of a bar."""

    def __init__(self, elements: Elements, placing: Placing, size: float) -> None:
        self._elements = elements
        self._placing = placing
        self._design = placing.pose.design
        self._size = size

    @cached_property
    def curves(self) -> dict[str, Complexes]:
        """By slide, the curve that the design gives: a slot's centre line, a roller's path, or a flat face's cam."""
        curves = {name: self._placing.line(slot.link, slot.line) for name, slot in self._elements.slots.items()}
        for name, cam in self._elements.cams.items():
            if cam.pitch_curve is None:
                curves[name] = self._outlines[name]
            else:
                curves[name] = self._placing.line(cam.link, cam.pitch_curve)
        return curves

    @cached_property
    def _outlines(self) -> dict[str, Complexes]:
        return {
            name: self._placing.line(cam.link, np.append(cam.outline, cam.outline[0]))
            for name, cam in self._elements.cams.items()
            if len(cam.outline)
        }

    def _pin(self, name: str) -> complex:
        slide = self._design.slides[name]
        return self._placing.point(slide.link, self._design.at[slide.point])

    def bodies(self) -> Iterator[Body]:
        for name, cam in self._elements.cams.items():
            if name in self._outlines:
                outline = self._outlines[name]
                size = float(abs(outline - outline.mean()).max())
                yield Body(cam.link, closed_path(outline), size, room=self._room_inside(cam.link, outline))
            slide = self._design.slides[name]
            if slide.roller:
                radius = slide.roller * self._placing.camera.scale
                yield Body(slide.link, circle_path(self._pin(name), radius), radius)

    def _room_inside(self, link: str, outline: Complexes) -> Room | None:
        """For a level name, between a cam's axle and its nose."""
        held = self._design.links[link]
        axle = self._placing.point(link, self._design.at[held[0]]) if held else complex(outline.mean())
        nose = complex(outline[abs(outline - axle).argmax()]) - axle
        centre = axle + nose / 2 * (1 + _CLEAR_OF_HUB / (abs(nose) or 1) / 2)
        half = min(float(abs(outline - centre).min()) - self._size, abs(centre - axle) - _CLEAR_OF_HUB / 2)
        return Room(centre, 1, 2 * half) if half > 0 else None

    def add_pieces(self, pieces: dict[str, list[Piece]]) -> None:
        """A link is a plate round its slots, as its part is. A follower has its face, and an arm to that."""
        for name, slot in self._elements.slots.items():
            if slot.link != GROUND:
                held = [corner for piece in pieces[slot.link][:1] for corner in piece.points]
                pieces[slot.link][:1] = [Piece([*held, *self.curves[name].tolist()], 1.6 * self._size)]
        for name, cam in self._elements.cams.items():
            link = self._design.slides[name].link
            if cam.face and link != GROUND:
                half_width = _FACE * self._size
                away = self._placing.direction(link, cam.face.away)
                ends = self._placing.line(link, np.array([cam.face.start, cam.face.end])) + half_width * away
                pin = self._pin(name) + half_width * away
                pieces[link].append(Piece([*ends.tolist(), pin], half_width))

    def slide_at(self, pixel: complex) -> str | None:
        """Along its curve or its cam's edge, or on its roller."""
        for name, curve in self.curves.items():
            lines = (curve, self._outlines.get(name, curve))
            roller = (self._design.slides[name].roller or 0) * self._placing.camera.scale
            is_near = any(abs(nearest_on(line, pixel) - pixel) <= _REACH for line in lines)
            if is_near or abs(pixel - self._pin(name)) < roller:
                return name
        return None

    def paint(self, painter: QPainter, theme: Theme, lit: Collection[Part]) -> None:
        """What lies under the links: fixed slots and faces, and the paths of rollers."""
        for name, slot in self._elements.slots.items():
            if slot.link == GROUND:
                line = self.curves[name]
                wall = _FIXED_SLOT * self._size
                for side in (line, line[::-1]):
                    symbols.hatching(painter, theme, side, self._size, aside=wall)
                self._paint_slot(painter, theme, name, "muted", wall, lit)
        for name, cam in self._elements.cams.items():
            if Part("slide", name) in lit:
                painter.setPen(theme.pen("accent", 2))
                painting.curve(painter, self.curves[name])
            elif cam.pitch_curve is not None:
                painter.setPen(theme.pen("muted", 1, 0.55, dashed=True))
                painting.curve(painter, self.curves[name])
            if cam.face and self._design.slides[name].link == GROUND:
                start, end = (self._placing.point(GROUND, place) for place in (cam.face.start, cam.face.end))
                if (cam.face.away / (cam.face.end - cam.face.start)).imag > 0:
                    start, end = end, start
                symbols.hatched(painter, theme, start, end, self._size)

    def paint_slots(self, painter: QPainter, theme: Theme, link: str, hue: str, lit: Collection[Part]) -> None:
        for name, slot in self._elements.slots.items():
            if slot.link == link:
                self._paint_slot(painter, theme, name, hue, _SLOT * self._size, lit)

    def _paint_slot(
        self, painter: QPainter, theme: Theme, name: str, hue: str, half_width: float, lit: Collection[Part]
    ) -> None:
        painter.setBrush(theme.colour("paper"))
        painter.setPen(theme.pen("accent", 2) if Part("slide", name) in lit else theme.pen(hue))
        painter.drawPath(_band(self.curves[name], half_width, self._elements.slots[name].closed))

    def undercuts(self) -> list[complex]:
        cams = self._elements.cams.values()
        return [self._placing.point(cam.link, cam.undercut) for cam in cams if cam.undercut is not None]


def _band(line: Complexes, half_width: float, closed: bool) -> QPainterPath:
    """The walls of a slot, with round ends if it has any. Qt would take far longer over one wide stroke."""
    if closed:
        line = line[:-1]
        tangents = np.roll(line, -1) - np.roll(line, 1)
    else:
        tangents = np.gradient(line)
    aside = 1j * half_width * np.exp(1j * np.angle(tangents))
    if closed:
        band = closed_path(line + aside)
        band.addPath(closed_path(line - aside))
        return band
    ends = (line[-1] + aside[-1] * _HALF_TURN, line[0] - aside[0] * _HALF_TURN)
    band = closed_path(np.concatenate([line + aside, ends[0], (line - aside)[::-1], ends[1]]))
    band.setFillRule(Qt.FillRule.WindingFill)
    return band
