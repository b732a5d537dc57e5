"""The loop equations with a value of its own for every input.

Their Jacobian J by the joints gives the joints' *slopes* by the inputs. At a change point J is singular, although the
motion is smooth there. Such a pose is interpolated from regular ones on both sides of it, each found by Newton's method
from the slopes with which the motion arrived. As with a `Bridge`, the result counts only if its joints fit.

Arrays have a row for each pose.
"""

from __future__ import annotations

import contextlib
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linkstudio.kinematics.continuation import left_inverse
from linkstudio.kinematics.core import frames_of
from linkstudio.kinematics.frames import Parameter, Placement
from linkstudio.kinematics.jets import Quantity, value_of
from linkstudio.kinematics.loops import Loops
from linkstudio.kinematics.plan import Plan
from linkstudio.kinematics.tolerances import AT_A_FOLD
from linkstudio.model.geometry import Floats

NEARLY_SINGULAR = 2e-3  # of the clearance: with less, round-off begins to show in accelerations
NODES = np.array([-4.0, -3, -2, -1, 1, 2, 3, 4])  # in widths, about a pose that is interpolated
WEIGHTS = np.linalg.inv(np.vander(NODES))[-1]  # of the values at the nodes, in the value at 0
WIDTHS = (0.02, 0.006)  # of the inputs; both are well clear of `NEARLY_SINGULAR`

_STEEPEST = 50  # a slope that is greater at a singular pose is that of a dead point, which has no far side
_MOST_NEWTON_STEPS = 8
_CONVERGED = 1e-9  # a step of Newton's method; the next would be round-off


class Solved(NamedTuple):
    """Poses with their `joints` (the unknowns of `Loops`), and the `slopes` of those by each input.

    `bends` are the joints' accelerations if the inputs keep their velocities. `clearance` is about the angle to the
    nearest singular pose. A pose is `sound` if its joints fit, and `bridged` if it was interpolated.
    """

    joints: Floats
    slopes: Floats
    bends: Floats
    clearance: Floats
    sound: NDArray[np.bool_]
    bridged: NDArray[np.bool_]


def applied(matrices: Floats, vectors: Floats) -> Floats:
    """Each matrix by its vector."""
    return (matrices @ vectors[..., None])[..., 0]


