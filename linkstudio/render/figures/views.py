"""Every view as a figure."""

from collections.abc import Callable
from dataclasses import replace

from linkstudio.analysis.circuits import dimensions
from linkstudio.analysis.circuits.assembling import Census
from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.moment import Moment
from linkstudio.errors import LinkStudioError
from linkstudio.exports import needs
from linkstudio.model.spherical import planar
from linkstudio.progress import share
from linkstudio.render import atlas
from linkstudio.render.charts import io, motion
from linkstudio.render.charts.chart import Series
from linkstudio.render.charts.circuits import CircuitCurve, trace_chart
from linkstudio.render.charts.classes import Slice
from linkstudio.render.charts.quality import QualityCurves
from linkstudio.render.charts.tasks import verdict_charts
from linkstudio.render.figures import drawings
from linkstudio.render.figures.figure import Figure, FigureRequest, chart_figure, solid_figure
from linkstudio.render.theme import LIGHT
from linkstudio.render.three_d.image import image_space
from linkstudio.render.three_d.spaces import space
from linkstudio.synthesis.tasks import synthesise


def _io(order: FigureRequest) -> Figure:
    needs.chain(order.moment.study)
    leg = order.moment.study.movement.circuit.leg(order.moment.travel)
    return chart_figure(io.IOCurves(order.moment.study, order.options.algebraic).charts(leg), 3)


def _motion(order: FigureRequest) -> Figure:
    if not order.moment.study.movement.circuit.moves:
        raise LinkStudioError("Nothing in this design moves, so there is no motion to plot.")
    return chart_figure(motion.MotionCurves(order.moment.study, order.options.motion).charts)


def _quality(order: FigureRequest) -> Figure:
    return chart_figure(QualityCurves(needs.quality(order.moment.study), order.moment.study.design.units).charts, 2)


def _classed(moment: Moment) -> Chain:
    chain = moment.study.any_chain
    if not chain or chain.flaw or chain.kind == "PRRP":
        raise LinkStudioError(moment.study.flaw or "Only a four-bar with at most one slide has a design space.")
    return chain


def _space(order: FigureRequest) -> Figure:
    return solid_figure(space(_classed(order.moment), order.options.space_surfaces), order.options.space_eye)


def _slice(order: FigureRequest) -> Figure:
    cut = Slice(_classed(order.moment), order.options.slice_axes, order.moment.study.design.units)
    point = Series([cut.point.real], [cut.point.imag], "text", "this design", "dot")
    return chart_figure([replace(cut.chart, series=[point])])._replace(height=640)


def _atlas(order: FigureRequest) -> Figure:
    if not (found := atlas.Atlas.of(order.moment.study)):
        raise LinkStudioError("Only a mechanism with a moving coupler has an atlas.")
    return Figure(640, 800, lambda painter, width, height: found.paint(painter, LIGHT, width, height))


def _error(order: FigureRequest) -> Figure:
    return chart_figure(verdict_charts(needs.errors(order.moment.study)))


def _image(order: FigureRequest) -> Figure:
    study, task = order.moment.study, order.moment.study.design.task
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
    return solid_figure(image_space(own), order.options.image_eye)


def _circuits(order: FigureRequest) -> Figure:
    return chart_figure(
        [
            CircuitCurve(
                Census(order.moment.study.subject, progress=order.progress), order.options.circuit_variable
            ).chart
        ]
    )


def _trace(order: FigureRequest) -> Figure:
    from linkstudio.analysis.circuits.tracing import Tracer

    design = planar(order.moment.study.subject, "A singularity trace")
    key = order.settings.vary or next(iter(dimensions.offered(design)), "")
    tracer = Tracer(
        design, key, *(order.settings.range or dimensions.usual_range(design, dimensions.find(design, key)))
    )
    return chart_figure([trace_chart(tracer.run(share(order.progress, 0, 1)), tracer.system.turning, design.units)])


FIGURES: dict[str, Callable[[FigureRequest], Figure]] = {
    "drawing": drawings.drawing,
    "parts": drawings.parts,
    "assemblies": drawings.assemblies,
    "motion": _motion,
    "io": _io,
    "quality": _quality,
    "error": _error,
    "circuits": _circuits,
    "trace": _trace,
    "space": _space,
    "slice": _slice,
    "atlas": _atlas,
    "image": _image,
}
