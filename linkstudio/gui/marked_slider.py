"""A slider with stretches marked along its groove."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSlider

from linkstudio.gui.options import OptionStore
from linkstudio.render import painting

_HANDLE = 12  # pixels wide, as the style sheet has it
_THICKNESS = 4  # pixels, which is also the length of the shortest mark
_LIFT = 11  # pixels from the middle of the groove to the top of a mark, which clears the handle


class MarkedSlider(QSlider):
    def __init__(self, options: OptionStore) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._options = options
        self.marks: Sequence[tuple[float, float]] = ()
        self.setMinimumHeight(2 * _LIFT)

    def show_marks(self, marks: Sequence[tuple[float, float]]) -> None:
        """Each is from one fraction of the way to another."""
        if marks != self.marks:
            self.marks = marks
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.marks:
            return
        length = self.width() - _HANDLE
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(painting.NO_PEN)
            painter.setBrush(self._options.theme.colour("red"))
            for start, end in self.marks:
                left = (_HANDLE - _THICKNESS) / 2 + start * length
                box = QRectF(left, self.height() / 2 - _LIFT, (end - start) * length + _THICKNESS, _THICKNESS)
                painter.drawRoundedRect(box, _THICKNESS / 2, _THICKNESS / 2)
