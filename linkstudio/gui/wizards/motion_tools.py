"""The mouse in the motion wizard: poses, and chosen pivots."""

from typing import NamedTuple

from linkstudio.gui.canvas.snapping import ANGLE_STEP
from linkstudio.gui.canvas.tool import Cursor, ToolCanvas
from linkstudio.gui.wizards.placing import PlacedTask, PlacingTool
from linkstudio.model.geometry import bearing, heading
from linkstudio.render.sketch.scene import REACH
from linkstudio.render.sketch.targets import HANDLE
from linkstudio.synthesis.motion.task import MOST_POSES

_FINE_STEP = 0.1  # degrees; about what the mouse can tell apart
_MOST_PIVOTS = 2  # one for each dyad
_PIVOT_GRIP = 2 * REACH  # pixels


class _Grip(NamedTuple):
    pose: int
    turning: bool  # by the ring, rather than moving by the dot


class PoseTool(PlacingTool):
    purpose = "Click for a pose, dragging to aim it. Its dot moves it, its ring turns it, a double click removes it."
    _held: _Grip | None = None

    def _grip(self, cursor: Cursor) -> _Grip | None:
        for index, (x, y, angle) in enumerate(self.task.rows):
            dot = self.task.camera.screen(complex(x, y))
            ring = dot + HANDLE * heading(-angle)  # the screen's y runs down
            if abs(dot - cursor.pixel) <= REACH:
                return _Grip(index, turning=False)
            if abs(ring - cursor.pixel) <= REACH:
                return _Grip(index, turning=True)
        return None

    def press(self, cursor: Cursor) -> None:
        rows = self.task.rows
        self._held = self._grip(cursor)
        if self._held or not self.task.takes_new_rows or len(rows) >= MOST_POSES:
            return
        at = self.place(cursor)
        _, _, last_angle = rows[-1] if rows else (0.0, 0.0, 0.0)
        self._held = _Grip(len(rows), turning=True)
        self.task.set_rows([*rows, [at.real, at.imag, last_angle]])

    def drag(self, cursor: Cursor) -> None:
        held = self._held
        if not held or held.pose >= len(self.task.rows):
            return
        x, y, angle = self.task.rows[held.pose]
        if held.turning:
            self.replace_row(held.pose, [x, y, self._aim(complex(x, y), cursor)])
        else:
            at = self.place(cursor)
            self.replace_row(held.pose, [at.real, at.imag, angle])

    def _aim(self, origin: complex, cursor: Cursor) -> float:
        step = ANGLE_STEP if cursor.shift else _FINE_STEP
        exact = bearing(self.task.camera.world(cursor.pixel) - origin)
        return round(step * round(exact / step), 1)

    def double_click(self, cursor: Cursor) -> None:
        if grip := self._grip(cursor):
            self.remove_row(grip.pose)


class PivotTool(PlacingTool):
    """Edits the wizard's list of `pivots` in place."""

    purpose = (
        "Click or drag to choose up to two pivots. With four poses they go to the curve: green is free of defects."
    )

    def __init__(self, canvas: ToolCanvas, task: PlacedTask, pivots: list[complex]) -> None:
        super().__init__(canvas, task)
        self._pivots = pivots
        self._held = 0

    def press(self, cursor: Cursor) -> None:
        gaps = [self.pixels_to(pivot, cursor) for pivot in self._pivots]
        on_a_pivot = any(gap < _PIVOT_GRIP for gap in gaps)
        if on_a_pivot or len(gaps) == _MOST_PIVOTS:
            self._held = gaps.index(min(gaps))
        else:
            self._held = len(gaps)
        self.drag(cursor)

    def drag(self, cursor: Cursor) -> None:
        if self._held < len(self._pivots):
            self._pivots[self._held] = self.place(cursor)
        else:
            self._pivots.append(self.place(cursor))
        self.task.changed()
