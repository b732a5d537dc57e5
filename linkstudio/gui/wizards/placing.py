"""The mouse on a task that lies on the canvas: what its tools share, and the tool for pivots' boxes."""

import math
from collections.abc import Sequence
from typing import Protocol

from linkstudio.gui.canvas.tool import Cursor, Tool, ToolCanvas
from linkstudio.render.sketch.camera import Camera

Row = list[float]  # a line of the task's table: x, y, then a pose's angle or a path point's timing
Box = list[float]  # x and y of one corner, then of the opposite one


def point_of(row: Sequence[float]) -> complex:
    x, y, *_ = row
    return complex(x, y)


class PlacedTask(Protocol):
    """What the tools need of their wizard."""

    rows: list[Row]
    regions: list[Box]

    @property
    def camera(self) -> Camera:
        """The canvas's camera, in the task's units."""

    @property
    def takes_new_rows(self) -> bool: ...

    def set_rows(self, rows: list[Row]) -> None: ...

    def changed(self) -> None: ...


class PlacingTool(Tool):
    def __init__(self, canvas: ToolCanvas, task: PlacedTask) -> None:
        super().__init__(canvas)
        self.task = task

    def place(self, cursor: Cursor) -> complex:
        """Where the cursor is, with no more digits than a pixel has."""
        at = self.task.camera.world(cursor.pixel)
        digits = math.ceil(math.log10(2 * self.task.camera.scale))
        return complex(round(at.real, digits), round(at.imag, digits))

    def pixels_to(self, point: complex, cursor: Cursor) -> float:
        return float(abs(self.task.camera.screen(point) - cursor.pixel))

    def replace_row(self, index: int, row: Row) -> None:
        rows = list(self.task.rows)
        rows[index] = row
        self.task.set_rows(rows)

    def remove_row(self, index: int | None) -> None:
        self.task.set_rows([row for place, row in enumerate(self.task.rows) if place != index])


class RegionTool(PlacingTool):
    purpose = "Drag a box that the fixed pivots must lie in. A second box gives each pivot its own."

    def press(self, cursor: Cursor) -> None:
        corner = self.place(cursor)
        kept = self.task.regions[-1:]  # a third box replaces the first
        self.task.regions = [*kept, [corner.real, corner.imag, corner.real, corner.imag]]

    def drag(self, cursor: Cursor) -> None:
        start = point_of(self.task.regions[-1])
        corner = self.place(cursor)
        self.task.regions[-1] = [start.real, start.imag, corner.real, corner.imag]
        self.task.changed()

    def release(self, cursor: Cursor, dragged: bool) -> None:
        if not dragged:
            self.task.regions.pop()
        self.task.changed()
