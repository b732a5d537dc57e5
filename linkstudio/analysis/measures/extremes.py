"""The least and the greatest of numbers that are read from poses, over a whole motion.

Each number is sampled at the circuit's marks, which include the dead points and the stops. Every hump that could be
the highest is bracketed by the marks beside it. All the brackets of all the numbers are then narrowed together, so that
a round costs one call of the engine. The last step goes to the vertex of a parabola, which places a smooth extreme to
about 1e-7 of the lap and gives its value to round-off.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.pose import Pose
from linkstudio.model.geometry import Complexes, Floats

_SHARES = np.linspace(0, 1, 5)  # on each side of the best sample, so a round narrows a bracket four times
_ROUNDS = 3
_MOST_HUMPS = 4  # more than these can tie only on a plateau
_CONSTANT = 1e-10  # of a gauge's scale: a smaller change is round-off
_TIE = 1e-9  # of its range: humps that differ by less are equally high
_SAME_PLACE = 1e-4  # of the lap: humps that are nearer are one, found from both sides
_NEARLY_ALWAYS = 0.99  # of the steps of a lap: over the shortest ones, round-off hides which way an angle goes
_FULL_TURN = 360 - 1e-6  # degrees, less round-off


class Gauge(NamedTuple):
    """`read` takes a number from each of many poses. `scale` is its usual size. An angle is in degrees, and may
    jump by whole turns."""

    read: Callable[[Pose[Complexes]], Floats]
    scale: float = 360.0
    is_angle: bool = False


class Extremes(NamedTuple):
    """`least_at` and `greatest_at` are travels, or None where the extreme is reached more than once.

    `turns_on` settles whether an angle turns fully, where gears make its range no guide to that.
    """

    least: float
    greatest: float
    least_at: float | None = None
    greatest_at: float | None = None
    turns_on: bool | None = None

    @property
    def range(self) -> float:
        return self.greatest - self.least

    @property
    def is_full_turn(self) -> bool:
        """Of an angle."""
        return self.range >= _FULL_TURN if self.turns_on is None else self.turns_on


class Sweep:
    """The motion of one machine. Or of several, over the lap of the first, with which the others keep time."""

    def __init__(self, lead: Mechanism, *others: Mechanism) -> None:
        self.lead = lead
        self._paces = {each: abs(each.rate / lead.rate) if lead.rate else 0.0 for each in others if each is not lead}

    def travel_of(self, machine: Mechanism, travel: Floats) -> Floats:
        """That of any machine, when the first is at `travel`."""
        return travel if machine is self.lead else travel * self._paces.get(machine, 0.0)

    @cached_property
    def marks(self) -> Floats:
        circuit = self.lead.circuit
        marks = [circuit.marks]
        for each, pace in self._paces.items():
            if pace:
                laps = np.arange(min(math.ceil(circuit.length * pace / each.circuit.length), len(circuit.marks)))
                marks.append(np.add.outer(laps * each.circuit.length, each.circuit.marks).ravel() / pace)
        merged = np.unique(np.concatenate(marks))
        return merged[merged <= circuit.marks[-1]]

    @cached_property
    def lap(self) -> Pose[Complexes]:
        return self.poses(self.marks) if self._paces else self.lead.lap

    def poses(self, travel: Floats) -> Pose[Complexes]:
        poses = self.lead.poses(travel)
        if not self._paces:
            return poses
        frames = dict(poses.frames)
        for each in self._paces:
            own = each.poses(self.travel_of(each, travel)).frames
            frames.update({link: own[link] for link in each.links})
        return Pose(poses.design, frames)

    def sampled(self, gauge: Gauge) -> tuple[Floats, Floats]:
        """The marks that have a pose, and the gauge's values there. An angle runs on through whole turns."""
        values = spread(gauge.read(self.lap), self.marks)
        known = np.isfinite(values)
        marks, values = self.marks[known], values[known]
        return marks, unwrapped(values) if gauge.is_angle else values


def spread(values: float | Floats, like: Floats) -> Floats:
    """What stands still is read as one number: it becomes one for each pose."""
    return values + np.zeros(like.shape)


def within_half_turn(degrees: Floats) -> Floats:
    return degrees - 360 * np.rint(degrees / 360)


def unwrapped(degrees: Floats) -> Floats:
    """As `numpy.unwrap`, in a fifth of its time."""
    continuous = degrees.copy()
    continuous[1:] -= 360 * np.nancumsum(np.rint((degrees[1:] - degrees[:-1]) / 360))
    return continuous


class _Hump(NamedTuple):
    """A sample of gauge `number` that is higher than those beside it; with `sign` −1, lower."""

    number: int
    sign: int
    value: float
    bracket: tuple[float, float, float]  # the travels before it, of it and after it


class _Peak(NamedTuple):
    height: float  # the value times the hump's sign
    travel: float


def rough_extremes(sweep: Sweep, gauge: Gauge) -> Extremes:
    """Those at the marks, which cost no further pose and are good enough to draw."""
    return _of_samples(sweep, gauge, *sweep.sampled(gauge))


def _of_samples(sweep: Sweep, gauge: Gauge, marks: Floats, values: Floats) -> Extremes:
    if not len(values):
        return Extremes(math.nan, math.nan)
    least, greatest = float(values.min()), float(values.max())
    if greatest - least <= _CONSTANT * gauge.scale:
        return Extremes(least, least)
    return Extremes(least, greatest, turns_on=_turns_on(sweep.lead, marks, values) if gauge.is_angle else None)


