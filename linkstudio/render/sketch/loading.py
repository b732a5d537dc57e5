"""The symbols of masses, loads and springs, in pixels: where they are, what lies under the cursor, and their paint."""

import math
from collections.abc import Collection

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import PlanarStudy
from linkstudio.model.design import GROUND, Load, Spring
from linkstudio.model.edits import Part
from linkstudio.model.geometry import Complexes, dot
from linkstudio.model.load_edits import SpringKind, kind_of
from linkstudio.model.masses import inertia_of
from linkstudio.model.units import Kind, figure, physical_unit
from linkstudio.render import painting
from linkstudio.render.sketch import symbols
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.theme import Theme

# In half widths of a bar:
FORCE_LENGTH = 8.5
_MASS_RADIUS = 1.1
_TORQUE_RADIUS = 2.8
_SPIRAL_RADIUS = 3.6
_COIL_RADIUS = 1.15

_REACH = 6.0  # pixels within which a line is hit
BODY = 0.55  # of its length as drawn: the tube of a strut or a damper
_COILS = 10
_LABELLED = 4.0  # pixels: a drawing with thinner bars has no room for words
_LOAD_HUE, _SPRING_HUE = "red", "text"


def paint_mass(painter: QPainter, theme: Theme, centre: complex, size: float, colour: str) -> None:
    """The quartered disc."""
    radius = _MASS_RADIUS * size
    painter.setPen(theme.pen(colour, 1.2))
    painter.setBrush(theme.colour("paper"))
    painting.circle(painter, centre, radius)
    painter.setPen(painting.NO_PEN)
    painter.setBrush(theme.colour(colour))
    box = QRectF(centre.real - radius, centre.imag - radius, 2 * radius, 2 * radius)
    for start in (0, 180):
        painter.drawPie(box, 16 * start, 16 * 90)  # in sixteenths of a degree


def paint_between(
    painter: QPainter, theme: Theme, kind: SpringKind, ends: tuple[complex, complex], body: float, size: float, hue: str
) -> None:
    """A coil, a strut or a dashpot. The last two have a `body` of a fixed length at the first end."""
    start, end = ends
    length = abs(end - start)
    if length < 1:
        return
    along = (end - start) / length

    def placed(*local: complex) -> Complexes:
        return np.asarray(start + along * np.array(local), complex)

    width = max(0.2 * size, 0.9)
    lead = min(2 * size, 0.15 * length)
    mouth = min(max(body, lead + size), 0.9 * length)
    painter.setPen(theme.pen(hue, width))
    if kind == "strut":
        painter.setPen(theme.pen(hue, 1.7 * width))
        painting.line(painter, start, end)
        painter.setPen(theme.pen(hue, width))
        painter.setBrush(theme.colour("muted"))
        tube = symbols.box(start + along * (lead + 0.3 * size), start + along * mouth, 0.4 * size)
        painter.drawPath(symbols.rounded(tube, 0.3 * size))
    elif kind == "damper":
        side = 1j * size
        piston = min(max(length - 1.15 * body, lead + 0.3 * size), mouth - 0.3 * size)
        painting.curve(painter, placed(0, lead))
        painting.curve(painter, placed(mouth + side, lead + side, lead - side, mouth - side))
        painting.curve(painter, placed(piston, length))
        painter.setPen(theme.pen(hue, 2 * width))
        painting.curve(painter, placed(piston + 0.7 * side, piston - 0.7 * side))
    else:
        # A helix seen a little from the end, so that its turns are loops.
        angles = np.linspace(0, (2 * _COILS + 1) * math.pi, 20 * _COILS)
        radius = _COIL_RADIUS * size
        loop = min(1.2 * radius, 0.3 * length / _COILS)
        gone = lead + loop + (length - 2 * lead - 2 * loop) * angles / angles[-1]
        painting.curve(painter, placed(0, *(gone - loop * np.cos(angles) + 1j * radius * np.sin(angles)), length))


