"""The drawn circuit as a closed curve on which any pose can be looked up.

A pose is known by its *travel*: how far the parameter has moved, forwards or back, since the drawn pose. Its *phase*
goes from 0 to 1 round the circuit, and slows into each turning point so that the links move smoothly with it.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.dyads import Parameter, Placement
from linkstudio.kinematics.jets import Jet, cis
from linkstudio.kinematics.solver import Solver
from linkstudio.kinematics.tolerances import MOST_STRETCH
from linkstudio.kinematics.walk import Piece, Route
from linkstudio.model.geometry import Complexes, Floats, Indices, Value

Reader = Callable[[Placement], Sequence[Value]]
Where = slice | Indices

_BLOCK = 10_000  # poses solved at once: few enough to stay in the processor's cache
_MOST_ENTRIES = 10**6  # of the core's Jacobians, likewise
_NO_POSE = complex(np.nan, np.nan)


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


class DrawnCircuit:
    def __init__(self, solver: Solver, route: Route) -> None:
        self.solver = solver
        self.moves = bool(route.pieces)
        self.obstacles = route.obstacles
        self.pieces = route.pieces or [Piece(0.0, 1, np.ones(1), solver.drawn, "home")]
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

    def least_gaps(self) -> Floats:
        """The least of the dyads' gaps at each of the marks."""
        with np.errstate(all="ignore"):
            gaps = np.empty(len(self.marks))
            for piece, where, parameter in self._blocks(self.marks, 0, None):
                gaps[where] = np.fmin.reduce(self.solver.probe(parameter.values, piece.mode).gaps, 0)
        return gaps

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
        return self._within_legs(travel, lambda f: np.arccos(1 - 2 * f) / np.pi)

    def travel_at(self, phase: Value) -> Value:
        if not self.turning_points:
            return phase * self.length
        eased = self._within_legs(phase * self.length + self._uneased(0.0), lambda f: np.sin(f * np.pi / 2) ** 2)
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
        value and its derivatives by travel. `step` promises that the travels rise evenly within one lap.

        A pose that would stretch a link is never given: it reads as NaN.
        """
        if step is None:
            travel = travel % self.length
        at_rest = reader(self.solver.placement(list(self.solver.drawn_state), Parameter(0.0)))
        table = np.empty((len(at_rest), 3, len(travel)) if order else (len(at_rest), len(travel)), complex)
        if not self.moves:
            _store(table, slice(None), at_rest, order, units)
            return list(table)
        with np.errstate(all="ignore"):
            for piece, where, parameter in self._blocks(travel, order, step):
                self._fill(table, where, piece, parameter, reader, order, units)
        maybe_singular = self.solver.core or self.events[-1][1] != "home"
        if maybe_singular:  # such a drawn pose would be missed by a hair
            _store(table[:, 0] if order else table, np.flatnonzero(travel == 0), at_rest, 0, units)
        return list(table)

    def _blocks(self, travel: Floats, order: int, step: float | None) -> Iterator[tuple[Piece, Where, Parameter]]:
        """The travels in blocks that each lie on one piece, with their places in the given order."""
        sorting = None if step is not None or len(self.pieces) == 1 else np.argsort(travel, kind="stable")
        ordered = travel if sorting is None else travel[sorting]
        cuts = [0, *np.searchsorted(ordered, self._edges[1:-1]).tolist(), len(ordered)]
        core = self.solver.core
        size = _BLOCK if core is None else max(16, min(_BLOCK, _MOST_ENTRIES // core.loops.unknowns**2))
        for edge, piece, first, last in zip(self._edges, self.pieces, cuts, cuts[1:], strict=False):
            tables: dict[float, Complexes] = {}
            for begin in range(first, last, size):
                part = slice(begin, min(begin + size, last))
                if step is None or order:
                    q = piece.start + piece.direction * (ordered[part] - edge)
                    parameter = Parameter(Jet(q, float(piece.direction)) if order else q)
                else:
                    start = piece.start + piece.direction * (ordered[begin] - edge)
                    parameter = _Ramp(start, piece.direction * step, part.stop - begin, tables)
                yield piece, part if sorting is None else sorting[part], parameter

    def _fill(
        self,
        table: Complexes,
        where: Where,
        piece: Piece,
        parameter: Parameter,
        reader: Reader,
        order: int,
        units: Units,
    ) -> None:
        """Store one block: from the closed forms, less the poses that stretch, and then from the bridges."""
        placement = self.solver.place(parameter, piece.mode)
        _store(table, where, reader(placement), order, units)
        if not piece.bridges and np.max(placement.stretch) <= MOST_STRETCH:
            return
        places = np.arange(where.start, where.stop) if isinstance(where, slice) else where
        table[..., places[np.broadcast_to(placement.stretch, places.shape) > MOST_STRETCH]] = _NO_POSE
        q = parameter.values.value if order else parameter.values
        for bridge in piece.bridges:
            inside = abs(q - bridge.centre) < bridge.reach
            if inside.any():
                near: Value = bridge.on_side(q[inside], piece.start + piece.direction * piece.length / 2)
                near = Jet(near, float(piece.direction)) if order else near
                bridged = self.solver.placement(bridge.state(near), Parameter(near))
                _store(table, places[inside], reader(bridged), order, units)


def _store(table: Complexes, where: Where, values: Sequence[Value], order: int, units: Units) -> None:
    for row, value in zip(table, values, strict=True):
        if order:
            jet = (value if isinstance(value, Jet) else Jet(value)) * units.size + units.centre
            row[0, where], row[1, where], row[2, where] = jet.value, jet.first, jet.second
        elif isinstance(where, slice):
            np.add(np.multiply(value, units.size, out=row[where]), units.centre, out=row[where])
        else:
            row[where] = value * units.size + units.centre
