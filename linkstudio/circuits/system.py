"""A sketch's loop equations over many states at once, ordered by Assur groups.

A *state* holds the passive joints' variables, group by group, then the input, then the change of a dimension. Turns
are radians from the drawn pose. A travel or a change of length is held as its inverse hyperbolic sine, in sizes of
the design, so that a slide that runs off to infinity gets there in a few steps.
"""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

import numpy as np

from linkstudio.circuits.dimensions import Dimension
from linkstudio.circuits.groups import split
from linkstudio.circuits.stacks import expanded, solve
from linkstudio.errors import DesignError, listing
from linkstudio.kinematics.freedom import inputs_of
from linkstudio.kinematics.loops import Loops, null_space
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.pose import Pose
from linkstudio.kinematics.reshape import pose_of
from linkstudio.kinematics.skeleton import Skeleton
from linkstudio.model.design import Design
from linkstudio.model.geometry import Complexes, Floats, Value

LARGEST_GROUP = 4  # loops
MOST_LOOPS = 12
MOST_ASSEMBLIES = 256  # the bound on the complex ones
INPUT, CHANGE = -2, -1  # places in a state


class Group(NamedTuple):
    """Its loops, and its unknowns, of which there are twice as many."""

    loops: slice
    unknowns: slice

    @property
    def size(self) -> int:
        return self.loops.stop - self.loops.start


def _loops(mechanism: Mechanism) -> Loops:
    """Those of the links as drawn; rigid parts are welded only if they are redundant or shaky."""
    design, dof = mechanism.design, mechanism.freedom.dof
    if dof != 1 or not mechanism.drive:
        reasons = " ".join(finding.message for finding in mechanism.freedom.findings[:1])
        raise DesignError(f"Circuits need a mechanism with exactly one freedom, and this has {dof}. {reasons}".strip())
    drawn = Skeleton.of(design)
    count = len(drawn.pairs) - len(drawn.bodies) + 1
    too_many = f"The mechanism has {count} loops; all assemblies are found for up to {MOST_LOOPS}."
    if count > 10 * MOST_LOOPS:
        raise DesignError(too_many)
    loops = Loops(drawn)
    if len(null_space(loops.equations(np.zeros(loops.unknowns))[1], 1e-7)) != 2 or _spare(loops):
        loops = Loops(mechanism.skeleton)
    if len(loops.closure) > MOST_LOOPS:
        raise DesignError(too_many)
    if _spare(loops):
        raise DesignError(
            "A link or joint is redundant: the mechanism moves only because its dimensions are special. "
            "Remove the redundant one, such as a parallelogram's third crank, to see its assemblies and circuits."
        )
    return loops


def _spare(loops: Loops) -> int:
    return 2 * len(loops.closure) - (loops.unknowns - 2)


