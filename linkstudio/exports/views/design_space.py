"""A four-bar's place among the mobility classes: as a solid, and in a slice."""

from dataclasses import replace

from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.study import Study
from linkstudio.errors import LinkStudioError
from linkstudio.exports.request import Request
from linkstudio.exports.view import View
from linkstudio.render.charts.chart import Series
from linkstudio.render.charts.units import length_unit
from linkstudio.render.figures.figure import Figure, chart_figure, solid_figure

_SLICE_HEIGHT = 640  # pixels, which make the slice nearly square


def _chain(study: Study) -> Chain:
    chain = study.any_chain
    if not chain or chain.flaw or chain.kind == "PRRP":
        raise LinkStudioError(study.flaw or "Only a four-bar with at most one slide has a design space.")
    return chain


def _space(request: Request) -> list[Figure]:
    from linkstudio.render.three_d.spaces import space

    solid = space(_chain(request.study), request.options.space_surfaces)
    return [solid_figure(solid, request.options.space_eye)]


def _slice(request: Request) -> list[Figure]:
    from linkstudio.render.charts.classes import Slice

    cut = Slice(_chain(request.study), request.options.slice_axes, length_unit(request.study))
    point = Series([cut.point.real], [cut.point.imag], "text", "this design", "dot")
    figure = chart_figure([replace(cut.chart, series=[point])])
    return [figure._replace(height=_SLICE_HEIGHT)]


SPACE = View("space", "Design space", _space, needs=_chain)
SLICE = View("slice", "Slice of the design space", _slice, needs=_chain)
