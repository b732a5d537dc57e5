"""A drive's travel by the clock, and the edits that keep a program where it is."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linkstudio.model.design import GROUND, Design, Drive
from linkstudio.model.geometry import Floats
from linkstudio.model.laws import LAWS
from linkstudio.model.ownership import machine_of

_ON_THE_BEAT = 1e-12  # of a program's duration: a time that only round-off puts before a step is at its beginning


class Course(NamedTuple):
    """A drive's travel from the drawn pose, in degrees or units, and its derivatives by seconds."""

    travel: Floats
    velocity: Floats
    acceleration: Floats
    jerk: Floats


def step_times(drive: Drive) -> Floats:
    """When each step begins, and last when the program ends."""
    return np.cumsum([0.0, *(step.seconds for step in drive.program)])


def step_travels(drive: Drive) -> Floats:
    """The travel at each of the `step_times`."""
    travels = [drive.start]
    for step in drive.program:
        travels.append(travels[-1] if step.to is None else step.to)
    return np.array(travels, float)


def sense_at(drive: Drive, time: float) -> int:
    """1 if its travel rises, and -1 if it falls. In a dwell, it is the sense of the next move."""
    if not drive.program:
        return -1 if drive.speed < 0 else 1
    begins = step_times(drive)
    step = int(np.searchsorted(begins, time % begins[-1], "right")) - 1
    moves = np.roll(np.diff(step_travels(drive)), -step)
    return -1 if next(iter(moves[moves != 0]), 0.0) < 0 else 1


def course(drive: Drive, times: Floats) -> Course:
    """Under the drive's program, which repeats from where it ended, or else at its speed. Stops play no part.

    Where one step ends and the next begins, the rates are those of the next.
    """
    times = np.asarray(times, float)
    if not drive.program:
        still = np.zeros(times.shape)
        return Course(drive.start + drive.rate * times, still + drive.rate, still, still)
    begins, travels = step_times(drive), step_travels(drive)
    duration = begins[-1]
    repeats, late = np.divmod(times + _ON_THE_BEAT * duration, duration)
    index = np.minimum(np.searchsorted(begins, late, "right") - 1, len(drive.program) - 1)
    seconds = np.array([step.seconds for step in drive.program], float)[index]
    share = np.clip((times - repeats * duration - begins[index]) / seconds, 0, 1)
    rise = np.zeros((4, *times.shape))
    laws = np.array([step.law for step in drive.program])[index]
    for law in set(laws.ravel().tolist()):
        under_it = laws == law
        rise[:, under_it] = LAWS[law].rise(share[under_it])
    height = np.diff(travels)[index]
    value, first, second, third = height * rise + 0.0  # adding 0 turns −0 into 0
    begun_at = travels[index] + repeats * (travels[-1] - travels[0])
    return Course(begun_at + value, first / seconds, second / seconds**2, third / seconds**3)


def mapped(drive: Drive, factor: float = 1.0, shift: float = 0.0) -> Drive:
    """The drive with each travel of its program multiplied, and then shifted."""
    steps = (step if step.to is None else replace(step, to=factor * step.to + shift + 0.0) for step in drive.program)
    return replace(drive, program=tuple(steps), start=factor * drive.start + shift + 0.0)


def by_the_clock(design: Design) -> list[Drive]:
    """The drives that have a `start`: those with programs, and those that keep pace with them in one machine."""
    programmed = [drive for drive in design.drives if drive.program]
    if not programmed:
        return []

    def links_of(drive: Drive) -> set[str]:
        if drive.link:
            return {drive.link, drive.base} - {GROUND}
        slide = design.slides[str(drive.slide)]
        return {slide.link, slide.guide} - {GROUND}

    links = machine_of(design, set().union(*map(links_of, programmed)))
    return [drive for drive in design.drives if drive.program or (drive.speed and links_of(drive).intersection(links))]
