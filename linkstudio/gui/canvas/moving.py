"""The tools that move what is there: select and reshape, push, rotate and scale."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from linkstudio.errors import DesignError
from linkstudio.gui.canvas.relations import Anchor, Locus
from linkstudio.gui.canvas.snapping import ANGLE_STEP, Relating, Target, snap
from linkstudio.gui.canvas.tool import Cursor, Tool
from linkstudio.gui.document import Document
from linkstudio.kinematics.pushing import push_along, push_freely
from linkstudio.model import edits
from linkstudio.model.arrange import points_of, transform
from linkstudio.model.design import GROUND, Design
from linkstudio.model.dragging import followers, move_points
from linkstudio.model.edits import Part
from linkstudio.model.geometry import bearing, heading
from linkstudio.model.locks import HOLDS
from linkstudio.render import painting
from linkstudio.synthesis.formula import number

_MOST_ANCHORS = 4  # of the points that links join to a dragged one


def chosen_points(document: Document) -> tuple[list[str], complex]:
    """The selection's points, or all if it has fewer than two; and what they turn about: a lone selected point,
    or else their middle."""
    design = document.moment.redrawn
    picked = points_of(design, document.selection)
    points = picked if len(picked) > 1 else list(design.points)
    about = picked if len(picked) == 1 else points
    return points, sum(design.at[name] for name in about) / max(len(about), 1)


def _as_reached(target: Target, design: Design, point: str) -> Target:
    """The target with only what is true of it, now that locks may have held the point back or moved others."""
    tolerance = HOLDS * design.size
    if abs(design.at[point] - target.at) > tolerance:
        return Target(design.at[point])

    def is_true(relation: Locus) -> bool:
        used = [*relation.ends, *(end for side in relation.sides for end in (side.start, side.end))]
        return all(any(abs(z - place) <= tolerance for z in design.at.values()) for place in used)

    return target._replace(relations=tuple(filter(is_true, target.relations)))


class SelectTool(Tool):
    title, key, pointer, pauses = "Select", "V", Qt.CursorShape.ArrowCursor, False
    purpose = (
        "Drag a joint or a link to reshape, or drop a joint on another to pin them. Drag on the paper to box-select."
    )

    _start: Design | None = None
    _part: Part | None = None
    _corner: complex | None = None
    _target: Target | None = None
    _pressed = 0j

    @property
    def busy(self) -> bool:
        return self._start is not None or self._corner is not None

    @property
    def hint(self) -> str:
        if self._target and self._target.point:
            return f"Let go to pin to {self._target.point}."
        return "Shift keeps round angles; Ctrl switches snapping off; Esc cancels." if self._target else self.purpose

    def hovered(self, cursor: Cursor) -> Part | None:
        return None if self.busy else self.canvas.scene.part_at(cursor.pixel)

    def press(self, cursor: Cursor) -> None:
        document, part = self.document, self.canvas.scene.part_at(cursor.pixel)
        self._part, self._pressed = part, cursor.pixel
        if part is None:
            self._corner = cursor.pixel
            document.select(document.selection if cursor.shift else ())
            return
        if part not in document.selection:
            document.select({*document.selection, part} if cursor.shift else {part})
            self._part = None if cursor.shift else part
        self._start = document.moment.redrawn

    def drag(self, cursor: Cursor) -> None:
        start, camera = self._start, self.canvas.camera
        if start is None:
            if self._corner is not None:
                self._pressed = cursor.pixel
            return
        if not (points := points_of(start, self.document.selection)):
            return
        handle = min(points, key=lambda name: abs(camera.screen(start.at[name]) - self._pressed))
        pixel = camera.screen(start.at[handle]) + cursor.pixel - self._pressed
        alone = len(points) == 1
        kin = [p for link in start.holders[handle] if link != GROUND for p in start.links[link] if p not in points]
        points += [p for p in kin if start.coincide(p, handle)]  # such as a block's pin and the point of its slide
        kin = [p for p in dict.fromkeys(kin) if p not in points]
        but = [*points, *kin] if alone and not cursor.free else list(start.points)
        origin = start.at[kin[0]] if kin and alone else start.at[handle] if cursor.shift else None
        relating = self._relating(start, points, kin) if alone and self.document.options.current.relations else None
        scene, magnetic = self.canvas.scene, self.magnetic(cursor)
        target = snap(scene, pixel, origin, magnetic, cursor.shift, but, links=False, relating=relating)
        targets = {name: start.at[name] + (target.at - start.at[handle]) for name in points} | {handle: target.at}
        base = self.document.design if (start.locks or start.constraints) and self.document.dragging else start
        self.document.preview(lambda: move_points(base, targets))
        self._target = _as_reached(target, self.document.design, handle)

    def _relating(self, start: Design, points: list[str], kin: list[str]) -> Relating:
        """For a drag of the first of `points`, which links join to its `kin`."""
        handle, places = points[0], self.canvas.scene.pose.points
        stretching = followers(start, points)
        anchors = [Anchor(places[p], p) for p in kin[:_MOST_ANCHORS]]
        if GROUND in start.holders[handle]:
            pivots = sorted({*start.links[GROUND]} - {*points, *kin}, key=lambda p: (start.distance(handle, p), p))
            anchors += [Anchor(places[p], p, joined=False) for p in pivots[:2]]
        locked = [
            Locus(places[p], radius=start.distance(handle, p), words=f"{p}–{handle} is locked")
            for p in kin
            if p not in stretching and edits.is_locked(start, handle, p)
        ]
        return Relating(anchors, points, stretching, locked)

    def release(self, cursor: Cursor, dragged: bool) -> None:
        document, onto = self.document, self._target and self._target.point
        if self._corner is not None and dragged:
            box = QRectF(painting.at(self._corner), painting.at(cursor.pixel)).normalized()
            inside = {name for name, where in self.canvas.scene.points.items() if box.contains(painting.at(where))}
            links = [
                name for name, held in document.design.links.items() if name != GROUND and held and inside >= {*held}
            ]
            document.select(
                [*document.selection, *(Part("point", p) for p in inside), *(Part("link", n) for n in links)]
            )
        elif self._part and not dragged:
            document.select(document.selection - {self._part} if cursor.shift else {self._part})
        points = points_of(document.design, document.selection)
        if onto and len(points) == 1 and document.design.distance(points[0], onto) < 1e-9 * document.design.size:
            document.preview(lambda: edits.pin(document.design, points[0], onto))
            document.select([Part("point", onto)])
        document.commit("Pin" if onto else "Move")
        self.reset()

    def double_click(self, cursor: Cursor) -> None:
        self.canvas.inspect_selection()

    def reset(self) -> None:
        self._start = self._part = self._corner = self._target = None

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        theme = self.document.options.theme
        if self._corner is not None:
            painter.setPen(theme.pen("accent"))
            painter.setBrush(theme.colour("accent", 0.1))
            painter.drawRect(QRectF(painting.at(self._corner), painting.at(self._pressed)).normalized())
        elif self._target and self._target.snapped:
            self.paint_target(painter, self._target)


class PushTool(Tool):
    title, key, pointer = "Push", "H", Qt.CursorShape.OpenHandCursor
    purpose = "Drag any link to push the mechanism through its motion, as far as its stops. No length changes."

    _grip: tuple[str, complex] | None = None

    @property
    def busy(self) -> bool:
        return self._grip is not None

    def _link_at(self, cursor: Cursor) -> tuple[str, complex] | None:
        scene = self.canvas.scene
        point = scene.point_at(cursor.pixel)
        if point and GROUND not in scene.design.holders[point] and scene.design.holders[point]:
            return scene.design.holders[point][-1], scene.design.at[point]
        link = scene.link_at(cursor.pixel)
        return (link, scene.pose.uncarry(link, scene.camera.world(cursor.pixel))) if link else None

    def hovered(self, cursor: Cursor) -> Part | None:
        grip = self._grip or self._link_at(cursor)
        return grip and Part("link", grip[0])

    def press(self, cursor: Cursor) -> None:
        self._grip = self._link_at(cursor)

    def drag(self, cursor: Cursor) -> None:
        if not self._grip:
            return
        (link, grip), document, target = self._grip, self.document, self.canvas.camera.world(cursor.pixel)
        document.focus(link)
        mechanism = document.study.machines.of(link)
        if mechanism is document.study.mechanism and mechanism.freedom.dof == 1 and mechanism.circuit.moves:
            travel = push_along(mechanism, document.moment.travel, link, grip, target)
            document.show_moment(document.moment.with_travel(travel))
        elif mechanism.freedom.dof:
            grip = document.moment.pose.carry(link, grip)
            design, grip = push_freely(document.moment.redrawn, link, grip, target)
            if document.preview(lambda: design):
                self._grip = (link, grip)

    def release(self, cursor: Cursor, dragged: bool) -> None:
        self.document.commit("Push")
        self.reset()

    def reset(self) -> None:
        self._grip = None

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        if self._grip and cursor:
            theme, scene = self.document.options.theme, self.canvas.scene
            grip = scene.camera.screen(scene.pose.carry(*self._grip))
            painter.setPen(theme.pen("accent", 1.4, dashed=True))
            painting.line(painter, grip, cursor.pixel)
            painting.mark(painter, theme, grip, "dot", "accent")


class _AboutTool(Tool):
    """Multiplies the selection by a complex factor about its middle."""

    _start: tuple[Design, list[str], complex, complex] | None = None
    _note = ""

    @property
    def busy(self) -> bool:
        return self._start is not None

    @property
    def takes_numbers(self) -> bool:
        return True

    def _from_drag(self, ratio: complex, stepped: bool) -> float:
        raise NotImplementedError

    def _factor(self, amount: float) -> complex:
        raise NotImplementedError

    def press(self, cursor: Cursor) -> None:
        points, about = chosen_points(self.document)
        if arm := self.canvas.camera.world(cursor.pixel) - about:
            self._start = (self.document.moment.redrawn, points, about, arm)

    def drag(self, cursor: Cursor) -> None:
        if self._start:
            design, points, about, arm = self._start
            amount = self._from_drag((self.canvas.camera.world(cursor.pixel) - about) / arm, cursor.shift)
            self._note = f"{amount:g}"
            self.document.preview(lambda: transform(design, points, about, self._factor(amount)))

    def release(self, cursor: Cursor, dragged: bool) -> None:
        self.document.commit(self.title)
        self.reset()

    def enter(self, typed: str) -> None:
        points, about = chosen_points(self.document)
        self.document.edit(self.title, lambda design: transform(design, points, about, self._factor(number(typed))))

    def reset(self) -> None:
        self._start, self._note, self.typed = None, "", ""

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        theme = self.document.options.theme
        centre = self.canvas.camera.screen(self._start[2] if self._start else chosen_points(self.document)[1])
        painting.mark(painter, theme, centre, "cross", "accent", 5)
        if cursor:
            painter.setPen(theme.pen("accent", dashed=True))
            painting.line(painter, centre, cursor.pixel)
        if self._note or self.typed:
            self.paint_note(painter, cursor or Cursor(centre), self._note)


class RotateTool(_AboutTool):
    title, key = "Rotate", "R"
    purpose = "Drag to rotate the selection, or everything; Shift steps by 15°. Or type an angle and press Enter."

    def _from_drag(self, ratio: complex, stepped: bool) -> float:
        return ANGLE_STEP * round(bearing(ratio) / ANGLE_STEP) if stepped else round(bearing(ratio), 1)

    def _factor(self, amount: float) -> complex:
        return heading(amount)


class ScaleTool(_AboutTool):
    title, key = "Scale", "K"
    purpose = "Drag to scale the selection, or everything; Shift steps by a quarter. Or type a factor and press Enter."

    def _from_drag(self, ratio: complex, stepped: bool) -> float:
        return round(4 * abs(ratio)) / 4 if stepped else round(abs(ratio), 2)

    def _factor(self, amount: float) -> complex:
        if amount <= 0:
            raise DesignError("A scale must be greater than zero.")
        return amount
