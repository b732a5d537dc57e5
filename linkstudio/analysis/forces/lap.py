"""The forces once through the cycle of a machine and its loads, and where they grow without bound."""

from functools import cached_property, lru_cache

import numpy as np

from linkstudio.analysis.forces.cycle import cycle_of
from linkstudio.analysis.forces.forces import Forces
from linkstudio.analysis.forces.quantities import ForceQuantity, GearForce, PinLoad, SlideForce, pins_of
from linkstudio.analysis.forces.sampling import motion_at
from linkstudio.analysis.quantities import input_reading
from linkstudio.analysis.study import PlanarStudy
from linkstudio.kinematics.movement import MOST_PLOTTED_STEPS
from linkstudio.model.design import Load, Rack
from linkstudio.model.geometry import Flags, Floats

# Shares of the lap, ever nearer to the end of a branch. A value that has a limit there changes less from each to the
# next, and one that has a pole changes at least √10 times as much. Nearer still, rounding takes over.
_APPROACH = np.array([1e-3, 1e-4, 1e-5])
_LEAST_GROWTH = 2
_LEAST_CHANGE = 1e-4  # of a quantity's usual size: less is no sign of a pole
_NEAR_A_POLE = 0.02  # of the lap: values within this are no guide to a plot's scale
_FEWEST_STEPS = 720  # half a degree of a crank, with which a smooth peak is right to four digits
_SLOWER_IF_REDUNDANT = 5  # redundant links take a solve by rank, so gears of many turns then get fewer steps a turn
_BESIDE_A_STEP = 1e-9  # of the lap
_ZOOM = np.linspace(0, 1, 41)  # twice over, this finds the edge of a jam to a tenth of the nearest approach
_MOST_CORNERS = 64  # a load's table with more rows is a measured curve, which the usual steps follow


