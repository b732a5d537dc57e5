"""The mouse in the motion wizard: poses, and chosen pivots."""

from collections.abc import Callable
from typing import NamedTuple

from linkstudio.gui.canvas.snapping import ANGLE_STEP
from linkstudio.gui.canvas.tool import Cursor, ToolCanvas
from linkstudio.gui.wizards.places import PlaceKind, PlacesInput, PointTool
from linkstudio.gui.wizards.placing import PlacedTask, PlacingTool, Row, point_of
from linkstudio.model.geometry import bearing, heading
from linkstudio.render.sketch.scene import REACH
from linkstudio.render.sketch.targets import HANDLE
from linkstudio.synthesis.motion.task import MOST_POSES

_FINE_STEP = 0.1  # degrees; about what the mouse can tell apart
_CURVE_GRIP = 2 * REACH  # pixels

MOVING_PIVOTS = PlaceKind(
    "moving_pivots",
    "Moving pivots on the body",
    "moving pivot",
    boxes=False,
    purpose="Click for a moving pivot, where it is in pose 1. Drag one to move it; a double click removes it.",
)


class _Grip(NamedTuple):
    pose: int
    turning: bool  # by the ring, rather than moving by the dot


class PoseTool(PlacingTool):
    purpose = "Click for a pose, dragging to aim it. Its dot moves it, its ring turns it, a double click removes it."
    adjusting = "Drag a pose by its dot or its ring to change it. Go back to add one."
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


class PivotTool(PointTool):
    """Chooses fixed pivots, or moving ones, which are shown in the first pose. Near its curve a pivot goes onto it."""

    def __init__(
        self, canvas: ToolCanvas, places: PlacesInput, task: PlacedTask, onto_curve: Callable[[complex], complex]
    ) -> None:
        super().__init__(canvas, places, lambda: task.camera)
        self._task = task
        self._onto_curve = onto_curve

    def _frame(self) -> tuple[complex, complex]:
        return body_frame(self._task.rows if self.places.kind == MOVING_PIVOTS else [])

    def shown_at(self, entry: Row) -> complex:
        origin, direction = self._frame()
        return origin + direction * point_of(entry)

    def entry_at(self, cursor: Cursor) -> complex:
        at = super().entry_at(cursor)
        on_curve = self._onto_curve(at)
        if abs(on_curve - at) * self.camera().scale < _CURVE_GRIP:
            at = on_curve
        origin, direction = self._frame()
        return (at - origin) / direction


def body_frame(rows: list[Row]) -> tuple[complex, complex]:
    """The body's origin and x direction in the first pose; the canvas's, until there is one."""
    x, y, angle = rows[0] if rows else (0.0, 0.0, 0.0)
    return complex(x, y), heading(angle)
