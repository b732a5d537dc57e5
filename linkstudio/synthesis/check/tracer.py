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

_START_SAMPLES = 61  # so each round narrows the bracket 30 times
_START_ROUNDS = 4


class Tracer(NamedTuple):
    """The last traced point, at `drawn` on `link`."""

    mechanism: Mechanism
    link: str
    drawn: complex

    @staticmethod
    def of(subject: Subject) -> "Tracer":
        study = subject.linkage
        if isinstance(study, PlanarStudy) and study.design.traces:
            design = study.design
            point = design.traces[-1]
            mechanism = study.machines.of_points(point)
            if design.holders[point] and mechanism.circuit.moves:
                return Tracer(mechanism, design.holders[point][-1], design.at[point])
        raise TaskError("The task needs a traced point that moves.")

    def places(self, travel: Floats) -> Complexes:
        """Where the point is, at travels of any shape."""
        pose = self.mechanism.poses(travel.ravel())
        return pose.carry(self.link, np.full(travel.size, self.drawn)).reshape(travel.shape)

    def timed_travel(self, timing: Floats, misfit: Callable[[Floats], Floats]) -> Floats | None:
        """The travel at each input, or None if a dead point is always in the way.

        Inputs count from the task's start, which an edit may have left behind the drawn pose. So the start is sought
        where the `misfit` is least, which is given for rows of travels.
        """
        inputs = timing - timing[0]
        low, high = self.mechanism.input_range or (-180.0, 180.0)
        if self.mechanism.input_range:
            low, high = low - inputs.min(), high - inputs.max()
        if not (np.isfinite([low, high]).all() and low <= high):
            travel = self.mechanism.travel_to(inputs)
            return travel if np.isfinite(travel).all() else None

        best = float(np.clip(0, low, high))
        starts = np.linspace(low, high, _START_SAMPLES)
        for _ in range(_START_ROUNDS):
            step = starts[1] - starts[0]
            starts = np.append(best, starts)  # which wins a tie
            misfits = misfit(self.mechanism.travel_to(starts[:, None] + inputs))
            best = starts[np.nan_to_num(misfits, nan=np.inf).argmin()]
            starts = np.linspace(max(best - step, low), min(best + step, high), _START_SAMPLES)
        return self.mechanism.travel_to(best + inputs)

    def span_over(self, travel: Floats) -> Span:
        """The shortest stretch of the circuit that holds all these travels."""
        length = self.mechanism.circuit.length
        ordered = np.sort(travel % length)
        gaps = np.diff(ordered, append=ordered[0] + length)
        widest = int(gaps.argmax())
        end = float(ordered[widest])
        return Span(end - length + float(gaps[widest]), end)
