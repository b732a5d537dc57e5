"""`assemblies`: every way to put a mechanism together at its drawn input, and the circuits that they lie on."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from linkstudio.circuits.roots import FREE, nearly_real, roots
from linkstudio.circuits.system import INPUT, System
from linkstudio.model.design import Design
from linkstudio.model.geometry import Floats, wrap_where
from linkstudio.model.spherical import AnyDesign, planar
from linkstudio.progress import Progress, quiet

if TYPE_CHECKING:
    from linkstudio.circuits.survey import Loop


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
    are `complete`, `notes` say why not."""

    assemblies: list[Assembly]
    circuits: list[Circuit]
    complex_assemblies: int
    complete: bool
    notes: list[str]

    def to_data(self) -> dict[str, Any]:
        return {
            "assemblies": [{"points": _points(each.design), "circuit": each.circuit} for each in self.assemblies],
            "circuits": [
                {key: value for key, value in vars(each).items() if key != "design"} | {"points": _points(each.design)}
                for each in self.circuits
            ],
            "complex_assemblies": self.complex_assemblies,
            "complete": self.complete,
            "notes": self.notes,
        }


def _points(design: Design) -> dict[str, list[float]]:
    return {name: list(at) for name, at in design.points.items()}


def _circuit(system: System, loop: Loop) -> Circuit:
    def inputs(states: Floats) -> list[float]:
        return sorted(system.input_of(wrap_where(system.turning, states)).tolist())

    branches = np.array(loop.branches)
    middle = loop.states[abs(loop.states[:, INPUT] - branches[np.diff(branches).argmax()].mean()).argmin()]
    if system.turning:
        branches -= math.tau * np.round(branches.mean(1, keepdims=True) / math.tau)
    spans = system.in_units(branches).tolist()
    exact = system.settled(middle)
    return Circuit(
        loop.full_crank, loop.closed, inputs(loop.dead), inputs(loop.crossings), spans, system.redrawn(exact)
    )


class Census:
    """The `result`, with the system and the `loops` behind it."""

    def __init__(self, design: AnyDesign, circuits: bool = True, progress: Progress = quiet) -> None:
        self.system = system = System(design := planar(design, "Finding all assemblies"))
        found, isolated = roots(system, np.zeros(1), 0.0)
        states = [np.zeros(len(system.periodic))]
        for state in map(system.settled, nearly_real(found, 1e-5)):
            if all(abs(wrap_where(system.periodic, state - old)).max() > 3e-5 for old in states):
                states.append(state)
        self.loops: list[Loop] = []
        own: list[int | None] = [None] * len(states)
        notes = [FREE] * (not isolated)
        if circuits:
            from linkstudio.circuits.survey import Survey  # SciPy is slow to import

            survey = Survey(system, 0.0, np.array(states), progress)
            nearest = [survey.nearest(state) for state in states] if survey.loops else []
            order = list(dict.fromkeys([*nearest, *range(len(survey.loops))]))
            self.loops, own[: len(nearest)] = [survey.loops[i] for i in order], map(order.index, nearest)
            isolated, notes = isolated and survey.complete, list(dict.fromkeys(notes + survey.notes))
        listed = sorted(map(Assembly, [design, *map(system.redrawn, states[1:])], own), key=lambda a: a.circuit or 0)
        self.result = Assemblies(listed, [_circuit(system, loop) for loop in self.loops], len(found), isolated, notes)


def assemblies(design: AnyDesign, circuits: bool = True, progress: Progress = quiet) -> Assemblies:
    """Every assembly at the drawn input and, unless `circuits` is off, every circuit. A drive's limits are ignored."""
    return Census(design, circuits, progress).result
