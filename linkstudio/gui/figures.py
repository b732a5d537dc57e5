"""Every view as a figure that paints itself onto any page."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from linkstudio.circuits import dimensions
from linkstudio.circuits.assembling import Census
from linkstudio.circuits.tracing import Tracer
from linkstudio.errors import LinkStudioError
from linkstudio.fourbar.chains import Chain
from linkstudio.gui import atlas
from linkstudio.gui.canvas import layers
from linkstudio.gui.canvas.camera import Camera
from linkstudio.gui.canvas.scene import Scene
from linkstudio.gui.charts import io, motion
from linkstudio.gui.charts.chart import Chart, Series
from linkstudio.gui.charts.circuits import CircuitCurve, trace_chart
from linkstudio.gui.charts.classes import Slice
from linkstudio.gui.charts.quality import QualityCurves
from linkstudio.gui.charts.tasks import verdict_charts
from linkstudio.gui.charts.view import ChartView
from linkstudio.gui.document import Moment
from linkstudio.gui.options import Options
from linkstudio.gui.solids import sphere
from linkstudio.gui.solids.image import image_space
from linkstudio.gui.solids.spaces import space
from linkstudio.gui.solids.view import Eye, Solid, paint_solid
from linkstudio.model.spherical import planar
from linkstudio.progress import quiet
from linkstudio.synthesis.tasks import synthesise
from linkstudio.synthesis.verdict import verdict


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


def solid_figure(solid: Solid, eye: Eye, options: Options) -> Figure:
    return Figure(
        680, 600, lambda painter, width, height: paint_solid(painter, solid, eye, options.theme, width, height)
    )


def drawing(moment: Moment, options: Options) -> Figure:
    if moment.study.sphere:
        return solid_figure(sphere.sphere(moment), options.get("sphere eye", sphere.EYE), options)

    def paint(painter: QPainter, width: float, height: float) -> None:
        camera = Camera.fitting(layers.extent(moment.study), width, height)
        layers.paint_drawing(painter, Scene(moment, camera), options)

    return Figure(800, 600, paint)


def _io(moment: Moment, options: Options) -> Figure:
    if not moment.study.chain:
        raise LinkStudioError(moment.study.flaw or "Only a four-bar has IO curves: one loop of four joints.")
    leg = moment.study.machine.circuit.leg(moment.travel)
    return chart_figure(io.IOCurves(moment.study, options["algebraic"]).charts(leg), options, 3)


def _motion(moment: Moment, options: Options) -> Figure:
    if not moment.study.machine.circuit.moves:
        raise LinkStudioError("Nothing in this design moves, so there is no motion to plot.")
    return chart_figure(motion.MotionCurves(moment.study, options.get("motion", motion.Choice())).charts, options)


def _quality(moment: Moment, options: Options) -> Figure:
    if not moment.study.quality:
        raise LinkStudioError(moment.study.flaw or "Only a four-bar that moves has a transmission angle.")
    return chart_figure(QualityCurves(moment.study.quality, moment.study.design.units).charts, options, 2)


def _classed(moment: Moment) -> Chain:
    chain = moment.study.any_chain
    if not chain or chain.flaw or chain.kind == "PRRP":
        raise LinkStudioError(moment.study.flaw or "Only a four-bar with at most one slide has a design space.")
    return chain


def _space(moment: Moment, options: Options) -> Figure:
    return solid_figure(space(_classed(moment), options.get("space")), options.get("space eye", Eye()), options)


def _slice(moment: Moment, options: Options) -> Figure:
    cut = Slice(_classed(moment), options.get("slice"), moment.study.design.units)
    point = Series([cut.point.real], [cut.point.imag], "text", "this design", "dot")
    return chart_figure([replace(cut.chart, series=[point])], options)._replace(height=640)


def _atlas(moment: Moment, options: Options) -> Figure:
    if not (found := atlas.Atlas.of(moment.study)):
        raise LinkStudioError("Only a mechanism with a moving coupler has an atlas.")
    return Figure(640, 800, lambda painter, width, height: found.paint(painter, options.theme, width, height))


def _error(moment: Moment, options: Options) -> Figure:
    found = verdict(moment.study)
    if not found or not (charts := verdict_charts(found)):
        raise LinkStudioError(found.summary if found else "The design carries no synthesis task.")
    return chart_figure(charts, options)


def _image(moment: Moment, options: Options) -> Figure:
    study, task = moment.study, moment.study.design.task
    found = (
        synthesise(task).solutions
        if task and task.get("task") == "motion" and {*"OABGC"} <= study.design.points.keys()
        else []
    )
    four_bars = [each for each in found if "image_space" in each.details]
    if not four_bars:
        raise LinkStudioError("Only a four-bar from the motion wizard has an image space.")
    own = min(
        four_bars, key=lambda each: sum(abs(planar(each.design, "This").at[p] - study.design.at[p]) for p in "OG")
    )
    return solid_figure(image_space(own), options.get("image eye", Eye(-2.0, 0.3)), options)


def _circuits(moment: Moment, options: Options) -> Figure:
    return chart_figure([CircuitCurve(Census(moment.study.subject), options.get("variable")).chart], options)


def _trace(moment: Moment, options: Options) -> Figure:
    design = planar(moment.study.subject, "A singularity trace")
    key = options.get("vary") or next(iter(dimensions.offered(design)), "")
    tracer = Tracer(
        design, key, *(options.get("range") or dimensions.usual_range(design, dimensions.find(design, key)))
    )
    return chart_figure([trace_chart(tracer.run(quiet), tracer.system.turning, design.units)], options)


VIEWS: dict[str, tuple[str, Callable[[Moment, Options], Figure]]] = {
    "drawing": ("Drawing", drawing),
    "io": ("Six IO curves", _io),
    "motion": ("Motion plot", _motion),
    "quality": ("Quality of motion", _quality),
    "circuits": ("Motion curve of every circuit", _circuits),
    "trace": ("Singularity trace", _trace),
    "space": ("Design space", _space),
    "slice": ("Slice of the design space", _slice),
    "image": ("Image space of the motion task", _image),
    "error": ("Synthesis error", _error),
    "atlas": ("Coupler atlas", _atlas),
}


def figure(view: str, moment: Moment, options: Options) -> Figure:
    """A view for a white page, whatever the theme."""
    if view not in VIEWS:
        raise LinkStudioError(f"There is no view named {view!r}. The views are {', '.join(VIEWS)}.")
    return VIEWS[view][1](moment, options.copy(dark=False))
