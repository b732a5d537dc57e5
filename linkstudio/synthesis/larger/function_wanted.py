"""A function task as the search sees it: the output's travel at shares of the crank's sweep."""

import math
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Floats
from linkstudio.synthesis.function.architectures import Architecture
from linkstudio.synthesis.function.task import FunctionTask, JointValues, wishes

_SAMPLES = 1001


class Samples(NamedTuple):
    """`outputs` count from the function's start: anticlockwise in radians, or in parts of a slider's stroke."""

    shares: Floats
    outputs: Floats


class OwnAngles(NamedTuple):
    """The crank's direction where the sweep begins, and the output's direction or place at the function's start."""

    crank: float
    output: float


class Wanted:
    """The crank's `sweep`, in radians, covers the function and its requirements. The function begins at the share
    `start` of it, and the output travels `height` in all. `unit` is the task's length that counts as 1.
    """

    def __init__(self, task: FunctionTask, architecture: Architecture) -> None:
        (target,), requirements, _ = wishes(task, architecture, task.keeps_own_angles)
        self.slides = not target.output_turns
        self._origin = target.values(target.low)
        whole = target.values(target.samples(_SAMPLES))
        self.unit = float(np.ptp(whole.outputs)) if self.slides else 1.0
        self._per_output = (-1 if architecture.falls else 1) / self.unit
        self.height = float(np.ptp(whole.outputs)) / self.unit

        required = JointValues(*(np.array([each.wanted[i].item() for each in requirements]) for i in range(2)))
        passed = np.concatenate([whole.inputs, required.inputs])
        rises = whole.inputs[-1] > whole.inputs[0]
        self._first_input = float(passed.min() if rises else passed.max())
        self.sweep = float(np.ptp(passed) if rises else -np.ptp(passed))
        self.start = float(self._samples(self._origin).shares)

        self.whole = self._samples(whole)
        self.required = self._samples(required)
        self.tolerances = np.array([each.tolerance for each in requirements]) / self.unit
        self.are_travels = np.array([each.start is not None for each in requirements], bool)

        self.own: OwnAngles | None = None
        if task.keeps_own_angles or (target.algebraic and not task.offsets):
            crank_zero, output_zero = architecture.zeros
            output = (float(self._origin.outputs) - output_zero) * self._per_output
            self.own = OwnAngles(self._first_input - crank_zero, output)

    @property
    def goes_right_round(self) -> bool:
        return abs(self.sweep) >= math.tau

    def samples(self, count: int) -> Samples:
        """So many, or a table's rows if they are fewer. The first is at the function's start."""
        rows = np.unique(np.linspace(0, len(self.whole.shares) - 1, count).round().astype(int))
        return Samples(self.whole.shares[rows], self.whole.outputs[rows])

    def _samples(self, values: JointValues) -> Samples:
        shares = (values.inputs - self._first_input) / self.sweep
        return Samples(shares, (values.outputs - self._origin.outputs) * self._per_output)
