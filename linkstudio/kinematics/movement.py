"""What planar and spherical mechanisms share: a circuit, and the input that goes round it."""

import math
from functools import cached_property
from typing import overload

import numpy as np

from linkstudio.kinematics.bridge import CHANGE_POINT
from linkstudio.kinematics.drawn_circuit import DrawnCircuit
from linkstudio.model.geometry import Floats

MOST_USUAL_STEPS = 72_000
MOST_PLOTTED_STEPS = 7200

_STEPS_A_TURN = 360
_AT_THE_END = 1e-11  # of the parameter: an input that is beyond a dead point by less is at it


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
    def once(self) -> float:
        """Seconds for one circuit, or for one run of the longest program if it follows any."""
        return self.duration

    @property
    def turns_to_close(self) -> int | None:
        """The turns of the drive after which the motion repeats; None if it turns back, or never repeats."""
        circuit = self.circuit
        if not circuit.moves or circuit.turning_points or self.input_unit != "°":
            return None
        return round(abs(self.input_at(circuit.length)) / 360)

    @property
    def is_cut_off(self) -> bool:
        """Whether the circuit is only a part of a motion that neither ends nor repeats."""
        return any(event.ending == "open" for event in self.circuit.events)

    @cached_property
    def geared_turns(self) -> int:
        """How many times the usual number of poses it takes to show the circuit: with gears, its turns; else 1."""
        return 1

    def usual_steps(self, most: int = MOST_USUAL_STEPS) -> int:
        """Poses round the circuit: one for each degree of a crank, also where gears take many turns to close."""
        return min(most, _STEPS_A_TURN * self.geared_turns)

    @property
    def _input_per_travel(self) -> float:
        """On the drawn branch."""
        return self.input_scale * self.circuit.pieces[0].direction

    @property
    def input_range(self) -> tuple[float, float] | None:
        """The inputs that a steady move from the drawn pose reaches; None if there is no end either way."""
        circuit = self.circuit
        if not circuit.moves:
            return (0.0, 0.0)
        if not circuit.turning_points:
            return None
        endings = dict(circuit.events)
        leg = circuit.leg(0.0)
        back = -math.inf if endings[circuit.turning_points[-1]] == "open" else leg.start
        forth = math.inf if endings[circuit.turning_points[0]] == "open" else leg.end
        if math.isinf(back) and math.isinf(forth):
            return None
        low, high = sorted(end * self._input_per_travel + 0.0 for end in (back, forth))  # adding 0 turns −0 into 0
        return low, high

    @property
    def dead_points(self) -> list[float]:
        """The inputs at which the drive must turn back, in their order round the circuit."""
        return [float(self.input_at(event.travel)) for event in self.circuit.events if event.ending == "dead point"]

    @property
    def has_poles(self) -> bool:
        """Whether rates grow without bound somewhere: at a dead point, also one that a drive's limit just reaches."""
        return any(bridge.power != CHANGE_POINT for piece in self.circuit.pieces for bridge in piece.bridges) or bool(
            self.dead_points
        )

    @overload
    def input_at(self, travel: float) -> float: ...
    @overload
    def input_at(self, travel: Floats) -> Floats: ...
    def input_at(self, travel: float | Floats) -> float | Floats:
        return self.circuit.parameter(travel) * self.input_scale + 0.0

    def from_steady(self, steady_travel: float) -> float:
        """The travel of a pose on the circuit that the drives' speeds give; NaN if a program never passes it."""
        return steady_travel

    def travel_to(self, inputs: Floats) -> Floats:
        """The travel at which each input is reached steadily; NaN beyond a dead point."""
        low, high = self.input_range or (-math.inf, math.inf)
        slack = _AT_THE_END * self.input_scale
        reached = (inputs >= low - slack) & (inputs <= high + slack)
        return np.where(reached, np.clip(inputs, low, high), np.nan) / self._input_per_travel
