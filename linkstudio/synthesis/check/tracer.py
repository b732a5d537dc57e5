"""The point that a path or a motion is asked of."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.study import PlanarStudy
from linkstudio.errors import TaskError
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.model.geometry import Complexes, Floats
from linkstudio.synthesis.check.outcome import Span
from linkstudio.synthesis.check.subject import Subject
from linkstudio.synthesis.limits import GoalTask

_START_SAMPLES = 61  # so each round narrows the bracket 30 times
_START_ROUNDS = 4
_REDRAWN = 2  # a start that misses by so many times less than the drawn pose shows that this is no longer the start
_IN_ORDER = 1e-6  # of the circuit: less backtracking is rounding


class Tracer(NamedTuple):
    """The task's `point`, or else the last traced one, at `drawn` on `link`."""

    mechanism: Mechanism
    link: str
    drawn: complex

    @staticmethod
    def of(task: GoalTask, subject: Subject) -> "Tracer":
        study = subject.linkage
        if isinstance(study, PlanarStudy):
            design = study.design
            if task.body is not None and task.body not in design.links:
                raise TaskError(f"The task's body is the link {task.body}, and the linkage has none so named.")
            candidates = design.links[task.body] if task.body else design.points
            if task.point is not None and task.point not in candidates:
                raise TaskError(
                    f"The task's point is {task.point}, and {task.body or 'the linkage'} has none so named."
                )
            traced = [task.point] if task.point else [point for point in design.traces if point in candidates]
            if traced:
                point = traced[-1]
                mechanism = study.machines.of_points(point)
                if design.holders[point] and mechanism.circuit.moves:
                    return Tracer(mechanism, task.body or design.holders[point][-1], design.at[point])
        raise TaskError("The task needs a traced point that moves.")

    def places(self, travel: Floats) -> Complexes:
        """Where the point is, at travels of any shape."""
        pose = self.mechanism.poses(travel.ravel())
        return pose.carry(self.link, np.full(travel.size, self.drawn)).reshape(travel.shape)

    def timed_travel(self, timing: Floats, misfit: Callable[[Floats], Floats], met: float = 0.0) -> Floats | None:
        """The travel at each input, or None if a dead point is always in the way.

        Inputs count from the drawn pose, unless an edit has left the task's start behind. The `misfit`, which is given
        for rows of travels, tells: it is then far less from another start, or only from there is it as low as `met`.
        """
        inputs = timing - timing[0]
        low, high = self.mechanism.input_range or (-180.0, 180.0)
        if self.mechanism.input_range:
            low, high = low - inputs.min(), high - inputs.max()
        if not (np.isfinite([low, high]).all() and low <= high):
            travel = self.mechanism.travel_to(inputs)
            return travel if np.isfinite(travel).all() else None

        best = float(np.clip(0, low, high))
        as_drawn = self.mechanism.travel_to(best + inputs)
        drawn_misfit = misfit(as_drawn[None])[0]
        if drawn_misfit <= met:
            return as_drawn
        starts = np.linspace(low, high, _START_SAMPLES)
        for _ in range(_START_ROUNDS):
            step = starts[1] - starts[0]
            starts = np.append(best, starts)  # which wins a tie
            misfits = misfit(self.mechanism.travel_to(starts[:, None] + inputs))
            misfits = np.nan_to_num(misfits, nan=np.inf)
            best = starts[misfits.argmin()]
            starts = np.linspace(max(best - step, low), min(best + step, high), _START_SAMPLES)
        if met < misfits.min() and drawn_misfit <= _REDRAWN * misfits.min():
            return as_drawn
        return self.mechanism.travel_to(best + inputs)

    def span_through(self, travel: Floats) -> Span:
        """The stretch of the circuit from the first of these travels to the last, through the others."""
        circuit = self.mechanism.circuit
        length = circuit.length
        if circuit.turning_points:
            start = (sum(circuit.leg(travel[len(travel) // 2])) - length) / 2
            along = start + (travel - start) % length
        else:
            along = _unwound(travel, length)
            along -= length * round(along[0] / length)
        return Span(float(along.min()), float(min(along.max(), along.min() + length)))


def _unwound(travel: Floats, length: float) -> Floats:
    """Travels round a crank's circuit, each in the lap that makes for the least backtracking, and then the least way.

    The circuit is cut beside the first or the last of them, or at the widest gap; or each step goes the shorter way.
    """
    ordered = np.sort(travel % length)
    before_widest_gap = ordered[np.diff(ordered, append=ordered[0] + length).argmax()]
    choices = [np.unwrap(travel, period=length)]
    for cut in (travel[0] % length, travel[-1] % length, before_widest_gap):
        choices += [cut + way * (way * (travel % length - cut) % length) for way in (1, -1)]

    def rank(along: Floats) -> tuple[float, float]:
        backtracking = abs(np.diff(along)).sum() - abs(along[-1] - along[0])
        return round(backtracking / (_IN_ORDER * length)), np.ptp(along)

    return min(choices, key=rank)
