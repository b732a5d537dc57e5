"""The numbers that are written into a plot: each curve's extremes, and the values under the mouse."""

import itertools
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFontMetricsF, QPainter

from linkstudio.model.geometry import Complexes, Floats
from linkstudio.model.units import Unit, figure
from linkstudio.render import painting
from linkstudio.render.charts.chart import Axis, Chart, Series, Span
from linkstudio.render.charts.style import TEXT
from linkstudio.render.theme import Theme

_FLAT = 1e-6  # of the axis's span: a curve that varies by less is a constant, and a smaller value is zero
_NOISE = 1e-4  # of a curve's range: an extreme that is nearer to zero is written as zero
_MOST_CURVES = 4  # in one plot have their extremes marked
# In pixels
_REACH = 24  # of the mouse, for a curve
_DOT = 2.5
_GAP = 3


class Spot(NamedTuple):
    """A place in a chart, and the series that it is on, if any."""

    x: float
    y: float
    series: Series | None = None


class Extreme(NamedTuple):
    x: float
    y: float
    colour: str
    is_greatest: bool


def extremes(chart: Chart) -> list[Extreme]:
    """The greatest and least value of each full line. A pole has none, and nor has an angle where it wraps round."""
    if chart.picture or chart.is_of_areas:
        return []
    lines = [series for series in chart.series if series.style == "line"]
    _, span = chart.spans
    found = [each for series in lines[:_MOST_CURVES] for each in _extremes_of(series, span)]
    return list({(each.x, each.y): each for each in found}.values())  # once, where one line lies over another


def _extremes_of(series: Series, span: Span) -> Iterator[Extreme]:
    y = np.asarray(series.y, float)
    (known,) = np.isfinite(y).nonzero()
    if not len(known):
        return
    low, high = span
    values = y[known]
    greatest, least = int(known[values.argmax()]), int(known[values.argmin()])
    places = [greatest] if y[greatest] - y[least] < _FLAT * (high - low) else [greatest, least]
    if 0 < least < len(y) - 1 and 0 < y[least] < (y[least - 1] + y[least + 1]) / 4:
        places = [greatest]  # a magnitude that touches zero between two samples
    for place in places:
        if low <= y[place] <= high and (series.is_bounded or not _is_cut_off(y, place, (high - low) / 2)):
            value = 0.0 if abs(y[place]) < _NOISE * min(high - low, y[greatest] - y[least]) else y[place]
            yield Extreme(float(series.x[place]), _rounded(value, span), series.colour, place == greatest)


def _is_cut_off(y: Floats, place: int, leap: float) -> bool:
    """Whether the line breaks off at this place, and does not go on nearby."""
    for step in (-1, 1):
        beyond = place + 2 * step
        if 0 <= beyond < len(y) and np.isnan(y[place + step]) and not abs(y[beyond] - y[place]) < leap:
            return True
    return False


def _rounded(value: float, span: Span) -> float:
    low, high = span
    return 0.0 if abs(value) < _FLAT * (high - low) else float(value)


class Label(NamedTuple):
    """An extreme in pixels, and the `box` for its value if there is room for one."""

    spot: complex
    colour: str
    words: str
    box: QRectF | None


def labels(
    found: list[Extreme],
    chart: Chart,
    pixel_of: Callable[[float, float], complex],
    area: QRectF,
    lines: list[Complexes],
) -> list[Label]:
    """Each value goes outside its curve, or else inside or beside it: clear of every line and of the other values.
    `lines` are the chart's series in pixels."""
    if not found:
        return []
    strokes = [_Strokes(line) for series, line in zip(chart.series, lines, strict=True) if _is_avoided(series)]
    metrics = QFontMetricsF(painting.font(TEXT - 1))
    in_sight = area.adjusted(-1, -1, 1, 1)
    taken: list[QRectF] = []
    placed = []
    for each in found:
        spot = pixel_of(each.x, each.y)
        if not in_sight.contains(painting.at(spot)):
            continue
        words = figure(each.y, 4)
        boxes = _boxes_round(spot, each.is_greatest, metrics.horizontalAdvance(words) + 2, metrics.ascent(), area)
        free = (box for box in boxes if area.contains(box) and not any(map(box.intersects, taken)))
        box = next((box for box in free if not any(line.cross(box) for line in strokes)), None)
        if box:
            taken.append(box.adjusted(-_GAP, -_GAP, _GAP, _GAP))
        placed.append(Label(spot, each.colour, words, box))
    return placed


def _is_avoided(series: Series) -> bool:
    """A curve, or a limit."""
    return series.style == "line" or (series.style == "dashed" and len(series.x) == 2)


