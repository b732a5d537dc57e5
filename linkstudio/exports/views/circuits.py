"""Every assembly, the motion curve of every circuit, the singularity trace and its motion curves."""

from __future__ import annotations

from typing import TYPE_CHECKING

from linkstudio.analysis.study import Study
from linkstudio.exports.request import Request
from linkstudio.exports.view import View
from linkstudio.model.spherical import planar
from linkstudio.progress import share
from linkstudio.render.figures.figure import Figure, chart_figure

if TYPE_CHECKING:
    from linkstudio.analysis.circuits.tracing import Tracer


def _check_circuits(study: Study) -> None:
    from linkstudio.analysis.circuits.driving import Driving

    Driving(planar(study.subject, "A survey of circuits"))


def _assemblies(request: Request) -> list[Figure]:
    from linkstudio.analysis.circuits.assembling import assemblies
    from linkstudio.render.figures.drawings import assembly_grid

    found = assemblies(request.study.subject, progress=request.progress, drive=request.settings.drive)
    return [assembly_grid(found.assemblies)]


def _motion_curve(request: Request) -> list[Figure]:
    from linkstudio.analysis.circuits.assembling import Census
    from linkstudio.render.charts.circuits import CircuitCurve

    census = Census(request.study.subject, progress=request.progress, drive=request.settings.drive)
    return [chart_figure([CircuitCurve(census, request.options.circuit_variable).chart])]


def _tracer(request: Request) -> Tracer:
    from linkstudio.analysis.circuits import dimensions
    from linkstudio.analysis.circuits.driving import Driving
    from linkstudio.analysis.circuits.tracing import Tracer

    design = planar(request.study.subject, "A singularity trace")
    drive = request.settings.drive
    key = request.settings.vary or next(iter(dimensions.offered(design, Driving(design, drive).machine.links)), "")
    low, high = request.settings.range or dimensions.usual_range(design, dimensions.find(design, key))
    return Tracer(design, key, low, high, drive)


def _trace(request: Request) -> list[Figure]:
    from linkstudio.render.charts.circuits import trace_chart

    tracer = _tracer(request)
    tracer.run(share(request.progress, 0, 0.9))
    trace = tracer.count_regions(share(request.progress, 0.9, 1))
    return [chart_figure([trace_chart(trace, tracer.system)])]


def _family(request: Request) -> list[Figure]:
    from linkstudio.render.charts.circuits import family_chart

    tracer = _tracer(request)
    values = request.settings.values
    if values is None:
        tracer.run(share(request.progress, 0, 1))
    curves = tracer.motion_curves(values, request.progress)
    return [chart_figure([family_chart(tracer.result, curves, tracer.system, request.options.circuit_variable)])]


ASSEMBLIES = View("assemblies", "Assemblies", _assemblies, needs=_check_circuits)
MOTION_CURVE = View("circuits", "Motion curve of every circuit", _motion_curve, needs=_check_circuits)
TRACE = View("trace", "Singularity trace", _trace, needs=_check_circuits)
FAMILY = View("family", "Motion curves as a dimension varies", _family, needs=_check_circuits)
