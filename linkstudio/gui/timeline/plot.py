"""Steps as curves of displacement, velocity and acceleration over one time axis, with a handle at the end of each."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPixmap, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from linkstudio.gui.timeline.steps import Change, Program, Scales, Trouble
from linkstudio.gui.widgets import short
from linkstudio.model.geometry import Complexes, Floats
from linkstudio.model.units import Unit
from linkstudio.render import painting
from linkstudio.render.charts.chart import Span, fitted
from linkstudio.render.theme import LIGHT, Theme

# Pixels.
_LEFT, _RIGHT, _BOTTOM = 46, 8, 18
_CAPTION = 17  # above each lane
_GRIP = 9  # from a handle, within which a press takes it
_DRAG = 4  # before a press becomes a drag
_TICK_GAP = 60  # at least, between the numbers on the time axis
_SNAP = 2  # at least, between the round values that a drag snaps to
_TEXT = 11

_ROOM_TO_DRAG = 1.05  # the time axis, against the duration
_SAMPLES = 48  # in each step, unless there would then be more than
_MOST_SAMPLES = 4000
_INSIDE = 1e-6  # of a step: its first and last samples keep so far from its ends, where the rates may jump
_SHOCK = 1e-3  # of the peak velocity: a greater jump in it is a shock


class _Curve(NamedTuple):
    title: str
    unit: Unit
    colour: str
    share: float  # of the height
    values: Floats


class _Lane(NamedTuple):
    """A box of pixels, and the times and values that it spans."""

    box: QRectF
    duration: float
    span: Span

    def x(self, time: float) -> float:
        return self.box.left() + time / self.duration * self.box.width()

    def y(self, value: float) -> float:
        low, high = self.span
        return self.box.bottom() - (value - low) / (high - low) * self.box.height()

    def pixels(self, times: Floats, values: Floats) -> Complexes:
        low, high = self.span
        across = self.box.left() + times / self.duration * self.box.width()
        return across + 1j * (self.box.bottom() - (values - low) / (high - low) * self.box.height())

    @property
    def time_per_pixel(self) -> float:
        return self.duration / self.box.width()

    @property
    def value_per_pixel(self) -> float:
        return (self.span[1] - self.span[0]) / self.box.height()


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
        self.program = Program()
        self.scales = Scales()
        self.trouble: Trouble | None = None
        self.time: float | None = None  # of the cursor
        self.shows_rates = True  # under the travel
        self._theme = LIGHT
        self._duration = 1.0
        self._current = 0
        self._times: Floats = np.zeros(0)
        self._curves: list[_Curve] = []
        self._lanes: list[_Lane] = []
        self._grip: _Grip | None = None
        self._dragging = False
        self._scrubbing = False
        self._picture: QPixmap | None = None  # all but the cursor, so that playing paints little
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
        self.program = program
        self.scales = scales
        self.trouble = trouble
        self._theme = theme
        self._duration = max(duration, program.times[-1]) or scales.usual_time
        self._times = _sample_times(program, self._duration)
        self._curves = self._curves_at(self._times)
        self._lay_out()

    def set_current(self, end: int) -> None:
        self._current = end
        self._picture = None
        self.update()

    def set_time(self, time: float | None) -> None:
        self.time = time
        self.update()

    def handle(self, end: int) -> complex:
        """The pixel of an end."""
        lane = self._lanes[0]
        return complex(lane.x(self.program.times[end]), lane.y(self.scales.reading.at(self.program.travels[end])))

    def _curves_at(self, times: Floats) -> list[_Curve]:
        scales = self.scales
        noun, offset, sign = scales.reading
        travel, velocity, acceleration, jerk = self.program.course(times)
        speed_unit, gain_unit = scales.velocity_unit, scales.acceleration_unit
        curves = [
            _Curve(noun.capitalize(), scales.unit, "blue", 0.46, offset + sign * travel),
            _Curve("Velocity", speed_unit, "green", 0.27, sign * velocity / speed_unit.size),
            _Curve("Acceleration", gain_unit, "orange", 0.27, sign * acceleration / gain_unit.size),
        ]
        if scales.jerk_unit:
            curves.append(_Curve("Jerk", scales.jerk_unit, "pink", 0.27, sign * jerk / scales.jerk_unit.size))
        return curves if self.shows_rates else curves[:1]

    def _lay_out(self) -> None:
        """The axes stay as they are while an end is in hand."""
        self._picture = None
        self.update()
        stops = [self.scales.reading.at(stop) for stop in self.scales.stops or ()]
        before = self._lanes
        duration = before[0].duration if self._grip else self._duration * _ROOM_TO_DRAG
        room = self.height() - _BOTTOM - len(self._curves) * _CAPTION
        shares = sum(curve.share for curve in self._curves)
        top = 0.0
        self._lanes = []
        for curve in self._curves:
            box = QRectF(_LEFT, top + _CAPTION, self.width() - _LEFT - _RIGHT, curve.share / shares * room)
            top = box.bottom()
            if self._lanes:
                span = fitted([curve.values, [0.0]], margin=0.1)
            elif self._grip:
                span = before[0].span
            else:
                around = curve.values[0] + self.scales.usual_move * np.array([-0.5, 0.5])
                span = fitted([curve.values, stops or around], margin=0.1)
            self._lanes.append(_Lane(box, duration, span))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    # Painting

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._lanes:
            return
        if self._picture is None:
            self._picture = QPixmap(self.size() * self.devicePixelRatioF())
            self._picture.setDevicePixelRatio(self.devicePixelRatioF())
            self._picture.fill(self._theme.colour("paper"))
            with QPainter(self._picture) as painter:
                self._paint_picture(painter)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            if self.time is not None and self.program.steps:
                self._paint_cursor(painter, self.time)

    def _paint_picture(self, painter: QPainter) -> None:
        painter.setFont(painting.font(_TEXT))
        self._paint_time_axis(painter)
        for lane, curve in zip(self._lanes, self._curves, strict=True):
            self._paint_lane(painter, lane, curve)
        self._paint_stops(painter)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.shows_rates:
            self._paint_shocks(painter)
        if self.trouble:
            self._paint_trouble(painter, self.trouble)
        for end in range(len(self.program.times) if self.program.steps else 0):
            style = "dot" if end == self._current else "ring"
            painting.mark(painter, self._theme, self.handle(end), style, "blue", 5 if style == "dot" else 3.5)

    def _paint_time_axis(self, painter: QPainter) -> None:
        lane = self._lanes[-1]
        gap = _round_above(_TICK_GAP * lane.time_per_pixel)
        for tick in np.arange(0, lane.duration - 12 * lane.time_per_pixel, gap).tolist():
            words = self.scales.time_unit.after(short(tick))
            painting.text(painter, self._theme, complex(lane.x(tick), lane.box.bottom() + 2), words, "muted", 1j)

    def _paint_lane(self, painter: QPainter, lane: _Lane, curve: _Curve) -> None:
        theme, box = self._theme, lane.box
        painter.save()
        painter.setClipRect(box.adjusted(-1, -1, 1, 1))
        if 0 < self._current < len(self.program.times):
            left, right = (lane.x(time) for time in self.program.times[self._current - 1 : self._current + 1])
            painter.fillRect(QRectF(left, box.top(), right - left, box.height()), theme.colour("accent", 0.09))
        painter.setPen(theme.pen("axis"))
        painter.setBrush(painting.NO_BRUSH)
        painter.drawRect(box)
        for x in map(lane.x, self.program.times):
            painting.line(painter, complex(x, box.top()), complex(x, box.bottom()))
        if lane is not self._lanes[0]:
            painting.line(painter, complex(box.left(), lane.y(0)), complex(box.right(), lane.y(0)))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        pixels = lane.pixels(self._times, curve.values)
        repeated = self._times > self.program.times[-1]
        for part, alpha in ((~repeated, 1.0), (repeated, 0.45)):
            if part.any():
                painter.setPen(theme.pen(curve.colour, 1.8, alpha))
                painting.curve(painter, pixels[part])
        painter.restore()

        caption = complex(box.left(), box.top() - _CAPTION / 2)
        painting.text(painter, theme, caption, curve.unit.heading(curve.title), "muted", 1)
        low, high = float(curve.values.min()), float(curve.values.max())
        for value in (low, high) if lane.y(low) - lane.y(high) > _TEXT else (high,):
            if lane.span[0] <= value <= lane.span[1]:
                painting.text(painter, theme, complex(_LEFT - 6, lane.y(value)), _few_digits(value, lane), "muted", -1)

    def _paint_stops(self, painter: QPainter) -> None:
        lane = self._lanes[0]
        painter.setPen(self._theme.pen("red", 1, 0.7, dashed=True))
        for stop in self.scales.stops or ():
            y = lane.y(self.scales.reading.at(stop))
            painting.line(painter, complex(lane.box.left(), y), complex(lane.box.right(), y))

    def _paint_shocks(self, painter: QPainter) -> None:
        """Where the velocity jumps the acceleration is infinite, which an arrow shows."""
        if not self.program.steps:
            return
        lane = self._lanes[2]
        ends = np.array(self.program.times[:-1])
        near = _INSIDE * min(step.seconds for step in self.program.steps)
        jumps = self._curves_at(ends + near)[1].values - self._curves_at(ends - near)[1].values
        least = _SHOCK * abs(self._curves[1].values).max()
        painter.setPen(self._theme.pen("orange", 1.6))
        for time, jump in zip(ends.tolist(), jumps.tolist(), strict=True):
            if abs(jump) > least:
                edge = lane.box.top() if jump > 0 else lane.box.bottom()
                painting.arrow(painter, complex(lane.x(time), lane.y(0)), complex(lane.x(time), edge), 6)

    def _paint_trouble(self, painter: QPainter, trouble: Trouble) -> None:
        first = self._lanes[0]
        x = min(first.x(trouble.time), first.box.right())
        caption = f"{trouble.caption} at {self.scales.time_unit.after(f'{trouble.time:.4g}')}"
        for box in (lane.box for lane in self._lanes):
            painter.fillRect(QRectF(x, box.top(), box.right() - x, box.height()), self._theme.colour("red", 0.1))
            painter.setPen(self._theme.pen("red", 1.5))
            painting.line(painter, complex(x, box.top()), complex(x, box.bottom()))
        # Above the lane, where no handle can be: between its title and its value.
        metrics = painter.fontMetrics()
        left = first.box.left() + metrics.horizontalAdvance(self._curves[0].unit.heading(self._curves[0].title) + "  ")
        right = first.box.right() - metrics.horizontalAdvance(self.scales.unit.after(" 00000"))
        caption = metrics.elidedText(caption, Qt.TextElideMode.ElideMiddle, int(right - left))
        painting.text(painter, self._theme, complex((left + right) / 2, first.box.top() - _CAPTION / 2), caption, "red")

    def _paint_cursor(self, painter: QPainter, time: float) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(painting.font(_TEXT))
        on_axis = time if time <= self._duration * (1 + _INSIDE) else time % self._duration  # in a later run
        for lane, curve in zip(self._lanes, self._curves_at(np.array([time])), strict=True):
            box, x, value = lane.box, lane.x(on_axis), float(curve.values[0])
            painter.setPen(self._theme.pen("text", 1.2))
            painting.line(painter, complex(x, box.top()), complex(x, box.bottom()))
            corner = complex(box.right(), box.top() - _CAPTION / 2)
            painting.text(painter, self._theme, corner, curve.unit.after(_few_digits(value, lane)), "text", -1)

    # The mouse

    def _end_at(self, pixel: complex) -> int | None:
        if not self.program.steps:
            return None
        nearest = min(range(len(self.program.times)), key=lambda end: abs(self.handle(end) - pixel))
        return nearest if abs(self.handle(nearest) - pixel) <= _GRIP else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or not self.program.steps:
            return
        pixel = painting.place(event.position())
        end = self._end_at(pixel)
        if end is None:
            self._scrubbing = True
            self._scrub(pixel)
        else:
            self._grip = _Grip(end, self.program, pixel)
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
        self._lay_out()
        if was_dragging:
            self.dropped.emit()

    def _scrub(self, pixel: complex) -> None:
        time = (pixel.real - _LEFT) * self._lanes[0].time_per_pixel
        self.scrubbed.emit(min(max(time, 0.0), self._duration))

    def _change(self, grip: _Grip, shift: complex, straight: bool) -> Change:
        """Along the axis a step gets longer, and the later ones follow. Across it, a move ends elsewhere."""
        end, program, _ = grip
        lane = self._lanes[0]
        if straight:
            shift = complex(shift.real) if abs(shift.real) > abs(shift.imag) else 1j * shift.imag
        if abs(shift.imag) > _DRAG and (not end or program.step(end).to is not None):
            reading = self.scales.reading
            value = reading.at(program.travels[end]) - shift.imag * lane.value_per_pixel
            travel = reading.travel_to(_snapped(value, _round_above(_SNAP * lane.value_per_pixel)))
            program = program.ending_at(end, self.scales.within_stops(travel))
        if not end:
            return Change("Drag the start", program, end)
        seconds = program.step(end).seconds
        if abs(shift.real) > _DRAG:
            notch = _round_above(_SNAP * lane.time_per_pixel)
            seconds = max(notch, _snapped(seconds + shift.real * lane.time_per_pixel, notch))
        return Change("Drag a step", program.retimed(end, seconds), end, lambda other: other.retimed(end, seconds))


def _sample_times(program: Program, duration: float) -> Floats:
    """Some in each step, also of the repeats, so that a short step keeps its peaks and a jump stays upright."""
    own = program.times[-1]
    if not own or duration / own * len(program.steps) > _MOST_SAMPLES:
        return np.linspace(0, duration, _MOST_SAMPLES if own else 2)
    repeats = np.arange(math.ceil(duration / own))
    count = min(_SAMPLES, max(4, _MOST_SAMPLES // (len(repeats) * len(program.steps))))
    ends = np.array(program.times)
    first = ends[:-1, None] + np.diff(ends)[:, None] * np.linspace(_INSIDE, 1 - _INSIDE, count + 1)
    times: Floats = np.add.outer(repeats * own, first).ravel()
    return times[times <= duration]


def _round_above(least: float) -> float:
    """The next of 1, 2, 5, 10, 20 and so on."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * each for each in (1, 2, 5, 10) if power * each >= least)


def _snapped(value: float, notch: float) -> float:
    return float(f"{round(value / notch) * notch:.12g}")


def _few_digits(value: float, lane: _Lane) -> str:
    """As many as the lane resolves, and one more."""
    decimals = 1 - math.floor(math.log10(lane.value_per_pixel * 10))
    return short(round(value, max(decimals, 0)))
