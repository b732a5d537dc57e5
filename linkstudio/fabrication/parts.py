"""Each link as flat parts: closed outlines with their holes and slots.

A link is a plate round its openings. Its wheels, racks and cams are parts of their own, which dowels pin to the plate
and to each other. If one of them holds all the openings, it takes the place of the plate.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from linkstudio.errors import FileError, listing
from linkstudio.fabrication.blanks import Blank, blanks_of
from linkstudio.fabrication.elements import elements_of
from linkstudio.fabrication.faults import LEAST_WALL, area_of_outline, check_bars, check_outline
from linkstudio.fabrication.notes import Note, notes_on
from linkstudio.fabrication.offsets import Area, offset
from linkstudio.fabrication.openings import Opening, openings_of, reach_of_openings
from linkstudio.fabrication.sizes import PartSizes, sizes_of
from linkstudio.kinematics.machines import Machines
from linkstudio.model.contours import Contour, Line
from linkstudio.model.design import GROUND, MILLIMETRES, Design
from linkstudio.model.fits import Bore, bore_of, fit_kind, pin_of, running_hole
from linkstudio.model.geometry import Complexes
from linkstudio.model.link_shapes import link_shape, shape_of

LETTER_WIDTH = 0.75  # in heights
_WIDEST_SPRING = 22.0  # mm: the tube of a strong gas strut
_SPRING_EYE = 1.5  # holes across
_LABEL_HEIGHT = 0.3  # of the bar width
_DOWEL_SPACINGS = (4.0, 1.5)  # diameters between a dowel and other openings: what holds well, and what will do


class Box(NamedTuple):
    lower_left: complex
    upper_right: complex

    @property
    def size(self) -> complex:
        return self.upper_right - self.lower_left

    def holds(self, point: complex) -> bool:
        offset = point - self.lower_left
        return 0 <= offset.real <= self.size.real and 0 <= offset.imag <= self.size.imag


class Part(NamedTuple):
    """A part of `link`. `label_at` is the centre of its name. The last of a ring's `cuts` is its window.

    Its `kind` is "plate", "roller", or that of its `Blank`.
    """

    name: str
    link: str
    outline: Line
    cuts: list[Line]
    label_at: complex
    label_height: float
    is_ring: bool = False
    kind: str = "plate"

    @property
    def _bounds(self) -> Complexes:
        corners = np.asarray(self.outline.corners)
        reach = self.outline.radius * (1 + 1j)
        return np.append(corners - reach, corners + reach)

    @property
    def box(self) -> Box:
        """Round its outline and its name."""
        half_label = self.label_height * complex(LETTER_WIDTH * len(self.name), 1) / 2
        points = np.append(self._bounds, [self.label_at - half_label, self.label_at + half_label])
        return Box(complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max()))

    @property
    def size(self) -> complex:
        """The width and height of its outline, as it lies."""
        return complex(np.ptp(self._bounds.real), np.ptp(self._bounds.imag))

    def moved(self, turn: complex, shift: complex) -> Part:
        cuts = [cut.moved(turn, shift) for cut in self.cuts]
        return self._replace(outline=self.outline.moved(turn, shift), cuts=cuts, label_at=self.label_at * turn + shift)


class Kit:
    """All the `parts` of a design as they lie in the drawn pose, and the `notes` on them, the warnings first."""

    def __init__(self, machines: Machines, sizes: PartSizes) -> None:
        design = self._design = machines.design
        self.sizes = sizes_of(design, sizes)
        self.width, self._hole, self._kerf = self.sizes.bar_width, self.sizes.hole, self.sizes.kerf
        sizes = PartSizes(*self.sizes)
        thin_walls = check_bars(design, self.width, self._hole, self._kerf)
        if self._hole <= self._kerf:
            raise FileError(f"The hole ({self._hole:g}) must be wider than the kerf ({self._kerf:g}).")
        elements = elements_of(machines)
        self.notes = [*_seized_joints(design), *_short_slots(machines), *thin_walls]
        self.notes += notes_on(design, elements, sizes.backlash)
        self.parts: list[Part] = []
        blanks = defaultdict(list)
        for blank in blanks_of(design, elements, sizes):
            self._check_axle(blank)
            blanks[blank.link].append(blank)
        self.openings = openings_of(machines, self.width, self._hole)  # each link's dowels are added to them
        for link, openings in self.openings.items():
            self._add_link(link, openings, sorted(blanks[link], key=lambda blank: blank.solid.size))
        for name, slide in design.slides.items():
            if slide.roller:
                self._add_roller(name, slide.roller)
        if not self.parts:
            raise FileError("The sketch has no link to cut.")
        self._number_namesakes()

    def thickness(self, link: str) -> float:
        return shape_of(self._design, link).thickness or self.sizes.thickness

    @property
    def spring_width(self) -> float:
        """The diameter of a bought spring or strut: a bar's width, unless that is more than one is likely to need."""
        return min(self.width, max(_WIDEST_SPRING / MILLIMETRES[self._design.units], _SPRING_EYE * self._hole))

    def bore(self, point: str, link: str) -> Bore:
        """The hole of a link at one of its points."""
        return bore_of(self._design, point, link, self._hole)

    def pin(self, point: str) -> Bore:
        """The section of the pin itself."""
        return pin_of(self._design, point, self._hole)

    def _fits(self, blank: Blank, opening: Opening) -> bool:
        return blank.solid.holds(Area.along(opening.centres).grown((0.5 + LEAST_WALL) * opening.width(self._hole)))

    def _check_axle(self, blank: Blank) -> None:
        if blank.axle:
            bore = self.bore(blank.axle, blank.link)
            if not self._fits(blank, Opening(blank.axle, (self._design.at[blank.axle],), bore)):
                raise FileError(f"The {blank.kind} of {blank.link} is too small for a hole of {bore.diameter:g}.")

    def _add_link(self, link: str, openings: list[Opening], blanks: list[Blank]) -> None:
        """The smallest blank is first, so that its dowel may serve the larger ones too."""

        def holds_all(blank: Blank) -> bool:
            return all(self._fits(blank, opening) for opening in openings)

        is_shaped = shape_of(self._design, link).kind != "hull"
        if is_shaped or len(blanks) > 1 or not all(map(holds_all, blanks)):
            for blank in blanks:
                self._add_dowels(blank, openings)
        main = None if is_shaped else next(filter(holds_all, reversed(blanks)), None)
        fewest = 2 if link == GROUND and not is_shaped else 1  # a single pivot needs no frame
        if main is None and (len(openings) >= fewest or not all(opening.is_hole for opening in openings)):
            self._add_plate(link, openings)
        for blank in blanks:
            cuts = self._cuts([opening for opening in openings if self._fits(blank, opening)])
            if blank.window:
                cuts.append(offset(blank.window, -self._kerf / 2))
            kind = "profile" if link.endswith(blank.kind) else blank.kind  # no "ring ring"
            name = link if blank is main else f"{link} {kind}"
            self._add(name, link, offset(blank.outline, self._kerf / 2), cuts, blank.kind)

    def _add_dowels(self, blank: Blank, openings: list[Opening]) -> None:
        missing = blank.fixings - sum(opening.is_hole and self._fits(blank, opening) for opening in openings)
        seats = self._seats(blank)
        for spacing in _DOWEL_SPACINGS:
            for seat in seats:
                if missing <= 0:
                    return
                dowel = Opening("a dowel", (seat,))
                is_clear = all(dowel.distance(other) >= spacing * self._hole for other in openings)
                if is_clear and self._fits(blank, dowel):
                    openings.append(dowel)
                    missing -= 1
        if missing > 0:
            words = f"The {blank.kind} of {blank.link} has no room for dowels. Glue it to the rest of its link."
            self.notes.insert(0, Note(words, is_warning=True))

    def _seats(self, blank: Blank) -> list[complex]:
        """A plate grows to reach its dowels, unless the user drew its outline."""
        if shape_of(self._design, blank.link).kind != "outline":
            return blank.seats
        plate = area_of_outline(blank.link, link_shape(self._design, blank.link))
        return [seat for seat in blank.seats if plate.holds(Area.disc(seat, self._hole))]

    def _add_plate(self, link: str, openings: list[Opening]) -> None:
        reaching = reach_of_openings(openings)
        outline = link_shape(self._design, link, self.width, reaching, self._kerf / 2)
        if shape_of(self._design, link).kind == "outline":
            check_outline(link, outline, openings, self._hole)
            outline = offset(outline, self._kerf / 2)
        self._add(link, link, outline, self._cuts(openings))

    def _add_roller(self, name: str, radius: float) -> None:
        slide = self._design.slides[name]
        bore = Bore("running", running_hole(self._design, slide.point, self._hole))
        if radius < (0.5 + LEAST_WALL) * bore.diameter:
            raise FileError(f"The roller of cam {name} is too small for a hole of {bore.diameter:g}.")
        centre = self._design.at[slide.point]
        cuts = self._cuts([Opening(slide.point, (centre,), bore)])
        self._add(f"{slide.link} roller", slide.link, Contour([centre], radius + self._kerf / 2), cuts, "roller")

    def _cuts(self, openings: list[Opening]) -> list[Line]:
        distinct = {opening.centres: opening for opening in openings}
        return [opening.cut(self._hole, self._kerf) for opening in distinct.values()]

    def _add(self, name: str, link: str, outline: Line, cuts: list[Line], kind: str = "plate") -> None:
        centre = complex(np.mean(outline.corners))
        self.parts.append(Part(name, link, outline, cuts, centre, _LABEL_HEIGHT * self.width, kind == "ring", kind))

    def _number_namesakes(self) -> None:
        """A link's main part keeps the link's name."""
        totals = Counter(part.name for part in self.parts)
        counts: Counter[str] = Counter()
        for place, part in enumerate(self.parts):
            if totals[part.name] > 1 and part.name != part.link:
                counts[part.name] += 1
                self.parts[place] = part._replace(name=f"{part.name} {counts[part.name]}")


def _seized_joints(design: Design) -> list[Note]:
    notes = []
    for point in design.fits:
        tight = [link for link in design.holders[point] if fit_kind(design, point, link) != "running"]
        if len(tight) > 1:
            words = f"At {point}, {listing(tight)} are tight on one pin, so they cannot turn. Let all but one run."
            notes.append(Note(words, is_warning=True))
    return notes


def _short_slots(machines: Machines) -> list[Note]:
    notes = []
    for name, (low, high) in machines.strokes.items():
        travels = machines.lap.slide_travel(name)
        if max(np.nanmax(travels) - high, low - np.nanmin(travels)) > machines.design.size:
            words = f"Slide {name} runs much further than its slot is cut. Give the drive limits."
            notes.append(Note(words, is_warning=True))
    return notes
