"""The tools that add masses, forces, torques and springs, and what a drag does to their symbols."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import ClassVar

from PySide6.QtGui import QPainter

from linkstudio.gui.canvas.drawing import make_points
from linkstudio.gui.canvas.proposing import JointTool, TwoClickTool
from linkstudio.gui.canvas.relations import Anchor
from linkstudio.gui.canvas.snapping import Target, round_angle
from linkstudio.gui.canvas.tool import Cursor, Tool
from linkstudio.model import edits, load_edits
from linkstudio.model.design import GROUND, Design
from linkstudio.model.dragging import move_points
from linkstudio.model.edits import Part
from linkstudio.model.geometry import bearing, heading
from linkstudio.model.load_edits import SpringKind
from linkstudio.render import painting
from linkstudio.render.sketch import loading

_SAME_PLACE = 8  # pixels: a second click so near to the first gives no direction or length
_PULL = 18  # pixels within which a joint, or a link's middle, takes a load or a mass


def _aim(tool: Tool, start: complex, cursor: Cursor) -> complex:
    """The direction from a pixel to the cursor, in the design's plane; downwards if the cursor is there too."""
    step = (cursor.pixel - start).conjugate()
    if abs(step) < _SAME_PLACE:
        return -1j
    return heading(round_angle(bearing(step))) if tool.magnetic(cursor) or cursor.shift else step / abs(step)


def _pulled(tool: Tool, cursor: Cursor, targets: Iterable[Target]) -> Target | None:
    """The nearest within reach, unless the user has switched snapping off."""

    def miss(target: Target) -> float:
        return abs(tool.canvas.camera.screen(target.at) - cursor.pixel)

    nearest = min(targets, key=miss, default=None)
    return nearest if nearest and not cursor.free and miss(nearest) <= _PULL else None


def dragged_symbol(tool: Tool, start: Design, part: Part, pressed: complex, cursor: Cursor) -> Design:
    """A centre of mass moves, a force is aimed, a torque goes to another link, and a spring's nearer end moves."""
    camera = tool.canvas.camera
    shift = camera.world(cursor.pixel) - camera.world(pressed)
    if part.kind == "mass":
        centre = complex(*(load_edits.typed_mass(start, part.name).centre or ()))
        return load_edits.place_mass(start, part.name, centre + shift)[0]
    if part.kind == "load":
        load = start.loads[part.name]
        if load.point:
            aim = _aim(tool, camera.screen(start.at[load.point]), cursor)
            is_reversed = tool.canvas.scene.loading.factor(tool.document.design.loads[part.name]) < 0  # by its table
            return load_edits.aim_force(start, part.name, -aim if is_reversed else aim)
        link = tool.canvas.scene.link_at(cursor.pixel)
        return load_edits.set_load(start, part.name, replace(load, link=link or load.link))
    spring = start.springs[part.name]
    ends = start.shared_points(*spring.links) if spring.links else spring.between
    if not ends:
        return start
    end = min(ends, key=lambda point: abs(start.at[point] - camera.world(pressed)))
    return move_points(start, {end: start.at[end] + shift})


class _LinkClickTool(JointTool):
    """One click on a moving link."""

    def _link(self, cursor: Cursor) -> str | None:
        scene = self.canvas.scene
        point = scene.point_at(cursor.pixel)
        holders = [link for link in scene.design.holders[point] if link != GROUND] if point else []
        return scene.link_at(cursor.pixel) or next(reversed(holders), None)

    def hovered(self, cursor: Cursor) -> Part | None:
        link = self._link(cursor)
        return Part("link", link) if link else None

    def press(self, cursor: Cursor) -> None:
        if link := self._link(cursor):
            self._use(link, cursor)
        else:
            self.document.refused.emit(f"A {self.title.lower()} needs a moving link. Click one.")

    def _use(self, link: str, cursor: Cursor) -> None:
        raise NotImplementedError


class MassTool(_LinkClickTool):
    title = "Mass"
    key = "J"
    purpose = "Click a link at its centre of mass. The inspector takes the mass, or works it out from the shape."
    makes = "mass"

    def _place(self, link: str, cursor: Cursor) -> complex:
        scene = self.canvas.scene
        places = [scene.pose.points[point] for point in scene.design.links[link]]
        if places:
            places.append(sum(places) / len(places))
        return (_pulled(self, cursor, map(Target, places)) or self.target(cursor)).at

    def _use(self, link: str, cursor: Cursor) -> None:
        self.add(partial(load_edits.place_mass, link=link, at=self._place(link, cursor)))

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        if cursor and (link := self._link(cursor)):
            pixel = self.canvas.camera.screen(self._place(link, cursor))
            loading.paint_mass(painter, self.theme, pixel, self.canvas.scene.radius, "accent")


class TorqueTool(_LinkClickTool):
    title = "Torque"
    purpose = "Click the link that a torque acts on."
    makes = "load"

    def _use(self, link: str, cursor: Cursor) -> None:
        self.add(partial(load_edits.add_torque, link=link))


