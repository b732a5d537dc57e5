"""Locks as equations in the places of points.

A design has padlocked lengths (`Design.locks`) and constraints. Each becomes a `Condition`, and so does whatever
else an edit has to keep, such as a typed coordinate.
"""

import cmath
import math
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from linkstudio.model.design import Constraint, Design
from linkstudio.model.geometry import Floats, cross, dot, wrap

HOLDS = 1e-9  # of the design's size: a smaller residual is round-off, even after many edits


class Condition(NamedTuple):
    """A measure of some points that is to have a `value`. `name` stands for it in a refusal.

    ==========  ==========  ================================================================
    kind        points      measure
    ==========  ==========  ================================================================
    length      p, q        their distance
    equal       p, q, r, s  the length p–q less the length r–s
    line        p, q, r     twice the triangle's area over `span`: about its height
    angle       p, q, r     radians from q→p to q→r; the residual is an arc of radius `span`
    coordinate  p           how far it is along the unit vector `axis`
    ==========  ==========  ================================================================
    """

    kind: Literal["length", "equal", "line", "angle", "coordinate"]
    points: tuple[str, ...]
    value: float = 0.0
    name: str = ""
    span: float = 1.0
    axis: complex = 1

    @property
    def groups(self) -> tuple[tuple[str, ...], ...]:
        """The sets of its points that are each measured on one link."""
        return (self.points[:2], self.points[2:]) if self.kind == "equal" else (self.points,)

    def measure(self, places: Mapping[str, complex]) -> float:
        at = [places[point] for point in self.points]
        if self.kind == "length":
            p, q = at
            return abs(q - p)
        if self.kind == "equal":
            p, q, r, s = at
            return abs(q - p) - abs(s - r)
        if self.kind == "line":
            p, q, r = at
            return cross(q - p, r - p) / self.span
        if self.kind == "angle":
            p, q, r = at
            return cmath.phase((r - q) * (p - q).conjugate())
        return dot(self.axis, at[0])

    def residual(self, places: Mapping[str, complex]) -> float:
        """How far it is from holding, as a length."""
        difference = self.measure(places) - self.value
        return wrap(difference) * self.span if self.kind == "angle" else difference

    def gradient(self, places: Mapping[str, complex]) -> list[complex]:
        """For each of `points`, the residual's derivative by x, plus i times that by y."""
        at = [places[point] for point in self.points]
        if self.kind == "length":
            p, q = at
            return [_unit(p - q), _unit(q - p)]
        if self.kind == "equal":
            p, q, r, s = at
            return [_unit(p - q), _unit(q - p), _unit(s - r), _unit(r - s)]
        if self.kind == "line":
            p, q, r = at
            return [1j * opposite_side / self.span for opposite_side in (r - q, p - r, q - p)]
        if self.kind == "angle":
            p, q, r = at
            first, last = (1j * self.span / arm.conjugate() if arm else 0j for arm in (p - q, r - q))
            return [-first, first - last, last]
        return [self.axis]

    def as_in(self, places: Mapping[str, complex]) -> "Condition":
        """The condition that the measure stays what it is at these places."""
        return self._replace(value=self.measure(places))

    def holds(self, design: Design) -> bool:
        return abs(self.residual(design.at)) <= HOLDS * design.size


def _unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 0j


def kept_length(design: Design, first: str, second: str, name: str = "") -> Condition:
    return Condition("length", (first, second), design.distance(first, second), name)


def kept_angle(design: Design, first: str, corner: str, last: str, name: str = "") -> Condition:
    return Condition("angle", (first, corner, last), name=name, span=design.distance(corner, last)).as_in(design.at)


def kept_coordinate(design: Design, point: str, axis: complex, name: str = "") -> Condition:
    return Condition("coordinate", (point,), name=name, axis=_unit(axis)).as_in(design.at)


def condition_of(design: Design, constraint: Constraint) -> Condition:
    first, *others = constraint.points
    span = max(design.distance(first, other) for other in others) or design.size
    value = math.radians(constraint.angle) if constraint.kind == "angle" else 0.0
    return Condition(constraint.kind, constraint.points, value, f"the lock {constraint.label}", span)


def conditions(design: Design) -> list[Condition]:
    """Every lock of a design: the padlocked lengths as they are drawn, then the constraints."""
    padlocks = [kept_length(design, p, q, f"the padlock on {p}–{q}") for p, q in design.locks]
    return padlocks + [condition_of(design, constraint) for constraint in design.constraints]


def residuals(design: Design, places: Mapping[str, complex]) -> Floats:
    """One signed length for each of the design's `conditions`, which is zero if it holds with the points at `places`.

    Points that `places` leaves out are where they are drawn.
    """
    everywhere = {**design.at, **places}
    return np.array([condition.residual(everywhere) for condition in conditions(design)], float)


def jacobian(wanted: Sequence[Condition], places: Mapping[str, complex], moving: Sequence[str]) -> Floats:
    """The derivatives of the residuals, a row for each, by the x and y of each moving point in turn."""
    column = {point: i for i, point in enumerate(moving)}
    slopes = np.zeros((len(wanted), len(moving)), complex)
    for row, condition in enumerate(wanted):
        for point, slope in zip(condition.points, condition.gradient(places), strict=True):
            if point in column:
                slopes[row, column[point]] += slope
    return slopes.view(float)
