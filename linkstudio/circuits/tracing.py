"""`trace`: where the dead points go as one dimension changes, and what that does to the circuits."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from linkstudio.circuits.advice import advise
from linkstudio.circuits.curves import Curve, Space, curves_through
from linkstudio.circuits.dimensions import find
from linkstudio.circuits.roots import roots
from linkstudio.circuits.survey import FARTHEST, Survey
from linkstudio.circuits.sweep import sample_inputs
from linkstudio.circuits.system import CHANGE, Group, System
from linkstudio.errors import DesignError
from linkstudio.model.design import check_number
from linkstudio.model.geometry import Floats, wrap, wrap_where
from linkstudio.model.spherical import AnyDesign, planar
from linkstudio.progress import Progress, quiet, share

_NARROWEST = 5e-8  # of a zone, in sizes or radians
_SHORTEST = 1e-4  # sizes; a link of no length is degenerate, so the trace starts here


@dataclass(frozen=True)
class CriticalPoint:
    """At a ``crossing`` two pieces of the motion curve meet and reconnect; at an ``isolated`` point a circuit is born
    or dies; a ``cusp`` adds or removes two dead points."""

    parameter: float
    input: float
    kind: str


@dataclass(frozen=True)
class Zone:
    """Between two critical values. `assemblies` is the most that any input has, and `least_assemblies` the fewest."""

    range: tuple[float, float]
    circuits: int
    full_cranks: int
    dead_points: int
    assemblies: int
    least_assemblies: int


@dataclass(frozen=True)
class Trace:
    """`curves` are rows of the dimension and the input at which it has a dead point; a turning input counts on through
    whole turns. `value` is the dimension as drawn, and `margin` how far it is from where `answer` would change.
    Unless the trace is `complete`, `notes` say what is in doubt."""

    name: str
    unit: str
    value: float
    range: tuple[float, float]
    curves: list[Floats] = field(default_factory=list, repr=False)
    critical_points: list[CriticalPoint] = field(default_factory=list)
    zones: list[Zone] = field(default_factory=list)
    answer: str = ""
    margin: float | None = None
    complete: bool = False
    notes: list[str] = field(default_factory=list)

    def to_data(self) -> dict[str, Any]:
        return asdict(self) | {"curves": [curve.tolist() for curve in self.curves]}


def _kind(system: System, state: Floats) -> str:
    """A cusp keeps the Jacobian's rank. Otherwise the second derivatives along the two free ways tell."""
    left, gains, right = np.linalg.svd(system.equations(state[None])[1][0, :, :-1])
    if gains[-1] > 1e-6:
        return "cusp"
    steps = 1e-5 * np.pad(right[-2:], ((0, 0), (0, 1)))
    bends = left[:, -1] @ (system.equations(state + steps)[1] - system.equations(state - steps)[1]) @ steps.T
    return "isolated" if np.linalg.det(bends) > 1e-7 * (bends**2).sum() else "crossing"


