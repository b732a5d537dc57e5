"""A figure, which paints itself onto any page. Qt is imported only when one is painted."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from linkstudio.render.charts.chart import Chart
from linkstudio.render.three_d.eye import Eye
from linkstudio.render.three_d.solid import Solid

if TYPE_CHECKING:
    from PySide6.QtGui import QPainter

DOTS_PER_INCH = 96


class Figure(NamedTuple):
    """`paint` fills a page of the width and height it is given, in pixels of 1/96 inch. A figure that is `to_scale`
    keeps its size."""

    width: float
    height: float
    paint: Callable[[QPainter, float, float], None]
    to_scale: bool = False


def chart_figure(charts: Sequence[Chart], columns: int = 1) -> Figure:
    def paint(painter: QPainter, width: float, height: float) -> None:
        from linkstudio.render.charts.grid import paint_charts

        paint_charts(painter, charts, columns, width, height)

    rows = math.ceil(len(charts) / columns)
    return Figure(width=max(680, 290 * columns), height=max(430, 250 * rows + 30), paint=paint)


def solid_figure(solid: Solid, eye: Eye) -> Figure:
    def paint(painter: QPainter, width: float, height: float) -> None:
        from linkstudio.render.theme import LIGHT
        from linkstudio.render.three_d.projection import paint_solid

        paint_solid(painter, solid, eye, LIGHT, width, height)

    return Figure(width=680, height=600, paint=paint)
