"""The links as flat parts, laid out on a sheet."""

from functools import partial

from linkstudio.exports.request import Request
from linkstudio.exports.view import PICTURES, SOLIDS, View
from linkstudio.fabrication.layout import laid_out
from linkstudio.render.figures.figure import Figure


def _pages(request: Request) -> list[Figure]:
    from linkstudio.exports import cutting
    from linkstudio.render.figures.drawings import parts_template

    machines = cutting.machines_of(request.study, "Cutting parts")
    return [parts_template(laid_out(machines, request.settings.part_sizes), machines.design.units)]


def _dxf(request: Request) -> bytes:
    from linkstudio.exports import cutting

    return cutting.parts_dxf(cutting.machines_of(request.study), request.settings.part_sizes)


def _svg(request: Request) -> bytes:
    from linkstudio.exports import cutting

    return cutting.parts_svg(cutting.machines_of(request.study), request.settings.part_sizes)


def _solids(suffix: str, request: Request) -> bytes:
    from linkstudio.exports.solids import parts_file

    return parts_file(suffix, request)


VIEW = View(
    "parts",
    "Parts to cut",
    _pages,
    (".dxf", *SOLIDS, *PICTURES),
    cad_files={".dxf": _dxf, ".svg": _svg, **{suffix: partial(_solids, suffix) for suffix in SOLIDS}},
)
