"""`rests`: the poses in which a mechanism stays without its drives, and whether it comes back to them when nudged.

With one freedom the whole circuit is walked, and a rest is where the force along it changes sign. With several, the
mechanism settles from the drawn pose by Newton steps that always go with the force.
"""

import itertools
import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from linkstudio.analysis.forces.dynamics import Dynamics, Stop
from linkstudio.analysis.quantities import driven_quantity
from linkstudio.kinematics.loops import null_space
from linkstudio.kinematics.pose import Pose
from linkstudio.model.directions import drive_reading
from linkstudio.model.geometry import Floats
from linkstudio.model.spherical import AnyDesign, planar
from linkstudio.model.units import Unit, figure
from linkstudio.progress import Progress, quiet

Stability = Literal["stable", "unstable", "neutral"]

# Steps and distances are in radians and sizes.
_STRIDE = 0.05
_SHORTEST_STRIDE = 1e-5
_STRAIGHT = 0.98  # the least cosine between the tangents at a stride's ends
_MOST_STRIDES = 1500  # each way
_OFF_CHANGE_POINT = 0.01  # of the way to a general pose
_BALANCED = 1e-7  # of the separate forces: a smaller sum is round-off
_NEUTRAL = 1e-5  # likewise for a stiffness, which comes from differences
_NUDGE = 1e-4
_LONGEST_SETTLING = 0.2
_MOST_SETTLINGS = 300
_TOUCHING = 1e-7
_SAME = 1e-5


class Rest(NamedTuple):
    """`input` is the first drive's travel, if there is a drive. The mechanism may lie `against` stops or the ends of
    slots. The energy is that of weights and springs, in joules from the drawn pose."""

    pose: Pose[complex]
    stability: Stability
    input: float | None
    against: tuple[str, ...]
    potential_energy: float

    @property
    def summary(self) -> str:
        design = self.pose.design
        if self.input is None:
            point = max(design.points, key=lambda name: abs(self.pose.point(name) - design.at[name]))
            place = self.pose.point(point)
            where = f"with {point} at ({figure(round(place.real, 6), 4)}, {figure(round(place.imag, 6), 4)})"
        else:
            unit = Unit(design.units if design.drives[0].slide else "°")
            reading = drive_reading(design, design.drives[0]).at(self.input)
            where = f"at {driven_quantity(design, 0).title(design)} {unit.after(figure(round(reading, 6), 4))}"
        leaning = f", against {' and '.join(self.against)}" if self.against else ""
        return f"{self.stability.capitalize()} rest {where}{leaning}"


class Rests(NamedTuple):
    poses: tuple[Rest, ...]
    notes: tuple[str, ...]


class _Station(NamedTuple):
    """A pose on the circuit, with the `force` along its `tangent`, and the size of the forces that make that up."""

    y: Floats
    tangent: Floats
    force: float
    scale: float


class _Walk(NamedTuple):
    """It ends `against` something, or where it began if it `closes`, or else is given up."""

    stations: list[_Station]
    against: str = ""
    closes: bool = False


def rests(design: AnyDesign, progress: Progress = quiet) -> Rests:
    """With one freedom, every rest on the drawn circuit between its stops. With several, the one that the design
    settles into from the drawn pose."""
    sketch = planar(design, "Finding rests")
    dynamics = Dynamics(sketch)
    found = _round_the_circuit(dynamics, progress) if dynamics.freedoms == 1 else _settled(dynamics, progress)
    notes = list(found.notes)
    if sketch.friction:
        notes.append("Friction may also hold it near these rests.")
    if any(load.table and load.over == "time" for load in sketch.loads.values()):
        notes.append("The rests are for the loads as they are at time 0.")
    return Rests(found.poses, tuple(notes))


def _rest(dynamics: Dynamics, y: Floats, stability: Stability, against: Sequence[str] = ()) -> Rest:
    state = dynamics.still(y)
    travel = float(state.input[0]) if dynamics.design.drives else None
    return Rest(dynamics.pose(y), stability, travel, tuple(against), float(dynamics.potential_energy(state)[0]))


