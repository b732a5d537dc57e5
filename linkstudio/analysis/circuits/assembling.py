"""`assemblies`: every way to put a mechanism together at its drawn input, and the circuits that they lie on."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from linkstudio.analysis.circuits.driving import Driving
from linkstudio.analysis.circuits.roots import SWINGS_FREELY, all_assemblies, nearly_real
from linkstudio.analysis.circuits.system import INPUT, System
from linkstudio.model.design import Design
from linkstudio.model.geometry import Complexes, Floats, wrap_where
from linkstudio.model.spherical import AnyDesign, planar
from linkstudio.progress import Progress, quiet, share

if TYPE_CHECKING:
    from linkstudio.analysis.circuits.following import FollowedCircuit

_REAL = 1e-5  # an imaginary part; generous, for a pose that is drawn at a dead point but for rounding
_SAME_ASSEMBLY = 3e-5  # radians or sizes; more than the two halves of such a double root are apart
_LOCKED = "An assembly on no circuit is locked: the redundant links fit in that pose, but let it go nowhere."


@dataclass(frozen=True)
class Assembly:
    """The design redrawn, and the place of its circuit in `Assemblies.circuits`."""

    design: Design
    circuit: int | None


@dataclass(frozen=True)
class Circuit:
    """Inputs are travels from the drawn pose. `dead_points` and `change_points` are ascending, and within half a turn
    of it. Each of `branches` is the least and greatest input from one dead point to the next, however far apart.
    A circuit that is not `closed` ends where a slide runs off to infinity. `design` is drawn somewhere on it."""

    full_crank: bool
    closed: bool
    dead_points: list[float]
    change_points: list[float]
    branches: list[list[float]]
    design: Design


@dataclass(frozen=True)
class Assemblies:
    """The drawn assembly and its circuit come first. `complex_assemblies` counts the real ones too. Unless the lists
    are `complete`, `notes` say why not. `drive` names the one that moves, `held` those that stay as drawn, and
    `redundant` links or slides that repeat what the others do; `notes` say so too."""

    assemblies: list[Assembly]
    circuits: list[Circuit]
    complex_assemblies: int
    complete: bool
    notes: list[str]
    drive: str = ""
    held: list[str] = field(default_factory=list)
    redundant: list[str] = field(default_factory=list)

    def to_data(self) -> dict[str, Any]:
        return {
            "assemblies": [{"points": _points(each.design), "circuit": each.circuit} for each in self.assemblies],
            "circuits": [_circuit_data(each) for each in self.circuits],
            "complex_assemblies": self.complex_assemblies,
            "complete": self.complete,
            "notes": self.notes,
            "drive": self.drive,
            "held": self.held,
            "redundant": self.redundant,
        }


def _points(design: Design) -> dict[str, list[float]]:
    return {name: list(at) for name, at in design.points.items()}


def _circuit_data(circuit: Circuit) -> dict[str, Any]:
    return {
        "full_crank": circuit.full_crank,
        "closed": circuit.closed,
        "dead_points": circuit.dead_points,
        "change_points": circuit.change_points,
        "branches": circuit.branches,
        "points": _points(circuit.design),
    }


def _described(system: System, circuit: FollowedCircuit) -> Circuit:
    """In the design's units, and drawn in the middle of its longest branch."""

    def inputs(states: Floats) -> list[float]:
        return sorted(system.input_of(wrap_where(system.turning, states)).tolist())

    branches = np.array(circuit.branches)
    longest = branches[np.diff(branches).argmax()]
    middle = circuit.states[abs(circuit.states[:, INPUT] - longest.mean()).argmin()]
    if system.turning:
        branches -= math.tau * np.round(branches.mean(1, keepdims=True) / math.tau)
    return Circuit(
        full_crank=circuit.full_crank,
        closed=circuit.closed,
        dead_points=inputs(circuit.dead),
        change_points=inputs(circuit.crossings),
        branches=system.in_units(branches).tolist(),
        design=system.redrawn(system.settled(middle)),
    )


def _distinct_real_states(system: System, roots: Complexes) -> list[Floats]:
    """The drawn one first."""
    states = [np.zeros(len(system.periodic))]
    for rough in nearly_real(roots, _REAL):
        state = system.settled(rough)
        gaps = abs(wrap_where(system.periodic, state - np.array(states))).max(1)
        if gaps.min() > _SAME_ASSEMBLY:
            states.append(state)
    return states


class Census:
    """The `result` of `assemblies`, with the `system` behind it and, as `loops`, the states along its circuits."""

    def __init__(
        self, design: AnyDesign, circuits: bool = True, progress: Progress = quiet, drive: str | None = None
    ) -> None:
        design = planar(design, "Finding all assemblies")
        self.system = System(Driving(design, drive))
        self.loops: list[FollowedCircuit] = []
        roots = all_assemblies(self.system, np.zeros(1), 0.0, share(progress, 0.0, 0.0))
        fitting = roots.states[self.system.fits(roots.states)]
        states = _distinct_real_states(self.system, fitting)
        circuit_numbers: list[int | None] = [None] * len(states)
        complete = roots.isolated
        notes = self.system.notes + ([] if roots.isolated else [SWINGS_FREELY])
        if circuits:
            from linkstudio.analysis.circuits.survey import Site, surveys_together

            (survey,) = surveys_together(self.system, [Site(0.0, np.array(states))], progress)
            complete = complete and survey.complete
            notes += [note for note in survey.notes if note not in notes]
            if survey.circuits:
                places = [survey.circuit_through(state) for state in states]
                reached = [place for place in places if place is not None]
                order = list(dict.fromkeys([*reached, *range(len(survey.circuits))]))
                self.loops = [survey.circuits[place] for place in order]
                circuit_numbers = [None if place is None else order.index(place) for place in places]
                if None in places:
                    notes.append(_LOCKED)
        designs = [design, *(self.system.redrawn(state) for state in states[1:])]
        listed = [Assembly(redrawn, number) for redrawn, number in zip(designs, circuit_numbers, strict=True)]
        self.result = Assemblies(
            assemblies=sorted(listed, key=lambda assembly: math.inf if assembly.circuit is None else assembly.circuit),
            circuits=[_described(self.system, circuit) for circuit in self.loops],
            complex_assemblies=len(fitting),
            complete=complete,
            notes=notes,
            drive=self.system.driving.name,
            held=self.system.driving.held_names,
            redundant=self.system.redundant,
        )


def assemblies(
    design: AnyDesign, circuits: bool = True, progress: Progress = quiet, drive: str | None = None
) -> Assemblies:
    """Every assembly at the drawn input and, unless `circuits` is off, every circuit. A drive's limits are ignored.

    `drive` is the name of the link or slide whose drive moves; by default the first. It chooses the machine too, if
    the sketch has several. That machine's other drives are held as they are drawn.
    """
    return Census(design, circuits, progress, drive).result
