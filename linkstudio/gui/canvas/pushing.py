"""The push tool, which moves the mechanism by hand and changes no length."""

from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from linkstudio.analysis.study import PlanarStudy
from linkstudio.gui.canvas.tool import Cursor, Tool
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.pushing import push_along, push_freely
from linkstudio.model.design import GROUND
from linkstudio.model.edits import Part
from linkstudio.render import painting


class _Grip(NamedTuple):
    link: str
    at: complex  # in the drawn pose


def _circuit_is_all_its_motion(mechanism: Mechanism) -> bool:
    """A program covers only part of the motion, and a circuit ignores the stops of a drive that is one too many."""
    if mechanism.freedom.dof != 1 or any(drive.program for drive in mechanism.drives):
        return False
    spare = (drive for drive in mechanism.drives if drive not in mechanism.freedom.drives)
    return mechanism.circuit.moves and not any(drive.limits for drive in spare)


class PushTool(Tool):
    title = "Push"
    key = "H"
    purpose = "Drag any link to move the mechanism, as far as its stops. With Shift, it keeps its angle."
    pointer = Qt.CursorShape.OpenHandCursor

    _grip: _Grip | None = None

    @property
    def busy(self) -> bool:
        return self._grip is not None

    def hovered(self, cursor: Cursor) -> Part | None:
        grip = self._grip or self._grip_at(cursor)
        return Part("link", grip.link) if grip else None

    def press(self, cursor: Cursor) -> None:
        self._grip = self._grip_at(cursor)

    def drag(self, cursor: Cursor) -> None:
        """A machine with a circuit goes along it. Any other is redrawn, which is an edit."""
        grip = self._grip
        if not grip:
            return
        document = self.document
        document.focus(grip.link)
        moment = document.moment
        study = moment.study
        if not isinstance(study, PlanarStudy):
            return
        target = self.canvas.camera.world(cursor.pixel)
        mechanism = study.machines.of(grip.link)
        if mechanism is study.mechanism and _circuit_is_all_its_motion(mechanism):
            travel = push_along(mechanism, moment.travel, grip.link, grip.at, target)
            document.show_moment(moment.with_travel(travel))
        elif mechanism.freedom.dof:
            held = moment.pose.carry(grip.link, grip.at)
            design, reached = push_freely(
                moment.redrawn, grip.link, held, target, cursor.shift and mechanism.freedom.dof > 1
            )
            if document.preview(lambda: design):
                self._grip = _Grip(grip.link, reached)

    def release(self, cursor: Cursor, dragged: bool) -> None:
        self.document.commit("Push")
        self.reset()

    def reset(self) -> None:
        self._grip = None

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        if self._grip and cursor:
            scene = self.canvas.scene
            held = scene.camera.screen(scene.pose.carry(self._grip.link, self._grip.at))
            painter.setPen(self.theme.pen("accent", 1.4, dashed=True))
            painting.line(painter, held, cursor.pixel)
            painting.mark(painter, self.theme, held, "dot", "accent")

    def _grip_at(self, cursor: Cursor) -> _Grip | None:
        """A moving joint if there is one, or else any place on a link."""
        scene = self.canvas.scene
        point = scene.point_at(cursor.pixel)
        if point:
            holders = scene.design.holders[point]
            if holders and GROUND not in holders:
                return _Grip(holders[-1], scene.design.at[point])
        link = scene.link_at(cursor.pixel)
        if link:
            return _Grip(link, scene.pose.uncarry(link, scene.camera.world(cursor.pixel)))
        return None
