"""Walk once round the drawn circuit, as a list of pieces on each of which the assembly stays the same.

The walk sets out from the drawn pose, scans to the next singular pose, crosses it, and so on until it is home. If it
comes to an end instead, it walks the other way too, and the circuit goes to and fro between the two ends.
"""

import math
from collections import defaultdict

import numpy as np

from linkstudio.kinematics import junction
from linkstudio.kinematics.junction import Heading, Junction
from linkstudio.kinematics.pieces import NO_LENGTH, Obstacle, Piece, Route, retraced, without_empty
from linkstudio.kinematics.scan import Stretch, scan
from linkstudio.kinematics.solver import Mode, Solver
from linkstudio.kinematics.tolerances import MOST_STRETCH

_PAST_THE_REACH = 1.001  # so that the furthest input asked for is not the very end
_BEYOND = 0.05  # the scan looks this far past a drive's limit or a lap, for a singular pose that needs a bridge
_NEAR_ARC_END = 1e-6  # a dyad that folds this close to a singular pose of the core folds with it
_OFF_A_BRIDGE = 0.01  # of its reach
_LEAST_MOTION = 1e-7  # of the parameter; a mechanism that has less only rattles
# A miss that is about as large as the tolerance can be read as a touch from one side and as a miss from the other, and
# the walk then goes astray. It is tried again with tolerances that are clear of that miss.
_TOLERANCE_FACTORS = (1, 30, 1 / 100)
_MOST_WORK = 11000  # of the solver, for a sketch of up to 20 links: about 0.6 s
_USUAL_BODIES = 24  # a pin in a slot adds one to the links
_USUAL_REACH = 4 * math.tau
_MORE_WORK = 1000  # for the other way, when the first has used up the rest


def walk(solver: Solver, direction: int, limits: tuple[float, float], reach: float) -> Route:
    """`limits` bound the parameter, and `reach` is how far a motion that neither ends nor repeats is wanted."""
    if not solver.driven:
        return Route([], [])
    most_work = (
        solver.patience * _MOST_WORK * max(1, solver.body_count / _USUAL_BODIES) ** 3 * max(1, reach / _USUAL_REACH)
    )
    most_work = max(most_work, solver.work + 2 * _MORE_WORK)
    tolerance = solver.tolerance
    routes = []
    with np.errstate(all="ignore"):
        for factor in _TOLERANCE_FACTORS:
            solver.tolerance = tolerance * factor
            routes.append(_route(solver, direction, limits, reach, most_work))
            if not routes[-1].obstacles or solver.work > most_work:
                break
    solver.tolerance = tolerance
    return min(routes, key=lambda route: (not route.pieces, len(route.obstacles)))


def _route(solver: Solver, direction: int, limits: tuple[float, float], reach: float, most_work: float) -> Route:
    start = None if solver.core and not solver.core.arcs else junction.at_drawn_pose(solver, direction)
    if not start:
        return Route([], [Obstacle(0.0, "singular")])
    walker = _Walker(solver, start, limits, reach, most_work)
    pieces = walker.march(start.onward, homing=True)
    if not walker.is_home:
        walker.most_work = max(most_work, solver.work + _MORE_WORK)
        behind = walker.march(start.back, homing=False)
        pieces += retraced(pieces, start.ending) + behind + retraced(behind, start.ending)
    pieces = without_empty(pieces)
    if max((piece.length for piece in pieces), default=0) < _LEAST_MOTION:
        return Route([], walker.obstacles[:1] or [Obstacle(0.0, "singular")])
    return Route(pieces, walker.obstacles)


def _lap(solver: Solver) -> float | None:
    """The least change of the parameter after which the inputs and the core both repeat."""
    if not solver.period or not solver.core:
        return solver.period
    if not solver.core.advance:  # it rocks
        return None
    return math.tau * math.lcm(round(solver.period / math.tau), round(solver.core.advance / math.tau))


