"""Places for the labels of a chart's areas, clear of its lines, its marks and each other. All is in pixels."""

import math

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPainter, QPainterPath, QPen

from linkstudio.model.geometry import Floats

_CELL = 2  # pixels; places are looked for on a grid of these
_MARGINS = (24, 16, 10, 6, 3, 1)  # round a label: the widest that fits is taken


class Room:
    """What is still free of a plot."""

    def __init__(self, size: QSizeF) -> None:
        self._size = size
        self._taken = self._cells_of(QPainterPath())

    def _cells_of(self, path: QPainterPath, filled: bool = False) -> NDArray[np.bool_]:
        """The cells that a path's line, or its inside, touches."""
        columns = max(1, int(self._size.width() / _CELL))
        rows = max(1, int(self._size.height() / _CELL))
        image = QImage(columns, rows, QImage.Format.Format_Grayscale8)
        image.fill(0)
        with QPainter(image) as painter:
            painter.scale(1 / _CELL, 1 / _CELL)
            if filled:
                painter.fillPath(path, Qt.GlobalColor.white)
            else:
                painter.strokePath(path, QPen(Qt.GlobalColor.white, 0))
        return np.frombuffer(image.constBits(), np.uint8).reshape(rows, -1)[:, :columns] > 0

    def take(self, path: QPainterPath, filled: bool = False) -> None:
        self._taken |= self._cells_of(path, filled)

    def place(self, shape: QPainterPath, label: QSizeF) -> complex | None:
        """The centre of a label inside a shape, as near to its middle as there is room; None if there is none."""
        free = self._cells_of(shape, filled=True) & ~self._taken
        rows = np.flatnonzero(free.any(1))
        columns = np.flatnonzero(free.any(0))
        if _CELL * len(rows) < label.height() or _CELL * len(columns) < label.width():
            return None
        free = free[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        sums = np.pad(free.cumsum(0).cumsum(1), ((1, 0), (1, 0)))
        middle = np.argwhere(free).mean(0)
        for margin in _MARGINS:
            centres = _free_boxes(sums, label.width() + 2 * margin, label.height() + 2 * margin)
            if len(centres):
                centre = centres[np.linalg.norm(centres - middle, axis=1).argmin()]
                y, x = _CELL * (centre + np.array([rows[0], columns[0]]))
                box = QPainterPath()
                box.addRect(QRectF(x - label.width(), y - label.height(), 2 * label.width(), 2 * label.height()))
                self.take(box, filled=True)
                return complex(x, y)
        return None


def _free_boxes(sums: NDArray[np.integer], width: float, height: float) -> Floats:
    """The row and column of the centre of every box that is wholly free. `sums` count the free cells up to each."""
    columns = math.ceil(width / _CELL)
    rows = math.ceil(height / _CELL)
    free = sums[rows:, columns:] - sums[:-rows, columns:] - sums[rows:, :-columns] + sums[:-rows, :-columns]
    return np.argwhere(free == rows * columns) + np.array([rows, columns]) / 2
