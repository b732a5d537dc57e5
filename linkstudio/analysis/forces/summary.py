"""The figures by which a motor, a pin and a flywheel are sized, and what would keep a mechanism from working.

All are of one machine, once through the cycle of its loads, in SI units. Places are travels round its circuit.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from linkstudio.analysis.forces import USUAL_FLUCTUATION
from linkstudio.analysis.forces.applied import kinetic_energy
from linkstudio.analysis.forces.bodies import state_of
from linkstudio.analysis.forces.contacts import slide_contact
from linkstudio.analysis.forces.forces import Forces
from linkstudio.analysis.forces.lap import Lap
from linkstudio.analysis.forces.quantities import (
    Effort,
    ForceQuantity,
    GearForce,
    PinLoad,
    Power,
    ShakingForce,
    SlideForce,
    drive_name,
    effort_of,
)
from linkstudio.analysis.forces.sampling import motion_at
from linkstudio.errors import DesignError
from linkstudio.kinematics.timeline import Timeline
from linkstudio.model.design import Slide
from linkstudio.model.geometry import Flags, Floats, cross, dot

_SAME_PEAK = 1e-9  # of a peak: of values that differ by less, the first is named
_STEADY = 1e-9  # of the work in a lap: a smaller swing of energy is rounding
_DEAD_CENTRES = 0.02  # of the motion: friction holds any crank over so little, as it passes its dead centres
_AN_INSTANT = 1e-7  # of the circuit
_LEAST_BLOW = 1e-4  # of the mean kinetic energy: that of a jump of 1% in speed

_Joint = TypeVar("_Joint", bound=ForceQuantity)


class Peak(NamedTuple):
    """The value of greatest size, with its sign. It is infinite if the quantity grows without bound there."""

    value: float
    travel: float


class DriveFigures(NamedTuple):
    """Means are over the time. There are none, and no power, if the effort is unbounded or somewhere has no value."""

    effort: Effort
    peak: Peak | None
    rms: float | None
    peak_power: float | None
    mean_power: float | None


class Flywheel(NamedTuple):
    """The `energy` that it takes in and gives back, and the `inertia` on the drive that then keeps the speed's range
    within the share `fluctuation` of its mean."""

    energy: float
    inertia: float
    fluctuation: float


class Stretch(NamedTuple):
    """A `share` of the motion, and a travel in it: as a rule, the middle of its longest part."""

    share: float
    travel: float


class Summary:
    def __init__(self, lap: Lap, fluctuation: float = USUAL_FLUCTUATION) -> None:
        if not 0 < fluctuation < 1:
            raise DesignError(f"The fluctuation of speed is {fluctuation:g}; it must be a share between 0 and 1.")
        self.lap = lap
        self._fluctuation = fluctuation

    def peak(self, quantity: ForceQuantity) -> Peak | None:
        """None if it has no value in any pose."""
        poles = self.lap.poles(quantity)
        if len(poles):
            return Peak(math.inf, float(poles[0]))
        values = self.lap.values(quantity)
        if np.isnan(values).all():
            return None
        place = np.argmax(abs(values) >= np.nanmax(abs(values)) * (1 - _SAME_PEAK))
        return Peak(float(values[place]), float(self.lap.travel[place]))

    @cached_property
    def drives(self) -> list[DriveFigures]:
        return [self._drive_figures(effort_of(self.lap.design, drive)) for drive in self.lap.drives]

    def _drive_figures(self, effort: Effort) -> DriveFigures:
        lap = self.lap
        peak = self.peak(effort)
        efforts = lap.values(effort)
        if peak is None or math.isinf(peak.value) or np.isnan(efforts).any():
            return DriveFigures(effort, peak, None, None, None)
        power = lap.values(Power(effort.drive))
        mean = float(lap.shares @ power)
        rms = math.sqrt(lap.shares @ efforts**2)
        return DriveFigures(effort, peak, rms, float(abs(power).max()), mean)

    def _worst(self, quantities: Sequence[_Joint]) -> tuple[_Joint, Peak] | None:
        peaks = [(each, peak) for each in quantities if (peak := self.peak(each))]
        greatest = max((peak.value for _, peak in peaks), default=0.0)
        return next((each for each in peaks if each[1].value >= greatest * (1 - _SAME_PEAK)), None)

    @cached_property
    def worst_pin(self) -> tuple[PinLoad, Peak] | None:
        """Of those whose forces are decided."""
        return self._worst(self.lap.pins)

    @cached_property
    def worst_slide(self) -> tuple[SlideForce, Peak] | None:
        return self._worst(self.lap.slides)

    @cached_property
    def worst_gear(self) -> tuple[GearForce, Peak] | None:
        return self._worst(self.lap.gears)

    @cached_property
    def shaking(self) -> Peak | None:
        return self.peak(ShakingForce(links=frozenset(self.lap.machine.links)))

    @cached_property
    def flywheel(self) -> Flywheel | None:
        """For a lone crank that turns on at a steady speed, and whose motor gives the mean torque throughout."""
        lap = self.lap
        if len(self.drives) != 1 or lap.follows_program or not lap.machine.turns_to_close:
            return None
        (figures,) = self.drives
        drive = lap.design.drives[figures.effort.drive]
        if figures.mean_power is None or not drive.speed or drive.acceleration:
            return None
        power = lap.values(Power(figures.effort.drive))
        seconds = lap.duration
        energy = float(np.ptp(np.cumsum((power - figures.mean_power) * lap.shares * seconds)))
        if energy <= _STEADY * abs(power).max() * seconds:
            return None
        speed = drive.speed * math.tau / 60
        return Flywheel(energy, energy / (self._fluctuation * speed**2), self._fluctuation)

    def _power(self, forces: Forces) -> Floats:
        """Of all the machine's drives."""
        return sum((Power(drive).of(forces) for drive in self.lap.drives), np.zeros(len(forces)))

    @cached_property
    def efficiency(self) -> float | None:
        """The work that the drives would do without friction, over what they do with it, wherever they work against
        the load. If they never do, it is the share of the load's work that reaches them."""
        lap = self.lap
        if not lap.design.friction or self.jams or any(each.rms is None for each in self.drives):
            return None
        ideal = np.nan_to_num(self._power(Forces(lap.forces.motion, lap.static, friction=False))) * lap.shares
        actual = self._power(lap.forces) * lap.shares
        driving = ideal > 0
        if driving.any():
            return float(ideal[driving].sum() / actual[driving].sum())
        return max(0.0, float(actual.sum() / ideal.sum())) if ideal.any() else None

    @cached_property
    def jams(self) -> Stretch | None:
        """Where no effort would move it."""
        return self._stretch(self.lap.forces.jams)

    @cached_property
    def holds(self) -> Stretch | None:
        """Where friction holds the load of a lone drive, which would have to push to move it either way.

        Its share is of the time for which the drive moves under a load.
        """
        lap = self.lap
        if not lap.design.friction or len(lap.drives) != 1:
            return None
        forwards = lap.forces if lap.static else Forces(lap.forces.motion, static=True)
        backwards = Forces(motion_at(lap.study, lap.travel, backwards=True), static=True)
        ahead, back = self._power(forwards), self._power(backwards)
        is_held = ((ahead > 0) | forwards.jams) & ((back > 0) | backwards.jams)
        held = self._stretch(is_held)
        if held is None:
            return None
        share = held.share / float(lap.shares @ ((ahead != 0) | (back != 0)))
        return held._replace(share=share) if share > _DEAD_CENTRES else None

    @cached_property
    def lift_offs(self) -> dict[str, tuple[Stretch, float]]:
        """For each disc cam that would have to pull its follower, the share and where it pulls most, and that pull."""
        forces = self.lap.forces
        found = {}
        for each in self.lap.slides:
            slide = self.lap.design.slides[each.slide]
            if slide.roller is None and slide.face is None:
                continue
            with np.errstate(invalid="ignore"):
                outwards = -1j * _winding(slide) * slide_contact(forces.state, slide).along
            pull = -dot(outwards, forces.slide(each.slide)[0] @ np.array([1, 1j]))
            if stretch := self._stretch(pull > forces.round_off):
                worst = float(self.lap.travel[np.nanargmax(pull)])
                found[each.slide] = (stretch._replace(travel=worst), float(np.nanmax(pull)))
        return found

    @cached_property
    def undecided(self) -> list[str]:
        lap = self.lap
        own = {each.pin for each in lap.pins} | {each.slide for each in lap.slides} | {each.gear for each in lap.gears}
        own |= {lap.design.drives[drive].label for drive in lap.drives}
        return [name for name in lap.forces.undecided if name in own]

    @cached_property
    def blows(self) -> list[float]:
        """The travels at which the speed of a mass jumps: at a stop, or between two steps of a program."""
        lap = self.lap
        if lap.static or not lap.moves or not lap.design.masses:
            return []
        circuit = lap.machine.circuit
        if isinstance(circuit, Timeline):
            places = circuit.beats[:-1]
        else:
            places = np.unique([event.travel % circuit.length for event in circuit.events if event.ending == "stop"])
        if not len(places):
            return []
        instant = _AN_INSTANT * circuit.length
        before, after = (state_of(motion_at(lap.study, places + side)) for side in (-instant, instant))
        jumps = {
            link: body._replace(  # with no pose before, it starts from rest
                velocity=body.velocity - np.nan_to_num(before.bodies[link].velocity),
                spin=body.spin - np.nan_to_num(before.bodies[link].spin),
            )
            for link, body in after.bodies.items()
        }
        usual = np.nansum(lap.shares * kinetic_energy(lap.forces.state))
        is_a_blow = kinetic_energy(after._replace(bodies=jumps)) > _LEAST_BLOW * usual
        return [float(place) for place in places[is_a_blow]]

    @cached_property
    def poles(self) -> list[float]:
        """The dead and change points near which an effort or a joint's force grows without bound."""
        return sorted(self._all_poles.difference(self.lap.jam_edges.tolist()))

    @property
    def grows_towards_a_jam(self) -> bool:
        return not self._all_poles.isdisjoint(self.lap.jam_edges.tolist())

    @cached_property
    def _all_poles(self) -> set[float]:
        lap = self.lap
        quantities = [*(each.effort for each in self.drives), *lap.pins, *lap.slides, *lap.gears]
        return {pole for each in quantities for pole in lap.poles(each).tolist()}

    def _stretch(self, flags: Flags) -> Stretch | None:
        if not flags.any():
            return None
        travel = self.lap.travel
        starts, ends = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2).T
        longest = np.argmax(travel[ends - 1] - travel[starts])
        middle = (travel[starts[longest]] + travel[ends[longest] - 1]) / 2
        return Stretch(min(1.0, float(self.lap.shares @ flags)), float(middle))

    def to_data(self) -> dict[str, Any]:
        """For JSON. A place is an `input` and a `time`, and a peak without bound has no value."""
        lift_offs = self.lift_offs.items()
        pin = self.worst_pin
        return {
            "drives": [self._drive_data(each) for each in self.drives],
            "worst_pin": {"pin": pin[0].pin, **self._peak_data(pin[1])} if pin else None,
            "flywheel": self.flywheel._asdict() if self.flywheel else None,
            "efficiency": self.efficiency,
            "jams": self._stretch_data(self.jams) if self.jams else None,
            "holds": self._stretch_data(self.holds) if self.holds else None,
            "lift_off": {name: {**self._stretch_data(stretch), "force": pull} for name, (stretch, pull) in lift_offs},
            "unbounded": [self._place_data(pole) for pole in self.poles],
            "blows": [self._place_data(blow) for blow in self.blows],
            "cycle": {"laps": self.lap.cycle.laps, "unfinished": list(self.lap.cycle.unfinished)},
        }

    def _drive_data(self, figures: DriveFigures) -> dict[str, Any]:
        return {
            "drive": drive_name(self.lap.design, figures.effort.drive),
            "peak": self._peak_data(figures.peak) if figures.peak else None,
            "rms": figures.rms,
            "peak_power": figures.peak_power,
            "mean_power": figures.mean_power,
        }

    def _place_data(self, travel: float) -> dict[str, float | None]:
        return {"input": self.lap.input_at(travel), "time": self.lap.time_at(travel)}

    def _peak_data(self, peak: Peak) -> dict[str, float | None]:
        return {"value": peak.value if math.isfinite(peak.value) else None, **self._place_data(peak.travel)}

    def _stretch_data(self, stretch: Stretch) -> dict[str, float | None]:
        return {"share": stretch.share, **self._place_data(stretch.travel)}


def _winding(cam: Slide) -> float:
    """1 if the direction of its contact runs anticlockwise round a disc cam, and −1 if clockwise."""
    spline = cam.spline
    if spline is None:
        return 1.0
    outline = spline.by_direction if cam.face is not None else None
    places = outline.at(np.linspace(0, math.tau, 16, endpoint=False)) if outline else spline.samples
    return float(np.sign(np.sum(cross(places, np.roll(places, -1)))))
