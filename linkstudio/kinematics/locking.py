"""Add locks to a design, and reshape it so that they hold."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from linkstudio.errors import DesignError
from linkstudio.kinematics.reshape import set_corner, set_length
from linkstudio.model.design import Constraint, Design
from linkstudio.model.dragging import restore_locks
from linkstudio.model.edits import is_locked
from linkstudio.model.locks import Condition, condition_of, kept_length

_ROUND_OFF = 1e-14  # of the size: a lock that is nearer than this to holding moves no point


def add_constraints(design: Design, constraints: Iterable[Constraint], kept: Sequence[Condition] = ()) -> Design:
    """The design with these locks, reshaped so that they hold.

    Of two lengths, the second takes the value of the first if it can. As with a typed value, the other lengths stay.
    Only if that is impossible do all the points that the locks concern move, each as little as it can.
    """
    for constraint in constraints:
        locked = replace(design, constraints=(*design.constraints, constraint))
        if abs(condition_of(design, constraint).residual(design.at)) > _ROUND_OFF * design.size:
            shaped = next(_reshapings(design, constraint, kept), design)
            locked = replace(shaped, constraints=locked.constraints)
        try:
            design = restore_locks(locked)
        except DesignError as error:
            raise DesignError(f"The lock {constraint.label} cannot be added. {error}") from None
    return design


def _reshapings(design: Design, constraint: Constraint, kept: Sequence[Condition]) -> Iterator[Design]:
    """The designs in which one changed value has made the constraint hold, first those that keep `kept`."""
    for held in (kept, ()) if kept else ((),):
        if constraint.kind == "equal":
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
