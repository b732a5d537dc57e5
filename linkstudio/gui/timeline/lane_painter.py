"""Paints a timeline: its lanes, the ends of its steps, its shocks and stops, and the cursor."""

import math

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from linkstudio.gui.timeline.lanes import CAPTION, INSIDE, LEFT, Curve, Lane, ProgramLanes, round_above
from linkstudio.gui.timeline.steps import Trouble
from linkstudio.gui.widgets import short
from linkstudio.render import painting
from linkstudio.render.theme import Theme

_TICK_GAP = 60  # pixels at least, between the numbers on the time axis
_TEXT = 11  # pixels
_SHOCK = 1e-3  # of the peak velocity: a greater jump in it is a shock


class LanePainter:
    def __init__(self, plotted: ProgramLanes, theme: Theme, current: int) -> None:
        self._plotted = plotted
        self._theme = theme
        self._current = current  # the end that is chosen

    def paint(self, painter: QPainter, trouble: Trouble | None) -> None:
        """All but the cursor."""
        painter.setFont(painting.font(_TEXT))
        self._paint_time_axis(painter)
        for lane, curve in zip(self._plotted.lanes, self._plotted.curves, strict=True):
            self._paint_lane(painter, lane, curve)
        self._paint_stops(painter)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self._plotted.shows_rates:
            self._paint_shocks(painter)
        if trouble:
            self._paint_trouble(painter, trouble)
        for end in range(len(self._plotted.program.times) if self._plotted.program.steps else 0):
            style = "dot" if end == self._current else "ring"
            painting.mark(painter, self._theme, self._plotted.handle(end), style, "blue", 5 if style == "dot" else 3.5)

    def _paint_time_axis(self, painter: QPainter) -> None:
        lane = self._plotted.lanes[-1]
        gap = round_above(_TICK_GAP * lane.time_per_pixel)
        for tick in np.arange(0, lane.duration - 12 * lane.time_per_pixel, gap).tolist():
            words = self._plotted.scales.time_unit.after(short(tick))
            painting.text(painter, self._theme, complex(lane.x(tick), lane.box.bottom() + 2), words, "muted", 1j)

    def _paint_lane(self, painter: QPainter, lane: Lane, curve: Curve) -> None:
        theme, box = self._theme, lane.box
        painter.save()
        painter.setClipRect(box.adjusted(-1, -1, 1, 1))
        if 0 < self._current < len(self._plotted.program.times):
            left, right = (lane.x(time) for time in self._plotted.program.times[self._current - 1 : self._current + 1])
            painter.fillRect(QRectF(left, box.top(), right - left, box.height()), theme.colour("accent", 0.09))
        painter.setPen(theme.pen("axis"))
        painter.setBrush(painting.NO_BRUSH)
        painter.drawRect(box)
        for x in map(lane.x, self._plotted.program.times):
            painting.line(painter, complex(x, box.top()), complex(x, box.bottom()))
        if lane is not self._plotted.lanes[0]:
            painting.line(painter, complex(box.left(), lane.y(0)), complex(box.right(), lane.y(0)))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        pixels = lane.pixels(self._plotted.times, curve.values)
        repeated = self._plotted.times > self._plotted.program.times[-1]
        for part, alpha in ((~repeated, 1.0), (repeated, 0.45)):
            if part.any():
                painter.setPen(theme.pen(curve.colour, 1.8, alpha))
                painting.curve(painter, pixels[part])
        painter.restore()

        caption = complex(box.left(), box.top() - CAPTION / 2)
        painting.text(painter, theme, caption, curve.unit.heading(curve.title), "muted", 1)
        low, high = float(curve.values.min()), float(curve.values.max())
        for value in (low, high) if lane.y(low) - lane.y(high) > _TEXT else (high,):
            if lane.span[0] <= value <= lane.span[1]:
                painting.text(painter, theme, complex(LEFT - 6, lane.y(value)), _few_digits(value, lane), "muted", -1)

    def _paint_stops(self, painter: QPainter) -> None:
        lane = self._plotted.lanes[0]
        painter.setPen(self._theme.pen("red", 1, 0.7, dashed=True))
        for stop in self._plotted.scales.stops or ():
            y = lane.y(self._plotted.scales.reading.at(stop))
            painting.line(painter, complex(lane.box.left(), y), complex(lane.box.right(), y))

    def _paint_shocks(self, painter: QPainter) -> None:
        """Where the velocity jumps the acceleration is infinite, which an arrow shows."""
        if not self._plotted.program.steps:
            return
        lane = self._plotted.lanes[2]
        ends = np.array(self._plotted.program.times[:-1])
        near = INSIDE * min(step.seconds for step in self._plotted.program.steps)
        jumps = self._plotted.curves_at(ends + near)[1].values - self._plotted.curves_at(ends - near)[1].values
        least = _SHOCK * abs(self._plotted.curves[1].values).max()
        painter.setPen(self._theme.pen("orange", 1.6))
        for time, jump in zip(ends.tolist(), jumps.tolist(), strict=True):
            if abs(jump) > least:
                edge = lane.box.top() if jump > 0 else lane.box.bottom()
                painting.arrow(painter, complex(lane.x(time), lane.y(0)), complex(lane.x(time), edge), 6)

    def _paint_trouble(self, painter: QPainter, trouble: Trouble) -> None:
        first = self._plotted.lanes[0]
        x = min(first.x(trouble.time), first.box.right())
        caption = f"{trouble.caption} at {self._plotted.scales.time_unit.after(f'{trouble.time:.4g}')}"
        for box in (lane.box for lane in self._plotted.lanes):
            painter.fillRect(QRectF(x, box.top(), box.right() - x, box.height()), self._theme.colour("red", 0.1))
            painter.setPen(self._theme.pen("red", 1.5))
            painting.line(painter, complex(x, box.top()), complex(x, box.bottom()))
        # Above the lane, where no handle can be: between its title and its value.
        metrics = painter.fontMetrics()
        travel = self._plotted.curves[0]
        left = first.box.left() + metrics.horizontalAdvance(travel.unit.heading(travel.title) + "  ")
        right = first.box.right() - metrics.horizontalAdvance(self._plotted.scales.unit.after(" 00000"))
        caption = metrics.elidedText(caption, Qt.TextElideMode.ElideMiddle, int(right - left))
        painting.text(painter, self._theme, complex((left + right) / 2, first.box.top() - CAPTION / 2), caption, "red")

    def paint_cursor(self, painter: QPainter, time: float) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(painting.font(_TEXT))
        on_axis = (
            time if time <= self._plotted.duration * (1 + INSIDE) else time % self._plotted.duration
        )  # in a later run
        for lane, curve in zip(self._plotted.lanes, self._plotted.curves_at(np.array([time])), strict=True):
            box, x, value = lane.box, lane.x(on_axis), float(curve.values[0])
            painter.setPen(self._theme.pen("text", 1.2))
            painting.line(painter, complex(x, box.top()), complex(x, box.bottom()))
            corner = complex(box.right(), box.top() - CAPTION / 2)
            painting.text(painter, self._theme, corner, curve.unit.after(_few_digits(value, lane)), "text", -1)


def _few_digits(value: float, lane: Lane) -> str:
    """As many as the lane resolves, and one more."""
    decimals = 1 - math.floor(math.log10(lane.value_per_pixel * 10))
    return short(round(value, max(decimals, 0)))