class System:
    """Each term of the loops is ``exp(i angles @ state)``, times the travel ``travels @ state`` if it `slides`."""

    def __init__(self, design: Design, dimension: Dimension | None = None) -> None:
        self.design, self.dimension, self.mechanism = design, dimension, Mechanism(design)
        self.loops = loops = _loops(self.mechanism)
        driven = inputs_of(design, loops.skeleton, self.mechanism.freedom.drives)[0]
        row = loops.joint_row(*driven[:3])[:-1]
        others = np.delete(np.eye(len(row)), abs(row).argmax(), 0)
        self._basis = np.linalg.inv(np.vstack([others, row])).round()  # from a state to the loops' own unknowns
        self.slides = np.arange(loops.unknowns) > loops.turns
        self.turning = driven.slide is None
        self._angular = bool(dimension and dimension.kind == "angle")
        self._closure = np.array([loops.closure, self._slope(dimension) if dimension else 0 * loops.closure])
        self._arrange()
        self.groups = self._split()
        self._arrange()
        self.periodic = np.append(~self.travels.any(0), False)

    def _slope(self, dimension: Dimension) -> Complexes:
        """The loops' coefficients are linear in a change of length, and in the exponential of a change of angle."""
        skeleton = self.loops.skeleton
        welded = [link for link, body in skeleton.body_of.items() if body == skeleton.body_of[dimension.link]]
        if len(welded) > 1 or (dimension.slide and all(p.name != dimension.slide for p in skeleton.prisms)):
            raise DesignError(f"{listing(welded)} form one rigid part. Draw it as a single link to vary a dimension.")
        changed = dimension.loops(self.design, skeleton, 180.0 if self._angular else self.design.size)
        return (changed.closure - self.loops.closure) / (-2 if self._angular else 1)

    def _arrange(self) -> None:
        own = np.vstack([np.zeros(len(self._basis)), self._basis])
        self.angles, self.travels = own[self.loops.carrier], own * self.slides[:, None]

    def _split(self) -> list[Group]:
        if not len(self.loops.closure):
            return []
        state = np.random.default_rng(0).uniform(0.3, 2, (1, len(self._basis) + 1))
        slopes = (self.closure(state[:, CHANGE]) @ self._terms(state)[1])[0, :, :-1]
        uses = (self.angles + 1j * self.travels)[:, :-1] != 0
        rows, members = zip(*split(np.hstack(list(self._closure)), np.vstack([uses, uses]), slopes), strict=True)
        sizes = [len(each) for each in rows]
        if max(sizes) > LARGEST_GROUP:
            raise DesignError(
                f"The mechanism has an Assur group of {max(sizes)} loops; all assemblies are found for groups of up "
                f"to {LARGEST_GROUP}. Driving another joint may split it."
            )
        if [each.sum() for each in members] != [2 * size for size in sizes]:
            raise DesignError("One part of the mechanism has a redundant joint, so its assemblies cannot be counted.")
        if (bound := math.prod(math.comb(2 * size, size) for size in sizes)) > MOST_ASSEMBLIES:
            raise DesignError(f"The mechanism may have {bound} assemblies; the limit is {MOST_ASSEMBLIES}.")
        self._closure = np.vstack(rows) @ self._closure
        self._basis = self._basis[:, [*np.concatenate([np.flatnonzero(each) for each in members]), -1]]
        edges = itertools.pairwise([0, *itertools.accumulate(sizes)])
        return [Group(slice(start, end), slice(2 * start, 2 * end)) for start, end in edges]

    def closure(self, change: Floats) -> Complexes:
        """The loops' coefficients for each change."""
        amount = np.exp(1j * change) - 1 if self._angular else np.sinh(change)
        return self._closure[0] + amount[:, None, None] * self._closure[1]

    def _terms(self, states: Floats | Complexes) -> tuple[Complexes, Complexes, Complexes]:
        """The terms, their Jacobian, and each one's derivative by its own travel."""
        turned, travel = np.exp(1j * (states[:, :-1] @ self.angles.T)), states[:, :-1] @ self.travels.T
        terms, stretch = turned * np.where(self.slides, np.sinh(travel), 1), turned * np.cosh(travel)
        return terms, 1j * terms[..., None] * self.angles + stretch[..., None] * self.travels, stretch

    def equations(self, states: Floats, group: Group | None = None) -> tuple[Floats, Floats]:
        """The residuals and their Jacobian. With a group, its determinant is a last equation: zero at a dead point."""
        (terms, slopes, stretch), change = self._terms(states), states[:, CHANGE]
        closure = self.closure(change)
        rate = (1j * np.exp(1j * change) if self._angular else np.cosh(change))[:, None]
        jacobian = np.concatenate([closure @ slopes, (rate * (terms @ self._closure[1].T))[..., None]], 2)
        residuals = np.ascontiguousarray((closure @ terms[..., None])[..., 0]).view(float)
        real = np.stack([jacobian.real, jacobian.imag], 2).reshape(len(states), residuals.shape[1], states.shape[1])
        if not group:
            return residuals, real
        own = group.unknowns
        determinant, cofactors = expanded(real[:, own, own])
        weights = cofactors[:, ::2] - 1j * cofactors[:, 1::2]
        pulled = closure[:, group.loops].swapaxes(1, 2) @ weights
        by_turn, by_travel = ((pulled * each[:, own]).sum(2) for each in (self.angles, self.travels))
        gradient = (1j * stretch * by_travel - terms * by_turn).real @ self.angles
        gradient += (1j * stretch * by_turn + terms * by_travel).real @ self.travels
        by_change = rate * (weights * (self._closure[1, group.loops] @ slopes[..., own])).sum((1, 2))[:, None]
        last = np.column_stack([gradient, by_change.real])[:, None]
        return np.column_stack([residuals, determinant]), np.concatenate([real, last], 1)

    def complex_rates(self, states: Complexes) -> Complexes:
        """The passive joints' derivatives by the input at complex assemblies, where the conjugate of each loop is an
        equation of its own."""
        closure = self.closure(states[:, CHANGE].real)
        direct = closure @ self._terms(states)[1]
        conjugate = (closure @ self._terms(states.conj())[1]).conj()
        jacobian = np.concatenate([direct, conjugate], 1)
        return -solve(jacobian[..., :-1], jacobian[..., -1:])[..., 0]

    def settled(self, state: Floats) -> Floats:
        """A state that nearly closes the loops, closed; its input moves only if it must."""
        state = state.copy()
        for free in (INPUT,) * 5 + (CHANGE,) * 8 if self.groups else ():
            residuals, jacobian = self.equations(state[None])
            if abs(residuals).max() < 1e-14:
                break
            step = np.linalg.lstsq(jacobian[0, :, :free], residuals[0], rcond=1e-7)[0]
            state[:free] -= step * min(1.0, 0.05 / (abs(step).max() + 1e-300))
        return state

    def in_units(self, inputs: Value) -> Value:
        """Inputs as a state holds them, in degrees or the design's units."""
        return np.degrees(inputs) if self.turning else self.design.size * np.sinh(inputs)

    def input_of(self, states: Floats) -> Value:
        return self.in_units(states[..., INPUT])

    def value_of(self, change: Value) -> Value:
        """The dimension, in degrees or units."""
        assert self.dimension
        return self.dimension.value + (np.degrees(change) if self._angular else self.design.size * np.sinh(change))

    def change_to(self, value: float) -> float:
        assert self.dimension
        change = value - self.dimension.value
        return math.radians(change) if self._angular else math.asinh(change / self.design.size)

    def pose(self, states: Floats) -> Pose:
        """Of one state, or of rows of them with one change."""
        loops, change = self.loops, float(np.ravel(states[..., CHANGE])[0])
        if self.dimension:
            loops = self.dimension.loops(self.design, loops.skeleton, self.value_of(change) - self.dimension.value)
        plain = np.where(self.periodic, states, np.sinh(np.where(self.periodic, 0, states)))[..., :-1]
        return pose_of(self.design, loops, np.concatenate([plain @ self._basis.T, 0 * states[..., :1]], -1))

    def redrawn(self, state: Floats) -> Design:
        if not self.dimension:
            return self.pose(state).redrawn()
        return self.dimension.redrawn(self.pose(state), float(self.value_of(state[CHANGE])) - self.dimension.value)
