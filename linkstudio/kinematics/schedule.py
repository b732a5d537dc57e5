"""Where all the drives of one machine are by the clock, whatever the links between them allow.

Here a drive's travel is an *input* of the engine: in radians, or in sizes of the design. Arrays have a row for each.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from linkstudio.model.design import Drive
from linkstudio.model.geometry import Floats
from linkstudio.model.programs import course, step_times, step_travels

SAME_INPUT = 1e-9  # inputs that differ by less are equal: it is the round-off of redrawing a program many times

_SAME_PHASE = 1e-9  # of a period
_STRIDE = math.radians(1.5)  # of the inputs, between two times of a grid
_FEWEST_STRIDES = 24  # of a move, so that the shape of its law shows
_STRIDES_AMONG_MANY = 4  # likewise, where there are so many moves that the grid would have over
_USUAL_TIMES = 4000
_MOST_BEATS = 8000
_MOST_TIMES = 200_000  # of a grid
_ZOOM = np.linspace(0, 1, 33)
_ZOOMS = 10  # each narrows an interval at least 16 times


class Rates(NamedTuple):
    """The inputs' derivatives by time."""

    velocity: Floats
    acceleration: Floats


class Path:
    """The inputs as a function of time. From one of the `beats` to the next, each only rises or only falls.

    `grid` has the beats, and enough times between them to see all that happens. A very long path is cut short.
    """

    def __init__(self, at: Callable[[Floats], Floats], beats: Floats) -> None:
        self.at = at
        moves = abs(np.diff(at(beats))).max(0, initial=0)
        fewest = np.clip(_USUAL_TIMES // len(beats), _STRIDES_AMONG_MANY, _FEWEST_STRIDES)
        counts = np.where(moves > 0, np.maximum(np.ceil(moves / _STRIDE), fewest), 1)
        numbers = np.append(0, np.cumsum(counts))
        self.grid = np.interp(np.arange(min(numbers[-1], _MOST_TIMES) + 1), numbers, beats)
        self.end = float(self.grid[-1])
        self.beats = np.append(beats[beats < self.end], self.end)

    def leaves(self, low: Floats, high: Floats) -> tuple[float, int] | None:
        """When an input first goes beyond its bounds, and which."""

        def excess(times: Floats) -> Floats:
            inputs = self.at(times).T
            return np.maximum(inputs - high, low - inputs).T

        at_beats = excess(self.beats)
        beyond = np.flatnonzero((at_beats > SAME_INPUT).any(0))
        if not len(beyond):
            return None
        first = beyond[0]
        culprits = np.flatnonzero(at_beats[:, first] > SAME_INPUT)
        before, after = last_before(
            lambda times: (excess(times)[culprits] > 0).any(0), self.beats[max(first - 1, 0)], self.beats[first]
        )
        return before, int(culprits[excess(np.array([after]))[culprits].argmax()])


def last_before(has_happened: Callable[[Floats], ArrayLike], before: float, after: float) -> tuple[float, float]:
    """Narrow down the times just before and after something that has happened by `after`."""
    for _ in range(_ZOOMS):
        times = before + (after - before) * _ZOOM
        happened = np.append(has_happened(times[1:-1]), True)
        first = int(happened.argmax())
        before, after = float(times[first]), float(times[first + 1])
    return before, after


def scales_of(drives: Sequence[Drive], size: float) -> Floats:
    """Each drive's travel, in degrees or units, against its input."""
    return np.array([size if drive.slide else math.degrees(1) for drive in drives])


def bounds_of(drives: Sequence[Drive], size: float) -> tuple[Floats, Floats]:
    """Each input's lower and upper stop."""
    low, high = np.array([drive.limits or (-math.inf, math.inf) for drive in drives]).T / scales_of(drives, size)
    return low, high


class Schedule:
    """Each program repeats by itself. The drives that have none keep pace by their speeds, and all turn back when
    one of them meets a stop. `once` is the time that the longest program takes."""

    def __init__(self, drives: Sequence[Drive], size: float) -> None:
        self.drives = drives
        self.scales = scales_of(drives, size)
        self._programmed = [drive for drive in drives if drive.program]
        self._durations = [float(step_times(drive)[-1]) for drive in self._programmed]
        self.once = max(self._durations)

    @cached_property
    def _swing(self) -> tuple[float, float] | None:
        """The times at which the drives with no program would be at their stops, before time 0 and after it."""
        back, forth = -math.inf, math.inf
        for drive in self.drives:
            if drive.limits and drive.rate and not drive.program:
                first, second = sorted((limit - drive.start) / drive.rate for limit in drive.limits)
                back, forth = max(back, min(first, 0.0)), min(forth, max(second, 0.0))
        return (back, forth) if _SAME_PHASE * self.once < forth - back < math.inf else None

    def _courses(self, times: Floats) -> Floats:
        """Travels, velocities and accelerations, as inputs."""
        paced, way = times, np.ones(len(times))
        if self._swing:
            back, forth = self._swing
            since_turning = (times - back) % (2 * (forth - back)) - (forth - back)
            paced = forth - abs(since_turning)
            way = np.where(since_turning < 0, 1.0, -1.0)
        rows = np.empty((3, len(self.drives), len(times)))
        for number, drive in enumerate(self.drives):
            travel, velocity, acceleration, _ = course(drive, times if drive.program else paced)
            if not drive.program:
                velocity = velocity * way
                acceleration = acceleration + drive.acceleration
            rows[:, number] = travel, velocity, acceleration
        return rows / self.scales[:, None]

    def inputs(self, times: Floats) -> Floats:
        return np.asarray(self._courses(times)[0])

    def rates(self, times: Floats) -> Rates:
        return Rates(*self._courses(times)[1:])

    def beats(self, until: float) -> Floats:
        """The times at which a step begins or a drive turns back, from 0 to `until`, or as far as is reasonable."""
        series = [
            (step_times(drive)[:-1], every) for drive, every in zip(self._programmed, self._durations, strict=True)
        ]
        if self._swing:
            back, forth = self._swing
            series.append((np.array([forth]), forth - back))
        until = min(until, _MOST_BEATS / sum(len(firsts) / every for firsts, every in series))
        times = [np.add.outer(np.arange(until // every + 1) * every, firsts).ravel() for firsts, every in series]
        inner = np.unique(np.concatenate(times))
        return np.append(inner[inner < until * (1 - _SAME_PHASE)], until)

    def runs_in_step(self, most: int) -> int | None:
        """After how many runs of the longest program all are about to begin again."""
        periods = self._durations + ([2 * (self._swing[1] - self._swing[0])] if self._swing else [])
        phases = np.outer(np.arange(1, most + 1), self.once / np.array(periods))
        in_step = (abs(phases - phases.round()) < _SAME_PHASE * phases).all(1)
        return int(in_step.argmax()) + 1 if in_step.any() else None

    def are_back(self, times: Floats) -> NDArray[np.bool_]:
        """Whether every drive is where it began, but for whole turns."""
        gained = self.inputs(times) - self.inputs(np.zeros(1))
        turning = np.array([[not drive.slide] for drive in self.drives])
        gained -= turning * math.tau * (gained / math.tau).round()
        return np.asarray((abs(gained) < SAME_INPUT).all(0))

    @property
    def advances(self) -> dict[Drive, float]:
        """How far each program ends from where it begins, in degrees or units, if it does."""
        advances = {}
        for drive, scale in zip(self.drives, self.scales, strict=True):
            advance = float(step_travels(drive)[-1]) - drive.start
            if abs(advance) > SAME_INPUT * scale:
                advances[drive] = advance
        return advances

    def passes_drawn_pose(self, until: float) -> float | None:
        """The first time at which every drive's travel is 0."""
        if (abs(self.inputs(np.zeros(1))) <= SAME_INPUT).all():
            return 0.0
        beats = self.beats(until)
        inputs = self.inputs(beats)
        before, after = inputs[:, :-1], inputs[:, 1:]
        spans_zero = (np.minimum(before, after) <= SAME_INPUT) & (np.maximum(before, after) >= -SAME_INPUT)
        for index in np.flatnonzero(spans_zero.all(0)):
            ends = beats[index : index + 2]
            times = np.append(ends, self._zero_of(int(abs(after - before)[:, index].argmax()), *ends))
            there = (abs(self.inputs(times)) <= SAME_INPUT).all(0)
            if there.any():
                return float(times[there.argmax()])
        return None

    def _zero_of(self, number: int, before: float, after: float) -> float:
        """When one input changes its sign, between two beats."""
        drive = self.drives[number]

        def signs(times: Floats) -> Floats:
            return np.sign(course(drive, times).travel if drive.program else self.inputs(times)[number])

        first = signs(np.array([before]))
        return last_before(lambda times: signs(times) != first, before, after)[0]
