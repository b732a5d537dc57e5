"""A figure, which paints itself onto any page, and the order from which one is made."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from linkstudio.analysis.moment import Moment
from linkstudio.exports.request import Settings
from linkstudio.progress import Progress, quiet
from linkstudio.render.charts.chart import Chart
from linkstudio.render.charts.grid import paint_charts
from linkstudio.render.options import Options
from linkstudio.render.theme import LIGHT
from linkstudio.render.three_d.eye import Eye
from linkstudio.render.three_d.solid import Solid, paint_solid

DOTS_PER_INCH = 96


class FigureRequest(NamedTuple):
    """`options` are those of the window, in the light theme."""

    moment: Moment
    options: Options
    settings: Settings
    title: str
    progress: Progress = quiet


class Figure(NamedTuple):
    """`paint` fills a page of the width and height it is given, in pixels of 1/96 inch. A figure that is `to_scale`
    keeps its size."""

    width: float
    height: float
    paint: Callable[[QPainter, float, float], None]
    to_scale: bool = False


def clipped(figure: Figure) -> Figure:
    """For a page that it shares: curves such as centrodes run on far beyond a figure's edge."""

    def paint(painter: QPainter, width: float, height: float) -> None:
        painter.save()
        painter.setClipRect(QRectF(0, 0, width, height), Qt.ClipOperation.IntersectClip)
        figure.paint(painter, width, height)
        painter.restore()

    return figure._replace(paint=paint)


def chart_figure(charts: Sequence[Chart], columns: int = 1) -> Figure:
    def paint(painter: QPainter, width: float, height: float) -> None:
        paint_charts(painter, charts, columns, width, height)

    rows = -(-len(charts) // columns)
    return Figure(max(680, 290 * columns), max(430, 250 * rows + 30), paint)


def solid_figure(solid: Solid, eye: Eye) -> Figure:
    return Figure(680, 600, lambda painter, width, height: paint_solid(painter, solid, eye, LIGHT, width, height))
