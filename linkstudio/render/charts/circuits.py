"""The motion curve of every circuit, and the singularity trace."""

from __future__ import annotations

import itertools
import math
from typing import TYPE_CHECKING

import numpy as np

from linkstudio.analysis.circuits.assembling import Census
from linkstudio.analysis.fourbar.curves import cut_at_wraps
from linkstudio.errors import DesignError
from linkstudio.kinematics.pose import Place, Pose
from linkstudio.model.design import GROUND, Design
from linkstudio.model.geometry import Floats, Value, wrap_where
from linkstudio.render.charts.chart import Axis, Band, Chart, Series, Style, fitted
from linkstudio.render.hues import HUES, circuit_hue

if TYPE_CHECKING:
    from linkstudio.analysis.circuits.tracing import Trace, Zone

_MARKS: dict[str, tuple[str, Style]] = {
    "crossing": ("red", "cross"),
    "isolated": ("pink", "diamond"),
    "cusp": ("text", "triangle"),
}
_CIRCLE = (-186.0, 186.0)


def counted(count: int, thing: str) -> str:
    return f"{count or 'no'} {thing if count <= 1 else thing.replace('ly', 'lie') + 's'}"


def variables(design: Design) -> dict[str, str]:
    """Every joint variable but a driven slide, the far end first.

    A key is a kind, a number and a name; the number tells the links on one pin apart.
    """
    pivots = [p for p in reversed(list(design.points)) if len(design.holders[p]) > 1]
    found = {
        f"slide:0:{name}": f"Travel of {name}" for name in design.slides if all(d.slide != name for d in design.drives)
    }
    for pin in sorted(pivots, key=lambda pin: GROUND not in design.holders[pin]):
        base, *links = design.holders[pin]
        found |= {f"pin:{i}:{pin}": f"Turn at {pin}: {link} on {base}" for i, link in enumerate(links, 1)}
    return found


def _wrapped(x: Value, y: Value, turning: list[bool], line: bool) -> Floats:
    """Radians as degrees within a turn; a line is broken where it leaves."""
    values, angles = np.array(np.broadcast_arrays(x, y), float).reshape(2, -1), np.array(turning)[:, None]
    values = cut_at_wraps(values, turning) if line else wrap_where(angles, values)
    return np.where(angles, np.degrees(values), values)


def _input_axis(turning: bool, units: str) -> Axis:
    return Axis("input (°)", _CIRCLE, 90) if turning else Axis(f"input ({units})")


class CircuitCurve:
    """One joint variable against the input, both from the drawn pose."""

    def __init__(self, census: Census, variable: str | None) -> None:
        self.census, system, design = census, census.system, census.system.design
        if not (known := variables(design)):
            raise DesignError("The mechanism has no joint but its input, so there is no motion curve.")
        self._variable = variable if variable and variable in known else next(iter(known))
        self._turning = [system.turning, self._variable.startswith("pin")]
        series = []
        for number, loop in enumerate(census.loops):
            name = f"circuit {number + 1}" if len(census.loops) <= len(HUES) + 1 else ""
            series.append(Series(*self.of_states(loop.states, line=True), circuit_hue(number), name))
        series += [each._replace(label="") for each in series[:1]]  # the drawn one lies on top
        for loop in (loop for loop in census.loops if len(loop.dead)):
            series.append(Series(*self.of_states(loop.dead), "text", "dead point", "ring"))
        words = known[self._variable].partition(":")[0]
        y = Axis(f"{words} (°)", _CIRCLE, 90)
        if not self._turning[1]:
            y = Axis(f"{words} ({design.units})", fitted([each.y for each in series], spikes=True))
        self.chart = Chart(_input_axis(system.turning, design.units), y, series)

    def of_states(self, states: Floats, line: bool = False) -> tuple[Floats, Floats]:
        system = self.census.system
        return self.of_pose(system.input_of(states), system.pose(states), line)

    def of_pose(self, inputs: Value, pose: Pose[Place], line: bool = False) -> tuple[Floats, Floats]:
        kind, number, name = self._variable.split(":", 2)
        if kind == "slide":
            values = pose.slide_travel(name)
        else:
            links = pose.design.holders[name]
            values = np.angle(pose.turn(links[int(number)]) / pose.turn(links[0]))
        x, y = _wrapped(np.radians(inputs) if self._turning[0] else inputs, values, self._turning, line)
        return x, y


def zone_text(zone: Zone) -> str:
    if not zone.circuits:
        return "no assembly"
    return f"{counted(zone.circuits, 'circuit')}, {counted(zone.full_cranks, 'full crank')}"


def trace_chart(trace: Trace, turning: bool, units: str) -> Chart:
    y = _input_axis(turning, units)
    lines = [
        _wrapped(c[:, 0], np.radians(c[:, 1]) if turning else c[:, 1], [False, turning], True) for c in trace.curves
    ]
    series = [Series(x, inputs, "blue", "dead points") for x, inputs in lines]
    y = y._replace(span=y.span or fitted([each.y for each in series], 0.15, spikes=True))
    assert y.span
    edges = [zone.range[0] for zone in trace.zones[1:]]
    series.append(Series(np.repeat(edges, 3), np.tile([*y.span, math.nan], len(edges)), "muted", style="thin"))
    for kind, points in itertools.groupby(sorted(trace.critical_points, key=lambda p: p.kind), lambda p: p.kind):
        x, inputs = np.array([(point.parameter, point.input) for point in points]).T
        series.append(Series(x, inputs, _MARKS[kind][0], kind, _MARKS[kind][1]))
    brief = len(trace.critical_points) > 6  # words up every zone would hide the curves
    bands = [
        Band(
            *zone.range,
            "green" if zone.full_cranks else "orange" if zone.circuits else "muted",
            f"{zone.circuits}/{zone.full_cranks}" if brief else zone_text(zone),
        )
        for zone in trace.zones
    ]
    title = f"{trace.name} ({trace.unit})" + "; zones show circuits/full cranks" * brief
    return Chart(Axis(title, trace.range), y, series, bands)
