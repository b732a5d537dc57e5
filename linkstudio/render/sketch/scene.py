"""A mechanism in one pose, in pixels: its shapes, what lies under the cursor, and how it is painted."""

import itertools
from collections.abc import Collection
from functools import cached_property
from typing import NamedTuple

from PySide6.QtGui import QPainter

from linkstudio.analysis.moment import Moment
from linkstudio.model.design import GROUND, Drive
from linkstudio.model.dragging import points_in_line
from linkstudio.model.edits import Part
from linkstudio.model.geometry import dot, heading
from linkstudio.model.shapes import axis
from linkstudio.render import painting
from linkstudio.render.sketch import symbols
from linkstudio.render.sketch.camera import Camera
from linkstudio.render.sketch.outlines import Piece, Shape
from linkstudio.render.theme import Theme

REACH = 10.0  # pixels within which a joint is hit


class Rail(NamedTuple):
    """A slide's line from end to end, the point that runs on it, and its direction."""

    start: complex
    end: complex
    runner: complex
    along: complex


class Scene:
    def __init__(self, moment: Moment, camera: Camera, largest: float = 7.0) -> None:
        """`largest` is the half width of a bar, unless the mechanism is too small for that."""
        self.moment, self.camera, self.pose, self.design = moment, camera, moment.pose, moment.study.design
        self.points: dict[str, complex] = {name: camera.screen(z) for name, z in self.pose.points.items()}
        spans = sorted(self.design.distance(*ends) for link in self.design.links if (ends := axis(self.design, link)))
        typical = spans[len(spans) // 2] if spans else self.design.size
        self.radius = largest if len(self.points) < 2 else round(max(2.0, min(largest, typical * camera.scale / 9)), 1)
        self.rails = {name: self._rail(name) for name in self.design.slides}

    def _rail(self, name: str) -> Rail:
        slide, spare = self.design.slides[name], 2.6 * self.radius / self.camera.scale
        low, high = self.moment.study.machines.strokes[name]
        spare *= 0.2 if slide.turns and slide.guide != GROUND and high > low else 1 if high > low else 2.5
        origin, along = self.design.at[slide.point], heading(slide.angle)
        start, end = (self.pose.carry(slide.guide, origin + along * reach) for reach in (low - spare, high + spare))
        direction = (along * self.pose.turn(slide.guide)).conjugate()
        return Rail(self.camera.screen(start), self.camera.screen(end), self.points[slide.point], direction)

    @cached_property
    def cylinders(self) -> set[str]:
        """Slides between two links of one point each, in line: a barrel and its rod."""
        links = self.design.links
        return {
            name
            for name, slide in self.design.slides.items()
            if not slide.turns
            and len(links[slide.link]) == len(links[slide.guide]) == len(points_in_line(self.design, name))
            and links[slide.link] != links[slide.guide]
        }

    @cached_property
    def shapes(self) -> dict[str, Shape]:
        """Each moving link's shape, the lowest first: plates, then bars, then blocks."""
        parts: dict[str, list[Piece]] = {
            name: [Piece([self.points[p] for p in held], self.radius)] if held else []
            for name, held in sorted(self.design.links.items(), key=lambda item: -min(len(item[1]), 3))
            if name != GROUND
        }
        for name, slide in self.design.slides.items():
            rail, size = self.rails[name], self.radius
            if name in self.cylinders:
                del parts[slide.guide]  # so that the barrel comes to lie over the rod
                parts[slide.link], parts[slide.guide] = self._cylinder(name)
                continue
            if slide.guide != GROUND:
                parts[slide.guide].append(Piece([rail.start, rail.end], (1.45 if slide.turns else 1) * size))
                for point in self.design.links[slide.guide][:1]:
                    reach = min(max(dot(rail.along, self.points[point] - rail.start), 0), abs(rail.end - rail.start))
                    parts[slide.guide].append(Piece([self.points[point], rail.start + reach * rail.along], size))
            if not slide.turns and slide.link != GROUND:
                ends = (rail.runner + side * 2.1 * size * rail.along for side in (-1, 1))
                parts[slide.link].append(Piece(symbols.box(next(ends), next(ends), 1.25 * size), 0.3 * size))
        return {name: Shape(pieces) for name, pieces in parts.items() if pieces}

    def _cylinder(self, name: str) -> tuple[list[Piece], list[Piece]]:
        slide, size = self.design.slides[name], self.radius
        base_name = self.design.links[slide.guide][0]
        base, tip = self.points[base_name], self.points[slide.point]
        reach = dot(heading(slide.angle), self.design.at[slide.point] - self.design.at[base_name])
        # The stops come first: the stroke that is run depends on the other drives, and a barrel keeps its length.
        stops = next((drive.limits for drive in self.design.drives if drive.slide == name), None)
        stroke = stops or self.moment.study.machines.strokes[name]
        nearest = min(stroke) if reach > 0 else max(stroke)
        shortest = max(0.0, abs(reach) - abs(nearest)) * self.camera.scale
        along = (tip - base) / (abs(tip - base) or 1)
        mouth = base + along * max(0.8 * shortest, 3 * size)
        rod = [Piece([mouth, tip], 0.5 * size), Piece([tip], size)]
        barrel = Piece(symbols.box(base + along * size, mouth, 1.1 * size), 0.3 * size)
        return rod, [barrel, Piece([base], 1.1 * size)]

    def drive_place(self, drive: Drive) -> complex:
        """A motor's joint, or the middle of the arrow beside a driven slide."""
        if drive.slide:
            rail = self.rails[drive.slide]
            back = (
                self.points[self.design.links[self.design.slides[drive.slide].guide][0]]
                if drive.slide in self.cylinders
                else rail.runner
            )
            return (rail.runner + back) / 2 + 3 * self.radius * rail.along * (-1j if rail.along.real >= 0 else 1j)
        link = str(drive.link)
        points = self.design.shared_points(link, drive.base) or self.design.links[link] or self.design.links[drive.base]
        return self.points[points[0]] if points else self.camera.screen(self.design.centre)

    def point_at(self, pixel: complex, but: Collection[str] = ()) -> str | None:
        distances = {name: abs(at - pixel) for name, at in self.points.items() if name not in but}
        nearest = min(distances, key=distances.__getitem__, default=None)
        return nearest if nearest is not None and distances[nearest] <= REACH else None

    def link_at(self, pixel: complex) -> str | None:
        return next(
            (name for name, shape in reversed(self.shapes.items()) if shape.area.contains(painting.at(pixel))), None
        )

    def slide_at(self, pixel: complex) -> str | None:
        link = self.link_at(pixel)
        for name, rail in self.rails.items():
            slide, offset = self.design.slides[name], (pixel - rail.start) / rail.along
            if name in self.cylinders:
                if link in (slide.link, slide.guide):
                    return name
            elif link == slide.link and len(self.design.links[link]) == 1:
                return name
            elif (slide.guide == GROUND and not link) or (slide.turns and link == slide.guide):
                width = self.radius * (2.6 if slide.guide == GROUND else 0.8)
                if 0 <= offset.real <= abs(rail.end - rail.start) and abs(offset.imag) <= width:
                    return name
        return None

    def part_at(self, pixel: complex) -> Part | None:
        if point := self.point_at(pixel):
            return Part("point", point)
        link = self.link_at(pixel)
        for i, drive in enumerate(self.design.drives):
            offset = pixel - self.drive_place(drive)
            if not link and (abs(offset) < 12 if drive.slide else abs(abs(offset) - self._motor_radius) < 6):
                return Part("drive", str(i))
        if slide := self.slide_at(pixel):
            return Part("slide", slide)
        return Part("link", link) if link else None

    @property
    def _motor_radius(self) -> float:
        return symbols.MOTOR_RADIUS * self.radius / 7

    def paint(
        self, painter: QPainter, theme: Theme, chosen: Collection[Part] = (), hovered: Part | None = None
    ) -> None:
        design, size = self.design, self.radius
        faulty = {link for finding in self.moment.study.machines.freedom.findings for link in finding.links}
        lit = {*chosen, *[hovered] * bool(hovered)}
        lit |= {Part("link", s.link) for name, s in design.slides.items() if Part("slide", name) in lit and not s.turns}
        for point in design.links[GROUND]:
            symbols.pivot(painter, theme, self.points[point], size)
        for name, rail in self.rails.items():
            if design.slides[name].guide == GROUND:
                self._paint_way(painter, theme, rail, design.slides[name].turns)
        hues = dict(zip(list(design.links)[1:], itertools.cycle(theme.links), strict=False))
        for name, shape in self.shapes.items():
            hue = hues[name]
            painter.setBrush(theme.colour(hue, 0.42 if len(design.links[name]) > 2 else 0.72))
            if Part("link", name) in lit:
                painter.setPen(theme.pen("accent", 2.5 if Part("link", name) != hovered or hovered in chosen else 1.8))
            else:
                painter.setPen(theme.pen("red", 2, dashed=True) if name in faulty else theme.pen(hue, 1.0))
            shape.paint(painter)
            for slot, slide in design.slides.items():
                if slide.guide == name and slide.turns:
                    painter.setBrush(theme.colour("paper"))
                    painter.setPen(theme.pen("accent", 2) if Part("slide", slot) in lit else theme.pen(hue))
                    painter.drawPath(symbols.rounded([*self.rails[slot][:2]], 0.65 * size))
        for i, drive in enumerate(design.drives):
            colour, where = "accent" if Part("drive", str(i)) in lit else "text", self.drive_place(drive)
            if drive.slide:
                along = self.rails[drive.slide].along * 2.2 * size * (-1 if drive.speed < 0 else 1)
                painter.setPen(theme.pen(colour, 1.8))
                painting.arrow(painter, where - along, where + along, 1.2 * size)
            else:
                symbols.motor(painter, theme, where, self._motor_radius, drive.speed, colour)
        self._paint_points(painter, theme, lit)

    def _paint_way(self, painter: QPainter, theme: Theme, rail: Rail, slot: bool) -> None:
        start, end = (rail.start, rail.end) if rail.along.real > -1e-9 else (rail.end, rail.start)
        below = 1j * (end - start) / abs(end - start) * self.radius * (1.15 if slot else 1.65)
        symbols.hatched(painter, theme, start + below, end + below, self.radius)
        if slot:
            symbols.hatched(painter, theme, end - below, start - below, self.radius)

    def _paint_points(self, painter: QPainter, theme: Theme, lit: Collection[Part | None]) -> None:
        size = self.radius
        riders = {slide.point for slide in self.design.slides.values()}
        for name, where in self.points.items():
            if Part("point", name) in lit:
                painter.setPen(painting.NO_PEN)
                painter.setBrush(theme.colour("accent", 0.35))
                painting.circle(painter, where, size + 5)
            joint = len(self.design.holders[name]) > 1 or name in riders
            painter.setPen(theme.pen("text", 1.4 if size > 4 else 1.0))
            painter.setBrush(theme.colour("paper" if joint else "text"))
            painting.circle(painter, where, size * (0.6 if joint else 0.3))
