"""The loop-closure equations of a skeleton.

The unknowns y are the turn of each set of bodies that turn together, the travel of each prism, and last the
parameter that the inputs follow; all are 0 in the drawn pose. Every position is linear in the *terms*: exp(i turn)
for each set, the ground's first, then travel * exp(i turn) for each prism. On a rail, the shift along it stands
in for the travel. Gears add equations that are linear in y.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.jets import Jet, cis
from linkstudio.kinematics.skeleton import GROUND_BODY, Groups, Input, Pair, Skeleton
from linkstudio.model.geometry import Complexes, Floats, wrap

_ROUND_OFF = 1e-14
_MOST_STEPS = 60  # enough for the slow convergence at a singular pose
_MOST_TABULATED = 20  # unknowns; the table of the equations grows with their cube
_STALLED = 1e-3  # steps that change the misfit by a smaller share have found the best fit


class _Step(NamedTuple):
    """Across a joint, the origin of `second` lies by a `row` of terms from that of `first`."""

    first: int
    second: int
    row: Complexes


class _Table(NamedTuple):
    """The equations are linear in some *factors*: the terms, and then each prism's term differentiated by its travel.

    `angles` takes y to the factors' angles. `residuals` and `slopes` take their real and imaginary parts, in turns, to
    the residuals and the Jacobian's entries. `linear` takes y to what gears and inputs add to the residuals.
    """

    angles: Floats
    residuals: Floats
    slopes: Floats
    linear: Floats


class Loops:
    """Closure of the loops among `bodies`, which must be connected to the ground.

    A *row* has a coefficient for each term. `origin` has each body's, and `closure` one for each loop, which is zero
    when it closes. `meshing` has the gears' equations and `driving` the inputs'; both are `linear` in y. `shapes` gives
    other places than the drawn ones to some points of some bodies.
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
        self.poses_evaluated = 0
        self.bodies = sorted(skeleton.bodies if bodies is None else bodies)
        inside = set(self.bodies)
        self.prisms = [prism for prism in skeleton.prisms if {prism.body, prism.guide} <= inside]
        self._pins = {point: [body for body in held if body in inside] for point, held in skeleton.pins.items()}

        together = Groups((prism.body, prism.guide) for prism in self.prisms)
        leaders = {leader: i for i, leader in enumerate(sorted({together[body] for body in self.bodies}))}
        self.term_of = {body: leaders[together[body]] for body in self.bodies}
        self.turns = len(leaders) - 1
        self.unknowns = self.turns + len(self.prisms) + 1
        # For each term, the term whose turn it has: itself, or for a prism its guide's.
        self.carrier = np.array([*range(len(leaders)), *(self.term_of[prism.guide] for prism in self.prisms)])
        self._by_turn = 1j * (self.carrier[:, None] == np.arange(1, len(leaders)))

        self._rails = {self.turns + i: prism.rail for i, prism in enumerate(self.prisms) if prism.rail}  # by unknown
        self._straight = np.array([self.turns + i for i, prism in enumerate(self.prisms) if not prism.rail], int)

        self.origin: dict[int, Complexes] = {GROUND_BODY: np.zeros(self.unknowns, complex)}
        self.depth = {GROUND_BODY: 0}
        self.closure = self._close()
        meshes = [mesh for mesh in skeleton.meshes if mesh.bodies <= inside]
        rows = [self.joint_row(*mesh.second) - mesh.ratio * self.joint_row(*mesh.first) for mesh in meshes]
        self.meshing = np.array([row / max(1, abs(row).max()) for row in rows]).reshape(-1, self.unknowns)
        driven = [each for each in inputs if {each.body, each.base} <= inside]
        self.driving = np.array([self.input_row(each) for each in driven]).reshape(-1, self.unknowns)
        self.driving[:, -1] = [-each.rate for each in driven]
        self.linear = np.vstack([self.meshing, self.driving]) if meshes else self.driving

    def _steps(self) -> Iterator[_Step]:
        for point, held in self._pins.items():
            for other in held[1:]:
                yield _Step(held[0], other, self._arm(held[0], point) - self._arm(other, point))
        for i, prism in enumerate(self.prisms):
            row = self._arm(prism.guide, prism.point) - self._arm(prism.body, prism.point)
            row[self.turns + 1 + i] = prism.along
            yield _Step(prism.guide, prism.body, row)

    def _close(self) -> Complexes:
        """Reach every body from the ground; each joint that is left over closes a loop."""
        leaving = defaultdict(list)
        for joint, step in enumerate(self._steps()):
            leaving[step.first].append((joint, step.second, step.row))
            leaving[step.second].append((joint, step.first, -step.row))
        queue = [GROUND_BODY]
        crossed = set()
        loops = []
        for body in queue:
            for joint, other, row in leaving[body]:
                if joint in crossed:
                    continue
                crossed.add(joint)
                if other in self.origin:
                    loops.append(self.origin[body] + row - self.origin[other])
                else:
                    self.origin[other] = self.origin[body] + row
                    self.depth[other] = self.depth[body] + 1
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
    def pairs(self) -> list[Pair]:
        hinges = [Pair(held[0], other) for held in self._pins.values() for other in held[1:]]
        return hinges + [Pair(prism.body, prism.guide, prism.name) for prism in self.prisms]

    @cached_property
    def pair_rows(self) -> Floats:
        return np.array([self.joint_row(*pair) for pair in self.pairs]).reshape(-1, self.unknowns)

    @property
    def parameter_row(self) -> Floats:
        return np.eye(1, self.unknowns, self.unknowns - 1)[0]

    def input_row(self, driven: Input) -> Floats:
        return self.joint_row(driven.body, driven.base, driven.slide)

    def joint_row(self, body: int, base: int, slide: str | None = None) -> Floats:
        """The coefficients of the unknowns in a joint's turn or travel; all zero if it has been welded."""
        row = np.zeros(self.unknowns + 1)
        names = [prism.name for prism in self.prisms]
        if slide is None:
            row[self.term_of[body]] += 1
            row[self.term_of[base]] -= 1
        elif slide in names:
            row[self.turns + 1 + names.index(slide)] = 1
        return row[1:]

    def _factors(self, y: Floats, constant: float) -> tuple[Floats, Floats]:
        """Each term's angle and length. `constant` is 1 for values and 0 for derivatives."""
        angles = np.zeros(y.shape)
        angles[..., 1:] = y[..., :-1]
        lengths = np.full(y.shape, constant)
        lengths[..., self.turns + 1 :] = y[..., self.turns : -1]
        return angles[..., self.carrier], lengths

    def _with_rails(self, lengths: Floats, y: Floats) -> Floats | Complexes:
        if not self._rails:
            return lengths
        shifts = lengths.astype(complex)
        for unknown, rail in self._rails.items():
            shifts[..., unknown + 1] = rail.shift(y[..., unknown])
        return shifts

    def terms(self, y: Floats) -> Complexes:
        """The terms at one y, or at rows of them."""
        angles, lengths = self._factors(y, 1.0)
        return self._with_rails(lengths, y) * np.exp(1j * angles)

    def term_jets(self, y: Floats, first: Floats, second: Floats) -> Jet:
        """The terms with their derivatives, given those of y."""
        angles, lengths = zip(self._factors(y, 1.0), self._factors(first, 0.0), self._factors(second, 0.0), strict=True)
        shifts = np.array(lengths, complex if self._rails else float)
        for unknown, rail in self._rails.items():
            travel = Jet(y[..., unknown], first[..., unknown], second[..., unknown])
            shift = travel.chained(*(rail.shift(y[..., unknown], order) for order in range(3)))
            shifts[..., unknown + 1] = shift.value, shift.first, shift.second
        return Jet(*shifts) * cis(Jet(*angles))

    def wrapped(self, change: Floats) -> Floats:
        """A change of the unknowns, or rows of them, less whole turns and whole laps of closed rails."""
        least = change.copy()
        least[..., : self.turns] = wrap(change[..., : self.turns])
        for unknown, rail in self._rails.items():
            if rail.period:
                least[..., unknown] -= rail.period * np.round(change[..., unknown] / rail.period)
        return least

    def slides(self, y: Floats) -> Floats:
        """The travels of the straight slides."""
        return y.take(self._straight, -1)

    def longest_step(self, y: Floats, direction: Floats) -> float:
        """In a unit direction, that passes over no bend of a rail."""
        steps = (rail.longest_step(y[i]) / max(abs(direction[i]), _ROUND_OFF) for i, rail in self._rails.items())
        return min(steps, default=math.inf)

    def slot_room(self, y: Floats) -> dict[str, float]:
        """How far the pin of each open slot is from its nearer end; negative beyond it."""
        terms = self.terms(y)
        rooms = {}
        for name, point, guide, curve in self.skeleton.slot_ends:
            at = self.skeleton.at[point]
            apart = (self.place_row(self.skeleton.holders[point][0], at) - self.place_row(guide, at)) @ terms
            rooms[name] = float(curve.room(np.asarray(apart / terms[self.term_of[guide]])))
        return rooms

    def linearise(self, rows: Complexes, y: Floats) -> tuple[Complexes, Complexes]:
        """The values of some combinations of the terms, and their derivatives by the unknowns."""
        angles, lengths = self._factors(y, 1.0)
        turned = rows * np.exp(1j * angles)[..., None, :]
        parts = turned * self._with_rails(lengths, y)[..., None, :]
        slopes = np.zeros(parts.shape, complex)
        slopes[..., : self.turns] = parts @ self._by_turn if self.prisms else 1j * parts[..., 1:]
        slopes[..., self.turns : -1] = turned[..., self.turns + 1 :]
        for unknown, rail in self._rails.items():
            slopes[..., unknown] *= rail.shift(y[..., unknown], 1)[..., None]
        return parts.sum(-1), slopes

    def equations(self, y: Floats) -> tuple[Floats, Floats]:
        """The residuals of loops, gears and inputs, and their Jacobian."""
        self.evaluations += 1
        self.poses_evaluated += y.size // self.unknowns
        if self.unknowns <= _MOST_TABULATED:
            return self._tabulated_equations(y)
        gaps, slopes = self.linearise(self.closure, y)
        count = len(self.closure)
        jacobian = np.empty((*y.shape[:-1], 2 * count + len(self.linear), self.unknowns))
        jacobian[..., :count, :] = slopes.real
        jacobian[..., count : 2 * count, :] = slopes.imag
        jacobian[..., 2 * count :, :] = self.linear
        return np.concatenate([gaps.real, gaps.imag, y @ self.linear.T], -1), jacobian

    def _tabulated_equations(self, y: Floats) -> tuple[Floats, Floats]:
        """The same in a few calls of NumPy, which are what a small mechanism's time goes into."""
        table = self._table
        factors = np.exp(1j * y.dot(table.angles))
        if self.prisms:
            if self._rails:
                lengths = self._with_rails(self._factors(y, 1.0)[1], y)[..., self.turns + 1 :]
            else:
                lengths = y[..., self.turns : -1]
            factors[..., self.turns + 1 : self.unknowns] *= lengths
            for unknown, rail in self._rails.items():
                factors[..., self.unknowns + unknown - self.turns] *= rail.shift(y[..., unknown], 1)
        parts = factors.view(float)
        residual = parts.dot(table.residuals) + y.dot(table.linear)
        return residual, parts.dot(table.slopes).reshape(*residual.shape, self.unknowns)

    @cached_property
    def _table(self) -> _Table:
        terms, count = self.unknowns, len(self.closure)
        prisms = np.arange(len(self.prisms))
        factors, rows = terms + len(prisms), 2 * count + len(self.linear)
        angles = np.zeros((terms, factors))
        angles[: self.turns, :terms] = self._by_turn.imag.T
        angles[:, terms:] = angles[:, self.turns + 1 : terms]
        # What each factor adds to each loop: to its slopes, and last to its gap.
        adds = np.zeros((factors, count, terms + 1), complex)
        adds[:terms, :, : self.turns] = self.closure.T[..., None] * self._by_turn[:, None]
        adds[:terms, :, -1] = self.closure.T
        adds[terms + prisms, :, self.turns + prisms] = self.closure.T[self.turns + 1 :]
        table = np.zeros((2 * factors, rows, terms + 1))
        table[::2, : 2 * count] = np.concatenate([adds.real, adds.imag], 1)
        table[1::2, : 2 * count] = np.concatenate([-adds.imag, adds.real], 1)
        table[0, 2 * count :, :-1] = self.linear  # the ground's term is always 1
        linear = np.concatenate([np.zeros((terms, 2 * count)), self.linear.T], 1)
        return _Table(angles, table[..., -1].copy(), table[..., :-1].reshape(2 * factors, rows * terms), linear)

    def jacobian(self, y: Floats) -> Floats:
        return self.equations(y)[1]

    def settle(self, y: Floats, held: Floats | None = None) -> Floats | None:
        """The closed configuration nearest to y, with the combinations `held` unchanged; None if there is none."""
        y, misfit = self.best_fit(y, held)
        return y if misfit < self.skeleton.tolerance else None

    def best_fit(self, y: Floats, held: Floats | None = None) -> tuple[Floats, float]:
        """The configuration near y in which the loops close best, by damped Gauss-Newton steps, and its misfit."""
        start = y
        misfit = math.inf
        stalls = 0
        for _ in range(_MOST_STEPS):
            residual, jacobian = self.equations(y)
            if held is not None:
                residual = np.append(residual, held @ (y - start))
                jacobian = np.vstack([jacobian, held])
            before = misfit
            misfit = float(abs(residual).max(initial=0))
            if abs(misfit - before) < _STALLED * misfit:
                stalls += 1
            if misfit < _ROUND_OFF or stalls > 2:
                break
            damping = max(0.01 * misfit**2, 1e-15) * np.eye(self.unknowns)
            step = np.linalg.solve(jacobian.T @ jacobian + damping, jacobian.T @ residual)
            if abs(step).max() < 10 * _ROUND_OFF:
                break
            y = y - step
        return y, misfit


def null_space(matrix: Floats, threshold: float = 1e-8) -> Floats:
    """Orthonormal rows that the matrix takes to zero."""
    if not matrix.size:
        return np.eye(matrix.shape[1])
    _, values, rows = np.linalg.svd(matrix)
    return rows[np.count_nonzero(values > threshold) :]
