"""Efforts, powers, joints' forces and shaking, against the drive's reading or the time."""

import itertools
from collections.abc import Mapping, Sequence
from typing import TypeVar

import numpy as np

from linkstudio.analysis.forces.lap import Lap
from linkstudio.analysis.forces.quantities import (
    COMPONENTS,
    ForceQuantity,
    FrictionLoss,
    Power,
    ShakingForce,
    ShakingMoment,
    drive_name,
    effort_of,
)
from linkstudio.model.geometry import Flags, Floats
from linkstudio.model.units import Kind, Units
from linkstudio.render.charts.chart import Axis, Band, Chart, Series, fitted, steadied
from linkstudio.render.charts.input_scale import InputScale
from linkstudio.render.charts.motion import CircuitCurves
from linkstudio.render.hues import HUES
from linkstudio.render.options import ForcePlots

_MARGIN = 0.1  # of the span, above and below the curves: room for the values of their extremes
_AT_A_POLE = 1e-3  # of the lap: a line ends so near, where it would only leap to and fro across the chart
_A_NUDGE = 1e-7  # of the lap: less than the way from any pose to where the drive turns back
_Joint = TypeVar("_Joint", bound=ForceQuantity)


def most_loaded(lap: Lap, joints: Sequence[_Joint], most: int) -> list[_Joint]:
    """Of those whose forces are decided, in their own order."""
    peaks = {each: np.fmax.reduce(lap.values(each)) for each in joints}
    decided = [each for each in joints if np.isfinite(peaks[each])]
    worst = sorted(decided, key=lambda each: -peaks[each])[:most]
    return [each for each in decided if each in worst]


def _on_the_return(label: str) -> str:
    return f"{label}, returning (right to left)"