class _Walker:
    def __init__(
        self, solver: Solver, start: Junction, limits: tuple[float, float], reach: float, most_work: float
    ) -> None:
        self.solver = solver
        self.start = start
        self.limits = limits
        self.reach = reach
        self.lap = _lap(solver) if limits == (-math.inf, math.inf) else None
        self.most_work = most_work
        self.obstacles: list[Obstacle] = []
        self.is_home = False

    def march(self, heading: Heading, homing: bool) -> list[Piece]:
        """The pieces from the drawn pose until the motion ends or, if `homing`, comes back to that pose."""
        pieces: list[Piece] = []
        passed: dict[tuple[int, Mode], list[float]] = defaultdict(list)
        onward: Heading | None = heading
        while onward:
            home = self._distance_home(onward, at_start=not pieces) if homing else math.inf
            piece, onward = self._advance(onward, home, first=not pieces)
            if onward:
                q, mode = self._within_a_lap(onward)
                earlier = passed[onward.direction, mode]
                repeats = any(abs(q - other) <= onward.skip / 10 + NO_LENGTH for other in earlier)
                earlier.append(q)
                if repeats or self.solver.work > self.most_work:
                    self.obstacles.append(Obstacle(onward.q, "singular" if repeats else "long"))
                    piece = piece._replace(ending="stuck")
                    onward = None
            pieces.append(piece)
        if self.is_home and self.start.ending == "home" and len(pieces) > 1:  # the last piece runs on into the first
            first, last = pieces[0], pieces[-1]
            gained = self._whole_laps(last.end)
            pieces[0] = first.with_bridges_of(last, -gained)
            pieces[-1] = last.with_bridges_of(first, gained)
        return pieces

    def _within_a_lap(self, heading: Heading) -> tuple[float, Mode]:
        """The parameter and the assembly, less whole laps, so that they are the same whenever the pose is."""
        core = self.solver.core
        q, mode = heading.q, heading.mode
        if core and not core.endless:
            laps, arc = divmod(mode.arc, len(core.arcs)) if core.closed else (0, mode.arc)
            if not core.advance or self._whole_laps(laps * core.advance) == laps * core.advance:
                return q - laps * core.advance, mode._replace(arc=arc)
        else:
            q -= self._whole_laps(q)
        return q, mode

    def _whole_laps(self, q: float) -> float:
        return round(q / self.lap) * self.lap if self.lap else 0.0

    def _distance_home(self, heading: Heading, at_start: bool) -> float:
        """How far ahead the drawn pose is, if it can be reached with no change of assembly."""
        arrival = self.start.back
        core = self.solver.core
        if heading.direction != -arrival.direction or heading.mode.signs != arrival.mode.signs:
            return math.inf
        distance = -heading.direction * heading.q
        least = min(heading.skip, arrival.skip) - NO_LENGTH  # a singular pose just crossed is not the drawn one
        if core and not core.endless:
            arcs = heading.mode.arc - arrival.mode.arc
            laps, other_arc = divmod(arcs, len(core.arcs)) if core.closed else (0, arcs)
            gained = laps * core.advance
            if other_arc or at_start or not math.isclose(gained, self._whole_laps(gained)):
                return math.inf
            distance += heading.direction * gained
        elif self.lap:
            distance = self.lap if at_start else (distance - least) % self.lap + least
        elif at_start:
            return math.inf
        return max(distance, 0.0) if distance >= least else math.inf

    def _advance(self, heading: Heading, home: float, first: bool) -> tuple[Piece, Heading | None]:
        """One piece, and the heading after it if the motion goes on. `home` is the distance to the drawn pose."""
        solver, core = self.solver, self.solver.core
        q, direction, mode, bridge = heading
        low, high = self.limits
        limit = max(high - q if direction > 0 else q - low, 0.0)
        arc_end = max(direction * (core.end(mode.arc, direction) - q), 0.0) if core else math.inf
        if not self.lap:
            far = solver.horizon - direction * q
        elif math.isinf(arc_end):
            far = self.lap + _BEYOND
        else:
            far = math.inf  # an arc may be longer than a lap
        near_home = max(home - self.start.back.skip, 0.0)
        span = min(near_home, limit + _BEYOND, arc_end, far)
        stretch = scan(solver, q, direction, heading.skip, span, mode)
        piece = Piece(q, direction, stretch.marks, mode, "stuck", (bridge,) if bridge else ())

        if stretch.ending == "clear" and span == near_home and home <= limit:
            self.is_home = True
            arrival = self.start.back.bridge
            return piece.ended(home, self.start.ending, arrival and arrival.shifted(q + direction * home)), None
        if stretch.ending == "clear" and span == far and far < limit and not self.lap:
            shown = solver.horizon
            if solver.shown:
                shown = min(shown, max(solver.shown + max(direction * q, 0), _PAST_THE_REACH * self.reach))
            return piece.ended(shown - direction * q, "open"), None

        room = math.inf if first and not bridge else piece.length
        crossing = self._crossing(heading, stretch, arc_end - piece.length, room)
        if limit < piece.length + NO_LENGTH:
            return piece.ended(limit, "stop", crossing.back.bridge if crossing else None), None
        if crossing:
            length = max(direction * (crossing.back.q - q), 0.0)
            return piece.ended(length, crossing.ending, crossing.back.bridge), crossing.onward
        if stretch.culprit is None:
            runs_off = core and span == arc_end and core.runs_off(mode.arc, direction)
        else:
            runs_off = not solver.flips[stretch.culprit]
        if runs_off:
            return piece._replace(ending="stop"), None
        piece = _short_of_the_end(solver, piece)
        self.obstacles.append(Obstacle(piece.end, "singular", stretch.culprit))
        return piece, None

    def _crossing(self, heading: Heading, stretch: Stretch, to_arc_end: float, room: float) -> Junction | None:
        """The way on from the end of a stretch. A dyad that folds under the bridge at an arc's end goes with it."""
        if to_arc_end < _NEAR_ARC_END:
            crossing = junction.at_arc_end(self.solver, heading.direction, heading.mode, room)
            if crossing and (stretch.ending == "clear" or crossing.back.skip >= to_arc_end):
                return crossing
        return None if stretch.ending == "clear" else junction.at_dyad(self.solver, heading, stretch, room)


def _short_of_the_end(solver: Solver, piece: Piece) -> Piece:
    """A piece that is stuck, cut back to its last mark at which the closed forms still give a sound pose."""
    marks = piece.marks[:-1]
    if len(marks):
        states = solver.state(solver.gauge(piece.start + piece.direction * marks, piece.mode), len(marks))
        marks = marks[solver.misfit(states) < MOST_STRETCH / 2]
    end = float(marks[-1]) if len(marks) else 0.0
    for bridge in piece.bridges:
        if end < (1 + _OFF_A_BRIDGE) * bridge.reach:  # the closed forms failed as soon as they took over
            end = min(end, (1 - _OFF_A_BRIDGE) * bridge.reach)
    return piece.ended(end, "stuck")
