"""Decide how a motion goes on from a singular pose, and how it sets out if it is drawn in one.

Throughout the engine, q is the value of the parameter that the inputs follow.
"""

import itertools
import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from linkstudio.kinematics.branches import awkwardness
from linkstudio.kinematics.bridge import CHANGE_POINT, DEAD_POINT, DOUBLE_DEAD_POINT, Arrival, Bridge, find_passage
from linkstudio.kinematics.jets import stack
from linkstudio.kinematics.scan import Stretch
from linkstudio.kinematics.solver import Mode, Solver
from linkstudio.kinematics.tolerances import AT_A_FOLD, MOST_STRETCH, SAME_POSE

# A "stop" is a drive's limit or a joint that runs off to infinity, and "open" is where an endless motion is cut off.
# Where it is "stuck" the engine found no way on. At "home" the motion merely passes the drawn pose.
Ending = Literal["dead point", "change point", "stop", "open", "stuck", "home"]

_LOOSE_FIT = MOST_STRETCH / 3  # of a bridge at its checks, which leaves a margin for the poses between them
_MOST_JITTER = 0.01  # at a fold, round-off moves a pin by 1e-8, and a near miss further on may magnify that
_ABOUT_A_TOUCH = np.array([0, 1e-12, 1e-11, 1e-10])  # where the scan cannot tell a swing from a jump
_FIRST_STEPS = (1e-3, 1e-5)  # of the parameter, at which the ways out of a singular drawn pose are compared
_SIGNS_AT_ONCE = 6  # of that many folded dyads, all the assemblies are tried
_FAR_TURN = 1.0  # an assembly that has a body turned this far just beside the drawn pose does not pass through it
_MOST_WAYS = 4  # that are tried, the likeliest first


class Heading(NamedTuple):
    """The parameter leaves `q` in `direction` and `mode`, over a bridge if that pose is singular."""

    q: float
    direction: int
    mode: Mode
    bridge: Bridge | None = None

    @property
    def skip(self) -> float:
        """How far the bridge has shown the way to be sound."""
        return self.bridge.reach if self.bridge else 0.0


class Junction(NamedTuple):
    """A pose with the two ways out of it: `back` the way the motion came, and `onward`."""

    ending: Ending
    back: Heading
    onward: Heading


def _close_fit(solver: Solver) -> float:
    return min(AT_A_FOLD * solver.tolerance, _LOOSE_FIT)


def _bridged(
    solver: Solver, arrival: Arrival, power: int, most_misfit: float, next_arc: int | None = None
) -> Junction | None:
    passage = find_passage(solver, arrival, power, most_misfit, next_arc)
    if not passage:
        return None
    back = Heading(arrival.q, -arrival.direction, arrival.mode, passage.before)
    if power == CHANGE_POINT:
        return Junction("change point", back, Heading(arrival.q, arrival.direction, passage.mode, passage.after))
    return Junction("dead point", back, Heading(arrival.q, -arrival.direction, passage.mode, passage.after))


def at_dyad(solver: Solver, heading: Heading, stretch: Stretch, room: float) -> Junction | None:
    """The way on from where a dyad folds or touches; None if there is none."""
    assert stretch.culprit is not None
    direction, mode = heading.direction, heading.mode
    q = heading.q + direction * float(stretch.marks[-1])
    arrival = Arrival(q, direction, mode, room)
    if stretch.fold_ahead is not None:
        fold = heading.q + direction * stretch.fold_ahead
        over_both = _bridged(solver, arrival._replace(q=fold), DEAD_POINT, _close_fit(solver))
        if over_both and over_both.back.skip > 2 * abs(fold - q):
            return over_both
    likely, other = (DEAD_POINT, CHANGE_POINT) if stretch.ending == "fold" else (CHANGE_POINT, DEAD_POINT)
    if not solver.flips[stretch.culprit]:  # two guides pass through each other, or there is no way on
        return _bridged(solver, arrival, CHANGE_POINT, _LOOSE_FIT if likely == CHANGE_POINT else _close_fit(solver))
    signs = list(mode.signs)
    signs[stretch.culprit] *= -1
    flipped = Heading(q, -direction if likely == DEAD_POINT else direction, Mode(mode.arc, tuple(signs)))
    return (
        _bridged(solver, arrival, likely, _LOOSE_FIT)
        or _bridged(solver, arrival, other, _close_fit(solver))  # what the scan did not see needs stronger proof
        or _bridged(solver, arrival, DOUBLE_DEAD_POINT, _close_fit(solver))
        or _unbridged(solver, Heading(q, -direction, mode), flipped)
    )