class ForceCurves(CircuitCurves):
    """Each axis holds zero, so that rounding is never magnified, and is not stretched by a pole."""

    def __init__(self, lap: Lap, shown: ForcePlots, by_time: bool = False) -> None:
        self._lap = lap
        self._units = Units(lap.design.units)
        travel = lap.travel
        self._is_returning: Flags = np.zeros(len(travel), bool)
        if lap.goes_by_time or (by_time and lap.machine.rate):
            x = travel / abs(lap.machine.rate)
            self._x_axis = Axis("time (s)", (0, lap.duration))
        else:
            scale = InputScale(lap.study)
            first = scale.first_travel if lap.cycle.laps == 1 else 0.0
            travel = (travel - first) % lap.length + first
            x = scale.at(travel)
            self._x_axis = scale.axis(np.append(x, scale.at(first + np.array([0, lap.length]))))
            if lap.machine.circuit.turning_points:
                self._is_returning = scale.at(travel + _A_NUDGE * lap.length) < x
        self._order = np.argsort(travel)
        self.travel = travel[self._order]
        self.x = x[self._order]
        self._first_lines: list[Floats] = []  # of each chart, over both strokes
        makers = {"drives": self._drives, "joints": self._joints, "shaking": self._shaking}
        self.charts = [chart for chart in makers[shown]() if chart] if shown in makers else []

    def marked_lines(self) -> list[Floats]:
        return self._first_lines

    def _drives(self) -> list[Chart | None]:
        design = self._lap.design
        efforts = {effort_of(design, drive): drive_name(design, drive) for drive in self._lap.drives}
        powers: dict[ForceQuantity, str] = {Power(effort.drive): name for effort, name in efforts.items()}
        if design.friction and len(self._lap.study.machines.running) == 1:
            powers[FrictionLoss()] = "lost to friction"
        names = [*powers.values(), *map(_on_the_return, efforts.values())]
        hues = dict(zip(names, itertools.cycle(HUES), strict=False))
        return [
            self._chart("torque", {each: name for each, name in efforts.items() if each.turns}, hues),
            self._chart("drive force", {each: name for each, name in efforts.items() if not each.turns}, hues),
            self._chart("power", powers, hues),
        ]

    def _joints(self) -> list[Chart | None]:
        lap = self._lap
        names: dict[ForceQuantity, str] = {each: f"pin {each.pin}" for each in lap.pins}
        names |= {each: each.slide for each in lap.slides}
        names |= {each: each.gear for each in lap.gears}
        title = "joint force" if len(names) <= len(HUES) else f"{len(HUES)} worst joints"
        return [self._chart(title, {each: names[each] for each in most_loaded(lap, list(names), len(HUES))})]

    def _shaking(self) -> list[Chart | None]:
        if self._lap.static or not self._lap.design.masses:
            return []
        links = frozenset(self._lap.machine.links)
        forces = {ShakingForce(each, links): f"shaking {each}" for each in COMPONENTS}
        return [self._chart("shaking force", forces), self._chart("shaking moment", {ShakingMoment(links): ""})]

    def _chart(self, title: str, labels: Mapping[_Joint, str], hues: Mapping[str, str] | None = None) -> Chart | None:
        """None, if there is nothing to put in it."""
        if not labels:
            return None
        lap = self._lap
        kind: Kind = next(iter(labels)).kind
        unit = self._units.of(kind)
        hues = hues or dict(zip(labels.values(), itertools.cycle(HUES), strict=False))
        series = [self._series(each, unit.size, hues[label], label) for each, label in labels.items()]
        self._first_lines.append(np.asarray(series[0].y)[~np.isnan(series[0].x)])
        if self._is_returning.any() and self._differs_by_stroke(kind):
            series = [stroke for each in series for stroke in self._strokes(each, hues)]
        tame = [lap.values(each)[lap.is_tame(each)] / unit.size for each in labels]
        low, high = fitted([*tame, [0.0]], _MARGIN)
        is_a_size = not any((lap.values(each) < 0).any() for each in labels) and any(each.any() for each in tame)
        span = steadied((0.0 if is_a_size else low, high))
        bands = self._jams()
        keys = [("red", "it jams")] if bands else []
        return Chart(self._x_axis, Axis(unit.heading(title), span), series, bands, keys=keys)

    def _differs_by_stroke(self, kind: Kind) -> bool:
        design = self._lap.design
        is_damped = not self._lap.static and any(spring.damping for spring in design.springs.values())
        return kind is Kind.POWER or bool(design.friction) or is_damped

    def _strokes(self, whole: Series, hues: Mapping[str, str]) -> list[Series]:
        """The return stroke apart from the outward one, if there is a hue for it."""
        label = _on_the_return(whole.label)
        if label not in hues:
            return [whole]
        is_returning = np.zeros(len(whole.x), bool)
        is_returning[~np.isnan(whole.x)] = self._is_returning[self._order]
        back = whole._replace(y=np.where(is_returning, whole.y, np.nan), colour=hues[label], label=label)
        return [whole._replace(y=np.where(is_returning, np.nan, whole.y)), back]

    def _series(self, quantity: ForceQuantity, unit: float, hue: str, label: str) -> Series:
        """Broken at each pole, and where the drive turns back."""
        lap = self._lap
        poles = lap.poles(quantity)
        turning_points = () if lap.follows_program else lap.machine.circuit.turning_points
        cuts = np.append(poles, lap.in_every_lap(np.array(turning_points, float)))
        breaks = np.searchsorted(self.travel, np.append(cuts, cuts - lap.length))
        breaks = np.unique(breaks[(breaks > 0) & (breaks < len(self.travel))])
        values: Floats = np.where(lap.is_tame(quantity, _AT_A_POLE), lap.values(quantity), np.nan)[self._order] / unit
        x, y = np.insert(self.x, breaks, np.nan), np.insert(values, breaks, np.nan)
        return Series(x, y, hue, label, is_bounded=not len(poles))

    def _jams(self) -> list[Band]:
        jams = self._lap.forces.jams[self._order]
        runs = np.flatnonzero(np.diff(jams, prepend=False, append=False)).reshape(-1, 2)
        return [Band(self.x[start:end].min(), self.x[start:end].max(), "red") for start, end in runs]
