"""The links as flat parts, laid out on a sheet."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from linkstudio.exports.request import Request
from linkstudio.exports.view import PICTURES, SOLIDS, View
from linkstudio.fabrication.layout import laid_out
from linkstudio.render.figures.figure import Figure

if TYPE_CHECKING:
    from linkstudio.fabrication.assembly import Assembly


def _assembly(request: Request) -> Assembly | None:
    """That whose plates and spacers are to be cut too."""
    if not request.settings.hardware:
        return None
    from linkstudio.exports.solids import stacked_assembly

    assembly = stacked_assembly(request, request.progress)
    for note in assembly.notes:
        request.tell(note)
    return assembly


def _pages(request: Request) -> list[Figure]:
    from linkstudio.exports import cutting
    from linkstudio.render.figures.drawings import parts_template

    machines = cutting.machines_of(request.study, "Cutting parts")
    sheet = laid_out(machines, request.settings.part_sizes, _assembly(request))
    return [parts_template(sheet, machines.design.units)]


def _dxf(request: Request) -> bytes:
    from linkstudio.exports import cutting

    return cutting.parts_dxf(cutting.machines_of(request.study), request.settings.part_sizes, _assembly(request))


def _svg(request: Request) -> bytes:
    from linkstudio.exports import cutting

    return cutting.parts_svg(cutting.machines_of(request.study), request.settings.part_sizes, _assembly(request))


def _bed(request: Request) -> Figure:
    from linkstudio.exports import cutting, solids
    from linkstudio.render.figures.stages import bed_figure

    beds = solids.pieces_to_print(request, request.progress)
    return bed_figure(cutting.machines_of(request.study).design, beds.pieces, beds.bed_count)


def _solids(suffix: str, request: Request) -> bytes:
    from linkstudio.exports.solids import parts_file

    return parts_file(suffix, request)


VIEW = View(
    "parts",
    "Parts to cut or print",
    _pages,
    (".dxf", *SOLIDS, *PICTURES),
    cad_files={".dxf": _dxf, ".svg": _svg, **{suffix: partial(_solids, suffix) for suffix in SOLIDS}},
    solid_preview=_bed,
)
