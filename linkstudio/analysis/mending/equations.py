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


class Linearised(NamedTuple):
    """Some equations' residuals, and their derivatives by the pose and by the shape."""

    residual: Floats
    by_pose: Floats
    by_shape: Floats


def _real(rows: Complexes) -> Floats:
    return np.concatenate([rows.real, rows.imag])


class Equations:
    """Poses are in *scaled* unknowns, each of which opens the loops of the drawn pose equally fast. A singular value
    of the Jacobian is then about the angle by which some links miss being in line, however long they are."""

    def __init__(self, skeleton: Skeleton) -> None:
        self.loops = loops = Loops(skeleton)
        self.points = list(skeleton.at)
        self.slides = [prism.name for prism in loops.prisms]
        count, terms = loops.unknowns - 1, loops.unknowns
        pins = [(held[0], other, point) for point, held in skeleton.pins.items() for other in held[1:]]
        ends = [pin[:2] for pin in pins] + [(prism.guide, prism.body) for prism in loops.prisms]
        incidence = np.zeros((max(loops.bodies) + 1, len(ends)))
        for joint, (first, second) in enumerate(ends):
            incidence[first, joint] += 1
            incidence[second, joint] -= 1
        self._cycles = null_space(incidence)  # an orthonormal set of loops
        self._terms_of_joint = np.zeros((len(ends), terms))
        for joint, (first, second, _) in enumerate(pins):
            self._terms_of_joint[joint, loops.term_of[first]] += 1
            self._terms_of_joint[joint, loops.term_of[second]] -= 1
        self._terms_of_joint[len(pins) :, loops.turns + 1 :] = np.eye(len(self.slides))
        self._pin_points = np.array([self.points.index(pin[2]) for pin in pins], int)
        self._angles = np.eye(terms)[loops.carrier][:, 1:]  # of the terms, by the unknowns
        self._angles[:, loops.turns :] = 0
        self._lengths = np.eye(terms)[:, 1:] * (np.arange(count) >= loops.turns)
        self._constant_lengths = (np.arange(terms) <= loops.turns).astype(float)
        places = np.array(list(skeleton.at.values()), complex)
        self.drawn_shape = np.append(places.view(float), np.angle([prism.along for prism in loops.prisms]))
        self.scales = np.ones(count)
        rates = np.linalg.norm(self.jacobians(np.zeros(count), self.drawn_shape), axis=0)
        self.scales = np.where(rates > 1e-6, rates, 1.0)  # a link that hangs on one pin opens no loop
        self._angles /= self.scales
        self._lengths /= self.scales

    @property
    def rows(self) -> int:
        return 2 * len(self._cycles)

    def _vectors(self, shape: Floats) -> Complexes:
        """Each joint's place, or its direction if it is a slide."""
        places = shape[: 2 * len(self.points)].view(complex)
        return np.append(places[self._pin_points], np.exp(1j * shape[2 * len(self.points) :]))

    def _terms(self, poses: Floats) -> tuple[Complexes, Complexes, Complexes]:
        """At one pose or rows of them: the terms' directions, the terms, and their derivatives by the pose."""
        directions = np.exp(1j * poses @ self._angles.T)
        terms = directions * (self._constant_lengths + poses @ self._lengths.T)
        return directions, terms, directions[..., None] * self._lengths + 1j * terms[..., None] * self._angles

    def jacobians(self, poses: Floats, shape: Floats) -> Floats:
        slopes = (self._cycles * self._vectors(shape)) @ self._terms_of_joint @ self._terms(poses)[2]
        return np.concatenate([slopes.real, slopes.imag], -2)

    def _by_shape(self, by_vector: Complexes, shape: Floats) -> Floats:
        """The derivatives by the shape of the real parts of sums that are linear in the joints' vectors."""
        pins = len(self._pin_points)
        by_place = np.zeros((len(self.points), len(by_vector)), complex)
        np.add.at(by_place, self._pin_points, by_vector[:, :pins].conj().T)
        by_direction = (1j * by_vector[:, pins:] * self._vectors(shape)[pins:]).real
        return np.hstack([np.ascontiguousarray(by_place.T).view(float), by_direction])

    def closure(self, pose: Floats, shape: Floats) -> Linearised:
        by_vector = self._cycles * (self._terms_of_joint @ self._terms(pose)[1])
        by_shape = self._by_shape(np.concatenate([by_vector, -1j * by_vector]), shape)
        return Linearised(_real(by_vector @ self._vectors(shape)), self.jacobians(pose, shape), by_shape)

    def singularity(self, pose: Floats, shape: Floats, rank: int) -> Linearised:
        """The loops close, and their Jacobian has no more than `rank`."""
        closure = self.closure(pose, shape)
        left, _, right = np.linalg.svd(closure.by_pose)
        loops = len(self._cycles)
        stresses = (left[:loops, rank:] - 1j * left[loops:, rank:]).T @ self._cycles  # a row each, by joint
        motions = right[rank:]
        directions, _, slopes = self._terms(pose)
        rates = motions @ slopes.T  # of the terms, a row for each motion
        bends = 1j * rates[..., None] * self._angles
        bends += 1j * (directions * (motions @ self._angles.T))[..., None] * self._lengths
        by_vector = (stresses[:, None] * (rates @ self._terms_of_joint.T)).reshape(-1, self._cycles.shape[1])
        by_term = (stresses * self._vectors(shape)) @ self._terms_of_joint
        by_pose = np.einsum("st,mtu->smu", by_term, bends).real.reshape(len(by_vector), -1)
        return Linearised(
            np.append(closure.residual, (by_vector @ self._vectors(shape)).real),
            np.vstack([closure.by_pose, by_pose]),
            np.vstack([closure.by_shape, self._by_shape(by_vector, shape)]),
        )
