"""A mechanism in one pose, in pixels: its shapes, what lies under the cursor, and how it is painted."""

import copy
from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QColor, QPainter, QPen, QPixmap

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import PlanarStudy
from linkstudio.fabrication.elements import elements_of
from linkstudio.fabrication.racks import RackBar
from linkstudio.model.design import GROUND, Design, Drive
from linkstudio.model.dragging import points_in_line
from linkstudio.model.edits import Part
from linkstudio.model.geometry import dot, heading
from linkstudio.model.programs import sense_at
from linkstudio.model.shapes import axis
from linkstudio.render import painting
from linkstudio.render.hues import own_hue
from linkstudio.render.sketch import symbols
from linkstudio.render.sketch.cam_shapes import CamShapes, standoff
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.gear_shapes import GearShapes
from linkstudio.render.sketch.loading import LoadShapes
from linkstudio.render.sketch.obstacles import ObstacleShapes
from linkstudio.render.sketch.outlines import Piece, Shape, shape_of
from linkstudio.render.sketch.placing import Body, Placing, nearest_on
from linkstudio.render.sketch.true_shapes import TrueShapes
from linkstudio.render.theme import Theme

REACH = 10.0  # pixels within which a joint is hit
_ARROW_REACH, _MOTOR_REACH = 12, 6  # likewise, for a driven slide's arrow and a motor's ring
_USUAL_RADIUS, _THINNEST = 7.0, 2.0  # half the width of a bar, in pixels
_UPRIGHT = 1e-9  # a way that leans by less is hatched on the same side, however it is rounded
_BODY_FILL = 0.3  # the opacity of a wheel or a cam, through which what is under it shows
_EMPTY_SKETCH = PlanarStudy(Design())  # what a spherical design leaves on the canvas


def link_hue(design: Design, theme: Theme, link: str) -> str:
    return own_hue(design, theme.links, link)


class Rail(NamedTuple):
    """A slide's line from end to end, the point that runs on it, and its direction."""

    start: complex
    end: complex
    runner: complex
    along: complex


class Portion(NamedTuple):
    """Some of a sketch's links and points."""

    links: Collection[str]
    points: Collection[str]


