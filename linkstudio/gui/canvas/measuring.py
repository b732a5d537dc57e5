"""The tool that picks a dimension to trace."""

import math
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from linkstudio.analysis.circuits.dimensions import Dimension, offered
from linkstudio.gui.canvas.tool import Cursor, Tool, ToolCanvas
from linkstudio.render import painting

_REACH = 40  # pixels within which a dimension can be picked
_POINT_RADIUS = 14  # pixels by which a point has the advantage over a length
_END_SHARE = 0.15  # of a length, at each end, is left to the point there


class DimensionTool(Tool):
    pointer = Qt.CursorShape.PointingHandCursor
    purpose = "Click between two joints for a length, a pivot for its x or a slider for its offset. Shift: y, or angle."

    def __init__(self, canvas: ToolCanvas, picked: Callable[[str], None]) -> None:
        super().__init__(canvas)
        self._picked = picked

    def press(self, cursor: Cursor) -> None:
        dimension = self._nearest(cursor)
        if dimension:
            self.canvas.use("select")
            self._picked(dimension.key)

    def paint(self, painter: QPainter, cursor: Cursor | None) -> None:
        dimension = self._nearest(cursor) if cursor else None
        if not cursor or not dimension:
            return
        start, end = self._ends(dimension)
        painter.setPen(self.theme.pen("accent", 3))
        painter.setBrush(painting.NO_BRUSH)
        if start == end:
            painting.circle(painter, end, 12)
        else:
            painting.arrow(painter, start, end, 12)
        self.paint_note(painter, cursor, f"{dimension.name} = {dimension.value:.5g}")

    def _ends(self, dimension: Dimension) -> tuple[complex, complex]:
        """The pixels of a length's two points, or twice that of any other dimension's point."""
        pixels = self.canvas.scene.points
        end = pixels[dimension.point]
        if dimension.kind != "length":
            return end, end
        return pixels[dimension.key.removesuffix(f",{dimension.point}")], end

    def _nearest(self, cursor: Cursor) -> Dimension | None:
        def distance(dimension: Dimension) -> float:
            start, end = self._ends(dimension)
            if start == end:
                needs_shift = dimension.key.endswith((".y", ".angle"))
                return abs(cursor.pixel - end) - _POINT_RADIUS if needs_shift == cursor.shift else math.inf
            share = ((cursor.pixel - start) / (end - start)).real
            share = min(max(share, _END_SHARE), 1 - _END_SHARE)
            return abs(cursor.pixel - start - share * (end - start))

        nearest = min(offered(self.document.design).values(), key=distance, default=None)
        return nearest if nearest and distance(nearest) < _REACH else None
