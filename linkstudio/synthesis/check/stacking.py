"""Whether a linkage can be built in layers, so that it does its task without a clash."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linkstudio.errors import LinkStudioError
from linkstudio.kinematics.machines import Machines
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.model.design import Design
from linkstudio.progress import Progress, quiet

_SAMPLES = 65  # of the input over a task, in which it may turn back
_STOPS_PER_UNIT = 100  # a stop lies on a whole hundredth of a degree, or of the unit of length
_ROUNDING = 0.05  # of such a step: so little beyond a stop is the rounding of the check


class Layers(NamedTuple):
    """With `needs_stops`, that `number` does only if the input is kept to the task's range."""

    number: int
    needs_stops: bool


def kept_to(machine: Mechanism, span: tuple[float, float]) -> Design | None:
    """The design with its drive's stops round a span of travel and the drawn pose; None if it has no such drive."""
    design, drive = machine.design, machine.drive
    if drive is None or drive not in design.drives or span[0] == span[1]:
        return None
    inputs = machine.input_at(np.linspace(*span, _SAMPLES))
    if machine.input_range is None and drive.link:
        inputs = inputs - 360 * round(float(inputs.mean()) / 360)
    low = math.floor(min(inputs.min(), 0) * _STOPS_PER_UNIT + _ROUNDING) / _STOPS_PER_UNIT
    high = math.ceil(max(inputs.max(), 0) * _STOPS_PER_UNIT - _ROUNDING) / _STOPS_PER_UNIT
    if low == high:
        return None
    stopped = replace(drive, limits=(low, high))
    return replace(design, drives=tuple(stopped if each == drive else each for each in design.drives))


def layers_of(machine: Mechanism, span: tuple[float, float] | None, progress: Progress = quiet) -> Layers | None:
    """Over its whole motion, or else over a `span` if that will do. None if it cannot be stacked."""
    from linkstudio.fabrication.stacking.stacker import fewest_layers  # which few tasks ask for

    for design in (machine.design, kept_to(machine, span) if span else None):
        try:
            if design and (count := fewest_layers(Machines(design), progress)):
                return Layers(count, design is not machine.design)
        except LinkStudioError:  # its parts cannot be made
            return None
    return None
