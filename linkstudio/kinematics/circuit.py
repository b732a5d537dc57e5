"""The drawn circuit as a closed curve on which any pose can be looked up.

A pose is known by its *travel*: how far the parameter has moved, forwards or back, since the drawn pose. Its *phase*
goes from 0 to 1 round the circuit, and slows into each turning point so that the links move smoothly with it.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.dyads import Parameter, Placement
from linkstudio.kinematics.jets import Jet, cis, root
from linkstudio.kinematics.solver import Solver
from linkstudio.kinematics.walk import Piece
from linkstudio.model.geometry import Complexes, Floats, Value

Reader = Callable[[Placement], Sequence[Value]]

_BLOCK = 10_000  # poses solved at once: few enough to stay in the processor's cache
_BRIDGE = 4e-3
_NODES = np.array([-4, -3, -2, -1, 1, 2, 3, 4, -0.5, 0.5])  # the last two check the fit
_FIT = np.linalg.inv(np.vander(_NODES[:8]))
_CHECK = np.vander(_NODES[8:], 8)


class Units(NamedTuple):
    """What is read is scaled by `size` and moved to `centre` as it is stored, while it is still in the cache."""

    size: complex = 1
    centre: complex = 0


_PLAIN = Units()


class Leg(NamedTuple):
    """A branch of the circuit: the travel from one turning point to the next."""

    start: float
    end: float


class _Ramp(Parameter):
    """Evenly spaced values, whose directions are a short table turned as a whole."""

    def __init__(self, first: float, step: float, count: int, tables: dict[float, Complexes]) -> None:
        self._first, self._step, self._count, self._tables = first, step, count, tables

    @property
    def values(self) -> Value:
        return self._first + self._step * np.arange(self._count)

    def turn(self, rate: float) -> Value:
        if (step := self._step * rate) not in self._tables:  # no later block is longer than the first
            coarse = cis(np.arange(0, self._count, 100) * step)
            self._tables[step] = np.outer(coarse, cis(np.arange(100) * step)).ravel()
        return self._tables[step][: self._count] * cis(self._first * rate)


class Circuit:
    def __init__(self, solver: Solver, pieces: Sequence[Piece]) -> None:
        self.solver = solver
        self.moves = bool(pieces)
        self.pieces = pieces or [Piece(0.0, 1, np.ones(1), solver.drawn, "home")]
        self._edges = np.cumsum([0.0, *(piece.length for piece in self.pieces)])
        self.length = float(self._edges[-1])
        self.events = [(float(at), p.ending) for at, p in zip(self._edges[1:], self.pieces, strict=True)]
        self.turning_points = [at for at, ending in self.events if ending not in ("home", "change point")]
        self._corners = np.array(
            [self.turning_points[-1] - self.length, *self.turning_points] if self.turning_points else []
        )

    @cached_property
    def marks(self) -> Floats:
        """Travels from 0 to the whole length, close enough together to draw the motion through."""
        parts = [edge + piece.marks for edge, piece in zip(self._edges, self.pieces, strict=False)]
        return np.unique(np.concatenate([[0.0], *parts]))

    def leg(self, travel: float) -> Leg:
        """The branch that holds a travel; the drawn one starts at or before 0."""
        if not self.turning_points:
            return Leg(0.0, self.length)
        inside = (travel - self._corners[0]) % self.length + self._corners[0]
        index = min(int(np.searchsorted(self._corners, inside, "right")), len(self._corners) - 1)
        return Leg(float(self._corners[index - 1]), float(self._corners[index]))

    def _within_legs(self, x: Value, shape: Callable[[Floats], Floats]) -> Floats:
        laps, inside = np.divmod(x - self._corners[0], self.length)
        place = np.interp(inside + self._corners[0], self._corners, np.arange(len(self._corners)))
        whole = np.floor(place)
        moved = np.interp(whole + shape(place - whole), np.arange(len(self._corners)), self._corners)
        return moved + laps * self.length

    def _uneased(self, travel: Value) -> Floats:
        return self._within_legs(travel, lambda f: np.arccos(1 - 2 * f) / math.pi)

    def travel_at(self, phase: Value) -> Value:
        if not self.turning_points:
            return phase * self.length
        eased = self._within_legs(phase * self.length + self._uneased(0.0), lambda f: np.sin(f * math.pi / 2) ** 2)
        return np.where(phase == 0, 0.0, eased)

    def phase_at(self, travel: Value) -> Value:
        return (self._uneased(travel) - self._uneased(0.0) if self.turning_points else travel) / self.length

    def parameter(self, travel: Value) -> Value:
        """The parameter's value, counted on through whole turns."""
        values = np.array([0.0, *(piece.end for piece in self.pieces)]) * self.moves
        if not self.turning_points:
            return travel * (values[-1] / self.length)
        laps, inside = np.divmod(travel, self.length)
        return np.interp(inside, self._edges, values) + laps * values[-1]

    def read(
        self, travel: Floats, reader: Reader, order: int = 0, step: float | None = None, units: Units = _PLAIN
    ) -> list[Complexes]:
        """What `reader` takes from each pose, one array for each thing; with `order` 2, three rows for each: the
        value and its derivatives by travel. `step` promises that the travels rise evenly within one lap."""
        if step is None:
            travel = travel % self.length
        with np.errstate(all="ignore"):
            columns = self._solve(travel, reader, order, step, units)
            for at, ending in self.events:
                if ending in ("dead point", "change point"):
                    self._bridge(travel, columns, reader, order, at, ending == "dead point", units)
        return columns

    def _solve(
        self, travel: Floats, reader: Reader, order: int, step: float | None = None, units: Units = _PLAIN
    ) -> list[Complexes]:
        sorting = None if step is not None or len(self.pieces) == 1 else np.argsort(travel, kind="stable")
        ordered = travel if sorting is None else travel[sorting]
        cuts = [0, *np.searchsorted(ordered, self._edges[1:-1]).tolist(), len(ordered)]
        block = (
            _BLOCK if self.solver.core is None else max(16, min(_BLOCK, 10**6 // self.solver.core.loops.unknowns**2))
        )
        table: Complexes | None = None
        for edge, piece, first, last in zip(self._edges, self.pieces, cuts, cuts[1:], strict=False):
            direction, turns = piece.direction * self.moves, dict[float, Complexes]()
            offset = piece.start - direction * edge
            for begin in range(first, last, block):
                part = slice(begin, min(begin + block, last))
                if step is None or order:
                    q = direction * ordered[part] + offset
                    parameter = Parameter(Jet(q, float(direction)) if order else q)
                else:
                    parameter = _Ramp(direction * ordered[begin] + offset, direction * step, part.stop - begin, turns)
                values = reader(self.solver.place(parameter, piece.mode))
                if table is None:
                    table = np.empty((len(values), *[3] * bool(order), len(travel)), complex)
                _store(table, part if sorting is None else sorting[part], values, order, units)
        return [] if table is None else list(table)

    def _bridge(
        self, travel: Floats, columns: list[Complexes], reader: Reader, order: int, at: float, folds: bool, units: Units
    ) -> None:
        """Closed forms lose their digits at a singular pose, but the motion is analytic through it: in the travel
        at a change point, in its square root at a dead point. So interpolate across from both sides."""
        power = 2 if folds else 1
        apart = [abs(math.remainder(other - at, self.length)) for other, ending in self.events if ending != "home"]
        width = min(_BRIDGE, min((gap for gap in apart if gap > 0), default=1.0) ** (1 / power) / 5)
        offsets = travel - at
        offsets -= self.length * np.rint(offsets / self.length)
        if not columns or not (abs(offsets) < width**power).any():
            return
        fits = []
        for _ in range(5):
            nodes = at + np.sign(_NODES) * abs(_NODES * width) ** power
            values = np.array(self._solve(nodes % self.length, reader, 0))
            coefficients = values[:, :8] @ _FIT.T
            error = abs(coefficients @ _CHECK.T - values[:, 8:]).max() / max(1.0, abs(values).max())
            fits.append((np.nan_to_num(error, nan=np.inf), width, coefficients))
            if error < 1e-11:
                break
            width /= 4
        _, width, coefficients = min(fits, key=lambda fit: fit[0])
        inside = np.flatnonzero(abs(offsets) < width**power)
        x: Value = Jet(offsets[inside], 1.0) if order else offsets[inside]
        if folds:
            side = np.where(offsets[inside] < 0, -1.0, 1.0)
            x = root(x * side) * side
        total: Value = 0.0
        for coefficient in coefficients.T:
            total = total * (x / width) + coefficient[:, None]
        total = total * units.size + units.centre
        if order:
            total = np.stack([total.value, total.first, total.second], 1)
        for column, bridged in zip(columns, total, strict=True):
            column[..., inside] = bridged


def _store(table: Complexes, where: Value, values: Sequence[Value], order: int, units: Units) -> None:
    for row, value in zip(table, values, strict=True):
        if order:
            jet = (value if isinstance(value, Jet) else Jet(value)) * units.size + units.centre
            row[0, where], row[1, where], row[2, where] = jet.value, jet.first, jet.second
        elif isinstance(where, slice):
            np.add(np.multiply(value, units.size, out=row[where]), units.centre, out=row[where])
        else:
            row[where] = value * units.size + units.centre
