"""Forward and inverse kinematics of a 2R or 3R arm."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QLayout

from linkstudio.errors import DesignError
from linkstudio.gui.canvas.tool import Cursor, Tool, ToolCanvas
from linkstudio.gui.document import Document
from linkstudio.gui.panels.form import Form
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import button, column, label, option_box, scrolling
from linkstudio.kinematics.arms import Arm
from linkstudio.kinematics.pose import check_stops
from linkstudio.kinematics.pushing import push_freely
from linkstudio.model.design import Design
from linkstudio.model.geometry import bearing

NOTHING = "Draw an open chain of two or three links from a ground pivot to set its angles or its end pose here."
_JOINT_NAMES = ("θ₁", "θ₂", "θ₃")


def _arm(design: Design) -> Arm:
    arm = Arm.of(design)
    if not arm:
        raise DesignError("The sketch is no longer an arm.")
    return arm


def _posed(arm: Arm, angles: Sequence[float]) -> Design:
    design = arm.posed(angles)
    check_stops(arm.design, design)
    return design


class _EndPose(NamedTuple):
    """The tip's place, and the last link's direction in degrees."""

    x: float
    y: float
    direction: float

    @classmethod
    def of(cls, arm: Arm) -> "_EndPose":
        return cls(*arm.forward(arm.angles))


def _reaching(arm: Arm, end: _EndPose, other_elbow: bool = False) -> Design:
    """The arm at an end pose, with the elbow as it is or the other way."""
    turning_left, turning_right = arm.inverse(*end)
    turns_right = arm.angles[1] < 0
    if other_elbow:
        turns_right = not turns_right
    return _posed(arm, turning_right if turns_right else turning_left)


def _with_other_elbow(design: Design) -> Design:
    arm = _arm(design)
    return _reaching(arm, _EndPose.of(arm), other_elbow=True)


class ReachTool(Tool):
    pointer = Qt.CursorShape.SizeAllCursor
    purpose = "Drag to where the arm's tip should go. With Shift, a 3R arm's hand turns about its tip."
    _turns_right = False  # the elbow, as it was when the drag began
    _reason = ""

    @property
    def hint(self) -> str:
        return self._reason or self.purpose

    def press(self, cursor: Cursor) -> None:
        arm = Arm.of(self.document.moment.redrawn)
        self._turns_right = arm is not None and arm.angles[1] < 0
        self.drag(cursor)

    def drag(self, cursor: Cursor) -> None:
        arm = Arm.of(self.document.moment.redrawn)  # from the last stage, so that programs count whole turns
        if not arm:
            return
        at = self.canvas.camera.world(cursor.pixel)
        end = _EndPose.of(arm)
        if cursor.shift:
            end = end._replace(direction=bearing(at - complex(end.x, end.y)))
        else:
            end = end._replace(x=at.real, y=at.imag)
        try:
            design = _reaching(arm, end, other_elbow=self._turns_right != (arm.angles[1] < 0))
        except DesignError as error:
            self._reason = str(error)
            if cursor.shift:
                return
            design = self._as_near_as_it_gets(arm, at)
        else:
            self._reason = ""
        self.document.preview(lambda: design)

    def _as_near_as_it_gets(self, arm: Arm, target: complex) -> Design:
        """Along the edge of its reach, or along a stop. A 3R arm's hand keeps its direction."""
        design = self.document.moment.redrawn
        return push_freely(design, arm.links[-1], design.at[arm.points[-1]], target, level=len(arm.links) == 3)[0]

    def release(self, cursor: Cursor, dragged: bool) -> None:
        self.document.commit("Reach")
        self._reason = ""

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        if cursor and self._reason:
            self.paint_note(painter, cursor, "out of reach")


class ArmPanel(Panel):
    def __init__(self, document: Document, canvas: ToolCanvas) -> None:
        self.canvas = canvas
        super().__init__(document)

    def build(self) -> QLayout:
        self._area = scrolling()
        self._form_made_for: tuple[int, str] | None = None  # how many joints, and which units
        self.elbows = label(wrap=True)
        drag = button("Drag the tip", lambda: self.canvas.use("reach", ReachTool(self.canvas)))
        shown = option_box(self.options, "workspace", "Show the workspace and the other elbow")
        return column(self._area, column(self.elbows, shown, drag, margin=8))

    def set_active(self, active: bool) -> None:
        super().set_active(active)
        self.options.set(replace(self.options.current, arm_panel_open=active))

    def refresh(self) -> str | None:
        arm = self.document.study.arm
        if not arm:
            return NOTHING
        wanted = (len(arm.links), arm.design.units)
        if wanted != self._form_made_for:
            self._form_made_for = wanted
            self._make_form(*wanted)
        return None

    def _make_form(self, joints: int, units: str) -> None:
        self.form = Form(self.document)
        self.form.heading("Joint angles")
        for joint in range(joints):
            self._add_angle(joint)
        self.form.heading("End pose")
        self._add_end_value("x", units, lambda end: end.x, lambda end, x: end._replace(x=x))
        self._add_end_value("y", units, lambda end: end.y, lambda end, y: end._replace(y=y))
        if joints == 3:
            self._add_end_value(
                "Direction", "°", lambda end: end.direction, lambda end, angle: end._replace(direction=angle)
            )
        self.form.action("Take the other elbow", _with_other_elbow)
        self.form.finish()
        self._area.setWidget(self.form)

    def _add_angle(self, joint: int) -> None:
        def write(design: Design, value: float) -> Design:
            arm = _arm(design)
            angles = list(arm.angles)
            angles[joint] = value
            return _posed(arm, angles)

        self.form.number(_JOINT_NAMES[joint], lambda: self._on_show.angles[joint], write, "°")

    def _add_end_value(
        self, name: str, unit: str, read: Callable[[_EndPose], float], change: Callable[[_EndPose, float], _EndPose]
    ) -> None:
        def write(design: Design, value: float) -> Design:
            arm = _arm(design)
            return _reaching(arm, change(_EndPose.of(arm), value))

        self.form.number(name, lambda: read(_EndPose.of(self._on_show)), write, unit)

    def follow(self) -> None:
        arm = _arm(self.document.moment.redrawn)
        self._on_show = arm
        self.form.show_values()
        end = _EndPose.of(arm)
        lines = []
        for side, angles in zip(("left", "right"), arm.inverse(*end), strict=True):
            degrees = ", ".join(f"{angle:.2f}°" for angle in angles)
            lines.append(f"Elbow turning {side}: {degrees}")
        nearest, farthest = arm.reach
        lines.append(f"The tip points at {end.direction:.2f}°.")
        lines.append(f"Reach {nearest:.5g} to {farthest:.5g}.")
        self.elbows.setText("\n".join(lines))
