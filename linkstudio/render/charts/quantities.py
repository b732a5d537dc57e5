"""Any quantities of a sketch against any other, once round its motion."""

import itertools
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.forces.quantities import ForceQuantity
from linkstudio.analysis.frozen import comparable
from linkstudio.analysis.measures.extremes import unwrapped
from linkstudio.analysis.measures.quantities import (
    Plotted,
    joint_quantities,
    machine_name,
    plottable,
    plotted,
    plotted_joints,
)
from linkstudio.analysis.quantities import JointAngle, LinkAngle, PointMotion, Quantity, Samples, SlideTravel
from linkstudio.analysis.study import PlanarStudy
from linkstudio.kinematics.movement import MOST_PLOTTED_STEPS
from linkstudio.model.geometry import Flags, Floats
from linkstudio.model.ownership import machine_names
from linkstudio.model.units import Kind, Units
from linkstudio.render.charts.chart import Axis, Chart, Series, fitted
from linkstudio.render.charts.ghost import with_ghost
from linkstudio.render.hues import HUES
from linkstudio.render.options import Options

_NEARLY_A_TURN = 359  # degrees: an angle that gains so much in a lap turns on for ever
_NOT_RATES = (Kind.NUMBER, Kind.TIME, Kind.LENGTH, Kind.ANGLE)