class Tracer:
    """Follows each group's curve of dead points, then surveys each zone on its own. The two must agree on the number
    of dead points; where the survey finds more, they are seeds for another round."""

    def __init__(self, design: AnyDesign, vary: str, low: float, high: float) -> None:
        design = planar(design, "A singularity trace")
        dimension = find(design, vary)
        check_number(high - low, "The range")
        if not low < high:
            raise DesignError(f"The range is {low:g} to {high:g}; its end must be above its start.")
        if dimension.kind == "length" and low < 0:
            raise DesignError(f"The range starts at {low:g}, and a length cannot be negative.")
        if high - low > (most := 360 if dimension.kind == "angle" else 100 * design.size):
            raise DesignError(f"The range is {high - low:g} wide; for this dimension the limit is {most:.3g}.")
        self.system = system = System(design, dimension)
        self.result = Trace(dimension.name, dimension.unit(design), dimension.value, (low, high))
        start = max(low, min(_SHORTEST * design.size, high / 10)) if dimension.kind == "length" else low
        self.span = (system.change_to(start), system.change_to(high))
        self.surveys: list[Survey] = []

    def _space(self, group: Group) -> Space:
        reach = np.full(len(self.system.periodic) - 1, FARTHEST)
        low, high = np.append(-reach, self.span[0] - 1e-6), np.append(reach, self.span[1] + 1e-6)
        return Space(partial(self.system.equations, group=group), self.system.periodic, low, high)

    def _seeds(self) -> Floats:
        """Assemblies, real or not, spread evenly over inputs and changes."""
        count = 40 * max((group.size for group in self.system.groups), default=1) + 24
        shares = (np.arange(count) + 0.5) / count
        inputs = sample_inputs(self.system, np.arange(count) * 0.6180339887 % 1 * 0.99 + 0.0037)
        found = roots(self.system, inputs, self.span[0] + shares * np.ptp(self.span))[0]
        return found.real[np.argsort(abs(found.imag).max(1, initial=0))[:2500]]

    def _dead_at_ends(self, progress: Progress) -> list[Floats]:
        """The dead points at the ends of the range. They seed every curve that is not closed, however short."""
        no_seeds = np.empty((0, len(self.system.periodic)))
        return [loop.dead for end in self.span for loop in Survey(self.system, end, no_seeds, progress).loops]

    def run(self, progress: Progress) -> Trace:
        system = self.system
        seeds = np.vstack([self._seeds(), *self._dead_at_ends(share(progress, 0.02, 0.02))])
        spaces = [self._space(group) for group in system.groups]
        with np.errstate(all="ignore"):
            points = [space.project(seeds, share(progress, 0.02, 0.15)) for space in spaces]
            known: dict[float, Survey] = {}
            for _ in range(3):
                found = [curves_through(s, p, share(progress, 0.15, 0.3)) for s, p in zip(spaces, points, strict=True)]
                curves = [(space, curve) for space, each in zip(spaces, found, strict=True) for curve in each[0]]
                turns = [curve.points[:1] if _level(curve) else space.turning_points(curve)[0] for space, curve in curves]
                doubts = self._zones([curve for _, curve in curves], turns, known, progress)
                dead = [loop.dead for survey in self.surveys for loop in survey.loops]
                if not doubts or not dead:
                    break
                points = [np.vstack([p, s.project(np.vstack(dead))]) for s, p in zip(spaces, points, strict=True)]
        if not all(sure for _, sure in found):
            doubts.append("A curve of dead points could not be followed through a degenerate pose.")
        if not all(loop.closed for survey in self.surveys for loop in survey.loops):
            doubts.append("A slide can run off to infinity, and changes that happen only there are not found.")
        notes = doubts + [note for survey in self.surveys for note in survey.notes]
        complete = not doubts and all(survey.complete for survey in self.surveys)
        self.result = replace(self.result, complete=complete, notes=list(dict.fromkeys(notes)))
        return self.at(np.zeros(len(system.periodic)))

    def at(self, state: Floats) -> Trace:
        """The trace, with its answer for the mechanism in another state."""
        answer, margin = advise(self.system, self.result, self.surveys, state)
        return replace(self.result, value=float(self.system.value_of(state[CHANGE])), answer=answer, margin=margin)

    def _critical(self, turns: list[Floats]) -> list[Floats]:
        kept: list[Floats] = []
        for state in sorted((state for some in turns for state in some), key=lambda state: state[CHANGE]):
            within = self.span[0] - _NARROWEST < state[CHANGE] < self.span[1] + _NARROWEST
            if within and all(abs(wrap(state - other)).max() > 1e-5 for other in kept):
                kept.append(state)
        return kept

    def _zones(
        self, curves: list[Curve], turns: list[Floats], known: dict[float, Survey], progress: Progress
    ) -> list[str]:
        """Fill in the result, and return what is in doubt."""
        system, critical = self.system, self._critical(turns)
        levels = {curve.points[0].tobytes() for curve in curves if _level(curve)}
        points = [
            CriticalPoint(
                float(system.value_of(state[CHANGE])),
                float(system.input_of(wrap_where(system.turning, state))),
                "crossing" if state.tobytes() in levels else _kind(system, state),
            )
            for state in critical
        ]
        drawn = [np.column_stack([system.value_of(d[:, CHANGE]), system.input_of(d)]) for d in map(Curve.dense, curves)]
        self.result, self.surveys = replace(self.result, curves=drawn, critical_points=points, zones=[]), []
        edges = [self.span[0]]
        for state in critical:
            if edges[-1] + _NARROWEST < state[CHANGE] < self.span[1] - _NARROWEST:
                edges.append(float(state[CHANGE]))
        values = [self.result.range[0], *(float(system.value_of(edge)) for edge in edges[1:]), self.result.range[1]]
        stops = [np.vstack([c.points[:1], t, c.points[-1:]])[:, CHANGE] for c, t in zip(curves, turns, strict=True)]
        doubts = []
        for i, (low, high) in enumerate(itertools.pairwise([*edges, self.span[1]])):
            progress(done := 0.3 + 0.7 * i / len(edges), self.result)
            change = round(low + 0.4713 * (high - low), 12)
            dead = np.vstack([np.empty((0, len(system.periodic))), *(_passing(curve, change) for curve in curves)])
            if change not in known:
                near = [state for state in critical if low - _NARROWEST <= state[CHANGE] <= high + _NARROWEST]
                known[change] = Survey(system, change, np.vstack([dead, *near]), share(progress, done, done))
            self.surveys.append(survey := known[change])
            counts = (sum(loop.full_crank for loop in survey.loops), sum(len(loop.dead) for loop in survey.loops))
            zone = Zone((values[i], values[i + 1]), len(survey.loops), *counts, *survey.assembly_range[::-1])
            self.result = replace(self.result, zones=[*self.result.zones, zone])
            if sum(np.count_nonzero(np.diff(each > change)) for each in stops) != zone.dead_points:
                doubts.append(f"From {values[i]:.6g} to {values[i + 1]:.6g} the trace and the circuits disagree.")
        return doubts + list(self._mismatches())

    def _mismatches(self) -> Iterator[str]:
        """A cusp keeps the number of circuits, and any other critical point changes it by at most one."""
        slack = 1e-7 * (self.result.range[1] - self.result.range[0])
        for before, after in itertools.pairwise(self.result.zones):
            edge = after.range[0]
            most = sum(
                p.kind != "cusp" for p in self.result.critical_points if math.isclose(p.parameter, edge, abs_tol=slack)
            )
            if abs(after.circuits - before.circuits) > most:
                yield f"At {edge:.6g} the circuits change by more than its critical points explain."


def _level(curve: Curve) -> bool:
    """A curve that stays at one value of the dimension is a part that swings freely there, and so joins circuits."""
    return bool(np.ptp(curve.points[:, CHANGE]) < 1e-8)


def _passing(curve: Curve, change: float) -> Floats:
    offsets = curve.points[:, CHANGE] - change
    index = np.flatnonzero(np.diff(offsets > 0))
    return curve.between(index, offsets[index] / (offsets[index] - offsets[index + 1]))


def trace(design: AnyDesign, vary: str, low: float, high: float, progress: Progress = quiet) -> Trace:
    """The singularity trace against one dimension, from `low` to `high` units or degrees.

    `vary` is ``P,Q`` for a distance, changed by moving Q on the link that holds both; ``G.x`` or ``G.y`` for a ground
    pivot; or ``NAME.offset`` or ``NAME.angle`` for a slide. `progress` gets the trace so far.
    """
    return Tracer(design, vary, low, high).run(progress)
