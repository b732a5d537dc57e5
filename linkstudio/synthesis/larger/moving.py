"""A batch in motion, on the branch that it is drawn on, and the slopes of anything that is measured on it.

Slopes come from virtual work. A measure's gradient is put on the linkage as a load, and the pin forces follow dyad by
dyad, from the last to the crank. Redrawing a pin by dp parts the two links that it joins by the difference of their
turns times dp, and the pin's force works through that gap. So one pass gives the slopes by all the unknowns.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Floats, Indices
from linkstudio.synthesis.larger.batch import PIVOT, TRACED, Batch, Rows, pins_of
from linkstudio.synthesis.larger.layouts import CRANK, GROUND, links_of


class Slopes(NamedTuple):
    """By the unknowns (linkages, unknowns, poses), and by each pose's own share of the sweep (linkages, poses)."""

    by_unknowns: Floats
    by_share: Floats


@dataclass(frozen=True)
class Moved:
    """`shares` (linkages, poses) are the inputs, in parts of each sweep. `places` is (points, linkages, poses), and
    `turns` (links, linkages, poses) has unit numbers that count from the drawn pose. They are NaN where a linkage
    does not assemble.
    """

    batch: Batch
    shares: Floats
    places: Complexes
    turns: Complexes

    @property
    def traced(self) -> Complexes:
        return np.asarray(self.places[TRACED])

    @property
    def carrier(self) -> int:
        """The link with the traced point."""
        return self.batch.links - 2

    def at(self, poses: Indices) -> "Moved":
        """Some poses (linkages, any) of each linkage."""
        count, each = self.shares.shape
        flat = poses + each * np.arange(count)[:, None]
        places, turns = (table.reshape(len(table), -1).take(flat, 1) for table in (self.places, self.turns))
        return Moved(self.batch, self.shares.take(flat), places, turns)

    def arms(self, dyad: int) -> tuple[Complexes, Complexes]:
        """From a dyad's outer pins to its middle one."""
        first, second, middle = (self.places[pin] for pin in pins_of(dyad))
        return middle - first, middle - second

    def output(self) -> Rows:
        """The last link's turn in radians, unwrapped along the poses; or the slider's travel. Both count from the
        drawn pose, and a travel is positive a quarter turn anticlockwise from the slider's second arm.
        """
        batch = self.batch
        if not batch.has_slider:
            turns = np.unwrap(np.angle(self.turns[-1])).astype(self.shares.dtype)
            return Rows(turns, self.slopes({}, {batch.links - 1: 1.0}).by_unknowns)
        pins = pins_of(batch.dyads - 1)
        normal = batch.points[:, [pins.middle]] - batch.points[:, [pins.second]]
        along = 1j * normal / abs(normal)
        slopes = self.slopes({pins.middle: along}).by_unknowns
        slopes[:, pins.middle] -= along.real
        slopes[:, len(self.places) + pins.middle] -= along.imag
        return Rows(((self.places[pins.middle] - batch.points[:, [pins.middle]]) * along.conj()).real, slopes)

    def slopes(self, forces: Mapping[int, Complexes], torques: Mapping[int, Floats | float] | None = None) -> Slopes:
        """Of a measure at each pose, from its gradient: by some points' places, as d/dx + i d/dy, and by some links'
        turns in radians.
        """
        statics = _Statics(self)
        for link, torque in (torques or {}).items():
            statics.moments[link] += torque
        for point, force in forces.items():
            statics.load(point % len(self.places), force)
        for dyad in reversed(range(self.batch.dyads)):
            statics.pass_on(dyad)
        return statics.slopes()


def _cross(first: Complexes, second: Complexes) -> Floats:
    return (first.conj() * second).imag


