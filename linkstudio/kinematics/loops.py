"""The loop-closure equations of a skeleton.

The unknowns y are the turn of each set of bodies that turn together, the travel of each prism, and last the
parameter that the inputs follow; all are 0 in the drawn pose. Every position is linear in the *terms*: exp(i turn)
for each set, the ground's first, then travel * exp(i turn) for each prism.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from linkstudio.kinematics.jets import Jet, cis
from linkstudio.kinematics.skeleton import Groups, Input, Skeleton
from linkstudio.model.geometry import Complexes, Floats, Value

_ROUND_OFF = 1e-14


class Loops:
    """Closure of the loops among `bodies`, which must be connected to the ground.

    `shapes` gives other places than the drawn ones to some points of some bodies.
    """

    def __init__(
        self,
        skeleton: Skeleton,
        inputs: Sequence[Input] = (),
        bodies: Collection[int] | None = None,
        shapes: Mapping[tuple[int, str], complex] | None = None,
    ) -> None:
        self.skeleton = skeleton
        self._shapes = shapes or {}
        self.evaluations = 0  # of the equations, as a measure of the work done
        self.bodies = sorted(skeleton.bodies if bodies is None else bodies)
        inside = set(self.bodies)
        self.prisms = [prism for prism in skeleton.prisms if {prism.body, prism.guide} <= inside]
        together = Groups((prism.body, prism.guide) for prism in self.prisms)
        leaders = {leader: i for i, leader in enumerate(sorted({together[body] for body in self.bodies}))}
        self.term_of = {body: leaders[together[body]] for body in self.bodies}
        self.turns = len(leaders) - 1
        self.unknowns = self.turns + len(self.prisms) + 1
        self.carrier = np.array([*range(len(leaders)), *(self.term_of[prism.guide] for prism in self.prisms)])
        self._by_turn = 1j * (self.carrier[:, None] == np.arange(1, len(leaders)))
        self.origin: dict[int, Complexes] = {0: np.zeros(self.unknowns, complex)}
        self.depth = {0: 0}
        self.closure = self._close(inside)
        driven = [each for each in inputs if {each.body, each.base} <= inside]
        self.driving = np.array([self.joint_row(*each[:3]) for each in driven]).reshape(-1, self.unknowns)
        self.driving[:, -1] = [-each.rate for each in driven]

    def _close(self, inside: set[int]) -> Complexes:
        """Reach every body from the ground; each joint that is left over closes a loop."""
        joints: list[tuple[int, int, Complexes]] = []  # origin[second] - origin[first]
        for point, holders in self.skeleton.pins.items():
            first, *others = [body for body in holders if body in inside] or [0]
            joints += [(first, other, self._arm(first, point) - self._arm(other, point)) for other in others]
        for i, prism in enumerate(self.prisms):
            step = self._arm(prism.guide, prism.point) - self._arm(prism.body, prism.point)
            step[self.turns + 1 + i] = prism.along
            joints.append((prism.guide, prism.body, step))
        touching = defaultdict(list)
        for i, (first, second, step) in enumerate(joints):
            touching[first].append((i, second, step))
            touching[second].append((i, first, -step))
        queue, used, loops = [0], set(), []
        for body in queue:
            for i, other, step in touching[body]:
                if i in used:
                    continue
                used.add(i)
                if other in self.origin:
                    loops.append(self.origin[body] + step - self.origin[other])
                else:
                    self.origin[other], self.depth[other] = self.origin[body] + step, self.depth[body] + 1
                    queue.append(other)
        return np.array(loops, complex).reshape(-1, self.unknowns)

    def _arm(self, body: int, point: str) -> Complexes:
        arm = np.zeros(self.unknowns, complex)
        arm[self.term_of[body]] = self._shapes.get((body, point), self.skeleton.at[point])
        return arm

    def place_row(self, body: int, at: complex) -> Complexes:
        """The coefficients of the terms in the position of a body's point."""
        row = self.origin[body].copy()
        row[self.term_of[body]] += at
        return row

    @cached_property
    def joints(self) -> list[tuple[int, int, str | None]]:
        """The two bodies of every joint, and its name if it is a slide."""
        inside = set(self.bodies)
        pins = [[body for body in holders if body in inside] for holders in self.skeleton.pins.values()]
        hinges = [(held[0], other, None) for held in pins for other in held[1:]]
        return [*hinges, *((prism.body, prism.guide, prism.name) for prism in self.prisms)]

    @cached_property
    def joint_rows(self) -> Floats:
        return np.array([self.joint_row(*joint) for joint in self.joints]).reshape(-1, self.unknowns)

    def joint_row(self, body: int, base: int, slide: str | None = None) -> Floats:
        """The coefficients of the unknowns in a joint's turn or travel."""
        row = np.zeros(self.unknowns + 1)
        if slide is None:
            row[self.term_of[body]] += 1
            row[self.term_of[base]] -= 1
        else:
            row[self.turns + 1 + [prism.name for prism in self.prisms].index(slide)] = 1
        return row[1:]

    def _factors(self, y: Floats, constant: float) -> tuple[Floats, Floats]:
        """Each term's angle and length. `constant` is 1 for values and 0 for derivatives."""
        angles, lengths = np.zeros(y.shape), np.full(y.shape, constant)
        angles[..., 1:] = y[..., :-1]
        lengths[..., self.turns + 1 :] = y[..., self.turns : -1]
        return angles[..., self.carrier], lengths

    def terms(self, y: Value) -> Value:
        """The terms at one y, at rows of them, or at a jet of rows."""
        if isinstance(y, Jet):
            parts = [self._factors(y.value, 1.0), self._factors(y.first, 0.0), self._factors(y.second, 0.0)]
            return cis(Jet(*(angles for angles, _ in parts))) * Jet(*(lengths for _, lengths in parts))
        angles, lengths = self._factors(y, 1.0)
        return lengths * cis(angles)

    def linearise(self, rows: Complexes, y: Floats) -> tuple[Complexes, Complexes]:
        """The values of some combinations of the terms, and their derivatives by the unknowns."""
        angles, lengths = self._factors(y, 1.0)
        turned = rows * cis(angles)[..., None, :]
        parts = turned * lengths[..., None, :]
        slopes = np.zeros(parts.shape, complex)
        slopes[..., : self.turns] = parts @ self._by_turn if self.prisms else 1j * parts[..., 1:]
        slopes[..., self.turns : -1] = turned[..., self.turns + 1 :]
        return parts.sum(-1), slopes

    def equations(self, y: Floats) -> tuple[Floats, Floats]:
        """The residuals of loops and inputs, and their Jacobian."""
        self.evaluations += 1
        gaps, slopes = self.linearise(self.closure, y)
        count = len(self.closure)
        jacobian = np.empty((*y.shape[:-1], 2 * count + len(self.driving), self.unknowns))
        jacobian[..., :count, :], jacobian[..., count : 2 * count, :] = slopes.real, slopes.imag
        jacobian[..., 2 * count :, :] = self.driving
        return np.concatenate([gaps.real, gaps.imag, y @ self.driving.T], -1), jacobian

    def settle(self, y: Floats, held: Floats | None = None) -> Floats | None:
        """The closed configuration nearest to y, with the combinations `held` unchanged; None if there is none."""
        y, misfit = self.best_fit(y, held)
        return y if misfit < self.skeleton.tolerance else None

    def best_fit(self, y: Floats, held: Floats | None = None) -> tuple[Floats, float]:
        """The configuration near y in which the loops close best, by damped Gauss-Newton steps, and its misfit."""
        start, misfit, stalls = y, math.inf, 0
        for _ in range(60):
            residual, jacobian = self.equations(y)
            if held is not None:
                residual = np.append(residual, held @ (y - start))
                jacobian = np.vstack([jacobian, held])
            before, misfit = misfit, float(abs(residual).max(initial=0))
            stalls += abs(misfit - before) < 1e-3 * misfit
            if misfit < _ROUND_OFF or stalls > 2:
                break
            damping = max(0.01 * misfit**2, 1e-15) * np.eye(self.unknowns)
            step = np.linalg.solve(jacobian.T @ jacobian + damping, jacobian.T @ residual)
            if abs(step).max() < 10 * _ROUND_OFF:
                break
            y = y - step
        return y, misfit

    def poses_beside(
        self, motions: Floats, distance: float, trials: int, lead: Floats, slack: float = 0.0
    ) -> Iterator[Floats]:
        """Configurations about `distance` from the drawn one, on whatever branches pass through it.

        Each trial goes in a random one of the `motions`, and is held that far out while its loops are closed, so that
        it cannot fall back into the drawn pose. Every other trial holds the combination `lead` instead, which finds
        the few branches on which a drive works among many. With `slack`, the loops need only close that well.
        """
        random = np.random.default_rng(0)
        leading = motions @ lead
        for trial in range(trials if len(motions) else 0):
            weights = random.normal(size=len(motions))
            weights /= np.linalg.norm(weights)
            held = weights @ motions
            if trial % 2 and np.linalg.norm(leading) > 0.01:
                weights = np.sign(weights[0]) * leading / np.linalg.norm(leading) + 0.1 * (trial > 1) * weights
                held = lead
            y, misfit = self.best_fit(distance * weights @ motions, held[None])
            if misfit < max(slack, self.skeleton.tolerance) and np.linalg.norm(y) < 20 * distance:
                yield y


def null_space(matrix: Floats, threshold: float = 1e-8) -> Floats:
    """Orthonormal rows that the matrix takes to zero."""
    if not matrix.size:
        return np.eye(matrix.shape[1])
    _, values, rows = np.linalg.svd(matrix)
    return rows[np.count_nonzero(values > threshold) :]