class _Strokes:
    """The short straight pieces of a line, each by the rectangle round it. A NaN breaks the line."""

    def __init__(self, pixels: Complexes) -> None:
        x, y = pixels.real, pixels.imag
        self._left, self._right = np.minimum(x[:-1], x[1:]), np.maximum(x[:-1], x[1:])
        self._top, self._bottom = np.minimum(y[:-1], y[1:]), np.maximum(y[:-1], y[1:])

    def cross(self, box: QRectF) -> bool:
        level = (self._top < box.bottom()) & (self._bottom > box.top())
        if not np.count_nonzero(level):
            return False
        return bool(np.count_nonzero(level & (self._left < box.right()) & (self._right > box.left())))


def _boxes_round(spot: complex, is_greatest: bool, width: float, height: float, area: QRectF) -> Iterator[QRectF]:
    """The best place first."""
    centred = min(max(spot.real - width / 2, 1), area.width() - width)
    above, below = spot.imag - _GAP - height - 1, spot.imag + _GAP + 1
    outside, inside = (above, below) if is_greatest else (below, above)
    yield QRectF(centred, outside, width, height)
    yield QRectF(centred, inside, width, height)
    level = min(max(outside, 0), area.height() - height)
    for top, gap in itertools.product((level, inside), (2 * _GAP, 4 * _GAP, 6 * _GAP)):
        yield QRectF(spot.real + gap, top, width, height)
        yield QRectF(spot.real - gap - width, top, width, height)


def paint_extremes(painter: QPainter, theme: Theme, placed: list[Label]) -> None:
    for spot, colour, words, box in placed:
        painter.setPen(painting.NO_PEN)
        painter.setBrush(theme.colour(colour))
        painting.circle(painter, spot, _DOT + 0.5)
        if box:
            painter.fillRect(box, theme.colour("paper", 0.75))
            painter.setPen(theme.pen(colour))
            painter.setFont(painting.font(TEXT - 1))
            painter.drawText(QPointF(box.left() + 1, box.bottom() - 1), words)


def nearest_spot(chart: Chart, pixels_of: Callable[[Series], Complexes], mouse: complex) -> Spot | None:
    """The nearest of the computed values, if one is within reach. Of two in one place, the one painted last."""
    best, least = None, float(_REACH)
    for series in chart.series:
        with np.errstate(invalid="ignore"):
            distances = np.nan_to_num(abs(pixels_of(series) - mouse), nan=np.inf)
        if len(distances) and distances.min() <= least + 1:
            place = int(distances.argmin())
            best, least = Spot(float(series.x[place]), float(series.y[place]), series), float(distances[place])
    return best


def readout(chart: Chart, spot: Spot, width: float) -> list[str]:
    """Two lines, such as ``57.325°`` and ``at 40°``. The curve's name comes first, if a plot so wide has room."""
    x_span, y_span = chart.spans
    digits = 5 if spot.series else 3  # a pixel is no more exact
    value = _unit(chart.y).after(figure(_rounded(spot.y, y_span), digits))
    place = _unit(chart.x).after(figure(_rounded(spot.x, x_span), digits))
    if spot.series and spot.series.label:
        named = f"{spot.series.label}: {value}"
        if QFontMetricsF(painting.font(TEXT)).horizontalAdvance(named) + 4 * _GAP < width:
            value = named
    return [value, f"at {place}"]


def _unit(axis: Axis) -> Unit:
    """An axis's label ends with its unit, in brackets."""
    found = re.search(r" \(([^()]*)\)$", axis.label)
    return Unit(found[1] if found else "")


def paint_readout(painter: QPainter, theme: Theme, lines: list[str], spot: complex, area: QRectF) -> None:
    """A cross through the spot, and the lines in a box on the side that has more room."""
    painter.setPen(theme.pen("muted", 1, 0.5))
    painting.line(painter, complex(spot.real, 0), complex(spot.real, area.height()))
    painting.line(painter, complex(0, spot.imag), complex(area.width(), spot.imag))
    painting.mark(painter, theme, spot, "ring", "text", 3)
    painter.setFont(painting.font(TEXT))
    metrics = QFontMetricsF(painter.font())
    width = max(map(metrics.horizontalAdvance, lines)) + 4 * _GAP
    height = len(lines) * metrics.height() + 2 * _GAP
    left = spot.real + 3 * _GAP if spot.real < area.width() / 2 else spot.real - 3 * _GAP - width
    top = spot.imag - 3 * _GAP - height if spot.imag > height + 3 * _GAP else spot.imag + 6 * _GAP
    box = QRectF(max(0, min(left, area.width() - width)), max(0, min(top, area.height() - height)), width, height)
    painter.setPen(theme.pen("line"))
    painter.setBrush(theme.colour("paper"))
    painter.drawRoundedRect(box, _GAP, _GAP)
    for number, words in enumerate(lines):
        middle = complex(box.left() + 2 * _GAP, box.top() + _GAP + (number + 0.5) * metrics.height())
        painting.text(painter, theme, middle, words, "muted" if number else "text", side=1)
