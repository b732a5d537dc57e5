"""Choose one of a drawing's outlines, by a click on it or from a list."""

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPolygonF, QTransform, QWheelEvent
from PySide6.QtWidgets import QDialog, QListWidget, QWidget

from linkstudio.files.curves import Drawing
from linkstudio.files.tables.drawing import outline_table
from linkstudio.gui.widgets import button, column, label, row, with_properties
from linkstudio.render.theme import DARK, LIGHT

_MARGIN = 16  # pixels round the drawing
_REACH = 10  # pixels from a line within which a click takes it
_ZOOM_A_NOTCH = 1.25
_MOST_ZOOM = 1000.0


class OutlineView(QWidget):
    """All the lines, with the chosen one stressed. The wheel zooms at the cursor."""

    clicked = Signal(int)

    def __init__(self, drawing: Drawing) -> None:
        super().__init__()
        self.setAccessibleName("The drawing")
        self.setMinimumSize(420, 320)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        lines = [line.points for line in drawing.lines]
        self._polygons = [QPolygonF([QPointF(z.real, z.imag) for z in line.tolist()]) for line in lines]
        self._starts = np.concatenate([line[:-1] for line in lines])
        self._steps = np.concatenate([np.diff(line) for line in lines])
        self._line_of = np.repeat(np.arange(len(lines)), [len(line) - 1 for line in lines])
        points = np.concatenate(lines)
        self._extent = complex(np.ptp(points.real), np.ptp(points.imag))
        self._middle = complex(points.real.min(), points.imag.min()) + self._extent / 2
        self._centre = self._middle
        self._zoom = 1.0
        self._chosen = 0

    def choose(self, index: int) -> None:
        self._chosen = index
        self.update()

    def to_screen(self) -> QTransform:
        scale = self._scale()
        transform = QTransform.fromTranslate(self.width() / 2, self.height() / 2)
        return transform.scale(scale, -scale).translate(-self._centre.real, -self._centre.imag)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = DARK if self.palette().window().color().lightnessF() < 0.5 else LIGHT
        transform = self.to_screen()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour("paper"))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(theme.pen("muted"))
            for polygon in self._polygons:
                painter.drawPolyline(transform.map(polygon))
            painter.setPen(theme.pen("accent", 3))
            painter.drawPolyline(transform.map(self._polygons[self._chosen]))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        offsets = self._place(event.position()) - self._starts
        along = np.divide(offsets, self._steps, out=np.zeros_like(offsets), where=self._steps != 0)
        distances = abs(offsets - along.real.clip(0, 1) * self._steps)
        nearest = distances.argmin()
        if distances[nearest] * self._scale() <= _REACH:
            self.clicked.emit(int(self._line_of[nearest]))

    def wheelEvent(self, event: QWheelEvent) -> None:
        held = self._place(event.position())
        zoom = self._zoom * _ZOOM_A_NOTCH ** (event.angleDelta().y() / 120)
        self._zoom = min(max(zoom, 1.0), _MOST_ZOOM)
        if self._zoom == 1:
            self._centre = self._middle
        else:
            self._centre += held - self._place(event.position())
        self.update()

    def _scale(self) -> float:
        across = self._extent.real / (self.width() - 2 * _MARGIN)
        down = self._extent.imag / (self.height() - 2 * _MARGIN)
        return self._zoom / max(across, down)

    def _place(self, pixel: QPointF) -> complex:
        return self._centre + complex(pixel.x() - self.width() / 2, self.height() / 2 - pixel.y()) / self._scale()


class OutlineDialog(QDialog):
    """Emits `chosen` with the table of the outline that the user takes."""

    chosen = Signal(object)

    def __init__(self, parent: QWidget, drawing: Drawing) -> None:
        super().__init__(parent)
        self.setWindowTitle("Choose an Outline")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._drawing = drawing
        self.view = OutlineView(drawing)
        self.list = with_properties(QListWidget(), accessibleName="Outlines", maximumWidth=280, uniformItemSizes=True)
        self.list.addItems([f"{n}  {drawing.describe(n)}" for n in range(1, len(drawing.lines) + 1)])
        self.list.setCurrentRow(0)
        self.list.currentRowChanged.connect(self.view.choose)
        self.list.itemDoubleClicked.connect(self.accept)
        self.view.clicked.connect(self.list.setCurrentRow)
        self.use = button("Use This Outline", self.accept)
        self.use.setDefault(True)
        hint = label("Click the outline that the linkage should trace. The wheel zooms.")
        notes = label(" ".join(drawing.notes), "muted", wrap=True)
        middle = row(self.view, self.list)
        middle.setStretch(0, 1)
        layout = column(hint, middle, notes, row(None, button("Cancel", self.reject), self.use), margin=8)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.resize(820, 520)

    def accept(self) -> None:
        self.chosen.emit(outline_table(self._drawing.outline(self.list.currentRow() + 1)))
        super().accept()
