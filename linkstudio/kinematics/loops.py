"""The loop-closure equations of a skeleton.

The unknowns y are the turn of each set of bodies that turn together, the travel of each prism, and last the
parameter that the inputs follow; all are 0 in the drawn pose. Every position is linear in the *terms*: exp(i turn)
for each set, the ground's first, then travel * exp(i turn) for each prism.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from linkstudio.kinematics.jets import Jet, cis
from linkstudio.kinematics.skeleton import Groups, Input, Skeleton
from linkstudio.model.geometry import Complexes, Floats, Value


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
        self.skeleton, self._shapes = skeleton, shapes or {}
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
        gaps, slopes = self.linearise(self.closure, y)
        count = len(self.closure)
        jacobian = np.empty((*y.shape[:-1], 2 * count + len(self.driving), self.unknowns))
        jacobian[..., :count, :], jacobian[..., count : 2 * count, :] = slopes.real, slopes.imag
        jacobian[..., 2 * count :, :] = self.driving
        return np.concatenate([gaps.real, gaps.imag, y @ self.driving.T], -1), jacobian

    def settle(self, y: Floats, held: Floats | None = None) -> Floats | None:
        """The closed configuration nearest to y, with the combinations `held` unchanged; None if there is none."""
        start = y
        for _ in range(60):
            residual, jacobian = self.equations(y)
            if held is not None:
                residual, jacobian = np.append(residual, held @ (y - start)), np.vstack([jacobian, held])
            worst = abs(residual).max(initial=0)
            if worst < 1e-14:
                return y
            damping = max(0.01 * worst**2, 1e-15) * np.eye(self.unknowns)
            step = np.linalg.solve(jacobian.T @ jacobian + damping, jacobian.T @ residual)
            if abs(step).max() < 1e-13:
                break
            y = y - step
        return y if worst < self.skeleton.tolerance else None


def null_space(matrix: Floats, threshold: float = 1e-8) -> Floats:
    """Orthonormal rows that the matrix takes to zero."""
    if not matrix.size:
        return np.eye(matrix.shape[1])
    _, values, rows = np.linalg.svd(matrix)
    return rows[np.count_nonzero(values > threshold) :]
