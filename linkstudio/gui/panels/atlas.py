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


class _Grid(QWidget):
    chosen = Signal(int)

    def __init__(self, options: OptionStore) -> None:
        super().__init__()
        with_properties(self, accessibleName="Coupler atlas")
        self._options, self._lit = options, -1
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
        if cell % (ROWS * COLUMNS) != self._lit:
            self._lit = cell % (ROWS * COLUMNS)
            self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        where = event.position()
        self._light(int(where.y() * ROWS / self.height()) * COLUMNS + int(where.x() * COLUMNS / self.width()))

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
        """Move the coupler's own tracer there, or give it one."""
        if not (atlas := self.grid.atlas):
            return

        def change(design: Design) -> Design:
            taken = {*atlas.joints, *(slide.point for slide in design.slides.values())}
            pens = [p for p in design.traces if design.holders[p] == (atlas.link,) and p not in taken]
            if pens:
                return edits.with_points(design, {pens[0]: complex(atlas.points[cell])})
            return edits.set_traced(*edits.add_point(design, complex(atlas.points[cell]), atlas.link), True)

        self.document.edit("Adopt coupler point", change, redraw=False)
        self.fit_wanted.emit([])