class DrivenLoops:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._loops = Loops(plan.skeleton, plan.inputs)
        self._count = len(plan.inputs)
        self._tolerance = AT_A_FOLD * plan.skeleton.tolerance
        self.unknowns = self._loops.unknowns - 1
        # Each input alone, and mixtures in no simple ratio for where several parts fold at once.
        mixtures = np.cos(np.outer([1.0, 2.3, 3.9], np.arange(1, self._count + 1) ** 1.5))
        self.directions = np.vstack([np.eye(self._count), mixtures / abs(mixtures).max(1, keepdims=True)])

    def _equations(self, joints: Floats, inputs: Floats | float = 0.0) -> tuple[Floats, Floats]:
        residual, jacobian = self._loops.equations(_with_parameter(joints))
        residual[..., -self._count :] -= inputs
        return residual, jacobian[..., :-1]

    def jacobian(self, joints: Floats) -> Floats:
        return self._equations(joints)[1]

    def slopes(self, joints: Floats) -> Floats:
        return inverses(self.jacobian(joints))[..., -self._count :]

    def inputs(self, joints: Floats) -> Floats:
        return joints @ self._loops.driving[:, :-1].T

    def clearance(self, joints: Floats) -> Floats:
        jacobian = self.jacobian(joints)
        return _clearance(jacobian, inverses(jacobian))

    def solve(self, inputs: Floats, guess: Floats, slopes: Floats, velocity: Floats | None = None) -> Solved:
        """The poses at some inputs, on the branch that has about these joints and slopes there."""
        solved = self.newton(inputs, guess, velocity)
        near = (solved.clearance < NEARLY_SINGULAR) | ~solved.sound
        near &= abs(slopes).max((1, 2)) < _STEEPEST
        if near.any():
            near &= np.fmin(solved.clearance, self.clearance(guess)) < NEARLY_SINGULAR
        for width in WIDTHS:
            rows = np.flatnonzero(near & ~solved.bridged)
            if not len(rows):
                break
            own_velocity = None if velocity is None else velocity[rows]
            bridged = self._bridged(inputs[rows], guess[rows], slopes[rows], own_velocity, width)
            for column, better in zip(solved, bridged, strict=True):
                column[rows[bridged.sound]] = better[bridged.sound]
        return solved

    def newton(self, inputs: Floats, guess: Floats, velocity: Floats | None = None) -> Solved:
        """As `solve`, for poses that are clear of singular ones."""
        joints = guess.copy()
        busy = np.arange(len(joints))
        for _ in range(_MOST_NEWTON_STEPS):
            residual, jacobian = self._equations(joints[busy], inputs[busy])
            step = _solutions(jacobian, residual).clip(-1, 1)
            step[np.isnan(step)] = 0
            joints[busy] -= step
            busy = busy[abs(step).max(1) > _CONVERGED]
            if not len(busy):
                break
        residual, jacobian = self._equations(joints, inputs)
        inverse = inverses(jacobian)
        slopes = inverse[..., -self._count :].copy()
        bends = np.zeros(joints.shape)
        if velocity is not None:  # the loops stay closed, so their second derivatives vanish
            first = _with_parameter(applied(slopes, velocity))
            terms = self._loops.term_jets(_with_parameter(joints), first, 0 * first)
            opening = value_of(terms.second) @ self._loops.closure.T
            bends = -applied(inverse[..., : 2 * opening.shape[-1]], np.hstack([opening.real, opening.imag]))
        sound = abs(residual).max(1) < self._plan.skeleton.tolerance
        return Solved(joints, slopes, bends, _clearance(jacobian, inverse), sound, np.zeros(len(joints), bool))

    def _bridged(self, inputs: Floats, guess: Floats, slopes: Floats, velocity: Floats | None, width: float) -> Solved:
        """Interpolated along the direction that leads furthest from the singular poses."""
        trials = guess[:, None] + width * (slopes @ self.directions.T).swapaxes(1, 2)
        direction = self.directions[self.clearance(trials).argmax(1)]
        offsets = width * NODES[:, None, None] * direction
        nodes = self.newton(
            np.concatenate(inputs + offsets),
            np.concatenate(guess + applied(slopes, offsets)),
            None if velocity is None else np.tile(velocity, (len(NODES), 1)),
        )

        def in_the_middle(values: Floats) -> Floats:
            return np.tensordot(WEIGHTS, values.reshape(len(NODES), len(inputs), *values.shape[1:]), 1)

        joints = in_the_middle(nodes.joints)
        residual, _ = self._equations(joints, inputs)
        sound = nodes.sound.reshape(len(NODES), -1).all(0) & (abs(residual).max(1) < self._tolerance)
        clearance = self.clearance(joints)
        return Solved(joints, in_the_middle(nodes.slopes), in_the_middle(nodes.bends), clearance, sound, sound)

    def placement(self, joints: Floats, rates: tuple[Floats, Floats] | None = None) -> Placement:
        """The bodies at some joint values, as jets if the two `rates` of those are given."""
        y = _with_parameter(joints)
        terms = self._loops.terms(y) if rates is None else self._loops.term_jets(y, *map(_with_parameter, rates))
        placement = Placement(self._plan.skeleton.at, self._plan.owner, Parameter(0.0))
        placement.frames = frames_of(self._loops, terms)
        return placement

    def read_joints(self, placed: Placement) -> list[Quantity]:
        """A reader of each joint's turn, as a unit complex number, and each slide's travel: see `joints_from`."""
        body_of_term = {term: body for body, term in self._loops.term_of.items()}
        things = [placed.frames[body_of_term[term]].turn for term in range(1, self._loops.turns + 1)]
        for prism in self._loops.prisms:
            block, guide = placed.frames[prism.body], placed.frames[prism.guide]
            things.append((block.at(0j) - guide.at(0j)) * (guide.turn * prism.along).conjugate())
        return things

    def joints_from(self, columns: list[NDArray[np.complex128]]) -> Floats:
        turns, slides = columns[: self._loops.turns], columns[self._loops.turns :]
        travels = [
            prism.rail.travel_to(shift) if prism.rail else shift.real
            for prism, shift in zip(self._loops.prisms, slides, strict=True)
        ]
        return np.column_stack([*map(np.angle, turns), *travels])

    def is_past_a_slots_end(self, joints: Floats) -> bool:
        """Of one pose."""
        if not self._plan.skeleton.slot_ends:
            return False
        return any(room < -self._tolerance for room in self._loops.slot_room(_with_parameter(joints)).values())


def _with_parameter(joints: Floats) -> Floats:
    """The unknowns of `Loops`, whose common parameter has no part here."""
    return np.concatenate([joints, np.zeros((*joints.shape[:-1], 1))], -1)


def inverses(jacobians: Floats) -> Floats:
    """Of a stack of Jacobians; NaN for one that is exactly singular."""
    with contextlib.suppress(np.linalg.LinAlgError):
        return left_inverse(jacobians)
    if jacobians.ndim == 2:
        return np.full(jacobians.shape[::-1], np.nan)
    return np.array([inverses(each) for each in jacobians])


def _solutions(jacobians: Floats, residuals: Floats) -> Floats:
    """What the `inverses` make of the residuals."""
    if jacobians.shape[-1] == jacobians.shape[-2]:
        with contextlib.suppress(np.linalg.LinAlgError):
            return np.linalg.solve(jacobians, residuals[..., None])[..., 0].astype(float, copy=False)
    return applied(inverses(jacobians), residuals)


def _clearance(jacobian: Floats, inverse: Floats) -> Floats:
    """About the least singular value, with the columns scaled so that a link's length plays no part."""
    scaled = inverse * np.linalg.norm(jacobian, axis=-2)[..., None]
    return np.nan_to_num(1 / np.linalg.norm(scaled, axis=(-2, -1)))
