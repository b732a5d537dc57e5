"""Every view as a figure that paints itself onto any page."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from linkstudio.errors import LinkStudioError
from linkstudio.gui.canvas import layers
from linkstudio.gui.canvas.camera import Camera
from linkstudio.gui.canvas.scene import Scene
from linkstudio.gui.charts import io, motion
from linkstudio.gui.charts.chart import Chart
from linkstudio.gui.charts.view import ChartView
from linkstudio.gui.document import Moment
from linkstudio.gui.options import Options


class Figure(NamedTuple):
    """`paint` fills a page of the width and height it is given, in pixels of 1/96 inch."""

    width: float
    height: float
    paint: Callable[[QPainter, float, float], None]


@cache
def _page_view() -> ChartView:
    return ChartView(cached=False)


def chart_figure(charts: Sequence[Chart], options: Options, columns: int = 1) -> Figure:
    def paint(painter: QPainter, width: float, height: float) -> None:
        _page_view().columns = columns
        _page_view().show_charts(charts, options.theme)
        _page_view().paint_page(painter, QRectF(0, 0, width, height))

    rows = -(-len(charts) // columns)
    return Figure(max(680, 290 * columns), max(430, 250 * rows + 30), paint)


def drawing(moment: Moment, options: Options) -> Figure:
    def paint(painter: QPainter, width: float, height: float) -> None:
        camera = Camera.fitting(layers.extent(moment.study), width, height)
        layers.paint_drawing(painter, Scene(moment, camera), options)

    return Figure(800, 600, paint)


def _io(moment: Moment, options: Options) -> Figure:
    if not moment.study.chain:
        raise LinkStudioError(moment.study.flaw or "Only a four-bar has IO curves: one loop of four joints.")
    leg = moment.study.mechanism.circuit.leg(moment.travel)
    return chart_figure(io.IOCurves(moment.study, options["algebraic"]).charts(leg), options, 3)


def _motion(moment: Moment, options: Options) -> Figure:
    if not moment.study.mechanism.circuit.moves:
        raise LinkStudioError("Nothing in this design moves, so there is no motion to plot.")
    return chart_figure(motion.MotionCurves(moment.study, options.get("motion", motion.Choice())).charts, options)


VIEWS: dict[str, tuple[str, Callable[[Moment, Options], Figure]]] = {
    "drawing": ("Drawing", drawing),
    "io": ("Six IO curves", _io),
    "motion": ("Motion plot", _motion),
}


def figure(view: str, moment: Moment, options: Options) -> Figure:
    """A view for a white page, whatever the theme."""
    if view not in VIEWS:
        raise LinkStudioError(f"There is no view named {view!r}. The views are {', '.join(VIEWS)}.")
    return VIEWS[view][1](moment, options.copy(dark=False))
