"""The build sheet: as pages, and its bill of materials as a table."""

from linkstudio.exports import tables
from linkstudio.exports.request import Request
from linkstudio.exports.view import View
from linkstudio.model.design import MILLIMETRES
from linkstudio.model.spherical import planar
from linkstudio.render.figures.figure import Figure

_DIGITS = 6  # of a size


def _pages(request: Request) -> list[Figure]:
    from linkstudio.exports.build_sheet import sections
    from linkstudio.render.figures.pagination import paginate

    return paginate(sections(request, f"Build sheet: {request.title}", title_size=20))


def _rows(request: Request) -> list[tables.Row]:
    """A word of our own comes before each name, so that none becomes a formula. A size that does not apply is empty."""
    from linkstudio.exports.solids import stacked_assembly
    from linkstudio.fabrication.bill import hardware_entries, part_entries

    assembly = stacked_assembly(request, request.progress)
    sizes = [tables.header(name, assembly.design.units) for name in ("length", "width", "thickness", "diameter")]
    to_mm = MILLIMETRES[assembly.design.units]
    metric = [] if to_mm == 1 else [tables.header(name, "mm") for name in ("bought length", "bought diameter")]
    rows: list[tables.Row] = [["item", "count", "source", *sizes, "where", *metric]]
    for part in part_entries(assembly):
        measured = map(_rounded, (part.length, part.width, part.thickness, None))
        rows.append([f"part {part.name}", 1, "make", *measured, f"layer {part.layer}"])
    for each in hardware_entries(assembly):
        source = "buy" if each.is_bought else "make"
        measured = map(_rounded, (each.length if each.diameter else None, None, None, each.diameter))
        if metric and each.is_bought and each.diameter:
            bought = map(_rounded, (each.length * to_mm, each.diameter * to_mm))
            rows.append([each.words, each.quantity, source, *[None] * len(sizes), f"at {each.places}", *bought])
            continue
        rows.append([each.words, each.quantity, source, *measured, f"at {each.places}"])
    return rows + [[f"Warning: {note.text}"] for note in assembly.notes if note.is_warning]


def _rounded(size: float | None) -> float | None:
    return size and float(f"{size:.{_DIGITS}g}")


VIEW = View(
    "build",
    "Build sheet",
    _pages,
    (".pdf", ".csv", ".xlsx"),
    cad_files={
        ".csv": lambda request: tables.csv_bytes(_rows(request)),
        ".xlsx": lambda request: tables.workbook_of(_rows(request), "build"),
    },
    needs=lambda study: planar(study.subject, "A build sheet"),
)
