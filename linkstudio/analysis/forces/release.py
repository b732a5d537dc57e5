"""`release`: how a mechanism moves when its drives are removed."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.forces.applied import kinetic_energy
from linkstudio.analysis.forces.dynamics import Dynamics, Stop
from linkstudio.errors import DesignError
from linkstudio.kinematics.motion import Numbers, checked_times
from linkstudio.kinematics.pose import Pose
from linkstudio.model.geometry import Complexes, Floats, xy
from linkstudio.model.masses import metres
from linkstudio.model.spherical import AnyDesign, planar
from linkstudio.progress import Progress, quiet

_TOLERANCE = 1e-9  # of each step, in radians and sizes
_MOST_STEPS = 200_000
_PAST_THE_END = 1e-7  # radians or sizes, beyond a stop or the end of a slot
_LOOKS = 8  # in each step, for a stop that is passed and left again within it
_UNMOVED = 1e-5  # radians or sizes; what meets a stop so soon was lying on it


class Release:
    """A mechanism that was let go, with a row for each `time`. Rows are NaN once it has halted, and `notes` say why."""

    def __init__(self, dynamics: Dynamics, time: Floats, rows: Floats, notes: list[str]) -> None:
        self.design = dynamics.design
        self.time = time
        self.notes = tuple(notes)
        self._dynamics = dynamics
        self._known = np.isfinite(rows[:, 0])
        self._y, rates = np.hsplit(np.nan_to_num(rows), 2)
        self._state = dynamics.state(time, self._y, rates)

    def __len__(self) -> int:
        return len(self.time)

    def position(self, point: str) -> Floats:
        return self._vectors(self._place(point))

    def velocity(self, point: str) -> Floats:
        place = self._place(point)
        return self._vectors(self._state.body_at(point).velocity_at(place))

    @cached_property
    def kinetic_energy(self) -> Floats:
        """In joules."""
        return np.where(self._known, kinetic_energy(self._state), np.nan)

    @cached_property
    def potential_energy(self) -> Floats:
        """Of weights and springs, in joules from the drawn pose."""
        return np.where(self._known, self._dynamics.potential_energy(self._state), np.nan)

    def pose(self, index: int) -> Pose[complex]:
        """At one of the times."""
        return self._dynamics.pose(self._y[index])

    def _place(self, point: str) -> Complexes:
        if point not in self.design.points:
            raise DesignError(f"The design has no point named {point}.")
        return self._state.place(point)

    def _vectors(self, values: Complexes) -> Floats:
        return np.where(self._known[:, None], xy(values / metres(self.design)), np.nan)


class _Step(NamedTuple):
    """Of the integration. `between` gives y and its rates at any of its times."""

    start: float
    end: float
    between: Callable[[float | Floats], Floats]


class _Blow(NamedTuple):
    time: float
    on: str


class _Halted(Exception):
    """The integration cannot go on."""


def release(
    design: AnyDesign, times: Numbers, progress: Progress = quiet, stops: bool = False, most_steps: int = _MOST_STEPS
) -> Release:
    """Remove the drives, and let the design go from rest as it is drawn.

    With `stops`, it halts at the first of the drives' stops that it strikes. Otherwise a note says when it passes one.
    The integration takes at most `most_steps`.
    """
    sketch = planar(design, "A release")
    seconds = checked_times(times)
    dynamics = Dynamics(sketch)
    dynamics.check_inertia()
    notes = ["Friction in the joints is left out of a release; dampers count."] if sketch.friction else []
    rows = np.full((len(seconds), 2 * dynamics.count), np.nan)
    rows[seconds == 0] = 0
    until = float(seconds.max(initial=0))
    ahead = dynamics.stops
    try:
        for step in _steps(dynamics, until, most_steps):
            blow = _first_blow(dynamics, step, ahead if stops else ())
            if blow:
                step = step._replace(end=blow.time)
            within = (seconds > step.start) & (seconds <= step.end)
            if within.any():
                rows[within] = step.between(seconds[within]).T
            if ahead and not stops and (passing := _first_blow(dynamics, step, ahead)):
                notes.append(f"At {passing.time:.4g} s it passes through {passing.on}, which went with the drive.")
                ahead = [stop for stop in ahead if stop.name != passing.on]
            if blow:
                notes.append(_halt_note(blow, step.between(blow.time)[: dynamics.count], dynamics.stops))
                break
            progress(step.end / until)
    except _Halted as halt:
        notes.append(str(halt))
    return Release(dynamics, seconds, rows, notes)


def _halt_note(blow: _Blow, y: Floats, stops: Sequence[Stop]) -> str:
    if abs(y).max() < _UNMOVED:
        return f"It is pressed against {blow.on} from the start. Let it go from another pose."
    what = "it" if any(stop.name == blow.on for stop in stops) else "a pin"
    return f"At {blow.time:.4g} s {what} strikes {blow.on}. What follows a blow is not worked out."


def _first_blow(dynamics: Dynamics, step: _Step, stops: Sequence[Stop]) -> _Blow | None:
    """On one of the stops, or on the end of a slot."""
    from scipy.optimize import brentq

    if not (stops or dynamics.loops.skeleton.slot_ends):
        return None

    def room(time: float) -> tuple[float, str]:
        least, name = dynamics.least_room(step.between(time)[: dynamics.count], stops)
        return least + _PAST_THE_END, name

    for time in np.linspace(step.start, step.end, _LOOKS + 1).tolist():
        left, name = room(time)
        if left < 0:
            return _Blow(time if time == step.start else brentq(lambda at: room(at)[0], step.start, time), name)
    return None


def _steps(dynamics: Dynamics, until: float, most_steps: int) -> Iterator[_Step]:
    from scipy.integrate import DOP853

    if not until:
        return
    stepper = DOP853(dynamics.slope, 0.0, np.zeros(2 * dynamics.count), until, rtol=_TOLERANCE, atol=_TOLERANCE)
    for _ in range(most_steps):
        if stepper.step():
            raise _Halted(
                f"At {stepper.t:.4g} s the motion becomes too sudden to follow: a link with no inertia must whip round."
            )
        yield _Step(stepper.t_old, stepper.t, stepper.dense_output())
        if stepper.status == "finished":
            return
        if (closed := dynamics.closed_again(stepper.y)) is not None:
            step = min(stepper.step_size, until - stepper.t)
            stepper = DOP853(
                dynamics.slope, stepper.t, closed, until, rtol=_TOLERANCE, atol=_TOLERANCE, first_step=step
            )
    raise _Halted(f"The release is cut short at {stepper.t:.4g} s, after {most_steps} steps: the motion is very fast.")
