"""The motion curve of every circuit, and the singularity trace."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from linkstudio.analysis.circuits.assembling import Census
from linkstudio.analysis.fourbar.curves import cut_at_wraps
from linkstudio.errors import DesignError
from linkstudio.kinematics.pose import Pose
from linkstudio.model.design import GROUND, Design
from linkstudio.model.geometry import Floats, wrap_where
from linkstudio.render.charts.chart import FULL_TURN, Axis, Band, Chart, Series, Style, fitted
from linkstudio.render.hues import HUES, circuit_hue

if TYPE_CHECKING:
    from linkstudio.analysis.circuits.tracing import Trace, Zone

_MARKS: dict[str, tuple[str, Style]] = {
    "crossing": ("red", "cross"),
    "isolated": ("pink", "diamond"),
    "cusp": ("text", "triangle"),
}
_MOST_WORDED = 6  # critical points; with more, words up every zone would hide the curves


def counted(count: int, thing: str) -> str:
    """Such as "no circuit", "1 circuit" or "2 assemblies"."""
    if count <= 1:
        return f"{count or 'no'} {thing}"
    plural = thing.removesuffix("y") + "ies" if thing.endswith("ly") else thing + "s"
    return f"{count} {plural}"


class _Variable(NamedTuple):
    """The travel of the slide `joint`; or, with `links`, the turn of the second against the first at that pin."""

    title: str
    joint: str
    links: tuple[str, str] | None = None


def _variables(design: Design) -> dict[str, _Variable]:
    driven = {drive.slide for drive in design.drives}
    found = {f"slide:0:{name}": _Variable(f"Travel of {name}", name) for name in design.slides if name not in driven}
    pins = [point for point in reversed(list(design.points)) if len(design.holders[point]) > 1]
    for pin in sorted(pins, key=lambda pin: GROUND not in design.holders[pin]):
        base, *links = design.holders[pin]
        for number, link in enumerate(links, 1):
            found[f"pin:{number}:{pin}"] = _Variable(f"Turn at {pin}: {link} on {base}", pin, (base, link))
    return found


def variables(design: Design) -> dict[str, str]:
    """The key and the title of every joint variable but a driven slide, the far end first."""
    return {key: variable.title for key, variable in _variables(design).items()}


def _wrapped(x: float | Floats, y: float | Floats, turning: list[bool], line: bool) -> tuple[Floats, Floats]:
    """Radians as degrees within a turn; a line is broken where it leaves. `turning` says which of x and y do."""
    values = np.array(np.broadcast_arrays(x, y), float).reshape(2, -1)
    is_angle = np.array(turning)[:, None]
    values = cut_at_wraps(values, turning) if line else wrap_where(is_angle, values)
    values = np.where(is_angle, np.degrees(values), values)
    return values[0], values[1]


def _input_axis(turning: bool, units: str) -> Axis:
    return Axis("input (°)", FULL_TURN, 90) if turning else Axis(f"input ({units})")


class CircuitCurve:
    """One joint variable against the input, both from the drawn pose."""

    def __init__(self, census: Census, variable: str | None) -> None:
        self.census = census
        design = census.system.design
        known = _variables(design)
        if not known:
            raise DesignError("The mechanism has no joint but its input, so there is no motion curve.")
        self._variable = known.get(variable or "", next(iter(known.values())))
        series = self._series()
        words = self._variable.title.partition(":")[0]
        if self._variable.links:
            y_axis = Axis(f"{words} (°)", FULL_TURN, 90)
        else:
            y_axis = Axis(f"{words} ({design.units})", fitted([each.y for each in series], spikes=True))
        self.chart = Chart(_input_axis(census.system.turning, design.units), y_axis, series)

    def _series(self) -> list[Series]:
        loops = self.census.loops
        has_legend = len(loops) <= len(HUES) + 1
        series = []
        for number, loop in enumerate(loops):
            label = f"circuit {number + 1}" if has_legend else ""
            series.append(Series(*self.of_states(loop.states, line=True), circuit_hue(number), label))
        if series:
            series.append(series[0]._replace(label=""))  # the drawn circuit again, so that it lies on top
        for loop in loops:
            if len(loop.dead):
                series.append(Series(*self.of_states(loop.dead), "text", "dead point", "ring"))
        return series

    def of_states(self, states: Floats, line: bool = False) -> tuple[Floats, Floats]:
        system = self.census.system
        return self.of_pose(system.input_of(states), system.pose(states), line)

    def of_pose(self, inputs: float | Floats, pose: Pose[Any], line: bool = False) -> tuple[Floats, Floats]:
        if self._variable.links:
            base, link = self._variable.links
            values = np.angle(pose.turn(link) / pose.turn(base))
        else:
            values = pose.slide_travel(self._variable.joint)
        input_turns = self.census.system.turning
        x = np.radians(inputs) if input_turns else inputs
        return _wrapped(x, values, [input_turns, bool(self._variable.links)], line)


def zone_text(zone: Zone) -> str:
    if not zone.circuits:
        return "no assembly"
    return f"{counted(zone.circuits, 'circuit')}, {counted(zone.full_cranks, 'full crank')}"


def _zone_band(zone: Zone, brief: bool) -> Band:
    if zone.full_cranks:
        colour = "green"
    elif zone.circuits:
        colour = "orange"
    else:
        colour = "muted"
    return Band(*zone.range, colour, f"{zone.circuits}/{zone.full_cranks}" if brief else zone_text(zone))


def trace_chart(trace: Trace, turning: bool, units: str) -> Chart:
    series = []
    for curve in trace.curves:
        parameters, inputs = curve[:, 0], curve[:, 1]
        line = _wrapped(parameters, np.radians(inputs) if turning else inputs, [False, turning], line=True)
        series.append(Series(*line, "blue", "dead points"))
    y_axis = _input_axis(turning, units)
    span = y_axis.span or fitted([each.y for each in series], margin=0.15, spikes=True)
    borders = [zone.range[0] for zone in trace.zones[1:]]
    series.append(Series(np.repeat(borders, 3), np.tile([*span, math.nan], len(borders)), "muted", style="thin"))
    for kind in sorted({point.kind for point in trace.critical_points}):
        points = [point for point in trace.critical_points if point.kind == kind]
        colour, style = _MARKS[kind]
        series.append(Series([each.parameter for each in points], [each.input for each in points], colour, kind, style))
    brief = len(trace.critical_points) > _MOST_WORDED
    title = f"{trace.name} ({trace.unit})"
    if brief:
        title += "; zones show circuits/full cranks"
    bands = [_zone_band(zone, brief) for zone in trace.zones]
    return Chart(Axis(title, trace.range), y_axis._replace(span=span), series, bands)
