"""The point that a path or a motion is asked of."""

from typing import NamedTuple

import numpy as np

from linkstudio.analysis.study import PlanarStudy
from linkstudio.errors import TaskError
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.model.geometry import Floats
from linkstudio.synthesis.check.outcome import Span
from linkstudio.synthesis.check.subject import Subject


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

    def timed_travel(self, timing: list[float]) -> Floats:
        """The travel at each input, counted from the first; NaN beyond a dead point."""
        return self.mechanism.travel_to(np.subtract(timing, timing[0]))

    def span_over(self, travel: Floats) -> Span:
        """The shortest stretch of the circuit that holds all these travels."""
        length = self.mechanism.circuit.length
        ordered = np.sort(travel % length)
        gaps = np.diff(ordered, append=ordered[0] + length)
        widest = int(gaps.argmax())
        end = float(ordered[widest])
        return Span(end - length + float(gaps[widest]), end)
