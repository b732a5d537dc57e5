"""A sketch's loop equations over many states at once, ordered by Assur groups.

A *state* holds the passive joints' variables, group by group, then the input, then the change of a dimension. Turns
are radians from the drawn pose. A travel or a change of length is held as its inverse hyperbolic sine, in sizes of
the design, so that a slide that runs off to infinity gets there in a few steps.

Held drives have no place in a state. Redundant links are given play (`redundancy.py`), and a state `fits` the
mechanism itself only if it takes up none.

The loops are ``closure(change) @ terms(state) = 0``, complex equations that each give two real ones. In the order of
the groups their Jacobian is block triangular, so the input is at a dead point where one group's block is singular.
"""

from __future__ import annotations

import itertools
import math
from typing import Any, NamedTuple, TypeVar

import numpy as np

from linkstudio.analysis.circuits.dimensions import Dimension, belongs_to
from linkstudio.analysis.circuits.driving import Driving
from linkstudio.analysis.circuits.groups import assur_groups
from linkstudio.analysis.circuits.redundancy import Loosened, loosened, spare_equations, unknowns_in
from linkstudio.analysis.circuits.stacks import Mask, determinants_and_cofactors, product
from linkstudio.errors import DesignError, listing
from linkstudio.kinematics.loops import Loops, null_space
from linkstudio.kinematics.pose import Pose, pose_of
from linkstudio.model.design import GROUND, Design
from linkstudio.model.geometry import Complexes, Floats

LARGEST_GROUP = 4  # loops
MOST_LOOPS = 12
MOST_ASSEMBLIES = 256  # the bound on the complex ones

# Places in a state. So ``state[:INPUT]`` is the passive joints, and ``state[:CHANGE]`` all the joints.
INPUT = -2
CHANGE = -1

_HOPELESS_LOOPS = 10 * MOST_LOOPS  # too many to weld down to the limit, and slow even to write down
_SHAKY = 1e-7  # a singular value of the drawn pose's Jacobian that counts as a freedom
_NO_PLAY = 1e-6  # sizes; above the error of a double root, and far below what can be drawn
_CLOSED = 1e-14  # a residual that is only rounding
_SETTLING_RANK = 1e-7  # of the largest singular value: at a dead point, no step is taken along the free motion
_LONGEST_SETTLING_STEP = 0.05  # keeps a state on its own circuit
_STEPS_WITH_INPUT_HELD = 5
_STEPS_WITH_INPUT_FREE = 8

Amount = TypeVar("Amount", float, Floats)


class Group(NamedTuple):
    """Its loops, and its unknowns, of which there are twice as many."""

    loops: slice
    unknowns: slice

    @property
    def size(self) -> int:
        return self.loops.stop - self.loops.start


