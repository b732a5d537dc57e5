"""Forward and inverse kinematics of a 2R or 3R arm."""

from collections.abc import Sequence
from dataclasses import replace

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
from linkstudio.model.design import Design
from linkstudio.model.geometry import bearing


def _arm(design: Design) -> Arm:
    if not (arm := Arm.of(design)):
        raise DesignError("The sketch is no longer an arm.")
    return arm


def _posed(arm: Arm, angles: Sequence[float]) -> Design:
    design = arm.posed(angles)
    check_stops(arm.design, design)
    return design


def reaching(arm: Arm, changes: dict[int, float], other: bool = False) -> Design:
    """The arm with some of x, y and direction changed, with the elbow as it is or the `other` way."""
    end = [changes.get(i, value) for i, value in enumerate(arm.forward(arm.angles))]
    return _posed(arm, arm.inverse(*end)[(arm.angles[1] < 0) != other])


class ReachTool(Tool):
    pointer = Qt.CursorShape.SizeAllCursor
    purpose = "Drag to where the arm's tip should go. With Shift, a 3R arm's hand turns about its tip."
    _arm: Arm | None = None
    _reason = ""

    @property
    def hint(self) -> str:
        return self._reason or self.purpose

    def press(self, cursor: Cursor) -> None:
        self._arm = Arm.of(self.document.moment.redrawn)
        self.drag(cursor)

    def drag(self, cursor: Cursor) -> None:
        if arm := self._arm:
            at, tip = self.canvas.camera.world(cursor.pixel), arm.places(arm.angles)[-1]
            try:
                design, self._reason = (
                    reaching(arm, {2: bearing(at - tip)} if cursor.shift else {0: at.real, 1: at.imag}),
                    "",
                )
                self.document.preview(lambda: design)
            except DesignError as error:
                self._reason = str(error)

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
        self._area, self._key, self.elbows = scrolling(), (0, ""), label(wrap=True)
        drag = button("Drag the tip", lambda: self.canvas.use("reach", ReachTool(self.canvas)))
        shown = option_box(self.options, "workspace", "Show the workspace and the other elbow")
        return column(self._area, column(self.elbows, shown, drag, margin=8))

    def set_active(self, active: bool) -> None:
        super().set_active(active)
        self.options.set(replace(self.options.current, arm_panel_open=active))

    def refresh(self) -> str | None:
        if not (arm := self.document.study.arm):
            return (
                "Draw an open chain of two or three links from a ground pivot to set its angles or its end pose here."
            )
        count, units = len(arm.links), arm.design.units
        if (count, units) != self._key:
            self._key, self.form = (count, units), Form(self.document)
            self.form.heading("Joint angles")
            for i in range(count):
                self._angle(i)
            self.form.heading("End pose")
            for i, name in enumerate(("x", "y", "Direction")[:count]):
                self._end(i, name, "°" if i == 2 else units)
            self.form.action("Take the other elbow", lambda design: reaching(_arm(design), {}, other=True))
            self.form.finish()
            self._area.setWidget(self.form)
        return None

    def _angle(self, i: int) -> None:
        def write(design: Design, value: float) -> Design:
            arm = _arm(design)
            return _posed(arm, [value if j == i else angle for j, angle in enumerate(arm.angles)])

        self.form.number(f"θ{'₁₂₃'[i]}", lambda: self._now.angles[i], write, "°")

    def _end(self, i: int, name: str, unit: str) -> None:
        self.form.number(
            name, lambda: self._now.forward(self._now.angles)[i], lambda d, v: reaching(_arm(d), {i: v}), unit
        )

    def follow(self) -> None:
        arm = self._now = _arm(self.document.moment.redrawn)
        self.form.show_values()
        end = arm.forward(arm.angles)
        lines = [
            f"Elbow {side}: " + ", ".join(f"{angle:.2f}°" for angle in angles)
            for side, angles in zip(("turning left", "turning right"), arm.inverse(*end), strict=True)
        ]
        self.elbows.setText(
            "\n".join([*lines, f"The tip points at {end[2]:.2f}°.", "Reach {:.5g} to {:.5g}.".format(*arm.reach)])
        )