def _station(dynamics: Dynamics, near: Floats, heading: Floats) -> _Station:
    y = dynamics.loops.best_fit(near)[0]
    tangent = dynamics.motions(y)[:, 0]
    tangent = tangent * math.copysign(1, tangent @ heading)
    pushes = dynamics.static_pushes(y)
    return _Station(y, tangent, float(pushes.sum(0) @ tangent), float(abs(pushes).sum()))


def _between(dynamics: Dynamics, first: _Station, second: _Station, share: float) -> _Station:
    return _station(dynamics, first.y + share * (second.y - first.y), first.tangent)


def _walk(dynamics: Dynamics, start: _Station, progress: Progress) -> _Walk:
    stations = [start]
    stride = _STRIDE
    for count in range(_MOST_STRIDES):
        progress(count / _MOST_STRIDES)
        last = stations[-1]
        stride = min(stride, dynamics.loops.longest_step(last.y, last.tangent))
        ahead = _station(dynamics, last.y + stride * last.tangent, last.tangent)
        if ahead.tangent @ last.tangent < _STRAIGHT and stride > _SHORTEST_STRIDE:
            stride /= 2
            continue
        room, obstacle = dynamics.least_room(ahead.y, dynamics.stops)
        if room < min(-_TOUCHING, dynamics.least_room(last.y, dynamics.stops)[0]):
            return _Walk([*stations, _at_obstacle(dynamics, last, ahead)], obstacle)
        home = last.y + dynamics.loops.wrapped(start.y - last.y)
        is_within_stride = np.linalg.norm(home - last.y) < 1.5 * stride and (home - last.y) @ last.tangent > 0
        if len(stations) > 2 and is_within_stride and _repeats(dynamics, start, home):
            return _Walk([*stations, start._replace(y=home)], closes=True)
        stations.append(ahead)
        stride = min(2 * stride, _STRIDE)
    return _Walk(stations)


def _repeats(dynamics: Dynamics, start: _Station, y: Floats) -> bool:
    """Whether all is as it was whole turns ago: there are no stops to come, and no torsion spring has been wound."""
    change = y - start.y
    if any(abs(stop.row @ change) > _SAME for stop in dynamics.stops):
        return False
    difference = dynamics.static_pushes(y) - dynamics.static_pushes(start.y)
    return bool(abs(difference).sum() <= _SAME * max(start.scale, _SAME))


def _at_obstacle(dynamics: Dynamics, last: _Station, beyond: _Station) -> _Station:
    from scipy.optimize import brentq

    def room(share: float) -> float:
        return dynamics.least_room(_between(dynamics, last, beyond, share).y, dynamics.stops)[0]

    return last if room(0) <= 0 else _between(dynamics, last, beyond, brentq(room, 0, 1))


def _reversed(station: _Station) -> _Station:
    return station._replace(tangent=-station.tangent, force=-station.force)


def _round_the_circuit(dynamics: Dynamics, progress: Progress) -> Rests:
    drawn = np.zeros(dynamics.count)
    near = _OFF_CHANGE_POINT * dynamics.general_pose if dynamics.is_change_point(drawn) else drawn
    start = _station(dynamics, near, dynamics.general_pose)
    forth = _walk(dynamics, start, progress)
    back = _Walk([_reversed(start)], closes=True) if forth.closes else _walk(dynamics, _reversed(start), progress)
    stations = [*map(_reversed, back.stations[:0:-1]), *forth.stations]
    round_off = _BALANCED * max(each.scale for each in stations)
    pushed = [each for each in stations if abs(each.force) > round_off]
    if not pushed:
        return Rests((_rest(dynamics, drawn, "neutral"),), ("It is in balance in every pose.",))
    if forth.closes and abs(start.force) <= round_off:
        pushed.append(pushed[0]._replace(y=pushed[0].y + stations[-1].y - start.y))

    found = []
    for first, second in itertools.pairwise(pushed):
        if first.force * second.force < 0:
            y = _crossing(dynamics, first, second)
            y = dynamics.loops.wrapped(y) if forth.closes else y
            found.append(_rest(dynamics, y, "stable" if first.force > 0 else "unstable"))
    for walk, inside in ((back, _reversed(pushed[0])), (forth, pushed[-1])):
        end = walk.stations[-1]
        if walk.against and inside.force > 0:
            found.append(_rest(dynamics, end.y, "stable", [walk.against]))
        elif walk.against and abs(end.force) <= round_off:
            found.append(_rest(dynamics, end.y, "unstable", [walk.against]))

    notes = [] if found else ["It rests nowhere: the loads drive it on and on."]
    if not all(walk.closes or walk.against for walk in (back, forth)):
        notes = ["The motion does not come round, so rests far from the drawn pose may be missing."]
    return Rests(tuple(sorted(found, key=lambda rest: rest.input or 0.0)), tuple(notes))


