"""Every assembly, the motion curve of every circuit, and the singularity trace."""

from linkstudio.exports.request import Request
from linkstudio.exports.view import View
from linkstudio.model.spherical import planar
from linkstudio.progress import share
from linkstudio.render.figures.figure import Figure, chart_figure


def _assemblies(request: Request) -> list[Figure]:
    from linkstudio.analysis.circuits.assembling import assemblies
    from linkstudio.render.figures.drawings import assembly_grid

    found = assemblies(request.study.subject, progress=request.progress)
    return [assembly_grid(found.assemblies)]


def _motion_curve(request: Request) -> list[Figure]:
    from linkstudio.analysis.circuits.assembling import Census
    from linkstudio.render.charts.circuits import CircuitCurve

    census = Census(request.study.subject, progress=request.progress)
    return [chart_figure([CircuitCurve(census, request.options.circuit_variable).chart])]


def _trace(request: Request) -> list[Figure]:
    from linkstudio.analysis.circuits import dimensions
    from linkstudio.analysis.circuits.tracing import Tracer
    from linkstudio.render.charts.circuits import trace_chart

    design = planar(request.study.subject, "A singularity trace")
    key = request.settings.vary or next(iter(dimensions.offered(design)), "")
    low, high = request.settings.range or dimensions.usual_range(design, dimensions.find(design, key))
    tracer = Tracer(design, key, low, high)
    trace = tracer.run(share(request.progress, 0, 1))
    return [chart_figure([trace_chart(trace, tracer.system.turning, design.units)])]


ASSEMBLIES = View("assemblies", "Assemblies", _assemblies)
MOTION_CURVE = View("circuits", "Motion curve of every circuit", _motion_curve)
TRACE = View("trace", "Singularity trace", _trace)
