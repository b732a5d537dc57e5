"""Add locks to a design, and reshape it so that they hold."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from linkstudio.errors import DesignError
from linkstudio.kinematics.reshape import set_corner, set_length
from linkstudio.model.design import Constraint, Design
from linkstudio.model.dragging import restore_locks
from linkstudio.model.edits import is_locked
from linkstudio.model.locks import HOLDS, Condition, condition_of, kept_length
from linkstudio.model.shapes import dimensions

_ROUND_OFF = 1e-14  # of the size: a lock that is nearer than this to holding moves no point
_MERGED = 1e-5  # of a length: what a solver leaves of it on the way to zero


def add_constraints(design: Design, constraints: Iterable[Constraint], kept: Sequence[Condition] = ()) -> Design:
    """The design with these locks, reshaped so that they hold.

    Of two lengths, the second takes the value of the first if it can, and the two parts of a bar become its halves.
    As with a typed value, the other lengths stay. Only if that is impossible do all the points that the locks
    concern move, each as little as it can.
    """
    for constraint in constraints:
        locked = replace(design, constraints=(*design.constraints, constraint))
        if abs(condition_of(design, constraint).residual(design.at)) > _ROUND_OFF * design.size:
            whole = (each for each in _reshapings(design, constraint, kept) if not _merged(design, each))
            shaped = next(whole, design)
            locked = replace(shaped, constraints=locked.constraints)
        try:
            locked = restore_locks(locked)
        except DesignError as error:
            raise DesignError(f"The lock {constraint.label} cannot be added. {error}") from None
        if merged := _merged(design, locked):
            raise DesignError(f"The lock {constraint.label} cannot be added: it would put {' on '.join(merged)}.")
        design = locked
    return design


def _merged(before: Design, after: Design) -> tuple[str, str] | None:
    """Two points of a link that have come to one place, which makes many a lock hold but is never what was meant."""
    pairs = (pair for link in before.links for pair in dimensions(before, link))
    return next((pair for pair in pairs if after.distance(*pair) < _MERGED * before.distance(*pair)), None)


def _span_of(design: Design, constraint: Constraint) -> float | None:
    """The sum of two lengths that meet in one line on one link, as the two parts of a bar do."""
    first, second = constraint.groups
    ends = {*first} ^ {*second}
    if len(ends) != 2 or not design.common_links(*constraint.points):
        return None
    span = design.distance(*ends)
    return span if design.distance(*first) + design.distance(*second) - span <= HOLDS * design.size else None


def _reshapings(design: Design, constraint: Constraint, kept: Sequence[Condition]) -> Iterator[Design]:
    """The designs in which one changed value has made the constraint hold, first those that keep `kept`."""
    for held in (kept, ()) if kept else ((),):
        if constraint.kind == "equal":
            if (span := _span_of(design, constraint)) and not any(is_locked(design, *p) for p in constraint.groups):
                with suppress(DesignError):
                    halved = set_length(design, constraint.points[0], constraint.points[1], span / 2, held)
                    if condition_of(halved, constraint).holds(halved):
                        yield halved
            for (p, q), (r, s) in (constraint.groups, constraint.groups[::-1]):
                if not is_locked(design, r, s):
                    with suppress(DesignError):
                        yield set_length(design, r, s, design.distance(p, q), [*held, kept_length(design, p, q)])
        else:
            points, degrees = constraint.points, constraint.angle
            if constraint.kind == "line":  # the corner that opens is the one opposite the longest side
                turns = [points[i:] + points[:i] for i in range(3)]
                points, degrees = max(turns, key=lambda turn: design.distance(turn[0], turn[2])), 180
            with suppress(DesignError):
                yield set_corner(design, points, degrees, held)
