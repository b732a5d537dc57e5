"""The range over which a drive is to be helped, and its static effort there."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.forces.bodies import State, state_of
from linkstudio.analysis.forces.forces import Forces
from linkstudio.analysis.forces.quantities import PinLoad
from linkstudio.errors import DesignError
from linkstudio.kinematics.motion import Motion, simulate
from linkstudio.model.design import Design
from linkstudio.model.directions import drive_reading
from linkstudio.model.geometry import Floats
from linkstudio.model.masses import metres
from linkstudio.model.units import Unit, figure

_POSES = 91
_LONGEST_SLIDE = 3.0  # sizes each way, for a slide without stops
_CLEAR_OF_DEAD_POINT = 0.05  # of the range
_NUDGE = 1e-5  # likewise, for rates by central differences


class Sweep(NamedTuple):
    """One `drive` goes through its `inputs`, while any others are held as drawn."""

    drive: int
    inputs: Floats
    notes: tuple[str, ...] = ()

    def motion(self, design: Design, shift: float = 0.0) -> Motion:
        """Stops are left out, so that the poses at the stops have neighbours on both sides."""
        travels = np.zeros((len(self.inputs), len(design.drives)))
        travels[:, self.drive] = self.inputs + shift
        drives = tuple(replace(drive, limits=None, program=(), start=0.0) for drive in design.drives)
        return simulate(replace(design, drives=drives), at=travels)

    def forces(self, design: Design) -> Forces:
        """To hold each pose, without friction."""
        return Forces(self.motion(design), static=True, friction=False)

    def effort(self, design: Design) -> Floats:
        return self.forces(design).effort(self.drive)

    def neighbours(self, design: Design) -> tuple[State, State, float]:
        """Just before and just after each pose, and the drive's travel between them in radians or metres."""
        nudge = _NUDGE * float(np.ptp(self.inputs))
        with np.errstate(all="ignore"):
            before, after = (state_of(self.motion(design, shift)) for shift in (-nudge, nudge))
        return before, after, 2 * nudge * (metres(design) if design.drives[self.drive].slide else np.pi / 180)


class WorstPin(NamedTuple):
    """Its greatest `load` on any of its links, in newtons."""

    pin: str
    load: float


def worst_pin(forces: Forces) -> WorstPin | None:
    """None if no pin has a force that is decided."""
    pins = [WorstPin(pin, float(np.fmax.reduce(PinLoad(pin).of(forces)))) for pin in forces.pins]
    return max((each for each in pins if np.isfinite(each.load)), key=lambda each: each.load, default=None)


def sweep_of(design: Design, drive: int, over: tuple[float, float] | None) -> Sweep:
    """`over` a range, or else between the drive's stops, or else as far as it goes; but always clear of dead points."""
    if not design.drives:
        raise DesignError("There is no drive whose effort a spring could lessen. Add one where the mechanism is moved.")
    if not 0 <= drive < len(design.drives):
        raise DesignError(f"The design has {len(design.drives)} drives, counted from 0, and no drive {drive}.")
    chosen = design.drives[drive]
    given = over or chosen.limits
    farthest = _LONGEST_SLIDE * design.size if chosen.slide else 360.0
    low, high = given or (-farthest, farthest)
    if not (np.isfinite([low, high]).all() and low < high):
        raise DesignError(f"The range is from {low:g} to {high:g}; it must rise.")
    whole = Sweep(drive, np.linspace(low, high, _POSES if given else 4 * _POSES))
    reached = whole.inputs[np.isfinite(whole.effort(design))]
    if len(reached) < 2:
        raise DesignError(f"The effort of {chosen.label} has no value over that range: it cannot move the mechanism.")
    if reached[0] > low or reached[-1] < high:
        margin = _CLEAR_OF_DEAD_POINT * np.ptp(reached)
        low = reached[0] + margin if reached[0] > low else low
        high = reached[-1] - margin if reached[-1] < high else high
        unit = Unit(design.units if chosen.slide else "°")
        readings = sorted(map(drive_reading(design, chosen).at, (low, high)))
        span = " to ".join(unit.after(figure(reading, 4)) for reading in readings)
        note = (
            f"Only the drive's readings from {span} count: beyond them it nears a dead point, or the end of its motion."
        )
        return Sweep(drive, np.linspace(low, high, _POSES), (note,))
    if given:
        return whole
    if chosen.slide:
        raise DesignError(f"Nothing ends the travel of {chosen.label}. Give it limits.")
    note = "The drive has no stops, so one whole turn counts. Give it limits to balance only a part."
    return Sweep(drive, np.linspace(0, 360, _POSES), (note,))
