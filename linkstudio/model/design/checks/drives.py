"""Drives and their programs."""

from __future__ import annotations

from linkstudio.errors import DesignError
from linkstudio.model.design.checks.basics import check_number
from linkstudio.model.design.parts import (
    MOST_LINKS,
    MOST_STEPS,
    SHORTEST_STEP,
    Drive,
    Step,
)
from linkstudio.model.design.sketch import Sketch
from linkstudio.model.laws import LAWS


def check_drives(design: Sketch) -> None:
    if len(design.drives) > MOST_LINKS:
        raise DesignError(f"The design has {len(design.drives)} drives; the limit is {MOST_LINKS}.")
    for number, drive in enumerate(design.drives, 1):
        if (drive.link is None) == (drive.slide is None):
            raise DesignError(f"Drive {number} needs either a link to turn or a slide to push.")
        if drive.slide is not None and drive.slide not in design.slides:
            raise DesignError(f"Drive {number} names the slide {drive.slide}, which is not among the slides.")
        if drive.slide is not None and design.slides[drive.slide].is_curved:
            raise DesignError(
                f"Drive {number} pushes {drive.slide}, which is curved. Only a straight slide can be driven."
            )
        for link in (drive.link, drive.base):
            if link is not None and link not in design.links:
                raise DesignError(f"Drive {number} names the link {link}, which is not among the links.")
        if drive.link == drive.base:
            raise DesignError(f"Drive {number} turns {drive.link} against itself.")
        check_number(drive.speed, f"The speed of drive {number}")
        check_number(drive.acceleration, f"The acceleration of drive {number}")
        check_number(drive.start, f"The start of drive {number}")
        _check_program(drive, f"drive {number} (on {drive.slide or drive.link})")
        if drive.limits is not None:
            low, high = drive.limits
            check_number(high - low, f"The range of drive {number}")
            if not (low <= 0 <= high and low < high):
                raise DesignError(
                    f"The limits of drive {number} are {low:g} and {high:g}. They are travels from the drawn pose, "
                    "so they must differ and enclose 0."
                )


def _check_program(drive: Drive, whose: str) -> None:
    if len(drive.program) > MOST_STEPS:
        raise DesignError(f"The program of {whose} has {len(drive.program)} steps; the limit is {MOST_STEPS}.")
    for number, step in enumerate(drive.program, 1):
        place = f"{number} of {whose}"
        if not isinstance(step, Step):
            raise DesignError(f"Step {place} is not a Step, such as Step(seconds=1, to=90).")
        check_number(step.seconds, f"The time of step {place}")
        if step.seconds < 0:
            raise DesignError(f"Step {place} has a negative time, {step.seconds:g} seconds. It must last more than 0.")
        if step.seconds < SHORTEST_STEP:
            raise DesignError(f"Step {place} takes no time. Give it some seconds, or remove it.")
        if step.to is not None:
            check_number(step.to, f"The travel of step {place}")
        if step.law not in LAWS:
            raise DesignError(f"Step {place} has the unknown law {step.law[:40]!r}; use one of {', '.join(LAWS)}.")
