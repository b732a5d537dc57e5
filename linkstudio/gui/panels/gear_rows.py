"""The inspector's rows for a gear pair, a belt or a rack."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from linkstudio.analysis.study import PlanarStudy
from linkstudio.errors import DesignError, listing
from linkstudio.gui import editing
from linkstudio.gui.document import Document
from linkstudio.gui.panels.rows import Rows
from linkstudio.gui.typed import Quantity
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.reshape import shift_phase
from linkstudio.model import edits
from linkstudio.model.design import GROUND, Design, Rack
from linkstudio.model.gear_edits import (
    Proportion,
    module_of,
    pair_of,
    rack_of,
    respaced,
    set_proportion,
    whole_teeth,
    with_timing_marks,
)
from linkstudio.model.gears import geared_links, phased_link, wheels
from linkstudio.model.ownership import pinned_machine
from linkstudio.model.units import figure

_MOST_TURNS = 1000  # that the engine follows between two stops


def gear_title(design: Design, name: str) -> str:
    gear = design.gears[name]
    if isinstance(gear, Rack):
        return "Rack and pinion"
    return "Belt" if gear.belt else "Gear pair"


def what_decides_gear_rows(document: Document) -> object:
    """See the inspector: the form is made anew when this changes."""
    design = document.design
    return [
        (
            gear_title(design, part.name),
            geared_links(design, design.gears[part.name]),
            bool(design.gears[part.name].teeth),
            _rack_sides(design, part.name),
            _has_no_end_of_its_own(_machine(document, part.name)),
        )
        for part in sorted(document.selection)
        if part.kind == "gear"
    ]


def _rack_sides(design: Design, name: str) -> dict[str, str]:
    """Words for the right and the left of the pinion, looking along the slide, as they lie on the paper."""
    gear = design.gears[name]
    if not isinstance(gear, Rack):
        return {}
    words = ("Below", "Right of", "Above", "Left of")
    quarters = round(design.slides[gear.slide].angle / 90)
    return {"right": f"{words[quarters % 4]} the pinion", "left": f"{words[(quarters + 2) % 4]} the pinion"}


def _machine(document: Document, name: str) -> Mechanism:
    study = document.study
    assert isinstance(study, PlanarStudy)
    links = geared_links(document.design, document.design.gears[name])
    return study.machines.of(next(link for link in links if link != GROUND)).steady


def _never_closes(machine: Mechanism) -> bool:
    return any(event.ending == "open" for event in machine.circuit.events)


def _has_no_end_of_its_own(machine: Mechanism) -> bool:
    """Whether a motor of the design would run on without repeating, or is stopped by its limits."""
    drive = machine.drive
    if drive is None or drive not in machine.design.drives or drive.slide:
        return False
    return bool(drive.limits) or _never_closes(machine)


def _turns_run(machine: Mechanism) -> float:
    """From one end of the motion to the other, or round it if it has none."""
    circuit = machine.circuit
    inputs = machine.input_at(circuit.marks)
    return float(inputs.max() - inputs.min()) / 360


def closing(machine: Mechanism) -> str:
    """When a machine's motion repeats, in words."""
    drive = machine.drive
    if drive is None or not machine.circuit.moves:
        return "It does not move."
    if _never_closes(machine):
        return "The motion never closes." + ("" if drive in machine.design.drives else " Add a drive to limit it.")
    if machine.circuit.turning_points or drive.slide:
        return "The motion runs to and fro between two ends."
    turns = figure(_turns_run(machine))
    return f"The motion closes after {turns} {'turn' if turns == '1' else 'turns'} of {drive.link}."


