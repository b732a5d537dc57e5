"""The mouse in the path wizard: clicked points, and freehand lines."""

from collections.abc import Callable

from linkstudio.gui.canvas.tool import Cursor, ToolCanvas
from linkstudio.gui.wizards.freehand import SPACING, tidied
from linkstudio.gui.wizards.placing import PlacedTask, PlacingTool, Row, point_of
from linkstudio.render.sketch.scene import REACH

_GRIP = 0.7 * REACH  # pixels; under a freehand line's spacing, so that a click can add a point beside another


class PathTool(PlacingTool):
    purpose = "Click for a point, or drag to draw freehand. Drag a point to move it; a double click removes it."
    adjusting = "Drag a point to change the path. Go back to add one."

    def __init__(self, canvas: ToolCanvas, task: PlacedTask, set_closed: Callable[[bool], None]) -> None:
        super().__init__(canvas, task)
        self._set_closed = set_closed
        self._held: int | None = None
        self._stroke: list[complex] = []  # pixels
        self._rows_before: list[Row] = []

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
            self._stroke = [cursor.pixel]
            self._rows_before = self.task.rows
            self._add(cursor)

    def drag(self, cursor: Cursor) -> None:
        rows = self.task.rows
        if self._held is not None and self._held < len(rows):
            at = self.place(cursor)
            _, _, *timing = rows[self._held]
            self.replace_row(self._held, [at.real, at.imag, *timing])
        elif self._drawing and rows:
            self._stroke.append(cursor.pixel)
            if self.pixels_to(point_of(rows[-1]), cursor) > SPACING:
                self._add(cursor)

    def release(self, cursor: Cursor, dragged: bool) -> None:
        """A loop is a whole path, and takes the place of any other. An open line goes on from the points before it."""
        is_line = len(self.task.rows) > len(self._rows_before) + 1  # and not a click that slipped
        if not (dragged and self._drawing and is_line and self._stroke):
            return
        stroke = tidied([*self._stroke, cursor.pixel])
        before = [] if stroke.closed else [point_of(row) for row in self._rows_before]
        drawn = [self.place(Cursor(pixel)) for pixel in stroke.points.tolist()]
        self.task.set_rows([[point.real, point.imag] for point in (*before, *drawn)])
        self._set_closed(stroke.closed)

    def double_click(self, cursor: Cursor) -> None:
        self.remove_row(self._grip(cursor))
