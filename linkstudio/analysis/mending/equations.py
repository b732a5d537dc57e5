"""The loop equations of one machine as functions of its pose and of its dimensions.

The pose y is that of `Loops`, without the parameter. The *shape* x holds the x and y of every point and then the
direction of every slide, in radians. Across a pin at z, the origins of two bodies differ by (T₁ − T₂) z, where the T
are their turns; across a slide, by its travel. Round every loop these steps add up to zero: F(y, x) = 0.

A pose is singular where the Jacobian J = ∂F/∂y loses rank. If U and V are its left and right singular vectors beyond
the rank that it is to have, that is the further equation Uᵀ J V = 0.
"""

from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.loops import Loops, null_space
from linkstudio.kinematics.skeleton import Skeleton
from linkstudio.model.geometry import Complexes, Floats

_OPENS_NO_LOOP = 1e-6  # the rate of a link that hangs on one pin, which is left unscaled


class Linearised(NamedTuple):
    """Some equations' residuals, and their derivatives by the pose and by the shape."""

    residual: Floats
    by_pose: Floats
    by_shape: Floats


class _Pin(NamedTuple):
    """Joins two bodies at a point."""

    first: int
    second: int
    point: str


class _Terms(NamedTuple):
    """The terms of `Loops`: their unit directions, their values, and their derivatives by the pose."""

    directions: Complexes
    values: Complexes
    slopes: Complexes


def _cycles(loops: Loops, pins: list[_Pin]) -> Floats:
    """An orthonormal set of loops: a row each, with a column for each pin and then for each slide."""
    ends = [(pin.first, pin.second) for pin in pins] + [(prism.guide, prism.body) for prism in loops.prisms]
    incidence = np.zeros((max(loops.bodies) + 1, len(ends)))
    for joint, (first, second) in enumerate(ends):
        incidence[first, joint] += 1
        incidence[second, joint] -= 1
    return null_space(incidence)


def _terms_of_joint(loops: Loops, pins: list[_Pin]) -> Floats:
    """A row for each joint, which picks T₁ − T₂ from the terms for a pin, and the travel for a slide."""
    slide_count = len(loops.prisms)
    rows = np.zeros((len(pins) + slide_count, loops.unknowns))
    for joint, pin in enumerate(pins):
        rows[joint, loops.term_of[pin.first]] += 1
        rows[joint, loops.term_of[pin.second]] -= 1
    rows[len(pins) :, loops.turns + 1 :] = np.eye(slide_count)
    return rows


def _real(rows: Complexes) -> Floats:
    return np.concatenate([rows.real, rows.imag])


class Equations:
    """Poses are in *scaled* unknowns, each of which opens the loops of the drawn pose equally fast. A singular value
    of the Jacobian is then about the angle by which some links miss being in line, however long they are."""

    def __init__(self, skeleton: Skeleton) -> None:
        self.loops = Loops(skeleton)
        self.points = list(skeleton.at)
        self.slides = [prism.name for prism in self.loops.prisms]
        pins = [_Pin(held[0], other, point) for point, held in skeleton.pins.items() for other in held[1:]]
        self._pin_points = np.array([self.points.index(pin.point) for pin in pins], int)
        self._cycles = _cycles(self.loops, pins)
        self._terms_of_joint = _terms_of_joint(self.loops, pins)

        # A term's angle and its length are each linear in the pose. The pose has the turns first, then the travels.
        term_count = self.loops.unknowns
        pose_size = term_count - 1
        turns = self.loops.turns
        self._angles = np.eye(term_count)[self.loops.carrier][:, 1:]
        self._angles[:, turns:] = 0
        self._lengths = np.eye(term_count)[:, 1:].copy()
        self._lengths[:, :turns] = 0
        self._constant_lengths = (np.arange(term_count) <= turns).astype(float)

        places = np.array(list(skeleton.at.values()), complex)
        directions = np.angle([prism.along for prism in self.loops.prisms])
        self.drawn_shape = np.append(places.view(float), directions)

        rates = np.linalg.norm(self.jacobians(np.zeros(pose_size), self.drawn_shape), axis=0)
        self.scales = np.where(rates > _OPENS_NO_LOOP, rates, 1.0)
        self._angles /= self.scales
        self._lengths /= self.scales

    @property
    def rows(self) -> int:
        return 2 * len(self._cycles)

    def _vectors(self, shape: Floats) -> Complexes:
        """Each joint's place, or its direction if it is a slide."""
        places = shape[: 2 * len(self.points)].view(complex)
        return np.append(places[self._pin_points], np.exp(1j * shape[2 * len(self.points) :]))

    def _terms(self, poses: Floats) -> _Terms:
        """At one pose or rows of them."""
        directions = np.exp(1j * poses @ self._angles.T)
        values = directions * (self._constant_lengths + poses @ self._lengths.T)
        slopes = directions[..., None] * self._lengths + 1j * values[..., None] * self._angles
        return _Terms(directions, values, slopes)

    def jacobians(self, poses: Floats, shape: Floats) -> Floats:
        slopes = (self._cycles * self._vectors(shape)) @ self._terms_of_joint @ self._terms(poses).slopes
        return np.concatenate([slopes.real, slopes.imag], -2)

    def _by_shape(self, by_vector: Complexes, shape: Floats) -> Floats:
        """The derivatives by the shape of the real parts of sums that are linear in the joints' vectors."""
        pins = len(self._pin_points)
        by_place = np.zeros((len(self.points), len(by_vector)), complex)
        np.add.at(by_place, self._pin_points, by_vector[:, :pins].conj().T)
        by_direction = (1j * by_vector[:, pins:] * self._vectors(shape)[pins:]).real
        return np.hstack([np.ascontiguousarray(by_place.T).view(float), by_direction])

    def closure(self, pose: Floats, shape: Floats) -> Linearised:
        by_vector = self._cycles * (self._terms_of_joint @ self._terms(pose).values)
        by_shape = self._by_shape(np.concatenate([by_vector, -1j * by_vector]), shape)
        return Linearised(_real(by_vector @ self._vectors(shape)), self.jacobians(pose, shape), by_shape)

    def singularity(self, pose: Floats, shape: Floats, rank: int) -> Linearised:
        """The loops close, and their Jacobian has no more than `rank`."""
        closure = self.closure(pose, shape)
        left, _, right = np.linalg.svd(closure.by_pose)
        loops = len(self._cycles)
        stresses = (left[:loops, rank:] - 1j * left[loops:, rank:]).T @ self._cycles  # U: a row each, by joint
        motions = right[rank:]  # V
        terms = self._terms(pose)
        rates = motions @ terms.slopes.T  # of the terms, a row for each motion
        bends = 1j * rates[..., None] * self._angles  # the derivatives of those rates by the pose
        bends += 1j * (terms.directions * (motions @ self._angles.T))[..., None] * self._lengths
        by_vector = (stresses[:, None] * (rates @ self._terms_of_joint.T)).reshape(-1, self._cycles.shape[1])
        by_term = (stresses * self._vectors(shape)) @ self._terms_of_joint
        by_pose = np.einsum("st,mtu->smu", by_term, bends).real.reshape(len(by_vector), -1)
        return Linearised(
            np.append(closure.residual, (by_vector @ self._vectors(shape)).real),
            np.vstack([closure.by_pose, by_pose]),
            np.vstack([closure.by_shape, self._by_shape(by_vector, shape)]),
        )
