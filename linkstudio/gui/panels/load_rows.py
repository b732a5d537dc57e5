"""The inspector's rows for gravity, masses, loads, springs and friction."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from linkstudio.errors import DesignError
from linkstudio.gui.editing import usual_plate, weigh_every_link
from linkstudio.gui.panels.form import Write
from linkstudio.gui.panels.load_table import TablePlot, TableText, typed_rows
from linkstudio.gui.panels.rows import Rows
from linkstudio.model import load_edits
from linkstudio.model.carrying import input_drive
from linkstudio.model.design import GROUND, Design, Load, Mass, Spring
from linkstudio.model.directions import LinkAxes, link_axes
from linkstudio.model.edits import Part
from linkstudio.model.geometry import bearing, heading
from linkstudio.model.link_shapes import shape_of
from linkstudio.model.masses import DENSITIES, inertia_of, material_of, plate_sizes
from linkstudio.model.shape_edits import set_shape
from linkstudio.model.units import Kind, figure, physical_unit

_SPRING_TITLES = {"spring": "Spring", "strut": "Gas strut", "damper": "Damper", "torsion": "Torsion spring"}
_SOURCES = {"none": "None", "typed": "Typed", "shape": "By shape"}
_MATERIALS = {name: name[0].upper() + name[1:] for name in DENSITIES} | {"other": "Other"}
_DECIMALS = 10  # of a length; the rest is round-off
_VARIATIONS = {"constant": "Constant", "input": "By input", "time": "By time"}


def what_decides_load_rows(design: Design) -> object:
    return (
        bool(design.gravity),
        [(link, mass.density is None) for link, mass in design.masses.items()],
        [(name, load.link, load.point, bool(load.table), load.over) for name, load in design.loads.items()],
        [(name, each.between, each.links, load_edits.kind_of(each)) for name, each in design.springs.items()],
        list(design.friction),
    )


def load_title(design: Design, part: Part) -> str:
    if part.kind == "spring":
        return _SPRING_TITLES[load_edits.kind_of(design.springs[part.name])]
    point = design.loads[part.name].point
    return f"Force at {point}" if point else "Torque"


class _PhysicalRows(Rows):
    def _physical(self, name: str, kind: Kind, read: Callable[[], float], write: Write[float]) -> None:
        """`read` and `write` are in SI units."""
        unit = physical_unit(kind, self._design.units)

        def enter(value: float) -> None:
            self._document.edit(f"Set {name}", lambda design: write(design, value * unit.size), redraw=False)

        self._form.value(name, lambda: read() / unit.size, enter, unit.symbol, kind)

    def _length(self, name: str, read: Callable[[], float], write: Write[float]) -> None:
        self._form.number(name, read, write, self._design.units, redraw=False)

    def _amount(self, value: float, kind: Kind) -> str:
        unit = physical_unit(kind, self._design.units)
        return unit.after(figure(value / unit.size, 4))

    def _add_gravity_switch(self) -> None:
        self._form.check("Gravity", lambda: bool(self._design.gravity), load_edits.set_gravity, redraw=False)


class GravityRows(_PhysicalRows):
    """What concerns the whole design."""

    @property
    def _gravity(self) -> complex:
        return complex(*(self._design.gravity or ()))

    def add(self) -> None:
        def with_gravity(design: Design, size: float, angle: float) -> Design:
            if size <= 0:
                raise DesignError("The strength of gravity must be greater than zero. Its box switches it off.")
            gravity = size * heading(angle)
            return replace(design, gravity=(gravity.real, gravity.imag))

        self._form.heading("Weight")
        self._add_gravity_switch()
        if self._design.gravity:
            self._physical(
                "Strength",
                Kind.GRAVITY,
                lambda: abs(self._gravity),
                lambda design, size: with_gravity(design, size, bearing(self._gravity)),
            )
            self._form.number(
                "Towards",
                lambda: bearing(self._gravity),
                lambda design, angle: with_gravity(design, abs(self._gravity), angle),
                "°",
                redraw=False,
            )
        self._form.command("Weigh every link", partial(weigh_every_link, self._document))
        if self._design.masses:
            self._form.note(self._total)

    def _total(self) -> str:
        design = self._design
        total = sum(inertia_of(design, link).mass for link in design.masses)
        return f"The links have {self._amount(total, Kind.MASS)} in all."


class MassRows(_PhysicalRows):
    @property
    def _mass(self) -> Mass:
        return self._design.masses[self._name]

    def _set(self, design: Design, **values: Any) -> Design:
        return load_edits.set_mass(design, self._name, replace(design.masses[self._name], **values))

    def add(self) -> None:
        link = self._name
        given = self._design.masses.get(link)
        source = "none" if given is None else "typed" if given.density is None else "shape"

        def set_source(design: Design, chosen: str) -> Design:
            masses = {
                "none": None,
                "typed": load_edits.typed_mass(design, link),
                "shape": usual_plate(design),
            }
            return design if chosen == source else load_edits.set_mass(design, link, masses[chosen])

        self._form.heading(f"Mass of {link}")
        self._form.choice("Given", _SOURCES, lambda: source, set_source, redraw=False)
        if source == "typed":
            self._add_typed()
        elif source == "shape":
            self._add_plate()
        if given:
            self._add_gravity_switch()

    def _add_typed(self) -> None:
        def centre() -> complex:
            return self._document.moment.pose.carry(self._name, inertia_of(self._design, self._name).centre)

        def set_x(design: Design, x: float) -> Design:
            return self._set(design, centre=(x, centre().imag))

        def set_y(design: Design, y: float) -> Design:
            return self._set(design, centre=(centre().real, y))

        self._physical("Mass", Kind.MASS, lambda: self._mass.mass, lambda design, kg: self._set(design, mass=kg))
        self._physical(
            "Inertia", Kind.INERTIA, lambda: self._mass.inertia, lambda design, value: self._set(design, inertia=value)
        )
        self._form.number("Centre x", lambda: centre().real, set_x, self._design.units)
        self._form.number("Centre y", lambda: centre().imag, set_y, self._design.units)
        if self._design.links[self._name]:
            self._add_centre_on_link()

    def _add_centre_on_link(self) -> None:
        def axes(design: Design) -> LinkAxes:
            found = link_axes(design, self._name)
            assert found
            return found

        def local(design: Design) -> complex:
            place = axes(design).local(inertia_of(design, self._name).centre)
            return complex(round(place.real, _DECIMALS), round(place.imag, _DECIMALS))

        def moved_to(design: Design, place: complex) -> Design:
            return load_edits.place_mass(design, self._name, axes(design).place(place))[0]

        def set_along(design: Design, along: float) -> Design:
            return moved_to(design, complex(along, local(design).imag))

        def set_across(design: Design, across: float) -> Design:
            return moved_to(design, complex(local(design).real, across))

        self._length("Along", lambda: local(self._design).real, set_along)
        self._length("Across", lambda: local(self._design).imag, set_across)
        self._form.note(lambda: f"Along the link {axes(self._design).words}, and across to its left.")

    def _add_plate(self) -> None:
        def set_material(design: Design, name: str) -> Design:
            if name not in DENSITIES:
                raise DesignError("For another material, type its density.")
            return self._set(design, density=DENSITIES[name])

        def set_size(key: str, design: Design, size: float) -> Design:
            if size <= 0:
                raise DesignError(f"The {key} of {self._name} must be greater than zero.")
            shape = shape_of(design, self._name)
            if key == "width" and (shape.width or design.build.bar_width or shape.kind != "hull"):
                return set_shape(design, self._name, replace(shape, width=size))
            if key == "thickness" and (shape.thickness or design.build.thickness):
                return set_shape(design, self._name, replace(shape, thickness=size))
            return self._set(design, **{key: size})

        def result() -> str:
            mass, _, inertia = inertia_of(self._design, self._name)
            return f"{self._amount(mass, Kind.MASS)}, and {self._amount(inertia, Kind.INERTIA)} about its centre."

        self._form.choice(
            "Material", _MATERIALS, lambda: material_of(self._mass) or "other", set_material, redraw=False
        )
        self._physical(
            "Density",
            Kind.DENSITY,
            lambda: self._mass.density or 0,
            lambda design, value: self._set(design, density=value),
        )
        self._length(
            "Thickness", lambda: plate_sizes(self._design, self._name).thickness, partial(set_size, "thickness")
        )
        self._length("Width", lambda: plate_sizes(self._design, self._name).width, partial(set_size, "width"))
        self._form.note(result)
        self._form.command("The same for every link", partial(weigh_every_link, self._document, self._name))


class LoadRows(_PhysicalRows):
    @property
    def _load(self) -> Load:
        return self._design.loads[self._name]

    def _set(self, design: Design, **values: Any) -> Design:
        return load_edits.set_load(design, self._name, replace(design.loads[self._name], **values))

    def add(self) -> None:
        load = self._load
        bearers = self._design.holders[load.point] if load.point else self._design.links
        links = {link: link for link in bearers if link != GROUND or link == load.link}
        self._form.choice("On", links, lambda: load.link, lambda design, link: self._set(design, link=link))
        if load.force:
            self._add_force()
        else:
            self._physical(
                "Torque",
                Kind.TORQUE,
                lambda: self._load.torque or 0,
                lambda design, value: self._set(design, torque=value),
            )
            self._form.heading("Positive is anticlockwise.", "muted")
        variation = load.over if load.table else "constant"
        self._form.choice("Varies", _VARIATIONS, lambda: variation, self._set_variation, redraw=False)
        if load.table:
            self._add_table()

    def _add_force(self) -> None:
        def drawn() -> complex:
            return complex(*(self._load.force or ()))

        def angle() -> float:
            turn = self._document.moment.pose.turn(self._load.link) if self._load.follows else 1
            return bearing(drawn() * turn)

        def set_size(design: Design, size: float) -> Design:
            force = size * (drawn() / abs(drawn()) if drawn() else -1j)
            return self._set(design, force=(force.real, force.imag))

        def set_angle(design: Design, degrees: float) -> Design:
            if not drawn():
                raise DesignError("A force of zero has no direction. Give it a size first.")
            return load_edits.aim_force(design, self._name, heading(degrees))

        self._physical("Force", Kind.FORCE, lambda: abs(drawn()), set_size)
        self._form.number("Direction", angle, set_angle, "°")
        self._form.check(
            "Turns with the link", lambda: self._load.follows, lambda design, on: self._set(design, follows=on)
        )

    def _set_variation(self, design: Design, variation: str) -> Design:
        """A first table leaves the load as it is, over the range of the drive."""
        load = design.loads[self._name]
        if variation == "constant":
            return self._set(design, table=(), over="input", repeats=False)
        if load.table:
            return self._set(design, over=variation)
        drive = input_drive(design)
        span = (0.0, 1.0)
        if variation == "input":
            if drive is None:
                raise DesignError("A table over the input needs a drive. Add one first.")
            span = drive.limits or (0.0, 360.0 if drive.link else design.size)
        repeats = variation == "input" and span == (0, 360)
        return self._set(design, table=tuple((place, 1.0) for place in span), over=variation, repeats=repeats)

    def _add_table(self) -> None:
        drive = input_drive(self._design)
        unit = "s" if self._load.over == "time" else self._design.units if drive and drive.slide else "°"
        what = "time" if self._load.over == "time" else "input from the drawn pose"

        def enter(text: str) -> bool:
            return self._document.edit(
                "Set table", lambda design: self._set(design, table=typed_rows(text, unit)), redraw=False
            )

        plot = TablePlot(self._document.options)
        text = TableText(enter)
        self._form.wide("Plot", plot, lambda: plot.show_rows(self._load.table))
        self._form.heading(f"Type or paste rows: the {what} ({unit}), and a factor on the load.", "muted")
        self._form.wide("Table", text, lambda: text.show_rows(self._load.table))
        self._form.command("Use the table", text.confirm)
        self._form.check(
            "Repeats", lambda: self._load.repeats, lambda design, on: self._set(design, repeats=on), redraw=False
        )


class SpringRows(_PhysicalRows):
    @property
    def _spring(self) -> Spring:
        return self._design.springs[self._name]

    def _set(self, design: Design, **values: Any) -> Design:
        return load_edits.set_spring(design, self._name, replace(design.springs[self._name], **values))

    def add(self) -> None:
        if self._spring.links:
            self._add_torsion(*self._spring.links)
        elif self._spring.between:
            self._add_linear(*self._spring.between)

    def _add_rates(self, stiffness: Kind, damping: Kind) -> None:
        self._physical(
            "Stiffness",
            stiffness,
            lambda: self._spring.stiffness,
            lambda design, rate: self._set(design, stiffness=rate),
        )
        self._physical(
            "Damping", damping, lambda: self._spring.damping, lambda design, rate: self._set(design, damping=rate)
        )

    def _add_linear(self, first: str, second: str) -> None:
        def free_length() -> float:
            given = self._spring.free_length
            return self._design.distance(first, second) if given is None else given

        def state() -> str:
            pose = self._document.moment.pose
            length = abs(pose.point(second) - pose.point(first))
            return f"From {first} to {second}: now {figure(length, 4)} {self._design.units} long."

        add_push = partial(
            self._physical,
            "Push",
            Kind.FORCE,
            lambda: self._spring.force,
            lambda design, push: self._set(design, force=push),
        )
        is_strut = load_edits.kind_of(self._spring) == "strut"
        if is_strut:
            add_push()
        self._add_rates(Kind.STIFFNESS, Kind.DAMPING)
        self._length("Free length", free_length, lambda design, length: self._set(design, free_length=length))
        if not is_strut:
            add_push()
        self._form.note(state)

    def _add_torsion(self, first: str, second: str) -> None:
        links = {link: link for link in self._design.links}
        self._add_rates(Kind.TORSION_STIFFNESS, Kind.TORSION_DAMPING)
        self._form.number(
            "Free angle",
            lambda: self._spring.free_angle,
            lambda design, angle: self._set(design, free_angle=angle),
            "°",
            redraw=False,
        )
        self._form.heading(
            f"It is slack when {second} has turned so far against {first}, from the drawn pose.", "muted"
        )
        self._form.choice("Turns", links, lambda: second, lambda design, link: self._set(design, links=(first, link)))
        self._form.choice("Against", links, lambda: first, lambda design, link: self._set(design, links=(link, second)))


class FrictionRows(_PhysicalRows):
    def add(self, is_pin: bool) -> None:
        name = self._name

        def coefficient() -> float:
            friction = load_edits.friction_at(self._design, name, is_pin)
            return friction.coefficient if friction else 0.0

        def set_coefficient(design: Design, value: float) -> Design:
            return load_edits.set_friction(design, name, is_pin, value)

        def set_radius(design: Design, radius: float) -> Design:
            return load_edits.set_friction(design, name, is_pin, coefficient(), radius)

        self._form.heading("Friction")
        self._form.number("Coefficient", coefficient, set_coefficient, redraw=False)
        if is_pin and load_edits.friction_at(self._design, name, is_pin):
            self._length("Pin radius", lambda: self._design.friction[name].radius or 0.0, set_radius)
