"""What the build sheet says: warnings, the exploded view, the parts, the hardware, and the order of assembly."""

from collections.abc import Iterator

from linkstudio.analysis.moment import Moment
from linkstudio.exports.cutting import machines_of
from linkstudio.exports.request import Request
from linkstudio.fabrication.assembly import Assembly, assembly_of
from linkstudio.fabrication.bill import hardware_entries, part_entries
from linkstudio.fabrication.elements import elements_of
from linkstudio.fabrication.instructions import stages
from linkstudio.fabrication.stacking.stack import Stack
from linkstudio.fabrication.timing import timings
from linkstudio.kinematics.machines import Machines
from linkstudio.model.fits import HARDWARE
from linkstudio.model.units import figure
from linkstudio.render.figures import pagination
from linkstudio.render.figures.assembly import assembly_figure, side_figure
from linkstudio.render.figures.pagination import Blocks, illustrated, paragraphs, section, table, text_row
from linkstudio.render.figures.stages import stage_figures
from linkstudio.render.three_d.assembly import AssemblyModel
from linkstudio.render.three_d.side import SideDiagram
from linkstudio.synthesis.stacking import stack_for_tasks

_EXPLODED_HEIGHT, _HIGHEST_SIDE_VIEW = 400, 600  # pixels
_POSE = (
    "Build it in the pose of the pictures, which are seen from the front. Angles are counter-clockwise from the right. "
    "Until a part is pinned at both ends, keep it in its place by hand."
)
_TIMING = (
    "A wheel that is one tooth out moves the mechanism differently. Cut files with hardware have the timing dots, to "
    "engrave. On printed wheels, pencil them in from the pictures, or go by the angles."
)


def sections(request: Request, title: str, title_size: int) -> list[Blocks]:
    machines = machines_of(request.study, "A build sheet")
    stack = stack_for_tasks(machines, request.settings.part_sizes, request.progress)
    assembly = assembly_of(machines, stack)
    warnings = [note.text for note in assembly.notes if note.is_warning]
    cures = [f"A cure: {cure.words}" for cure in stack.cures]
    exploded = assembly_figure(AssemblyModel(assembly, machines.lap), Moment(request.study).pose, explosion=1.0)
    side = side_figure(SideDiagram(assembly))
    return [
        [
            text_row(title, size=title_size, bold=True),
            *pagination.warnings(warnings),
            *paragraphs([*cures, stack.summary, *_sizes(stack, assembly), *stack.notes]),
            pagination.flexible(exploded, _EXPLODED_HEIGHT),
        ],
        section("Parts", _parts(assembly)),
        section("Hardware", _hardware(assembly)),
        section("Notes", paragraphs(note.text for note in assembly.notes if not note.is_warning)),
        section("The stack from the side", [side._replace(height=min(side.height, _HIGHEST_SIDE_VIEW))]),
        *_order(machines, assembly),
    ]


def _sizes(stack: Stack, assembly: Assembly) -> Iterator[str]:
    sizes, units = stack.kit.sizes, assembly.design.units
    flats = [piece for piece in assembly.pieces if piece.kind in ("part", "plate")]
    depth = max(piece.top for piece in flats) - min(piece.bottom for piece in flats)
    lengths = {"Bar width": sizes.bar_width, "hole": sizes.hole, "clearance": stack.clearance, "depth in all": depth}
    yield ", ".join(f"{name} {figure(length, 4)} {units}" for name, length in lengths.items()) + "."
    if hardware := assembly.design.build.hardware:
        yield f"Hardware: {HARDWARE[hardware].title}."


def _parts(assembly: Assembly) -> Blocks:
    units = assembly.design.units
    rows = [
        (
            entry.name,
            str(entry.layer),
            f"{figure(entry.length, 4)} × {figure(entry.width, 4)}",
            figure(entry.thickness, 4),
            str(entry.holes),
        )
        for entry in part_entries(assembly)
    ]
    headings = ("Part", "Layer", f"Size ({units})", f"Thickness ({units})", "Holes and slots")
    return table(headings, rows, (0.34, 0.1, 0.2, 0.19, 0.17))


def _hardware(assembly: Assembly) -> Blocks:
    entries = hardware_entries(assembly)
    rows = [(str(each.quantity), each.words, "buy" if each.is_bought else "make", each.places) for each in entries]
    return table(("Count", "What", "Source", "Where"), rows, (0.08, 0.44, 0.1, 0.38)) if rows else []


def _order(machines: Machines, assembly: Assembly) -> Iterator[Blocks]:
    """Each stage stays on one page, and the first under the heading."""
    order = stages(assembly, timings(elements_of(machines), assembly.pieces))
    advice = [_POSE, _TIMING] if any(stage.timings for stage in order) else [_POSE]
    opening = section("Order of assembly", paragraphs(advice))
    for number, (stage, picture) in enumerate(zip(order, stage_figures(assembly, order), strict=True), 1):
        yield [*opening, text_row(f"Step {number}. {stage.title}", bold=True), *illustrated(picture, stage.sentences)]
        opening = []
