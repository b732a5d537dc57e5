"""Wheels, racks and belts in one pose, in pixels. A wheel's teeth are made into a path once, and then only moved."""

import cmath
import math
from collections.abc import Collection, Iterator
from functools import cached_property, lru_cache

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPainterPath, QPen

from linkstudio.fabrication.elements import Elements
from linkstudio.fabrication.racks import RackBar
from linkstudio.fabrication.teeth import FINE, USUAL_BACKLASH, ToothForm, dedendum, rack_outline, wheel_outline
from linkstudio.fabrication.trains import GearWheel, Mesh
from linkstudio.model.design import GROUND
from linkstudio.model.edits import Part
from linkstudio.model.gears import Wheel
from linkstudio.model.geometry import Complexes
from linkstudio.render import painting
from linkstudio.render.sketch import symbols
from linkstudio.render.sketch.placing import Body, Placing, Room, circle_path, closed_path, nearest_on
from linkstudio.render.theme import Theme

# In pixels
_REACH = 5.0  # within which a belt or a pitch line is hit
_FINEST_MODULE = 0.45  # finer teeth would be a blur, so the pitch circle is drawn
_FLANK_STEPS = ((2.0, 3), (5.0, 6), (20.0, 12))  # up to a module, so many steps along a flank
_NAME_HEIGHT = 11.0
_NAME_WIDTH = 10.0  # of a letter
_CLEAR_OF_HUB = 36.0  # a name is so far above an axle, beyond the ring of a motor
_SMALLEST_WEB = 12.0  # the least radius of the line inside a wheel's rim

_RIM_SHARE = 0.86  # of the radius under the teeth, at which that line is
_CIRCLE = np.exp(1j * np.linspace(0, math.tau, 181))


@lru_cache(256)
def _wheel_path(form: ToothForm, steps: int) -> QPainterPath:
    return closed_path(wheel_outline(form, USUAL_BACKLASH, steps))


@lru_cache(32)
def _rack_path(teeth: int, pressure_angle: float, depth: float) -> QPainterPath:
    return closed_path(rack_outline(teeth, pressure_angle, depth))