def _real_equations(sums: Complexes, columns: int) -> tuple[Floats, Floats]:
    """Residuals and Jacobian from terms times a table. Each loop's real part is followed by its imaginary part."""
    by_column = sums.view(float).reshape(len(sums), columns, 2 * sums.shape[1] // columns)
    return by_column[:, 0], by_column[:, 1:].swapaxes(1, 2)


def _loops(driving: Driving) -> Loosened:
    """Those of the links as drawn; rigid parts are welded only if something is redundant or shaky."""
    if not driving.machine.skeleton.is_plain:
        reason = "Circuits are found only for pins and straight slides: not for gears, cams or curved slots."
        raise DesignError(" ".join([reason, *driving.machine_note]))
    drawn = driving.drawn_skeleton()
    count = len(drawn.pairs) - len(drawn.bodies) + 1
    too_many = f"The mechanism has {count} loops; all assemblies are found for up to {MOST_LOOPS}."
    if count > _HOPELESS_LOOPS:
        raise DesignError(too_many)
    loops = Loops(drawn)
    if _freedoms_as_drawn(loops) != 1 + len(driving.held) or spare_equations(loops, driving):
        loops = Loops(driving.machine.skeleton)
    if len(loops.closure) > MOST_LOOPS:
        raise DesignError(too_many)
    return loosened(loops, driving)


def _freedoms_as_drawn(loops: Loops) -> int:
    """The loops' last unknown is a parameter that nothing is tied to here, so it is no freedom."""
    _, jacobian = loops.equations(np.zeros(loops.unknowns))
    return len(null_space(jacobian, _SHAKY)) - 1


def _basis_of(drive_rows: Floats) -> Floats:
    """The loops' unknowns in terms of the passive joints and the input. Each drive takes the place of one unknown."""
    reduced = drive_rows.copy()
    replaced = []
    for row in reduced:
        place = int(abs(row).argmax())
        replaced.append(place)
        reduced -= np.outer(reduced[:, place], row / row[place])
    passive_rows = np.delete(np.eye(drive_rows.shape[1]), replaced, 0)
    return np.linalg.inv(np.vstack([passive_rows, drive_rows])).round()[:, : len(passive_rows) + 1]


def _most_assemblies(sizes: list[int]) -> int:
    return math.prod(math.comb(2 * size, size) for size in sizes)


def _check_groups(sizes: list[int], unknowns: list[Mask]) -> None:
    if max(sizes) > LARGEST_GROUP:
        raise DesignError(
            f"The mechanism has an Assur group of {max(sizes)} loops; all assemblies are found for groups of up "
            f"to {LARGEST_GROUP}. Driving another joint may split it."
        )
    if [own.sum() for own in unknowns] != [2 * size for size in sizes]:
        raise DesignError("One part of the mechanism has a redundant joint, so its assemblies cannot be counted.")
    bound = _most_assemblies(sizes)
    if bound > MOST_ASSEMBLIES:
        raise DesignError(f"The mechanism may have {bound} assemblies; the limit is {MOST_ASSEMBLIES}.")


class System:
    """Each term of the loops is ``exp(i angles @ joints)``, times ``sinh(travels @ joints)`` if it `slides`.

    `periodic` says which places of a state are angles, and `turning` whether the input is one. `redundant` names the
    parts that have been given play.
    """

    def __init__(self, driving: Driving, dimension: Dimension | None = None) -> None:
        self.driving = driving
        self.design = driving.design
        self.dimension = dimension
        self.loops, self.plays = _loops(driving)
        self.redundant = list(dict.fromkeys(play.part for play in self.plays))
        self.slides = np.arange(self.loops.unknowns) > self.loops.turns
        self._has_slides = bool(self.slides.any())
        self._varies_angle = dimension is not None and dimension.kind == "angle"
        self._closure = self.loops.closure
        self._closure_slope = self._slope_by(dimension) if dimension else np.zeros_like(self._closure)

        self.turning = driving.moving.slide is None
        self.input_unit = "°" if self.turning else self.design.units
        self._set_basis(_basis_of(driving.rows(self.loops)))

        self.groups = self._order_by_groups()
        self._table = self._table_of(self._closure)
        self._slope_table = self._table_of(self._closure_slope)
        self.periodic = np.append(~self.travels.any(0), False)
        prisms = [prism.name for prism in self.loops.prisms]
        self._play_rows = self.travels[[self.loops.turns + 1 + prisms.index(play.prism) for play in self.plays]]

    @property
    def most_assemblies(self) -> int:
        """The bound on the complex ones."""
        return _most_assemblies([group.size for group in self.groups])

    @property
    def notes(self) -> list[str]:
        """What was chosen, and what was done about redundant links."""
        if not self.redundant:
            return self.driving.notes
        verb = "is" if len(self.redundant) == 1 else "are"
        redundancy = (
            f"Only what fits all the links counts, including {listing(self.redundant)}, which {verb} redundant."
        )
        return [*self.driving.notes, redundancy]

    def _slope_by(self, dimension: Dimension) -> Complexes:
        """The loops' coefficients are linear in a change of length, and in the exponential of a change of angle."""
        skeleton = self.loops.skeleton
        own = self.driving.machine.links
        if not belongs_to(self.design, dimension, own):
            raise DesignError(
                f"{dimension.name} is no dimension of the machine that {self.driving.moving.label} moves."
            )
        body = skeleton.body_of[dimension.link]
        welded = [link for link in (GROUND, *sorted(own)) if skeleton.body_of[link] == body]
        slide_is_welded = dimension.slide and all(prism.name != dimension.slide for prism in skeleton.prisms)
        if len(welded) > 1 or slide_is_welded:
            raise DesignError(f"{listing(welded)} form one rigid part. Draw it as a single link to vary a dimension.")
        if self._varies_angle:
            half_turned = dimension.loops(self.design, skeleton, 180.0)
            return (half_turned.closure - self.loops.closure) / -2  # exp(i π) - 1
        return dimension.loops(self.design, skeleton, self.design.size).closure - self.loops.closure

    def _set_basis(self, basis: Floats) -> None:
        """`basis` takes a state's joints to the loops' own unknowns."""
        self._basis = basis
        by_term = np.vstack([np.zeros(basis.shape[1]), basis])  # the first term is the ground's
        self.angles = by_term[self.loops.carrier]
        self.travels = by_term * self.slides[:, None]

    def _order_by_groups(self) -> list[Group]:
        """Recombine the loops and reorder the joints, so that each group's are next to each other."""
        if not len(self.loops.closure):
            return []
        anywhere = np.random.default_rng(0).uniform(0.3, 2, (1, self._basis.shape[1] + 1))
        table = self._table_of(self.closure(anywhere[:, CHANGE])[0])
        slopes = (self._terms(anywhere[:, :CHANGE]) @ table).reshape(-1, len(self._closure))[1:-1].T
        # Terms that held drives tie together count as one, and the travel of a held slide as none.
        kinds, kind_of_term = np.unique(np.hstack([self.angles, self.travels]), axis=0, return_inverse=True)
        merging = np.eye(len(kinds))[kind_of_term]
        merging[self.slides & ~self.travels.any(1)] = 0
        angles, travels = np.hsplit(kinds, 2)
        uses = ((angles != 0) | (travels != 0))[:, :-1]
        # The slope's columns count as further terms, so that the groups hold at every value of the dimension.
        coefficients = np.hstack([self._closure @ merging, self._closure_slope @ merging])
        found = list(assur_groups(coefficients, np.vstack([uses, uses]), slopes))
        sizes = [len(group.combinations) for group in found]
        _check_groups(sizes, [group.unknowns for group in found])

        combinations = np.vstack([group.combinations for group in found])
        self._closure = combinations @ self._closure
        self._closure_slope = combinations @ self._closure_slope
        passive_order = np.concatenate([np.flatnonzero(group.unknowns) for group in found])
        self._set_basis(self._basis[:, [*passive_order, -1]])
        edges = itertools.pairwise([0, *itertools.accumulate(sizes)])
        return [Group(slice(start, end), slice(2 * start, 2 * end)) for start, end in edges]

    def _amount(self, change: Floats) -> Floats | Complexes:
        """What the coefficients are linear in."""
        return np.exp(1j * change) - 1 if self._varies_angle else np.sinh(change)

    def closure(self, change: Floats) -> Complexes:
        """The loops' coefficients for each change."""
        return self._closure + self._amount(change)[:, None, None] * self._closure_slope

    def _terms(self, joints: Floats | Complexes) -> Complexes:
        """For each row of joints, the terms; and then, if any slides, each term's derivative by its own travel."""
        turned: Complexes = np.exp(1j * product(joints, self.angles.T))
        if not self._has_slides:
            return turned
        travel = product(joints, self.travels.T)
        return np.hstack([turned * np.where(self.slides, np.sinh(travel), 1), turned * np.cosh(travel)])

    def _table_of(self, closure: Complexes) -> Complexes:
        """The matrix that takes `_terms` to the sums of all the loops, and then to their derivatives by each joint."""
        weights = np.column_stack([np.ones(len(self.angles)), 1j * self.angles])
        coefficients = closure.T
        if self._has_slides:
            weights = np.vstack([weights, np.column_stack([np.zeros(len(self.travels)), self.travels])])
            coefficients = np.vstack([coefficients, coefficients])
        return (weights[:, :, None] * coefficients[:, None]).reshape(len(weights), -1)

    def joint_equations(self, joints: Floats, changes: Floats) -> tuple[Floats, Floats]:
        """As `equations`, with the dimension held: the Jacobian is by the joints alone."""
        terms = self._terms(joints)
        sums = product(terms, self._table)
        if self.dimension:
            sums += product(self._amount(changes)[:, None] * terms, self._slope_table)
        return _real_equations(sums, len(self.periodic))

    def equations(self, states: Floats, group: Group | None = None) -> tuple[Floats, Floats]:
        """The residuals and their Jacobian. With a group, its determinant is a last equation: zero at a dead point."""
        terms = self._terms(states[:, :CHANGE])
        change = states[:, CHANGE]
        amount_rate = 1j * np.exp(1j * change) if self._varies_angle else np.cosh(change)
        by_amount = product(terms, self._slope_table)
        sums = product(terms, self._table) + self._amount(change)[:, None] * by_amount
        by_change = amount_rate[:, None] * by_amount[:, : len(self._closure)]
        residuals, jacobian = _real_equations(np.hstack([sums, by_change]), len(self.periodic) + 1)
        if not group:
            return residuals, jacobian

        # Jacobi's formula: a determinant's derivative is the sum of the cofactors times the entries' derivatives.
        own = group.unknowns
        determinant, cofactors = determinants_and_cofactors(jacobian[:, own, own])
        weights = cofactors[:, ::2] - 1j * cofactors[:, 1::2]
        term_weights = self.closure(change)[:, group.loops].swapaxes(1, 2) @ weights
        of_turns = np.einsum("ktu,tu->kt", term_weights, self.angles[:, own])
        values = terms[:, : len(self.angles)]
        by_joints = -(values * of_turns).real @ self.angles
        if self._has_slides:
            by_travel = terms[:, len(self.angles) :]
            of_travels = np.einsum("ktu,tu->kt", term_weights, self.travels[:, own])
            by_joints += (1j * by_travel * of_travels).real @ self.angles
            by_joints += (1j * by_travel * of_turns + values * of_travels).real @ self.travels
        block_slopes = by_amount.reshape(len(states), len(self.periodic), len(self._closure))[:, 1:][
            :, own, group.loops
        ]
        gradient = np.column_stack([by_joints, (amount_rate * np.einsum("klu,kul->k", weights, block_slopes)).real])
        return np.column_stack([residuals, determinant]), np.concatenate([jacobian, gradient[:, None]], 1)

    def equations_at(self, state: Floats) -> tuple[Floats, Floats]:
        """The residuals and their Jacobian at one state."""
        residuals, jacobian = self.equations(state[None])
        return residuals[0], jacobian[0]

    def complex_jacobian(self, joints: Complexes, change: float) -> Complexes:
        """By the joints, where they are complex, so that the conjugate of each loop is an equation of its own."""
        table = self._table + self._amount(np.array(change)) * self._slope_table
        shape = (len(joints), len(self.periodic), len(self._closure))
        direct = product(self._terms(joints), table).reshape(shape)
        conjugate = product(self._terms(joints.conj()), table).conj().reshape(shape)
        return np.concatenate([direct, conjugate], 2)[:, 1:].swapaxes(1, 2)

    def settled(self, state: Floats) -> Floats:
        """A state that nearly closes the loops, closed; its input moves only if it must."""
        state = state.copy()
        if not self.groups:
            return state
        for first_held in [INPUT] * _STEPS_WITH_INPUT_HELD + [CHANGE] * _STEPS_WITH_INPUT_FREE:
            residuals, jacobian = self.equations_at(state)
            if abs(residuals).max() < _CLOSED:
                break
            step, *_ = np.linalg.lstsq(jacobian[:, :first_held], residuals, rcond=_SETTLING_RANK)
            state[:first_held] -= step * (_LONGEST_SETTLING_STEP / max(abs(step).max(), _LONGEST_SETTLING_STEP))
        return state

    def fits(self, states: Floats | Complexes) -> Mask:
        """Whether states that close the loops do so with all the links, redundant ones too."""
        play = product(states[..., :CHANGE], self._play_rows.T)
        return np.asarray(abs(play).max(-1, initial=0) < _NO_PLAY)

    def fits_along(self, states: Floats) -> bool:
        """A curve fits all along, or only at single poses. Near a change point its states are less exact."""
        return bool(self.fits(states).mean() > 0.5)

    def state_in(self, pose: Pose[complex]) -> Floats:
        """Of a pose of the design as it is drawn, with the held drives where they were."""
        unknowns = unknowns_in(self.loops, pose)[:-1]
        turns = np.arange(len(unknowns)) < self.loops.turns
        # Turns are only known but for whole ones, so each passive joint is read from the unknown that it is.
        rows = [np.abs(self._basis - unit).sum(1).argmin() for unit in np.eye(self._basis.shape[1])[:-1]]
        passive = np.where(turns[rows], unknowns[rows], np.arcsinh(unknowns[rows]))
        travel = self.driving.rows(self.loops)[0] @ unknowns
        return np.array([*passive, travel if self.turning else math.asinh(travel), 0.0])

    def in_units(self, inputs: Amount) -> Amount:
        """Inputs as a state holds them, in degrees or the design's units."""
        return np.degrees(inputs) if self.turning else self.design.size * np.sinh(inputs)

    def input_of(self, states: Floats) -> Floats:
        return self.in_units(states[..., INPUT])

    def value_of(self, change: Amount) -> Amount:
        """The dimension, in degrees or units."""
        assert self.dimension
        if self._varies_angle:
            return self.dimension.value + np.degrees(change)
        return self.dimension.value + self.design.size * np.sinh(change)

    def change_to(self, value: float) -> float:
        """The inverse of `value_of`."""
        assert self.dimension
        difference = value - self.dimension.value
        return math.radians(difference) if self._varies_angle else math.asinh(difference / self.design.size)

    def pose(self, states: Floats) -> Pose[Any]:
        """Of one state, or of rows of them with one change."""
        loops = self.loops
        if self.dimension:
            change = float(np.ravel(states[..., CHANGE])[0])
            loops = self.dimension.loops(self.design, loops.skeleton, self.value_of(change) - self.dimension.value)
        travels = np.sinh(np.where(self.periodic, 0, states))
        joints = np.where(self.periodic, states, travels)[..., :CHANGE]
        parameter = np.zeros_like(states[..., :1])
        return pose_of(self.design, loops, np.concatenate([joints @ self._basis.T, parameter], -1))

    def redrawn(self, state: Floats) -> Design:
        """The design in this state, with its dimension changed."""
        if not self.dimension:
            return self.pose(state).redrawn()
        return self.dimension.redrawn(self.pose(state), float(self.value_of(state[CHANGE])) - self.dimension.value)
