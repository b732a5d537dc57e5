"""Springs, struts and dampers between two points, as bought parts: a round body with an eye at each end."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.machines import Machines
from linkstudio.model.design import GROUND, Design
from linkstudio.model.units import Kind, figure, physical_unit

_MOST_SECTIONS = 8  # one that stretches further than this all but vanishes at its shortest


class Section(NamedTuple):
    """A rigid part of a telescope. It slides so that its place at `share` of the way between the eyes stays there."""

    name: str
    share: float
    start: complex
    end: complex


class Telescope(NamedTuple):
    """The spring `name`, whose eyes are on the points `ends`. They come from `shortest` to `longest` apart."""

    name: str
    ends: tuple[str, str]
    shortest: float
    longest: float

    def sections(self, design: Design) -> list[Section]:
        """As drawn. In any pose they fill the line between the eyes, and no more."""
        start, end = (design.at[point] for point in self.ends)
        along = self.shortest * (end - start) / abs(end - start)
        sections = []
        for number, share in enumerate(np.linspace(0, 1, max(math.ceil(self.longest / self.shortest), 2)).tolist(), 1):
            first = start + share * (end - start - along)
            sections.append(Section(f"section {number} of spring {self.name}", share, first, first + along))
        return sections

    def words(self, design: Design) -> str:
        """What to buy."""
        spring = design.springs[self.name]
        noun = "gas strut" if spring.force else "spring" if spring.stiffness else "damper"
        facts = [f"{figure(self.shortest, 4)} to {figure(self.longest, 4)} {design.units} between eyes"]
        for amount, kind in (
            (spring.force, Kind.FORCE),
            (spring.stiffness, Kind.STIFFNESS),
            (spring.damping, Kind.DAMPING),
        ):
            if amount:
                unit = physical_unit(kind, design.units)
                facts.append(f"{figure(amount / unit.size, 3)} {unit.symbol}")
        if spring.stiffness:
            free_length = design.distance(*self.ends) if spring.free_length is None else spring.free_length
            facts.append(f"free length {figure(free_length, 4)} {design.units}")
        return ", ".join([noun, *facts])


def carrier_of_eye(design: Design, point: str) -> str:
    holders = design.holders[point]
    return GROUND if GROUND in holders or not holders else holders[0]


def telescopes_of(machines: Machines) -> Iterator[Telescope]:
    """Those that can be stacked: not a torsion spring, nor one between two machines, nor one whose eyes meet."""
    design = machines.design
    for name, spring in design.springs.items():
        if not spring.between or not all(design.holders[point] for point in spring.between):
            continue
        carriers = {carrier_of_eye(design, point) for point in spring.between}
        if sum(not carriers.isdisjoint(machine.links) for machine in machines.running) > 1:
            continue
        start, end = (machines.lap.point(point) for point in spring.between)
        lengths = np.append(abs(end - start), design.distance(*spring.between))
        shortest, longest = float(np.nanmin(lengths)), float(np.nanmax(lengths))
        if longest < _MOST_SECTIONS * shortest:
            yield Telescope(name, spring.between, shortest, longest)
