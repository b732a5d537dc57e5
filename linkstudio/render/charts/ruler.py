"""A plot's axis, with its ticks and its title."""

import math
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from linkstudio.render import painting
from linkstudio.render.charts.chart import Axis
from linkstudio.render.charts.style import TEXT
from linkstudio.render.theme import LIGHT, Theme

_TITLE_ROOM = 26  # pixels of an upright ruler's width that its title and its ticks take
_LEAST_WIDTH = 54  # of an upright ruler, so that a plot keeps still while short labels come and go
_HEIGHT = 36  # of a level ruler
_LABEL_GAP = 8  # pixels between labels side by side
_FEWEST_STEPS, _MOST_STEPS = 1.5, 12  # in view; zoomed beyond these, an axis's own step gives way to round numbers


def _next_round(spacing: float) -> float:
    """The next larger of 1, 2 and 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(spacing))
    return next(power * digit for digit in (2, 5, 10, 20) if power * digit > 1.01 * spacing)


class Ruler(pg.AxisItem):  # type: ignore[misc]
    """pyqtgraph chooses and places the ticks; the label is plain text."""

    def __init__(self, side: str, plot: pg.ViewBox) -> None:
        super().__init__(side, maxTickLength=4, linkView=plot)
        self._axis = Axis("")
        self._theme = LIGHT
        self._ticks_for: object = None
        self._levels: list[tuple[float, list[float]]] = []
        self._upright = side == "left"
        self.setStyle(tickFont=painting.font(TEXT - 1), maxTickLevel=0, maxTextLevel=0, hideOverlappingLabels=False)
        self.setTickDensity(1.5)
        if self._upright:
            self.setWidth(_LEAST_WIDTH)
        else:
            self.setHeight(_HEIGHT)

    def show_axis(self, axis: Axis, theme: Theme) -> None:
        changed = (axis.label, axis.step, theme) != (self._axis.label, self._axis.step, self._theme)
        if changed or not self._axis.label:
            self._axis = axis
            self._theme = theme
            self.setPen(theme.pen("line"))
            self.setTextPen(theme.pen("muted"))

    @property
    def looks(self) -> object:
        """Compares equal for as long as it is painted the same."""
        return (*self.range, self._axis.label, self._axis.step, self._theme)

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        """The spacing and the offset of each level of ticks, on a ruler `size` pixels long."""
        step = self._axis.step
        if step and _FEWEST_STEPS < (high - low) / step < _MOST_STEPS:
            label_room = 22 if self._upright else 36
            crowding = label_room * (high - low) / step / size
            return [(step * 2 ** math.ceil(math.log2(max(1, crowding))), 0)]
        levels = super().tickSpacing(low, high, size)
        if self._upright or not levels:
            return levels
        spacing = levels[0][0]
        while spacing < high - low and self._crowded(low, high, spacing, size):
            spacing = _next_round(spacing)
        return [(spacing, 0)]

    def _crowded(self, low: float, high: float, spacing: float, size: float) -> bool:
        """Whether labels side by side would run into each other."""
        values = [i * spacing for i in range(math.ceil(low / spacing), math.floor(high / spacing) + 1)]
        return self._widest(values, spacing) + _LABEL_GAP > size * spacing / (high - low)

    def _widest(self, values: Sequence[float], spacing: float) -> float:
        metrics = QFontMetricsF(painting.font(TEXT - 1))
        return max(map(metrics.horizontalAdvance, self.tickStrings(values, 1, spacing)), default=0.0)

    def needed_width(self) -> int:
        """For an upright ruler's labels to be clear of its title."""
        levels = self._levels_along(self.height()) if self.height() > 0 else []
        widest = max((self._widest(values, spacing) for spacing, values in levels[:1]), default=0.0)
        return max(_LEAST_WIDTH, math.ceil(widest) + _TITLE_ROOM)

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        """With six digits, or as many more as tell one tick from the next."""
        steps = [round(value / spacing) for value in values]
        digits = max(6, len(str(max(map(abs, steps), default=0))) + 2)
        return [f"{step * spacing:.{digits}g}".replace("-", "−") for step in steps]

    def ticks(self) -> list[float]:
        size = self.height() if self._upright else self.width()
        if size <= 0:
            return []
        _, values = self._levels_along(size)[0]
        return list(values)

    def _levels_along(self, size: float) -> list[tuple[float, list[float]]]:
        low, high = self.range
        return self.tickValues(low, high, size)

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        """Remembered, since the grid and the layout ask at every frame."""
        asked = (low, high, size, self._axis.step)
        if asked != self._ticks_for:
            self._ticks_for = asked
            self._levels = super().tickValues(low, high, size)
        return self._levels

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setFont(painting.font(TEXT - 1))
        if specs := self.generateDrawSpecs(painter):
            self.drawPicture(painter, *specs)
        painter.setFont(painting.font(TEXT))
        if self._upright:
            painter.translate(8, self.height() / 2)
            painter.rotate(-90)
        centre = 0j if self._upright else complex(self.width() / 2, self.height() - 9)
        title = self._axis.label
        if self._upright:  # in a low plot, the title gives up its middle and keeps its unit
            room = self.boundingRect().height()
            title = QFontMetricsF(painter.font()).elidedText(title, Qt.TextElideMode.ElideMiddle, room)
        painting.text(painter, self._theme, centre, title)
