"""The tools that take one click: ground pivot, drive and tracer point."""

from PySide6.QtGui import QPainter

from linkstudio.errors import DesignError
from linkstudio.gui.canvas.drawing import realise
from linkstudio.gui.canvas.snapping import Target
from linkstudio.gui.canvas.tool import Cursor, Tool
from linkstudio.model import edits
from linkstudio.model.design import GROUND, Design, Drive
from linkstudio.model.edits import Part
from linkstudio.render import painting
from linkstudio.render.sketch import symbols


class GroundTool(Tool):
    title, key = "Ground pivot", "G"
    purpose = "Click a joint to fix it to the ground, or to free it. Click elsewhere for a new pivot."

    def press(self, cursor: Cursor) -> None:
        def change(design: Design) -> Design:
            design, (point,) = realise(design, [self.target(cursor)])
            return (edits.detach if point in design.links[GROUND] else edits.attach)(design, point, GROUND)

        self.document.edit("Ground pivot", change)

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        if cursor:
            target = self.target(cursor)
            painter.setOpacity(0.55)
            symbols.pivot(painter, self.document.options.theme, self.canvas.camera.screen(target.at), 7)
            painter.setOpacity(1)
            self.paint_target(painter, target)


class DriveTool(Tool):
    title, key = "Drive", "D"
    purpose = "Click a joint for a motor, or a slider for a linear drive. Click a link to turn just that link."

    def _drive(self, cursor: Cursor) -> Drive:
        scene = self.canvas.scene
        design, point, link = scene.design, scene.point_at(cursor.pixel), scene.link_at(cursor.pixel)
        slides = [
            name
            for name, slide in design.slides.items()
            if slide.point == point and GROUND not in design.holders[point]
        ]
        if slide := next(iter(slides), None) if point else scene.slide_at(cursor.pixel):
            return Drive(slide=slide, speed=float(f"{design.size / 5:.1g}"))
        if point:
            return edits.drive_at(design, point)
        pins = [p for p in design.links[link] if len(design.holders[p]) > 1] if link else []
        if not pins:
            raise DesignError("Click a joint between two links, or a slider, to drive it.")
        nearest = min(pins, key=lambda p: (GROUND not in design.holders[p], abs(scene.points[p] - cursor.pixel)))
        return edits.drive_at(design, nearest, link)

    def hovered(self, cursor: Cursor) -> Part | None:
        try:
            drive = self._drive(cursor)
        except DesignError:
            return None
        return Part("slide", drive.slide) if drive.slide else Part("link", str(drive.link))

    def press(self, cursor: Cursor) -> None:
        self.document.edit("Add drive", lambda design: edits.add_drive(design, self._drive(cursor)))

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        if cursor:
            drive = self._drive(cursor) if self.hovered(cursor) else None
            where = self.canvas.scene.drive_place(drive) if drive and drive.link else cursor.pixel
            if not drive or drive.link:
                symbols.motor(painter, self.document.options.theme, where, symbols.MOTOR_RADIUS, 1, "accent")
            if drive:
                self.paint_note(
                    painter, cursor, f"push {drive.slide}" if drive.slide else f"turn {drive.link} against {drive.base}"
                )


class TracerTool(Tool):
    title, key = "Tracer point", "T"
    purpose = "Click a joint to trace it, or anywhere for a new traced point on the selected or the nearest link."

    def _aim(self, cursor: Cursor) -> Target:
        target, scene = self.target(cursor), self.canvas.scene
        if target.point or target.link:
            return target
        design = scene.design
        links = [name for kind, name in self.document.selection if kind == "link"]
        links = links or [name for name, held in design.links.items() if name != GROUND and held]

        def distance(link: str) -> float:
            """A link on a ground pivot only draws circles, so it must be much nearer to be meant."""
            places = [scene.points[point] for point in design.links[link]] or [0j]
            return abs(sum(places) / len(places) - cursor.pixel) * (2.5 if design.shared_points(link, GROUND) else 1)

        return target._replace(link=min(links, key=distance, default=None))

    def hovered(self, cursor: Cursor) -> Part | None:
        link = self._aim(cursor).link
        return Part("link", link) if link else None

    def press(self, cursor: Cursor) -> None:
        target = self._aim(cursor)

        def change(design: Design) -> Design:
            if not target.point and not target.link:
                raise DesignError("Draw a link first: a tracer point rides on one.")
            design, (point,) = realise(design, [target])
            return edits.set_traced(design, point, point not in design.traces)

        self.document.edit("Tracer point", change, redraw=not target.point)

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        if not cursor:
            return
        target, scene, theme = self._aim(cursor), self.canvas.scene, self.document.options.theme
        if target.link:
            corners = [scene.points[point] for point in scene.design.links[target.link]]
            painter.setPen(theme.pen("accent", dashed=True))
            painter.setBrush(theme.colour("accent", 0.1))
            painter.drawPath(symbols.rounded([*corners, scene.camera.screen(target.at)], scene.radius))
            path = scene.moment.study.machines.lap.carry(target.link, scene.pose.uncarry(target.link, target.at))
            painter.setPen(theme.pen("red", 1.0, 0.8))
            painting.curve(painter, scene.camera.screen(path))
        self.paint_target(painter, target)