class _Statics:
    """The load on each link, as a force and its moment about 0, and the slopes by each drawn point so far."""

    def __init__(self, moved: Moved) -> None:
        self._moved = moved
        self._rows = np.arange(len(moved.batch))
        self._by_points = np.zeros_like(moved.places)
        self._forces = np.zeros_like(moved.turns)
        self.moments = np.zeros(moved.turns.shape, moved.shares.dtype)

    def load(self, point: int, force: Complexes) -> None:
        moved = self._moved
        link = GROUND if point == PIVOT else moved.carrier
        for dyad in range(moved.batch.dyads):
            if point in pins_of(dyad):
                link = links_of(dyad)[point == pins_of(dyad).second]
        self._forces[link] += force
        self.moments[link] += _cross(moved.places[point], force)
        self._by_points[point] += moved.turns[link].conj() * force

    def pass_on(self, dyad: int) -> None:
        """Moves the loads on a dyad's links to its hosts."""
        moved = self._moved
        pins = pins_of(dyad)
        first, second = links_of(dyad)
        arm, other_arm = moved.arms(dyad)
        slides = moved.batch.slides(dyad)

        moment = self.moments[first] - _cross(moved.places[pins.first], self._forces[first])
        if slides:
            other_moment = _cross(other_arm, self._forces[second])
        else:
            other_moment = self.moments[second] - _cross(moved.places[pins.second], self._forces[second])
        spread = _cross(arm, other_arm)
        in_middle = (moment / spread) * other_arm + (other_moment / spread) * arm
        self._by_points[pins.middle] += (moved.turns[second] - moved.turns[first]).conj() * in_middle

        hosts = moved.batch.hosts[:, dyad]
        self._bear(hosts[:, 0], first, pins.first, self._forces[first] - in_middle)
        on_second_host = self._forces[second] + in_middle
        if slides:
            travel = moved.places[pins.middle] - moved.batch.points[:, [pins.middle]]
            by_tilt = (on_second_host / other_arm).real * travel
            self._by_points[pins.second] += by_tilt
            self._by_points[pins.middle] -= by_tilt
        else:
            self._bear(hosts[:, 1], second, pins.second, on_second_host)

    def _bear(self, hosts: Indices, link: int, pin: int, force: Complexes) -> None:
        moved = self._moved
        host = _each_link(hosts)
        self._by_points[pin] += (moved.turns[host] - moved.turns[link]).conj() * force
        if hosts.any():  # the ground takes any load
            self._forces[host] += force
            self.moments[host] += _cross(moved.places[pin], force)

    def slopes(self) -> Slopes:
        moved = self._moved
        batch = moved.batch
        self._by_points[PIVOT] += (1 - moved.turns[CRANK]).conj() * self._forces[CRANK]
        by_input = self.moments[CRANK] - _cross(moved.places[PIVOT], self._forces[CRANK])
        by_unknowns = batch.by_points(self._by_points.swapaxes(0, 1))
        by_unknowns[:, batch.sweep_unknown] = by_input * moved.shares
        return Slopes(by_unknowns, by_input * batch.sweeps[:, None])


def _each_link(hosts: Indices) -> int | tuple[Indices, Indices]:
    """The index of one link of each linkage, in a table by link and linkage. A plain number spares a copy."""
    if len(hosts) and (hosts == hosts[0]).all():
        return int(hosts[0])
    return hosts, np.arange(len(hosts))


def move(batch: Batch, shares: Floats) -> Moved:
    """To shares of each sweep: (poses) for all alike, or (linkages, poses). Call it with NumPy's warnings off."""
    shares = np.broadcast_to(shares.astype(batch.sweeps.dtype), (len(batch), shares.shape[-1]))
    drawn = batch.points.T[:, :, None]
    places = np.empty((len(drawn), *shares.shape), drawn.dtype)
    turns = np.empty((batch.links, *shares.shape), drawn.dtype)
    shifts = np.empty_like(turns)

    inputs = shares * batch.sweeps[:, None]
    places[PIVOT] = drawn[PIVOT]
    turns[GROUND], shifts[GROUND] = 1, 0
    turns[CRANK].real, turns[CRANK].imag = np.cos(inputs), np.sin(inputs)
    shifts[CRANK] = drawn[PIVOT] * (1 - turns[CRANK])

    for dyad in range(batch.dyads):
        first, second, middle = pins_of(dyad)
        for pin, hosts in zip((first, second), batch.hosts[:, dyad].T, strict=True):
            host = _each_link(hosts)
            np.add(turns[host] * drawn[pin], shifts[host], out=places[pin])
        arm, other_arm = drawn[middle] - drawn[first], drawn[middle] - drawn[second]
        if batch.slides(dyad):
            places[middle] = _on_slide(places[first], drawn[middle], arm, other_arm)
            places[second] = places[middle] - other_arm
        else:
            places[middle] = _elbow(places[first], places[second], arm, other_arm)
        for link, pin, drawn_arm in zip(links_of(dyad), (first, second), (arm, other_arm), strict=True):
            np.multiply(places[middle] - places[pin], 1 / drawn_arm, out=turns[link])
            np.subtract(places[pin], turns[link] * drawn[pin], out=shifts[link])

    carrier = batch.links - 2
    places[TRACED] = turns[carrier] * drawn[TRACED] + shifts[carrier]
    return Moved(batch, shares, places, turns)


def _elbow(first: Complexes, second: Complexes, arm: Complexes, other_arm: Complexes) -> Complexes:
    """The middle pin between two outer ones, for arms that are drawn so."""
    base = second - first
    per_square = 1 / (base.real**2 + base.imag**2)
    square, other_square = abs(arm) ** 2, abs(other_arm) ** 2
    along = 0.5 + (square - other_square) / 2 * per_square
    apex = np.empty_like(base)
    apex.real = along
    apex.imag = np.sqrt(square * per_square - along**2) * np.sign(_cross(arm, other_arm))
    apex *= base
    return first + apex


def _on_slide(first: Complexes, drawn: Complexes, arm: Complexes, normal: Complexes) -> Complexes:
    """The slider's pin, on the line through its drawn place."""
    unit = normal / abs(normal)
    height = ((drawn - first) * unit.conj()).real
    along = np.sqrt(abs(arm) ** 2 - height**2) * np.sign(_cross(unit, arm))
    return first + unit * (height + 1j * along)


def redrawn(batch: Batch, shares: Floats) -> Batch:
    """The same linkages, each drawn at a share of its sweep."""
    return replace(batch, points=move(batch, shares[:, None]).places[:, :, 0].T)
