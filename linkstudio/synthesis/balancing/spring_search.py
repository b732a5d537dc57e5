"""The search for one spring's anchors and force.

By virtual work, a spring adds its tension times the rate of its length to the effort. So the mechanism is solved once,
and a candidate costs a few array operations. Many are drawn at random; the best that lie apart are then polished, as
the least bound on the effort in all poses.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.forces.bodies import State, state_of
from linkstudio.model.design import Design, Spring
from linkstudio.model.edits import add_point, fresh_name
from linkstudio.model.geometry import Complexes, Floats
from linkstudio.model.masses import metres
from linkstudio.synthesis.balancing.catalogue import (
    STRONGEST_STRUT,
    WEAKEST_STRUT,
    Shape,
    SpringKind,
    shape_of,
)
from linkstudio.synthesis.balancing.effort import Sweep, worst_pin
from linkstudio.synthesis.balancing.spring_choice import SpringChoice

MOST_STARTS = 10
ROUNDING = 1e-7  # of the design's size

_SAMPLES = 4000
_APART = 0.25  # of the boxes' diagonals: anchors that are nearer to those of a better choice make no new one
_LEVERAGE = 25.0  # the greatest force, unless it is given, against the peak effort at an arm of the design's size
_THRIFT = 0.1  # what the greatest force allowed adds to the cost: of two equal springs, the weaker is better
_SHORTEST = 0.02  # of the design's size: no spring is ever shorter
_POLISHING_STEPS = 60
_POLISHED = 1e-10  # of the peak effort: a step that gains less is the last


class AnchorBox(NamedTuple):
    """Where one end of the spring may lie, in the drawn pose."""

    link: str
    corner: complex
    diagonal: complex

    def place(self, across: Floats, up: Floats) -> Complexes:
        return self.corner + across * self.diagonal.real + 1j * up * self.diagonal.imag


class _Trial(NamedTuple):
    """`added_effort` is that of a spring whose greatest force is 1. `slack` is in sizes."""

    lengths: Floats
    shape: Shape
    added_effort: Floats
    slack: Floats


class _Unknowns(NamedTuple):
    """Of the polishing. `strength` is a share of the greatest force allowed, and `bound` one of the peak effort."""

    shares: Floats
    strength: float
    bound: float

    @staticmethod
    def of(numbers: Floats) -> "_Unknowns":
        return _Unknowns(numbers[:-2], numbers[-2], numbers[-1])

    @property
    def cost(self) -> float:
        return self.bound * (1 + _THRIFT * self.strength)


class SpringSearch:
    """A candidate is five shares from 0 to 1: across and up each box, and its preload."""

    def __init__(
        self, design: Design, sweep: Sweep, boxes: Sequence[AnchorBox], kind: SpringKind, most_force: float | None
    ) -> None:
        self.design = design
        self.sweep = sweep
        self.boxes = boxes
        self.kind = kind
        self.effort = sweep.effort(design)
        self.peak = float(np.nanmax(abs(self.effort)))
        self._size = design.size * metres(design)
        with np.errstate(all="ignore"):
            self._poses = state_of(sweep.motion(design))
        self._before, self._after, self._travel = sweep.neighbours(design)
        places = sum(body.place for state in (self._before, self._after) for body in state.bodies.values())
        self._known = np.isfinite(self.effort) & np.isfinite(places)
        self._to_cancel = self.effort[self._known]
        usual = _LEVERAGE * self.peak / (1.0 if design.drives[sweep.drive].slide else self._size)
        if kind == "strut":
            usual = min(max(usual, 2 * WEAKEST_STRUT), STRONGEST_STRUT)
        self.most_force = most_force or usual

    def anchors(self, shares: Floats) -> tuple[Complexes, Complexes]:
        first_x, first_y, second_x, second_y, _ = np.split(shares, 5, -1)
        return self.boxes[0].place(first_x, first_y), self.boxes[1].place(second_x, second_y)

    def trial(self, shares: Floats) -> _Trial:
        """Of one candidate, or of rows of them."""
        anchors = self.anchors(shares)

        def lengths_in(state: State) -> Floats:
            first, second = (
                state.bodies[box.link].at(anchor * metres(self.design))
                for box, anchor in zip(self.boxes, anchors, strict=True)
            )
            lengths: Floats = np.abs(second - first)[..., self._known]
            return lengths

        lengths = lengths_in(self._poses)
        rates = (lengths_in(self._after) - lengths_in(self._before)) / self._travel
        shape = shape_of(self.kind, lengths, shares[..., -1:])
        slack = np.minimum(shape.slack[..., 0] / self._size, lengths.min(-1) / self._size - _SHORTEST)
        return _Trial(lengths, shape, shape.tension(lengths) * rates, slack)

    def _fitted_force(self, trial: _Trial) -> Floats:
        """By least squares, which is near enough to rank the starts."""
        force = -(trial.added_effort @ self._to_cancel) / ((trial.added_effort**2).sum(-1) + np.finfo(float).tiny)
        fitted: Floats = np.clip(force, 0, self.most_force)
        return fitted

    def _cost(self, trial: _Trial, force: Floats) -> Floats:
        left = abs(self._to_cancel + force[..., None] * trial.added_effort).max(-1) / self.peak
        return np.where(trial.slack > -ROUNDING, left * (1 + _THRIFT * force / self.most_force), np.inf)

    def are_apart(self, first: Floats, second: Floats) -> bool:
        gaps = np.subtract(self.anchors(first), self.anchors(second))
        return bool(abs(gaps).sum() > _APART * sum(abs(box.diagonal) for box in self.boxes))

    def starts(self) -> list[Floats]:
        """There are none if no spring of this kind fits."""
        shares = np.random.default_rng(0).random((_SAMPLES, 5))
        trial = self.trial(shares)
        costs = self._cost(trial, self._fitted_force(trial))
        found: list[Floats] = []
        for index in np.argsort(costs)[: _SAMPLES // 10]:
            is_wanted = len(found) < MOST_STARTS and np.isfinite(costs[index])
            if is_wanted and all(self.are_apart(shares[index], other) for other in found):
                found.append(shares[index])
        return found

    def polished(self, start: Floats, reach: float, strength: float = 1.0) -> tuple[Floats, float]:
        """The shares, and the greatest force, which is at most the share `strength` of that allowed."""
        from scipy.optimize import minimize

        def margins(numbers: Floats) -> Floats:
            unknowns = _Unknowns.of(numbers)
            trial = self.trial(unknowns.shares)
            left = (self._to_cancel + unknowns.strength * self.most_force * trial.added_effort) / self.peak
            return np.concatenate([unknowns.bound - left, unknowns.bound + left, [trial.slack]])

        trial = self.trial(start)
        force = np.minimum(self._fitted_force(trial), strength * self.most_force)
        cost = self._cost(trial, force)
        numbers = minimize(
            lambda numbers: _Unknowns.of(numbers).cost,
            [*start, force / self.most_force, cost],
            method="SLSQP",
            bounds=[*((max(0, share - reach), min(1, share + reach)) for share in start), (0, strength), (0, None)],
            constraints={"type": "ineq", "fun": margins},
            options={"maxiter": _POLISHING_STEPS, "ftol": _POLISHED},
        ).x
        found = _Unknowns.of(numbers)
        better_force = found.strength * self.most_force
        if self._cost(self.trial(found.shares), np.array(better_force)) < cost:
            return found.shares, float(better_force)
        return start, float(force)

    def choice(self, shares: Floats, force: float) -> SpringChoice:
        """Its effort is found anew, from the design that has the spring."""
        trial = self.trial(shares)
        scale = metres(self.design)
        first, second = (complex(anchor.item()) for anchor in self.anchors(shares))
        design, first_end = _anchored(self.design, self.boxes[0].link, first)
        design, second_end = _anchored(design, self.boxes[1].link, second)
        spring = Spring(
            (first_end, second_end),
            stiffness=force * trial.shape.stiffness.item(),
            free_length=trial.shape.free_length.item() / scale,
            force=force * trial.shape.force.item(),
        )
        name = fresh_name("strut" if self.kind == "strut" else "spring", design.springs)
        design = replace(design, springs={**design.springs, name: spring})
        shortest, longest = float(trial.lengths.min()) / scale, float(trial.lengths.max()) / scale
        held = self.sweep.forces(design)
        effort = held.effort(self.sweep.drive)
        return SpringChoice(design, name, self.kind, (first, second), shortest, longest, force, effort, worst_pin(held))


def _anchored(design: Design, link: str, place: complex) -> tuple[Design, str]:
    """With a point of the link at a place, which is new unless one is there."""
    for point in design.links[link]:
        if abs(design.at[point] - place) < ROUNDING * design.size:
            return design, point
    return add_point(design, place, link)
