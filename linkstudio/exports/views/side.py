"""The stack from the side: its layers, plates and spacers, and the pins with their lengths."""

from linkstudio.exports.request import Request
from linkstudio.exports.view import View
from linkstudio.model.spherical import planar
from linkstudio.render.figures.figure import Figure


def _pages(request: Request) -> list[Figure]:
    from linkstudio.exports.solids import stacked_assembly
    from linkstudio.render.figures.assembly import side_figure
    from linkstudio.render.figures.writers import captioned
    from linkstudio.render.three_d.side import SideDiagram

    assembly = stacked_assembly(request, request.progress)
    figure = side_figure(SideDiagram(assembly), request.options.explosion)
    warnings = [note for note in assembly.notes if note.is_warning]
    for note in warnings:
        request.tell(note)
    return [captioned(figure, warnings[0].text) if warnings else figure]


VIEW = View("side", "Stack from the side", _pages, needs=lambda study: planar(study.subject, "A stack"))
