"""The inspector's rows for a planar sketch: those of one selected part, or an overview."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial

from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.errors import listing
from linkstudio.gui import editing
from linkstudio.gui.panels.colour_row import add_colour_row
from linkstudio.gui.panels.curve_rows import add_curve_rows, curve_title
from linkstudio.gui.panels.drive_rows import add_drive_rows, add_speed_row
from linkstudio.gui.panels.gear_rows import GearRows, gear_title
from linkstudio.gui.panels.load_rows import FrictionRows, GravityRows, LoadRows, MassRows, SpringRows, load_title
from linkstudio.gui.panels.rows import Rows
from linkstudio.gui.panels.shape_rows import FitRows, ShapeRows, add_obstacle_rows
from linkstudio.gui.typed import Quantity
from linkstudio.model import edits
from linkstudio.model.arrange import convert_units, extract
from linkstudio.model.design import GROUND, MILLIMETRES, Design
from linkstudio.model.directions import directions
from linkstudio.model.edits import Part
from linkstudio.model.gears import geared_links, wheels
from linkstudio.model.geometry import bearing, heading
from linkstudio.model.shapes import axis, dimensions, slide_offset

# The form is made anew for each selection, and its values are shown at every frame, so its lists are kept short.
_MOST_LENGTHS = 40
_MOST_DRIVES = 4
_MOST_ENVELOPES = 7
_MOST_JOINTS = 6


def _lengths_of(design: Design, links: Collection[str]) -> list[tuple[str, str]]:
    """The pairs of points whose distances give these links their shapes, each once."""
    return list(dict.fromkeys(pair for link in links for pair in dimensions(design, link)))


def _centre_distances(design: Design, listed: Collection[tuple[str, str]]) -> list[tuple[str, str]]:
    """The axles of each gear pair and belt, unless they are `listed`."""
    axles = (sorted(wheel.axle for wheel in wheels(design, gear)) for gear in design.gears.values())
    pairs = dict.fromkeys((each[0], each[1]) for each in axles if len(each) == 2)
    return [pair for pair in pairs if pair not in listed and pair[::-1] not in listed]


def _without_other_machines(study: Study, design: Design) -> Design:
    """The distances to their pivots are of no interest. Loose links are no machines, and stay."""
    _, *others = study.of_each_machine if isinstance(study, PlanarStudy) else [study]
    theirs = {link for other in others if isinstance(other, PlanarStudy) for link in other.mechanism.links}
    if not theirs:
        return design
    return extract(design, [Part("link", link) for link in design.links if link not in {GROUND, *theirs}])


class SketchRows(Rows):
    def _place(self, point: str) -> complex:
        """Where a point is in the pose on show."""
        return self._document.moment.pose.point(point)

    def add_selection(self) -> None:
        parts = self._document.selection
        if len(parts) != 1:
            self._add_overview(parts)
            return
        (part,) = parts
        if part.kind == "point":
            self._add_point(part.name)
        elif part.kind == "link":
            self._add_link(part.name)
        elif part.kind == "slide":
            self._add_slide(part.name)
            self._add_slide_loading(part.name)
        elif part.kind == "mass":
            MassRows(self._form, self._document, part.name).add()
        elif part.kind in ("load", "spring"):
            self._add_name(part, load_title(self._design, part))
            rows = LoadRows if part.kind == "load" else SpringRows
            rows(self._form, self._document, part.name).add()
        elif part.kind == "obstacle":
            self._add_name(part)
            add_obstacle_rows(self._form, self._document, part.name)
        elif part.kind == "gear":
            self._add_name(part, gear_title(self._design, part.name))
            GearRows(self._form, self._document, part.name).add()
        else:
            add_drive_rows(self._form, self._document, int(part.name))

    def _add_overview(self, parts: frozenset[Part]) -> None:
        design = self._design
        if parts:
            self._form.heading(f"{len(parts)} things selected", "muted")
            links = [link for link in design.links if Part("link", link) in parts]
            add_colour_row(self._form, self._document, links)
            self._add_lengths(_lengths_of(design, links))
            ShapeRows(self._form, self._document, links).add()
            pins = [point for point in design.points if Part("point", point) in parts and design.holders[point]]
            FitRows(self._form, self._document, pins).add()
            return
        units = {unit: unit for unit in MILLIMETRES}
        self._form.choice("Units", units, lambda: self._design.units, convert_units, redraw=False)
        own = _without_other_machines(self._document.study, design)
        pairs = _lengths_of(own, own.links)
        pairs += _centre_distances(own, pairs)
        if not pairs:
            self._form.heading("Lengths, coordinates and speeds appear here as you draw.", "muted")
        self._add_lengths(pairs)
        for index in range(min(len(design.drives), _MOST_DRIVES)):
            add_speed_row(self._form, self._document, index)
        if len(design.links) > 1:
            GravityRows(self._form, self._document).add()

    def _add_point(self, name: str) -> None:
        def set_fixed(design: Design, fixed: bool) -> Design:
            return edits.attach(design, name, GROUND) if fixed else edits.detach(design, name, GROUND)

        def set_traced(design: Design, traced: bool) -> Design:
            return edits.set_traced(design, name, traced)

        design = self._design
        links = design.holders[name]
        self._add_name(Part("point", name))
        self._add_quantity("x", Quantity("x", (name,)), lambda: self._place(name).real)
        self._add_quantity("y", Quantity("y", (name,)), lambda: self._place(name).imag)
        self._form.check("Fixed to the ground", lambda: name in self._design.links[GROUND], set_fixed)
        self._form.check("Trace its path", lambda: name in self._design.traces, set_traced, redraw=False)
        if len(links) > 1:
            self._form.action("Separate the pin", lambda design: edits.separate(design, name))
        own = _without_other_machines(self._document.study, design)
        if own.holders.get(name) != links:  # it is another machine's too, or none's
            own = design
        self._add_lengths([pair for pair in _lengths_of(own, links) if name in pair])
        for link in links:
            self._add_polar(own, link, name)
        for index, drive in enumerate(design.drives):
            if drive.link and name in design.shared_points(drive.link, drive.base):
                add_speed_row(self._form, self._document, index)
        if len(links) > 1:
            FrictionRows(self._form, self._document, name).add(is_pin=True)
        if links:
            FitRows(self._form, self._document, [name]).add()

    def _add_polar(self, design: Design, link: str, point: str) -> None:
        """A point that its two distances from a link's axis place, by one distance and an angle instead."""
        ends = axis(design, link)
        if not ends:
            return
        is_backwards = directions(self._design)[link].ends == ends[::-1]
        origin, towards = ends[::-1] if is_backwards else ends
        beside_axis = dimensions(design, link)[1:]
        if (origin, point) not in beside_axis:
            return
        distance = Quantity("length", (origin, point))
        corner = Quantity("corner", (towards, origin, point))
        second_distance = Quantity("length", (towards, point))
        self._form.heading(f"On {link}, from {origin} towards {towards}")
        self._add_quantity("Distance", distance, also=[corner], instead_of=[second_distance])
        self._add_quantity("Angle", corner, instead_of=[second_distance])

    def _add_link(self, name: str) -> None:
        pairs = dimensions(self._design, name)
        self._add_name(Part("link", name))
        add_colour_row(self._form, self._document, [name])
        self._add_lengths(pairs)
        if axis(self._design, name):
            direction = Quantity("direction", (name,))

            def angle_on_show() -> float:
                from linkstudio.analysis.values import link_angle

                return link_angle(self._document.moment, name, direction.read(self._design))

            self._add_quantity("Angle", direction, angle_on_show)
        for pair in pairs[:_MOST_ENVELOPES]:
            self._add_envelope(pair)
        self._add_ways_to_joints(name)
        ShapeRows(self._form, self._document, [name]).add()
        if name != GROUND and self._design.links[name]:
            MassRows(self._form, self._document, name).add()

    def _add_slide_loading(self, name: str) -> None:
        """A click on a block selects its slide, so the block's mass is here too."""
        link = self._design.slides[name].link
        FrictionRows(self._form, self._document, name).add(is_pin=False)
        if link != GROUND and len(self._design.links[link]) == 1:
            ShapeRows(self._form, self._document, [link]).add()
            MassRows(self._form, self._document, link).add()

    def _add_ways_to_joints(self, link: str) -> None:
        """A click on a wheel or a cam selects the link, but its teeth and its curve belong to the joint."""
        design = self._design
        parts = [Part("gear", name) for name, gear in design.gears.items() if link in geared_links(design, gear)[:2]]
        parts += [
            Part("slide", name) for name, slide in design.slides.items() if slide.is_curved and slide.guide == link
        ]
        for part in parts[:_MOST_JOINTS]:
            self._form.command(f"Select {part.name}", partial(self._document.select, [part]))

    def _add_envelope(self, pair: tuple[str, str]) -> None:
        self._form.check(
            f"Envelope of the line {pair[0]}–{pair[1]}".replace("&", "&&"),
            lambda: pair in self._design.envelopes,
            lambda design, shown: edits.set_envelope(design, pair, shown),
            redraw=False,
        )

    def _add_slide(self, name: str) -> None:
        slide = self._design.slides[name]

        def angle_on_show() -> float:
            drawn = heading(self._design.slides[name].angle)
            return bearing(drawn * self._document.moment.pose.turn(slide.guide))

        def set_guide(design: Design, guide: str) -> Design:
            return edits.set_slide(design, name, replace(design.slides[name], guide=guide))

        def set_turns(design: Design, turns: bool) -> Design:
            return edits.set_slide(design, name, replace(design.slides[name], turns=turns))

        guides = {link: link for link in self._design.links if link != slide.link}
        if slide.is_curved:
            self._add_name(Part("slide", name), curve_title(slide))
            self._form.choice("Cut in", guides, lambda: slide.guide, set_guide)
            add_curve_rows(self._form, self._document, name)
            return
        self._add_name(Part("slide", name))
        self._add_quantity("Angle", Quantity("slope", (name,)), angle_on_show)
        if offset := slide_offset(self._design, name):
            self._add_quantity("Offset", Quantity("offset", (name,)))
            self._form.heading(f"How far its line passes to the left of {offset.origin}.", "muted")
        self._form.choice("Guide", guides, lambda: slide.guide, set_guide)
        if not slide.turns:  # a click on a block or a cylinder selects its slide
            bare = [link for link in (slide.link, slide.guide) if len(self._design.links[link]) == 1]
            add_colour_row(self._form, self._document, bare if slide.link in bare else [])
        self._form.check("Turns, as a pin in a slot", lambda: self._design.slides[name].turns, set_turns)
        for index, drive in enumerate(self._design.drives):
            if drive.slide == name:
                add_drive_rows(self._form, self._document, index)

    def _add_name(self, part: Part, title: str = "") -> None:
        def rename(name: str) -> None:
            if self._document.edit("Rename", lambda design: edits.rename(design, part, name), redraw=False):
                self._document.typed.rename(part, name)
                self._document.select([Part(part.kind, name)])

        self._form.heading(title or part.kind.capitalize())
        self._form.text("Name", part.name, rename)

    def _add_lengths(self, pairs: list[tuple[str, str]]) -> None:
        if pairs:
            self._form.heading("Lengths")
        for start, end in pairs[:_MOST_LENGTHS]:
            self._add_length(start, end)
        if len(pairs) > _MOST_LENGTHS:
            self._form.heading(f"Select a link to see one of the other {len(pairs) - _MOST_LENGTHS}.", "muted")

    def _add_length(self, start: str, end: str) -> None:
        self._add_quantity(f"{start}–{end}", Quantity("length", (start, end)))
        self._form.lock(
            lambda: edits.is_locked(self._design, start, end),
            lambda design, locked: edits.set_locked(design, start, end, locked),
        )

    def _add_quantity(
        self,
        name: str,
        quantity: Quantity,
        read: Callable[[], float] | None = None,
        also: Collection[Quantity] = (),
        instead_of: Collection[Quantity] = (),
    ) -> None:
        """A quantity that changes as the mechanism moves is shown by `read`. For the rest, see `editing.set_value`."""

        def read_as_drawn() -> float:
            return quantity.read(self._design)

        def enter(value: float) -> None:
            before = self._document.moment.redrawn
            accepted = editing.set_value(self._document, quantity, value, also, instead_of)
            if accepted and quantity.kind not in ("x", "y"):
                self._report_other_lengths(before, quantity)

        unit = "°" if quantity.is_angle else self._design.units
        self._form.value(name, read or read_as_drawn, enter, unit)

    def _report_other_lengths(self, before: Design, typed: Quantity) -> None:
        """Name the other lengths that had to change, even those that were only drawn."""
        after = self._design
        lengths = [Quantity("length", pair) for pair in _lengths_of(before, before.links)]
        changed = [each for each in lengths if each != typed and not each.has_value(after, each.read(before))]
        if changed:
            new_values = listing(f"{each.label} {each.text(after)}" for each in changed)
            self._document.announced.emit(f"That also made {new_values}.")
