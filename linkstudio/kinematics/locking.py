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
            candidates = _reshapings(design, constraint, kept)
            shaped = next((each for each in candidates if not _merged(design, each)), design)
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
    for link in before.links:
        for pair in dimensions(before, link):
            if after.distance(*pair) < _MERGED * before.distance(*pair):
                return pair
    return None


def _span_of(design: Design, constraint: Constraint) -> float | None:
    """The sum of two lengths that meet in one line on one link, as the two parts of a bar do."""
    first, second = constraint.groups
    ends = set(first).symmetric_difference(second)
    if len(ends) != 2 or not design.common_links(*constraint.points):
        return None
    span = design.distance(*ends)
    detour = design.distance(*first) + design.distance(*second) - span
    return span if detour <= HOLDS * design.size else None


def _reshapings(design: Design, constraint: Constraint, kept: Sequence[Condition]) -> Iterator[Design]:
    """The designs in which one changed value has made the constraint hold, first those that keep `kept`."""
    reshapings = _with_equal_lengths if constraint.kind == "equal" else _with_corner
    yield from reshapings(design, constraint, kept)
    if kept:
        yield from reshapings(design, constraint, ())


def _with_equal_lengths(design: Design, constraint: Constraint, kept: Sequence[Condition]) -> Iterator[Design]:
    """First with a bar halved, then with the second length changed, then with the first."""
    p, q, r, s = constraint.points
    span = _span_of(design, constraint)
    if span and not is_locked(design, p, q) and not is_locked(design, r, s):
        with suppress(DesignError):
            halved = set_length(design, p, q, span / 2, kept)
            if condition_of(halved, constraint).holds(halved):
                yield halved
    for stays, changes in (((p, q), (r, s)), ((r, s), (p, q))):
        if not is_locked(design, *changes):
            with suppress(DesignError):
                yield set_length(design, *changes, design.distance(*stays), [*kept, kept_length(design, *stays)])


def _with_corner(design: Design, constraint: Constraint, kept: Sequence[Condition]) -> Iterator[Design]:
    points = constraint.points
    degrees = constraint.angle
    if constraint.kind == "line":  # the corner that opens is the one opposite the longest side
        p, q, r = points
        points = max([(p, q, r), (q, r, p), (r, p, q)], key=lambda corner: design.distance(corner[0], corner[2]))
        degrees = 180
    with suppress(DesignError):
        yield set_corner(design, points, degrees, kept)
