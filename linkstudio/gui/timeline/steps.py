"""What the step editor works on: steps from a start, the scales that they are read by, and the changes to them."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from linkstudio.model.design import Drive, Step
from linkstudio.model.directions import Reading
from linkstudio.model.geometry import Floats
from linkstudio.model.programs import Course, course, step_times, step_travels
from linkstudio.model.recording import aimed
from linkstudio.model.units import Unit


@dataclass(frozen=True)
class Program:
    """Its *ends* are numbered as the steps that they end, from 1. End 0 is the start."""

    start: float = 0.0
    steps: tuple[Step, ...] = ()

    @cached_property
    def _drive(self) -> Drive:
        return Drive(speed=0.0, program=self.steps, start=self.start)

    @cached_property
    def times(self) -> list[float]:
        """Of the ends."""
        return list(step_times(self._drive).tolist())

    @cached_property
    def travels(self) -> list[float]:
        """At the ends."""
        return list(step_travels(self._drive).tolist())

    def course(self, times: Floats) -> Course:
        return course(self._drive, times)

    def step(self, number: int) -> Step:
        return self.steps[number - 1]

    def keeps_time_with(self, other: Program) -> bool:
        return len(self.steps) == len(other.steps) and all(map(math.isclose, self.times, other.times))

    def with_step(self, number: int, step: Step) -> Program:
        return self.without(number).inserted(number, step)

    def inserted(self, number: int, step: Step) -> Program:
        return replace(self, steps=(*self.steps[: number - 1], step, *self.steps[number - 1 :]))

    def without(self, number: int) -> Program:
        return replace(self, steps=(*self.steps[: number - 1], *self.steps[number:]))

    def reordered(self, number: int, new_number: int) -> Program:
        return self.without(number).inserted(new_number, self.step(number))

    def retimed(self, number: int, seconds: float) -> Program:
        return self.with_step(number, replace(self.step(number), seconds=seconds))

    def ending_at(self, end: int, travel: float) -> Program:
        """A dwell becomes a move."""
        if not end:
            return replace(self, start=travel)
        return self.with_step(end, aimed(self.step(end), travel))


class Change(NamedTuple):
    """The `program` as the user wants it, and the `end` that this is about. `title` is for the undo history.

    If the timing changes, `alike` makes the same change to another program that has kept time with this one.
    """

    title: str
    program: Program
    end: int
    alike: Callable[[Program], Program] | None = None


class Scales(NamedTuple):
    """How steps are read. Their `seconds` may stand for anything, such as the degrees of a cam.

    Rates are by that unit. `stops` are travels. A new step lasts `usual_time`, and a new move goes `usual_move` far.
    """

    reading: Reading = Reading("travel", 0.0)
    unit: Unit = Unit("")
    velocity_unit: Unit = Unit("")
    acceleration_unit: Unit = Unit("")
    stops: tuple[float, float] | None = None
    time_name: str = "Time"
    time_unit: Unit = Unit("s")
    usual_time: float = 1.0
    usual_move: float = 1.0
    jerk_unit: Unit | None = None  # with one, the jerk is plotted too

    def within_stops(self, travel: float) -> float:
        low, high = self.stops or (-math.inf, math.inf)
        return min(max(travel, low), high)


class Trouble(NamedTuple):
    """Where a program cannot go on, and a word or two for why."""

    time: float
    caption: str
