"""Whether a link's plate can hold its holes. A design with such a fault can be opened and edited, but not made."""

from linkstudio.errors import FileError
from linkstudio.fabrication.notes import Note
from linkstudio.fabrication.offsets import Area
from linkstudio.fabrication.openings import Opening
from linkstudio.model.contours import Line
from linkstudio.model.design import Design
from linkstudio.model.fits import bore_of
from linkstudio.model.link_shapes import shape_of

LEAST_WALL = 0.15  # of a hole's diameter, between it and an edge


def check_bars(design: Design, width: float, hole: float, kerf: float) -> list[Note]:
    """Each hole lies between the kerf and its bar. Returns warnings of walls that hardware or shapes leave thin."""
    notes = []
    for link, held in design.links.items():
        shape = shape_of(design, link)
        bar = shape.width or width
        for point in held:
            diameter = bore_of(design, point, link, hole).diameter
            named = f"The hole for {point} on {link} ({diameter:g} {design.units})"
            if diameter <= kerf:
                raise FileError(f"{named} must be wider than the kerf ({kerf:g} {design.units}).")
            if diameter >= bar and shape.kind != "outline":
                raise FileError(f"{named} must be narrower than the bar ({bar:g} {design.units}).")
            wall = (bar - diameter) / 2
            is_chosen = shape.width or point in design.fits or design.build.hardware
            if is_chosen and shape.kind != "outline" and wall < LEAST_WALL * diameter:
                words = (
                    f"On {link}, the hole for {point} leaves a wall of only {wall:.3g} {design.units}. Use a wider bar."
                )
                notes.append(Note(words, is_warning=True))
    return notes


def area_of_outline(link: str, outline: Line) -> Area:
    """Of one that the user drew."""
    area = Area.within(outline.points)
    if not area.hull.size:
        raise FileError(f"The outline of {link} encloses nothing: its points are in line.")
    if (crossing := area.crossing) is not None:
        raise FileError(f"The outline of {link} crosses itself at ({crossing.real:.4g}, {crossing.imag:.4g}).")
    return area


def check_outline(link: str, outline: Line, openings: list[Opening], hole: float) -> None:
    area = area_of_outline(link, outline)
    edge = Area.along(outline.points.tolist())
    for opening in openings:
        centres = Area.along(opening.centres)
        what = f"the hole for {opening.purpose}" if opening.is_hole else f"slot {opening.purpose}"
        width = opening.width(hole)
        wall = edge.distance(centres) - width / 2
        if not area.holds(centres):
            raise FileError(f"The outline of {link} misses {what}.")
        if wall <= 0:
            raise FileError(f"The outline of {link} cuts through {what}.")
        if wall < LEAST_WALL * width:
            raise FileError(
                f"The outline of {link} leaves a wall of only {wall:.3g} round {what}, "
                f"which needs {LEAST_WALL * width:.3g}."
            )