class LoadShapes:
    def __init__(self, moment: Moment, camera: Camera, size: float) -> None:
        """`size` is the half width of a bar."""
        self._moment = moment
        self._pose = pose = moment.pose
        self._design = design = pose.design
        self._camera = camera
        self._size = size
        self.centres = {
            link: camera.screen(pose.carry(link, inertia_of(design, link).centre)) for link in design.masses
        }

    def _point(self, name: str) -> complex:
        return self._camera.screen(self._pose.point(name))

    def _middle(self, link: str) -> complex:
        places = [self._point(point) for point in self._design.links[link]]
        return sum(places) / len(places) if places else self._camera.screen(self._design.centre)

    def factor(self, load: Load) -> float:
        """What its table makes of a load in this pose."""
        study = self._moment.study
        if not load.table or not isinstance(study, PlanarStudy):
            return 1.0
        from linkstudio.analysis.forces.applied import table_factor
        from linkstudio.analysis.forces.sampling import earlier_travel

        first = study.machines.first
        travel = self._moment.travels.get(first, 0.0)
        if first is study.mechanism:
            travel += earlier_travel(self._moment)
        time = travel / abs(first.rate) if first.rate else 0.0
        at = time if load.over == "time" else first.input_at(travel)
        return float(table_factor(load, np.array(at)))

    def arrow(self, load: Load) -> tuple[complex, complex]:
        """Of a force: it starts at its point."""
        assert load.point and load.force
        force = complex(*load.force) * (self._pose.turn(load.link) if load.follows else 1)
        force *= self.factor(load) or 1
        start = self._point(load.point)
        return start, start + FORCE_LENGTH * self._size * (force.conjugate() / abs(force) if force else 1j)

    def _hub(self, spring: Spring) -> complex:
        """Of a torsion spring: the pin between its links, or else the middle of one that moves."""
        assert spring.links
        pins = self._design.shared_points(*spring.links)
        return self._point(pins[0]) if pins else self._middle(max(spring.links, key=lambda link: link != GROUND))

    def _ends(self, spring: Spring) -> tuple[complex, complex]:
        assert spring.between
        return self._point(spring.between[0]), self._point(spring.between[1])

    def part_at(self, pixel: complex) -> Part | None:
        size = self._size
        for link, centre in self.centres.items():
            if abs(pixel - centre) <= _MASS_RADIUS * size + 2:
                return Part("mass", link)
        for name, load in self._design.loads.items():
            if load.force:
                miss = _distance(pixel, *self.arrow(load))
            else:
                miss = abs(abs(pixel - self._middle(load.link)) - _TORQUE_RADIUS * size)
            if miss <= _REACH:
                return Part("load", name)
        for name, spring in self._design.springs.items():
            if spring.between:
                is_hit = _distance(pixel, *self._ends(spring)) <= max(_REACH, size)
            else:
                is_hit = abs(pixel - self._hub(spring)) <= _SPIRAL_RADIUS * size
            if is_hit:
                return Part("spring", name)
        return None

    def paint(self, painter: QPainter, theme: Theme, lit: Collection[Part]) -> None:
        design = self._design
        for name, spring in design.springs.items():
            hue = "accent" if Part("spring", name) in lit else _SPRING_HUE
            if spring.between:
                body = BODY * design.distance(*spring.between) * self._camera.scale
                paint_between(painter, theme, kind_of(spring), self._ends(spring), body, self._size, hue)
            else:
                self._paint_spiral(painter, theme, spring, hue)
        for name, load in design.loads.items():
            self._paint_load(painter, theme, load, "accent" if Part("load", name) in lit else _LOAD_HUE)
        for link, centre in self.centres.items():
            paint_mass(painter, theme, centre, self._size, "accent" if Part("mass", link) in lit else "text")
        if design.gravity and any(design.gravity) and self._size > _LABELLED:
            self._paint_gravity(painter, theme, complex(*design.gravity))

    def _paint_spiral(self, painter: QPainter, theme: Theme, spring: Spring, hue: str) -> None:
        """Its outer end turns with the second link, and its inner end with the first."""
        assert spring.links
        inner, outer = (self._pose.turn(link) for link in spring.links)
        share = np.linspace(0, 1, 90)
        angles = (2.5 * math.tau + np.angle(outer / inner)) * share
        radii = self._size * (1 + (_SPIRAL_RADIUS - 1) * share)
        line = np.asarray(self._hub(spring) + radii * np.conj(inner * np.exp(1j * angles)), complex)
        painter.setPen(theme.pen(hue, max(0.18 * self._size, 0.8)))
        painting.curve(painter, line)
        painter.setBrush(theme.colour(hue))
        painting.circle(painter, complex(line[-1]), 0.25 * self._size)

    def _paint_load(self, painter: QPainter, theme: Theme, load: Load, hue: str) -> None:
        size = self._size
        factor = self.factor(load)
        if load.force:
            start, tip = self.arrow(load)
            way = (tip - start) / abs(tip - start)
            painter.setPen(theme.pen(hue, 0.36 * size))
            painting.arrow(painter, start, tip, 1.8 * size)
            amount, kind = abs(complex(*load.force)), Kind.FORCE
        else:
            middle, way = self._middle(load.link), -1j
            symbols.motor(
                painter, theme, middle, _TORQUE_RADIUS * size, -1 if (load.torque or 0) * factor < 0 else 1, hue
            )
            tip = middle + way * _TORQUE_RADIUS * size
            amount, kind = abs(load.torque or 0), Kind.TORQUE
        if size > _LABELLED:
            unit = physical_unit(kind, self._design.units)
            words = unit.after(figure(amount * abs(factor) / unit.size, 4))
            painter.setFont(painting.font(11))
            side = way / max(abs(way.real), abs(way.imag))
            painting.text(painter, theme, tip + 4 * way, words, hue, side, boxed=True)

    def _paint_gravity(self, painter: QPainter, theme: Theme, gravity: complex) -> None:
        middle = complex(self._camera.width - 26, self._camera.height - 48)
        half = 14 * gravity.conjugate() / abs(gravity)
        painter.setPen(theme.pen("muted", 1.5))
        painting.arrow(painter, middle - half, middle + half)
        painter.setFont(painting.font(12))
        painting.text(painter, theme, middle + 0.8j * half, "g", "muted")


def _distance(pixel: complex, start: complex, end: complex) -> float:
    span = end - start
    share = min(max(dot(span, pixel - start) / abs(span) ** 2, 0), 1) if span else 0
    return abs(start + share * span - pixel)