class _Line(NamedTuple):
    """A quantity's values, in the unit that is shown. An angle that `turns` for ever is shown from 0° to 360°."""

    values: Floats
    turns: bool

    def shown(self, values: Floats) -> Floats:
        return values % 360 if self.turns else values

    @property
    def wraps(self) -> Flags:
        """After which samples."""
        return (np.diff(self.values // 360) != 0) & self.turns


class QuantityCurves:
    """Quantities of one kind share a chart, so that each axis has one unit. With `names`, each has a chart of its
    own under that name."""

    def __init__(
        self, study: PlanarStudy, chosen: Plotted, units: Units, names: Mapping[Quantity, str] | None = None
    ) -> None:
        self.study = study
        self.chosen = chosen
        self.units = units
        self.names = names or {}
        self.travel = study.movement.circuit.samples(study.movement.usual_steps(MOST_PLOTTED_STEPS))
        samples = Samples(study, self.travel)
        self._lines = {each: self._line(each, samples) for each in (chosen.x, *chosen.ys)}
        groups: dict[Quantity | Kind, list[Quantity]] = {}
        for each in chosen.ys:
            groups.setdefault(each if names else each.kind, []).append(each)
        self.groups = list(groups.values())  # the quantities of each chart

    def _line(self, quantity: Quantity, samples: Samples) -> _Line:
        values = quantity.values(samples) / self.units.of(quantity.kind).size
        if quantity.kind is not Kind.ANGLE:
            return _Line(values, turns=False)
        values = unwrapped(values)
        movement = self.study.movement
        if movement.geared_turns > 1:  # each turn differs from the last, and they would lie across one another
            return _Line(values, turns=False)
        is_endless = not movement.circuit.turning_points and abs(values[-1] - values[0]) > _NEARLY_A_TURN
        return _Line(values, turns=bool(is_endless))

    def values(self, quantity: Quantity) -> Floats:
        """As they are plotted, one for each of `travel`."""
        line = self._lines[quantity]
        return line.shown(line.values)

    def markers(self, travel: float) -> list[complex | None]:
        """On the first line of each chart."""

        def at(quantity: Quantity) -> float:
            line = self._lines[quantity]
            return float(line.shown(np.interp([travel], self.travel, line.values))[0])

        return [complex(at(self.chosen.x), at(group[0])) for group in self.groups]

    @cached_property
    def _machines(self) -> dict[Quantity, str]:
        """The name of each curve's machine, if they are of several."""
        design = self.study.design
        names = machine_names(design)
        machines = {each: machine_name(design, each, names) for each in self.chosen.ys}
        return machines if len(set(machines.values()) - {""}) > 1 else {}

    @cached_property
    def hues(self) -> dict[Quantity, str]:
        """A machine keeps its colours from chart to chart; within one machine, a part keeps its colour."""
        owners: dict[Quantity, object] = {}
        for group in self.groups:
            for place, each in enumerate(group):
                if machine := self._machines.get(each):
                    owners[each] = (machine, [self._machines[other] for other in group[:place]].count(machine))
                elif isinstance(each, LinkAngle | JointAngle | PointMotion | SlideTravel):
                    owners[each] = replace(each, order=0)
                else:
                    owners[each] = each
        hues = dict(zip(dict.fromkeys(owners.values()), itertools.cycle(HUES), strict=False))
        return {each: hues[owner] for each, owner in owners.items()}

    def _label(self, quantity: Quantity) -> str:
        title = quantity.title(self.study.design)
        return f"{title} ({self._machines[quantity]})" if self._machines.get(quantity) else title

    @cached_property
    def charts(self) -> list[Chart]:
        x_axis = self._axis([self.chosen.x], margin=0.0)
        charts = []
        for group in self.groups:
            if self.names:
                series = [self._series(each, "blue", "") for each in group]
            else:
                series = [self._series(each, self.hues[each], self._label(each)) for each in group]
            charts.append(Chart(x_axis, self._axis(group), series))
        return charts

    def breaks(self, quantity: Quantity) -> Flags:
        """The samples after which an angle starts another turn, or a rate leaps as the drive turns back."""
        x = self.chosen.x
        is_broken = self._lines[x].wraps | self._lines[quantity].wraps
        if quantity.kind not in _NOT_RATES or x.kind not in _NOT_RATES:
            branches = np.searchsorted(self.study.movement.circuit.turning_points, self.travel)
            is_broken |= np.diff(branches) != 0
        return is_broken

    def _series(self, quantity: Quantity, colour: str, label: str) -> Series:
        breaks = np.flatnonzero(self.breaks(quantity)) + 1
        xs, ys = (np.insert(self.values(each), breaks, np.nan) for each in (self.chosen.x, quantity))
        return Series(xs, ys, colour, label)

    def _axis(self, group: list[Quantity], margin: float = 0.06) -> Axis:
        first = group[0]
        if len(group) > 1:
            title = first.kind.name.lower().replace("_", " ")
        else:
            title = self.names.get(first) or first.title(self.study.design)
        label = self.units.of(first.kind).heading(title)
        values = [self.values(each) for each in group]
        if all(self._lines[each].turns for each in group):
            return Axis(label, (-100 * margin, 360 + 100 * margin), 90)
        has_poles = first.kind not in _NOT_RATES and self.study.movement.has_poles
        if isinstance(first, ForceQuantity):  # which can have a pole at a change point too
            has_poles |= any(event.ending == "change point" for event in self.study.steady.movement.circuit.events)
        return Axis(label, fitted(values, margin, spikes=has_poles))


def plot_curves(study: PlanarStudy, options: Options) -> QuantityCurves:
    """What the Plot panel shows."""
    return QuantityCurves(study, plotted(study, options.plot), Units(study.design.units, options.rates))


def joint_curves(study: PlanarStudy, options: Options) -> QuantityCurves:
    """What the IO panel shows of a machine that is no four-bar."""
    return QuantityCurves(
        study, plotted_joints(study, options.io_joints), Units(study.design.units), joint_names(study)
    )


def joint_names(study: PlanarStudy) -> dict[Quantity, str]:
    """Short enough for a small chart: a pin's name, and its links too where it joins more than two."""
    joints = joint_quantities(study)
    places = list(joints.values())
    names: dict[Quantity, str] = {}
    for quantity, joint in joints.items():
        if quantity.kind is not Kind.ANGLE:
            names[quantity] = quantity.title(study.design)
        elif places.count(joint) == 1:
            names[quantity] = f"angle at {joint}"
        else:
            names[quantity] = f"{joint}: " + quantity.title(study.design).replace(" angle against ", "/")
    return names


def charts_with_ghost(curves: QuantityCurves, options: Options) -> list[Chart]:
    """With the frozen design's curves, for those of the quantities that it has."""
    frozen = comparable(options.frozen, curves.study)
    if not isinstance(frozen, PlanarStudy):
        return curves.charts
    old = _frozen_curves(frozen, curves.chosen, curves.units, bool(curves.names))
    if old is None:
        return curves.charts
    by_quantity = {each: chart for group, chart in zip(old.groups, old.charts, strict=True) for each in group}
    ghosts = []
    for group, chart in zip(curves.groups, curves.charts, strict=True):
        ghost = next((by_quantity[each] for each in group if each in by_quantity), None)
        if ghost:  # its axes may have other titles, if it lacks some of the quantities
            x, y = ghost.x._replace(label=chart.x.label), ghost.y._replace(label=chart.y.label)
            ghosts.append(Chart(x, y, ghost.series))
    return with_ghost(curves.charts, ghosts)


@lru_cache(2)
def _frozen_curves(frozen: PlanarStudy, chosen: Plotted, units: Units, of_joints: bool) -> QuantityCurves | None:
    known = {*plottable(frozen), *joint_quantities(frozen)}
    ys = tuple(each for each in chosen.ys if each in known)
    if chosen.x not in known or not ys:
        return None
    return QuantityCurves(frozen, Plotted(chosen.x, ys), units, joint_names(frozen) if of_joints else None)
