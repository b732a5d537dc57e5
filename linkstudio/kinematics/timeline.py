"""The circuit of a machine that follows programs: how long it lasts, where it halts, and its poses by the clock."""

import math
from functools import cached_property
from typing import Literal, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from linkstudio.kinematics.drawn_circuit import UNSCALED, DrawnCircuit, Reader, Units
from linkstudio.kinematics.frames import Placement
from linkstudio.kinematics.jets import Quantity
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.pieces import Piece
from linkstudio.kinematics.schedule import Path, Schedule, bounds_of
from linkstudio.kinematics.solver import Mode
from linkstudio.kinematics.tolerances import SAME_POSE
from linkstudio.kinematics.tracks import fine_marks, follow
from linkstudio.model.design import Drive
from linkstudio.model.geometry import Complexes, Floats
from linkstudio.model.programs import step_times

MOST_RUNS = 72  # of the longest program in a timeline: enough to index right round by 5°

_FEW_RUNS = 12  # are tried to bring programs of different lengths into step, or to see where a program drifts
_MOST_REPEATED = 2000  # steps in all the runs: a long program gets fewer
_MOST_LAPS = 4  # of the drives, before the links are back too: a change point can make it 2
_LEAD_IN = 1.0  # the way from the drawn pose to the start is followed in so many seconds before time 0
_JUST_BEFORE = 1e-6  # of a step: its own rates hold there, not yet those of the next
SAME_TIME = 1e-12  # of a timeline's length: times that differ by less do so by round-off


class Halt(NamedTuple):
    """When and why the programs can be followed no further. `drive` is the one that meets its stop."""

    time: float
    reason: Literal["stop", "dead point", "start", "long"]
    drive: Drive | None = None


class _Followed:
    """The machine followed from its drawn pose to the start of its programs, and on `until` some time."""

    def __init__(self, steady: Mechanism, schedule: Schedule, until: float) -> None:
        self._steady = steady
        self._schedule = schedule
        self.drawn_time = schedule.passes_drawn_pose(until)
        beats = schedule.beats(until)
        self.halt = Halt(float(beats[-1]), "long") if beats[-1] < until else None
        if stop := Path(schedule.inputs, beats).leaves(*bounds_of(schedule.drives, steady.design.size)):
            time, number = stop
            self.halt = Halt(time, "stop", schedule.drives[number])
            beats = np.append(beats[beats < time], time)
        self.path = self._with_lead_in(beats)
        self.track = follow(steady, self.path)
        if self.track.end < 0:
            self.halt = Halt(0.0, "start")
        elif self.track.end < beats[-1] * (1 - SAME_TIME):
            self.halt = Halt(self.track.end, "dead point" if self.track.jams else "long")
        self.end = self.halt.time if self.halt else until

    def _with_lead_in(self, beats: Floats) -> Path:
        """The drives get to the start back along their programs if the drawn pose is on those, or else steadily."""
        inputs, drawn_time = self._schedule.inputs, self.drawn_time
        if drawn_time == 0:
            return Path(inputs, beats)
        if drawn_time is None:
            return Path(
                lambda times: inputs(np.maximum(times, 0)) * np.minimum(1 + times / _LEAD_IN, 1),
                np.append(-_LEAD_IN, beats),
            )
        return Path(lambda times: inputs(abs(times)), np.append(-self._schedule.beats(drawn_time)[:0:-1], beats))

    def turns(self, placed: Placement) -> list[Quantity]:
        return [placed.frames[body].turn for body in self._steady.plan.skeleton.bodies]

    def is_back(self) -> bool:
        """Whether the links end where they began, if the drives do."""
        ends = np.array(self.track.read(np.array([0.0, self.end]), self.turns, None, UNSCALED))
        return bool(abs(np.diff(ends)).max() < SAME_POSE)


