"""The tools that take one click: ground pivot, drive and tracer point."""

from PySide6.QtGui import QPainter

from linkstudio.analysis.study import PlanarStudy
from linkstudio.errors import DesignError
from linkstudio.gui.canvas.drawing import make_points
from linkstudio.gui.canvas.snapping import Target
from linkstudio.gui.canvas.tool import Cursor, Tool
from linkstudio.model import edits
from linkstudio.model.design import GROUND, Design, Drive
from linkstudio.model.edits import Part
from linkstudio.render import painting
from linkstudio.render.sketch import symbols

_CROSSING_TIME = 5  # seconds in which a new linear drive would cross the sketch
_PIVOTED_HANDICAP = 2.5  # a link on a ground pivot only draws circles, so it must be this much nearer to be meant


class GroundTool(Tool):
    title = "Ground pivot"
    key = "G"
    purpose = "Click a joint to fix it to the ground, or to free it. Click elsewhere for a new pivot."

    def press(self, cursor: Cursor) -> None:
        def change(design: Design) -> Design:
            design, (point,) = make_points(design, [self.target(cursor)])
            if point in design.links[GROUND]:
                return edits.detach(design, point, GROUND)
            return edits.attach(design, point, GROUND)

        self.document.edit("Ground pivot", change)

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        if cursor:
            target = self.target(cursor)
            painter.setOpacity(0.55)
            symbols.pivot(painter, self.theme, self.canvas.camera.screen(target.at), 7)
            painter.setOpacity(1)
            self.paint_target(painter, target)


class DriveTool(Tool):
    title = "Drive"
    key = "D"
    purpose = "Click a joint for a motor, or a slider for a linear drive. Click a link to turn just that link."

    def hovered(self, cursor: Cursor) -> Part | None:
        drive = self._possible_drive(cursor)
        if drive is None:
            return None
        return Part("slide", drive.slide) if drive.slide else Part("link", str(drive.link))

    def press(self, cursor: Cursor) -> None:
        self.document.edit("Add drive", lambda design: edits.add_drive(design, self._drive_at(cursor)))

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        if not cursor:
            return
        drive = self._possible_drive(cursor)
        if drive is None:
            self._paint_motor(painter, cursor.pixel)
        elif drive.slide:
            self.paint_note(painter, cursor, f"push {drive.slide}")
        else:
            self._paint_motor(painter, self.canvas.scene.drive_place(drive))
            self.paint_note(painter, cursor, f"turn {drive.link} against {drive.base}")

    def _paint_motor(self, painter: QPainter, pixel: complex) -> None:
        symbols.motor(painter, self.theme, pixel, symbols.MOTOR_RADIUS, 1, "accent")

    def _possible_drive(self, cursor: Cursor) -> Drive | None:
        try:
            return self._drive_at(cursor)
        except DesignError:
            return None

    def _drive_at(self, cursor: Cursor) -> Drive:
        """The drive that a click would add. A link is turned at a ground pivot if it has one."""
        scene = self.canvas.scene
        design = scene.design
        point = scene.point_at(cursor.pixel)
        slide = _slide_of(design, point) if point else scene.slide_at(cursor.pixel)
        if slide and slide in design.straight_slides:
            round_speed = float(f"{design.size / _CROSSING_TIME:.1g}")
            return Drive(slide=slide, speed=round_speed)
        if point:
            return edits.drive_at(design, point)
        link = scene.link_at(cursor.pixel)
        pins = [p for p in design.links[link] if len(design.holders[p]) > 1] if link else []
        if not pins:
            raise DesignError("Click a joint between two links, or a slider, to drive it.")
        pivots = [p for p in pins if GROUND in design.holders[p]]
        nearest = min(pivots or pins, key=lambda p: abs(scene.points[p] - cursor.pixel))
        return edits.drive_at(design, nearest, link)


def _slide_of(design: Design, point: str) -> str | None:
    """The slide that a point rides on. A ground pivot is for a motor, whatever slides through it."""
    if GROUND in design.holders[point]:
        return None
    return next((name for name, slide in design.straight_slides.items() if slide.point == point), None)


class TracerTool(Tool):
    title = "Tracer point"
    key = "T"
    purpose = "Click a joint to trace it, or anywhere for a new traced point on the selected or the nearest link."

    def hovered(self, cursor: Cursor) -> Part | None:
        link = self._aim(cursor).link
        return Part("link", link) if link else None

    def press(self, cursor: Cursor) -> None:
        target = self._aim(cursor)

        def change(design: Design) -> Design:
            if not target.point and not target.link:
                raise DesignError("Draw a link first: a tracer point rides on one.")
            design, (point,) = make_points(design, [target])
            return edits.set_traced(design, point, point not in design.traces)

        self.document.edit("Tracer point", change, redraw=not target.point)

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        """The link grown to take in the point, and the curve that the point would draw."""
        if not cursor:
            return
        target = self._aim(cursor)
        scene = self.canvas.scene
        study = self.document.study
        if target.link and isinstance(study, PlanarStudy):
            corners = [scene.points[point] for point in scene.design.links[target.link]]
            painter.setPen(self.theme.pen("accent", dashed=True))
            painter.setBrush(self.theme.colour("accent", 0.1))
            painter.drawPath(symbols.rounded([*corners, scene.camera.screen(target.at)], scene.radius))
            drawn_at = scene.pose.uncarry(target.link, target.at)
            path = study.machines.lap.carry(target.link, drawn_at)
            painter.setPen(self.theme.pen("red", 1.0, 0.8))
            painting.curve(painter, scene.camera.screen(path))
        self.paint_target(painter, target)

    def _aim(self, cursor: Cursor) -> Target:
        """The target, which on the bare paper is given the nearest of the selected links, or of all."""
        target = self.target(cursor)
        if target.point or target.link:
            return target
        scene = self.canvas.scene
        design = scene.design
        links = [part.name for part in self.document.selection if part.kind == "link"]
        if not links:
            links = [name for name, held in design.links.items() if name != GROUND and held]

        def remoteness(link: str) -> float:
            corners = [scene.points[point] for point in design.links[link]]
            middle = sum(corners) / max(len(corners), 1)
            distance = abs(middle - cursor.pixel)
            return distance * _PIVOTED_HANDICAP if design.shared_points(link, GROUND) else distance

        return target._replace(link=min(links, key=remoteness, default=None))
