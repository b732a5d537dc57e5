"""The stacked mechanism, with its plates, pins and spacers: as solids, or as a picture in space."""

from collections.abc import Callable
from functools import partial

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import Study
from linkstudio.exports.request import Request
from linkstudio.exports.view import ANIMATIONS, PICTURES, SOLIDS, View
from linkstudio.model.spherical import planar
from linkstudio.render.figures.figure import Figure


def _poser(request: Request) -> Callable[[Moment], Figure]:
    from linkstudio.exports.cutting import machines_of
    from linkstudio.exports.solids import stacked_assembly
    from linkstudio.render.figures.assembly import assembly_figure
    from linkstudio.render.figures.writers import captioned
    from linkstudio.render.three_d.assembly import AssemblyModel

    assembly = stacked_assembly(request, request.progress)
    model = AssemblyModel(assembly, machines_of(request.study).lap)
    explosion = 1.0 if request.settings.exploded else request.options.explosion
    warnings = [note for note in assembly.notes if note.is_warning]
    for note in warnings:
        request.tell(note)

    def figure_at(moment: Moment) -> Figure:
        figure = assembly_figure(model, moment.pose, request.options.assembly_eye, explosion)
        return captioned(figure, warnings[0].text, line=1) if warnings else figure

    return figure_at


def _pages(request: Request) -> list[Figure]:
    return [_poser(request)(request.moment)]


def _solids(suffix: str, request: Request) -> bytes:
    from linkstudio.exports.solids import assembly_file

    return assembly_file(suffix, request)


def _needs(study: Study) -> None:
    planar(study.subject, "An assembly")


VIEW = View(
    "assembly",
    "Assembly in 3D",
    _pages,
    (*SOLIDS, *PICTURES, *ANIMATIONS),
    cad_files={suffix: partial(_solids, suffix) for suffix in SOLIDS},
    needs=_needs,
    poser=_poser,
)
