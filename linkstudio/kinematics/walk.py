"""Walk once round the drawn circuit, as a list of pieces on each of which the assembly stays the same."""

import math
from typing import Literal, NamedTuple

import numpy as np

from linkstudio.errors import DesignError
from linkstudio.kinematics.continuation import distinct
from linkstudio.kinematics.scan import scan
from linkstudio.kinematics.solver import Mode, Solver
from linkstudio.model.geometry import Floats

MOST_PIECES = 4000
_SHOWN = 1.0  # sizes of an endless slide's travel that the circuit covers

# A "stop" is a drive's limit or a joint that runs off to infinity; "open" is where an endless motion is cut off.
Ending = Literal["dead point", "change point", "stop", "open", "home"]


class Piece(NamedTuple):
    """The parameter goes from `start` in `direction`; `marks` are distances from there, the last being the end."""

    start: float
    direction: int
    marks: Floats
    mode: Mode
    ending: Ending

    @property
    def length(self) -> float:
        return float(self.marks[-1])

    @property
    def end(self) -> float:
        return self.start + self.direction * self.length

    def cut(self, length: float) -> "Piece":
        return self._replace(marks=np.append(self.marks[:-1][self.marks[:-1] < length], length))


class _State(NamedTuple):
    q: float
    direction: int
    mode: Mode
    leaving: tuple[bool, ...]


def walk(solver: Solver, direction: int, limits: tuple[float, float], reach: float) -> list[Piece]:
    """The pieces of the circuit, from the drawn pose back to it; none if the mechanism cannot move.

    At a dead point the singular dyads change sign and the parameter turns back. At a change point they change sign
    and it goes on, which is the smooth way through. The circuit is closed when the first such event comes again.
    """
    if not solver.driven or (solver.core and not solver.core.arcs):
        return []
    period = solver.period if limits == (-math.inf, math.inf) else None
    if period and solver.core:
        period = math.tau * math.lcm(round(period / math.tau), round(solver.core.advance / math.tau)) or None
    with np.errstate(all="ignore"):
        state, first, pieces = _set_out(solver, direction), None, list[Piece]()
        while len(pieces) < MOST_PIECES:
            piece, state = _advance(solver, state, limits, period, reach)
            pieces.append(piece)
            if piece.ending == "home":
                return pieces
            if first and _same(solver, first, state, period):
                return _closed(pieces, period)
            first = first or state
    raise DesignError(f"The motion passes more than {MOST_PIECES} dead points and change points before it repeats.")


def _set_out(solver: Solver, direction: int) -> _State:
    """Where the drawn pose leaves a dyad's sign open, take the one that keeps most bodies parallel."""
    if solver.regular:
        return _State(0.0, direction, solver.drawn, (False,) * len(solver.flips))
    singular = ~(solver.probe(np.zeros(1), solver.drawn)[0][:, 0] > solver.tolerance)
    signs = list(solver.drawn.signs)

    def merit(dyad: int, sign: int) -> tuple[bool, int, float]:
        mode = Mode(0, (*signs[:dyad], sign, *signs[dyad + 1 :]))
        turns = solver.probe(np.array([direction * 1e-3]), mode)[1]
        angles = np.nan_to_num(np.angle(turns[:, 0]))
        return bool(abs(angles).max() > 1), distinct(angles), float(angles.sum())

    for dyad in np.flatnonzero(singular).tolist():
        signs[dyad] = min((merit(dyad, sign), sign) for sign in (1, -1))[1]
    return _State(0.0, direction, Mode(0, tuple(signs)), tuple(singular.tolist()))


def _advance(
    solver: Solver, state: _State, limits: tuple[float, float], period: float | None, reach: float
) -> tuple[Piece, _State]:
    q, direction, mode, leaving = state
    ends = {
        "arc": direction * (solver.core.end(mode.arc, direction) - q) if solver.core else math.inf,
        "limit": direction * (limits[direction > 0] - q),
        "far": period + 0.1 if period else solver.horizon - direction * q,
    }
    if period and ends["arc"] < math.inf:
        del ends["far"]  # an arc may be longer than a period
    nearest = min(ends, key=ends.__getitem__)
    marks, found, singular = scan(solver, q, direction, max(ends[nearest], 0.0), mode, leaving)
    piece, arc, onward = Piece(q, direction, marks, mode, "stop"), mode.arc, -direction
    flips = tuple(flag and able for flag, able in zip(singular, solver.flips, strict=True))
    if found != "clear" and flips == singular:
        piece = piece._replace(ending="dead point" if found == "fold" else "change point")
        onward = onward if found == "fold" else direction
    elif found == "clear" and nearest == "far" and period:
        return piece.cut(period)._replace(ending="home"), state
    elif found == "clear" and nearest == "far":
        shown = solver.horizon if solver.turning else max(_SHOWN + max(direction * q, 0), 1.001 * reach)
        piece = piece.cut(shown - direction * q)._replace(ending="open")
    elif found == "clear" and nearest == "arc" and solver.core and (next_arc := solver.core.beyond(arc, direction)):
        arc, onward = next_arc
        piece = piece._replace(ending="change point" if onward == direction else "dead point")
    if piece.ending in ("dead point", "change point"):
        mode = Mode(arc, tuple(-sign if flip else sign for sign, flip in zip(mode.signs, flips, strict=True)))
    return piece, _State(piece.end, onward, mode, singular)


def _same(solver: Solver, first: _State, second: _State, period: float | None) -> bool:
    arcs = first.mode.arc - second.mode.arc
    if solver.core and solver.core.closed:
        arcs %= len(solver.core.arcs)
    apart = math.remainder(first.q - second.q, period) if period else first.q - second.q
    return (
        not arcs and abs(apart) < 3e-4 and (first.direction, first.mode.signs) == (second.direction, second.mode.signs)
    )


def _closed(pieces: list[Piece], period: float | None) -> list[Piece]:
    """The last piece has run through the drawn pose and on to the first event: end it at the drawn pose."""
    last = pieces.pop()
    home = round((last.end - pieces[0].end) / period) * period if period else 0.0
    length = last.direction * (home - last.start)
    if pieces[0].length < 1e-12:
        pieces = [*pieces[1:], last.cut(length)]
    elif length > 1e-12:
        pieces.append(last.cut(length)._replace(ending="home"))
    else:
        pieces[-1] = pieces[-1].cut(pieces[-1].direction * (home - pieces[-1].start))
    moving = [piece for piece in pieces if piece.length > 0]
    return moving if max((piece.length for piece in moving), default=0) > 1e-7 else []
