"""A widget that shows a solid, and turns it."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from linkstudio.gui.options import OptionStore
from linkstudio.render import painting
from linkstudio.render.options import Options
from linkstudio.render.three_d.eye import Eye
from linkstudio.render.three_d.projection import paint_solid
from linkstudio.render.three_d.solid import Solid

_PIXELS_PER_RADIAN = 130
_STEEPEST = 1.57  # radians of pitch; any further, and the solid would be upside down
_ZOOM_PER_STEP = 1.0015  # a notch of the wheel is 120 steps
_LEAST_ZOOM, _MOST_ZOOM = 0.2, 8.0


def turned(eye: Eye, pixels: complex) -> Eye:
    """After a drag."""
    step = pixels / _PIXELS_PER_RADIAN
    return eye._replace(yaw=eye.yaw - step.real, pitch=max(-_STEEPEST, min(_STEEPEST, eye.pitch + step.imag)))


def zoomed(eye: Eye, steps: int) -> Eye:
    """After a turn of the wheel."""
    return eye._replace(zoom=max(_LEAST_ZOOM, min(_MOST_ZOOM, eye.zoom * _ZOOM_PER_STEP**steps)))


class SolidView(QWidget):
    """A drag turns it and the wheel zooms. `with_eye` puts the eye into the options, where an export finds it."""

    def __init__(self, options: OptionStore, eye: Eye, with_eye: Callable[[Options, Eye], Options]) -> None:
        super().__init__()
        self.solid = Solid()
        self.eye = eye
        self._options = options
        self._with_eye = with_eye
        self._last_pixel = 0j
        self.setToolTip("Drag to turn; the wheel zooms")
        self.setAccessibleName("3D view")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(200, 160)
        self.setCursor(Qt.CursorShape.OpenHandCursor)

    def show_solid(self, solid: Solid) -> None:
        self.solid = solid
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self._options.theme.colour("paper"))
            paint_solid(painter, self.solid, self.eye, self._options.theme, self.width(), self.height())

    def _look(self, eye: Eye) -> None:
        self.eye = eye
        self._options.set_quietly(self._with_eye(self._options.current, eye))
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._last_pixel = painting.place(event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel = painting.place(event.position())
        self._look(turned(self.eye, pixel - self._last_pixel))
        self._last_pixel = pixel

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._look(zoomed(self.eye, event.angleDelta().y()))
