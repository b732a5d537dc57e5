"""The drawn circuit as a closed curve on which any pose can be looked up.

A pose is known by its *travel*: how far the parameter has moved, forwards or back, since the drawn pose. Its *phase*
goes from 0 to 1 round the circuit. Between two turning points the travel is sin² of the phase, so that it slows into
each and the links move smoothly with the phase.
"""

import cmath
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from linkstudio.kinematics.frames import DrivenJoint, Frame, Parameter, Placement
from linkstudio.kinematics.jets import Jet, Quantity, value_of
from linkstudio.kinematics.junction import Ending
from linkstudio.kinematics.pieces import Piece, Route
from linkstudio.kinematics.solver import Mode, Solver
from linkstudio.kinematics.tolerances import MOST_STRETCH
from linkstudio.model.geometry import Complexes, Floats, Indices

Reader = Callable[[Placement], Sequence[Quantity]]
Places = slice | Indices  # of some poses, among those that were asked for

_BLOCK = 20_000  # poses solved at once: enough to outweigh Python's overhead, and few enough to stay in the cache
_MOST_ENTRIES = 10**6  # of the core's Jacobians, likewise
_FINE_STEPS = 100  # in the short table of an even ramp's directions
_JUST_SHORT = 1e-6  # of a step: the last sample ends the lap, and must not be taken for the start of the next
_NO_POSE = complex(np.nan, np.nan)


class Units(NamedTuple):
    """What is read is scaled by `size` and moved to `centre` as it is stored, while it is still in the cache."""

    size: complex = 1
    centre: complex = 0


UNSCALED = Units()


class Event(NamedTuple):
    """The end of a piece."""

    travel: float
    ending: Ending


class Leg(NamedTuple):
    """A branch of the circuit: the travel from one turning point to the next."""

    start: float
    end: float


class _Ramp(Parameter):
    """Evenly spaced values. Their directions are a table turned as a whole, which spares an exponential for each."""

    def __init__(self, first: float, step: float, count: int, tables: dict[float, Complexes]) -> None:
        self._first = first
        self._step = step
        self._count = count
        self._tables = tables  # by step; shared with the later blocks, of which none is longer

    @property
    def values(self) -> Quantity:
        return self._first + self._step * np.arange(self._count)

    def turned(self, joint: DrivenJoint) -> Frame:
        step = self._step * joint.rate
        if step not in self._tables:
            coarse = np.exp(1j * step * np.arange(0, self._count, _FINE_STEPS))
            fine = np.exp(1j * step * np.arange(_FINE_STEPS))
            self._tables[step] = np.outer(coarse, fine).ravel()
        first = cmath.exp(1j * self._first * joint.rate)
        return Frame(joint.pivot, joint.pivot, self._tables[step][: self._count], first)


class _Block(NamedTuple):
    """Some poses that lie on one piece."""

    piece: Piece
    places: Places
    parameter: Parameter


class _Table:
    """What a reader takes from each pose. With `rates`, each thing has three rows: its value and two derivatives."""

    def __init__(self, things: int, poses: int, rates: bool, units: Units) -> None:
        self.rates = rates
        self.units = units
        self.rows = np.empty((things, 3, poses) if rates else (things, poses), complex)

    def store(self, places: Places, things: Sequence[Quantity]) -> None:
        size, centre = self.units
        for row, thing in zip(self.rows, things, strict=True):
            if self.rates:
                jet = (thing if isinstance(thing, Jet) else Jet(thing)) * size + centre
                row[0, places] = jet.value
                row[1, places] = jet.first
                row[2, places] = jet.second
            elif self.units is UNSCALED:
                row[places] = value_of(thing)
            elif isinstance(places, slice):  # in place, which is a good part of the speed of a long motion
                part = np.multiply(value_of(thing), size, out=row[places])
                part += centre
            else:
                row[places] = value_of(thing) * size + centre

    def store_values(self, places: Indices, things: Sequence[Quantity]) -> None:
        """Leaving the rates as they are."""
        values = self.rows[:, 0] if self.rates else self.rows
        values[:, places] = np.array(things, complex).reshape(-1, 1) * self.units.size + self.units.centre


