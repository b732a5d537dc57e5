"""The coupler atlas: a double click adopts a point."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QLayout, QSizePolicy, QWidget

from linkstudio.gui.options import OptionStore
from linkstudio.gui.panels.panel import Panel
from linkstudio.gui.widgets import column, label, with_properties
from linkstudio.model import edits
from linkstudio.model.design import Design
from linkstudio.render.atlas import COLUMNS, NOTHING, ROWS, Atlas

_MOVES: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Up: -COLUMNS, Qt.Key.Key_Down: COLUMNS}


def _tracing(design: Design, atlas: Atlas, cell: int) -> Design:
    """Move the coupler's own tracer to a cell's point, or give it one there."""
    place = complex(atlas.points[cell])
    joints = {*atlas.joints, *(slide.point for slide in design.slides.values())}
    for point in design.traces:
        if design.holders[point] == (atlas.link,) and point not in joints:
            return edits.with_points(design, {point: place})
    design, point = edits.add_point(design, place, atlas.link)
    return edits.set_traced(design, point, True)


class _Grid(QWidget):
    chosen = Signal(int)

    def __init__(self, options: OptionStore) -> None:
        super().__init__()
        with_properties(self, accessibleName="Coupler atlas")
        self._options = options
        self._lit = -1  # the cell under the mouse or the arrow keys; at first none
        self.atlas: Atlas | None = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self._options.theme.colour("paper"))
            if self.atlas:
                self.atlas.paint(painter, self._options.theme, self.width(), self.height(), self._lit)

    def _light(self, cell: int) -> None:
        cell %= ROWS * COLUMNS
        if cell != self._lit:
            self._lit = cell
            self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        down = int(event.position().y() * ROWS / self.height())
        across = int(event.position().x() * COLUMNS / self.width())
        self._light(down * COLUMNS + across)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)
        self.chosen.emit(self._lit)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self._light(self._lit + _MOVES.get(event.key(), 0))
        if event.key() == Qt.Key.Key_Return:
            self.chosen.emit(self._lit)


class AtlasPanel(Panel):
    def build(self) -> QLayout:
        self.grid = _Grid(self.options)
        self.grid.chosen.connect(self._adopt)
        about = label("Each cell is a point on the coupler. Double-click one to trace it.", "muted", wrap=True)
        return column(column(about, margin=6), self.grid)

    def refresh(self) -> str | None:
        self.grid.atlas = Atlas.of(self.document.study)
        self.grid.update()
        return None if self.grid.atlas else NOTHING

    def _adopt(self, cell: int) -> None:
        if atlas := self.grid.atlas:
            self.document.edit("Adopt coupler point", lambda design: _tracing(design, atlas, cell), redraw=False)
            self.fit_wanted.emit([])