def _turns_on(machine: Mechanism, marks: Floats, angles: Floats) -> bool | None:
    """A wheel on a rocker may swing through several turns, and a slow one may not come round in the part of an
    endless motion that is followed."""
    if not machine.skeleton.meshes or machine.steady is not machine:
        return None
    if machine.is_cut_off:
        with_input = np.sign(np.diff(angles) * np.diff(machine.input_at(marks)))
        return True if abs(with_input.mean()) > _NEARLY_ALWAYS else None
    if any(drive.link and drive.limits for drive in machine.drives):  # they only say how long it runs
        return None
    return bool(abs(angles[-1] - angles[0]) >= _FULL_TURN)


def extremes(sweep: Sweep, gauges: Sequence[Gauge]) -> list[Extremes]:
    """Those of an angle that turns on for ever are those of its samples."""
    found = []
    humps: list[_Hump] = []
    for number, gauge in enumerate(gauges):
        marks, values = sweep.sampled(gauge)
        rough = _of_samples(sweep, gauge, marks, values)
        if rough.range > 0 and not (gauge.is_angle and abs(values[-1] - values[0]) >= _FULL_TURN):
            humps += _humps(number, 1, marks, values) + _humps(number, -1, marks, values)
        found.append(rough)
    if not humps:
        return found

    peaks: dict[int, dict[int, list[_Peak]]] = {hump.number: {1: [], -1: []} for hump in humps}
    for hump, peak in zip(humps, _climbed(sweep, gauges, humps), strict=True):
        peaks[hump.number][hump.sign].append(peak)
    length = sweep.lead.circuit.length
    for number, by_sign in peaks.items():
        tie = _TIE * found[number].range
        least, least_at = _highest(by_sign[-1], tie, length)
        greatest, greatest_at = _highest(by_sign[1], tie, length)
        found[number] = Extremes(0.0 - least, greatest, least_at, greatest_at, found[number].turns_on)
    return found


def _humps(number: int, sign: int, marks: Floats, values: Floats) -> list[_Hump]:
    """A hump rises above its sample by less than that rises above its lower neighbour."""
    heights = sign * values
    padded = np.concatenate([heights[1:2], heights, heights[-2:-1]])
    before, after = padded[:-2], padded[2:]
    may_be_highest = 2 * heights - np.minimum(before, after) >= heights.max()
    places = np.flatnonzero((heights >= np.maximum(before, after)) & may_be_highest)
    highest_first = sorted(places.tolist(), key=lambda place: -heights[place])
    last = len(marks) - 1
    return [
        _Hump(number, sign, values[at], (marks[max(at - 1, 0)], marks[at], marks[min(at + 1, last)]))
        for at in highest_first[:_MOST_HUMPS]
    ]


def _climbed(sweep: Sweep, gauges: Sequence[Gauge], humps: list[_Hump]) -> list[_Peak]:
    rows = np.arange(len(humps))
    owners = np.array([hump.number for hump in humps])
    own_rows = {number: owners == number for number in dict.fromkeys(owners.tolist())}
    signs = np.array([[hump.sign] for hump in humps])
    sampled = np.array([[hump.value] for hump in humps])
    is_angle = np.array([[gauges[hump.number].is_angle] for hump in humps])

    def heights_at(travel: Floats) -> Floats:
        """A row for each hump."""
        poses = sweep.poses(travel.ravel())
        values = np.empty(travel.shape)
        for number, own in own_rows.items():
            values[own] = spread(gauges[number].read(poses), travel.ravel()).reshape(travel.shape)[own]
        values = np.where(is_angle, sampled + within_half_turn(values - sampled), values)
        return np.where(np.isfinite(values), signs * values, -np.inf)

    low, best, high = np.array([hump.bracket for hump in humps]).T
    for _ in range(_ROUNDS):
        # At an end of the lap a bracket has one side only.
        middle = np.where((best == low) | (best == high), (low + high) / 2, best)
        rising = low[:, None] + np.outer(middle - low, _SHARES[:-1])
        falling = high[:, None] - np.outer(high - middle, _SHARES[::-1])
        travel = np.hstack([rising, falling])
        heights = heights_at(travel)
        top = heights.argmax(axis=1)
        last = travel.shape[1] - 1
        low, best, high = (travel[rows, np.clip(top + step, 0, last)] for step in (-1, 0, 1))

    three = np.clip(top, 1, last - 1) + np.array([[-1], [0], [1]])
    vertex = _vertex(travel[rows, three], heights[rows, three])
    vertex = np.where(np.isfinite(vertex), np.clip(vertex, low, high), best)
    at_vertex = heights_at(vertex[:, None])[:, 0]
    at_best = heights[rows, top]
    places = np.where(at_vertex >= at_best, vertex, best)
    return list(map(_Peak, np.maximum(at_vertex, at_best).tolist(), places.tolist()))


def _vertex(x: Floats, y: Floats) -> Floats:
    """Where the parabola through each column's three points is level; not finite if they are in line."""
    with np.errstate(all="ignore"):
        first_slope, second_slope = np.diff(y, axis=0) / np.diff(x, axis=0)
        first_middle, second_middle = (x[1:] + x[:-1]) / 2
        return first_middle - first_slope * (second_middle - first_middle) / (second_slope - first_slope)


def _highest(peaks: list[_Peak], tie: float, length: float) -> tuple[float, float | None]:
    """The greatest height, and its travel unless another peak is as high."""
    top = max(peaks)
    rivals = [peak for peak in peaks if top.height - peak.height <= tie]
    is_alone = all(abs(math.remainder(peak.travel - top.travel, length)) <= _SAME_PLACE * length for peak in rivals)
    return top.height, top.travel if is_alone else None
