"""The timeline's plot, with a handle at the end of each step: what the mouse does to it."""

from typing import NamedTuple

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPixmap, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from linkstudio.gui.timeline.lane_painter import LanePainter
from linkstudio.gui.timeline.lanes import LEFT, Lane, ProgramLanes, round_above
from linkstudio.gui.timeline.steps import Change, Program, Scales, Trouble
from linkstudio.render import painting
from linkstudio.render.theme import LIGHT, Theme

# Pixels.
_GRIP = 9  # from a handle, within which a press takes it
_DRAG = 4  # before a press becomes a drag
_SNAP = 2  # at least, between the round values that a drag snaps to


class _Grip(NamedTuple):
    """An end in hand, and the program and the pixel at the press."""

    end: int
    program: Program
    pixel: complex


class StepPlot(QWidget):
    """A drag of a handle proposes changes, and a drag anywhere else scrubs."""

    chosen = Signal(int)  # an end
    dragged = Signal(Change)
    dropped = Signal()
    scrubbed = Signal(float)

    def __init__(self) -> None:
        super().__init__()
        self.trouble: Trouble | None = None
        self.time: float | None = None  # of the cursor
        self.shows_rates = True  # under the travel
        self._theme = LIGHT
        self._current = 0
        self._plotted = ProgramLanes(Program(), Scales(), 0.0, self.shows_rates)
        self._grip: _Grip | None = None
        self._dragging = False
        self._scrubbing = False
        self._pixmap: QPixmap | None = None  # all but the cursor, so that playing paints little
        self.setMouseTracking(True)
        self.setMinimumSize(200, 165)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAccessibleName("Timeline")
        self.setToolTip("Drag a step's end; with Shift, only along or across. Drag elsewhere to scrub.")

    def sizeHint(self) -> QSize:
        return QSize(320, 240 if self.shows_rates else 120)

    def show_program(
        self, program: Program, scales: Scales, theme: Theme, duration: float = 0.0, trouble: Trouble | None = None
    ) -> None:
        """The time axis is at least `duration` long; the program repeats to fill it."""
        self.trouble = trouble
        self._theme = theme
        held = self._held_lane
        self._plotted = ProgramLanes(program, scales, duration, self.shows_rates)
        self._lay_out(held)

    def set_current(self, end: int) -> None:
        self._current = end
        self._pixmap = None
        self.update()

    def set_time(self, time: float | None) -> None:
        self.time = time
        self.update()

    def handle(self, end: int) -> complex:
        """The pixel of an end."""
        return self._plotted.handle(end)

    @property
    def _held_lane(self) -> Lane | None:
        """The axes stay as they are while an end is in hand."""
        return self._plotted.lanes[0] if self._grip else None

    def _lay_out(self, held: Lane | None) -> None:
        self._plotted.lay_out(self.size(), held)
        self._pixmap = None
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out(self._held_lane)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._plotted.lanes:
            return
        lanes = LanePainter(self._plotted, self._theme, self._current)
        if self._pixmap is None:
            self._pixmap = QPixmap(self.size() * self.devicePixelRatioF())
            self._pixmap.setDevicePixelRatio(self.devicePixelRatioF())
            self._pixmap.fill(self._theme.colour("paper"))
            with QPainter(self._pixmap) as painter:
                lanes.paint(painter, self.trouble)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._pixmap)
            if self.time is not None and self._plotted.program.steps:
                lanes.paint_cursor(painter, self.time)

    # The mouse

    def _end_at(self, pixel: complex) -> int | None:
        if not self._plotted.program.steps:
            return None
        nearest = min(range(len(self._plotted.program.times)), key=lambda end: abs(self.handle(end) - pixel))
        return nearest if abs(self.handle(nearest) - pixel) <= _GRIP else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or not self._plotted.program.steps:
            return
        pixel = painting.place(event.position())
        end = self._end_at(pixel)
        if end is None:
            self._scrubbing = True
            self._scrub(pixel)
        else:
            self._grip = _Grip(end, self._plotted.program, pixel)
            self.chosen.emit(end)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel = painting.place(event.position())
        if self._scrubbing:
            self._scrub(pixel)
        elif self._grip:
            self._dragging = self._dragging or abs(pixel - self._grip.pixel) > _DRAG
            if self._dragging:
                straight = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
                self.dragged.emit(self._change(self._grip, pixel - self._grip.pixel, straight))
        else:
            on_handle = self._end_at(pixel) is not None
            self.setCursor(Qt.CursorShape.SizeAllCursor if on_handle else Qt.CursorShape.ArrowCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._let_go()

    def hideEvent(self, event: QEvent) -> None:
        self._let_go()

    def _let_go(self) -> None:
        was_dragging = self._dragging
        self._grip = None
        self._dragging = False
        self._scrubbing = False
        self._lay_out(self._held_lane)
        if was_dragging:
            self.dropped.emit()

    def _scrub(self, pixel: complex) -> None:
        time = (pixel.real - LEFT) * self._plotted.lanes[0].time_per_pixel
        self.scrubbed.emit(min(max(time, 0.0), self._plotted.duration))

    def _change(self, grip: _Grip, shift: complex, straight: bool) -> Change:
        """Along the axis a step gets longer, and the later ones follow. Across it, a move ends elsewhere."""
        end, program, _ = grip
        lane = self._plotted.lanes[0]
        if straight:
            shift = complex(shift.real) if abs(shift.real) > abs(shift.imag) else 1j * shift.imag
        if abs(shift.imag) > _DRAG and (not end or program.step(end).to is not None):
            reading = self._plotted.scales.reading
            value = reading.at(program.travels[end]) - shift.imag * lane.value_per_pixel
            travel = reading.travel_to(_snapped(value, round_above(_SNAP * lane.value_per_pixel)))
            program = program.ending_at(end, self._plotted.scales.within_stops(travel))
        if not end:
            return Change("Drag the start", program, end)
        seconds = program.step(end).seconds
        if abs(shift.real) > _DRAG:
            notch = round_above(_SNAP * lane.time_per_pixel)
            seconds = max(notch, _snapped(seconds + shift.real * lane.time_per_pixel, notch))
        return Change("Drag a step", program.retimed(end, seconds), end, lambda other: other.retimed(end, seconds))


def _snapped(value: float, notch: float) -> float:
    return float(f"{round(value / notch) * notch:.12g}")