def _one_circuit(steady: Mechanism, schedule: Schedule) -> tuple[_Followed, bool]:
    """As many runs as bring the machine back to its start or to a halt, and whether it is back.

    If no reasonable number does, as many as take an indexing drive once round, or else one.
    """
    most = max(1, min(MOST_RUNS, _MOST_REPEATED // len(schedule.beats(schedule.once))))
    few = min(_FEW_RUNS, most)
    if in_step := schedule.runs_in_step(few):
        times = schedule.once * np.arange(in_step, most + 1, in_step, dtype=float)
        for time in times[schedule.are_back(times)][:_MOST_LAPS]:
            followed = _Followed(steady, schedule, float(time))
            if followed.halt or followed.is_back():
                return followed, not followed.halt
    advances = schedule.advances
    turns = [360 / abs(advance) * step_times(drive)[-1] for drive, advance in advances.items() if drive.link]
    runs = min(math.ceil(max(turns, default=0) / schedule.once), most) or 1
    if advances:
        followed = _Followed(steady, schedule, schedule.once * max(runs, few))
        if runs >= few or (followed.halt and followed.halt.reason != "long"):
            return followed, False
    return _Followed(steady, schedule, schedule.once * runs), False


class Timeline(DrawnCircuit):
    """The poses by the clock. A `closed` timeline goes on round and round; beyond the end of any other, a pose is NaN.

    `drawn_time` is when it first passes the drawn pose, if it does.
    """

    def __init__(self, steady: Mechanism, schedule: Schedule, until: float) -> None:
        followed, self.closed = _one_circuit(steady, schedule)
        if until > followed.end and not (self.closed or followed.halt):
            followed = _Followed(steady, schedule, until)
        self._followed = followed
        self._schedule = schedule
        self.track = followed.track
        self.halt = followed.halt
        self.drawn_time = followed.drawn_time
        self._has_start = self.track.end >= 0
        self.obstacles = []
        mode = Mode(0, ())  # the track knows the assemblies
        whole = Piece(0.0, 1, np.array([followed.end]), mode, "home")
        self._lay_out([whole] if followed.end > SAME_TIME * schedule.once else [], mode)

    @cached_property
    def _unwound(self) -> tuple[Floats, Floats]:
        """Close times, from the drawn pose on through the start to the end, and each body's turn at them."""
        grid, end = self._followed.path.grid, min(self._followed.end, self.track.end)
        return fine_marks(self.track, np.append(grid[grid < end], end), self._followed.turns)

    @cached_property
    def marks(self) -> Floats:
        times, _ = self._unwound
        return times[times >= 0] if self.moves else np.array([0.0, self.length])

    def rough_turn(self, travel: Floats, row: int) -> Floats:
        """Of the body in this place among the skeleton's: see `Mechanism.rough_turn`."""
        times, turns = self._unwound
        inside = self.within(travel)
        first, last = np.interp([0.0, self.length], times, turns[row])
        return np.asarray(np.interp(inside, times, turns[row]) + (travel - inside) / self.length * (last - first))

    @property
    def beats(self) -> Floats:
        """The times at which some drive begins a step or turns back, so that rates may jump; and the end."""
        return self._schedule.beats(self.length)

    @overload
    def travel_at(self, phase: float) -> float: ...
    @overload
    def travel_at(self, phase: Floats) -> Floats: ...
    def travel_at(self, phase: float | Floats) -> float | Floats:
        """A travel of exactly 0 stands for the drawn pose, so a timeline that starts elsewhere starts just after."""
        first = 0.0 if self.drawn_time == 0 else SAME_TIME
        return np.where(phase == 0, first, phase)[()] * self.length

    def samples(self, count: int) -> Floats:
        """Also the marks, so that no short move is missed, and both sides of each jump in the rates."""
        beats = self.beats
        just_before = beats[1:] - _JUST_BEFORE * np.diff(beats)
        times = np.concatenate([super().samples(count), self.marks[:-1], beats[:-1], just_before])
        return np.unique(np.maximum(times, self.travel_at(0.0)))

    def within(self, times: Floats) -> Floats:
        """The same times on the first lap; NaN where there is no pose."""
        end = self._followed.end
        if self.closed:
            laps = np.floor(times / end + SAME_TIME)
            return np.maximum(times - laps * end, 0)
        has_pose = (times >= 0) & (times <= end * (1 + SAME_TIME)) & self._has_start
        return np.where(has_pose, np.minimum(times, end), np.nan)

    def lacks(self, travel: Floats) -> NDArray[np.bool_]:
        return np.isnan(self.within(travel))

    def read(
        self, travel: Floats, reader: Reader, order: int = 0, step: float | None = None, units: Units = UNSCALED
    ) -> list[Complexes]:
        times = self.within(travel)
        missing = np.isnan(times)
        times[missing] = 0.0
        rates = self._schedule.rates(times) if order else None
        things = self.track.read(times, reader, rates, units)
        at_rest = None if rates is None else ~np.any(rates, (0, 1))
        for thing in things:
            if at_rest is not None:  # even at a dead point
                thing[1:, at_rest] = 0
            thing[..., missing] = complex(np.nan, np.nan)
        return things