class Lap:
    """The machine under study at each of `travel`, which rises to `length`: round its circuit as often as the `cycle`
    of the loads needs. Raises DesignError if nothing holds a loaded link."""

    def __init__(self, study: PlanarStudy, static: bool) -> None:
        self.study = study
        self.design = study.design
        self.static = static
        self.machine = study.mechanism
        self.cycle = cycle_of(study)
        self._once = self.machine.circuit.length
        self.length = self.cycle.laps * self._once
        self.duration = self.cycle.laps * self.machine.duration
        self.moves = self.machine.circuit.moves
        self._values: dict[ForceQuantity, Floats] = {}
        self._solve(self.in_every_lap(self._branch_ends()) if self.moves else np.empty(0))
        self.jam_edges = self._jam_edges()
        if len(self.jam_edges):
            self._solve(np.union1d(self._ends, self.jam_edges))

    def _solve(self, ends: Floats) -> None:
        """With poses ever nearer to each of the `ends`, where there may be a pole."""
        self._ends = ends
        sides = np.array([[-1], [1]]) * _APPROACH * self._once
        self._approaches = (ends[:, None, None] + sides) % self.length  # by end, side and nearness
        self.travel: Floats = self._travels() if self.moves else np.zeros(1)
        self.forces = Forces(motion_at(self.study, self.travel), self.static)

    def in_every_lap(self, travel: Floats) -> Floats:
        return np.add.outer(np.arange(self.cycle.laps) * self._once, travel).ravel()

    def _jam_edges(self) -> Floats:
        """The travels at which friction begins or ceases to jam it, but for those at a branch's end."""
        steps = np.flatnonzero(np.diff(self.forces.jams))
        before, after = self.travel[steps], self.travel[steps + 1]
        if not len(steps):
            return before
        rows = np.arange(len(steps))
        for _ in range(2):
            tried = before[:, None] + np.outer(after - before, _ZOOM)
            jams = Forces(motion_at(self.study, tried.ravel()), self.static).jams.reshape(tried.shape)
            change = np.diff(jams).argmax(axis=1)
            before, after = tried[rows, change], tried[rows, change + 1]
        edges = (before + after) / 2
        return edges[self._distance(edges, self._ends) > _APPROACH[1]]

    def _branch_ends(self) -> Floats:
        """The travels of dead points, change points and stops, and of the drawn pose, which may be one."""
        steady = self.machine.steady
        ends = [event.travel % steady.circuit.length for event in steady.circuit.events]
        if steady is not self.machine:
            ends = [*map(self.machine.from_steady, ends), 0.0]
        return np.unique([end % self._once for end in ends if np.isfinite(end)])

    def _travels(self) -> Floats:
        freedom = self.machine.freedom
        steps = self.machine.usual_steps(MOST_PLOTTED_STEPS)
        if freedom.dof > freedom.gruebler:
            steps //= _SLOWER_IF_REDUNDANT
        usual = self.in_every_lap(self.machine.circuit.samples(max(steps, _FEWEST_STEPS)))
        tabled = [load for load in self.design.loads.values() if 0 < len(load.table) <= _MOST_CORNERS]
        travel = usual
        if tabled:
            motion = motion_at(self.study, usual)
            corners = [_corners(load, usual, motion.time if load.over == "time" else motion.input) for load in tabled]
            beside = np.concatenate(corners)[:, None] + np.array([-1, 1]) * _BESIDE_A_STEP * self.length
            travel = np.append(usual, beside % self.length)
        is_clear = self._distance(travel, self._ends) > _APPROACH[-1]
        return np.unique(np.append(travel[is_clear], self._approaches))

    def _distance(self, travel: Floats, places: Floats) -> Floats:
        """From each travel to the nearest of the places, as a share of the circuit."""
        cycles = (travel[:, None] - places) / self.length
        nearest: Floats = abs(cycles - np.round(cycles)).min(axis=1, initial=np.inf)
        return nearest * self.cycle.laps

    @cached_property
    def shares(self) -> Floats:
        """Of the time, that each pose stands for."""
        middles = (self.travel[1:] + self.travel[:-1]) / 2
        return np.diff(middles, prepend=0.0, append=self.length) / self.length

    @cached_property
    def drives(self) -> list[int]:
        """The places among the design's of those that work this machine."""
        return [place for place, drive in enumerate(self.design.drives) if drive in self.machine.freedom.drives]

    @cached_property
    def pins(self) -> list[PinLoad]:
        return [PinLoad(pin) for pin in pins_of(self.design) if self.is_own(*self.design.holders[pin])]

    @cached_property
    def slides(self) -> list[SlideForce]:
        return [SlideForce(name) for name, slide in self.design.slides.items() if self.is_own(slide.link, slide.guide)]

    @cached_property
    def gears(self) -> list[GearForce]:
        links = {
            name: (gear.link,) if isinstance(gear, Rack) else gear.links for name, gear in self.design.gears.items()
        }
        return [GearForce(name) for name in links if self.is_own(*links[name])]

    def is_own(self, *links: str) -> bool:
        """The first machine also answers for the links that stand still."""
        machines = self.study.machines
        owners = [machine for machine in (self.machine, *machines.running) if machine.links.intersection(links)]
        return (owners[0] if owners else machines.first) is self.machine

    def values(self, quantity: ForceQuantity) -> Floats:
        if quantity not in self._values:
            self._values[quantity] = quantity.of(self.forces)
        return self._values[quantity]

    def poles(self, quantity: ForceQuantity) -> Floats:
        """The travels near which it grows without bound."""
        values = self.values(quantity)
        known = np.isfinite(values)
        if not known.any():
            return self.travel[self.forces.unbounded][:1]
        far, near, nearest = np.moveaxis(values[np.searchsorted(self.travel, self._approaches)], -1, 0)
        change = abs(nearest - near)
        grows = (change > _LEAST_GROWTH * abs(near - far)) & (change > _LEAST_CHANGE * np.median(abs(values[known])))
        at_ends = self._ends[grows.any(axis=1)]
        # A program can come to rest in a singular pose, where an approach in time does not show the growth.
        singular = self.travel[self.forces.unbounded & ~known]
        return np.append(at_ends, singular[self._distance(singular, at_ends) > _NEAR_A_POLE])

    def is_tame(self, quantity: ForceQuantity, near: float = _NEAR_A_POLE) -> Flags:
        """For each pose, whether it is further than this share of the lap from the quantity's poles."""
        return self._distance(self.travel, self.poles(quantity)) > near

    @property
    def follows_program(self) -> bool:
        return self.machine is not self.machine.steady

    @property
    def goes_by_time(self) -> bool:
        """Whether only the time tells its places apart."""
        swings_again = self.cycle.laps > 1 and bool(self.machine.circuit.turning_points)
        return self.follows_program or swings_again

    def input_at(self, travel: float) -> float:
        return float(self.machine.input_at(travel))

    def time_at(self, travel: float) -> float | None:
        return travel / abs(self.machine.rate) if self.machine.rate else None

    def reading_at(self, travel: float) -> float:
        """The crank's angle, or the cylinder's length."""
        return input_reading(self.study)[1].at(self.input_at(travel))


def _corners(load: Load, travel: Floats, at: Floats) -> Floats:
    """The travels at which a load comes to the rows of its table. It is `at` these places in it at each of `travel`."""
    places = np.unique([place for place, _ in load.table])[:, None]
    period = np.ptp(places)
    passed = np.floor((at - places) / period) if load.repeats else np.where(at >= places, 0.0, -1.0)
    rows, steps = np.nonzero(abs(np.diff(passed)) >= 1)
    crossed = places[rows, 0] + period * np.maximum(passed[rows, steps], passed[rows, steps + 1])
    found: Floats = travel[steps] + np.diff(travel)[steps] * (crossed - at[steps]) / np.diff(at)[steps]
    return found[np.isfinite(found)]


@lru_cache(4)
def lap_of(study: PlanarStudy, static: bool) -> Lap:
    """Shared by the panel, the arrows and the report."""
    return Lap(study, static)