class Scene:
    def __init__(
        self, moment: Moment, camera: Camera, largest: float = _USUAL_RADIUS, true_shapes: bool = False
    ) -> None:
        """`largest` is the half width of a bar, unless the mechanism is too small for that. With `true_shapes`, even
        the links of a design without sizes are shown as they would be made."""
        self.true_shapes = true_shapes
        self.moment = moment
        self.camera = camera
        self.study = moment.study if isinstance(moment.study, PlanarStudy) else _EMPTY_SKETCH
        self.design = self.study.design
        self.pose = moment.pose
        self.points: dict[str, complex] = {name: camera.screen(z) for name, z in self.pose.points.items()}
        self.shown = Portion(self.design.links, self.points)  # what is painted, with its names
        self.backdrop: QPixmap | None = None  # the rest
        self.radius = self._bar_radius(largest)
        self._elements = elements_of(self.study.machines)
        self._placing = Placing(self.pose, camera)
        self._racks = {rack.slide: rack for rack in self._elements.racks.values()}  # by slide
        self.gears = GearShapes(self._elements, self._placing, self.radius)
        self.cams = CamShapes(self._elements, self._placing, self.radius)
        self.loading = LoadShapes(moment, camera, self.radius)
        self.parts = TrueShapes(self.study.machines, self._placing, true_shapes)
        self.obstacles = ObstacleShapes(self.design, camera, self.radius)
        self.rails = {name: self._rail(name) for name in self.design.straight_slides}

    def _bar_radius(self, largest: float) -> float:
        """A ninth of the median link, if that is less than `largest`."""
        if len(self.points) < 2:
            return largest
        axes = [axis(self.design, link) for link in self.design.links]
        lengths = sorted(self.design.distance(*ends) for ends in axes if ends)
        median = lengths[len(lengths) // 2] if lengths else self.design.size
        return round(max(_THINNEST, min(largest, median * self.camera.scale / 9)), 1)

    def _rail(self, name: str) -> Rail:
        if name in self._racks:
            return self._rack_rail(self._racks[name])
        slide = self.design.slides[name]
        low, high = self.study.machines.strokes[name]
        overhang = 2.6 * self.radius / self.camera.scale
        if not high > low:
            overhang *= 2.5  # it has no stroke yet, and must still look like a slide
        elif slide.turns and slide.guide != GROUND:
            overhang *= 0.2  # a slot has only a pin to hold
        along = heading(slide.angle)
        stem = along * standoff(self.study.machines, name)
        origin = self.design.at[slide.point] + stem
        start = self.pose.carry(slide.guide, origin + along * (low - overhang))
        end = self.pose.carry(slide.guide, origin + along * (high + overhang))
        direction = (along * self.pose.turn(slide.guide)).conjugate()
        runner = self.points[slide.point] + self._placing.direction(slide.guide, stem) * self.camera.scale
        return Rail(self.camera.screen(start), self.camera.screen(end), runner, direction)

    def _rack_rail(self, rack: RackBar) -> Rail:
        """The way that backs a rack where its pinion presses on it."""
        slide = self.design.slides[rack.slide]
        clearance = (0.2 if slide.guide == GROUND else 1.2) * self.radius / self.camera.scale
        middle = rack.pitch_point - rack.up * (rack.depth + clearance)
        along = heading(slide.angle)
        half = along * rack.pinion.radius
        start, runner, end = (self._placing.point(slide.guide, middle + step) for step in (-half, 0, half))
        return Rail(start, end, runner, self._placing.direction(slide.guide, along))

    @cached_property
    def cylinders(self) -> set[str]:
        """Slides between two links of one point each, in line: a barrel and its rod."""
        links = self.design.links
        return {
            name
            for name, slide in self.design.slides.items()
            if not slide.turns
            and name not in self._racks
            and len(links[slide.link]) == len(links[slide.guide]) == len(points_in_line(self.design, name))
            and links[slide.link] != links[slide.guide]
        }

    @cached_property
    def hubs(self) -> set[str]:
        """The axles of wheels and pulleys, and the points that ride on cams."""
        elements = self._elements
        cams = [*elements.cams, *(name for name, slot in elements.slots.items() if slot.closed)]
        axles = {wheel.axle for wheel in elements.trains.wheels} | {pulley.axle for pulley in elements.pulleys}
        return axles | {self.design.slides[name].point for name in cams}

    @cached_property
    def bodies(self) -> list[Body]:
        """The wheels, racks, cams and rollers, which lie under the links, the largest lowest."""
        return sorted([*self.gears.bodies(), *self.cams.bodies()], key=lambda body: -round(body.size, 3))

    @cached_property
    def shapes(self) -> dict[str, Shape]:
        return {
            link: self.parts.shape(link) if link in self.parts.links else shape_of(own)
            for link, own in self.pieces.items()
            if link in self.shown.links
        }

    @cached_property
    def pieces(self) -> dict[str, list[Piece]]:
        """What each moving link's shape is made of, the lowest link first: plates, then bars, then blocks."""
        links = self.design.links
        pieces: dict[str, list[Piece]] = {}
        for link in sorted(links, key=lambda link: -min(len(links[link]), 3)):
            if link != GROUND:
                corners = [self.points[point] for point in links[link]]
                pieces[link] = [Piece(corners, self.radius)] if corners else []
        self.cams.add_pieces(pieces)
        for name, slide in self.design.straight_slides.items():
            if name in self.cylinders:
                del pieces[slide.guide]  # so that the barrel comes to lie over the rod
                pieces[slide.link], pieces[slide.guide] = self._rod_and_barrel(name)
                continue
            if slide.guide != GROUND:
                pieces[slide.guide] += self._guide(name)
            if not slide.turns and slide.link != GROUND:
                pieces[slide.link] += self._slider(name)
        for link in self.parts.links - {GROUND}:
            pieces[link] = self.parts.pieces(link)
        return {link: own for link, own in pieces.items() if own}

    def only(self, shown: Portion, backdrop: QPixmap | None = None) -> "Scene":
        """A scene for painting a portion, over a picture of the rest."""
        portion = copy.copy(self)
        portion.shown = shown
        portion.backdrop = backdrop
        with suppress(AttributeError):
            del portion.shapes  # those of every link, if they have been made
        return portion

    def put_in_layers(self, layers: Mapping[str, int]) -> None:
        """Paint the links, and find them under the cursor, in the order of a stack."""
        self.shapes = dict(sorted(self.shapes.items(), key=lambda each: layers.get(each[0], 0)))

    def fill(self, theme: Theme, link: str) -> QColor:
        """A plate is fainter than a bar, since it covers more."""
        is_slotted = any(slot.link == link for slot in self._elements.slots.values())
        is_plate = is_slotted or len(self.design.links[link]) > 2
        is_plate = is_plate or link in self.parts.links
        return theme.colour(link_hue(self.design, theme, link), 0.42 if is_plate else 0.72)

    def _guide(self, name: str) -> list[Piece]:
        """A moving rail, and the arm that joins it to its link's first point."""
        slide = self.design.slides[name]
        rail = self.rails[name]
        pieces = [Piece([rail.start, rail.end], 1.45 * self.radius if slide.turns else self.radius)]
        if self.design.links[slide.guide]:
            first = self.points[self.design.links[slide.guide][0]]
            nearest = min(max(dot(rail.along, first - rail.start), 0), abs(rail.end - rail.start))
            pieces.append(Piece([first, rail.start + nearest * rail.along], self.radius))
        return pieces

    def _slider(self, name: str) -> list[Piece]:
        """A block, on the stem of a follower; or the arm that joins a rack to its point."""
        point = self.points[self.design.slides[name].point]
        if rack := self._racks.get(name):
            back = self._placing.line(rack.link, np.array(rack.line(0.7 * rack.depth)))
            return [Piece([point, nearest_on(back, point)], 0.6 * self.radius)]
        rail = self.rails[name]
        if rail.runner == point:
            return [self._block(rail)]
        return [Piece([point, rail.runner], 0.6 * self.radius), self._block(rail)]

    def _block(self, rail: Rail) -> Piece:
        half = 2.1 * self.radius * rail.along
        return Piece(symbols.box(rail.runner - half, rail.runner + half, 1.25 * self.radius), 0.3 * self.radius)

    def _rod_and_barrel(self, name: str) -> tuple[list[Piece], list[Piece]]:
        slide = self.design.slides[name]
        size = self.radius
        base_name = self.design.links[slide.guide][0]
        base = self.points[base_name]
        tip = self.points[slide.point]
        reach = dot(heading(slide.angle), self.design.at[slide.point] - self.design.at[base_name])
        # The stops come first: the stroke that is run depends on the other drives, and a barrel keeps its length.
        stops = next((drive.limits for drive in self.design.drives if drive.slide == name), None)
        stroke = stops or self.study.machines.strokes[name]
        nearest = min(stroke) if reach > 0 else max(stroke)
        shortest = max(0.0, abs(reach) - abs(nearest)) * self.camera.scale
        along = (tip - base) / (abs(tip - base) or 1)
        mouth = base + along * max(0.8 * shortest, 3 * size)
        rod = [Piece([mouth, tip], 0.5 * size), Piece([tip], size)]
        barrel = [Piece(symbols.box(base + along * size, mouth, 1.1 * size), 0.3 * size), Piece([base], 1.1 * size)]
        return rod, barrel

    def drive_place(self, drive: Drive) -> complex:
        """A motor's joint, or the middle of the arrow beside a driven slide."""
        links = self.design.links
        if drive.slide:
            rail = self.rails[drive.slide]
            middle = rail.runner
            if drive.slide in self.cylinders:
                base = links[self.design.slides[drive.slide].guide][0]
                middle = (rail.runner + self.points[base]) / 2
            above = rail.along * (-1j if rail.along.real >= 0 else 1j)
            return middle + 3 * self.radius * above
        link = str(drive.link)
        points = self.design.shared_points(link, drive.base) or links[link] or links[drive.base]
        return self.points[points[0]] if points else self.camera.screen(self.design.centre)

    def point_at(self, pixel: complex, but: Collection[str] = ()) -> str | None:
        distances = {name: abs(at - pixel) for name, at in self.points.items() if name not in but}
        nearest = min(distances, key=distances.__getitem__, default=None)
        return nearest if nearest is not None and distances[nearest] <= REACH else None

    def link_at(self, pixel: complex) -> str | None:
        """The uppermost."""
        on_bodies = (body.link for body in reversed(self.bodies) if body.area.contains(painting.at(pixel)))
        return self._shape_at(pixel) or next((link for link in on_bodies if link != GROUND), None)

    def _shape_at(self, pixel: complex) -> str | None:
        for name, shape in reversed(self.shapes.items()):
            if shape.area.contains(painting.at(pixel)):
                return name
        return None

    def slide_at(self, pixel: complex) -> str | None:
        link = self._shape_at(pixel)
        curved = self.cams.slide_at(pixel)
        if curved and link in (None, self.design.slides[curved].guide):
            return curved
        link = self.link_at(pixel)
        return next((name for name in self.rails if self._hits_slide(name, pixel, link)), None)

    def _hits_slide(self, name: str, pixel: complex, link: str | None) -> bool:
        """By its cylinder, its bare block, its fixed way or its slot. `link` is the one under the pixel."""
        slide = self.design.slides[name]
        if link in self.parts.links:  # a part is chosen by its plate, and a slide by its slot
            return link == slide.guide and self._is_on_rail(name, pixel, 0.8 * self.radius)
        if name in self.cylinders:
            return link in (slide.link, slide.guide)
        if link == slide.link and len(self.design.links[slide.link]) == 1 and name not in self._racks:
            return True
        is_fixed = slide.guide == GROUND
        if not ((is_fixed and not link) or (slide.turns and link == slide.guide)):
            return False
        return self._is_on_rail(
            name, pixel, max(2.6 * self.radius, self._way_offset(name) + self.radius) if is_fixed else 0.8 * self.radius
        )

    def _way_offset(self, name: str) -> float:
        """From a fixed slide's line to its hatched way, on which its block rests."""
        slide = self.design.slides[name]
        if slide.turns:
            return 1.15 * self.radius
        is_true = slide.link in self.parts.links
        return self.parts.half_width(slide.link) if is_true else 1.65 * self.radius

    def _is_on_rail(self, name: str, pixel: complex, half_width: float) -> bool:
        rail = self.rails[name]
        offset = (pixel - rail.start) / rail.along
        return 0 <= offset.real <= abs(rail.end - rail.start) and abs(offset.imag) <= half_width

    def _hits_drive(self, drive: Drive, pixel: complex) -> bool:
        distance = abs(pixel - self.drive_place(drive))
        if drive.slide:
            return distance < _ARROW_REACH
        return abs(distance - self._motor_radius) < _MOTOR_REACH

    def part_at(self, pixel: complex) -> Part | None:
        if point := self.point_at(pixel):
            return Part("point", point)
        over_bodies = self._shape_at(pixel)
        for number, drive in enumerate(self.design.drives):
            if not over_bodies and self._hits_drive(drive, pixel):
                return Part("drive", str(number))
        if symbol := self.loading.part_at(pixel):
            return symbol
        gear = self.gears.gear_at(pixel)
        if gear and not over_bodies:
            return Part("gear", gear)
        if slide := self.slide_at(pixel):
            return Part("slide", slide)
        if link := self.link_at(pixel):
            return Part("link", link)
        if obstacle := self.obstacles.at(pixel):
            return Part("obstacle", obstacle)
        is_on_frame = GROUND in self.parts.links and self.parts.shape(GROUND).area.contains(painting.at(pixel))
        return Part("link", GROUND) if is_on_frame else None

    @property
    def _motor_radius(self) -> float:
        return symbols.MOTOR_RADIUS * self.radius / _USUAL_RADIUS

    def paint(
        self, painter: QPainter, theme: Theme, chosen: Collection[Part] = (), hovered: Part | None = None
    ) -> None:
        lit = {*chosen, hovered} if hovered else set(chosen)
        for name, slide in self.design.slides.items():
            if Part("slide", name) in lit and not slide.turns:
                lit.add(Part("link", slide.link))
        pens = self._link_pens(theme, lit, only_hovered=None if hovered in chosen else hovered)
        if GROUND in self.parts.links:
            painter.setBrush(theme.colour("muted", 0.12))
            painter.setPen(pens.get(GROUND) or theme.pen("muted"))
            self.parts.shape(GROUND).paint(painter)
        self.obstacles.paint(painter, theme, lit)
        self._paint_bodies(painter, theme, pens)
        self.gears.paint(painter, theme, lit)
        self.cams.paint(painter, theme, lit)
        self._paint_pivots(painter, theme)
        for name, slide in self.design.straight_slides.items():
            if slide.guide == GROUND:
                self._paint_way(painter, theme, name)
        if self.backdrop is not None:
            painter.drawPixmap(0, 0, self.backdrop)
        self._paint_links(painter, theme, pens, lit)
        self._paint_drives(painter, theme, lit)
        self.loading.paint(painter, theme, lit)
        self._paint_points(painter, theme, lit)
        self._paint_faults(painter, theme)

    def paint_bare(self, painter: QPainter, theme: Theme) -> None:
        """The pivots, links and points alone."""
        self._paint_pivots(painter, theme)
        self._paint_links(painter, theme, {}, ())
        self._paint_points(painter, theme, ())

    def _paint_pivots(self, painter: QPainter, theme: Theme) -> None:
        for point in self.design.links[GROUND]:
            if point in self.shown.points:
                symbols.pivot(painter, theme, self.points[point], self.radius)

    def _link_pens(self, theme: Theme, lit: Collection[Part], only_hovered: Part | None) -> dict[str, QPen]:
        """Of the links that are lit, or at fault."""
        faulty = (link for finding in self.study.machines.freedom.findings for link in finding.links)
        pens = {link: theme.pen("red", 2, dashed=True) for link in faulty if link != GROUND}
        for part in lit:
            if part.kind == "link":
                pens[part.name] = theme.pen("accent", 1.8 if part == only_hovered else 2.5)
        return pens

    def _paint_bodies(self, painter: QPainter, theme: Theme, pens: Mapping[str, QPen]) -> None:
        for body in self.bodies:
            hue = "muted" if body.link == GROUND else link_hue(self.design, theme, body.link)
            painter.fillPath(body.area, theme.colour(hue, _BODY_FILL))
            painter.strokePath(body.area, pens.get(body.link) or theme.pen(hue))
            if body.details:
                painter.strokePath(body.details, theme.pen(hue, 1.0, 0.6))

    def _paint_faults(self, painter: QPainter, theme: Theme) -> None:
        """Where something could not be made as it is drawn. A small drawing has no room for the words."""
        faults = [(place, "teeth clash") for place in self.gears.clashes()]
        faults += [(place, "undercut") for place in self.cams.undercuts()]
        for place, words in faults:
            painter.setPen(theme.pen("red", 1.8))
            painter.setBrush(painting.NO_BRUSH)
            painting.circle(painter, place, 1.8 * self.radius)
            if self.radius > 4:
                painter.setFont(painting.font(11))
                painting.text(painter, theme, place + 2.6 * self.radius, words, "red", side=1, boxed=True)

    def _paint_links(self, painter: QPainter, theme: Theme, pens: Mapping[str, QPen], lit: Collection[Part]) -> None:
        for link, shape in self.shapes.items():
            hue = link_hue(self.design, theme, link)
            painter.setBrush(self.fill(theme, link))
            painter.setPen(pens.get(link) or theme.pen(hue, 1.0))
            shape.paint(painter)
            self.cams.paint_slots(painter, theme, link, hue, lit)
            if link in self.parts.links:
                slides = (name for name, slide in self.design.slides.items() if slide.guide == link)
                is_lit = any(Part("slide", name) in lit for name in slides)
                painter.setBrush(theme.colour("paper", 0.8))
                painter.setPen(theme.pen("accent", 2) if is_lit else theme.pen(hue))
                self.parts.paint_openings(painter, link)
                continue
            for name, slide in self.design.straight_slides.items():
                if slide.guide == link and slide.turns:
                    slot = self.rails[name]
                    painter.setBrush(theme.colour("paper"))
                    painter.setPen(theme.pen("accent", 2) if Part("slide", name) in lit else theme.pen(hue))
                    painter.drawPath(symbols.rounded([slot.start, slot.end], 0.65 * self.radius))

    def _paint_drives(self, painter: QPainter, theme: Theme, lit: Collection[Part]) -> None:
        for number, drive in enumerate(self.design.drives):
            colour = "accent" if Part("drive", str(number)) in lit else "text"
            where = self.drive_place(drive)
            sense = sense_at(drive, self._time_of(drive))
            if drive.slide:
                half = self.rails[drive.slide].along * 2.2 * self.radius * sense
                painter.setPen(theme.pen(colour, 1.8))
                painting.arrow(painter, where - half, where + half, 1.2 * self.radius)
            else:
                symbols.motor(painter, theme, where, self._motor_radius, sense, colour)

    def _time_of(self, drive: Drive) -> float:
        """In its program, if it follows one."""
        for machine, travel in self.moment.travels.items():
            if drive.program and drive in machine.drives and machine is not machine.steady:
                return machine.in_motion(travel)[1]
        return 0.0

    def _paint_way(self, painter: QPainter, theme: Theme, name: str) -> None:
        rail = self.rails[name]
        slot = self.design.slides[name].turns
        if rack := self._racks.get(name):
            is_forward = dot(rack.along, heading(self.design.slides[name].angle)) > 0
            start, end = (rail.start, rail.end) if is_forward else (rail.end, rail.start)
            symbols.hatched(painter, theme, start, end, self.radius)
            return
        start, end = (rail.start, rail.end) if rail.along.real > -_UPRIGHT else (rail.end, rail.start)
        below = 1j * (end - start) / abs(end - start) * self._way_offset(name)
        symbols.hatched(painter, theme, start + below, end + below, self.radius)
        if slot:
            symbols.hatched(painter, theme, end - below, start - below, self.radius)

    def _paint_points(self, painter: QPainter, theme: Theme, lit: Collection[Part]) -> None:
        size = self.radius
        riders = {slide.point for slide in self.design.slides.values()}
        for name, where in self.points.items():
            if name not in self.shown.points:
                continue
            if Part("point", name) in lit:
                painter.setPen(painting.NO_PEN)
                painter.setBrush(theme.colour("accent", 0.35))
                painting.circle(painter, where, size + 5)
            joint = len(self.design.holders[name]) > 1 or name in riders
            painter.setPen(theme.pen("text", 1.4 if size > 4 else 1.0))
            painter.setBrush(theme.colour("paper" if joint else "text"))
            painting.circle(painter, where, size * (0.6 if joint else 0.3))
