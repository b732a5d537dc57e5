"""The mouse in the motion wizard: poses, and chosen pivots."""

from __future__ import annotations

from typing import TYPE_CHECKING

from linkstudio.gui.canvas.snapping import ANGLE_STEP
from linkstudio.gui.canvas.tool import Cursor
from linkstudio.gui.wizards.placed import WizardTool
from linkstudio.model.geometry import bearing, heading
from linkstudio.render.sketch.scene import REACH
from linkstudio.render.sketch.targets import HANDLE
from linkstudio.synthesis.motion.task import MOST_POSES

if TYPE_CHECKING:
    from linkstudio.gui.wizards.motion import MotionWizard


class PoseTool(WizardTool):
    purpose = "Click for a pose, dragging to aim it. Its dot moves it, its ring turns it, a double click removes it."
    _held: tuple[int, bool] | None = None  # which pose, and whether it is being turned

    def _grip(self, cursor: Cursor) -> tuple[int, bool] | None:
        for i, (x, y, angle) in enumerate(self.wizard.rows):
            origin = self.wizard.camera.screen(complex(x, y))
            for turning in (False, True):
                if abs(origin + turning * HANDLE * heading(-angle) - cursor.pixel) <= REACH:
                    return i, turning
        return None

    def press(self, cursor: Cursor) -> None:
        rows, at = self.wizard.rows, self.place(cursor)
        self._held = self._grip(cursor)
        if not self._held and not self.wizard.page and len(rows) < MOST_POSES:
            self._held = (len(rows), True)
            self.wizard.set_rows([*rows, [at.real, at.imag, rows[-1][2] if rows else 0.0]])

    def drag(self, cursor: Cursor) -> None:
        if self._held and self._held[0] < len(rows := list(self.wizard.rows)):
            (x, y, angle), at, step = rows[self._held[0]], self.place(cursor), ANGLE_STEP if cursor.shift else 0.1
            aim = round(step * round(bearing(self.wizard.camera.world(cursor.pixel) - complex(x, y)) / step), 1)
            rows[self._held[0]] = [x, y, aim] if self._held[1] else [at.real, at.imag, angle]
            self.wizard.set_rows(rows)

    def double_click(self, cursor: Cursor) -> None:
        if grip := self._grip(cursor):
            self.wizard.set_rows([each for i, each in enumerate(self.wizard.rows) if i != grip[0]])


class PivotTool(WizardTool):
    purpose = (
        "Click or drag to choose up to two pivots. With four poses they go to the curve: green is free of defects."
    )
    wizard: MotionWizard
    _held = 0

    def press(self, cursor: Cursor) -> None:
        gaps = [abs(self.wizard.camera.screen(pivot) - cursor.pixel) for pivot in self.wizard.pivots]
        near = gaps and (len(gaps) == 2 or min(gaps) < 2 * REACH)
        self._held = gaps.index(min(gaps)) if near else len(gaps)
        self.drag(cursor)

    def drag(self, cursor: Cursor) -> None:
        self.wizard.pivots[self._held : self._held + 1] = [self.place(cursor)]
        self.wizard.changed()