class GearShapes:
    """`size` is half the width of a bar."""

    def __init__(self, elements: Elements, placing: Placing, size: float) -> None:
        self._elements = elements
        self._placing = placing
        self._scale = placing.camera.scale
        self._size = size

    def bodies(self) -> Iterator[Body]:
        yield from map(self._wheel, self._elements.trains.wheels)
        yield from map(self._pulley, self._elements.pulleys)
        yield from map(self._rack, self._elements.racks.values())

    def _centre(self, wheel: GearWheel | Wheel) -> complex:
        return self._placing.point(wheel.link, self._placing.pose.design.at[wheel.axle])

    def _wheel(self, wheel: GearWheel) -> Body:
        centre = self._centre(wheel)
        module = wheel.module * self._scale
        root = wheel.radius * self._scale
        form = wheel.form
        if form and module >= _FINEST_MODULE:
            steps = next((steps for largest, steps in _FLANK_STEPS if module <= largest), FINE)
            unit = cmath.rect(wheel.module, wheel.phase)
            area = self._placing.path(wheel.link, _wheel_path(form, steps), wheel.centre, unit)
            root = form.root_radius * module
        else:
            area = circle_path(centre, root)
        if not wheel.internal:
            return _disc(wheel.link, area, centre, root)
        rim = wheel.outer_radius * self._scale
        area.addEllipse(painting.at(centre), rim, rim)
        room = None
        if rim - root >= _NAME_HEIGHT:
            room = Room(centre - 0.5j * (root + rim), 1, math.sqrt(rim**2 - root**2))
        return Body(wheel.link, area, rim, room=room)

    def _pulley(self, pulley: Wheel) -> Body:
        centre = self._centre(pulley)
        radius = pulley.radius * self._scale
        return _disc(pulley.link, circle_path(centre, radius), centre, radius)

    def _rack(self, rack: RackBar) -> Body:
        module, angle = rack.pinion.module, rack.pinion.pressure_angle
        if rack.pinion.teeth and module * self._scale >= _FINEST_MODULE:
            unit_path = _rack_path(rack.teeth, angle, round(rack.depth / module, 6))
            area = self._placing.path(rack.link, unit_path, rack.first, module * rack.along)
        else:
            area = closed_path(np.append(self._rack_line(rack, 0), self._rack_line(rack, rack.depth)[::-1]))
        root = dedendum(angle) * module
        room = None
        if (rack.depth - root) * self._scale >= _NAME_HEIGHT:
            start, end = self._rack_line(rack, (root + rack.depth) / 2).tolist()
            along = (end - start) / abs(end - start)
            room = Room(start + 0.2 * (end - start), along if along.real > 0 else -along, 0.4 * abs(end - start))
        return Body(rack.link, area, rack.length * self._scale, room=room)

    def _rack_line(self, rack: RackBar, depth: float) -> Complexes:
        return self._placing.line(rack.link, np.array(rack.line(depth)))

    @cached_property
    def _belt_lines(self) -> dict[str, Complexes]:
        pose, camera = self._placing
        belts = self._elements.belts
        return {name: camera.screen(pose.carry(belt.carrier, belt.line())) for name, belt in belts.items()}

    def clear_of_belts(self, point: str, distance: float) -> float:
        """How far from a point its name can start: at `distance`, or else outside a pulley that is too small for it."""
        for radius in sorted(each.radius * self._scale for each in self._elements.pulleys if each.axle == point):
            if distance - self._size < radius < distance + _NAME_WIDTH * len(point) + self._size:
                distance = radius + self._size
        return distance

    def _pitch_point(self, mesh: Mesh) -> complex:
        first, second = self._centre(mesh.first), self._centre(mesh.second)
        towards = first - second if mesh.second.internal else second - first
        return first + towards / (abs(towards) or 1) * mesh.first.radius * self._scale

    def _pitch_lines(self, name: str) -> list[Complexes]:
        """Of a pair of wheels, or of a rack and its pinion."""
        rack = self._elements.racks.get(name)
        if rack:
            wheels = [rack.pinion]
        else:
            mesh = self._elements.trains.meshes[name]
            wheels = [mesh.first, mesh.second]
        circles = [self._centre(wheel) + wheel.radius * self._scale * _CIRCLE for wheel in wheels]
        return [*circles, self._rack_line(rack, 0)] if rack else circles

    def gear_at(self, pixel: complex) -> str | None:
        """By its belt or its teeth. Of the meshes of one wheel, that which is nearest."""
        for name, line in self._belt_lines.items():
            if abs(nearest_on(line, pixel) - pixel) <= _REACH:
                return name
        distances = {}
        for name, mesh in self._elements.trains.meshes.items():
            if self._on_teeth(mesh.first, pixel) or self._on_teeth(mesh.second, pixel):
                distances[name] = abs(self._pitch_point(mesh) - pixel)
        for name, rack in self._elements.racks.items():
            on_rack = abs(nearest_on(self._rack_line(rack, 0), pixel) - pixel) <= self._tooth_reach(rack.pinion)
            if on_rack or self._on_teeth(rack.pinion, pixel):
                guide = self._placing.pose.design.slides[rack.slide].guide
                distances[name] = abs(self._placing.point(guide, rack.pitch_point) - pixel)
        return min(distances, key=distances.__getitem__, default=None)

    def _on_teeth(self, wheel: GearWheel, pixel: complex) -> bool:
        return abs(abs(pixel - self._centre(wheel)) - wheel.radius * self._scale) <= self._tooth_reach(wheel)

    def _tooth_reach(self, wheel: GearWheel) -> float:
        return max(wheel.module * self._scale, _REACH)

    def paint(self, painter: QPainter, theme: Theme, lit: Collection[Part]) -> None:
        """What lies on the bodies: the hatching of fixed ones, belts, and the pitch lines of gears that are lit."""
        for wheel in self._elements.trains.wheels:
            if wheel.link == GROUND and wheel.internal:
                rim = self._centre(wheel) + wheel.outer_radius * self._scale * _CIRCLE.conjugate()
                symbols.hatching(painter, theme, rim, self._size)
        for rack in self._elements.racks.values():
            if rack.link == GROUND:
                symbols.hatching(painter, theme, self._rack_line(rack, rack.depth), self._size)
        for name in self._belt_lines:
            self._paint_belt(painter, theme, name, Part("gear", name) in lit)
        painter.setPen(theme.pen("accent", 2))
        for name in (*self._elements.trains.meshes, *self._elements.racks):
            if Part("gear", name) in lit:
                for line in self._pitch_lines(name):
                    painting.curve(painter, line)

    def _paint_belt(self, painter: QPainter, theme: Theme, name: str, is_lit: bool) -> None:
        belt = self._elements.belts[name]
        pose, camera = self._placing
        width = max(0.55 * self._size, 1.5)
        painter.setPen(theme.pen("accent" if is_lit else "muted", width))
        painting.curve(painter, self._belt_lines[name])
        marks = belt.marks(pose.turn(belt.pulleys[0].link) / pose.turn(belt.carrier))
        painter.setPen(QPen(theme.colour("paper"), 0.6 * width, c=Qt.PenCapStyle.RoundCap))
        painter.drawPoints(painting.corners(camera.screen(pose.carry(belt.carrier, marks))))

    def clashes(self) -> list[complex]:
        """The pitch points at which teeth cannot be in mesh."""
        return [self._pitch_point(mesh) for mesh in self._elements.trains.meshes.values() if mesh.clash]


def _disc(link: str, area: QPainterPath, centre: complex, root: float) -> Body:
    """A solid wheel, whose teeth start at the radius `root`. Its name stays level, above the axle."""
    web = _RIM_SHARE * root
    details = circle_path(centre, web) if web >= _SMALLEST_WEB else None
    height = max(_CLEAR_OF_HUB, 0.55 * web)
    top = height + _NAME_HEIGHT / 2
    room = Room(centre - 1j * height, 1, 2 * math.sqrt(web**2 - top**2)) if web > top else None
    return Body(link, area, root, details, room)
