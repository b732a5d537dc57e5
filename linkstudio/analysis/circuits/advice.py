"""The practical answer of a trace: for which values the drawn mechanism's crank turns fully.

The drawn assembly is carried from zone to zone by Newton's method with its input held. It stays the same assembly as
long as the determinant of the passive joints' Jacobian keeps its sign.
"""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.circuits.results import Trace
from linkstudio.analysis.circuits.roots import REAL, all_assemblies, nearly_real
from linkstudio.analysis.circuits.survey import Survey
from linkstudio.analysis.circuits.sweep import sample_inputs
from linkstudio.analysis.circuits.system import CHANGE, INPUT, System
from linkstudio.errors import DesignError
from linkstudio.model.geometry import Floats, wrap_where

# Strides of the change, in sizes or radians.
_FIRST_STRIDE = 0.05
_LONGEST_STRIDE = 0.15
_SHORTEST_STRIDE = 1e-5  # if even this fails, the assembly is at a dead point
_NEWTON_STEPS = 6
_FARTHEST_MOVE = 0.2  # of any joint in one stride; further may be another assembly
_CLOSED = 1e-11  # a residual

_TRIED_INPUTS = 36  # for another assembly, when the one at hand is lost
_AT_CRITICAL = 1e-7  # of the range: about how well critical values are known
_DIGITS = 4  # that are shown of the range's width


class Advice(NamedTuple):
    """The answer in words, and how far the dimension is from the nearest value that changes it."""

    answer: str
    margin: float | None = None


def _carried(system: System, state: Floats, change: float) -> Floats | None:
    """The same assembly at the same input after a change; None if it meets a dead point on the way."""
    _, jacobian = system.equations_at(state)
    side = np.sign(np.linalg.det(jacobian[:, :INPUT]))
    stride = _FIRST_STRIDE
    while state[CHANGE] != change:
        remaining = change - state[CHANGE]
        trial = state.copy()
        trial[CHANGE] = change if abs(remaining) <= stride else state[CHANGE] + math.copysign(stride, remaining)
        for _ in range(_NEWTON_STEPS):
            residuals, jacobian = system.equations_at(trial)
            step, *_ = np.linalg.lstsq(jacobian[:, :INPUT], residuals)
            trial[:INPUT] -= step.clip(-1, 1)
        near = abs(trial - state).max() < _FARTHEST_MOVE
        closed = abs(residuals).max(initial=0) < _CLOSED
        if near and closed and np.linalg.det(jacobian[:, :INPUT]) * side > 0:
            state = trial
            stride = min(2 * stride, _LONGEST_STRIDE)
        else:
            stride /= 3
            if stride < _SHORTEST_STRIDE:
                return None
    return state


def changed(system: System, state: Floats, change: float) -> Floats:
    """The same assembly at the same input after a change of the dimension, or else the nearest at any input."""
    kept = _carried(system, state, change)
    if kept is not None:
        return kept
    shares = (np.arange(_TRIED_INPUTS, dtype=float) + 0.38) / _TRIED_INPUTS  # off the round inputs
    states = all_assemblies(system, sample_inputs(system, shares), change).states
    real = nearly_real(states[system.fits(states)], REAL)
    if not len(real):
        raise DesignError("The links do not reach each other at that value.")
    offsets = wrap_where(system.periodic, real - state)
    return system.settled(real[np.linalg.norm(offsets, axis=1).argmin()])


def _zones_on_full_crank(system: System, surveys: list[Survey], state: Floats) -> int:
    """Through how many of these zones in a row the assembly stays on a full crank."""
    for count, survey in enumerate(surveys):
        moved = _carried(system, state, survey.change)
        if moved is None or not survey.circuits:
            return count
        if not survey.circuits[survey.nearest_circuit(moved)].full_crank:
            return count
        state = moved
    return len(surveys)


class _Wording:
    """Phrases about a trace's dimension, which is now at `value`."""

    def __init__(self, trace: Trace, value: float) -> None:
        self._trace = trace
        self._value = value
        self._start, self._end = trace.range
        magnitude = math.ceil(math.log10(self._end - self._start) - 1e-9)  # a width of 10 counts as under 10
        self._decimals = max(0, _DIGITS - magnitude)

    def number(self, value: float) -> str:
        rounded = round(value, self._decimals) + 0.0  # no negative zero
        return f"{rounded:.{self._decimals}f}".replace("-", "−")

    def interval(self, low: float, high: float) -> str:
        if low == self._start and high == self._end:
            return f"anywhere from {self.number(low)} to {self.number(high)}"
        if low == self._start:
            return f"below {self.number(high)}"
        if high == self._end:
            return f"above {self.number(low)}"
        return f"between {self.number(low)} and {self.number(high)}"

    def while_in(self, *spans: tuple[float, float]) -> str:
        intervals = " or ".join(self.interval(low, high) for low, high in spans)
        return f"while {self._trace.name} is {intervals}."

    def with_margin(self, claim: str, *spans: tuple[float, float], lead: str = "a margin of") -> Advice:
        """A claim that holds in these spans, and how far the value is from their nearest edge within the range."""
        answer = f"{claim} {self.while_in(*spans)} It is {self.number(self._value)} now"
        edges = [edge for span in spans for edge in span if self._start < edge < self._end]
        if not edges:
            return Advice(f"{answer}.")
        margin = min(abs(edge - self._value) for edge in edges)
        amount = f"{self.number(margin)} {self._trace.unit}".replace(" °", "°")
        return Advice(f"{answer}, {lead} {amount}.", margin)


def _spans_with_full_crank(trace: Trace) -> list[tuple[float, float]]:
    spans = []
    for has_full_crank, run in itertools.groupby(trace.zones, lambda zone: zone.full_cranks > 0):
        if has_full_crank:
            zones = list(run)
            spans.append((zones[0].range[0], zones[-1].range[1]))
    return spans


def advise(system: System, trace: Trace, surveys: list[Survey], state: Floats) -> Advice:
    """For the mechanism in this state. There is a survey for each of the trace's zones."""
    zones = trace.zones
    value = float(system.value_of(state[CHANGE]))
    wording = _Wording(trace, value)
    start, end = trace.range
    if any(abs(point.parameter - value) < _AT_CRITICAL * (end - start) for point in trace.critical_points):
        number = wording.number(value)
        return Advice(
            f"{trace.name} is at a critical value, {number}: the least error in it changes the circuits.", 0.0
        )

    here = next((place for place, zone in enumerate(zones) if zone.range[0] <= value <= zone.range[1]), None)
    if not system.turning:
        if here is None:
            return Advice("The drawn value is outside the range.")
        return wording.with_margin("The circuits keep their form", zones[here].range)

    if here is not None:
        upwards = _zones_on_full_crank(system, surveys[here:], state)
        if upwards:
            downwards = _zones_on_full_crank(system, surveys[here::-1], state)
            lowest = zones[here + 1 - downwards]
            highest = zones[here + upwards - 1]
            return wording.with_margin("The crank turns fully", (lowest.range[0], highest.range[1]))

    spans = _spans_with_full_crank(trace)
    if not spans:
        return Advice(f"No assembly turns fully {wording.while_in(trace.range)}")
    if here is not None and zones[here].full_cranks:
        where = wording.while_in(*spans)
        return Advice(f"The drawn assembly does not turn fully, but another does: some assembly turns fully {where}")
    return wording.with_margin("The crank can turn fully only", *spans, lead="which misses by")
