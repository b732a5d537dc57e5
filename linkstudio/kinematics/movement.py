"""What planar and spherical mechanisms share: a circuit, and the input that goes round it."""

import math
from functools import cached_property

import numpy as np

from linkstudio.kinematics.drawn_circuit import DrawnCircuit
from linkstudio.model.geometry import Floats, Value


class Movement:
    input_scale: float  # of the input, against the circuit's parameter
    input_unit: str
    rate: float  # of the parameter, in a second

    @cached_property
    def circuit(self) -> DrawnCircuit:
        raise NotImplementedError

    @property
    def duration(self) -> float:
        """Seconds for one circuit."""
        return self.circuit.length / abs(self.rate) if self.rate else math.inf

    @property
    def input_range(self) -> tuple[float, float] | None:
        """The inputs that a steady move from the drawn pose reaches; None if there is no end either way."""
        circuit = self.circuit
        if not circuit.moves:
            return (0.0, 0.0)
        if not circuit.turning_points:
            return None
        endings, leg = dict(circuit.events), circuit.leg(0.0)
        back = -math.inf if endings[circuit.turning_points[-1]] == "open" else leg.start
        forth = math.inf if endings[circuit.turning_points[0]] == "open" else leg.end
        low, high = sorted(end * circuit.pieces[0].direction * self.input_scale + 0.0 for end in (back, forth))
        return None if (low, high) == (-math.inf, math.inf) else (low, high)

    @property
    def dead_points(self) -> list[float]:
        """The inputs at which the drive must turn back, in their order round the circuit."""
        return [float(self.input_at(at)) for at, ending in self.circuit.events if ending == "dead point"]

    def input_at(self, travel: Value) -> Value:
        return self.circuit.parameter(travel) * self.input_scale + 0.0

    def travel_to(self, inputs: Floats) -> Floats:
        """The travel at which each input is reached steadily; NaN beyond a dead point."""
        low, high = self.input_range or (-math.inf, math.inf)
        slack = 1e-11 * self.input_scale
        reached = np.where((inputs >= low - slack) & (inputs <= high + slack), np.clip(inputs, low, high), np.nan)
        return reached / (self.input_scale * self.circuit.pieces[0].direction)
