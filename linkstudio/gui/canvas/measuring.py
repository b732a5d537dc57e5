"""The tool that picks a dimension to trace."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from linkstudio.analysis.circuits.dimensions import Dimension, offered
from linkstudio.gui.canvas.tool import Cursor, Tool, ToolCanvas
from linkstudio.render import painting


class DimensionTool(Tool):
    pointer = Qt.CursorShape.PointingHandCursor
    purpose = "Click between two joints for a length, a pivot for its x or a slider for its offset. Shift: y, or angle."

    def __init__(self, canvas: ToolCanvas, picked: Callable[[str], None]) -> None:
        super().__init__(canvas)
        self._picked = picked

    def _ends(self, dimension: Dimension) -> tuple[complex, complex]:
        points = self.canvas.scene.points
        first = dimension.key.removesuffix(f",{dimension.point}") if dimension.kind == "length" else dimension.point
        return points[first], points[dimension.point]

    def _nearest(self, cursor: Cursor) -> Dimension | None:
        def distance(dimension: Dimension) -> float:
            start, end = self._ends(dimension)
            if start == end:
                second = dimension.key.endswith((".y", ".angle"))
                return abs(cursor.pixel - end) - 14 + 1e3 * (second != cursor.shift)
            along = min(0.85, max(0.15, ((cursor.pixel - start) / (end - start)).real))
            return abs(cursor.pixel - start - along * (end - start))

        nearest = min(offered(self.document.design).values(), key=distance, default=None)
        return nearest if nearest and distance(nearest) < 40 else None

    def press(self, cursor: Cursor) -> None:
        if dimension := self._nearest(cursor):
            self.canvas.use("select")
            self._picked(dimension.key)

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        if cursor and (dimension := self._nearest(cursor)):
            start, end = self._ends(dimension)
            painter.setPen(self.document.options.theme.pen("accent", 3))
            painter.setBrush(painting.NO_BRUSH)
            painting.circle(painter, end, 12) if start == end else painting.arrow(painter, start, end, 12)
            self.paint_note(painter, cursor, f"{dimension.name} = {dimension.value:.5g}")
