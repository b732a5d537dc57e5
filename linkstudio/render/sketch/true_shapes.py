"""Links as they will be made: the shapes and openings of their parts, in one pose, in pixels."""

from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

from PySide6.QtGui import QPainter

from linkstudio.errors import LinkStudioError
from linkstudio.fabrication.elements import elements_of
from linkstudio.fabrication.faults import check_outline
from linkstudio.fabrication.offsets import Area
from linkstudio.fabrication.openings import Opening, reach_of_openings, wanted_openings
from linkstudio.fabrication.sizes import PartSizes, usual_sizes
from linkstudio.kinematics.machines import Machines
from linkstudio.model.contours import Contour, Line
from linkstudio.model.design import GROUND, Build
from linkstudio.model.geometry import Complexes
from linkstudio.model.link_shapes import centre_lines, link_shape, shape_of
from linkstudio.render.sketch import symbols
from linkstudio.render.sketch.outlines import Piece, Shape
from linkstudio.render.sketch.placing import Placing, closed_path

_NO_SIZES = Build()


class OutlineFault(NamedTuple):
    """`places` are where it crosses itself, or the openings that it fails to hold."""

    link: str
    words: str
    places: list[complex]


class Plates:
    """Each link's plate as it is drawn, made when it is first asked for."""

    def __init__(self, machines: Machines) -> None:
        self._design = machines.design
        self.width, self.hole = usual_sizes(self._design, PartSizes())
        try:
            self.openings = wanted_openings(machines, self.width, self.hole)
        except LinkStudioError:  # a fit is impossible, as the Parts panel says; the plates can still be seen
            at = self._design.at
            self.openings = {
                link: [Opening(point, (at[point],)) for point in held] for link, held in self._design.links.items()
            }
        self._lines: dict[str, Line] = {}
        self._borders: dict[str, Complexes] = {}

    def line(self, link: str) -> Line:
        if link not in self._lines:
            self._lines[link] = link_shape(self._design, link, self.width, reach_of_openings(self.openings[link]))
        return self._lines[link]

    def border(self, link: str) -> Complexes:
        if link not in self._borders:
            self._borders[link] = self.line(link).points
        return self._borders[link]

    @cached_property
    def faults(self) -> list[OutlineFault]:
        """Of the outlines that the user drew."""
        drawn = [link for link, shape in self._design.shapes.items() if shape.kind == "outline"]
        return [fault for link in drawn if (fault := self._fault_of(link))]

    def _fault_of(self, link: str) -> OutlineFault | None:
        def complaint(openings: list[Opening]) -> str:
            try:
                check_outline(link, self.line(link), openings, self.hole)
            except LinkStudioError as error:
                return str(error)
            return ""

        if words := complaint([]):
            crossing = Area.within(self.border(link)).crossing
            return OutlineFault(link, words, [] if crossing is None else [crossing])
        if words := complaint(self.openings[link]):
            return OutlineFault(link, words, [each.centres[0] for each in self.openings[link] if complaint([each])])
        return None


_known: WeakKeyDictionary[Machines, Plates] = WeakKeyDictionary()


def plates_of(machines: Machines) -> Plates:
    """Made once, however many poses are painted."""
    if machines not in _known:
        _known[machines] = Plates(machines)
    return _known[machines]


def shaped_links(machines: Machines, every: bool = False) -> list[str]:
    """Those with a shape or a width of their own; or all that move, if `every` is wanted or the design has sizes.

    A bare rack or flat-faced follower is no plate, and keeps its own picture.
    """
    design = machines.design
    links = [link for link, shape in design.shapes.items() if shape.kind != "hull" or shape.width]
    if every or design.build != _NO_SIZES:
        elements = elements_of(machines)
        no_plates = {GROUND, *(rack.link for rack in elements.racks.values())}
        no_plates |= {design.slides[name].link for name, cam in elements.cams.items() if cam.face}
        links += [link for link in design.links if link not in no_plates]
    return [
        link
        for link in dict.fromkeys(links)
        if design.links[link] or shape_of(design, link).outline or plates_of(machines).openings[link]
    ]


class TrueShapes:
    def __init__(self, machines: Machines, placing: Placing, every: bool) -> None:
        self._machines = machines
        self._placing = placing
        self._scale = placing.camera.scale
        self.links = frozenset(shaped_links(machines, every))

    @cached_property
    def _plates(self) -> Plates:
        return plates_of(self._machines)

    def _pixels(self, link: str, drawn: Complexes) -> Complexes:
        return self._placing.camera.screen(self._placing.pose.carry(link, drawn))

    def shape(self, link: str) -> Shape:
        line = self._plates.line(link)
        if isinstance(line, Contour):
            return Shape([self._piece(link, line)])
        return Shape(closed_path(self._pixels(link, self._plates.border(link))))

    def _piece(self, link: str, line: Line) -> Piece:
        return Piece([self._placing.point(link, corner) for corner in line.corners], line.radius * self._scale)

    def half_width(self, link: str) -> float:
        return (shape_of(self._machines.design, link).width or self._plates.width) / 2 * self._scale

    def pieces(self, link: str) -> list[Piece]:
        """Convex ones on which its name may stand: its bars, the longest first, or the hull of its plate."""
        design = self._machines.design
        shape = shape_of(design, link)
        if shape.kind in ("hull", "outline") or not design.links[link]:
            return [self._piece(link, self._plates.line(link))]
        radius = (shape.width or self._plates.width) / 2
        bars = sorted(centre_lines(design, link), key=lambda bar: -abs(bar.end - bar.start))
        return [self._piece(link, Contour(list(bar), radius)) for bar in bars]

    def paint_openings(self, painter: QPainter, link: str) -> None:
        """Its holes and straight slots, with the painter's brush and pen."""
        for opening in self._plates.openings[link]:
            if opening.is_curved:
                continue
            cut = opening.cut(self._plates.hole)
            if isinstance(cut, Contour):
                painter.drawPath(symbols.rounded(*self._piece(link, cut)))
            else:
                painter.drawPath(closed_path(self._pixels(link, cut.points)))