class TorsionSpringTool(_LinkClickTool):
    title = "Torsion Spring"
    purpose = "Click a pin to put a torsion spring between its links."
    makes = "spring"

    def press(self, cursor: Cursor) -> None:
        scene = self.canvas.scene
        point = scene.point_at(cursor.pixel)
        holders = scene.design.holders[point] if point else ()
        if len(holders) < 2:
            self.document.refused.emit("A torsion spring needs a pin between two links. Click one.")
            return
        link = self._link(cursor)
        second = link if link in holders[1:] else holders[1]
        self.add(partial(load_edits.add_spring, kind="torsion", first=holders[0], second=str(second)))


class _SymbolTool(TwoClickTool[Target]):
    """It shows its symbol from the first click to the cursor."""

    def hovered(self, cursor: Cursor) -> Part | None:
        link = self._next(cursor).link
        return Part("link", link) if link else None

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        if cursor and self._first:
            self._paint_symbol(painter, self.canvas.camera.screen(self._first.at), cursor)
        elif cursor:
            self.paint_target(painter, self._next(cursor))

    def _next(self, cursor: Cursor) -> Target:
        first = self._first
        points = self.canvas.scene.pose.points.items()
        joints = [Target(at, name, snapped=True) for name, at in points if not first or name != first.point]
        return _pulled(self, cursor, joints) or self.target(
            cursor, [Anchor(first.at, first.point or "")] if first else []
        )

    def _begin(self, cursor: Cursor) -> Target | None:
        return self._next(cursor)._replace(relations=())

    def _paint_symbol(self, painter: QPainter, start: complex, cursor: Cursor) -> None:
        raise NotImplementedError


class ForceTool(_SymbolTool):
    title = "Force"
    key = "Shift+J"
    purpose = "Click where a force acts on a link, and then the way that it points."
    next_hint = "Click the way that the force points, or the same place again for a weight."
    makes = "load"

    def hovered(self, cursor: Cursor) -> Part | None:
        return None if self.busy else super().hovered(cursor)

    def _begin(self, cursor: Cursor) -> Target | None:
        target = self._next(cursor)
        if target.point or target.link:
            return super()._begin(cursor)
        self.document.refused.emit("A force needs a moving link. Click one, or one of its points.")
        return None

    def double_click(self, cursor: Cursor) -> None:
        if self.busy:
            self.press(cursor)

    def _end(self, first: Target, cursor: Cursor) -> None:
        pixel = self.canvas.camera.screen(first.at)
        direction = _aim(self, pixel, cursor)
        link = self.canvas.scene.link_at(pixel)

        def addition(design: Design) -> tuple[Design, str]:
            design, (point,) = make_points(design, [first])
            return load_edits.add_force(design, point, direction, link)

        self.reset()
        self.add(addition)

    def _paint_symbol(self, painter: QPainter, start: complex, cursor: Cursor) -> None:
        size = self.canvas.scene.radius
        direction = _aim(self, start, cursor)
        painter.setPen(self.theme.pen("accent", 2.5))
        painting.arrow(painter, start, start + loading.FORCE_LENGTH * size * direction.conjugate(), 1.8 * size)
        self.paint_note(painter, cursor, f"{bearing(direction):.1f}°")


class SpringTool(_SymbolTool):
    title = "Spring"
    key = "Z"
    purpose = "Click the two ends of a spring. An end on the paper is fixed to the ground."
    next_hint = "Click the other end: a point, a link or the paper."
    makes = "spring"
    kind: ClassVar[SpringKind] = "spring"

    def _end(self, first: Target, cursor: Cursor) -> None:
        targets = [first, self._next(cursor)]

        def addition(design: Design) -> tuple[Design, str]:
            design, ends = make_points(design, targets)
            for end in ends:
                if not design.holders[end]:
                    design = edits.attach(design, end, GROUND)
            return load_edits.add_spring(design, self.kind, *ends)

        self.reset()
        self.add(addition)

    def _paint_symbol(self, painter: QPainter, start: complex, cursor: Cursor) -> None:
        target = self._next(cursor)
        end = self.canvas.camera.screen(target.at)
        size = self.canvas.scene.radius
        loading.paint_between(
            painter, self.theme, self.kind, (start, end), loading.BODY * abs(end - start), size, "accent"
        )
        self.paint_target(painter, target)
        self.paint_note(
            painter, cursor, f"{abs(end - start) / self.canvas.camera.scale:.4g} {self.document.design.units}"
        )


class StrutTool(SpringTool):
    title = "Gas Strut"
    key = "Shift+Z"
    purpose = "Click the two ends of a gas strut, which pushes them apart. An end on the paper is fixed to the ground."
    kind = "strut"


class DamperTool(SpringTool):
    title = "Damper"
    key = ""
    purpose = "Click the two ends of a damper. An end on the paper is fixed to the ground."
    kind = "damper"