def at_arc_end(solver: Solver, direction: int, mode: Mode, room: float) -> Junction | None:
    """The way on from the end of the core's arc; None if there is none."""
    assert solver.core
    beyond = solver.core.beyond(mode.arc, direction)
    if not beyond:
        return None
    arc, onward = beyond
    q = solver.core.end(mode.arc, direction)
    arrival = Arrival(q, direction, mode, room)
    junction = _bridged(solver, arrival, CHANGE_POINT if onward == direction else DEAD_POINT, _LOOSE_FIT, arc)
    if any(solver.flips):  # a dyad may turn the motion back just here
        for power in (DEAD_POINT, DOUBLE_DEAD_POINT):
            junction = junction or _bridged(solver, arrival, power, _close_fit(solver))
    return junction or _unbridged(solver, Heading(q, -direction, mode), Heading(q, onward, mode._replace(arc=arc)))


def _unbridged(solver: Solver, back: Heading, onward: Heading) -> Junction | None:
    """Amid near misses there may be no room for a bridge. The two assemblies must then meet in one pose."""
    is_dead_point = onward.direction == back.direction
    distances = np.zeros(1) if is_dead_point else _ABOUT_A_TOUCH
    sides = [solver.gauge(way.q + way.direction * distances, way.mode) for way in (back, onward)]
    states = np.hstack([solver.state(side, len(distances)) for side in sides])
    if not abs(states - states[:, :1]).max() < _MOST_JITTER:
        return None
    return Junction("dead point" if is_dead_point else "change point", back, onward)


def at_drawn_pose(solver: Solver, direction: int) -> Junction | None:
    """The two ways out of the drawn pose, the onward one in `direction` if it can be; None if there are none."""
    folded = [i for i, gap in enumerate(solver.drawn_gaps) if gap < AT_A_FOLD * solver.tolerance]
    core_side = solver.core.side if solver.core else 0
    plain = Junction("home", Heading(0.0, -direction, solver.drawn), Heading(0.0, direction, solver.drawn))
    if not folded and not core_side:
        return plain
    sides = [core_side] if core_side else [direction, -direction]
    for step, side in itertools.product(_FIRST_STEPS, sides):
        for mode in _likely_modes(solver, folded, side * step):
            for junction in _ways_through_drawn_pose(solver, -side, mode):
                bridge = junction.back.bridge
                if bridge and abs(bridge.state_at_centre - solver.drawn_state).max() < SAME_POSE:
                    if junction.back.direction == direction or junction.onward.direction != direction:
                        return junction._replace(back=junction.onward, onward=junction.back)
                    return junction
    state = solver.state(solver.gauge(np.zeros(1), solver.drawn), 1)
    return plain if abs(state[:, 0] - solver.drawn_state).max() < SAME_POSE else None


def unfolds(solver: Solver) -> bool:
    """Whether the input moves a mechanism out of a singular drawn pose, and opens every dyad that is folded there."""
    with np.errstate(all="ignore"):
        start = at_drawn_pose(solver, 1)
        if not start:
            return False
        _, direction, mode, bridge = start.onward
        if not bridge:
            return False
        gaps = solver.probe(np.array([direction * bridge.outermost_node]), mode).gaps
    return bool((gaps > AT_A_FOLD * solver.tolerance).all())


def _ways_through_drawn_pose(solver: Solver, direction: int, mode: Mode) -> Iterator[Junction]:
    if solver.core and solver.core.side:
        return filter(None, [at_arc_end(solver, direction, mode, math.inf)])
    powers = (CHANGE_POINT, DEAD_POINT, DOUBLE_DEAD_POINT)
    return filter(None, (_bridged(solver, Arrival(0.0, direction, mode), power, _LOOSE_FIT) for power in powers))


def _likely_modes(solver: Solver, folded: list[int], q: float) -> list[Mode]:
    """The assemblies that exist at q, just beside the drawn pose, with any signs for the dyads that are drawn folded.

    The least awkward come first.
    """
    modes = [solver.drawn]
    for first in range(0, len(folded), _SIGNS_AT_ONCE):
        batch, rest = folded[first : first + _SIGNS_AT_ONCE], folded[first + _SIGNS_AT_ONCE :]
        settled = rest[0] if rest else len(solver.flips)
        choices = list(itertools.product(*((1, -1) if solver.flips[i] else (1,) for i in batch)))
        signs = np.repeat([mode.signs for mode in modes], len(choices), 0)
        signs[:, batch] = np.tile(choices, (len(modes), 1))
        placement = solver.gauge(np.full(len(signs), q), Mode(0, tuple(signs.T)))
        gaps = stack(placement.gaps, len(signs), float)[:settled]
        turns, partings = solver.movements(solver.state(placement, len(signs)), settled)
        possible = (gaps >= -solver.tolerance).all(0) & (abs(turns) < _FAR_TURN).all(0)
        ranked = sorted(
            np.flatnonzero(possible), key=lambda i: (awkwardness(turns[:, i], partings[:, i]), turns[:, i].sum())
        )
        modes = [Mode(0, tuple(signs[i].tolist())) for i in ranked[:_MOST_WAYS]]
        if not modes:
            break
    return modes
