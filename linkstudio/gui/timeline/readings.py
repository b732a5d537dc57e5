"""What the drives read in the pose on show, and the way to a reading that is typed."""

import math

import numpy as np

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.errors import DesignError
from linkstudio.gui.widgets import short
from linkstudio.kinematics.drawn_circuit import Leg
from linkstudio.kinematics.jogging import Jog
from linkstudio.kinematics.movement import Movement
from linkstudio.model.design import Design, Drive
from linkstudio.model.directions import Reading, drive_reading, usual_angle
from linkstudio.model.geometry import bearing
from linkstudio.model.units import Unit

_TYPED_DIGITS = 1e-5  # of a reading: an end of the motion that is typed as it is shown counts as reached


def drive_name(drive: Drive) -> str:
    return str(drive.slide or drive.link)


def unit_of(design: Design, drive: Drive) -> Unit:
    return Unit(design.units if drive.slide else "°")


def reading_of(design: Design, drive: Drive) -> Reading:
    """A program's angles are counted on from its start, whichever of its poses the design is drawn in."""
    reading = drive_reading(design, drive)
    if drive.slide or not drive.program:
        return reading
    return reading._replace(offset=usual_angle(reading.at(drive.start)) - drive.start)


def input_reading(study: Study) -> tuple[str, Reading]:
    """The name of the drive that gives a steady movement its input, and how that input is read."""
    if not isinstance(study, PlanarStudy):
        return "input", Reading("angle", math.degrees(study.values_at(np.zeros(1))[0, 0]))
    drive = study.mechanism.drive
    assert drive
    return drive_name(drive), reading_of(study.design, drive)


def counted_turns(study: Study) -> int | None:
    """The turns that gears take to close, if they are several. The input's angle then counts on through them."""
    movement = study.movement
    turns = movement.turns_to_close if movement.geared_turns > 1 and study.steady is study else None
    return turns if turns and turns > 1 else None


def travels_on_show(moment: Moment) -> list[float]:
    """Of each of the sketch's drives, from the drawn pose."""
    pose = moment.pose
    counted: dict[Drive, float] = {}
    if not moment.is_drawn_pose:
        for machine, travel in moment.travels.items():
            counted |= machine.drives_at(travel)

    def seen(drive: Drive) -> float:
        if drive.link is None:
            return float(pose.slide_travel(str(drive.slide)))
        return bearing(pose.turn(drive.link) / pose.turn(drive.base))

    return [counted[drive] if drive in counted else seen(drive) for drive in pose.design.drives]


def travel_to_reading(moment: Moment, value: float) -> float:
    """Where round a steady circuit the input reads a value: on the branch on show, if it does there."""
    movement = moment.study.movement
    circuit = movement.circuit
    name, reading = input_reading(moment.study)
    now = float(movement.input_at(moment.travel))
    wanted = reading.travel_to(value)
    if not circuit.turning_points:
        if reading.noun == "angle" and not counted_turns(moment.study):
            wanted = now + math.remainder(wanted - now, 360)
        return wanted / float(movement.input_at(circuit.length)) * circuit.length

    points = circuit.turning_points
    legs = [circuit.leg(moment.travel), *map(Leg, [points[-1] - circuit.length, *points], points)]
    for leg in legs:
        first, last = (float(movement.input_at(end)) for end in leg)
        found = _within(wanted, reading, min(first, last), max(first, last))
        if found is not None and first != last:
            return leg.start + (found - first) / (last - first) * (leg.end - leg.start)
    inputs = [float(movement.input_at(point)) for point in points]
    raise _out_of_reach(name, reading, value, movement, min(inputs), max(inputs))


def set_reading(design: Design, index: int, value: float) -> Design:
    """The design redrawn with a drive at a reading, and the others held. An angle is reached the shortest way."""
    drive = design.drives[index]
    reading = reading_of(design, drive)
    wanted = reading.travel_to(value)
    jog = Jog(design, index, abs(wanted) if drive.slide else 0.0)
    if drive.link and not drive.limits and not drive.program:
        wanted = math.remainder(wanted, 360)
    travel = _within(wanted, reading, *jog.span)
    if travel is None:
        raise _out_of_reach(drive_name(drive), reading, value, jog.mechanism, *jog.span)
    return jog.redrawn(travel)


def ending_at(movement: Movement, end: float) -> str:
    """What ends a steady motion at the turning point that is nearest to an input."""
    circuit = movement.circuit
    nearest = min(circuit.turning_points, key=lambda point: abs(movement.input_at(point) - end))
    ending = dict(circuit.events)[nearest]
    return {"dead point": "a dead point", "stop": "a stop"}.get(ending, "the end of its motion")


def _within(travel: float, reading: Reading, low: float, high: float) -> float | None:
    """The travel, or for an angle the nearest that is whole turns from it, if that is between two others."""
    slack = _TYPED_DIGITS * max(abs(reading.at(end)) for end in (0.0, low, high) if math.isfinite(end))
    if reading.noun == "angle" and travel < low - slack:
        travel += 360 * math.ceil((low - slack - travel) / 360)
    elif reading.noun == "angle" and travel > high + slack:
        travel -= 360 * math.ceil((travel - high - slack) / 360)
    return min(max(travel, low), high) if low - slack <= travel <= high + slack else None


def _out_of_reach(name: str, reading: Reading, value: float, movement: Movement, *ends: float) -> DesignError:
    unit = Unit(movement.input_unit)
    ordered = sorted(ends, key=reading.at)
    reach = " ".join(
        f"{word} {ending_at(movement, end)} at {unit.after(short(reading.at(end)))}"
        for word, end in zip(("from", "to"), ordered, strict=True)
        if math.isfinite(end)
    )
    return DesignError(f"The {reading.noun} of {name} cannot reach {unit.after(short(value))}: it goes {reach}.")
