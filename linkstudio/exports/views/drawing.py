"""The mechanism in one pose, or in motion."""

from linkstudio.analysis.study import PlanarStudy
from linkstudio.exports.request import Request
from linkstudio.exports.view import ANIMATIONS, PICTURES, View
from linkstudio.render.figures.figure import Figure, solid_figure


def _pages(request: Request) -> list[Figure]:
    from linkstudio.render.figures.drawings import drawing
    from linkstudio.render.three_d.sphere import sphere

    if not isinstance(request.study, PlanarStudy):
        return [solid_figure(sphere(request.moment), request.options.sphere_eye)]
    settings = request.settings
    return [drawing(request.moment, request.options, settings.true_scale, settings.dimensions, settings.ghosts)]


def _dxf(request: Request) -> bytes:
    from linkstudio.exports import cutting

    return cutting.drawing_dxf(cutting.machines_of(request.study), request.settings.part_sizes)


VIEW = View("drawing", "Drawing", _pages, (*PICTURES, *ANIMATIONS, ".dxf"), cad_files={".dxf": _dxf}, report_height=450)
