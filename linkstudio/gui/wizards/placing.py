"""The mouse on a task that lies on the canvas: what its tools share."""

from collections.abc import Sequence
from typing import ClassVar, Protocol

from linkstudio.gui.canvas.tool import Cursor, Tool, ToolCanvas, place_of
from linkstudio.render.sketch.camera import Camera

Row = list[float]  # a line of the task's table: x, y, then a pose's angle or a path point's timing


def point_of(row: Sequence[float]) -> complex:
    x, y, *_ = row
    return complex(x, y)


class PlacedTask(Protocol):
    """What the tools need of their wizard."""

    rows: list[Row]

    @property
    def camera(self) -> Camera:
        """The canvas's camera, in the task's units."""

    @property
    def takes_new_rows(self) -> bool: ...

    def set_rows(self, rows: list[Row]) -> None: ...

    def changed(self) -> None: ...


class PlacingTool(Tool):
    adjusting: ClassVar[str]  # the hint on a page that takes no new rows

    def __init__(self, canvas: ToolCanvas, task: PlacedTask) -> None:
        super().__init__(canvas)
        self.task = task

    @property
    def hint(self) -> str:
        return self.purpose if self.task.takes_new_rows else self.adjusting

    def place(self, cursor: Cursor) -> complex:
        return place_of(cursor, self.task.camera)

    def pixels_to(self, point: complex, cursor: Cursor) -> float:
        return float(abs(self.task.camera.screen(point) - cursor.pixel))

    def replace_row(self, index: int, row: Row) -> None:
        rows = list(self.task.rows)
        rows[index] = row
        self.task.set_rows(rows)

    def remove_row(self, index: int | None) -> None:
        self.task.set_rows([row for place, row in enumerate(self.task.rows) if place != index])
