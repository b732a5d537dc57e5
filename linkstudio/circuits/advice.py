"""The practical answer of a trace: for which values the drawn mechanism's crank turns fully."""

from __future__ import annotations

import itertools
import math
from typing import TYPE_CHECKING

import numpy as np

from linkstudio.circuits.roots import nearly_real, roots
from linkstudio.circuits.survey import Survey
from linkstudio.circuits.sweep import sample_inputs
from linkstudio.circuits.system import CHANGE, INPUT, System
from linkstudio.errors import DesignError
from linkstudio.model.geometry import Floats, wrap_where

if TYPE_CHECKING:
    from linkstudio.circuits.tracing import Trace


def carried(system: System, state: Floats, change: float) -> Floats | None:
    """The same assembly at the same input after a change; None if it meets a dead point on the way."""
    stride, side = 0.05, np.sign(np.linalg.det(system.equations(state[None])[1][0, :, :INPUT]))
    while state[CHANGE] != change:
        trial, left = state.copy(), change - state[CHANGE]
        trial[CHANGE] = change if abs(left) <= stride else state[CHANGE] + math.copysign(stride, left)
        for _ in range(6):
            residuals, jacobian = system.equations(trial[None])
            trial[:INPUT] -= np.linalg.lstsq(jacobian[0, :, :INPUT], residuals[0])[0].clip(-1, 1)
        near = abs(trial - state).max() < 0.2 and abs(residuals).max(initial=0) < 1e-11
        if near and np.linalg.det(jacobian[0, :, :INPUT]) * side > 0:
            state, stride = trial, min(2 * stride, 0.15)
        elif (stride := stride / 3) < 1e-5:
            return None
    return state


def changed(system: System, state: Floats, change: float) -> Floats:
    """As `carried`, or else the nearest assembly at any input."""
    if (kept := carried(system, state, change)) is not None:
        return kept
    found = roots(system, sample_inputs(system, (np.arange(36) + 0.38) / 36), change)[0]
    if not len(real := nearly_real(found, 1e-7)):
        raise DesignError("The links do not reach each other at that value.")
    offsets = wrap_where(system.periodic, real - state)
    return system.settled(real[np.linalg.norm(offsets, axis=1).argmin()])


def _cranks(system: System, surveys: list[Survey], state: Floats) -> int:
    """Through how many of these zones in a row the assembly stays on a full crank."""
    for count, survey in enumerate(surveys):
        moved = carried(system, state, survey.change)
        if moved is None or not survey.loops or not survey.loops[survey.nearest(moved)].full_crank:
            return count
        state = moved
    return len(surveys)


def advise(system: System, trace: Trace, surveys: list[Survey], state: Floats) -> tuple[str, float | None]:
    """The answer in words, and the margin: how far the dimension is from the nearest value that changes it."""
    zones, value, (start, end) = trace.zones, float(system.value_of(state[CHANGE])), trace.range
    digits = max(0, 4 - math.ceil(math.log10(end - start) - 1e-9))

    def text(number: float) -> str:
        return f"{round(number, digits) + 0.0:.{digits}f}".replace("-", "−")

    def stretch(low: float, high: float) -> str:
        if low == start:
            return f"anywhere from {text(low)} to {text(high)}" if high == end else f"below {text(high)}"
        return f"above {text(low)}" if high == end else f"between {text(low)} and {text(high)}"

    def margin_to(words: str, edges: list[float], link: str = "a margin of") -> tuple[str, float | None]:
        gaps = [abs(edge - value) for edge in edges if start < edge < end]
        now = f"It is {text(value)} now" + (f", {link} {text(min(gaps))} {trace.unit}." if gaps else ".")
        return f"{words} {now}".replace(" °", "°"), min(gaps, default=None)

    here = next((i for i, zone in enumerate(zones) if zone.range[0] <= value <= zone.range[1]), None)
    if any(abs(point.parameter - value) < 1e-7 * (end - start) for point in trace.critical_points):
        return f"{trace.name} is at a critical value, {text(value)}: the least error in it changes the circuits.", 0.0
    if not system.turning:
        if here is None:
            return "The drawn value is outside the range.", None
        low, high = zones[here].range
        return margin_to(f"The circuits keep their form while {trace.name} is {stretch(low, high)}.", [low, high])
    if here is not None and (above := _cranks(system, surveys[here:], state)):
        below = _cranks(system, surveys[here::-1], state)
        low, high = zones[here + 1 - below].range[0], zones[here + above - 1].range[1]
        return margin_to(f"The crank turns fully while {trace.name} is {stretch(low, high)}.", [low, high])
    runs = [list(run) for full, run in itertools.groupby(zones, lambda zone: zone.full_cranks > 0) if full]
    spans = [(run[0].range[0], run[-1].range[1]) for run in runs]
    if not spans:
        return f"No assembly turns fully while {trace.name} is {stretch(start, end)}.", None
    where = f"while {trace.name} is {' or '.join(stretch(*span) for span in spans)}."
    if here is not None and zones[here].full_cranks:
        return f"The drawn assembly does not turn fully, but another does: some assembly turns fully {where}", None
    return margin_to(
        f"The crank can turn fully only {where}", [edge for span in spans for edge in span], "which misses by"
    )
