"""Teach a machine its program pose by pose. The pose is the drawn one, in which every travel is 0.

`drives` are the places of the machine's drives among the design's.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from linkstudio.errors import DesignError
from linkstudio.model.design import Design, Drive, Step
from linkstudio.model.edits import set_drive
from linkstudio.model.laws import LAWS
from linkstudio.model.programs import step_times, step_travels

USUAL_LAW = "cycloidal"  # of a new move: it starts and ends without a shock

_WAIT = 0.5  # seconds, for a pose that is the same as the one before it
_USUAL_TIME = 1.0  # seconds, for a drive that has no speed to go by
_SAME_TRAVEL = 1e-7  # of a turn or of the design's size: what a drag leaves in a drive that it has not moved
_SAME_TIME = 1e-9  # of a duration
_PEAK_SPEED = float(LAWS[USUAL_LAW].rise(np.array(0.5)).first)  # half way, against the mean


def record_pose(design: Design, drives: Sequence[int]) -> Design:
    """Each program goes on to the drawn pose. If there is none yet, they begin there, with a short wait."""
    return _with_step_to(design, dict.fromkeys(drives, 0.0))


def return_to_start(design: Design, drives: Sequence[int]) -> Design:
    """Each program goes on to where it began, so that it repeats on the spot."""
    starts = {index: design.drives[index].start for index in drives}
    if all(_is_same(design, design.drives[index], _end(design.drives[index]), starts[index]) for index in drives):
        raise DesignError("The program already ends where it starts.")
    return _with_step_to(design, starts)


def update_pose(design: Design, drives: Sequence[int], end: int) -> Design:
    """Step `end` of programs that keep time, or their start if it is 0, ends in the drawn pose. The later poses stay,
    but for a wait of the whole machine that follows at once."""
    programs = [design.drives[index].program for index in drives]
    onward = (place for place in range(end, len(programs[0])) if any(each[place].to is not None for each in programs))
    next_move = next(onward, None)
    for index in drives:
        drive = design.drives[index]
        old = float(step_travels(drive)[end])
        if _is_same(design, drive, old, 0.0):
            continue
        steps = list(drive.program)
        if end:
            steps[end - 1] = aimed(steps[end - 1], 0.0)
        if next_move is not None and steps[next_move].to is None:
            steps[next_move] = aimed(steps[next_move], old)
        design = set_drive(design, index, replace(drive, program=tuple(steps), start=drive.start if end else 0.0))
    return design


def aimed(step: Step, travel: float) -> Step:
    """The step as a move to a travel."""
    return Step(step.seconds, travel, USUAL_LAW if step.to is None else step.law)


def waits(design: Design, drives: Sequence[int]) -> dict[int, float]:
    """The seconds for which each program that is shorter than the longest must wait for it."""
    durations = {index: float(step_times(design.drives[index])[-1]) for index in drives}
    longest = max(durations.values())
    return {index: longest - own for index, own in durations.items() if longest - own > _SAME_TIME * longest}


def _with_step_to(design: Design, targets: dict[int, float]) -> Design:
    """All arrive together, in the time that the slowest needs to peak at its speed."""
    drives = {index: design.drives[index] for index in targets}
    moving = [index for index, drive in drives.items() if not _is_same(design, drive, _end(drive), targets[index])]
    seconds = max((_seconds(drives[index], targets[index]) for index in moving), default=_WAIT)
    pauses = waits(design, list(drives))
    for index, drive in drives.items():
        pause = [Step(pauses[index])] if index in pauses else []
        step = Step(seconds, targets[index], USUAL_LAW) if index in moving else Step(seconds)
        design = set_drive(design, index, replace(drive, program=(*drive.program, *pause, step)))
    return design


def _end(drive: Drive) -> float:
    return float(step_travels(drive)[-1])


def _is_same(design: Design, drive: Drive, first: float, second: float) -> bool:
    return math.isclose(first, second, abs_tol=_SAME_TRAVEL * (design.size if drive.slide else 360))


def _seconds(drive: Drive, target: float) -> float:
    """Rounded up to two digits."""
    if not drive.rate:
        return _USUAL_TIME
    needed = _PEAK_SPEED * abs((target - _end(drive)) / drive.rate) * (1 - _SAME_TIME)
    decimals = 1 - math.floor(math.log10(needed))
    return round(math.ceil(needed * 10.0**decimals) / 10.0**decimals, decimals)
