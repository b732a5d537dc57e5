"""The motion curve of every circuit, the singularity trace, and motion curves at several values of its dimension."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from linkstudio.analysis.circuits.assembling import Census
from linkstudio.analysis.circuits.results import JointValues, MotionCurve, Region, Trace, Zone
from linkstudio.analysis.circuits.system import System
from linkstudio.analysis.circuits.variables import Variable, chosen_variable, joint_variables
from linkstudio.analysis.fourbar.curves import cut_at_wraps
from linkstudio.errors import DesignError, listing
from linkstudio.kinematics.pose import Pose
from linkstudio.model.directions import drive_reading
from linkstudio.model.geometry import Floats, wrap_where
from linkstudio.render.charts.chart import FULL_TURN, Area, Axis, Chart, Heading, Series, Style, fitted
from linkstudio.render.hues import HUES, circuit_hue

_MARKS: dict[str, tuple[str, Style]] = {
    "crossing": ("red", "cross"),
    "isolated": ("pink", "diamond"),
    "cusp": ("text", "triangle"),
}
_DEEPEST_SHADE = 0.5  # the opacity of the regions with the most assemblies; curves and text still stand out
_FEWEST_DIGITS = 3  # of a value in the legend


def counted(count: int, thing: str) -> str:
    """Such as "no circuit", "1 circuit" or "2 assemblies"."""
    if count <= 1:
        return f"{count or 'no'} {thing}"
    plural = thing.removesuffix("y") + "ies" if thing.endswith("ly") else thing + "s"
    return f"{count} {plural}"


def variables(system: System) -> dict[str, str]:
    """The key and the title of every joint variable but a driven slide, the far end first."""
    return {key: variable.title for key, variable in joint_variables(system.driving).items()}


def _wrapped(x: float | Floats, y: float | Floats, turning: list[bool], line: bool) -> tuple[Floats, Floats]:
    """Radians as degrees within a turn; a line is broken where it leaves. `turning` says which of x and y do."""
    values = np.array(np.broadcast_arrays(x, y), float).reshape(2, -1)
    is_angle = np.array(turning)[:, None]
    values = cut_at_wraps(values, turning) if line else wrap_where(is_angle, values)
    values = np.where(is_angle, np.degrees(values), values)
    return values[0], values[1]


class InputReading:
    """The moving drive's travel as it is plotted: a crank's own angle from 0° to 360°, or a cylinder's length."""

    def __init__(self, system: System) -> None:
        drive = system.driving.moving
        self._system = system
        self._reading = drive_reading(system.design, drive)
        self.travel_to = self._reading.travel_to

    def at(self, travel: float | Floats) -> Floats:
        return self._reading.offset + self._reading.sign * np.asarray(travel)

    def within_turn(self, travel: float | Floats) -> Floats:
        return self.at(travel) % 360 if self._system.turning else self.at(travel)

    def against(self, travel: float | Floats, other: float | Floats, turns: bool, line: bool) -> tuple[Floats, Floats]:
        """The readings and some `other` values, which are radians if it `turns`: see `_wrapped`."""
        if not self._system.turning:
            return _wrapped(self.at(travel), other, [False, turns], line)
        from_half_turn, other = _wrapped(np.radians(self.at(travel) - 180), other, [True, turns], line)
        return from_half_turn + 180, other

    def patches(self, patches: Sequence[Floats]) -> list[Floats]:
        """Of a trace's region, whose travels are within half a turn. They repeat, so as to fill the axis."""
        moved = []
        for patch in patches:
            read = np.column_stack([patch[:, 0], self.at(patch[:, 1])])
            if self._system.turning:
                low, high = read[:, 1].min(), read[:, 1].max()
                moved += [read + np.array([0, lap]) for lap in (-360, 0, 360) if high + lap > 0 and low + lap < 360]
            else:
                moved.append(read)
        return moved

    def axis(self, conditions: str = "") -> Axis:
        system = self._system
        title = f"{system.driving.name} {self._reading.noun}"
        if system.turning:
            return Axis(f"{title} (°){conditions}", (FULL_TURN[0] + 180, FULL_TURN[1] + 180), 90)
        return Axis(f"{title} ({system.design.units}){conditions}")


def _conditions(held: list[str], left_out: Sequence[str] = ()) -> str:
    """For an axis, so that an exported chart says what it takes for granted."""
    text = f", {listing(held, 3)} held" if held else ""
    return f"{text}, without {listing(left_out, 3)}" if left_out else text


def _variable_axis(variable: Variable, units: str, series: list[Series]) -> Axis:
    words = variable.title.partition(":")[0]
    if variable.links:
        return Axis(f"{words} (°)", FULL_TURN, 90)
    return Axis(f"{words} ({units})", fitted([each.y for each in series], spikes=True))


class CircuitCurve:
    """One joint variable, from the drawn pose, against the input."""

    def __init__(self, census: Census, variable: str | None) -> None:
        self.census = census
        design = census.system.design
        self._variable = chosen_variable(census.system.driving, variable)
        self._input = InputReading(census.system)
        series = self._series()
        y_axis = _variable_axis(self._variable, design.units, series)
        x_axis = self._input.axis(_conditions(census.result.held))
        self.chart = Chart(x_axis, y_axis, series)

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
        return self._input.against(inputs, self._variable.at(pose), bool(self._variable.links), line)


