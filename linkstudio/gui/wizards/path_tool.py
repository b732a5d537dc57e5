"""The mouse in the path wizard: clicked points, and freehand lines."""

from collections.abc import Callable

from linkstudio.gui.canvas.tool import Cursor, ToolCanvas
from linkstudio.gui.wizards.placing import PlacedTask, PlacingTool, point_of
from linkstudio.render.sketch.scene import REACH

_SPACING = 9.0  # pixels between the points of a freehand line
_GRIP = 0.7 * REACH  # pixels; under the spacing, so that a click can add a point beside another
_LOOP_GAP = 4 * _SPACING  # a freehand line that ends this near its start is a loop
_FEWEST_IN_LOOP = 9  # points; a shorter line is near its start without having come back


class PathTool(PlacingTool):
    purpose = "Click for a point, or drag to draw freehand. Drag a point to move it; a double click removes it."
    adjusting = "Drag a point, and the results follow. Go back to add one."

    def __init__(self, canvas: ToolCanvas, task: PlacedTask, set_closed: Callable[[bool], None]) -> None:
        super().__init__(canvas, task)
        self._set_closed = set_closed
        self._held: int | None = None

    def _grip(self, cursor: Cursor) -> int | None:
        """The index of the point under the cursor."""
        gaps = [self.pixels_to(point_of(row), cursor) for row in self.task.rows]
        if gaps and min(gaps) < _GRIP:
            return gaps.index(min(gaps))
        return None

    @property
    def _drawing(self) -> bool:
        return self._held is None and self.task.takes_new_rows

    def _add(self, cursor: Cursor) -> None:
        """The new point has no timing, so the others lose theirs."""
        points = [*map(point_of, self.task.rows), self.place(cursor)]
        self.task.set_rows([[point.real, point.imag] for point in points])

    def press(self, cursor: Cursor) -> None:
        self._held = self._grip(cursor)
        if self._drawing:
            self._add(cursor)

    def drag(self, cursor: Cursor) -> None:
        rows = self.task.rows
        if self._held is not None and self._held < len(rows):
            at = self.place(cursor)
            _, _, *timing = rows[self._held]
            self.replace_row(self._held, [at.real, at.imag, *timing])
        elif self._drawing and rows and self.pixels_to(point_of(rows[-1]), cursor) > _SPACING:
            self._add(cursor)

    def release(self, cursor: Cursor, dragged: bool) -> None:
        rows = self.task.rows
        if dragged and self._drawing and len(rows) >= _FEWEST_IN_LOOP:
            self._set_closed(self.pixels_to(point_of(rows[0]), cursor) < _LOOP_GAP)

    def double_click(self, cursor: Cursor) -> None:
        self.remove_row(self._grip(cursor))