def _crossing(dynamics: Dynamics, first: _Station, second: _Station) -> Floats:
    from scipy.optimize import brentq

    share = brentq(lambda share: _between(dynamics, first, second, share).force, 0, 1, xtol=1e-10)
    return _between(dynamics, first, second, share).y


def _free_motions(dynamics: Dynamics, y: Floats, held: Sequence[Stop]) -> Floats:
    """Columns for the motions that leave the mechanism against some stops."""
    motions = dynamics.motions(y)
    return motions @ null_space(np.array([stop.row @ motions for stop in held])).T if held else motions


def _moved(dynamics: Dynamics, y: Floats, held: Sequence[Stop]) -> Floats:
    return dynamics.loops.best_fit(y, np.array([stop.row for stop in held]) if held else None)[0]


def _stiffness(dynamics: Dynamics, y: Floats, held: Sequence[Stop], motions: Floats) -> Floats:
    def force(nudge: Floats) -> Floats:
        nudged = _moved(dynamics, y + nudge, held)
        free = _free_motions(dynamics, nudged, held)
        along: Floats = dynamics.static_pushes(nudged).sum(0) @ free @ free.T @ motions
        return along

    rows = [(force(-_NUDGE * motion) - force(_NUDGE * motion)) / (2 * _NUDGE) for motion in motions.T]
    matrix = np.array(rows).reshape(len(rows), len(rows))
    return (matrix + matrix.T) / 2


def _pressed(dynamics: Dynamics, y: Floats, push: Floats) -> list[Stop]:
    """The stops that are touched and bear some of the force."""
    from scipy.optimize import nnls

    touched = [stop for stop in dynamics.stops if stop.room(y) < _TOUCHING]
    if not touched:
        return []
    motions = dynamics.motions(y)
    reactions, _ = nnls(np.array([stop.row @ motions for stop in touched]).T, push @ motions)
    return [stop for stop, reaction in zip(touched, reactions, strict=True) if reaction > 0]


def _settled(dynamics: Dynamics, progress: Progress) -> Rests:
    y = np.zeros(dynamics.count)
    scale = float(abs(dynamics.static_pushes(dynamics.general_pose)).sum())
    for count in range(_MOST_SETTLINGS):
        progress(count / _MOST_SETTLINGS)
        pushes = dynamics.static_pushes(y)
        scale = max(scale, float(abs(pushes).sum()))
        held = _pressed(dynamics, y, pushes.sum(0))
        motions = _free_motions(dynamics, y, held)
        force = pushes.sum(0) @ motions
        stiffnesses, ways = np.linalg.eigh(_stiffness(dynamics, y, held, motions))
        if abs(force).max(initial=0) <= _BALANCED * scale:
            softest = stiffnesses.min(initial=math.inf)
            stability: Stability = "stable" if softest > 0 else "unstable"
            if abs(softest) <= _NEUTRAL * scale:
                stability = "neutral"
            rest = _rest(dynamics, y, stability, [stop.name for stop in held])
            return Rests((rest,), (f"With {dynamics.freedoms} freedoms, only the nearest rest is sought.",))
        step = motions @ ways @ (force @ ways / np.maximum(abs(stiffnesses), _NEUTRAL * scale))
        if any(stop.room(y) < _TOUCHING < stop.row @ step for stop in dynamics.stops):
            step = motions @ force / scale  # the force itself leads away from a stop that bears none of it
        shares = [stop.room(y) / (stop.row @ step) for stop in dynamics.stops if stop.row @ step > _TOUCHING]
        y = _moved(dynamics, y + step * min(1, _LONGEST_SETTLING / float(np.linalg.norm(step)), *shares), held)
        room, obstacle = dynamics.least_room(y, ())
        if room < -_TOUCHING:
            return Rests((), (f"It runs to {obstacle}; where it rests from there is not worked out.",))
    return Rests((), ("No rest was found near the drawn pose.",))