def zone_text(zone: Zone) -> str:
    if not zone.circuits:
        return "no assembly"
    return f"{counted(zone.circuits, 'circuit')}, {counted(zone.full_cranks, 'full crank')}"


def _zone_heading(zone: Zone) -> Heading:
    if zone.full_cranks:
        colour = "green"
    elif zone.circuits:
        colour = "orange"
    else:
        colour = "muted"
    return Heading(*zone.range, colour, (zone_text(zone), f"{zone.circuits}/{zone.full_cranks}"))


def _region_areas(regions: list[Region], reading: InputReading) -> list[Area]:
    """The more assemblies, the deeper the shade. The legend reads like "0, 2, 4 assemblies"."""
    counts = sorted({0, *(region.assemblies for region in regions if region.assemblies)})
    areas = []
    for rank, count in enumerate(counts):
        opacity = _DEEPEST_SHADE * rank / max(len(counts) - 1, 2)
        label = counted(count, "assembly") if count == counts[-1] else str(count)
        own = [region for region in regions if region.assemblies == count]
        areas += [Area(reading.patches(each.patches), "blue", opacity, str(count), label) for each in own]
    doubtful = [region for region in regions if region.assemblies is None]
    return areas + [Area(reading.patches(each.patches), "muted", 0.2, "?", "count in doubt") for each in doubtful]


def trace_chart(trace: Trace, system: System, marked: Sequence[float] = ()) -> Chart:
    """`marked` values of the dimension get a line in the colour that `family_chart` gives them."""
    reading = InputReading(system)
    series = []
    for curve in trace.curves:
        inputs, parameters = reading.against(curve[:, 1], curve[:, 0], turns=False, line=True)
        series.append(Series(parameters, inputs, "blue", "dead points"))
    y_axis = reading.axis()
    if y_axis.span:
        span = y_axis.span
    elif series:
        span = fitted([each.y for each in series], margin=0.15, spikes=True)
    else:
        span = fitted([reading.at(patch[:, 1]) for region in trace.regions for patch in region.patches], margin=0.0)
    ends = (0.0, 360.0) if system.turning else span
    borders = [zone.range[0] for zone in trace.zones[1:]]
    series.append(Series(np.repeat(borders, 3), np.tile([*ends, math.nan], len(borders)), "muted", style="faint"))
    series += [Series([value, value], ends, circuit_hue(number), style="dashed") for number, value in enumerate(marked)]
    for kind in sorted({point.kind for point in trace.critical_points}):
        points = [point for point in trace.critical_points if point.kind == kind]
        colour, style = _MARKS[kind]
        inputs = reading.within_turn(np.array([each.input for each in points]))
        series.append(Series([each.parameter for each in points], inputs, colour, kind, style))
    remark = _conditions(trace.held, trace.left_out) or "; on top: circuits/full cranks"  # there is room for one
    x_axis = Axis(f"{trace.name} ({trace.unit}){remark}", trace.range)
    headings = [_zone_heading(zone) for zone in trace.zones]
    return Chart(
        x_axis, y_axis._replace(span=span), series, areas=_region_areas(trace.regions, reading), headings=headings
    )


def _value_texts(values: list[float], trace: Trace) -> list[str]:
    """With enough digits to keep the values apart, and each in its own zone."""
    edges = [zone.range[0] for zone in trace.zones[1:]]
    for digits in range(_FEWEST_DIGITS, 17):
        rounded = [float(f"{value:.{digits}g}") for value in values]
        same_zones = np.array_equal(np.searchsorted(edges, rounded), np.searchsorted(edges, values))
        if same_zones and len(set(rounded)) == len(set(values)):
            break
    return [f"{value:.15g}".replace("-", "−") for value in rounded]


def check_overlay(count: int) -> None:
    if count > len(HUES):
        raise DesignError(f"That is {count} values; one plot can tell {len(HUES)} apart.")


def family_chart(trace: Trace, curves: list[MotionCurve], system: System, key: str | None) -> Chart:
    """One joint variable against the input, in a colour for each value of the traced dimension."""
    check_overlay(len(curves))
    variable = chosen_variable(system.driving, key)
    reading = InputReading(system)
    turns = bool(variable.links)

    def plotted(poses: JointValues, line: bool) -> tuple[Floats, Floats]:
        values = np.array(poses.joints[variable.title])
        return reading.against(np.array(poses.input), np.radians(values) if turns else values, turns, line)

    lines = []
    marks = []
    texts = _value_texts([curve.parameter for curve in curves], trace)
    for number, (curve, text) in enumerate(zip(curves, texts, strict=True)):
        hue = circuit_hue(number)
        label = f"{trace.name} = {text}"
        if not curve.circuits:
            lines.append(Series([], [], hue, f"{label}: no assembly"))
        for circuit in curve.circuits:
            lines.append(Series(*plotted(circuit.poses, line=True), hue, label))
            if len(circuit.dead_points.input):
                marks.append(Series(*plotted(circuit.dead_points, line=False), "text", "dead point", "ring"))
    units = system.design.units
    x_axis = reading.axis(_conditions(trace.held, trace.left_out))
    return Chart(x_axis, _variable_axis(variable, units, lines), lines + marks)