def tabulated(things: Sequence[Quantity], poses: int, rates: bool, units: Units) -> list[Complexes]:
    """What a reader has taken from some poses, in the form that `DrawnCircuit.read` gives."""
    table = _Table(len(things), poses, rates, units)
    table.store(slice(None), things)
    return list(table.rows)


class DrawnCircuit:
    """`turning_points` are the travels at which the parameter turns back."""

    def __init__(self, solver: Solver, route: Route) -> None:
        self.solver = solver
        self.obstacles = route.obstacles
        self._lay_out(route.pieces, solver.drawn)

    def _lay_out(self, pieces: list[Piece], drawn: Mode) -> None:
        self.moves = bool(pieces)
        self.pieces = pieces or [Piece(0.0, 1, np.ones(1), drawn, "home")]
        self._edges = np.cumsum([0.0, *(piece.length for piece in self.pieces)])
        self.length = float(self._edges[-1])
        self.events = [Event(float(at), piece.ending) for at, piece in zip(self._edges[1:], self.pieces, strict=True)]
        self.turning_points = [event.travel for event in self.events if event.ending not in ("home", "change point")]
        last_before = [travel - self.length for travel in self.turning_points[-1:]]
        self._leg_ends = np.array(last_before + self.turning_points)

    @cached_property
    def marks(self) -> Floats:
        """Travels from 0 to the whole length, close enough together to draw the motion through."""
        parts = [edge + piece.marks for edge, piece in zip(self._edges, self.pieces, strict=False)]
        return np.unique(np.concatenate([[0.0], *parts]))

    def least_gaps(self) -> Floats:
        """The least of the dyads' gaps at each of the marks."""
        gaps = np.empty(len(self.marks))
        with np.errstate(all="ignore"):
            for piece, places, parameter in self._blocks(self.marks, rates=False, step=None):
                gaps[places] = np.fmin.reduce(self.solver.probe(value_of(parameter.values), piece.mode).gaps, 0)
        return gaps

    def leg(self, travel: float) -> Leg:
        """The branch that holds a travel; the drawn one starts at or before 0."""
        if not self.turning_points:
            return Leg(0.0, self.length)
        ends = self._leg_ends
        inside = (travel - ends[0]) % self.length + ends[0]
        index = min(int(np.searchsorted(ends, inside, "right")), len(ends) - 1)
        return Leg(float(ends[index - 1]), float(ends[index]))

    def _within_legs(self, travel: float | Floats, reshape: Callable[[Floats], Floats]) -> Floats:
        """Move each travel within its leg, by a function of its share of that leg."""
        ends, numbers = self._leg_ends, np.arange(len(self._leg_ends))
        laps, inside = np.divmod(travel - ends[0], self.length)
        share, leg = np.modf(np.interp(inside + ends[0], ends, numbers))
        return np.interp(leg + reshape(share), numbers, ends) + laps * self.length

    def _eased(self, even: float | Floats) -> Floats:
        return self._within_legs(even, lambda share: np.sin(share * np.pi / 2) ** 2)

    def _uneased(self, travel: float | Floats) -> Floats:
        return self._within_legs(travel, lambda share: np.arccos(1 - 2 * share) / np.pi)

    @overload
    def travel_at(self, phase: float) -> float: ...
    @overload
    def travel_at(self, phase: Floats) -> Floats: ...
    def travel_at(self, phase: float | Floats) -> float | Floats:
        if not self.turning_points:
            return phase * self.length
        return np.where(phase == 0, 0.0, self._eased(phase * self.length + self._uneased(0.0)))[()]

    def samples(self, count: int) -> Floats:
        """Travels to plot the whole motion at, `count` steps apart in phase."""
        return self.travel_at(np.append(np.arange(count), count - _JUST_SHORT) / count)

    def phase_at(self, travel: float) -> float:
        if not self.turning_points:
            return travel / self.length
        return float(self._uneased(travel) - self._uneased(0.0)) / self.length

    def parameter(self, travel: float | Floats) -> float | Floats:
        """The parameter's value, counted on through whole turns."""
        if not self.moves:
            return travel * 0.0
        values = np.array([0.0, *(piece.end for piece in self.pieces)])
        if not self.turning_points:
            return travel * (values[-1] / self.length)
        laps, inside = np.divmod(travel, self.length)
        return np.interp(inside, self._edges, values) + laps * values[-1]

    def direction_at(self, travel: Floats) -> Floats:
        """1 where the parameter rises with the travel, and −1 where it falls."""
        directions = np.array([piece.direction for piece in self.pieces], float)
        return directions[np.searchsorted(self._edges[1:-1], travel % self.length, "right")]

    def lacks(self, travel: Floats) -> NDArray[np.bool_]:
        """For each travel, whether the motion ends before it. A closed curve never does."""
        return np.zeros(len(travel), bool)

    def read(
        self, travel: Floats, reader: Reader, order: int = 0, step: float | None = None, units: Units = UNSCALED
    ) -> list[Complexes]:
        """What `reader` takes from each pose, one array for each thing; with `order` 2, three rows for each: the
        value and its derivatives by travel. `step` promises that the travels rise evenly within one lap.

        A pose that would stretch a link is never given: it reads as NaN.
        """
        if step is None:
            travel = travel % self.length
        as_drawn = reader(self.solver.placement(self.solver.drawn_state.tolist(), Parameter(0.0)))
        table = _Table(len(as_drawn), len(travel), bool(order), units)
        if not self.moves:
            table.store(slice(None), as_drawn)
            return list(table.rows)
        with np.errstate(all="ignore"):
            for block in self._blocks(travel, table.rates, step):
                self._fill(table, block, reader)
        if self.solver.core or len(self.pieces) > 1 or self.pieces[0].bridges:  # near a fold, it is missed by a hair
            table.store_values(np.flatnonzero(travel == 0), as_drawn)
        return list(table.rows)

    def _blocks(self, travel: Floats, rates: bool, step: float | None) -> Iterator[_Block]:
        sorting = None if step is not None or len(self.pieces) == 1 else np.argsort(travel, kind="stable")
        ordered = travel if sorting is None else travel[sorting]
        cuts = [0, *np.searchsorted(ordered, self._edges[1:-1]).tolist(), len(ordered)]
        core = self.solver.core
        size = _BLOCK if core is None else max(16, min(_BLOCK, _MOST_ENTRIES // core.loops.unknowns**2))
        for edge, piece, first, last in zip(self._edges, self.pieces, cuts, cuts[1:], strict=False):
            tables: dict[float, Complexes] = {}
            for begin in range(first, last, size):
                part = slice(begin, min(begin + size, last))
                if step is None or rates:
                    parameter = _along(piece, piece.start + piece.direction * (ordered[part] - edge), rates)
                else:
                    start = piece.start + piece.direction * (ordered[begin] - edge)
                    parameter = _Ramp(start, piece.direction * step, part.stop - begin, tables)
                yield _Block(piece, part if sorting is None else sorting[part], parameter)

    def _fill(self, table: _Table, block: _Block, reader: Reader) -> None:
        """Store one block: from the closed forms, less the poses that stretch, and then from the bridges."""
        piece, places, parameter = block
        solved = _off_bridges(piece, parameter, table.rates) if self.solver.core and piece.bridges else parameter
        placement = self.solver.place(solved, piece.mode)
        table.store(places, reader(placement))
        if not piece.bridges and np.max(placement.stretch) <= MOST_STRETCH:
            return
        if isinstance(places, slice):
            places = np.arange(places.start, places.stop)
        stretched = np.broadcast_to(placement.stretch, places.shape) > MOST_STRETCH
        table.rows[..., places[stretched]] = _NO_POSE
        q = value_of(parameter.values)
        middle = (piece.start + piece.end) / 2
        for bridge in piece.bridges:
            on_it = abs(q - bridge.centre) < bridge.reach
            if on_it.any():
                near = _along(piece, bridge.on_side(q[on_it], middle), table.rates)
                table.store(places[on_it], reader(self.solver.placement(bridge.state(near.values), near)))


def _off_bridges(piece: Piece, parameter: Parameter, rates: bool) -> Parameter:
    """The middle of the piece stands in for the poses that a bridge gives, at which Newton's method would crawl."""
    q = value_of(parameter.values)
    for bridge in piece.bridges:
        q = np.where(abs(q - bridge.centre) < bridge.reach, (piece.start + piece.end) / 2, q)
    return _along(piece, q, rates)


def _along(piece: Piece, q: Floats, rates: bool) -> Parameter:
    """Values of the parameter, with their derivative by the travel if rates are wanted."""
    return Parameter(Jet(q, float(piece.direction)) if rates else q)