class GearRows(Rows):
    def add(self) -> None:
        name = self._name
        gear = self._design.gears[name]
        if isinstance(gear, Rack):
            self._add_rack()
        else:
            self._add_pair()
        self._form.note(lambda: closing(_machine(self._document, name)), "")
        if _has_no_end_of_its_own(_machine(self._document, name)):
            self._form.number("Runs for", lambda: _turns_run(_machine(self._document, name)), self._running, "turns")
        if isinstance(gear, Rack) or not gear.belt:
            if gear.teeth:
                self._form.value("Module", lambda: module_of(self._design, name), self._set_module, self._design.units)
            self._form.number("Pressure angle", self._pressure_angle, self._with_pressure_angle, "°", redraw=False)
        self._form.note(self._sizes)
        self._form.heading("Phase")
        self._form.value("Turn by", lambda: 0.0, self._turn_by, "°")
        self._form.heading(f"Lifts the mesh, turns {phased_link(gear)} alone, and closes it again.", "muted")

    def _turn_by(self, degrees: float) -> None:
        name, before = self._name, self._design
        if not degrees:
            return
        if self._document.edit("Set phase", lambda design: shift_phase(with_timing_marks(design, name), name, degrees)):
            link = phased_link(before.gears[name])
            words = f"Turned {link} by {figure(degrees)}° with {name} lifted."
            if marks := [point for point in self._design.points if point not in before.points]:
                words += f" Added {listing(marks)} to show the phase."
            self._document.announced.emit(words)

    def _set_module(self, module: float) -> None:
        """Of a pair's axles, the one that carries less moves; a pinion grows or shrinks."""
        name = self._name
        gear = self._design.gears[name]
        if module <= 0:
            raise DesignError("A module must be greater than zero.")
        growth = module / module_of(self._design, name)
        if isinstance(gear, Rack):
            radius = gear.radius * growth
            self._document.edit(
                "Set Module", lambda design: edits.set_gear(design, name, replace(rack_of(design, name), radius=radius))
            )
            return
        before = self._design
        heavier_first = sorted(wheels(before, gear), key=lambda wheel: -len(pinned_machine(before, wheel.link)))
        first, second = (wheel.axle for wheel in heavier_first)
        distance = growth * before.distance(first, second)
        if respaced(before, name, growth):
            is_set = self._document.edit("Set Module", lambda design: respaced(design, name, growth) or design)
        else:
            is_set = editing.set_value(self._document, Quantity("length", (first, second)), distance)
        if is_set:
            words = f"The axles {first} and {second} are now {figure(distance)} {before.units} apart."
            others = [each for each in before.gears if each != name and before.gears[each].teeth]
            changed = [
                each for each in others if not math.isclose(module_of(before, each), module_of(self._design, each))
            ]
            if changed:
                words += f" That also changed the module of {listing(changed)}."
            self._document.announced.emit(words)

    def _add_pair(self) -> None:
        name = self._name
        gear = pair_of(self._design, name)

        def set_ratio(design: Design, ratio: float) -> Design:
            if ratio < 0:
                raise DesignError("Type the ratio without a sign: the kind of mesh says which way the wheels turn.")
            return set_proportion(design, name, Proportion.of_ratio(ratio))

        def set_sense(design: Design, sense: str) -> Design:
            now = pair_of(design, name)
            return edits.set_gear(design, name, replace(now, ratio=abs(now.ratio) * (1 if sense == "same" else -1)))

        def set_pulley(design: Design, radius: float) -> Design:
            return edits.set_gear(design, name, replace(pair_of(design, name), belt=radius))

        def sense() -> str:
            return "same" if pair_of(self._design, name).ratio > 0 else "opposite"

        self._form.heading(f"{gear.links[0]} to {gear.links[1]}, on {gear.carrier}", "muted")
        if gear.teeth:
            for side, title in enumerate(("First teeth", "Second teeth")):
                self._form.number(title, partial(self._teeth, side), partial(self._with_teeth, side))
        self._form.number("Ratio", lambda: abs(pair_of(self._design, name).ratio), set_ratio)
        if gear.belt:
            self._form.choice("Belt", {"same": "Open", "opposite": "Crossed"}, sense, set_sense)
            self._add_length("First radius", lambda: pair_of(self._design, name).belt or math.nan, set_pulley)
        else:
            self._form.choice("Mesh", {"opposite": "External", "same": "Internal"}, sense, set_sense)

    def _add_rack(self) -> None:
        name = self._name
        rack = rack_of(self._design, name)

        def set_radius(design: Design, radius: float) -> Design:
            if radius <= 0:
                raise DesignError("A radius must be greater than zero.")
            now = rack_of(design, name)
            return edits.set_gear(design, name, replace(now, radius=math.copysign(radius, now.radius)))

        def set_side(design: Design, side: str) -> Design:
            now = rack_of(design, name)
            return edits.set_gear(design, name, replace(now, radius=abs(now.radius) * (1 if side == "right" else -1)))

        def set_teeth(design: Design, count: float) -> Design:
            return edits.set_gear(design, name, replace(rack_of(design, name), teeth=whole_teeth(count)))

        def side() -> str:
            return "right" if rack_of(self._design, name).radius > 0 else "left"

        self._form.heading(f"{rack.link} to {rack.slide}", "muted")
        self._add_length("Radius", lambda: abs(rack_of(self._design, name).radius), set_radius)
        self._form.number("Teeth", lambda: rack_of(self._design, name).teeth or math.nan, set_teeth, redraw=False)
        self._form.choice("Rack", _rack_sides(self._design, name), side, set_side)

    def _add_length(self, title: str, read: Callable[[], float], write: Callable[[Design, float], Design]) -> None:
        self._form.number(title, read, write, self._design.units)

    def _teeth(self, side: int) -> float:
        teeth = pair_of(self._design, self._name).teeth
        return teeth[side] if teeth else math.nan

    def _with_teeth(self, side: int, design: Design, count: float) -> Design:
        counts = [self._teeth(0), self._teeth(1)]
        counts[side] = count
        return set_proportion(design, self._name, Proportion.of_teeth(*counts))

    def _pressure_angle(self) -> float:
        return self._design.gears[self._name].pressure_angle

    def _with_pressure_angle(self, design: Design, degrees: float) -> Design:
        return edits.set_gear(design, self._name, replace(design.gears[self._name], pressure_angle=degrees))

    def _sizes(self) -> str:
        design = self._design
        radii = [figure(wheel.radius) for wheel in wheels(design, design.gears[self._name])]
        return f"Pitch {'radii' if len(radii) > 1 else 'radius'} {' and '.join(radii)} {design.units}."

    def _running(self, design: Design, turns: float) -> Design:
        """From the pose on show, the way that the motor turns."""
        if not 0 < turns <= _MOST_TURNS:
            raise DesignError(f"It can run for more than 0 and at most {_MOST_TURNS} turns.")
        machine = _machine(self._document, self._name)
        assert machine.drive
        index = machine.design.drives.index(machine.drive)
        drive = design.drives[index]
        limits = (-360 * turns, 0.0) if drive.speed < 0 else (0.0, 360 * turns)
        return edits.set_drive(design, index, replace(drive, limits=limits))
